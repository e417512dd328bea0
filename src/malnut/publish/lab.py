"""Give a reader a working copy of the chapters, and open it in JupyterLab."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from malnut.errors import BuildError, InputError
from malnut.resources import ROOT

_JUPYTEXT = """\
# Saving a chapter in JupyterLab writes both NAME.ipynb and NAME.py.
formats = "ipynb,py:percent"
notebook_metadata_filter = "kernelspec,-jupytext"
cell_metadata_filter = "tags,-all"
"""


def _write_new(target: Path, content: bytes) -> None:
    """Write a file whole or not at all, and only if there is none."""
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name}.part")
        partial.write_bytes(content)
        shutil.move(partial, target)


def working_copy(folder: Path, root: Path = ROOT) -> tuple[list[str], list[str]]:
    """Add to a folder each chapter that it lacks. Return those, and the ones that differ from ours.

    Nothing that is there is replaced. Of a pair with one file left, Jupytext rebuilds the other.
    """
    if folder.resolve() == root.resolve():
        raise InputError(f"{folder} holds the book's own sources. Choose another folder.")
    added, changed = [], []
    try:
        for script in sorted((root / "notebooks").glob("*.py")):
            # The script comes second, since Jupytext refuses a notebook that is the newer.
            pair = [script.with_suffix(".ipynb"), script]
            copies = [folder / "notebooks" / path.name for path in pair]
            if not any(copy.exists() for copy in copies):
                for path, copy in zip(pair, copies, strict=True):
                    _write_new(copy, path.read_bytes())
                added.append(script.stem)
            elif not copies[1].exists() or copies[1].read_bytes() != script.read_bytes():
                changed.append(script.stem)
        for page in (root / "book").glob("*.md"):  # the chapters link to these
            _write_new(folder / "book" / page.name, page.read_bytes())
        _write_new(folder / "notebooks" / "jupytext.toml", _JUPYTEXT.encode())
    except OSError as error:
        raise InputError(
            f"Cannot write in {folder}: {error.strerror}. Choose another folder."
        ) from None
    return added, changed


def check_installed() -> None:
    """JupyterLab is large, so it is installed only on request."""
    if not (find_spec("jupyterlab") and find_spec("jupytext")):
        raise InputError(
            "JupyterLab is not installed. In the project's folder, run: "
            'python -m pip install -c requirements.txt ".[lab]"'
        )


def serve(folder: Path, *, browser: bool = True) -> None:
    """Run JupyterLab until it is stopped. Only this computer can reach it, and only with its token."""
    command = [
        *(sys.executable, "-P", "-m", "jupyterlab"),
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--FileContentsManager.preferred_dir={folder.resolve() / 'notebooks'}",
        # These would go to the internet.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if not browser:
        command.append("--no-browser")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    # A kernel registered for another Python would not have malnut.
    server = subprocess.Popen(command, env=os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"})
    while server.returncode is None:
        try:
            server.wait()
        except KeyboardInterrupt:
            continue  # JupyterLab has had it too, and asks whether to stop
    if server.returncode > 0:
        raise BuildError("JupyterLab stopped with the error above.")
