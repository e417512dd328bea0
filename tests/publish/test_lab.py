"""The working copy, and JupyterLab itself in a real browser, on this computer only."""

import json
import os
import shutil
import sys
import time

import nbformat
import pytest
from support import running

from malnut import InputError
from malnut.cli import main
from malnut.errors import BuildError
from malnut.publish import book, execute, lab
from malnut.publish.chapters import all_chapters, in_book_order
from malnut.resources import ROOT
from malnut.teaching.examples import example_path


def test_a_working_copy_never_replaces_a_readers_files(tmp_path):
    assert lab.working_copy(tmp_path) == (list(all_chapters()), [])
    notebooks = tmp_path / "notebooks"
    (notebooks / "probit.py").write_text("mine")
    (notebooks / "classic.ipynb").write_text("mine too")
    (notebooks / "classic.py").unlink()
    for suffix in ("py", "ipynb"):
        (notebooks / f"caseload.{suffix}").unlink()
    assert lab.working_copy(tmp_path) == (["caseload"], ["classic", "probit"])
    assert (notebooks / "probit.py").read_text() == "mine"
    assert (notebooks / "classic.ipynb").read_text() == "mine too"
    assert not (notebooks / "classic.py").exists()
    with pytest.raises(InputError, match="own sources"):
        lab.working_copy(ROOT)


def test_without_jupyterlab_it_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(lab, "find_spec", lambda _: None)
    assert main(["lab", str(tmp_path / "copy")]) == 2
    assert ".[lab]" in capsys.readouterr().err and not (tmp_path / "copy").exists()


def test_a_kernel_that_cannot_start_shows_its_cause(tmp_path, monkeypatch):
    (tmp_path / "ipykernel_launcher.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(BuildError, match=r"(?s)could not be started for caseload.*DLL load failed"):
        execute.execute(all_chapters()["caseload"], {})


def test_a_long_chapter_reports_its_place(monkeypatch):
    monkeypatch.setattr(book, "_SECONDS_BETWEEN_REPORTS", 0.01)
    job, said = book.Future(), []

    def progress(text):
        said.append(text)
        job.set_result(None)

    book._wait_for([job], {"dale_study": (time.monotonic() - 40, "cell 7 of 30")}, progress)
    assert said[0].startswith("dale_study: at cell 7 of 30 after 4")


def eventually(find, seconds=180):
    end = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < end
        time.sleep(0.2)
    return found


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    """What JupyterLab says about itself, and the address that ``malnut lab`` printed."""
    tmp_path = tmp_path_factory.mktemp("lab")
    own = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("RUNTIME", "CONFIG", "DATA")}
    (tmp_path / "CONFIG").mkdir()
    for name in ("jupyter_server_config", "jupyter_lab_config"):  # a user who has turned tokens off
        none = {kind: {"token": ""} for kind in ("IdentityProvider", "ServerApp")}
        (tmp_path / "CONFIG" / f"{name}.json").write_text(json.dumps(none))
    command = [sys.executable, "-m", "malnut", "lab", str(tmp_path / "copy"), "--no-browser"]
    with running(command, os.environ | own) as process:
        printed = process.stdout.readline().strip()
        (about,) = (tmp_path / "RUNTIME").glob("jpserver-*.json")
        yield json.loads(about.read_bytes()) | {"printed": printed, "copy": tmp_path / "copy"}


def test_a_reader_opens_probit_sets_the_survey_runs_it_and_saves(chromium, server):
    assert server["hostname"] == "127.0.0.1" and server["token"]
    notebooks = server["copy"] / "notebooks"
    shutil.copy(example_path("stratified"), notebooks / "mine.csv")
    page, outside = chromium.new_page(viewport={"width": 1200, "height": 1000}), []
    page.set_default_timeout(180_000)
    page.on("request", lambda request: outside.append(request.url))
    page.goto(f"{server['url']}lab/tree/notebooks/probit.ipynb?token={server['token']}")
    idle = page.get_by_text("(ipykernel) | Idle")
    idle.wait_for()

    page.locator(".jp-CodeCell .cm-line", has_text="survey = None").first.click()
    for key in ("Home", "Shift+End"):
        page.keyboard.press(key)
    page.keyboard.insert_text('survey = "mine.csv"')
    assert page.locator(".jp-InputPlaceholder").count()  # the imports are folded

    def has_run_and_is_saved():
        # JupyterLab can drop a request made just as its kernel connects, so this may be repeated.
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator('.lm-Menu-item[data-command="runmenu:run-all"]').click()
        for _ in range(3):
            page.wait_for_timeout(1500)
            idle.wait_for()
        page.keyboard.press("ControlOrMeta+s")
        page.wait_for_timeout(2000)
        try:
            cells = nbformat.read(notebooks / "probit.ipynb", as_version=4).cells
        except ValueError:
            return None  # it is being written
        code = [cell for cell in cells if cell.cell_type == "code"]
        return code if all(cell.execution_count for cell in code) else None

    code = eventually(has_run_and_is_saved)
    assert "mine.csv: 461 rows read" in json.dumps(code)
    assert sum(cell.metadata.get("jupyter", {}).get("source_hidden", 0) for cell in code) > 5
    eventually(lambda: "mine.csv" in (notebooks / "probit.py").read_text("utf-8"))
    ours, theirs = (
        (folder / "probit.py").read_text("utf-8").splitlines()
        for folder in (ROOT / "notebooks", notebooks)
    )
    changed = [new for old, new in zip(ours, theirs, strict=True) if old != new]
    assert [line for line in changed if "display_name" not in line] == ['survey = "mine.csv"']
    assert all(url.startswith((server["url"], "data:", "blob:")) for url in outside)
    page.close()


def test_it_needs_its_token_and_opens_on_a_list_of_the_chapters(chromium, server):
    page = chromium.new_page(viewport={"width": 1200, "height": 800})
    page.set_default_timeout(180_000)
    assert page.request.get(f"{server['url']}api/contents").status == 403
    page.goto(server["printed"])
    links = page.locator(".jp-RenderedMarkdown li a")
    links.first.wait_for()
    assert links.all_inner_texts() == [chapter.title() for chapter in in_book_order()]
    page.wait_for_timeout(3000)
    assert not page.get_by_text("Jupyter news").count()
    page.close()
