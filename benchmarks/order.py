"""Time the order for 5,000 synthetic sites in 200 areas over five years."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

rng = np.random.default_rng(1)
site, month = np.divmod(np.arange(5000 * 60), 60)
means = rng.lognormal(2.3, 0.7, 5000)[site] * (1 + 0.3 * np.sin(month * np.pi / 6))
means *= rng.lognormal(0, 0.2, (200, 5))[site // 25, month // 12]
export = pd.DataFrame(
    {
        "district": [f"Area {number // 25}" for number in site],
        "site": [f"Site {number}" for number in site],
        "year": 2020 + month // 12,
        "month": month % 12 + 1,
        "admissions": rng.poisson(means),
    }
)[rng.random(len(site)) > 0.05]
table = pd.DataFrame({"area": export["district"].unique(), "population": 100_000 + np.arange(200)})
table = table.assign(prevalence="1.5% (1; 2.2)", coverage="50% (40; 60)")

with tempfile.TemporaryDirectory() as folder:
    export.to_csv(admissions := Path(folder) / "export.csv", index=False)
    table.to_csv(programme := Path(folder) / "table.csv", index=False)
    run = ["-m", "malnut", "run", "-o", f"{folder}/out", "-p", "admissions", str(admissions)]
    for title, arguments in {
        "malnut.order": ["-c", f"import malnut; malnut.order({str(admissions)!r})"],
        "malnut run order": [*run, "order"],
        "malnut run k_calibration": [*run, "-p", "programme", str(programme), "k_calibration"],
    }.items():
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        print(f"{title}, {len(export):,} reports: {time.perf_counter() - start:.0f} s", flush=True)
