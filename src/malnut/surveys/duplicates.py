"""Find records that were entered or pasted twice."""

import numpy as np
import pandas as pd

_RUN = 5


def repeated_rows(cells: pd.DataFrame) -> pd.Index:
    """The rows that repeat an earlier one in every column, where that is unlikely to be chance.

    Two children can have the same measurements. So a repeat counts only if the table has a column
    that identifies people, or if it is part of a run of rows repeated in order.
    """
    most_distinct = cells.nunique().max()
    if cells.shape[1] < 3 or most_distinct == len(cells):
        return cells.index[:0]
    kinds = cells.groupby(list(cells), observed=True, sort=False).ngroup().to_numpy()
    _, first = np.unique(kinds, return_index=True)
    original = first[kinds]
    repeats = original != np.arange(len(cells))
    if len(first) >= 30 and most_distinct >= 0.98 * len(first):
        return cells.index[repeats]
    continues = np.r_[False, repeats[1:] & repeats[:-1] & (np.diff(original) == 1)]
    runs = np.cumsum(~continues)
    return cells.index[repeats & (np.bincount(runs)[runs] >= _RUN)]
