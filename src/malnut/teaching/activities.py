"""The synthetic files for each session's tasks on the computer, and the library's answers."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import SEED
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.comparison.surveillance import track, watch_list
from malnut.errors import MalnutWarning
from malnut.planning.size import sample_size
from malnut.prevalence.estimate import estimate
from malnut.programmes.order_and_request import order, plan_order
from malnut.quality.plausibility_checks import plausibility
from malnut.quality.score_bands import PROBLEMATIC
from malnut.surveys.read_survey import read_survey
from malnut.surveys.rounds import read_rounds
from malnut.surveys.synthetic import synthetic_children
from malnut.teaching.examples import example_path, monthly_rounds
from malnut.teaching.measurement_faults import FAULTS, clean_survey
from malnut.wording import pick


class Activity(NamedTuple):
    """The files that the students are given, and the figures for the session's text."""

    files: dict[str, pd.DataFrame]
    figures: dict[str, Any]


def _counting() -> Activity:
    rows = synthetic_children(30, icc=0.15, seed=SEED)
    surveys = {"clustered": rows, "unclustered": rows.drop(columns="cluster")}
    figures = {
        name: pick(estimate(read_survey(table), method="classic"), "classic")
        for name, table in surveys.items()
    }
    return Activity({"clusters.csv": rows}, figures)


def _probit() -> Activity:
    samples, size, mean, sd = 20, 50, 140, 12.5
    muac = np.random.default_rng(SEED).normal(mean, sd, samples * size).round(1)
    rows = pd.DataFrame({"sample": np.repeat(np.arange(samples) + 1, size), "muac": muac})
    found = estimate(read_survey(rows), method=["classic", "probit"], by="sample")
    gam = found[found["indicator"] == "gam"].groupby("method")["estimate"]
    figures = {
        "samples": samples,
        "size": size,
        "truth": ndtr((125 - mean) / sd),
        "counted": gam.get_group("classic"),
        "probit": gam.get_group("probit"),
    }
    return Activity({"small_samples.csv": rows}, figures)


def _quality() -> Activity:
    files, verdicts, rng = {}, [], np.random.default_rng(SEED)
    for place, fault in enumerate(("extremes deleted", "none", "rounding")):
        rows = FAULTS[fault](clean_survey(seed=SEED + place), rng)
        files[f"survey_{'abc'[place]}.csv"] = rows
        checks = plausibility(read_survey(rows)).set_index("check")
        score, rating = checks.loc["overall", ["value", "rating"]]
        failed = checks[(checks["rating"] == PROBLEMATIC) & checks["points"].notna()]["label"]
        verdicts.append(
            {"fault": fault, "score": score, "rating": rating, "failed": "; ".join(failed)}
        )
    return Activity(files, {"surveys": verdicts})


def _planning() -> Activity:
    figures: dict[str, Any] = {"p": 0.2, "effect": 1.5, "larger_effect": 3, "wide": 4, "narrow": 2}
    figures["sizes"] = [
        sample_size(
            prevalence=figures["p"], precision=figures[margin] / 100, design_effect=figures[effect]
        )
        for margin, effect in (("wide", "effect"), ("narrow", "effect"), ("wide", "larger_effect"))
    ]
    return Activity({}, figures)


def _surveillance() -> Activity:
    # The book prints the answer for its own rounds, so these are drawn afresh, under other names.
    rows = monthly_rounds(SEED)
    names = ("North", "South", "East", "Centre", "Delta", "West")
    rows["district"] = rows["district"].map(
        dict(zip(rows["district"].unique(), names[::-1], strict=True))
    )
    rows = rows.sort_values(["district", "month"], kind="stable", ignore_index=True)
    first = next(watch_list(track(read_rounds(rows, "month", "district"))).itertuples())
    raised = {
        "the threshold": first.is_high,
        "the last round": first.has_risen,
        "the baseline": first.is_unusual,
    }
    alarms = [name for name, is_raised in raised.items() if is_raised]
    return Activity({"rounds.csv": rows}, {"first": first, "alarms": alarms})


def _caseload() -> Activity:
    children, sam, coverage = 80_000, "2% (1.2; 3.1)", "50% (40; 60)"
    figures = {"children": children, "sam": sam, "coverage": coverage, "k": DEFAULT_K}
    for name, k in {"conventional": DEFAULT_K, "published": None}.items():
        table = order(population_size=children, prevalence=sam, coverage=coverage, k=k)
        figures[name] = table.iloc[-1].to_dict()
    return Activity({}, figures)


def _export() -> pd.DataFrame:
    return pd.read_csv(example_path("admissions"), dtype=str, keep_default_na=False)


def _ordering() -> Activity:
    figures = {
        name: order(_export(), fill_gaps=fill_gaps).iloc[-1].to_dict()
        for name, fill_gaps in {"reported": False, "filled": True}.items()
    }
    return Activity({"admissions.csv": _export()}, figures)


def _request() -> Activity:
    rows, terms = (
        _export().query("District == 'River'"),
        {"months": 6, "stock": 900, "losses": 0.05},
    )
    plan = plan_order(rows, fill_gaps=True, **terms)
    figures = {
        "total": plan.table.iloc[-1].to_dict(),
        "request": plan.request,
        "limit": plan.reorder_points[3],
    }
    return Activity({"river.csv": rows}, terms | figures)


def activities() -> dict[str, Activity]:
    """Each session's activity, by the session's name. They are the same for every class."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # finding the faults is the task
        return {
            "counting": _counting(),
            "probit": _probit(),
            "quality": _quality(),
            "planning": _planning(),
            "surveillance": _surveillance(),
            "caseload": _caseload(),
            "ordering": _ordering(),
            "request": _request(),
        }
