"""The plausibility checks of ENA for SMART, and their counterparts for MUAC.

Sampling weights play no part: these checks are of the fieldwork.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from malnut.arrays import Array
from malnut.errors import InputError
from malnut.prevalence.age_weighted import OLDER_FROM_MONTHS
from malnut.prevalence.cases import case_definition
from malnut.prevalence.sample import Sample
from malnut.quality import score_bands
from malnut.quality.flagged_values import NAMES, as_entered, flagged
from malnut.quality.teams import team_shifts
from malnut.surveys.groups import is_team, split
from malnut.surveys.survey import Survey

EXPECTED_AGE_RATIO = 0.85
EXPECTED_SHARE_OVER_TWO = 0.66
FEWEST = 20
_DECIMALS = {"weight": 1, "height": 1, "muac": 0}
#: The checks that make up the overall score, by what it rests on. Only the first score is ENA's.
SCORED = {
    "whz": (
        *("whz_flagged", "sex_ratio", "age_ratio", "dps_weight", "dps_height", "dps_muac"),
        *("whz_sd_unflagged", "whz_skewness_unflagged", "whz_kurtosis_unflagged", "whz_dispersion"),
    ),
    "mfaz": (
        *("mfaz_flagged", "sex_ratio", "muac_age_ratio", "dps_muac"),
        *("mfaz_sd_unflagged", "mfaz_skewness_unflagged", "mfaz_kurtosis_unflagged"),
    ),
    "muac": ("muac_flagged", "sex_ratio", "muac_age_ratio", "dps_muac", "muac_sd_unflagged"),
}


class Check(NamedTuple):
    """One row of the results."""

    check: str
    label: str
    value: float
    p: float = np.nan
    rating: str = ""
    points: float = np.nan


def _rated(band: score_bands.Band, name: str, label: str, value: float, p: float = np.nan) -> Check:
    """A test is rated by its p-value, and any other check by its value."""
    if np.isnan(value):
        return Check(name, label, value)
    step = band.step(value if np.isnan(p) else p)
    return Check(name, label, value, p, score_bands.RATINGS[step], band.points[step])


def digit_preference(values: Array, decimals: int) -> float:
    """The digit preference score, from 0 (all last digits equally common) to 100 (only one)."""
    counts = np.bincount(np.round(values * 10**decimals).astype(int) % 10, minlength=10)
    chi_squared = np.sum((counts - counts.mean()) ** 2 / counts.mean())
    return float(100 * np.sqrt(chi_squared / (9 * counts.sum())))


def _ratio_test(name: str, label: str, first: int, second: int, expected: float) -> Check:
    """A chi-squared test of a ratio of counts. Like ENA's, it has no continuity correction."""
    n, share = first + second, expected / (1 + expected)
    p = float(chdtrc(1, (first - n * share) ** 2 / (n * share * (1 - share))))
    return _rated(score_bands.RATIO, name, label, first / second if second else np.inf, p)


def moments(values: Array) -> tuple[float, float, float]:
    """The SD, the skewness and the excess kurtosis."""
    if not np.ptp(values):
        return 0.0, np.nan, np.nan
    z = (values - values.mean()) / values.std()
    return float(values.std(ddof=1)), float(np.mean(z**3)), float(np.mean(z**4) - 3)


def _ratios(survey: Survey) -> Iterator[Check]:
    data = survey.data.reindex(columns=["sex", "age"])
    sex, age = data["sex"], data["age"]
    if sex.count() >= FEWEST:
        yield _ratio_test("sex_ratio", "Boys per girl", (sex == 1).sum(), (sex == 2).sum(), 1)
    if age.count() >= FEWEST:
        young, old = (age < 30).sum(), (age >= 30).sum()
        yield _ratio_test("age_ratio", "Aged 6-29 months per 30-59", young, old, EXPECTED_AGE_RATIO)
        if "muac" in survey.indices:
            young, old = (age < OLDER_FROM_MONTHS).sum(), (age >= OLDER_FROM_MONTHS).sum()
            expected = 1 / EXPECTED_SHARE_OVER_TWO - 1
            yield _ratio_test("muac_age_ratio", "Aged 6-23 months per 24-59", young, old, expected)


