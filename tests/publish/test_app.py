"""``malnut app`` in a real browser, against a server that the tests start on this computer."""

import json
import os
import signal
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import docx
import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect
from support import programme_file, running

import malnut
from malnut.cli import main
from malnut.form.fields import fields_of
from malnut.form.preview import preview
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
        page.get_by_role("link", name=title).click()
    saving.value.save_as(path := folder / saving.value.suggested_filename)
    return path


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
    words = " ".join(
        p.text for p in docx.Document(download(page, "Word file", tmp_path)).paragraphs
    )
    assert f"By MUAC: {right:.1%}" in words and "Among 5,000" in words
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
    assert f"By MUAC: {right:.1%}" in (tmp_path / "_build/reports/survey_report.html").read_text(
        "utf-8"
    )

    page.goto("about:blank")
    end = time.monotonic() + 60
    while list(app.scratch.rglob("*.xlsx")):
        assert time.monotonic() < end
        time.sleep(0.2)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize("real", [False, True])
def test_from_an_export_to_an_order(page, tmp_path, real):
    path = programme_file("kenya-admissions.xlsx") if real else example_path("admissions")
    page.get_by_label("Your question").select_option("order")
    choose(page, "admissions", path)
    page.get_by_text(f"How {path.name} was read").wait_for()
    page.get_by_role("button", name="Run").click()
    sheets = pd.read_excel(download(page, "Workbook", tmp_path), sheet_name=None)
    assert sheets["order"]["order"].tolist() == malnut.order(path)["order"].tolist()


def test_a_role_chosen_for_one_survey_leaves_the_other_as_it_was_shown(page, tmp_path):
    rows = pd.read_csv(example_path("children"))[["cluster", "age", "muac"]]
    rows = rows.assign(tape=rows["muac"] - 6)
    page.get_by_label("Your question").select_option("comparing_surveys")
    for name in ("other_survey", "survey"):
        rows.to_csv(path := tmp_path / f"{name}.csv", index=False)
        expect(page.locator("input[type=file][id^=other_survey_]")).to_be_attached()
        choose(page, name, path)
        page.get_by_text(f"How {path.name} was read").wait_for()
    page.locator("select[id$=_survey_muac]:not([id*=other])").select_option("tape")
    page.get_by_role("button", name="Read the files again").click()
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
    page.get_by_role("button", name="Read the files again").click()
    page.get_by_text("200 rows read").first.wait_for()

    page.get_by_text("More settings").click()
    page.get_by_label("Population size").fill("many")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="Population size").click()
    expect(page.get_by_label("Population size")).to_be_focused()
    page.get_by_label("Population size").fill("5.000")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("link", name="the list for oedema").click()
    expect(page.get_by_label("oedema", exact=True)).to_be_focused()
    report = page.frame_locator("iframe").locator("body")
    expect(report).to_contain_text("Among 5,000")
    expect(report).to_contain_text("200 rows read")


def test_a_choice_that_would_reach_another_file_is_refused():
    answers = Answers({}, Path(), "order")
    answers.files = {
        "admissions": example_path("admissions"),
        "programme": example_path("districts"),
    }
    answers.columns = {"admissions": {}, "programme": {}}
    answers.read()
    assert not answers.clash()
    answers.columns["programme"]["area"] = None
    assert "would change how synthetic_admissions.csv is read" in answers.clash()


def test_a_table_of_estimates_is_shown_as_one_where_it_can_be_compared(write):
    path = write("indicator,estimate,lower,upper\nGAM by MUAC,10.9%,8.9%,13.2%\n")
    seen = preview("other_survey", path, {}, {"other_survey": path})
    assert "table of 1 estimate," in seen.reading.headline


def test_report_writes_what_the_command_does(tmp_path):
    page = malnut.report(str(example_path("children")), str(tmp_path), population_size=5000)
    assert "Among 5,000" in page.read_text("utf-8") and page.with_suffix(".docx").exists()
