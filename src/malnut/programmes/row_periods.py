"""Work out which area and which stretch of time each row of a programme table is for."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.errors import InputError, listing, positive
from malnut.files.labels import read_labels
from malnut.files.names import plain
from malnut.files.numbers import per_value, read_numbers
from malnut.files.roles import Columns, same_groups
from malnut.files.table import Table
from malnut.files.times import MONTH_NAMES, month_of
from malnut.files.vocabulary import words

_YEAR = re.compile(r"(?:FY ?)?((?:19|20)\d\d)(?:[-/–](?:20)?(\d\d))?", re.IGNORECASE)
_QUARTER = re.compile(r"(?:q|qtr|quarter|t|trimestre)_?([1-4])")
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


def is_year(text: str) -> bool:
    """Whether a label is a year, such as 2024, or a financial one, such as 2024/25."""
    match = _YEAR.fullmatch(text)
    return bool(match and (not match[2] or int(match[2]) == (int(match[1]) + 1) % 100))


def _quarter(text: str) -> float:
    """The first month of the quarter that a cell names or numbers."""
    found = _QUARTER.fullmatch(plain(text)) or re.fullmatch("([1-4])", text)
    return 3 * int(found[1]) - 2 if found else np.nan


def _filled(table: Table, heading: str) -> pd.Series:
    labels = read_labels(table, heading).mask(table.errors_in(heading), "")
    if (empty := labels == "").any():
        problem = "the cell is empty. Fill in every row, and do not merge cells."
        raise table.error(heading, problem, empty.idxmax())
    return labels


def read_places(table: Table, headings: list[str]) -> pd.Series:
    """Each row's area, from the columns that name it."""
    places = [_filled(table, name) for name in table.cells if name in headings]
    return pd.Series([", ".join(row) for row in zip(*places, strict=True)] or "", table.cells.index)


def _part_of_year(columns: Columns, others: pd.DataFrame) -> tuple[str, int] | None:
    """The column that gives a month or a quarter within the year, and that part's length.

    Numbers up to 12 could be lengths instead. They are months of the year only if they are what
    tells an area's rows of one year apart.
    """
    table = columns.table
    for heading, match in columns.matches.items():
        if match.role not in ("month", "quarter", "duration", "period"):
            continue
        cells = table.labelled(heading)
        in_words = any(re.search(r"[^\W\d]", text) for text in cells.unique())
        tells_apart = others.duplicated().any() and not others.assign(part=cells).duplicated().any()
        for length, read in ((3, _quarter), (1, month_of)):
            if length == 3 and not in_words and match.role != "quarter":
                continue
            is_read = per_value(cells, read).count() >= 0.8 * len(cells)
            is_named = in_words or match.role == "quarter"
            has_lengths = any(name != heading for name in columns.candidates("duration"))
            if is_read and (tells_apart or (is_named and not has_lengths)):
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
            plain(heading) in words("month") and (given[periods.map(is_year)] < 12).any()
        )
        if could_be_a_date and (plain(heading) not in words("duration") or given.nunique() > 2):
            raise table.error(
                heading,
                "this could be each period's length, or a month of the year. If it is the length, "
                "name it months. If it is when the survey was done, name it survey_month.",
            )
    for row, period in periods.items():
        if heading and table.cells.at[row, heading]:
            try:
                positive("the length of the period in months", float(given[row]))
            except InputError as error:
                raise table.error(heading, str(error), row) from None
        elif not period or is_year(period):
            given[row] = 12
            if _WHOLE_YEAR not in notes:
                notes.append(_WHOLE_YEAR)
        else:
            problem = f"'{period}' is not plainly a year. Give its length in a column named months."
            raise table.error(calendar.headings["period"][0], problem, row)
    return given


def _within_years(table: Table, calendar: Calendar, heading: str, length: int) -> None:
    years, cells = calendar.periods, table.labelled(heading)
    first = per_value(cells, month_of if length == 1 else _quarter)
    if first.isna().any():
        what = "a month" if length == 1 else "a quarter"
        problem = (
            f"'{cells[first.isna()].iloc[0]}' is not {what}. Correct it, or remove a row of totals."
        )
        raise table.error(heading, problem, first.isna().idxmax())
    names = first.map(lambda m: MONTH_NAMES[int(m) - 1] if length == 1 else f"Q{int(m) // 3 + 1}")
    calendar.periods = (names + " " + years).str.strip()
    calendar.months = pd.Series(float(length), years.index)
    calendar.headings["month" if length == 1 else "quarter"] = [heading]
    if years.str.fullmatch(r"\d{4}|").all():  # a financial year's months keep the file's order
        calendar.starts = 12 * years.replace("", "0").astype(int) + first


def read_calendar(columns: Columns, notes: list[str]) -> Calendar:
    """Each row's place and time. No two rows may share both."""
    table = columns.table
    found = columns.candidates("period")
    yearly = [name for name in found if all(map(is_year, filter(None, read_labels(table, name))))]
    has_parts = any(
        per_value(table.labelled(name), read).notna().all()
        for name in found
        for read in (month_of, _quarter)
        if name not in yearly
    )
    chosen = columns.choose(
        "period",
        lambda name: read_labels(table, name),
        same_groups,
        yearly if yearly and has_parts else found,
    )[:1]
    periods = _filled(table, chosen[0]) if chosen else pd.Series("", table.cells.index)

    # A smaller kind of place is part of the area if there is no other, or if rows need it.
    large, small = columns.candidates("area"), columns.candidates("small_area")
    for places in [large or small, large + small] if large and small else [large or small]:
        areas = read_places(table, places)
        others = pd.DataFrame({"area": areas, "period": periods})
        part = _part_of_year(columns, others) if not chosen or chosen[0] in yearly else None
        if not (others.assign(part=table.cells[part[0]]) if part else others).duplicated().any():
            break
    calendar = Calendar(areas, periods, pd.Series(), {"area": places, "period": chosen})
    if part:
        _within_years(table, calendar, *part)
    repeated = pd.concat([areas, calendar.periods], axis=1).duplicated()
    if repeated.any():
        spare = [
            name
            for name in table.cells
            if name not in columns.matches
            and not others.assign(x=table.cells[name]).duplicated().any()
        ]
        hint = (
            f" If {listing(map(repr, spare))} holds the areas, name it area."
            if len(spare) == 1
            else ""
        )
        raise InputError(
            f"{table.name}, row {repeated.idxmax()} repeats the area and period of an earlier "
            f"row. Give each area one row for each period, adding up any parts of it.{hint}"
        )
    if not part:
        calendar.months = _lengths(columns, calendar, notes)
    return calendar


def refuse_gaps(table: Table, calendar: Calendar) -> None:
    """A month left out would lower K in silence."""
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
