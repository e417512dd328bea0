"""Run a chapter with papermill, or take it from the cache."""

import hashlib
import json
import logging
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from malnut.errors import BuildError
from malnut.publish.chapters import Chapter
from malnut.publish.inside_kernel import refusal_in
from malnut.publish.kernel import Kernel, Watch, started
from malnut.publish.parameters import input_paths
from malnut.resources import PACKAGE


def execute(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    watch: Watch | None = None,
    kernel: Kernel | None = None,
) -> nbformat.NotebookNode:
    """The notebook with its outputs. A failing cell raises an error."""
    watch = watch or Watch()
    with nullcontext(kernel) if kernel else started(chapter.name, watch) as running:
        notebook = _run(chapter, parameters, watch, running)
    for node in (notebook, *notebook.cells):
        node.metadata.pop("papermill", None)  # timings, which would make two runs differ
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def _run(
    chapter: Chapter,
    parameters: Mapping[str, Any],
    watch: Watch,
    kernel: Kernel,
) -> nbformat.NotebookNode:
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    source, begun = chapter.notebook(), False
    kernel.has_workers = "workers" in chapter.defaults()

    def on_cell_start(cell_index: int, **_: Any) -> None:
        nonlocal begun
        begun = True
        watch.on_cell(min(cell_index + 1, len(source.cells)), len(source.cells))

    try:
        return papermill.execute_notebook(
            source,
            None,
            dict(parameters),
            progress_bar=False,
            km=kernel,
            record_timing=False,
            on_cell_start=on_cell_start,
            on_cell_executed=lambda cell, **_: watch.on_output(cell),
        )
    except papermill.PapermillExecutionError as error:
        if refusal := refusal_in(error.traceback):
            raise refusal from None
        trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error.traceback))
        raise BuildError(
            f"Cell {error.cell_index + 1} of {chapter.name} failed:\n{trace}"
        ) from None
    except DeadKernelError:
        problem = f"Python stopped while running {chapter.name}. Is memory short?"
        raise BuildError(f"{problem} {kernel.last_words()}".strip()) from None
    except (RuntimeError, OSError) as error:
        if begun:
            raise
        raise kernel.failure_to_start(chapter.name, error) from None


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
