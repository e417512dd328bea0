"""The one rule for months, quarters and years, however they are spelt and in whatever calendar."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.dates import is_date, read_spaced_dates
from malnut.files.match_columns import same_groups
from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import plain
from malnut.files.table import Table, rewritten
from malnut.files.vocabulary import entries, month_number
from malnut.remedies import ChangeSetting, ChooseColumn

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
NUMBERED_MONTHS = tuple(f"month {number} of" for number in range(1, 13))
#: Afghanistan's years are in the 1300s and 1400s, and Nepal's from 2060.
YEAR = r"(?:1[349]|20)\d\d"
_OUR_YEARS = (1900, 2059)
_CALENDARS = ("ethiopian", "nepali", "solar_hijri")
_WHOLE_YEAR = re.compile(rf"(?:FY ?)?({YEAR})(?:[-/–](?:20)?(\d\d))?", re.IGNORECASE)
_QUARTER = re.compile(rf"(?:({YEAR})_?)?(?:q|qtr|quarter|t|trimestre)_?([1-4])(?:_({YEAR}))?")
_WEEK = re.compile(rf"(?:{YEAR}_?)?(?:[a-z]{{2,3}}_?)?(?:w|wk|week|semaine|semana)_?\d\d?(?:_.*)?")
_WORD = re.compile(r"[^\W\d_]{3,}")


def month_of(text: str) -> float:
    """The month that a cell names or numbers, or NaN.

    >>> month_of("Sept."), month_of("août"), month_of("03"), month_of("13")
    (9, 8, 3.0, nan)
    """
    found = [number for word in plain(text).split("_") if (number := month_number(word))]
    value = found[0] if len(found) == 1 else to_number(text)
    return value if value in range(1, 13) else np.nan


def month_count(text: str) -> float:
    """A month with its year, counted from January of year 0; or NaN.

    >>> {month_count(text) for text in ("March 2024", "2024-03", "3/2024", "202403", "Mar-24")}
    {24290}
    """
    text = "_".join(re.findall(r"\d+|[a-z]+", plain(text)))
    if found := re.fullmatch(rf"({YEAR})_?(?:m_)?(\d\d?|[a-z]+)", text):
        year, month = found.groups()
    elif found := re.fullmatch(rf"(\d\d?|[a-z]+)_(?:de_)?({YEAR})", text):
        month, year = found.groups()
    elif found := re.fullmatch(r"([a-z]+)_(\d\d)", text):
        month, year = found[1], f"20{found[2]}"
    else:
        return np.nan
    return 12 * int(year) + month_of(month) - 1


def month_label(count: int, names: Sequence[str] = MONTH_NAMES) -> str:
    """Such as "Mar 2024"."""
    return f"{names[count % 12]} {count // 12}"


def months_of_days(days: pd.Series) -> pd.Series:
    """The month of each day count."""
    dates = {day: date.fromordinal(int(day)) for day in days.dropna().unique()}
    return days.map({day: 12 * each.year + each.month - 1 for day, each in dates.items()})


def is_year(text: str) -> bool:
    """Whether a label is a year, such as 2024, or a financial one, such as 2024/25."""
    match = _WHOLE_YEAR.fullmatch(text)
    return bool(match and (not match[2] or int(match[2]) == (int(match[1]) + 1) % 100))


def quarter_start(text: str) -> float:
    """The first month of a quarter, counted from year 0 if it has a year, and else from January.

    >>> quarter_start("Q2"), quarter_start("2"), quarter_start("2024Q2"), quarter_start("May")
    (3, 3, 24291, nan)
    """
    found = _QUARTER.fullmatch(f"q{text}" if len(text) == 1 else plain(text))
    return 12 * int(found[1] or found[3] or 0) + 3 * int(found[2]) - 3 if found else np.nan


def with_our_months(cells: pd.Series) -> tuple[pd.Series, tuple[str, ...]]:
    """A column with another calendar's months renamed as ours, in order; and their own names."""
    found = {word for text in cells.unique() for word in _WORD.findall(text)}
    most, numbers = sum(bool(month_number(plain(word))) for word in found), {}
    for calendar in _CALENDARS:
        known = {
            word: number
            for word in sorted(found, reverse=True)
            for number, start in enumerate(entries(calendar))
            if re.match(start, plain(word))
        }
        if len(known) > most and len(set(known.values())) > 2:
            most, numbers = len(known), known
    if not numbers:
        return cells, MONTH_NAMES
    ours = {word: MONTH_NAMES[number] for word, number in numbers.items()}
    renamed = rewritten(cells, lambda text: _WORD.sub(lambda word: ours.get(word[0], ""), text))
    return renamed, _own_names({number: word for word, number in numbers.items()})


def _own_names(known: dict[int, str]) -> tuple[str, ...]:
    return tuple(known.get(number, name) for number, name in enumerate(NUMBERED_MONTHS))


