"""The roles that a survey's columns can play, and how a user names them."""

import re
from collections.abc import Mapping

from malnut.files.match_columns import Columns, Match, Role, Strength, match
from malnut.files.named_columns import SURVEY_ROLES
from malnut.files.named_columns import chosen_roles as chosen_roles  # released here
from malnut.files.named_columns import role_pairs as role_pairs
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import entries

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
ROLE_NAMES = SURVEY_ROLES
#: What is said of one person, and so cannot come from a household's columns.
PERSONAL = ("age", "birth_date", "sex", "weight", "height", "measured", "muac", "oedema", "whz")
CHILDREN_ONLY = ("weight", "height", "measured", "whz")
#: The standard RAM-OP questionnaire's names, recognised in surveys of older people.
RAMOP_HEADINGS = {"age": "d2", "sex": "d3", "muac": "as1", "oedema": "as3"}

_DESIGN = ("cluster", "stratum", "sampling_weight")
#: Looser than the vocabulary, for these alone never give a column its role.
RESEMBLES = {
    "cluster": r"clust|psu|grappe|conglom|village|(^|_)(ea|aldeia|aldea|comunidad)(_|$)",
    "stratum": r"strat(a|um|e)|(^|_)strat(_|$)|estrato",
    "sampling_weight": r"weights|[a-z]weight|wgt|^s?wt?$|pond|expans|(samp|surv|hh|house).*w(eigh)?t"
    r"|^(weight|poids|peso)$|^wt(?!kg)[a-z]{3}",
    "oedema": r"edem|odem|(^|_)oed|swell|gonfl|kwash",
    "age": r"(^|_)(age(?!n)|edad|idade)",
    "birth_date": r"birth|naissance|nacimiento|nascimento",
    "count": r"^(count|counts|freq|frequency|tally|effectif|frecuencia|frequencia)$",
}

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
    for heading, found in columns.matches.items():
        # PERWEIGHT, labelled "Sample weight for persons": two resemblances make a name.
        by_label = match(table.descriptions.get(heading, ""), ROLES)
        is_design = by_label and by_label.role == found.role and found.role in _DESIGN
        if is_design and re.search(RESEMBLES[found.role], plain(heading)):
            columns.matches[heading] = found._replace(strength=max(found.strength, Strength.NAMED))
    for heading in table.cells if population == "older" else ():
        if (role := ramop_role_of(heading)) and heading not in taken and table.has_data(heading):
            columns.matches[heading] = Match(Strength.EXACT, 1, role)
    return columns


def area_headings(table: Table) -> list[str]:
    """The columns that may hold a survey's areas, the likeliest first."""
    named = {
        plain(re.split(r"[/:.-](?=[^\W\d])", heading)[-1]).removesuffix("_name"): heading
        for heading in table.cells
    }
    others = [
        name
        for name in (*entries("area"), *entries("small_area"))
        if name not in ("site", "adm", "admin")
    ]
    others += [f"adm{level}" for level in (1, 2, 3)]
    return [named[name] for name in dict.fromkeys([*_AREAS, *others]) if name in named]
