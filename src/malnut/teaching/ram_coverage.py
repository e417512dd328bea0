"""How often RAM-OP's interval for a prevalence contains the truth, in synthetic surveys."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import Array
from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.prevalence.registry import METHODS
from malnut.prevalence.result import Settings
from malnut.prevalence.sample import Sample
from malnut.teaching.demonstrations import clustered_normal

_PSUS, _EACH = 16, 12
_DEFINITION = case_definition("older", "muac")
_MEAN, _SD = 270, 40  # Box SS of Fritsch et al.
_LOG_VARIANCE = np.log1p((_SD / _MEAN) ** 2)

#: Distributions of MUAC with the same mean and SD, as SciPy's name and arguments.
SHAPES = {
    "normal": ("norm", _MEAN, _SD),
    "skewed": ("lognorm", np.sqrt(_LOG_VARIANCE), 0, _MEAN * np.exp(-_LOG_VARIANCE / 2)),
    "heavy-tailed": ("logistic", _MEAN, _SD * np.sqrt(3) / np.pi),
}


def distribution(shape: str) -> Any:
    """The SciPy distribution of MUAC, in mm, for one of ``SHAPES``."""
    from scipy import stats  # Slow to import, and every chapter would wait for it.

    name, *arguments = SHAPES[shape]
    return getattr(stats, str(name))(*arguments)


class Scenario(NamedTuple):
    """A shape, an intra-cluster correlation, and the PSU populations' coefficient of variation."""

    shape: str
    icc: float
    spread: float


SCENARIOS = (
    Scenario("normal", 0, 0),
    Scenario("normal", 0.2, 1),
    Scenario("skewed", 0.05, 0.5),
    Scenario("heavy-tailed", 0.05, 0.5),
)


def true_prevalence(shape: str) -> Array:
    """GAM, MAM and SAM if everyone were measured to the nearest millimetre."""
    gam, sam = distribution(shape).cdf(_DEFINITION.cut_offs - 0.5)
    return np.array([gam, gam - sam, sam])


def _samples(scenario: Scenario, surveys: int, rng: np.random.Generator) -> Iterable[Sample]:
    """Surveys of PSUs chosen with equal chance, whose populations are unrelated to MUAC."""
    n, psu = _PSUS * _EACH, np.repeat(np.arange(_PSUS), _EACH)
    scores = clustered_normal((surveys, _PSUS, _EACH), scenario.icc, rng).reshape(surveys, n)
    arms = distribution(scenario.shape).ppf(ndtr(scores)).round()
    sizes = rng.lognormal(0, np.sqrt(np.log1p(scenario.spread**2)), (surveys, _PSUS))[:, psu]
    for muac, size in zip(arms, sizes, strict=True):
        columns = {"muac": muac, "cluster": psu, "psu_population": size, "sampling_weight": size}
        yield Sample.from_data(pd.DataFrame(columns), "muac")


def ram_coverage(
    scenarios: Iterable[Scenario] = SCENARIOS, *, seed: int, surveys: int, replicates: int = 400
) -> pd.DataFrame:
    """Simulate how often the 95% intervals of "ram" and "classic" contain the true prevalence.

    Both methods are applied to the same surveys of older people, each with 16 PSUs of 12.

    Parameters
    ----------
    scenarios
        The populations to simulate. Each has a ``shape`` for the distribution of MUAC, an
        intra-cluster correlation ``icc``, and a ``spread``: the coefficient of variation of the
        PSUs' populations.
    seed
        Fixes the random numbers.
    surveys
        The number of simulated surveys for each scenario.
    replicates
        The number of bootstrap replicates in each survey.

    Returns
    -------
    pandas.DataFrame
        A row for each scenario, ``method`` and ``indicator``. All results are proportions.
        ``truth`` is the true prevalence. ``coverage`` is the proportion of surveys whose interval
        contains it; a survey with no interval counts as not containing it. ``error`` is the Monte Carlo
        standard error of ``coverage``. ``too_low`` is the proportion of intervals wholly below the
        truth, and ``width`` is the median width of all the intervals.
    """
    rng, rows = np.random.default_rng(seed), []
    for scenario in scenarios:
        truth, samples = true_prevalence(scenario.shape), list(_samples(scenario, surveys, rng))
        seeds = rng.integers(2**32, size=surveys).tolist()
        for method in ("ram", "classic"):
            results = [
                METHODS[method].run(sample, Settings("muac", _DEFINITION, own_seed, replicates))
                for sample, own_seed in zip(samples, seeds, strict=True)
            ]
            lower, upper = np.array([[r.lower, r.upper] for r in results]).swapaxes(0, 1)
            coverage = np.mean((lower <= truth) & (truth <= upper), axis=0)
            measures = {
                "indicator": INDICATORS,
                "method": method,
                "truth": truth,
                "coverage": coverage,
                "error": np.sqrt(coverage * (1 - coverage) / surveys),
                "too_low": np.mean(upper < truth, axis=0),
                "width": np.nanmedian(upper - lower, axis=0),
            }
            rows.append(pd.DataFrame(scenario._asdict() | measures))
    return pd.concat(rows, ignore_index=True)
