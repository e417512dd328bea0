"""Find the rows of a routine export that would count a child twice, or that look wrong."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from malnut.errors import counted, listing
from malnut.files.labels import are_totals
from malnut.files.names import plain
from malnut.files.times import month_label
from malnut.files.vocabulary import mentions

_FEWEST_MONTHS = 3
_LIKE_A_TOTAL = re.compile(r"|t|(all|tous|toutes|todos|todas)(_.*)?|[06]_59.*")
#: A report is doubted if it is this many times its site's usual one, and at least as many children.
_TIMES_THE_USUAL = 10


def where(rows: pd.Series) -> str:
    """How many rows are marked, and which."""
    return f"{counted(int(rows.sum()), 'row')} ({listing(rows.index[rows])})"


def other_cases(labels: pd.Series) -> pd.Series:
    """Which rows are of moderate cases, readmissions or exits, if any others are not."""
    names = [
        label
        for label in labels.unique()
        if mentions(label, "exits")
        or (mentions(label, "moderate_care") and not mentions(label, "severe_care"))
        or (mentions(label, "not_new") and not mentions(label, "new"))
    ]
    return labels.isin(names) & (len(names) < labels.nunique())


def subtotals(rows: pd.DataFrame, labels: pd.Series, within: pd.DataFrame) -> pd.Series:
    """Which rows add up those with other ``labels``, in the same month and ``within`` one group.

    A row that says so is one wherever it has such rows beside it. Any other must equal their sum
    month after month.
    """
    group = rows.groupby([within[name] for name in within] or np.zeros(len(rows))).ngroup()
    cells = rows.groupby([group.rename("group"), labels.rename("label"), "month"])[
        "admissions"
    ].sum()
    beside = cells.groupby(["group", "month"])
    cells = cells.to_frame("count").assign(
        is_sum=2 * cells == beside.transform("sum"), others=beside.transform("size") - 1
    )
    series = (
        cells.query("count > 0 and others > 0")
        .groupby(["group", "label"])
        .agg(
            share=("is_sum", "mean"),
            months=("count", "size"),
            values=("count", "nunique"),
            others=("others", "median"),
        )
        .query(f"share >= 0.9 and months >= {_FEWEST_MONTHS}")
    )
    found = are_totals(labels)
    found &= (~found).groupby([group, rows["month"]]).transform("any")
    for (number, label), own in series.iterrows():
        members = (group == number) & (labels == label)
        is_named_so = _LIKE_A_TOTAL.fullmatch(plain(label)) or (within[members] == label).any(
            axis=None
        )
        if is_named_so or (own["others"] > 1 and own["values"] >= _FEWEST_MONTHS):
            found |= members
    return found


def doubts(monthly: pd.DataFrame) -> Iterator[str]:
    """Cautions on each ``site``'s ``admissions`` by ``month``: slips, running totals, false zeros."""
    sent = monthly.dropna(subset="admissions")
    counts = sent["admissions"]
    usual = counts.where(counts > 0).groupby(sent["site"]).transform("median")
    if len(huge := sent[counts > _TIMES_THE_USUAL * usual.clip(lower=_TIMES_THE_USUAL)]):
        named = (
            f"{r.name}, {month_label(r.month)}: {r.admissions:,.0f}" for r in huge.itertuples()
        )
        yield f"Check these, which are over ten times the site's usual month: {listing(named)}."
    years = counts.groupby([sent["site"], sent["month"] // 12]).agg(list)
    rising = [
        min(np.diff(year)) >= 0 and year[-1] >= 4 * year[0] > 0 for year in years if len(year) > 5
    ]
    if rising and np.mean(rising) > 0.5:
        yield (
            "The counts only ever rise through the year, as running totals do. They were added up, "
            "which would make K several times too high. Give each month's own admissions."
        )
    by_area = counts.groupby([sent["area"], sent["month"]]).sum()
    is_busy = by_area.where(by_area > 0).groupby("area").transform("median") >= _TIMES_THE_USUAL
    if len(idle := by_area.index[is_busy & (by_area == 0)]):
        named = (f"{area} {month_label(month)}".strip() for area, month in idle)
        yield (
            f"Every site reported zero in {listing(named, most=12)}. If those are blank forms, empty "
            "the cells; as zeros they lower K."
        )
