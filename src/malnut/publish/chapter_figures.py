"""Read a chapter's title and figures from the built book."""

import base64
from pathlib import Path
from typing import NamedTuple

from bs4 import BeautifulSoup, SoupStrainer

from malnut.publish.course_book import SOLUTIONS


class BookFigure(NamedTuple):
    """A figure as a PNG image, with the heading of its section, its caption and its alt text."""

    image: bytes
    heading: str
    caption: str
    alt: str


class BuiltChapter(NamedTuple):
    """A chapter's name, its numbered title, and its figures in order."""

    name: str
    title: str
    figures: list[BookFigure]


def built_chapter(pages: Path, name: str, most_figures: int | None = None) -> BuiltChapter:
    """The chapter of that name, without the figures in its solutions."""
    html = (pages / "notebooks" / f"{name}.html").read_text("utf-8")
    article = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article"))
    for each in article.select(f".headerlink, {SOLUTIONS}"):
        each.decompose()
    figures, heading = [], ""
    for each in article.select("h1, h2, figure:has(img[src^='data:image/png'])"):
        if each.name != "figure":
            heading = each.text
            continue
        image = each.select("img")[0]
        png = base64.b64decode(str(image["src"]).partition(",")[2])
        figures.append(
            BookFigure(png, heading, each.select("figcaption")[0].text, str(image["alt"]))
        )
    return BuiltChapter(name, article.select("h1")[0].text, figures[:most_figures])
