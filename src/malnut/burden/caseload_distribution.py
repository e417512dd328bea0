"""The probability distribution of one area's caseload, and of the total of several areas."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, stdtrit

from malnut.arrays import SEED, Z95, Array
from malnut.burden.admissions_forecast import Outlook
from malnut.burden.calibration import HIGHEST_K, KEstimate, Period
from malnut.burden.figures_with_limits import (
    EVERY_CASE,
    Interval,
    as_interval,
    count_log_error,
    log_margins,
)
from malnut.burden.pooling import PooledK
from malnut.errors import InputError
from malnut.files.labels import label_key

DRAWS = 20_000
_EVENLY = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)  # normal scores with equal chances
_STEP, _FURTHEST = 0.004, 4.5
_SCORES = np.arange(-_FURTHEST, _FURTHEST + _STEP / 2, _STEP)
_AT_A_LIMIT = ndtri(0.975)
_WIDEST_MARGIN = math.log(1000)  # stands in for a lower limit of zero


def as_k(k: Any) -> KEstimate:
    """Convert any form of K that :func:`forecast_caseload` takes into a checked KEstimate."""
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
    return k


def turnover(k: KEstimate, months: float) -> Interval:
    """1 + K for a period. No real K is negative, so K and its limits stop at zero."""
    k = k.over(months)
    return Interval(*(1 + max(value, 0) for value in (k.estimate, k.lower, k.upper)))


def log_errors(period: Period, k: KEstimate) -> dict[str, tuple[float, float]]:
    """How far each input's 95% limits lie below and above it, on the log scale."""
    ratio, low, high = turnover(k, period.months)
    size = Z95 * count_log_error(period.population)
    return {
        "prevalence": log_margins(period.prevalence) if period.prevalence.estimate else (0, 0),
        "coverage": log_margins(period.coverage),
        "population": (size, size),
        "k": (math.log(ratio / low), math.log(high / ratio)),
    }


def source_of(period: Period, name: str) -> Hashable:
    """Identify the survey that a prevalence or a coverage came from.

    Equal figures are taken to come from one survey, unless their surveys have different names.
    """
    figure = tuple(round(value, 12) for value in getattr(period, name))
    return name, figure, label_key(getattr(period, f"{name}_survey"))


