"""Every number in the papers' result tables and worked examples, and what became of it here."""

from collections.abc import Iterator
from inspect import signature

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.burden import nigeria
from malnut.planning.cost import survey_costs
from malnut.published import published, rounds_to
from malnut.studies import field_trial
from malnut.studies.dale import dale_study
from malnut.studies.frison import frison_study
from malnut.studies.public_results import stored

REPRODUCED, DIFFERS, PATTERN, UNCHECKED = STATUSES = (
    "reproduced",
    "differs",
    "compared in pattern",
    "cannot be checked",
)
_PRIVATE = "It comes from data that are not public."
_OTHER_DATA = "The paper's surveys are private; ours is from the public surveys."

#: The paper and table, what the number is, the number as printed, ours, its status and the reason.
Entry = tuple[str, str, str, float, str, str]


def _checked(source: str, quantity: str, printed: str, ours: float, reason: str = "") -> Entry:
    agrees = rounds_to(printed, ours)
    return (source, quantity, printed, ours, *((REPRODUCED, "") if agrees else (DIFFERS, reason)))


def _recomputed(comparison: pd.DataFrame) -> Iterator[Entry]:
    for row in comparison.itertuples():
        quantity = row.quantity + ("" if row.part == "estimate" else f", {row.part} limit")
        yield _checked(row.source, quantity, row.printed, row.ours, row.reason)


def _unchecked(name: str, keys: list[str], columns: list[str], reason: str) -> Iterator[Entry]:
    for _, row in published(name, as_text=True).iterrows():
        for column in columns:
            quantity = ", ".join([*row[keys], *[column.replace("_", " ")] * (len(columns) > 1)])
            yield row["source"], quantity, row[column], np.nan, UNCHECKED, reason


def _in_pattern(
    name: str, column: str, ours: pd.Series, reason: str = _OTHER_DATA
) -> Iterator[Entry]:
    """``ours`` is indexed by the columns that name a row of the printed table."""
    keys = published(name)[list(ours.index.names)].itertuples(index=False, name=None)
    for key, (_, row) in zip(keys, published(name, as_text=True).iterrows(), strict=True):
        quantity = ", ".join(
            f"n = {part}" if label == "sample_size" else str(part)
            for label, part in zip(ours.index.names, key, strict=True)
        )
        yield row["source"], quantity, row[column], ours[key], PATTERN, reason


def _dale() -> Iterator[Entry]:
    design = signature(dale_study).parameters
    surveys = 560 * len(design["sample_sizes"].default) * design["replicates"].default
    yield _checked(
        "Dale et al. (2013), text", "Simulated surveys (millions)", "1.26", surveys / 1e6
    )
    reason = (
        "It describes private data. The synthetic database is matched to it, which is no check."
    )
    yield from _unchecked("dale_database", ["index", "indicator", "statistic"], ["percent"], reason)
    bias = (
        stored("dale")
        .query("oedema")
        .set_index(["index", "indicator", "method", "sample_size"])["bias"]
    )
    yield from _in_pattern(
        "dale_bias",
        "true_minus_estimate_points",
        -100 * bias,
        f"{_OTHER_DATA} Both are truth minus estimate, as printed.",
    )


def _frison() -> Iterator[Entry]:
    design = signature(frison_study).parameters
    surveys = 852 * len(design["sample_sizes"].default) * design["replicates"].default
    yield _checked("Frison et al. (2017), text", "Simulated surveys", "681600", surveys)
    yield from _unchecked("frison_database", ["quantity"], ["printed"], _PRIVATE)
    ours = stored("frison").query(
        "index == 'muac' and draw == 'without replacement' and method != 'classic'"
    )
    ours = ours.replace({"method": {"classic-wald": "classic"}}).set_index(
        ["indicator", "method", "sample_size"]
    )
    scores = 100 * ours.loc["gam", ["bias", "half_width"]].rename_axis(columns="score").stack()
    for row in published("frison_text", as_text=True).itertuples():
        by_size = scores[row.method, :, row.score]
        value = by_size.mean() if row.sample_size == "all" else by_size[int(row.sample_size)]
        yield (
            row.source,
            f"gam, {row.method}, n = {row.sample_size}, {row.score}",
            row.points,
            value,
            PATTERN,
            _OTHER_DATA,
        )
    yield from _in_pattern("frison_coverage", "coverage_percent", 100 * ours["coverage"])
    reason = "It needs the private surveys' livelihoods, residence and dates."
    yield from _unchecked(
        "frison_regression",
        ["method", "variable", "level"],
        ["coefficient", "lower", "upper", "p"],
        reason,
    )
    called = stored("classification").set_index(["threshold", "method", "sample_size"])[
        "positive_predictive_value"
    ]
    yield from _in_pattern(
        "frison_classification",
        "percent",
        100 * called,
        f"{_OTHER_DATA} We take it for a positive predictive value.",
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
        "It is quoted from another study.",
    )
    yield from _recomputed(nigeria.recomputed(seed))
    yield from _unchecked("bulti_coverage_surveys", ["quantity"], ["printed"], _PRIVATE)


def scorecard(seed: int = SEED) -> pd.DataFrame:
    """A row for each printed number. The inputs of a calculation, such as unit costs, are not listed."""
    entries = [*_dale(), *_frison(), *_fritsch(), *_bulti(seed)]
    table = pd.DataFrame(
        entries, columns=["source", "quantity", "printed", "ours", "status", "reason"]
    )
    table[["paper", "table"]] = table.pop("source").str.rsplit(", ", n=1, expand=True)
    return table[["paper", "table", "quantity", "printed", "ours", "status", "reason"]]


def tally(card: pd.DataFrame, by: str) -> pd.DataFrame:
    """How many numbers have each status."""
    counts = pd.crosstab(card[by], card["status"]).reindex(
        index=card[by].unique(), columns=STATUSES, fill_value=0
    )
    return counts.reset_index().rename(columns=str.capitalize)
