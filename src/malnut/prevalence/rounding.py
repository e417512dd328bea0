"""Detect how a survey's measurements were rounded, and move the cut-off to allow for it.

A MUAC of 124.6 mm is recorded as 125 and is not a case. So counting the records below 125 counts
the true values below 124.5. A normal curve that is cut at 125 includes an extra half millimetre.
"""

from typing import NamedTuple

import numpy as np

from malnut.arrays import Array

_ON_THE_GRID = 0.9
#: Steps and offsets in hundredths, coarsest first. A tape read to 2 mm may show odd numbers.
_GRIDS = {"muac": ((200, 0), (200, 100), (100, 0), (50, 0), (10, 0)), "whz": ((10, 0), (1, 0))}


class Resolution(NamedTuple):
    """The grid that values lie on, and the shares rounded further, to 5 and to 10 mm.

    A step of 0 means that the values are not rounded.
    """

    step: Array
    offset: Array
    to_five: Array
    to_ten: Array

    def cut_offs(self, nominal: Array) -> Array:
        """The effective cut-offs: the true values at which a recorded value becomes a case.

        The result has one for each ``nominal`` cut-off, along a new first axis.
        """
        own = 1 - self.to_five - self.to_ten
        return np.stack(
            [
                own * boundary(cut_off, self.step, self.offset)
                + self.to_five * boundary(cut_off, 5)
                + self.to_ten * boundary(cut_off, 10)
                for cut_off in nominal
            ]
        )


def boundary(cut_off: float, step: Array | float, offset: Array | float = 0) -> Array:
    """The effective cut-off when measurements are rounded to the nearest ``step``.

    It is halfway between the highest recordable value below the cut-off and the next one.

    >>> [float(boundary(125, step)) for step in (0, 1, 2, 5, 10)]
    [125.0, 124.5, 125.0, 122.5, 125.0]
    """
    steps = np.ceil((cut_off - offset) / np.where(step, step, 1) - 1e-9)
    return np.where(step, offset + (steps - 0.5) * step, cut_off)


def detect_resolution(values: Array, index: str, counted: Array | None = None) -> Resolution:
    """Detect how finely measurements were recorded, and how many were rounded to 5 or 10 mm.

    The step is the largest of the usual steps that fits at least 90% of the values. Without digit
    preference, a fifth of MUACs in whole millimetres would end in 0 or 5, and as many in 0 as in 5.
    Any excess gives the proportions that were rounded to 5 mm and to 10 mm.

    Parameters
    ----------
    values
        MUAC in mm, or WHZ in z-scores. For several samples, put the people along the last axis.
    index
        "muac" or "whz".
    counted
        True for each value to use; by default all are used. If ``values`` is one row of distinct
        values, this may instead give how often each value occurs in each sample.

    Returns
    -------
    Resolution
        ``step`` is the gap between recorded values, or 0 if they are not rounded. ``offset`` is 1
        for a tape read to odd millimetres, and otherwise 0. Both are in the unit of ``values``.
        ``to_five`` and ``to_ten`` are the proportions rounded to 5 mm and to 10 mm, which are 0 for
        WHZ. The method ``cut_offs`` moves cut-offs to allow for all of this.
    """
    n = np.maximum(values.shape[-1] if counted is None else counted.sum(axis=-1), 1)

    def share(mask: Array) -> Array:
        if counted is not None and counted.dtype != bool:
            return counted @ mask.astype(float) / n
        return np.count_nonzero(mask if counted is None else mask & counted, axis=-1) / n

    scaled = 100 * values
    hundredths = np.rint(scaled)
    exact = share(np.abs(scaled - hundredths) < 1e-6) >= _ON_THE_GRID
    digits = hundredths.astype(np.int32)
    step, offset = np.zeros(exact.shape), np.zeros(exact.shape)
    for size, start in _GRIDS[index]:
        if not (exact & (step == 0)).any():
            break
        found = (
            exact & (step == 0) & (share(digits - digits // size * size == start) >= _ON_THE_GRID)
        )
        step, offset = np.where(found, size / 100, step), np.where(found, start / 100, offset)
    if index != "muac":
        return Resolution(step, offset, 0 * step, 0 * step)
    last = digits - digits // 1000 * 1000
    zeros, fives = share(last == 0), share(last == 500)
    chance = np.minimum(step, 1) / 5
    heaped = np.clip((zeros + fives - chance) / (1 - chance), 0, 1)
    to_ten = np.clip(zeros - fives, 0, heaped)
    return Resolution(step, offset, heaped - to_ten, to_ten)
