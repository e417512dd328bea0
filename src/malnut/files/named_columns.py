"""The user's ``columns``: the headings that they name for roles, which beat every guess."""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from malnut.errors import InputError, unknown
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import words

#: For each role a heading, several joined by "+" or in a list, or None to leave the role out.
Choices: TypeAlias = Mapping[str, Any] | None

SURVEY_ROLES = (
    *("cluster", "stratum", "sampling_weight", "team", "age", "birth_date", "survey_date", "sex"),
    *("weight", "height", "measured", "muac", "oedema", "whz", "count", "oedema_confirmed"),
)
FIGURE_ROLES = (
    *(
        f"{figure}{limit}"
        for figure in ("population", "admissions", "prevalence", "coverage", "k")
        for limit in ("", "_lower", "_upper")
    ),
    *("prevalence_survey", "coverage_survey"),
)
TABLE_ROLES = (
    *("area", "site", "village", "period", "year", "quarter", "month", "months", "part"),
    *FIGURE_ROLES,
)


def role_pairs(pairs: list[str]) -> dict[str, str]:
    """``["muac=muac1"]`` as a mapping of roles to headings."""
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"'{pair}' should pair a role with a heading, like muac=muac1.")
    return {role.strip(): name.strip() for role, name in (pair.split("=", 1) for pair in pairs)}


def chosen_roles(columns: Choices, roles: Collection[str] = SURVEY_ROLES) -> dict[str, Any]:
    """The choices for these roles, each under its own name ("psu" becomes "cluster").

    One ``columns`` serves all the tables of a run, so the roles of other tables are passed over.
    """
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(
            f"columns must pair roles with headings, like {{'muac': 'muac1'}}, not {columns!r}."
        )
    names = {name: name for name in TABLE_ROLES} | {"pop": "population"}
    names |= {word: role for role in SURVEY_ROLES[:-1] for word in words(role)}
    names |= {name: name for name in (*SURVEY_ROLES, *roles)}
    chosen = {}
    for role, heading in (columns or {}).items():
        if plain(role) not in names:
            raise unknown("column role", role, roles)
        if names[plain(role)] in roles:
            chosen[names[plain(role)]] = heading or None
    return chosen


def several(choice: Any, known: Collection[str]) -> list[str]:
    """The names in one choice. A "+" joins them, unless it is part of a ``known`` name."""
    if isinstance(choice, list | tuple):
        return list(map(str, choice))
    if not choice or str(choice) in known:
        return [str(choice)] if choice else []
    text = str(choice)
    return [name.strip() for name in text.split(" + " if " + " in text else "+") if name.strip()]


def named_in(
    table: Table, columns: Choices, roles: Collection[str], elsewhere: Collection[str] = ()
) -> dict[str, list[str]]:
    """A table's headings for each role that the user named.

    A heading that it lacks is refused, unless it is ``elsewhere``, in the run's other table.
    """
    own, others = set(map(plain, table.cells)), set(map(plain, elsewhere))
    named = {}
    for role, choice in chosen_roles(columns, roles).items():
        names = several(choice, [*table.cells, *elsewhere])
        here = [name for name in names if plain(name) in own or plain(name) not in others]
        if here or not names:
            named[role] = list(map(table.column, here))
    return named


def headings_named(columns: Choices) -> list[str]:
    """Every heading that the choices may name, by which to find a table's row of headings."""
    choices = chosen_roles(columns, TABLE_ROLES).values()
    return [name for choice in choices for name in (str(choice), *several(choice, ()))]
