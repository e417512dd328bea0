"""Find the column of populations in a list of villages or of PSUs."""

from functools import partial

import numpy as np
import pandas as pd

from malnut.errors import InputError, advice
from malnut.files.match_columns import Columns, Role, same_within
from malnut.files.numbers import read_numbers
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import mentions
from malnut.remedies import ChooseColumn

POPULATION = Role("population", ("cumulative",))


def _numbers(table: Table, heading: str) -> pd.Series | None:
    try:
        values = read_numbers(table, heading, "count")
    except InputError:
        return None
    return values if values.count() > len(values) / 2 else None


def _is_running_total(table: Table, values: pd.Series) -> bool:
    """Whether a column adds up another one, whatever its heading says."""
    if len(values) < 3 or not (values.diff().iloc[1:] > 0).all():
        return False
    others = (_numbers(table, heading) for heading in table.cells)
    return any(
        other is not None and other.nunique() > 1 and np.allclose(other.cumsum(), values, atol=1)
        for other in others
    )


def _sense(table: Table, heading: str) -> pd.Series | None:
    values = _numbers(table, heading)
    return None if values is None or _is_running_total(table, values) else values


def population_heading(columns: Columns) -> str | None:
    """The column with each place's own population: not a running total, nor one sex's share."""
    table, found = columns.table, columns.candidates("population")
    if "population" in columns.named:
        return next(iter(found), None)
    whole = [heading for heading in found if not mentions(heading, "part", "children")] or found
    whole = [heading for heading in whole if plain(heading) != "size"] or whole
    chosen = columns.choose("population", partial(_sense, table), same_within(0), whole)
    heading = chosen[0] if chosen else next(iter(whole), None)
    values = _numbers(table, heading) if heading else None
    if heading and values is not None and _is_running_total(table, values):
        problem = advice(
            "this is a running total of another column.",
            ChooseColumn("Name that one", "population"),
        )
        raise table.error(heading, problem)
    return heading
