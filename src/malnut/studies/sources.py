"""Confidence limits and verdicts for a set of surveys, with each source given equal weight.

Surveys from one file share their teams, tools and habits, so they count as one source. The 95%
limits come from leaving out one source at a time (the jackknife), with Student's t.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from malnut.arrays import Z95, Array
from malnut.surveys.collection import Surveys

HOLDS, FAILS, TOO_FEW = OUTCOMES = ("holds", "fails", "too few surveys to say")
#: With fewer sources than this, their spread is itself too uncertain to give a verdict.
FEWEST_SOURCES = 5
#: What "small" and "little" mean, in percentage points.
SMALL = 0.5
VERDICT_RULE = (
    "All the parts of one file, such as the states of a national survey, count as one source. Each "
    "source has the same weight, and the 95% limits come from leaving out one source at a time. A "
    "conclusion holds if every value between the limits supports it. It fails if no value between "
    f"the limits supports it. In all other cases, and with fewer than {FEWEST_SOURCES} sources, there "
    "are too few surveys to say."
)


class AcrossSources(NamedTuple):
    """An estimate with its 95% limits, and the number of sources behind it."""

    estimate: float
    lower: float
    upper: float
    sources: int


Interval = AcrossSources  # its name in earlier releases


def sources_of(surveys: Surveys, independent: bool = False) -> dict[str, str]:
    """Each survey's source: its covariate ``source`` if it has one, or else its file.

    Synthetic and ``independent`` surveys are each a source of their own.
    """
    if independent or surveys.synthetic:
        return {member.name: member.name for member in surveys._members}
    return {
        member.name: member.covariates.get("source") or member.load()._table.name
        for member in surveys._members
    }


def jackknife(values: Array, sources: int | None = None) -> AcrossSources:
    """Calculate 95% limits for a statistic by leaving out one source at a time (the jackknife).

    A source is a group of related surveys, such as those from one file.

    Parameters
    ----------
    values
        The statistic from all the sources, followed by the same statistic with each source left out
        in turn. Any unit will do.
    sources
        The number of sources that contribute to the statistic, if not all of them do. It sets the
        degrees of freedom of Student's t.

    Returns
    -------
    AcrossSources
        The ``estimate`` and its limits ``lower`` and ``upper``, in the unit of ``values``, and the
        number of ``sources``. The limits are NaN with fewer than two sources.
    """
    count = len(values) - 1
    sources = count if sources is None else sources
    if sources < 2:
        return AcrossSources(float(values[0]), np.nan, np.nan, sources)
    margin = stdtrit(sources - 1, 0.975) * np.sqrt((count - 1) * np.var(values[1:]))
    return AcrossSources(
        float(values[0]), float(values[0] - margin), float(values[0] + margin), sources
    )


def outcome(found: AcrossSources, low: float = -np.inf, high: float = np.inf) -> str:
    """The verdict on the claim that a quantity lies between ``low`` and ``high``."""
    if found.sources < FEWEST_SOURCES:
        return TOO_FEW
    if low < found.lower and found.upper < high:
        return HOLDS
    return FAILS if found.upper <= low or found.lower >= high else TOO_FEW


def together(outcomes: Iterable[str]) -> str:
    """The verdict on a claim that holds only if all of its parts hold."""
    found = set(outcomes)
    return FAILS if FAILS in found else TOO_FEW if TOO_FEW in found else HOLDS


class ScoresBySource:
    """Scores from a table with a ``source`` column, in points, in the form for ``jackknife``."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self._codes, names = pd.factorize(table["source"])
        self.sources = len(names)

    @property
    def sizes(self) -> list[int]:
        """The sample sizes tried, in ascending order."""
        return sorted(self.table["sample_size"].unique())

    def mean(self, column: str, **where: object) -> Array:
        """A column's mean over the sources, in the rows with these values."""
        values = self.table[column].to_numpy(float)
        chosen = ~np.isnan(values)
        for name, value in where.items():
            chosen &= (self.table[name] == value).to_numpy()
        rows = np.bincount(self._codes[chosen], minlength=self.sources)
        totals = np.bincount(self._codes[chosen], values[chosen], self.sources)
        means, present = np.append(0, totals / np.maximum(rows, 1)), np.append(0, rows > 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return 100 * (means.sum() - means) / (present.sum() - present)

    def rmse(self, **where: object) -> Array:
        """The root mean squared error, in percentage points."""
        return np.sqrt(100 * self.mean("mse", **where))

    def agreement(self, **where: object) -> Array:
        """Dale's precision: 1.96 SDs of the pooled errors."""
        return Z95 * np.sqrt(self.rmse(**where) ** 2 - self.mean("bias", **where) ** 2)
