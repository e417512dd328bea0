"""Each student's own synthetic data for three assignments, and the library's answers."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from malnut.burden.calibration import calibrate_k
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.errors import MalnutWarning
from malnut.planning.size import sample_size
from malnut.planning.visits import households
from malnut.prevalence.estimate import estimate
from malnut.programmes.order_and_request import order
from malnut.quality.advice import doubted_indices, needs_age_weighting, what_to_do
from malnut.quality.plausibility_checks import plausibility
from malnut.quality.score_bands import PROBLEMATIC
from malnut.surveys.read_survey import read_survey
from malnut.teaching.measurement_faults import FAULTS, clean_survey

#: Faults that the checks can see.
_FAULTS = ("careless measuring", "slips in typing", "older children missed")


class Assignment(NamedTuple):
    """The figures in its text, its files, and its answers."""

    given: dict[str, Any]
    files: dict[str, pd.DataFrame]
    answers: dict[str, Any]


def _failing(checks: pd.DataFrame) -> str:
    """Each check that is problematic or costs points, with its rating, the costliest first."""
    single = checks[checks["check"] != "overall"]
    failing = single[(single["rating"] == PROBLEMATIC) | (single["points"] > 0)]
    failing = failing.sort_values("points", ascending=False, kind="stable")
    return "; ".join(failing["label"] + ": " + failing["rating"])


def _check(rng: np.random.Generator) -> Assignment:
    fault = str(rng.choice(_FAULTS))
    rows = FAULTS[fault](clean_survey(seed=int(rng.integers(2**31))), rng)
    survey = read_survey(rows)
    checks = plausibility(survey)
    doubted = [index for index in doubted_indices(survey, checks) if index in survey.indices]
    answers = {
        "fault": fault,
        "score": checks.set_index("check")["value"]["overall"],
        "failing_checks": _failing(checks),
        "doubted": ", ".join(doubted) or "neither",
        "advice": " ".join(what_to_do(survey, checks, None)),
    }
    for index in ("whz", "muac"):
        gam = estimate(survey, index=index, method="classic").iloc[0]
        answers[f"gam_{index}"] = gam["estimate"]
        answers |= {f"gam_{index}_{limit}": gam[limit] for limit in ("lower", "upper")}
    if needs_age_weighting(checks):
        answers["gam_muac_weighted"] = estimate(survey, method="age-weighted")["estimate"].iloc[0]
    else:
        answers["gam_muac_weighted"] = "not needed"
    return Assignment({}, {"survey.csv": rows}, answers)


def _plan(rng: np.random.Generator) -> Assignment:
    gam, under_five = rng.integers([8, 15], [21, 23]).tolist()
    effect, size = (rng.integers([12, 45], [21, 71]) / 10).tolist()
    precision = float(rng.choice([3, 3.5, 4]))
    children = sample_size(
        prevalence=gam / 100, precision=precision / 100, design_effect=effect, non_response=0.05
    )
    given = {
        "prevalence": f"{gam}%",
        "precision": f"{precision:g}",
        "design_effect": effect,
        "household_size": size,
        "under_five": f"{under_five}%",
    }
    answers = {"children": children, "households": households(children, size, under_five / 100)}
    return Assignment(given, {}, answers)


def _order(rng: np.random.Generator) -> Assignment:
    population = 1000 * int(rng.integers(40, 120))
    sam, coverage = int(rng.integers(15, 31)) / 10, int(rng.integers(35, 61))
    enrolled = population * sam * coverage / 100**2
    season = 1 + 0.4 * np.cos((np.arange(36) - rng.integers(12)) * np.pi / 6)
    counts = rng.poisson(enrolled * rng.uniform(4, 9) / 12 * season * rng.lognormal(0, 0.1, 36))
    months = pd.period_range("2022-01", periods=36, freq="M").astype(str)
    export = pd.DataFrame({"district": "Synthetic", "month": months, "admissions": counts})
    given = {
        "population": f"{population:,}",
        "sam": f"{sam}% ({0.6 * sam:.1f}; {1.6 * sam:.1f})",
        "coverage": f"{coverage}% ({coverage - 9}; {coverage + 9})",
    }
    k = calibrate_k(
        population=population,
        admissions=int(counts[-12:].sum()),
        prevalence=given["sam"],
        coverage=given["coverage"],
    )
    answers = {
        "k": k.estimate,
        "k_lower": k.lower,
        "k_upper": k.upper,
        "conventional": round(enrolled * (1 + DEFAULT_K)),
        "cartons": order(export)["order"].iloc[-1],
    }
    return Assignment(given, {"admissions.csv": export}, answers)


def assignments(student: int, seed: int) -> Assignment:
    """All three for one student, who gets the same ones however large the class is."""
    rng, whole = np.random.default_rng([seed, student]), Assignment({}, {}, {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # finding the faults is the task
        for part in (_check(rng), _plan(rng), _order(rng)):
            for collected, own in zip(whole, part, strict=True):
                collected.update(own)
    return whole
