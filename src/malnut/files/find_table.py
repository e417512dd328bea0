"""Find the table among a sheet's rows: past titles, and without empty rows, totals or footnotes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files import limits
from malnut.files.plain_text import plain
from malnut.files.table import Table, cell_text, text_column, unique_headings
from malnut.files.totals import says_total
from malnut.files.vocabulary import words

#: How much a cell looks like one of the expected headings, from 0 to 1.
Recogniser = Callable[[str], float]
Rows = Iterable[Sequence[Any]]

HEADING_WITHIN = 30
_MOST_HEADING_ROWS = 4
_CELLS_AT_ONCE = 200_000


def heading_row(rows: Rows, recognises: Recogniser) -> int:
    """The position of the likeliest heading row: the first with most headings known, then most cells."""
    texts = [
        [text for cell in row if (text := cell_text(cell))] for row in islice(rows, HEADING_WITHIN)
    ]
    scores = [(sum(recognises(text) == 1 for text in row), len(row)) for row in texts]
    known = [count for count, _ in scores]
    if known and known.count(max(known)) > max(_MOST_HEADING_ROWS, len(known) / 2):
        # What is known in row after row is a column's values, such as its dates.
        scores = [(0, cells) for _, cells in scores]
    return max(range(len(scores)), key=scores.__getitem__, default=0)


def from_rows(rows: Rows, name: str, recognises: Recogniser, notes: list[str]) -> Table:
    """The table in a file's rows."""
    rest = iter(rows)
    opening = list(islice(rest, HEADING_WITHIN))
    limits.check_shape(name, 1, max(map(len, opening), default=0))
    position = heading_row(opening, recognises)
    if not opening or not any(map(cell_text, opening[position])):
        raise InputError(f"{name} is empty. It needs a row of headings and rows of data.")
    if any(cell_text(cell) for row in opening[:position] for cell in row):
        notes.append(f"The headings are in row {position + 1}; the rows above were passed over.")
    headings, first = unique_headings(opening[position]), position + 2
    grid = _grid(chain(opening[position + 1 :], rest), len(headings), first, name, notes)
    cells = pd.DataFrame({heading: text_column(grid[:, i]) for i, heading in enumerate(headings)})
    cells.index = pd.RangeIndex(first, first + len(cells))
    table = _without_hashtags(without_empty_rows(Table(name, cells, notes)))
    return _without_closing_rows(_without_repeated_headings(table, recognises))


def from_frame(frame: pd.DataFrame, name: str, rows: Sequence[int] | None = None) -> Table:
    """The table in a data frame. Its ``rows`` are numbered from 1 unless given."""
    limits.check_shape(name, *frame.shape)
    columns = [text_column(frame.iloc[:, position]) for position in range(frame.shape[1])]
    cells = pd.DataFrame(dict(zip(unique_headings(frame.columns), columns, strict=True)))
    cells.index = pd.RangeIndex(1, len(cells) + 1) if rows is None else pd.Index(rows)
    return without_empty_rows(Table(name, cells))


def _without_hashtags(table: Table) -> Table:
    """Humanitarian datasets often have a row of HXL tags, such as #adm1+name, under the headings."""
    filled = [text for _, cells in table.cells.items() if (text := cells.iloc[0])]
    if len(table.cells) > 1 and all(re.fullmatch(r"#[a-z]\w*( ?\+\w+)*", text) for text in filled):
        table.notes.append(f"Passed over row {table.cells.index[0]}, which holds HXL tags.")
        table.cells = table.cells.iloc[1:]
    return table


def _grid(rows: Rows, width: int, first: int, name: str, notes: list[str]) -> np.ndarray:
    """The rows as a rectangle. Equal cells share one object, which keeps a large file small."""
    blocks, short = [], []
    block: list[Any] = []
    seen: dict[Any, Any] = {}
    for number, row in enumerate(rows, start=first):
        if len(row) != width:
            if any(map(cell_text, row[width:])):
                raise InputError(
                    f"{name}, row {number} has {len(row)} cells under {width} headings, so its "
                    "values may be in the wrong columns. Look for a stray separator, or a "
                    "decimal comma outside quotation marks."
                )
            if len(row) < width and any(map(cell_text, row)):
                short.append(number)
            row = [*row[:width], *[""] * (width - len(row))]
        block += map(seen.setdefault, row, row)
        if len(block) >= _CELLS_AT_ONCE:
            limits.check_shape(name, number - first + 1, width)
            blocks.append(np.array(block, dtype=object))
            block, seen = [], {}  # a column of identifiers would make it huge and slow
    if short:
        notes.append(
            f"{counted(len(short), 'row')} with fewer cells than headings; the last cells were "
            f"taken as empty (row {listing(short)})."
        )
    return np.concatenate([*blocks, np.array(block, dtype=object)]).reshape(-1, width)


def without_empty_rows(table: Table) -> Table:
    """Drop the rows with no cell filled, and refuse a table that has no others."""
    filled = (table.cells != "").any(axis=1)
    if not filled.any():
        raise InputError(f"{table.name} has no rows of data. Check that it is the right file.")
    if not filled.all():
        table.notes.append(f"Passed over {counted(int((~filled).sum()), 'empty row')}.")
        table.cells = table.cells[filled]
    return table


def _without_repeated_headings(table: Table, recognises: Recogniser) -> Table:
    """Files pasted end to end repeat their headings. In another order, they cannot be trusted."""
    known = [heading for heading in table.cells if recognises(heading) == 1]
    names = {heading.casefold() for heading in known}
    hits = pd.DataFrame(
        {
            heading: table.cells[heading].isin(
                [text for text in table.cells[heading].cat.categories if text.casefold() in names]
            )
            for heading in known
        },
        table.cells.index,
    )
    repeats = table.cells.index[hits.sum(axis=1) >= 2]
    for number in repeats:
        if any(
            table.cells.at[number, heading].casefold() != heading.casefold() for heading in known
        ):
            raise InputError(
                f"{table.name}, row {number} starts a table with other columns. Make them one table."
            )
    if len(repeats):
        table.notes.append(f"Passed over the repeated headings in row {listing(repeats)}.")
        table.cells = table.cells.drop(index=repeats)
    return without_empty_rows(table)


def _without_closing_rows(table: Table) -> Table:
    """Drop a "Total" row or a footnote at the end, which would otherwise count as a record."""
    last = table.cells.iloc[1:].tail(8)
    for position, number in reversed(list(enumerate(last.index))):
        row = [cells.iloc[position] for _, cells in last.items()]
        label, *others = (cell for cell in row if cell)
        is_footnote = len(row) > 2 and not others and not label[0].isdigit()
        is_summary = says_total(label) or plain(label) in words("average")
        is_summary = is_summary and table.cells.isin([label]).to_numpy().sum() == 1
        if not is_footnote and not is_summary:
            break
        kind = "a footnote" if is_footnote else f"a summary labelled '{label}'"
        table.notes.append(f"Passed over row {number}, {kind}.")
        table.cells = table.cells.drop(index=number)
    return table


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
