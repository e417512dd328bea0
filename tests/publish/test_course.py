"""The course, solved from the students' folder alone, by the methods that its questions state."""

import base64
import io
import json
import math
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from pptx import Presentation
from scipy import stats
from scipy.special import expit, logit
from support import lacks, public_file

import malnut
from malnut.cli import main
from malnut.publish import book as building
from malnut.publish import course as writing
from malnut.publish.chapters import all_chapters, built_book, in_book_order
from malnut.publish.course_book import copy_for_students, is_standard_book
from malnut.publish.lab import working_copy
from malnut.resources import ROOT
from malnut.surveys.whz import weight_for_height_z
from malnut.teaching.assignments import assignments

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
STUDENTS = (1, 2, 3, 4)
NUMBER = re.compile(r"[−-]?\d+(?:,\d{3})*(?:\.\d+)?")


def small_book(pages):
    """A built book in miniature. Only its solutions have the word "zebra"."""
    Image.new("RGB", (300, 200)).save(png := io.BytesIO(), "png")
    image = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    files = {name: "zebra" for name in ("malnut.pdf", "_images/zebra.png", "notebooks/report.html")}
    files |= dict.fromkeys(("index.html", "_static/malnut.css", "_images/kept.png"), "")
    names = [f"notebooks/{chapter.name}" for chapter in in_book_order()]
    for name in names:
        files[f"_sources/{name}.ipynb"] = (ROOT / f"{name}.ipynb").read_text("utf-8")
        files[f"{name}.html"] = (
            f'<article><h1>{name}</h1><h2>Arms<a class="headerlink">#</a></h2><figure>'
            f'<img src="{image}" alt="Bars of {name}"><figcaption>Figure of {name}</figcaption></figure>'
            '<p>Measuring</p><img src="../_images/kept.png"><details class="solution">zebra</details>'
            '<div class="tag_hide-cell"><img src="../_images/zebra.png"></div></article>'
        )
    index = {
        "docnames": names,
        "filenames": [f"{name}.ipynb" for name in names],
        "terms": {"zebra": [0, 1], "measur": 1},
    }
    files["searchindex.js"] = f"Search.setIndex({json.dumps(index)})"
    for name, text in files.items():
        (pages / name).parent.mkdir(parents=True, exist_ok=True)
        (pages / name).write_text(text, "utf-8")
    return pages


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    pages, folder = small_book(tmp_path_factory.mktemp("book")), tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MALNUT_DATA", str(tmp_path_factory.mktemp("nothing_fetched")))
        return writing.write_course(folder, pages, len(STUDENTS), seed=7)


