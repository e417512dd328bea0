"""Time the whole surveillance chapter on 100 synthetic areas of 24 rounds."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from malnut.surveys.synthetic import synthetic_children

with tempfile.TemporaryDirectory() as folder:
    rounds = pd.concat(
        synthetic_children(25, 2, seed=24 * area + turn).assign(area=f"Area {area}", round=turn + 1)
        for area in range(100)
        for turn in range(24)
    )
    rounds.to_csv(path := Path(folder) / "rounds.csv", index=False)
    settings = ["-p", "survey", str(path), "-p", "round_column", "round", "-p", "by", "area"]
    start = time.perf_counter()
    command = [sys.executable, "-m", "malnut", "run", "surveillance", "-o", f"{folder}/out"]
    subprocess.run([*command, *settings], check=True, capture_output=True)
    print(f"{len(rounds):,} children in 2,400 rounds: {time.perf_counter() - start:.0f} s")
