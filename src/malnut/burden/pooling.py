"""Pool K over years or districts."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from malnut.arrays import Z95, Array
from malnut.burden.calibration import KEstimate, Period
from malnut.burden.figures_with_limits import Interval
from malnut.burden.random_effects import (
    best_mean,
    between_variance,
    group_means,
    homogeneity_p,
    likely_errors,
    prediction_margin,
)
from malnut.burden.shared_surveys import log_covariance, sharing_notes
from malnut.errors import InputError, warn
from malnut.files.labels import label_key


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
    varies
        Whether they differ by more than their errors can explain, at the 5% level.
    """

    estimate: float
    lower: float
    upper: float
    prediction: KEstimate
    constant: KEstimate
    between_sd: float
    notes: tuple[str, ...]
    varies: bool = False

    def __repr__(self) -> str:
        new = self.prediction
        headline = (
            f"Pooled K {self.estimate:.2f} ({self.lower:.2f}; {self.upper:.2f}). For one more period "
            f"or area: {new.lower:.2f} to {new.upper:.2f}."
        )
        return "\n".join([headline, *self.notes])


def pool_as_published(estimates: Sequence[Any]) -> Interval:
    """The pooling that gives Bulti's printed figures: the mean +/- 1.96 x sqrt(sum of SEs).

    The standard errors are not squared, so this is for comparison with the paper, not for use.

    Parameters
    ----------
    estimates
        A K with its 95% limits for each period, such as the results of :func:`calibrate_k`.

    Returns
    -------
    Interval
        The mean K as ``estimate``, with the paper's limits ``lower`` and ``upper``.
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
    slopes = ratios / years / annual
    return np.log(annual), log_covariance(periods) * np.outer(slopes, slopes)


def _by_area(periods: Sequence[Period]) -> Array | None:
    """A row of ones and zeros for each area, if there are several and some have several periods."""
    keys = np.array([label_key(period.area) for period in periods])
    areas = np.unique(keys)
    return np.equal.outer(areas, keys).astype(float) if 1 < len(areas) < len(keys) else None


def _back(centre: float, margin: float, *notes: str) -> KEstimate:
    limits = np.expm1(centre + np.array([0, -margin, margin])).tolist()
    return KEstimate(limits[0], limits[1], limits[2], 12, notes)


def pool_k(estimates: Iterable[KEstimate]) -> PooledK:
    """Pool two or more results of :func:`calibrate_k` by random-effects meta-analysis.

    Each K is first rescaled to a year, and the pooling is done on log(1 + K). The variance between
    the true values is estimated by Paule and Mandel's method. That variance and the weights allow
    for correlated errors: if several estimates share a survey, pooling does not reduce its error,
    and that error cannot explain why they differ.

    Years of one area resemble each other, like children of one cluster. So if the estimates name
    several areas, each area's years are pooled first, and then the areas are pooled.

    The limits use Student's t, with one degree of freedom fewer than there are areas, or periods
    if there is one area. They tend to be too wide, and with only two they are very wide. The
    prediction interval also allows for the uncertainty in the variance between the true values. The
    mean is corrected for the extra weight that a survey gets when it finds too many cases by chance.

    Estimates share a survey if they give it the same name, unless both their areas and their
    figures differ. With no name, they share it if the figures are equal and the areas do not
    differ. The notes say what was assumed.

    Parameters
    ----------
    estimates
        One for each period or area.

    Returns
    -------
    PooledK
        The typical K for a year, as ``estimate`` with the 95% limits ``lower`` and ``upper``. Its
        ``prediction`` has the 95% prediction interval for the K of one more period or area, which
        is the interval to plan with.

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
    estimates = list(estimates)
    periods = [k._period for k in estimates if isinstance(k, KEstimate) and k._period]
    if len(periods) < max(2, len(estimates)):
        raise InputError("pool_k() takes two or more results of calibrate_k(), and nothing else.")
    logs, covariance = _log_scale(periods)
    values, of_values, within, notes = logs, covariance, 0.0, []
    if (areas := _by_area(periods)) is not None:
        values, of_values, within = group_means(logs, covariance, areas)
        notes.append(
            f"The {len(periods)} periods come from {len(areas)} areas. The limits allow for the "
            "similarity between periods of the same area. The prediction interval is for one year in "
            "a new area."
        )
    count, between = len(values), between_variance(values, of_values)
    errors = likely_errors(values, of_values, between)
    centre, variance = best_mean(values, of_values + between * np.eye(count), errors)
    errors = likely_errors(logs, covariance, between + within)
    common, common_variance = best_mean(logs, covariance, errors)
    t, margin = stdtrit(count - 1, 0.975), prediction_margin(values, of_values, between, within)
    if count == 2:
        notes.append(
            f"Two {'estimates' if areas is None else 'areas'} say almost nothing about how much K "
            "varies, so the intervals that allow for variation are extremely wide. The interval for "
            "a constant K shows the smallest possible uncertainty."
        )
    sharing = sharing_notes(periods)
    notes += sharing
    if_constant = ["This assumes that K does not change.", *sharing]
    if varies := homogeneity_p(logs, covariance) < 0.05:
        for said in (notes, if_constant):
            said.append(
                "The values of K differ by more than the surveys' sampling errors can explain."
            )
    if any(period.months < 12 for period in periods):
        warn(
            "Each period of less than a year is treated as the first period of a new programme. If "
            "the periods follow one another, the pooled K is far too low. In that case, add their "
            "admissions up into years."
        )
    typical = _back(centre, t * math.sqrt(variance))
    return PooledK(
        typical.estimate,
        typical.lower,
        typical.upper,
        replace(_back(centre, margin, *notes), _freedom=count - 1),
        _back(common, Z95 * math.sqrt(common_variance), *if_constant),
        math.sqrt(between + within),
        tuple(notes),
        varies,
    )
