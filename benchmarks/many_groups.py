"""Time ``malnut estimate --by`` on 2,000 synthetic samples of 50 children in 25 clusters."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

rows = np.arange(100_000)
muac = np.random.default_rng(1).normal(141, 12.5, len(rows)).round()
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "samples.csv")
    pd.DataFrame({"sample": rows // 50, "cluster": rows // 2 % 25, "muac": muac}).to_csv(path)
    for name, flags in (("bayes alone", ["--method", "bayes"]), ("the default methods", [])):
        start = time.perf_counter()
        command = [sys.executable, "-m", "malnut", "estimate", str(path), "--by", "sample", *flags]
        subprocess.run(command, check=True, capture_output=True)
        print(f"2,000 samples of 50, {name}: {time.perf_counter() - start:.1f} s")
