"""Write a report's page as a Word document, with real headings, tables and figures.

Text goes in as plain runs, so nothing from a reader's file can become a field or markup.
"""

import base64
import io
import re

import docx
from bs4 import BeautifulSoup, Tag
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

_WIDTH_MM, _MARGINS_MM, _LETTER_MM = 170, 4.5, 1.9
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHADES = {"malnut-key": "E8F2F8", "malnut-caution": "FBEEE5"}
_MOST_ROWS_KEPT_TOGETHER = 25


def _text(text: str) -> str:
    return _NOT_IN_XML.sub("", text)


def _element(tag: str, **attributes: str) -> BaseOxmlElement:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _classes(tag: Tag) -> list[str]:
    return list(tag.get_attribute_list("class"))


def _blank() -> Document:
    """An A4 document with the styles that the page needs."""
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(20)
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Arial", Pt(10)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(6), 1.05
    caption = document.styles["Caption"]
    caption.font.color.rgb, caption.paragraph_format.space_before = RGBColor(0, 0, 0), Pt(8)
    caption.paragraph_format.space_after = Pt(4)
    for name, size, space in (("Table text", 8.5, 1), ("Note", 8.5, 2)):
        style = document.styles.add_style(name, normal.type)
        style.base_style, style.font.size = normal, Pt(size)
        style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(space)
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(_element("w:fldSimple", instr="PAGE"))
    document.core_properties.author = document.core_properties.comments = ""
    return document


def _paragraph(document: Document, tag: Tag, style: str | None = None) -> Paragraph:
    paragraph = document.add_paragraph(style=style)
    for box in (name for parent in tag.parents for name in _classes(parent) if name in _SHADES):
        paragraph._p.get_or_add_pPr().append(_element("w:shd", val="clear", fill=_SHADES[box]))
    for piece in tag.find_all(string=True):
        within = {parent.name for parent in piece.parents}
        run = paragraph.add_run(_text(re.sub(r"\s+", " ", str(piece))))
        run.bold, run.italic = "strong" in within or None, "em" in within or None
    return paragraph


def _widths(rows: list[list[Tag]]) -> list[float]:
    """Each column's width. No word or number need break, and spare room goes to the long lines."""
    least, most = [], []
    for heading, *cells in zip(*rows, strict=True):
        lines = [line for cell in cells for line in cell.get_text().split("\n")]
        words = " ".join([heading.get_text(), *lines]).split()
        least.append(_MARGINS_MM + _LETTER_MM * min(max(map(len, words), default=0), 20))
        most.append(max(least[-1], _MARGINS_MM + _LETTER_MM * max(map(len, lines), default=0)))
    if sum(least) > _WIDTH_MM or sum(most) <= _WIDTH_MM:
        needs = least if sum(least) > _WIDTH_MM else most
        return [_WIDTH_MM * need / sum(needs) for need in needs]
    share = (_WIDTH_MM - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _table(document: Document, tag: Tag) -> None:
    rows = [list(row.find_all(["th", "td"])) for row in tag.find_all("tr")]
    table = document.add_table(0, len(rows[0]), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, _widths(rows), strict=True):
        column.width = Mm(width)
    style = document.styles["Table text"].style_id
    for number, cells in enumerate(rows):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        if not number:
            row._tr.get_or_add_trPr().append(_element("w:tblHeader"))
        for source, cell in zip(cells, row.cells, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style  # by its id, which is far quicker than by its name
            if number < len(rows) - 1 and len(rows) <= _MOST_ROWS_KEPT_TOGETHER:
                paragraph.paragraph_format.keep_with_next = True
            if "figures" in _classes(source):
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            run = paragraph.add_run(_text(source.get_text()))
            if len(cells) > 10:
                run.font.size = Pt(7)
            if not number:
                run.bold = True
                cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill="EDEDED"))
    if not tag.parent or not tag.parent.find_next_sibling("p"):
        document.add_paragraph(style="Note")


def _figure(document: Document, image: Tag) -> None:
    content = base64.b64decode(str(image["src"]).split(",")[1])
    picture = document.add_picture(io.BytesIO(content), width=Mm(_WIDTH_MM - 10))
    picture._inline.docPr.set("descr", _text(str(image.get("alt", ""))))
    document.paragraphs[-1].paragraph_format.keep_with_next = True


def to_docx(page: str) -> bytes:
    """The main part of a chapter's page, without its code. Folded tables are written out."""
    main, document = BeautifulSoup(page, "html.parser").main, _blank()
    assert main is not None
    for code in main.select("details.code, details.solution, .highlight"):
        code.decompose()
    for tag in main.find_all(
        ["h1", "h2", "h3", "p", "li", "summary", "figcaption", "img", "table"]
    ):
        if tag.name == "table":
            _table(document, tag)
        elif tag.name == "img":
            _figure(document, tag)
        elif tag.name.startswith("h"):
            document.add_heading(_text(tag.get_text()), int(tag.name[1]) - 1)
        elif tag.name == "summary" or "malnut-caption" in _classes(tag):
            _paragraph(document, tag, "Caption").paragraph_format.keep_with_next = True
        else:
            style = {"li": "List Bullet", "figcaption": "Caption"}.get(tag.name)
            _paragraph(document, tag, "Note" if "malnut-note" in _classes(tag) else style)
    document.core_properties.title = document.paragraphs[0].text
    document.save(content := io.BytesIO())
    return content.getvalue()
