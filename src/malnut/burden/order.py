"""Burden, caseload and supplies for one area or many, and the quantity to order."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from malnut.burden.calibration import KEstimate, Period
from malnut.burden.forecast import k_to_order_on, log_errors, to_come, turnover
from malnut.burden.quantities import Interval
from malnut.burden.shared_surveys import log_covariance
from malnut.errors import InputError, positive
from malnut.files.labels import label_key

SACHETS_IN_A_CARTON = 150
TOTAL = "All areas"
EVERY_CASE = Interval(1, 1, 1)


@dataclass(frozen=True)
class Area:
    """One area's figures for a period to come. Areas with one ``k_source`` share K's error."""

    figures: Period
    k: KEstimate
    k_source: str = ""

    @property
    def expected(self) -> float:
        """The caseload, CNP(1 + K)."""
        return self.figures.enrolled * turnover(self.k, self.figures.months).estimate

    def source(self, name: str) -> Hashable:
        """What one input came from. A figure that is repeated is one survey's, unless named apart.

        Populations all share one error, as those of one census do.
        """
        if name == "k":
            return name, self.k_source or (self.k.estimate, self.k.lower, self.k.upper)
        if name == "population":
            return name
        figure = tuple(round(value, 12) for value in getattr(self.figures, name))
        return name, figure, label_key(getattr(self.figures, f"{name}_survey"))


def _margins(areas: Sequence[Area]) -> tuple[float, float]:
    """The log margins of the total: shared errors add up, and separate ones add as squares."""
    total = sum(area.expected for area in areas)
    by_source: dict[Hashable, np.ndarray] = defaultdict(lambda: np.zeros(2))
    for area in (area for area in areas if area.expected):
        for name, (down, up) in log_errors(area.figures, area.k).items():
            # One area's lower limit of zero does not take the total to zero.
            down = up if math.isinf(down) and area.expected < total else down
            by_source[area.source(name)] += area.expected / total * np.array([down, up])
    down, up = np.linalg.norm([np.zeros(2), *by_source.values()], axis=0)
    return float(down), float(up)


def _share_of_margin(probability: float) -> float:
    """How far towards the upper 95% limit a quantile lies."""
    return float(ndtri(probability) / ndtri(0.975))


def _unseen(area: Area, probability: float) -> float:
    """The caseload not to be passed where a survey found no case.

    The chance of finding none falls exponentially with the prevalence, and is 2.5% at the
    survey's upper limit.
    """
    median = area.figures.prevalence.upper * math.log(0.5) / math.log(0.025)
    typical = replace(area, figures=replace(area.figures, prevalence=Interval(*[median] * 3)))
    own = math.log(math.log(1 - probability) / math.log(0.5))
    others = _share_of_margin(probability) * _margins([typical])[1]
    return typical.expected * math.exp(math.hypot(own, others))


def enough_for(areas: Sequence[Area], probability: float) -> float:
    """The caseload that the areas together stay within, with a probability of a half or more."""
    total = sum(area.expected for area in areas)
    beyond = total * math.expm1(_share_of_margin(probability) * _margins(areas)[1])
    unseen = [_unseen(area, probability) for area in areas if not area.expected]
    return total + math.hypot(beyond, *unseen)


def total_caseload(areas: Sequence[Area]) -> Interval:
    """The areas' caseload together, with its 95% limits."""
    total = sum(area.expected for area in areas)
    return Interval(total, total / math.exp(_margins(areas)[0]), enough_for(areas, 0.975))


def supplies(
    areas: Sequence[Area], sachets_per_child: float = 150, assurance: float = 0.9
) -> pd.DataFrame:
    """Each area's burden, caseload and cartons with 95% limits, and a last row for them all.

    ``order`` is the whole cartons that suffice with the probability ``assurance``. The total's is
    less than the sum of the areas', since it supposes that stock can be moved between them.
    """
    if not 0.5 <= positive("assurance", assurance) < 1:
        raise InputError(
            f"assurance is a probability from 0.5 to below 1, such as 0.9, not {assurance:g}."
        )
    each = positive("sachets_per_child", sachets_per_child) / SACHETS_IN_A_CARTON
    groups = [(area.figures.label, [area]) for area in areas]
    rows = []
    for label, group in groups if len(areas) == 1 else [*groups, (TOTAL, list(areas))]:
        everyone = [replace(a, figures=replace(a.figures, coverage=EVERY_CASE)) for a in group]
        caseload = total_caseload(group)
        row = {"area": label, "children": sum(a.figures.population.estimate for a in group)}
        for name, limits in (
            ("burden", total_caseload(everyone)),
            ("caseload", caseload),
            ("cartons", each * np.array(caseload)),
        ):
            row |= dict(zip((name, f"{name}_lower", f"{name}_upper"), limits, strict=True))
        rows.append(row | {"order": np.ceil(each * enough_for(group, assurance) - 1e-9)})
    return pd.DataFrame(rows)


def areas_to_supply(periods: Sequence[Period]) -> list[Area]:
    """A programme's periods to come, each with the K that its past gives.

    If any survey served the past of several areas, the errors of their Ks are taken as shared.
    """
    history = [period for period in periods if period.admissions]
    names = np.array([period.area for period in history])
    is_shared = log_covariance(history)[np.not_equal.outer(names, names)].any()
    return [
        Area(
            period,
            k_to_order_on(period, history),
            "all" if is_shared else period.area if period.area in names else "borrowed",
        )
        for period in to_come(periods)
    ]
