"""The IPC's minimum sample sizes, and the phase that a prevalence of GAM indicates.

A phase is set by a working group from all the evidence; one survey only points to one.
"""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey


class Phase(NamedTuple):
    """A phase, or a band of two, and the IPC's word for it."""

    name: str
    severity: str

    def __str__(self) -> str:
        return f"{self.name} ({self.severity})"


#: Where each phase begins for GAM by WHZ, and each band for GAM by MUAC. The two combined have none.
SCALES = {
    "whz": {
        0: Phase("phase 1", "acceptable"),
        0.05: Phase("phase 2", "alert"),
        0.1: Phase("phase 3", "serious"),
        0.15: Phase("phase 4", "critical"),
        0.3: Phase("phase 5", "extremely critical"),
    },
    "muac": {
        0: Phase("phase 1 or 2", "acceptable to alert"),
        0.05: Phase("phase 2 or 3", "alert to serious"),
        0.1: Phase("phase 3 or 4", "serious to critical"),
        0.15: Phase("phase 4 or 5", "critical or worse"),
    },
}
#: The thresholds to give ``estimate``, so that its results serve :func:`phases`.
THRESHOLDS = tuple(SCALES["whz"])[1:]


class Minimum(NamedTuple):
    """The smallest sample that the IPC accepts from one kind of source."""

    name: str
    sites: int
    children: int

    def in_words(self) -> str:
        """The minimum as text, such as "25 clusters"."""
        if self.children:
            return f"{self.sites} sites and {self.children} children"
        return f"{self.sites} clusters"


MINIMUMS = {
    "survey": Minimum("a survey", 25, 0),
    "screening": Minimum("a screening", 3, 600),
    "sentinel": Minimum("sentinel sites", 5, 200),
}


@takes_settings()
def meets_minimum(survey: Survey, source: str) -> bool | None:
    """Whether the children assessed are enough for the IPC; None if there is no cluster column."""
    least = MINIMUMS[source]
    measured = survey.data.filter(["muac", "muac_band", "whz"]).notna().any(axis=1)
    assessed = survey.part("", np.flatnonzero(measured))
    if len(assessed) < least.children:
        return False
    return assessed.cluster_count >= least.sites if "cluster" in survey.data else None


def phase_of(index: str, gam: float) -> Phase:
    """The phase or band of a prevalence as it is printed, to one decimal of a per cent."""
    starts = list(SCALES[index])
    return SCALES[index][starts[bisect_right(starts, round(gam, 3)) - 1]]


def points_to(index: str, gam: float) -> str:
    """The phase or band of a prevalence, in words.

    >>> points_to("whz", 0.0996), points_to("muac", 0.12)
    ('phase 3 (serious)', 'phase 3 or 4 (serious to critical)')
    """
    return str(phase_of(index, gam))


def phases(gam: Any) -> pd.DataFrame:
    """The probability of each phase or band, from a row of ``estimate`` made with THRESHOLDS.

    It is NaN for a phase whose limits were not among the thresholds.
    """
    scale = SCALES[gam["index"]]
    starts = list(scale)
    chances = (gam.get(f"above_{100 * start:g}", np.nan) for start in starts[1:])
    above = np.array([1, *chances, 0], dtype=float)
    return pd.DataFrame(
        {
            "index": gam["index"],
            "phase": list(map(str, scale.values())),
            "from": starts,
            "to": [*starts[1:], 1],
            "probability": above[:-1] - above[1:],
        }
    )
