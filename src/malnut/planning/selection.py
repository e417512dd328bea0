"""Choose primary sampling units (PSUs) from a list of villages."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Array
from malnut.errors import InputError, MalnutWarning, counted, listing, whole_number
from malnut.files.labels import near_identical, read_labels
from malnut.files.names import plain
from malnut.files.numbers import read_numbers
from malnut.files.read import read_table
from malnut.files.reading import Reading, RoleRead
from malnut.files.roles import Columns, Role, Strength, recogniser
from malnut.files.table import Source
from malnut.surveys.populations import POPULATION, population_heading

_ROLES = (POPULATION, Role("village"), Role("area"), Role("small_area"))


def read_villages(source: Source, sort_by: Sequence[str] = ()) -> pd.DataFrame:
    """A village list with its ``row`` in the file and a numeric ``pop``, sorted if asked.

    Sorting by, say, urban or rural and then by ward is what stratifies a systematic sample.
    ``attrs["notes"]`` says which rows were passed over.
    """
    villages, reading = read_village_list(source, sort_by)
    villages.attrs["notes"] = [*reading.warnings, *reading.notes]
    return villages


def read_village_list(source: Source, sort_by: Sequence[str] = ()) -> tuple[pd.DataFrame, Reading]:
    """The same list, and how its file was understood."""
    table = read_table(source, recogniser(_ROLES))
    columns = Columns(table, _ROLES)
    pop = population_heading(columns)
    if pop is None:
        raise InputError(
            f"{table.name} needs one column named population or pop, with each village's own, but has "
            f"{listing(table.cells.columns)}. Rename it."
        )
    table.errors_in(pop)
    sizes = read_numbers(table, pop, "count")
    if not (sizes > 0).all():
        problem = "give a population above zero, even a rough one, or remove the village."
        raise table.error(pop, problem, (~(sizes > 0)).idxmax())
    others = [heading for heading in table.cells if heading != pop]
    villages = pd.DataFrame({name: read_labels(table, name) for name in others}, sizes.index)
    for row in villages.index if others else ():
        if any(
            "total" in plain(cell).split("_") or plain(cell) == "subtotal"
            for cell in villages.loc[row]
        ):
            raise InputError(f"{table.name}, row {row} is a total, not a village. Remove it.")
    names = columns.candidates("village", Strength.EXACT)
    for heading in names:
        if (nameless := villages[heading] == "").any() and not nameless.all():
            problem = "this row names no village. Name it, or remove it if it is a subtotal."
            raise table.error(heading, problem, nameless.idxmax())
    if others and (repeated := table.cells.duplicated()).any():
        raise InputError(
            f"{table.name}, row {repeated.idxmax()} repeats an earlier row, which doubles its "
            "chance of selection. Remove it, or give it a name of its own."
        )
    keys = [table.column(name) for name in sort_by]
    villages = villages.assign(**{pop: sizes})
    villages = villages.sort_values(keys, kind="stable", key=_natural)
    renamed = {name: f"{name} (file)" for name in ("row", "psu", "pop")} | {pop: "pop"}
    villages = villages.rename(columns=renamed).reset_index(names="row")

    areas = [*columns.candidates("area", Strength.EXACT), *keys]
    cautions = [
        text
        for heading in dict.fromkeys(areas)
        if heading not in names
        for text in near_identical(read_labels(table, heading), heading)
    ]
    for text in cautions:
        warnings.warn(f"{table.name}: {text}", MalnutWarning, stacklevel=2)
    notes = list(table.notes)
    if rivals := [name for name in columns.candidates("population") if name != pop]:
        notes.append(f"The populations are those of '{pop}', not of {listing(map(repr, rivals))}.")
    reading = Reading(
        table.name,
        "a list of villages",
        f"{table.name}: {counted(len(villages), 'village')} read, with {sizes.sum():,.0f} people.",
        [*(RoleRead("village", name) for name in names), RoleRead("population", pop)],
        [name for name in others if name not in names],
        notes,
        cautions,
    )
    return villages, reading


def _natural(column: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(column, errors="coerce")
    return numbers if numbers.notna().all() else column.str.casefold()


def _systematic(villages: pd.DataFrame, sizes: Array, count: int, seed: int) -> pd.DataFrame:
    """Lay the sizes end to end and step along them from a random start."""
    ends = np.cumsum(sizes)
    start = np.random.default_rng(whole_number("seed", seed, 0)).random()
    hits = np.searchsorted(ends, (start + np.arange(count)) * ends[-1] / count, side="right")
    chosen = villages.iloc[hits].reset_index(drop=True)
    chosen.insert(0, "psu", np.arange(1, count + 1))
    return chosen


def select_by_size(villages: pd.DataFrame, clusters: int, *, seed: int = SEED) -> pd.DataFrame:
    """Clusters with probability proportional to size. A large village may hold several."""
    return _systematic(
        villages, villages["pop"].to_numpy(), whole_number("clusters", clusters, 2), seed
    )


def select_evenly(villages: pd.DataFrame, clusters: int, *, seed: int = SEED) -> pd.DataFrame:
    """Villages at equal steps down the list, each with the same chance, as in RAM-OP.

    The result's ``psu`` and ``pop`` are the ``psu_population`` that the analysis will need.
    """
    if whole_number("clusters", clusters, 2) > len(villages):
        raise InputError(
            f"{clusters} different villages cannot be chosen from {len(villages)}. Ask for fewer "
            "clusters, or divide the large villages."
        )
    return _systematic(villages, np.ones(len(villages)), clusters, seed)
