"""Clean the columns that describe how the sample was drawn."""

from collections.abc import Collection
from functools import partial

import pandas as pd

from malnut.errors import InputError, advice, counted, listing
from malnut.files.labels import label_key, near_identical, read_labels
from malnut.files.match_columns import Columns, Role, recogniser, same_groups
from malnut.files.named_columns import Choices, headings_named, named_in
from malnut.files.numbers import read_numbers
from malnut.files.open_file import read_table
from malnut.files.public_data import by_name
from malnut.files.table import Source, Table
from malnut.files.totals import set_totals_aside
from malnut.remedies import ChooseColumn
from malnut.surveys.cleaning_log import ROW_SET_ASIDE, Ledger
from malnut.surveys.consistency import is_no_stratum
from malnut.surveys.populations import POPULATION, population_heading

_PSU_ROLES = (Role("cluster", ("size_of",)), POPULATION)


def group_sense(table: Table, heading: str) -> pd.Series | None:
    """A column's labels, if they put people in groups."""
    labels = read_labels(table, heading)
    labels = labels.mask(labels == "")
    is_grouping = labels.count() > len(labels) / 2 and labels.nunique() <= max(
        5, labels.count() / 1.5
    )
    return labels if is_grouping else None


def weight_sense(table: Table, heading: str) -> pd.Series | None:
    """A column's values as shares of their mean, if they could be sampling weights."""
    try:
        weights = read_numbers(table, heading, "factor")
    except InputError:
        return None
    if (weights < 0).any() or (weights > 0).sum() <= (table.cells[heading] != "").sum() / 2:
        return None
    return weights / weights.mean()


def _in_proportion(first: pd.Series, second: pd.Series) -> bool:
    return not ((first - second).abs() > 0.001 * first).any()


def _groups(ledger: Ledger, role: str, sampled: pd.Series) -> pd.Series:
    table = ledger.table
    # Of a code and its name, say, the fuller column serves.
    heading = ledger.roles[role] = max(
        [ledger.roles[role], *ledger.twins[role]], key=lambda name: (table.cells[name] != "").sum()
    )
    labels = read_labels(table, heading).mask(table.errors_in(heading), "")
    empty = labels == ""
    if empty[sampled].mean() > 0.5:
        problem = f"most rows have no {role}. Unmerge the cells, and fill it in on every row."
        raise table.error(heading, problem, empty.idxmax())
    ledger.record(empty, role, ROW_SET_ASIDE, f"no {role}")
    ledger.warnings += near_identical(labels, heading)
    ledger.codes[role] = counted(labels[~empty].nunique(), "label")
    return labels


def _set_aside_a_class(ledger: Ledger, design: pd.DataFrame) -> bool:
    """Take the role from a column that is headed like the strata but varies within the clusters."""
    heading = ledger.roles["stratum"]
    strata = read_labels(ledger.table, heading)
    if "stratum" in ledger.chosen or not is_no_stratum(design["cluster"], strata):
        return False
    del ledger.roles["stratum"], ledger.twins["stratum"]
    ledger.chosen = {**ledger.chosen, "stratum": None}
    ledger.warnings.append(
        advice(
            f"'{heading}' changes within the clusters, as a household's social class does, so it was "
            "not taken as the sampling stratum.",
            ChooseColumn(
                "If it is one, and each has its own cluster numbers, say so", "stratum", heading
            ),
        )
    )
    return True


def _weights(ledger: Ledger) -> pd.Series:
    table, heading = ledger.table, ledger.roles["sampling_weight"]
    table.errors_in(heading)
    weights = read_numbers(table, heading, "factor")
    wrong = (weights < 0) | (weights.isna() & (table.cells[heading] != ""))
    if wrong.any():
        row = wrong.idxmax()
        problem = f"'{table.cells[heading][row]}' is not a sampling weight."
        raise table.error(heading, f"{problem} Give a positive number.", row)
    ledger.record(~(weights > 0), "sampling_weight", ROW_SET_ASIDE, "no sampling weight")
    return weights


