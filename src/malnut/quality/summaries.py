"""The standard tables of a survey's report, as numbers."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from malnut.prevalence.cases import EITHER, case_definition, smart_flagged
from malnut.prevalence.estimate import estimate
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.sample import Sample
from malnut.quality import ipc
from malnut.quality.advice import needs_age_weighting
from malnut.quality.flagged_values import has_oedema
from malnut.settings.conversion import takes_settings
from malnut.surveys.ages import age_groups
from malnut.surveys.survey import Survey


def without_smart_flags(survey: Survey) -> Survey:
    """A copy of the survey in which each WHZ that SMART flags is set to missing."""
    if "whz" not in survey.data:
        return survey
    whz = survey.data["whz"].to_numpy()
    return replace(survey, data=survey.data.assign(whz=np.where(smart_flagged(whz), np.nan, whz)))


@takes_settings()
def by_each_index(
    survey: Survey, *, by: str | None = None, smart_flags: bool = False, **options: Any
) -> pd.DataFrame:
    """``estimate`` by each index that the survey has, and by the two combined.

    Sexes and age groups share the whole survey's SMART flags, so that their cases add up.
    """
    if smart_flags and by in ("sex", "age_group"):
        survey, smart_flags = without_smart_flags(survey), False
    indices = [*survey.indices, EITHER] if len(survey.indices) == 2 else survey.indices
    tables = (
        estimate(survey, index=index, by=by, smart_flags=smart_flags and index != "muac", **options)
        for index in indices
    )
    return pd.concat(tables, ignore_index=True)


@takes_settings()
def report_estimates(
    survey: Survey, checks: pd.DataFrame, smart_flags: bool, seed: int
) -> pd.DataFrame:
    """Estimate prevalence by each index and method, and by age-weighting if the checks need it."""
    table = by_each_index(survey, smart_flags=smart_flags, seed=seed, thresholds=ipc.THRESHOLDS)
    if needs_age_weighting(checks):
        weighted = by_each_index(
            survey, smart_flags=smart_flags, method="age-weighted", thresholds=ipc.THRESHOLDS
        )
        table = pd.concat([table, weighted], ignore_index=True)
    table.attrs["smart_flags"] = smart_flags
    return table


def indices_in(estimates: pd.DataFrame) -> list[str]:
    """The indices that a table of estimates has, in the order in which a report gives them."""
    return [index for index in ("whz", "muac", EITHER) if index in set(estimates["index"])]


def to_quote(estimates: pd.DataFrame, index: str, indicator: str = "gam") -> pd.Series:
    """The row that a report leads with: the count, weighted by age if that was estimated.

    WHZ depends little on age, and SMART reports it as counted, so it is never the weighted one.
    """
    rows = estimates[(estimates["index"] == index) & (estimates["indicator"] == indicator)]
    weighted = rows[(rows["method"] == "age-weighted") & rows["estimate"].notna()]
    return (
        weighted if len(weighted) and index != "whz" else rows[rows["method"] == "classic"]
    ).iloc[0]


def age_by_sex(survey: Survey) -> pd.DataFrame:
    """How many males and females there are in each age group."""
    groups = age_groups(survey.data["age"], survey.population)
    counts = {
        name: groups[(survey.data["sex"] == code).to_numpy()].value_counts(sort=False)
        for name, code in (("male", 1), ("female", 2))
    }
    return pd.DataFrame(counts).rename_axis("age_group").reset_index().astype({"age_group": str})


def descriptives(survey: Survey, estimates: pd.DataFrame) -> pd.DataFrame:
    """For each index: its mean and SD, GAM's design effect, and how many people lack a value."""
    rows = []
    for index in (index for index in survey.indices if index in survey.data):
        sample = Sample.of(survey, index).measured()
        mean, sd = map(float, mean_and_sd(sample.values, sample.weights))
        entered = survey._as_measured[index].notna().to_numpy()
        if index == "whz":
            entered = entered & ~has_oedema(survey).to_numpy()
        gam = estimates.query("index == @index and method == 'classic' and indicator == 'gam'")
        missing = int((~entered).sum())
        excluded = len(survey) - missing - len(sample)
        rows.append((index, len(sample), mean, sd, gam["deff"].item(), missing, excluded))
    return pd.DataFrame(rows, columns=["index", "n", "mean", "sd", "deff", "missing", "excluded"])


def oedema_by_whz(survey: Survey) -> pd.DataFrame:
    """Children with and without oedema, by whether their WHZ is below -3.

    Only here is a child with oedema given a WHZ, which the fluid makes too high.
    """
    swollen = has_oedema(survey).to_numpy()
    whz = np.where(swollen, survey._as_measured["whz"], survey.data["whz"])
    return pd.DataFrame(
        [
            (name, (whz[rows] < -3).sum(), (whz[rows] >= -3).sum(), np.isnan(whz[rows]).sum())
            for name, rows in (("present", swollen), ("absent", ~swollen))
        ],
        columns=["oedema", "whz_below_3", "whz_from_3", "no_whz"],
    )


def overlap(survey: Survey) -> pd.DataFrame:
    """Among children with both indices, the cases that each finds, beside those with oedema."""
    muac, whz = (Sample.of(survey, index).values for index in ("muac", "whz"))
    both = ~np.isnan(muac + whz)
    by_muac, by_whz = (
        case_definition("children", index).classify(values[both])[::2]
        for index, values in (("muac", muac), ("whz", whz))
    )
    return pd.DataFrame(
        {
            "indicator": ["gam", "sam"],
            "muac_only": (by_muac & ~by_whz).sum(axis=1),
            "both": (by_muac & by_whz).sum(axis=1),
            "whz_only": (~by_muac & by_whz).sum(axis=1),
            "oedema": int(has_oedema(survey).sum()),
        }
    )


def cases_by_cluster(survey: Survey) -> pd.DataFrame:
    """Each cluster's number assessed and its cases, by WHZ if the survey has it."""
    index = survey.indices[-1]
    sample, definition = Sample.of(survey, index), case_definition(survey.population, index)
    _, mam, sam = definition.classify(sample.values, sample.oedema)
    design = survey.data.filter(["stratum", "cluster"])
    people = design.assign(n=~np.isnan(sample.values) | sam, mam=mam, sam=sam)
    return people.groupby(list(design), sort=False).sum().reset_index().assign(index=index)
