"""Work out which area and which stretch of time each row of a programme table is for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from malnut.errors import InputError, advice, positive
from malnut.files.labels import read_labels
from malnut.files.match_columns import Columns, same_groups
from malnut.files.months import (
    MONTH_NAMES,
    is_year,
    month_of,
    quarter_start,
    read_months,
    to_year,
    with_our_months,
    year_columns,
)
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.places import joined, read_places
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.totals import set_totals_aside
from malnut.files.vocabulary import words
from malnut.programmes.tables.figure_columns import place_headings
from malnut.remedies import ChooseColumn

_PARTS = ("month", "quarter", "duration")
_WHOLE_YEAR = "A period with no length in a months column is taken as a whole year."


@dataclass
class Calendar:
    """Each row's area, period and length in months, and the headings that gave them.

    ``starts`` counts months from year 0, in a table with a row for each month or quarter.
    """

    areas: pd.Series
    periods: pd.Series
    months: pd.Series
    headings: dict[str, list[str]] = field(default_factory=dict)
    starts: pd.Series | None = None


def _filled(table: Table, heading: str) -> pd.Series:
    labels = read_places(table, heading)
    if (empty := labels == "").any():
        problem = "the cell is empty. Fill in every row, and do not merge cells."
        raise table.error(heading, problem, empty.idxmax())
    return labels


def _areas(table: Table, headings: list[str]) -> pd.Series:
    names = {name: _filled(table, name) for name in table.cells if name in headings}
    return joined(pd.DataFrame(names, table.cells.index))


def without_totals(columns: Columns) -> None:
    """Take out the rows that sum up areas or periods."""
    table, (large, small) = columns.table, place_headings(columns)
    times = [name for role in ("period", *_PARTS) for name in columns.candidates(role)]
    set_totals_aside(table, [*large, *small, *times])
    words_only = [name for name in table.cells if name not in columns.matches and not large + small]
    set_totals_aside(table, words_only[:1])


def read_areas(
    columns: Columns, times: pd.DataFrame, notes: list[str], *, every: bool = False
) -> tuple[pd.Series, list[str]]:
    """Each row's area, and its headings: ``every`` place, or as few as tell rows of one time apart.

    If no heading names a place, the one column of words that tells them apart is taken.
    """
    table, (large, small) = columns.table, place_headings(columns)

    def tell_apart(headings: list[str]) -> bool:
        return not times.assign(area=_areas(table, headings)).duplicated().any()

    for headings in [large + small] if every else (large or small, large + small):
        if tell_apart(headings):
            return _areas(table, headings), headings
    spare = [
        name
        for name in table.cells
        if name not in columns.matches
        and (table.cells[name] != "").all()
        and tell_apart([*headings, name])
    ]
    in_words = [name for name in spare if per_value(table.cells[name], to_number).isna().all()]
    if not headings and "area" not in columns.named and len(in_words) == 1:
        notes.append(f"'{in_words[0]}' was taken to name the areas, since it tells the rows apart.")
        return _areas(table, in_words), in_words
    row = times.assign(area=_areas(table, headings)).duplicated().idxmax()
    option = "+".join([*headings, spare[0]]) if len(spare) == 1 and in_words else None
    years = [name for name in year_columns(table) if name not in columns.matches]
    what = "area and period" if len(times.columns) else "area"
    raise InputError(
        advice(
            f"{table.name}, row {row} repeats the {what} of an earlier row. Give each {what} one "
            "row, adding up any parts of it.",
            *(
                ChooseColumn(f"If '{name}' holds the years, say so", "period", name)
                for name in years
            ),
            ChooseColumn("If another column names the areas, say so", "area", option),
        )
    )


def _starts(
    table: Table, heading: str, year: str | None, length: int, notes: list[str]
) -> tuple[pd.Series, Sequence[str]]:
    """Each row's first month, counted from year 0 where the year is known; and the months' names."""
    if length == 3:
        starts = per_value(table.labelled(heading), quarter_start)
        years = per_value(table.cells[year], to_year).fillna(0) if year else 0
        return starts.mask(starts < 12, starts + 12 * years), MONTH_NAMES
    months = read_months(table, heading, year, notes)
    bare = per_value(with_our_months(table.labelled(heading))[0], month_of) - 1
    return months.counts.fillna(bare), months.names


def _part_of_year(columns: Columns, year: str | None) -> tuple[str, int] | None:
    """The column that gives each row's month or quarter, and that part's length.

    Numbers up to 12 could be lengths instead. They are months of the year only if they are what
    tells an area's rows of one year apart.
    """
    table = columns.table
    keys = [*filter(None, [year]), *(name for names in place_headings(columns) for name in names)]
    if len(keys) == bool(year):
        keys += [name for name in table.cells if name not in columns.matches][:1]
    others = table.cells[keys].assign(all=0)
    for heading, match in columns.matches.items():
        if (
            match.role not in ("period", *_PARTS)
            or heading == year
            or heading in columns.named.get("duration", ())
        ):
            continue
        cells = table.labelled(heading)
        in_words = any(re.search(r"[^\W\d]", text) for text in cells.unique())
        tells_apart = others.duplicated().any() and not others.assign(part=cells).duplicated().any()
        has_lengths = any(name != heading for name in columns.candidates("duration"))
        if all(map(is_year, cells.unique())) or (
            has_lengths and match.role == "period" and not year
        ):
            continue
        for length in (3, 1) if in_words or match.role == "quarter" else (1,):
            starts, _ = _starts(table, heading, None, length, [])
            # A lone period such as "June 2014" may only say when a longer one began.
            is_named = (in_words or (starts >= 12).any()) and (match.role != "period" or bool(year))
            is_named |= match.role == "quarter" or heading in columns.named.get("month", ())
            is_bare = match.role == "period" and not year and not (starts >= 12).any()
            if (
                starts.count() >= 0.8 * len(cells)
                and not is_bare
                and (tells_apart or (is_named and not has_lengths))
            ):
                return heading, length
    return None


def _lengths(columns: Columns, calendar: Calendar, notes: list[str]) -> pd.Series:
    table, periods = columns.table, calendar.periods
    found = [*columns.candidates("duration"), *columns.candidates("month")]
    heading = found[0] if found else None
    given = pd.Series(np.nan, periods.index)
    if heading:
        given = read_numbers(table, heading, "measurement", "months?|mois|meses")
        calendar.headings["months"] = [heading]
        could_be_a_date = (
            "duration" not in columns.named
            and plain(heading) in words("month")
            and (given[periods.map(is_year)] < 12).any()
        )
        if could_be_a_date and (plain(heading) not in words("duration") or given.nunique() > 2):
            raise table.error(
                heading,
                advice(
                    "this could be each period's length, or a month of the year. If it is when "
                    "the survey was done, change its heading to 'survey month'.",
                    ChooseColumn("If it is the length, say so", "months", heading),
                ),
            )
    for row, period in periods.items():
        if heading and table.cells.at[row, heading]:
            try:
                positive("the length of the period in months", float(given[row]))
            except InputError as error:
                raise table.error(heading, error.note, row) from None
        elif not period or is_year(period):
            given[row] = 12
            if _WHOLE_YEAR not in notes:
                notes.append(_WHOLE_YEAR)
        else:
            problem = advice(
                f"'{period}' is not plainly a year. Give its length in a column named months.",
                ChooseColumn("If another column holds the length, name it", "months"),
            )
            raise table.error(calendar.headings["period"][0], problem, row)
    return given


def _period_heading(columns: Columns) -> str | None:
    """The column of periods. Beside one of months or quarters, that is the years'."""
    table, found = columns.table, columns.candidates("period")
    yearly = [name for name in found if all(map(is_year, filter(None, read_labels(table, name))))]
    has_parts = any(
        _starts(table, name, None, length, [])[0].notna().all()
        for name in found
        for length in (1, 3)
        if name not in yearly
    )
    among = yearly if yearly and has_parts else found[:1] if has_parts else found
    return next(
        iter(columns.choose("period", partial(read_labels, table), same_groups, among)), None
    )


