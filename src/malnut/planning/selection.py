"""Choose primary sampling units (PSUs) from a list of villages."""

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Array
from malnut.errors import InputError
from malnut.planning.villages import read_village_list, read_villages
from malnut.settings.conversion import takes_settings

__all__ = ["read_village_list", "read_villages", "select_by_size", "select_evenly"]


def _systematic(villages: pd.DataFrame, sizes: Array, count: int, seed: int) -> pd.DataFrame:
    """Sample systematically: take equal steps along the cumulative sizes from a random start."""
    ends = np.cumsum(sizes)
    start = np.random.default_rng(seed).random()
    hits = np.searchsorted(ends, (start + np.arange(count)) * ends[-1] / count, side="right")
    chosen = villages.iloc[hits].reset_index(drop=True)
    chosen.insert(0, "psu", np.arange(1, count + 1))
    return chosen


@takes_settings(villages=None)
def select_by_size(villages: pd.DataFrame, clusters: int, *, seed: int = SEED) -> pd.DataFrame:
    """Select clusters systematically, with probability proportional to size (PPS).

    Parameters
    ----------
    villages
        The list from :func:`read_villages`, with each village's population in ``pop``.
    clusters
        The number of clusters to select.
    seed
        Fixes the random start.

    Returns
    -------
    pandas.DataFrame
        A row for each cluster, numbered from 1 in ``psu``, with its village's columns. A large
        village may be selected more than once.
    """
    return _systematic(villages, villages["pop"].to_numpy(), clusters, seed)


@takes_settings(villages=None)
def select_evenly(villages: pd.DataFrame, clusters: int, *, seed: int = SEED) -> pd.DataFrame:
    """Select villages systematically, each with the same probability, as RAM-OP does.

    Parameters
    ----------
    villages
        The list from :func:`read_villages`.
    clusters
        The number of villages to select. It cannot be more than the number in the list.
    seed
        Fixes the random start.

    Returns
    -------
    pandas.DataFrame
        A row for each selected village, numbered from 1 in ``psu``, with its columns from the list.
        Keep ``psu`` and ``pop``: the analysis needs them as ``psu_population``.
    """
    if clusters > len(villages):
        raise InputError(
            f"{clusters} different villages cannot be chosen from {len(villages)}. Ask for fewer "
            "clusters, or divide the large villages."
        )
    return _systematic(villages, np.ones(len(villages)), clusters, seed)
