"""Every number in the papers' result tables and worked examples, and what became of it here."""

from collections.abc import Iterator
from inspect import signature
from typing import NamedTuple

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.evidence import field_trial, nigeria, patterns
from malnut.evidence.public_results import stored
from malnut.planning.cost import survey_costs
from malnut.published import decimals_of, published, rounds_to
from malnut.studies.dale import dale_study
from malnut.studies.frison import frison_study
from malnut.studies.sources import AcrossSources

REPRODUCED, DIFFERS, PATTERN, UNCHECKED = STATUSES = (
    "reproduced",
    "differs",
    "compared in pattern",
    "cannot be checked",
)
_PRIVATE = "The data behind these numbers are not public."
_OTHER_DATA = (
    "The paper's surveys are private, so our figure is a stored result from other surveys."
)
#: The databases that a number is compared on, by the ending of their columns in the scorecard.
DATABASES = {"": "Public, admitted", "_all": "Public, all", "_synthetic": "Synthetic"}


class Entry(NamedTuple):
    """One printed number. One compared in pattern has its table in data/published, and its row."""

    source: str
    quantity: str
    printed: str
    ours: float
    status: str
    reason: str
    published: str = ""
    row: int = -1


def _checked(
    source: str, quantity: str, printed: str, ours: float, reason: str = "", rounding: bool = False
) -> Entry:
    """A gap that is no more than ``rounding`` is reproduced, and keeps its reason."""
    scale = 10 ** decimals_of(printed)
    if rounds_to(printed, ours):
        status, reason = REPRODUCED, ""
    elif rounding:
        status = REPRODUCED
    elif np.trunc(ours * scale) == round(float(printed) * scale):
        status, reason = REPRODUCED, "The last digit was cut off, where we round it."
    else:
        status = DIFFERS
    return Entry(source, quantity, printed, ours, status, reason)


def _recomputed(comparison: pd.DataFrame) -> Iterator[Entry]:
    for row in comparison.itertuples():
        quantity = row.quantity + ("" if row.part == "estimate" else f", {row.part} limit")
        yield _checked(row.source, quantity, row.printed, row.ours, row.reason, row.rounding)


def _unchecked(name: str, keys: list[str], columns: list[str], reason: str) -> Iterator[Entry]:
    for _, row in published(name, as_text=True).iterrows():
        for column in columns:
            parts = list(row[keys])
            if len(columns) > 1:
                parts.append(column.replace("_", " "))
            quantity = ", ".join(parts)
            yield Entry(row["source"], quantity, row[column], np.nan, UNCHECKED, reason)


def _in_pattern(name: str, keys: list[str], column: str, reason: str = "") -> Iterator[Entry]:
    for position, row in enumerate(published(name, as_text=True).to_dict("records")):
        quantity = ", ".join(f"n = {row[k]}" if k == "sample_size" else row[k] for k in keys)
        why = f"{_OTHER_DATA} {reason}".strip()
        yield Entry(row["source"], quantity, row[column], np.nan, PATTERN, why, name, position)


def _compared(card: pd.DataFrame) -> pd.DataFrame:
    """The card with ours, its limits and the outcome on each of ``DATABASES``."""
    public = dict(list(stored("patterns").groupby("rule")))
    tables = (public["admitted"], public["all"], stored("synthetic_patterns"))
    wanted = card.loc[card["status"] == PATTERN]
    for ending, table in zip(DATABASES, tables, strict=True):
        found = wanted.join(table.set_index(["published", "row"]), on=["published", "row"])
        card.loc[found.index, f"ours{ending}"] = found["estimate"]
        card[f"lower{ending}"], card[f"upper{ending}"] = found["lower"], found["upper"]
        card["kind"] = found["kind"]
        card[f"pattern{ending}"] = pd.Series(
            [
                patterns.compare(
                    float(row.printed),
                    AcrossSources(row.estimate, row.lower, row.upper, row.sources),
                    row.kind,
                )
                for row in found.itertuples()
            ],
            found.index,
        )
    return card.drop(columns=["published", "row"])


def _dale() -> Iterator[Entry]:
    design = signature(dale_study).parameters
    surveys = 560 * len(design["sample_sizes"].default) * design["replicates"].default
    yield _checked(
        "Dale et al. (2013), text", "Simulated surveys (millions)", "1.26", surveys / 1e6
    )
    reason = (
        "These numbers describe private surveys. We fitted the synthetic database to them, so the "
        "synthetic database cannot check them."
    )
    yield from _unchecked("dale_database", ["index", "indicator", "statistic"], ["percent"], reason)
    yield from _in_pattern(
        "dale_bias",
        ["index", "indicator", "method", "sample_size"],
        "true_minus_estimate_points",
        "Both are truth minus estimate, as printed.",
    )


def _frison() -> Iterator[Entry]:
    design = signature(frison_study).parameters
    surveys = 852 * len(design["sample_sizes"].default) * design["replicates"].default
    yield _checked("Frison et al. (2017), text", "Simulated surveys", "681600", surveys)
    yield from _unchecked("frison_database", ["quantity"], ["printed"], _PRIVATE)
    for position, row in enumerate(published("frison_text", as_text=True).itertuples()):
        quantity = f"gam, {row.method}, n = {row.sample_size}, {row.score}"
        yield Entry(
            row.source,
            quantity,
            row.points,
            np.nan,
            PATTERN,
            _OTHER_DATA,
            "frison_text",
            position,
        )
    yield from _in_pattern(
        "frison_coverage",
        ["indicator", "method", "sample_size"],
        "coverage_percent",
        "We read the classic interval as a logit one.",
    )
    reason = "This regression needs the livelihood, residence and date of each private survey."
    yield from _unchecked(
        "frison_regression",
        ["method", "variable", "level"],
        ["coefficient", "lower", "upper", "p"],
        reason,
    )
    yield from _in_pattern(
        "frison_classification",
        ["threshold", "method", "sample_size"],
        "percent",
        "We read the paper's figure as a positive predictive value.",
    )


