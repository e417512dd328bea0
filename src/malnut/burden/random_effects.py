"""Random-effects meta-analysis of estimates whose errors may be correlated, even perfectly."""

import numpy as np
import scipy  # loads linalg and optimize when first used, which few chapters do
from scipy.special import chdtrc, chdtri, ndtr, stdtrit

from malnut.arrays import Array

_NO_VARIANCE = 1e-14
#: Added to each variance, as a share of their mean, so that equal estimates get equal weights.
_TIE_BREAK = 1e-7
_QUANTILES = (np.arange(1000) + 0.5) / 1000


def _contrasts(
    values: Array, covariance: Array, groups: Array | None = None
) -> tuple[Array, Array]:
    """The squares of independent differences among the values, and their error variances.

    With ``groups``, only the differences within a group are taken.
    An error that all the values share cancels from these, so a variance may be next to nothing.
    """
    basis = scipy.linalg.null_space(np.ones((1, len(values))) if groups is None else groups)
    variances, directions = np.linalg.eigh(basis.T @ covariance @ basis)
    return (values @ basis @ directions) ** 2, np.maximum(variances, _NO_VARIANCE)


def between_variance(values: Array, covariance: Array, groups: Array | None = None) -> float:
    """Estimate the variance between the true values (tau squared), by Paule and Mandel's method.

    It is the variance at which the generalised Q statistic equals its degrees of freedom.
    ``groups`` has a row of ones and zeros for each group, to give the variance within the groups.

    >>> round(between_variance(np.array([1.0, 2.0, 3.0]), np.ones((3, 3))), 6)
    1.0
    """
    squares, variances = _contrasts(values, covariance, groups)

    def excess(between: float) -> float:
        return float(np.mean(squares / (variances + between))) - 1

    return float(scipy.optimize.brentq(excess, 0, 2 * squares.mean())) if excess(0) > 0 else 0.0


def homogeneity_p(values: Array, covariance: Array) -> float:
    """The p-value of Cochran's Q test that all the true values are equal."""
    squares, variances = _contrasts(values, covariance)
    freedom = np.count_nonzero(variances > _NO_VARIANCE)
    return float(chdtrc(max(freedom, 1), np.sum(squares / variances)))


def _best_weights(covariance: Array) -> Array:
    """The weights that give a mean its least variance.

    This is generalised least squares with no negative weight. Negative weights would play nearly
    equal errors off against each other, and give a mean outside the values with false precision.
    """
    count, variances = len(covariance), np.diag(covariance)
    if variances.all() and np.count_nonzero(covariance) == count:  # no shared error
        return 1 / variances / np.sum(1 / variances)
    root = np.linalg.cholesky(covariance / (variances.mean() or 1) + _TIE_BREAK * np.eye(count))
    weights = scipy.optimize.nnls(
        np.vstack([root.T, np.ones(count)]), np.append(np.zeros(count), 1)
    )[0]
    return weights / weights.sum()


def best_mean(values: Array, covariance: Array, errors: Array | None = None) -> tuple[float, float]:
    """The minimum-variance weighted mean of logarithms, and its variance.

    A survey that finds too many cases by chance gives both a low K and a small variance, so the
    weights favour low values. If ``errors`` are given, this bias is corrected by averaging them on
    the original scale before taking the logarithm.
    """
    weights = _best_weights(covariance)
    lift = 0.0 if errors is None else np.log(weights @ np.exp(errors - weights @ errors))
    return float(weights @ values + lift), float(weights @ covariance @ weights)


def likely_errors(values: Array, covariance: Array, between: float) -> Array:
    """The part of each value's distance from their mean that is likely to be its survey's error."""
    total = covariance + (between + _NO_VARIANCE) * np.eye(len(values))
    distances = values - best_mean(values, total)[0]
    return distances - between * np.linalg.solve(total, distances) if between else distances


def _plausible_variances(values: Array, covariance: Array) -> Array:
    """Equally likely values of the variance between true values, one for each quantile of Q."""
    squares, variances = _contrasts(values, covariance)
    grid = np.geomspace(_NO_VARIANCE, 1e8, 1000)
    q = np.sum(squares / (variances + grid[:, None]), axis=1)
    return np.interp(chdtri(len(squares), _QUANTILES), q[::-1], grid[::-1])


def group_means(values: Array, covariance: Array, groups: Array) -> tuple[Array, Array, float]:
    """Reduce values that lie in groups, such as years within areas, to one mean for each group.

    ``groups`` has a row of ones and zeros for each group. Returns the means, their covariance
    matrix, and the variance of the true values within a group.
    """
    within = between_variance(values, covariance, groups)
    total = covariance + within * np.eye(len(values))
    means, weights = np.zeros(len(groups)), np.zeros(groups.shape)
    for group, members in enumerate(groups.astype(bool)):
        own = np.ix_(members, members)
        errors = likely_errors(values[members], covariance[own], within)
        means[group] = best_mean(values[members], total[own], errors)[0]
        weights[group, members] = _best_weights(total[own])
    return means, weights @ total @ weights.T, within


def prediction_margin(values: Array, covariance: Array, between: float, within: float = 0) -> float:
    """The half-width of the 95% prediction interval for one more true value.

    If the values are means of groups, ``within`` is the variance of the true values in a group.

    The usual half-width, from Student's t, is too narrow when ``between`` is underestimated by
    chance. So a second half-width is calculated that allows for the uncertainty in ``between``, and
    the wider of the two is returned.
    """
    count = len(values)
    weights = _best_weights(covariance + between * np.eye(count))
    error, gain = weights @ covariance @ weights + within, 1 + weights @ weights
    usual = float(stdtrit(count - 1, 0.975) * np.sqrt(error + gain * between))
    sds = np.sqrt(error + gain * _plausible_variances(values, covariance))

    def excess(margin: float) -> float:
        return float(ndtr(-margin / sds).mean()) - 0.025

    return (
        float(scipy.optimize.brentq(excess, usual, 2 * sds.max())) if excess(usual) > 0 else usual
    )
