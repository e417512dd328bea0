"""Check whether one team's measurements are systematically higher or lower than the others'.

A board or a scale that is always wrong by the same amount does not change a team's SD or its digit
preference, so ENA's checks can miss it. This check and its limits are this book's own.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import stdtr

from malnut.arrays import Array
from malnut.prevalence.sample import Sample
from malnut.quality.flagged_values import NAMES
from malnut.quality.score_bands import PROBLEMATIC
from malnut.surveys.groups import NO_GROUP
from malnut.surveys.survey import Survey

#: A team is apart if its median is this far from the middle team's, and the test is below _LEVEL.
_APART = {"whz": 0.5, "mfaz": 0.5, "muac": 6}
_LEVEL = 0.01
_FEWEST = 20

#: A check's name, label, value, p-value and rating.
Shift = tuple[str, str, float, float, str]


def _t_test(first: pd.Series, second: pd.Series) -> float:
    """Student's test with a pooled variance, which still works when a team has one cluster."""
    freedom = len(first) + len(second) - 2
    squares = sum(((each - each.mean()) ** 2).sum() for each in (first, second))
    if freedom < 1 or not squares:
        return np.nan
    error = np.sqrt(squares / freedom * (1 / len(first) + 1 / len(second)))
    return float(2 * stdtr(freedom, -abs(first.mean() - second.mean()) / error))


def team_shifts(
    survey: Survey, teams: Mapping[object, Array], values: pd.DataFrame
) -> dict[object, list[Shift]]:
    """Calculate each team's median minus the median of all teams' medians, and test it.

    The test is a t-test on the clusters' medians. If there are only two teams, each is compared
    with the other, because the data cannot show which of them is wrong.
    """
    clusters = Sample.from_data(survey.data, survey.indices[0]).clusters
    found: dict[object, list[Shift]] = {}
    for name in values.drop(columns="muac") if "mfaz" in values else values:
        own = {
            label: pd.Series(values[name].to_numpy()[rows], clusters[rows]).dropna()
            for label, rows in teams.items()
            if label != NO_GROUP and values[name].iloc[rows].count() >= _FEWEST
        }
        medians = {label: each.median() for label, each in own.items()}
        by_cluster = {label: each.groupby(level=0).median() for label, each in own.items()}
        for label in own if len(own) > 1 else ():
            others = [other for other in own if other != label]
            usual = np.median([medians[team] for team in (own if len(own) > 2 else others)])
            shift = float(medians[label] - usual)
            p = _t_test(by_cluster[label], pd.concat([by_cluster[other] for other in others]))
            rating = PROBLEMATIC if abs(shift) > _APART[name] and p < _LEVEL else ""
            text = f"{NAMES[name]} above the other teams'"
            found.setdefault(label, []).append((f"{name}_shift", text, shift, p, rating))
    return found
