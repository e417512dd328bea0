"""Open a file or a data frame as a table of text cells that remember their row numbers."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from malnut.errors import InputError, counted, listing, unknown
from malnut.files import delimited, workbooks
from malnut.files.names import is_blank, plain

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SUMMARY_WORDS = {"total", "totals", "grand_total", "sum", "mean", "average", "moyenne"}
_HEADING_WITHIN = 30
_ROWS_AT_ONCE = 20_000


@dataclass
class Table:
    """Trimmed text cells, with "" for an empty one.

    The index is the row number that a spreadsheet shows, or for a data frame or an R file the
    position counted from 1. Columns are categorical, so each distinct value is parsed once.
    """

    name: str
    cells: pd.DataFrame
    notes: list[str] = field(default_factory=list)

    def column(self, wanted: object) -> str:
        """The heading that the user means by ``wanted``, in any letter case."""
        if wanted in self.cells.columns:
            return str(wanted)
        matches = [heading for heading in self.cells.columns if plain(heading) == plain(wanted)]
        if len(matches) != 1:
            raise InputError(f"{self.name}: {unknown('column', wanted, self.cells.columns)}")
        return matches[0]

    def error(self, heading: str, problem: str, row: object = None) -> InputError:
        """An error that says where in the table the problem is."""
        place = "" if row is None else f", row {row}"
        return InputError(f"{self.name}, column '{heading}'{place}: {problem}")


def read_table(source: Source, recognises: Callable[[str], bool]) -> Table:
    """Read a table. ``recognises`` knows the expected headings, and finds their row and sheet."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, "the data frame")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected the path of a file or a data frame, not {source!r}.")
    path = Path(source).expanduser()
    try:
        content = path.read_bytes()
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"Cannot open {path}: {reason}. Check the file's path.") from None
    if path.suffix.lower() in (".rda", ".rdata", ".rds"):
        return _from_frame(workbooks.read_r(path), path.name)
    notes: list[str] = []
    rows: Iterable[Sequence[Any]]
    if content.startswith(_WORKBOOK_MARKS):
        rows = _choose_sheet(path, recognises, notes)
    else:
        rows = delimited.split(delimited.decode(content, path.name, notes), path.name)
    return _from_rows(rows, path.name, recognises, notes)


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        # Fifteen digits are all that a spreadsheet shows; the rest is binary rounding.
        value = f"{value:.15g}" if isinstance(value, float) else str(value).removesuffix(".0")
    text = str(value).replace("\ufeff", "").replace("\u200b", "").strip()
    return "" if is_blank(text) else text


def _text_column(values: Any) -> pd.Categorical:
    codes, distinct = pd.factorize(values)
    texts = np.array([*map(_text, np.asarray(distinct)), ""], dtype=object)  # code -1 is empty
    merged, categories = pd.factorize(texts)
    return pd.Categorical.from_codes(merged[codes], pd.Index(categories, dtype=object))


def _headings(cells: Iterable[Any]) -> list[str]:
    """Headings made unique: a second "muac" becomes "muac (2)"."""
    headings: list[str] = []
    for position, cell in enumerate(cells, start=1):
        base = heading = " ".join(_text(cell).split()) or f"column {position}"
        copy = 1
        while heading in headings:
            copy += 1
            heading = f"{base} ({copy})"
        headings.append(heading)
    return headings


def _from_frame(frame: pd.DataFrame, name: str) -> Table:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    columns = [_text_column(frame.iloc[:, position]) for position in range(frame.shape[1])]
    cells = pd.DataFrame(dict(zip(_headings(frame.columns), columns, strict=True)))
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    return _without_empty_rows(Table(name, cells))


def _heading_row(
    rows: Sequence[Sequence[Any]], recognises: Callable[[str], bool]
) -> tuple[int, int]:
    """The position of the likeliest heading row, and how many of its cells are recognised."""
    texts = [[text for cell in row if (text := _text(cell))] for row in rows[:_HEADING_WITHIN]]
    scores = [(sum(map(recognises, row)), len(row)) for row in texts]
    best = max(range(len(scores)), key=scores.__getitem__, default=0)
    return best, scores[best][0] if scores else 0


