"""A clean synthetic survey, and ways to spoil it, one at a time."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.errors import MalnutWarning, unknown
from malnut.prevalence.cases import case_definition
from malnut.prevalence.probit import probit
from malnut.quality.plausibility_checks import plausibility
from malnut.quality.score_bands import PROBLEMATIC
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import INDICES, Survey
from malnut.surveys.synthetic import Shape, synthetic_children
from malnut.surveys.whz import weight_for_height_z

Fault = Callable[[pd.DataFrame, np.random.Generator], pd.DataFrame]
_TEAMS = 5


def clean_survey(clusters: int = 30, seed: int = SEED) -> pd.DataFrame:
    """Make a synthetic survey of children with normal measurements, no errors and no oedema.

    Parameters
    ----------
    clusters
        The number of clusters. They are shared among five teams.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each child, with ``cluster``, ``team``, ``sex``, ``age`` (months), ``weight``
        (kg), ``height`` (cm), ``muac`` (mm) and ``oedema``.
    """
    rows = synthetic_children(
        clusters,
        muac=Shape(141, 12.5),
        whz=Shape(-0.75, 1),
        icc=0.02,
        heaping=0,
        oedema=0,
        seed=seed,
    )
    return rows.assign(team=1 + (rows["cluster"] - 1) % _TEAMS)


def _careless(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    errors = {"height": (2.5, 1), "weight": (0.5, 1), "muac": (8, 0)}
    return rows.assign(
        **{
            name: (rows[name] + rng.normal(0, sd, len(rows))).round(decimals)
            for name, (sd, decimals) in errors.items()
        }
    )


def _rounding(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    steps = {"height": 1, "weight": 0.5, "muac": 5}
    return rows.assign(**{name: (rows[name] / step).round() * step for name, step in steps.items()})


def _slips(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    slip = rng.choice([-20, 0, 20], len(rows), p=[0.04, 0.92, 0.04])
    return rows.assign(height=(rows["height"] + slip).round(1))


def _tidied(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    whz = weight_for_height_z(rows["sex"], rows["weight"], rows["height"], rows["age"])
    return rows[np.abs(whz - np.nanmean(whz)) < 1.5]


def _missed(rows: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return rows[(rows["age"] < 24) | (rng.random(len(rows)) < 0.4)]


FAULTS: dict[str, Fault] = {
    "none": lambda rows, _: rows,
    "careless measuring": _careless,
    "rounding": _rounding,
    "slips in typing": _slips,
    "extremes deleted": _tidied,
    "older children missed": _missed,
    "one wrong board": lambda rows, _: rows.assign(height=rows["height"] + 7 * (rows["team"] == 1)),
    "every board wrong": lambda rows, _: rows.assign(height=rows["height"] + 2),
}


def spoil(rows: pd.DataFrame, fault: str, seed: int = SEED) -> Survey:
    """Add one kind of fieldwork error to a clean survey.

    Parameters
    ----------
    rows
        The table from :func:`clean_survey`. It is not changed.
    fault
        "careless measuring", "rounding", "slips in typing", "extremes deleted", "older children
        missed", "one wrong board", "every board wrong" or "none".
    seed
        Fixes the random errors.

    Returns
    -------
    Survey
        The survey with the fault. It is read with ``rules="ena"``, so extreme z-scores are kept.
    """
    if fault not in FAULTS:
        raise unknown("fault", fault, FAULTS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)
        survey = read_survey(FAULTS[fault](rows, np.random.default_rng(seed)), rules="ena")
    return survey.part(f"synthetic, {fault}", slice(None))


def scores_by_fault(seed: int = SEED) -> pd.DataFrame:
    """For each fault in a survey of 30 clusters: the score, its rating, and the checks that fail."""
    rows, found = clean_survey(seed=seed), {}
    for fault in FAULTS:
        checks = plausibility(spoil(rows, fault, seed)).set_index("check")
        failed = checks[(checks["rating"] == PROBLEMATIC) & checks["points"].notna()]
        found[fault] = (*checks.loc["overall", ["value", "rating"]], "; ".join(failed["label"]))
    return pd.DataFrame.from_dict(found, orient="index", columns=["score", "rating", "failed"])


def effects_of_faults(seed: int = SEED, clusters: int = 400) -> pd.DataFrame:
    """Show how each kind of fieldwork error changes GAM, when counted and by PROBIT.

    Parameters
    ----------
    seed
        Fixes the random numbers.
    clusters
        The number of clusters in the synthetic survey. The default is so large that sampling error
        hardly matters.

    Returns
    -------
    pandas.DataFrame
        A row for each ``fault`` and ``index``. ``classic`` and ``probit`` are GAM by each method,
        as proportions.
    """
    rows, found = clean_survey(clusters, seed), {}
    for fault in FAULTS:
        data = spoil(rows, fault, seed).data
        for index in INDICES:
            values, cut_off = data[index].dropna(), case_definition("children", index).gam
            curve = float(probit(values.mean(), values.std(), cut_off))
            found[fault, index] = ((values < cut_off).mean(), curve)
    table = pd.DataFrame(found.values(), pd.MultiIndex.from_tuples(found), ["classic", "probit"])
    return table.rename_axis(["fault", "index"])
