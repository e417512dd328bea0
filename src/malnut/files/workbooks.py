"""Read spreadsheets: xlsx, xls and ods."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

from malnut.errors import InputError
from malnut.files.broken_cells import broken_cells
from malnut.files.find_table import Recogniser
from malnut.files.sheets import Sheet

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _rows(sheet: Any) -> Iterator[list[Any]]:
    """A sheet's rows from row 1."""
    # True equals 1 in Python, so it would be mistaken for it among equal cells.
    for row in sheet.iter_rows():
        yield [str(cell) if cell is True or cell is False else cell for cell in row]


def _rows_with_errors(sheet: Any, content: bytes, notes: list[str]) -> Iterator[list[Any]]:
    """The same, with the text of each broken cell in place of the empty one that stands for it."""
    try:
        broken = broken_cells(content, sheet.name)
    except Exception:  # a second parser, with errors of many classes
        notes.append("The sheet could not be searched for error cells; any were read as empty.")
        broken = {}
    left = sheet.start[1]
    for number, row in enumerate(_rows(sheet)):
        for column, text in broken.get(number, {}).items():
            if 0 <= column - left < len(row):
                row[column - left] = text
        yield row


def read_sheets(content: bytes, name: str, recognises: Recogniser) -> list[Sheet]:
    """Each sheet that has cells."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        found = [(about, book.get_sheet_by_name(about.name)) for about in book.sheets_metadata]
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the Rust parser is no Exception
        raise InputError(
            f"{name} cannot be opened as a spreadsheet ({error}). It may be damaged, have a "
            "password, or span too many cells. Copy the table into a new xlsx or CSV file."
        ) from None
    return [
        Sheet.of_rows(
            about.name,
            name,
            recognises,
            _rows(sheet),
            partial(_rows_with_errors, sheet, content),
            hidden=about.visible != SheetVisibleEnum.Visible,
        )
        for about, sheet in found
        if sheet.start is not None
    ]
