"""Choose how to forecast each area: from its past admissions if it has any, or else from a K."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.arrays import Z95
from malnut.burden.admissions_forecast import Outlook, Past
from malnut.burden.calibration import HIGHEST_K, KEstimate, Period
from malnut.burden.caseload_distribution import Area, source_of
from malnut.burden.figures_with_limits import UNKNOWN, Interval, log_variance
from malnut.burden.pooling import pool_k
from malnut.errors import warn
from malnut.files.months import is_year
from malnut.prevalence.classic import exact_interval
from malnut.published import published

#: The scale of a true change from one year to the next, in the logarithm of a prevalence or a
#: coverage. It is an assumption, near the spread of the public programmes' yearly admissions.
USUAL_CHANGE = 0.3
_CHANGES = np.linspace(-5, 5, 2001)
#: A prevalence without limits is given those of a survey of this many children, chosen at random.
#: That is like 600 children in clusters, with a design effect of 1.5.
USUAL_SURVEY = 400
#: Each period gets this fraction of the weight of the next, much as in the level of admissions.
_FADING = 0.4
NO_K = KEstimate(*UNKNOWN)
OWN_PAST, MOVED, NO_BASIS = "past admissions", "past admissions and new figures", "none"
BORROWED, PUBLISHED = "the other areas' K", "a published K"


def year_of(period: Period) -> int:
    """The year that names a period, or 0 if none does."""
    return int(period.period.strip("FY ")[:4]) if is_year(period.period) else 0


def year_after(last: Period) -> Period:
    """The next 12 months, with the same population, prevalence and coverage."""
    is_number = last.period.isascii() and last.period.isdigit()
    name = str(int(last.period) + 1) if is_number else "next year"
    return replace(last, admissions=None, months=12, period=name)


def to_come(periods: Sequence[Period]) -> list[Period]:
    """The periods without admissions or, if there are none, each area's next 12 months."""
    last = {period.area: period for period in periods}
    return [period for period in periods if not period.admissions] or list(
        map(year_after, last.values())
    )


def _between_places() -> float:
    """The SD of log(1 + K) among the published values."""
    studies = published("bulti_other_studies")
    later = published("later_k").query("indicator == 'sam'")["k"]
    return float(np.log1p([*studies[["lower", "upper"]].mean(axis=1), *later]).std(ddof=1))


def _widened(k: float, variance: float = 0) -> KEstimate:
    margin = Z95 * math.sqrt(variance + _between_places() ** 2)
    return KEstimate(*np.expm1(math.log1p(k) + np.array([0, -margin, margin])).tolist())


def published_k(indicator: str = "sam") -> KEstimate:
    """A K for a place that has none of its own, from published values.

    It is their mean on the scale of log(1 + K), weighted by the number of sites. Its limits reflect
    how much K differs between places.
    """
    values = published("later_k").query("indicator == @indicator")
    return _widened(math.expm1(np.average(np.log1p(values["k"]), weights=values["sites"])))


def annual_k(period: Period) -> float:
    """A past period's K for a year, or NaN if a figure is unknown or zero."""
    if not (period.admissions and period.enrolled > 0):
        return math.nan
    return (period.admissions.estimate / period.enrolled - 1) * 12 / period.months


def borrowed_k(history: Sequence[Period]) -> KEstimate | None:
    """Predict K for a new area, from the latest plausible K of each other area; None if none."""
    latest = {past.area: past for past in history if 0 <= annual_k(past) <= HIGHEST_K}
    if len(latest) > 1:
        return pool_k(replace(NO_K, _period=past) for past in latest.values()).prediction
    # One area cannot show how much areas differ.
    return next((_widened(annual_k(past), past.log_variance) for past in latest.values()), None)


def yearly_past(history: Sequence[Period]) -> Past:
    """Divide each period's admissions evenly among its months, to make a monthly series.

    The areas are aligned so that each one's latest period ends in the last column.
    """
    months: dict[str, list[float]] = defaultdict(list)
    years: dict[str, int] = {}
    for past in history:
        if years.get(past.area) and year_of(past):  # the years between are unknown
            months[past.area] += [math.nan] * 12 * (year_of(past) - years[past.area] - 1)
        years[past.area] = year_of(past)
        length = max(round(past.months), 1)
        months[past.area] += [(past.admissions or UNKNOWN).estimate / length] * length
    counts = pd.DataFrame([each[::-1] for each in months.values()], list(months), dtype=float)
    return Past(counts.iloc[:, ::-1].set_axis(range(-counts.shape[1], 0), axis=1), yearly=True)


def believed(change: float, variance: float) -> float:
    """Shrink a measured change towards zero to allow for sampling error, on the log scale.

    The result is the posterior mean of the true change. A small change between imprecise surveys is
    mostly sampling error, and is shrunk a lot. The prior has heavy tails, because crises are not
    rare, so a large change is shrunk less.
    """
    if variance < 1e-4 or abs(change) > _CHANGES[-1]:
        return change
    logs = (
        -2.5 * np.log1p((_CHANGES / USUAL_CHANGE) ** 2 / 4)
        - (_CHANGES - change) ** 2 / variance / 2
    )
    return float(np.average(_CHANGES, weights=np.exp(logs - logs.max())))


def _as_surveyed(prevalence: Interval) -> Interval:
    """A prevalence with its own limits, or else with those of a usual survey. None is exact."""
    if prevalence.lower < prevalence.upper:
        return prevalence
    limits = exact_interval(prevalence.estimate * USUAL_SURVEY, USUAL_SURVEY)
    return Interval(prevalence.estimate, *map(float, limits))


