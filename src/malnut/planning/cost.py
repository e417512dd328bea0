"""The cost model of Fritsch's Table 4: a unit cost times a number of units, for each item."""

from collections.abc import Mapping

import pandas as pd

from malnut.errors import InputError, listing, positive, unknown
from malnut.files.match_columns import recogniser
from malnut.files.numbers import read_numbers
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.table import Source
from malnut.resources import DATA

_NUMBERS = ("unit_cost", "ram_op_units", "smart_units")


def survey_costs(
    source: Source | None = None, unit_costs: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Each item's cost for a RAM-OP and a SMART survey.

    ``source`` is an edited copy of the paper's table, and ``unit_costs`` changes single items.
    """
    needed = ("activity", "item", *_NUMBERS)
    source = DATA / "published" / "fritsch_costs.csv" if source is None else source
    table = read_table(source, recogniser((), needed))
    if absent := set(needed) - set(map(plain, table.cells)):
        raise InputError(f"{table.name} lacks the columns {listing(sorted(absent))}. Add them.")
    costs = pd.DataFrame({name: table.cells[table.column(name)].astype(str) for name in needed[:2]})
    for name in _NUMBERS:
        heading = table.column(name)
        costs[name] = read_numbers(table, heading, "factor")
        if not (costs[name] >= 0).all():
            problem = "give a number from zero, without a currency sign."
            raise table.error(heading, problem, (~(costs[name] >= 0)).idxmax())
    for item, cost in (unit_costs or {}).items():
        if not (chosen := costs["item"].map(plain) == plain(item)).any():
            raise unknown("cost item", item, costs["item"])
        costs.loc[chosen, "unit_cost"] = positive(item, cost, or_zero=True)
    return costs.assign(
        ram_op_cost=costs["unit_cost"] * costs["ram_op_units"],
        smart_cost=costs["unit_cost"] * costs["smart_units"],
    ).reset_index(drop=True)
