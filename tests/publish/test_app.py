"""``malnut app`` in a real browser, against a server that the tests start on this computer."""

import json
import os
import signal
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

import docx
import pandas as pd
import psutil
import pytest
import yaml
from playwright.sync_api import expect
from support import programme_file, public_file, running

import malnut
from malnut.cli import main
from malnut.form.fields import fields_of
from malnut.form.preview import preview
from malnut.form.screen import QUESTIONS
from malnut.form.user_input import Answers
from malnut.publish.chapters import all_chapters, in_book_order
from malnut.teaching import example_path

PATIENCE = 240_000


@contextmanager
def serving(folder):
    (scratch := folder / "scratch").mkdir()
    (book := folder / "book" / "_static").mkdir(parents=True)
    (book / "malnut.css").touch()
    (book.parent / "index.html").write_text("<h1>The book itself</h1>")
    (book.parent / "notebooks").mkdir()
    (book.parent / "notebooks" / "quality.html").write_text("<h1>A chapter</h1>")
    command = [sys.executable, "-m", "malnut", "app", "--no-browser"]
    own = os.environ | {"TMPDIR": str(scratch), "MALNUT_BOOK": str(book.parent)}
    with running(command, own) as process:
        address = process.stdout.readline().strip()
        yield SimpleNamespace(address=address, scratch=scratch, process=process)
    if os.name != "nt":  # there, terminating a program gives it no chance to tidy up
        assert not list(scratch.glob("malnut-*"))


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("app")) as server:
        yield server


@pytest.fixture
def page(chromium, app):
    page, asked = chromium.new_page(viewport={"width": 1024, "height": 640}), []
    page.set_default_timeout(PATIENCE)
    page.on("request", lambda request: asked.append(request.url))
    page.goto(app.address)
    yield page
    page.close()
    assert all(url.startswith((app.address.split("?")[0], "data:", "blob:")) for url in asked)


def choose(page, name, path):
    page.locator(f"input[type=file][id^={name}_]").set_input_files(path)


def download(page, title, folder):
    with page.expect_download() as saving:
        page.get_by_role("link", name=title).press("Enter")
    saving.value.save_as(path := folder / saving.value.suggested_filename)
    return path


def words_of(path):
    document = docx.Document(path)
    cells = (cell for table in document.tables[:1] for row in table.rows for cell in row.cells)
    return " ".join(each.text for each in (*document.paragraphs, *cells))


def ask(page, question):
    old = page.locator("#form input").first.get_attribute("id")
    if page.get_by_label("Your question").input_value() != question:
        page.get_by_label("Your question").select_option(question)
        page.locator(f"#{old}").wait_for(state="detached")


def give(page, name, *paths):
    choose(page, name, paths)
    page.locator(f"#kept_{name}").get_by_text(paths[0].name).wait_for()


def run(page):
    page.get_by_role("button", name="Run").click()


def result(page):
    return page.frame_locator("iframe").locator("body")


def wait_until(is_done):
    end = time.monotonic() + 120
    while not is_done():
        assert time.monotonic() < end
        time.sleep(0.2)


def test_every_parameter_has_a_field_with_its_explanation():
    assert {chapter.name for chapter in in_book_order()} == set(all_chapters())
    for chapter in in_book_order():
        fields = fields_of(chapter)
        assert {field.name for field in fields} == set(chapter.defaults()) - {
            "columns",
            "other_columns",
        }
        assert all(
            field.setting.help and field.name in str(field.control(field.name)) for field in fields
        )