def _spread(name: str, values: pd.Series, flags: pd.Series) -> Iterator[Check]:
    """The share flagged, and the SD and shape of the rest."""
    band = score_bands.WHZ_FLAGS if name == "whz" else score_bands.MUAC_FLAGS
    share = 100 * flags.sum() / (values.notna() | flags.to_numpy()).sum()
    yield _rated(band, f"{name}_flagged", f"{NAMES[name]} flagged (%)", share)
    kept = values[~flags.to_numpy()].dropna().to_numpy()
    if len(kept) < FEWEST:
        return
    rated = (
        (score_bands.SD_OF_MUAC,)
        if name == "muac"
        else (score_bands.SD_OF_SCORES, score_bands.SHAPE, score_bands.SHAPE)
    )
    for what, band, value in zip(
        ("SD", "Skewness", "Kurtosis"), rated, moments(kept), strict=False
    ):
        label = f"{what} of {NAMES[name]}, without flags"
        yield _rated(band, f"{name}_{what.lower()}_unflagged", label, value)


def _dispersion(survey: Survey, index: str, values: Array) -> Iterator[Check]:
    """Chi-squared over its degrees of freedom: 1 if cases fall in clusters at random.

    For WHZ it is ENA's index, the variance over the mean of cases per cluster. The sites of a
    screening differ too much in size for that, so for MUAC each is expected to have its own share.
    """
    known = ~np.isnan(values)
    design = Sample.from_data(survey.data, index).take(known).design
    is_case = values[known] < case_definition(survey.population, index).gam
    freedom = design.cluster_count - 1
    if "cluster" not in survey.data or freedom < 1 or not 0 < is_case.mean() < 1:
        return
    cases = np.bincount(design.cluster_of, is_case)
    if index == "whz":
        chi_squared = np.sum((cases - cases.mean()) ** 2) / cases.mean()
    else:
        expected = is_case.mean() * np.bincount(design.cluster_of)
        chi_squared = np.sum((cases - expected) ** 2 / expected) / (1 - is_case.mean())
    label, p = f"Clustering of low {index.upper()}", float(chdtrc(freedom, chi_squared))
    yield _rated(score_bands.DISPERSION, f"{index}_dispersion", label, chi_squared / freedom, p)


def _checks(survey: Survey, values: pd.DataFrame, flags: pd.DataFrame) -> Iterator[Check]:
    data = survey.data
    if survey.population == "children":
        yield from _ratios(survey)
        for name in flags:
            if values[name].count() >= FEWEST:
                yield from _spread(name, values[name], flags[name])
    for name, decimals in _DECIMALS.items():
        readings = (values if name == "muac" else data).get(name)
        if readings is not None and readings.count() >= FEWEST:
            score = digit_preference(readings.dropna().to_numpy(), decimals)
            label = f"Digit preference, {NAMES.get(name, name)}"
            yield _rated(score_bands.DIGITS, f"dps_{name}", label, score)
    for index, usable in data.filter(survey.indices).items():
        if usable.count() >= FEWEST:
            by_flags = index == "whz" and index in flags
            kept = values["whz"].mask(flags["whz"].to_numpy()) if by_flags else usable
            yield from _dispersion(survey, index, kept.to_numpy())
            shape = moments(usable.dropna().to_numpy())
            for what, value in zip(("SD", "Skewness", "Kurtosis"), shape, strict=True):
                yield Check(
                    f"{index}_{what.lower()}", f"{what} of {index.upper()}, all usable", value
                )


def basis(checks: pd.DataFrame) -> str | None:
    """What the overall score of these checks rests on: "whz", "mfaz", "muac" or nothing."""
    return next((name for name in SCORED if f"{name}_flagged" in set(checks["check"])), None)


