"""The standard files of the DHS and MICS programmes, whose variables have fixed names.

Their own z-scores on the WHO standards are used where they have them, since those were computed
from the exact age in days. Their older scores, on the NCHS reference, never are.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

from malnut.errors import InputError, advice
from malnut.files.numbers import to_number
from malnut.files.table import Table, text_column
from malnut.files.vocabulary import mentions
from malnut.remedies import ChooseColumn
from malnut.surveys.cleaning_log import is_no_answer
from malnut.surveys.codes import read_yes_no, words_of
from malnut.surveys.layouts.layout import Chosen, Layout
from malnut.surveys.survey_roles import ROLE_NAMES, role_of


@dataclass(frozen=True)
class Recode:
    """A standard file: the variables that mark it, and each role's, in order of preference.

    A mark such as "hw1|b19" is either variable. ``codes`` gives for a role the values from which on
    it holds codes for "not measured", and ``flags`` the codes of a score that was out of range.
    """

    name: str
    marks: str
    variables: dict[str, str]
    codes: dict[str, int] = field(default_factory=dict)
    flags: tuple[str, ...] = ()

    def marks_all(self, names: Collection[str]) -> bool:
        """Whether a file with these variables is of this kind."""
        return all(set(mark.split("|")) & set(names) for mark in self.marks.split())


_DHS_CODES = {"age": 98, "weight": 9990, "height": 9990, "whz": 9990}
_MICS_CODES = {"age": 97, "weight": 97, "height": 990, "whz": 90}
_DHS_FLAGS = ("9996", "9997", "9998")
_MICS_FLAGS = ("99.97", "99.98")
_MICS = {
    "cluster": "psu hh1",
    "stratum": "stratum strata strat",
    "sampling_weight": "chweight",
    "age": "cage",
    "sex": "hl4",
    "whz": "whz2",
}
RECODES = (
    Recode(
        "DHS children's or births recode",
        "v005 hw1|b19|hw72",
        {
            "cluster": "v021 v001",
            "stratum": "v022 v023",
            "sampling_weight": "v005",
            "age": "hw1 b19",
        }
        | {"sex": "b4", "weight": "hw2", "height": "hw3", "measured": "hw15", "whz": "hw72"},
        _DHS_CODES,
        _DHS_FLAGS,
    ),
    Recode(
        "DHS household member recode",
        "hv005 hc1|hc72",
        {"cluster": "hv021 hv001", "stratum": "hv022 hv023", "sampling_weight": "hv005"}
        | {"age": "hc1", "sex": "hc27 hv104", "weight": "hc2", "height": "hc3"}
        | {"measured": "hc15", "whz": "hc72"},
        _DHS_CODES,
        _DHS_FLAGS,
    ),
    Recode(
        "MICS children's file, round 6 or later",
        "chweight an8 an11",
        _MICS | {"weight": "an8", "height": "an11", "measured": "an12"},
        _MICS_CODES,
        _MICS_FLAGS,
    ),
    Recode(
        "MICS children's file, round 4 or 5",
        "chweight an3 an4 whz2",
        _MICS | {"weight": "an3", "height": "an4", "measured": "an4a"},
        _MICS_CODES,
        _MICS_FLAGS,
    ),
    Recode("MICS children's file", "chweight whz2", _MICS, _MICS_CODES, _MICS_FLAGS),
    Recode(
        "MICS children's file, round 3",
        "chweight an1 an2 an2a",
        _MICS | {"weight": "an1", "height": "an2", "measured": "an2a"},
        _MICS_CODES,
        _MICS_FLAGS,
    ),
    Recode("MICS children's file", "chweight cage", _MICS, _MICS_CODES, _MICS_FLAGS),
)
_FLAGGED = "flagged"
#: A file with fewer columns is someone's extract, which may have columns of their own.
_FEWEST_IN_A_WHOLE_FILE = 60
_LEFT_TO_EVIDENCE = ("muac", "oedema", "oedema_confirmed")
_OTHERS = "hv103 whzflag an5 v024 v025 hv024 hv025 hh6 hh7"
_MARKS = {name for recode in RECODES for name in re.split("[ |]", recode.marks)}
_VARIABLES = {
    *_OTHERS.split(),
    *(name for recode in RECODES for names in recode.variables.values() for name in names.split()),
}
_WIDE = re.compile(r"(hw|hc)(1|72)[_$]\d+")


def is_recode_heading(heading: str) -> bool:
    """Whether a heading is one of those that mark a standard file."""
    return heading.casefold() in _MARKS


def is_recode_variable(heading: str) -> bool:
    """Whether a heading is one that a standard file is read by."""
    return heading.casefold() in _VARIABLES


def _is_code(least: float, kept: Collection[str], text: str) -> bool:
    return text not in kept and (to_number(text) >= least or is_no_answer(text))


def _mark_codes(table: Table, heading: str, recode: Recode, role: str) -> None:
    """Empty the codes for "not measured". A flagged score keeps that word, to be counted as one."""
    if role == "whz":
        table.rewrite(
            heading,
            lambda text: (
                _FLAGGED
                if f"{to_number(text):g}" in recode.flags or mentions(text, "flagged")
                else text
            ),
        )
    table.describe(
        heading, is_missing=partial(_is_code, recode.codes[role], [_FLAGGED] * (role == "whz"))
    )


def _own_score(table: Table, recode: Recode) -> str | None:
    """A score that someone added under a plain name. MICS's own "WHZ" is on the NCHS reference."""
    return next(
        (
            heading
            for heading in table.cells
            if role_of(heading) == "whz"
            and not mentions(table.said_of(heading), "other_standard")
            and not (recode.codes is _MICS_CODES and heading.casefold() == "whz")
        ),
        None,
    )


