"""Calculate the sample size for a given precision, and the precision of a given sample size."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from malnut.arrays import Z95
from malnut.errors import InputError, positive, unknown, warn
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import Setting
from malnut.settings.kinds import Proportion

METHODS = ("classic", "probit", "probit-fixed-sd")


@takes_settings("sample_size")
def unit_variance(prevalence: float, method: str) -> float:
    """The large-sample variance of an estimate, times the sample size.

    PROBIT's depends on the mean and SD only through the prevalence. Estimating the SD adds the
    term z squared over 2.
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    p = prevalence
    if method == "classic":
        return p * (1 - p)
    z = float(ndtri(p))
    of_mean = math.exp(-z * z) / (2 * math.pi)
    return of_mean * (1 + z * z / 2) if method == "probit" else of_mean


@takes_settings("sample_size")
def unrounded_size(
    prevalence: float,
    precision: float,
    method: str = "classic",
    population_size: float | None = None,
) -> float:
    """Calculate the size of a simple random sample, with no design effect and no non-response.

    Parameters
    ----------
    prevalence, precision
        The prevalence expected and the half-width wanted of its 95% interval, as proportions.
    method
        "classic", "probit" or "probit-fixed-sd", as in :func:`sample_size`.
    population_size
        The number of eligible people, for the finite population correction, or None.

    Returns
    -------
    float
        The number of people to measure, not rounded.
    """
    n = unit_variance(prevalence, method) * (Z95 / precision) ** 2
    if population_size is not None:
        n /= 1 + (n - 1) / population_size
    return n


@takes_settings("sample_size")
def sample_size(
    *,
    prevalence: float,
    precision: float,
    method: str = "classic",
    design_effect: float = 1,
    population_size: float | None = None,
    non_response: float = 0,
) -> int:
    """Calculate how many people to approach to estimate a prevalence with a given precision.

    Parameters
    ----------
    prevalence, precision
        The prevalence expected and the half-width wanted of its 95% interval, as 0.1 or "10%".
    method
        "classic" for counting; "probit" for the sample's mean and SD; "probit-fixed-sd" for an SD
        that is known exactly. The PROBIT sizes control chance error only, not bias.
    design_effect
        How many times the clustering multiplies the variance.
    population_size
        The number of eligible people, if the sample will be a sizeable share of them.
    non_response
        The share expected to give no measurement.

    Returns
    -------
    int
        The number of people to approach, rounded up. It allows for the design effect and for
        non-response, and is never more than ``population_size``.

    Examples
    --------
    >>> sample_size(prevalence=0.05, precision=0.02, design_effect=1.5)
    685
    """
    n = unrounded_size(prevalence, precision, method, population_size)
    n *= design_effect
    n /= 1 - non_response
    if population_size is not None and n > population_size:
        message = (
            "No sample of this design is precise enough in so small a population. Measure everyone."
        )
        warn(message)
    return math.ceil(min(n, population_size or math.inf) - 1e-9)


@takes_settings("sample_size")
def precision_for(
    n: float,
    *,
    prevalence: float,
    method: str = "classic",
    design_effect: float = 1,
    population_size: float | None = None,
    non_response: float = 0,
) -> float:
    """Calculate the precision that a given sample size achieves: the reverse of ``sample_size``.

    Parameters
    ----------
    n
        The number of people to approach.
    prevalence
        The expected prevalence, as a proportion.
    method
        "classic", "probit" or "probit-fixed-sd", as in :func:`sample_size`.
    design_effect
        The factor by which clustering multiplies the variance.
    population_size
        The number of eligible people, for the finite population correction. None leaves the
        correction out.
    non_response
        The proportion of people expected to give no measurement.

    Returns
    -------
    float
        The half-width of the 95% confidence interval, as a proportion: 0.02 means plus or minus 2
        percentage points.

    Examples
    --------
    >>> round(precision_for(192, prevalence=0.5, design_effect=2), 3)
    0.1
    """
    responding = positive("n", n) * (1 - non_response)
    effective = responding / design_effect
    variance = unit_variance(prevalence, method) / effective
    if population_size is not None:
        if n > population_size:
            raise InputError(
                f"A sample of {n:g} is more than the population of {population_size:g}."
            )
        variance *= max(0, population_size - effective) / max(population_size - 1, 1)
    return Z95 * math.sqrt(variance)


def size_for_mean(sd: float, half_width: float) -> float:
    """The sample size that gives a mean this 95% half-width: the last step of Fritsch's Box SS.

    >>> round(size_for_mean(40, 5.7)), round(size_for_mean(40, 6.8))
    (189, 133)
    """
    return (Z95 * sd / half_width) ** 2


@takes_settings("sample_size")
def box_ss(mean: float, sd: float, cut_off: float, precision: float) -> tuple[float, float]:
    """Calculate the sample size for PROBIT by the method in Box SS of Fritsch et al.

    The paper finds by trial and error how far the mean must move to change the prevalence by
    ``precision``. This function solves for that distance exactly.

    Parameters
    ----------
    mean, sd
        The expected mean and SD of the measurement, such as MUAC in mm.
    cut_off
        The value below which a person is a case, in the same unit.
    precision
        The half-width wanted for the 95% interval of the prevalence, as a proportion.

    Returns
    -------
    tuple of float
        Two numbers of people, not rounded: the size that limits an overestimate to ``precision``,
        and the size that limits an underestimate. The paper takes the larger. The second is 0 if
        the prevalence is below ``precision``, because no underestimate can then be so large.

    Examples
    --------
    >>> [round(n) for n in box_ss(270, 40, 210, 0.02)]
    [198, 123]
    """
    z = (cut_off - mean) / positive("sd", sd)
    targets = np.clip(ndtr(z) + precision * np.array([1, -1]), 0, 1)
    upwards, downwards = (size_for_mean(sd, sd * abs(ndtri(p) - z)) for p in targets)
    return float(upwards), float(downwards)


@takes_settings()
def split_into_clusters(n: int, clusters: int) -> tuple[int, int]:
    """The people to take in each cluster, and the total that this makes.

    >>> split_into_clusters(684, 30)
    (23, 690)
    """
    each = math.ceil(positive("n", n) / clusters)
    return each, each * clusters


@takes_settings(icc=Setting("icc", "The correlation", Proportion("0.05", least=0), "the ICC"))
def design_effect_of(cluster_size: float, icc: float) -> float:
    """The design effect of equal clusters, 1 + (size - 1) x the intra-cluster correlation."""
    return 1 + (positive("cluster_size", cluster_size) - 1) * icc
