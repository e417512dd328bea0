"""The Box-Cox transformation, fitted by maximum likelihood to many samples at once."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from malnut.arrays import Array
from malnut.errors import InputError
from malnut.prevalence.probit import average, cut_off_scores, mean_and_sd

#: Box-Cox needs positive values. Adding 6 puts the lowest plausible WHZ, -5, at 1.
WHZ_SHIFT = 6.0

_NEAR_ZERO = 1e-5
_LAST_STEP = 1e-4  # Newton's error after a step is about the square of that step
_MOST_STEPS = 100
_REACH, _NODES = 1.2, 40  # the powers of standardised logarithms that are interpolated


def _logs(values: ArrayLike) -> Array:
    values = np.asarray(values, dtype=float)
    if not np.all(values > 0):
        raise InputError("Box-Cox needs values above zero, with none missing. Shift them first.")
    return np.log(values)


def _bend(logs: Array, power: Array) -> Array:
    """The transformation, given the values' logarithms and a power that is not zero."""
    return np.expm1(np.minimum(power * logs, 300)) / power


def box_cox(values: ArrayLike, power: ArrayLike) -> Array:
    """Apply the Box-Cox transformation, ``(x ** power - 1) / power``, to each value.

    Parameters
    ----------
    values
        Measurements above zero with none missing, such as MUAC in mm. Add a constant to z-scores
        first, to make them positive.
    power
        The power, often called lambda. 1 keeps the shape, and 0 gives the natural logarithm.

    Returns
    -------
    numpy.ndarray
        The transformed values, which no longer have the original unit.

    Examples
    --------
    >>> box_cox([1, 4, 9], 0.5)
    array([0., 2., 4.])
    """
    return _bend(_logs(values), np.where(np.equal(power, 0), 1e-100, power))


def _derivatives(logs: Array, weights: Array | None, power: Array) -> tuple[Array, Array]:
    """The slope and curvature, in the power, of half the log variance of the transformed values."""
    power = power[:, None]
    bent = _bend(logs, power)
    grown = logs * (1 + power * bent)
    first = (grown - bent) / power
    second = (logs * grown - 2 * first) / power
    bent -= average(bent, weights)[:, None]
    first -= average(first, weights)[:, None]
    weighted, weighted_first = (
        (bent, first) if weights is None else (bent * weights, first * weights)
    )
    squares = np.vecdot(weighted, bent)
    slope = np.vecdot(weighted, first) / squares
    curvature = (np.vecdot(weighted_first, first) + np.vecdot(weighted, second)) / squares
    return slope, curvature - 2 * slope**2


def _solve(logs: Array, weights: Array | None) -> Array:
    """The best power for each row of standardised logarithms.

    With the logarithms centred, the likelihood is greatest where the variance of the transformed
    values is least. Newton's method finds it, falling back on bisection if a step overshoots.
    """
    power = np.clip(-average(logs * logs * logs, weights) / 3, -1, 1)
    low, high = np.full_like(power, -np.inf), np.full_like(power, np.inf)
    active = np.flatnonzero(~np.isnan(power))
    for _ in range(_MOST_STEPS):
        if not len(active):
            return power
        rows = slice(None) if len(active) == len(power) else active
        at = np.where(np.abs(power[rows]) < _NEAR_ZERO, _NEAR_ZERO, power[rows])
        slope, curvature = _derivatives(logs[rows], None if weights is None else weights[rows], at)
        low[rows], high[rows] = (
            np.where(slope < 0, at, low[rows]),
            np.where(slope > 0, at, high[rows]),
        )
        reach = np.maximum(1, np.abs(at))
        step = np.clip(-slope / np.maximum(curvature, 1e-12), -reach, reach)
        target = at + step
        unsettled = np.abs(step) > _LAST_STEP
        overshot = unsettled & ((target <= low[rows]) | (target >= high[rows]))
        target[overshot] = (low[rows][overshot] + high[rows][overshot]) / 2
        power[rows] = target
        active = active[unsettled]
    raise ArithmeticError("The Box-Cox power did not converge.")


def _fit(values: ArrayLike, weights: Array | None) -> tuple[Array, Array, Array, Array]:
    """The standardised logarithms, their mean and SD, and the best power on that scale."""
    logs = _logs(values)
    centre, scale = mean_and_sd(logs, weights)
    logs = (logs - centre[..., None]) / scale[..., None]
    width = logs.shape[-1]
    flat = None if weights is None else np.broadcast_to(weights, logs.shape).reshape(-1, width)
    return logs, centre, scale, _solve(logs.reshape(-1, width), flat).reshape(centre.shape)