def _scored(survey: Survey, values: pd.DataFrame, flags: pd.DataFrame) -> pd.DataFrame:
    """The table of checks: the scored ones in ENA's order, their total, then the unscored ones."""
    table = pd.DataFrame(_checks(survey, values, flags), columns=Check._fields)
    table = table.astype({"value": float, "p": float, "points": float})
    if (name := basis(table)) is None:
        return table.assign(points=np.nan)
    order = table["check"].map({check: place for place, check in enumerate(SCORED[name])})
    counting = table.loc[order.dropna().sort_values().index]
    total = counting["points"].sum()
    overall = Check(
        "overall", f"Overall score, by {NAMES[name]}", total, np.nan, score_bands.rate_total(total)
    )
    others = table[order.isna()].assign(points=np.nan)
    return pd.concat([counting, pd.DataFrame([overall]), others], ignore_index=True)


def plausibility(survey: Survey) -> pd.DataFrame:
    """ENA for SMART's plausibility checks of a survey, with their points and the overall score.

    They follow ENA's definitions whatever the survey's ``rules``. A check needs 20 values, and one
    that cannot be made costs no points. Without WHZ the score rests on MUAC-for-age or, without
    ages, on MUAC itself; ENA gives no such score. Older people and colour bands get none.

    Parameters
    ----------
    survey
        From :func:`read_survey`.

    Returns
    -------
    pandas.DataFrame
        ``check``, ``label``, ``value``, ``p``, ``rating`` and ``points``. The row "overall" has the
        total as its value. The checks after it are for information, and have no points.

    Examples
    --------
    >>> from malnut import read_survey
    >>> survey = read_survey(pd.DataFrame({"muac": [130, 135, 140, 145, 150] * 10}))
    >>> plausibility(survey)[["check", "value", "rating", "points"]].head(4).round(1)
                   check  value       rating  points
    0       muac_flagged    0.0    excellent     0.0
    1           dps_muac   68.3  problematic    10.0
    2  muac_sd_unflagged    7.1    excellent     0.0
    3            overall   10.0         good     NaN
    """
    if not isinstance(survey, Survey):
        raise InputError("plausibility() takes a Survey. Pass the file to read_survey() first.")
    values = as_entered(survey)
    return _scored(survey, values, flagged(values))


def checks_for(survey: Survey, checks: pd.DataFrame, index: str) -> pd.DataFrame:
    """The checks that apply to one index.

    If the overall score is based on WHZ, it says little about MUAC, so MUAC is scored separately.
    """
    if index != "muac" or basis(checks) != "whz":
        return checks
    values = as_entered(survey)
    return _scored(survey, values, flagged(values).drop(columns="whz"))


def plausibility_by(survey: Survey, by: str) -> pd.DataFrame:
    """Run the plausibility checks within each team, or each group of another column.

    An area is checked as a survey of its own. For a team, values are flagged by their distance from
    the whole survey's mean. A team whose median differs clearly from the other teams' is rated
    problematic, whatever its points.
    """
    groups, values = split(survey, by), as_entered(survey)
    of_teams, flags = is_team(survey, by), flagged(values)
    shifts = team_shifts(survey, groups, values) if of_teams else {}
    tables = []
    for label, rows in groups.items():
        own = values.iloc[rows]
        own_flags = flags.iloc[rows] if of_teams else flagged(own)
        table = _scored(survey.part(str(label), rows), own, own_flags)
        if label in shifts:
            apart = pd.DataFrame([Check(*shift) for shift in shifts[label]])
            if (apart["rating"] == score_bands.PROBLEMATIC).any():
                table.loc[table["check"] == "overall", "rating"] = score_bands.PROBLEMATIC
            table = pd.concat([table, apart], ignore_index=True)
        # The points come last, after the columns that readers' programs already know.
        tables.append(table.assign(group=str(label), n=len(rows), points=table.pop("points")))
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
