"""Measure the intra-cluster correlation, without the effects of a survey's weights and strata."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from malnut.arrays import Array
from malnut.planning.size import design_effect_of
from malnut.prevalence.sample import Sample

_HIGHEST_ICC = 0.99


@dataclass(frozen=True)
class Clustering:
    """The quantities that determine a method's design effect, with equal clusters and weights.

    ``icc`` is the intra-cluster correlation within strata. ``unstratified_icc`` also includes the
    differences between strata. ``shape`` multiplies the variance at any cluster size; it allows for
    measurements that are not normal.
    """

    icc: float
    unstratified_icc: float
    shape: float = 1

    def design_effect(self, measured_per_cluster: float) -> float:
        """The design effect with so many people measured in each cluster."""
        return self.shape * design_effect_of(max(1, measured_per_cluster), self.icc)


def weighting_effect(weights: Array) -> float:
    """Kish's factor: how many times unequal weights multiply a variance.

    >>> weighting_effect(np.array([1, 3]))
    1.25
    """
    return float(np.mean(weights**2) / np.mean(weights) ** 2)


def intra_cluster_correlation(values: Array, sample: Sample) -> float:
    """The share of the population's variance that lies between the clusters of a stratum.

    This is the analysis-of-variance estimator, with weights. Chance can make it negative. It is
    NaN if nothing varies, or if there is only one cluster or only one person in each.
    """
    design, weights = sample.design, sample.weights / sample.weights.sum()
    cluster, stratum = design.cluster_of, design.stratum_of
    has_pairs = np.bincount(cluster) > 1
    if design.degrees_of_freedom < 1 or not has_pairs.any() or not np.ptp(values):
        return np.nan
    shares = np.bincount(cluster, weights)
    means = np.bincount(cluster, weights * values) / shares
    # A cluster's mean has this much of one person's variance, even with no clustering.
    chance = np.bincount(cluster, weights**2) / shares**2
    squares = np.bincount(cluster, weights * (values - means[cluster]) ** 2)
    freedom = shares * (1 - chance)
    within = np.full(len(shares), squares.sum() / freedom.sum())
    within[has_pairs] = squares[has_pairs] / freedom[has_pairs]

    stratum_shares = np.bincount(stratum, shares)[stratum]
    stratum_means = np.bincount(stratum, shares * means)[stratum] / stratum_shares
    expected = shares * (1 - shares / stratum_shares)
    spread = shares @ (means - stratum_means) ** 2
    between = (spread - expected @ (chance * within)) / expected.sum()
    of_strata = shares @ (stratum_means - shares @ means) ** 2
    return float(between / (between + shares @ within + of_strata))


def _clustering(values: Array, sample: Sample, shape: float = 1) -> Clustering | None:
    unstratified = replace(sample, strata=np.zeros_like(sample.strata))
    iccs = [intra_cluster_correlation(values, design) for design in (sample, unstratified)]
    if np.isnan(iccs).any():
        return None
    within, overall = np.clip(iccs, 0, _HIGHEST_ICC).tolist()
    return Clustering(within, overall, shape)


def clustering_of_count(is_case: Array, sample: Sample) -> Clustering | None:
    """The intra-cluster correlation of being a case, or None if it cannot be estimated."""
    return _clustering(is_case.astype(float), sample)


def clustering_of_probit(sample: Sample, prevalence: float) -> Clustering | None:
    """The intra-cluster correlation that applies to PROBIT, or None if it cannot be estimated.

    It is the correlation of the influence function: each person's effect on the estimate, through
    both the mean and the SD. With skewed or heavy-tailed data, this can have more variance than the
    sample-size formula assumes. The ratio of the two variances, if above 1, is the ``shape``.
    """
    sample = sample.measured()
    if sample.banded or not len(sample) or not np.ptp(sample.values):
        return None
    centred = sample.values - np.average(sample.values, weights=sample.weights)
    scores = centred / np.sqrt(np.average(centred**2, weights=sample.weights))
    z = ndtri(prevalence)
    influence = scores + z * (scores**2 - 1) / 2
    shape = np.average(influence**2, weights=sample.weights) / (1 + z * z / 2)
    return _clustering(influence, sample, max(1.0, float(shape)))
