"""The PROBIT estimator: the area of a normal curve below a cut-off."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri_exp

from malnut.arrays import Array


def probit(mean: ArrayLike, sd: ArrayLike, cut_off: ArrayLike) -> Array:
    """Calculate the proportion of a normal distribution that lies below a cut-off.

    Parameters
    ----------
    mean, sd
        The mean and standard deviation of the measurement: in mm for MUAC, or in z-scores for WHZ.
    cut_off
        The value below which a person is a case, in the same unit.

    Returns
    -------
    numpy.ndarray
        The PROBIT estimate of the prevalence, as a proportion. It is a single number if the
        arguments are single numbers.

    Examples
    --------
    >>> round(float(probit(256, 28, 210)), 4)
    0.0502
    """
    return ndtr(np.subtract(cut_off, mean) / sd)


def average(values: Array, weights: Array | None = None) -> Array:
    """The mean along the last axis. ``values`` and ``weights`` broadcast against each other."""
    if weights is None:
        return values.mean(axis=-1)
    return np.vecdot(values, weights) / weights.sum(axis=-1)


def mean_and_sd(
    values: Array, weights: Array | None = None, n: ArrayLike | None = None
) -> tuple[Array, Array]:
    """The mean and the SD along the last axis. The SD is NaN where the values do not vary.

    ``n`` is the number of people, for the n / (n - 1) correction, when one entry of ``values``
    stands for several.
    """
    people = np.asarray(values.shape[-1] if n is None else n)
    mean = average(values, weights)
    variance = average((values - mean[..., None]) ** 2, weights)
    varies = variance > 1e-20 * (1 + mean**2)
    return mean, np.sqrt(np.where(varies, variance, np.nan) * people / np.maximum(people - 1, 1))


def mean_and_sd_of_counts(values: Array, counts: Array) -> tuple[Array, Array]:
    """The mean and SD of samples given as ``counts`` of each of the distinct ``values``."""
    people, centre = counts.sum(axis=-1), values.mean()
    shift, square = (
        np.stack([values - centre, (values - centre) ** 2]) @ counts.T / np.maximum(people, 1)
    )
    variance = square - shift**2
    varies = variance > 1e-12 * (1 + square)
    return centre + shift, np.sqrt(
        np.where(varies, variance, np.nan) * people / np.maximum(people - 1, 1)
    )


def median(values: Array, weights: Array | None = None) -> Array:
    """The median along the last axis. With weights, ``values`` is one ascending row."""
    if weights is None:
        return np.median(values, axis=-1)
    share = np.cumsum(weights, axis=-1) / weights.sum(axis=-1, keepdims=True)
    below, above = (np.argmax(share > 0.5 + nudge, axis=-1) for nudge in (-1e-12, 1e-12))
    return (values[below] + values[above]) / 2


def cut_off_scores(centre: ArrayLike, sd: ArrayLike, cut_offs: Array) -> Array:
    """How many SDs each cut-off is from the centre, along a new first axis."""
    return np.stack([np.subtract(cut_off, centre) / sd for cut_off in cut_offs])


def with_moderate(scores: Array) -> Array:
    """Scores for GAM and SAM become scores for GAM, MAM and SAM.

    MAM's score is the one whose normal area is GAM minus SAM. Logarithms keep it finite far
    into the tail.
    """
    gam, sam = scores
    flip = sam > 0  # mirror a band that lies in the upper tail
    outer, inner = log_ndtr(np.where(flip, -sam, gam)), log_ndtr(np.where(flip, -gam, sam))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.stack([gam, ndtri_exp(outer + np.log1p(-np.exp(inner - outer))), sam])
