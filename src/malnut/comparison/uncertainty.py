"""Estimates whose limits can be calculated at any confidence level.

They are made from a survey's design, or from published 95% limits.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, ndtri, stdtrit

from malnut.arrays import Z95, Array

#: Published limits do not say how many clusters lie behind them, which matters beyond 95%.
#: They are taken to come from RAM-OP's 16, the smaller of the standard designs.
ASSUMED_FREEDOM = 15


def _widening(freedom: int, level: ArrayLike) -> Array:
    """How many times wider an interval is with Student's t than with the normal distribution."""
    tail = np.divide(level, 2)
    return stdtrit(freedom, tail) / ndtri(tail)


@dataclass(frozen=True)
class Share:
    """Proportions, each with its effective sample ``size``, and their degrees of ``freedom``."""

    estimate: Array
    size: Array
    freedom: int

    @classmethod
    def from_design(
        cls, estimate: Array, variance: Array, kish_n: ArrayLike, freedom: int
    ) -> "Share":
        """Make proportions from their design-based variances.

        The effective sample size is never more than Kish's, ``kish_n``. When cases are few, they
        often fall in different clusters, and the variance then understates the clustering.
        """
        varies = variance > 1e-24
        size = estimate * (1 - estimate) / np.where(varies, variance, np.nan)
        return cls(estimate, np.fmin(size, kish_n), freedom)

    @classmethod
    def from_limits(cls, estimate: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> "Share":
        """Make proportions from their 95% limits, which need not be symmetrical.

        The lower and the upper margin of error each imply an effective sample size, and the smaller
        is used. Each is calculated from the binomial variance at the estimate or at the limit,
        whichever is larger. This recovers the sample size behind both a Wald and a Wilson interval.
        The size is NaN if the interval has no width.
        """
        p = np.asarray(estimate, float)
        limits = np.array([lower, upper], float)
        margins = np.abs(limits - p)
        spread = np.maximum(p * (1 - p), limits * (1 - limits))
        sizes = spread * (Z95 / np.where(margins > 1e-12, margins, np.nan)) ** 2
        size = np.where(np.isnan(margins).any(axis=0), np.nan, np.fmin(*sizes))
        size = np.maximum(size, 1e-6)  # limits of 0 and 1 say nothing
        return cls(p, size * _widening(ASSUMED_FREEDOM, 0.05) ** 2, ASSUMED_FREEDOM)

    def margins(self, level: ArrayLike) -> tuple[Array, Array]:
        """The lower and upper margins of error (exact binomial), at confidence 1 - ``level``."""
        size, tail = self.size / _widening(self.freedom, level) ** 2, np.divide(level, 2)
        p, q = self.estimate, 1 - self.estimate
        lower = np.where(p == 0, 0 * size, betaincinv(p * size, q * size + 1, tail))
        short_of_one = np.where(q == 0, 0 * size, betaincinv(q * size, p * size + 1, tail))
        return p - lower, q - short_of_one


@dataclass(frozen=True)
class Mean:
    """Means with their standard errors."""

    estimate: Array
    error: Array
    freedom: int

    @classmethod
    def from_limits(cls, estimate: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> "Mean":
        """Make means from their 95% limits, using the larger margin of error.

        The standard error is NaN if the interval has no width.
        """
        mean = np.asarray(estimate, float)
        arm = np.abs(np.array([lower, upper], float) - mean).max(axis=0)
        error = np.where(arm > 0, arm, np.nan) / stdtrit(ASSUMED_FREEDOM, 0.975)
        return cls(mean, error, ASSUMED_FREEDOM)

    def margins(self, level: ArrayLike) -> tuple[Array, Array]:
        """The lower and upper margins of error (Student's t), at confidence 1 - ``level``."""
        arm = -stdtrit(self.freedom, np.divide(level, 2)) * self.error
        return arm, arm
