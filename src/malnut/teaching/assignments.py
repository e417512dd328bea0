"""Each student's own synthetic data for three assignments, with the working and the answers."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from malnut.arrays import Z95
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.figures_with_limits import Interval
from malnut.errors import MalnutWarning
from malnut.planning.size import precision_for, sample_size, unrounded_size
from malnut.planning.visits import OVER_SIX_MONTHS, households
from malnut.prevalence.estimate import estimate
from malnut.programmes.order_and_request import plan_order
from malnut.quality.advice import doubted_indices, needs_age_weighting, what_to_do
from malnut.quality.plausibility_checks import plausibility
from malnut.quality.score_bands import PROBLEMATIC
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import Survey
from malnut.teaching.measurement_faults import FAULTS, clean_survey
from malnut.wording import pick

_INDICES = ("whz", "muac")
#: Faults that the checks can see, and the indices that each spoils. Weighting by age mends the last.
_SPOILS = {"careless measuring": _INDICES, "slips in typing": ("whz",), "older children missed": ()}
_NON_RESPONSE = 0.05


class Assignment(NamedTuple):
    """The figures in its questions, its files, the steps of its working, and its answers."""

    given: dict[str, Any]
    files: dict[str, pd.DataFrame]
    working: dict[str, Any]
    answers: dict[str, Any]


def _failing(checks: pd.DataFrame) -> pd.DataFrame:
    """Each check that is problematic or costs points, the costliest first."""
    single = checks[checks["check"] != "overall"]
    failing = single[(single["rating"] == PROBLEMATIC) | (single["points"] > 0)]
    return failing.sort_values("points", ascending=False, kind="stable")


def _counted_gam(survey: Survey) -> dict[str, Any]:
    return {
        index: pick(estimate(survey, index=index, method="classic"), "classic")
        for index in _INDICES
    }


def _check(rng: np.random.Generator) -> Assignment:
    fault = str(rng.choice(list(_SPOILS)))
    clean = clean_survey(seed=int(rng.integers(2**31)))
    survey = read_survey(rows := FAULTS[fault](clean, rng))
    checks, counted = plausibility(survey), _counted_gam(survey)
    overall, failing = checks.set_index("check").loc["overall"], _failing(checks)
    # A fault can raise GAM by half while its checks are still rated acceptable.
    doubted = {*_SPOILS[fault], *doubted_indices(survey, checks)}
    answers = {
        "fault": fault,
        "score": overall["value"],
        "failing_checks": "; ".join(failing["label"] + ": " + failing["rating"]),
        "doubted": ", ".join(index for index in _INDICES if index in doubted) or "neither",
        "advice": " ".join(what_to_do(survey, checks, None)),
    }
    for index, gam in counted.items():
        name = f"gam_{index}"
        answers |= {name: gam.estimate, f"{name}_lower": gam.lower, f"{name}_upper": gam.upper}
    if needs_age_weighting(checks):
        answers["gam_muac_weighted"] = estimate(survey, method="age-weighted")["estimate"].iloc[0]
    else:
        answers["gam_muac_weighted"] = "not needed"
    before = _counted_gam(read_survey(clean))
    working = {
        "rating": overall["rating"],
        "failing": list(failing.itertuples()),
        "counted": counted,
        "without_fault": {index: gam.estimate for index, gam in before.items()},
    }
    return Assignment({}, {"survey.csv": rows}, working, answers)


def _plan(rng: np.random.Generator, later: np.random.Generator) -> Assignment:
    gam, under_five = rng.integers([8, 15], [21, 23]).tolist()
    effect, household = (rng.integers([12, 45], [21, 71]) / 10).tolist()
    precision = float(rng.choice([3, 3.5, 4]))
    p, e = gam / 100, precision / 100
    children = sample_size(
        prevalence=p, precision=e, design_effect=effect, non_response=_NON_RESPONSE
    )
    measured = round(children * (1 - _NON_RESPONSE))
    found_gam = gam + int(later.choice([-3, -2, 2, 3, 4]))
    found_effect = round(effect + float(later.choice([-0.2, -0.1, 0.2, 0.4, 0.6])), 1)
    given = {
        "gam": gam,
        "precision": precision,
        "effect": effect,
        "household": household,
        "under_five": under_five,
        "measured": measured,
        "found_gam": found_gam,
        "found_effect": found_effect,
    }
    working = {
        "unrounded": unrounded_size(p, e) * effect / (1 - _NON_RESPONSE),
        "in_each": household * under_five / 100 * OVER_SIX_MONTHS,
    }
    answers = {
        "children": children,
        "households": households(children, household, under_five / 100),
        "margin": precision_for(measured, prevalence=found_gam / 100, design_effect=found_effect),
    }
    return Assignment(given, {}, working, answers)


def _order(rng: np.random.Generator, later: np.random.Generator) -> Assignment:
    population = 1000 * int(rng.integers(40, 120))
    sam, coverage = int(rng.integers(15, 31)) / 10, int(rng.integers(35, 61))
    enrolled = population * sam * coverage / 100**2
    season = 1 + 0.4 * np.cos((np.arange(36) - rng.integers(12)) * np.pi / 6)
    counts = rng.poisson(enrolled * rng.uniform(4, 9) / 12 * season * rng.lognormal(0, 0.1, 36))
    months = pd.period_range("2022-01", periods=36, freq="M").astype(str)
    export = pd.DataFrame({"district": "Synthetic", "month": months, "admissions": counts})
    admitted = int(counts[-12:].sum())
    stock, losses = 10 * round(admitted * later.uniform(0.01, 0.03)), int(later.integers(3, 11))
    new_population = 1000 * int(later.integers(15, 40))

    surveyed = {
        "sam": Interval(sam, round(0.6 * sam, 1), round(1.6 * sam, 1)),
        "coverage": Interval(coverage, coverage - 9, coverage + 9),
    }
    errors = [each.standard_error / each.estimate for each in surveyed.values()]
    ratio, s = admitted / enrolled, math.hypot(*errors)
    factor = math.exp(Z95 * s)
    plan = plan_order(export, stock=stock, losses=losses / 100)
    given = {
        "population": population,
        "stock": stock,
        "losses": losses,
        "new_population": new_population,
        **{name: "{}% ({}; {})".format(*each) for name, each in surveyed.items()},
    }
    working = {
        "admitted": admitted,
        "enrolled": enrolled,
        "shares": (sam / 100, coverage / 100),
        "errors": errors,
        "s": s,
        "factor": factor,
    }
    answers = {
        "k": ratio - 1,
        "k_lower": ratio / factor - 1,
        "k_upper": ratio * factor - 1,
        "conventional": round(enrolled * (1 + DEFAULT_K)),
        "expected": plan.table["caseload"].iloc[-1],
        "cartons": plan.table["order"].iloc[-1],
        "request": plan.request,
        "new_caseload": round(admitted * new_population / population),
    }
    return Assignment(given, {"admissions.csv": export}, working, answers)


def assignments(student: int, seed: int) -> Assignment:
    """All three for one student, who gets the same ones however large the class is."""
    # The later questions draw their figures apart, so that adding one changes no student's files.
    rng, later = np.random.default_rng([seed, student]), np.random.default_rng([seed, student, 1])
    whole = Assignment({}, {}, {}, {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # finding the faults is the task
        for part in (_check(rng), _plan(rng, later), _order(rng, later)):
            for collected, own in zip(whole, part, strict=True):
                collected.update(own)
    return whole
