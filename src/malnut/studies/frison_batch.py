"""Estimate and score many small cluster samples at once."""

import numpy as np
from scipy.special import ndtr

from malnut.arrays import Z95, Array
from malnut.prevalence import bayes
from malnut.prevalence.bootstrap import z_interval
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import proportion_interval, ratio_and_variance
from malnut.prevalence.fixed_sd import BorrowedSd
from malnut.prevalence.probit import cut_off_scores, mean_and_sd
from malnut.prevalence.registry import added_to_studies
from malnut.studies import runner

METHODS = ("classic", "classic-wald", "probit-fixed-sd", "probit", "bayes", "classic-logit")
#: Two readings of the paper's classic interval. They share the count's estimate.
READINGS = ("classic-logit", "classic-wald")
THRESHOLDS = (5, 10, 15)
COLUMNS = (
    *runner.ERROR_COLUMNS,
    "coverage",
    "half_width",
    "half_width_sd",
    *(f"above_{t}" for t in THRESHOLDS),
    "bias_with_interval",
)


def method_names() -> tuple[str, ...]:
    """The study's own methods, then any that the registry adds."""
    return (*METHODS, *added_to_studies())


def bootstrap_errors(values: Array, cut_offs: Array, counts: Array, sds: Array) -> Array:
    """The bootstrap SE of each score by Methods I and II: (2, cut-offs, samples).

    A score is (cut-off - centre) x scale - mean x scale, where the scale is 1 / SD. So the variances
    and covariance of two series over the replicates serve every cut-off.
    """
    n, replicates = values[0].size, len(counts)
    centre = values.mean(axis=(1, 2))
    centred = values - centre[:, None, None]
    sums, squares = np.einsum("...i->...", centred), np.vecdot(centred, centred)
    gaps = cut_offs[:, None] - centre
    moments = (_with_borrowed_sd(sums, counts / n, sds), _with_own_sd(sums, squares, counts, n))
    spreads = [
        gaps**2 * of_scale - 2 * gaps * both + of_shift for of_scale, both, of_shift in moments
    ]
    with np.errstate(invalid="ignore"):
        return np.sqrt(np.array(spreads) / (replicates - 1))


def _with_borrowed_sd(sums: Array, weights: Array, sds: Array) -> tuple[Array, Array, Array]:
    """Method I's scale is the same for every sample, so its series are linear in the clusters' sums."""
    series = np.column_stack([np.ones(len(sds)), weights]) / sds[:, None]
    series -= series.mean(axis=0)
    products = series.T @ series
    return products[0, 0], sums @ products[0, 1:], np.vecdot(sums @ products[1:, 1:], sums)


def _with_own_sd(sums: Array, squares: Array, counts: Array, n: int) -> tuple[Array, Array, Array]:
    """One product with the resampling ``counts`` gives every replicate of every sample.

    The values are centred, which makes single precision ample. The work is done in place.
    """
    weights = (counts.T / n).astype(np.float32)
    shift, scale = sums.astype(np.float32) @ weights, squares.astype(np.float32) @ weights
    scale -= np.square(shift)
    average = np.full(len(counts), 1 / len(counts), np.float32)
    with np.errstate(divide="ignore", invalid="ignore"):
        np.sqrt(np.divide(np.float32((n - 1) / n), scale, out=scale), out=scale)
        shift *= scale
        shift -= (shift @ average)[:, None]
        scale -= (scale @ average)[:, None]
        return np.vecdot(scale, scale), np.vecdot(scale, shift), np.vecdot(shift, shift)


def estimate_batch(
    values: Array, index: str, sd: BorrowedSd, prior: bayes.Prior, counts: Array, sds: Array
) -> Array:
    """What ``estimate`` gives for samples shaped (samples, clusters, children).

    The result is shaped (estimate and limits, methods, indicators, samples). With no ``counts``,
    PROBIT's limits are NaN. So are the logit limits of a sample with no case.
    """
    samples, clusters, each = values.shape
    definition = case_definition("children", index)
    cut_offs = definition.cut_offs
    cases = np.array([(values < cut_off) @ np.ones(each) for cut_off in cut_offs])
    p, variance = ratio_and_variance(cases, np.full(clusters, each))
    counted = proportion_interval(p, variance, clusters * each, clusters - 1, floor=False)
    margin = Z95 * np.sqrt(variance)
    mean, own_sd = mean_and_sd(values.reshape(samples, -1))
    scores = np.array(
        [cut_off_scores(mean, sd.value, cut_offs), cut_off_scores(mean, own_sd, cut_offs)]
    )
    errors = (
        bootstrap_errors(values, cut_offs, counts, sds)
        if len(counts)
        else np.full(scores.shape, np.nan)
    )
    wald = [p, np.maximum(p - margin, 0), np.minimum(p + margin, 1)]
    logit = np.array([p, *np.where(counted.exact, np.nan, counted[1:3])])[:, None]
    curves = np.array([ndtr(scores), *z_interval(scores, errors)])
    fit = bayes.fit_batch(values, np.zeros(values.shape, bool), index, definition, prior)
    own = np.array([fit.estimate, *fit.limits()])[:, None, ::2]
    nobody = np.zeros(values.shape, bool)
    added = [run(values, nobody, index)[:, None, ::2] for run in added_to_studies().values()]
    counts_first = np.stack([counted[:3], wald], axis=1)
    return np.concatenate([counts_first, curves, own, logit, *added], axis=1)


def summarise_intervals(results: Array, truth: Array) -> Array:
    """``COLUMNS`` along a new last axis. A sample with no interval does not cover the truth."""
    estimate, lower, upper = results
    known = ~np.isnan(lower)
    with np.errstate(divide="ignore", invalid="ignore"):
        count = known.sum(axis=-1)
        half = np.where(known, (upper - lower) / 2, 0)
        mean = half.sum(axis=-1) / count
        spread = np.sqrt(np.maximum(np.vecdot(half, half) - count * mean**2, 0) / (count - 1))
        bias = np.where(known, estimate - truth[:, None], 0).sum(axis=-1) / count
    covered = ((lower <= truth[:, None]) & (truth[:, None] <= upper)).mean(axis=-1)
    # A method with no interval in any sample was skipped, unless it is the logit with no case.
    covered[(count == 0) & (np.array(method_names()) != "classic-logit")[:, None]] = np.nan
    above = [(estimate >= threshold / 100 - 1e-12).mean(axis=-1) for threshold in THRESHOLDS]
    return np.concatenate(
        [
            runner.summarise_errors(estimate, truth),
            np.stack([covered, mean, spread, *above, bias], -1),
        ],
        -1,
    )
