"""Read dates, settling the order of day and month from the dates themselves or refusing."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from malnut.errors import InputError
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import month_number

_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*$")
_YEAR_FIRST = re.compile(r"((?:19|20)\d\d)(?:[-/. ](\d\d?)[-/. ](\d\d?)|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)")
_SPREADSHEET_DAY = re.compile(r"[1-7]\d{4}([.,]\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()


def _day_number(year: str, month: str | int, day: str) -> float:
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return np.nan


def _with_month_name(text: str) -> float:
    words, numbers = re.findall("[a-z]{3,}", plain(text)), re.findall(r"\d+", text)
    months = [number for word in words if (number := month_number(word))]
    if len(months) != 1 or len(numbers) != 2:
        return np.nan
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _day_number(year, months[0], day) if len(year) in (2, 4) and len(day) <= 2 else np.nan


def to_day(text: str, day_first: bool) -> float:
    """A date as a count of days, or NaN.

    >>> to_day("2 févr. 2024", True) - to_day("01/31/2024 09:30", False)
    2
    """
    text = _TIME.sub("", text)
    if parts := _YEAR_FIRST.fullmatch(text):
        return _day_number(*filter(None, parts.groups()))
    if parts := _YEAR_LAST.fullmatch(text):
        day, month = (parts[1], parts[2]) if day_first else (parts[2], parts[1])
        return _day_number(parts[3], month, day)
    if _SPREADSHEET_DAY.fullmatch(text):
        return _SPREADSHEET_EPOCH + int(text[:5])
    return _with_month_name(text)


def is_date(text: str) -> bool:
    """Whether a cell is a date, with either the day or the month first."""
    return not (np.isnan(to_day(text, True)) and np.isnan(to_day(text, False)))


def is_day_and_month(text: str) -> bool:
    """Whether a cell is a date as a spreadsheet shortens it.

    >>> is_day_and_month("01-Mar"), is_day_and_month("Dec-05"), is_day_and_month("12 cm")
    (True, True, False)
    """
    found = re.fullmatch(r"\d\d?_([a-z]{3,4})|([a-z]{3,4})_\d\d", plain(text))
    return bool(found and month_number(found[1] or found[2]))


def _orders(cells: pd.Series) -> tuple[set[bool], str]:
    """The orders that a column proves (True for day first), and a date that depends on it."""
    proven, doubtful, unswapped = set(), "", False
    for text in cells.unique():
        if parts := _YEAR_LAST.fullmatch(_TIME.sub("", text)):
            first, second = int(parts[1]), int(parts[2])
            if max(first, second) > 12 >= min(first, second):
                proven.add(first > 12)
            elif first != second:
                doubtful = text
        elif parts := _YEAR_FIRST.fullmatch(_TIME.sub("", text)):
            unswapped |= int(parts[3] or parts[5]) > 12
    converted = [text for text in cells.unique() if _YEAR_FIRST.match(text)]
    if proven and not doubtful and not unswapped and len(converted) > 2:
        # A spreadsheet that expected the other order converted only the dates that it could.
        return {True, False}, converted[0]
    return proven, doubtful


def _in_declared_order(table: Table, heading: str, notes: list[str]) -> pd.Series:
    """The file's word is taken, unless the dates that prove an order all prove the other one."""
    cells = table.cells[heading]
    if table.date_order == "ymd":
        long_years = {
            text: re.sub(r"^(\d\d[-/.]\d\d?[-/.]\d\d?)$", r"20\1", text)
            for text in cells.cat.categories
        }
        others = [text for text in long_years.values() if _YEAR_LAST.fullmatch(_TIME.sub("", text))]
        if len(others) <= len(long_years) / 10:
            return per_value(
                cells, lambda text: np.nan if text in others else to_day(long_years[text], True)
            )
        return read_dates(replace(table, date_order=""), [heading], notes)[0]
    days = {first: per_value(cells, partial(to_day, day_first=first)) for first in (True, False)}
    declared = table.date_order == "dmy"
    proofs = {first: (days[first].notna() & days[not first].isna()).sum() for first in days}
    day_first = not declared if proofs[not declared] > 2 and not proofs[declared] else declared
    notes.append(f"Dates in '{heading}' have the {'day' if day_first else 'month'} first.")
    return days[day_first]


def read_dates(table: Table, headings: Sequence[str], notes: list[str]) -> list[pd.Series]:
    """Columns of dates as day counts. A column that proves no order takes the others'."""
    if table.date_order:
        return [_in_declared_order(table, heading, notes) for heading in headings]
    found = {heading: _orders(table.cells[heading]) for heading in headings}
    anywhere = set().union(*(proven for proven, _ in found.values()))
    columns = []
    for heading, (proven, doubtful) in found.items():
        orders = proven or anywhere
        if len(proven) > 1 or (doubtful and len(orders) != 1):
            cells = table.cells[heading]
            problem = (
                "some dates have the day first and others the month"
                if len(proven) > 1
                else f"'{doubtful}' could have the day or the month first, and no date settles it"
            )
            row = (cells == doubtful).idxmax() if doubtful else None
            raise table.error(heading, f"{problem}. Write them like 2024-03-31.", row)
        day_first = False not in orders
        if proven or doubtful:
            notes.append(f"Dates in '{heading}' have the {'day' if day_first else 'month'} first.")
        columns.append(per_value(table.cells[heading], partial(to_day, day_first=day_first)))
    return columns


def read_spaced_dates(table: Table, heading: str, notes: list[str]) -> pd.Series:
    """Dates that are weeks or months apart, as day counts.

    Where no date settles whether the day is first, a number that never changes is the day. Failing
    that, if the order is the same either way, the reading that keeps them further apart is taken.
    """
    try:
        return read_dates(table, [heading], notes)[0]
    except InputError:
        cells = table.cells[heading]
        days = {
            first: per_value(cells, partial(to_day, day_first=first)) for first in (True, False)
        }
        if not days[True].isna().equals(days[False].isna()):
            raise
        distinct = {first: np.unique(each.dropna()) for first, each in days.items()}
        found = [
            first
            for first, each in distinct.items()
            if len({date.fromordinal(int(day)).day for day in each}) == 1
        ]
        if len(found) != 1 and days[True].rank().equals(days[False].rank()):
            found = [max(days, key=lambda first: np.diff(distinct[first]).min(initial=np.inf))]
        if len(found) != 1:
            raise
    notes.append(
        f"Dates in '{heading}' are taken to have the {'day' if found[0] else 'month'} first."
    )
    return days[found[0]]
