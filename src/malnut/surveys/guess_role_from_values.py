"""What an unused column looks like by its values alone, whatever its heading or language."""

import numpy as np
import pandas as pd

from malnut.files.dates import is_date
from malnut.files.labels import read_labels
from malnut.files.vocabulary import mentions
from malnut.surveys.age_units import like_mothers_ages
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.survey_roles import area_headings
from malnut.surveys.units import usable

_FEWEST_ROWS = 20
_FEWEST_CLUSTERS = 6
_FEWEST_REPEATS = 10


def _numbers(ledger: Ledger, data: pd.DataFrame, heading: str) -> pd.Series | None:
    values = usable(ledger.table, heading)
    return None if values is None or values[data.index].nunique() < 2 else values[data.index]


def _in_blocks(labels: pd.Series) -> bool:
    """Whether equal labels stand together, far more than chance would put them."""
    changes = (labels != labels.shift()).sum()
    return bool(changes <= min(2 * labels.nunique(), len(labels) / 3))


def _like_an_age(ledger: Ledger, data: pd.DataFrame, heading: str) -> bool:
    """Older children are larger. With no size to go by, ages spread over the first five years."""
    values = _numbers(ledger, data, heading)
    if values is None or values.min() < 0 or values.nunique() < 5 or _in_blocks(values):
        return False
    if like_mothers_ages(values, data):
        return False
    sizes = [data[name] for name in data.filter(["height", "muac"]) if data[name].nunique() > 2]
    links = [values.corr(size, method="spearman") for size in sizes]
    low, high = values.quantile([0.1, 0.9])
    if low <= 20 and 40 <= high <= 75 and values.duplicated().mean() > 0.15:
        return "height" not in data or links[0] > 0.5
    # A weight or a height grows too, but not from nearly nothing.
    return high > 3 * low and max(links, default=0) > max(0.3, 3.5 / np.sqrt(values.count()))


def _like_a_cluster(ledger: Ledger, data: pd.DataFrame, heading: str) -> bool:
    """Clusters are many groups whose rows stand together, or are more alike in size than chance."""
    labels = read_labels(ledger.table, heading)[data.index]
    sizes = labels.value_counts()
    if len(sizes) < _FEWEST_CLUSTERS or sizes.median() < 4 or any(map(is_date, sizes.index[:3])):
        return False
    if heading in area_headings(ledger.table) or mentions(
        ledger.table.said_of(heading), "coordinates"
    ):
        return False
    values = _numbers(ledger, data, heading)
    if values is not None and (values.dropna() % 1 > 0).any():
        return False
    return _in_blocks(labels) or bool(len(sizes) >= 15 and sizes.var() < 0.3 * sizes.mean())


def _like_a_sampling_weight(ledger: Ledger, data: pd.DataFrame, heading: str) -> bool:
    """Weights are positive, and shared by a cluster, scaled to a mean of one, or large and exact."""
    values = _numbers(ledger, data, heading)
    if values is None or not values.min() > 0 or values.std() < 0.1 * values.mean():
        return False
    if mentions(ledger.table.said_of(heading), "coordinates", "derived", "score"):
        return False
    is_fractional = (values.dropna() % 1 > 0).mean() > 0.5
    if 0.75 < values.mean() / (1 if is_fractional else 1e6) < 1.33:
        return "height" not in data or not abs(values.corr(data["height"])) > 0.5
    is_each_ones_own = values.nunique() > len(values) / 2 and values.std() > 0.3 * values.mean()
    if is_each_ones_own and (values.dropna() % 1 > 0).mean() > 0.9 and values.median() > 200:
        return not mentions(
            ledger.table.said_of(heading), "household"
        )  # these add up to a population
    is_shared = _in_blocks(values)
    if "cluster" in data and data["cluster"].nunique() < len(data) / 3:
        is_shared = values.groupby(data["cluster"]).nunique().max() == 1
    return bool(is_fractional and is_shared)


_BY_VALUES = {
    "age": _like_an_age,
    "cluster": _like_a_cluster,
    "sampling_weight": _like_a_sampling_weight,
}


def looks_like(role: str, ledger: Ledger, data: pd.DataFrame, heading: str) -> bool:
    """Whether a column's values are those of a role. A tally's rows are no evidence."""
    is_tally = ledger.table.origin is not None and heading not in ledger.table.inherited
    can_tell = role in _BY_VALUES and len(data) >= _FEWEST_ROWS and not is_tally
    return can_tell and _BY_VALUES[role](ledger, data, heading)


def repeated_people(ledger: Ledger, data: pd.DataFrame, heading: str) -> int:
    """How many rows repeat an identifier, if rows that share one seem to be the same person.

    Such rows agree in sex and are close in size. Brothers and sisters, or namesakes, are not.
    """
    table = ledger.table
    if not _FEWEST_REPEATS <= table.cells[heading].nunique() < len(table.cells):
        return 0
    labels = read_labels(table, heading)[data.index]
    values = _numbers(ledger, data, heading)
    if values is not None and ((values.dropna() % 1 > 0).any() or values.min() < 0):
        return 0
    rounds = [table.cells[name][data.index] for name in ledger.twins.get("groups", [])]
    keys = [labels.mask(labels == ""), *(data[name] for name in data.filter(["cluster"])), *rounds]
    traits = data.filter(["sex", "height", "muac", "whz"])
    steps = traits.groupby(keys, observed=True).diff().abs().dropna(how="all")
    if len(steps) < _FEWEST_REPEATS:
        return 0
    said = table.said_of(heading)
    is_named = mentions(said, "identifier") and not mentions(said, "household", "team", "cluster")
    sizes = traits.drop(columns="sex", errors="ignore")
    is_close = (steps[list(sizes)].median() < 0.6 * sizes.std()).any()
    if "sex" in traits and traits["sex"].nunique() > 1:
        is_same = steps["sex"].mean() < 0.1 and (is_close or is_named)
    else:
        is_same = is_close and is_named
    return len(steps) if is_same else 0
