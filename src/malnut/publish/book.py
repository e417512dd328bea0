"""Build the whole book."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat
import yaml

from malnut.errors import BuildError, InputError, Note
from malnut.files.output import housekeeping, staged
from malnut.publish import pdf
from malnut.publish.chapters import Chapter, all_chapters, built_book
from malnut.publish.course_book import is_standard_book
from malnut.publish.execute import execute_cached, fingerprint
from malnut.publish.html_page import advice_in
from malnut.publish.kernel import Watch
from malnut.publish.parameters import hide_folders, input_paths, share_out
from malnut.resources import ROOT
from malnut.studies.build_cache import SHARED_FOLDER

_MOST_KERNELS = 4
_SECONDS_BETWEEN_REPORTS = 15
# The longest chapters start first, and one that reuses a study waits its turn.
_TURN = {"dale_study": -1, "frison_study": -1, "bias_regression": 1}
# Collecting garbage less often, and the quicker import, save a fifth of its time.
_JUPYTER_BOOK = (
    "import gc, malnut.publish; gc.set_threshold(100_000); malnut.publish.load_nbformat_quickly(); "
    "from jupyter_book.cli.main import main; main()"
)


def build_book(
    given: Mapping[str, Any],
    output: Path,
    progress: Callable[[str], None],
    root: Path = ROOT,
    on_advice: Callable[[Note], None] = Watch.on_advice,
) -> Path:
    """Run every chapter, each with the parameters that it takes, and return the first page."""
    chapters = all_chapters(root)
    shares = share_out(given, chapters)
    cache, cores = housekeeping(output), os.cpu_count() or 1
    running: dict[str, tuple[float, str]] = {}
    advised: dict[Note, None] = {}

    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as shared:
        source = Path(scratch)
        _copy_sources(root, source)
        # The two studies run side by side, so each takes half the cores unless told otherwise.
        environment = {SHARED_FOLDER: shared, "LOKY_MAX_CPU_COUNT": str(max(cores // 2, 1))}

        def run(chapter: Chapter) -> None:
            parameters, start = shares[chapter.name], time.monotonic()

            def on_cell(cell: int, cells: int) -> None:
                running[chapter.name] = (start, f"cell {cell} of {cells}")

            try:
                notebook, cached = execute_cached(
                    chapter, parameters, cache, Watch(environment, on_cell)
                )
            except InputError as error:
                raise InputError(
                    *(note + f" (In the chapter {chapter.name}.)" for note in error.notes)
                ) from None
            finally:
                running.pop(chapter.name, None)
            hide_folders(notebook, parameters)
            for note in advice_in(notebook) if parameters else ():
                advised.setdefault(note)
            nbformat.write(notebook, source / "notebooks" / chapter.path.name)
            progress(f"{chapter.name}: {'unchanged' if cached else 'ran'}")

        in_order = sorted(chapters.values(), key=lambda chapter: _TURN.get(chapter.name, 0))
        pool = ThreadPoolExecutor(min(cores, _MOST_KERNELS))
        try:
            _wait_for([pool.submit(run, chapter) for chapter in in_order], running, progress)
        finally:
            pool.shutdown(cancel_futures=True)
        for note in advised:
            on_advice(note)
        sources, stamp = _digest(source), cache / "book.stamp"
        if stamp.exists() and stamp.read_text("utf-8") == sources + _pages_digest(output):
            return output / "index.html"
        progress("Writing the pages")
        pages = _run_jupyter_book(source)
        # "jupyter-book build ." writes the same pages to the same default folder.
        by_jupyter_book = (output / "_static" / "malnut.css").exists()
        inputs = [path for share in shares.values() for path in input_paths(share)]
        keep_edits = not _rebuilt_by_jupyter_book(output, stamp)
        with staged(output, "book", inputs, adopt=by_jupyter_book, keep_edits=keep_edits) as folder:
            shutil.copytree(pages, folder, dirs_exist_ok=True)
        pdf.remove_outdated(output)
        stamp.write_text(sources + _pages_digest(output), "utf-8")
    return output / "index.html"


def standard_book(progress: Callable[[str], None]) -> Path:
    """The folder of a book on its own examples, which is built only if there is none.

    Any other book in the usual place may hold a user's data, so it is neither used nor replaced.
    """
    found = built_book()
    usual = Path("_build/html")
    output = Path("_build/course_book") if found or (usual / "index.html").exists() else usual
    for pages in filter(None, (found, output)):
        if is_standard_book(pages):
            progress(f"Using the book that is built in {pages}.")
            return pages
    if found:
        progress(f"The book in {found} is out of date, or was built on other data.")
    progress(f"Building the book in {output}. This takes a few minutes.")
    return build_book({}, output, progress).parent


def _rebuilt_by_jupyter_book(output: Path, stamp: Path) -> bool:
    """Whether the pages differ from ours because Jupyter Book has written them since."""
    its_record = output.parent / ".doctrees" / "environment.pickle"
    if output.name != "html" or not (its_record.exists() and stamp.exists()):
        return False
    return its_record.stat().st_mtime > stamp.stat().st_mtime


def _digest(folder: Path, without: Path | None = None) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        if path.is_file() and without not in path.parents and path.name != pdf.NAME:
            digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def _pages_digest(output: Path) -> str:
    """Of the built pages, and of the library, whose docstrings are among them."""
    library = fingerprint(next(iter(all_chapters().values())), {})
    return library + _digest(output, housekeeping(output))


def _wait_for(
    jobs: list[Future[None]], running: dict[str, tuple[float, str]], progress: Callable[[str], None]
) -> None:
    """Wait for the chapters, saying now and then how far the long ones have come."""
    while True:
        done, waiting = wait(jobs, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
        for job in done:
            job.result()
        if not waiting:
            return
        for name, (start, place) in list(running.items()):
            if (seconds := time.monotonic() - start) >= _SECONDS_BETWEEN_REPORTS / 2:
                progress(f"{name}: at {place} after {seconds:.0f} s")


def _copy_sources(root: Path, source: Path) -> None:
    for folder in ("book", "data"):
        shutil.copytree(root / folder, source / folder, copy_function=shutil.copyfile)
    shutil.copyfile(root / "_toc.yml", source / "_toc.yml")
    (source / "notebooks").mkdir()
    config = yaml.safe_load((root / "_config.yml").read_bytes())
    config["execute"] = {"execute_notebooks": "off"}
    (source / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")


def _run_jupyter_book(source: Path) -> Path:
    result = subprocess.run(
        [sys.executable, "-P", "-c", _JUPYTER_BOOK, "build", ".", "-W", "--keep-going", "-n", "-q"],
        cwd=source,
        env=os.environ | {"PYTHONUTF8": "1", "NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if result.returncode:
        messages = result.stderr.split("Traceback (most recent call last)")[0].strip()
        problems = (messages or result.stderr).replace(f"{source}{os.sep}", "")
        raise BuildError(f"Jupyter Book reported:\n{problems}")
    return source / "_build" / "html"
