"""Write a course: a folder for the students, and one for their teacher."""

import re
import shutil
from pathlib import Path

import nbformat
import pandas as pd

from malnut.errors import whole_number
from malnut.files import public_data
from malnut.files.output import staged, to_csv, to_xlsx
from malnut.publish.chapter_figures import built_chapter
from malnut.publish.chapters import all_chapters, find_chapter
from malnut.publish.course_book import copy_for_students, copy_for_teacher, without_solutions
from malnut.publish.course_text import Session, chapters_taught, course_page, sessions
from malnut.publish.slides import write_slides
from malnut.resources import ROOT
from malnut.teaching.activities import activities
from malnut.teaching.assignments import assignments


def surveys_to_fetch() -> list[str]:
    """The public surveys that the exercises of the course's chapters name, and this computer lacks."""
    cells = (cell for name in chapters_taught() for cell in find_chapter(name).notebook().cells)
    exercises = " ".join(cell.source for cell in cells if "(real survey)" in cell.source)
    named = set(re.findall(r'[`"]([a-z-]+)(?:\.\w+)?[`"]', exercises))
    absent = (file for file in public_data.manifest().index if not public_data.is_present(file))
    return sorted(named.intersection(Path(file).stem for file in absent))


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8", newline="")


def _write_notebooks(folder: Path) -> None:
    shutil.copytree(ROOT / "book", folder / "book", copy_function=shutil.copyfile)
    for name, chapter in all_chapters().items():
        _write(folder / "notebooks" / f"{name}.ipynb", nbformat.writes(without_solutions(chapter)))


def _copy_surveys(folder: Path) -> list[str]:
    """Copy the public surveys that have been fetched, and return their files' names."""
    if fetched := list(filter(public_data.is_present, public_data.manifest().index)):
        _write(folder / "origins.csv", public_data.manifest().loc[fetched].to_csv())
    for name in fetched:
        shutil.copyfile(public_data.data_folder() / name, folder / name)
    return fetched


def _write_session(folder: Path, session: Session, book: Path) -> dict[str, str]:
    """Write the notes and the slides, and return the title of each chapter that they use."""
    chapters = [
        built_chapter(book, name, session.most_figures.get(name)) for name in session.chapters
    ]
    _write(folder / "notes.html", course_page("notes", session=session, chapters=chapters))
    write_slides(folder / "slides.pptx", session, chapters)
    return {chapter.name: chapter.title for chapter in chapters}


def _write_assignments(theirs: Path, teacher: Path, students: int, seed: int) -> None:
    answers, folders = [], {student: f"{student:02}" for student in range(1, students + 1)}
    for student, folder in folders.items():
        own, place = assignments(student, seed), theirs / "assignments" / folder
        given = {"student": student, "folder": folder, **own.given}
        _write(place / "assignments.html", course_page("assignments", **given))
        for name, table in own.files.items():
            _write(place / name, to_csv(table))
        key = course_page("key", **given, **own.working, **own.answers)
        _write(teacher / "keys" / f"{folder}.html", key)
        answers.append({"student": student} | own.answers)
    _write(teacher / "marking.html", course_page("marking", seed=seed, folders=folders.values()))
    (teacher / "answers.xlsx").write_bytes(to_xlsx({"answers": pd.DataFrame(answers)}))


def write_course(folder: Path, book: Path, students: int, seed: int) -> list[Path]:
    """Write ``students`` and ``teacher`` in a folder, with the pages that are built in ``book``."""
    students, seed = whole_number("students", students, 1), whole_number("seed", seed, 0)
    with staged(folder, "course") as new:
        theirs, teacher = new / "students", new / "teacher"
        copy_for_students(book, theirs / "book")
        copy_for_teacher(book, teacher / "book")
        _write_notebooks(theirs / "chapters")
        on_computer, titles = activities(), dict[str, str]()
        for activity in on_computer.values():
            for name, table in activity.files.items():
                _write(theirs / "data" / name, to_csv(table))
        for session in (taught := sessions(on_computer)):
            titles |= _write_session(teacher / session.folder, session, book)
        _write_assignments(theirs, teacher, students, seed)
        values = {
            "sessions": taught,
            "titles": titles,
            "fetched": _copy_surveys(theirs / "surveys"),
            "missing": surveys_to_fetch(),
        }
        for path in (theirs / "start_here.html", theirs / "worksheets.html", teacher / "plan.html"):
            _write(path, course_page(path.stem, **values))
    return [folder / "students", folder / "teacher"]
