"""Run a chapter with papermill, or take it from the cache."""

import hashlib
import json
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import IO, Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from malnut.errors import BuildError, InputError
from malnut.publish.chapters import Chapter
from malnut.publish.parameters import input_paths
from malnut.resources import PACKAGE


class _OwnKernel(AsyncKernelManager):
    """A kernel in this very Python, whatever kernels are or are not registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        # -P and --ignore-cwd stop a stray numpy.py in the user's folder from being imported.
        command = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(
            argv=[*command, "--InteractiveShellApp.ignore_cwd=True"], language="python"
        )


def _logging_to(log: IO[bytes], environment: Mapping[str, str]) -> type[_OwnKernel]:
    class Logged(_OwnKernel):
        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            options |= {"env": {**os.environ, **environment}, "stderr": log}
            await super().start_kernel(**options)

    return Logged


def _last_words(log: IO[bytes]) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    return "\n".join(["It said:", *lines[-6:]]) if lines else ""


def _names(error: type) -> set[str]:
    """The names of an error's class and of every class derived from it."""
    return {error.__name__}.union(*map(_names, error.__subclasses__()))


@dataclass(frozen=True)
class Watch:
    """What a build gives a chapter: variables for its kernel, and what to tell of each cell."""

    environment: Mapping[str, str] = field(default_factory=dict)
    on_cell: Callable[[int, int], None] = lambda cell, cells: None


def execute(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    watch: Watch | None = None,
) -> nbformat.NotebookNode:
    """The notebook with its outputs. A failing cell raises an error."""
    with tempfile.TemporaryFile() as log:
        notebook = _run(chapter, parameters, watch or Watch(), log)
    for node in (notebook, *notebook.cells):
        node.metadata.pop("papermill", None)  # timings, which would make two runs differ
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def _run(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    watch: Watch,
    log: IO[bytes],
) -> nbformat.NotebookNode:
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    source, started = chapter.notebook(), False

    def on_cell_start(cell_index: int, **_: Any) -> None:
        nonlocal started
        started = True
        watch.on_cell(min(cell_index + 1, len(source.cells)), len(source.cells))

    try:
        return papermill.execute_notebook(
            source,
            None,
            dict(parameters),
            progress_bar=False,
            kernel_manager_class=_logging_to(log, watch.environment),
            record_timing=False,
            # Python takes most of a second to tidy up, which matters only if it has workers.
            shutdown_kernel="graceful" if "workers" in chapter.defaults() else "immediate",
            on_cell_start=on_cell_start,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename in _names(InputError):
            raise InputError(error.evalue) from None
        trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
        raise BuildError(
            f"Cell {error.cell_index + 1} of {chapter.name} failed:\n{trace}"
        ) from None
    except DeadKernelError:
        problem = f"Python stopped while running {chapter.name}. Is memory short?"
        raise BuildError(f"{problem} {_last_words(log)}".strip()) from None
    except (RuntimeError, OSError) as error:
        if started:
            raise
        raise BuildError(
            f"Python could not be started for {chapter.name} ({error}). Check that malnut is fully "
            f"installed, and that no firewall blocks connections within this computer. "
            + _last_words(log)
        ) from None


def _files_under(folder: Path) -> list[Path]:
    return sorted(
        path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts
    )


@cache
def _installed_versions() -> list[str]:
    """Of the packages that malnut needs, so that installing an extra reruns nothing."""
    versions, wanted = dict[str, str](), ["malnut"]
    while wanted:
        if (name := canonicalize_name(wanted.pop())) in versions:
            continue
        try:
            package = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            continue
        versions[name] = package.version
        needs = (Requirement(line) for line in package.requires or () if "extra ==" not in line)
        wanted += [need.name for need in needs if not need.marker or need.marker.evaluate()]
    return sorted(f"{name} {version}" for name, version in versions.items())


def fingerprint(chapter: Chapter, parameters: Mapping[str, Any], library: Path = PACKAGE) -> str:
    """A digest of all that a chapter's outputs depend on."""
    files: Iterable[Path] = (
        chapter.path,
        *_files_under(library),
        *_files_under(chapter.path.parents[1] / "data"),
        *input_paths(parameters),
    )
    contents = [(path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in files]
    everything = [contents, dict(parameters), sys.version, _installed_versions()]
    return hashlib.sha256(json.dumps(everything, sort_keys=True, default=str).encode()).hexdigest()


def execute_cached(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    folder: Path,
    watch: Watch | None = None,
) -> tuple[nbformat.NotebookNode, bool]:
    """The executed notebook, and whether it came from the cache in ``folder``."""
    entry = folder / f"{chapter.name}-{fingerprint(chapter, parameters)[:32]}.ipynb"
    if entry.exists():
        try:
            return nbformat.read(entry, as_version=4), True
        except ValueError:
            pass  # cut short by an interruption, so run the chapter again
    notebook = execute(chapter, parameters, watch)
    for stale in folder.glob(f"{chapter.name}-*.ipynb"):
        stale.unlink()
    nbformat.write(notebook, entry)
    return notebook, False
