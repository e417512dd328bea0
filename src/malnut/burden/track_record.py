"""Back-test the forecast: predict past admissions using only the months before them."""

import math

import pandas as pd

from malnut.arrays import SEED
from malnut.burden.admissions_forecast import Past
from malnut.burden.calibration import Period
from malnut.burden.caseload_distribution import Area
from malnut.burden.choose_forecast import NO_K
from malnut.burden.figures_with_limits import UNKNOWN
from malnut.burden.safety_margin import TOTAL, needs_of

_COLUMNS = [
    "area",
    "start",
    "admitted",
    "last_year",
    "caseload",
    "caseload_lower",
    "caseload_upper",
    "order",
    "months",
]
#: How many cartons left over are as bad as one too few. An order at 90% is the best for this.
COST_OF_A_SHORTAGE = 9


def areas_ahead(past: Past, months: int, start: int) -> list[Area]:
    """Forecast each area from the month at position ``start``, using only earlier months."""
    return [
        Area(Period(UNKNOWN, None, UNKNOWN, UNKNOWN, months, name), NO_K, outlook=outlook)
        for name, outlook in past.outlooks(months, start).items()
    ]


def track_record(
    past: Past, months: int, assurance: float = 0.9, seed: int = SEED, *, unfinished: bool = False
) -> pd.DataFrame:
    """Compare past forecasts with the actual admissions.

    For each starting month there is a row for each area, and one for those areas together. All
    figures, including ``order``, are numbers of children. ``last_year`` is the admissions in the
    same months a year earlier. An area is tested only if both ``admitted`` and ``last_year`` are
    known. With ``unfinished``, a period that is not over is tested on its ``months`` so far.
    """
    rows, counts, period = [], past.counts, months
    for start in past.starts():
        months = min(period, counts.shape[1] - start)
        if months < period and not unfinished:
            break
        admitted = counts.iloc[:, start : start + months].sum(axis=1, skipna=False)
        before = counts.iloc[:, [start - 12 + month % 12 for month in range(months)]].sum(
            axis=1, skipna=False
        )
        groups = {area.figures.area: [area] for area in areas_ahead(past, months, start)}
        groups = {
            name: groups[name] for name in groups if not math.isnan(admitted[name] + before[name])
        }
        everyone = [area for group in groups.values() for area in group]
        for name, group in [*groups.items(), (TOTAL, everyone)] if groups else ():
            names = [area.figures.area for area in group]
            sums = (counts.columns[start], admitted[names].sum(), before[names].sum())
            rows.append((name, *sums, *needs_of(group, 1, assurance, seed).values(), months))
    return pd.DataFrame(rows, columns=_COLUMNS)


def cost(order: pd.Series, admitted: pd.Series) -> float:
    """The cost of the orders: one for each unit left over, and nine for each unit short."""
    spare = order - admitted
    return float(spare.clip(lower=0).sum() - COST_OF_A_SHORTAGE * spare.clip(upper=0).sum())


def scores(record: pd.DataFrame) -> dict[str, float]:
    """Summarise the table from :func:`track_record`.

    ``error`` is the absolute error, divided by that of repeating last year's admissions. ``enough``
    is the proportion of orders that covered the actual admissions. ``covered`` is the proportion of
    95% intervals that contained them. ``cost`` is the cost of the orders, divided by that of
    ordering last year's admissions plus 50%.
    """
    admitted = record["admitted"]
    errors = [(record[name] - admitted).abs().sum() for name in ("caseload", "last_year")]
    return {
        "forecasts": len(record),
        "error": errors[0] / errors[1] if errors[1] else math.nan,
        "enough": (record["order"] >= admitted).mean(),
        "covered": admitted.between(record["caseload_lower"], record["caseload_upper"]).mean(),
        "cost": cost(record["order"], admitted)
        / (cost(1.5 * record["last_year"], admitted) or math.nan),
    }
