"""Turn an export with a column for each month into one with a row for each."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.files.dates import is_date
from malnut.files.find_table import free_heading, with_rows
from malnut.files.months import YEAR, is_year, month_count, month_of, with_our_months
from malnut.files.plain_text import plain
from malnut.files.shares import names_a_share
from malnut.files.table import Table, text_column
from malnut.files.totals import says_total
from malnut.programmes.exports.admission_columns import read_counts

_FEWEST_MONTHS = 3


def is_month(text: str) -> bool:
    """Whether a heading is a month: with its year, as a date, or by its name alone."""
    is_name = text.rstrip(".").isalpha() and len(text) < 10 and not np.isnan(month_of(text))
    return (
        is_name
        or not np.isnan(month_count(text))
        or (len(text) > 5 and "(" not in text and is_date(text))
    )


def _splits(heading: str) -> list[tuple[str, str]]:
    """The ways to cut a heading into a month at one end and what is counted, the longest first."""
    cuts = [mark.span() for mark in re.finditer(r"[\s_:|/-]+", heading)]
    tails = [(heading[end:], heading[:start]) for start, end in cuts]
    heads = [(heading[:start], heading[end:]) for start, end in cuts]
    return [(heading, ""), *tails[-2:], *heads[1::-1]]


def _month_headings(table: Table) -> dict[str, tuple[str, str]]:
    """The month and the indicator of each heading that is one of a series of months."""
    ways = [(heading, *split) for heading in table.cells for split in _splits(heading)]
    ours, _ = with_our_months(pd.Series(text_column(np.array([way[1] for way in ways], object))))
    series: dict[str, dict[str, str]] = defaultdict(dict)
    spelt: dict[str, str] = {}
    for (heading, month, what), renamed in zip(ways, ours, strict=True):
        is_taken = any(heading in months for months in series.values())
        if not is_taken and is_month(renamed) and len(month.split()) == len(renamed.split()):
            series[plain(what)][heading] = month
            spelt.setdefault(plain(what), what)
    return {
        heading: (month, spelt[what])
        for what, months in series.items()
        if len(months) >= _FEWEST_MONTHS
        for heading, month in months.items()
    }


def in_rows(table: Table) -> tuple[Table, dict[str, list[str]]]:
    """The table with its months in rows, and the headings that it gained for each role."""
    found = _month_headings(table)
    if not found:
        return table, {}
    for heading in found:
        read_counts(table, [heading], pd.Series(True, table.cells.index))  # refuses by its own name
    positions = table.cells.columns.get_indexer(list(found))
    for heading in table.cells.columns[positions.min() : positions.max() + 2].difference(
        list(found)
    ):
        is_dated = re.search(YEAR, heading) and not is_year(heading) and table.has_data(heading)
        if is_dated and not says_total(heading) and not names_a_share(heading):
            problem = (
                "this stands among the months, and is not plainly one. Write it like the others, "
                "or remove it."
            )
            raise table.error(heading, problem)
    rest = replace(table, cells=table.cells.drop(columns=list(found)))
    months, indicators = (np.array(each, object) for each in zip(*found.values(), strict=True))
    added = {"month": np.tile(months, len(table.cells))}
    added["value"] = table.cells[list(found)].to_numpy(object).ravel()
    if indicators.any():
        added["indicator"] = np.tile(indicators, len(table.cells))
    names = {role: free_heading(rest, role) for role in added}
    positions = np.repeat(np.arange(len(table.cells)), len(found))
    long = with_rows(rest, positions, {names[role]: text_column(added[role]) for role in added})
    long.notes.append(
        f"The months are across the columns, from '{next(iter(found))}' to '{list(found)[-1]}'."
    )
    return long, {role.replace("indicator", "part"): [name] for role, name in names.items()}
