"""How forecasts from earlier months alone would have done."""

import math

import pandas as pd

from malnut.arrays import SEED
from malnut.burden.admissions_forecast import Past
from malnut.burden.calibration import Period
from malnut.burden.cartons import TOTAL, needs_of
from malnut.burden.caseload_distribution import Area
from malnut.burden.choose_forecast import NO_K
from malnut.burden.figures_with_limits import UNKNOWN

_COLUMNS = [
    "area",
    "start",
    "admitted",
    "last_year",
    "caseload",
    "caseload_lower",
    "caseload_upper",
    "order",
]
#: How many cartons left over are as bad as one too few. An order at 90% is the best for this.
COST_OF_A_SHORTAGE = 9


def areas_ahead(past: Past, months: int, start: int) -> list[Area]:
    """Each area as it would have been forecast at an earlier position in its past."""
    return [
        Area(Period(UNKNOWN, None, UNKNOWN, UNKNOWN, months, name), NO_K, outlook=outlook)
        for name, outlook in past.outlooks(months, start).items()
    ]


def track_record(past: Past, months: int, assurance: float = 0.9, seed: int = SEED) -> pd.DataFrame:
    """A row for each area and earlier start, and one for those areas together. Orders are in children.

    ``last_year`` is the same months a year before. An area is tested only where both are known.
    """
    rows, counts = [], past.counts
    for start in (start for start in past.starts() if start + months <= counts.shape[1]):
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
            rows.append((name, *sums, *needs_of(group, 1, assurance, seed).values()))
    return pd.DataFrame(rows, columns=_COLUMNS)


def cost(order: pd.Series, admitted: pd.Series) -> float:
    """The cartons left over, plus nine for each that was lacking."""
    spare = order - admitted
    return float(spare.clip(lower=0).sum() - COST_OF_A_SHORTAGE * spare.clip(upper=0).sum())


def scores(record: pd.DataFrame) -> dict[str, float]:
    """Error beside last year's figure, cost beside last year's plus half, and how often it held."""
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
