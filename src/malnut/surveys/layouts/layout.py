"""What a known layout makes of a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from malnut.files import limits
from malnut.files.table import Table
from malnut.surveys.ledger import Ledger

#: The user's choice of heading for some roles, with None for a role left out.
Chosen = Mapping[str, str | None]


@dataclass
class Layout:
    """A table with one row per person, and what its layout settles.

    Attributes
    ----------
    roles
        The heading for each role that the layout fixes, with None for one that it lacks.
    also_used
        Other columns that the layout drew on, with what each is for.
    aside
        Rows that are not part of the sample: which they are, the column that shows it, and why.
    bands
        The heading of MUAC's colour bands, if there are those and no measurements.
    clothes
        What takes the weight of clothes off the weights.
    is_standard
        Whether the layout defines all the columns, so that no other can be in doubt.
    """

    table: Table
    name: str = "one row per person"
    roles: dict[str, str | None] = field(default_factory=dict)
    also_used: dict[str, str] = field(default_factory=dict)
    aside: list[tuple[pd.Series, str, str]] = field(default_factory=list)
    bands: str | None = None
    clothes: Callable[[Ledger, pd.Series], pd.Series] | None = None
    is_standard: bool = False
    is_tally: bool = False


def with_rows(table: Table, positions: Any, added: Mapping[str, Any]) -> Table:
    """The table with its rows at these positions, some perhaps many times, and further columns."""
    limits.check_shape(table.name, len(positions), table.cells.shape[1] + len(added))
    cells = table.cells.iloc[positions]
    origin = pd.Series(table.file_rows(cells.index))
    cells = cells.reset_index(drop=True)
    return replace(table, cells=pd.concat([cells, pd.DataFrame(added)], axis=1), origin=origin)


def free_heading(table: Table, wanted: str) -> str:
    """A heading for a new column that the table does not have yet."""
    while wanted in table.cells:
        wanted += "_"
    return wanted
