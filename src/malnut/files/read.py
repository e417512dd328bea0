"""Open a file of any kind, or a data frame, as a table."""

import hashlib
import os
from pathlib import Path

import pandas as pd

from malnut.errors import InputError, listing, unknown
from malnut.files import delimited, epidata, layout, limits, statistical, workbooks
from malnut.files.table import Source, Table, cell_text, text_column, unique_headings


def split_sheet(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """A path, and the sheet that ``book.xlsx#Sheet`` names."""
    path = Path(source).expanduser()
    file, mark, sheet = str(path).rpartition("#")
    if mark and not os.path.exists(path) and os.path.isfile(file):
        return Path(file), sheet
    return path, None


def read_table(source: Source, recognises: layout.Recogniser) -> Table:
    """Read a table. ``recognises`` knows the expected headings, and finds their row and sheet."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, "the data frame")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected the path of a file or a data frame, not {source!r}.")
    path, sheet = split_sheet(source)
    try:
        limits.check_bytes(path.name, path.stat().st_size)
        content = path.read_bytes()
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else error.strerror
        raise InputError(f"Cannot open {path}: {reason}. Check the file's path.") from None
    table = _from_file(path, sheet, content, recognises)
    table.sha256 = hashlib.sha256(content).hexdigest()
    return table


def _from_file(
    path: Path, sheet: str | None, content: bytes, recognises: layout.Recogniser
) -> Table:
    name, notes = path.name, list[str]()
    if content.startswith(workbooks.MARKS):
        return layout.from_rows(
            _sheet(content, name, sheet, recognises, notes), name, recognises, notes
        )
    if sheet is not None:
        raise InputError(f"{name} is not a spreadsheet, so it has no sheet '{sheet}'.")
    if path.suffix.lower() in statistical.SUFFIXES:
        frame, labels = statistical.read_statistical(path, content)
        table = _from_frame(frame, name)
        for heading, codes in labels.items():
            table.labels[heading] = {cell_text(code): label for code, label in codes.items()}
        return table
    if path.suffix.lower() == ".rec":
        # Its columns are counted in bytes, so it needs an encoding of one byte to a letter.
        frame = epidata.read_rec(
            content.rstrip(b"\x1a").decode("cp1252", errors="replace"), name, notes
        )
        table = _from_frame(frame, name)
        table.cells.index, table.notes = frame.index[table.cells.index - 1], notes + table.notes
        return table
    limits.check_shape(name, content.count(b"\n") - 1, 1)
    text = delimited.decode(content, name, notes)
    return layout.from_rows(delimited.split(text, name), name, recognises, notes)


def _from_frame(frame: pd.DataFrame, name: str) -> Table:
    limits.check_shape(name, *frame.shape)
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [text_column(frame.iloc[:, position]) for position in range(frame.shape[1])]
    cells = pd.DataFrame(dict(zip(unique_headings(frame.columns), columns, strict=True)))
    cells.index = pd.RangeIndex(1, len(cells) + 1)
    return layout.without_empty_rows(Table(name, cells))


def _sheet(
    content: bytes, name: str, wanted: str | None, recognises: layout.Recogniser, notes: list[str]
) -> layout.Rows:
    sheets = workbooks.read_sheets(content, name)
    if wanted is not None:
        likely = [title for title in sheets if title.casefold() == wanted.casefold()]
        if not likely:
            raise InputError(f"{name}: {unknown('sheet', wanted, sheets)}")
    else:
        known = {title: layout.heading_row(rows(), recognises)[1] for title, rows in sheets.items()}
        # A sheet over half as like the expected table as the best may hold more of the data.
        likely = [title for title in sheets if known[title] * 2 > max(known.values())] or list(
            sheets
        )
    if len(likely) > 1:
        raise InputError(
            f"{name}: the data could be on any of the sheets {listing(likely, most=30)}. Name one "
            f'after the file, as in "{name}#{likely[0]}".'
        )
    if len(sheets) > 1:
        notes.append(f"Read the sheet '{likely[0]}', one of {len(sheets)}.")
    return sheets[likely[0]]() if likely else []
