"""Check a survey's reading against the rest of its file.

Clusters lie within strata, the rows are of one survey in one stretch of time, and the computed WHZ
agrees with the file's own. A failed check is a warning that names the column.
"""

from collections.abc import Iterator
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import Kind, Note, advice, counted, listing
from malnut.files.dates import is_date, to_day
from malnut.files.labels import read_labels
from malnut.files.match_columns import Strength, same_groups
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.measurements import whz_sense
from malnut.surveys.whz import unrounded_whz

_FEWEST_IN_A_ROUND = 10
#: Fieldwork pauses for holidays and rains, but seldom for three months.
_LONGEST_PAUSE_DAYS = 90
_MOST_MONTHS_OF_FIELDWORK = 6
_YEAR = r"(?:19|20)\d\d"
_MOST_ROUNDS = 60
_SMALL_CLUSTER = 8
#: Rounding a score to one decimal moves it by no more than this.
_SAME_SCORE = 0.0501


def _runs(labels: pd.Series) -> int:
    """How many stretches of equal labels there are, going down the rows."""
    return int((labels != labels.shift()).sum())


def _stand_together(labels: pd.Series) -> bool:
    return _runs(labels) <= len(labels) / _FEWEST_IN_A_ROUND


def _are_nested(clusters: pd.Series, strata: pd.Series) -> bool:
    """Whether each cluster lies in one stratum. This usual case is checked quickly."""
    (cluster, names), stratum = pd.factorize(clusters), pd.factorize(strata)[0]
    of_cluster = np.zeros(len(names), int)
    of_cluster[cluster] = stratum
    return bool((of_cluster[cluster] == stratum).all())


def is_no_stratum(clusters: pd.Series, strata: pd.Series) -> bool:
    """Whether a column changes from person to person inside the clusters, as a social class does.

    Cluster numbers that start again in each stratum also cross the strata. But there each pair of
    labels is a whole cluster: of a usual size, and like the others.
    """
    if _are_nested(clusters, strata):
        return False
    known = (clusters != "") & (strata != "")
    clusters, strata = clusters[known], strata[known]
    if not known.any() or (strata.groupby(clusters).nunique() > 1).mean() <= 0.5:
        return False
    sizes = strata.groupby([clusters, strata]).size()
    is_sorted = _runs(clusters) <= 1.5 * clusters.nunique()
    if not is_sorted or _runs(clusters + "|" + strata) <= 1.5 * len(sizes):
        return False
    return bool(sizes.median() < _SMALL_CLUSTER or sizes.std() > 0.3 * sizes.mean())


def _clusters_in_two_strata(ledger: Ledger, data: pd.DataFrame) -> Iterator[str]:
    if not {"cluster", "stratum"} <= set(data) or _are_nested(data["cluster"], data["stratum"]):
        return
    sizes = data.groupby(["cluster", "stratum"]).size()
    largest = sizes.groupby("cluster").transform("max")
    strays = sizes[(sizes <= 2) & (sizes < largest / 3)]
    if len(strays):
        heading, names = ledger.roles["stratum"], strays.index.unique("cluster")
        yield advice(
            f"In '{heading}', a few rows of {counted(len(names), 'cluster')} ({listing(names)}) have "
            "another stratum than the rest of their cluster. They were taken as clusters of their "
            "own. Correct any slip.",
            ChooseColumn("If it is no sampling stratum, leave it out", "stratum", ""),
        )


def _periods(ledger: Ledger, data: pd.DataFrame) -> pd.Series | None:
    """Each row's stretch of fieldwork, named for its first month; None if the dates cannot tell."""
    if "survey_date" not in ledger.roles:
        return None
    cells = ledger.cells("survey_date")[data.index]
    readings = [per_value(cells, partial(to_day, day_first=first)) for first in (True, False)]
    found = []
    for days in (days for days in readings if days.count() == max(map(pd.Series.count, readings))):
        if days.count() <= len(days) / 2:
            return None
        known = np.unique(days.dropna())
        starts = known[np.diff(known, prepend=-np.inf) > _LONGEST_PAUSE_DAYS]
        if len(starts) == 1:
            return pd.Series("", days.index)
        names = [f"{date.fromordinal(int(day)):%Y-%m}" for day in starts]
        periods = pd.cut(days, [*starts, np.inf], right=False, labels=names).astype(object)
        sizes = periods.value_counts()  # a mistyped year makes a small one
        large = sizes.index[sizes >= max(_FEWEST_IN_A_ROUND, 0.25 * sizes.max())]
        found.append(periods.where(periods.isin(large)))
    return min(found, key=pd.Series.nunique)  # the order of day and month may be unknown


