"""Frison's regression of PROBIT's error in GAM on the features of a survey."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from malnut.errors import InputError, unknown
from malnut.studies.sources import FAILS, FEWEST_SOURCES, HOLDS, SMALL, TOO_FEW

VARIABLES = ("region", "gam_category", "livelihood", "residence", "sample_size", "date", "design")
_REFERENCES = ("East Africa", "under 5%", "Agriculture", "Rural", "before 2006", "simple")
_LEVEL = 0.05


@dataclass(frozen=True)
class Regression:
    """``screening`` has a row per variable, and ``coefficients`` a row per level, in points."""

    screening: pd.DataFrame
    coefficients: pd.DataFrame
    samples: int
    surveys: int
    sources: int = 0


def _gam_cells(study: pd.DataFrame, method: str) -> pd.DataFrame:
    """One method's cells for GAM, where there are replicates enough to show a scatter."""
    return study[
        (study["method"] == method) & (study["indicator"] == "gam") & (study["replicates"] > 1)
    ]


def _factor(cells: pd.DataFrame, name: str) -> pd.Categorical:
    """A variable's levels in order, with the paper's reference level first."""
    values = cells[name]
    if name == "date":
        years = pd.to_numeric(values.astype(str).str.extract(r"((?:19|20)\d\d)")[0])
        values = pd.Series(
            np.select([years < 2006, years >= 2006], ["before 2006", "2006 or later"], "unknown")
        )
    factor = pd.Categorical(values).remove_unused_categories()
    return factor.reorder_categories(
        sorted(factor.categories, key=lambda level: level not in _REFERENCES)
    )


def _dummies(factors: dict[str, pd.Categorical], rows: int) -> dict[tuple[str, Any], Any]:
    columns = {("", "constant"): np.ones(rows)}
    return columns | {
        (name, level): 1.0 * (f == level)
        for name, f in factors.items()
        for level in f.categories[1:]
    }


def _fit(cells: pd.DataFrame, factors: dict[str, pd.Categorical]) -> tuple[Any, Any, Any, int]:
    """Coefficients, their ordinary and clustered covariances, and the residual degrees of freedom.

    Every variable is constant within a cell of replicates, so the regression on all the simulated
    surveys is a weighted one on the cells' means, with the scatter within cells added back.
    """
    import statsmodels.api as sm  # Slow to import, and every command would wait for it.

    x = pd.DataFrame(np.column_stack(list(_dummies(factors, len(cells)).values())))
    model = sm.WLS(100 * cells["bias"].to_numpy(), x, cells["replicates"].to_numpy())
    fit = model.fit()
    surveys = pd.factorize(cells["unit"])[0]
    freedom = int(cells["replicates"].sum()) - x.shape[1]
    within = np.sum((cells["replicates"] - 1) * (100 * cells["error_sd"]) ** 2)
    clustered = model.fit(cov_type="cluster", cov_kwds={"groups": surveys, "use_correction": False})
    count = surveys.max() + 1
    correction = count / (count - 1) * (freedom + x.shape[1] - 1) / freedom
    ordinary = fit.normalized_cov_params.to_numpy() * (fit.ssr + within) / freedom
    return fit.params.to_numpy(), ordinary, correction * clustered.cov_params().to_numpy(), freedom


def _joint_p(coefficients: Any, covariance: Any, freedom: int) -> float:
    wald = coefficients[1:] @ np.linalg.pinv(covariance[1:, 1:]) @ coefficients[1:]
    return float(scipy.stats.f.sf(wald / (len(coefficients) - 1), len(coefficients) - 1, freedom))


def _estimable(cells: pd.DataFrame, factors: dict[str, pd.Categorical]) -> bool:
    x = np.column_stack(list(_dummies(factors, len(cells)).values()))
    between = sum(len(f.categories) - 1 for name, f in factors.items() if name != "sample_size")
    return np.linalg.matrix_rank(x) == x.shape[1] and between + 1 < cells["unit"].nunique()


