"""Find the rows that are evidently not of children, such as their mothers' on the same sheet."""

from collections.abc import Iterator

import pandas as pd

from malnut.files.vocabulary import mentions
from malnut.surveys.age_units import GROWN, are_grown
from malnut.surveys.cleaning_log import ROW_SET_ASIDE, Ledger

_MOST_KINDS = 12
_FEWEST = 5
_LEAST = 45  # below this a size is a slip, or in another unit
_MOSTLY = 0.8
_THINNEST_ADULT_MM = 150
_ADULTS_ARM_MM = 210


def _groups(ledger: Ledger, rows: pd.Index) -> Iterator[tuple[str, str, pd.Series]]:
    """Each way that a column picks rows out: by a label, or by being filled or empty."""
    table = ledger.table
    sizes = {name for role in GROWN for name in ledger.twins.get(role, [])}
    sizes |= {ledger.roles.get(role, "") for role in GROWN}
    for heading in table.cells:
        if (
            heading in sizes
            or mentions(table.said_of(heading), "muac", "flagged")
            or "flag" in heading.lower()
        ):
            continue
        cells = table.labelled(heading)[rows]
        if cells.nunique() <= _MOST_KINDS:
            yield from ((heading, label, cells == label) for label in cells.unique() if label)
        yield heading, "filled", cells != ""
        yield heading, "empty", cells == ""


def _marked(ledger: Ledger, grown: pd.Series) -> Iterator[tuple[str, str, pd.Series]]:
    """Groups in which most are grown, and which leave mostly children."""
    for heading, label, rows in _groups(ledger, grown.index):
        own = grown[rows]
        fewest = 1 if mentions(f"{heading if label == 'filled' else label}", "adults") else _FEWEST
        if own.count() >= fewest and own.mean() >= _MOSTLY and grown[~rows].mean() < 0.5:
            yield heading, label, rows


def set_aside(ledger: Ledger, body: pd.DataFrame, age: pd.Series, eligible: pd.Series) -> pd.Series:
    """Log the eligible rows that are not children's, and say which they are.

    One large measurement may be a slip. It takes a second, or many such rows, to be sure.
    """
    table, grown = ledger.table, are_grown(body)[eligible]
    found = pd.Series(False, eligible.index)
    if not grown.any():
        return found
    sizes = body.reindex(columns=list(GROWN)).where(lambda sizes: sizes > _LEAST)
    is_small = (sizes["muac"] < _THINNEST_ADULT_MM) | (sizes["height"] <= GROWN["height"])
    # A group that is named for adults first, and then the one that holds most of the grown.
    for heading, label, rows in sorted(
        _marked(ledger, grown),
        key=lambda each: (not mentions(each[1], "adults"), -grown[each[2]].sum(), each[2].sum()),
    ):
        rows = rows.reindex(found.index, fill_value=False) & ~found
        if grown[rows[eligible]].mean() >= _MOSTLY:
            # A thin adult goes with a group that holds no children. Nobody else does.
            is_pure = not (rows & is_small).sum() > 0.02 * rows.sum()
            is_thin = sizes["muac"].notna() | mentions(label, "adults")
            rows &= (grown == 1).reindex(rows.index, fill_value=False) | (
                is_pure & is_thin & ~is_small
            )
            what = label if label in ("filled", "empty") else repr(label)
            ledger.record(rows, heading, ROW_SET_ASIDE, "not a child", table.labelled(heading))
            ledger.warnings.append(
                f"Where '{heading}' is {what}, people are too large to be under five. They were set "
                f"aside: {table.where(rows)}."
            )
            found |= rows
    is_left = (grown == 1).reindex(found.index, fill_value=False) & ~found
    is_large = is_left & ((sizes["height"] > GROWN["height"]) | (sizes["muac"] > _ADULTS_ARM_MM))
    if is_large.sum() <= max(2, 0.02 * eligible.sum()):
        is_left &= (sizes > pd.Series(GROWN)).all(axis=1)
    elif "muac" not in body:
        is_left &= age.isna()  # with no second measurement, heights may be slips or codes
    if is_left.any():
        role = "muac" if "muac" in body else "height"
        ledger.record(is_left, role, ROW_SET_ASIDE, "not a child")
        ledger.warnings.append(
            f"By '{ledger.roles[role]}', some people are too large to be under five. They were set "
            f"aside: {table.where(is_left)}. If they are adults, thinner ones may remain; remove them."
        )
    return found | is_left