def _could_be_rounds(ledger: Ledger, data: pd.DataFrame, heading: str) -> pd.Series | None:
    if not 1 < ledger.table.cells[heading].nunique() <= _MOST_ROUNDS:
        return None
    labels = read_labels(ledger.table, heading)[data.index]
    labels = labels.mask(labels == "")
    sizes = labels.value_counts()
    is_usable = len(sizes) > 1 and sizes.median() >= _FEWEST_IN_A_ROUND
    return labels if is_usable and labels.count() > 0.9 * len(labels) else None


def _are_times_apart(labels: pd.Series) -> bool:
    """Whether some labels are several years, or more months than one survey takes."""
    if not _stand_together(labels):
        return False  # a year or a month of birth changes from row to row
    names = pd.Series(labels.dropna().unique())
    are_months = names.str.contains(_YEAR).all() and len(names) > _MOST_MONTHS_OF_FIELDWORK
    return bool(names.str.fullmatch(_YEAR).all() or are_months)


def _rounds(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> tuple[str, pd.Series] | None:
    """The column that shows the rows to be of several surveys, and each row's survey."""
    periods = _periods(ledger, data)
    is_split = periods is not None and periods.nunique() > 1
    for heading in spare:
        said = ledger.table.said_of(heading)
        is_named = mentions(said, "round") and not mentions(said, "household", "team", "cluster")
        is_a_time = periods is None and mentions(said, "year", "month", "period")
        is_a_time &= not mentions(said, "earlier", "age")
        if not (is_split or is_named or is_a_time):
            continue
        if (labels := _could_be_rounds(ledger, data, heading)) is None:
            continue
        # In "age_round" the word means rounded, and the values change from row to row.
        is_named = is_named and (plain(heading) in words("round") or _stand_together(labels))
        is_a_time = is_a_time and _are_times_apart(labels)
        if (
            is_named
            or is_a_time
            or (is_split and same_groups(labels, periods) and not is_date(labels.dropna().iloc[0]))
        ):
            return heading, labels
    return (ledger.roles["survey_date"], periods) if is_split else None


def separate_rounds(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> pd.DataFrame:
    """Warn if a file holds several surveys, and keep apart the clusters that each numbers again."""
    if (found := _rounds(ledger, data, spare)) is None:
        return data
    heading, rounds = found
    names = listing(rounds.dropna().unique(), most=4)
    text = (
        f"By '{heading}', the file seems to hold {rounds.nunique()} surveys from different times "
        f"({names}). They were pooled, and the result is not that of any one of them."
    )
    if "cluster" in data and (rounds.groupby(data["cluster"]).nunique() > 1).mean() > 0.5:
        text += " Cluster numbers start again in each, and were kept apart."
        data = data.assign(cluster=data["cluster"] + (" (" + rounds + ")").fillna(""))
    if heading in spare:
        note = advice(text, ChangeSetting("Estimate each on its own", "by", heading))
    else:
        note = advice(f"{text} Give each survey a file of its own, or a column that names it.")
    ledger.warnings.append(Note(note, Kind.SEVERAL_SURVEYS, heading))
    return data


def _by_another_convention(children: pd.DataFrame, theirs: pd.Series) -> Array:
    """Whether each of the file's scores is ours under another rule for lying and standing.

    Programs choose between WHO's two tables by age or by height, which moves a score by about 0.15.
    """
    sizes = children["sex"], children["weight"], children["height"]
    scores = [
        unrounded_whz(*sizes, pd.Series(age, children.index), pd.Series(position, children.index))
        for age in (12, 36)
        for position in "lh"
    ]
    return (np.abs(np.array(scores) - theirs[children.index].to_numpy()) <= _SAME_SCORE).any(axis=0)


def _own_scores(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> Iterator[str]:
    if "whz" not in data or "whz" in ledger.roles or "whz" in ledger.chosen:
        return
    for heading in ledger.columns.candidates("whz", Strength.NAMED):
        if heading not in spare or (theirs := whz_sense(ledger.table, heading)) is None:
            continue
        both = pd.DataFrame({"ours": data["whz"], "theirs": theirs[theirs.abs() < 10]}).dropna()
        differ = (both["ours"] - both["theirs"]).abs() > _SAME_SCORE
        if differ.sum() > 2:
            differ[differ] = ~_by_another_convention(data.loc[differ.index[differ]], theirs)
        if differ.sum() > max(2, 0.1 * len(both)):
            ours, own = (both < -2).mean()
            yield advice(
                f"The file's own scores, in '{heading}', differ from those computed here for "
                f"{differ.sum():,} of {len(both):,} children. By the file's, {own:.1%} are below -2, "
                f"and by ours {ours:.1%}. Ours were used. Check whether the measurements were changed "
                "after scoring, and whether the file's scores follow the WHO standards.",
                ChooseColumn("To use the file's scores, name them", "whz", heading),
            )
        return


def inconsistencies(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> list[str]:
    """The warnings about the design and about WHZ. ``spare`` are the columns that were not used."""
    return [*_clusters_in_two_strata(ledger, data), *_own_scores(ledger, data, spare)]
