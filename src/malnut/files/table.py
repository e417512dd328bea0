"""A table of text cells that remember their row numbers."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from malnut.errors import InputError, Note, counted, listing, unknown
from malnut.files.plain_text import is_blank, plain

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


#: Stands in a workbook's cell for a formula whose value was never saved.
UNSAVED_FORMULA = "#FORMULA"
_SPREADSHEET_ERROR = re.compile(r"#(VALUE!|DIV/0!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:5\d\d")


@dataclass
class Table:
    """Trimmed text cells, with "" for an empty one, and all that the file says about them.

    The index is the row number that a spreadsheet shows; for other kinds of file and for a data
    frame it is the position, counted from 1. Columns are categorical, so each distinct value is
    parsed once.

    Attributes
    ----------
    labels
        Value labels, by heading and code. A code identifies; its label only describes.
    descriptions
        Variable labels, by heading.
    stated
        What the user said of a column's codes or unit, which beats its heading and its label.
    remarks
        What to report about a column if it is used, such as its declared missing values.
    inherited
        The columns that describe a household or a visit, not the person in the row.
    origin
        If rows of the file became several rows here, the file's row number for each.
    kind
        What sort of file it is, in words.
    sheet
        The title of its sheet, if it has one.
    sheets
        The titles of all the file's sheets that a user can see.
    date_order
        "dmy", "mdy" or "ymd", if the file declares it.
    options
        Settings that the file's own program saved with it.
    """

    name: str
    cells: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    stated: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    inherited: set[str] = field(default_factory=set)
    origin: pd.Series | None = None
    kind: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    date_order: str = ""
    options: dict[str, str] = field(default_factory=dict)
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
        return rewritten(cells, lambda code: labels.get(code, code)) if labels else cells

    def error(self, heading: str, problem: str, row: object = None) -> InputError:
        """An error that says where in the table the problem is."""
        place = "" if row is None else f", row {self.file_rows([row])[0]}"
        return InputError(
            f"{self.name}, column '{heading}'{place}: " + Note(problem, column=heading)
        )

    def file_rows(self, rows: Any) -> pd.Index:
        """The file's own numbers for rows of this table."""
        return pd.Index(rows if self.origin is None else self.origin.loc[rows].to_numpy())

    def where(self, rows: pd.Series) -> str:
        """How many of the file's rows are marked, and which."""
        numbers = self.file_rows(rows.index[rows]).unique()
        return f"{counted(len(numbers), 'row')} ({listing(numbers)})"

    def unused(self, used: Collection[str]) -> list[str]:
        """The other columns that have data."""
        return [name for name in self.cells if name not in used and self.has_data(name)]

    def has_data(self, heading: str) -> bool:
        """Whether any cell of a column is filled."""
        return bool((self.cells[heading].array != "").any())

    def said_of(self, heading: str) -> str:
        """A heading together with its variable label, or else what the user stated of it."""
        return self.stated.get(heading) or f"{heading} {self.descriptions.get(heading, '')}"

    def rewrite(self, heading: str, rewrite: Callable[[str], str]) -> None:
        """Change each distinct cell of a column."""
        self.cells = self.cells.copy(deep=False)
        self.cells[heading] = rewritten(self.cells[heading], rewrite)

    def describe(
        self,
        heading: str,
        description: str | None = None,
        labels: Mapping[Any, Any] | None = None,
        is_missing: Callable[[str], bool] | None = None,
    ) -> None:
        """Take in what a file declares about a column. Cells declared missing are emptied."""
        if description:
            self.descriptions[heading] = description
        if labels:
            self.labels[heading] = {cell_text(code): str(text) for code, text in labels.items()}
        cells = self.cells[heading]
        if is_missing and (codes := [text for text in cells.unique() if text and is_missing(text)]):
            rows = cells.index[cells.isin(codes)]
            self.remarks[heading] = (
                f"In '{heading}' the file declares {listing(codes)} to be missing: "
                f"{counted(len(rows), 'row')} ({listing(rows)})."
            )
            self.rewrite(heading, lambda text: "" if text in codes else text)

    def errors_in(self, heading: str) -> pd.Series:
        """Which cells of a column hold a spreadsheet's error. An unsaved formula is refused."""
        cells = self.cells[heading]
        if (unsaved := cells == UNSAVED_FORMULA).any():
            raise self.error(
                heading,
                "the formulas have no saved values. Open the file in a spreadsheet program, let it "
                "calculate, and save it.",
                unsaved.idxmax(),
            )
        texts = cells.cat.categories
        return cells.isin([t for t in texts if t[:1] in "#E" and _SPREADSHEET_ERROR.fullmatch(t)])


def rewritten(cells: pd.Series, rewrite: Callable[[str], str]) -> pd.Series:
    """A column with each distinct cell changed."""
    texts = np.array([cell_text(rewrite(text)) for text in cells.cat.categories], dtype=object)
    merged, categories = pd.factorize(texts)
    column = pd.Categorical.from_codes(
        merged[cells.cat.codes.to_numpy()], pd.Index(categories, dtype=object)
    )
    return pd.Series(column, cells.index)


def cell_text(value: Any) -> str:
    """Any value as a trimmed cell."""
    if type(value) is str and value.isdigit():  # most distinct cells are identifiers
        return value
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
