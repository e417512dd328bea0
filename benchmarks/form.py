"""Time the form from Run to the answer, beside ``malnut run`` on the same survey.

It needs Edge, Chrome or Chromium, and starts the form on this computer.
"""

import subprocess
import sys
import tempfile
import time

from playwright.sync_api import sync_playwright

from malnut.publish.browser import launch
from malnut.teaching import example_path

MALNUT, SURVEY, RUNS = [sys.executable, "-m", "malnut"], example_path("children"), 3
#: The seconds that a quick user takes to choose a file and check how it was read.
CHOOSING = 10


def command_seconds():
    """The time of the command, in an empty folder."""
    with tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        command = [*MALNUT, "run", "survey_report", "-p", "survey", SURVEY]
        subprocess.run(command, cwd=empty, check=True, capture_output=True)
        return time.perf_counter() - start


def form_seconds(browser, address):
    """The times from the click until the answer can be read, and until the files are ready."""
    page = browser.new_page()
    page.goto(address)
    page.locator("input[type=file][id^=survey_]").set_input_files(SURVEY)
    page.get_by_text("was read").wait_for()
    time.sleep(CHOOSING)
    start = time.perf_counter()
    page.get_by_role("button", name="Run").click()
    page.wait_for_function("document.querySelector('#result iframe')")
    page.frame_locator("iframe").get_by_text("How many?").wait_for()
    answer = time.perf_counter() - start
    page.wait_for_function("document.querySelector('#save_docx')")
    whole = time.perf_counter() - start
    page.close()
    return answer, whole


options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
with subprocess.Popen([*MALNUT, "app", "--no-browser"], **options) as server:
    try:
        address = server.stdout.readline().strip()
        with sync_playwright() as playwright:
            browser = launch(playwright)
            times = [form_seconds(browser, address) for _ in range(RUNS)]
    finally:
        server.terminate()
command = min(command_seconds() for _ in range(RUNS))
print(f"A survey report by the command: {command:.1f} s")
for what, each in zip(("answer", "whole page"), zip(*times, strict=True), strict=True):
    print(f"The {what} in the form: {min(each):.1f} s, {min(each) / command:.2f} of that")
