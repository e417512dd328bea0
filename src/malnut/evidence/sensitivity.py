"""What was put into the synthetic database, and how each verdict moves when that is changed."""

import warnings
from dataclasses import replace
from functools import partial

import pandas as pd

from malnut.errors import MalnutWarning
from malnut.evidence import conclusions
from malnut.evidence.inclusion_criteria import with_and_without
from malnut.studies.dale import dale_study
from malnut.studies.frison import frison_study
from malnut.surveys.collection import Member, Surveys
from malnut.surveys.measurements import WHZ_LIMITS
from malnut.surveys.synthetic_database import SD_BETWEEN_SURVEYS, Inputs, varied_surveys
from malnut.surveys.whz import weight_for_height_z

SURVEYS, REPLICATES, BOOTSTRAP = 200, 50, 500
SIZES = {"dale": (50, 500), "frison": (25, 50, 100, 200)}
CLAIMS = {"dale": conclusions.DALE, "frison": conclusions.FRISON}
AS_ASSUMED, WHZ_KEPT, NO_HEAPING = "As assumed", "WHZ kept with oedema", "No heaping"

_SPREADS = {
    f"SDs spread by {mm:g} mm": Inputs(sd_spread=mm)
    for mm in (SD_BETWEEN_SURVEYS / 2, SD_BETWEEN_SURVEYS * 1.5)
}
_SHARED = _SPREADS | {
    NO_HEAPING: Inputs(heaping=0),
    "Twice the heaping": Inputs(heaping=2),
    "No 2 mm tapes": Inputs(even_tapes=False),
    "Normal curves": Inputs(shape=0),
    "GAM a quarter lower": Inputs(prevalence=0.75),
}
#: One input changed at a time. Dale's samples ignore clusters, and Frison's oedema and WHZ.
VARIANTS = {
    "dale": {
        AS_ASSUMED: Inputs(),
        "No oedema": Inputs(oedema=0),
        "Twice the oedema": Inputs(oedema=2),
        **_SHARED,
        "SD of WHZ near 1.0": Inputs(whz_sd=1.0),
        "SD of WHZ near 1.2": Inputs(whz_sd=1.2),
        WHZ_KEPT: Inputs(),
    },
    "frison": {
        AS_ASSUMED: Inputs(),
        **_SHARED,
        "No clustering": Inputs(clustering=0),
        "Twice the clustering": Inputs(clustering=2),
        "Twice the clusters": Inputs(clusters=2),
        "Regions of equal size": Inputs(equal_regions=True),
    },
}


def _data_with_every_whz(member: Member) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # some synthetic surveys have much oedema
        data = member.load().data
    whz = pd.Series(
        weight_for_height_z(data["sex"], data["weight"], data["height"], data["age"]), data.index
    )
    return data.assign(
        whz=data["whz"].mask(data["oedema"] == 1, whz.where(whz.between(*WHZ_LIMITS)))
    )


def keeping_whz_with_oedema(surveys: Surveys) -> Surveys:
    """The same surveys, giving a study the WHZ of children with oedema, which reading sets aside."""
    members = [
        replace(member, load_data=partial(_data_with_every_whz, member))
        for member in surveys._members
    ]
    return replace(surveys, _members=members)


def _judged(paper: str, variant: str, count: int) -> pd.DataFrame:
    surveys = varied_surveys(count, paper, VARIANTS[paper][variant])
    if variant == WHZ_KEPT:
        surveys = keeping_whz_with_oedema(surveys)
    if paper == "dale":
        study = dale_study(surveys, sample_sizes=SIZES[paper], replicates=REPLICATES)
    else:
        study = frison_study(
            surveys, sample_sizes=SIZES[paper], replicates=REPLICATES, bootstrap=BOOTSTRAP
        )
    return conclusions.judge(CLAIMS[paper], with_and_without(surveys, study)["all"])


def sensitivity(count: int | None = None) -> pd.DataFrame:
    """The rows of ``judge`` for each ``paper`` and ``variant``, on ``count`` synthetic surveys."""
    return pd.concat(
        _judged(paper, variant, count or SURVEYS).assign(paper=paper, variant=variant)
        for paper, variants in VARIANTS.items()
        for variant in variants
    )


def changed_verdicts(judged: pd.DataFrame) -> pd.DataFrame:
    """For one paper, each conclusion's verdict as assumed, and the variants that give another."""
    rows = []
    for claim, part in judged.groupby("conclusion", sort=False):
        outcomes = part.groupby("variant", sort=False)["outcome"].first()
        usual = outcomes[AS_ASSUMED]
        others = [f"{name}: {found}" for name, found in outcomes.items() if found != usual]
        rows.append((claim, usual, ". ".join(others)))
    return pd.DataFrame(rows, columns=["conclusion", "outcome", "changes"])
