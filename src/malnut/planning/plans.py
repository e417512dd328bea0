"""Turn a plan's assumptions into sample sizes, and into the precision of other sizes."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from malnut.planning.assumptions import METHODS, Assumptions
from malnut.planning.size import precision_for, sample_size, split_into_clusters
from malnut.settings.conversion import converted
from malnut.settings.declarations import settings_of


@dataclass(frozen=True)
class SurveyPlan:
    """A plan for a survey with equal clusters, in which everyone has the same chance of selection.

    Parameters
    ----------
    assumed
        The prevalence, design effects and clusters, from :func:`planning_assumptions`.
    precision
        The half-width wanted for the 95% interval, as a proportion.
    population_size
        The number of eligible people, for the finite population correction, or None.
    non_response
        The proportion of people expected to give no measurement.
    """

    assumed: Assumptions
    precision: float
    population_size: float | None = None
    non_response: float = 0

    def __post_init__(self) -> None:
        defaults = {"precision": 0.02, "population_size": None, "non_response": 0}
        given = {name: getattr(self, name) for name in defaults}
        for name, value in converted(given, defaults, settings_of("sample_size")).items():
            object.__setattr__(self, name, value)

    def sizes(self) -> pd.DataFrame:
        """The sample size, with a row for each method.

        ``needed`` is the number of people to approach. ``each`` is the number in each of the
        ``clusters``, rounded up, and ``total`` is the number that results.
        """
        rows = {}
        for method, design_effect in self.assumed.design_effects.items():
            needed = sample_size(
                prevalence=self.assumed.prevalence,
                precision=self.precision,
                method=method,
                design_effect=design_effect,
                population_size=self.population_size,
                non_response=self.non_response,
            )
            clusters = self.assumed.clusters_for[method]
            each, total = split_into_clusters(needed, clusters)
            total = min(total, int(self.population_size or total))
            rows[method] = (design_effect, needed, each, total, clusters)
        columns = ["design_effect", "needed", "each", "total", "clusters"]
        return pd.DataFrame(list(rows.values()), list(rows), columns)

    @property
    def takes_everyone(self) -> bool:
        """Whether the formula's sample for a count is the whole population."""
        size = self.population_size
        return bool(size and self.sizes()["total"]["classic"] >= int(size))

    def other_sizes(self, sizes: Iterable[int]) -> pd.DataFrame:
        """The half-width and design effect of each method at other sample sizes.

        Sizes larger than the population are skipped.
        """
        rows = []
        for n in sizes:
            if n > (self.population_size or n):
                continue
            for method in METHODS:
                design_effect = self.assumed.design_effect_at(method, n * (1 - self.non_response))
                half_width = precision_for(
                    n,
                    prevalence=self.assumed.prevalence,
                    method=method,
                    design_effect=design_effect,
                    population_size=self.population_size,
                    non_response=self.non_response,
                )
                rows.append((n, method, half_width, design_effect))
        return pd.DataFrame(rows, columns=["approached", "method", "half_width", "design_effect"])