def _oedema_of_mics_4(layout: Layout, heading: str) -> None:
    """AN5 is 1 for oedema, 2 for none, 3 for unsure and 7 for not checked, in any language."""
    cells = layout.table.cells[heading]
    if set(cells) <= {"", "1", "2", "3", "7", "9"} and (cells == "2").sum() > (cells == "1").sum():
        layout.roles["oedema"] = heading
        layout.table.labels[heading] = {"1": "yes", "2": "no"} | dict.fromkeys("379", "not checked")


def _set_aside(layout: Layout, names: dict[str, str]) -> None:
    """The people whom the programme's own tables leave out."""
    table, age = layout.table, layout.roles.get("age")
    measures = list(filter(None, map(layout.roles.get, ("weight", "height", "whz"))))
    if age and measures:
        unlisted = (table.cells[[age, *measures]] == "").all(axis=1)
        layout.aside.append((unlisted, age, "not among the children to be measured"))
    if slept := names.get("hv103"):
        layout.also_used[slept] = "slept in the household"
        away = read_yes_no(words_of(table, slept)) == 0
        layout.aside.append((away, slept, "did not sleep in the household last night"))
    if (flag := names.get("whzflag")) and layout.roles["whz"]:
        layout.also_used[flag] = "flag"
        flagged = words_of(table, flag).isin(["1", "error_flag"]) | (table.cells[flag] == "1")
        heading = layout.roles["whz"]
        if (flagged := flagged & (table.cells[heading] != "")).any():
            scores = table.cells[heading].astype(object).mask(flagged, _FLAGGED)
            table.cells = table.cells.assign(**{heading: text_column(scores)})
            table.notes.append(
                f"{flagged.sum():,} scores that '{flag}' flags were taken as missing."
            )


def recode(table: Table, chosen: Chosen, population: str) -> Layout | None:
    """A DHS or MICS file with a row for each child or household member."""
    names = {heading.casefold(): heading for heading in table.cells}
    found = next((each for each in RECODES if each.marks_all(names)), None)
    if found is None:
        if {"v005", "hv005"} & set(names) and any(map(_WIDE.fullmatch, names)):
            raise InputError(
                f"{table.name} is a DHS recode with a row for each woman or household. Use the "
                "same survey's household member (PR) or children's (KR) recode."
            )
        return None
    roles: dict[str, str | None] = {
        role: None for role in ROLE_NAMES if role not in _LEFT_TO_EVIDENCE
    }
    for role, variables in found.variables.items():
        for heading in filter(None, map(names.get, variables.split())):
            if role in found.codes:
                _mark_codes(table, heading, found, role)
            # An unused design variable is filled with zeros.
            if table.has_data(heading) and set(table.cells[heading].unique()) != {"0"}:
                roles[role] = heading
                break
        if role != "whz" and not set(variables.split()) & set(names):
            del roles[role]  # perhaps renamed, so it is looked for as in any file
    if not roles["whz"] and not (roles.get("weight") and roles.get("height")):
        roles["whz"] = _own_score(table, found)
    if (stratum := roles.get("stratum")) and found.codes is _DHS_CODES and "stratum" not in chosen:
        table.notes.append(
            advice(
                f"The strata are those of '{stratum}'. Some older DHS surveys were stratified "
                "otherwise.",
                ChooseColumn("If the survey's report says so, name the column", "stratum"),
            )
        )
    if position := roles.get("measured"):
        table.labels[position] = {
            "0": "not measured",
            "1": "lying",
            "2": "standing",
            "9": "missing",
        }
    layout = Layout(table, found.name, roles, is_standard=len(names) >= _FEWEST_IN_A_WHOLE_FILE)
    if "an5" in names and "an3" in found.marks:
        _oedema_of_mics_4(layout, names["an5"])
    _set_aside(layout, names)
    return layout
