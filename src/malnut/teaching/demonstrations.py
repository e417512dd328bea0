"""Small simulations with a known truth, which show where each method works and where it fails."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from malnut.arrays import Array
from malnut.prevalence.blocked import blocked_counts, percentiles
from malnut.prevalence.bootstrap import draw_counts, z_interval
from malnut.prevalence.boxcox import box_cox_scores
from malnut.prevalence.classic import count_in_equal_clusters, ratio_and_variance
from malnut.prevalence.curves import NORMALITY_LEVEL
from malnut.prevalence.probit import cut_off_scores, mean_and_sd
from malnut.prevalence.shapiro import shapiro_wilk


def clustered_normal(shape: tuple[int, int, int], icc: float, rng: np.random.Generator) -> Array:
    """Standard normal values by survey, cluster and person, correlated within clusters."""
    shared = rng.standard_normal((*shape[:2], 1))
    return np.sqrt(icc) * shared + np.sqrt(1 - icc) * rng.standard_normal(shape)


def covered(lower: Array, upper: Array, truth: float) -> float:
    """The share of intervals that contain the truth."""
    return float(np.mean((lower <= truth) & (truth <= upper)))


def _counted_coverage(is_case: Array, truth: float) -> float:
    result = count_in_equal_clusters(is_case)
    return covered(result.lower, result.upper, truth)


def classic_coverage(
    correlations: Iterable[float], *, seed: int, surveys: int = 2000, truth: float = 0.1
) -> pd.DataFrame:
    """Simulate how often the classic 95% interval contains the truth, in 30 clusters of 25.

    Parameters
    ----------
    correlations
        The intra-cluster correlations to try. They are those of the underlying normal measurement,
        not of being a case.
    seed
        Fixes the random numbers.
    surveys
        The number of simulated surveys for each correlation.
    truth
        The true prevalence, as a proportion.

    Returns
    -------
    pandas.DataFrame
        A row for each correlation. "Clusters used" and "Clusters ignored" are the proportions of
        intervals that contain the truth, when the analysis does and does not allow for clusters.
    """
    rng, rows = np.random.default_rng(seed), {}
    for icc in correlations:
        is_case = clustered_normal((surveys, 30, 25), icc, rng) < ndtri(truth)
        rows[icc] = {
            "Clusters used": _counted_coverage(is_case, truth),
            "Clusters ignored": _counted_coverage(is_case.reshape(surveys, -1, 1), truth),
        }
    return pd.DataFrame(rows).T


def _bootstrap_coverage(values: Array, truth: float, rng: np.random.Generator) -> float:
    surveys, clusters, size = values.shape
    n, cut_off = clusters * size, ndtri(truth)
    counts = draw_counts(clusters, clusters, 500, rng).T / n
    mean = values.sum(axis=-1) @ counts
    sd = np.sqrt(((values**2).sum(axis=-1) @ counts - mean**2) * n / (n - 1))
    (score,) = cut_off_scores(*mean_and_sd(values.reshape(surveys, n)), np.array([cut_off]))
    return covered(*z_interval(score, ((cut_off - mean) / sd).std(axis=-1, ddof=1)), truth)


def bootstrap_coverage(
    cluster_counts: Iterable[int], *, seed: int, surveys: int = 2000, icc: float = 0.1
) -> pd.DataFrame:
    """Simulate how often PROBIT's 95% bootstrap interval contains a true GAM of 10%.

    Parameters
    ----------
    cluster_counts
        The numbers of clusters to try. Each cluster has 12 children, with normal measurements.
    seed
        Fixes the random numbers.
    surveys
        The number of simulated surveys for each number of clusters.
    icc
        The intra-cluster correlation of the measurement.

    Returns
    -------
    pandas.DataFrame
        A row for each number of clusters. "Resampling clusters" and "Resampling children" are the
        proportions of intervals that contain the truth, with each kind of bootstrap.
    """
    rng, rows = np.random.default_rng(seed), {}
    for clusters in cluster_counts:
        values = clustered_normal((surveys, clusters, 12), icc, rng)
        rows[clusters] = {
            "Resampling clusters": _bootstrap_coverage(values, 0.1, rng),
            "Resampling children": _bootstrap_coverage(values.reshape(surveys, -1, 1), 0.1, rng),
        }
    return pd.DataFrame(rows).T


def repeated_estimates(
    population: Array, n: int, cut_off: float, *, seed: int, surveys: int = 2000
) -> dict[str, Array]:
    """Draw many simple random samples, and estimate the prevalence in each by three methods.

    Parameters
    ----------
    population
        The measurements to sample from, with replacement, such as MUAC in mm. All must be above
        zero.
    n
        The number of people in each sample.
    cut_off
        The value below which a person is a case, in the same unit as the measurements.
    seed
        Fixes the random numbers.
    surveys
        The number of samples.

    Returns
    -------
    dict of numpy.ndarray
        Under "classic", "probit" and "probit-boxcox", each sample's estimate as a proportion.
    """
    samples = np.random.default_rng(seed).choice(population, (surveys, n))
    cut_offs = np.array([cut_off])
    (plain,) = cut_off_scores(*mean_and_sd(samples), cut_offs)
    (transformed,) = box_cox_scores(samples, cut_offs)
    return {
        "classic": (samples < cut_off).mean(axis=-1),
        "probit": ndtr(plain),
        "probit-boxcox": ndtr(
            np.where(shapiro_wilk(samples)[1] < NORMALITY_LEVEL, transformed, plain)
        ),
    }


def errors_by_size(
    population: Array, sizes: Iterable[int], cut_off: float, *, seed: int
) -> pd.DataFrame:
    """The root mean squared error of each method at each sample size."""
    truth = np.mean(population < cut_off)
    return pd.DataFrame(
        {
            n: {
                method: np.sqrt(np.mean((estimates - truth) ** 2))
                for method, estimates in repeated_estimates(
                    population, n, cut_off, seed=seed
                ).items()
            }
            for n in sizes
        }
    ).T


def large_sample_estimates(populations: Mapping[str, Array], cut_off: float) -> pd.DataFrame:
    """Apply each method to whole populations, so that any error is bias and not sampling error."""
    cut_offs = np.array([cut_off])
    return pd.DataFrame(
        {
            "Population": name,
            "True": np.mean(values < cut_off),
            "PROBIT": ndtr(cut_off_scores(*mean_and_sd(values), cut_offs))[0],
            "PROBIT, Box-Cox": ndtr(box_cox_scores(values, cut_offs))[0],
        }
        for name, values in populations.items()
    )


def blocked_coverage(
    correlations: Sequence[float], spreads: Iterable[float], *, seed: int, surveys: int = 1000
) -> pd.DataFrame:
    """Simulate how often two kinds of 95% interval contain the true mean, in RAM-OP's design.

    Each survey has 16 primary sampling units (PSUs) of 12 people, selected with equal probability.

    Parameters
    ----------
    correlations
        The intra-cluster correlations to try.
    spreads
        The coefficients of variation (SD divided by mean) of the PSUs' populations to try.
    seed
        Fixes the random numbers.
    surveys
        The number of simulated surveys for each combination.

    Returns
    -------
    pandas.DataFrame
        A row for each ``spread`` and ``icc``. ``blocked`` and ``taylor`` are the proportions of
        intervals that contain the truth, by the blocked weighted bootstrap and by Taylor
        linearisation.
    """
    rng, rows = np.random.default_rng(seed), []
    cluster_of, icc = np.repeat(np.arange(16), 12), np.array(correlations)[:, None]
    for spread in spreads:
        hits = []
        for _ in range(surveys):
            sizes = rng.lognormal(0, np.sqrt(np.log1p(spread**2)), 16)
            shared, own = rng.standard_normal(16)[cluster_of], rng.standard_normal(192)
            values = np.sqrt(icc) * shared + np.sqrt(1 - icc) * own
            _, lower, upper = percentiles(
                values @ blocked_counts(cluster_of, sizes, 400, rng).T / 192
            )
            mean, variance = ratio_and_variance(
                values.reshape(-1, 16, 12).mean(axis=-1) * sizes, sizes
            )
            hits.append(
                [(lower <= 0) & (upper >= 0), mean**2 <= stdtrit(15, 0.975) ** 2 * variance]
            )
        rows += [(spread, *row) for row in zip(correlations, *np.mean(hits, axis=0), strict=True)]
    return pd.DataFrame(rows, columns=["spread", "icc", "blocked", "taylor"])


def probit_half_width(n: int, prevalence: float, *, seed: int, surveys: int = 10_000) -> float:
    """PROBIT's margin of error in normal samples of ``n``: half the range of the middle 95%.

    The mean and SD of a normal sample are drawn from their exact distributions.
    """
    rng = np.random.default_rng(seed)
    mean, sd = rng.normal(0, n**-0.5, surveys), np.sqrt(rng.chisquare(n - 1, surveys) / (n - 1))
    return float(np.ptp(np.percentile(ndtr((ndtri(prevalence) - mean) / sd), [2.5, 97.5])) / 2)
