"""Whether a normal curve describes a survey well enough for PROBIT."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import count_cases
from malnut.prevalence.probit import mean_and_sd, probit
from malnut.prevalence.result import SMALLEST_STUDIED
from malnut.prevalence.sample import Sample
from malnut.quality.plausibility_checks import moments
from malnut.surveys.survey import Survey
from malnut.wording import percent

# Rules of thumb of this book's own.
_SKEWNESS = 0.4
_HEAPED = 0.2
_OEDEMA_AMONG_CASES = 0.1
_OEDEMA_AMONG_SEVERE = 0.25


class Verdict(NamedTuple):
    """Whether PROBIT suits the survey, and the verdict in words."""

    suits: bool
    text: str


def heaping(survey: Survey) -> pd.DataFrame:
    """How many MUACs are exactly at each cut-off, beside the average of the four nearest values."""
    muac = survey.data["muac"].dropna().round()
    rows = [
        (
            int(cut_off),
            int((muac == cut_off).sum()),
            muac.isin(cut_off + np.array([-2, -1, 1, 2])).sum() / 4,
        )
        for cut_off in case_definition(survey.population, "muac").cut_offs
    ]
    return pd.DataFrame(rows, columns=["cut_off", "at_cut_off", "nearby"])


def _faults(survey: Survey, index: str) -> list[str]:
    definition, everyone = case_definition(survey.population, index), Sample.of(survey, index)
    sample, faults = everyone.measured(), []
    values, n = sample.values, len(sample)
    if everyone.banded:
        return ["it needs measurements, and there are only colour bands"]
    if n < SMALLEST_STUDIED or not np.ptp(values):
        return [f"it needs at least {SMALLEST_STUDIED} measurements that vary"]
    _, skewness, _ = moments(values)
    if abs(skewness) > max(_SKEWNESS, 2 * np.sqrt(6 / n)):
        faults.append(f"the distribution is lopsided (skewness {skewness:.2f})")
    on_fives = np.mean(values % 5 == 0)
    if index == "muac" and on_fives - 0.2 > max(0.8 * _HEAPED, 2 * np.sqrt(0.16 / n)):
        faults.append(f"{percent(on_fives, 0)} of the values end in 0 or 5")
    gam, _, sam = definition.classify(everyone.values, everyone.oedema).sum(axis=-1)
    swollen = everyone.oedema.sum() * definition.counts_oedema
    if swollen > _OEDEMA_AMONG_CASES * gam or swollen > max(2, _OEDEMA_AMONG_SEVERE * sam):
        faults.append(f"it cannot see oedema, which {swollen} of the {sam} severe cases have")
    if sample.design.degrees_of_freedom:
        counted = count_cases(definition.classify(values)[::2], sample)
        curve = probit(*mean_and_sd(values, sample.weights), definition.cut_offs)
        for i, name in enumerate(("GAM", "SAM")):
            if not counted.lower[i] <= curve[i] <= counted.upper[i]:
                faults.append(
                    f"the curve puts {percent(curve[i])} below the {name} cut-off, where "
                    f"{percent(counted.estimate[i])} were measured"
                )
    return faults


def probit_verdict(survey: Survey, index: str) -> Verdict:
    """A plain verdict, from skewness, heaping, oedema and the fit in the tail."""
    if faults := _faults(survey, index):
        return Verdict(False, f"PROBIT does not suit {index.upper()} here: {'; '.join(faults)}.")
    text = (
        f"PROBIT suits {index.upper()} here: skewness, heaping, oedema and the fit in the tail "
        "pass our checks."
    )
    if survey.data[index].count() < 200:
        text += " A sample this small could hide a poor fit."
    return Verdict(True, text)
