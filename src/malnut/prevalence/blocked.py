"""RAM-OP's blocked weighted bootstrap, and its PROBIT estimator."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from malnut.arrays import Array
from malnut.prevalence.boxcox import box_cox_scores
from malnut.prevalence.sample import Sample

_CELLS_AT_ONCE = 1_000_000


def blocked_counts(
    cluster_of: Array, sizes: Array, replicates: int, rng: np.random.Generator
) -> Array:
    """How often each person is in each replicate: (replicates, people).

    As many clusters as there are get drawn with replacement, in proportion to ``sizes``. Each
    time a cluster is drawn, as many people as it has are drawn from it, with replacement.
    """
    people, n = np.bincount(cluster_of), len(cluster_of)
    drawn = rng.choice(len(people), (replicates, len(people)), p=sizes / sizes.sum())
    slots = np.repeat(drawn.ravel(), people[drawn].ravel())
    places = (np.cumsum(people) - people)[slots] + (rng.random(len(slots)) * people[slots]).astype(
        int
    )
    person = np.argsort(cluster_of, kind="stable")[places]
    offsets = np.repeat(n * np.arange(replicates), people[drawn].sum(axis=1))
    return np.bincount(person + offsets, minlength=replicates * n).reshape(replicates, n)


def _blocks(sample: Sample, replicates: int, seed: int) -> Iterator[Array]:
    cluster_of, rng = sample.design.cluster_of, np.random.default_rng(seed)
    weights = sample.weights if sample.populations is None else sample.populations
    sizes = np.bincount(cluster_of, weights) / np.bincount(cluster_of)
    block = max(1, _CELLS_AT_ONCE // len(sample))
    for start in range(0, replicates, block):
        yield blocked_counts(cluster_of, sizes, min(block, replicates - start), rng).astype(float)


def blocked_bootstrap(
    sample: Sample, statistic: Callable[[Array], Array], replicates: int, seed: int
) -> Array:
    """Calculate a statistic in each replicate of RAM-OP's blocked weighted bootstrap.

    Each replicate draws clusters in proportion to their populations, and then people within each
    drawn cluster, both with replacement. If the sample has no PSU populations, each cluster's mean
    sampling weight is used instead.

    Parameters
    ----------
    sample
        The people, with their clusters, from ``Sample.of(survey, index)``.
    statistic
        A function that takes the number of times that each person was drawn, as an array shaped
        (replicates, people), and returns a value for each replicate along its last axis. It may
        return several statistics along the earlier axes.
    replicates
        The number of bootstrap replicates.
    seed
        Fixes the random numbers.

    Returns
    -------
    numpy.ndarray
        The values of the statistic, in its own unit, with the replicates along the last axis.
    """
    return np.concatenate(
        [statistic(counts) for counts in _blocks(sample, replicates, seed)], axis=-1
    )


def design_notes(sample: Sample) -> list[str]:
    """Notes on the parts of the design that the blocked weighted bootstrap ignores or assumes."""
    notes = ["ignores the strata"] if np.ptp(sample.strata) else []
    if sample.populations is None and sample.clustered:
        notes.append(
            "PSUs drawn in proportion to their mean sampling weight"
            if sample.weighted
            else "no PSU populations given, so all PSUs count equally"
        )
    return notes


def interval_notes(sample: Sample) -> list[str]:
    """Cautions on the limits of GAM, MAM and SAM, from ``teaching.ram_coverage``."""
    narrow = ""
    if sample.clustered:
        narrow = "these limits can be too narrow where neighbours are alike or PSUs differ in size"
    severe = (
        "in simulated RAM-OP surveys, the interval for SAM excluded the true prevalence in more than "
        "1 survey in 20, nearly always because it was too low, so report the higher of this upper "
        "limit and that of the method 'classic'"
    )
    return [narrow, narrow, severe]


def uneven_caution(everyone: Sample) -> str:
    """A caution if the numbers of people sampled in the PSUs differ greatly. Otherwise empty."""
    people = np.bincount(everyone.design.cluster_of)
    if everyone.populations is None or people.std() <= 0.2 * people.mean():
        return ""
    return (
        f"the number of people sampled in a PSU ranges from {people.min()} to {people.max()}, and this "
        "bootstrap gives extra weight to PSUs with larger samples, so prefer the method 'classic'"
    )


def percentiles(replicated: Array) -> Array:
    """Summarise bootstrap replicates by their median and their 95% percentile limits.

    Parameters
    ----------
    replicated
        The values of a statistic, with the replicates along the last axis, as from
        :func:`blocked_bootstrap`. NaN values are ignored.

    Returns
    -------
    numpy.ndarray
        The median, the 2.5th percentile and the 97.5th percentile, along the first axis and in the
        unit of the statistic. They are NaN if no replicate has a value.
    """
    known = np.isfinite(replicated)
    if known.all():
        return np.percentile(replicated, [50, 2.5, 97.5], axis=-1)
    filled = np.where(known.any(axis=-1, keepdims=True), replicated, 0)
    return np.where(known.any(axis=-1), np.nanpercentile(filled, [50, 2.5, 97.5], axis=-1), np.nan)


def ram_probit(values: Array, counts: Array, cut_offs: Array) -> Array:
    """The prevalence below each cut-off in each replicate: (cut-offs, replicates).

    Values and cut-off are shifted so that the lowest of them is 1, then always Box-Cox
    transformed. Missing values are left out; a replicate that does not vary gives NaN.
    """
    measured = np.flatnonzero(~np.isnan(values))
    distinct, which = np.unique(values[measured], return_inverse=True)
    gather = csr_array((np.ones(len(which)), (which, measured)), (len(distinct), len(values)))
    weights = np.ascontiguousarray((gather @ counts.T).T)
    weights[~weights.any(axis=-1), 0] = 1  # nobody measured: one value, so NaN
    lowest = distinct[np.argmax(weights > 0, axis=-1)]
    shares = []
    for cut_off in cut_offs:
        shift = 1 - np.minimum(lowest, cut_off)
        shifted = np.maximum(distinct + shift[:, None], 1)  # only undrawn values are below 1
        (score,) = box_cox_scores(shifted, (cut_off + shift)[None], weights, weights.sum(axis=-1))
        shares.append(ndtr(score))
    return np.array(shares)
