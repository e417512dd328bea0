"""The Shapiro-Wilk test of normality, for many samples at once.

The weights and p-values are Royston's approximations, as in scipy and R.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from malnut.arrays import Array
from malnut.errors import InputError

_END_CORRECTIONS = (
    (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)


@lru_cache(maxsize=1024)
def shapiro_weights(n: int) -> Array:
    """The weight of each ordered value. They sum to 0, and their squares to 1."""
    scores = ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    weights = scores / np.linalg.norm(scores)
    if n > 3:
        ends = 2 if n > 5 else 1
        for place, terms in enumerate(_END_CORRECTIONS[:ends]):
            correction = polyval(n**-0.5, terms)
            weights[place] -= correction
            weights[-1 - place] += correction
        middle = weights[ends:-ends]
        middle *= np.sqrt(1 - 2 * np.sum(weights[:ends] ** 2)) / np.linalg.norm(middle)
    return weights


def _p_value(w: Array, n: Array) -> Array:
    score, log_n = np.log(np.maximum(1 - w, 1e-300)), np.log(n)
    centre = polyval(log_n, (-1.5861, -0.31082, -0.083751, 0.0038915))
    p = ndtr((centre - score) / np.exp(polyval(log_n, (-0.4803, -0.082676, 0.0030302))))
    if np.all(n > 11):
        return p
    few = np.minimum(n, 11)
    score = -np.log(np.maximum(0.459 * few - 2.273 - score, 1e-300))
    centre = polyval(few, (0.544, -0.39978, 0.025054, -6.714e-4))
    small = ndtr((centre - score) / np.exp(polyval(few, (1.3822, -0.77857, 0.062767, -0.0020322))))
    three = np.clip(6 / np.pi * (np.arcsin(np.sqrt(w)) - np.pi / 3), 0, 1)
    return np.select([n == 3, n <= 11], [three, small], p)


def shapiro_of_sorted(ordered: Array, squares: Array, n: Array) -> tuple[Array, Array]:
    """W and p of ascending samples, given their sums of squares about the mean.

    Only the first ``n`` values of each sample count.
    """
    sizes, which = np.unique(n, return_inverse=True)
    weights = np.zeros((len(sizes), ordered.shape[-1]))
    for row, size in zip(weights, sizes.tolist(), strict=True):
        row[:size] = shapiro_weights(size)
    products = ordered @ weights[0] if len(sizes) == 1 else np.vecdot(ordered, weights[which])
    w = np.minimum(products**2 / squares, 1)
    return w, _p_value(w, n)


def shapiro_wilk(values: ArrayLike) -> tuple[Array, Array]:
    """Test whether a sample comes from a normal distribution, by the Shapiro-Wilk test.

    Parameters
    ----------
    values
        At least 3 measurements, in any unit. For several samples, put the people along the last
        axis.

    Returns
    -------
    w : numpy.ndarray
        The statistic W of each sample. It is near 1 for normal data, and NaN if the values do not
        vary.
    p : numpy.ndarray
        Its p-value. A small value is evidence against normality. With more than 5,000 measurements
        it is an extrapolation.

    Examples
    --------
    >>> w, p = shapiro_wilk([148, 154, 158, 160, 161, 162, 166, 170, 182, 195, 236])
    >>> round(float(w), 2), round(float(p), 4)
    (0.79, 0.0067)
    """
    ordered = np.sort(np.asarray(values, dtype=float), axis=-1)
    n = ordered.shape[-1]
    if n < 3:
        raise InputError(f"The Shapiro-Wilk test needs at least 3 values, not {n}.")
    varies = ordered[..., -1] > ordered[..., 0]
    ordered -= ordered.mean(axis=-1, keepdims=True)
    squares = np.where(varies, np.vecdot(ordered, ordered), np.nan)
    return shapiro_of_sorted(ordered, squares, np.array(n))
