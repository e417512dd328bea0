"""An estimate with its limits at any level, from a survey's design or from its 95% limits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, ndtri, stdtrit

from malnut.arrays import Z95, Array

#: Published limits do not say how many clusters lie behind them, which matters beyond 95%.
#: They are taken to come from RAM-OP's 16, the smaller of the standard designs.
ASSUMED_FREEDOM = 15


def _widening(freedom: int, level: ArrayLike) -> Array:
    """Student's quantile over the normal one: the price of an estimated standard error."""
    tail = np.divide(level, 2)
    return stdtrit(freedom, tail) / ndtri(tail)


@dataclass(frozen=True)
class Share:
    """Proportions, each as precise as if it were counted in a simple random sample of ``size``."""

    estimate: Array
    size: Array
    freedom: int

    @classmethod
    def from_design(
        cls, estimate: Array, variance: Array, kish_n: ArrayLike, freedom: int
    ) -> "Share":
        """From a design-based variance. A design is never credited with more than Kish's size.

        A few cases often fall one to a cluster, and so hide whatever clustering there is.
        """
        varies = variance > 1e-24
        size = estimate * (1 - estimate) / np.where(varies, variance, np.nan)
        return cls(estimate, np.fmin(size, kish_n), freedom)

    @classmethod
    def from_limits(cls, estimate: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> "Share":
        """From 95% limits of any shape. The size is NaN if they have no width.

        Each arm implies a size, and the smaller is taken. The binomial variance is read at the
        end of the arm where it is larger, which gives back the size behind a symmetrical (Wald)
        interval and behind a lopsided (Wilson) one alike.
        """
        p = np.asarray(estimate, float)
        limits = np.array([lower, upper], float)
        arms = np.abs(limits - p)
        spread = np.maximum(p * (1 - p), limits * (1 - limits))
        sizes = spread * (Z95 / np.where(arms > 1e-12, arms, np.nan)) ** 2
        size = np.where(np.isnan(arms).any(axis=0), np.nan, np.fmin(*sizes))
        size = np.maximum(size, 1e-6)  # limits of 0 and 1 say nothing
        return cls(p, size * _widening(ASSUMED_FREEDOM, 0.05) ** 2, ASSUMED_FREEDOM)

    def arms(self, level: ArrayLike) -> tuple[Array, Array]:
        """How far the exact binomial limits lie below and above, at confidence 1 - ``level``."""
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
        """From the longer arm of 95% limits. The error is NaN if they have no width."""
        mean = np.asarray(estimate, float)
        arm = np.abs(np.array([lower, upper], float) - mean).max(axis=0)
        error = np.where(arm > 0, arm, np.nan) / stdtrit(ASSUMED_FREEDOM, 0.975)
        return cls(mean, error, ASSUMED_FREEDOM)

    def arms(self, level: ArrayLike) -> tuple[Array, Array]:
        """How far Student's limits lie below and above, at confidence 1 - ``level``."""
        arm = -stdtrit(self.freedom, np.divide(level, 2)) * self.error
        return arm, arm
