"""Forecast from past admissions, with a spread taken from how far such forecasts have missed."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from malnut.arrays import Array
from malnut.burden import level_and_growth

#: Misses have heavier tails than a normal curve: those of Student's t with this freedom.
FREEDOM = 5
#: Added to both counts before they are compared, so that a handful of children is no great miss.
FEW = 5
#: The public programmes count as this many years of a programme's own misses, and so does a
#: programme for each of its areas.
STEADYING = 2
_LONGEST_MISS = 3  # in spreads; beyond it one wrong figure would set them all
_SCORES = np.linspace(-5, 5, 2001)
_TAILS = stdtrit(FREEDOM, ndtr(_SCORES))
T_VARIANCE = FREEDOM / (FREEDOM - 2)


class Tuning(NamedTuple):
    """The constants that were fitted to the public programmes; see ``evidence.forecasts``.

    ``slow`` and ``recent`` set the level. A year's spread is ``large`` in a very large area, and
    gains ``small`` at 1,000 admissions. ``lean`` widens it upwards and narrows it downwards.
    ``shared`` is the spread of a whole programme's total, from good and bad years for all its areas.
    """

    slow: float = 0.03
    recent: float = 0.3
    large: float = 0.1
    small: float = 0.25
    lean: float = 0.15
    shared: float = 0.16


def _squared(misses: Array) -> Array:
    """Misses in spreads, squared so that the usual ones average 1."""
    return np.minimum(misses**2 / T_VARIANCE, _LONGEST_MISS**2)


@dataclass(frozen=True)
class Outlook:
    """One area's admissions in each month to come, and their total's spread on the log scale.

    ``shared`` is the part of the spread that all the areas have in common.
    """

    by_month: tuple[float, ...]
    spread: float
    shared: float
    lean: float = Tuning().lean

    @property
    def expected(self) -> float:
        """The total."""
        return sum(self.by_month)

    def times(self, factor: float) -> "Outlook":
        """The same outlook, for more or fewer children."""
        return replace(self, by_month=tuple(factor * count for count in self.by_month))

    def at(self, scores: Array) -> Array:
        """The total at the quantile of each normal score."""
        misses = (
            self.spread * np.interp(scores, _SCORES, _TAILS) * (1 + self.lean * np.sign(scores))
        )
        return np.maximum((self.expected + FEW) * np.exp(misses) - FEW, 0)


@dataclass(frozen=True, eq=False)
class Past:
    """Admissions, with a row for each area and a column for each month. NaN is an unknown month.

    If ``yearly``, each year's total has been shared evenly among its months.
    """

    counts: pd.DataFrame
    yearly: bool = False
    tuning: Tuning = field(default_factory=Tuning)
    _paths: dict[tuple[int, int], Array] = field(default_factory=dict, repr=False)

    @cached_property
    def values(self) -> Array:
        """The counts as an array."""
        return self.counts.to_numpy(float)

    def starts(self, before: int | None = None) -> range:
        """The earlier moments to forecast from: every quarter that has a year behind it."""
        step, end = 12 if self.yearly else 3, self.counts.shape[1] if before is None else before
        return range(12 + (end - 12) % step, end, step)

    def path(self, start: int, months: int) -> Array:
        """The months from position ``start``, forecast from those before it alone."""
        length = 12 * math.ceil(months / 12)
        if (start, length) not in self._paths:
            known, (slow, recent, *_) = self.values[:, :start], self.tuning
            self._paths[start, length] = level_and_growth.expected(
                known, length, slow, recent, seasonal=not self.yearly
            )
        return self._paths[start, length][:, :months]

    def _usual_spread(self, start: int, totals: Array, months: Array | float) -> Array:
        """The public programmes' spread. Small areas, short periods and short pasts miss by more."""
        months = np.maximum(months, 1)
        size = (totals * 12 / months + FEW) / 1000
        known = np.isfinite(self.values[:, :start]).sum(axis=1)
        spread = np.sqrt(
            self.tuning.large**2 + self.tuning.small**2 / np.sqrt(np.maximum(size, 0.05))
        )
        return (
            spread
            * np.maximum(12 / months, months / 12) ** 0.15
            * (12 / np.clip(known, 1, 12)) ** 0.25
        )

    def _own_misses(self, end: int, months: int) -> tuple[Array, float]:
        """How much further than usual each area's forecasts missed, and the spread of their total."""
        squares, years = np.zeros((2, len(self.counts)))
        of_totals, weight = [], self.starts(end).step / 12
        for start in self.starts(end):
            actual = np.maximum(self.values[:, start : min(start + months, end)], 0)
            forecast = self.path(start, actual.shape[1])
            seen = np.isfinite(actual + forecast)
            actual, forecast = (np.where(seen, each, 0).sum(axis=1) for each in (actual, forecast))
            usual = self._usual_spread(start, forecast, seen.sum(axis=1))
            squares += weight * _squared(np.log((actual + FEW) / (forecast + FEW)) / usual)
            years += weight * seen.any(axis=1)
            miss = np.log((actual.sum() + FEW) / (forecast.sum() + FEW)) / self.tuning.shared
            of_totals += [_squared(miss)] * bool(seen.any())
        # Areas share their good and bad years, so many count for no more than a few.
        worth = 1 / math.sqrt(int(np.count_nonzero(years)) or 1)
        overall = (STEADYING + worth * squares.sum()) / (STEADYING + worth * years.sum())
        shared = (STEADYING + weight * sum(of_totals)) / (STEADYING + weight * len(of_totals))
        own = (STEADYING * overall + squares) / (STEADYING + years)
        return np.sqrt(own), self.tuning.shared * math.sqrt(shared)

    def outlooks(self, months: float, start: int | None = None) -> dict[str, Outlook]:
        """The outlook of each area that reported in the twelve months before ``start``, or the end."""
        start, whole = self.counts.shape[1] if start is None else start, math.ceil(months)
        paths = self.path(start, whole) * np.minimum(months - np.arange(whole), 1)
        own, shared = self._own_misses(start, whole)
        spreads = own * self._usual_spread(start, paths.sum(axis=1), months)
        is_open = np.isfinite(self.values[:, max(start - 12, 0) : start]).any(axis=1)
        return {
            area: Outlook(tuple(path.tolist()), spread, min(shared, spread), self.tuning.lean)
            for area, path, spread in zip(
                self.counts.index[is_open], paths[is_open], spreads[is_open].tolist(), strict=True
            )
        }
