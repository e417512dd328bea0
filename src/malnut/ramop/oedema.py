"""Count the people with oedema, whom RAM-OP's estimate of SAM leaves out."""

from typing import NamedTuple

import numpy as np

from malnut.prevalence.cases import case_definition
from malnut.prevalence.means import estimate_means
from malnut.prevalence.sample import Sample
from malnut.surveys.survey import Survey


class SevereSigns(NamedTuple):
    """How many people were ``examined`` for oedema, and how many had ``oedema``.

    ``either`` is the number with oedema or a MUAC below the cut-off for SAM. ``estimate``,
    ``lower`` and ``upper`` are their weighted proportion, with its 95% limits.
    """

    examined: int
    oedema: int
    either: int
    estimate: float
    lower: float
    upper: float


def severe_signs(survey: Survey) -> SevereSigns | None:
    """Count oedema, alone and together with SAM by MUAC. None if oedema was not recorded."""
    if "oedema" not in survey.data or not (examined := int(survey.data["oedema"].count())):
        return None
    sample = Sample.of(survey, "muac").assessed()
    either = sample.oedema | (sample.values < case_definition("older", "muac").cut_offs[1])
    found = estimate_means(either[None].astype(float), np.array([True]), sample, "classic", 0, 0)
    share = found.loc[0, ["estimate", "lower", "upper"]].tolist()
    return SevereSigns(examined, int(sample.oedema.sum()), int(either.sum()), *share)
