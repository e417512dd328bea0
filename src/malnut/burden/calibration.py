"""Calibrate K from what a programme admitted: K = L / CNP - 1."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Z95, Array
from malnut.burden.admissions_forecast import Outlook
from malnut.burden.figures_with_limits import (
    Interval,
    as_count,
    as_proportion,
    count_log_error,
    effective_sample_size,
    log_margins,
    log_variance,
)
from malnut.errors import InputError, positive, unknown, warn
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import CHILDREN_IN_THE_AREA, SETTINGS
from malnut.settings.kinds import Count

_DRAWS = replace(SETTINGS["replicates"], kind=Count("1000000", least=1000, whole=True))
METHODS = ("approximate", "bootstrap")
HIGHEST_K = 52  # an average episode shorter than a week


@dataclass(frozen=True)
class Period:
    """One area's population, admissions, prevalence and coverage in one period.

    For a future period ``admissions`` is None, and ``outlook`` holds the forecast from the area's
    monthly reports, if there are any.
    """

    population: Interval
    admissions: Interval | None
    prevalence: Interval
    coverage: Interval
    months: float = 12
    area: str = ""
    period: str = ""
    prevalence_survey: str = ""
    coverage_survey: str = ""
    outlook: Outlook | None = field(default=None, repr=False, compare=False)

    @property
    def label(self) -> str:
        """The area and the period."""
        return f"{self.area} {self.period}".strip()

    @property
    def enrolled(self) -> float:
        """CNP: the cases in the programme at any one time."""
        return self.coverage.estimate * self.population.estimate * self.prevalence.estimate

    @property
    def log_variance(self) -> float:
        """The variance of log(L / CNP)."""
        counts = (count for count in (self.population, self.admissions) if count)
        return (
            log_variance(self.prevalence)
            + log_variance(self.coverage)
            + sum(count_log_error(count) ** 2 for count in counts)
        )


@dataclass(frozen=True)
class KEstimate:
    """An incidence correction factor with its 95% limits.

    Attributes
    ----------
    estimate
        K for a period of ``months``.
    lower
        Its lower 95% limit.
    upper
        Its upper 95% limit.
    months
        The length of that period.
    notes
        What was assumed, and what a reader should know.
    """

    estimate: float
    lower: float
    upper: float
    months: float = 12
    notes: tuple[str, ...] = ()
    _period: Period | None = field(default=None, repr=False, compare=False)
    _freedom: float = field(default=math.inf, repr=False, compare=False)  # of its limits' t

    def over(self, months: float) -> "KEstimate":
        """K for a period of another length, if cases arise at the same rate all year.

        Only new cases are rescaled; those present at the start count once in any period.
        """
        scale = positive("months", months) / self.months
        limits = (scale * value for value in (self.estimate, self.lower, self.upper))
        estimate, lower, upper = limits
        return replace(self, estimate=estimate, lower=lower, upper=upper, months=months)


@takes_settings(population=CHILDREN_IN_THE_AREA, admissions=None, replicates=_DRAWS)
def calibrate_k(
    *,
    population: Any,
    admissions: Any,
    prevalence: Any,
    coverage: Any,
    months: float = 12,
    method: str = "approximate",
    replicates: int = 1_000_000,
    seed: int = SEED,
    prevalence_survey: str | int | None = None,
    coverage_survey: str | int | None = None,
    area: str | int | None = None,
) -> KEstimate:
    """Estimate the incidence correction factor K from admissions, as in Bulti et al. (2017).

    Parameters
    ----------
    population, admissions
        The children in the programme's area, and those admitted in the period. Each is a number,
        or ``(estimate, lower, upper)`` if it is uncertain.
    prevalence, coverage
        Each ``(estimate, lower, upper)``, as proportions or as text such as "1.6%". The
        prevalence may also be a row or a table from :func:`estimate`; from a table, the counted
        SAM is taken.
    months
        The period that the admissions cover. The result is K for that period, and its
        ``over(12)`` is K for a year.
    method
        "approximate" sets limits on the log scale. "bootstrap" gives the median and percentiles
        of binomial draws; a draw with no cases counts as an infinite K.
    replicates, seed
        For the bootstrap.
    prevalence_survey, coverage_survey, area
        Names for the two surveys and for the place. They leave this K as it is, and tell
        :func:`pool_k` which results share a survey's error. With no names, results that have
        equal figures are taken to share that survey.

    Returns
    -------
    KEstimate
        K for a period of ``months``, as ``estimate`` with the 95% limits ``lower`` and ``upper``. K
        has no unit: it is the number of new cases for each case present at the start. ``notes``
        says what was assumed.

    Warns
    -----
    MalnutWarning
        If K is negative, implausibly large or without an upper limit, or coverage has no limits.

    Examples
    --------
    >>> k = calibrate_k(population=3_550_827, admissions=320_047,
    ...                 prevalence=(0.016, 0.005, 0.0271), coverage=(0.366, 0.323, 0.409))
    >>> round(k.estimate, 2), round(k.lower, 2), round(k.upper, 2)
    (14.39, 6.64, 30.02)
    """
    notes: list[str] = []
    period = Period(
        as_count("population", population),
        as_count("admissions", admissions),
        as_proportion("prevalence", prevalence, notes),
        as_proportion("coverage", coverage, notes),
        months,
        area=_name(area),
        prevalence_survey=_name(prevalence_survey),
        coverage_survey=_name(coverage_survey),
    )
    k = calibrate(period, method, replicates, seed)
    for caution in cautions(k, period):
        warn(caution)
    return replace(k, notes=(*notes, *k.notes))


def _name(label: str | int | None) -> str:
    """A label as text. A missing value becomes "", and not "nan"."""
    return "" if pd.isna(label) else str(label).strip()


@takes_settings(replicates=_DRAWS)
def calibrate(
    period: Period, method: str = "approximate", replicates: int = 1_000_000, seed: int = SEED
) -> KEstimate:
    """Estimate the incidence correction factor K for one period of a programme table.

    Parameters
    ----------
    period
        One area's population and admissions (numbers of children) and its prevalence and coverage
        (proportions), such as an item of ``read_programme(...).history``. It must have admissions,
        and its prevalence must have 95% limits.
    method
        "approximate" sets the limits on the log scale. "bootstrap" gives the median and percentiles
        of random binomial draws.
    replicates, seed
        The number of draws for the bootstrap, and the seed that fixes them.

    Returns
    -------
    KEstimate
        K for a period of the same length, as ``estimate`` with the 95% limits ``lower`` and
        ``upper``. Any cautions are in its ``notes``; they are not raised as warnings.
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if not period.prevalence.standard_error:
        raise InputError(
            "The prevalence needs its 95% limits, because most of the uncertainty in K comes from the "
            "prevalence."
        )
    assert period.admissions is not None
    ratio, notes = period.admissions.estimate / period.enrolled, []
    if method == "approximate":
        factor = math.exp(Z95 * math.sqrt(period.log_variance))
        ratios = [ratio, ratio / factor, ratio * factor]
    else:
        rng = np.random.default_rng(seed)
        draws = _ratio_draws(period, replicates, rng)
        ratios = np.quantile(draws, [0.5, 0.025, 0.975], method="inverted_cdf").tolist()
        if empty := int(np.isinf(draws).sum()):
            notes.append(
                f"{empty:,} of {replicates:,} draws had no cases or no "
                "coverage. K is infinite in those draws, so they are counted as the highest values."
            )
    if period.months != 12:
        notes.append(
            f"This K is for {period.months:g} months, not a year. It assumes that the cases present "
            "at the start were admitted during the period, as in a new programme. If the programme was "
            "already running, use a whole year's admissions instead."
        )
    if Z95 * math.sqrt(log_variance(period.prevalence)) > 1.25 * max(
        log_margins(period.prevalence)
    ):
        notes.append(
            "The confidence interval of the prevalence is far from symmetrical. Bulti's method treats "
            "it as symmetrical, so the interval for K is too wide."
        )
    estimate, lower, upper = (value - 1 for value in ratios)
    k = KEstimate(estimate, lower, upper, period.months, _period=period)
    return replace(k, notes=(*notes, *cautions(k, period)))


