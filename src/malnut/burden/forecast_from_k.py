"""Forecast caseloads, and test the forecasts on past periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from malnut.burden.calibration import KEstimate, Period, calibrate
from malnut.burden.caseload_distribution import as_k as as_k
from malnut.burden.caseload_distribution import log_errors, total_caseload, turnover
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.choose_forecast import choose_bases
from malnut.burden.choose_forecast import to_come as to_come  # released here
from malnut.burden.choose_forecast import year_after as year_after
from malnut.burden.figures_with_limits import (
    Interval,
    as_count,
    as_proportion,
)
from malnut.burden.pooling import PooledK, pool_k
from malnut.errors import InputError
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import CHILDREN_IN_THE_AREA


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


@takes_settings(population=CHILDREN_IN_THE_AREA)
def forecast_caseload(
    *, population: Any, prevalence: Any, coverage: Any, k: Any, months: float = 12
) -> Forecast:
    """Forecast the admissions in a planning period as CNP(1 + K), with 95% limits.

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

    Returns
    -------
    Forecast
        The expected number of children admitted, as ``estimate`` with the 95% limits ``lower`` and
        ``upper``. ``notes`` says which inputs were taken as exact, and what else was assumed.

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
        months,
    )
    k = as_k(k)
    inputs = {"K": k, "prevalence": period.prevalence, "coverage": period.coverage}
    notes += [
        f"The limits take {name} as exact." for name, x in inputs.items() if x.lower == x.upper
    ]
    return replace(forecast(period, k), notes=(*notes, *k.notes))


def forecast(period: Period, k: KEstimate) -> Forecast:
    """Forecast one period's admissions by the caseload equation, from inputs already checked."""
    down, up = zip(*log_errors(period, k).values(), strict=True)
    expected = period.enrolled * turnover(k, period.months).estimate
    return Forecast(
        expected, expected / math.exp(math.hypot(*down)), expected * math.exp(math.hypot(*up))
    )


class _Learnt(NamedTuple):
    """K estimated from the area's earlier periods, or from all areas if it has none."""

    k: KEstimate
    pooled: PooledK | None
    periods_used: int
    own_area: bool

    @classmethod
    def of(cls, period: Period, history: Sequence[Period]) -> "_Learnt":
        own = [past for past in history if past.area == period.area]
        estimates = [calibrate(past) for past in own or history]
        pooled = pool_k(estimates) if len(estimates) > 1 else None
        k = pooled.constant if pooled else estimates[0].over(12)
        if pooled and not own:  # nothing suggests that a new area shares the others' K
            k = pooled.prediction
        return cls(k, pooled, len(estimates), bool(own))


def _from_history(period: Period, history: Sequence[Period]) -> dict[str, Any]:
    k, pooled, used, own = _Learnt.of(period, history)
    children, months = period.population.estimate, period.months
    if own and not period.admissions:  # a running programme has already admitted the first cases
        share = Interval(*(value * months / 12 for value in period.population))
        period = replace(period, population=share, months=12)
    steady = forecast(period, k)
    changing = forecast(period, pooled.prediction) if pooled else None
    return {
        "area": period.area,
        "period": period.period,
        "population": children,
        "months": months,
        "periods_used": used,
        "own_area": own,
        "annual_k": k.estimate,
        "with_default_k": forecast(period, KEstimate(DEFAULT_K, DEFAULT_K, DEFAULT_K)).estimate,
        "estimate": steady.estimate,
        "lower": steady.lower,
        "upper": steady.upper,
        "lower_if_k_varies": min(changing.lower, steady.lower) if changing else math.nan,
        "upper_if_k_varies": max(changing.upper, steady.upper) if changing else math.nan,
        "k_has_varied": bool(own and pooled and pooled.varies),
    }


def plan(periods: Sequence[Period]) -> pd.DataFrame:
    """Forecast the admissions in each future period of a programme.

    A future period is one that has no admissions. If there is none, the next 12 months of each area
    are forecast.

    Parameters
    ----------
    periods
        The ``periods`` of a programme table, from :func:`read_programme`. At least one must have
        admissions.

    Returns
    -------
    pandas.DataFrame
        A row for each ``area`` and ``period``. All forecasts are numbers of children. ``estimate``,
        with the 95% limits ``lower`` and ``upper``, is the forecast that an order uses, and
        ``basis`` says what it is based on. ``by_equation`` is the forecast from Bulti's equation
        with the calibrated ``annual_k``, and ``with_default_k`` is the same with K = 1.6.
        ``lower_if_k_varies`` and ``upper_if_k_varies`` are the equation's limits if K may change
        between periods.
    """
    history, rows = [period for period in periods if period.admissions], []
    for area in choose_bases(periods):
        row = _from_history(area.figures, history)
        limits = dict(zip(Interval._fields, total_caseload([area]), strict=True))
        rows.append(row | limits | {"by_equation": row["estimate"], "basis": area.basis})
    return pd.DataFrame(rows)


def back_test(periods: Sequence[Period]) -> pd.DataFrame:
    """Test the caseload equation by predicting each past period from the other periods.

    K is calibrated on the area's other periods, both earlier and later. If the area has no other
    period, K comes from the other areas.

    Parameters
    ----------
    periods
        The ``periods`` of a programme table, from :func:`read_programme`. At least two must have
        admissions.

    Returns
    -------
    pandas.DataFrame
        A row for each ``area`` and ``period`` that has admissions. The actual ``admissions``, the
        predicted ``estimate`` and its 95% limits ``lower`` and ``upper`` are numbers of children.
        ``annual_k`` is the K that was used. ``error`` is the prediction minus the admissions, as a
        proportion of the admissions, so 0.2 means 20% too high. ``with_default_k`` and
        ``error_with_default_k`` are the prediction and its error with K = 1.6.
    """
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
