"""Clean the columns that describe how the sample was drawn."""

import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files.names import plain
from malnut.files.numbers import read_numbers
from malnut.files.read import read_table
from malnut.files.table import Source
from malnut.surveys.codes import label_key, read_labels
from malnut.surveys.ledger import ROW_SET_ASIDE, Ledger
from malnut.surveys.roles import role_of


def is_population(heading: str) -> bool:
    """Whether a heading names the population of a PSU or a village."""
    words = set(plain(heading).split("_"))
    return words == {"size"} or bool(words & {"pop", "population", "habitants", "inhabitants"})


def clean_design(ledger: Ledger) -> tuple[pd.DataFrame, pd.Series]:
    """Clusters, strata and sampling weights, and whether each row has all that the file uses."""
    table = ledger.table
    design = pd.DataFrame(index=table.cells.index)
    placed = pd.Series(True, index=design.index)
    for role in ("cluster", "stratum"):
        if role in ledger.roles:
            design[role] = read_labels(table, ledger.roles[role])
            if (empty := design[role] == "").mean() > 0.5:
                problem = (
                    f"most rows have no {role}. Unmerge the cells, and fill it in on every row."
                )
                raise table.error(ledger.roles[role], problem, empty.idxmax())
            ledger.record(empty, role, ROW_SET_ASIDE, f"no {role}")
            placed &= ~empty
    if heading := ledger.roles.get("sampling_weight"):
        weights = design["sampling_weight"] = read_numbers(table, heading, "factor")
        wrong = (weights < 0) | (weights.isna() & (table.cells[heading] != ""))
        if wrong.any():
            row = wrong.idxmax()
            problem = f"'{table.cells[heading][row]}' is not a sampling weight."
            raise table.error(heading, f"{problem} Give a positive number.", row)
        ledger.record(~(weights > 0), "sampling_weight", ROW_SET_ASIDE, "no sampling weight")
        placed &= weights > 0
    return design, placed


def read_psu_population(source: Source) -> pd.Series:
    """The population of each PSU, from a table with the columns ``psu`` and ``pop``."""

    def role(heading: str) -> str | None:
        if is_population(heading):
            return "pop"
        return "psu" if role_of(heading) == "cluster" else None

    table = read_table(source, lambda heading: role(heading) is not None)
    found = {name: [h for h in table.cells if role(h) == name] for name in ("psu", "pop")}
    if any(len(headings) != 1 for headings in found.values()):
        raise InputError(
            f"{table.name} needs one column named psu and one named pop, but has "
            f"{listing(table.cells.columns)}. Rename them."
        )
    (psu,), (pop,) = found.values()
    labels, sizes = read_labels(table, psu), read_numbers(table, pop, "count")
    for heading, wrong, problem in (
        (psu, labels == "", "has no name. Name it, or remove the row"),
        (psu, labels.duplicated(), "is listed twice. Keep one row for it"),
        (pop, ~(sizes > 0), "has no population. Give a number above zero"),
    ):
        if wrong.any():
            row = wrong.idxmax()
            raise table.error(heading, f"the PSU '{labels[row]}' {problem}.", row)
    return pd.Series(sizes.to_numpy(), index=labels.map(label_key).to_numpy(), name=table.name)


def weight_by_population(ledger: Ledger, data: pd.DataFrame, source: Source) -> pd.DataFrame:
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
    sizes = read_psu_population(source)
    keys = data["cluster"].map({label: label_key(label) for label in data["cluster"].unique()})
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
