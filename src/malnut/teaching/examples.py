"""The synthetic example files. ``python -m malnut.teaching.examples`` writes them afresh."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from malnut.errors import InputError, advice
from malnut.files.named_columns import chosen_roles
from malnut.files.output import to_csv
from malnut.files.table import Source
from malnut.planning.selection import read_villages, select_evenly
from malnut.ramop.synthetic_data import synthetic_questionnaire, synthetic_villages
from malnut.remedies import ChangeSetting
from malnut.resources import DATA
from malnut.settings.conversion import takes_settings
from malnut.surveys.collection import Surveys
from malnut.surveys.read_many_surveys import read_surveys
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import Survey
from malnut.surveys.synthetic import (
    CHILD_MUAC,
    CHILD_WHZ,
    Shape,
    synthetic_children,
    synthetic_older,
)
from malnut.surveys.synthetic_database import synthetic_surveys


def _stratified() -> pd.DataFrame:
    """Equal samples from a small, badly affected camp and a large host population."""
    camp = synthetic_children(15, 15, muac=Shape(137, 12.5), whz=Shape(-1.1, 1.1), seed=3)
    host = synthetic_children(15, 15, muac=Shape(146, 12.5), whz=Shape(-0.4, 1.1), seed=4)
    return pd.concat(
        frame.assign(stratum=name, sampling_weight=round(children / len(frame), 2))
        for name, children, frame in (("camp", 2_000, camp), ("host", 18_000, host))
    )


def _messy() -> pd.DataFrame:
    """A small survey with the slips of hurried data entry."""
    frame = synthetic_children(10, 10, seed=5).astype(object)
    for row, column, value in (
        (3, "muac", 13.4),
        (11, "muac", 999),
        (18, "age", 72),
        (26, "sex", "M"),
        (35, "muac", 1420),
        (47, "weight", 31.2),
        (58, "height", ""),
        (64, "oedema", "y"),
    ):
        frame.loc[row, column] = value
    return frame.rename(columns={"cluster": "Cluster No.", "muac": "MUAC (mm)"})


def _programme() -> pd.DataFrame:
    """Three districts whose true K is near 3, 5 and 8, with a last year still to come."""
    rng, rows = np.random.default_rng(6), []
    for area, children, k in (("Hills", 42_000, 3), ("Plains", 95_000, 5), ("River", 61_000, 8)):
        for year in range(2021, 2026):
            children = round(children * 1.03)
            prevalence, coverage = rng.uniform(0.015, 0.03), rng.uniform(0.35, 0.55)
            admitted = children * prevalence * coverage * (1 + k) * rng.lognormal(0, 0.1)
            row = {"area": area, "period": year, "months": 12, "population": children}
            row["admissions"] = round(admitted) if year < 2025 else ""
            for name, share, n in (("prevalence", prevalence, 900), ("coverage", coverage, 120)):
                found = rng.binomial(n, share) / n
                margin = 1.96 * np.sqrt(found * (1 - found) / n)
                for part, value in (
                    ("", found),
                    ("_lower", found - margin),
                    ("_upper", found + margin),
                ):
                    row[name + part] = f"{value:.1%}"
                row[f"{name}_survey"] = f"{area} {year}"
            rows.append(row)
    return pd.DataFrame(rows)


def _admissions() -> pd.DataFrame:
    """The same districts' monthly returns, with the faults of a real export."""
    rng, rows = np.random.default_rng(9), []
    season = 1 + 0.45 * np.cos((np.arange(12) - 6.5) * np.pi / 6)
    shares = np.outer([0.5, 0.3, 0.2], season / 12)[..., None] * [0.47, 0.53]
    for year in _programme().query("admissions != ''").itertuples():
        counts = rng.multinomial(year.admissions, shares.ravel()).reshape(shares.shape)
        for site, month in np.ndindex(3, 12):
            name = date(2000, month + 1, 1).strftime("%B" if year.period % 2 else "%b")
            place = (year.area, f"{year.area} {site + 1}", year.period, name)
            if rng.random() > 0.04:  # the others were never sent
                rows += [(*place, sex, n) for sex, n in zip("MF", counts[site, month], strict=True)]
    rows.append(("River", "River 1", 2023, "9", "F", -6))
    rows.append(("Plain", "Plains 4", 2024, "Dec", "F", 11))
    return pd.DataFrame(
        rows, columns=["District", "Site", "Year", "Month", "Sex", "New admissions"]
    )


def _areas() -> pd.DataFrame:
    """The districts' figures for the year to come, with one coverage survey and one K for all."""
    last = _programme().query("admissions == ''")
    figures = last[["area", "population", "prevalence", "prevalence_lower", "prevalence_upper"]]
    return figures.assign(coverage="45% (35; 55)", k="4 (2.5; 6.2)")


def _muac_of(district: str, *, crisis: bool = False) -> Shape:
    means = {"Coast": 147, "Forest": 144, "Hills": 142, "Lake": 139, "Plains": 143, "River": 142}
    return replace(CHILD_MUAC, mean=means[district] - (8 if crisis else 0))


