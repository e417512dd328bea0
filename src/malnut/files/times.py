"""Put the labels of rounds in order: months, dates and numbers."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from malnut.errors import InputError, listing
from malnut.files.dates import is_date, read_spaced_dates
from malnut.files.months import MONTH_NAMES as MONTH_NAMES  # released here
from malnut.files.months import (
    YEAR,
    month_count,
    month_of,
    read_months,
    read_years,
    with_our_months,
)
from malnut.files.months import month_label as month_label
from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import words

_CYCLES = {"w": 53, "wk": 53, "week": 53, "q": 4, "quarter": 4}
_REMEDY = "Write the rounds as 1, 2, 3, or like 2024-03, or as dates like 2024-03-31."


@dataclass(frozen=True)
class Times:
    """When each row's round was, as a number of ``unit``: "day", "month" or "round"."""

    values: pd.Series
    unit: str
    uses_year: bool = False


def _numbered(labels: list[str]) -> dict[str, float] | None:
    """Labels that differ only in their numbers, such as "Round 2" or "Q3 2024". Years lead."""
    if not np.isnan(values := [to_number(label) for label in labels]).any():
        return dict(zip(labels, values, strict=True))
    numbers = {label: re.findall(r"\d+", label) for label in labels}
    counts = {len(found) for found in numbers.values()}
    frames = {re.sub(r"[\d_]", "", plain(label)) for label in labels} - {""}
    if counts not in ({1}, {2}) or not all(max(frames, key=len).startswith(f) for f in frames):
        return None
    if counts == {1}:
        return {label: float(found[0]) for label, found in numbers.items()}
    pairs = {
        label: sorted(found, key=lambda number: not re.fullmatch(YEAR, number))
        for label, found in numbers.items()
    }
    if not all(re.fullmatch(YEAR, year) for year, _ in pairs.values()):
        return None
    step = 1 + max(int(part) for _, part in pairs.values())
    return {label: step * float(year) + int(part) for label, (year, part) in pairs.items()}


def _without_years(
    table: Table, heading: str, parts: pd.Series, cycle: int, notes: list[str]
) -> pd.Series:
    """Months, weeks or quarters alone. They run over the new year if the file's order says so.

    An order that could be merely alphabetical counts only if it brings them closer together.
    """
    labels = list(table.cells[heading][parts.notna()].unique())
    rolled = parts.where(parts >= parts.dropna().iloc[0], parts + cycle)
    longer_by = (rolled.max() - rolled.min()) - (parts.max() - parts.min())
    is_evidence = labels != sorted(labels) and (longer_by == 0 or len(labels) > 3)
    if (np.diff(rolled.dropna().unique()) > 0).all() and (
        rolled.equals(parts) or longer_by < 0 or is_evidence
    ):
        parts = rolled
    elif np.diff(np.unique(parts.dropna())).max(initial=0) > cycle / 2:
        problem = "these have no year, and may run over the new year. Add a column named year."
        raise table.error(heading, problem)
    notes.append(
        "The rounds have no year, and are taken to lie within twelve months. If their order is "
        "wrong, add a column named year."
    )
    return parts


def _restarts_each_year(values: pd.Series, years: pd.Series) -> bool:
    """Numbers that run on from year to year may have one round on both sides of the new year."""
    by_year = values.groupby(years).agg(["min", "max"]).dropna().to_numpy()
    starts, ends = by_year[1:, 0], by_year[:-1, 1]
    return bool(((starts < ends) | (starts == values.min())).any())


def _is_bare_month(label: str) -> bool:
    """Such as "Mar", "3" or "03 March", but not "24 Mar"."""
    return all(int(digits) == month_of(label) for digits in re.findall(r"\d+", label)) and pd.notna(
        month_of(label)
    )


def read_times(table: Table, heading: str, year: str | None, notes: list[str]) -> Times:
    """The time of each row's round, or NaN where its cell is empty.

    The column ``year`` tells apart months, or round numbers, that come again each year. Codes are
    ordered by their labels if those are times, and otherwise by number.
    """
    if table.labels.get(heading):
        with suppress(InputError):
            named = replace(
                table, cells=table.cells.assign(**{heading: table.labelled(heading)}), labels={}
            )
            return read_times(named, heading, year, notes)
    cells, _ = with_our_months(table.cells[heading])
    labels = [label for label in cells.unique() if label]
    if not labels:
        raise table.error(heading, f"it is empty. {_REMEDY}")
    if all(map(is_date, labels)):
        return Times(read_spaced_dates(table, heading, notes), "day")
    are_named = plain(heading) in words("month") or any(re.search(r"[^\W\d]", x) for x in labels)
    if are_named and all(map(_is_bare_month, labels)):
        months = per_value(cells, month_of)
        if year is None:
            return Times(_without_years(table, heading, months, 12, notes), "month")
        counts = read_months(table, heading, year, notes).where_needed(months.notna())
        return Times(counts, "month", uses_year=True)
    counts = np.sort([month_count(label) for label in labels])
    # In "Jan 15" and "Feb 12" the numbers are days, and would put the months years apart.
    has_years = all(re.search(YEAR, label) for label in labels) or (np.diff(counts) < 10).all()
    if has_years and not np.isnan(counts).any():
        return Times(per_value(cells, month_count), "month")
    if (numbers := _numbered(labels)) is None:
        problem = f"the order of {listing(map(repr, labels))} is not plain. {_REMEDY}"
        raise table.error(heading, problem)
    values = per_value(cells, lambda label: numbers.get(label, np.nan))
    if any(re.search(YEAR, label) for label in labels):
        return Times(values, "round")
    if year is not None and table.cells[year].nunique() > 1:
        years = read_years(table, year, values.notna())
        if _restarts_each_year(values, years):
            step = values.max() - values.min() + 1
            return Times(step * years + values, "round", uses_year=True)
    elif cycle := _CYCLES.get(re.sub(r"[\d_]", "", plain(labels[0])) or plain(heading)):
        values = (
            values if values.max() > cycle else _without_years(table, heading, values, cycle, notes)
        )
    return Times(values, "round")
