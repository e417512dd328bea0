"""Write a course: a folder for the students, and one for their teacher."""

import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from jinja2 import StrictUndefined, Template
from markdown_it import MarkdownIt

from malnut.errors import whole_number
from malnut.files import public_data
from malnut.files.output import staged, to_csv, to_xlsx
from malnut.publish.chapters import Chapter, all_chapters
from malnut.resources import DATA, ROOT
from malnut.teaching.assignments import assignments
from malnut.teaching.worksheets import worksheets

_SOLUTION = re.compile(r'<details class="solution">.*?</details>', re.DOTALL)
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8"><title>malnut course</title><style>
body { font: 12pt/1.5 sans-serif; max-width: 46em; margin: 2em auto; } h1 ~ h1 { break-before: page; }
table { border-collapse: collapse; } th, td { border: 1px solid #bbb; padding: .3em; text-align: left; }
</style>"""


def without_solutions(chapter: Chapter) -> nbformat.NotebookNode:
    """The notebook, with an empty cell in place of each solution in code."""
    notebook = chapter.notebook()
    for cell in notebook.cells:
        if "hide-cell" in cell.metadata.get("tags", ()):
            cell.source, cell.metadata = "# Your answer", {}
        elif cell.cell_type == "markdown":
            cell.source = _SOLUTION.sub("", cell.source)
    return notebook


def _page(name: str, **values: Any) -> str:
    template = (DATA / "course" / f"{name}.md").read_text("utf-8")
    text = Template(template, undefined=StrictUndefined).render(**values)
    return _HEAD + MarkdownIt("commonmark").enable("table").render(text)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8", newline="")


def write_course(folder: Path, book: Path, students: int, seed: int) -> list[Path]:
    """Write ``students`` and ``teacher`` in a folder, with the pages that are built in ``book``."""
    numbers = range(1, whole_number("students", students, 1) + 1)
    seed, sheets, key = whole_number("seed", seed, 0), worksheets(), []
    with staged(folder, "course") as new:
        theirs, teacher = new / "students", new / "teacher"
        shutil.copytree(book, theirs / "book", ignore=shutil.ignore_patterns(".*", "_sources"))
        shutil.copytree(ROOT / "book", theirs / "chapters" / "book", copy_function=shutil.copyfile)
        for name, chapter in all_chapters().items():
            text = nbformat.writes(without_solutions(chapter))
            _write(theirs / "chapters" / "notebooks" / f"{name}.ipynb", text)
        if fetched := list(filter(public_data.is_present, public_data.manifest().index)):
            _write(theirs / "surveys" / "origins.csv", public_data.manifest().loc[fetched].to_csv())
        for name in fetched:
            shutil.copyfile(public_data.data_folder() / name, theirs / "surveys" / name)
        for student in numbers:
            own, place = assignments(student, seed), theirs / "assignments" / f"{student:02}"
            _write(place / "assignments.html", _page("assignments", student=student, **own.given))
            for name, table in own.files.items():
                _write(place / name, to_csv(table))
            key.append({"student": student} | own.answers)
        _write(theirs / "worksheets.html", _page("worksheets", sheets=sheets))
        _write(teacher / "plan.html", _page("plan", sheets=sheets))
        _write(teacher / "marking.html", _page("marking", seed=seed))
        (teacher / "answers.xlsx").write_bytes(to_xlsx({"answers": pd.DataFrame(key)}))
    return [folder / "students", folder / "teacher"]
