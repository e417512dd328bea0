"""Unzip the bundle into an awkward folder, and use it under Wine as a reader would.

Name any of "reports", "form", "failure" and "tests" to run only those. Any other argument goes to
pytest. MALNUT_DATA must hold the public surveys, with a folder named programmes beside it.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
from bs4 import BeautifulSoup
from build import ROOT, ZIP, install, remove
from playwright.sync_api import expect, sync_playwright

from malnut.publish.browser import launch

WINE = ROOT / "bundle" / "wine"
WORK = ROOT / "_build" / "wine"
FOLDER = WORK / "Enquête à Kaboul & co (2)"
SURVEYS = Path(os.environ.get("MALNUT_DATA", "")).absolute()
RUNS = {
    "survey_report": ("survey", SURVEYS / "kabul.csv"),
    "order": ("admissions", SURVEYS.parent / "programmes" / "sudan-admissions.csv"),
}
#: CONTRIBUTING.md gives the reason for each.
NOT_UNDER_WINE = [
    *("-m", "not browser and not released"),
    "--deselect=tests/publish/test_app.py::test_the_uploads_go_when_the_terminal_stops_the_form",
    "--deselect=tests/studies/test_simulations.py::test_dask_gives_the_same_table",
]


def on_windows(path: Path) -> str:
    """A path as Wine sees it."""
    return "Z:" + str(path).replace("/", "\\")


def with_another_python() -> dict[str, str]:
    """An environment that points to another Python, whose NumPy is broken."""
    other = WORK / "other python"
    (packages := other / "Python311" / "site-packages").mkdir(parents=True, exist_ok=True)
    for folder in (other, packages):
        (folder / "numpy.py").write_text("raise ImportError('this is the NumPy of another Python')")
    names = ("PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE")
    return os.environ | dict.fromkeys(names, on_windows(other))


def batch_file(*arguments: str) -> subprocess.Popen[str]:
    """Start one of the bundle's batch files, with its messages and output in one stream."""
    return subprocess.Popen(
        [WINE, "cmd", "/c", "call", *arguments],
        cwd=FOLDER,
        env=with_another_python(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def reports() -> None:
    """Kabul's report and Sudan's order equal those from Linux, with the same messages."""
    for chapter, (parameter, file) in RUNS.items():
        shutil.copy(file, FOLDER)
        arguments = ["run", chapter, "-p", parameter, file.name, "-o"]
        command = [sys.executable, "-m", "malnut", *arguments, "linux"]
        notes = subprocess.run(command, cwd=FOLDER, check=True, capture_output=True).stderr.decode()
        printed = batch_file("malnut.bat", *arguments, "windows").communicate()[0].splitlines()
        messages = [line for line in printed if not line.startswith("windows\\")]
        assert printed and messages == notes.splitlines(), printed
        tables = sorted((FOLDER / "linux").glob(f"{chapter}-*.csv"))
        assert tables
        for table in tables:
            both = (_text(FOLDER / system / table.name) for system in ("windows", "linux"))
            windows, linux = (pd.read_csv(io.StringIO(text)) for text in both)
            pd.testing.assert_frame_equal(windows, linux, rtol=1e-9, obj=table.name)
        pages = [_words(FOLDER / system / f"{chapter}.html") for system in ("windows", "linux")]
        assert pages[0] == pages[1], chapter
        print(f"{chapter}: the page's words and {len(tables)} tables equal those from Linux.")


def _text(file: Path) -> str:
    """A file's text without the one thing that should differ, which is Python's version."""
    return re.sub(r"Python 3[.\d]+", "Python", file.read_text("utf-8-sig"))


def _words(page: Path) -> list[str]:
    return BeautifulSoup(_text(page), "html.parser").get_text().split()


def form() -> None:
    """The file that a reader double-clicks serves the book and a run to a browser."""
    server = batch_file("Start malnut.bat", "--no-browser")
    try:
        address = next(line.strip() for line in server.stdout if line.startswith("http"))
        with sync_playwright() as playwright:
            page = launch(playwright).new_page()
            page.set_default_timeout(300_000)
            page.goto(address)
            with page.expect_popup() as opening:
                page.get_by_role("link", name="Read the book").click()
            expect(opening.value.locator("article h1")).to_contain_text("Acute Malnutrition")
            page.locator("input[type=file][id^=survey_]").set_input_files(SURVEYS / "kabul.csv")
            page.get_by_text("How kabul.csv was read").wait_for()
            page.get_by_role("button", name="Run").click()
            with page.expect_download() as saving:
                page.get_by_role("link", name="Word file").click()
            assert zipfile.is_zipfile(saving.value.path())
            expect(page.frame_locator("iframe").locator("body")).to_contain_text("10.9%")
    finally:
        subprocess.run([WINE, "wineboot", "--kill"], check=True)
    print("The form linked to the book, and gave Kabul's report with its Word file.")


def failure() -> None:
    """When it cannot start, the window says why and waits for a key."""
    library = FOLDER / "python" / "Lib" / "site-packages" / "uvicorn"
    for missing, cause in [(FOLDER / "python", "Extract All"), (library, "uvicorn")]:
        hidden = missing.rename(WORK / "hidden")
        try:
            printed = batch_file("Start malnut.bat", "--no-browser").communicate("\n")[0]
        finally:
            hidden.rename(missing)
        assert cause in printed and "Press any key" in printed, printed
    print("Without Python, or without a package, the window said why and waited.")


def tests() -> None:
    """Run the checkout's tests with the bundle's Python, to which the test tools are added."""
    python = FOLDER / "python"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    install(project["optional-dependencies"]["dev"], python)
    # The tests need the checkout's own files, and some set PYTHONPATH.
    remove(python, ["*._pth", "Lib/site-packages/malnut"])
    (python / "Lib" / "site-packages" / "checkout.pth").write_text(on_windows(ROOT / "src"))
    options = [*NOT_UNDER_WINE, *(word for word in sys.argv[1:] if word not in STEPS)]
    command = [
        WINE,
        python / "python.exe",
        "-m",
        "pytest",
        "-n",
        "auto",
        "--dist",
        "worksteal",
        *options,
    ]
    environment = os.environ | {"MALNUT_DATA": on_windows(SURVEYS)}
    environment.pop("MALNUT_REQUIRE_BROWSER", None)  # Wine has none
    # Python under Wine needs pipes: it cannot start with a file as its input or output.
    with subprocess.Popen(
        command,
        cwd=ROOT,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as pytest:
        for line in pytest.stdout:
            print(line.decode("cp1252", errors="replace").rstrip(), flush=True)
    sys.exit(pytest.returncode)


STEPS = {step.__name__: step for step in (reports, form, failure, tests)}

if __name__ == "__main__":
    if missing := [str(file) for _, file in RUNS.values() if not file.exists()]:
        sys.exit(f"Set MALNUT_DATA. These files are needed: {', '.join(missing)}")
    shutil.rmtree(FOLDER, ignore_errors=True)
    zipfile.ZipFile(ZIP).extractall(FOLDER)
    for name in [name for name in STEPS if name in sys.argv] or STEPS:
        STEPS[name]()
