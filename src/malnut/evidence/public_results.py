"""Rewrite the stored results: ``python -m malnut.evidence.public_results [TABLE ...]``.

They are summaries of the public surveys, which the book can then show without the surveys, and of
synthetic runs that are too slow to repeat in every build. They are kept in data/results.
"""

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path

import pandas as pd

from malnut.arrays import SEED
from malnut.errors import InputError, MalnutWarning, listing, unknown
from malnut.evidence import conclusions, forecast_validation, software
from malnut.evidence.bayes_forms import try_forms
from malnut.evidence.by_estimate import calibration
from malnut.evidence.inclusion_criteria import admitted, faults, with_and_without
from malnut.evidence.method_one import spread_matters
from malnut.evidence.oedema_bias import bias_from_oedema
from malnut.evidence.patterns import counterparts
from malnut.evidence.rounding_bias import survey_gaps, survey_standing
from malnut.evidence.sensitivity import CLAIMS, sensitivity
from malnut.evidence.validation import validate, validate_one
from malnut.files import public_data
from malnut.prevalence.bayes import PRIORS
from malnut.prevalence.sample import Sample
from malnut.resources import DATA
from malnut.studies.dale import dale_study
from malnut.studies.descriptions import describe, shapes
from malnut.studies.frison import frison_study
from malnut.studies.scores import classification, summarise
from malnut.studies.small_samples import DRAWS
from malnut.surveys.collection import FEWEST_CLUSTERS, Surveys, gather
from malnut.surveys.read_many_surveys import unstack
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import INDICES, Survey
from malnut.surveys.synthetic_database import synthetic_surveys
from malnut.teaching.crises import detection

#: The public surveys of children, with the region of each.
REGIONS = {
    "kabul.csv": "Asia",
    "sudan.csv": "East Africa",
    "angola.csv": "Central and South Africa",
    "west-africa-camp.csv": "West Africa",
    "nigeria.csv": "West Africa",
    "somalia.csv": "East Africa",
    "two-districts.rda": "unknown",
    "mozambique-provinces.rda": "Central and South Africa",
    "mozambique-districts.rda": "Central and South Africa",
    "sentinel-sites.rda": "unknown",
    "liberia.rda": "West Africa",
    "burundi.rda": "East Africa",
    "screening.rda": "unknown",
}
#: These had no part in the built-in prior, nor in the choice of the estimator's form.
UNSEEN = ("liberia.rda", "burundi.rda", "screening.rda")
_COLUMNS = {"somalia.csv": {"muac": "muac1"}, "liberia.rda": {"cluster": "eid"}}
OLDER = ("dadaab-older.csv", "addis-ramop.csv")
FILES = (*REGIONS, *OLDER, "addis-ramop-psu.csv")


@cache
def _read_once(path: Path) -> Survey:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # Somalia's oedema; the book says so
        return read_survey(path, columns=_COLUMNS.get(path.name))


def public_surveys(
    fewest_clusters: int = FEWEST_CLUSTERS, files: Iterable[str] = REGIONS
) -> Surveys:
    """Every public survey of children, one for each state, region or district of a file."""
    if absent := [name for name in FILES if not public_data.is_present(name)]:
        raise InputError(f"{public_data.data_folder()} lacks {listing(absent)}. Run: malnut fetch")
    found, excluded = [], dict[str, str]()
    for name in files:
        survey = _read_once(public_data.data_folder() / name)
        parts = unstack(
            survey,
            public_data.manifest().loc[name, "one_survey_per"] or None,
            f"{name}: ",
            excluded,
        )
        found += [(part, {"region": REGIONS[name]}) for part in parts]
    return gather(found, excluded, fewest_clusters)


@cache
def _dale_runs() -> dict[str, pd.DataFrame]:
    surveys = public_surveys()
    return with_and_without(surveys, dale_study(surveys))


@cache
def _frison_runs(index: str) -> dict[str, pd.DataFrame]:
    surveys, run = public_surveys(), partial(frison_study, index=index, leave_out=True)
    return with_and_without(surveys, run(surveys), rerun=run)


def _frison(surveys: Surveys) -> pd.DataFrame:
    tables = []
    for index in INDICES:
        replaced = frison_study(surveys, index=index, draw=DRAWS[1], leave_out=True)
        for draw, study in zip(DRAWS, (_frison_runs(index)["all"], replaced), strict=True):
            tables.append(summarise(study).assign(draw=draw))
    return pd.concat(tables)


def _verdicts() -> pd.DataFrame:
    runs = {"dale": (conclusions.DALE, _dale_runs())}
    runs |= {f"frison {index}": (conclusions.FRISON, _frison_runs(index)) for index in INDICES}
    return pd.concat(
        conclusions.judge(claims, study).assign(study=name, rule=rule)
        for name, (claims, studies) in runs.items()
        for rule, study in studies.items()
    )


def _public_patterns() -> pd.DataFrame:
    return pd.concat(
        counterparts(study, _frison_runs("muac")[rule]).assign(rule=rule)
        for rule, study in _dale_runs().items()
    )