def _names_beside(table: Table, counts: pd.Series) -> tuple[str, ...]:
    """The months' names, if the years or a column that names each month show another calendar."""
    for _, cells in table.cells.loc[counts.dropna().drop_duplicates().index].items():
        names = {row: re.sub(rf"\W*{YEAR}\W*", "", text) for row, text in cells.items()}
        own = {int(counts[row]) % 12: name for row, name in names.items()}
        are_words = not any(re.search(r"^$|[\d/-]", name) for name in names.values())
        is_cycle = len(set(names.values())) == len(set(own.values())) == len(own) > 2
        column = table.cells[cells.name]
        if are_words and is_cycle and any(same_groups(column, by) for by in (counts, counts % 12)):
            is_ours = np.mean([month_of(name) > 0 for name in own.values()]) > 0.4
            return MONTH_NAMES if is_ours else _own_names(own)
    year = counts.median() // 12
    return NUMBERED_MONTHS if year < _OUR_YEARS[0] or year > _OUR_YEARS[1] else MONTH_NAMES


def to_year(text: str) -> float:
    """A year of four digits or two, or NaN."""
    year = to_number(f"20{text}" if len(text) == 2 else text)
    return year if re.fullmatch(YEAR, f"{year:g}") else np.nan


def read_years(table: Table, heading: str, needed: pd.Series) -> pd.Series:
    """A column of calendar years. Anything else is refused where ``needed``."""
    cells = table.labelled(heading)
    years = per_value(cells, to_year)
    if (bad := needed & years.isna()).any():
        problem = f"'{cells[bad].iloc[0]}' is no calendar year. Write it like 2024."
        raise table.error(heading, problem, bad.idxmax())
    return years


def _not_a_month(text: str) -> str:
    """What to do with a week or a quarter where a month is needed; empty for any other text."""
    if _WEEK.fullmatch(plain(text)):
        return (
            f"'{text}' is a week, and weeks do not fit into months. Export the same data with monthly "
            "periods, or add up the weeks of each month."
        )
    if len(text) > 1 and quarter_start(text) >= 0:
        return advice(
            f"'{text}' is a quarter. Export the same data with monthly periods if you can.",
            ChangeSetting("If not, give the file as a programme table", "programme"),
        )
    return ""


@dataclass(frozen=True)
class Months:
    """Each row's month, counted from the first of year 0, or NaN; and the twelve months' names."""

    table: Table
    heading: str
    year: str | None
    counts: pd.Series
    names: tuple[str, ...]

    def where_needed(self, needed: pd.Series) -> pd.Series:
        """The counts, after refusing any ``needed`` row that has none."""
        if (bad := needed & self.counts.isna()).any():
            text = self.table.labelled(self.heading)[bad].iloc[0]
            if problem := _not_a_month(text):
                raise self.table.error(self.heading, problem, bad.idxmax())
            remedy = advice(
                "Add a column named year, or write 2024-03.",
                ChooseColumn("If a column holds the years, name it", "year"),
            )
            if self.year:
                read_years(self.table, self.year, bad)
                remedy = advice("Write it like Mar or 3.")
            problem = f"'{text}' is not plainly a month of a calendar that is known here. "
            raise self.table.error(self.heading, problem + remedy, bad.idxmax())
        return self.counts


def read_months(table: Table, heading: str, year: str | None, notes: list[str]) -> Months:
    """A column of months or of dates, with the years from the column ``year`` if it has none."""
    cells, names = with_our_months(table.labelled(heading))
    counts = per_value(cells, month_count)
    if (dated := per_value(cells, is_date, bool)).any():
        days = read_spaced_dates(replace(table, cells=cells.to_frame(heading)), heading, notes)
        counts = counts.where(~dated, months_of_days(days))
    if year is not None:
        # A month's own year beats a financial one. But a spreadsheet adds its own year to "1-Jan",
        # and may write the first of January as "Jan-01".
        has_years = (
            per_value(cells, lambda text: bool(re.search(YEAR, text)), bool) & counts.notna()
        )
        has_years &= ~dated | ((counts[has_years] // 12).nunique() > 1)
        has_years &= not table.cells[year].groupby(counts).nunique().median() > 1
        of_year = (counts % 12).fillna(per_value(cells, month_of) - 1)
        counts = counts.where(has_years, 12 * per_value(table.labelled(year), to_year) + of_year)
    if names == MONTH_NAMES:
        names = _names_beside(table, counts)
    if names != MONTH_NAMES:
        notes.append("The months are not January to December, and keep the file's own calendar.")
    return Months(table, heading, year, counts, names)


def year_columns(table: Table) -> list[str]:
    """The columns in which every value is a year, whatever their headings."""
    values = {name: set(cells.unique()) - {""} for name, cells in table.cells.items()}
    return [
        name
        for name, texts in values.items()
        if texts and all(re.fullmatch(r"(19|20)\d\d", text) for text in texts)
    ]
