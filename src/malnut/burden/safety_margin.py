"""Burden, caseload and supplies for one area or many, and the quantity to order."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.burden.caseload_distribution import (
    Area,
    enough_for,
    quantiles,
    total_caseload,
    with_limits,
)
from malnut.burden.choose_forecast import areas_to_supply
from malnut.burden.figures_with_limits import EVERY_CASE, UNKNOWN
from malnut.settings.conversion import takes_settings

__all__ = ["EVERY_CASE", "Area", "areas_to_supply", "enough_for", "supplies", "total_caseload"]

SACHETS_IN_A_CARTON = 150
TOTAL = "All areas"


def _named(name: str, limits: Sequence[float]) -> dict[str, float]:
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), limits, strict=True))


def needs_of(
    areas: Sequence[Area], cartons_each: float, assurance: float, seed: int = SEED
) -> dict[str, float]:
    """Calculate the areas' total caseload with 95% limits, and the whole cartons to order."""
    if not (known := [area for area in areas if not math.isnan(area.expected)]):
        return _named("caseload", UNKNOWN) | {"order": math.nan}
    lower, upper, enough = quantiles(known, [0.025, 0.975, assurance], seed).tolist()
    caseload = with_limits(known, lower, upper)
    cartons = cartons_each * max(enough, caseload.estimate)
    return _named("caseload", caseload) | {"order": float(np.ceil(cartons - 1e-9))}


@takes_settings(areas=None)
def supplies(
    areas: Sequence[Area], sachets_per_child: float = 150, assurance: float = 0.9
) -> pd.DataFrame:
    """Calculate each area's burden, caseload and cartons of treatment, with 95% limits.

    Parameters
    ----------
    areas
        The result of :func:`areas_to_supply`, or the ``areas`` of the result of
        :func:`gather_areas`.
    sachets_per_child
        The number of sachets needed to treat one child. A carton holds 150.
    assurance
        The probability that the order will be enough, as a proportion.

    Returns
    -------
    pandas.DataFrame
        A row for each ``area`` and, if there are several, a last row for "All areas". ``children``
        is the population. ``burden`` and ``caseload`` are numbers of cases, and ``cartons`` is what
        that caseload needs. These three have 95% limits, in columns such as ``burden_lower`` and
        ``burden_upper``. ``order`` is the number of whole cartons that is enough with the
        probability ``assurance``. The order for all areas is usually less than the sum of their own
        orders, because it assumes that stock can be moved between them.
    """
    each = sachets_per_child / SACHETS_IN_A_CARTON
    groups = [(area.figures.label, [area]) for area in areas]
    rows = []
    for label, group in groups if len(areas) == 1 else [*groups, (TOTAL, list(areas))]:
        needs = needs_of(group, each, assurance)
        cartons = [each * count for name, count in needs.items() if name != "order"]
        order = needs.pop("order")
        rows.append(
            {"area": label, "children": sum(area.figures.population.estimate for area in group)}
            | _named("burden", total_caseload([area.everyone() for area in group]))
            | needs
            | _named("cartons", cartons)
            | {"order": order}
        )
    return pd.DataFrame(rows)
