"""Compare a round's prevalence with the previous round's, and with the area's baseline."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from malnut.arrays import Array
from malnut.prevalence.bayes import angle

#: The baseline is the mean of up to this many earlier rounds.
USUAL_ROUNDS = 12
#: A sustained alarm lasts until the probability of being above the baseline falls below this.
STILL_ABOVE = 0.5
_SET_APART_AT = 0.95


class Level(NamedTuple):
    """Prevalences on the arcsine scale, with their standard errors from sampling."""

    arcsine: Array
    error: Array
    freedom: Array | int

    @classmethod
    def of_count(cls, share: Array, n: Array, deff: Array, freedom: int) -> "Level":
        """From a counted prevalence, by Anscombe's arcsine transformation.

        Its variance is accurate even with few cases. A design effect below 1 is taken as 1.
        """
        size = n / np.fmax(deff, 1)
        return cls(angle((share * size + 3 / 8) / (size + 3 / 4)), (4 * size + 2) ** -0.5, freedom)

    def above(self, before: "Level") -> Array:
        """The probability that the prevalence has risen since an independent sample."""
        spread = np.hypot(self.error, before.error)
        return stdtr(self.freedom + before.freedom, (self.arcsine - before.arcsine) / spread)


def _mean(levels: Sequence[Level], used: Array) -> Level:
    """The baseline: the inverse-variance weighted mean of the latest ``used`` rounds."""
    used = used & (np.cumsum(used[::-1], axis=0)[::-1] <= USUAL_ROUNDS)
    weights = used / np.array([level.error for level in levels]) ** 2
    mean = np.average([level.arcsine for level in levels], axis=0, weights=weights)
    freedom = np.array([level.freedom for level in levels]) @ used
    return Level(mean, weights.sum(axis=0) ** -0.5, freedom)


def _is_sustained(probabilities: Array, was_in: Array, alarm_at: float) -> Array:
    """Whether the last round is under a sustained alarm.

    A sustained alarm starts with two alarms in three rounds, and lasts until the probability falls
    below ``STILL_ABOVE``.
    """
    is_alarm = probabilities[-3:] >= alarm_at
    starts = is_alarm[-1] & is_alarm[:-1].any(axis=0)
    return starts | (was_in & ~(probabilities[-1] < STILL_ABOVE))


def above_usual(levels: Sequence[Level]) -> Array:
    """For each round, the probability that the prevalence is above the baseline.

    The baseline is the mean of earlier rounds. Rounds under a sustained alarm are left out of it,
    so that a crisis cannot raise the baseline. A round with a single alarm is kept, because that is
    probably chance, and leaving it out would make the baseline too low.
    """
    found = np.full((len(levels), len(levels[0].arcsine)), np.nan)
    sustained = np.zeros(found.shape, bool)
    for now in range(1, len(levels)):
        lately = (found[:now] >= _SET_APART_AT) & (np.arange(now) >= now - 2)[:, None]
        found[now] = levels[now].above(_mean(levels[:now], ~sustained[:now]))
        sustained[now] = _is_sustained(found[: now + 1], sustained[now - 1], _SET_APART_AT)
        sustained[:now] |= np.logical_or.accumulate(lately) & sustained[now]
    return found


def lasting(probabilities: Array, alarm_at: float) -> Array:
    """Whether each round (on the first axis) has a single or a sustained baseline alarm."""
    sustained = np.zeros(probabilities.shape, bool)
    for now in range(1, len(sustained)):
        sustained[now] = _is_sustained(probabilities[: now + 1], sustained[now - 1], alarm_at)
    return sustained | (probabilities >= alarm_at)
