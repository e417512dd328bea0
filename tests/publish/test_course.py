"""The course, solved from the students' folder alone; and the book as one document for print."""

import math
import re
from types import SimpleNamespace

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import BrowserType, Error
from pypdf import PdfReader
from support import lacks, read_quietly

import malnut
from malnut.cli import main
from malnut.errors import BuildError
from malnut.publish import book, browser, pdf
from malnut.publish.chapters import all_chapters
from malnut.publish.course import write_course
from malnut.resources import ROOT
from malnut.teaching.assignments import assignments
from malnut.teaching.worksheets import worksheets


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    book, folder = tmp_path_factory.mktemp("book"), tmp_path_factory.mktemp("course")
    (book / "index.html").write_text("the book")
    return write_course(folder, book, 3, seed=7)


def test_the_notebooks_keep_their_exercises_and_lose_their_solutions(course):
    assert (course[0] / "book" / "index.html").exists()
    for name, chapter in all_chapters().items():
        theirs = nbformat.read(course[0] / "chapters" / "notebooks" / f"{name}.ipynb", as_version=4)
        text, ours = nbformat.writes(theirs), nbformat.writes(chapter.notebook())
        assert text.count("**Exercise") == ours.count("**Exercise")
        assert "hide-cell" not in text and "Show the solution" not in text


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize("student", [1, 2, 3])
def test_the_key_follows_from_a_students_own_folder(course, student):
    own = course[0] / "assignments" / f"{student:02}"
    answers = pd.read_excel(course[1] / "answers.xlsx").set_index("student")
    key, text = (
        answers.loc[student],
        " ".join((own / "assignments.html").read_text("utf-8").split()),
    )
    assert answers["gam_whz"].is_unique and key["fault"] not in text

    def figure(before):
        return float(re.search(rf"{before} ([\d,]+\.?\d*)", text)[1].replace(",", ""))

    rows = pd.read_csv(own / "survey.csv")
    assert key["gam_muac"] == pytest.approx((rows["muac"] < 125).mean(), abs=0.003)
    checks = malnut.plausibility(read_quietly(own / "survey.csv")).set_index("check")
    assert (key["gam_muac_weighted"] != "not needed") == (key["fault"] == "older children missed")
    assert key["score"] == checks["value"]["overall"]
    p, e = figure("GAM of") / 100, figure("within") / 100
    children = 1.96**2 * p * (1 - p) / e**2 * figure("effect of") / 0.95
    assert key["children"] == math.ceil(children)
    admitted = pd.read_csv(own / "admissions.csv")["admissions"].tail(12).sum()
    enrolled = figure("it had") * figure("SAM of") * figure("coverage of") / 100**2
    assert key["k"] == pytest.approx(admitted / enrolled - 1)
    assert key["cartons"] == malnut.order(own / "admissions.csv")["order"].iloc[-1]


def test_every_key_names_the_check_that_shows_its_students_fault():
    shown_by = {
        "careless measuring": "SD of WHZ",
        "slips in typing": "WHZ flagged",
        "older children missed": "Aged 6-29 months",
    }
    keys = [assignments(student, seed=1).answers for student in range(1, 13)]
    assert {key["fault"] for key in keys} == set(shown_by)
    for key in keys:
        assert shown_by[key["fault"]] in key["failing_checks"]
        assert key["advice"] and "either" not in key["doubted"].split(", ")


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
def test_the_worksheets_answers_are_those_found_by_hand():
    by_hand = [
        "SE 6.5 points",
        "GAM is 11.5%",
        "is 33,",
        "712 children",
        "1.81 SEs",
        "2,080",
        "K is 5",
        "5,800",
    ]
    for sheet, figure in zip(worksheets(), by_hand, strict=True):
        assert figure in sheet.answer


def test_for_print_every_fold_is_open_and_every_solution_is_at_the_back():
    if not (pages := ROOT / "_build" / "html").joinpath("index.html").exists():
        lacks("a built book")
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
def test_the_contents_give_the_page_on_which_each_chapter_starts(tmp_path, monkeypatch):
    try:
        pdf.check_installed()
    except BuildError:
        lacks("Edge, Chrome or Chromium")
    (tmp_path / "_toc.yml").write_text("root: first\nfile: long\nfile: last")
    monkeypatch.setattr(pdf, "ROOT", tmp_path)
    (pages := tmp_path / "pages").joinpath("book").mkdir(parents=True)
    head = "<head><script>MathJax = {startup: {promise: Promise.resolve()}}</script></head>"
    for name, lines in {"first": 1, "long": 150, "last": 1}.items():
        text = f"<h1>{name.title()}</h1>" + '<p class="math">x</p>' * lines
        (pages / f"{name}.html").write_text(f'{head}<article class="bd-article">{text}</article>')
    printed = [page.extract_text() for page in PdfReader(pdf.write_pdf(pages)).pages]
    listed = dict(re.findall(r"(\w+) (\d+)", printed[1]))
    assert list(listed) == ["Long", "Last", "Solutions"] and int(listed["Last"]) > 4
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
