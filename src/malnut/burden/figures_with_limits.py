"""Prevalences, coverages and counts with their 95% limits, as reports print them."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from malnut.arrays import Z95
from malnut.errors import InputError, positive
from malnut.files.numbers import to_count, to_number
from malnut.files.shares import has_percent, to_share, with_its_limits

#: No survey in Dale et al. (2013) found this much SAM, so a bare number above it is a percentage.
HIGHEST_BARE_PREVALENCE = 0.25


class Interval(NamedTuple):
    """An estimate with its 95% limits. Equal limits mean that it is taken as exact."""

    estimate: float
    lower: float
    upper: float

    @property
    def standard_error(self) -> float:
        """The standard error that a symmetrical interval of this width implies."""
        return (self.upper - self.lower) / (2 * Z95)


#: A figure that was not given, or could not be read.
UNKNOWN = Interval(math.nan, math.nan, math.nan)
EVERY_CASE = Interval(1, 1, 1)


def relative_precision(interval: Any) -> float:
    """The whole width of an interval, as a share of its estimate.

    >>> round(relative_precision(Interval(1.5, 0.55, 3.24)), 3)
    1.793
    """
    return (interval.upper - interval.lower) / interval.estimate


def effective_sample_size(proportion: Interval) -> float:
    """The size of the simple random sample that gives an interval this wide, to a whole number.

    >>> effective_sample_size(Interval(0.016, 0.005, 0.0271))
    495
    """
    p, error = proportion.estimate, proportion.standard_error
    return max(1, round(p * (1 - p) / error**2)) if error else math.inf


def log_variance(proportion: Interval) -> float:
    """The variance of a proportion's logarithm, (1 - p) / np."""
    p = proportion.estimate
    if p == 1:  # no binomial has this interval, so take its width as it stands
        return proportion.standard_error**2
    return (1 - p) / (effective_sample_size(proportion) * p)


def log_margins(proportion: Interval) -> tuple[float, float]:
    """How far the 95% limits lie below and above a proportion, on the log scale.

    An interval that is skewed upwards, as when there are few cases, is used as it is. Any other is
    taken to be an approximation, and is recalculated from its effective sample size.
    """
    p, lower, upper = proportion
    if upper - p > 1.25 * (p - lower):
        return math.log(p / lower) if lower > 0 else math.inf, math.log(upper / p)
    margin = Z95 * math.sqrt(log_variance(proportion))
    return margin, margin


def count_log_error(count: Interval) -> float:
    """The standard error of a count's logarithm."""
    return math.log(count.upper / count.lower) / (2 * Z95)


def product_interval(first: Interval, second: Interval) -> Interval:
    """The product of two independent proportions, with limits set on the log scale."""
    product = first.estimate * second.estimate
    factor = math.exp(Z95 * math.sqrt(log_variance(first) + log_variance(second)))
    return Interval(product, product / factor, min(product * factor, 1))


def weighted_prevalence(prevalences: Sequence[Any], populations: Sequence[float]) -> Interval:
    """The prevalence of several separately surveyed areas together, with a logit interval."""
    if len(prevalences) != len(populations) or not len(populations):
        raise InputError("Give one population for each prevalence, and at least one of each.")
    parts = [as_proportion("prevalence", item, [], or_zero=True) for item in prevalences]
    shares = np.array([as_count("population", item).estimate for item in populations])
    shares /= shares.sum()
    p = float(shares @ [part.estimate for part in parts])
    error = float(np.linalg.norm(shares * [part.standard_error for part in parts]))
    if not 0 < p < 1:
        return Interval(p, *(float(shares @ [part[i] for part in parts]) for i in (1, 2)))
    margin = Z95 * error / (p * (1 - p))
    return Interval(p, float(expit(logit(p) - margin)), float(expit(logit(p) + margin)))


def _three(name: str, value: Any) -> list[Any]:
    if isinstance(value, str) and (parts := with_its_limits(value.strip())):
        return parts
    if isinstance(value, str | Real):
        return [value] * 3
    if hasattr(value, "estimate"):
        return [value.estimate, value.lower, value.upper]
    if isinstance(value, Sequence | np.ndarray | pd.Series) and len(value) == 3:
        return list(value)
    raise InputError(f"{name} must be a number or (estimate, lower, upper), not {value!r}.")


