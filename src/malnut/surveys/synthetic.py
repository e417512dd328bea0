"""Synthetic surveys: made-up people, with the clustering and rounding of real fieldwork."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Array
from malnut.errors import InputError, whole_number
from malnut.surveys.whz import DAYS_PER_MONTH, growth_table, lms, weight_at

Seed = int | np.random.SeedSequence | np.random.Generator


@dataclass(frozen=True)
class Shape:
    """A distribution by its mean and SD, and roughly its skewness and excess kurtosis.

    Attributes
    ----------
    mean, sd
        In mm for MUAC, and in z-scores for WHZ.
    skewness, kurtosis
        Both are 0 for a normal curve.
    """

    mean: float
    sd: float
    skewness: float = 0.0
    kurtosis: float = 0.0

    def at(self, z: Array) -> Array:
        """Bend standard normal values into this shape, keeping the mean and SD exact."""
        lean, tails = self.skewness / 6, self.kurtosis / 24
        bent = z + lean * (z * z - 1) + tails * z * (z * z - 3)
        return self.mean + self.sd * bent / np.sqrt(1 + 2 * lean**2 + 6 * tails**2)


CHILD_MUAC = Shape(142, 12.5, -0.1, 0.3)
CHILD_WHZ = Shape(-0.7, 1.1, -0.1, 0.3)
OLDER_MUAC = Shape(265, 38, 0.5, 0.4)


def _cluster_effects(
    clusters: int, size: int, icc: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Each person's cluster, and the part of a standard normal value that the cluster shares."""
    whole_number("clusters", clusters, 1)
    whole_number("cluster_size", size, 1)
    if not 0 <= icc < 1:
        raise InputError(f"icc is a correlation from 0 to below 1, not {icc}.")
    sizes = 1 + rng.binomial(2 * (size - 1), 0.5, clusters)
    cluster = np.repeat(np.arange(clusters), sizes)
    return cluster + 1, np.sqrt(icc) * rng.standard_normal(clusters)[cluster]


def read_tape(muac: Array, rng: np.random.Generator, step: int = 1, heaping: float = 0) -> Array:
    """Record MUAC to the nearest ``step`` mm, and a share ``heaping`` of it to the nearest 5."""
    steps = np.where(rng.random(muac.shape) < heaping, 5, step)
    return np.round(muac / steps).astype(int) * steps


def synthetic_children(
    clusters: int = 30,
    cluster_size: int = 25,
    *,
    muac: Shape = CHILD_MUAC,
    whz: Shape = CHILD_WHZ,
    icc: float = 0.05,
    tape_step: int = 1,
    heaping: float = 0.08,
    oedema: float = 0.004,
    seed: Seed = SEED,
) -> pd.DataFrame:
    """A synthetic cluster survey of children aged 6 to 59 months, as a field team would enter it.

    MUAC rises with age and with WHZ, the children are somewhat stunted, and oedema is more common
    among the thin.

    Parameters
    ----------
    clusters, cluster_size
        The number of clusters, and of children in each.
    muac, whz
        The distributions of MUAC, in mm, and of WHZ.
    icc
        The intra-cluster correlation of MUAC and of WHZ.
    tape_step
        The step in which the tape is read, in mm.
    heaping
        The proportion of MUAC readings that are rounded to a favoured last digit.
    oedema
        The proportion of children with oedema.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each child, with cluster, age (months), sex, weight (kg), height (cm), muac (mm)
        and oedema.
    """
    rng = np.random.default_rng(seed)
    cluster, shared = _cluster_effects(clusters, cluster_size, icc, rng)
    n = len(cluster)
    age, male = rng.integers(6, 60, n), rng.random(n) < 0.5
    thinness, stature, rest = rng.standard_normal((3, n))
    roots = np.sqrt(np.arange(6, 60))
    maturity = (np.sqrt(age) - roots.mean()) / roots.std()
    loadings = np.array([0.66, 0.45, 0.25])
    own = loadings @ [thinness, maturity, stature] + np.sqrt(1 - loadings @ loadings) * rest
    arm = shared + np.sqrt(1 - icc) * own

    day = np.round(age * DAYS_PER_MONTH).astype(int)
    _, _, median, variation = np.where(
        male, growth_table("lfa", "male")[:, day], growth_table("lfa", "female")[:, day]
    )
    lying = age < 24
    height = median * (1 + variation * (1.15 * stature - 1.3))
    height = np.clip(height, np.where(lying, 50, 65), np.where(lying, 110, 120)).round(1)
    score = np.clip(whz.at(shared + np.sqrt(1 - icc) * thinness), -7, 7)
    swollen = rng.random(n) < oedema * np.exp(-0.7 * arm - 0.7**2 / 2)
    return pd.DataFrame(
        {
            "cluster": cluster,
            "age": age,
            "sex": np.where(male, "m", "f"),
            "weight": weight_at(score, lms(male, height, lying)).round(1),
            "height": height,
            "muac": read_tape(muac.at(arm), rng, tape_step, heaping),
            "oedema": np.where(swollen, "y", "n"),
        }
    )


def synthetic_older(
    clusters: int = 16,
    cluster_size: int = 12,
    *,
    muac: Shape = OLDER_MUAC,
    icc: float = 0.05,
    seed: Seed = SEED,
) -> pd.DataFrame:
    """A synthetic cluster survey of people aged 60 and over.

    Parameters
    ----------
    clusters, cluster_size
        The number of clusters, and of people in each.
    muac
        The distribution of MUAC, in mm.
    icc
        The intra-cluster correlation of MUAC.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each person, with cluster, age (years), sex, muac (mm) and oedema.
    """
    rng = np.random.default_rng(seed)
    cluster, shared = _cluster_effects(clusters, cluster_size, icc, rng)
    n = len(cluster)
    return pd.DataFrame(
        {
            "cluster": cluster,
            "age": np.minimum(60 + rng.gamma(1.5, 7, n), 104).astype(int),
            "sex": np.where(rng.random(n) < 0.43, "m", "f"),
            "muac": read_tape(muac.at(shared + np.sqrt(1 - icc) * rng.standard_normal(n)), rng),
            "oedema": np.where(rng.random(n) < 0.015, "y", "n"),
        }
    )
