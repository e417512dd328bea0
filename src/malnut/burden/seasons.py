"""The share of a year's admissions that falls in each month."""

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.burden import level_and_growth
from malnut.burden.cartons import TOTAL

#: An area with fewer admissions than this, about 50 a month, takes the seasons of all the areas.
_FEWEST_FOR_OWN_SEASONS = 600
_ROUNDS = 200


def seasonal_shares(monthly: pd.DataFrame) -> Array:
    """The shares of January to December, from each ``site``'s ``admissions`` in each ``month``.

    A count is taken as its site's level in that year times its month's share, and the two are
    fitted in turn to the reports that exist. So a missing report does not look like a quiet month.
    A month that no site ever reported gets NaN, and the others add up to their part of a year.
    """
    year, month = np.divmod(monthly["month"], 12)
    rows = monthly.groupby(["site", year.rename("year")]).ngroup()
    counts = np.full((rows.max() + 1, 12), np.nan)
    counts[rows, month] = monthly["admissions"].clip(lower=0)
    seen, counts = ~np.isnan(counts), np.nan_to_num(counts)
    shares = np.ones(12)
    for _ in range(_ROUNDS):
        levels = counts.sum(axis=1) / np.maximum(seen @ shares, 1e-12)
        before, shares = shares, counts.sum(axis=0) / np.maximum(levels @ seen, 1e-12)
        if np.abs(shares - before).max() < 1e-12:
            break
    shares = np.where(levels @ seen > 0, shares, np.nan)
    return shares / np.nanmean(shares) / 12


def seasons_by_area(monthly: pd.DataFrame) -> pd.DataFrame:
    """A row of twelve shares for each area, after one for them all.

    These serve to fill gaps, so any growth within a year is left in them.
    A month that no site ever reported is taken as an average one.
    """
    overall = np.nan_to_num(seasonal_shares(monthly), nan=1 / 12)
    rows = {TOTAL: overall}
    for area, own in monthly.groupby("area", sort=False):
        is_enough = own["admissions"].sum() >= _FEWEST_FOR_OWN_SEASONS
        shares = seasonal_shares(own) if is_enough else overall
        rows[str(area)] = overall if np.isnan(shares).any() else shares
    return pd.DataFrame(list(rows.values()), list(rows))


def seasons_of(counts: pd.DataFrame) -> pd.DataFrame:
    """The same shares from each area's monthly totals, with growth and chance taken out."""
    shared, own = level_and_growth.seasons(counts.clip(lower=0).to_numpy(float))
    return pd.DataFrame(
        np.roll([shared, *own], counts.columns[0], axis=1) / 12, [TOTAL, *counts.index]
    )


def spread(totals: pd.Series, seasons: pd.DataFrame, first_month: int = 0) -> pd.DataFrame:
    """Each area's total for a year, shared out over twelve months from ``first_month``."""
    shares = [
        seasons.loc[area] if area in seasons.index else seasons.loc[TOTAL] for area in totals.index
    ]
    table = pd.DataFrame(np.array(shares) * totals.to_numpy()[:, None], totals.index)
    return table[np.roll(np.arange(12), -first_month)]
