"""Print the built book as one PDF, with the algebra unfolded and the solutions at the back."""

import io
import re
import shutil
import tempfile
from functools import partial
from html import escape
from importlib.util import find_spec
from pathlib import Path

import yaml
from bs4 import BeautifulSoup, SoupStrainer, Tag

from malnut import __version__
from malnut.errors import InputError
from malnut.files.output import staged
from malnut.publish.browser import launch
from malnut.publish.course_book import SOLUTIONS
from malnut.resources import ROOT

NAME = "malnut.pdf"
_STYLE = """
html { font-size: 13px; } body { display: block; background: white; print-color-adjust: exact; }
article { break-before: page; } h1, h2, h3, summary { break-after: avoid; } img { max-width: 100%; }
.malnut figure img { display: block; max-width: 85%; margin: auto; }
.tag_hide-cell img { max-width: 50% !important; }
.malnut details .malnut-scroll table { font-size: .65em; line-height: 1.25; }
pre { white-space: pre-wrap; } .malnut-scroll { overflow: visible; }
tr, img, .cell_input { break-inside: avoid; }
.tag_hide-input details.hide > summary { display: none !important; }
.contents li { display: flex; justify-content: space-between; border-bottom: 1px dotted #999; }
.malnut table:has(th:nth-child(9)) { font-size: .7em !important; }
.title-page { break-before: auto; padding: 65mm 10mm 0; }
.title-page h1 { font-size: 3.4em; padding-bottom: .4em; border-bottom: 3px solid #0072b2; }
.title-page p { font-size: 1.5em; } .title-page .small-print { font-size: 1em; margin-top: 80mm; }
"""
_NOT_PRINTED = (
    ".headerlink, .toctree-wrapper, .malnut-widget, "
    "details.hide:has(summary:-soup-contains(imports))"
)
_NUMBER_THE_CONTENTS = """pages => document.querySelectorAll(".contents a").forEach(
    link => link.nextSibling.textContent = pages[link.hash.slice(1)])"""
_FOOTER = '<div style="font-size: 9px; margin: auto"><span class="pageNumber"></span></div>'


def check_installed() -> None:
    """Refuse before the long build if there is no Playwright, which is large, or no browser."""
    if not (find_spec("playwright") and find_spec("pypdf")):
        raise InputError(
            "The PDF needs Playwright and pypdf. In the project's folder, run: python -m pip install "
            '-c requirements.txt ".[pdf]"'
        )
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launch(playwright).close()


def _exercise_before(solution: Tag) -> str:
    return str(solution.find_previous(string=re.compile(r"^Exercise \d+\.\d+$")) or "")


def _title_page(about: dict[str, str]) -> str:
    title, author, year = (escape(about[key]) for key in ("title", "author", "copyright"))
    return (
        f'<article class="title-page"><h1>{title}</h1>'
        "<p>From a survey's measurements to an order for treatment</p>"
        f"<p>{author}<br>Version {__version__}</p>"
        f'<p class="small-print">© {year} {author}. The text and the code are under the MIT licence. '
        "The methods come from papers by Dale, Frison, Fritsch and Bulti and their colleagues, who did "
        "not write this book. Please cite the paper behind any method that you use.</p></article>"
    )


def one_page(pages: Path) -> str:
    """Every page of a built book in one document, which must be opened from one of its subfolders."""
    names = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
    texts = ((pages / f"{name}.html").read_text("utf-8") for name in names)
    wanted = SoupStrainer(["head", "article"])
    soups = [BeautifulSoup(text, "html.parser", parse_only=wanted) for text in texts]
    articles, solutions, contents = [], [], []
    for name, soup in zip(names, soups, strict=True):
        article = soup.select("article.bd-article")[0]
        article["id"] = f"page-{Path(name).name}"
        for each in article.select(_NOT_PRINTED):
            each.decompose()
        for each in article.select("details"):
            each["open"] = ""
        for link in article.select("a[href]:not([href^=http])"):
            link["href"] = "#page-" + (
                Path(str(link["href"]).split("#")[0]).stem or Path(name).name
            )
        found = article.select(SOLUTIONS)
        for title, each in [(_exercise_before(each), each) for each in found]:
            each.select("summary")[0].string = title
            solutions.append(str(each.extract()))
        articles.append(str(article))
        contents.append((Path(name).name, article.select("h1")[0].text))
    lines = (
        f'<li><a href="#page-{anchor}">{title}</a><span></span></li>'
        for anchor, title in [*contents, ("solutions", "Solutions")]
    )
    about = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    articles[:0] = [
        _title_page(about),
        f'<article><h1>Contents</h1><ul class="contents">{"".join(lines)}</ul></article>',
    ]
    back = f"<h1>Solutions</h1>{''.join(solutions)}"
    articles.append(f'<article id="page-solutions" class="bd-article">{back}</article>')
    head = next(soup.head for soup in soups if soup.select(".math"))
    assert head is not None
    needed = head.select(
        "meta[charset], link[rel=stylesheet], script[src*=mathjax], script:-soup-contains(MathJax)"
    )
    return (
        f'<!doctype html><html lang="en" data-theme="light"><title>{escape(about["title"])}</title>'
        f"{''.join(map(str, needed))}<style>{_STYLE}</style>"
        f'<body><div class="bd-content">{"".join(articles)}</div>'
    )


def write_pdf(pages: Path) -> Path:
    """Print the book that is built in a folder, into that folder."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as scratch, staged(pages, "pdf") as folder:
        source = shutil.copytree(pages, Path(scratch, "pages"), ignore=shutil.ignore_patterns(".*"))
        (whole := source / "book" / "print.html").write_text(one_page(pages), "utf-8")
        with sync_playwright() as playwright:
            page = launch(playwright).new_page(offline=True)
            page.goto(whole.as_uri(), timeout=0)
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
            print_it = partial(
                page.pdf,
                format="A4",
                margin={"top": "18mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_FOOTER,
            )
            page.evaluate(_NUMBER_THE_CONTENTS, _first_pages(print_it()))
            print_it(path=folder / NAME, outline=True, tagged=True)
    return pages / NAME


def _first_pages(draft: bytes) -> dict[str, int]:
    """The page on which each anchor falls."""
    from pypdf import PdfReader

    reader = PdfReader(io.BytesIO(draft))
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def remove_outdated(pages: Path) -> None:
    """Take away the PDF that was printed from pages that have now been replaced."""
    with staged(pages, "pdf"):
        pass
