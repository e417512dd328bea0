"""Readers have copies of the released notebooks, so those must run, unchanged, on today's library."""

import json
import subprocess

import pytest
from support import lacks, run_cells

from malnut.resources import ROOT

pytestmark = pytest.mark.released

#: Each release's commit, and how many notebooks it had.
RELEASES = {"aa34fc3": 17, "71c9451": 20, "502cee4": 22}
SMALL = {"survey_count": 12, "repeats": 5, "workers": 1}


def git(*arguments):
    try:
        done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, encoding="utf-8")
    except OSError:
        lacks("git")
    if done.returncode:
        lacks("the project's whole git history")
    return done.stdout


@pytest.mark.parametrize(
    ("commit", "number"),
    [(commit, number) for commit, count in RELEASES.items() for number in range(count)],
)
def test_a_released_notebook_still_runs(commit, number, monkeypatch, tmp_path):
    names = git("ls-tree", "--name-only", commit, "notebooks/").split()
    notebooks = [name for name in names if name.endswith(".ipynb")]
    assert len(notebooks) == RELEASES[commit]
    cells = json.loads(git("show", f"{commit}:{notebooks[number]}"))["cells"]
    monkeypatch.chdir(tmp_path)
    shown = run_cells(cells, monkeypatch, SMALL)
    assert "<table" in shown or "<figure" in shown, notebooks[number]
