"""The probability that a planned survey achieves its precision, by the method "classic".

A sample size from the formula achieves it about half the time, because the new survey's prevalence
and design effect are as likely to be above the assumed values as below them. The survey report
applies no finite population correction, so the simulated intervals have none either. A size that
was reduced for a small population therefore has a lower probability still.
"""

from typing import NamedTuple

import numpy as np

from malnut.arrays import SEED, Array
from malnut.planning.plans import SurveyPlan
from malnut.prevalence.classic import proportion_interval, ratio_and_variance

WANTED = 0.8
_SURVEYS = 2000
_MOST_TIMES = 4  # the plan's clusters
_ALWAYS_TRIED, _MOST_CLUSTERS = 120, 2000


class Assurance(NamedTuple):
    """The probability of achieving the precision, and the design that raises it to 80%.

    ``chance`` is the probability for the plan as it is. ``clusters`` is the number of clusters, of
    ``each`` people, that gives at least 80%, and ``raised_chance`` is the probability with that
    many. They are None and NaN if too many clusters would be needed, or if they would hold more
    people than the population.
    """

    chance: float
    clusters: int | None
    each: int
    raised_chance: float = np.nan


def _truths(plan: SurveyPlan, measured: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw plausible true prevalences and intra-cluster correlations.

    Only values from an earlier survey vary. Other values are taken as exact.
    """
    assumed, earlier = plan.assumed, plan.assumed.earlier
    p = np.full(_SURVEYS, assumed.prevalence)
    icc = np.full(_SURVEYS, (assumed.design_effects["classic"] - 1) / max(measured - 1, 1))
    if earlier:
        others = max(earlier.people / earlier.clusters - 1, 1)
        if "classic" in assumed.clustering:
            seen = 1 + others * assumed.clustering["classic"].icc
            icc = (seen * earlier.freedom / rng.chisquare(earlier.freedom, _SURVEYS) - 1) / others
        if assumed.counted:
            size = earlier.people / (1 + others * np.maximum(icc, 0))
            p = rng.beta(p * size + 0.5, (1 - p) * size + 0.5)
    return p, np.clip(icc, 1e-6, 0.99)


def _without_replacement(
    share: Array, variance: Array, truth: Array, sampled: float
) -> tuple[Array, Array]:
    """Move simulated results to those of surveys that take the proportion ``sampled`` of everyone.

    Such surveys' estimates lie closer to the truth. Their design effects stay as they are, because
    the report calculates its variance as if the population were very large.
    """
    closer = truth + np.sqrt(max(1 - sampled, 0)) * (share - truth)
    return closer, variance * closer * (1 - closer) / np.maximum(share * (1 - share), 1e-12)


def most_clusters(plan: SurveyPlan) -> int:
    """The largest number of the plan's clusters that is practical, and that the population holds."""
    planned, each = plan.assumed.clusters, int(plan.sizes()["each"]["classic"])
    most = min(max(_MOST_TIMES * planned, _ALWAYS_TRIED), _MOST_CLUSTERS)
    if plan.population_size:
        most = min(most, int(plan.population_size // each))
    return max(most, planned)


def assurance(plan: SurveyPlan, seed: int = SEED) -> Assurance:
    """Estimate the probability that a plan achieves its precision, by simulating surveys.

    A survey achieves it if half the width of the interval from :func:`estimate` is at most the
    plan's ``precision``.
    """
    count, rng = next(plan.sizes().loc[["classic"]].itertuples()), np.random.default_rng(seed)
    each, planned = int(count.each), int(count.clusters)
    most = most_clusters(plan)
    measured = max(each * (1 - plan.non_response), 1)
    p, icc = (x[:, None] for x in _truths(plan, measured, rng))
    sizes = np.maximum(rng.binomial(each, 1 - plan.non_response, (_SURVEYS, most)), 1)
    cases = rng.binomial(sizes, rng.beta(p * (1 / icc - 1), (1 - p) * (1 / icc - 1), sizes.shape))

    def chance(clusters: int) -> float:
        share, variance = ratio_and_variance(cases[:, :clusters], sizes[:, :clusters])
        if plan.population_size:
            sampled = clusters * measured / plan.population_size
            share, variance = _without_replacement(share, variance, p[:, 0], sampled)
        fit = proportion_interval(share, variance, round(clusters * measured), clusters - 1)
        return float(np.mean(fit.upper - fit.lower <= 2 * plan.precision))

    for clusters in np.unique(np.geomspace(planned, most, 100).round().astype(int)).tolist():
        if (raised := chance(clusters)) >= WANTED:
            return Assurance(chance(planned), clusters, each, raised)
    return Assurance(chance(planned), None, each)
