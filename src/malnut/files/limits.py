"""Limits on size, checked before a file is unpacked so that a refusal is quick."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

from malnut.errors import InputError

MOST_BYTES = 1_000_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 10_000
MOST_CELLS = 100_000_000

_REMEDY = "Keep only the rows and columns that you need, or split it by area."
_BLOCK = 1 << 24
_WIDE_CELL = re.compile(rb'c r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_DEEP_CELL = re.compile(rb'c r="[A-Z]+(\d{4,})"[^>]*(?<!/)>')
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZ": bz2.open,
    b"\xfd7": lzma.open,
}


def check_bytes(name: str, size: int, state: str = "") -> None:
    """Refuse a file that is too large, as it is or in the ``state`` "once unpacked"."""
    if size > MOST_BYTES:
        raise InputError(
            f"{name} is over the limit of {MOST_BYTES // 10**6:,} MB{state}. {_REMEDY}"
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(f"{name} is over the limit of {most:,} {what}. {_REMEDY}")


def check_compressed(name: str, content: bytes) -> None:
    """Refuse gzip, bzip2 or xz content that unpacks to too much, without holding it."""
    if opener := _OPENERS.get(content[:2]):
        with opener(io.BytesIO(content)) as file:
            size = 0
            while block := file.read(_BLOCK):
                check_bytes(name, size := size + len(block), " once unpacked")


def check_workbook(name: str, content: bytes) -> None:
    """Refuse a zipped workbook that unpacks to too much, or whose cells span too large a grid.

    One stray cell in a far corner makes a tiny file describe billions of cells. The ods parser
    has such a limit of its own.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_bytes(
                name, sum(entry.file_size for entry in archive.infolist()), " once unpacked"
            )
            for entry in archive.namelist():
                if "worksheets/" in entry and (letters := _matches(archive, entry, _WIDE_CELL)):
                    last = max(letters, key=lambda column: (len(column), column))
                    columns = sum(
                        (letter - 64) * 26**place for place, letter in enumerate(last[::-1])
                    )
                    check_shape(
                        name,
                        max(map(int, _matches(archive, entry, _DEEP_CELL)), default=1),
                        columns,
                    )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{name} cannot be opened as a spreadsheet: it is damaged. Save it again."
        ) from None


def _matches(archive: zipfile.ZipFile, entry: str, pattern: re.Pattern[bytes]) -> set[Any]:
    found, tail = set(), b""
    with archive.open(entry) as file:
        while block := file.read(_BLOCK):
            found.update(pattern.findall(tail + block))
            tail = block[-1000:]
    return found
