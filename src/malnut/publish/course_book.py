"""Copy a built book for a course: whole for the teacher, and without solutions for the students."""

import json
import re
import shutil
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup

from malnut.publish.chapters import Chapter, in_book_order
from malnut.resources import ROOT

#: The elements of a built page that hold a solution.
SOLUTIONS = "details.solution, .tag_hide-cell"
_FOLDED_SOLUTION = re.compile(r'<details class="solution">.*?</details>', re.DOTALL)
_INDEX, _INDEX_CALL = "searchindex.js", "Search.setIndex("
_GENERAL_PAGES = ("index", "genindex", "py-modindex", "search")


def without_solutions(chapter: Chapter) -> nbformat.NotebookNode:
    """The notebook, with an empty cell in place of each solution in code."""
    notebook = chapter.notebook()
    for cell in notebook.cells:
        if "hide-cell" in cell.metadata.get("tags", ()):
            cell.source, cell.metadata = "# Your answer", {}
        elif cell.cell_type == "markdown":
            cell.source = _FOLDED_SOLUTION.sub("", cell.source)
    return notebook


def is_standard_book(pages: Path) -> bool:
    """Whether the pages were built from the present sources, and on the book's own examples.

    A book that was built on a user's data has an extra cell of parameters in some chapter.
    """

    def cells(path: Path) -> list[str]:
        return ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]

    sources = pages / "_sources"
    try:
        return all(
            cells(sources / "notebooks" / chapter.path.name) == cells(chapter.path)
            for chapter in in_book_order()
        ) and all(
            (pages / f"{name}.html").exists()
            and (source.endswith(".ipynb") or _same_text(sources / source, ROOT / source))
            for name, source in _documents(pages).items()
        )
    except (OSError, ValueError):
        return False


def _same_text(one: Path, other: Path) -> bool:
    return one.read_text("utf-8") == other.read_text("utf-8")


def _search_index(pages: Path) -> dict[str, Any]:
    return dict(json.loads((pages / _INDEX).read_text("utf-8").strip()[len(_INDEX_CALL) : -1]))


def _documents(pages: Path) -> dict[str, str]:
    """Each page's name, and that of its source."""
    index = _search_index(pages)
    return dict(zip(index["docnames"], index["filenames"], strict=True))


def _copy(pages: Path, target: Path, name: str) -> None:
    (target / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(pages / name, target / name)


def _copy_common_files(pages: Path, target: Path) -> None:
    """Only files that are known to be the book's, since a PDF or a report may lie beside them."""
    for folder in ("_static", "_downloads"):
        if (pages / folder).exists():
            shutil.copytree(pages / folder, target / folder, copy_function=shutil.copyfile)
    for name in _GENERAL_PAGES:
        if (pages / f"{name}.html").exists():
            _copy(pages, target, f"{name}.html")


def _copy_images(pages: Path, target: Path, html: str) -> None:
    for name in set(re.findall(r'(?:src|href)="(?:\.\./)*(_images/[^"]+)"', html)):
        _copy(pages, target, name)


def copy_for_teacher(pages: Path, target: Path) -> None:
    """Copy the whole book."""
    _copy_common_files(pages, target)
    _copy(pages, target, _INDEX)
    for name, source in _documents(pages).items():
        _copy(pages, target, f"{name}.html")
        _copy(pages, target, f"_sources/{source}")
        _copy_images(pages, target, (pages / f"{name}.html").read_text("utf-8"))


def copy_for_students(pages: Path, target: Path) -> None:
    """Copy the book with no solution in its pages, images, notebooks or search index."""
    _copy_common_files(pages, target)
    texts = {}
    for place, (name, source) in enumerate(_documents(pages).items()):
        _copy(pages, target, f"{name}.html")
        _copy(pages, target, f"_sources/{source}")
        html = (pages / f"{name}.html").read_text("utf-8")
        if source.endswith(".ipynb"):
            page = BeautifulSoup(html, "html.parser")
            for solution in page.select(SOLUTIONS):
                solution.decompose()
            html, texts[place] = str(page), page.get_text(" ")
            (target / f"{name}.html").write_text(html, "utf-8")
            nbformat.write(without_solutions(Chapter(ROOT / source)), target / "_sources" / source)
        _copy_images(pages, target, html)
    index = _search_index(pages)
    index["terms"] = _terms_still_used(index["terms"], texts)
    (target / _INDEX).write_text(f"{_INDEX_CALL}{json.dumps(index)})", "utf-8")


def _terms_still_used(terms: dict[str, Any], texts: dict[int, str]) -> dict[str, list[int]]:
    """Each search term with the numbers of its pages, less the pages whose new text lacks it."""
    from sphinx.search.en import SearchEnglish  # slow to load, and only the course needs it

    english = SearchEnglish({})
    stem = cache(english.stem)
    words = {place: set(english.split(text)) for place, text in texts.items()}
    used = {place: found | set(map(stem, found)) for place, found in words.items()}
    kept = {
        term: [
            place
            for place in (places if isinstance(places, list) else [places])
            if place not in used or term in used[place]
        ]
        for term, places in terms.items()
    }
    return {term: places for term, places in kept.items() if places}
