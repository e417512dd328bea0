"""The one rule for rows that sum up other rows, and so would count their people twice."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import words

_TOTAL = re.compile(r"(^|_)(sub|sous|grand)?tota(l|ls|le|les|ux|is)($|_)")
_WHAT_IS_ADDED = (
    *("total", "every", "kinds_of_row", "area", "small_area", "site", "village", "cluster", "team"),
    *("sex", "months", "years", "children", "admissions", "filler"),
)


def says_total(label: str) -> bool:
    """Whether a label says that its row adds up others.

    >>> [says_total(text) for text in ("Ensemble", "North total", "All sites", "All Saints")]
    [True, True, True, False]
    """
    first, *rest = (name := plain(label)).split("_")
    known = words(*_WHAT_IS_ADDED)
    return bool(_TOTAL.search(name)) or (
        first in words("total", "every")
        and all(word in known or word.removesuffix("s") in known for word in rest)
    )


def are_totals(labels: pd.Series) -> pd.Series:
    """Which labels say so."""
    return labels.isin(
        [text for text in labels.unique() if not text.isdigit() and says_total(text)]
    )


def total_rows(labels: pd.DataFrame) -> pd.Series:
    """The rows that are labelled as totals of others. The columns run from the widest down.

    A district whose only site is called "All" has nothing to add up, and is kept.
    """
    found = pd.Series(False, labels.index)
    for position, (_, own) in enumerate(labels.items()):
        if (says := are_totals(own)).any():
            wider, is_part = labels.iloc[:, :position], ~says & (own != "")
            groups = [wider[name] for name in wider] or np.zeros(len(own))
            has_parts = is_part.groupby(groups, observed=True).transform("any")
            found |= says & (has_parts | ((wider == "").any(axis=1) & is_part.any()))
    return found


def is_key(cells: pd.Series) -> bool:
    """Whether a column names or numbers its rows. In a column of answers, "All" is no total."""
    return bool(max(cells.nunique(), per_value(cells, to_number).count()) > len(cells) / 2)


def set_totals_aside(table: Table, headings: Sequence[str], *, nested: bool = True) -> None:
    """Take the totals out of a table, and say so. ``nested`` columns are places within places."""
    labels = pd.DataFrame({name: table.labelled(name) for name in headings}, table.cells.index)
    groups = [list(labels)] if nested else [[name] for name in labels]
    found = pd.Series(False, labels.index)
    for names in groups:
        found |= total_rows(labels[names])
    if found.any():
        table.notes.append(f"Set aside, as totals: {table.where(found)}.")
        kept = table.cells[~found]
        table.cells = kept.apply(lambda cells: cells.cat.remove_unused_categories())


def adds_up(figures: pd.DataFrame, fewest: int = 2) -> pd.Series:
    """Which rows equal the sum of at least ``fewest`` others in every column, whatever their name."""
    others = figures.sum() - figures
    is_sum = ((figures - others).abs() <= 0.001 * others).all(axis=1)
    return is_sum & (len(figures) > fewest) & (figures > 0).any(axis=1)
