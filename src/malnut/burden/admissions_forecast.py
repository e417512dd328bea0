"""Forecast admissions from past admissions, with limits based on earlier forecast errors."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from malnut.arrays import Array
from malnut.burden.admissions_level import USUAL_FADING, Fading, Levels, levels, ratio
from malnut.burden.programme_events import History, allow_for_events, without_events

#: Forecast errors have heavy tails, so they follow Student's t with these degrees of freedom.
FREEDOM = 5
#: Added to both counts before they are compared, so that a few children are not a large error.
FEW = 5
#: The weight, in years of data, with which a programme's spread of errors is shrunk towards that of
#: the public programmes, and each area's spread towards that of its programme.
STEADYING = 2
_LONGEST_MISS = 3  # in spreads; beyond it one wrong figure would set them all
_SCORES = np.linspace(-5, 5, 2001)
_TAILS = stdtrit(FREEDOM, ndtr(_SCORES))
T_VARIANCE = FREEDOM / (FREEDOM - 2)


class Tuning(NamedTuple):
    """The constants of the forecast, fitted to the public programmes.

    They are fitted in ``evidence.forecast_validation``. A "spread" is the scale of the forecast
    errors, on the log scale.

    ``fading`` says how fast a rise or a fall fades. ``large`` is the spread for a year in a very
    large area. ``small`` is the extra spread in an area with 1,000 admissions a year; the two are added
    as squares. ``lean`` skews the errors: it widens the upper side and narrows the lower side.
    ``shared`` is the spread of a whole programme's total, which comes from good and bad years that
    affect all its areas.
    """

    fading: Fading = USUAL_FADING
    large: float = 0.1
    small: float = 0.25
    lean: float = 0.15
    shared: float = 0.13


def _squared(misses: Array) -> Array:
    """Square the standardised forecast errors, scale them to average 1, and cap the largest."""
    return np.minimum(misses**2 / T_VARIANCE, _LONGEST_MISS**2)


@dataclass(frozen=True)
class Outlook:
    """One area's forecast of admissions in each future month, with the uncertainty of the total.

    ``spread`` is the scale of the total's forecast error, on the log scale. ``shared`` is the part
    of it that is common to all the areas. ``rise`` is how many times the forecast exceeds both the
    usual level and the same months last year, or 1 if it does not.
    """

    by_month: tuple[float, ...]
    spread: float
    shared: float
    lean: float = Tuning().lean
    rise: float = 1

    @property
    def expected(self) -> float:
        """The expected admissions in all the months together."""
        return sum(self.by_month)

    def times(self, factor: float) -> "Outlook":
        """The same forecast, with each month's admissions multiplied by ``factor``."""
        return replace(self, by_month=tuple(factor * count for count in self.by_month))

    def at(self, scores: Array) -> Array:
        """The quantiles of total admissions at these z-scores: 1.96 gives the upper 95% limit."""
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
    _histories: dict[int, History] = field(default_factory=dict, repr=False)
    _levels: dict[tuple[int, int], Levels] = field(default_factory=dict, repr=False)

    @cached_property
    def values(self) -> Array:
        """The counts as an array."""
        return self.counts.to_numpy(float)

    def starts(self, before: int | None = None) -> range:
        """The positions of the months from which past forecasts can be tested.

        There is one each quarter (each year, for yearly data), after the first 12 months.
        """
        step, end = 12 if self.yearly else 3, self.counts.shape[1] if before is None else before
        return range(12 + (end - 12) % step, end, step)

    def only(self, areas: pd.Index) -> "Past":
        """The past of some of the areas."""
        return Past(self.counts.loc[areas], self.yearly, self.tuning)

    def history(self, start: int | None = None) -> History:
        """The months before position ``start``, or all of them, with their events allowed for."""
        start = self.counts.shape[1] if start is None else start
        if start not in self._histories:
            known, names = self.values[:, :start], list(self.counts.index)
            self._histories[start] = (
                without_events(known) if self.yearly else allow_for_events(known, names)
            )
        return self._histories[start]

    def levels(self, start: int, months: int) -> Levels:
        """The usual and recent levels for ``months`` months from position ``start``."""
        length = 12 * math.ceil(months / 12)
        if (start, length) not in self._levels:
            history = self.history(start)
            counts = np.where(history.ended[:, None], np.nan, history.counts)
            self._levels[start, length] = levels(counts, length, seasonal=not self.yearly)
        return Levels(*(each[:, :months] for each in self._levels[start, length]))

    def path(self, start: int, months: int) -> Array:
        """Forecast ``months`` months from position ``start``, using only the earlier months."""
        return self.levels(start, months).expected(self.tuning.fading)

    def _usual_spread(self, start: int, totals: Array, months: Array | float) -> Array:
        """The spread of forecast errors that is typical of the public programmes.

        It is larger for small areas, for periods shorter or longer than a year, and for areas with
        under a year of reports.
        """
        months = np.maximum(months, 1)
        size = (totals * 12 / months + FEW) / 1000
        known = np.isfinite(self.history(start).counts).sum(axis=1)
        spread = np.sqrt(
            self.tuning.large**2 + self.tuning.small**2 / np.sqrt(np.maximum(size, 0.05))
        )
        return (
            spread
            * np.maximum(12 / months, months / 12) ** 0.15
            * (12 / np.clip(known, 1, 12)) ** 0.25
        )

    def _own_misses(self, end: int, months: int) -> tuple[Array, float]:
        """Measure the errors of this programme's earlier forecasts.

        Returns each area's spread as a multiple of the typical one, and the spread of the total.
        A miss that an event explains is left out, because it says nothing of ordinary years.
        """
        history, (squares, years) = self.history(end), np.zeros((2, len(self.counts)))
        of_totals, weight = [], self.starts(end).step / 12
        for start in self.starts(end):
            actual = history.counts[:, start : start + months]
            forecast = self.path(start, actual.shape[1])
            seen = np.isfinite(actual + forecast) & (history.settled <= start)[:, None]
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

    def _rises(self, start: int, months: int) -> Array:
        """Each area's forecast over the higher of its usual level and last year's, if above 1."""
        usual, counts = self.levels(start, months).usual, self.history(start).counts
        last_year = counts[:, np.arange(months) % 12 - 12] if start >= 12 else usual
        before = np.fmax(
            usual.sum(axis=1), np.where(np.isnan(last_year), usual, last_year).sum(axis=1)
        )
        return np.fmax(ratio(self.path(start, months).sum(axis=1), before), 1)

    def outlooks(self, months: float, start: int | None = None) -> dict[str, Outlook]:
        """Forecast each area that reported in the twelve months before ``start``, and is open.

        By default the forecast starts after the last month of the data.
        """
        start, whole = self.counts.shape[1] if start is None else start, math.ceil(months)
        paths = self.path(start, whole) * np.minimum(months - np.arange(whole), 1)
        own, shared = self._own_misses(start, whole)
        spreads = own * self._usual_spread(start, paths.sum(axis=1), months)
        history = self.history(start)
        is_open = np.isfinite(history.counts[:, -12:]).any(axis=1) & ~history.ended
        figures = zip(paths.tolist(), spreads.tolist(), self._rises(start, whole), strict=True)
        outlooks = (
            Outlook(tuple(path), spread, min(shared, spread), self.tuning.lean, float(rise))
            for path, spread, rise in figures
        )
        return dict(compress(zip(self.counts.index, outlooks, strict=True), is_open))
