"""Summarise a study's table over its surveys, with Monte Carlo errors.

A column ending in ``_mc`` is the standard error from simulating a finite number of samples of
these same surveys. ``bias_se`` is the larger uncertainty that comes from having only these surveys.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from malnut.arrays import Z95
from malnut.studies.frison_batch import READINGS, THRESHOLDS

KEYS = ("index", "oedema", "indicator", "method", "sample_size")
MEASURES = (
    "sensitivity",
    "specificity",
    "positive_predictive_value",
    "negative_predictive_value",
    "accuracy",
)


def summarise(study: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Summarise each method's bias and precision in a study, giving every survey equal weight.

    Parameters
    ----------
    study
        The table from ``dale_study`` or ``frison_study``.
    by
        Further columns of ``study`` to group by, such as ``["region"]``.

    Returns
    -------
    pandas.DataFrame
        A row for each group, index, indicator, method and sample size, with the number of
        ``surveys``. All scores are proportions. ``bias`` is the mean of the estimate minus the
        truth, and ``bias_se`` its standard error across surveys. ``rmse`` is the root mean squared
        error. ``agreement`` is Dale's measure of precision: 1.96 SDs of the errors, pooled over
        surveys. A study with intervals also has their ``coverage`` and their mean ``half_width``,
        which is Frison's measure of precision. Columns ending in ``_mc`` are Monte Carlo standard
        errors.
    """
    study = study[study["replicates"] > 1]
    variances = {"bias": study["error_sd"] ** 2, "mse": study["mse_sd"] ** 2}
    if "coverage" in study:
        variances |= {
            "coverage": study["coverage"] * (1 - study["coverage"]),
            "half_width": study["half_width_sd"] ** 2,
        }
    parts = study.filter([*variances, "bias_with_interval"]).assign(
        **{f"{name}_mc": v / study["replicates"] for name, v in variances.items()}
    )
    groups = parts.groupby([study[key] for key in (*by, *KEYS) if key in study], observed=True)
    table, surveys = groups.mean(), groups.size()
    for name in variances:
        table[f"{name}_mc"] = np.sqrt(table[f"{name}_mc"] / surveys)
    mse, mse_mc = table.pop("mse"), table.pop("mse_mc")
    sd = np.sqrt(mse - table["bias"] ** 2)
    table = table.assign(
        bias_se=groups["bias"].sem(),
        rmse=np.sqrt(mse),
        rmse_mc=mse_mc / (2 * np.sqrt(mse)),
        agreement=Z95 * sd,
        agreement_mc=Z95 * mse_mc / (2 * sd),
    )
    table.insert(0, "surveys", surveys)
    table = table.reset_index()
    return table.astype(dict.fromkeys(table.select_dtypes("category"), str))


def _classified(part: pd.DataFrame, threshold: int) -> dict[str, float]:
    called = part[f"above_{threshold}"].to_numpy()
    truly = (part["truth"] >= threshold / 100 - 1e-12).to_numpy() * 1.0
    variance = called * (1 - called) / part["replicates"].to_numpy()
    # Each measure is a ratio of sums of (constant + slope x called), which gives its error too.
    ratios = {
        "sensitivity": ((0, truly), (truly, 0)),
        "specificity": ((1 - truly, truly - 1), (1 - truly, 0)),
        "positive_predictive_value": ((0, truly), (0, 1)),
        "negative_predictive_value": ((1 - truly, truly - 1), (1, -1)),
        "accuracy": ((1 - truly, 2 * truly - 1), (1, 0)),
    }
    row = {}
    for name, ((a, b), (c, d)) in ratios.items():
        below = np.sum(c + d * called) or np.nan
        row[name] = np.sum(a + b * called) / below
        row[f"{name}_mc"] = np.sqrt(np.sum((b - row[name] * d) ** 2 * variance)) / below
    return row


def classification(study: pd.DataFrame) -> pd.DataFrame:
    """How well each method tells whether GAM reaches 5, 10 and 15%. NaN where no survey applies."""
    gam = study[(study["indicator"] == "gam") & ~study["method"].isin(READINGS)]
    return pd.DataFrame(
        {"threshold": threshold, "method": method, "sample_size": n} | _classified(part, threshold)
        for threshold in THRESHOLDS
        for (method, n), part in gam.groupby(["method", "sample_size"], observed=True)
    )


def last_lead(summary: pd.DataFrame, measure: str, method: str = "probit") -> int:
    """The largest sample size up to which a method's ``measure`` is always below the count's.

    It is 0 if the method is not below the count at the smallest size.
    """
    wide = summary.pivot(index="sample_size", columns="method", values=measure)
    leading = (wide[method] < wide["classic"]).cummin()
    return int(wide.index[leading].max()) if leading.any() else 0
