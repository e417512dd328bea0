"""Set a round's prevalence against the last round's, and against the area's usual level."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from malnut.arrays import Array
from malnut.prevalence.bayes import angle

#: The usual level is the mean of up to this many earlier rounds.
USUAL_ROUNDS = 12
#: A spell above the usual level goes on until its probability falls below this.
STILL_ABOVE = 0.5
_SET_APART_AT = 0.95


class Level(NamedTuple):
    """Prevalences as angles, with their errors from sampling alone."""

    angle: Array
    error: Array
    freedom: Array | int

    @classmethod
    def of_count(cls, share: Array, n: Array, deff: Array, freedom: int) -> "Level":
        """Anscombe's angle, whose variance holds for few cases. No design effect is below 1."""
        size = n / np.fmax(deff, 1)
        return cls(angle((share * size + 3 / 8) / (size + 3 / 4)), (4 * size + 2) ** -0.5, freedom)

    def above(self, before: "Level") -> Array:
        """The probability that the prevalence has risen since an independent sample."""
        spread = np.hypot(self.error, before.error)
        return stdtr(self.freedom + before.freedom, (self.angle - before.angle) / spread)


def _mean(levels: Sequence[Level], used: Array) -> Level:
    """The latest of the ``used`` rounds together, each weighted by its precision."""
    used = used & (np.cumsum(used[::-1], axis=0)[::-1] <= USUAL_ROUNDS)
    weights = used / np.array([level.error for level in levels]) ** 2
    mean = np.average([level.angle for level in levels], axis=0, weights=weights)
    freedom = np.array([level.freedom for level in levels]) @ used
    return Level(mean, weights.sum(axis=0) ** -0.5, freedom)


def _in_spell(probabilities: Array, was_in: Array, alarm_at: float) -> Array:
    """Whether the last round is in a spell, which starts with two alarms in three rounds."""
    is_alarm = probabilities[-3:] >= alarm_at
    starts = is_alarm[-1] & is_alarm[:-1].any(axis=0)
    return starts | (was_in & ~(probabilities[-1] < STILL_ABOVE))


def above_usual(levels: Sequence[Level]) -> Array:
    """For each round, the probability of being above the level of the ordinary rounds before it.

    The rounds of a spell are not ordinary, or a rise that lasts would become the usual level. A lone
    alarm is probably chance, and still counts, or the usual level would be too low.
    """
    found = np.full((len(levels), len(levels[0].angle)), np.nan)
    spell = np.zeros(found.shape, bool)
    for now in range(1, len(levels)):
        lately = (found[:now] >= _SET_APART_AT) & (np.arange(now) >= now - 2)[:, None]
        found[now] = levels[now].above(_mean(levels[:now], ~spell[:now]))
        spell[now] = _in_spell(found[: now + 1], spell[now - 1], _SET_APART_AT)
        spell[:now] |= np.logical_or.accumulate(lately) & spell[now]
    return found


def lasting(probabilities: Array, alarm_at: float) -> Array:
    """In which rounds, along the first axis, the alarm for being above the usual level is on."""
    spell = np.zeros(probabilities.shape, bool)
    for now in range(1, len(spell)):
        spell[now] = _in_spell(probabilities[: now + 1], spell[now - 1], alarm_at)
    return spell | (probabilities >= alarm_at)
