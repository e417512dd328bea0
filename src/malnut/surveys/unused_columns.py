"""Name the columns that were not used, but could change the answer."""

import re
from collections.abc import Iterator
from functools import partial

import pandas as pd

from malnut.errors import advice
from malnut.files.labels import read_labels
from malnut.files.match_columns import Sense, Strength, is_anothers, match, same_within
from malnut.files.places import spelling_cautions
from malnut.files.plain_text import plain
from malnut.files.vocabulary import JOINED_WORDS, mentions, words
from malnut.remedies import ChooseColumn
from malnut.surveys import (
    ages,
    codes,
    design,
    guess_role_from_values,
    measurements,
    sex_oedema_position,
)
from malnut.surveys.age_units import like_mothers_ages
from malnut.surveys.cleaning_log import Ledger, are_readings
from malnut.surveys.layouts.counts import whole_numbers
from malnut.surveys.survey_roles import RESEMBLES, ROLES, area_headings
from malnut.surveys.units import usable

_POSITION = r"posi|(^|_)pos(_|$)|lying|stand|recumb|couch|debout|acost|deitad|meas|mesur|medi[cdr]"
_AGREE = {"muac": same_within(0.01), "height": same_within(0.01), "age": same_within(1)}


def _senses(ledger: Ledger, data: pd.DataFrame, population: str) -> dict[str, Sense]:
    table = ledger.table
    body = data.filter(["muac", "height"]).reindex(table.cells.index)
    return {
        "cluster": partial(design.group_sense, table),
        "stratum": partial(design.group_sense, table),
        "sampling_weight": partial(design.weight_sense, table),
        "oedema": partial(sex_oedema_position.oedema_sense, table),
        "age": partial(ages.age_sense, table, body),
        "birth_date": partial(ages.date_sense, table),
        "count": partial(whole_numbers, table),
        "muac": partial(measurements.muac_sense, table, population),
        "height": partial(measurements.size_sense, table, "height"),
    }


def unused(ledger: Ledger) -> list[str]:
    """The columns with data that play no role."""
    used = {*ledger.roles.values(), *(name for twins in ledger.twins.values() for name in twins)}
    return ledger.table.unused(used)


def _for_empty_roles(
    ledger: Ledger, data: pd.DataFrame, spare: list[str], senses: dict[str, Sense]
) -> Iterator[str]:
    for role, pattern in RESEMBLES.items():
        is_settled = role in ledger.roles or role in ledger.chosen or role in ledger.faults
        if is_settled or (role in ("age", "birth_date") and "age" in data):
            continue
        for heading in spare:
            said, name = ledger.table.said_of(heading), role.replace("_", " ")
            if is_anothers(said):
                continue
            label = match(ledger.table.descriptions.get(heading, ""), ROLES)
            is_named = (
                re.search(pattern, plain(heading))
                or re.search(pattern, plain(JOINED_WORDS.sub(" ", heading)))
                or (label and label.role == role)
            )
            if not is_named and not guess_role_from_values.looks_like(role, ledger, data, heading):
                continue
            if role == "cluster" and plain(heading) in words("round"):
                continue  # rounds come in equal blocks too
            if "weight" in ledger.chosen and plain(heading) in words("weight"):
                continue  # a body weight that this analysis leaves out
            values = senses[role](heading)
            if role == "sampling_weight" and _grows_with_the_body(values, data):
                continue
            if role == "age" and like_mothers_ages(_numbers_in(ledger, heading), data):
                continue
            if values is None and role in ("age", "oedema"):
                need = "ages in months" if role == "age" else "y and n"
                yield f"The column '{heading}' was not used. If it is the {name}, recode it as {need}."
            elif values is not None and _could_matter(role, values):
                yield advice(
                    f"The column '{heading}' was not used, but may be the {name}.",
                    ChooseColumn("If it is, say so", role, heading),
                )


def _numbers_in(ledger: Ledger, heading: str) -> pd.Series:
    values = usable(ledger.table, heading)
    return pd.Series(dtype=float) if values is None else values


