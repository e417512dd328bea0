"""Show how a file was read, with a list for each role from which to correct it."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from shiny import ui

from malnut.comparison.comparables import estimates_in
from malnut.errors import InputError, MalnutWarning, Note, counted
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.folders import several_files
from malnut.files.named_columns import SURVEY_ROLES, chosen_roles
from malnut.form.messages import alerts
from malnut.planning.villages import read_village_list
from malnut.programmes.exports.read_export import read_returns
from malnut.programmes.tables.area_table import read_area_table
from malnut.programmes.tables.figure_columns import open_figures
from malnut.programmes.tables.programme_table import read_what_can_be
from malnut.remedies import ChooseColumn, ChooseSheet
from malnut.surveys.read_survey import open_survey, read_grouped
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
_USUAL = ("cluster", "age", "sex", "weight", "height", "muac", "oedema")
NOT_USED = ""


@dataclass(frozen=True)
class Preview:
    """A file's first rows, and its reading or why it was refused."""

    kind: str
    name: str
    cells: pd.DataFrame
    reading: Reading | None
    refusal: list[Note]
    roles: dict[str, RoleRead]
    sheets: tuple[str, ...] = ()
    sheet: str = ""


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


def sheets_offered(notes: list[Note]) -> tuple[str, ...]:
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


def _with_codes(notes: Iterable[str], cells: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each role and name that a remedy suggests with codes or a unit, as in "sex (1=male, 0=female)"."""
    for remedy in (remedy for note in notes for remedy in Note(note).remedies):
        if isinstance(remedy, ChooseColumn) and remedy.heading and remedy.heading not in cells:
            yield remedy.role, remedy.heading


def _preview(
    kind: str, path: Path, columns: Mapping[str, Any], given: Mapping[str, Any]
) -> Preview:
    cells, reading, refusal = pd.DataFrame(), None, list[Note]()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # the reading has them
        with suppress(InputError):
            cells = open_survey(path, {}).cells.head(200)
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
    return Preview(kind, path.name, cells, reading, refusal, roles, sheets_offered(refusal))


def _table(seen: Preview, roles: list[RoleRead], key: str) -> Any:
    rows = []
    for role in roles:
        choices = {NOT_USED: "(not used)" if seen.reading else "(find it)"}
        notes = seen.reading.warnings if seen.reading else seen.refusal
        coded = [name for own, name in _with_codes(notes, seen.cells) if own == role.role]
        choices |= {name: name for name in [*filter(None, [role.column]), *coded, *seen.cells]}
        label = role.role.replace("_", " ")
        select = ui.input_select(
            f"{key}_{role.role}",
            ui.span(label, class_="visually-hidden"),
            choices,
            selected=role.column,
        )
        values = [text[:20] for text in seen.cells.get(role.column, ()) if text][:4]
        cells: tuple[Any, ...] = (
            ui.div(select, data_role=role.role),
            " ".join([role.unit, role.codes]),
            ", ".join(values),
        )
        rows.append(ui.tags.tr(ui.tags.th(label, scope="row"), *map(ui.tags.td, cells)))
    head = (ui.tags.th(text) for text in ("Role", "Column", "Unit or codes", "First values"))
    return ui.tags.table(
        ui.tags.thead(ui.tags.tr(*head)), ui.tags.tbody(*rows), class_="table table-sm align-middle"
    )


def show(seen: Preview, key: str, settings: Collection[str]) -> Any:
    """The reading, with the inputs ``key_ROLE`` and ``key_sheet``. The form has the ``settings``."""
    parts: list[Any] = [ui.h3(f"How {seen.name} was read", class_="h5")]
    if seen.reading:
        parts.append(ui.p(seen.reading.headline))
        parts.append(alerts(seen.reading.warnings, settings))
    else:
        parts.append(alerts(seen.refusal, settings, refused=True))
    if seen.sheets:
        choices = {"": "(choose one)"} | {title: title for title in seen.sheets}
        sheets = ui.input_select(f"{key}_sheet", "Sheet", choices, selected=seen.sheet)
        parts.append(ui.div(sheets, data_sheets=""))
    if seen.cells.empty or (seen.reading and not seen.reading.roles):
        return ui.div(*parts, data_file=seen.kind)
    is_survey = ROLES[seen.kind] == SURVEY_ROLES
    rare = [r for r in seen.roles.values() if is_survey and not r.column and r.role not in _USUAL]
    parts.append(_table(seen, [role for role in seen.roles.values() if role not in rare], key))
    if rare:
        parts.append(ui.tags.details(ui.tags.summary("Other roles"), _table(seen, rare, key)))
    if seen.reading:
        whole = ui.pre(seen.reading.as_text(), style="white-space: pre-wrap")
        parts.append(ui.tags.details(ui.tags.summary("All that was assumed or set aside"), whole))
    return ui.div(*parts, class_="mb-3", data_file=seen.kind)
