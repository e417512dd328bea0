"""Pool K over years or districts."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from malnut.arrays import Z95, Array
from malnut.burden.calibration import KEstimate, Period
from malnut.burden.quantities import Interval, log_variance
from malnut.errors import InputError, MalnutWarning


@dataclass(frozen=True)
class PooledK:
    """K for a year, pooled from several periods or areas.

    Attributes
    ----------
    estimate
        The typical K, allowing the true K to differ from one to another.
    lower
        Its lower 95% limit.
    upper
        Its upper 95% limit.
    prediction
        Where the K of one more period or area should lie, with 95% probability.
    constant
        The narrower result that holds only if the true K is the same in all of them.
    between_sd
        The estimated SD of the true log(1 + K).
    notes
        What a reader should know.
    """

    estimate: float
    lower: float
    upper: float
    prediction: KEstimate
    constant: KEstimate
    between_sd: float
    notes: tuple[str, ...]


def pool_as_published(estimates: Sequence[Any]) -> Interval:
    """The pooling that gives Bulti's printed figures: the mean +/- 1.96 x sqrt(sum of SEs).

    The standard errors are not squared, so this is for comparison with the paper, not for use.
    """
    mean = float(np.mean([k.estimate for k in estimates]))
    margin = Z95 * math.sqrt(sum((k.upper - k.lower) / (2 * Z95) for k in estimates))
    return Interval(mean, mean - margin, mean + margin)


def _log_scale(periods: Sequence[Period]) -> tuple[Array, Array]:
    """Each period's log(1 + K) for a year, and their covariance matrix."""
    ratios = np.array([p.admissions.estimate / p.enrolled for p in periods if p.admissions])
    years = np.array([p.months / 12 for p in periods])
    annual = 1 + (ratios - 1) / years
    if (annual <= 0).any():
        label = periods[int(annual.argmin())].label or "one period"
        raise InputError(
            f"K for {label} is so far below zero that it cannot be scaled to a year. Check its "
            "figures, or merge it into a longer period."
        )
    # The same figures mean the same survey, whose error does not average away.
    covariance = np.zeros((len(periods), len(periods)))
    for shares in ([p.prevalence for p in periods], [p.coverage for p in periods]):
        covariance += [[log_variance(a) * (a == b) for b in shares] for a in shares]
    np.fill_diagonal(covariance, [p.log_variance for p in periods])
    slopes = ratios / years / annual
    return np.log(annual), covariance * np.outer(slopes, slopes)


def _back(centre: float, margin: float, *notes: str) -> KEstimate:
    limits = np.expm1(centre + np.array([0, -margin, margin])).tolist()
    return KEstimate(limits[0], limits[1], limits[2], 12, notes)


def pool_k(estimates: Iterable[KEstimate]) -> PooledK:
    """Pool two or more results of :func:`calibrate_k` by random effects on log(1 + K).

    Each is first put on a yearly footing. The variance between them is Paule and Mandel's, from
    statsmodels. Limits use Student's t with one degree of freedom fewer than there are
    estimates, so with only two they are very wide. Estimates that have the same prevalence
    or coverage figures are taken to share that survey.

    Examples
    --------
    >>> from malnut import calibrate_k
    >>> years = [
    ...     calibrate_k(population=100_000, admissions=admitted, prevalence=(0.02, 0.015, 0.025),
    ...                 coverage=(0.5, 0.4, 0.6))
    ...     for admitted in (4000, 5000, 6250)
    ... ]
    >>> round(pool_k(years).estimate, 2)
    4.0
    """
    from statsmodels.stats.meta_analysis import combine_effects

    estimates = list(estimates)
    periods = [k._period for k in estimates if isinstance(k, KEstimate) and k._period]
    if len(periods) < max(2, len(estimates)):
        raise InputError("pool_k() takes two or more results of calibrate_k(), and nothing else.")
    logs, covariance = _log_scale(periods)
    variances, count = np.diag(covariance), len(periods)
    with np.errstate(all="ignore"):  # its I-squared is 0/0 when the estimates are equal
        between = max(0.0, float(combine_effects(logs, variances, method_re="iterated").tau2))

    def mean_and_variance(between: float) -> tuple[float, float]:
        weights = 1 / (variances + between)
        weights /= weights.sum()
        return weights @ logs, weights @ (covariance + between * np.eye(count)) @ weights

    centre, variance = mean_and_variance(between)
    common, common_variance = mean_and_variance(0)
    t = stdtrit(count - 1, 0.975)
    notes = []
    if count == 2:
        notes.append(
            "Two estimates say almost nothing about how much K varies, so the limits that allow "
            "for variation are extremely wide. The constant-K limits are the least that the "
            "uncertainty can be."
        )
    if np.count_nonzero(covariance) > count:
        notes.append(
            "Periods with the same prevalence or coverage figures are taken to share that survey."
        )
    if any(period.months < 12 for period in periods):
        warnings.warn(
            "Each short period is taken as a programme's first. If they follow one another, the "
            "pooled K is far too low: add their admissions up into years.",
            MalnutWarning,
            stacklevel=2,
        )
    typical = _back(centre, t * math.sqrt(variance))
    return PooledK(
        typical.estimate,
        typical.lower,
        typical.upper,
        _back(centre, t * math.sqrt(variance + between), *notes),
        _back(common, Z95 * math.sqrt(common_variance), "Assumes that K does not change."),
        math.sqrt(between),
        tuple(notes),
    )
