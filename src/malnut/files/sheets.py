"""Choose among the tables of one file: a workbook's sheets, R's data frames, or zipped CSVs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from malnut.errors import InputError, advice, listing, unknown
from malnut.files import find_table
from malnut.files.table import Table, cell_text
from malnut.remedies import ChooseSheet

#: How well a sheet, by its title and headings, has what its reader cannot do without.
Suits = Callable[[str, Sequence[str]], int]


@dataclass(frozen=True)
class Sheet:
    """One table of a file, with its headings. ``load`` reads the rest."""

    title: str
    headings: Sequence[str]
    load: Callable[[], Table]
    hidden: bool = False
    opening_cells: int = 0  # how many of the cells in its first rows are filled

    @classmethod
    def of_rows(
        cls,
        title: str,
        name: str,
        recognises: find_table.Recogniser,
        first_look: find_table.Rows,
        rows: Callable[[list[str]], find_table.Rows],
        hidden: bool = False,
    ) -> "Sheet":
        """A sheet whose table lies among ``rows``, a function that may add to a list of notes."""
        opening = list(islice(first_look, find_table.HEADING_WITHIN))
        position = find_table.heading_row(opening, recognises)

        def load() -> Table:
            notes: list[str] = []
            return find_table.from_rows(rows(notes), name, recognises, notes)

        headings = list(map(cell_text, opening[position])) if opening else []
        filled = sum(bool(cell_text(cell)) for row in opening for cell in row)
        return cls(title, headings, load, hidden, filled)


def choose_sheet(
    sheets: Sequence[Sheet],
    name: str,
    wanted: str | None,
    recognises: find_table.Recogniser,
    suits: Suits | None,
) -> Sheet:
    """The sheet that is named, or else the one visible sheet that plainly holds the data."""
    if not sheets:
        raise InputError(f"{name} is empty. It needs a row of headings and rows of data.")
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        raise InputError(f"{name}: {unknown('sheet', wanted, (sheet.title for sheet in sheets))}")
    known = {sheet.title: sum(map(recognises, sheet.headings)) for sheet in sheets}
    likely = [sheet for sheet in sheets if known[sheet.title]] or list(sheets)
    if max(known.values()) < 1:  # no heading is known, so a small summary must not beat the data
        most = max(sheet.opening_cells for sheet in sheets)
        likely = [sheet for sheet in sheets if 3 * sheet.opening_cells >= most]
    if suits:
        fit = {sheet.title: suits(sheet.title, sheet.headings) for sheet in likely}
        likely = [sheet for sheet in likely if fit[sheet.title] == max(fit.values())]
    likely = [sheet for sheet in likely if not sheet.hidden] or likely
    # A sheet over half as like the expected table as the best may hold more of the data.
    best = max(known[sheet.title] for sheet in likely)
    likely = [sheet for sheet in likely if 2 * known[sheet.title] > best] or likely
    if len(likely) > 1:
        titles = [sheet.title for sheet in likely]
        raise InputError(
            advice(
                f"{name}: the data could be on any of the sheets {listing(titles, most=30)}. If "
                "each holds a part, paste them into one.",
                ChooseSheet("Otherwise choose one", name, tuple(titles)),
            )
        )
    return likely[0]