def page(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def words(element):
    return " ".join(element.get_text(" ").split())


def numbers(text):
    return [float(found.replace(",", "").replace("−", "-")) for found in NUMBER.findall(text)]


def terms(pages):
    return json.loads((pages / "searchindex.js").read_text("utf-8")[len("Search.setIndex(") : -1])


def assert_bold(elements, expected):
    """The numbers in bold are those expected, to the decimals that are printed."""
    printed = NUMBER.findall(" ".join(bold.text for each in elements for bold in each("strong")))
    assert len(printed) == len(expected)
    for text, value in zip(printed, expected, strict=True):
        assert numbers(text)[0] == pytest.approx(
            value, abs=0.51 / 10 ** len(text.partition(".")[2])
        )


def test_the_students_folder_has_no_solution_in_any_form(course):
    files = [path for path in course[0].rglob("*") if path.is_file()]
    assert not [path for path in files if b"zebra" in path.name.encode() + path.read_bytes()]
    assert not [path for path in files if path.suffix in (".py", ".pdf", ".pptx", ".xlsx")]
    for path in (path for path in files if path.suffix == ".ipynb"):
        text, ours = path.read_text("utf-8"), all_chapters()[path.stem].path.read_text("utf-8")
        assert text.count("**Exercise") == ours.count("**Exercise")
        assert "hide-cell" not in text and "Show the solution" not in text
    assert (course[0] / "book" / "_images" / "kept.png").exists()
    assert terms(course[0] / "book")["terms"] == {"measur": [1]}
    assert not page(course[0] / "worksheets.html").select("blockquote, strong")
    assert "zebra" in (course[1] / "book" / "notebooks" / "probit.html").read_text("utf-8")


def test_opening_the_students_notebooks_in_jupyterlab_brings_no_solution_back(course, tmp_path):
    added, _ = working_copy(shutil.copytree(course[0] / "chapters", tmp_path / "chapters"))
    assert not added and not list(tmp_path.rglob("*.py"))


def test_the_real_book_loses_its_solutions_and_nothing_else(tmp_path):
    pages = built_book() or lacks("a built book")
    copy_for_students(pages, tmp_path)
    left = " ".join(
        path.read_text("utf-8")
        for path in tmp_path.rglob("*")
        if path.suffix in (".html", ".ipynb")
    )
    assert "Show the solution" not in left
    for name in ("classic", "caseload", "forecasting"):
        ours, theirs = (page(each / "notebooks" / f"{name}.html") for each in (pages, tmp_path))
        solutions = [each.extract() for each in ours.select(".solution, .tag_hide-cell")]
        assert solutions and words(ours) == words(theirs)
        for image in (image for each in solutions for image in each("img")):
            assert not (tmp_path / "notebooks" / image["src"]).exists()
        for comment in (comment for each in solutions for comment in each.select(".c1")[:1]):
            assert comment.text not in left
    before, after = terms(pages), terms(tmp_path)
    classic = before["docnames"].index("notebooks/classic")
    assert classic in after["terms"]["logit"] and set(after["terms"]) < set(before["terms"])


def test_every_link_and_every_command_finds_its_file(course):
    for path in (path for folder in course for path in folder.rglob("*.html")):
        if "book" not in path.relative_to(course[0].parent).parts:
            for link in (soup := page(path))("a"):
                assert (path.parent / link["href"]).exists(), (path, link)
            for name in re.findall(r"\S+/\S+\.csv", " ".join(each.text for each in soup("code"))):
                assert (course[0] / name).exists(), (path, name)


@pytest.mark.parametrize("session", range(1, 9))
def test_a_session_has_ninety_minutes_of_notes_and_slides_with_its_chapters_figures(
    course, session
):
    notes = page(course[1] / f"session_{session}" / "notes.html")
    timing, mistakes = notes("tbody")
    assert sum(int(row.td.text) for row in timing("tr")) == 90 and len(mistakes("tr")) >= 3
    deck = Presentation(course[1] / f"session_{session}" / "slides.pptx")
    assert {each.text for each in notes("h3")[:-1]} < {s.shapes.title.text for s in deck.slides}
    shapes = [shape for slide in deck.slides for shape in slide.shapes]
    for shape in shapes:
        assert shape.left >= 0 and shape.left + shape.width <= deck.slide_width
        assert shape.top >= 0 and shape.top + shape.height <= deck.slide_height
    chapters = [f"notebooks/{Path(a['href']).stem}" for a in notes.select("a[href*=notebooks]")]
    pictures = [shape for shape in shapes if hasattr(shape, "image")]
    alts = [picture.element.xpath(".//@descr")[0] for picture in pictures]
    assert alts == [f"Bars of {name}" for name in chapters]
    assert [each.width / each.height for each in pictures] == pytest.approx([1.5] * len(chapters))
    texts = {shape.text for shape in shapes if shape.has_text_frame}
    assert {"Arms", *(f"Figure of {name}" for name in chapters)} < texts


def worksheet(course, session, part):
    """From the students' page, the figures that are given and the tasks; and the teacher's key."""
    heading = page(course[0] / "worksheets.html")("h2", string=part)[session - 1]
    key = page(course[1] / f"session_{session}" / "notes.html").find("h2", string=part)
    return (
        numbers(words(heading.find_next("p"))),
        heading.find_next("ol")("li"),
        key.find_next("ol")("blockquote"),
    )


def counting_by_hand(given, tasks):
    size, m, *cases = given
    p, n = np.mean(cases) / size, m * size
    se = stats.sem(np.array(cases) / size)
    effect = se**2 / (p * (1 - p) / (n - 1))
    return [100 * p, 100 * se, effect, n / effect]


def probit_by_hand(given, tasks):
    mean, sd, *table = given
    area = dict(zip(table[1::2], table[::2], strict=True))
    assert list(area.values()) == pytest.approx(100 * stats.norm.cdf(list(area)), abs=0.05)
    gam, sam, later = ((each - mean) / sd for each in (125, 115, 125 + tasks[2][0]))
    return [gam, sam, area[gam], area[sam], area[gam] - area[sam], area[later]]


def quality_by_hand(given, tasks):
    n, zeros, _, fives, _, other = given
    chi_squared = stats.chisquare([zeros, fives, *[other] * 8]).statistic
    return [chi_squared, 100 * math.sqrt(chi_squared / (9 * n))]


def planning_by_hand(given, tasks):
    p, e, effect, absent, household, under_five = given
    simple = p * (100 - p) * (1.96 / e) ** 2
    children = math.ceil(simple * effect / (1 - absent / 100))
    return [simple, children, math.ceil(children / (household * under_five / 100 * 0.9))]


def surveillance_by_hand(given, tasks):
    n, *cases = given
    before, after = (math.asin(math.sqrt(each / n)) for each in cases)
    se = math.sqrt(1 / (4 * n) + 1 / (4 * n))
    limit, _, areas = tasks[3]
    return [before, after, se, (after - before) / se, areas * stats.norm.sf(limit)]


def caseload_by_hand(given, tasks):
    children, _, _, sam, coverage = given
    today, k, other = children * sam / 100, tasks[1][-1], 12 / tasks[2][-1]
    treated = today * coverage / 100
    return [today, today * (1 + k), treated * (1 + k), other, treated * (1 + other)]


def ordering_by_hand(given, tasks):
    enrolled, admitted = math.prod(given[:3]) / 100**2, given[3]
    k, months = admitted / enrolled - 1, enrolled * (1 + tasks[1][0]) / (admitted / 12)
    return [k, months, enrolled * (1 + k), math.prod(tasks[3]) / 100**2 * (1 + k)]


def request_by_hand(given, tasks):
    expected, _, cartons, stock, lost = given
    return [cartons / (1 - lost / 100) - stock, tasks[1][0] * cartons / expected]


BY_HAND = (
    *(counting_by_hand, probit_by_hand, quality_by_hand, planning_by_hand),
    *(surveillance_by_hand, caseload_by_hand, ordering_by_hand, request_by_hand),
)


@pytest.mark.parametrize("session", range(1, 9))
def test_the_key_to_a_problem_on_paper_is_what_its_stated_method_gives(course, session):
    given, tasks, key = worksheet(course, session, "On paper")
    assert_bold(key, BY_HAND[session - 1](given, [numbers(words(task)) for task in tasks]))


def test_the_key_to_the_calculator_follows_the_formula(course):
    (_, p, effect), tasks, key = worksheet(course, 4, "On the computer")
    (wide, narrow), (_, larger) = (numbers(words(task)) for task in tasks)
    cases = ((wide, effect), (narrow, effect), (wide, larger))
    assert_bold(key, [math.ceil(d * p * (100 - p) * (1.96 / e) ** 2) for e, d in cases])


@pytest.fixture
def typed(course, tmp_path, monkeypatch, capsys):
    """Run a command as a student would, and return what it prints or the page that it writes."""
    for folder in ("data", "assignments"):
        shutil.copytree(course[0] / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)

    def run(command):
        assert main(shlex.split(command)[1:]) == 0
        printed = capsys.readouterr().out
        pages = [line for line in printed.splitlines() if line.endswith(".html")]
        return words(page(Path(pages[0])).main) if pages else " ".join(printed.split())

    return run


@pytest.mark.parametrize("session", [1, 2, 3, 5, 6, 7, 8])
def test_the_key_to_a_task_on_the_computer_is_what_its_command_shows(course, typed, session):
    _, tasks, key = worksheet(course, session, "On the computer")
    for task, working in zip(tasks, key, strict=True):
        if not task.code:
            continue
        shown, answers = typed(task.code.text), [bold.text for bold in working("strong")]
        assert answers
        if session == 2:
            gam = [float(each) for each in re.findall(r"GAM by MUAC [^%]*? ([\d.]+)%", shown)]
            assert_bold([working], [min(gam), max(gam)])
        elif session == 3:
            assert re.search(rf"(?i)(overall|score)\D{{0,20}}{answers[0]}\b", shown)
        else:
            assert [answer for answer in answers if answer not in shown] == []
    if session == 8:
        assert re.search(r"more than ([\d,]+)", words(key[-1]))[1] in shown
    if session == 7:
        assert "'Plain'" in shown and "missing" in shown


def cluster_interval(is_case, cluster):
    """Chapter 2's estimate and limits."""
    cases, sizes = (is_case.groupby(cluster).agg(how) for how in ("sum", "size"))
    p, m = is_case.mean(), len(cases)
    se = math.sqrt(m / (m - 1) * ((cases - p * sizes) ** 2).sum()) / sizes.sum()
    margin = stats.t.ppf(0.975, m - 1) * se / (p * (1 - p))
    return [p, *expit(logit(p) + np.array([-margin, margin]))]


@pytest.mark.parametrize("student", STUDENTS)
def test_a_students_key_is_what_the_stated_methods_give(course, typed, student):
    own = course[0] / "assignments" / f"{student:02}"
    sheet, key = page(own / "assignments.html"), page(course[1] / "keys" / f"{student:02}.html")
    row = (
        pd.read_excel(course[1] / "answers.xlsx", engine="openpyxl")
        .set_index("student")
        .loc[student]
    )
    commands = [each.text for each in sheet("code") if each.text.startswith("malnut")]
    text, found = words(sheet), {}
    assert row["fault"] not in text

    def after(phrase):
        return numbers(text.split(phrase)[1])

    found["score"] = float(re.search(r"(?i)overall\D{0,20}(\d+)", typed(commands[0]))[1])
    rows = pd.read_csv(own / "survey.csv")
    whz = pd.Series(weight_for_height_z(rows["sex"], rows["weight"], rows["height"], rows["age"]))
    cases = {"whz": whz[whz.abs() <= 5] < -2, "muac": rows["muac"] < 125}
    for (index, is_case), command in zip(cases.items(), commands[1:3], strict=True):
        limits = cluster_interval(is_case, rows["cluster"][is_case.index])
        assert "{:.1f}% ({:.1f}; {:.1f})".format(*100 * np.array(limits)) in typed(command)
        names = [f"gam_{index}{end}" for end in ("", "_lower", "_upper")]
        found |= dict(zip(names, limits, strict=True))

    p, e, effect, absent, household, under_five = after("You expect a GAM of")[:6]
    found["children"] = math.ceil(effect * p * (100 - p) * (1.96 / e) ** 2 / (1 - absent / 100))
    found["households"] = math.ceil(found["children"] / (household * under_five / 100 * 0.9))
    n, p, effect = after("The survey measures")[:3]
    found["margin"] = 1.96 * math.sqrt(effect * p * (100 - p) / n) / 100

    children, *figures = after("the district had")[:7]
    sam, coverage = np.reshape(figures, (2, 3)) / 100
    admitted = pd.read_csv(own / "admissions.csv").query("month >= '2024'")["admissions"].sum()
    ratio = admitted / (children * sam[0] * coverage[0])
    s = math.hypot(*((upper - lower) / (3.92 * mid) for mid, lower, upper in (sam, coverage)))
    k = ratio * np.exp(1.96 * s * np.array([0, -1, 1])) - 1
    found |= dict(zip(("k", "k_lower", "k_upper"), k, strict=True))
    library = malnut.calibrate_k(
        population=children, admissions=admitted, prevalence=tuple(sam), coverage=tuple(coverage)
    )
    assert [library.estimate, library.lower, library.upper] == pytest.approx(k, rel=0.005)
    found["conventional"] = round(children * sam[0] * coverage[0] * 2.6)
    order = malnut.order(own / "admissions.csv").iloc[-1]
    found["expected"], found["cartons"] = order["caseload"], order["order"]
    if student == 2:  # one is enough, since a page takes seconds
        shown = typed(commands[3])
        assert f"{order['caseload']:,.0f}" in shown and f"{order['order']:,.0f}" in shown
    stock, lost = after("The store has")[:2]
    found["request"] = math.ceil(order["order"] / (1 - lost / 100) - stock)
    new_children = after("first programme in 2025, for")[0]
    found["new_caseload"] = round(new_children * sam[0] * coverage[0] * ratio)

    assert row[list(found)].to_dict() == pytest.approx(found, rel=1e-4)
    for bold in key("strong", string=re.compile("^Question")):
        bold.decompose()
    in_print = [(100 if re.match("gam|margin", name) else 1) * found[name] for name in found]
    if (weighted := row["gam_muac_weighted"]) != "not needed":
        in_print.insert(7, 100 * weighted)
    assert_bold([key], in_print)


def test_every_question_has_the_students_own_figures(course):
    answers = pd.read_excel(course[1] / "answers.xlsx", engine="openpyxl")
    assert all(answers[name].is_unique for name in ("gam_whz", "margin", "k", "request"))
    marks = page(course[1] / "marking.html").select("td:nth-child(2)")
    assert sum(int(each.text) for each in marks) == 30


def test_every_key_names_its_students_fault_and_distrusts_what_the_fault_has_raised():
    shown_by = {
        "careless measuring": "SD of WHZ",
        "slips in typing": "WHZ flagged",
        "older children missed": "Aged 6-29 months",
    }
    every = [assignments(student, seed=7) for student in range(1, 9)]
    assert {own.answers["fault"] for own in every} == set(shown_by)
    for _, _, working, key in every:
        assert shown_by[key["fault"]] in key["failing_checks"] and key["advice"]
        is_weighted = key["gam_muac_weighted"] != "not needed"
        assert is_weighted == (key["fault"] == "older children missed")
        for index, before in working["without_fault"].items():
            if key[f"gam_{index}_lower"] > before:
                assert index in key["doubted"] or (index == "muac" and is_weighted)
    assert every[1].answers["score"] < 25 and every[1].answers["doubted"] == "whz, muac"


def test_the_plan_and_the_students_are_told_what_to_fetch(course):
    for path in (course[0] / "start_here.html", course[1] / "plan.html"):
        assert re.search(r"malnut fetch [\w -]*kabul", words(page(path)))


def test_a_fetched_survey_is_not_asked_for(tmp_path, monkeypatch):
    shutil.copy(public_file("kabul.csv"), tmp_path)
    monkeypatch.setenv("MALNUT_DATA", str(tmp_path))
    assert "kabul" not in writing.surveys_to_fetch()


def inject_parameters(pages):
    notebook = nbformat.read(path := pages / "_sources" / "notebooks" / "probit.ipynb", 4)
    notebook.cells.insert(2, nbformat.v4.new_code_cell('survey = "private.csv"'))
    nbformat.write(notebook, path)


def lose_a_page(pages):
    (pages / "notebooks" / "probit.html").unlink()


@pytest.mark.parametrize("change", [None, inject_parameters, lose_a_page])
def test_a_built_book_is_reused_only_if_it_is_whole_and_on_the_examples(
    change, tmp_path, monkeypatch, capsys
):
    pages, used = small_book(tmp_path / "built"), []
    if change:
        change(pages)
    assert is_standard_book(pages) == (change is None)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MALNUT_BOOK", str(pages))
    monkeypatch.setenv("MALNUT_DATA", str(tmp_path))
    monkeypatch.setattr(building, "build_book", lambda _, output, __: output / "index.html")
    monkeypatch.setattr(writing, "write_course", lambda _, book, *__: used.append(book) or [])
    assert main(["course", "pack", "--seed", "7"]) == 0
    assert used == [Path("_build/course_book") if change else pages]
    assert "malnut fetch" in capsys.readouterr().err.splitlines()[0]
