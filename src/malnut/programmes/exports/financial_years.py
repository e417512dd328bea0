"""Put the months of a financial year, such as October to September, into their calendar years."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.months import MONTH_NAMES, Months, to_year
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.remedies import ChooseColumn

_FINANCIAL = re.compile(r"fiscal|financ|budget|exercice|ejercicio|(^|_)e?fy($|_)")
_JULY = 6


def _months_spanned(counts: pd.Series) -> float:
    return float(counts.max() - counts.min())


def _first_month(counts: pd.Series) -> int:
    """The month that begins each year in the file's order, with 0 for January.

    It is 0 unless some year's months run on through December into January.
    """
    years = [own.to_numpy(int) % 12 for _, own in counts.drop_duplicates().groupby(counts // 12)]
    for step in (1, -1):  # the newest month may come first
        starts = [
            months[::step][0]
            for months in sorted(years, key=len, reverse=True)
            if len(months) > 2 and (np.diff(months[::step]) % 12 == 1).all()
        ]
        if starts and any((np.diff(months[::step]) == -11).any() for months in years):
            return int(starts[0])
    return 0


def in_calendar_years(months: Months, *, is_named: bool, cautions: list[str]) -> Months:
    """Correct the months if their column of years holds financial years.

    ``is_named`` says that the user chose that column as the years.
    """
    table, heading, counts = months.table, months.year, months.counts.dropna()
    if not heading or counts.empty:
        return months
    if (counts // 12 != per_value(table.labelled(heading), to_year)[counts.index]).any():
        return months  # the months have years of their own
    first = _first_month(counts)
    # A year that starts in July or later is usually named after the calendar year in which it ends.
    moved = months.counts + 12 * (months.counts % 12 < first) - 12 * (first >= _JULY)
    if first and _months_spanned(moved) <= _months_spanned(counts):
        start, end = months.names[first], months.names[first - 1]
        cautions.append(
            f"'{heading}' is taken as a financial year from {start} to {end}, named after the year in "
            f"which it {'ends' if first >= _JULY else 'starts'}. If it is named otherwise, every "
            "date here is out by a year, but the quantities are right."
        )
        return replace(months, counts=moved)
    if _FINANCIAL.search(plain(heading)) and months.names == MONTH_NAMES and not is_named:
        problem = advice(
            "nothing shows the month in which this fiscal year starts. Write each month with its "
            "calendar year, like 2024-03.",
            ChooseColumn("If it runs from January to December, name it", "year", heading),
        )
        raise table.error(heading, problem)
    return months
