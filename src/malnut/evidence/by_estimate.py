"""Check the calibration of SAM estimates: the true prevalence behind each range of estimates.

Sorting by the truth would mislead: an estimator that leans on earlier surveys is bound to be too high
where the truth is lowest, and a user does not know the truth.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.evidence.inclusion_criteria import admitted
from malnut.evidence.validation import source_of, with_priors
from malnut.prevalence import bayes
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import count_in_equal_clusters
from malnut.prevalence.sample import Sample
from malnut.studies.runner import stream
from malnut.studies.small_samples import draw_samples
from malnut.surveys.collection import Surveys

BANDS = {"under 1%": 0, "1 to 3%": 0.01, "3% or more": 0.03}
_FIGURES = ["estimate", "truth", "above_upper", "below_lower"]


def trials(
    sample: Sample, index: str, prior: bayes.Prior, n: int, rng: np.random.Generator
) -> pd.DataFrame:
    """SAM by "bayes" and by the count in 2,000 samples, and on which side each interval missed."""
    definition = case_definition("children", index)
    truth = definition.classify(sample.values, sample.oedema)[2].mean()
    at = draw_samples(sample, n, 25, 2000, "with replacement", rng)
    fit = bayes.fit_batch(sample.values[at], sample.oedema[at], index, definition, prior)
    count = count_in_equal_clusters(definition.classify(sample.values[at], sample.oedema[at]))
    methods = {"bayes": (fit.estimate, *fit.limits()), "classic": count[:3]}
    return pd.concat(
        pd.DataFrame(
            {"method": method, "sample_size": n, "estimate": estimate[2], "truth": truth}
        ).assign(above_upper=truth > upper[2], below_lower=truth < lower[2])
        for method, (estimate, lower, upper) in methods.items()
    )


def by_band(table: pd.DataFrame) -> pd.DataFrame:
    """Group the estimates into bands and average them, giving every ``source`` equal weight."""
    table = table.reset_index(drop=True)
    keys = ["sample_size", "method"]
    weight = (
        1 / table.groupby([*keys, "source"])["truth"].transform("size") / table["source"].nunique()
    )
    band = pd.cut(table["estimate"], [*BANDS.values(), np.inf], right=False, labels=list(BANDS))
    weighted = table[_FIGURES].astype(float).mul(weight, axis=0).assign(share=weight)
    sums = weighted.groupby(
        [*(table[key] for key in keys), band.rename("band")], observed=True
    ).sum()
    return sums[["share"]].join(sums[_FIGURES].div(sums["share"], axis=0)).reset_index()


def calibration(surveys: Surveys, index: str, sizes: Iterable[int] = (50, 200)) -> pd.DataFrame:
    """``by_band`` for the admitted surveys, each with a prior that leaves out its source."""
    sound = admitted(surveys, index).covariates.index
    table = pd.concat(
        trials(sample.assessed(), index, prior, n, stream(SEED, name, index, n)).assign(
            source=source_of(name)
        )
        for name, sample, prior in with_priors(surveys, index, leave_out=True)
        if name in sound
        for n in sizes
    )
    return by_band(table).astype({"band": str}).assign(index=index)
