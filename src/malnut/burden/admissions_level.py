"""Forecast monthly admissions from the level, seasonal pattern and growth of past admissions.

Each function takes a row of monthly counts for each area, with NaN where a month is unknown.
"""

from typing import NamedTuple

import numpy as np

from malnut.arrays import Array

#: The weight of the latest month in the usual level, and in the recent level.
USUAL_WEIGHT, RECENT_WEIGHT = 0.03, 0.5
#: A trend of this many standard errors gets half weight. Droughts often mimic weaker trends.
STEADY_GROWTH = 10
_MOST_GROWTH = np.log(2)
#: The weight given to a seasonal pattern that was seen only once.
_SEEN_ONCE = 0.5
_HALF_YEARS_OF_GROWTH = (4, 10)


class Fading(NamedTuple):
    """The share of the gap between the recent and the usual level that is left after each month.

    A rise is ``widespread`` as far as the whole programme has risen too, and ``local`` beyond that.
    """

    widespread: float
    local: float
    fall: float


#: Fitted to the public programmes, in ``evidence.forecast_validation``.
USUAL_FADING = Fading(widespread=0.98, local=0.8, fall=0.3)


class Levels(NamedTuple):
    """Each area's admissions in each future month, at its usual level and at its recent level."""

    usual: Array
    recent: Array

    def widespread_rise(self) -> Array:
        """The part of each area's rise that is no greater, in proportion, than the programme's."""
        overall = np.nan_to_num(ratio(np.nansum(self.recent, 0), np.nansum(self.usual, 0)))
        return np.maximum(np.minimum(self.recent, overall * self.usual) - self.usual, 0)

    def expected(self, fading: Fading) -> Array:
        """The forecast, which starts near the recent level and fades towards the usual level."""
        ahead, widespread = np.arange(1, self.usual.shape[1] + 1), self.widespread_rise()
        rest = self.recent - self.usual - widespread
        return (
            self.usual
            + widespread * fading.widespread**ahead
            + rest * np.where(rest > 0, fading.local, fading.fall) ** ahead
        )


def ratio(above: Array, below: Array) -> Array:
    """Divide, giving NaN where the denominator is not above zero."""
    above, below = np.broadcast_arrays(above, below)
    return np.divide(above, below, out=np.full(above.shape, np.nan), where=below > 0)


def mean_known(values: Array, axis: int, weights: Array | float = 1.0) -> Array:
    """The weighted mean of the values that are known."""
    known = np.isfinite(values) * weights
    return ratio((np.nan_to_num(values) * known).sum(axis), known.sum(axis))


def _trend(counts: Array) -> Array:
    """The centred 12-month moving average, held constant at both ends of the series."""
    means = mean_known(np.lib.stride_tricks.sliding_window_view(counts, 12, axis=1), 2)
    months = np.arange(counts.shape[1])
    return np.array([np.interp(months, months[:-11] + 5.5, row) for row in means])


def _repeated(swings: Array, seen_once: float) -> Array:
    """Each month's mean seasonal deviation, shrunk towards zero the more the years disagree."""
    mean, years = np.nan_to_num(mean_known(swings, -2)), np.isfinite(swings).sum(-2)
    freedom = np.maximum(years - 1, 0).sum(-1, keepdims=True)
    noise = ratio(np.nansum((swings - mean[..., None, :]) ** 2, (-2, -1))[..., None], freedom)
    noise = noise / np.maximum(years, 1)
    signal = np.maximum((mean**2 - noise).mean(-1, keepdims=True), 0)
    return mean * np.where(freedom >= 6, np.nan_to_num(ratio(signal, signal + noise)), seen_once)


def seasons(counts: Array) -> tuple[Array, Array]:
    """Calculate twelve seasonal factors for the whole programme, and twelve for each area.

    The factors start at the first month of the data. Each month is compared with the 12-month
    moving average, so that growth is not mistaken for a seasonal pattern.
    """
    areas, months = counts.shape
    if months < 12:
        return np.ones(12), np.ones((areas, 12))
    # The last six months have no centred average yet, so a new surge would pass for a season.
    ratios = ratio(counts, _trend(counts))[:, : max(months - 6, 12)]
    ratios = np.pad(ratios, ((0, 0), (0, -ratios.shape[1] % 12)), constant_values=np.nan)
    ratios = ratios.reshape(areas, -1, 12)
    weights = np.sqrt(np.nan_to_num(mean_known(counts, 1)))[:, None, None]
    shared = 1 + _repeated(mean_known(ratios, 0, weights) - 1, _SEEN_ONCE)
    own = np.maximum(shared + _repeated(ratios - shared, _SEEN_ONCE / 2), 0.1)
    return shared / shared.mean(), own / own.mean(axis=1, keepdims=True)


def _slope(logs: Array) -> tuple[Array, Array]:
    """The monthly growth rate fitted to half-yearly logarithms, and its weight from 0 to 1."""
    known = np.isfinite(logs)
    months = np.where(known, 6.0 * np.arange(logs.shape[1]), np.nan)
    x, y = (np.nan_to_num(each - mean_known(each, 1)[:, None]) for each in (months, logs))
    slope = np.nan_to_num(ratio((x * y).sum(1), (x**2).sum(1)))
    variance = ratio(((y - slope[:, None] * x) ** 2).sum(1), (known.sum(1) - 2) * (x**2).sum(1))
    belief = np.nan_to_num(ratio(slope**4, slope**4 + STEADY_GROWTH**4 * variance**2))
    # A fall is not carried forward: it may be due to a stock-out, and would cause another.
    return np.maximum(slope, 0), belief * (known.sum(1) >= _HALF_YEARS_OF_GROWTH[0])


def growth(adjusted: Array) -> Array:
    """Each area's monthly growth rate, on the log scale.

    Where an area's own trend is unclear, the whole programme's trend gets most of the weight.
    """
    halves = min(adjusted.shape[1] // 6, _HALF_YEARS_OF_GROWTH[1])
    if halves < _HALF_YEARS_OF_GROWTH[0]:
        return np.zeros(len(adjusted))
    size = np.nan_to_num(mean_known(adjusted, 1))[:, None]
    logs = mean_known(
        np.log(adjusted + 1 + 0.1 * size)[:, -6 * halves :].reshape(len(size), -1, 6), 2
    )
    own, belief = _slope(logs)
    shared = np.prod(
        _slope(mean_known(logs - mean_known(logs, 1)[:, None], 0, np.sqrt(size))[None])
    )
    return belief * own + (1 - belief) * shared


def levels(counts: Array, months: int, *, seasonal: bool = True) -> Levels:
    """Carry each area's usual and recent level through the next ``months`` months.

    Both are exponentially weighted averages, and both follow the area's season and steady growth.
    """
    past = counts.shape[1]
    factors = seasons(counts)[1] if seasonal else np.ones((len(counts), 12))
    season = factors[:, np.arange(past + months) % 12]
    adjusted, age = counts / season[:, :past], np.arange(past, dtype=float)[::-1]
    ages, rate = np.where(np.isfinite(counts), age, np.nan), growth(adjusted)[:, None]

    def carried_forward(weight: float) -> Array:
        weights = (1 - weight) ** age * season[:, :past]
        level, lag = (mean_known(each, 1, weights)[:, None] for each in (adjusted, ages))
        grown = np.minimum(rate * (lag + 1 + np.arange(months)), _MOST_GROWTH)
        return level * np.exp(grown) * season[:, past:]

    return Levels(carried_forward(USUAL_WEIGHT), carried_forward(RECENT_WEIGHT))
