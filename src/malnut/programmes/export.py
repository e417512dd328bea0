"""Read a routine export of admissions: a row for each site and month, or for a part of one."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files.dates import is_date
from malnut.files.labels import are_totals, near_identical, read_labels
from malnut.files.names import plain
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.read import read_table
from malnut.files.reading import Reading, RoleRead
from malnut.files.roles import Columns, Role, recogniser
from malnut.files.table import Source, Table
from malnut.files.times import (
    YEAR,
    month_count,
    month_label,
    month_of,
    read_spaced_dates,
    read_years,
)
from malnut.files.vocabulary import mentions, words
from malnut.programmes.double_counting import other_cases, subtotals, where
from malnut.programmes.roles import ROLES

_ROLES = (*ROLES, Role("site", ("other_figure", "count")), Role("survey_date"))
_MOST_PARTS = 12
_LAYOUT = "It needs a row for each site and month, with columns area, year, month and admissions."
_DAY_OF_1970 = 719_163


@dataclass(frozen=True)
class Returns:
    """The rows of an export that count, and what was done with the others.

    ``rows`` has each one's ``month``, counted from year 0, its ``part``, such as a sex, and its
    ``admissions``, which are NaN if the cell is empty.
    ``places`` has its labels, under the file's own headings.
    """

    name: str
    rows: pd.DataFrame
    places: pd.DataFrame
    reading: Reading = field(repr=False)


def _is_whole(heading: str) -> bool:
    """Whether a heading names the admissions and no part of them, such as those by oedema."""
    rest = re.sub(r"[06]_59_?(m|months|mois|meses)?(?=_|$)", "", plain(heading)).split("_")
    return set(filter(None, rest)) <= words(
        "admissions", "new", "total", "children", "dressing"
    ) | {"sam", "mas"}


def _count_headings(columns: Columns) -> list[str]:
    """The column of new admissions, or the two that give them for each sex."""
    table = columns.table
    found = [
        name
        for name in columns.candidates("admissions")
        if not mentions(name, "not_new", "moderate_care")
        and per_value(table.cells[name], to_number).count() > (table.cells[name] != "").sum() / 2
    ]
    boys, girls = (
        [name for name in found if mentions(name, sex) or plural in plain(name).split("_")]
        for sex, plural in (("male", "boys"), ("female", "girls"))
    )
    whole = list(filter(_is_whole, found)) if len(found) > 1 else found
    whole = [name for name in whole if mentions(name, "new")] or whole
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


def _counts(table: Table, headings: list[str], kept: pd.Series) -> pd.DataFrame:
    parts = {}
    for heading in headings:
        cells, values = table.cells[heading], read_numbers(table, heading, "count")
        is_empty = (cells == "") | table.errors_in(heading)
        is_empty |= per_value(cells, lambda text: plain(text) in words("no_answer") | {"nr"}, bool)
        if (bad := kept & ~is_empty & ~(values % 1 == 0)).any():
            problem = (
                f"'{cells[bad].iloc[0]}' is not a whole number. Correct it, or empty the cell."
            )
            raise table.error(heading, problem, bad.idxmax())
        parts[heading] = values
    return pd.DataFrame(parts)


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
    dated = per_value(cells, is_date, bool)
    months = per_value(cells, month_count)
    if dated.any():
        days = pd.to_datetime(read_spaced_dates(table, heading, notes) - _DAY_OF_1970, unit="D")
        months = months.where(~dated, 12 * days.dt.year + days.dt.month - 1)
    if year is not None:
        years = read_years(table, year, kept)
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
            found[heading] = read_labels(table, heading).mask(table.errors_in(heading), "")
    return pd.DataFrame(found, table.cells.index)


def _parts(table: Table, used: list[str], same: pd.Series) -> pd.DataFrame:
    """The columns of words, such as sex or programme, that tell a site's rows of one month apart."""
    found = {}
    for heading in table.cells:
        labels = read_labels(table, heading)
        in_words = any(re.search(r"[^\d\s.,%-]|\d-\d", label) for label in labels.unique())
        if heading not in used and in_words and 1 < labels.nunique() <= _MOST_PARTS:
            is_programme = any(mentions(label, "moderate_care") for label in labels.unique())
            if is_programme or labels.groupby(same).nunique().max() > 1:
                found[heading] = labels
    return pd.DataFrame(found, table.cells.index)


