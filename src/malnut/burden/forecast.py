"""Forecast caseloads, and test the forecasts on past periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from malnut.arrays import Z95
from malnut.burden.calibration import KEstimate, Period, calibrate
from malnut.burden.model import DEFAULT_K
from malnut.burden.pooling import PooledK, pool_k
from malnut.burden.quantities import (
    as_count,
    as_interval,
    as_proportion,
    count_log_error,
    log_margins,
)
from malnut.errors import InputError, positive


@dataclass(frozen=True)
class Forecast:
    """Expected admissions.

    Attributes
    ----------
    estimate
        The number of children.
    lower
        Its lower 95% limit.
    upper
        Its upper 95% limit.
    notes
        What the limits leave out.
    """

    estimate: float
    lower: float
    upper: float
    notes: tuple[str, ...] = ()


def forecast_caseload(
    *, population: Any, prevalence: Any, coverage: Any, k: Any, months: float = 12
) -> Forecast:
    """Admissions over a planning period, CNP(1 + K), with limits that carry each input's doubt.

    Parameters
    ----------
    population, prevalence, coverage
        As for :func:`calibrate_k`. A single number is taken as exact, so ``coverage=1`` gives
        the burden.
    k
        A result of :func:`calibrate_k` or :func:`pool_k` (whose prediction interval is used), or
        K for a year as a number or ``(estimate, lower, upper)``.
    months
        The planning period. K is rescaled to it.

    Notes
    -----
    The errors are combined on the log scale as if independent. Where K was calibrated on the very
    prevalence or coverage survey used here, part of the error cancels and the limits are too wide.

    Examples
    --------
    >>> plan = forecast_caseload(population=50_000, prevalence=("2%", "1.2%", "2.8%"),
    ...                          coverage=0.5, k=(4, 3, 5.25))
    >>> round(plan.estimate), round(plan.lower), round(plan.upper)
    (2500, 1581, 3953)
    """
    notes: list[str] = []
    period = Period(
        as_count("population", population),
        None,
        as_proportion("prevalence", prevalence, notes),
        as_proportion("coverage", coverage, notes),
        positive("months", months),
    )
    if isinstance(k, PooledK):
        k = k.prediction
    elif not isinstance(k, KEstimate):
        estimate, lower, upper = as_interval("k", k)
        k = KEstimate(estimate, lower, upper)
    if not 0 <= k.estimate < math.inf:
        raise InputError(
            f"K is new cases per existing case, so {k.estimate:.2f} cannot be planned on. Check "
            "the figures that it was calibrated from."
        )
    inputs = {"K": k, "prevalence": period.prevalence, "coverage": period.coverage}
    notes += [
        f"The limits take {name} as exact." for name, x in inputs.items() if x.lower == x.upper
    ]
    return replace(forecast(period, k), notes=(*notes, *k.notes))


def forecast(period: Period, k: KEstimate) -> Forecast:
    """Admissions in one checked period. No real K is negative, so K and its limits stop at zero."""
    k = k.over(period.months)
    ratio, low, high = (1 + max(value, 0) for value in (k.estimate, k.lower, k.upper))
    down, up = zip(log_margins(period.prevalence), log_margins(period.coverage), strict=True)
    size = Z95 * count_log_error(period.population)
    expected = period.enrolled * ratio
    return Forecast(
        expected,
        expected / math.exp(math.hypot(*down, size, math.log(ratio / low))),
        expected * math.exp(math.hypot(*up, size, math.log(high / ratio))),
    )


def _from_history(period: Period, history: Sequence[Period]) -> dict[str, Any]:
    """Forecast from the area's own periods, or from every area's if it has none."""
    own = [past for past in history if past.area == period.area]
    estimates = [calibrate(past) for past in own or history]
    pooled = pool_k(estimates) if len(estimates) > 1 else None
    k = pooled.constant if pooled else estimates[0].over(12)
    if pooled and not own:  # nothing suggests that a new area shares the others' K
        k = pooled.prediction
    steady = forecast(period, k)
    changing = forecast(period, pooled.prediction) if pooled else None
    return {
        "area": period.area,
        "period": period.period,
        "population": period.population.estimate,
        "months": period.months,
        "periods_used": len(estimates),
        "own_area": bool(own),
        "annual_k": k.estimate,
        "with_default_k": forecast(period, KEstimate(DEFAULT_K, DEFAULT_K, DEFAULT_K)).estimate,
        "estimate": steady.estimate,
        "lower": steady.lower,
        "upper": steady.upper,
        "lower_if_k_varies": min(changing.lower, steady.lower) if changing else math.nan,
        "upper_if_k_varies": max(changing.upper, steady.upper) if changing else math.nan,
        "k_has_varied": bool(own and pooled and pooled.varies),
    }


def _next(period: str) -> str:
    return str(int(period) + 1) if period.isascii() and period.isdigit() else "next year"


def plan(periods: Sequence[Period]) -> pd.DataFrame:
    """A forecast for each period without admissions; failing those, each area's next 12 months.

    The next 12 months take the population, prevalence and coverage of the area's last period.
    """
    history = [period for period in periods if period.admissions]
    coming = [period for period in periods if not period.admissions] or [
        replace(last, admissions=None, months=12, period=_next(last.period))
        for last in {period.area: period for period in history}.values()
    ]
    return pd.DataFrame(_from_history(period, history) for period in coming)


def back_test(periods: Sequence[Period]) -> pd.DataFrame:
    """Predict each period from the others alone. ``error`` is a share of the true admissions."""
    history = [period for period in periods if period.admissions]
    if len(history) < 2:
        raise InputError("A back-test needs admissions for at least two periods or areas.")
    table = pd.DataFrame(
        _from_history(period, [other for other in history if other is not period])
        | {"admissions": period.admissions.estimate}
        for period in history
        if period.admissions
    )
    return table.assign(
        error=table["estimate"] / table["admissions"] - 1,
        error_with_default_k=table["with_default_k"] / table["admissions"] - 1,
    )
