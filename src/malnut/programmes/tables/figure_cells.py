"""Read a table's counts, shares and values of K, each with its limits."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.caseload_distribution import as_k
from malnut.burden.figures_with_limits import (
    UNKNOWN,
    Interval,
    as_count,
    as_interval,
    as_proportion,
)
from malnut.burden.shared_surveys import SURVEYED
from malnut.errors import InputError
from malnut.files.labels import read_labels
from malnut.files.numbers import read_numbers, to_number
from malnut.files.plain_text import plain
from malnut.files.shares import has_percent, to_share, with_its_limits
from malnut.files.table import Table
from malnut.files.vocabulary import words
from malnut.programmes.tables.figure_columns import LIMITS

# Below these, a bare number is far more believable as a proportion than as a percentage.
_SURELY_A_PROPORTION = {"prevalence": 0.1, "coverage": 1.0}


def _each_row(
    table: Table, heading: str, read: Callable[[int], Any], faults: list[str] | None
) -> dict[int, Any]:
    """Read a figure from each row.

    A bad or empty figure raises an error, unless a list of ``faults`` is given. It then becomes
    unknown, and a bad one is described in the list.
    """
    found = {}
    for row in table.cells.index:
        try:
            found[row] = read(row)
        except InputError as error:
            if faults is None:
                raise
            found[row] = UNKNOWN
            if table.cells.at[row, heading]:
                faults.append("A figure was not used. " + error.note)
    return found


def _texts(
    table: Table, headings: dict[str, str], role: str, row: int, needs_limits: bool = False
) -> list[str]:
    """A figure's cell and its limits, whether they have columns or follow it in brackets."""
    cell = table.cells.at[row, headings[role]]
    names = [headings.get(f"{role}_{limit}") for limit in LIMITS]
    limits = [table.cells.at[row, name] if name else "" for name in names]
    if not any(limits) and (parts := with_its_limits(cell)):
        return parts
    if not cell or any(limits) != all(limits) or (needs_limits and not any(limits)):
        problem = f"give the {role} with both its 95% limits, as {role}_lower and {role}_upper."
        raise table.error(headings[role], problem, row)
    return [cell, *limits] if all(limits) else [cell] * 3


def read_shares(
    table: Table,
    headings: dict[str, str],
    role: str,
    notes: list[str],
    units: dict[str, str],
    *,
    to_calibrate: bool = True,
    faults: list[str] | None = None,
) -> dict[int, Interval]:
    """Read a prevalence or a coverage from each row, as proportions.

    Numbers without a % sign must clearly be all percentages or all proportions. With
    ``to_calibrate``, a prevalence must have limits and must be above zero.
    """
    heading, is_prevalence = headings[role], role == "prevalence"
    cells_of = partial(_texts, table, headings, role, needs_limits=is_prevalence and to_calibrate)
    texts = _each_row(table, heading, cells_of, None if faults is None else []).values()
    bare = [
        to_number(text)
        for row in texts
        if row is not UNKNOWN
        for text in row
        if not has_percent(text)
    ]
    said_proportion = "proportion" in plain(heading).split("_")
    percent = not said_proportion and (has_percent(heading) or any(value > 1 for value in bare))
    units[role] = "percentages" if percent or not bare else "proportions"
    # A column has one unit. If its estimates are mostly too small to be percentages, none is one.
    estimates = [
        to_number(row[0]) for row in texts if row is not UNKNOWN and not has_percent(row[0])
    ]
    said_proportion |= not percent and pd.Series(estimates).median() <= _SURELY_A_PROPORTION[role]
    if bare:
        notes.append(f"Numbers without a % sign in the {role} columns were read as {units[role]}.")

    def share(row: int) -> Interval:
        cells = cells_of(row)
        value = to_number(cells[0])
        looks_proportion = value <= _SURELY_A_PROPORTION[role]
        if value > 0 and looks_proportion == percent and not said_proportion:
            raise table.error(
                heading,
                f"{cells[0]} could mean {value:g}% or {100 * value:g}%. Write the {role} and its "
                "limits with a % sign, or put 'proportion' in the heading if that is what they are.",
                row,
            )
        marked = [_as_percentage(cell, percent) for cell in cells]
        try:
            return as_proportion(role, marked, notes, or_zero=is_prevalence and not to_calibrate)
        except InputError as error:
            raise table.error(heading, error.note, row) from None

    return _each_row(table, heading, share, faults)


def _as_percentage(text: str, percent: bool) -> str:
    return text if pd.isna(share := to_share(text, percent)) else f"{100 * share:.12g}%"


def read_counts(
    table: Table,
    headings: dict[str, str],
    role: str,
    may_be_zero: pd.Series | None = None,
    faults: list[str] | None = None,
) -> dict[int, Interval | None]:
    """A population or admissions for each row. Empty admissions are None."""
    names = [headings.get(name) for name in (role, f"{role}_lower", f"{role}_upper")]
    columns = {name: read_numbers(table, name, "count") for name in names if name}

    def count(row: int) -> Interval | None:
        cells = {name: table.cells.at[row, name] for name in columns if table.cells.at[row, name]}
        if role == "admissions" and not cells:
            return None
        for name in cells:
            if pd.isna(columns[name][row]):
                raise table.error(name, f"'{cells[name]}' is not a number. Write only digits.", row)
        try:
            if headings[role] not in cells or len(cells) == 2:
                raise InputError(f"give the {role}, alone or with both its limits.")
            values = [float(columns[name][row]) for name in cells]
            if may_be_zero is not None and may_be_zero[row] and not any(values):
                return Interval(0, 0, 0)  # a month with no admission
            return as_count(role, values if len(values) == 3 else values[0])
        except InputError as error:
            raise table.error(headings[role], error.note, row) from None

    return _each_row(table, headings[role], count, faults)


def read_survey_names(table: Table, heading: str | None) -> pd.Series:
    """The name of each row's survey. It is empty where the table gives none, or says "unknown"."""
    if heading is None:
        return pd.Series("", table.cells.index)
    names = read_labels(table, heading)
    return names.mask(names.map(plain).isin({"", "na", "n_a", *words("no_answer", "no")}), "")


def name_repeated_surveys(periods: Sequence[Period], notes: list[str]) -> list[Period]:
    """Give one survey name to areas with the same figure and limits, unless they have names."""
    for role in SURVEYED:
        areas, named = defaultdict(set), set()
        figures = [tuple(round(100 * value, 10) for value in getattr(row, role)) for row in periods]
        for row, figure in zip(periods, figures, strict=True):
            areas[figure].add(row.area)
            if getattr(row, f"{role}_survey") or not figure[1] < figure[2]:
                named.add(figure)
        names = {
            figure: "{:g}% ({:g}; {:g})".format(*figure)
            for figure in areas.keys() - named
            if len(areas[figure]) > 1
        }
        periods = [
            replace(row, **{f"{role}_survey": names[figure]}) if figure in names else row  # type: ignore[arg-type]
            for row, figure in zip(periods, figures, strict=True)
        ]
        if names:
            notes.append(
                f"Areas with the same {role} and limits are taken to share one survey, whose error "
                f"does not average away. If each had its own, name them in a column {role}_survey."
            )
    return list(periods)


def read_ks(
    table: Table, headings: dict[str, str], faults: list[str] | None = None
) -> dict[int, Interval]:
    """K for each row."""

    def k(row: int) -> Interval:
        texts = _texts(table, headings, "k", row)
        try:
            as_k(texts)
            return as_interval("k", texts)
        except InputError as error:
            raise table.error(headings["k"], error.note, row) from None

    return _each_row(table, headings["k"], k, faults)