def _fritsch() -> Iterator[Entry]:
    yield from _recomputed(field_trial.worked_examples())
    keys = ["indicator", "round"]
    yield from _unchecked(
        "fritsch_prevalence", keys, ["smart", "smart_half_width", "ram", "ram_half_width"], _PRIVATE
    )
    yield from _unchecked("fritsch_means", keys, field_trial.INPUTS, _PRIVATE)
    for row in field_trial.table_3().itertuples():
        reason = (
            "The printed inputs are rounded; values that round to them give this number."
            if row.consistent
            else row.misprint
            or "The printed inputs do not give it, even allowing for their rounding."
        )
        yield _checked(
            "Fritsch et al., Table 3",
            f"{row.indicator}, {row.round}, {row.quantity}",
            row.printed,
            row.ours,
            reason,
            row.consistent,
        )
    for row, ours in zip(
        published("fritsch_costs", as_text=True).itertuples(),
        survey_costs().itertuples(),
        strict=True,
    ):
        yield _checked(row.source, f"{row.item}, RAM-OP", row.ram_op_printed, ours.ram_op_cost)
        yield _checked(row.source, f"{row.item}, SMART", row.smart_printed, ours.smart_cost)
        yield _checked(
            row.source,
            f"{row.item}, difference",
            row.difference_printed,
            ours.ram_op_cost - ours.smart_cost,
        )


def _bulti(seed: int) -> Iterator[Entry]:
    yield from _unchecked(
        "bulti_other_studies",
        ["place", "years"],
        ["lower", "upper"],
        "The paper quotes these numbers from other studies.",
    )
    yield from _recomputed(nigeria.recomputed(seed))
    yield from _unchecked("bulti_coverage_surveys", ["quantity"], ["printed"], _PRIVATE)


def scorecard(seed: int = SEED) -> pd.DataFrame:
    """List the results that the four papers print, each beside this library's own result.

    The inputs of a calculation, such as unit costs, are not listed.

    Parameters
    ----------
    seed
        Fixes the bootstrap that recomputes the results of Bulti et al.

    Returns
    -------
    pandas.DataFrame
        A row for each printed number, named by ``paper``, ``table`` and ``quantity``. ``printed``
        is the paper's number as text, and ``ours`` is in the same unit. ``status`` is "reproduced",
        "differs", "compared in pattern" (compared with a result from other surveys) or "cannot be
        checked", and ``reason`` explains it. For a number compared in pattern, ``lower`` and
        ``upper`` are our 95% limits and ``pattern`` is the verdict, on the public surveys that meet
        the inclusion criteria. Columns ending in ``_all`` and ``_synthetic`` give the same for all
        public surveys and for synthetic ones.
    """
    entries = [*_dale(), *_frison(), *_fritsch(), *_bulti(seed)]
    columns = ["quantity", "printed", "ours", "status", "reason"]
    table = pd.DataFrame(entries)
    table[["paper", "table"]] = table.pop("source").str.rsplit(", ", n=1, expand=True)
    return _compared(table[["paper", "table", *columns, "published", "row"]].copy())


def pattern_tally(card: pd.DataFrame) -> pd.DataFrame:
    """For each printed table and database, how the numbers compared in pattern came out."""
    rows = []
    for (paper, table), part in card[card["status"] == PATTERN].groupby(["paper", "table"]):
        biases = part[part["kind"] == "bias"]
        for ending, database in DATABASES.items():
            counts = part[f"pattern{ending}"].value_counts()
            opposite = biases["printed"].astype(float) * biases[f"ours{ending}"] < 0
            rows.append(
                {"Paper": paper, "Table": table, "Database": database}
                | {result.capitalize(): counts.get(result, 0) for result in patterns.RESULTS}
                | {"Opposite sign": opposite.sum() if len(biases) else np.nan}
            )
    return pd.DataFrame(rows)


def disagreements(card: pd.DataFrame) -> pd.DataFrame:
    """The numbers that disagree, with those that differ only in sample size taken together."""
    card = card[card["status"] == PATTERN]
    series = card["quantity"].str.replace(r", n = \w+", "", regex=True)
    rows = []
    for ending, database in DATABASES.items():
        for (paper, table, quantity), part in card.groupby(["paper", "table", series], sort=False):
            if len(apart := part[part[f"pattern{ending}"] == patterns.DISAGREES]):
                means = apart["printed"].astype(float).mean(), apart[f"ours{ending}"].mean()
                rows.append((database, paper, table, quantity, len(apart), len(part), *means))
    columns = "database paper table quantity disagree of printed ours"
    return pd.DataFrame(rows, columns=columns.split())


def tally(card: pd.DataFrame, by: str) -> pd.DataFrame:
    """How many numbers have each status."""
    counts = pd.crosstab(card[by], card["status"]).reindex(
        index=card[by].unique(), columns=STATUSES, fill_value=0
    )
    return counts.reset_index().rename(columns=str.capitalize)
