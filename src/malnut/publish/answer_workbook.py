"""Write a page as a workbook that opens on its answer, with its tables as a reader saw them.

The unrounded tables, which programs read, follow on hidden sheets under their own names.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from bs4 import BeautifulSoup, Tag
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from malnut.files.output import add_sheets, text_cell

_NUMBER = r"-?(?:0|[1-9]\d{0,2}(?:,\d{3})*)(?:\.\d+)?"
_FIGURE = re.compile(rf"({_NUMBER})(%?)")
_ABBREVIATIONS = {"ena", "ipc", "gam", "sam", "muac", "whz", "psu"}
_ANSWER_WIDTHS = (36, 16, 22, 22, 22, 22)
_LINE_HEIGHT = 15
_FACE = "Calibri"
_PLAIN, _BOLD = Font(_FACE, 11), Font(_FACE, 11, bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_HIDDEN = (
    "The unrounded figures are on hidden sheets. To see one, right-click a tab and choose Unhide."
)


def _words(tag: Tag) -> str:
    return " ".join(tag.get_text().split())


def _cell(sheet: Any, source: Tag, column: int) -> Any:
    """A number or a percentage becomes a number with the same look. A row's name stays text."""
    cell = text_cell(sheet, text := _words(source))
    if source.name == "th":
        cell.font, cell.fill = _BOLD, PatternFill("solid", start_color="EDEDED")
    elif column and (found := _FIGURE.fullmatch(text)):
        digits, sign = found.groups()
        decimals = digits.partition(".")[2]
        cell.value = round(float(digits.replace(",", "")) / (100 if sign else 1), len(decimals) + 2)
        cell.number_format = "#,##0" + ("." + "0" * len(decimals)) * bool(decimals) + sign
    is_figure = "figures" in source.get_attribute_list("class")
    cell.alignment = Alignment("right", "top", wrap_text=True) if is_figure else _WRAPPED
    return cell


def _rows(sheet: Any, table: Tag) -> Iterator[list[Any]]:
    for row in table.find_all("tr"):
        yield [_cell(sheet, each, column) for column, each in enumerate(row.find_all(["th", "td"]))]


def _add_answer(book: Workbook, main: Tag) -> None:
    """The page's first section: its heading, answers, cautions and first table."""
    sheet, rows = book.create_sheet("Answer"), list[list[Any]]()
    for letter, width in zip("ABCDEF", _ANSWER_WIDTHS, strict=True):
        sheet.column_dimensions[letter].width = width

    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)

    def add_paragraph(text: str, font: Font = _PLAIN) -> None:
        cell = text_cell(sheet, text)
        cell.alignment, cell.font = _WRAPPED, font
        rows.append([cell])
        lines = math.ceil(len(text) / sum(_ANSWER_WIDTHS[:5])) * font.sz / 11
        sheet.merged_cells.add(f"A{len(rows)}:E{len(rows)}")
        sheet.row_dimensions[len(rows)].height = _LINE_HEIGHT * (lines + 0.4)

    first = main.find("table")
    for tag in main.find_all(["h1", "h2", "p", "li", "table"]):
        box = tag.find_parent(class_="malnut")
        if tag.name == "h2" and len(rows) > 1:
            break
        if tag is first:
            rows += _rows(sheet, tag)
        elif tag.name == "h1":
            add_paragraph(_words(tag), Font(_FACE, 15, bold=True))
        elif tag.name in ("p", "li") and box and box.find("table") in (None, first):
            add_paragraph("• " * (tag.name == "li") + _words(tag))
    add_paragraph(_HIDDEN, Font(_FACE, 9, italic=True))
    for row in rows:
        sheet.append(row)


def _sheet_name(number: int, name: str) -> str:
    """Such as "3 By age group", where 3 is the table's number on the page."""
    words = " ".join(word.upper() if word in _ABBREVIATIONS else word for word in name.split("_"))
    return re.sub(r"[^\w ]", " ", f"{number} {words[:1].upper()}{words[1:]}")[:31]


def _add_table(book: Workbook, number: int, table: Tag) -> None:
    sheet = book.create_sheet(_sheet_name(number, str(table.get("data-name", ""))))
    texts = [list(map(_words, row.find_all(["th", "td"]))) for row in table.find_all("tr")]
    for place, (heading, *cells) in enumerate(zip(*texts, strict=True), start=1):
        longest = max(map(len, [*heading.split(), *cells]), default=0)
        sheet.column_dimensions[get_column_letter(place)].width = min(max(longest + 3, 12), 70)
    sheet.freeze_panes = "A3"
    caption = text_cell(sheet, str(table.get("aria-label", "")))
    caption.font = _BOLD
    box = table.find_parent(class_="malnut")
    notes = [
        [text_cell(sheet, _words(note))] for note in (box.select(".malnut-note") if box else ())
    ]
    for row in ([caption], *_rows(sheet, table), [], *notes):
        sheet.append(row)


def to_answer_workbook(page: str, saved: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook of a page and its ``saved`` tables, in which text is never a formula."""
    main, book = BeautifulSoup(page, "html.parser").main, Workbook(write_only=True)
    assert main is not None
    _add_answer(book, main)
    for number, table in enumerate(main.find_all("table"), start=1):
        _add_table(book, number, table)
    add_sheets(book, saved, hidden=True)
    book.save(content := io.BytesIO())
    return content.getvalue()