def clean_design(ledger: Ledger, sampled: pd.Series) -> tuple[pd.DataFrame, pd.Series]:
    """Clusters, strata and sampling weights, and whether each row has all that the file uses."""
    table = ledger.table
    design = pd.DataFrame(index=table.cells.index)
    placed = pd.Series(True, index=design.index)
    for role in ("cluster", "stratum"):
        if ledger.find(role, partial(group_sense, table), same_groups):
            if role == "stratum" and "cluster" in design and _set_aside_a_class(ledger, design):
                continue
            design[role] = _groups(ledger, role, sampled)
            placed &= design[role] != ""
    if ledger.find("sampling_weight", partial(weight_sense, table), _in_proportion):
        design["sampling_weight"] = _weights(ledger)
        placed &= design["sampling_weight"] > 0
    ledger.find("team", partial(group_sense, table), None)
    return design, placed


def read_psu_population(
    source: Source, choices: Choices = None, elsewhere: Collection[str] = ()
) -> pd.Series:
    """The population of each PSU, from a table with the columns ``psu`` and ``pop``."""
    table = read_table(by_name(source), recogniser(_PSU_ROLES, headings_named(choices)))
    named = named_in(table, choices, ("cluster", "population"), elsewhere)
    columns = Columns(table, _PSU_ROLES, named=named)
    psus = columns.choose("cluster", partial(read_labels, table), same_groups)
    pop = population_heading(columns)
    if not psus or pop is None:
        raise InputError(
            advice(
                f"{table.name} needs one column named psu and one named pop, but has "
                f"{listing(table.cells.columns)}. Rename them.",
                ChooseColumn("Or name the populations", "population"),
            )
        )
    psu = psus[0]
    set_totals_aside(table, [psu])
    labels, sizes = read_labels(table, psu), read_numbers(table, pop, "count")
    for heading, wrong, problem in (
        (psu, labels == "", "has no name. Name it, or remove the row"),
        (psu, labels.duplicated(), "is listed twice. Keep one row for it"),
        (pop, ~(sizes > 0), "has no population. Give a number above zero"),
    ):
        if wrong.any():
            row = wrong.idxmax()
            raise table.error(heading, f"the PSU '{labels[row]}' {problem}.", row)
    found = pd.Series(sizes.to_numpy(), index=labels.map(label_key).to_numpy(), name=table.name)
    found.attrs["notes"] = [f"{table.name}: " + note for note in table.notes]
    return found


def _keys(labels: pd.Series) -> pd.Series:
    return labels.map({label: label_key(label) for label in labels.unique()})


def weight_by_population(
    ledger: Ledger, data: pd.DataFrame, source: Source, choices: Choices = None
) -> pd.DataFrame:
    """Add each person's PSU population, and the sampling weight that follows from it."""
    survey = ledger.table.name
    if "cluster" not in data:
        raise InputError(f"{survey} has no cluster column, so PSU populations cannot be matched.")
    if "sampling_weight" in data:
        raise InputError(
            f"{survey} has sampling weights of its own, in '{ledger.roles['sampling_weight']}'. "
            "Use those or the PSU populations, not both."
        )
    if "stratum" in data and (data.groupby("cluster")["stratum"].nunique() > 1).any():
        raise InputError(
            f"{survey} uses the same PSU number in different strata, so populations cannot be "
            "matched. Give each PSU a number of its own."
        )
    sizes = read_psu_population(source, choices, list(ledger.table.cells))
    ledger.notes += sizes.attrs["notes"]
    keys = _keys(data["cluster"])
    if ledger.roles["cluster"] in ledger.table.labels:  # the list may go by codes, not their labels
        codes = _keys(
            read_labels(ledger.table, ledger.roles["cluster"], described=False)[data.index]
        )
        keys = max(keys, codes, key=lambda each: each.isin(sizes.index).sum())
    if unlisted := list(data["cluster"][~keys.isin(sizes.index)].unique()):
        raise InputError(
            f"{sizes.name} gives no population for {counted(len(unlisted), 'PSU')} of {survey}: "
            f"{listing(unlisted)}. Add a row for each."
        )
    if unvisited := list(sizes.index[~sizes.index.isin(keys)]):
        ledger.warnings.append(
            f"{sizes.name} lists {counted(len(unvisited), 'PSU')} with nobody in the survey: "
            f"{listing(unvisited)}. Check that no records are missing."
        )
    ledger.notes.append(
        "Each person is weighted by their PSU's population over its sample size. That suits PSUs "
        "chosen with equal probability, not PSUs chosen in proportion to size."
    )
    population = keys.map(sizes)
    return data.assign(
        psu_population=population, sampling_weight=population / keys.map(keys.value_counts())
    )
