"""What a failed check means, and what should be done about it."""

from typing import Any

import numpy as np
import pandas as pd

from malnut.errors import advice, counted, listing
from malnut.prevalence.cases import EITHER
from malnut.quality.flagged_values import NAMES, has_oedema
from malnut.quality.plausibility_checks import (
    EXPECTED_AGE_RATIO,
    EXPECTED_SHARE_OVER_TWO,
    basis,
    checks_for,
)
from malnut.quality.score_bands import PROBLEMATIC, RATINGS
from malnut.remedies import ChooseColumn
from malnut.surveys.sex_oedema_position import OEDEMA_WORTH_CHECKING
from malnut.surveys.survey import Survey
from malnut.wording import check_value, percent

_SERIOUS_POINTS = 10
_LOOK_UP = "Look up the rows listed at the end against the forms."


def _spread(row: Any, name: str) -> str:
    if row.value < 1:
        return (
            f"The SD of {name} is only {row.value:.2f}, so prevalence may be too low. Ask whether "
            "extreme values were removed or changed."
        )
    return (
        f"The SD of {name} is wide ({check_value(row.check, row.value)}). Unless the file mixes very "
        "different places, that means careless measuring, which makes prevalence too high. Compare "
        "the teams, and retrain or measure again."
    )


def _sex_ratio(row: Any) -> str:
    if row.value in (0, np.inf):
        sex = "boy" if row.value else "girl"
        return f"Every child is recorded as a {sex}. Check how sex was coded."
    fewer = "girls" if row.value > 1 else "boys"
    return f"There are too few {fewer} ({row.value:.2f} boys per girl). Ask who was missed."


def _advice(row: Any) -> str:
    name = NAMES.get(row.check.split("_")[0], "")
    if row.check.endswith("_flagged"):
        return f"{row.value:.1f}% of the values of {name} are flagged as unlikely. {_LOOK_UP}"
    if "_sd_" in row.check:
        return _spread(row, name)
    if row.check == "sex_ratio":
        return _sex_ratio(row)
    if row.check == "muac_age_ratio":
        which, effect = (
            ("many", "raises")
            if 1 / (1 + row.value) < EXPECTED_SHARE_OVER_TWO
            else ("few", "lowers")
        )
        return (
            f"There are too {which} children under two, which {effect} prevalence by MUAC. Quote "
            "the age-weighted figure."
        )
    if row.check == "age_ratio":
        which = "many" if row.value > EXPECTED_AGE_RATIO else "few"
        return (
            f"There are too {which} children under 30 months. Check the ages, and who was missed."
        )
    if row.check.startswith("dps_"):
        measurement = row.check.removeprefix("dps_")
        what = NAMES.get(measurement, measurement)
        return f"The {what} readings favour some last digits. Retrain the teams not to round."
    if row.check.endswith("_dispersion"):
        return f"Some clusters have many more cases by {name} than others. Check who measured them."
    return f"The distribution of {name} has an unusual shape. Compare the teams."


def too_much_oedema(survey: Survey) -> bool:
    """Whether so many children are recorded with oedema that the record is in doubt."""
    swollen = has_oedema(survey)
    return bool(
        survey.population == "children"
        and swollen.sum() > 2
        and swollen.mean() > OEDEMA_WORTH_CHECKING
    )


def needs_age_weighting(checks: pd.DataFrame) -> bool:
    """Whether the share of children under two is so far off that MUAC should be weighted by age."""
    found = checks[checks["check"] == "muac_age_ratio"]
    return bool(
        ((found["rating"] == PROBLEMATIC) & found["value"].between(0, np.inf, "neither")).any()
    )


def is_untrustworthy(survey: Survey, checks: pd.DataFrame) -> bool:
    """Whether the survey's quality is too poor for its estimates to be quoted.

    That is so if oedema is implausibly common, or if the overall score, the SD or the percentage of
    flagged values is rated problematic. Either of the last two alone can double a prevalence.
    """
    name = basis(checks)
    decisive = checks["check"].isin(["overall", f"{name}_flagged", f"{name}_sd_unflagged"])
    return too_much_oedema(survey) or bool((checks["rating"][decisive] == PROBLEMATIC).any())


def widened_sd(checks: pd.DataFrame) -> float | None:
    """The SD of one index's measurements, if it is wide enough to raise the prevalence."""
    rows = checks[checks["check"] == f"{basis(checks)}_sd_unflagged"]
    wide = rows[rows["rating"].isin(RATINGS[1:]) & (rows["value"] > 1)]
    return float(wide["value"].iloc[0]) if len(wide) else None


def doubted_indices(survey: Survey, checks: pd.DataFrame) -> list[str]:
    """The indices whose estimates should not be quoted.

    The combined index, "either", is included if MUAC or WHZ is.
    """
    doubted = [
        index
        for index in survey.indices[::-1]
        if is_untrustworthy(survey, checks_for(survey, checks, index))
    ]
    return [*doubted, EITHER] if doubted and len(survey.indices) == 2 else doubted


def teams_apart(teams: pd.DataFrame | None) -> list[str]:
    """The teams whose median differs clearly from the other teams', from ``plausibility_by``."""
    if teams is None:
        return []
    apart = teams["check"].str.endswith("_shift") & (teams["rating"] == PROBLEMATIC)
    return list(teams.loc[apart, "group"].unique())


def what_to_do(
    survey: Survey, checks: pd.DataFrame, teams: pd.DataFrame | None = None
) -> list[str]:
    """Describe each serious problem and what to do about it.

    Problems with teams and oedema come first, then the checks with the most penalty points.
    """
    serious = checks[(checks["rating"] == PROBLEMATIC) | (checks["points"] >= _SERIOUS_POINTS)]
    skipped = ["overall"] if basis(checks) == "whz" else ["overall", "age_ratio"]
    if not needs_age_weighting(checks):
        skipped = ["overall", "muac_age_ratio"]
    serious = serious[~serious["check"].isin(skipped)]
    found = list(
        map(_advice, serious.sort_values("points", ascending=False, kind="stable").itertuples())
    )
    if too_much_oedema(survey):
        found.insert(
            0,
            advice(
                f"{percent(has_oedema(survey).mean())} of the children are recorded with oedema, "
                "which is rare even in a famine, and each counts as a severe case. Check the "
                "coding, and how it was assessed.",
                ChooseColumn("For the results without it, run again", "oedema", ""),
            ),
        )
    if names := teams_apart(teams):
        found.insert(
            0,
            f"The measurements of {counted(len(names), 'team')} ({listing(names)}) sit apart from "
            "the others'. Check their equipment, unless they worked in a different kind of place.",
        )
    return list(dict.fromkeys(found))
