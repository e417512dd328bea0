"""Find the rows of a routine export that would count a child twice, or that look wrong."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from malnut.errors import listing
from malnut.files.months import MONTH_NAMES, month_label
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.totals import are_totals
from malnut.files.vocabulary import words
from malnut.programmes.exports.case_types import (
    Cases,
    cases_of,
    counts_admissions,
    is_not_new,
    is_other_care,
    is_planned,
    new_admissions,
)

_FEWEST_MONTHS = 3
#: A subtotal may be this far from the sum of its rows.
_SLIP = 0.05
#: Labels that make a row a total only if it also equals the sum of the others.
_LIKE_A_TOTAL = re.compile(r"|t|(all|tous|toutes|todos|todas)_.*")
#: A report is doubted if it is this many times its site's usual one, and at least as many children.
_TIMES_THE_USUAL = 10


def _other_cases(labels: pd.Series, care: str) -> pd.Series:
    """Mark rows for another programme, readmissions, exits or targets, unless all are so."""
    names = labels.unique()
    others = [
        name for name in names if is_other_care(name, care) or is_not_new(name) or is_planned(name)
    ]
    wholes = [
        name for name in names if counts_admissions(name, care) and not Cases.of(name).is_a_part
    ]
    if len(chosen := new_admissions(wholes)) == 1:  # "New cases" beside "Admissions"
        others += [name for name in wholes if name not in chosen and not Cases.of(name).rest]
    return labels.isin(others) & (len(set(others)) < len(names))


def _narrower_ages(labels: pd.Series, reports: pd.Series, counts: pd.Series) -> pd.Series:
    """Mark rows whose age band is inside another in the same report, as 6-23 is inside 6-59."""
    bands = {name: cases for name, cases in cases_of(labels.unique()).items() if cases.ages}
    found = pd.Series(False, labels.index)
    for name, wide in bands.items():
        held = [
            other
            for other, cases in bands.items()
            if cases != wide and wide.holds(cases) and cases.rest == wide.rest
        ]
        parts = labels.isin(held) & (labels == name).groupby(reports).transform("any")
        own, theirs = (
            counts.where(rows, 0).groupby(reports).sum() for rows in (labels == name, parts)
        )
        if parts.any() and (own >= theirs).mean() > 0.9:
            found |= parts
    return found


def _subtotals(rows: pd.DataFrame, labels: pd.Series, within: pd.DataFrame) -> pd.Series:
    """Mark the rows that are totals of other rows, in the same month and ``within`` one group.

    A row labelled as a total is marked whenever its parts are present. Any other row is marked only
    if it matches the sum of the others in nearly every month.
    """
    group = rows.groupby([within[name] for name in within] or np.zeros(len(rows))).ngroup()
    cells = rows.groupby([group.rename("group"), labels.rename("label"), "month"])[
        "admissions"
    ].sum()
    beside = cells.groupby(["group", "month"])
    cells = cells.to_frame("count").assign(
        ratio=(beside.transform("sum") - cells) / cells.where(cells > 0),
        others=beside.transform("size") - 1,
    )
    cells["is_sum"] = (cells["ratio"] - 1).abs() <= _SLIP
    cells["is_exact"] = cells["ratio"] == 1
    series = (
        cells.query("count > 0 and others > 0")
        .groupby(["group", "label"])
        .agg(
            share=("is_sum", "mean"),
            exactly=("is_exact", "mean"),
            months=("count", "size"),
            values=("count", "nunique"),
            others=("others", "median"),
        )
        .query(f"share >= 0.9 and months >= {_FEWEST_MONTHS}")
    )
    found = are_totals(labels)
    ratios = cells["ratio"].groupby("label").median()
    # "Both" and "Combined" may be a kind of case of their own.
    found &= ~labels.isin(
        [x for x, ratio in ratios.items() if plain(x) in words("every") and abs(ratio - 1) > 0.2]
    )
    found &= (~found).groupby([group, rows["month"]]).transform("any")
    for (number, label), own in series.iterrows():
        members = (group == number) & (labels == label)
        is_named_so = _LIKE_A_TOTAL.fullmatch(plain(label)) or (within[members] == label).any(
            axis=None
        )
        if is_named_so or (
            own["others"] > 1 and own["values"] >= _FEWEST_MONTHS and own["exactly"] >= 0.5
        ):
            found |= members
    return found


def counted_once(
    table: Table,
    rows: pd.DataFrame,
    places: pd.DataFrame,
    parts: pd.DataFrame,
    care: str,
    notes: list[str],
) -> pd.Index:
    """The rows to keep, after removing other programmes, exits, and totals of other rows."""
    labels = places.join(parts)

    def without(found: pd.Series, heading: str, reason: str) -> pd.DataFrame:
        if found.any():
            names = listing(map(repr, labels[heading][found].unique()))
            notes.append(f"Set aside, as {reason} ({names} in '{heading}'): {table.where(found)}.")
        return labels[~found]

    for heading in parts:
        other = _other_cases(labels[heading], care)
        labels = without(other, heading, f"not new cases of {care.upper()}")
    widest_first = list(places.nunique().sort_values(kind="stable").index)
    for heading in [*parts, *widest_first[::-1]]:
        if heading in parts:
            within = labels.drop(columns=heading)
            reports = (
                rows.loc[labels.index]
                .groupby([*(within[name] for name in within), "month"])
                .ngroup()
            )
            labels = without(
                _narrower_ages(labels[heading], reports, rows["admissions"][labels.index]),
                heading,
                "parts of a wider age band",
            )
            within = labels.drop(columns=heading)
        else:
            within = labels[widest_first[: widest_first.index(heading)]]
        twice = _subtotals(rows.loc[labels.index], labels[heading], within)
        labels = without(twice, heading, "totals of other rows")
    return labels.index


def doubts(monthly: pd.DataFrame, names: Sequence[str] = MONTH_NAMES) -> Iterator[str]:
    """Warn of monthly admissions that look wrong: very large counts, running totals, or zeros."""
    sent = monthly.dropna(subset="admissions")
    counts = sent["admissions"]
    usual = counts.where(counts > 0).groupby(sent["site"]).transform("median")
    if len(huge := sent[counts > _TIMES_THE_USUAL * usual.clip(lower=_TIMES_THE_USUAL)]):
        named = (
            f"{r.name}, {month_label(r.month, names)}: {r.admissions:,.0f}"
            for r in huge.itertuples()
        )
        yield f"These admissions are over ten times the site's usual month: {listing(named)}."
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
        named = (f"{area} {month_label(month, names)}".strip() for area, month in idle)
        yield (
            f"Every site reported zero in {listing(named, most=12)}. If those are blank forms, empty "
            "the cells; as zeros they lower K."
        )
