"""Draw small cluster samples from a survey, many at a time."""

import numpy as np

from malnut.arrays import Array
from malnut.prevalence.sample import Sample

DRAWS = ("without replacement", "with replacement")


def draw_samples(
    sample: Sample, n: int, clusters: int, replicates: int, draw: str, rng: np.random.Generator
) -> Array:
    """Positions in ``sample``, shaped (replicates, clusters, children in each).

    "without replacement" is the paper's way: clusters with equal chance, then different children
    from each. A cluster that has too few gives them all, and then repeats some, so that every
    sample has ``n``. "with replacement" draws clusters in proportion to their size, then children,
    both with replacement, so that the survey behaves like an infinite population.

    A survey without clusters gives ``n`` clusters of one child.
    """
    replace = draw == "with replacement"
    if not sample.clustered:
        if replace:
            return rng.integers(len(sample), size=(replicates, n, 1))
        picks = [
            rng.choice(len(sample), min(n, len(sample)), replace=False) for _ in range(replicates)
        ]
        return np.array(picks)[:, np.arange(n) % len(sample), None]

    cluster_of, each = sample.design.cluster_of, n // clusters
    sizes, order = np.bincount(cluster_of), np.argsort(cluster_of, kind="stable")
    if replace:
        chosen = cluster_of[rng.integers(len(sample), size=(replicates, clusters))]
        within = rng.integers(sizes[chosen][..., None], size=(replicates, clusters, each))
    else:
        chosen = np.argsort(rng.random((replicates, len(sizes))))[:, :clusters]
        within = _different(sizes[chosen], each, rng)
    return order[(np.cumsum(sizes) - sizes)[chosen][..., None] + within]


def _different(sizes: Array, each: int, rng: np.random.Generator) -> Array:
    """``each`` different numbers below each size, along a new last axis; then the same again."""
    picks = np.empty((each, *sizes.shape), dtype=int)
    ranks = (
        rng.random(picks.shape) * np.maximum(sizes - np.arange(each)[:, None, None], 1)
    ).astype(int)
    # Each rank counts among those not yet taken. Undoing that from the last gives the numbers.
    picks[:] = ranks
    for step in range(each - 2, -1, -1):
        picks[step + 1 :] += picks[step + 1 :] >= ranks[step]
    if (sizes < each).any():
        picks = np.take_along_axis(picks, np.arange(each)[:, None, None] % sizes, axis=0)
    return np.moveaxis(picks, 0, -1)
