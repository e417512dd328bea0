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
    """Calculate the cost of each item in a RAM-OP survey and in a SMART survey.

    Parameters
    ----------
    source
        Your own edited copy of Table 4 of Fritsch et al., with the columns ``activity``, ``item``,
        ``unit_cost``, ``ram_op_units`` and ``smart_units``. None uses the paper's table, which is
        in US dollars.
    unit_costs
        New unit costs for single items, in the table's currency, such as ``{"Trainees": 30}``.

    Returns
    -------
    pandas.DataFrame
        A row for each item, with those five columns and ``ram_op_cost`` and ``smart_cost``. Each
        cost is the unit cost times the number of units.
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
