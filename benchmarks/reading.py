"""Time ``malnut estimate --method classic`` on synthetic CSV files of up to two million rows."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

with tempfile.TemporaryDirectory() as folder:
    for clusters in (30, 20_000, 40_000, 80_000):
        path = Path(folder, "survey.csv")
        make = f"synthetic_children({clusters}).to_csv({str(path)!r}, index_label='id')"
        subprocess.run(
            [sys.executable, "-c", f"from malnut.surveys.synthetic import *; {make}"], check=True
        )
        command = [sys.executable, "-m", "malnut", "estimate", str(path), "--method", "classic"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        print(
            f"About {25 * clusters:,} rows: {time.perf_counter() - start:.1f} s, {megabytes:.0f} MB"
        )
