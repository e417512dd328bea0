"""The SMART plausibility checks.

The bands for digit preference are those of the NiPN data quality toolkit (R package nipnTK). The
others are SMART's, as documented by the R package mwana. We rate skewness and kurtosis by their
size, whatever their sign. Sampling weights play no part: these checks are of the fieldwork.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from malnut.arrays import Array
from malnut.prevalence.cases import SMART_FLAG, case_definition
from malnut.prevalence.sample import Sample
from malnut.surveys.groups import split
from malnut.surveys.survey import Survey

RATINGS = ("excellent", "good", "acceptable", "problematic")
EXPECTED_AGE_RATIO = 0.85
_FEWEST = 20
_DECIMALS = {"muac": 0, "weight": 1, "height": 1}

#: A check's name, its label, its value, its p-value if it is a test, and its rating if it has one.
Check = tuple[str, str, float, float, str]


def _below(value: float, *bounds: float) -> str:
    return RATINGS[sum(value >= bound for bound in bounds)]


def digit_preference(values: Array, decimals: int) -> float:
    """0 if all ten final digits are equally common, and 100 if only one occurs."""
    counts = np.bincount(np.round(values * 10**decimals).astype(int) % 10, minlength=10)
    chi_squared = np.sum((counts - counts.mean()) ** 2 / counts.mean())
    return float(100 * np.sqrt(chi_squared / (9 * counts.sum())))


def _ratio_test(name: str, label: str, first: int, second: int, expected: float) -> Check:
    """A chi-squared test of a ratio of counts, with Yates's continuity correction."""
    n, share = first + second, expected / (1 + expected)
    p = float(chdtrc(1, max(0, abs(first - n * share) - 0.5) ** 2 / (n * share * (1 - share))))
    rating = RATINGS[sum(p <= bound for bound in (0.1, 0.05, 0.001))]
    return name, label, first / second if second else np.inf, p, rating


def moments(values: Array) -> tuple[float, float, float]:
    """The SD, the skewness and the excess kurtosis."""
    if not np.ptp(values):
        return 0.0, np.nan, np.nan
    z = (values - values.mean()) / values.std()
    return float(values.std(ddof=1)), float(np.mean(z**3)), float(np.mean(z**4) - 3)


def _whz_checks(survey: Survey) -> Iterator[Check]:
    whz = survey.data["whz"].dropna().to_numpy()
    kept = whz[np.abs(whz - whz.mean()) <= SMART_FLAG]
    log = survey.log[survey.log["row"].isin(survey.data.index)]
    impossible = int((log["action"] == "WHZ set aside").sum())
    flagged = 100 * (1 - len(kept) / (len(whz) + impossible))
    rating = RATINGS[sum(flagged > bound for bound in (2.5, 5, 7.5))]
    yield "whz_flagged", "WHZ flagged (%)", flagged, np.nan, rating
    if len(kept) >= _FEWEST:
        sd, *shape = moments(kept)
        yield (
            "whz_sd_unflagged",
            "SD of WHZ, without flags",
            sd,
            np.nan,
            _below(abs(sd - 1), 0.1, 0.15, 0.2),
        )
        for name, value in zip(("skewness", "kurtosis"), shape, strict=True):
            rating = _below(abs(value), 0.2, 0.4, 0.6) if sd else ""
            yield (
                f"whz_{name}_unflagged",
                f"{name.capitalize()} of WHZ, without flags",
                value,
                np.nan,
                rating,
            )


def _dispersion(survey: Survey, index: str) -> Iterator[Check]:
    """Pearson's chi-squared over its degrees of freedom: 1 if cases fall in clusters at random."""
    sample = Sample.of(survey, index).measured()
    is_case, cluster_of = (
        sample.values < case_definition(survey.population, index).gam,
        sample.design.cluster_of,
    )
    share, freedom = is_case.mean(), sample.design.cluster_count - 1
    if sample.clustered and freedom and 0 < share < 1:
        expected = share * np.bincount(cluster_of)
        chi_squared = np.sum(
            (np.bincount(cluster_of, is_case) - expected) ** 2 / (expected * (1 - share))
        )
        label = f"Clustering of GAM by {index.upper()}"
        yield (
            f"{index}_dispersion",
            label,
            chi_squared / freedom,
            float(chdtrc(freedom, chi_squared)),
            "",
        )


def _checks(survey: Survey) -> Iterator[Check]:
    data, children = survey.data, survey.population == "children"
    enough = {name for name in data if data[name].count() >= _FEWEST}
    if children and "sex" in enough:
        boys, girls = (data["sex"] == 1).sum(), (data["sex"] == 2).sum()
        yield _ratio_test("sex_ratio", "Boys per girl", boys, girls, 1)
    if children and "age" in enough:
        young, old = (data["age"] < 30).sum(), (data["age"] >= 30).sum()
        yield _ratio_test("age_ratio", "Aged 6-29 months per 30-59", young, old, EXPECTED_AGE_RATIO)
    for name in (name for name in _DECIMALS if name in enough):
        score = digit_preference(data[name].dropna().to_numpy(), _DECIMALS[name])
        label = f"Digit preference, {name.upper() if name == 'muac' else name}"
        yield f"dps_{name}", label, score, np.nan, _below(score, 8, 12, 20)
    if "whz" in enough:
        yield from _whz_checks(survey)
    for index in (index for index in survey.indices if index in enough):
        values = moments(data[index].dropna().to_numpy())
        for name, value in zip(("SD", "Skewness", "Kurtosis"), values, strict=True):
            yield (
                f"{index}_{name.lower()}",
                f"{name} of {index.upper()}, all usable",
                value,
                np.nan,
                "",
            )
        yield from _dispersion(survey, index)


def plausibility(survey: Survey) -> pd.DataFrame:
    """A row for each check that has at least 20 values to go on."""
    return pd.DataFrame(_checks(survey), columns=["check", "label", "value", "p", "rating"])


def plausibility_by(survey: Survey, by: str) -> pd.DataFrame:
    """The checks within each team, or each group of another column."""
    parts = {label: survey.part(str(label), rows) for label, rows in split(survey, by).items()}
    tables = [
        plausibility(part).assign(group=str(label), n=len(part)) for label, part in parts.items()
    ]
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
