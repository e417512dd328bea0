"""Run a chapter for the form, and keep what it wrote in memory."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import yaml

from malnut.errors import BuildError, InputError, Note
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
    """A run's files by their endings, the command that repeats it and its advice; or why it failed."""

    chapter: str
    files: dict[str, bytes]
    command: str = ""
    refusal: Sequence[str] = ()
    advice: Sequence[Note] = ()


def run(chapter: str, given: Mapping[str, Any], on_cell: Callable[[int, int], None]) -> Outcome:
    """What ``malnut run`` would write, with the reader's files named without our folders."""
    advice: list[Note] = []
    watch = Watch(on_cell=on_cell, on_advice=advice.append)
    with tempfile.TemporaryDirectory() as folder:
        try:
            paths = run_chapter(chapter, given, Path(folder), watch=watch)
        except InputError as error:
            return Outcome(chapter, {}, refusal=error.notes)
        except BuildError as error:
            return Outcome(chapter, {}, refusal=[str(error)])
        files = {path.suffix[1:]: path.read_bytes() for path in paths if path.stem == chapter}
    notebook = nbformat.reads(files["ipynb"].decode(), as_version=4)
    hide_folders(notebook, check_parameters(given, find_chapter(chapter)))
    files["ipynb"] = nbformat.writes(notebook).encode()
    files["yml"] = yaml.safe_dump(without_folders(given), allow_unicode=True).encode()
    return Outcome(chapter, files, f"malnut run {chapter} --params {chapter}.yml", advice=advice)