def _ratio_draws(period: Period, size: int, rng: np.random.Generator) -> Array:
    def share(proportion: Interval) -> Array | float:
        n = effective_sample_size(proportion)
        return (
            proportion.estimate
            if math.isinf(n)
            else rng.binomial(int(n), proportion.estimate, size) / n
        )

    def count(number: Interval | None) -> Array | float:
        assert number is not None
        error = count_log_error(number)
        return number.estimate * (rng.lognormal(0, error, size) if error else 1)

    enrolled = np.asarray(
        share(period.prevalence) * share(period.coverage) * count(period.population)
    )
    with np.errstate(divide="ignore"):
        return count(period.admissions) / enrolled


def cautions(k: KEstimate, period: Period) -> list[str]:
    """List the warnings that apply to a calibrated K, each with its explanation."""
    checks = {
        f"K is negative ({k.estimate:.2f}), which is impossible. The programme admitted fewer "
        f"children in the whole period than the {period.enrolled:,.0f} who should be in treatment on "
        "any one day. The prevalence, coverage or population is too high, or the admissions are "
        "incomplete.": k.estimate < 0,
        f"A K of {k.estimate:.0f} implies that an episode lasts under a week. Check the units. Also "
        "check that the admissions and the prevalence use the same case definition and area.": (
            k.over(12).estimate > HIGHEST_K
        ),
        "K has no upper limit, because over 2.5% of the draws had no cases. The prevalence "
        "survey is too small for the bootstrap.": math.isinf(k.upper),
        "Coverage has no limits and is taken as exact, so the interval is too narrow.": (
            not period.coverage.standard_error
        ),
    }
    return [message for message, applies in checks.items() if applies]


def with_narrower(period: Period, *, prevalence: float = 0, coverage: float = 0) -> Period:
    """Copy a period with narrower confidence intervals, as if its surveys had been larger.

    Parameters
    ----------
    period
        One area's figures for one period, from :func:`read_programme`.
    prevalence, coverage
        The proportion by which to narrow each interval, from 0 to below 1. With 0.6, each limit
        moves 60% of the way towards the estimate.

    Returns
    -------
    Period
        A copy with the same estimates and the new limits.
    """

    def cut(interval: Interval, share: float) -> Interval:
        if not 0 <= share < 1:
            raise InputError(
                f"An interval can be narrowed by a share from 0 to below 1, not {share:g}."
            )
        centre = interval.estimate
        return Interval(*(centre + (1 - share) * (value - centre) for value in interval))

    return replace(
        period,
        prevalence=cut(period.prevalence, prevalence),
        coverage=cut(period.coverage, coverage),
    )
