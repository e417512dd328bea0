"""The share of a year's admissions that falls in each month."""

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.burden import admissions_level
from malnut.burden.safety_margin import TOTAL

#: An area with fewer admissions than this, about 50 a month, takes the seasons of all the areas.
_FEWEST_FOR_OWN_SEASONS = 600
_ROUNDS = 200


def seasonal_shares(monthly: pd.DataFrame) -> Array:
    """Estimate the proportion of a year's admissions in each month, January to December.

    ``monthly`` has the columns ``site``, ``month`` and ``admissions``. Each count is modelled as
    the site's level in that year times the month's proportion. The model is fitted only to the
    reports received, so a missing report is not mistaken for a quiet month. A month that no site
    ever reported gets NaN, and the other months then add up to less than 1.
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
    """The twelve monthly proportions: a first row for all areas, then a row for each area.

    They are used to fill in missing reports, so growth within a year is not removed. A month that
    no site ever reported is taken to be an average month.
    """
    overall = np.nan_to_num(seasonal_shares(monthly), nan=1 / 12)
    rows = {TOTAL: overall}
    for area, own in monthly.groupby("area", sort=False):
        is_enough = own["admissions"].sum() >= _FEWEST_FOR_OWN_SEASONS
        shares = seasonal_shares(own) if is_enough else overall
        rows[str(area)] = overall if np.isnan(shares).any() else shares
    return pd.DataFrame(list(rows.values()), list(rows))


def seasons_of(counts: pd.DataFrame) -> pd.DataFrame:
    """The twelve monthly proportions from each area's totals, with growth and noise removed."""
    shared, own = admissions_level.seasons(counts.clip(lower=0).to_numpy(float))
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
