"""Columns that count people, and the table with a row for each person counted."""

import numpy as np
import pandas as pd

from malnut.errors import InputError
from malnut.files import limits
from malnut.files.find_table import with_rows
from malnut.files.numbers import read_numbers
from malnut.files.plain_text import plain
from malnut.files.table import Table, text_column
from malnut.files.totals import adds_up, set_totals_aside
from malnut.files.vocabulary import mentions


def whole_numbers(table: Table, heading: str) -> pd.Series | None:
    """A column as counts, if it holds whole numbers that do not just number the rows."""
    try:
        values = read_numbers(table, heading, "count")
    except InputError:
        return None
    given = values.dropna()
    if (
        given.empty
        or ((given >= 0) & (given % 1 == 0)).sum() < 0.8 * (table.cells[heading] != "").sum()
    ):
        return None
    numbers_the_rows = len(given) > 3 and (given.diff().iloc[1:] == 1).all()
    return None if numbers_the_rows else values.fillna(0)


def read_counts(table: Table, heading: str) -> pd.Series:
    """A column of counts, in which an empty cell is 0."""
    table.errors_in(heading)
    values, cells = read_numbers(table, heading, "count"), table.cells[heading]
    if (wrong := (cells != "") & ~((values >= 0) & (values % 1 == 0))).any():
        problem = f"'{cells[wrong].iloc[0]}' is not a count. In a tally, give whole numbers from 0."
        raise table.error(heading, problem, wrong.idxmax())
    return values.fillna(0)


def expand(table: Table, counts: pd.DataFrame, described: dict[str, list[str]]) -> Table:
    """A row for each child counted. ``described`` gives new columns, with a value for each count."""
    labels = [name for name in table.cells if name not in counts and not mentions(name, "oedema")]
    set_totals_aside(table, labels, nested=False)
    counts = counts.loc[table.cells.index]
    if (counts.sum() > 0).sum() > 1 and (sums := adds_up(counts)).any():
        raise InputError(
            f"{table.name}, row {sums.idxmax()} adds up all the other rows, so it would count their "
            "children twice. Remove it from the tally."
        )
    total = counts.to_numpy().sum()
    limits.check_shape(table.name, int(min(total, limits.MOST_ROWS + 1)), table.cells.shape[1])
    if not total:
        raise InputError(f"{table.name} is a tally, and all its counts are zero. Check the file.")
    cells = np.repeat(np.arange(counts.size), counts.to_numpy(int).ravel())
    rows, columns = np.divmod(cells, counts.shape[1])
    added = {
        heading: text_column(np.array(texts, object))[columns]
        for heading, texts in described.items()
    }
    return with_rows(table, rows, added)


def sexes(table: Table, headings: list[str]) -> dict[str, list[str]]:
    """A column for sex, if each column of counts is for boys or for girls."""
    found = [[sex for sex in ("male", "female") if mentions(name, sex)] for name in headings]
    if all(len(each) == 1 for each in found) and "sex" not in map(plain, table.cells):
        return {"sex": [each[0] for each in found]}
    return {}


def without_totals(counts: pd.DataFrame) -> pd.DataFrame:
    """Leave out a column that adds up the others, or is a running total of one."""
    for heading, values in counts.items():
        others = counts.drop(columns=heading)
        adds_up = len(others.columns) > 1 and values.any() and (others.sum(axis=1) == values).all()
        runs = values.nunique() > 2 and (others.cumsum().eq(values, axis=0)).all().any()
        if len(others.columns) and (adds_up or runs or mentions(heading, "total", "screened")):
            return without_totals(others)
    return counts
