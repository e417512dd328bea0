"""Read a routine export of admissions: a row for each site and month, or for a part of one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.labels import read_labels
from malnut.files.match_columns import Columns, Role, recogniser
from malnut.files.months import MONTH_NAMES, month_label, read_months
from malnut.files.named_columns import (
    Choices,
    chosen_roles,
    headings_named,
    named_in,
    several,
)
from malnut.files.open_file import read_table
from malnut.files.places import joined
from malnut.files.plain_text import plain
from malnut.files.table import Source, Table
from malnut.files.totals import total_rows
from malnut.files.vocabulary import mentions, words
from malnut.programmes.exports import export_warnings
from malnut.programmes.exports.admission_columns import (
    Counts,
    find_counts,
    holds_numbers,
    indicators,
    read_counts,
)
from malnut.programmes.exports.case_types import CARES, counts_admissions, is_other_care
from malnut.programmes.exports.double_counting import counted_once
from malnut.programmes.exports.financial_years import in_calendar_years
from malnut.programmes.exports.month_and_place_columns import Labels, read_row_labels, time_headings
from malnut.programmes.exports.months_across import in_rows, is_month
from malnut.programmes.tables.figure_columns import ROLES
from malnut.surveys.survey_roles import role_of

_ROLES = (*ROLES, Role("site", ("other_figure", "count")), Role("survey_date"))


@dataclass(frozen=True)
class Returns:
    """The monthly reports read from an export, and a record of how the file was read.

    ``rows`` has each row's ``month`` (counted from year 0), its ``part`` (such as a sex) and its
    ``admissions`` (NaN if the cell is empty). ``places`` has each row's place names, under the
    file's own headings. ``others`` has any further columns that could name areas. ``area`` lists
    the headings that identify an area. They were chosen by the user if ``named`` is True, and
    otherwise from the export alone.
    """

    name: str
    rows: pd.DataFrame
    places: pd.DataFrame
    reading: Reading = field(repr=False)
    others: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    area: Sequence[str] = ()
    named: bool = False
    guessed: Sequence[str] = ()
    month_names: Sequence[str] = MONTH_NAMES

    @property
    def headings(self) -> list[str]:
        """The file's headings."""
        return [*(role.column for role in self.reading.roles), *self.reading.unused]


def _open(source: Source, choices: Choices, care: str) -> Table:
    by_role = recogniser(_ROLES, headings_named(choices))

    def recognises(text: str) -> float:
        is_known = len(text) < 300 and (
            is_month(text) or plain(text) in words("value") or counts_admissions(text, care)
        )
        return float(by_role(text) or (is_known and not text.isdigit()))

    def suits(title: str, headings: Sequence[str]) -> int:
        has_counts = any(
            counts_admissions(name, care) or plain(name) in words("value") for name in headings
        )
        has_counts |= sum(map(is_month, headings)) > 2
        return has_counts * (1 + mentions(title, CARES[care])) * (not is_other_care(title, care))

    return read_table(source, recognises, suits)


def looks_like_an_export(source: Source, columns: Choices = None) -> bool:
    """Whether a table has months or admissions, and no child's measurements."""
    try:
        headings = list(_open(source, columns, "sam").cells)
    except InputError:
        return False
    signs = [
        mentions(name, "admissions", "value", "period")
        or plain(name) in words("month")
        or is_month(name)
        for name in headings
    ]
    is_survey = set(map(role_of, headings)) & {"muac", "whz", "height"}
    return bool(chosen_roles(columns, ["admissions", "month"]) or (any(signs) and not is_survey))


def _area(columns: Columns, labels: Labels) -> list[str]:
    """Choose the column of areas: the highest administrative level that has several places.

    A column of sites is the last choice, and names are preferred to codes.
    """
    if "area" in columns.named:
        return columns.named["area"]
    sizes = labels.places.nunique()
    finest = [name for name in labels.guessed if sizes[name] == sizes.max()]

    def rank(name: str) -> tuple[int, ...]:
        is_code = (
            holds_numbers(columns.table, name)
            or mentions(name, "identifier")
            or "code" in plain(name)
        )
        is_site = mentions(name, "site") or name in [*columns.named.get("site", ()), *finest]
        is_whole = sizes[name] == 1 and ("country" in plain(name) or not mentions(name, "area"))
        return is_whole, is_site, sizes[name] == 1, sizes[name], is_code, name in labels.guessed

    return sorted(labels.places, key=rank)[:1]


