"""Running chapters and building books, mostly on a one-chapter book made for the purpose."""

import asyncio
import json
import os
import re
import shutil
import sys

import nbformat
import pandas as pd
import psutil
import pytest
from support import public_file

from malnut import InputError
from malnut.cli import main
from malnut.errors import BuildError
from malnut.files.output import staged
from malnut.publish.book import build_book
from malnut.publish.chapters import find_chapter
from malnut.publish.execute import _installed_versions, execute, fingerprint
from malnut.publish.pairs import notebook_text
from malnut.publish.run_chapter import run_chapter
from malnut.resources import ROOT
from malnut.teaching.examples import example_path

SCRIPT = """\
# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # Tiny

# %% tags=["parameters"]
survey = None
seed = 1

# %%
import sys
print("answer", 84 // seed, sys.executable)
"""


@pytest.fixture
def root(tmp_path):
    folder = tmp_path / "source"
    shutil.copytree(ROOT / "book", folder / "book", ignore=shutil.ignore_patterns("*.md"))
    shutil.copy(ROOT / "_config.yml", folder)
    for name in ("notebooks", "data"):
        (folder / name).mkdir()
    (folder / "book" / "welcome.md").write_text("# Welcome\n")
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/welcome\nchapters:\n- file: notebooks/tiny\n"
    )
    (script := folder / "notebooks" / "tiny.py").write_text(SCRIPT)
    script.with_suffix(".ipynb").write_text(notebook_text(script))
    return folder


def test_a_book_is_cached_and_a_failure_leaves_it_whole(root, tmp_path):
    log, site = [], tmp_path / "site"
    page = site / "notebooks" / "tiny.html"
    assert build_book({"seed": 2}, site, log.append, root).exists()
    built = page.read_text("utf-8")
    assert "answer 42" in built

    (root / "book" / "welcome.md").write_text("# Welcome\n\n[A broken link](absent.md)\n")
    with pytest.raises(BuildError, match="absent"):
        build_book({"seed": 2}, site, log.append, root)
    assert [line for line in log if "tiny" in line] == ["tiny: ran", "tiny: unchanged"]
    with pytest.raises(BuildError, match="ZeroDivisionError"):
        build_book({"seed": 0}, site, log.append, root)
    with pytest.raises(InputError, match="Did you mean 'seed'"):
        build_book({"sead": 2}, site, log.append, root)
    assert page.read_text("utf-8") == built


def test_the_cache_key_follows_the_library_data_input_parameters_and_chapter(root, write, tmp_path):
    (library := tmp_path / "library").mkdir()
    chapter, survey = find_chapter("tiny", root), write("muac\n140\n")
    parameters = {"survey": str(survey)}
    keys = [fingerprint(chapter, parameters, library)]
    assert fingerprint(chapter, parameters, library) == keys[0]
    for path in (library / "probit.py", root / "data" / "table.csv", survey, chapter.path):
        path.write_text("changed")
        keys.append(fingerprint(chapter, parameters, library))
    keys.append(fingerprint(chapter, parameters | {"seed": 2}, library))
    assert len(set(keys)) == 6


def test_an_unchanged_book_is_not_written_again_unless_a_page_has_gone(root, tmp_path):
    site = tmp_path / "site"

    def writes():
        build_book({}, site, (log := []).append, root)
        return "Writing the pages" in log

    assert writes()
    with staged(site, "pdf") as folder:
        (folder / "malnut.pdf").write_text("printed")
    assert not writes() and (site / "malnut.pdf").exists()
    (page := site / "notebooks" / "tiny.html").unlink()
    assert writes() and page.exists() and not (site / "malnut.pdf").exists()


def test_pages_that_jupyter_book_has_rewritten_are_not_taken_for_edits(root, tmp_path):
    site = tmp_path / "_build" / "html"
    build_book({}, site, print, root)
    (site / "notebooks" / "tiny.html").write_text("as Jupyter Book wrote it")
    (site.parent / ".doctrees").mkdir()
    (site.parent / ".doctrees" / "environment.pickle").touch()
    os.utime(site / ".malnut" / "book.stamp", (10**9, 10**9))
    build_book({}, site, print, root)
    assert [path.name for path in (site / "notebooks").iterdir()] == ["tiny.html"]


