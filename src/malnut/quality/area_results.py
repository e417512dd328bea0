"""Estimate GAM in each area of a survey, and judge each index there."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from malnut.errors import InputError, MalnutWarning
from malnut.prevalence.estimate import estimate
from malnut.quality import ipc
from malnut.quality.advice import is_untrustworthy, needs_age_weighting, widened_sd
from malnut.quality.plausibility_checks import checks_for
from malnut.settings.conversion import takes_settings
from malnut.surveys.groups import split
from malnut.surveys.survey import Survey

_FIGURES = ("index", "method", "n", "estimate", "lower", "upper")


@dataclass(frozen=True)
class AreaResults:
    """A table for each index, WHZ first, with a row for each area.

    ``moved_by_flags`` has each area whose phase by WHZ would differ under the other rule on SMART
    flags, with that phase.
    """

    by_index: dict[str, pd.DataFrame]
    has_phases: bool
    smart_flags: bool
    moved_by_flags: dict[str, str]


def _gam(survey: Survey, index: str, method: str, smart_flags: bool) -> dict[str, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MalnutWarning)  # the row's note says the same
            flags = smart_flags and index == "whz"
            found = estimate(survey, index=index, method=method, smart_flags=flags).iloc[0]
    except InputError:  # nobody in this area has the index
        found = {"index": index, "n": 0}
    return {name: found.get(name, np.nan) for name in _FIGURES}


def _judged(
    area: Survey, checks: pd.DataFrame, index: str, source: str, smart_flags: bool
) -> dict[str, Any]:
    checks = checks_for(area, checks, index)
    method = "age-weighted" if index == "muac" and needs_age_weighting(checks) else "classic"
    overall = checks[checks["check"] == "overall"]
    return _gam(area, index, method, smart_flags) | {
        "score": overall["value"].max(),
        "rating": "".join(overall["rating"]),
        "trustworthy": not is_untrustworthy(area, checks),
        "ipc_minimum": ipc.meets_minimum(area, source),
        "is_widened": widened_sd(checks) is not None,
    }


@takes_settings()
def results_by_area(
    survey: Survey, area: str, checks: pd.DataFrame, source: str, smart_flags: bool
) -> AreaResults:
    """Each area's GAM and quality by each index, from its checks in ``plausibility_by``."""
    rows: dict[str, list[dict[str, Any]]] = {index: [] for index in survey.indices[::-1]}
    moved = {}
    for label, members in split(survey, area).items():
        part, own = survey.part(str(label), members), checks[checks["group"] == str(label)]
        for index, found in rows.items():
            row = {"area": label, "clusters": part.cluster_count}
            found.append(row | _judged(part, own, index, source, smart_flags))
        if "whz" in rows and (whz := rows["whz"][-1])["trustworthy"]:
            other = _gam(part, "whz", "classic", not smart_flags)["estimate"]
            phases = [ipc.phase_of("whz", gam) for gam in (whz["estimate"], other) if gam >= 0]
            if len(set(phases)) == 2:
                moved[str(label)] = phases[1].name
    tables = {index: pd.DataFrame(found) for index, found in rows.items()}
    return AreaResults(tables, survey.population == "children", smart_flags, moved)
