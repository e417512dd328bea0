"""Run a chapter for the form, and keep what it wrote in memory."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import yaml

from malnut.errors import BuildError, InputError
from malnut.publish.chapters import find_chapter
from malnut.publish.kernel import Watch
from malnut.publish.parameters import check_parameters, hide_folders, without_folders
from malnut.publish.run_chapter import run_chapter

DOWNLOADS = {
    "docx": "Word file",
    "xlsx": "Workbook",
    "html": "Page",
    "ipynb": "Notebook",
    "yml": "Parameter file",
}


class Outcome(NamedTuple):
    """A run's files by their endings, and the command that repeats it; or else why it failed."""

    chapter: str
    files: dict[str, bytes]
    command: str = ""
    refusal: str = ""


def run(chapter: str, given: Mapping[str, Any], on_cell: Callable[[int, int], None]) -> Outcome:
    """What ``malnut run`` would write, with the reader's files named without our folders."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            paths = run_chapter(chapter, given, Path(folder), watch=Watch(on_cell=on_cell))
        except (InputError, BuildError) as error:
            return Outcome(chapter, {}, refusal=str(error))
        files = {path.suffix[1:]: path.read_bytes() for path in paths if path.stem == chapter}
    notebook = nbformat.reads(files["ipynb"].decode(), as_version=4)
    hide_folders(notebook, check_parameters(given, find_chapter(chapter).defaults()))
    files["ipynb"] = nbformat.writes(notebook).encode()
    files["yml"] = yaml.safe_dump(without_folders(given), allow_unicode=True).encode()
    return Outcome(chapter, files, f"malnut run {chapter} --params {chapter}.yml")
