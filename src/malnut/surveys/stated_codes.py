"""Codes and units that the user states after a column's name, as in "sexo (1=male, 0=female)"."""

import re
from collections.abc import Mapping

from malnut.files.plain_text import plain
from malnut.files.table import Table, cell_text

_STATEMENT = re.compile(r"(.+?)\s*\(([^()]*)\)\s*")
_PAIR = re.compile(r"([^=,;/]+)=([^=,;/]*)")


def possible_headings(name: str) -> list[str]:
    """The headings that a name may mean: itself, and what stands before its last brackets."""
    found = _STATEMENT.fullmatch(name)
    return [name, found[1]] if found else [name]


def _labels(table: Table, heading: str, statement: str) -> dict[str, str]:
    """Each of the column's codes with its stated meaning. A code may stand on either side of "="."""
    pairs = [(code.strip(), word.strip()) for code, word in _PAIR.findall(statement)]
    if unfilled := [code for code, word in pairs if not plain(word)]:
        raise table.error(heading, f"write what '{unfilled[0]}' means after its = sign.")
    cells = [text for text in table.cells[heading].unique() if text]

    def labelled(codes: list[tuple[str, str]]) -> dict[str, str]:
        meanings = {cell_text(code).casefold(): word for code, word in codes}
        keys = {text: re.sub(r"(?<=\d)[.,]0+$", "", text).casefold() for text in cells}
        return {text: meanings[key] for text, key in keys.items() if key in meanings}

    labels = labelled(pairs) or labelled([(word, code) for code, word in pairs])
    if pairs and not labels:
        raise table.error(heading, f"no cell has any of the codes in '{statement}'. Check them.")
    return labels


def chosen_headings(table: Table, named: Mapping[str, str | None]) -> dict[str, str | None]:
    """The table's heading for each role that the user named. What they stated is put in the table."""
    chosen: dict[str, str | None] = {}
    for role, name in named.items():
        found = _STATEMENT.fullmatch(name) if isinstance(name, str) else None
        if not found or plain(name) in map(plain, table.cells):
            chosen[role] = name and table.column(name)
            continue
        heading = chosen[role] = table.column(found[1])
        table.stated[heading] = f"{role} ({found[2]})"
        if labels := _labels(table, heading, found[2]):
            table.labels[heading] = labels
    return chosen