@pytest.mark.filterwarnings("default::malnut.MalnutWarning")
def test_the_command_says_where_it_kept_an_edited_file(root, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(
        "malnut.publish.run_chapter.find_chapter", lambda name, _: find_chapter(name, root)
    )
    assert main(command := ["run", "tiny", "-o", str(tmp_path / "out")]) == 0
    (tmp_path / "out" / "tiny.html").write_text("my words")
    assert main(command) == 0
    (kept,) = (tmp_path / "out").glob("tiny (edited *).html")
    assert kept.read_text() == "my words"
    assert capsys.readouterr().err.startswith(
        f"Warning: You had changed tiny.html since the last run. Your version is kept as {kept}."
    )


def test_running_a_chapter_leaves_the_program_able_to_start_processes(root):
    """On Windows, papermill changes to an event loop that cannot, and Playwright needs to."""
    execute(find_chapter("tiny", root), {})

    async def exit_status():
        process = await asyncio.create_subprocess_exec(sys.executable, "-c", "exit(7)")
        return await process.wait()

    assert asyncio.run(exit_status()) == 7


def test_installing_an_extra_reruns_no_chapter_but_a_new_numpy_does(root, tmp_path, monkeypatch):
    def key_after_installing(name):
        (info := tmp_path / name / f"{name}-99.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 99\n")
        monkeypatch.syspath_prepend(info.parent)
        _installed_versions.cache_clear()
        return fingerprint(find_chapter("tiny", root), {})

    before = fingerprint(find_chapter("tiny", root), {})
    try:
        assert all(
            key_after_installing(name) == before for name in ("jupyterlab", "pytest", "shiny")
        )
        assert key_after_installing("numpy") != before
    finally:
        _installed_versions.cache_clear()


def test_a_refused_parameter_leaves_no_kernel_running(root, tmp_path):
    before = set(psutil.Process().children())
    with pytest.raises(InputError, match="Seed cannot be"):
        run_chapter("tiny", {"seed": "many"}, tmp_path / "out", root)
    assert set(psutil.Process().children()) <= before


def test_chapters_run_in_this_python_whatever_is_registered_or_lying_around(
    root, tmp_path, monkeypatch
):
    (kernel := tmp_path / "kernels" / "python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        json.dumps({"argv": ["absent"], "display_name": "Other", "language": "python"})
    )
    (tmp_path / "ipykernel_launcher.py").write_text("raise SystemExit")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert sys.executable in execute(find_chapter("tiny", root), {}).cells[-1].outputs[0].text


def test_run_writes_a_self_contained_page_where_the_user_stands(tmp_path, monkeypatch, capsys):
    frame = pd.read_csv(example_path("children"))
    frame["area"] = frame["cluster"].map(lambda number: ["<script>x</script>", "=1+1"][number % 2])
    frame.to_csv(tmp_path / "my {survey}.csv", index=False)
    monkeypatch.chdir(tmp_path)
    command = ["run", "classic", "-p", "survey", "my {survey}.csv", "-p", "by", "area", "-o", "out"]
    assert main(command) == 0
    html = (tmp_path / "out" / "classic.html").read_text("utf-8")
    markup = html.split("<footer>")[0]
    assert "my {survey}.csv: " in markup and str(tmp_path) not in html
    assert "<script>" not in markup and "MathJax" in html
    unlinked = re.sub(r'<a href="(#|https://)', "", markup)  # these load nothing
    assert not re.findall(r'(?:src|href)="(?!data:)', unlinked)
    assert set(pd.read_csv(tmp_path / "out" / "classic-groups.csv")["area"]) == {
        "<script>x</script>",
        "'=1+1",
    }
    nbformat.validate(nbformat.read(tmp_path / "out" / "classic.ipynb", 4))

    capsys.readouterr()
    assert main([*command, "-p", "population", "older"]) == 2
    assert "child's arm" in capsys.readouterr().err
    assert (tmp_path / "out" / "classic.html").read_text("utf-8") == html


def test_the_probit_chapter_on_kabul(tmp_path):
    assert (
        main(["run", "probit", "-p", "survey", str(public_file("kabul.csv")), "-o", str(tmp_path)])
        == 0
    )
    html = (tmp_path / "probit.html").read_text("utf-8")
    assert "873 children" in html and "10.9% (8.9; 13.2) counted, and 10.4% (" in html