def _positions(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> Iterator[str]:
    """A column of two codes that goes with age, and has the letters or the heading of a position."""
    if "whz" not in data or {"measured", "whz"} & {*ledger.roles, *ledger.chosen, *ledger.faults}:
        return
    for heading in (name for name in spare if len(ledger.table.cells[name].cat.categories) <= 4):
        said = codes.words_of(ledger.table, heading)[data.index]
        heights = data["height"].groupby(said[said != ""]).mean()
        is_named = re.search(_POSITION, plain(ledger.table.said_of(heading)))
        has_letters = set(heights.index) in ({"l", "h"}, {"l", "s"}, {"c", "d"})
        if len(heights) == 2 and (is_named or has_letters) and heights.max() - heights.min() > 4:
            lying, standing = heights.sort_values().index
            yield advice(
                f"The column '{heading}' was not used, but may be the measuring position.",
                ChooseColumn(
                    "If it is, say so",
                    "measured",
                    f"{heading} ({lying}=lying, {standing}=standing)",
                ),
            )


def _grows_with_the_body(values: pd.Series | None, data: pd.DataFrame) -> bool:
    """A body weight rises with age and MUAC, and a sampling weight does not."""
    if values is None or len(data) < 20 or values[data.index].nunique() < 10:
        return False
    sizes = [data[name] for name in data.filter(["age", "muac"]) if data[name].nunique() > 2]
    return any(values.corr(size, method="spearman") > 0.5 for size in sizes)


def _could_matter(role: str, values: pd.Series) -> bool:
    if role == "oedema":
        return bool(values.any())
    return bool((values != 1).any()) if role == "count" else values.nunique() > 1


def _repeated_people(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> Iterator[str]:
    for heading in spare:
        if repeats := guess_role_from_values.repeated_people(ledger, data, heading):
            yield (
                f"'{heading}' seems to identify people, and {repeats:,} of the {len(data):,} rows "
                "repeat an earlier one's. Each row was counted as another person. If these are "
                "repeated visits, keep one, or estimate by visit."
            )
            return


def _rivals(ledger: Ledger, spare: list[str], senses: dict[str, Sense]) -> Iterator[str]:
    """Columns that lost a role to a stronger heading, and would have given other values."""
    for role in ("muac", "height", "age", "oedema"):
        least = Strength.RESEMBLES if role == "muac" else Strength.NAMED
        rivals = [h for h in ledger.columns.candidates(role, least) if h in spare]
        if role in ledger.chosen or role not in ledger.roles or not rivals:
            continue
        ours = senses[role](ledger.roles[role])
        for heading in (name for name in rivals if name not in ledger.table.inherited):
            theirs = senses[role](heading)
            if ours is None or theirs is None or _AGREE.get(role, same_within(0))(ours, theirs):
                continue
            text = f"The column '{heading}' was not used, and differs from '{ledger.roles[role]}'."
            if role in ("muac", "height") and not are_readings(ours, theirs):
                yield f"{text} If it is for other children, give each a row of their own."
            else:
                yield advice(
                    text, ChooseColumn("If it is the better record, say so", role, heading)
                )


def _is_a_check(heading: str) -> bool:
    """Words may be joined with no capital between them, as in oedemaconfirm."""
    return mentions(heading, "confirmed") or bool(re.search("confirm|verif", plain(heading)))


def _qualifiers(ledger: Ledger, data: pd.DataFrame, spare: list[str]) -> Iterator[str]:
    """Columns that may correct a role: a second check of oedema, or clothes on the scale."""
    table = ledger.table
    has_cases = "oedema" in data and data["oedema"].sum() > 0
    if has_cases and not {"oedema_confirmed"} & {*ledger.roles, *ledger.chosen}:
        reported = codes.read_yes_no(codes.words_of(table, ledger.roles["oedema"])) == 1
        for heading in (name for name in table.cells if _is_a_check(name)):
            filled = table.cells[heading] != ""
            if heading in spare and not (filled & ~reported).any():
                yield advice(
                    f"The column '{heading}' was not used, but may be a second check of oedema.",
                    ChooseColumn("If it is, say so", "oedema_confirmed", heading),
                )
            elif not filled.any() and mentions(heading, "oedema"):
                yield f"'{heading}' is empty, so oedema was counted without a second check."
    if "whz" in data and "whz" not in ledger.roles:
        for heading in (name for name in spare if mentions(name, "clothes")):
            if (dressed := codes.read_yes_no(codes.words_of(table, heading)) == 1).any():
                yield (
                    f"'{heading}' says that {dressed.sum():,} children were weighed in clothes, and "
                    "the file does not say what those weigh. Unless that was already taken off the "
                    "weights, wasting by WHZ is understated."
                )


def doubts(ledger: Ledger, data: pd.DataFrame, population: str, *, everything: bool) -> list[str]:
    """The warnings. In a standard file, whose columns are known, few can be in doubt."""
    table, spare = ledger.table, unused(ledger)
    found = [
        text
        for heading in area_headings(table)
        if heading in spare
        for text in spelling_cautions(read_labels(table, heading), heading)
    ]
    if everything:
        senses = _senses(ledger, data, population)
        found += [*_for_empty_roles(ledger, data, spare, senses), *_rivals(ledger, spare, senses)]
        found += _positions(ledger, data, spare)
        found += _repeated_people(ledger, data, spare) if ledger.table.origin is None else []
    return [*found, *_qualifiers(ledger, data, spare)]
