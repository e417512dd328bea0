"""Household rows that hold several children, as in age_1, muac_1, age_2, muac_2."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from malnut.errors import counted
from malnut.files.find_table import free_heading, with_rows
from malnut.files.match_columns import match
from malnut.files.plain_text import plain
from malnut.files.table import Table, text_column
from malnut.files.vocabulary import words
from malnut.surveys.cleaning_log import are_readings, measurements
from malnut.surveys.codes import words_of
from malnut.surveys.layouts.layout import Chosen, Layout
from malnut.surveys.measurements import muac_sense, size_sense
from malnut.surveys.survey_roles import PERSONAL, ROLES

#: A heading without its number, and the heading that has each number. 0 stands for no number.
Families = dict[str, dict[int, str]]

_NUMBER = re.compile(r"[ _.#-]*[(\[]?(?<!\d)(\d{1,3})(?!\d)[)\]]?")
_NUMBERED_CHILD = re.compile(
    rf"({'|'.join(sorted(words('children')))})[ _.#(\[-]*\d", re.IGNORECASE
)
_MEASURED = ("muac", "weight", "height", "whz")


def _splits(heading: str) -> Iterator[tuple[str, int]]:
    for number in _NUMBER.finditer(heading):
        yield (heading[: number.start()] + heading[number.end() :]).strip(" _.-/"), int(number[1])


def _families(table: Table, chosen: Chosen) -> dict[str, Families]:
    """For each personal role, the sets of columns whose headings differ only by a number."""
    numbered = [(heading, *split) for heading in table.cells for split in _splits(heading)]
    # Spreadsheets, pandas and Kobo leave the first of several like headings unnumbered.
    bare = [(stem, stem, 0) for stem in {stem for _, stem, _ in numbered} if stem in table.cells]
    named = {
        stem: role for heading, stem, _ in numbered for role in chosen if chosen[role] == heading
    }
    found: dict[str, Families] = defaultdict(dict)
    stems: dict[tuple[str, frozenset[str]], str] = {}
    for heading, stem, number in [*bare, *numbered]:
        known = match(stem, ROLES) or match(table.descriptions.get(heading, ""), ROLES)
        role = named.get(stem) or (known.role if known else "")
        if role in PERSONAL:
            # "oedema_1" and "EDEMA_2" are one family.
            key = role, frozenset(plain(stem).split("_")) - words(role)
            found[role].setdefault(stems.setdefault(key, stem), {}).setdefault(number, heading)
    return {
        role: {stem: members for stem, members in families.items() if len(members) > 1}
        for role, families in found.items()
    }


def _pairs(found: dict[str, Families], role: str, slots: list[int]) -> Iterator[tuple[str, str]]:
    """The headings of a role for the first two numbers."""
    for members in found.get(role, {}).values():
        if set(slots[:2]) <= set(members):
            yield members[slots[0]], members[slots[1]]


def _could_be_two_children(table: Table, found: dict[str, Families], slots: list[int]) -> bool:
    """Whether both sets of measurements are children's, and too far apart to be one child's."""
    senses = {
        "muac": partial(muac_sense, table, "children"),
        "height": partial(size_sense, table, "height"),
    }
    for role, sense in senses.items():
        for pair in _pairs(found, role, slots):
            first, second = map(sense, pair)
            if first is None or second is None:
                if all(map(table.has_data, pair)):
                    return False
            elif (first.notna() & second.notna()).sum() >= 5 and are_readings(first, second):
                return False
    return True


def _are_different_children(table: Table, found: dict[str, Families], slots: list[int]) -> bool:
    """Two readings of a child share its age and sex; at two visits, all age by about as much."""
    if not _could_be_two_children(table, found, slots):
        return False
    for first, second in _pairs(found, "age", slots):
        older = measurements(table, second) - measurements(table, first)
        if older.count() and (older.std() > 3 or older.median() < -1 or older.count() < 3):
            return bool(older.abs().max() > 1)
    for role in ("birth_date", "sex"):
        for pair in _pairs(found, role, slots):
            one, other = (words_of(table, heading) for heading in pair)
            both = (one != "") & (other != "")
            is_one_coding = role != "sex" or bool(set(one[both]) & set(other[both]))
            if is_one_coding and (one != other)[both].mean() > 0.2:
                return True
    headings = (name for role in _MEASURED for pair in _pairs(found, role, slots) for name in pair)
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
