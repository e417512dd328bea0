"""Check the parameters given to chapters, and share a book's among them."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import yaml

from malnut.errors import InputError, unknown
from malnut.files.named_columns import role_pairs
from malnut.files.open_file import companions, split_sheet
from malnut.files.public_data import by_name
from malnut.files.shares import has_percent, to_share, with_its_limits
from malnut.publish.chapters import Chapter
from malnut.publish.parameter_file import COLUMN_PARAMETERS

#: Parameters that name a file or a folder.
PATH_PARAMETERS = {
    "survey",
    "surveys",
    "psu_population",
    "programme",
    "admissions",
    "areas",
    "covariates",
    "villages",
    "costs",
    "other_survey",
    "other_psu_population",
}
# A number of the right type for each numeric parameter whose default is None.
_OPTIONAL_NUMBERS = {
    "prevalence": 0.1,
    "design_effect": 1.5,
    "population_size": 5000,
    "survey_count": 100,
    "repeats": 50,
    "workers": 2,
    "household_size": 5.5,
    "under_five": 0.18,
    "coverage": 0.45,
    "k": 4.0,
    "stock": 1200.0,
    "sachets_per_child": 150.0,
}
_MAY_HAVE_LIMITS = {"prevalence", "coverage", "k", "population_size"}
_DESCRIBE_THE_SURVEY = {"survey", "population", "columns", "psu_population"}
_DESCRIBE_THE_PROGRAMME = {"admissions", "programme", "columns", "fill_gaps", "assurance", "seed"}


def check_parameters(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The given parameters, as the types of their defaults and with their paths made absolute."""
    for name in given:
        if name not in defaults:
            raise unknown("parameter", name, defaults)
    return {name: _convert(name, value, defaults[name]) for name, value in given.items()}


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
    every = {name: value for each in defaults.values() for name, value in each.items()}
    common = {name: value for name, value in given.items() if name not in own}
    check_parameters(common, every)
    shares = {}
    for name, takes in defaults.items():
        withheld = _withheld(takes, common, own.get(name, {}))
        inherited = {key: value for key, value in common.items() if key in takes.keys() - withheld}
        shares[name] = check_parameters(inherited | own.get(name, {}), takes)
    return shares


def input_paths(parameters: Mapping[str, Any]) -> list[Path]:
    """The files that the parameters name, including those inside a folder."""
    named = [
        split_sheet(value)[0]
        for name, value in parameters.items()
        if name in PATH_PARAMETERS and value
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
        name: Path(value).name if name in PATH_PARAMETERS and value else value
        for name, value in parameters.items()
    }


def hide_folders(notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]) -> None:
    """A notebook gets passed around, so it names the reader's files without their folders."""
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", ()):
            lines = (f"{name} = {value!r}" for name, value in without_folders(parameters).items())
            cell.source = "\n".join(["# Set for this run", *lines])


def _convert(name: str, value: Any, default: Any) -> Any:
    if default is None and value in (None, "None", "none", "null"):
        return None
    if name in PATH_PARAMETERS:
        path = Path(str(by_name(value))).expanduser().absolute()
        if not str(value) or not os.path.exists(split_sheet(path)[0]):
            raise InputError(f"{name}: there is no file '{value}'. Paths start from {Path.cwd()}.")
        return str(path)
    if name == "population" and str(value)[:1].isdigit():
        raise InputError("population is children or older. Give their number as population_size.")
    if name in _MAY_HAVE_LIMITS and with_its_limits(str(value).strip()):
        return str(value).strip()
    try:
        if name in COLUMN_PARAMETERS:
            if isinstance(value, str) and not value.startswith("{"):
                return role_pairs(re.split(r",(?=\s*\w+\s*=)", value))  # headings have commas
            return dict(yaml.safe_load(value) if isinstance(value, str) else value)
        if isinstance(default, list):
            items = value.strip("[]").split(",") if isinstance(value, str) else value
            model = default[0] if default else ""
            items = items if isinstance(items, list) else [items]
            return [_like(item, model) for item in items if item != ""]
        return _like(value, _OPTIONAL_NUMBERS.get(name, default))
    except InputError:
        raise
    except (TypeError, ValueError, KeyError, yaml.YAMLError):
        example = (
            "muac=muac1"
            if name in COLUMN_PARAMETERS
            else repr(_OPTIONAL_NUMBERS.get(name, default))
        )
        raise InputError(f"{name} cannot be {value!r}. Give a value like {example}.") from None


def _like(value: Any, default: Any) -> Any:
    text = str(value).strip()
    if isinstance(default, bool):
        return {"true": True, "yes": True, "false": False, "no": False}[text.lower()]
    if isinstance(default, int):
        if int(text) < 0:
            raise ValueError(text)
        return int(text)
    if isinstance(default, float):
        number = to_share(text) if has_percent(text) else float(text)
        if not abs(number) < float("inf"):
            raise ValueError(text)
        return number
    if value is None or isinstance(value, list | dict):
        raise TypeError(text)
    return text
