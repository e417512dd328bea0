"""Simulations of the bathtub model, and of calibrating and pooling a K that is known."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.arrays import Z95, Array
from malnut.burden.calibration import METHODS, Period, calibrate
from malnut.burden.figures_with_limits import Interval
from malnut.burden.pooling import pool_k
from malnut.prevalence.bayes import PRIORS, fit_batch
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import count_in_equal_clusters, proportion_interval
from malnut.studies.runner import samples_of, stream
from malnut.studies.small_samples import draw_samples
from malnut.surveys.collection import Surveys

_DAYS = 365
#: A simulated district's true prevalence and coverage, each with the sample size of its survey.
_SURVEYS = ((0.02, 3000), (0.5, 100))


def bathtub(
    population: int, prevalence: float, episode_months: float, *, seed: int
) -> pd.DataFrame:
    """Simulate a year in which children become cases and stop being cases, at a steady prevalence.

    Parameters
    ----------
    population
        The number of children.
    prevalence
        The proportion who are cases at the start, and on average on any later day.
    episode_months
        The mean length of an episode, in months.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each day, indexed by the time in months from 0 to 12. ``current`` is the number of
        cases on that day. ``so_far`` is the number at the start plus all new cases since.
    """
    rng = np.random.default_rng(seed)
    leaving = 12 / _DAYS / episode_months
    falling_ill = leaving * prevalence / (1 - prevalence)
    current = so_far = round(population * prevalence)
    rows = [(current, so_far)]
    for _ in range(_DAYS):
        new = rng.binomial(population - current, falling_ill)
        current, so_far = current + new - rng.binomial(current, leaving), so_far + new
        rows.append((current, so_far))
    return pd.DataFrame(rows, np.linspace(0, 12, _DAYS + 1), ["current", "so_far"])


def _reported(cases: int, n: int) -> Interval:
    p = np.array(cases / n)
    result = proportion_interval(p, p * (1 - p) / (n - 1), n, n - 1)
    return Interval(float(p), float(result.lower), float(result.upper))


def k_coverage(
    sizes: Iterable[int],
    *,
    k: float = 10,
    prevalence: float = 0.016,
    coverage: float = 0.366,
    coverage_size: int = 482,
    programmes: int = 1000,
    seed: int,
) -> pd.DataFrame:
    """Simulate how often the 95% interval for K contains the true K, for each size of survey.

    Each simulated programme has a prevalence survey and a coverage survey, both simple random
    samples. A programme whose prevalence survey finds no case cannot calibrate K.

    Parameters
    ----------
    sizes
        The numbers of children in the prevalence survey to try.
    k
        The true incidence correction factor.
    prevalence, coverage
        The true prevalence and the true programme coverage, as proportions.
    coverage_size
        The number of cases in the coverage survey.
    programmes
        The number of simulated programmes for each size.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each ``sample_size`` and ``method``. ``no_cases`` is the proportion of programmes
        that found no case. Among the others, ``coverage`` is the proportion of intervals that
        contain the true K (it is not programme coverage), and ``coverage_se`` is its Monte Carlo
        standard error. ``too_high`` and ``too_low`` are the proportions wholly above and wholly
        below the true K, and ``unbounded`` the proportion with no upper limit.
    """
    rng, rows = np.random.default_rng(seed), []
    population = Interval(1e6, 1e6, 1e6)
    admissions = Interval(*[1e6 * prevalence * coverage * (1 + k)] * 3)
    for n in sizes:
        cases = rng.binomial(n, prevalence, programmes)
        periods = [
            Period(
                population,
                admissions,
                _reported(x, n),
                _reported(rng.binomial(coverage_size, coverage), coverage_size),
            )
            for x in cases[cases > 0]
        ]
        for method in METHODS:
            fits = [calibrate(period, method, 2000, draw) for draw, period in enumerate(periods)]
            lower, upper = np.array([(fit.lower, fit.upper) for fit in fits]).T
            covered = np.mean((lower <= k) & (k <= upper))
            rows.append(
                {
                    "sample_size": n,
                    "method": method,
                    "coverage": covered,
                    "coverage_se": np.sqrt(covered * (1 - covered) / len(fits)),
                    "too_high": np.mean(lower > k),
                    "too_low": np.mean(upper < k),
                    "unbounded": np.mean(np.isinf(upper)),
                    "no_cases": np.mean(cases == 0),
                }
            )
    return pd.DataFrame(rows)


def _district_years(ratios: Array, rng: np.random.Generator) -> list[Period]:
    """A period for each true 1 + K, with surveys of its own. ``ratios`` has a row for each area."""
    surveys = []
    for share, n in _SURVEYS:
        p = rng.binomial(n, share, ratios.shape) / n
        margin = Z95 * np.sqrt(p * (1 - p) / n)
        surveys.append(np.stack([p, p - margin, p + margin], axis=-1))
    enrolled = 1e5 * math.prod(share for share, _ in _SURVEYS)
    return [
        Period(
            Interval(1e5, 1e5, 1e5),
            Interval(*[enrolled * ratios.item(area, year)] * 3),
            Interval(*surveys[0][area, year].tolist()),
            Interval(*surveys[1][area, year].tolist()),
            area=str(area),
            prevalence_survey=f"{area} {year}",
            coverage_survey=f"{area} {year}",
        )
        for area, year in np.ndindex(ratios.shape)
    ]


def pooling_coverage(
    between_areas: float,
    between_years: float,
    *,
    areas: int = 3,
    years: int = 4,
    k: float = 4,
    programmes: int = 200,
    seed: int,
) -> pd.DataFrame:
    """Simulate how often the 95% intervals of a pooled K hold, with and without naming the areas.

    Each year of each area has its own prevalence survey (2% among 3,000 children) and its own
    coverage survey (50% among 100 cases), both simple random samples.

    Parameters
    ----------
    between_areas, between_years
        The SD of the true log(1 + K) between areas, and between the years of one area.
    areas, years
        The number of areas in a programme, and of years in each area.
    k
        The true typical K.
    programmes
        The number of simulated programmes.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each value of ``by_area``, which says whether the pooling was told the areas.
        ``typical`` is the proportion of confidence intervals that contain the typical K, and
        ``new_area`` the proportion of prediction intervals that contain the K of a year in a new
        area. ``typical_se`` and ``new_area_se`` are their Monte Carlo standard errors.
    """
    rng, rows = np.random.default_rng(seed), []
    for _ in range(programmes):
        levels = (1 + k) * rng.lognormal(0, between_areas, (areas + 1, 1))
        ratios = levels * rng.lognormal(0, between_years, (areas + 1, years))
        periods, new = _district_years(ratios[:-1], rng), ratios[-1, 0] - 1
        for by_area in (False, True):
            pooled = pool_k(calibrate(p if by_area else replace(p, area="")) for p in periods)
            ahead = pooled.prediction
            rows.append(
                (by_area, pooled.lower <= k <= pooled.upper, ahead.lower <= new <= ahead.upper)
            )
    held = pd.DataFrame(rows, columns=["by_area", "typical", "new_area"]).groupby("by_area").mean()
    errors = (held * (1 - held) / programmes) ** 0.5
    return held.join(errors.add_suffix("_se")).reset_index()


def k_by_estimator(
    surveys: Surveys, n: int, *, k: float = 10, repeats: int = 10, seed: int
) -> pd.DataFrame:
    """Compare the intervals for K when SAM by MUAC is estimated by "classic" and by "bayes".

    Parameters
    ----------
    surveys
        The surveys to treat as true populations. Any without clusters or SAM cases is skipped.
    n
        The number of children in each sample, which is drawn in 25 clusters.
    k
        The true incidence correction factor.
    repeats
        The number of samples drawn from each survey.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each ``method``. ``no_k`` is the proportion of samples that give no K, because
        their estimate of SAM is practically zero. ``coverage`` is the proportion of the other
        samples whose 95% interval contains the true K. ``fold`` measures the width of the
        intervals: it is the median of (1 + upper) / (1 + lower), in samples that have at least one
        case.
    """
    definition, rows = case_definition("children", "muac"), []
    population, coverage = Interval(1e6, 1e6, 1e6), Interval(0.366, 0.323, 0.409)
    for member, _, everyone in samples_of(surveys, ["muac"], {}):
        sample = everyone.assessed()
        severe = definition.classify(sample.values, sample.oedema)[2]
        if not sample.clustered or not severe.any():
            continue
        at = draw_samples(sample, n, 25, repeats, "with replacement", stream(seed, member.name, n))
        counted = count_in_equal_clusters(severe[at])
        fit = fit_batch(
            sample.values[at], sample.oedema[at], "muac", definition, PRIORS["children", "muac"]
        )
        admissions = Interval(*[1e6 * severe.mean() * coverage.estimate * (1 + k)] * 3)
        intervals = {
            "classic": np.array(counted[:3]),
            "bayes": np.array([fit.estimate, *fit.limits()])[:, 2],
        }
        for method, limits in intervals.items():
            for prevalence, has_cases in zip(limits.T, counted.estimate > 0, strict=True):
                found = (
                    calibrate(Period(population, admissions, Interval(*prevalence), coverage))
                    if prevalence[0] > 1e-6
                    else None
                )
                fold = (1 + found.upper) / (1 + found.lower) if found and has_cases else np.nan
                rows.append(
                    (
                        method,
                        found is None,
                        found.lower <= k <= found.upper if found else np.nan,
                        fold,
                    )
                )
    table = pd.DataFrame(rows, columns=["method", "no_k", "coverage", "fold"]).astype(
        {"coverage": float}
    )
    return (
        table.groupby("method", sort=False)
        .agg({"no_k": "mean", "coverage": "mean", "fold": "median"})
        .reset_index()
    )
