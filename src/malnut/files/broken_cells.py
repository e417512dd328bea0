"""Find a workbook's error cells and unsaved formulas, which its parser gives as empty cells."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

from malnut.files.table import UNSAVED_FORMULA

#: The text to show in a cell, by row and then column, both counted from 0.
Broken = dict[int, dict[int, str]]
_Cell = tuple[int, int, str]

_BLOCK = 1 << 24
_XLSX_SIGN = re.compile(
    rb"t=[\"']e[\"']|(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)(?!\s*<(?:\w+:)?v>[^<])"
)
_ODS_SIGN = re.compile(rb'value-type="error"')
_MOST_REPEATS = 10_000


def broken_cells(content: bytes, title: str) -> Broken:
    """The broken cells of one sheet."""
    found: Broken = defaultdict(dict)
    for row, column, text in (
        _in_zip(content, title) if content[:2] == b"PK" else _in_xls(content, title)
    ):
        found[row][column] = text
    return dict(found)


def _name(element: Any) -> str:
    return str(element.tag.rpartition("}")[2])


def _attributes(element: Any) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _has(file: IO[bytes], sign: re.Pattern[bytes]) -> bool:
    """A quick search, which spares most files a second parse."""
    tail = b""
    while block := file.read(_BLOCK):
        if sign.search(tail + block):
            return True
        tail = block[-200:]
    return False


def _in_zip(content: bytes, title: str) -> Iterator[_Cell]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            if _has(archive.open("content.xml"), _ODS_SIGN):
                yield from _in_ods(archive.open("content.xml"), title)
        elif (entry := _xlsx_entry(archive, title)) and _has(archive.open(entry), _XLSX_SIGN):
            yield from _in_xlsx(archive.open(entry))


def _xlsx_entry(archive: zipfile.ZipFile, title: str) -> str | None:
    parts = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(parts) <= set(archive.namelist()):
        return None
    sheets, links = (
        [_attributes(element) for element in ElementTree.parse(archive.open(part)).iter()]
        for part in parts
    )
    link = next(sheet["id"] for sheet in sheets if sheet.get("name") == title and "id" in sheet)
    target = next(each["Target"] for each in links if each.get("Id") == link)
    entry = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    return entry if entry in archive.namelist() else None


def _in_xlsx(file: IO[bytes]) -> Iterator[_Cell]:
    row = -1
    for _, element in ElementTree.iterparse(file):
        if _name(element) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            number = sum(
                (ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])
            )
            column = number - 1 if letters else column + 1
            parts = {_name(part): part.text for part in cell}
            if cell.get("t") == "e":
                yield row, column, parts.get("v") or "#VALUE!"
            elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
                yield row, column, UNSAVED_FORMULA
        element.clear()


def _in_ods(file: IO[bytes], title: str) -> Iterator[_Cell]:
    row, inside = 0, False
    for event, element in ElementTree.iterparse(file, ("start", "end")):
        if event == "start" and _name(element) == "table":
            row, inside = 0, _attributes(element).get("name") == title
        elif event == "end" and _name(element) == "table-row":
            rows, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element if inside else ():
                columns = int(_attributes(cell).get("number-columns-repeated", 1))
                if "error" in cell.attrib.values():
                    text = "".join(cell.itertext())
                    for step in range(min(rows * columns, _MOST_REPEATS)):
                        yield row + step // columns, column + step % columns, text
                column += columns
            row += rows
            element.clear()


def _in_xls(content: bytes, title: str) -> Iterator[_Cell]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    sheet = book.sheet_by_name(title)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code[sheet.cell_value(row, column)]
