"""A table of text cells that remember their row numbers."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from malnut.errors import InputError, unknown
from malnut.files.names import is_blank, plain

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


@dataclass
class Table:
    """Trimmed text cells, with "" for an empty one.

    The index is the row number that a spreadsheet shows; for other kinds of file and for a data
    frame it is the position, counted from 1. Columns are categorical, so each distinct value is
    parsed once. ``labels`` holds the value labels of Stata, SPSS and R, by heading and code.
    """

    name: str
    cells: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    labels: dict[str, Mapping[str, str]] = field(default_factory=dict)
    sha256: str = ""

    def column(self, wanted: object) -> str:
        """The heading that the user means by ``wanted``, in any letter case."""
        if wanted in self.cells.columns:
            return str(wanted)
        matches = [heading for heading in self.cells.columns if plain(heading) == plain(wanted)]
        if len(matches) != 1:
            raise InputError(f"{self.name}: {unknown('column', wanted, self.cells.columns)}")
        return matches[0]

    def labelled(self, heading: str) -> pd.Series:
        """A column with each labelled code replaced by its label."""
        cells, labels = self.cells[heading], self.labels.get(heading)
        if not labels:
            return cells
        return pd.Series(text_column(cells.map(lambda code: labels.get(code, code))), cells.index)

    def error(self, heading: str, problem: str, row: object = None) -> InputError:
        """An error that says where in the table the problem is."""
        place = "" if row is None else f", row {row}"
        return InputError(f"{self.name}, column '{heading}'{place}: {problem}")


def cell_text(value: Any) -> str:
    """Any value as a trimmed cell."""
    if isinstance(value, float | np.floating):
        # Fifteen digits are all that a spreadsheet shows; the rest is binary rounding.
        value = f"{value:.15g}" if isinstance(value, float) else str(value).removesuffix(".0")
    text = str(value).replace("\ufeff", "").replace("\u200b", "").strip()
    return "" if is_blank(text) else text


def text_column(values: Any) -> pd.Categorical:
    """Any values as a column of cells."""
    try:
        codes, distinct = pd.factorize(values)
    except TypeError:  # lists in the cells
        codes, distinct = pd.factorize(np.array(list(map(str, values)), dtype=object))
    texts = np.array([*map(cell_text, np.asarray(distinct)), ""], dtype=object)  # code -1 is empty
    merged, categories = pd.factorize(texts)
    return pd.Categorical.from_codes(merged[codes], pd.Index(categories, dtype=object))


def unique_headings(cells: Iterable[Any]) -> list[str]:
    """Headings made unique: a second "muac" becomes "muac (2)"."""
    headings: dict[str, None] = {}
    for position, cell in enumerate(cells, start=1):
        base = heading = " ".join(cell_text(cell).split()) or f"column {position}"
        copy = 1
        while heading in headings:
            copy += 1
            heading = f"{base} ({copy})"
        headings[heading] = None
    return list(headings)