def _ordered(name: str, values: Sequence[float], style: str) -> Interval:
    estimate, lower, upper = values
    if not lower <= estimate <= upper:
        problem = "are in the wrong order" if lower > upper else "do not contain the estimate"
        raise InputError(
            f"The limits of {name}, {lower:{style}} and {upper:{style}}, {problem}. Give the "
            f"estimate ({estimate:{style}}), then its lower limit, then its upper, in one unit."
        )
    return Interval(estimate, lower, upper)


def as_interval(name: str, value: Any) -> Interval:
    """Read one number, or an estimate with two limits, and check that the limits contain it."""
    items = [to_number(item) if isinstance(item, str) else item for item in _three(name, value)]
    if not all(isinstance(item, Real) and not math.isnan(item) for item in items):
        raise InputError(f"{name} must hold numbers, like 4 (2.5; 6.2), not {value!r}.")
    return _ordered(name, [float(item) for item in items], "g")


def as_count(name: str, value: Any) -> Interval:
    """A positive count, alone or with limits. Text such as "3,550,827" is a number."""
    items = [to_count(item) if isinstance(item, str) else item for item in _three(name, value)]
    counts = [positive(name, item) for item in items]
    if counts[0] < 1000 and isinstance(text := _three(name, value)[0], str) and counts[0] % 1:
        raise InputError(f"{name} is '{text}', which is not a whole number. Write only its digits.")
    return _ordered(name, counts, ",.0f")


def _from_results(results: pd.DataFrame, notes: list[str]) -> Any:
    """Select one row of a table from ``estimate``, preferring SAM and the method "classic"."""
    if not {"index", "indicator", "method", "estimate", "lower", "upper"} <= set(results):
        raise InputError("A table given as a prevalence must come from estimate().")
    for column, wanted in (("indicator", "sam"), ("method", "classic")):
        if results[column].nunique() > 1:
            results = results[results[column] == wanted]
    if len(results) != 1:
        raise InputError(
            "The table holds several prevalences. Pass one row of it, or estimate with one "
            "method and no groups."
        )
    row = results.iloc[0]
    notes.append(
        f"Prevalence is {row['indicator'].upper()} by {row['index'].upper()} ({row['method']})."
    )
    if row["method"] == "bayes" and row["indicator"] == "sam":
        notes.append(
            "In a small sample a SAM under 1% is likely to be too low. Pool areas, and count."
        )
    return row


def as_proportion(name: str, value: Any, notes: list[str], *, or_zero: bool = False) -> Interval:
    """A prevalence or coverage: proportions, text with "%", or a result of ``estimate``."""
    if isinstance(value, pd.DataFrame):
        value = _from_results(value, notes)
    items = _three(name, value)
    marked = [isinstance(item, str) and has_percent(item) for item in items]
    shares = []
    for item in items:
        number = to_share(item) if isinstance(item, str) else item
        if not isinstance(number, Real) or math.isnan(number):
            raise InputError(f"{name} needs an estimate and both limits, but holds {item!r}.")
        shares.append(float(number))
    bare = not marked[0] and not hasattr(value, "estimate")
    if bare and shares[0] > (HIGHEST_BARE_PREVALENCE if name == "prevalence" else 1):
        raise InputError(
            f"{name} is {shares[0]:g}, which as a proportion means {shares[0] * 100:g}%. If you "
            f"mean {shares[0]:g}%, write '{shares[0]:g}%' or {shares[0] / 100:g}; if not, "
            + ("write it with a % sign." if shares[0] <= 1 else "note that it cannot pass 100%.")
        )
    if max(shares) > 1:
        problem = f"{name} reaches {max(shares):.1%}, but a share cannot pass 100%."
        if name == "coverage":
            problem += (
                " Admissions over expected cases is no measure of coverage: use a coverage survey."
            )
        raise InputError(problem)
    if shares[0] <= 0 and not (or_zero and shares[0] == 0):
        raise InputError(
            f"{name} is {shares[0]:.0%}, so the model expects no admissions whatever K is. "
            + (
                "A survey that finds no case is too small: pool areas, or estimate by PROBIT."
                if name == "prevalence"
                else "Give the share of cases that the programme reaches."
            )
        )
    return _ordered(name, shares, ".2%")
