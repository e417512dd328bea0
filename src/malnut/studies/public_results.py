"""Run the studies on the public surveys: ``python -m malnut.studies.public_results``.

Only summaries are stored, in data/results, so that the book can show them without the surveys.
"""

import sys
import warnings
from collections.abc import Callable

import pandas as pd

from malnut.errors import InputError, MalnutWarning, listing
from malnut.prevalence.bayes import PRIORS
from malnut.prevalence.sample import Sample
from malnut.resources import DATA
from malnut.studies import software
from malnut.studies.admission import admitted
from malnut.studies.bayes_forms import try_forms
from malnut.studies.dale import dale_study
from malnut.studies.descriptions import describe, shapes
from malnut.studies.frison import frison_study
from malnut.studies.rounding_bias import survey_gaps
from malnut.studies.scores import classification, summarise
from malnut.studies.small_samples import DRAWS
from malnut.studies.validation import validate, validate_one
from malnut.surveys import public
from malnut.surveys.collection import FEWEST_CLUSTERS, Surveys, gather
from malnut.surveys.read import read_survey
from malnut.surveys.read_many import unstack
from malnut.surveys.survey import INDICES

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
}
OLDER = ("dadaab-older.csv", "addis-ramop.csv")
FILES = (*REGIONS, *OLDER, "addis-ramop-psu.csv")


def public_surveys(fewest_clusters: int = FEWEST_CLUSTERS) -> Surveys:
    """Every public survey of children, one for each state, region or district of a file."""
    if absent := [name for name in FILES if not public.is_present(name)]:
        raise InputError(f"{public.data_folder()} lacks {listing(absent)}. Run: malnut fetch")
    found, excluded = [], dict[str, str]()
    for name, region in REGIONS.items():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MalnutWarning)  # Somalia's oedema; the book says so
            columns = {"muac": "muac1"} if name == "somalia.csv" else None
            survey = read_survey(public.data_folder() / name, columns=columns)
        parts = unstack(
            survey, public.manifest().loc[name, "one_survey_per"] or None, f"{name}: ", excluded
        )
        found += [(part, {"region": region}) for part in parts]
    return gather(found, excluded, fewest_clusters)


def _frison(surveys: Surveys) -> pd.DataFrame:
    return pd.concat(
        summarise(frison_study(surveys, index=index, draw=draw, leave_out=True)).assign(draw=draw)
        for index in INDICES
        for draw in DRAWS
    )


def _bayes(surveys: Surveys) -> pd.DataFrame:
    tables = []
    for index, oedema in (("muac", True), ("muac", False), ("whz", True)):
        table = validate(surveys, index, leave_out=True, with_oedema=oedema)
        sound = admitted(surveys, index).covariates.index
        tables.append(table.assign(admitted=table["survey"].isin(sound)))
    return pd.concat(tables)


def _bayes_forms(surveys: Surveys) -> pd.DataFrame:
    return pd.concat(try_forms(surveys, index) for index in INDICES)


def _bayes_for_older_people() -> pd.DataFrame:
    samples = {
        name: Sample.of(read_survey(public.data_folder() / name, population="older"), "muac")
        for name in OLDER
    }
    return pd.concat(
        validate_one(name, sample, "older", "muac", PRIORS["older", "muac"])
        for name, sample in samples.items()
    )


TABLES: dict[str, Callable[[], pd.DataFrame]] = {
    "shapes": lambda: shapes(describe(public_surveys())),
    "excluded": lambda: pd.DataFrame(
        public_surveys().excluded.items(), columns=["survey", "reason"]
    ),
    # Drawing with replacement needs no particular number of clusters.
    "rounding": lambda: survey_gaps(public_surveys(0)),
    "bayes": lambda: _bayes(public_surveys(0)),
    "bayes_forms": lambda: _bayes_forms(public_surveys(0)),
    "bayes_older": _bayes_for_older_people,
    "software": software.on_public_surveys,
    "classification": lambda: classification(
        frison_study(public_surveys(), leave_out=True, bootstrap=0)
    ),
    "dale": lambda: summarise(dale_study(public_surveys())),
    "frison": lambda: _frison(public_surveys()),
}


def stored(name: str) -> pd.DataFrame:
    """One of the stored summaries."""
    return pd.read_csv(DATA / "results" / f"{name}.csv")


if __name__ == "__main__":
    try:
        made = {name: make() for name, make in TABLES.items()}
    except InputError as error:
        sys.exit(str(error))
    for table_name, table in made.items():
        table.to_csv(
            DATA / "results" / f"{table_name}.csv",
            index=False,
            float_format="%.5g",
            lineterminator="\n",
        )
