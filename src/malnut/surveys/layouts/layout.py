"""What a known layout makes of a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from malnut.files.table import Table
from malnut.surveys.cleaning_log import Ledger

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