def river_survey(clusters: int, each: int, *, crisis: bool = False, seed: int) -> pd.DataFrame:
    """Make a synthetic survey of children in the made-up River district.

    Parameters
    ----------
    clusters
        The number of clusters.
    each
        The number of children in each cluster.
    crisis
        Whether the survey is made during the district's crisis, when mean MUAC is 8 mm lower and
        mean WHZ is -1.2.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each child, with ``cluster``, ``sex``, ``age`` (months), ``weight`` (kg),
        ``height`` (cm), ``muac`` (mm) and ``oedema``. Pass it to :func:`read_survey`.
    """
    whz = replace(CHILD_WHZ, mean=-1.2) if crisis else CHILD_WHZ
    rng = np.random.default_rng([seed, crisis])
    return synthetic_children(
        clusters, each, muac=_muac_of("River", crisis=crisis), whz=whz, seed=rng
    )


def monthly_rounds(seed: int = 10) -> pd.DataFrame:
    """A year of monthly rounds in six districts. Only River's GAM changes: from 8% to over 20%."""
    rng, frames = np.random.default_rng(seed), []
    for area in ("Coast", "Forest", "Hills", "Lake", "Plains", "River"):
        for month in range(1, 13):
            if (area, month) not in (("Forest", 6), ("Forest", 7), ("Coast", 12)):
                shape = _muac_of(area, crisis=area == "River" and month > 9)
                frame = synthetic_children(25, 2, muac=shape, seed=rng)[
                    ["cluster", "muac", "oedema"]
                ]
                frames.append(frame.assign(district=area, month=f"2025-{month:02}"))
    return pd.concat(frames)[["district", "month", "cluster", "muac", "oedema"]]


EXAMPLES: dict[str, Callable[[], pd.DataFrame]] = {
    "children": lambda: synthetic_children(seed=1),
    "older": lambda: synthetic_older(seed=2),
    "stratified": _stratified,
    "messy": _messy,
    "programme": _programme,
    "districts": lambda: _programme().drop(columns=["admissions", "months"]),
    "admissions": _admissions,
    "areas": _areas,
    "rounds": monthly_rounds,
    "ramop": lambda: synthetic_questionnaire(seed=7),
    "villages": lambda: synthetic_villages(seed=8),
    "ramop_psu": lambda: select_evenly(
        read_villages(synthetic_villages(seed=8), ["setting", "ward"]), 16
    )[["psu", "pop"]],
}


def example_path(name: str) -> Path:
    """Return the path of one of the synthetic example files that come with the library.

    Parameters
    ----------
    name
        A survey: "children", "older", "stratified", "messy", "rounds" or "ramop". A programme's
        figures: "programme", "districts", "admissions" or "areas". A list of places: "villages" or
        "ramop_psu".

    Returns
    -------
    pathlib.Path
        The path of the CSV file.
    """
    return DATA / "examples" / f"synthetic_{name}.csv"


@takes_settings()
def survey_or_example(
    survey: Source | None,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    psu_population: Source | None = None,
    *,
    counts_only: bool = False,
    rules: str = "who",
) -> Survey:
    """Read your own survey for a chapter, or a synthetic example if you give none.

    Parameters
    ----------
    survey
        A file or a data frame, or None for the example.
    population
        "children" or "older". It also decides which example is read.
    columns, psu_population, rules
        As in :func:`read_survey`. The first two may be given only with your own survey.
    counts_only
        Whether the chapter only counts cases. If False, a screening that recorded MUAC only as
        colour bands is refused.

    Returns
    -------
    Survey
        The cleaned survey, as from :func:`read_survey`.
    """
    if survey is None and (chosen_roles(columns) or psu_population is not None):
        raise InputError(
            advice(
                "Columns and PSU populations describe a survey file, and none was given.",
                ChangeSetting("Give it", "survey"),
            )
        )
    source = example_path(population) if survey is None else survey
    data = read_survey(
        source, population=population, columns=columns, psu_population=psu_population, rules=rules
    )
    if "muac_band" in data.data and not counts_only:
        raise InputError(
            f"{data.name} has MUAC only in colour bands, and this chapter needs measurements. The "
            "survey report can count its cases."
        )
    return data


@takes_settings()
def surveys_or_synthetic(
    surveys: Source | None,
    count: int,
    like: str,
    seed: int,
    covariates: Source | None = None,
    survey_column: str | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> Surveys:
    """Read your own database of surveys for a chapter, or make a synthetic one if you give none.

    Parameters
    ----------
    surveys
        A folder, a file or a data frame of surveys, or None for a synthetic database.
    count
        The number of synthetic surveys to make.
    like
        "dale" or "frison": the paper whose database the synthetic surveys should resemble.
    seed
        Fixes the synthetic surveys.
    covariates, survey_column, columns
        As in :func:`read_surveys`. They apply only to your own surveys.

    Returns
    -------
    Surveys
        The surveys, ready for ``dale_study`` or ``frison_study``.
    """
    if surveys is None:
        return synthetic_surveys(count, seed=seed, like=like)
    return read_surveys(
        surveys, covariates=covariates, survey_column=survey_column, columns=columns
    )


if __name__ == "__main__":
    for example, make in EXAMPLES.items():
        example_path(example).write_bytes(to_csv(make()).encode())
