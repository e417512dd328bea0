"""Open the built book from disk in headless Chromium, with the network off."""

import re
import shutil
from functools import cache
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import nbformat
import numpy as np
import pytest
import yaml
from nbclient import NotebookClient
from support import lacks

from malnut import sample_size
from malnut.burden.caseload_equation import burden, caseload
from malnut.display.widgets import WIDGETS
from malnut.prevalence.probit import probit
from malnut.publish.chapters import all_chapters
from malnut.publish.run_chapter import run_chapter
from malnut.resources import ROOT

BOOK = ROOT / "_build" / "html"
CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_bytes())
PAGES = [
    CONTENTS["root"],
    *(entry["file"] for part in CONTENTS["parts"] for entry in part["chapters"]),
]
LEAKS = re.compile(r"Warning:|Traceback|\bat 0x[0-9a-f]+|\bnan\b|np\.float|site-packages|it/s\]")


@pytest.fixture(scope="module")
def browser(chromium):
    if not (BOOK / "index.html").exists():
        lacks("'make book'")
    return chromium


@pytest.fixture
def visit(browser):
    """Opens a file at a phone's width, and afterwards checks that nothing went wrong or went out."""
    context, problems = (
        browser.new_context(offline=True, viewport={"width": 390, "height": 800}),
        [],
    )
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url),
    )

    def open_file(path, query=""):
        page.goto(path.as_uri() + query)
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_file
    context.close()
    assert problems == []


@cache
def anchors_of(path):
    return set(re.findall(r'id="([^"]*)"', path.read_text("utf-8")))


def check_content(page):
    assert page.locator(".math").count() == page.locator(".math mjx-container").count()
    assert page.locator("mjx-merror, [data-mjx-error], .stderr").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not LEAKS.findall(" ".join(page.locator(".cell_output, .malnut").all_text_contents()))


@pytest.mark.parametrize("name", PAGES)
def test_page(visit, name):
    page = visit(BOOK / f"{name}.html")
    check_content(page)
    if name.startswith("notebooks/"):
        captions = page.locator(".malnut :is(figcaption, .malnut-caption, summary:has(+ div))")
        assert [
            t for t in captions.all_text_contents() if not re.match(r"(Figure|Table) \w", t)
        ] == []
        assert not page.locator(".tag_parameters").is_visible()
        assert page.locator("details.run pre").first.text_content().startswith("malnut run ")
    for link in set(page.evaluate("[...document.links].map(link => link.href)")):
        address, anchor = urldefrag(link)
        if address.startswith("file:"):
            target = Path(url2pathname(urlparse(address).path))
            assert target.is_file(), link
            assert not anchor or anchor in anchors_of(target), link


def test_a_single_chapter_needs_no_other_file(visit, tmp_path):
    html, *_ = run_chapter("probit", {}, tmp_path / "out")
    page = visit(Path(shutil.copy(html, tmp_path)))
    check_content(page)
    assert page.locator("mjx-container svg").count() > 3 and "% are below" in page.inner_text(
        "output"
    )


def test_search_finds_probit(visit):
    page = visit(BOOK / "search.html", "?q=PROBIT")
    page.wait_for_selector("ul.search a[href*='notebooks/probit.html']", state="attached")


def library_says(name, v):
    if name == "probit":
        return [100 * probit(v["mean"], v["sd"], v["cut_off"])], 0.0051
    if name == "caseload":
        p, c = v["prevalence"] / 100, v["coverage"] / 100
        return [burden(1e5, p, v["k"]), caseload(1e5, p, c, v["k"])], 0.501
    design = {
        "prevalence": v["prevalence"] / 100,
        "precision": v["precision"] / 100,
        "design_effect": v["design_effect"],
    }
    return [sample_size(method=method, **design) for method in ("classic", "probit")], 0


@pytest.mark.parametrize("name", WIDGETS)
def test_a_calculator_worked_by_keyboard_gives_the_librarys_numbers(visit, name):
    page, rng, seen = visit(BOOK / "notebooks" / f"{name}.html"), np.random.default_rng(1), set()
    widget = page.locator(".malnut-widget")
    for _ in range(25):
        widget.locator("input").first.focus()
        for _ in WIDGETS[name][1]:
            for key in [
                *rng.choice(["Home", "End", "PageUp", "PageDown", "ArrowRight", "ArrowLeft"], 2),
                "Tab",
            ]:
                page.keyboard.press(key)
        values = widget.evaluate(
            "w => Object.fromEntries([...w.elements].map(i => [i.name, +i.value]))"
        )
        text = widget.locator("output").inner_text()
        expected, rounding = library_says(name, values)
        assert [
            float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", text)
        ] == pytest.approx(expected, abs=rounding)
        seen.add(text)
    assert len(seen) > 10


def test_every_chapter_can_be_downloaded_and_one_runs_anywhere(browser, tmp_path):
    for name, chapter in all_chapters().items():
        assert f"_sources/notebooks/{name}.ipynb" in (
            BOOK / "notebooks" / f"{name}.html"
        ).read_text("utf-8")
        downloaded = nbformat.read(BOOK / "_sources" / "notebooks" / f"{name}.ipynb", 4)
        assert len(downloaded.cells) == len(chapter.notebook().cells)
    notebook = nbformat.read(BOOK / "_sources" / "notebooks" / "measurements.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
