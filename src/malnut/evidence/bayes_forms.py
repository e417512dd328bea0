"""Other forms of the Bayesian PROBIT, which readers' copies of Chapter 11 may still import.

Their aim sorts by the truth, which misleads; see ``by_estimate``.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import Array
from malnut.evidence.inclusion_criteria import admitted
from malnut.evidence.validation import by_source, overstatement, validate
from malnut.prevalence.bayes import Prior
from malnut.prevalence.cases import case_definition
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.rounding import detect_resolution
from malnut.prevalence.sample import Sample
from malnut.surveys.collection import Surveys

SAMPLE_SIZE = 50
#: A cure would overstate a rare SAM by no more than this, at no cost in coverage or error.
AIM = 1.3
_AS_IT_IS = "As it is"


@dataclass(frozen=True)
class _InProportion(Prior):
    """A prior whose ``tail`` multiplies the odds of SAM, and so adds little where SAM is rare."""

    def with_tail(self, severe: Array) -> Array:
        return self.tail * severe / (1 + (self.tail - 1) * severe)


def _in_proportion(index: str, prior: Prior, samples: list[Sample]) -> Prior:
    definition, counted, curved = case_definition("children", index), [], []
    for sample in samples:
        values = sample.take(~sample.oedema).measured().values
        mean, sd = mean_and_sd(values)
        cut_off = detect_resolution(values, index).cut_offs(definition.cut_offs)[1]
        counted.append(np.mean(values < definition.sam))
        curved.append(ndtr((cut_off - mean) / sd))
    count, curve = np.mean(counted), np.mean(curved)
    return _InProportion(**asdict(prior) | {"tail": count / (1 - count) / (curve / (1 - curve))})


def _forms(index: str) -> dict[str, Callable[[Prior, list[Sample]], Prior]]:
    return {
        _AS_IT_IS: lambda prior, _: prior,
        "Tail in proportion to the curve": partial(_in_proportion, index),
        "No tail": lambda prior, _: replace(prior, tail=0),
        "No prior for the SD": lambda prior, _: replace(prior, strength=0),
        "Neither": lambda prior, _: replace(prior, tail=0, strength=0),
        "Twice the misfit": lambda prior, _: replace(prior, misfit=2 * prior.misfit),
    }


def try_forms(surveys: Surveys, index: str) -> pd.DataFrame:
    """Compare the forms of the estimator for SAM, on the same samples of the included surveys.

    The scores are the ratio of estimated to true SAM, the coverage of the interval, and the root
    mean squared error relative to the count's.
    """
    table = pd.concat(
        validate(surveys, index, leave_out=True, form=form, sizes=[SAMPLE_SIZE]).assign(form=name)
        for name, form in _forms(index).items()
    ).query("indicator == 'sam'")
    table = table[table["survey"].isin(admitted(surveys, index).covariates.index)]
    means = by_source(table, ["form"])
    scores = pd.DataFrame(
        {
            "coverage": means["coverage_bayes"],
            "against_classic": np.sqrt(means["mse_bayes"] / means["mse_classic"]),
        }
    )
    return overstatement(table, ["index", "form"]).join(scores, on="form")


def cures(forms: pd.DataFrame) -> list[str]:
    """List the forms that overestimate rare SAM by no more than ``AIM``, at little cost.

    Compared with the present form, coverage may be one percentage point lower and the error 2%
    larger.
    """
    base = forms[forms["form"] == _AS_IT_IS].set_index("index").loc[forms["index"]]
    meets = (
        (forms["rare"] <= AIM)
        & (forms["coverage"] >= base["coverage"].to_numpy() - 0.01)
        & (forms["against_classic"] <= 1.02 * base["against_classic"].to_numpy())
    )
    return [f"{row['form']}, for {row['index'].upper()}" for _, row in forms[meets].iterrows()]