def bias_regression(
    study: pd.DataFrame,
    method: str = "probit",
    variables: Sequence[str] | None = None,
    unit: str = "survey",
) -> Regression:
    """Regress a method's error in GAM on the features of the surveys, as Frison et al. did.

    Each variable is first tested alone. Those with an ordinary p-value below 0.05 are then fitted
    together. Ordinary standard errors treat every simulated sample as independent, as the paper
    seems to. Clustered standard errors allow for samples that come from the same ``unit``.

    Parameters
    ----------
    study
        The table from ``frison_study``.
    method
        The method whose error is to be explained, such as "probit".
    variables
        The columns of ``study`` to test. By default, those of the paper's variables that it has.
    unit
        The column by which standard errors are clustered: "survey", or "source" for groups of
        related surveys.

    Returns
    -------
    Regression
        ``screening`` has a row for each ``variable``, with ``p``, ``p_clustered`` and a
        ``verdict``. ``coefficients`` has a row for the constant and for each ``level`` that is
        compared with a ``reference`` level. Its ``coefficient``, ``se`` and 95% limits ``lower``
        and ``upper`` are in percentage points. Columns ending in ``_clustered`` use the clustered
        standard errors.
    """
    if method not in set(study["method"]):
        raise unknown("method", method, study["method"].unique())
    cells = _gam_cells(study, method)
    cells = cells.assign(unit=cells[unit])
    units = cells["unit"].nunique()
    if units < 3:
        raise InputError(f"A regression across {unit}s needs at least 3 of them, not {units}.")
    kept: dict[str, pd.Categorical] = {}
    screening = []
    for name in [name for name in VARIABLES if name in cells] if variables is None else variables:
        if name not in cells:
            raise unknown("variable", name, cells.columns)
        factor = {name: _factor(cells, name)}
        if len(factor[name].categories) < 2 or not _estimable(cells, factor):
            screening.append((name, np.nan, np.nan, "left out: one level, or one for every survey"))
            continue
        coefficients, ordinary, clustered, freedom = _fit(cells, factor)
        p = _joint_p(coefficients, ordinary, freedom)
        verdict = "left out: no association" if p >= _LEVEL else "kept"
        if p < _LEVEL and not _estimable(cells, kept | factor):
            verdict = "left out: cannot be told apart from the variables above"
        if verdict == "kept":
            kept |= factor
        screening.append((name, p, _joint_p(coefficients, clustered, units - 1), verdict))

    coefficients, ordinary, clustered, freedom = _fit(cells, kept)
    table = pd.DataFrame(list(_dummies(kept, len(cells))), columns=["variable", "level"]).astype(
        str
    )
    table["reference"] = [
        str(kept[name].categories[0]) if name else "" for name in table["variable"]
    ]
    for name, key in (("surveys", "survey"), ("sources", "unit")):
        table[name] = [cells[key][x > 0].nunique() for x in _dummies(kept, len(cells)).values()]
    table["coefficient"] = coefficients
    for suffix, covariance, df in (("", ordinary, freedom), ("_clustered", clustered, units - 1)):
        # Levels of one survey each fit exactly. Their clustered variance is then rounding error
        # about zero, and the standard error is unknown.
        variance = np.diag(covariance)
        se = np.sqrt(np.where(variance > 1e-9 * np.diag(ordinary), variance, np.nan))
        table[f"se{suffix}"] = se
        table[f"lower{suffix}"], table[f"upper{suffix}"] = scipy.stats.t.interval(
            0.95, df, coefficients, se
        )
        table[f"p{suffix}"] = 2 * scipy.stats.t.sf(np.abs(coefficients / se), df)
    screened = pd.DataFrame(screening, columns=["variable", "p", "p_clustered", "verdict"])
    samples = int(cells["replicates"].sum())
    return Regression(screened, table, samples, cells["survey"].nunique(), units)


def associations(study: pd.DataFrame, method: str = "probit") -> dict[str, str]:
    """For each feature of a survey, the verdict on "the bias differs between its levels".

    ``study`` has a ``source`` column, and only levels with enough sources count. The claim holds if
    the clustered p is below 0.05, and otherwise fails if every difference from the reference level
    is surely small.
    """
    cells = _gam_cells(study, method)
    found = {}
    for name in [name for name in VARIABLES if name in cells and name != "sample_size"]:
        sources = cells["source"].groupby(np.asarray(_factor(cells, name))).transform("nunique")
        part = cells[sources >= FEWEST_SOURCES].assign(unit=cells["source"])
        factor = {name: _factor(part, name)}
        found[name] = TOO_FEW
        if len(factor[name].categories) < 2 or not _estimable(part, factor):
            continue
        coefficients, _, clustered, _ = _fit(part, factor)
        # Clustered errors are too small where a level has few sources, so the smallest sets the test.
        freedom = int(sources[sources >= FEWEST_SOURCES].min()) - 1
        furthest = abs(coefficients) + scipy.stats.t.ppf(0.975, freedom) * np.sqrt(
            np.diag(clustered)
        )
        if _joint_p(coefficients, clustered, freedom) < _LEVEL:
            found[name] = HOLDS
        elif furthest[1:].max() < SMALL:
            found[name] = FAILS
    return found


def surviving(printed: pd.DataFrame, widening: float) -> int:
    """Count the printed coefficients that stay significant if their intervals are widened.

    ``widening`` is the factor by which the width of each interval is multiplied.
    """
    half_width = (printed["upper"] - printed["lower"]) / 2
    return int((printed["coefficient"].abs() > widening * half_width).sum())