def _choose_sheet(
    path: Path, recognises: Callable[[str], bool], notes: list[str]
) -> list[list[Any]]:
    sheets = {name: rows for name, rows in workbooks.read_sheets(path).items() if rows}
    known = {name: _heading_row(rows, recognises)[1] for name, rows in sheets.items()}
    # A sheet half as like the expected table as the best one may hold more of the data.
    likely = [name for name in sheets if known[name] * 2 > max(known.values())] or list(sheets)
    if len(likely) > 1:
        raise InputError(
            f"{path.name}: the data could be on any of the sheets {listing(likely)}. "
            "Save the one you want as a file of its own."
        )
    if len(sheets) > 1:
        notes.append(f"Read the sheet '{likely[0]}', out of {listing(sheets)}.")
    return sheets[likely[0]] if likely else []


def _from_rows(
    rows: Iterable[Sequence[Any]], name: str, recognises: Callable[[str], bool], notes: list[str]
) -> Table:
    rest = iter(rows)
    opening = list(islice(rest, _HEADING_WITHIN))
    position, _ = _heading_row(opening, recognises)
    if not opening or not any(map(_text, opening[position])):
        raise InputError(f"{name} is empty. It needs a row of headings and rows of data.")
    if any(_text(cell) for row in opening[:position] for cell in row):
        notes.append(f"The headings are in row {position + 1}; the rows above were passed over.")
    headings = _headings(opening[position])
    first = position + 2
    grid = _grid(chain(opening[position + 1 :], rest), len(headings), first, name, notes)
    cells = pd.DataFrame({heading: _text_column(grid[:, i]) for i, heading in enumerate(headings)})
    cells.index = pd.RangeIndex(first, first + len(cells))
    return _without_closing_rows(_without_empty_rows(Table(name, cells, notes)))


def _grid(
    rows: Iterable[Sequence[Any]], width: int, first: int, name: str, notes: list[str]
) -> np.ndarray:
    """The rows as a rectangle. Equal cells share one object, which keeps a large file small."""
    blocks, block, short = [], [], []
    seen: dict[Any, Any] = {}
    for number, row in enumerate(rows, start=first):
        if len(row) != width:
            if any(map(_text, row[width:])):
                raise InputError(
                    f"{name}, row {number} has {len(row)} cells under {width} headings, so its "
                    "values may be in the wrong columns. Look for a stray separator, or a "
                    "decimal comma outside quotation marks."
                )
            if len(row) < width and any(map(_text, row)):
                short.append(number)
            row = [*row[:width], *[""] * (width - len(row))]
        block.append(list(map(seen.setdefault, row, row)))
        if len(block) == _ROWS_AT_ONCE:
            blocks.append(np.array(block, dtype=object))
            block = []
    if short:
        notes.append(
            f"{counted(len(short), 'row')} with fewer cells than headings; the last cells were "
            f"taken as empty (row {listing(short)})."
        )
    return np.concatenate([*blocks, np.array(block, dtype=object).reshape(-1, width)])


def _without_empty_rows(table: Table) -> Table:
    filled = (table.cells != "").any(axis=1)
    if not filled.any():
        raise InputError(f"{table.name} has no rows of data. Check that it is the right file.")
    if not filled.all():
        table.notes.append(f"Passed over {counted(int((~filled).sum()), 'empty row')}.")
        table.cells = table.cells[filled]
    return table


def _without_closing_rows(table: Table) -> Table:
    """Drop a "Total" row or a footnote at the end, which would otherwise count as a record."""
    for number, row in table.cells.iloc[1:].tail(6).iloc[::-1].iterrows():
        label, *others = (cell for cell in row if cell)
        is_footnote = len(row) > 2 and not others and not label[0].isdigit()
        if not is_footnote and plain(label) not in _SUMMARY_WORDS:
            break
        kind = "a footnote" if is_footnote else f"a summary labelled '{label}'"
        table.notes.append(f"Passed over row {number}, {kind}.")
        table.cells = table.cells.drop(index=number)
    return table
