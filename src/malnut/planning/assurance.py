"""The probability that a planned survey achieves its precision, by the method "classic".

A sample size from the formula achieves it about half the time, because the new survey's prevalence
and design effect are as likely to be above the assumed values as below them.
"""

from typing import NamedTuple

import numpy as np

from malnut.arrays import SEED, Array
from malnut.planning.plans import SurveyPlan
from malnut.planning.size import unrounded_size
from malnut.prevalence.classic import proportion_interval, ratio_and_variance

WANTED = 0.8
_SURVEYS = 2000
_MOST_TIMES = 4  # the plan's clusters
_MOST_CLUSTERS = 2000


class Assurance(NamedTuple):
    """The probability of achieving the precision, and the design that raises it to 80%.

    ``chance`` is the probability for the plan as it is. ``clusters`` is the number of clusters, of
    ``each`` people, that gives 80%; it is None if too many would be needed.
    """

    chance: float
    clusters: int | None
    each: int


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


def assurance(plan: SurveyPlan, seed: int = SEED) -> Assurance:
    """Estimate the probability that a plan achieves its precision, by simulating surveys."""
    count, rng = next(plan.sizes().loc[["classic"]].itertuples()), np.random.default_rng(seed)
    each, planned = int(count.each), int(count.clusters)
    most = max(min(_MOST_TIMES * planned, _MOST_CLUSTERS), planned)
    if plan.population_size:
        most = max(min(most, int(plan.population_size // each)), planned)
    p, icc = (x[:, None] for x in _truths(plan, each * (1 - plan.non_response), rng))
    sizes = np.maximum(rng.binomial(each, 1 - plan.non_response, (_SURVEYS, most)), 1)
    cases = rng.binomial(sizes, rng.beta(p * (1 / icc - 1), (1 - p) * (1 / icc - 1), sizes.shape))
    # The plan's own allowance for a small population.
    finite, endless = (
        unrounded_size(plan.assumed.prevalence, plan.precision, "classic", size)
        for size in (plan.population_size, None)
    )

    def chance(clusters: int) -> float:
        share, variance = ratio_and_variance(cases[:, :clusters], sizes[:, :clusters])
        fit = proportion_interval(share, variance * finite / endless, clusters * each, clusters - 1)
        return float(np.mean(fit.upper - fit.lower <= 2 * plan.precision))

    tried = np.unique(np.geomspace(planned, most, 100).round().astype(int)).tolist()
    return Assurance(chance(planned), next((m for m in tried if chance(m) >= WANTED), None), each)
