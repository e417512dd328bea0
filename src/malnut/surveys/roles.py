"""The roles that a survey's columns can play, and how a user names them."""

import re
from collections.abc import Mapping

from malnut.errors import InputError, unknown
from malnut.files.names import plain
from malnut.files.roles import Columns, Match, Role, Strength, match
from malnut.files.table import Table
from malnut.files.vocabulary import entries, words

_NOT_THE_CHILDS = ("other_person", "derived", "earlier")
_NOT_A_SIZE = (*_NOT_THE_CHILDS, "score", "household", "sex")
ROLES = (
    Role("cluster", ("size_of",)),
    Role("stratum", ("size_of",)),
    Role("sampling_weight"),
    Role("team"),
    Role("age", (*_NOT_THE_CHILDS, "score", "weight", "height", "muac")),
    Role("birth_date", ("other_person", "derived")),
    Role("survey_date", ("earlier",)),
    Role("sex", (*_NOT_THE_CHILDS, "household")),
    Role("weight", (*_NOT_A_SIZE, "height")),
    Role("height", (*_NOT_A_SIZE, "weight")),
    Role("measured"),
    Role("muac", (*_NOT_THE_CHILDS, "score", "red", "yellow", "orange", "green")),
    Role("oedema", ("other_person", "earlier")),
    Role("whz", ("other_standard", "derived", "other_person")),
    Role("count"),
)
ROLE_NAMES = (*(role.name for role in ROLES), "oedema_confirmed")
#: What is said of one person, and so cannot come from a household's columns.
PERSONAL = ("age", "birth_date", "sex", "weight", "height", "measured", "muac", "oedema", "whz")
CHILDREN_ONLY = ("weight", "height", "measured", "whz")
#: The standard RAM-OP questionnaire's names, recognised in surveys of older people.
RAMOP_HEADINGS = {"age": "d2", "sex": "d3", "muac": "as1", "oedema": "as3"}

_AREAS = (
    *("area", "district", "province", "state", "region", "county", "camp", "zone"),
    *("departement", "commune"),
)


def role_of(heading: str) -> str | None:
    """The role that a heading names, if any. A resemblance is not enough.

    >>> role_of("anthro/MUAC (mm)"), role_of("Cluster No."), role_of("muac_flag")
    ('muac', 'cluster', None)
    """
    found = match(heading, ROLES)
    return found.role if found and found.strength >= Strength.NAMED else None


def ramop_role_of(heading: str) -> str | None:
    """The role that a heading of the RAM-OP questionnaire names, if any."""
    name = plain(heading).split("_")[-1]
    return next((role for role, code in RAMOP_HEADINGS.items() if code == name), None)


def survey_columns(table: Table, chosen: Mapping[str, str | None], population: str) -> Columns:
    """The candidates for each role, among the columns that are not already spoken for."""
    taken = set(chosen.values())
    columns = Columns(table, ROLES, skip=filter(None, taken))
    for heading in table.cells if population == "older" else ():
        if (role := ramop_role_of(heading)) and heading not in taken and table.has_data(heading):
            columns.matches[heading] = Match(Strength.EXACT, 1, role)
    return columns


def role_pairs(pairs: list[str]) -> dict[str, str]:
    """``["muac=muac1"]`` as a mapping of roles to headings."""
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"'{pair}' should pair a role with a heading, like muac=muac1.")
    return {role.strip(): name.strip() for role, name in (pair.split("=", 1) for pair in pairs)}


def chosen_roles(columns: Mapping[str, str | None] | None) -> dict[str, str | None]:
    """The user's ``columns``, with each role under its own name ("psu" becomes "cluster")."""
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(
            f"columns must pair roles with headings, like {{'muac': 'muac1'}}, not {columns!r}."
        )
    names = {word: role.name for role in ROLES for word in words(role.name)}
    names |= {name: name for name in ROLE_NAMES}
    chosen = {}
    for role, heading in (columns or {}).items():
        if plain(role) not in names:
            raise unknown("column role", role, ROLE_NAMES)
        chosen[names[plain(role)]] = heading or None
    return chosen


def area_headings(table: Table) -> list[str]:
    """The columns that may hold a survey's areas, the likeliest first."""
    named = {
        plain(re.split(r"[/:.-](?=[^\W\d])", heading)[-1]).removesuffix("_name"): heading
        for heading in table.cells
    }
    others = [name for name in (*entries("area"), *entries("small_area")) if name != "site"]
    return [named[name] for name in dict.fromkeys([*_AREAS, *others]) if name in named]


def how_to_choose(role: str, heading: str = "NAME") -> str:
    """How to name a column, at the command line and in Python."""
    pair = f"{role}={heading}"
    quoted = pair if re.fullmatch(r"[\w=/.-]+", pair) else f'"{pair}"'
    return (
        f"with --column {quoted} (malnut estimate), -p columns {quoted} (malnut run) "
        f"or columns={{{role!r}: {heading!r}}} (Python)"
    )
