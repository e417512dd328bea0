"""Work out which column of a programme table holds which figure."""

import re
from collections.abc import Collection, Sequence
from functools import partial

import pandas as pd

from malnut.errors import InputError, advice, listing
from malnut.files.labels import read_labels
from malnut.files.match_columns import (
    Columns,
    Conflict,
    Role,
    match,
    recogniser,
    same_groups,
    same_within,
)
from malnut.files.named_columns import (
    FIGURE_ROLES,
    Choices,
    headings_named,
    named_in,
)
from malnut.files.numbers import per_value, to_number
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.table import Source, Table
from malnut.files.vocabulary import mentions
from malnut.programmes.exports.case_types import is_other_care
from malnut.remedies import ChangeSetting, ChooseColumn, Remedy

_NOT_A_FIGURE = ("other_figure", "cumulative")
_NOT_A_NAME = ("other_figure", "lower", "upper", "month", "months", "count", "size_of")
ROLES = (
    Role("prevalence", (*_NOT_A_FIGURE, "months", "period")),
    Role("coverage", (*_NOT_A_FIGURE, "months", "period")),
    Role("admissions", _NOT_A_FIGURE),
    Role("population", (*_NOT_A_FIGURE, "admissions")),
    Role("children", (*_NOT_A_FIGURE, "admissions", "prevalence", "coverage", "diagnosis")),
    Role("k", _NOT_A_FIGURE),
    Role("month"),
    Role("quarter"),
    Role("duration", ("other_figure", "survey_word")),
    Role("period", ("other_figure", "duration")),
    Role("area", ("other_figure",)),
    Role("small_area", ("other_figure",)),
    Role("lower", ("other_figure",)),
    Role("upper", ("other_figure",)),
    Role("prevalence_survey", _NOT_A_NAME),
    Role("coverage_survey", _NOT_A_NAME),
)
SURVEYS = {"prevalence_survey": "prevalence", "coverage_survey": "coverage"}
FIGURES = ("population", "admissions", "prevalence", "coverage")
LIMITS = ("lower", "upper")

_SAME_ROLE = {"year": "period", "months": "duration"}
_FIRST_NUMBER = re.compile(r"\d[\d.,]*(?: \d{3})*")
_SHARE = re.compile(r"[\d.,\s]+%|\d{1,2}[.,]\d+(\s*[(\[]|$)")


def open_figures(
    source: Source, choices: Choices, elsewhere: Collection[str] = (), care: str = "sam"
) -> Columns:
    """A programme table or a table of areas, with the candidates for each role."""
    table = read_table(source, recogniser(ROLES, headings_named(choices)), _suits)
    roles = ("area", "period", "year", "quarter", "month", "months", *FIGURE_ROLES)
    named = named_in(table, choices, roles, elsewhere)
    found = Columns(
        table, ROLES, named={_SAME_ROLE.get(role, role): each for role, each in named.items()}
    )
    if care == "mam":  # "MAM" then rules no figure out, and "SAM" does
        for heading in table.unused([name for names in named.values() for name in names]):
            if is_other_care(heading, care):
                found.matches.pop(heading, None)
            elif own := match(re.sub(r"(?i)(?<![a-z])mam(?![a-z])", "", heading), ROLES):
                found.matches[heading] = own
        found.matches = {name: found.matches[name] for name in table.cells if name in found.matches}
    return found


def headings_of(source: Source | None, choices: Choices) -> list[str]:
    """A table's headings, to tell which of the user's column choices refer to this table.

    The list is empty if there is no table or there are no choices.
    """
    if source is None or not choices:
        return []
    return list(read_table(source, recogniser(ROLES, headings_named(choices)), _suits).cells)


def _suits(title: str, headings: Sequence[str]) -> bool:
    return any(mentions(heading, "population", "children", "coverage") for heading in headings)


def place_headings(columns: Columns) -> tuple[list[str], list[str]]:
    """The columns that name large places, and those that name small ones; not counts of sites."""
    if "area" in columns.named:
        return columns.named["area"], []
    large, small = (
        [name for name in columns.candidates(role) if not mentions(name, "size_of", "count")]
        for role in ("area", "small_area")
    )
    return large, small


def _sense(table: Table, heading: str) -> pd.Series | None:
    """The number that each cell starts with, if most start with one."""
    cells = table.cells[heading]
    values = per_value(
        cells, lambda text: to_number(found[0] if (found := _FIRST_NUMBER.match(text)) else "")
    )
    return values if values.count() > (cells != "").sum() / 2 else None


def _limit(heading: str) -> str | None:
    return next((limit for limit in LIMITS if mentions(heading, limit)), None)


def _counts_everyone(heading: str) -> bool:
    says_total = re.search("total|whole|general|all_ages|habitant", plain(heading))
    return bool(says_total) and not mentions(heading, "children") and "5" not in heading


def _populations(columns: Columns, found: list[str]) -> list[str]:
    """Choose the population columns that count children, and not people of all ages."""
    table = columns.table
    numbers = {name: values for name in found if (values := _sense(table, name)) is not None}
    young = [name for name in numbers if mentions(name, "children") or "5" in name]
    others = [name for name in numbers if name not in young]
    if len(young) == 1 and others:
        shares = [(numbers[young[0]] / numbers[name]).median() for name in others]
        if all(0.08 < share < 0.35 for share in shares):
            return young
    return [name for name in found if not _counts_everyone(name)] or found


