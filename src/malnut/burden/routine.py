"""Read a routine export of admissions: a row for each site and month, or for a part of one."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.burden.programme_columns import ROLES
from malnut.errors import InputError, counted, listing
from malnut.files.dates import to_day
from malnut.files.labels import near_identical, read_labels
from malnut.files.names import plain
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.read import read_table
from malnut.files.reading import Reading, RoleRead
from malnut.files.roles import Columns, Role, recogniser
from malnut.files.table import Source, Table
from malnut.files.times import YEAR, month_count, month_label, month_of, read_spaced_dates
from malnut.files.vocabulary import mentions, words

_ROLES = (*ROLES, Role("site", ("other_figure", "count")), Role("survey_date"))
_MOST_PARTS = 12
_LAYOUT = "It needs a row for each site and month, with columns area, year, month and admissions."
_DAY_OF_1970 = 719_163


@dataclass(frozen=True)
class Returns:
    """The rows of an export that count, and what was done with the others.

    ``rows`` has each one's ``month``, counted from year 0, and its ``admissions``, which are NaN
    if the cell is empty. ``places`` has its labels, under the file's own headings.
    """

    name: str
    rows: pd.DataFrame
    places: pd.DataFrame
    reading: Reading = field(repr=False)


def _where(rows: pd.Series) -> str:
    return f"{counted(int(rows.sum()), 'row')} ({listing(rows.index[rows])})"


def _is_total(labels: pd.Series) -> pd.Series:
    def says_total(label: str) -> bool:
        name = plain(label)
        return (
            name in words("total")
            or name == "both"
            or bool(re.search(r"(^|_|sub)total($|_)", name))
        )

    return labels.map({label: says_total(label) for label in labels.unique()}).astype(bool)


def _count_headings(columns: Columns) -> list[str]:
    """The column of new admissions, or the two that give them for each sex."""
    table = columns.table
    found = [
        name
        for name in columns.candidates("admissions")
        if not mentions(name, "not_new", "moderate_care")
        and per_value(table.cells[name], to_number).count() > (table.cells[name] != "").sum() / 2
    ]
    found = [name for name in found if mentions(name, "new")] or found
    boys, girls = (
        [name for name in found if mentions(name, sex) or plural in plain(name).split("_")]
        for sex, plural in (("male", "boys"), ("female", "girls"))
    )
    whole = [name for name in found if name not in boys + girls]
    if len(whole) == 1:
        return whole
    if not whole and len(boys) == len(girls) == 1:
        return boys + girls
    if not found:
        raise InputError(
            f"{table.name} has no column of admissions among {listing(table.cells.columns, most=20)}. "
            + _LAYOUT
        )
    raise InputError(
        f"{table.name}: {listing(map(repr, found))} could each hold the admissions, or a part of "
        "them. Give all the new admissions for SAM in one column, and remove the others."
    )


def _counts(table: Table, headings: list[str], kept: pd.Series) -> pd.Series:
    parts = []
    for heading in headings:
        cells, values = table.cells[heading], read_numbers(table, heading, "count")
        is_empty = (cells == "") | table.errors_in(heading)
        is_empty |= per_value(cells, lambda text: plain(text) in words("no_answer") | {"nr"}, bool)
        if (bad := kept & ~is_empty & ~(values % 1 == 0)).any():
            problem = (
                f"'{cells[bad].iloc[0]}' is not a whole number. Correct it, or empty the cell."
            )
            raise table.error(heading, problem, bad.idxmax())
        parts.append(values)
    return pd.concat(parts, axis=1).sum(axis=1, min_count=1)


def _time_headings(columns: Columns) -> tuple[str, str | None]:
    """The column of months, and that of years if there is one."""
    table = columns.table
    years = [name for name in table.cells if plain(name) in words("year") and table.has_data(name)]
    found = [
        name
        for role in ("month", "duration", "period", "survey_date")
        for name in columns.candidates(role)
        if name not in years
    ]
    found += [
        name
        for name in table.cells
        if mentions(name, "month") and table.cells[name].str.contains(YEAR).any()
    ]
    if not found:
        raise InputError(f"{table.name} has no column named month. {_LAYOUT}")
    return found[0], next(iter(years), None)


def _months(
    table: Table, heading: str, year: str | None, kept: pd.Series, notes: list[str]
) -> pd.Series:
    """Each row's month, counted from January of year 0."""
    cells = table.labelled(heading)
    is_date = per_value(
        cells, lambda text: pd.notna(to_day(text, True)) or pd.notna(to_day(text, False)), bool
    )
    months = per_value(cells, month_count)
    if is_date.any():
        days = pd.to_datetime(read_spaced_dates(table, heading, notes) - _DAY_OF_1970, unit="D")
        months = months.where(~is_date, 12 * days.dt.year + days.dt.month - 1)
    if year is not None:
        years = per_value(table.cells[year], to_number)
        if (bad := kept & ~years.between(1900, 2099)).any():
            problem = f"'{table.cells[year][bad].iloc[0]}' is no calendar year. Write it like 2024."
            raise table.error(year, problem, bad.idxmax())
        # Beside a year, only the month of a date counts: a spreadsheet adds its own year to "Jan".
        months = 12 * years + (months % 12).fillna(per_value(cells, month_of) - 1)
    if (bad := kept & months.isna()).any():
        remedy = (
            "Write it like Mar or 3"
            if year
            else "Add a column named year, or write it like 2024-03"
        )
        raise table.error(
            heading, f"'{cells[bad].iloc[0]}' is not plainly a month. {remedy}.", bad.idxmax()
        )
    return months