def read_calendar(columns: Columns, notes: list[str]) -> Calendar:
    """Each row's place and time. No two rows may share both."""
    table, heading = columns.table, _period_heading(columns)
    periods = _filled(table, heading) if heading else pd.Series("", table.cells.index)
    year = heading if all(map(is_year, periods)) else None
    part = _part_of_year(columns, year)
    headings = {"period": [heading] if heading else []}
    starts, months = None, pd.Series()
    if part and (year or heading in (None, part[0])):
        name, length = part
        first, names = _starts(table, name, year, length, notes)
        if (bad := first.isna()).any():
            what = "a month" if length == 1 else "a quarter"
            problem = f"'{table.labelled(name)[bad].iloc[0]}' is not {what}. Correct it."
            raise table.error(name, problem, bad.idxmax())
        first = first.astype(int)
        of_year = [names[m % 12] if length == 1 else f"Q{m % 12 // 3 + 1}" for m in first]
        years = (first // 12).astype(str).where(first >= 12, periods if year else "")
        periods, months = (
            (pd.Series(of_year, first.index) + " " + years).str.strip(),
            pd.Series(float(length), first.index),
        )
        headings["month" if length == 1 else "quarter"] = [name]
        # A financial year's months keep the file's order.
        starts = first if not year or (first >= 12).all() else None
    areas, places = read_areas(columns, periods.to_frame("period"), notes)
    calendar = Calendar(areas, periods, months, {"area": places} | headings, starts)
    if months.empty:
        calendar.months = _lengths(columns, calendar, notes)
    return calendar


def refuse_gaps(table: Table, calendar: Calendar) -> None:
    """Refuse a table that skips a month, because that would lower K without any warning."""
    if calendar.starts is None:
        return
    for area, starts in calendar.starts.groupby(calendar.areas.to_numpy()):
        step = int(calendar.months.iloc[0])
        ordered = starts.sort_values()
        for position in np.flatnonzero(ordered.diff() > step):
            if position * step % 12:  # whole years may lie apart
                before, after = calendar.periods[ordered.index[[position - 1, position]]]
                raise InputError(
                    f"{table.name} has no row between {before} and {after}"
                    f"{f' for {area}' if area else ''}. Add what is missing, with 0 if nobody was "
                    "admitted, or remove that year."
                )