def _counted_once(
    rows: pd.DataFrame, places: pd.DataFrame, parts: pd.DataFrame, notes: list[str]
) -> pd.Index:
    """The rows left without other programmes, exits, and totals that stand beside their parts."""
    labels = places.join(parts)
    for heading in parts:
        if (other := other_cases(labels[heading])).any():
            names = listing(labels[heading][other].unique())
            notes.append(
                f"Set aside, as not new cases of SAM ({names} in '{heading}'): {where(other)}."
            )
            labels = labels[~other]
    widest_first = list(places.nunique().sort_values(kind="stable").index)
    for heading in [*parts, *widest_first[::-1]]:
        within = (
            labels.drop(columns=heading)
            if heading in parts
            else labels[widest_first[: widest_first.index(heading)]]
        )
        if (twice := subtotals(rows.loc[labels.index], labels[heading], within)).any():
            names = listing(map(repr, labels[heading][twice].unique()))
            notes.append(
                f"Set aside, as totals of other rows ({names} in '{heading}'): {where(twice)}."
            )
            labels = labels[~twice]
    for heading in parts:
        if len(added := [label or "(empty)" for label in labels[heading].unique()]) > 1:
            notes.append(
                f"Rows were added up over '{heading}': {listing(added, most=_MOST_PARTS)}."
            )
    return labels.index


def joined(labels: pd.DataFrame) -> pd.Series:
    """Each row's labels as one."""
    return pd.Series([", ".join(row) for row in labels.to_numpy()], labels.index)


def read_returns(source: Source) -> Returns:
    """Read a routine export. Repeated rows are added up, and negative ones subtract."""
    table = read_table(source, recogniser(_ROLES))
    columns, notes = Columns(table, _ROLES), list(table.notes)
    counts, places = _count_headings(columns), _places(columns)
    month, year = _time_headings(columns)
    keys = places.assign(**{name: read_labels(table, name) for name in (month, year) if name})
    totals = keys.apply(are_totals).any(axis=1)
    if totals.any():
        notes.append(f"Set aside, as totals: {where(totals)}.")
    by_column = _counts(table, counts, ~totals)
    months = _months(table, month, year, ~totals, notes)
    rows = pd.DataFrame({"month": months, "admissions": by_column.sum(axis=1, min_count=1)})
    same = rows.groupby([*(places[name] for name in places), "month"], dropna=False).ngroup()
    parts = _parts(table, [*counts, *keys], same)
    kept = rows.index.isin(_counted_once(rows[~totals], places[~totals], parts[~totals], notes))
    rows, places = rows[kept].astype({"month": int}), places[kept]
    if not rows["admissions"].sum() > 0:
        raise table.error(counts[0], "no row has admissions, and K needs at least one.")

    if (negative := rows["admissions"] < 0).any():
        taken = -rows["admissions"][negative].sum()
        notes.append(f"Negative corrections take off {taken:,.0f} admissions: {where(negative)}.")
    if (empty := by_column[kept].isna().any(axis=1)).any():
        notes.append(f"Empty counts, which are missing and not zero: {where(empty)}.")
    cautions = [text for heading in places for text in near_identical(places[heading], heading)]
    if (copies := table.cells[kept].duplicated() & (rows["admissions"] > 0)).any():
        cautions.append(
            f"Repeating an earlier row in every column: {where(copies)}, with "
            f"{rows['admissions'][copies].sum():,.0f} admissions. They were added in; "
            "remove them if they were entered twice."
        )
    if parts.empty and (again := same[kept].duplicated()).any():
        notes.append(f"Added to an earlier row for the same place and month: {where(again)}.")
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
    pieces = [
        rows.assign(
            admissions=by_column[name], part=joined(parts[kept]) + (name if len(counts) > 1 else "")
        )
        for name in counts
    ]
    return Returns(
        table.name,
        pd.concat(pieces, ignore_index=True),
        pd.concat([places] * len(counts), ignore_index=True),
        reading,
    )