def test_a_request_without_the_token_is_refused(app):
    url = urlsplit(app.address)
    token = f"malnut-{url.port}={url.query.removeprefix('token=')}"
    socket = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    socket["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="

    def status(path, method="GET", **headers):
        connection = HTTPConnection(url.hostname, url.port)
        connection.request(method, path, headers=headers)
        code = connection.getresponse().status
        connection.close()
        return code

    assert url.hostname == "127.0.0.1" and status("/", Cookie=token) == 200
    assert status("/") == status("/?token=wrong") == status("/websocket/", **socket) == 403
    assert (status("/book/index.html"), status("/book/index.html", Cookie=token)) == (403, 200)
    assert status("/websocket/", Cookie=token, **socket) == 101
    assert status("/websocket/", Cookie=token, Origin="null", **socket) == 403
    assert status("/upload", "POST", Cookie=token, **{"Content-Length": str(2 * 10**9)}) == 413


def test_the_uploads_go_when_the_terminal_stops_the_form(tmp_path):
    with serving(tmp_path) as app:
        assert list(app.scratch.glob("malnut-*"))
        app.process.send_signal(signal.CTRL_BREAK_EVENT if os.name == "nt" else signal.SIGHUP)
        app.process.wait(60)
        assert not list(app.scratch.glob("malnut-*"))


def test_the_form_links_to_the_book(page):
    with page.expect_popup() as opening:
        page.get_by_role("link", name="Read the book").click()
    expect(opening.value.locator("h1")).to_have_text("The book itself")


def test_from_a_messy_spreadsheet_with_a_wrong_role_to_a_word_report(
    app, page, tmp_path, monkeypatch
):
    rows = pd.read_csv(example_path("children"))
    messy = rows.assign(muac=rows["muac"] + 20, **{"<b>second tape</b>": rows["muac"]})
    messy.to_excel(path := tmp_path / "Kenya & co.xlsx", index=False, startrow=2)
    (empty := tmp_path / "empty.csv").write_text("a,b\n1,2\n")

    page.get_by_text("More settings").click()
    page.get_by_label("Population size").fill("5000")
    choose(page, "survey", empty)
    expect(page.get_by_role("alert")).to_contain_text("empty.csv", timeout=PATIENCE)
    choose(page, "survey", path)
    page.get_by_text("How Kenya & co.xlsx was read").wait_for()
    page.get_by_label("muac", exact=True).select_option("<b>second tape</b>")
    page.get_by_role("button", name="Run").press("Enter")

    right = malnut.estimate(malnut.read_survey(rows), method="classic")["estimate"][0]
    words = words_of(download(page, "Word file", tmp_path))
    assert f"{right:.1%} (" in words and "Among 5,000" in words
    expect(page.frame_locator("iframe").locator("body")).to_contain_text("<b>second tape</b>")
    saved = download(page, "Parameter file", tmp_path)
    assert yaml.safe_load(saved.read_bytes())["survey"] == path.name
    notebook = json.loads(download(page, "Notebook", tmp_path).read_bytes())
    assert str(app.scratch) not in json.dumps(notebook)

    assert not page.get_by_text("changed since this result").count()
    page.get_by_label("Population size").fill("6000")
    page.get_by_text("changed since this result").wait_for()

    monkeypatch.chdir(tmp_path)
    assert main(page.locator("#result code").inner_text().split()[1:]) == 0
    assert f"{right:.1%} (" in (tmp_path / "_build/reports/survey_report.html").read_text("utf-8")

    page.goto("about:blank")
    wait_until(lambda: not list(app.scratch.rglob("*.xlsx")))


def gam_of(path, **options):
    table = malnut.estimate(malnut.read_survey(path), method="classic", **options)
    return f"{table['estimate'][0]:.1%}"


def real_question(question):
    """A question's files, the columns to choose from lists, and words that its answer must have."""
    if question == "survey_report":
        path = public_file("nigeria.csv")
        return {"survey": path}, {"Column of areas": "state"}, [gam_of(path, index="whz"), "Jigawa"]
    if question == "survey_plan":
        return {"villages": example_path("villages")}, {}, ["children", "households", "clusters"]
    if question == "ram_op_report":
        files = {"survey": "addis-ramop.csv", "psu_population": "addis-ramop-psu.csv"}
        return {name: public_file(file) for name, file in files.items()}, {}, ["192"]
    if question == "comparison":
        files = {"survey": public_file("kabul.csv"), "other_survey": public_file("somalia.csv")}
        return files, {}, list(map(gam_of, files.values()))
    if question == "watch_list":
        lists = {"Column of rounds": "month", "Column of areas": "district"}
        return {"survey": example_path("rounds")}, lists, ["River"]
    path = programme_file("kenya-admissions.xlsx")
    return {"admissions": path}, {}, [f"{malnut.order(path)['last_12_months'].iloc[-1]:,.0f}"]


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_goes_from_a_file_to_a_word_file(page, tmp_path, question):
    files, lists, expected = real_question(question)
    ask(page, question)
    page.get_by_label("Title").fill("Bay <b>& North</b>: 2025")
    for name, path in files.items():
        give(page, name, path)
    for label, heading in lists.items():
        page.get_by_label(label).select_option(heading)
    run(page)
    path = download(page, "Word file", tmp_path)
    words = words_of(path)
    assert path.name == "Bay-b-North-b-2025.docx" and "Bay <b>& North</b>: 2025" in words[:100]
    assert [text for text in expected if text not in words[:2500]] == []
    expect(page.locator("iframe")).to_be_in_viewport(ratio=0.9)
    assert pd.ExcelFile(download(page, "Workbook", tmp_path), "calamine").sheet_names[0] == "Answer"


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
def test_an_exports_sheet_and_columns_are_chosen_from_lists(page, tmp_path):
    months = pd.period_range("2022-01", periods=24, freq="M").astype(str)
    rows = pd.DataFrame({"district": "Bay", "month": months, "Admitted by WHZ": 70})
    with pd.ExcelWriter(path := tmp_path / "export.xlsx") as workbook:
        pd.DataFrame({"age": [9, 20], "muac": 140}).to_excel(
            workbook, sheet_name="Notes", index=False
        )
        rows.assign(**{"Admitted by MUAC": 30}).to_excel(
            workbook, sheet_name="Reports", index=False
        )
    ask(page, "order")
    give(page, "admissions", path)
    expect(page.get_by_label("Sheet", exact=True)).to_have_value("Reports")
    page.get_by_label("admissions", exact=True).select_option("Admitted by WHZ")
    page.get_by_label("Add to the admissions").select_option(label="Admitted by MUAC")
    page.get_by_text("leaving 2,400 admissions").first.wait_for()
    run(page)
    sheets = pd.read_excel(download(page, "Workbook", tmp_path), None, engine="openpyxl")
    assert sheets["order"]["caseload"].tolist() == pytest.approx([1200, 1200])


def test_the_codes_for_sex_are_chosen_from_a_list_and_the_file_stays_for_another_question(page):
    give(page, "survey", example_path("children"))
    page.get_by_label("Codes for sex").select_option(label="f is male, m is female")
    expect(page.get_by_label("Codes for sex").locator("option").first).to_have_text(
        "(as in the file)"
    )
    swapped = page.get_by_label("Codes for sex").input_value()
    survey = malnut.read_survey(example_path("children"), columns={"sex": swapped})
    gam = malnut.estimate(survey, index="whz", method="classic")["estimate"][0]
    assert f"{gam:.1%}" != gam_of(example_path("children"), index="whz")
    ask(page, "order")
    expect(page.locator("#kept_survey").get_by_text("Using")).to_be_visible()
    ask(page, "survey_report")
    run(page)
    expect(result(page)).to_contain_text(f"By WHZ, {gam:.1%}", timeout=PATIENCE)
    # Just after the page has scrolled, Chromium may give a click to the frame that was there.
    page.get_by_role("button", name="Remove").press("Enter")
    page.get_by_text("changed since this result").wait_for()
    expect(page.get_by_text("was read")).to_have_count(0)


def test_a_link_leaves_the_result_where_it_is(page):
    run(page)
    result(page).get_by_role("link", name="IPC").first.click()
    expect(result(page).locator("#references-ipc")).to_be_in_viewport()
    with page.expect_popup() as opening:
        result(page).get_by_role("link", name="Chapter 4").click()
    assert opening.value.url.endswith("/book/notebooks/quality.html")
    expect(result(page)).to_contain_text("How many?")


@pytest.mark.parametrize("way", ["cancel", "close the tab", "close the terminal"])
def test_a_run_can_be_stopped_with_its_workers(chromium, tmp_path, way):
    with serving(tmp_path) as app:
        (page := chromium.new_page()).set_default_timeout(PATIENCE)
        page.goto(app.address)
        ask(page, "frison_study")
        page.get_by_text("More settings").click()
        page.get_by_label("Workers").fill("2")
        run(page)
        server = psutil.Process(app.process.pid)
        wait_until(lambda: len(server.children(recursive=True)) > 2)
        busy = server.children(recursive=True)
        if way == "cancel":
            page.get_by_role("button", name="Cancel").click()
            expect(page.get_by_role("alert")).to_have_text("The run was cancelled.")
        elif way == "close the tab":
            page.close()
        else:
            app.process.send_signal(signal.CTRL_BREAK_EVENT if os.name == "nt" else signal.SIGHUP)
        wait_until(lambda: not any(map(is_alive, busy)))
        if way == "cancel":
            ask(page, "survey_plan")
            run(page)
            expect(result(page)).to_contain_text("households", timeout=PATIENCE)
        page.close()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def uploaded(folder, **contents):
    """Files as the server receives them. An underscore in a keyword is the point of the name."""
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [{"name": name.replace("_", "."), "datapath": folder / name} for name in contents]


FIELDS = [
    f"_{name:10} {1:4}{1:4}{30:4}{9:4}{1:4}{0:4}{width:4}{112:4} {name}"
    for name, width in (("sex", 1), ("weight", 2), ("height", 2))
]
EPIDATA = "\r\n".join(["3 1", *FIELDS, *["11180!"] * 20, *["21284!"] * 10, ""]).encode()
LABELS = b"SEX\r\n COMMENT LEGAL\r\n 1 Female\r\n 2 Male\r\n END\r\nEND\r\n"


def test_a_files_companion_is_read_with_it_and_its_absence_is_said(tmp_path):
    answers = Answers(tmp_path / "kept", "survey_report")
    answers.add("survey", uploaded(tmp_path, bay_rec=EPIDATA))
    assert any(".chk" in text for text in answers.read({})[0].reading.warnings)
    for files in ({"bay_chk": LABELS}, {"bay_chk": LABELS, "bay_rec": EPIDATA}):
        answers.add("survey", uploaded(tmp_path, **files))
        assert not any(".chk" in text for text in answers.read({})[0].reading.warnings)
        assert (malnut.read_survey(answers.parameters({})["survey"]).data["sex"] == 2).sum() == 20
    answers.add("survey", uploaded(tmp_path, bay_rec=EPIDATA, hill_rec=EPIDATA))
    assert "do not belong together" in answers.problems()[0]


def test_a_role_chosen_for_one_survey_leaves_the_other_as_it_was_shown(page, tmp_path):
    rows = pd.read_csv(example_path("children"))[["cluster", "age", "muac"]]
    rows = rows.assign(tape=rows["muac"] - 6)
    ask(page, "comparison")
    for name in ("other_survey", "survey"):
        rows.to_csv(path := tmp_path / f"{name}.csv", index=False)
        choose(page, name, path)
        page.get_by_text(f"How {path.name} was read").wait_for()
    page.locator("[data-file=survey]").get_by_label("muac", exact=True).select_option("tape")
    page.get_by_role("button", name="Run").click()
    for heading in ("tape", "muac"):
        gam = f"{(rows[heading].dropna() < 125).mean():.1%}"
        expect(page.frame_locator("iframe").locator("body")).to_contain_text(gam, timeout=PATIENCE)
    saved = yaml.safe_load(download(page, "Parameter file", tmp_path).read_bytes())
    assert (saved["columns"], saved["other_columns"]) == ({"muac": "tape"}, {})


def test_a_remedy_is_a_link_to_its_control_and_a_sheet_is_chosen_from_a_list(page, tmp_path):
    rows = pd.read_csv(example_path("children")).drop(columns="oedema")
    with pd.ExcelWriter(path := tmp_path / "two years.xlsx") as workbook:
        rows[:300].to_excel(workbook, sheet_name="2024", index=False)
        rows[300:500].to_excel(workbook, sheet_name="2025", index=False)
    choose(page, "survey", path)
    page.get_by_role("link", name="the list of sheets").click()
    expect(page.get_by_label("Sheet", exact=True)).to_be_focused()
    assert "#" not in page.get_by_role("alert").inner_text()
    page.get_by_label("Sheet", exact=True).select_option("2025")
    page.get_by_text("200 rows read").first.wait_for()

    page.get_by_text("More settings").click()
    page.get_by_label("Population size").fill("many")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="Population size").click()
    expect(page.get_by_label("Population size")).to_be_focused()
    page.get_by_label("Population size").fill("5.000")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="the list for oedema").press("Enter")
    expect(page.get_by_label("oedema", exact=True)).to_be_focused()
    report = page.frame_locator("iframe").locator("body")
    expect(report).to_contain_text("Among 5,000")
    expect(report).to_contain_text("200 rows read")
    assert "200 rows read" in words_of(download(page, "Word file", tmp_path))


def test_a_choice_that_would_reach_another_file_is_refused(tmp_path):
    answers = Answers(tmp_path / "kept", "order")
    answers.add("admissions", uploaded(tmp_path, a_csv=example_path("admissions").read_bytes()))
    answers.add("programme", uploaded(tmp_path, b_csv=example_path("districts").read_bytes()))
    answers.read({})
    assert not answers.problems()
    answers.choose("programme", "role", "area", "")
    assert "would change how a.csv is read" in answers.problems()[0]


def test_a_table_of_estimates_is_shown_as_one_where_it_can_be_compared(write):
    path = write("indicator,estimate,lower,upper\nGAM by MUAC,10.9%,8.9%,13.2%\n")
    seen = preview("other_survey", path, {}, {"other_survey": path})
    assert "table of 1 estimate," in seen.reading.headline


def test_report_writes_what_the_command_does(tmp_path):
    page = malnut.report(str(example_path("children")), str(tmp_path), population_size=5000)
    assert "Among 5,000" in page.read_text("utf-8") and page.with_suffix(".docx").exists()
