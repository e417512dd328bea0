"""Read an uploaded file as its chapter will, to show the reading before the run."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from malnut.comparison.comparables import estimates_in
from malnut.errors import InputError, MalnutWarning, Note, counted
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.folders import several_files
from malnut.files.named_columns import SURVEY_ROLES, chosen_roles
from malnut.files.open_file import split_sheet, tables_opened
from malnut.files.plain_text import plain
from malnut.files.vocabulary import words
from malnut.planning.villages import read_village_list
from malnut.programmes.exports.admission_columns import indicators
from malnut.programmes.exports.read_export import read_returns
from malnut.programmes.tables.area_table import read_area_table
from malnut.programmes.tables.figure_columns import open_figures
from malnut.programmes.tables.programme_table import read_what_can_be
from malnut.remedies import ChooseSheet
from malnut.surveys.read_survey import read_grouped
from malnut.surveys.stated_codes import possible_headings

_FIGURES = ("area", "population", "prevalence", "coverage")
#: The roles that can be chosen in each kind of file.
ROLES = {
    "survey": SURVEY_ROLES,
    "surveys": SURVEY_ROLES,
    "other_survey": SURVEY_ROLES,
    "admissions": ("area", "site", "year", "month", "admissions"),
    "programme": (*_FIGURES, "period", "admissions"),
    "areas": (*_FIGURES, "k"),
    "villages": ("village", "population"),
}
#: Two choices for a role that are no heading.
NOT_USED, FIND_IT = "", " "


@dataclass(frozen=True)
class Preview:
    """The table that a file's reader opened, and its reading or why it was refused.

    ``indicators`` are the labels of an export's rows, which may name its admissions.
    """

    kind: str
    name: str
    cells: pd.DataFrame
    reading: Reading | None
    refusal: list[Note]
    roles: dict[str, RoleRead]
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    indicators: tuple[str, ...] = ()


def _read(kind: str, path: Path, columns: Mapping[str, Any], given: Mapping[str, Any]) -> Reading:
    care = given.get("indicator", "sam")
    if kind == "admissions":
        return read_returns(path, columns, care).reading
    if kind == "programme":
        return read_what_can_be(open_figures(path, columns, (), care), []).reading
    if kind == "areas":
        return read_area_table(path, columns, (), care, [])[1]
    if kind == "villages":
        return read_village_list(path, (), columns)[1]
    if "other_survey" in given and (estimates := estimates_in(path)) is not None:
        headline = f"It is a table of {counted(len(estimates), 'estimate')}, with their limits."
        return Reading(path.name, "estimates", headline, (), (), (), ())
    groups = [given[name] for name in ("round_column", "by") if given.get(name)]
    population, rules = given.get("population", "children"), given.get("rules", "who")
    is_one = kind != "surveys" and "round_column" not in given
    return read_grouped(path, groups, population, columns, rules, is_one_survey=is_one)._reading()


def _sheets_offered(notes: list[Note]) -> tuple[str, ...]:
    """The sheets among which a refusal asks the user to choose, if it does."""
    remedies = (remedy for note in notes for remedy in note.remedies)
    return next((each.sheets for each in remedies if isinstance(each, ChooseSheet)), ())


def preview(kind: str, path: Path, columns: Mapping[str, Any], given: Mapping[str, Any]) -> Preview:
    """Read a file as its chapter will. Of a folder or a zip file of surveys, the first is read."""
    may_be_several = kind == "surveys" or "round_column" in given
    with suppress(InputError), several_files(path if may_be_several else pd.DataFrame()) as files:
        if files:
            return _preview(kind, files[0], columns, given)
    return _preview(kind, path, columns, given)


def _preview(
    kind: str, path: Path, columns: Mapping[str, Any], given: Mapping[str, Any]
) -> Preview:
    reading, refusal = None, list[Note]()
    with warnings.catch_warnings(), tables_opened() as opened:
        warnings.simplefilter("ignore", MalnutWarning)  # the reading has them
        try:
            reading = _read(kind, path, columns, given)
        except InputError as error:
            refusal = error.notes
    roles = {role: RoleRead(role, NOT_USED) for role in ROLES[kind]}
    chosen = chosen_roles(columns, ROLES[kind])
    roles |= {role: RoleRead(role, heading or NOT_USED) for role, heading in chosen.items()}
    for role in roles:
        if found := [each for each in (reading.roles if reading else ()) if each.role == role]:
            column = " + ".join(each.column for each in found)
            has_codes = len(possible_headings(str(chosen.get(role)))) > 1
            roles[role] = found[0]._replace(column=chosen[role] if has_codes else column)
    name = split_sheet(path)[0].name
    if not opened:
        return Preview(
            kind, name, pd.DataFrame(), reading, refusal, roles, _sheets_offered(refusal)
        )
    table, labels = opened[-1], list[str]()
    if kind == "admissions" and any(plain(heading) in words("value") for heading in table.cells):
        labels = [label for own in indicators(table).values() for label in own]
    return Preview(
        kind, name, table.cells, reading, refusal, roles, table.sheets, table.sheet, tuple(labels)
    )
