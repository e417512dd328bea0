"""Join a repeat group of Kobo or ODK to the tables above it, which hold cluster, team and date."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from malnut.errors import counted, listing
from malnut.files import limits
from malnut.files.labels import label_key
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.sheets import Sheet
from malnut.files.table import Table

KIND = "Kobo or ODK export with a repeat group"
#: A repeat's column, and the column of its parent that it points to.
_LINKS = (
    ("_parent_index", "_index"),
    ("PARENT_KEY", "KEY"),
    ("_submission__uuid", "_uuid"),
    ("_submission__id", "_id"),
)
_REVIEW = re.compile(r"(_submission_)?_validation_status|ReviewState")


def _heading(headings: Iterable[str], wanted: str) -> str | None:
    """A link's heading, though a cleaning tool may have changed its case or its underscores."""
    found = [name for name in headings if plain(name) == plain(wanted)]
    return wanted if wanted in found else next(iter(found), None)


def _links(own: Iterable[str], parents: Iterable[str]) -> list[tuple[str, str]]:
    """The pairs of headings by which a table could point to a parent."""
    pairs = ((_heading(own, link), _heading(parents, key)) for link, key in _LINKS)
    return [(link, key) for link, key in pairs if link and key]


def is_repeat(headings: Sequence[str]) -> bool:
    """Whether a table points to a parent."""
    return any(_heading(headings, link) for link, _ in _LINKS)


def _keys(table: Table, heading: str) -> pd.Series:
    return per_value(table.cells[heading], label_key, object)


def _parents(table: Table, sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets that could be a table's parent, the one that it names first."""
    named = set(table.cells.get(_heading(table.cells, "_parent_table_name"), ()))

    def is_named(sheet: Sheet) -> bool:  # a sheet's title is cut to 31 characters
        return any(name.startswith(sheet.title.rstrip(". ")) for name in named)

    linked = [sheet for sheet in sheets if _links(table.cells, sheet.headings)]
    if exactly := [sheet for sheet in linked if sheet.title in named]:
        return exactly
    if _heading(table.cells, "PARENT_KEY"):
        return linked  # keys are unique across the whole export, so the values decide
    return list(filter(is_named, linked)) or [s for s in linked if not is_repeat(s.headings)]


def _positions(table: Table, parent: Table, is_top: bool) -> np.ndarray | None:
    """The parent's position for each row, or -1. A submission's own key outlives any sorting."""
    links = _links(table.cells, parent.cells)
    best = None
    for own, key in reversed(links) if is_top else links[:1]:
        keys = _keys(parent, key)
        filled = np.flatnonzero(keys != "")
        if keys.iloc[filled].is_unique:
            found = pd.Index(keys.iloc[filled]).get_indexer(_keys(table, own))
            found = np.append(filled, -1)[found]
            if best is None or (found >= 0).sum() > (best >= 0).sum():
                best = found
    return best


def _inherit(table: Table, parent: Table, title: str, positions: np.ndarray) -> None:
    limits.check_shape(table.name, len(table.cells), table.cells.shape[1] + parent.cells.shape[1])
    added = {}
    for heading, cells in parent.cells.items():
        name = f"{title}/{heading}" if heading in table.cells else heading
        column = cells.array if "" in cells.cat.categories else cells.array.add_categories("")
        added[name] = column.take(positions, allow_fill=True, fill_value="")
    table.cells = pd.concat([table.cells, pd.DataFrame(added, table.cells.index)], axis=1)
    # A repeat inside a repeat, with at most one row for each, describes the same person.
    is_personal = is_repeat(list(parent.cells)) and pd.Index(positions[positions >= 0]).is_unique
    names = zip(added, parent.cells, strict=True)
    table.inherited |= {name for name, own in names if not is_personal or own in parent.inherited}
    table.kind = KIND
    table.notes.append(f"Each row was joined to its row of '{title}'.")
    if len(orphans := table.cells.index[positions < 0]):
        table.warnings.append(
            f"'{title}' has no row for {counted(len(orphans), 'row')} of the repeat group "
            f"({listing(orphans)}). If those submissions were deleted, delete these rows too."
        )


def join_parents(table: Table, others: Sequence[Sheet]) -> Table:
    """Add to each row of a repeat the columns of its parent, and of any table above that."""
    if not is_repeat(list(table.cells)):
        return table
    found = []
    for sheet in _parents(table, others):
        parent = sheet.load()
        positions = _positions(table, parent, not is_repeat(sheet.headings))
        if positions is None:
            raise table.error(
                _links(table.cells, parent.cells)[0][0],
                f"the keys of '{sheet.title}' repeat, so rows cannot be joined to it. That happens "
                "when exports are pasted together. Export all the submissions at once.",
            )
        if (positions >= 0).any():
            found.append((sheet, parent, positions))
    if visible := [each for each in found if not each[0].hidden]:
        found = visible
    if len(found) == 1:
        sheet, parent, positions = found[0]
        parent = join_parents(parent, [other for other in others if other is not sheet])
        _inherit(table, parent, sheet.title, positions)
    elif found:
        titles = listing(repr(sheet.title) for sheet, _, _ in found)
        table.warnings.append(
            f"This is a repeat group, and its parent could be any of {titles}, so none was joined. "
            "Keep one of those sheets."
        )
    else:
        text = "This is a repeat group of Kobo or ODK, and its parent was not found"
        if others:
            table.warnings.append(f"{text} among the other sheets. Keep the export's key columns.")
        else:
            table.notes.append(f"{text}.")
    return table


def rejected_rows(table: Table) -> list[str]:
    """A warning, if a reviewer on the server turned some submissions down."""
    rejected = pd.Series(False, table.cells.index)
    for heading in filter(_REVIEW.fullmatch, table.cells):
        rejected |= per_value(
            table.cells[heading],
            lambda text: bool(re.search("(?i)not.approved|rejected", text)),
            bool,
        )
    if not rejected.any():
        return []
    return [
        f"Marked as not approved or rejected: {counted(int(rejected.sum()), 'row')} "
        f"({listing(rejected.index[rejected])}). They were kept; remove them if they should not count."
    ]
