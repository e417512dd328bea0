"""Test a difference between two estimates by the method of variance estimates recovery (MOVER)."""

import numpy as np
from numpy.typing import ArrayLike

from malnut.arrays import Array
from malnut.comparison.uncertainty import Mean, Share

#: Smaller p-values are reported as this.
SMALLEST_P = 1e-12
_HALVINGS = 40


def difference_limits(
    first: Share | Mean, second: Share | Mean, level: ArrayLike = 0.05
) -> tuple[Array, Array]:
    """The confidence limits of the first minus the second, at confidence 1 - ``level``.

    The difference is smallest when the first is low and the second is high. So take the first's
    lower margin of error and the second's upper one, square them, add them, and take the square
    root: that is the lower margin of the difference. The other two margins give its upper margin.
    This is the method of variance estimates recovery (MOVER).
    """
    (first_down, first_up), (second_down, second_up) = first.margins(level), second.margins(level)
    gap = first.estimate - second.estimate
    return gap - np.hypot(first_down, second_up), gap + np.hypot(first_up, second_down)


def differs(first: Share | Mean, second: Share | Mean, level: ArrayLike) -> Array:
    """Whether the difference is significant at ``level``, so that its limits exclude zero."""
    lower, upper = difference_limits(first, second, level)
    return (lower > 0) | (upper < 0)


def facing_arms_test(first: Share | Mean, second: Share | Mean) -> dict[str, Array]:
    """Test a difference by the method of variance estimates recovery (MOVER).

    The test uses the margins of error on the sides where the two confidence intervals face each
    other, so the intervals need not be symmetrical.

    Parameters
    ----------
    first, second
        Two independent estimates. Make each with ``Share.from_limits`` for a proportion, or
        ``Mean.from_limits`` for a mean.

    Returns
    -------
    dict
        ``difference`` is the first minus the second, with the 95% limits ``lower`` and ``upper``,
        in the unit of the inputs. ``p`` is the two-sided p-value. It is below 0.05 exactly when the
        limits exclude zero.

    Examples
    --------
    >>> test = facing_arms_test(Share.from_limits(0.03, 0.018, 0.05), Share.from_limits(0, 0, 0.02))
    >>> {name: round(float(value), 3) for name, value in test.items()}
    {'difference': 0.03, 'lower': 0.006, 'upper': 0.05, 'p': 0.02}
    """
    lower, upper = difference_limits(first, second)
    low, high = np.full(np.shape(lower), np.log(SMALLEST_P)), np.zeros(np.shape(lower))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        found = differs(first, second, np.exp(middle))
        low, high = np.where(found, low, middle), np.where(found, middle, high)
    return {
        "difference": first.estimate - second.estimate,
        "lower": lower,
        "upper": upper,
        "p": np.where(np.isnan(lower), np.nan, np.exp(high)),
    }
