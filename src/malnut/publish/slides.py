"""Write a session's slides as a PowerPoint file, which the teacher can edit."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Inches, Pt

from malnut.display.style import BLUE
from malnut.publish.chapter_figures import BookFigure, BuiltChapter
from malnut.publish.course_text import Session, WorksheetPart

# Lengths are in inches. A box is its left, top, width and height.
_WIDTH, _HEIGHT = 13.333, 7.5
_TITLE, _BODY = (0.6, 0.3, 12.1, 1.0), (0.6, 1.45, 12.1, 5.6)
_PICTURE, _CAPTION = (0.6, 1.3, 12.1, 4.9), (0.6, 6.3, 12.1, 1.0)
_TITLE_LAYOUT, _TEXT_LAYOUT = 0, 1
_FONT_SIZES = (28, 26, 24, 22, 20, 18, 16, 14)
#: A generous width for a letter, and height for a line and its share of the gaps, in font sizes.
_LETTER, _LINE, _GAP = 0.53, 1.22, 0.6


def _place(shape: Any, box: Sequence[float]) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Inches, box)


def _wide_presentation() -> Any:
    """The default template, made wide. Its master holds the style, so that new slides match."""
    deck: Any = Presentation()
    stretch = Inches(_WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    master = deck.slide_master
    for owner in (*deck.slide_layouts, master):
        for shape in owner.placeholders:
            if shape.element.spPr.find(qn("a:xfrm")) is not None:
                shape.left, shape.width = round(shape.left * stretch), round(shape.width * stretch)
    _place(master.placeholders[0], _TITLE)
    _place(master.placeholders[1], _BODY)
    (title,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    title.set("algn", "l")
    font = title.find(qn("a:defRPr"))
    font.attrib.update({"sz": "3200", "b": "1"})
    colour = font.find(qn("a:solidFill"))[0]
    colour.tag, colour.attrib["val"] = qn("a:srgbClr"), BLUE.lstrip("#").upper()
    return deck


def _size_to_fit(texts: Sequence[str], box: Sequence[float], largest: int) -> int:
    """The largest font size at which the paragraphs fit. A file cannot shrink its own text."""
    width, height = 72 * (box[2] - 0.6), 72 * (box[3] - 0.1)
    for size in _FONT_SIZES:
        lines = sum(math.ceil(len(text) * _LETTER * size / width) for text in texts)
        if size <= largest and size * (_LINE * lines + _GAP * (len(texts) - 1)) <= height:
            return size
    return _FONT_SIZES[-1]


def _fill(shape: Any, texts: Sequence[str], size: int, *, bullets: bool) -> None:
    """Write one paragraph for each text. Words between ** are bold."""
    frame = shape.text_frame
    for place, text in enumerate(texts):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.space_before = Pt(_GAP * size if place else 0)
        if not bullets:
            settings = paragraph._p.get_or_add_pPr()
            settings.attrib.update({"marL": "0", "indent": "0"})
            settings.append(settings.makeelement(qn("a:buNone"), {}))
        for turn, words in enumerate(text.replace("`", "").split("**")):
            run = paragraph.add_run()
            run.text, run.font.size, run.font.bold = words, Pt(size), bool(turn % 2)
            run.font.color.theme_color = MSO_THEME_COLOR.TEXT_1


def _slide(deck: Any, title: str, notes: str = "", layout: int = _TEXT_LAYOUT) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[layout])
    slide.shapes.title.text = title
    if notes:
        slide.notes_slide.notes_text_frame.text = notes
    return slide


def _text_slide(
    deck: Any, title: str, texts: Sequence[str], notes: str = "", *, bullets: bool = True
) -> None:
    body = _slide(deck, title, notes).placeholders[1]
    _fill(body, texts, _size_to_fit(texts, _BODY, _FONT_SIZES[0]), bullets=bullets)


def _figure_slide(deck: Any, figure: BookFigure) -> None:
    slide = _slide(deck, figure.heading, f"What the figure shows: {figure.alt}")
    left, top, width, height = map(Inches, _PICTURE)
    picture = slide.shapes.add_picture(io.BytesIO(figure.image), left, top)
    scale = min(width / picture.width, height / picture.height)
    picture.width, picture.height = int(picture.width * scale), int(picture.height * scale)
    picture.left += (width - picture.width) // 2
    picture.top += (height - picture.height) // 2
    picture.element.xpath("p:nvPicPr/p:cNvPr")[0].set("descr", figure.alt)
    _place(caption := slide.placeholders[1], _CAPTION)
    _fill(caption, [figure.caption], _size_to_fit([figure.caption], _CAPTION, 18), bullets=False)


def _worksheet_slides(deck: Any, number: int, part: WorksheetPart) -> None:
    title = f"Worksheet {number}, {part.heading.lower()}"
    texts = [part.given]
    for task in part.tasks:
        texts += [f"{task.number}. {task.ask}", *([f"**{task.command}**"] if task.command else [])]
    _text_slide(deck, title, texts, bullets=False)
    answers = [f"{task.number}. {task.working}" for task in part.tasks]
    _text_slide(deck, f"{title}: answers", answers, bullets=False)


def write_slides(path: Path, session: Session, chapters: Sequence[BuiltChapter]) -> None:
    """Write the session's ideas, its chapters' figures, its worksheet and its summary."""
    deck, title = _wide_presentation(), f"Session {session.number}: {session.title}"
    timing = "\n".join(f"{minutes} minutes. {what}" for minutes, what in session.timing)
    first = _slide(deck, title, timing, _TITLE_LAYOUT)
    first.shapes.title.text_frame.paragraphs[0].alignment = PP_ALIGN.CENTER
    first.shapes.title.text_frame.paragraphs[0].runs[0].font.size = Pt(44)
    _fill(first.placeholders[1], [f"Chapter {each.title}" for each in chapters], 24, bullets=False)
    _text_slide(deck, "A question to start with", [session.opening], bullets=False)
    _text_slide(deck, "After this session you will be able to", session.aims)
    on_paper, on_computer = session.parts
    for chapter in chapters:
        for topic in session.show:
            if topic["chapter"] == chapter.name:
                _text_slide(deck, topic["title"], topic["points"], topic["advice"])
        for figure in chapter.figures:
            _figure_slide(deck, figure)
        if chapter.name == (session.paper_after or chapters[-1].name):
            _worksheet_slides(deck, session.number, on_paper)
    _worksheet_slides(deck, session.number, on_computer)
    mistakes = [f"**{each['mistake']}** {each['reply']}" for each in session.mistakes]
    _text_slide(deck, "Usual mistakes", mistakes)
    _text_slide(deck, "Summary", session.summary)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = title, "", "", ""
    deck.save(str(path))
