"""Check the parameters given to chapters, and share a book's among them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from malnut.errors import InputError, unknown
from malnut.files.open_file import companions, split_sheet
from malnut.publish.chapters import Chapter
from malnut.settings.conversion import converted
from malnut.settings.declarations import SETTINGS
from malnut.settings.kinds import File

_DESCRIBE_THE_SURVEY = {"survey", "population", "columns", "psu_population"}
_DESCRIBE_THE_PROGRAMME = {"admissions", "programme", "columns", "fill_gaps", "assurance", "seed"}


def _is_file(name: str) -> bool:
    return name in SETTINGS and isinstance(SETTINGS[name].kind, File)


def check_parameters(given: Mapping[str, Any], chapter: Chapter) -> dict[str, Any]:
    """The values that a chapter's parameters mean, with their paths made absolute."""
    values = converted(given, chapter.defaults(), chapter.settings())
    for name, value in values.items():
        if _is_file(name) and value is not None:
            if not isinstance(value, str | os.PathLike):
                raise InputError(
                    f"{SETTINGS[name].title} must be a file. Save the table as CSV first."
                )
            values[name] = str(Path(value).expanduser().absolute())
    return values


def _withheld(
    takes: Mapping[str, Any], common: Mapping[str, Any], own: Mapping[str, Any]
) -> set[str]:
    """The book's parameters that would mislead one chapter."""
    withheld = set()
    is_for_others = takes.get("population") == "older" and common.get("population") != "older"
    if "survey" in own or is_for_others:
        withheld |= _DESCRIBE_THE_SURVEY
    if "survey" in takes and "surveys" in common and "survey" not in common:
        withheld.add("columns")  # they describe the many surveys
    if "other_survey" in takes and "title" in takes and "other_survey" not in {*common, *own}:
        # The page that compares two surveys refuses one alone, so it keeps its example.
        withheld |= set(takes) - {"seed"}
    if "round_column" in takes and "round_column" not in common:
        withheld |= {*_DESCRIBE_THE_SURVEY, "by", "index"}
    if (
        "lead_time" in takes
    ):  # the order, which is about a programme and not about the book's survey
        return set(takes) - _DESCRIBE_THE_PROGRAMME
    if "coverage" in takes:  # a caseload, whose prevalence is SAM where the book's is GAM
        given = {*common, *own}
        withheld.add("prevalence")
        if "prevalence" in own:
            withheld |= _DESCRIBE_THE_SURVEY
        if "areas" in given or not ("survey" in given or "prevalence" in own):
            withheld.add("population_size")
        if "areas" not in given:
            withheld.add("by")
    return withheld


def share_out(
    given: Mapping[str, Any], chapters: Mapping[str, Chapter]
) -> dict[str, dict[str, Any]]:
    """Each chapter's checked parameters, from those given for the whole book.

    An entry named for a chapter holds parameters for it alone.
    """
    defaults = {name: chapter.defaults() for name, chapter in chapters.items()}
    own = {
        name: value for name, value in given.items() if name in chapters and isinstance(value, dict)
    }
    every = [name for each in defaults.values() for name in each]
    common = {name: value for name, value in given.items() if name not in own}
    problems = [unknown("parameter", name, every).note for name in common if name not in every]
    shares = {}
    for name, takes in defaults.items():
        withheld = _withheld(takes, common, own.get(name, {}))
        inherited = {key: value for key, value in common.items() if key in takes.keys() - withheld}
        try:
            shares[name] = check_parameters(inherited | own.get(name, {}), chapters[name])
        except InputError as error:
            problems += error.notes
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return shares


def input_paths(parameters: Mapping[str, Any]) -> list[Path]:
    """The files that the parameters name, including those inside a folder."""
    named = [
        split_sheet(value)[0] for name, value in parameters.items() if _is_file(name) and value
    ]
    found = (
        item
        for path in named
        for item in (sorted(path.iterdir()) if path.is_dir() else [path, *companions(path)])
    )
    return [path for path in found if path.is_file()]


def without_folders(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters as a page shows them: a file by its name alone."""
    return {
        name: Path(value).name if _is_file(name) and value else value
        for name, value in parameters.items()
    }


def hide_folders(notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]) -> None:
    """A notebook gets passed around, so it names the reader's files without their folders."""
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", ()):
            lines = (f"{name} = {value!r}" for name, value in without_folders(parameters).items())
            cell.source = "\n".join(["# Set for this run", *lines])
