"""Age-standardised prevalence: weighted to the usual mix of children under and over two years.

Younger children have thinner arms, so a screening that reaches too many of them overstates
prevalence by MUAC.
"""

import numpy as np

from malnut.errors import counted
from malnut.prevalence.classic import design_mean, is_weighted, proportion_interval
from malnut.prevalence.result import Result, Settings, supports_interval
from malnut.prevalence.sample import Sample, kish_size

OLDER_FROM_MONTHS = 24
#: The weights of the younger and the older group: 18 and 36 of the 54 months from 6 to 59.
SHARES = np.array([1 / 3, 2 / 3])
_FEW_IN_A_GROUP = 30


def count(sample: Sample, settings: Settings) -> Result:
    """Weight the prevalence at 6 to 23 months by one third, and at 24 to 59 by two thirds."""
    assessed = sample.assessed()
    if assessed.ages is None:
        return Result(len(assessed), ["no estimate: weighting by age needs ages"])
    has_age = ~np.isnan(assessed.ages)
    sample, group = assessed.take(has_age), 1 * (assessed.ages[has_age] >= OLDER_FROM_MONTHS)
    result, sizes = Result(len(sample)), np.bincount(group, minlength=2)
    if not sizes.all():
        result.notes.append("no estimate: weighting by age needs children under and over two")
        return result
    if ageless := len(assessed) - len(sample):
        result.notes.append(f"leaves out {counted(ageless, 'child', 'children')} with no age")
    if sizes.min() < _FEW_IN_A_GROUP:
        result.notes.append(
            f"one age group has only {counted(int(sizes.min()), 'child', 'children')}, "
            "so the interval may be too narrow"
        )

    is_case = settings.definition.classify(sample.values, sample.oedema)
    totals = np.bincount(group, sample.weights)
    within = np.array([np.bincount(group, row * sample.weights) / totals for row in is_case])
    result.cases, result.estimate = is_case.sum(axis=-1), np.minimum(within @ SHARES, 1)
    if supports_interval(sample, result):
        # Linearised: each child's distance from their own group's prevalence, at the group's weight.
        raised = (SHARES * totals.sum() / totals)[group]
        _, variance = design_mean((is_case - within[:, group]) * raised, sample)
        weights = raised * sample.weights
        fit = proportion_interval(
            result.estimate,
            variance,
            len(sample),
            sample.design.degrees_of_freedom,
            float(kish_size(weights)),
            weighted=is_weighted(sample) and not settings.plain_logit,
            floor=not settings.plain_logit,
        )
        result.lower, result.upper, result.deff = fit.lower, fit.upper, fit.deff
        result.exceeds = fit.exceeds
    return result
