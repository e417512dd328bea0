"""Give a reader a working copy of the chapters, and open it in JupyterLab."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_runtime_dir

from malnut.errors import BuildError, InputError
from malnut.publish.chapters import in_book_order
from malnut.resources import ROOT

_JUPYTEXT = """\
# Saving a chapter in JupyterLab writes both NAME.ipynb and NAME.py.
formats = "ipynb,py:percent"
notebook_metadata_filter = "kernelspec,-jupytext"
cell_metadata_filter = "tags,-all"
"""
START_PAGE = "start_here.ipynb"


def _start_page(root: Path) -> str:
    links = (
        f"- [{chapter.title()}](notebooks/{chapter.path.name})" for chapter in in_book_order(root)
    )
    text = (
        "# Start here\n\nOpen a chapter, set its first code cell, and choose *Run*, then *Run All "
        "Cells*. Keep your own files in the folder `notebooks`.\n\n" + "\n".join(links)
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3 (ipykernel)"}
    return str(nbformat.writes(notebook))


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
        _write_new(folder / START_PAGE, _start_page(root).encode())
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
    token = secrets.token_hex(24)
    with tempfile.TemporaryDirectory() as own:
        # A file for this user alone: others can read a command line. It beats their settings.
        settings = {
            "IdentityProvider": {"token": token},
            "LabApp": {"app_settings_dir": own},
        }
        Path(own, "config.json").write_text(json.dumps(settings), "utf-8")
        quiet = {"fetchNews": "false", "checkForUpdates": False}
        overrides = {"@jupyterlab/apputils-extension:notification": quiet}
        Path(own, "overrides.json").write_text(json.dumps(overrides), "utf-8")
        _run(folder, Path(own, "config.json"), token, browser)


def _address(token: str) -> str:
    """The address of the running server that has this token, or nothing if it is not ready."""
    for about in Path(jupyter_runtime_dir()).glob("jpserver-*.json"):
        with suppress(OSError, ValueError):  # its server may be writing or removing it
            server = json.loads(about.read_bytes())
            if server.get("token") == token:
                return f"{server['url']}?token={token}"
    return ""


def _announce(server: subprocess.Popen[bytes], token: str) -> None:
    """Print the whole address. JupyterLab's own log hides a token that it did not choose."""
    while server.poll() is None:
        if address := _address(token):
            print(address, flush=True)
            print("Open that address. Press Ctrl+C here to stop.", file=sys.stderr, flush=True)
            return
        time.sleep(0.1)


def _run(folder: Path, config: Path, token: str, browser: bool) -> None:
    command = [
        *(sys.executable, "-P", "-m", "jupyterlab"),
        f"--config={config}",
        "--log-level=WARN",
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{START_PAGE}",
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
    with suppress(KeyboardInterrupt):
        _announce(server, token)
    while server.returncode is None:
        try:
            server.wait()
        except KeyboardInterrupt:
            continue  # JupyterLab has had it too, and asks whether to stop
    if server.returncode > 0:
        raise BuildError("JupyterLab stopped with the error above.")
