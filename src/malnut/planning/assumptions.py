"""Carry an earlier survey's prevalence and clustering over to the plan for a new one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from malnut.arrays import Z95
from malnut.errors import positive
from malnut.planning.size import design_effect_of, unrounded_size
from malnut.prevalence.classic import exact_interval
from malnut.prevalence.estimate import estimate
from malnut.surveys.survey import Survey
from malnut.wording import pick

USUAL_PREVALENCE = 0.1
#: The design effect that Fritsch et al. planned their SMART survey with.
USUAL_DESIGN_EFFECT = 1.5
_LARGEST_CLUSTER = 50
METHODS = ("classic", "probit")


@dataclass(frozen=True)
class Assumptions:
    """The GAM to plan for, each method's design effect, the clusters, and where they came from."""

    prevalence: float
    design_effects: dict[str, float]
    clusters: int
    notes: list[str]


def _measured_design_effects(earlier: Survey, index: str) -> tuple[float, dict[str, float]]:
    results = estimate(earlier, index=index, method=METHODS)
    counted, curve = (pick(results, method) for method in METHODS)
    low, z, high = ndtri([curve.lower, curve.estimate, curve.upper])
    of_curve = ((high - low) / (2 * Z95)) ** 2 * curve.n / (1 + z * z / 2)
    prevalence = counted.estimate or float(exact_interval(0, counted.n)[1])
    return prevalence, {"classic": counted.deff, "probit": of_curve}


def _for_new_clusters(icc: float, simple_size: float, clusters: int) -> float:
    """The design effect once the clusters have grown to hold the sample that it calls for."""
    return design_effect_of(max(1, simple_size * (1 - icc) / (clusters - simple_size * icc)), icc)


def planning_assumptions(
    earlier: Survey | None,
    index: str | None,
    prevalence: float | None,
    design_effect: float | None,
    precision: float,
    clusters: int,
) -> Assumptions:
    """What the reader set; failing that, what the earlier survey shows; failing that, the usual.

    It is the intra-cluster correlation that carries over, since a design effect belongs to one
    size of cluster.
    """
    found, measured, notes = USUAL_PREVALENCE, dict.fromkeys(METHODS, np.nan), []
    if earlier is not None:
        found, measured = _measured_design_effects(earlier, index or earlier.indices[0])
    if prevalence is None:
        prevalence = found
        notes.append(
            "The prevalence is the earlier survey's GAM, or its upper limit if it had no case."
            if earlier
            else "The prevalence is only a default. Set prevalence, or give an earlier survey."
        )
    size = len(earlier) / earlier.cluster_count if earlier and earlier.cluster_count else 0
    if design_effect is not None:
        return Assumptions(
            prevalence,
            dict.fromkeys(METHODS, positive("design_effect", design_effect)),
            clusters,
            notes,
        )
    if size <= 1 or np.isnan(list(measured.values())).any():
        notes.append("The design effect is only a default. Set design_effect if you know it.")
        return Assumptions(prevalence, dict.fromkeys(METHODS, USUAL_DESIGN_EFFECT), clusters, notes)
    iccs = {
        method: float(np.clip((deff - 1) / (size - 1), 0, 0.99))
        for method, deff in measured.items()
    }
    notes.append(
        f"The earlier survey's intra-cluster correlation, {iccs['classic']:.3f} for the count, is "
        "carried over to the new clusters. One survey gives it only roughly."
    )
    simple = {method: unrounded_size(prevalence, precision, method) for method in METHODS}
    fewest = max(
        math.ceil(simple[m] * design_effect_of(_LARGEST_CLUSTER, iccs[m]) / _LARGEST_CLUSTER)
        for m in METHODS
    )
    if fewest > clusters:
        notes.append(
            f"{clusters} clusters cannot give this precision with up to {_LARGEST_CLUSTER} people "
            f"measured in each, so the plan has {fewest}."
        )
        clusters = fewest
    effects = {
        method: _for_new_clusters(iccs[method], simple[method], clusters) for method in METHODS
    }
    return Assumptions(prevalence, effects, clusters, notes)
