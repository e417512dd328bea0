"""Prevalence by WHZ under each of ENA's exclusions, to account for any difference from ENA."""

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.prevalence.cases import case_definition, smart_flagged
from malnut.prevalence.probit import average, mean_and_sd, probit
from malnut.prevalence.sample import Sample
from malnut.quality.flagged_values import as_entered
from malnut.surveys.measurements import WHZ_LIMITS
from malnut.surveys.survey import Survey

_WAYS = ("counted", "probit", "probit_sd_1")


def _row(sample: Sample, scores: Array) -> dict[str, float]:
    definition, known = case_definition("children", "whz"), ~np.isnan(scores)
    assessed = known | sample.oedema
    row = {"n": assessed.sum(), "excluded": np.nan, "mean": np.nan, "sd": np.nan}
    found = np.full((len(_WAYS), 2), np.nan)
    if known.any():
        cases = definition.classify(scores[assessed], sample.oedema[assessed])[::2]
        mean, sd = map(float, mean_and_sd(scores[known], sample.weights[known]))
        row |= {"mean": mean, "sd": sd}
        found[0] = average(cases, sample.weights[assessed])
        found[1:] = [probit(mean, each, definition.cut_offs) for each in (sd, 1)]
    names = [f"{indicator}_{way}" for way in _WAYS for indicator in ("gam", "sam")]
    return row | dict(zip(names, found.ravel(), strict=True))


def reconciliation(survey: Survey, smart_flags: bool = False) -> pd.DataFrame:
    """GAM and SAM by WHZ as this survey was read, and by ENA's rules under each exclusion.

    The count includes oedema. PROBIT does not, and is given with the sample's SD and with 1.
    """
    sample, scores = Sample.of(survey, "whz"), as_entered(survey)["whz"].to_numpy()
    low, high = WHZ_LIMITS
    exclusions = {
        "this report": np.where(smart_flags & smart_flagged(sample.values), np.nan, sample.values),
        "ENA, no exclusion": scores,
        "ENA, WHO flags": np.where((scores < low) | (scores > high), np.nan, scores),
        "ENA, SMART flags": np.where(smart_flagged(scores), np.nan, scores),
    }
    table = pd.DataFrame(
        [{"rules": name} | _row(sample, kept) for name, kept in exclusions.items()]
    )
    return table.assign(excluded=table["n"].max() - table["n"])