def _reports(
    table: Table, counts: Counts, labels: Labels, when: pd.DataFrame, notes: list[str]
) -> pd.DataFrame:
    """The counts of the rows that are neither labelled as totals, nor other figures, nor blank."""
    widest_first = labels.places.nunique().sort_values(kind="stable").index
    aside = {"totals": total_rows(labels.places[widest_first].join(when))}
    if counts.indicator:
        others = ~labels.parts[counts.indicator].isin(counts.names)
        names = listing(map(repr, labels.parts[counts.indicator][others].unique()))
        aside[f"other figures ({names} in '{counts.indicator}')"] = others
    by_column = read_counts(table, counts.headings, ~pd.DataFrame(aside).any(axis=1))
    aside["rows with no month and no admissions"] = (when.iloc[:, -1] == "") & ~by_column.any(
        axis=1
    )
    kept = pd.Series(True, table.cells.index)
    for reason, rows in aside.items():
        if (rows & kept).any():
            notes.append(f"Set aside, as {reason}: {table.where(rows & kept)}.")
        kept &= ~rows
    return by_column[kept]


def read_returns(
    source: Source, columns: Choices = None, care: str = "sam", elsewhere: Collection[str] = ()
) -> Returns:
    """Read the admissions for one ``care`` ("sam" or "mam") from a routine export.

    Repeated rows are added up, and negative counts are subtracted. ``columns`` may give the
    headings for area, site, year, month, part and admissions.
    """
    table = _open(source, columns, care)
    size = len(table.cells)
    named = named_in(table, columns, ("area", "site", "year", "month", "part"), elsewhere)
    table, made = (table, {}) if named.get("month") else in_rows(table)
    known = [*table.cells, *(label for labels in indicators(table).values() for label in labels)]
    chosen = several(chosen_roles(columns, ["admissions"]).get("admissions"), known)
    found = Columns(
        table,
        _ROLES,
        named=named | made | {"admissions": [name for name in chosen if name in table.cells]},
    )
    notes, cautions = list(table.notes), list(table.warnings)
    month, year = time_headings(found, cautions)
    times = [month, *filter(None, [year])]
    counts = find_counts(table, chosen, next(iter(made.get("value", [])), None), times, care)
    months = read_months(table, month, year, notes)
    months = in_calendar_years(months, is_named="year" in named, cautions=cautions)
    if counts.indicator:
        found.named["part"] = [*found.named.get("part", []), counts.indicator]
    labels = read_row_labels(found, months.counts, [*times, *counts.headings])
    when = pd.DataFrame({name: read_labels(table, name) for name in times[::-1]})
    by_column = _reports(table, counts, labels, when, notes)
    kept = pd.Series(table.cells.index.isin(by_column.index), table.cells.index)
    rows = pd.DataFrame(
        {"month": months.where_needed(kept), "admissions": by_column.sum(axis=1, min_count=1)}
    )
    parts = labels.parts[kept].drop(columns=[counts.indicator] if counts.indicator else [])
    once = counted_once(table, rows[kept], labels.places[kept], parts, care, notes)
    rows, labels = rows.loc[once].astype({"month": int}), labels.only(once)
    if not rows["admissions"].sum() > 0:
        raise table.error(
            counts.headings[0], "no row has admissions. Check that it is the right column."
        )
    area = _area(found, labels)
    export_warnings.refuse_unclear(table, counts, labels, area)
    cautions += export_warnings.on_counts(table, counts, labels, care)
    cautions += export_warnings.on_places(table, labels, rows)
    export_warnings.remark(table, by_column.loc[once], labels, notes, cautions)
    roles = [RoleRead("area" if name in area else "place", name) for name in labels.places]
    roles += [RoleRead(role, name) for role, name in (("month", month), ("year", year)) if name]
    roles += [RoleRead("admissions", " + ".join(counts.names or counts.headings))]
    roles += [RoleRead("part", name) for name in labels.parts]
    first, last = (month_label(int(n), months.names) for n in np.quantile(rows["month"], [0, 1]))
    headline = (
        f"{table.name}: {counted(size, 'row')} read, {size - table.file_rows(once).nunique():,} set "
        f"aside, leaving {rows['admissions'].sum():,.0f} admissions from {first} to {last}."
    )
    unused = table.unused([*counts.headings, *times, *labels.places, *labels.parts])
    part, copies = joined(labels.parts), len(counts.headings)
    pieces = [
        rows.assign(admissions=by_column[name], part=part + (name if copies > 1 else ""))
        for name in counts.headings
    ]
    return Returns(
        table.name,
        pd.concat(pieces, ignore_index=True),
        pd.concat([labels.places] * copies, ignore_index=True),
        Reading(table.name, "a routine export", headline, roles, unused, notes, cautions),
        pd.concat([labels.others.join(labels.parts)] * copies, ignore_index=True),
        area,
        "area" in named,
        labels.guessed,
        months.names,
    )
