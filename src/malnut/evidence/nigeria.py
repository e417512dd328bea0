"""The tables of Bulti et al. (2017), recomputed from their printed inputs."""

import pandas as pd

from malnut.arrays import SEED
from malnut.burden.calibration import Period, calibrate, with_narrower
from malnut.burden.caseload_equation import DEFAULT_K, caseload, k_from_duration
from malnut.burden.figures_with_limits import Interval, product_interval, relative_precision
from malnut.burden.pooling import pool_as_published
from malnut.prevalence.classic import exact_interval
from malnut.programmes.tables.programme_table import read_programme
from malnut.published import beside_printed
from malnut.resources import DATA

PROGRAMME = DATA / "published" / "bulti_programme.csv"
_GLOBAL_PREVALENT_MILLIONS = 16


def _expected(year: Period, k: float) -> float:
    return caseload(year.population.estimate, year.prevalence.estimate, year.coverage.estimate, k)


def _percent(interval: Interval) -> Interval:
    return Interval(*(100 * value for value in interval))


def recomputed(seed: int = SEED) -> pd.DataFrame:
    """Each result in the paper beside what its inputs give."""
    years = read_programme(PROGRAMME).periods
    ks = [calibrate(year) for year in years]
    boots = [calibrate(year, "bootstrap", seed=seed) for year in years]
    pooled = pool_as_published(ks)
    ours: dict[str, object] = {}
    for year, k, boot in zip(years, ks, boots, strict=True):
        assert year.admissions is not None
        admitted, when = year.admissions.estimate, year.period
        default, refitted = _expected(year, DEFAULT_K), _expected(year, round(pooled.estimate, 2))
        ours |= {
            f"Caseload with K = 1.6, {when}": default,
            f"Shortfall with K = 1.6, {when}": admitted - default,
            f"Prevalence × coverage (%), {when}": _percent(
                product_interval(year.prevalence, year.coverage)
            ),
            f"K, {when}": k,
            f"Caseload with pooled K, {when}": refitted,
            f"Shortfall with pooled K, {when}": admitted - refitted,
            f"Bootstrap K, {when}": boot,
            f"Error with pooled K (%), {when}": 100 * (refitted / admitted - 1),
            f"Error with K = 1.6 (%), {when}": 100 * (default / admitted - 1),
            f"Relative precision of prevalence (%), {when}": 100
            * relative_precision(year.prevalence),
        }
    ahead = _expected(year, round(ks[0].estimate, 2))
    ours |= {
        "K from an episode of 7.5 months": k_from_duration(7.5),
        "6 cases in 400 (%)": _percent(Interval(6 / 400, *map(float, exact_interval(6, 400)))),
        "Relative precision of 6 in 400 (%)": 100 * relative_precision(Interval(1.5, 0.55, 3.24)),
        "Relative precision of 50% ± 10 (%)": 100 * relative_precision(Interval(50, 40, 60)),
        "Pooled K": pooled,
        "Pooled bootstrap K": pool_as_published(boots),
        "Caseload in 2015 from the K of 2014": ahead,
        "Its error (%)": 100 * (ahead / admitted - 1),
        "Caseload with pooled K, 2014, in the text": ours["Caseload with pooled K, 2014"],
        "Lowest caseload in 2015 (thousands)": _expected(year, k.lower) / 1000,
        "Highest caseload in 2015 (thousands)": _expected(year, k.upper) / 1000,
        "Relative precision of coverage (%)": 100 * relative_precision(year.coverage),
        "Global burden (millions)": Interval(
            *(_GLOBAL_PREVALENT_MILLIONS * (1 + k) for k in pooled)
        ),
    }
    for name, cuts in {
        "no change": {},
        "prevalence cut by 60%": {"prevalence": 0.6},
        "coverage cut by 60%": {"coverage": 0.6},
    }.items():
        k = calibrate(with_narrower(year, **cuts))
        ours |= {f"K, {name}": k, f"Relative precision (%), {name}": 100 * relative_precision(k)}
    return beside_printed("bulti_results", ours)