@cache
def _synthetic_runs(count: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The papers' designs on ``count`` synthetic surveys; by default as many as each paper had."""
    dale = synthetic_surveys(count or 560, like="dale")
    frison = synthetic_surveys(count or 852)
    return (
        with_and_without(dale, dale_study(dale))["all"],
        with_and_without(frison, frison_study(frison))["all"],
    )


def _synthetic_verdicts(count: int | None) -> pd.DataFrame:
    return pd.concat(
        conclusions.judge(claims, study).assign(paper=paper)
        for (paper, claims), study in zip(CLAIMS.items(), _synthetic_runs(count), strict=True)
    )


def _bayes(surveys: Surveys) -> pd.DataFrame:
    tables = []
    for index, oedema in (("muac", True), ("muac", False), ("whz", True)):
        table = validate(surveys, index, leave_out=True, with_oedema=oedema)
        sound = admitted(surveys, index).covariates.index
        tables.append(table.assign(admitted=table["survey"].isin(sound)))
    return pd.concat(tables)


def _detection(surveys: Surveys) -> pd.DataFrame:
    return pd.concat(
        detection(admitted(surveys, index), [50], index=index, seed=SEED).assign(index=index)
        for index in INDICES
    )


def _bayes_forms(surveys: Surveys) -> pd.DataFrame:
    return pd.concat(try_forms(surveys, index) for index in INDICES)


def _bayes_for_older_people() -> pd.DataFrame:
    samples = {
        name: Sample.of(read_survey(public_data.data_folder() / name, population="older"), "muac")
        for name in OLDER
    }
    return pd.concat(
        validate_one(name, sample, "older", "muac", PRIORS["older", "muac"])
        for name, sample in samples.items()
    )


#: The slow tables, from a number of surveys or None for all. Each is stored with the same run on
#: ``CHECK_SURVEYS`` surveys, marked ``check``, which a test can afford to repeat.
SLOW: dict[str, Callable[[int | None], pd.DataFrame]] = {
    "sensitivity": sensitivity,
    "synthetic_patterns": lambda count: counterparts(*_synthetic_runs(count)),
    "synthetic_verdicts": _synthetic_verdicts,
}
CHECK_SURVEYS = 5


def _with_check(name: str) -> pd.DataFrame:
    return pd.concat(
        [SLOW[name](None).assign(check=False), SLOW[name](CHECK_SURVEYS).assign(check=True)]
    )


TABLES: dict[str, Callable[[], pd.DataFrame]] = {
    "shapes": lambda: shapes(describe(public_surveys())),
    "excluded": lambda: pd.DataFrame(
        public_surveys().excluded.items(), columns=["survey", "reason"]
    ),
    # Drawing with replacement needs no particular number of clusters.
    "rounding": lambda: survey_gaps(public_surveys(0)),
    "rounding_sources": lambda: survey_standing(public_surveys(0)),
    "bayes": lambda: _bayes(public_surveys(0)),
    "bayes_forms": lambda: _bayes_forms(public_surveys(0)),
    "bayes_unseen": lambda: pd.concat(
        validate(public_surveys(0, UNSEEN), index, leave_out=False) for index in INDICES
    ),
    "calibration": lambda: pd.concat(calibration(public_surveys(0), index) for index in INDICES),
    "bayes_older": _bayes_for_older_people,
    "software": software.on_public_surveys,
    "classification": lambda: classification(
        frison_study(public_surveys(), leave_out=True, bootstrap=0)
    ),
    "dale": lambda: summarise(_dale_runs()["all"]),
    "oedema_bias": lambda: pd.concat(
        bias_from_oedema(study).assign(rule=rule) for rule, study in _dale_runs().items()
    ),
    "frison": lambda: _frison(public_surveys()),
    "not_admitted": lambda: faults(public_surveys()),
    "detection": lambda: _detection(public_surveys()),
    "verdicts": _verdicts,
    "patterns": _public_patterns,
    "forecasts": forecast_validation.left_out,
    "method_one": spread_matters,
    **{name: partial(_with_check, name) for name in SLOW},
}


def stored(name: str, *, check: bool = False) -> pd.DataFrame:
    """Read one of the stored tables of results.

    A table that is slow to make also stores a small trial run; ``check`` returns that instead.
    """
    table = pd.read_csv(DATA / "results" / f"{name}.csv")
    if name in SLOW:
        return table[table.pop("check") == check].reset_index(drop=True)
    return table


def rewrite(names: Sequence[str] = ()) -> None:
    """Rewrite the named tables, or all of them. None is written unless all can be made."""
    for name in names:
        if name not in TABLES:
            raise unknown("table", name, TABLES)
    if not names:
        forecast_validation.rewrite_totals()
    made = {name: TABLES[name]() for name in names or TABLES}
    for name, table in made.items():
        path = DATA / "results" / f"{name}.csv"
        table.to_csv(path, index=False, float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    try:
        rewrite(sys.argv[1:])
    except InputError as error:
        sys.exit(str(error))
