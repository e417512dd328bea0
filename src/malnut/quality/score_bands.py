"""How each plausibility check is rated, and the points that a rating costs.

These are ENA for SMART's bands, as printed in the reports published in nutriverse/smartr. Those
for flagged MUAC and for the SD of raw MUAC are as documented by the R package mwana.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

RATINGS = ("excellent", "good", "acceptable", "problematic")
PROBLEMATIC = RATINGS[-1]


class Band(NamedTuple):
    """The rating scale of one check.

    ``step`` turns a value or a p-value into a rating, from 0 (excellent) to 3 (problematic).
    ``points`` has the penalty points for each rating.
    """

    step: Callable[[float], int]
    points: tuple[int, int, int, int]


def _up_to(*bounds: float) -> Callable[[float], int]:
    return lambda value: sum(round(value, 9) > bound for bound in bounds)


def _under(*bounds: float, centre: float = 0) -> Callable[[float], int]:
    """Rated as printed, to two decimals, by the distance from ``centre`` on either side."""
    return lambda value: sum(round(abs(round(value, 2) - centre), 2) >= bound for bound in bounds)


def _p_over(*bounds: float) -> Callable[[float], int]:
    return lambda p: sum(p <= bound for bound in bounds)


_HEAVY, _MIDDLING, _LIGHT = (0, 5, 10, 20), (0, 2, 4, 10), (0, 1, 3, 5)

WHZ_FLAGS = Band(_up_to(2.5, 5, 7.5), _HEAVY)
MUAC_FLAGS = Band(_up_to(1, 1.5, 2), _HEAVY)
RATIO = Band(_p_over(0.1, 0.05, 0.001), _MIDDLING)
DIGITS = Band(lambda score: _up_to(7, 12, 20)(math.floor(score + 0.5)), _MIDDLING)
SD_OF_SCORES = Band(_under(0.1, 0.15, 0.2, centre=1), _HEAVY)
SD_OF_MUAC = Band(_under(13, 14, 15), _HEAVY)
SHAPE = Band(_under(0.2, 0.4, 0.6), _LIGHT)
DISPERSION = Band(_p_over(0.05, 0.01, 0.001), _LIGHT)


def rate_total(total: float) -> str:
    """The rating of the overall score.

    >>> [rate_total(total) for total in (9, 10, 24, 25)]
    ['excellent', 'good', 'acceptable', 'problematic']
    """
    return RATINGS[_up_to(9, 14, 24)(total)]