def _move(period: Period, earlier: Sequence[Period], name: str) -> tuple[float, float]:
    """The change in one figure after shrinkage, and its SD, both on the log scale.

    Both are zero if the figure is unknown or is the same as the last one.
    """
    new, old = getattr(period, name), [getattr(past, name) for past in earlier]
    old = [figure for figure in old if figure.estimate > 0]
    if not old or not new.estimate > 0 or np.allclose(new, old[-1], atol=0):
        return 0, 0
    if name == "prevalence":
        new, *old = map(_as_surveyed, [new, *old])
    elif name == "population" or new.lower == new.upper:  # a count, or a target
        return math.log(new.estimate / old[-1].estimate), 0
    weights: dict[Hashable, float] = defaultdict(float)
    for age, figure in enumerate(reversed(old)):
        weights[figure] += _FADING**age * (1 - _FADING) / (1 - _FADING ** len(old))
    change = math.log(new.estimate) - sum(
        weights[each] * math.log(each.estimate) for each in set(old)
    )
    variance = log_variance(new) + sum(weights[each] ** 2 * log_variance(each) for each in set(old))
    real = believed(change, variance)
    return real, math.sqrt(variance) * (real / change if change else 0)


def _from_past(period: Period, earlier: Sequence[Period], outlook: Outlook) -> Area:
    moves = {
        name: _move(period, earlier, name) for name in ("population", "prevalence", "coverage")
    }
    name, cautions = period.area or "The area", []
    # A rise that the admissions already show is a part of the survey's, and must not count twice.
    change, error = moves["prevalence"]
    if change > 0:
        moves["prevalence"] = max(change - math.log(outlook.rise), 0), error
    if min(change, math.log(outlook.rise)) > math.log(1.1):
        cautions.append(
            f"{name}: the admissions and the new prevalence have both risen. They are taken to show the "
            "same crisis, so the order follows the larger of the two rises."
        )
    if impossible := [past for past in earlier if annual_k(past) < 0]:
        cautions.append(
            f"{name}: K is {annual_k(impossible[-1]):.2f}, which is impossible. Its population, "
            "prevalence or coverage is too high, or reports are missing. Its order rests on its "
            "admissions."
        )
    if abs(moves["population"][0]) > math.log(1.2):
        cautions.append(
            f"{name}: the population changes by {math.expm1(moves['population'][0]):+.0%}, and so "
            "does the forecast. If that is a new count of the same children, give the old figure."
        )
    for role in ("prevalence", "coverage"):
        if abs(moves[role][0]) > math.log(1.5):
            cautions.append(
                f"{name}: the {role} of {getattr(period, role).estimate:.1%} changes the forecast by "
                f"{math.expm1(moves[role][0]):+.0%}. Check that both were measured in the same way."
            )
    surveyed = [each.prevalence for each in (period, *earlier) if each.prevalence.estimate > 0]
    if moves["prevalence"][0] and any(each.lower == each.upper for each in surveyed):
        cautions.append(
            "A prevalence has no limits, so it is given the error of a usual survey of about 600 "
            "children. Only a part of its change is applied. Give the survey's own 95% limits."
        )
    if period.prevalence.estimate == 0:
        cautions.append(
            f"{name}: the new survey found no case, and was not used to lower the order."
        )
    factor = math.exp(sum(change for change, _ in moves.values()))
    sds = {source_of(period, role): sd for role, (_, sd) in moves.items() if sd}
    basis = OWN_PAST if factor == 1 else MOVED
    return Area(period, NO_K, "", outlook.times(factor), sds, basis, tuple(cautions))


def choose_bases(
    periods: Sequence[Period], ks: Mapping[str, KEstimate] | None = None, indicator: str = "sam"
) -> list[Area]:
    """Choose the best available way to forecast each future period.

    In order of preference: the area's past admissions, its K in ``ks``, the other areas' K, and a
    published K.
    """
    history, coming = [period for period in periods if period.admissions], to_come(periods)
    earlier = defaultdict(list)
    for past in history:
        earlier[past.area].append(past)
    lengths = {period.months for period in coming if not period.outlook and period.area in earlier}
    yearly = {months: yearly_past(history).outlooks(months) for months in lengths}
    areas, spare = [], None
    for period in coming:
        if outlook := period.outlook or yearly.get(period.months, {}).get(period.area):
            areas.append(_from_past(period, earlier[period.area], outlook))
        elif math.isnan(period.enrolled):
            areas.append(Area(period, NO_K, basis=NO_BASIS))
        elif ks and period.area in ks:
            areas.append(Area(period, ks[period.area]))
        else:
            if spare is None:
                k = borrowed_k(history)
                spare = (k, BORROWED) if k else (published_k(indicator), PUBLISHED)
            areas.append(Area(period, spare[0], spare[1], basis=spare[1]))
    return areas


def areas_to_supply(periods: Sequence[Period]) -> list[Area]:
    """Choose how to forecast the caseload of each area in a programme's future periods.

    An area with past admissions is forecast from them. Any other area uses the caseload equation,
    with the K of the other areas or else a published K. Doubtful figures raise a warning.

    Parameters
    ----------
    periods
        The ``periods`` of a programme table, from :func:`read_programme`. Those without admissions
        are forecast. If all have admissions, each area's next 12 months are forecast.

    Returns
    -------
    list of Area
        One for each area and future period, ready for :func:`supplies`. Its ``expected`` is the
        caseload in children, and its ``basis`` says how that was forecast.
    """
    areas = choose_bases(periods)
    for text in dict.fromkeys(text for area in areas for text in area.cautions):
        warn(text)
    return areas
