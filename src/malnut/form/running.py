"""Run a chapter for the form, in a kernel that starts while the user is still choosing."""

import re
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from copy import deepcopy
from queue import SimpleQueue
from typing import Any, NamedTuple
from weakref import WeakSet

import nbformat
import psutil
import yaml

from malnut.errors import BuildError, InputError, Note
from malnut.publish.chapters import find_chapter
from malnut.publish.execute import execute
from malnut.publish.html_page import advice_in, page_of
from malnut.publish.kernel import Kernel, Watch, started
from malnut.publish.output_files import files_of
from malnut.publish.parameters import check_parameters, hide_folders, without_folders
from malnut.resources import PAGES

DOWNLOADS = {
    "docx": "Word file",
    "xlsx": "Workbook",
    "html": "Page",
    "ipynb": "Notebook",
    "yml": "Parameter file",
}
_LOAD = "__import__('importlib').import_module('malnut.reports.warm_up').warm_up()"
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_runners: WeakSet["Runner"] = WeakSet()


class Outcome(NamedTuple):
    """A run's files, the command that repeats it and its advice; or why it failed.

    ``files`` has, for each ending, a function that makes the file. ``name`` is the files' name.
    """

    name: str = ""
    files: Mapping[str, Callable[[], bytes]] = {}
    command: str = ""
    refusal: Sequence[str] = ()
    advice: Sequence[Note] = ()


def file_name(title: str) -> str:
    """A title as a file's name that is safe on every system and in a command.

    >>> file_name("Bay region: March 2024 / round 2"), file_name("../.."), file_name("Con")
    ('Bay-region-March-2024-round-2', '', '')
    """
    name = "-".join(re.findall(r"(?:\w|[^\x00-\x7f\s])+", title))[:80].strip("-")
    return "" if _WINDOWS_DEVICES.fullmatch(name) else name


def outcome_of(name: str, given: Mapping[str, Any], watch: Watch, kernel: Kernel | None) -> Outcome:
    """What ``malnut run`` would write, with the reader's files named without our folders."""
    chapter = find_chapter(name)
    parameters = check_parameters(given, chapter)
    notebook = execute(chapter, parameters, watch, kernel)
    made = files_of(name, notebook, page_of(name, notebook, parameters))

    def shared_notebook() -> bytes:
        hide_folders(copy := deepcopy(notebook), parameters)
        return str(nbformat.writes(copy)).encode()

    files = {ending: made[file] for ending in DOWNLOADS if (file := f"{name}.{ending}") in made}
    files["ipynb"] = shared_notebook
    files["yml"] = yaml.safe_dump(without_folders(given), allow_unicode=True).encode
    saved_as = file_name(parameters.get("title") or "") or name
    command = f"malnut run {name} --params {saved_as}.yml"
    return Outcome(saved_as, files, command, advice=advice_in(notebook))


class Runner:
    """A kernel that loads the library at once, and then waits for one chapter to run.

    It first waits for ``delay`` seconds, unless it is needed sooner. ``progress`` says how far the run
    has got, and ``first_screen`` has a page's answer while the rest of it is still being made.
    """

    def __init__(self, delay: float = 0) -> None:
        self.progress, self.first_screen, self._chapter = "Starting", "", ""
        self._delay, self._is_needed = delay, threading.Event()
        self._jobs: SimpleQueue[tuple[str, Mapping[str, Any]] | None] = SimpleQueue()
        self._outcome: Future[Outcome] = Future()
        self._kernel: Kernel | None = None
        self._is_stopped = False
        _runners.add(self)
        threading.Thread(target=self._work, daemon=True).start()

    def run(self, chapter: str, given: Mapping[str, Any]) -> Future[Outcome]:
        """Begin the run."""
        self._chapter = chapter
        self._jobs.put((chapter, given))
        self._is_needed.set()
        return self._outcome

    def stop(self) -> None:
        """End the kernel and any workers that it has started, whether or not it is running."""
        self._is_stopped = True
        self._jobs.put(None)
        self._is_needed.set()
        self._finish(Outcome(refusal=["The run was cancelled."]))
        if pid := getattr(self._kernel and self._kernel.provisioner, "pid", None):
            with suppress(psutil.Error):
                kernel = psutil.Process(pid)
                for process in (*kernel.children(recursive=True), kernel):
                    with suppress(psutil.Error):
                        process.kill()

    def _finish(self, outcome: Outcome) -> None:
        with suppress(InvalidStateError):  # it was cancelled, or has finished already
            self._outcome.set_result(outcome)

    def _on_cell(self, cell: int, cells: int) -> None:
        self.progress = f"Step {cell} of {cells}"

    def _on_output(self, cell: nbformat.NotebookNode) -> None:
        is_shown = cell.outputs and all(each.output_type == "display_data" for each in cell.outputs)
        if self._chapter in PAGES and is_shown and not self.first_screen:
            heading = find_chapter(self._chapter).notebook().cells[0]
            so_far = nbformat.from_dict({"cells": [heading, cell]})
            self.first_screen = page_of(self._chapter, so_far, {})

    def _work(self) -> None:
        self._is_needed.wait(self._delay)
        if self._is_stopped:
            return
        watch = Watch(on_cell=self._on_cell, on_output=self._on_output)
        try:
            with started("the form", watch, load=_LOAD) as self._kernel:
                if (job := self._jobs.get()) and not self._is_stopped:
                    self._finish(outcome_of(*job, watch, self._kernel))
        except InputError as error:
            self._finish(Outcome(refusal=error.notes))
        except BuildError as error:
            self._finish(Outcome(refusal=[str(error)]))
        except Exception as error:  # otherwise the form would wait for ever
            self._finish(Outcome(refusal=[f"The run failed: {error!r}."]))
        finally:
            self._kernel = None


def stop_all() -> None:
    """Stop every visitor's kernel."""
    for runner in list(_runners):
        runner.stop()
