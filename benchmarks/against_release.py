"""Time today's code beside the latest release, in one run on this computer.

Both use the packages installed here. Name any of "help", "dale", "report" and "book" to run only those.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

RELEASE = "502cee4"
ROOT = Path(__file__).resolve().parents[1]
SURVEY = ROOT / "data" / "examples" / "synthetic_children.csv"
DALE = "import malnut; malnut.dale_study(malnut.synthetic_surveys(112, like='dale'))"
#: Each task's description, its arguments to Python, and how many times it is run.
TASKS = {
    "help": ("The help", ["-m", "malnut", "--help"], 3),
    "dale": ("Dale's study on a fifth of its surveys", ["-c", DALE], 1),
    "report": (
        "A survey report",
        ["-m", "malnut", "run", "survey_report", "-p", "survey", SURVEY],
        3,
    ),
    "book": ("A cold build", ["-m", "malnut", "book"], 1),
}


def seconds(checkout, arguments):
    """The time in an empty folder; and for the book, that of a second build there."""
    times = []
    with tempfile.TemporaryDirectory() as empty:
        for _ in range(2 if arguments[-1] == "book" else 1):
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, *map(str, arguments)],
                cwd=empty,
                env=os.environ | {"PYTHONPATH": str(checkout / "src")},
                check=True,
                capture_output=True,
            )
            times.append(time.perf_counter() - start)
    return times


with tempfile.TemporaryDirectory() as folder:
    command = ["git", "archive", "--format=zip", RELEASE]
    archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    for name in sys.argv[1:] or TASKS:
        title, arguments, runs = TASKS[name]
        pairs = [[seconds(each, arguments) for each in (Path(folder), ROOT)] for _ in range(runs)]
        for which, (then, now) in zip(
            (title, "With nothing changed"), np.min(pairs, 0).T, strict=False
        ):
            print(f"{which}: {now:.1f} s, the release {then:.1f} s: {now / then:.2f} of its time")
