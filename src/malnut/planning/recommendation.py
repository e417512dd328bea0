"""Choose between the formula's sample, a larger sample, and measuring everyone."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from malnut.arrays import SEED
from malnut.planning.assurance import WANTED, assurance, most_clusters
from malnut.planning.plans import SurveyPlan
from malnut.planning.visits import children_per_household, households
from malnut.settings.conversion import takes_settings

#: Above this share of the population, a sample saves little work.
_MOST_OF = 0.5


class PlannedSample(NamedTuple):
    """A sample of equal clusters, and its probability of achieving the precision.

    The numbers of households are None unless their size and the share under five were given.
    """

    clusters: int
    per_cluster: int
    people: int
    households_per_cluster: int | None
    households: int | None
    chance: float


@dataclass(frozen=True)
class Recommendation:
    """The ``formula``'s sample, and the ``likely`` one that has a chance of at least 80%.

    Either is None if there is no such sample. ``measure_everyone`` is True if a chance of 80% would
    take more than half of the population. ``all_households`` is the number in that population.
    """

    plan: SurveyPlan
    formula: PlannedSample | None
    likely: PlannedSample | None
    measure_everyone: bool
    all_households: int | None = None

    @property
    def sample(self) -> PlannedSample | None:
        """The sample for which to select villages, or None if no sample is advisable."""
        return self.likely or (None if self.measure_everyone else self.formula)

    def table(self) -> pd.DataFrame:
        """A row for each of the two samples. A census has no clusters and no chance."""
        rows = []
        for name, design in (("Formula", self.formula), (f"{WANTED:.0%} chance", self.likely)):
            if design:
                rows.append({"plan": name, **design._asdict()})
            elif self.measure_everyone:
                everyone = {"people": self.plan.population_size, "households": self.all_households}
                rows.append({"plan": f"{name}: measure everyone", **everyone})
            else:
                rows.append({"plan": f"{name}: not practical"})
        table = pd.DataFrame(rows, columns=["plan", *PlannedSample._fields])
        return table.astype(dict.fromkeys(PlannedSample._fields, float)).astype(
            dict.fromkeys(PlannedSample._fields[:-1], "Int64")
        )


@takes_settings()
def recommend(
    plan: SurveyPlan,
    household_size: float | None = None,
    under_five: float | None = None,
    *,
    seed: int = SEED,
) -> Recommendation:
    """Find the sample that has an 80% chance of achieving a plan's precision, by simulation.

    The chance is that of the interval for GAM by counting, as :func:`estimate` and the survey
    report calculate it. The sample is enlarged by adding clusters of the same size.

    Parameters
    ----------
    plan
        A :class:`SurveyPlan`.
    household_size, under_five
        The mean number of people in a household, and the proportion of them under five. Give both
        to get numbers of households.
    seed
        Fixes the random numbers.

    Returns
    -------
    Recommendation
        The ``formula``'s sample and the ``likely`` sample, each with its ``clusters``,
        ``per_cluster``, ``people``, ``households`` and ``chance`` (a proportion). Its ``table()``
        has a row for each. ``measure_everyone`` is True if the sample needed is more than half of
        the population.
    """
    children_per_household(household_size, under_five)  # refuses one figure without the other

    def to_visit(children: float | None) -> int | None:
        if not (children and household_size and under_five):
            return None
        return households(children, household_size, under_five)

    def design(clusters: int, each: int, chance: float) -> PlannedSample:
        visits = to_visit(each)
        return PlannedSample(
            clusters, each, clusters * each, visits, visits and visits * clusters, chance
        )

    size = plan.population_size
    if plan.takes_everyone:
        return Recommendation(plan, None, None, True, to_visit(size))
    found = assurance(plan, seed)
    formula = design(plan.assumed.clusters, found.each, found.chance)
    likely = design(found.clusters, found.each, found.raised_chance) if found.clusters else None
    at_least = (found.clusters or most_clusters(plan)) * found.each
    everyone = bool(size and at_least > _MOST_OF * size)
    return Recommendation(plan, formula, likely, everyone, to_visit(size))