def box_cox_power(values: ArrayLike, weights: Array | None = None) -> Array:
    """Find the Box-Cox power that makes a sample most nearly normal, by maximum likelihood.

    Parameters
    ----------
    values
        Measurements above zero with none missing, such as MUAC in mm. For several samples, put the
        people along the last axis.
    weights
        A weight for each value. By default all count equally.

    Returns
    -------
    numpy.ndarray
        The power for each sample, or NaN if its values do not vary.

    Examples
    --------
    >>> round(float(box_cox_power([1, 2, 4, 8, 16])), 6) + 0
    0.0
    """
    _, _, scale, power = _fit(values, weights)
    return power / scale


def box_cox_scores(
    values: ArrayLike, cut_offs: Array, weights: Array | None = None, n: ArrayLike | None = None
) -> Array:
    """Fit the Box-Cox power, and find the z-score of each cut-off on the transformed scale.

    Parameters
    ----------
    values
        Measurements above zero with none missing, such as MUAC in mm. For several samples, put the
        people along the last axis.
    cut_offs
        The cut-offs, in the unit of ``values``. If the values were shifted, shift these too.
    weights
        A weight for each value. By default all count equally.
    n
        The number of people, if one entry of ``values`` represents several.

    Returns
    -------
    numpy.ndarray
        A z-score for each cut-off, along a new first axis. The normal area below it is the
        estimated prevalence.
    """
    logs, centre, scale, power = _fit(values, weights)
    power = np.where(power == 0, 1e-100, power)
    mean, sd = mean_and_sd(_bend(logs, power[..., None]), weights, n)
    return cut_off_scores(mean, sd, _bend(cut_off_scores(centre, scale, _logs(cut_offs)), power))


@cache
def _interpolation() -> tuple[Array, Array, list[Array]]:
    """Chebyshev's nodes, and the matrices that give a series and its first two derivatives."""
    nodes = chebyshev.chebpts1(_NODES)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    return nodes, to_series, [chebyshev.chebder(np.eye(_NODES), order) for order in (1, 2)]


def box_cox_scores_of_counts(values: Array, counts: Array, cut_offs: Array) -> Array:
    """Calculate :func:`box_cox_scores` for many samples, given as ``counts`` of ``values``.

    At any one power, every sample's transformed mean and variance come from two matrix products.
    Both are smooth in the power, so they are found at a few powers and interpolated by Chebyshev
    polynomials. A sample that this does not settle to nine digits is fitted directly.
    """
    n, logs = counts.sum(axis=-1), _logs(values)
    centre, scale = mean_and_sd(logs, counts.sum(axis=0))
    logs, cuts = (logs - centre) / scale, (_logs(cut_offs) - centre) / scale
    nodes, to_series, derivatives = _interpolation()
    bent = _bend(logs, _REACH * nodes[:, None])
    moments = np.concatenate([bent, bent**2, logs[None]]) @ counts.T / n
    mean, log_mean = moments[:_NODES], moments[-1]
    mean, variance = to_series @ mean, to_series @ (moments[_NODES:-1] - mean**2)
    slope, curvature = (derivative @ variance for derivative in derivatives)

    # The likelihood is greatest where log(variance) / 2 - power x the mean logarithm is least.
    at = np.zeros(len(counts))
    with np.errstate(all="ignore"):
        for _ in range(8):
            basis = chebyshev.chebvander(at, _NODES - 1).T
            level, first, second = (
                np.einsum("ij,ij->j", basis[: len(series)], series)
                for series in (variance, slope, curvature)
            )
            gradient = first / level / 2 - _REACH * log_mean
            step = gradient / np.maximum((second / level - (first / level) ** 2) / 2, 1e-9)
            if not (np.abs(step) > 1e-9).any():
                break
            at = np.clip(at - np.clip(step, -0.3, 0.3), -1, 1)
        power = _REACH * np.where(basis[1] == 0, 1e-100, basis[1])
        sd = np.sqrt(level * n / (n - 1))
        scores = (_bend(cuts[:, None], power) - np.einsum("ij,ij->j", basis, mean)) / sd
        unsettled = ~((np.abs(step) <= 1e-9) & (np.abs(variance[-2:]).sum(axis=0) < 1e-9 * level))
    if unsettled.any():
        scores[:, unsettled] = box_cox_scores(values, cut_offs, counts[unsettled], n[unsettled])
    return scores
