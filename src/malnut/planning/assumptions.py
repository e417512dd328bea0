"""Carry an earlier survey's prevalence and clustering over to the plan for a new one."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from malnut.errors import advice
from malnut.planning.clustering import (
    Clustering,
    clustering_of_count,
    clustering_of_probit,
    weighting_effect,
)
from malnut.planning.size import unrounded_size
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import exact_interval
from malnut.prevalence.estimate import estimate
from malnut.prevalence.sample import Sample
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey
from malnut.wording import number, pick

USUAL_PREVALENCE = 0.1
#: The design effect that Fritsch et al. planned their SMART survey with.
USUAL_DESIGN_EFFECT = 1.5
_LARGEST_CLUSTER = 50
_WORTH_SAYING = 1.05  # a factor on the variance
METHODS = ("classic", "probit")
_NAMES = {"classic": "the count", "probit": "PROBIT"}


class Size(NamedTuple):
    """A survey's effective number of people before clustering, and its degrees of freedom."""

    people: float
    clusters: int
    freedom: int


@dataclass(frozen=True)
class Assumptions:
    """The GAM, design effects and clusters to plan with, and notes on where they came from.

    ``clusters`` is the number that the method "classic" needs, and ``clusters_for`` has the number
    for each method. ``clustering`` has an entry for each method whose design effect comes from an
    earlier survey. ``earlier`` is the size of that survey, and ``counted`` is True if the
    prevalence was taken from it. ``count_notes`` has only the notes on the clustering of the count.
    """

    prevalence: float
    design_effects: dict[str, float]
    clusters: int
    notes: list[str]
    clusters_for: dict[str, int] = field(default_factory=dict)
    clustering: dict[str, Clustering] = field(default_factory=dict)
    earlier: Size | None = None
    counted: bool = False
    count_notes: list[str] = field(default_factory=list)

    def design_effect_at(self, method: str, measured: float) -> float:
        """The design effect if ``measured`` people in all are measured in the planned clusters."""
        if method not in self.clustering:
            return self.design_effects[method]
        return self.clustering[method].design_effect(measured / self.clusters)


def _earlier_prevalence(earlier: Survey, index: str) -> float:
    counted = pick(estimate(earlier, index=index, method="classic"), "classic")
    return counted.estimate or float(exact_interval(0, counted.n)[1])


def _earlier_clustering(earlier: Survey, index: str, prevalence: float) -> dict[str, Clustering]:
    definition = case_definition(earlier.population, index)
    sample = Sample.of(earlier, index).assessed(definition.counts_oedema)
    found = {
        "classic": clustering_of_count(
            definition.classify(sample.values, sample.oedema)[0], sample
        ),
        "probit": clustering_of_probit(sample, prevalence),
    }
    return {method: clustering for method, clustering in found.items() if clustering}


def _fitted(clustering: Clustering, simple_size: float, clusters: int) -> tuple[int, float]:
    """The number of clusters needed, and the design effect at the resulting cluster size."""
    largest = clustering.design_effect(_LARGEST_CLUSTER)
    clusters = max(clusters, math.ceil(simple_size * largest / _LARGEST_CLUSTER))
    unclustered, icc = simple_size * clustering.shape, clustering.icc
    each = unclustered * (1 - icc) / (clusters - unclustered * icc)
    return clusters, clustering.design_effect(each)


def _carried_over(earlier: Survey, index: str, clustering: dict[str, Clustering]) -> list[str]:
    """Notes on which features of the earlier survey's design the plan uses, and which not."""
    sample = Sample.of(earlier, index).assessed()
    iccs = " and ".join(f"{found.icc:.3f} for {_NAMES[m]}" for m, found in clustering.items())
    notes = [
        f"The earlier survey's intra-cluster correlation, {iccs}, is carried over to the new "
        "clusters. One survey gives only an imprecise estimate of it."
    ]
    if any(round(found.icc, 3) == 0 for found in clustering.values()):
        notes.append(
            advice(
                "A correlation of zero may be due to chance. If there is some clustering, the "
                "sample will be too small.",
                ChangeSetting("Allow for some clustering", "design_effect"),
            )
        )
    if (weighting := weighting_effect(sample.weights)) > _WORTH_SAYING:
        notes.append(
            "The plan gives everyone the same chance of being chosen. The earlier survey had "
            f"unequal weights; weights like those would multiply the variance by about {weighting:.1f}."
        )
    if np.ptp(sample.strata):
        overall = " and ".join(
            f"{found.unstratified_icc:.3f} for {_NAMES[m]}" for m, found in clustering.items()
        )
        notes.append(
            "The correlation is that within strata, so share the new clusters among the same "
            f"strata in proportion to population. Without strata it would be {overall}. The "
            "precision is for all the strata together."
        )
    if "probit" in clustering and (shape := clustering["probit"].shape) > _WORTH_SAYING:
        notes.append(
            f"PROBIT's design effect includes a factor of {shape:.2f}, because the earlier "
            "measurements make its estimate vary more than normally distributed ones would."
        )
    return notes