@dataclass(frozen=True)
class Area:
    """One area's figures for a future period. ``basis`` says how its caseload is forecast.

    If the area has an ``outlook`` (a forecast from past admissions), that gives the caseload, and
    ``moves`` holds the extra SD, on the log scale, from each new survey that adjusted it. Otherwise
    the caseload equation is used, and areas with the same ``k_source`` share the error in K.
    """

    figures: Period
    k: KEstimate
    k_source: str = ""
    outlook: Outlook | None = None
    moves: dict[Hashable, float] = field(default_factory=dict)
    basis: str = "the K given"
    cautions: tuple[str, ...] = ()

    @property
    def expected(self) -> float:
        """The caseload; NaN if nothing is known of it."""
        if self.outlook:
            return self.outlook.expected
        return self.figures.enrolled * turnover(self.k, self.figures.months).estimate

    def source(self, name: str) -> Hashable:
        """Identify the source of one input, so that areas with the same source share its error.

        All populations are taken to share one error, as if they came from one census.
        """
        if name == "k":
            return name, self.k_source or (self.k.estimate, self.k.lower, self.k.upper)
        return name if name == "population" else source_of(self.figures, name)

    def errors(self) -> dict[Hashable, float]:
        """The SD, on the log scale, that each source of error contributes to the caseload.

        The errors of areas that share a source are correlated.
        """
        if self.outlook:
            own = math.sqrt(self.outlook.spread**2 - self.outlook.shared**2)
            return {"the year": self.outlook.shared, ("area", self.figures.label): own} | self.moves
        errors = {name: up / Z95 for name, (_, up) in log_errors(self.figures, self.k).items()}
        errors["k"] = float(
            np.log(self._turnovers(np.array([1.0]))[0] / self._turnovers(np.zeros(1))[0])
        )
        if not self.expected:
            errors["prevalence"] = 1
        return {self.source(name): error for name, error in errors.items()}

    def _turnovers(self, scores: Array) -> Array:
        """The quantiles of 1 + K at these z-scores. A pooled K follows Student's t."""
        centre, low, high = turnover(self.k, self.figures.months)
        if math.isinf(freedom := self.k._freedom):
            return centre * np.where(scores < 0, centre / low, high / centre) ** (
                scores / _AT_A_LIMIT
            )
        year = self.k.over(12)
        margin = math.log1p(year.upper) - math.log1p(year.estimate)
        steps = stdtrit(freedom, ndtr(scores)) / stdtrit(freedom, 0.975)
        highest = math.log1p(max(HIGHEST_K, year.estimate))
        logs = np.clip(math.log1p(year.estimate) + margin * steps, 0, highest)
        return 1 + np.expm1(logs) * self.figures.months / 12

    def _by_equation(self, scores: Array) -> Array:
        errors = log_errors(self.figures, self.k)
        has_long_tails = math.isfinite(self.k._freedom)
        if has_long_tails:
            del errors["k"]
        down, up = (
            np.minimum(np.linalg.norm(list(errors.values()), axis=0), _WIDEST_MARGIN) / _AT_A_LIMIT
        )
        if not has_long_tails:
            return scores * np.where(scores < 0, down, up)
        grid = _EVENLY[25::50]  # every pairing of K's error with that of the surveys
        of_k = np.log(self._turnovers(grid) / turnover(self.k, self.figures.months).estimate)
        sums = np.sort(np.add.outer(of_k, grid * np.where(grid < 0, down, up)), axis=None)
        return np.interp(ndtr(scores), np.linspace(0, 1, len(sums)), sums)

    def _with_no_case(self, scores: Array) -> Array:
        """The quantiles of the caseload when the survey found no case.

        The prevalence is given an exponential distribution, with a probability of 2.5% of being
        above the survey's upper limit.
        """
        median = self.figures.prevalence.upper * math.log(0.5) / math.log(0.025)
        typical = replace(self, figures=replace(self.figures, prevalence=Interval(*[median] * 3)))
        own = np.log(log_ndtr(-scores) / math.log(0.5))
        logs = np.sign(scores) * np.hypot(own, typical._by_equation(scores))
        return typical.expected * np.exp(logs) if median else np.zeros_like(scores)

    def at(self, scores: Array) -> Array:
        """The quantiles of the caseload at these z-scores: 1.96 gives the upper 95% limit."""
        if self.outlook:
            return replace(
                self.outlook, spread=math.hypot(self.outlook.spread, *self.moves.values())
            ).at(scores)
        if not self.expected:
            return self._with_no_case(scores) if self.figures.prevalence.upper else 0 * scores
        return self.expected * np.exp(self._by_equation(scores))

    def everyone(self) -> "Area":
        """The same area with 100% coverage, so that its caseload equals its burden."""
        figures, coverage = replace(self.figures, coverage=EVERY_CASE), self.figures.coverage
        if not self.outlook:
            return replace(self, figures=figures)
        moves = self.moves | {self.source("coverage"): log_margins(coverage)[1] / Z95}
        return replace(
            self, figures=figures, outlook=self.outlook.times(1 / coverage.estimate), moves=moves
        )


@lru_cache(maxsize=512)
def _shuffled(seed: int, number: int) -> Array:
    return np.random.default_rng([seed, number]).permutation(_EVENLY).astype(np.float32)


def _total_draws(areas: Sequence[Area], seed: int) -> Array:
    """Draws of the areas' sum. Each source of error is drawn once, for all the areas that share it."""
    drawn, total = dict[Hashable, Array](), np.zeros(DRAWS)
    for area in areas:
        errors, scores = {key: sd for key, sd in area.errors().items() if sd}, np.zeros(DRAWS)
        for source, sd in errors.items():
            if source not in drawn:
                drawn[source] = _shuffled(seed, len(drawn))
            scores += sd / math.hypot(*errors.values()) * drawn[source]
        total += area.at(_SCORES).take(
            np.rint((scores + _FURTHEST) / _STEP).astype(int), mode="clip"
        )
    return total


def quantiles(areas: Sequence[Area], probabilities: Sequence[float], seed: int = SEED) -> Array:
    """The quantiles of the areas' total caseload, one for each probability."""
    each = np.array([area.at(ndtri(probabilities)) for area in areas])
    if len(areas) == 1:
        return each[0]
    # Each area's draws have a long upper tail, so their sum would drift above the estimates' sum.
    draws = _total_draws(areas, seed)
    centre = sum(area.expected or area.at(np.zeros(1))[0] for area in areas)
    shifted = np.quantile(draws, probabilities) - np.median(draws) + centre
    return np.maximum(shifted, each.max(axis=0))


def enough_for(areas: Sequence[Area], probability: float) -> float:
    """The total caseload that will not be exceeded, with a given probability (0.5 or more)."""
    return float(quantiles(areas, [probability])[0])


def with_limits(areas: Sequence[Area], lower: float, upper: float) -> Interval:
    """The areas' expected total caseload with the given limits, widened if they exclude it."""
    expected = sum(area.expected for area in areas)
    return Interval(expected, min(lower, expected), max(upper, expected))


def total_caseload(areas: Sequence[Area]) -> Interval:
    """The areas' caseload together, with its 95% limits."""
    return with_limits(areas, *quantiles(areas, [0.025, 0.975]).tolist())