def _one(columns: Columns, role: str, found: list[str]) -> str | None:
    try:
        chosen = columns.choose(role, partial(_sense, columns.table), same_within(0), found)
    except Conflict as conflict:
        raise InputError(
            advice(
                f"{conflict.problem} If they are limits, use the headings '{role} lower' and "
                f"'{role} upper'.",
                ChooseColumn("Otherwise choose one", role),
            )
        ) from None
    return next(iter(chosen or found), None)


def _holds_shares(table: Table, heading: str) -> bool:
    values = _sense(table, heading)
    return values is not None and bool((values.dropna() <= 100).all())


def _survey_names(table: Table, heading: str) -> pd.Series | None:
    """A column's labels, unless they are written as a prevalence or a coverage would be."""
    labels = read_labels(table, heading)
    return None if all(map(_SHARE.match, filter(None, labels))) else labels


def survey_headings(columns: Columns, taken: Collection[str]) -> dict[str, str]:
    """The headings, other than those ``taken``, that name each row's surveys."""
    names, headings = partial(_survey_names, columns.table), {}
    for role in SURVEYS:
        found = [h for h in columns.candidates(role) if h not in taken and names(h) is not None]
        if chosen := columns.choose(role, names, same_groups, found):
            headings[role] = chosen[0]
    return headings


def figure_headings(
    columns: Columns, needed: Collection[str] = FIGURES, optional: Collection[str] = ()
) -> dict[str, str]:
    """The heading of each wanted figure, and of its limits under names like "prevalence_lower"."""
    table = columns.table
    found: dict[str, list[str]] = {}
    figure = ""
    for heading, own in columns.matches.items():
        role = "population" if own.role == "children" else own.role
        if role in SURVEYS and all(map(_limit, columns.candidates(SURVEYS[role]))):
            # With no other column for the figure, "Coverage survey" may be the survey's result.
            role = SURVEYS[role] if _holds_shares(table, heading) else role
        if role in (*FIGURES, "k"):
            figure, limit = role, _limit(heading)
            found.setdefault(f"{role}_{limit}" if limit else role, []).append(heading)
        elif role in LIMITS and figure:  # a bare "lower" belongs to the figure on its left
            found.setdefault(f"{figure}_{role}", []).append(heading)
    for role, names in columns.named.items():
        found.pop(role, None)
        if names and role in FIGURE_ROLES and role not in SURVEYS:
            found[role] = names[:1]
    if absent := [role for role in needed if role not in found]:
        empty = [h for h in table.cells if mentions(h, "admissions") and not table.has_data(h)]
        if absent == ["admissions"] and empty:
            raise table.error(empty[0], "no row has admissions, and K needs at least one.")
        if "prevalence" in needed:
            layout = (
                f"one row per area and period, under the headings area, period, {', '.join(needed)}, "
                "with prevalence lower, prevalence upper, coverage lower and coverage upper."
            )
        else:
            layout = "one row per area, under the headings area and population."
        remedies: list[Remedy] = [ChooseColumn("If one has another heading, name it", absent[0])]
        if absent == ["admissions"]:
            remedies += [ChangeSetting("If they are in a file of their own, give it", "admissions")]
        raise InputError(
            advice(
                f"{table.name} has no column for {listing(absent)}. It needs {layout}", *remedies
            )
        )
    found = {
        role: names for role, names in found.items() if role.split("_")[0] in (*needed, *optional)
    }
    if "population" in found:
        found["population"] = _populations(columns, found["population"])
    headings = {role: name for role in found if (name := _one(columns, role, found[role]))}
    _check_units(
        table, {role: name for role, name in headings.items() if role not in columns.named}
    )
    return headings


def _check_units(table: Table, headings: dict[str, str]) -> None:
    """Refuse a heading that says its figure is not the one that the formula needs."""
    said = plain(headings.get("prevalence", ""))
    if re.search("wasting|wasted|global", said) and not re.search("sam|severe|mam|moderate", said):
        problem = advice(
            "this is not the prevalence of severe cases.",
            ChooseColumn("Give SAM, and name it", "prevalence"),
        )
        raise table.error(headings["prevalence"], problem)
    has_months = any(
        mentions(heading, "month") for heading in table.cells if heading not in headings.values()
    )
    for role, needed in (
        ("population", "the number of children aged 6 to 59 months"),
        ("admissions", "all those of the period"),
    ):
        name = plain(headings.get(role, ""))
        if role == "admissions" and has_months:  # each row is a month's
            name = re.sub("monthly|mensuel|per_month", "", name)
        if (role == "population" and _counts_everyone(name)) or re.search(
            r"thousand|millier|million|(^|_)000|monthly|mensuel|mensual|mensa[il]|weekly|per_|average",
            name,
        ):
            raise table.error(
                headings[role],
                advice(
                    f"{role} must be {needed}. Convert it.",
                    ChooseColumn("If that is what it holds, say so", role, headings[role]),
                ),
            )
