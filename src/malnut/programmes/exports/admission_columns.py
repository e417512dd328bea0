"""Find an export's new admissions: in columns of their own, or among the rows of one "Value"."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from malnut.errors import InputError, advice, listing
from malnut.files.labels import read_labels
from malnut.files.numbers import per_value, read_numbers, to_number
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.programmes.exports.case_types import (
    CARES,
    Cases,
    counts_admissions,
    counts_cases,
    is_not_new,
    new_admissions,
)
from malnut.remedies import ChooseColumn

LAYOUT = "It needs a row for each site and month, with columns area, year, month and admissions."
_MOST_INDICATORS = 300


class Counts(NamedTuple):
    """The columns to add up. With an ``indicator`` column, only its rows with these ``names`` count."""

    headings: list[str]
    names: list[str]
    indicator: str | None = None


def holds_numbers(table: Table, heading: str) -> bool:
    """Whether most of a column's filled cells are numbers."""
    cells = table.cells[heading]
    return bool(per_value(cells, to_number).count() > (cells != "").sum() / 2)


def _numbers(table: Table, heading: str) -> pd.Series:
    return per_value(table.cells[heading], partial(to_number, decimal="."))


def indicators(table: Table) -> dict[str, list[str]]:
    """The labels of each column that has few enough to be a list of indicators."""
    return {
        heading: list(filter(None, read_labels(table, heading).unique()))
        for heading, cells in table.cells.items()
        if len(cells.cat.categories) <= _MOST_INDICATORS and not holds_numbers(table, heading)
    }


def _one_count_each(table: Table, sums: Mapping[str, float]) -> list[str]:
    """Choose the names that count each new admission once; refuse if ``sums`` disagree."""
    names, chosen = list(sums), new_admissions(list(sums))
    total = sum(sums[name] for name in chosen)
    for name in set(names) - set(chosen):
        is_whole = not Cases.of(name).rest and not Cases.of(name).is_a_part
        # A bare "New cases" must be most of the admissions, and no part is more than its whole.
        most = math.inf if mentions(" ".join(chosen), "admissions") else 2 * total
        least, most = (
            (0.9 * total, most) if is_whole else (0, total if mentions(name, "new") else math.inf)
        )
        if not least <= sums[name] <= most:
            chosen = []
    if chosen:
        return chosen
    raise InputError(
        advice(
            f"{table.name}: {listing(map(repr, names), most=20)} could each hold the "
            "admissions, or a part of them.",
            ChooseColumn("Name the new admissions, with + between any to add up,", "admissions"),
        )
    )


def _refuse_all_causes(table: Table, chosen: list[str], sums: pd.Series, care: str) -> None:
    """Refuse admissions that name no illness, if a smaller count beside them names this one.

    A hospital's "Admissions" are of all causes, and its "SAM cases" are a part of them.
    """
    if any(mentions(name, CARES[care]) for name in chosen):
        return
    total = sums[chosen].sum()
    if rivals := [x for x in sums.index if counts_cases(x, care) and 0 < sums[x] < 0.9 * total]:
        raise InputError(
            advice(
                f"{table.name}: {listing(map(repr, chosen))} may count admissions of all causes, "
                f"because {listing(map(repr, rivals))} counts fewer.",
                ChooseColumn(f"Name the new admissions for {care.upper()}", "admissions"),
            )
        )


def _value_heading(table: Table, times: Sequence[str]) -> str | None:
    numbers = [name for name in table.unused(times) if holds_numbers(table, name)]
    named = [name for name in numbers if plain(name) in words("value", "count", "admissions")]
    return next(iter(named or numbers), None) if len(named or numbers) == 1 else None


def find_counts(
    table: Table, chosen: Sequence[str], value: str | None, times: Sequence[str], care: str
) -> Counts:
    """Find the columns, or the rows of an indicator column, that hold the new admissions.

    ``chosen`` are the headings or indicators that the user named. ``value`` is the heading of the
    column of numbers, if that is already known.
    """
    headings = set(map(plain, table.cells))
    if chosen and (
        all(plain(name) in headings for name in chosen)
        or not (value or _value_heading(table, times))
    ):
        named = list(map(table.column, chosen))
        return Counts(named, named)
    numbers = [name for name in table.unused(times) if holds_numbers(table, name)]
    found = [name for name in numbers if counts_admissions(table.said_of(name), care)]
    if found and not chosen and not value:
        sums = pd.Series({name: _numbers(table, name).sum() for name in numbers})
        found = _one_count_each(table, sums[found].to_dict())
        _refuse_all_causes(table, found, sums, care)
        return Counts(found, found)
    if heading := value or _value_heading(table, times):
        lists = {name: labels for name, labels in indicators(table).items() if name not in times}
        for indicator, labels in lists.items():
            if chosen:
                names = [label for label in labels if plain(label) in map(plain, chosen)]
                if len(names) == len(chosen):
                    return Counts([heading], names, indicator)
            elif names := [label for label in labels if counts_admissions(label, care)]:
                sums = _numbers(table, heading).groupby(read_labels(table, indicator)).sum()
                # Beside rows that say SAM, "Malaria admissions" are not those wanted.
                is_said = any(mentions(label, CARES[care]) for label in labels)
                if names := [
                    x
                    for x in names
                    if not is_said or mentions(x, CARES[care]) or not Cases.of(x).rest
                ]:
                    names = _one_count_each(table, sums[names].to_dict())
                    _refuse_all_causes(table, names, sums, care)
                    return Counts([heading], names, indicator)
        others = [
            text
            for labels in lists.values()
            for text in labels
            if is_not_new(text) or mentions(text, "admissions")
        ]
        if chosen or others:
            problem = (
                f"nothing is named {listing(map(repr, chosen))}"
                if chosen
                else f"no row is plainly of new admissions for {care.upper()}"
            )
            choices = next(
                (labels for labels in lists.values() if set(labels) & set(others)),
                list(table.cells),
            )
            raise InputError(
                advice(
                    f"{table.name}: {problem}. It has {listing(map(repr, choices), most=20)}.",
                    ChooseColumn("Name one", "admissions"),
                )
            )
        if value:
            return Counts([value], [])
    raise InputError(
        advice(
            f"{table.name} has no column of {care.upper()} admissions among "
            f"{listing(table.cells.columns, most=20)}. {LAYOUT}",
            ChooseColumn("If one holds them, name it", "admissions"),
        )
    )


def read_counts(table: Table, headings: list[str], kept: pd.Series) -> pd.DataFrame:
    """Each column's whole numbers, with NaN where nothing was reported."""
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
