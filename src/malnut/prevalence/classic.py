"""The classic estimator: the share of cases, with an interval that allows for the design."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv, expit, logit, stdtr, stdtrit

from malnut.arrays import Array
from malnut.prevalence.sample import Sample, kish_size


class Counted(NamedTuple):
    """A prevalence by the classic method, with its 95% limits and design effect.

    ``exact`` is True where the interval is a Clopper-Pearson interval, based on the effective sample
    size ``effective_n``. The upper limit is never below that of a sample of ``floor_n`` people with
    no case.
    """

    estimate: Array
    lower: Array
    upper: Array
    deff: Array
    exact: Array
    logit_error: Array
    effective_n: Array
    degrees_of_freedom: int
    floor_n: Array | float = np.inf

    def exceeds(self, threshold: float) -> Array:
        """The probability that the prevalence is above a threshold.

        It is the one-sided confidence level at which a limit equals the threshold. An exact
        interval gives two such levels, and the one nearer to 50% is used.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            usual = stdtr(
                self.degrees_of_freedom,
                (logit(self.estimate) - logit(threshold)) / self.logit_error,
            )
        cases, others = self.estimate * self.effective_n, (1 - self.estimate) * self.effective_n
        least = np.where(cases > 0, 1 - betainc(cases, others + 1, threshold), 0)
        most = np.where(others > 0, 1 - betainc(cases + 1, others, threshold), 1)
        with_no_case = np.minimum((1 - threshold) ** self.floor_n, 0.5)
        return np.maximum(np.where(self.exact, np.clip(0.5, least, most), usual), with_no_case)


def ratio_and_variance(
    totals: Array, sizes: Array, stratum_of: Array | None = None
) -> tuple[Array, Array]:
    """The ratio of two sums over clusters (the last axis), and its Taylor-linearised variance."""
    size = sizes.sum(axis=-1, keepdims=True)
    ratio = totals.sum(axis=-1, keepdims=True) / size
    residuals = (totals - ratio * sizes) / size
    parts = (
        [residuals]
        if stratum_of is None
        else [residuals[..., stratum_of == stratum] for stratum in range(stratum_of.max() + 1)]
    )
    variance = sum(part.shape[-1] * part.var(axis=-1, ddof=1) for part in parts)
    return ratio[..., 0], np.asarray(variance)


def exact_interval(cases: ArrayLike, n: ArrayLike) -> tuple[Array, Array]:
    """Calculate the exact binomial (Clopper-Pearson) 95% confidence interval of a proportion.

    Parameters
    ----------
    cases
        The number of cases. It need not be a whole number.
    n
        The number of people in the sample, or the effective sample size.

    Returns
    -------
    tuple of numpy.ndarray
        The lower and the upper limit, as proportions.

    Examples
    --------
    >>> [round(float(limit), 4) for limit in exact_interval(6, 400)]
    [0.0055, 0.0324]
    """
    cases, others = np.asarray(cases, dtype=float), np.subtract(n, cases)
    lower = np.where(cases > 0, betaincinv(cases, others + 1, 0.025), 0.0)
    upper = np.where(others > 0, betaincinv(cases + 1, others, 0.975), 1.0)
    return lower, upper


def proportion_interval(
    p: Array,
    variance: Array,
    n: int,
    degrees_of_freedom: int,
    kish_n: float | None = None,
    *,
    weighted: bool = False,
    floor: bool = True,
) -> Counted:
    """The logit interval of a proportion, or an exact one if ``weighted`` or the variance is zero.

    The variance is zero with no cases, with only cases, or with the same share in every cluster.

    The exact interval is a variant of Korn and Graubard's: a Clopper-Pearson interval on an
    effective sample size. Their size is p (1 - p) / variance. The variant caps it at Kish's size,
    ``kish_n``, because a sample whose few cases all have small weights looks far more precise than
    it is. Both then allow for the design's degrees of freedom, by the squared ratio of t quantiles.

    With ``floor``, the upper limit is at least what finding no case would give.
    """
    t = stdtrit(degrees_of_freedom, 0.975)
    is_flat = variance < 1e-24
    safe = np.where(is_flat, 0.5, p)
    spread = safe * (1 - safe)
    margin = t * np.sqrt(variance) / spread
    lower, upper = np.array(expit(logit(safe) - margin)), np.array(expit(logit(safe) + margin))
    freedom = np.subtract(n, 1)
    kish, fewer = n if kish_n is None else kish_n, (stdtrit(freedom, 0.975) / t) ** 2
    effective = np.fmin(spread / np.where(is_flat, np.nan, variance), kish) * fewer
    if (exact := is_flat | weighted).any():
        lower[exact], upper[exact] = exact_interval(p[exact] * effective[exact], effective[exact])
    floor_n = kish * fewer if floor else np.inf
    upper = np.maximum(upper, 1 - 0.025 ** (1 / floor_n))
    deff = np.where(is_flat, np.nan, variance * freedom / spread)
    return Counted(p, lower, upper, deff, exact, margin / t, effective, degrees_of_freedom, floor_n)


def is_weighted(sample: Sample) -> bool:
    """Whether the sampling weights differ by more than rounding error."""
    return not np.allclose(sample.weights, sample.weights[0], rtol=1e-6, atol=0)


def design_mean(values: Array, sample: Sample) -> tuple[Array, Array]:
    """The weighted mean of each row of ``values`` (one column per person), and its variance."""
    design = sample.design
    totals = np.array([np.bincount(design.cluster_of, row * sample.weights) for row in values])
    sizes = np.bincount(design.cluster_of, sample.weights)
    return ratio_and_variance(totals, sizes, design.stratum_of)


def count_cases(is_case: Array, sample: Sample, *, plain_logit: bool = False) -> Counted:
    """The prevalence of each row of ``is_case``, in a sample of at least two clusters.

    ``plain_logit`` gives the usual logit interval even with unequal weights, to match other software.
    """
    kish_n = float(kish_size(sample.weights))
    p, variance = design_mean(is_case, sample)
    return proportion_interval(
        p,
        variance,
        len(sample),
        sample.design.degrees_of_freedom,
        kish_n,
        weighted=is_weighted(sample) and not plain_logit,
        floor=not plain_logit,
    )


def count_in_equal_clusters(is_case: Array) -> Counted:
    """The prevalence of unweighted samples whose last two axes are clusters and people."""
    clusters, each = is_case.shape[-2:]
    p, variance = ratio_and_variance(is_case.sum(axis=-1), np.full(clusters, each))
    return proportion_interval(p, variance, clusters * each, clusters - 1)
