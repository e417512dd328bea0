"""Compare two surveys' estimates, by the z-test of Fritsch et al. (Box ZCI) and by MOVER.

MOVER is the method of variance estimates recovery; see ``facing_arms_test``.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from malnut.arrays import Z95, Array
from malnut.burden.figures_with_limits import Interval
from malnut.comparison.difference import facing_arms_test
from malnut.comparison.uncertainty import Mean, Share
from malnut.errors import InputError, listing

#: Columns that say which figure a row is. Two tables are matched on those that they share.
KEYS = ("group", "index", "indicator", "method")
_LIMITS = ["estimate", "lower", "upper"]
_SIDES = ("first", "second")


def z_test(first: ArrayLike, second: ArrayLike) -> dict[str, Array]:
    """Test the difference between two estimates by the z-test of Fritsch et al. (Box ZCI).

    The test assumes that both confidence intervals are symmetrical.

    Parameters
    ----------
    first, second
        Each is ``(estimate, lower, upper)``: an estimate and its 95% limits. Any unit will do if
        both use the same one. Each of the three may be an array, to make many tests at once.

    Returns
    -------
    dict
        ``difference`` is the first minus the second, with the 95% limits ``lower`` and ``upper``,
        in the unit of the inputs. ``z`` is the test statistic without its sign, and ``p`` the
        two-sided p-value. ``precision`` is the first interval's half-width minus the second's.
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
    """Šidák's significance level for each of several independent tests.

    It keeps the probability of at least one false positive at ``level``.
    """
    return 1 - (1 - level) ** (1 / tests)


def bonferroni_level(tests: int, level: float = 0.05) -> float:
    """Bonferroni's significance level for each of several tests.

    It is slightly stricter than Šidák's, and is valid even if the tests are not independent.
    """
    return level / tests


def limits_of_agreement(differences: ArrayLike) -> Interval:
    """Bland and Altman's limits of agreement: the mean difference, plus and minus 1.96 SDs."""
    values = np.asarray(differences, dtype=float)
    if len(values) < 2:
        raise InputError("Limits of agreement need at least two differences.")
    mean, margin = float(values.mean()), Z95 * float(values.std(ddof=1))
    return Interval(mean, mean - margin, mean + margin)


def _counted_only(table: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """The rows for the count, if the table has several methods and the other table names none."""
    if "method" in table and "method" not in other and (table["method"] == "classic").any():
        return table[table["method"] == "classic"] if table["method"].nunique() > 1 else table
    return table


def _keys(first: pd.DataFrame, second: pd.DataFrame) -> list[str]:
    """The columns on which to match rows. Methods may differ, if each table has only one."""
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


def _limits(table: pd.DataFrame) -> list[Array]:
    """The first survey's estimates and limits, and the second's."""
    return [table[[f"{name}_{side}" for name in _LIMITS]].to_numpy(float).T for side in _SIDES]


def _kinds(table: pd.DataFrame) -> pd.Series:
    """Whether each row is a proportion or a mean: as stated, or else as its figures suggest."""
    within_one = [table[f"upper_{side}"].le(1) & table[f"lower_{side}"].ge(0) for side in _SIDES]
    ratio = table["upper_first"].abs().sum() / table["upper_second"].abs().sum()
    if within_one[0].all() != within_one[1].all() and not 0.1 < ratio < 10:
        raise InputError(
            "One table seems to hold percentages and the other proportions. Use one unit."
        )
    estimates = table[[f"estimate_{side}" for side in _SIDES]]
    possible = (estimates.ge(0) & estimates.le(1)).all(axis=1)
    # A symmetrical interval for a rare prevalence may reach below zero.
    prevalence = table["indicator"].astype(str).str.match(r"(?i)[gms]am($|[_ ])")
    prevalence &= possible & table["upper_first"].le(1) & table["upper_second"].le(1)
    is_share = prevalence | (within_one[0] & within_one[1])
    kinds = pd.Series(np.where(is_share, "proportion", "mean"), table.index)
    if "kind" in table:
        kinds = table["kind"].where(table["kind"].isin(["proportion", "mean"]), kinds)
    if (wrong := (kinds == "proportion") & ~possible).any():
        raise InputError(
            f"{listing(table.loc[wrong, 'indicator'])} should be a proportion, but is not between "
            "0 and 1. Give proportions, or in a file write percentages with a % sign."
        )
    return kinds


def _tested(table: pd.DataFrame) -> pd.DataFrame:
    """The table with both tests of each row."""
    paper = z_test(*_limits(table))
    table = table.assign(**paper, z_paper=paper["z"], p_paper=paper["p"])
    for kind, read in (("proportion", Share.from_limits), ("mean", Mean.from_limits)):
        rows = table["kind"] == kind
        first, second = _limits(table[rows])
        for name, values in facing_arms_test(read(*first), read(*second)).items():
            table.loc[rows, name] = values
    return table.assign(z=np.abs(ndtri(table["p"] / 2)))


def compare_estimates(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Test the difference between two independent surveys for each indicator that they share.

    Parameters
    ----------
    first, second
        Tables with the columns ``indicator``, ``estimate``, ``lower`` and ``upper``, such as
        ``estimate`` and ``ramop_estimates`` return. Give prevalences as proportions, and means in
        the same unit in both tables. If only one table has a column ``method``, its rows for
        "classic" are used.

    Returns
    -------
    pandas.DataFrame
        A row for each indicator. ``difference`` is the first minus the second, in the unit of the
        inputs. Its 95% limits ``lower`` and ``upper``, the p-value ``p`` and the matching z-score
        ``z`` come from ``facing_arms_test``. ``z_paper`` and ``p_paper`` come from ``z_test``.
        ``significant_sidak`` and ``significant_bonferroni`` say whether ``p`` is significant at 5%
        after each correction for multiple comparisons. ``attrs["left_out"]`` names the indicators
        that lack an interval in either table, and ``attrs["keys"]`` the columns that were matched.
    """
    first, second = _counted_only(first, second), _counted_only(second, first)
    keys = _keys(first, second)
    about = [name for name in ("label", "kind") if name in first]
    borrowed = [name for name in ("kind",) if name in second and name not in first]
    both = first[keys + about + _LIMITS].merge(
        second[keys + borrowed + _LIMITS], "outer", keys, suffixes=("_first", "_second"), sort=False
    )
    both = pd.concat([first[keys], second[keys]]).drop_duplicates().merge(both, on=keys)
    usable = np.all([~np.isnan(mid) & (high > low) for mid, low, high in _limits(both)], axis=0)
    if not usable.any():
        raise InputError(
            "The two share no indicator with an interval. The first has "
            f"{listing(first['indicator'].unique())}, "
            f"and the second {listing(second['indicator'].unique())}. Use the same names."
        )
    table = both[usable].reset_index(drop=True)
    table = _tested(table.assign(kind=_kinds(table)))
    if "label" not in table:
        table["label"] = table[keys].astype(str).agg(", ".join, axis=1)
    for name, level in (("sidak", sidak_level), ("bonferroni", bonferroni_level)):
        table[f"significant_{name}"] = table["p"] < level(len(table))
    table.attrs["keys"] = keys
    table.attrs["left_out"] = list(both.loc[~usable, "indicator"].unique())
    return table
