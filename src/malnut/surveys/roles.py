"""Work out which column of a survey plays which role."""

import re
from collections.abc import Mapping

from malnut.errors import InputError, listing, unknown
from malnut.files.names import plain
from malnut.files.table import Table

#: Each role with its usual headings. "weight" is body weight, never a sampling weight.
HEADINGS = {
    "cluster": "cluster psu grappe clusterid clusterno",
    "stratum": "stratum strata strate",
    "sampling_weight": "sampling_weight sample_weight survey_weight wtfactor pweight ponderation "
    "poids_de_sondage poids_d_echantillonnage",
    "team": "team equipe",
    "age": "age months mois agemons agemonths agemois",
    "birth_date": "birth_date birthdat birthdate dob date_of_birth date_de_naissance date_naissance ddn",
    "survey_date": "survey_date survdate surveydate dos date date_of_survey date_of_visit visit_date "
    "interview_date date_of_interview today date_enquete date_de_l_enquete date_d_enquete "
    "date_de_visite",
    "sex": "sex sexe gender",
    "weight": "weight poids body_weight",
    "height": "height taille length longueur lenhei taille_longueur height_length length_height",
    "measured": "measured measure mesure position",
    "muac": "muac pb perimetre_brachial mid_upper_arm_circumference",
    "oedema": "oedema edema odema oedeme oedemes bilateral_oedema bilateral_edema oedemes_bilateraux "
    "oedeme_bilateral bilateral_pitting_oedema",
    "whz": "whz wfhz wlz zwfl whz_who",
}
#: The standard RAM-OP questionnaire's names, recognised in surveys of older people.
RAMOP_HEADINGS = {"age": "d2", "sex": "d3", "muac": "as1", "oedema": "as3"}
_CHILDREN_ONLY = ("weight", "height", "measured", "whz")
_ROLE_OF = {name: role for role, names in HEADINGS.items() for name in names.split()}

# Words that dress a heading without changing its meaning: "Child's age (in months)".
_BEFORE = re.compile(r"^(child_s|childs|child|enfant|numero_de|numero|num|no|n)_")
_GROUP_MARK = re.compile(r"[/:.-](?=[^\W\d])")
# In "mother/age" or "weight-for-height", the last word is not the child's age or height.
_NOT_A_GROUP = re.compile(
    r"(^|_)(for|pour|weight|poids|mother|mere|caregiver|head|woman|women|plw)(_|$)"
)
_AREAS = (
    "area",
    "district",
    "province",
    "state",
    "region",
    "county",
    "camp",
    "zone",
    "departement",
    "commune",
)
# Several columns for one of these change no estimate, so the first is taken.
_ANY_WILL_DO = ("team", "survey_date")
_AFTER = re.compile(
    r"(_(in|en|of|child|enfant|de_l|s|mm|cm|m|kg|g|months?|mois|years?|ans|no|num|number|id|code|yn|y_n|yes_no|oui_non|o_n|m_f))+$"
)
_COPY = re.compile(r"_?\d$")

# Missing one of these would change the result, so a column that resembles it gets a warning.
_RESEMBLES = {
    "cluster": "clust|psu|grappe|village",
    "stratum": "strat",
    "sampling_weight": "weights|wgt|^s?wt?$|pond|(samp|surv|hh).*w(eigh)?t",
    "oedema": "edem|odem|^oed|swell|gonfl|kwash",
    "age": "(^|_)age|birth|naissance",
}


def role_of(heading: str) -> str | None:
    """The role that a heading names, if any.

    >>> role_of("anthro/MUAC (mm)"), role_of("Cluster No."), role_of("muac_flag")
    ('muac', 'cluster', None)
    """
    unbracketed = re.sub(r"[(\[].*[)\]]", "", heading)
    *groups, last = _GROUP_MARK.split(unbracketed)
    for text in (
        [unbracketed] if _NOT_A_GROUP.search(plain(" ".join(groups))) else [unbracketed, last]
    ):
        name = _COPY.sub("", plain(text))
        for form in (name, _AFTER.sub("", _BEFORE.sub("", name))):
            if form in _ROLE_OF:
                return _ROLE_OF[form]
    return None


def ramop_role_of(heading: str) -> str | None:
    """The role that a heading of the RAM-OP questionnaire names, if any."""
    name = plain(heading).split("_")[-1]
    return next((role for role, code in RAMOP_HEADINGS.items() if code == name), None)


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
    chosen = {}
    for role, heading in (columns or {}).items():
        if plain(role) not in _ROLE_OF:
            raise unknown("column role", role, HEADINGS)
        chosen[_ROLE_OF[plain(role)]] = heading or None
    return chosen


def assign_roles(table: Table, chosen: Mapping[str, str | None], population: str) -> dict[str, str]:
    """The heading for each role that the table has. ``chosen`` overrides; None turns a role off."""
    if population == "older":
        chosen = {**chosen, **dict.fromkeys(_CHILDREN_ONLY)}
    roles = {role: table.column(heading) for role, heading in chosen.items() if heading}
    free = {heading: role_of(heading) for heading in table.cells if heading not in roles.values()}
    if population == "older":
        free |= {heading: found for heading in free if (found := ramop_role_of(heading))}
    for role in HEADINGS:
        candidates = [heading for heading in free if free[heading] == role]
        if role in chosen or not candidates:
            continue
        if role == "whz" and {"sex", "weight", "height"} <= set(roles):
            continue  # computed afresh, since the file's scores may follow another standard
        candidates = [name for name in candidates if (table.cells[name] != "").any()]
        if len(candidates) > 1 and role not in _ANY_WILL_DO:
            raise InputError(
                f"{table.name}: the columns {listing(map(repr, candidates))} could each be the "
                f"{role}. Choose one {how_to_choose(role, candidates[0])}."
            )
        if candidates:
            roles[role] = candidates[0]
    return {role: roles[role] for role in HEADINGS if role in roles}


def overlooked(table: Table, roles: Mapping[str, str], chosen: Mapping[str, object]) -> list[str]:
    """A warning for each unused column that looks as if it might fill an empty role."""
    unused = [name for name in table.cells if name not in roles.values() and not role_of(name)]
    return [
        f"The column '{heading}' was not used. If it is the {role.replace('_', ' ')}, say so "
        f"{how_to_choose(role, heading)}."
        for role, pattern in _RESEMBLES.items()
        if role not in roles
        and role not in chosen
        and not (role == "age" and "birth_date" in roles)
        for heading in unused
        if re.search(pattern, plain(heading))
    ]


def area_heading(table: Table) -> str | None:
    """The column that most likely holds a survey's areas: from 2 to 60 of them."""
    named = {
        plain(_GROUP_MARK.split(heading)[-1]).removesuffix("_name"): heading
        for heading in table.cells
    }
    return next(
        (
            named[name]
            for name in _AREAS
            if name in named and 1 < table.cells[named[name]].nunique() <= 60
        ),
        None,
    )


def how_to_choose(role: str, heading: str = "NAME") -> str:
    """How to name a column, at the command line and in Python."""
    pair = f"{role}={heading}"
    quoted = pair if re.fullmatch(r"[\w=/.-]+", pair) else f'"{pair}"'
    return (
        f"with --column {quoted} (malnut estimate), -p columns {quoted} (malnut run) "
        f"or columns={{{role!r}: {heading!r}}} (Python)"
    )
