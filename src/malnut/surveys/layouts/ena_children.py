"""The children's table of an ENA for SMART file, whose columns are fixed."""

from functools import partial

import pandas as pd

from malnut.errors import InputError
from malnut.files.ena import KIND
from malnut.files.numbers import to_number
from malnut.files.table import Table
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.codes import read_yes_no, words_of
from malnut.surveys.layouts.layout import Chosen, Layout

_ROLES = {
    "survey_date": "SURVDATE",
    "cluster": "CLUSTER",
    "team": "TEAM",
    "sex": "SEX",
    "birth_date": "BIRTHDAT",
    "age": "MONTHS",
    "weight": "WEIGHT",
    "height": "HEIGHT",
    "oedema": "EDEMA",
    "muac": "MUAC",
    "measured": "MEASURE",
    "stratum": "STRATA",
    "sampling_weight": "WTFACTOR",
}
_OF_A_CHILD = ("sex", "birth_date", "age", "weight", "height", "muac")
_HEAVIEST_CLOTHES_G = 2000


def _without_clothes(heading: str, ledger: Ledger, weight: pd.Series) -> pd.Series:
    table = ledger.table
    dressed = (read_yes_no(words_of(table, heading)) == 1) & weight.notna()
    if not dressed.any():
        return weight
    grams = to_number(table.options["clothes"] or "0") if "clothes" in table.options else None
    if grams is None or not 0 <= grams <= _HEAVIEST_CLOTHES_G:
        raise InputError(
            f"{table.name}: {dressed.sum():,} children were weighed in clothes, but the weight of "
            "clothes is missing from the file's options. Set it in ENA, and save the file again."
        )
    ledger.units["weight"] += f", less {grams:g} g of clothes where {heading} is yes"
    if grams:
        ledger.record(dressed, "weight", f"{grams:g} g subtracted", "weighed in clothes")
    return weight.mask(dressed, (weight - grams / 1000).round(6))


def ena(table: Table, chosen: Chosen, population: str) -> Layout | None:
    """ENA's own columns play their roles, whatever custom ones follow them."""
    if table.kind != KIND:
        return None
    headings = {heading.upper(): heading for heading in reversed(table.cells.columns)}
    own = {role: headings[name] for role, name in _ROLES.items() if name in headings}
    layout = Layout(table, KIND, {role: name for role, name in own.items() if table.has_data(name)})

    has_child = (table.cells[[own[role] for role in _OF_A_CHILD]] != "").any(axis=1)
    layout.aside.append((~has_child, own["sex"], "the row holds no child"))
    # ENA asks for these only in a stratified analysis, so they are often left partly filled.
    for role in (role for role in ("stratum", "sampling_weight") if role in layout.roles):
        filled = table.cells[own[role]][has_child]
        given = filled[~filled.isin(["", "0"])]
        is_one_value = given.nunique() <= 1 and len(given) < len(filled)
        has_scores = role == "sampling_weight" and any(text.startswith("-") for text in given)
        is_stray = (filled == "").mean() > 0.5
        if role not in chosen and (is_one_value or is_stray) and not has_scores:
            layout.roles[role] = None
            text = f"{own[role]} is not filled in for every child, so it was not used."
            (table.notes if is_one_value else table.warnings).append(text)
    if "cluster" in layout.roles and table.cells[own["cluster"]][has_child].nunique() == 1:
        layout.roles["cluster"] = None  # as a simple random sample is entered
    if "CLOTHES" in headings and table.has_data(headings["CLOTHES"]):
        layout.also_used[headings["CLOTHES"]] = "clothes"
        layout.clothes = partial(_without_clothes, headings["CLOTHES"])
    return layout
