"""Check that the pins install, with no compiler, for the oldest and newest Python on each system.

Nothing is installed: uv resolves every extra for each system, from wheels alone.
"""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "macOS on Apple silicon": "aarch64-apple-darwin",
    "macOS on Intel": "x86_64-apple-darwin",
}
OLDEST_MACOS = "14.0"  # the form needs libsass, which has no wheel for an earlier one


def claimed_pythons() -> list[str]:
    """The first release of the oldest and of the newest Python that pyproject.toml lists."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    listed = [line.split()[-1] for line in project["classifiers"] if line.startswith("Programming")]
    return [f"{listed[0]}.0", f"{listed[-1]}.0"]


def problem_with(platform: str, python: str) -> str:
    """Why the pins would not install there, or nothing if they would."""
    command = [
        *(sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"),
        *("--constraints", "requirements.txt", "--only-binary", ":all:"),
        *("--python-platform", platform, "--python-version", python),
        *("--no-header", "--no-annotate"),
    ]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    pinned = {f"{pin.name}{pin.specifier}" for pin in map(Requirement, lines)}
    unpinned = sorted(set(done.stdout.split()) - pinned)
    return f"These have no pin: {', '.join(unpinned)}. Run 'make pins'." if unpinned else ""


for system, platform in SYSTEMS.items():
    for python in claimed_pythons():
        if problem := problem_with(platform, python):
            sys.exit(f"The pins do not install for Python {python} on {system}.\n{problem}")
        print(f"The pins resolve for Python {python} on {system}.")
