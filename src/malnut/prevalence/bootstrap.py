"""The cluster bootstrap, and Frison's interval on the z scale."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from malnut.arrays import Z95, Array
from malnut.prevalence.sample import Sample

REPLICATES = 2000
_CELLS_AT_ONCE = 1_000_000


def draw_counts(units: int, draws: int, replicates: int, rng: np.random.Generator) -> Array:
    """Draw units with replacement, and count how often each one is drawn in each replicate.

    Parameters
    ----------
    units
        The number of units to draw from, such as the clusters of a survey.
    draws
        The number of draws in each replicate.
    replicates
        The number of bootstrap replicates.
    rng
        The source of random numbers.

    Returns
    -------
    numpy.ndarray
        The counts, shaped (replicates, units). Each row adds up to ``draws``.
    """
    picks = rng.integers(units, size=(replicates, draws)) + units * np.arange(replicates)[:, None]
    return np.bincount(picks.ravel(), minlength=replicates * units).reshape(replicates, units)


def cluster_counts(stratum_of: Array, replicates: int, rng: np.random.Generator) -> Array:
    """The multiplier of each cluster in each replicate: (replicates, clusters).

    With one stratum this is Frison's bootstrap: m clusters drawn from m. That understates the
    variance by (m - 1) / m, which would halve it in strata of two clusters. So a stratified
    sample draws m - 1 in each stratum and scales them up (the Rao-Wu bootstrap).
    """
    counts = np.empty((replicates, len(stratum_of)))
    strata = int(stratum_of.max()) + 1
    for stratum in range(strata):
        members = np.flatnonzero(stratum_of == stratum)
        size = len(members)
        draws = size if strata == 1 else size - 1
        counts[:, members] = draw_counts(size, draws, replicates, rng) * (size / draws)
    return counts


def tally(sample: Sample) -> tuple[Array, Array]:
    """The distinct values in ascending order, and the total weight on each."""
    values, which = np.unique(sample.values, return_inverse=True)
    return values, np.bincount(which, sample.weights)


def resample(
    sample: Sample, replicates: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Blocks of replicates: the weight on each value of :func:`tally`, and the number of people.

    A replicate is only a new set of weights on the same few values, so nothing is copied.
    """
    design = sample.design
    values, which, frequency = np.unique(sample.values, return_inverse=True, return_counts=True)
    n, clusters = len(sample), design.cluster_count
    # In a large simple random sample it is quicker to draw the values than the people.
    by_value = clusters == n > 20 * len(values) and not (sample.weighted or design.stratum_of.any())
    block = max(1, _CELLS_AT_ONCE // (len(values) if by_value else max(len(values), clusters)))
    weights = csr_array((sample.weights, (which, design.cluster_of)), (len(values), clusters))
    people = np.bincount(design.cluster_of)
    for start in range(0, replicates, block):
        size = min(block, replicates - start)
        if by_value:
            yield rng.multinomial(n, frequency / n, size).astype(float), np.full(size, n)
        else:
            counts = cluster_counts(design.stratum_of, size, rng)
            yield np.ascontiguousarray((weights @ counts.T).T), counts @ people


def z_interval(score: Array, standard_error: Array) -> tuple[Array, Array]:
    """Frison's 95% limits: 1.96 standard errors either side of the z-score, as prevalences."""
    return ndtr(score - Z95 * standard_error), ndtr(score + Z95 * standard_error)