def _places(columns: Columns) -> pd.DataFrame:
    """The labels of the places, leaving out columns such as the number of sites."""
    table, found = columns.table, {}
    for heading, match in columns.matches.items():
        is_place = match.role in ("area", "small_area", "site")
        if is_place and not mentions(heading, "size_of", "count"):
            found[heading] = read_labels(table, heading)
    return pd.DataFrame(found, table.cells.index)


def _parts(table: Table, used: list[str], same: pd.Series) -> dict[str, pd.Series]:
    """The columns of words, such as sex or programme, that tell a site's rows of one month apart."""
    found = {}
    for heading in table.cells:
        labels = read_labels(table, heading)
        in_words = any(re.search(r"[^\d\s.,%-]|\d-\d", label) for label in labels.unique())
        if heading not in used and in_words and 1 < labels.nunique() <= _MOST_PARTS:
            is_programme = any(mentions(label, "moderate_care") for label in labels.unique())
            if is_programme or labels.groupby(same).nunique().max() > 1:
                found[heading] = labels
    return found


def _without_other_rows(
    parts: dict[str, pd.Series], same: pd.Series, kept: pd.Series, notes: list[str]
) -> pd.Series:
    """Set aside other programmes, readmissions, and totals that stand beside their parts."""
    for heading, labels in parts.items():
        names = [
            label
            for label in labels.unique()
            if mentions(label, "moderate_care", "not_new")
            and not mentions(label, "severe_care", "new")
        ]
        if (other := kept & labels.isin(names)).any() and (kept & ~other).any():
            notes.append(
                f"Set aside, as not new cases of SAM ({listing(names)} in '{heading}'): "
                f"{_where(other)}."
            )
            kept = kept & ~other
    for heading, labels in parts.items():
        is_total = _is_total(labels)
        if (twice := kept & is_total & same.isin(same[kept & ~is_total])).any():
            notes.append(f"Set aside, as totals of other rows in '{heading}': {_where(twice)}.")
            kept = kept & ~twice
        if len(added := [label or "(empty)" for label in labels[kept].unique()]) > 1:
            notes.append(
                f"Rows were added up over '{heading}': {listing(added, most=_MOST_PARTS)}."
            )
    return kept


def read_returns(source: Source) -> Returns:
    """Read a routine export. Repeated rows are added up, and negative ones subtract."""
    table = read_table(source, recogniser(_ROLES))
    columns, notes = Columns(table, _ROLES), list(table.notes)
    counts, (month, year), places = (
        _count_headings(columns),
        _time_headings(columns),
        _places(columns),
    )
    keys = places.assign(**{name: read_labels(table, name) for name in (month, year) if name})
    totals = keys.apply(_is_total).any(axis=1)
    if totals.any():
        notes.append(f"Set aside, as totals: {_where(totals)}.")
    rows = pd.DataFrame(
        {
            "month": _months(table, month, year, ~totals, notes),
            "admissions": _counts(table, counts, ~totals),
        }
    )
    same = rows.groupby([*(places[name] for name in places), "month"], dropna=False).ngroup()
    parts = _parts(table, [*counts, *keys], same)
    kept = _without_other_rows(parts, same, ~totals, notes)
    rows, places = rows[kept].astype({"month": int}), places[kept]
    if not rows["admissions"].sum() > 0:
        raise table.error(counts[0], "no row has admissions, and K needs at least one.")

    if (negative := rows["admissions"] < 0).any():
        taken = -rows["admissions"][negative].sum()
        notes.append(f"Negative corrections take off {taken:,.0f} admissions: {_where(negative)}.")
    if (empty := rows["admissions"].isna()).any():
        notes.append(f"Empty counts, which are missing and not zero: {_where(empty)}.")
    cautions = [text for heading in places for text in near_identical(places[heading], heading)]
    if (copies := table.cells[kept].duplicated() & (rows["admissions"] > 0)).any():
        cautions.append(
            f"Repeating an earlier row in every column: {_where(copies)}, with "
            f"{rows['admissions'][copies].sum():,.0f} admissions. They were added in; "
            "remove them if they were entered twice."
        )
    if not parts and (again := same[kept].duplicated()).any():
        notes.append(f"Added to an earlier row for the same place and month: {_where(again)}.")
    roles = [RoleRead("place", name) for name in places] + [RoleRead("month", month)]
    roles += [RoleRead("year", year)] if year else []
    roles += [
        RoleRead("admissions", " + ".join(counts)),
        *(RoleRead("part", name) for name in parts),
    ]
    first, last = (month_label(int(count)) for count in np.quantile(rows["month"], [0, 1]))
    headline = (
        f"{table.name}: {counted(len(kept), 'row')} read, {int((~kept).sum()):,} set aside, leaving "
        f"{rows['admissions'].sum():,.0f} admissions from {first} to {last}."
    )
    unused = [
        name
        for name in table.cells
        if name not in {*counts, *keys, *parts} and table.has_data(name)
    ]
    reading = Reading(table.name, "a routine export", headline, roles, unused, notes, cautions)
    return Returns(table.name, rows, places, reading)