def _more_clusters(asked: int, needed: dict[str, int]) -> list[str]:
    notes = []
    if needed["classic"] > asked:
        notes.append(
            f"{asked} clusters cannot give this precision with up to {_LARGEST_CLUSTER} people "
            f"measured in each, so the plan has {number(needed['classic'])}."
        )
    if needed["probit"] > needed["classic"]:
        notes.append(
            f"PROBIT would need {number(needed['probit'])} clusters, with up to {_LARGEST_CLUSTER} "
            "people measured in each. Its design effect and sample size hold only for that many."
        )
    return notes


@takes_settings("sample_size")
def planning_assumptions(
    earlier: Survey | None,
    index: str | None,
    prevalence: float | None,
    design_effect: float | None,
    precision: float,
    clusters: int,
    population_size: float | None = None,
) -> Assumptions:
    """Choose the prevalence, design effects and number of clusters with which to plan a survey.

    A value that you give is used first, then a value from the earlier survey, then a default. The
    earlier survey supplies its intra-cluster correlation and not its design effect, because a
    design effect holds only for one cluster size and one set of weights.

    Parameters
    ----------
    earlier
        An earlier survey from :func:`read_survey`, or None.
    index
        "muac" or "whz". None takes the first index that the earlier survey has.
    prevalence
        The expected GAM, as a proportion. None takes the earlier survey's GAM (its upper 95% limit
        if it found no case), or 0.1 if there is no earlier survey.
    design_effect
        The factor by which clustering multiplies the variance. None calculates it from the earlier
        survey, or takes 1.5 if that is not possible.
    precision
        The half-width wanted for the 95% interval, as a proportion.
    clusters
        The number of clusters wanted. When the design effect comes from the earlier survey, this is
        raised if more than 50 people would have to be measured in each cluster.
    population_size
        The number of eligible people, for the finite population correction, or None.

    Returns
    -------
    Assumptions
        The ``prevalence`` as a proportion, the ``design_effects`` of "classic" and "probit", the
        number of ``clusters`` that "classic" needs, and ``notes`` on where these came from. Pass it
        to :class:`SurveyPlan`.
    """
    index = index or (earlier.indices[0] if earlier else "muac")
    notes, size, counted = [], None, earlier is not None and prevalence is None
    if earlier:
        sample = Sample.of(earlier, index).assessed()
        people = len(sample) / weighting_effect(sample.weights)
        size = Size(people, sample.design.cluster_count, sample.design.degrees_of_freedom)
    if prevalence is None:
        prevalence = _earlier_prevalence(earlier, index) if earlier else USUAL_PREVALENCE
        notes.append(
            f"The prevalence is the earlier survey's GAM by {index.upper()}, or its upper 95% limit if "
            "that survey found no case."
            if earlier
            else advice(
                f"The prevalence is only a default, of {USUAL_PREVALENCE:.0%}.",
                ChangeSetting("Give an earlier survey, or your own figure", "prevalence"),
            )
        )
    simple = {m: unrounded_size(prevalence, precision, m, population_size) for m in METHODS}
    clustering: dict[str, Clustering] = {}
    count_notes = []
    if design_effect is None:
        design_effect = USUAL_DESIGN_EFFECT
        if earlier and (clustering := _earlier_clustering(earlier, index, prevalence)):
            notes += _carried_over(earlier, index, clustering)
        if earlier and "classic" in clustering:
            count_notes += _carried_over(earlier, index, {"classic": clustering["classic"]})
        if unknown := [_NAMES[method] for method in METHODS if method not in clustering]:
            whose = f" for {unknown[0]}" if clustering else ""
            notes.append(
                advice(
                    f"The design effect{whose} is only a default, of {USUAL_DESIGN_EFFECT}.",
                    ChangeSetting("If you know it, give it", "design_effect"),
                )
            )
    effects = dict.fromkeys(METHODS, design_effect)
    needed: dict[str, int] = {}
    for method in METHODS:
        needed[method] = needed.get("classic", clusters)
        if method in clustering:
            fit = _fitted(clustering[method], simple[method], needed[method])
            needed[method], effects[method] = fit
    notes += _more_clusters(clusters, needed)
    count_notes += _more_clusters(clusters, dict.fromkeys(METHODS, needed["classic"]))
    return Assumptions(
        prevalence,
        effects,
        needed["classic"],
        notes,
        needed,
        clustering,
        size,
        counted,
        count_notes,
    )
