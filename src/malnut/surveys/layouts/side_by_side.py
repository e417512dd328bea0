"""Household rows that hold several children, as in age_1, muac_1, age_2, muac_2."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.errors import counted
from malnut.files.roles import match
from malnut.files.table import Table, text_column
from malnut.files.vocabulary import words
from malnut.surveys.layouts.layout import Chosen, Layout, free_heading, with_rows
from malnut.surveys.ledger import measurements
from malnut.surveys.roles import PERSONAL, ROLES

#: A heading without its number, and the heading that has each number. 0 stands for no number.
Families = dict[str, dict[int, str]]

_NUMBER = re.compile(r"[ _.#-]*[(\[]?(?<!\d)(\d{1,3})(?!\d)[)\]]?")
_NUMBERED_CHILD = re.compile(
    rf"({'|'.join(sorted(words('children')))})[ _.#(\[-]*\d", re.IGNORECASE
)
_MEASURED = ("muac", "weight", "height", "whz")
_IDENTITY = ("age", "birth_date", "sex")


def _splits(heading: str) -> Iterator[tuple[str, int]]:
    for number in _NUMBER.finditer(heading):
        yield (heading[: number.start()] + heading[number.end() :]).strip(" _.-/"), int(number[1])


def _families(table: Table, chosen: Chosen) -> dict[str, Families]:
    """For each personal role, the sets of columns whose headings differ only by a number."""
    families: Families = defaultdict(dict)
    for heading in table.cells:
        for stem, number in _splits(heading):
            families[stem].setdefault(number, heading)
    found: dict[str, Families] = defaultdict(dict)
    for stem, members in families.items():
        # Spreadsheets, pandas and Kobo leave the first of several like headings unnumbered.
        if stem in table.cells and 0 not in members:
            members = {0: stem} | members
        if len(members) < 2:
            continue
        named = [role for role, heading in chosen.items() if heading in members.values()]
        by_heading = match(stem, ROLES) or match(
            table.descriptions.get(members[max(members)], ""), ROLES
        )
        role = named[0] if named else by_heading.role if by_heading else None
        if role in PERSONAL or role == "oedema_confirmed":
            found[role][stem] = members
    return found


def _are_different_children(table: Table, found: dict[str, Families], slots: list[int]) -> bool:
    """Two readings of a child share its age and sex; at two visits, all age by about as much."""
    for role in _IDENTITY:
        for members in found.get(role, {}).values():
            if not set(slots[:2]) <= set(members):
                continue
            first, second = (table.cells[members[slot]].astype(object) for slot in slots[:2])
            both = (first != "") & (second != "")
            if role == "age":
                older = measurements(table, members[slots[1]]) - measurements(
                    table, members[slots[0]]
                )
                if older.count() and (older.std() > 3 or older.median() < -1 or older.count() < 3):
                    return bool(older.abs().max() > 1)
            elif both.any() and (first != second)[both].mean() > 0.2:
                return True
    headings = [
        heading
        for role in _MEASURED
        for members in found.get(role, {}).values()
        for heading in members.values()
    ]
    return any(map(_NUMBERED_CHILD.search, headings))


def side_by_side(table: Table, chosen: Chosen, population: str) -> Layout | None:
    """One row for each child, if numbered columns describe different children."""
    found = _families(table, chosen)
    measured = [members for role in _MEASURED for members in found.get(role, {}).values()]
    if not measured:
        return None
    slots = max((sorted(members) for members in measured), key=len)
    if not _are_different_children(table, found, slots):
        return None
    stacked = {
        stem: members
        for families in found.values()
        for stem, members in families.items()
        if len(set(members) & set(slots)) >= 2
    }
    own = {members[slot] for members in stacked.values() for slot in slots if slot in members}
    has_child = np.stack(
        [
            (table.cells[[each[slot] for each in stacked.values() if slot in each]] != "").any(
                axis=1
            )
            for slot in slots
        ],
        axis=1,
    )
    rows, places = np.nonzero(has_child)
    rest = table.cells.drop(columns=list(own))
    rest = rest.rename(columns={stem: f"household/{stem}" for stem in stacked})
    household = replace(table, cells=rest, inherited=set(rest))

    def stack(members: dict[int, str]) -> pd.Categorical:
        values = np.full(len(rows), "", dtype=object)
        for place, slot in enumerate(slots):
            if slot in members:
                here = places == place
                values[here] = table.cells[members[slot]].to_numpy()[rows[here]]
        return text_column(values)

    added = {stem: stack(members) for stem, members in stacked.items()}
    added[free_heading(household, "child")] = text_column(places + 1)
    children = with_rows(household, rows, added)
    for stem, members in stacked.items():
        headings = [members[slot] for slot in slots if slot in members]
        children.describe(stem, table.descriptions.get(headings[0]), table.labels.get(headings[0]))
        if remarks := [table.remarks[name] for name in headings if name in table.remarks]:
            children.remarks[stem] = " ".join(remarks)
    children.notes.append(
        f"Each row holds up to {len(slots)} children, side by side; each was given a row of their own."
    )
    if childless := int((~has_child.any(axis=1)).sum()):
        children.notes.append(f"Passed over {counted(childless, 'row')} with no child.")
    roles: dict[str, str | None] = {
        role: stem
        for role, heading in chosen.items()
        for stem, members in stacked.items()
        if heading in members.values()
    }
    return Layout(children, "children side by side in a household's row", roles)
