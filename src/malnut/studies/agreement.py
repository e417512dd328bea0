"""Compare two surveys' estimates, as in Box ZCI of Fritsch et al."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from malnut.arrays import Z95, Array
from malnut.burden.quantities import Interval
from malnut.errors import InputError, listing

#: Columns that say which figure a row is. Two tables are matched on those that they share.
KEYS = ("group", "index", "indicator", "method")
_LIMITS = ["estimate", "lower", "upper"]


def z_test(first: ArrayLike, second: ArrayLike) -> dict[str, Array]:
    """The first estimate minus the second, from two (estimate, lower, upper) along the first axis.

    ``precision`` is the first half-width minus the second.
    """
    (a, a_low, a_high), (b, b_low, b_high) = np.asarray(first, float), np.asarray(second, float)
    margin = np.hypot(a_high - a_low, b_high - b_low) / 2
    z = Z95 * np.abs(a - b) / np.where(margin > 0, margin, np.nan)
    return {
        "difference": a - b,
        "lower": a - b - margin,
        "upper": a - b + margin,
        "z": z,
        "p": 2 * ndtr(-z),
        "precision": ((a_high - a_low) - (b_high - b_low)) / 2,
    }


def chance_of_a_false_alarm(tests: int, level: float = 0.05) -> float:
    """The chance that at least one of several independent tests is significant by luck alone."""
    return 1 - (1 - level) ** tests


def sidak_level(tests: int, level: float = 0.05) -> float:
    """The level for each test that holds that chance to ``level``."""
    return 1 - (1 - level) ** (1 / tests)


def bonferroni_level(tests: int, level: float = 0.05) -> float:
    """A slightly stricter level, which holds even when the tests are not independent."""
    return level / tests


def limits_of_agreement(differences: ArrayLike) -> Interval:
    """Bland and Altman's mean difference, with 1.96 SDs of the differences either side."""
    values = np.asarray(differences, dtype=float)
    if len(values) < 2:
        raise InputError("Limits of agreement need at least two differences.")
    mean, margin = float(values.mean()), Z95 * float(values.std(ddof=1))
    return Interval(mean, mean - margin, mean + margin)


def _keys(first: pd.DataFrame, second: pd.DataFrame) -> list[str]:
    """The shared naming columns. Two surveys may differ in method, if each has only one."""
    leading = [name for name in first.columns[:1] if name not in (*_LIMITS, "label", "module")]
    keys = [name for name in dict.fromkeys([*leading, *KEYS]) if name in first and name in second]
    if "method" in keys and first["method"].nunique() == second["method"].nunique() == 1:
        keys.remove("method")
    for which, table in (("first", first), ("second", second)):
        if absent := [name for name in ("indicator", *_LIMITS) if name not in table]:
            raise InputError(f"The {which} table of estimates lacks the columns {listing(absent)}.")
        if (repeated := table.duplicated(keys)).any():
            raise InputError(
                f"The {which} table has several rows for {listing(table[repeated].iloc[0][keys])}. "
                "Keep one, or give both tables the same group, index and method columns."
            )
        if (
            wrong := (table["lower"] > table["estimate"]) | (table["estimate"] > table["upper"])
        ).any():
            raise InputError(
                f"In the {which} table the limits of {listing(table[wrong].iloc[0][keys])} do not "
                "contain its estimate. Check their order."
            )
    return keys


def compare_estimates(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Test each difference between two independent surveys.

    Each table has ``indicator``, ``estimate``, ``lower`` and ``upper``, as ``estimate`` and
    ``ramop_estimates`` give. ``attrs["left_out"]`` names the rows that could not be compared.
    """
    keys = _keys(first, second)
    about = [name for name in ("label", "kind") if name in first]
    both = first[keys + about + _LIMITS].merge(
        second[keys + _LIMITS], "outer", keys, suffixes=("_first", "_second"), sort=False
    )
    both = pd.concat([first[keys], second[keys]]).drop_duplicates().merge(both, on=keys)
    sides = [
        both[[f"{name}_{side}" for name in _LIMITS]].to_numpy(float).T
        for side in ("first", "second")
    ]
    both = both.assign(**z_test(*sides))
    usable = both["z"].notna()
    if not usable.any():
        raise InputError(
            "The two share no indicator with an interval. The first has "
            f"{listing(first['indicator'].unique())}, "
            f"and the second {listing(second['indicator'].unique())}. Use the same names."
        )
    table = both[usable].reset_index(drop=True)
    within_one = [
        table[f"upper_{side}"].le(1) & table[f"lower_{side}"].ge(0) for side in ("first", "second")
    ]
    if "kind" not in table:
        table["kind"] = np.where(within_one[0] & within_one[1], "proportion", "mean")
    ratio = table["upper_first"].abs().sum() / table["upper_second"].abs().sum()
    if within_one[0].all() != within_one[1].all() and not 0.1 < ratio < 10:
        raise InputError(
            "One table seems to hold percentages and the other proportions. Use one unit."
        )
    if "label" not in table:
        table["label"] = table[keys].astype(str).agg(", ".join, axis=1)
    for name, level in (("sidak", sidak_level), ("bonferroni", bonferroni_level)):
        table[f"significant_{name}"] = table["p"] < level(len(table))
    table.attrs["left_out"] = list(both.loc[~usable, "indicator"].unique())
    return table
