"""Find the chapters, and the parameters that each takes."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import nbformat

from malnut.errors import unknown
from malnut.resources import ROOT

if TYPE_CHECKING:
    from malnut.settings.declarations import Setting


@dataclass(frozen=True)
class Chapter:
    """One notebook of the book."""

    path: Path

    @property
    def name(self) -> str:
        """The name that ``malnut run`` takes."""
        return self.path.stem

    def notebook(self) -> nbformat.NotebookNode:
        """A fresh copy of the notebook, without outputs."""
        return nbformat.read(self.path, as_version=4)

    def title(self) -> str:
        """The first heading."""
        return str(self.notebook().cells[0].source).splitlines()[0].lstrip("# ")

    def parameters_cell(self) -> str:
        """The code of the one cell tagged ``parameters``."""
        (cell,) = (c for c in self.notebook().cells if "parameters" in c.metadata.get("tags", ()))
        return str(cell.source)

    def defaults(self) -> dict[str, Any]:
        """The names and values in that cell."""
        from malnut.settings.parameter_cells import (
            defaults_in,  # slow to load, so not before a kernel
        )

        return defaults_in(self.parameters_cell())

    def settings(self) -> dict[str, "Setting"]:
        """The declaration of each of those names."""
        from malnut.settings.declarations import settings_of

        declared = settings_of(self.name)
        return {name: declared[name] for name in self.defaults()}


def all_chapters(root: Path = ROOT) -> dict[str, Chapter]:
    """Every chapter, by name."""
    return {path.stem: Chapter(path) for path in sorted((root / "notebooks").glob("*.ipynb"))}


def find_chapter(name: str, root: Path = ROOT) -> Chapter:
    """The chapter of that name."""
    chapters = all_chapters(root)
    if name not in chapters:
        raise unknown("chapter", name, chapters)
    return chapters[name]


def in_book_order(root: Path = ROOT) -> list[Chapter]:
    """The chapters as the table of contents has them."""
    names = re.findall(r"file: notebooks/(\w+)", (root / "_toc.yml").read_text("utf-8"))
    return [find_chapter(name, root) for name in names]


def built_book() -> Path | None:
    """The book's pages: those that MALNUT_BOOK names, or those that ``malnut book`` wrote here."""
    folder = Path(os.environ.get("MALNUT_BOOK") or "_build/html").absolute()
    return folder if (folder / "_static" / "malnut.css").exists() else None
