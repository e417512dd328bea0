"""Read spreadsheets: xlsx, xls and ods."""

import io
from collections.abc import Callable, Iterator
from typing import Any

from malnut.errors import InputError
from malnut.files import limits

MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheets(content: bytes, name: str) -> dict[str, Callable[[], Iterator[list[Any]]]]:
    """For each sheet that has cells, a function that gives its rows from row 1."""
    from python_calamine import CalamineWorkbook

    if content.startswith(MARKS[0]):
        limits.check_workbook(name, content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the Rust parser is no Exception
        raise InputError(
            f"{name} cannot be opened as a spreadsheet ({error}). It may be damaged, have a "
            "password, or span too many cells. Copy the table into a new xlsx or CSV file."
        ) from None

    def rows(sheet: Any) -> Callable[[], Iterator[list[Any]]]:
        def from_the_top() -> Iterator[list[Any]]:
            # True equals 1 in Python, so it would be mistaken for it among equal cells.
            for row in sheet.iter_rows():
                yield [str(cell) if cell is True or cell is False else cell for cell in row]

        return from_the_top

    return {title: rows(sheet) for title, sheet in sheets.items() if sheet.start is not None}
