"""The book as one document for print."""

import re
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import BrowserType, Error
from pypdf import PdfReader
from support import lacks

from malnut import __version__
from malnut.cli import main
from malnut.errors import BuildError
from malnut.publish import book, browser, pdf
from malnut.publish.chapters import built_book


def test_for_print_every_fold_is_open_and_every_solution_is_at_the_back():
    pages = built_book() or lacks("a built book")
    whole = BeautifulSoup(pdf.one_page(pages), "html.parser")
    *body, back = whole.select("article")
    asked = [
        x.text for page in body for x in page.find_all("strong", string=re.compile(r"^Exercise \d"))
    ]
    assert {each.text for each in back.select("summary")} >= set(asked) and len(asked) > 50
    assert not any(page.select(".solution, .tag_hide-cell") for page in body)
    assert whole.select("details.algebra[open]") and not whole.select("details:not([open])")
    for link in whole.select(".contents a"):
        assert [page.h1.text for page in whole.select(link["href"])] == [link.text]


@pytest.mark.browser
def test_a_title_page_comes_first_and_the_contents_give_each_chapters_page(tmp_path, monkeypatch):
    try:
        pdf.check_installed()
    except BuildError:
        lacks("Edge, Chrome or Chromium")
    (tmp_path / "_toc.yml").write_text("root: first\nfile: long\nfile: last")
    (tmp_path / "_config.yml").write_text("title: Arms & heights\nauthor: Us\ncopyright: '2026'")
    monkeypatch.setattr(pdf, "ROOT", tmp_path)
    (pages := tmp_path / "pages").joinpath("book").mkdir(parents=True)
    head = "<head><script>MathJax = {startup: {promise: Promise.resolve()}}</script></head>"
    for name, lines in {"first": 1, "long": 150, "last": 1}.items():
        text = f"<h1>{name.title()}</h1>" + '<p class="math">x</p>' * lines
        (pages / f"{name}.html").write_text(f'{head}<article class="bd-article">{text}</article>')
    printed = [page.extract_text() for page in PdfReader(pdf.write_pdf(pages)).pages]
    assert printed[0].startswith("Arms & heights") and f"Version {__version__}" in printed[0]
    listed = dict(re.findall(r"(\w+) (\d+)", printed[1]))
    assert list(listed) == ["First", "Long", "Last", "Solutions"] and int(listed["Last"]) > 4
    for title, number in listed.items():
        assert printed[int(number) - 1].startswith(title)


@pytest.mark.browser
@pytest.mark.parametrize(("installed", "status"), [("chrome", 0), ("msedge", 0), ("none", 1)])
def test_a_browser_off_the_path_is_found_or_missed_before_the_build(
    installed, status, monkeypatch, capsys
):
    def launch(_, channel=None, **__):
        if channel != installed:
            raise Error(f"no {channel}")
        return SimpleNamespace(close=lambda: None)

    builds = []
    monkeypatch.setattr(browser, "_PROGRAMS", ())
    monkeypatch.setattr(BrowserType, "launch", launch)
    monkeypatch.setattr(book, "build_book", lambda *given, **_: builds.append(given))
    monkeypatch.setattr(pdf, "write_pdf", lambda pages: pages)
    assert main(["book", "--pdf"]) == status and len(builds) == 1 - status
    assert ("needs Edge, Chrome or Chromium" in capsys.readouterr().err) == bool(status)
