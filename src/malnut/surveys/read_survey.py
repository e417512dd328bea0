"""Read and clean a survey."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd

from malnut.errors import InputError, Kind, Note, counted, listing, warn
from malnut.files.file_summary import RoleRead
from malnut.files.match_columns import match, recogniser
from malnut.files.named_columns import chosen_roles
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.public_data import by_name
from malnut.files.table import Source, Table
from malnut.files.totals import is_key, set_totals_aside
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChooseColumn
from malnut.settings.conversion import takes_settings
from malnut.surveys import consistency, decisions, people, unused_columns
from malnut.surveys.cleaning_log import ROW_SET_ASIDE, Ledger
from malnut.surveys.codes import band_of
from malnut.surveys.design import clean_design, weight_by_population
from malnut.surveys.duplicates import repeated_rows
from malnut.surveys.layouts import Layout, recognise
from malnut.surveys.layouts.recodes import is_recode_heading, is_recode_variable
from malnut.surveys.measurements import WITHHELD
from malnut.surveys.no_measurements import nothing_measured
from malnut.surveys.reading_warnings import (
    note_assumptions,
    warn_of_losses,
    warn_of_rows_outside_the_design,
)
from malnut.surveys.stated_codes import chosen_headings, possible_headings
from malnut.surveys.survey import INDICES, Survey
from malnut.surveys.survey_roles import ROLE_NAMES, ROLES, area_headings, ramop_role_of, role_of


@takes_settings()
def read_survey(
    path_or_frame: Source,
    *,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    psu_population: Source | None = None,
    rules: str = "who",
) -> Survey:
    """Read a survey, and account for every row.

    Besides a table with one row per person it knows ENA for SMART files, Kobo and ODK exports, DHS
    and MICS files, children side by side in a household's row, and tallies. A fault in a column
    that only one index needs gives a warning here, and an error if that index is estimated.

    Parameters
    ----------
    path_or_frame
        A CSV, xlsx, xls, ods, ENA, Stata, SPSS, R or EpiData file, or a data frame. It is never
        changed. ``"book.xlsx#Children"`` names a sheet, and ``"kabul"`` a fetched public survey.
    population
        "children" (6 to 59 months) or "older" (older people).
    columns
        Headings for the roles that are not recognised, such as ``{"muac": "muac1"}``. The roles
        are cluster, stratum, sampling_weight, team, age, birth_date, survey_date, sex, weight,
        height, measured, muac, oedema, oedema_confirmed, whz and count. ``None`` leaves a role out.
        Codes or a unit may follow a heading, as in ``"sexo (1=male, 0=female)"`` or ``"edad (days)"``.
    psu_population
        A table of ``psu`` and ``pop``, for clusters that were chosen with equal probability.
        The role population in ``columns`` names another heading for ``pop``.
    rules
        "who" rounds WHZ to two decimals and sets aside scores beyond 5, as WHO's ``anthro`` does.
        "ena" keeps three decimals and every score, as ENA for SMART does with no exclusion. For
        ENA's result with SMART flags, also give ``smart_flags`` to :func:`estimate`.

    Returns
    -------
    Survey
        The cleaned rows, with an account of all that was assumed, converted or set aside.

    Raises
    ------
    InputError
        If the table cannot be read without guessing.

    Examples
    --------
    >>> rows = pd.DataFrame({"age": [12, 70, 30], "muac": [131, 150, 999]})
    >>> read_survey(rows).log[["row", "action", "reason"]]
       row            action                        reason
    0    2     row set aside    age outside 6 to 59 months
    1    3  taken as missing  muac is a missing-value code
    """
    return read_grouped(path_or_frame, (), population, columns, rules, psu_population)


@takes_settings(source=None)
def read_grouped(
    source: Source,
    groups: Sequence[str],
    population: str,
    columns: Mapping[str, str | None] | None,
    rules: str,
    psu_population: Source | None = None,
    *,
    is_one_survey: bool = True,
) -> Survey:
    """``read_survey``, with columns that label ``groups``: rounds headed "months" are no ages.

    A caller that will split the file into rounds or surveys says that it is not one survey.
    """
    named = chosen_roles(columns)
    as_saved = open_survey(source, named, places=groups)
    chosen = chosen_headings(as_saved, named)
    _without_totals(
        as_saved, [*(h for role, h in chosen.items() if h and role != "oedema"), *groups]
    )
    rows = as_saved.cells
    layout = recognise(as_saved, chosen, population)
    start = partial(_new_ledger, layout, groups, population, rules)
    ledger = start(_settled(layout, chosen))
    try:
        data = _clean(ledger, layout, population)
    except InputError as error:
        raise _whole_refusal(error, ledger, layout, population, start) from None
    if psu_population is not None:
        data = weight_by_population(ledger, data, psu_population, columns)
    spare = unused_columns.unused(ledger)
    if is_one_survey and not (layout.is_standard or layout.is_tally):
        data = consistency.separate_rounds(ledger, data, spare)
    ledger.warnings += consistency.inconsistencies(ledger, data, spare)
    note_assumptions(ledger, data, population)
    ledger.warnings += unused_columns.doubts(
        ledger, data, population, everything=not layout.is_standard
    )
    if not layout.is_tally and len(twice := repeated_rows(rows)):
        ledger.warnings.append(
            f"Repeating an earlier row in every column: {counted(len(twice), 'row')} "
            f"({listing(twice)}). They were kept; remove them if they were entered twice."
        )
    survey = _survey(ledger, layout, data, population)
    for text in survey.warnings:
        warn(f"{survey.name}: " + text)
    return survey


def _new_ledger(
    layout: Layout,
    groups: Sequence[str],
    population: str,
    rules: str,
    chosen: Mapping[str, str | None],
) -> Ledger:
    ledger = Ledger.of(layout.table, chosen, population, rules)
    if layout.is_standard:  # among thousands of labelled variables, some resemble anything
        for heading in list(filter(ledger.resembles, ledger.columns.matches)):
            del ledger.columns.matches[heading]
    for heading in layout.table.cells:
        if plain(heading) in map(plain, groups):
            found = ledger.columns.matches.get(heading)
            if found and found.role in ("age", "count"):
                del ledger.columns.matches[heading]
            ledger.twins.setdefault("groups", []).append(heading)
    for heading in layout.also_used:
        ledger.columns.matches.pop(heading, None)
        ledger.twins.setdefault("layout", []).append(heading)
    return ledger


def _whole_refusal(
    error: InputError,
    ledger: Ledger,
    layout: Layout,
    population: str,
    start: Callable[[Mapping[str, str | None]], Ledger],
) -> InputError:
    """A refusal with all the file's problems, so that the user need not meet them one at a time."""

    def read_without(roles: list[str]) -> tuple[Ledger, Note | None]:
        trial = start({**ledger.chosen, **dict.fromkeys(roles)})
        try:
            _clean(trial, layout, population)
        except InputError as refusal:
            return trial, refusal.note
        return trial, None

    problems, furthest = decisions.further_problems(error, ledger, read_without)
    furthest.chosen = ledger.chosen
    furthest.roles = ledger.roles | furthest.roles
    candidates = decisions.candidates_by_values(furthest) if population == "children" else {}
    suggested = [
        each for note in problems for each in note.remedies if isinstance(each, ChooseColumn)
    ]
    if set(candidates) <= {remedy.role for remedy in suggested if remedy.heading}:
        return InputError(*problems)  # each candidate has its remedy already
    # A column of admissions can look like MUAC, so values are not enough to call a table a survey.
    is_unknown = error.notes[0].kind == Kind.NO_MEASUREMENTS and {"muac", "height"} & {*candidates}
    if is_unknown or {"muac", "weight", "height", "whz"} & {*furthest.roles, *furthest.faults}:
        # The one remedy below replaces any that asks for the same role with no suggestion.
        problems = [decisions.without_remedies_for(candidates, note) for note in problems]
        problems.append(decisions.what_to_decide(candidates))
    return InputError(*problems)


def open_survey(
    source: Source,
    named: Mapping[str, str | None],
    others: Sequence[str] = (),
    places: Sequence[str] = (),
) -> Table:
    """The table in a survey's file, found by its roles' headings and any ``others``."""
    possible = {role: possible_headings(str(name)) for role, name in named.items() if name}
    headings = [heading for names in possible.values() for heading in names]
    by_role = recogniser(ROLES, [*headings, *others, *places], resemblance=0.4)

    def recognises(text: str) -> float:
        is_other_tables = plain(text) in words("admissions", "population", "coverage", "area")
        if ramop_role_of(text) or is_recode_heading(text) or is_other_tables:
            return 1
        return by_role(text) or (0.4 if band_of(text) or is_recode_variable(text) else 0)

    def has_measurements(title: str, headings: Sequence[str]) -> bool:
        roles = {found.role for name in headings if (found := match(name, ROLES))}
        roles |= {role for role, names in possible.items() if set(names) & set(headings)}
        roles |= {ramop_role_of(name) or "" for name in headings}
        has_others = bool(others) and set(others) <= set(map(plain, headings))
        return has_others or bool(roles & set(INDICES)) or {"weight", "height"} <= roles

    return read_table(by_name(source), recognises, has_measurements)


def _without_totals(table: Table, named: Sequence[str]) -> None:
    """A total is labelled in a column that has a role or names places, or in the first."""
    labelling = {*map(plain, named), *words("village", "round", "period", "month")}
    headings = [name for name in table.cells if role_of(name) or plain(name) in labelling]
    headings += [
        *area_headings(table),
        *(h for h in table.cells.columns[:1] if is_key(table.cells[h])),
    ]
    # Oedema may be in "both" feet.
    headings = [name for name in headings if not mentions(table.said_of(name), "oedema")]
    set_totals_aside(table, headings, nested=False)


def _settled(layout: Layout, chosen: Mapping[str, str | None]) -> dict[str, str | None]:
    """The user's choice of a column outranks the layout's, if the layout still has that column."""
    kept = {
        role: heading
        for role, heading in chosen.items()
        if heading is None or (heading in layout.table.cells and heading != layout.bands)
    }
    taken = set(filter(None, kept.values()))
    return {role: name for role, name in layout.roles.items() if name not in taken} | kept


def _clean(ledger: Ledger, layout: Layout, population: str) -> pd.DataFrame:
    table = ledger.table
    sampled = pd.Series(True, table.cells.index)
    for rows, heading, reason in layout.aside:
        ledger.record(rows, heading, ROW_SET_ASIDE, reason, table.cells[heading])
        sampled &= ~rows
    could_measure = {
        role for role in ROLE_NAMES if ledger.chosen.get(role) or ledger.candidates(role)
    }
    if not (layout.bands or could_measure & set(INDICES) or {"weight", "height"} <= could_measure):
        raise nothing_measured(table, population)

    design, placed = clean_design(ledger, sampled)
    if population == "older":
        cleaned = people.clean_older(ledger)
    else:
        cleaned, eligible = people.clean_children(ledger, layout)
        sampled &= eligible
    data = design.join(cleaned)[sampled & placed]
    if not data.filter([*INDICES, "muac_band"]).count().any():
        for fault in (*INDICES, "weight", "height", "sex"):
            if fault in ledger.faults:
                raise InputError(ledger.faults[fault])
        if not {*INDICES, "muac_band"} & set(data):
            raise nothing_measured(table, population)
        reasons = listing(ledger.log()["reason"].unique())
        raise InputError(
            f"{table.name} has no usable measurement ({reasons}). Check its columns and units, "
            f"and that it is a survey of the population '{population}'."
        )
    warn_of_rows_outside_the_design(ledger, design[sampled & ~placed], int(sampled.sum()))
    warn_of_losses(ledger, data, len(data), population)
    return data


def _survey(ledger: Ledger, layout: Layout, data: pd.DataFrame, population: str) -> Survey:
    table = ledger.table
    roles = {role: ledger.roles[role] for role in ROLE_NAMES if role in ledger.roles}
    read = [
        RoleRead(
            role,
            " + ".join(dict.fromkeys([heading, *ledger.twins.get(role, [])])),
            ledger.units.get(role, ""),
            ledger.codes.get(role, ""),
        )
        for role, heading in roles.items()
    ]
    read += [RoleRead(use, heading) for heading, use in layout.also_used.items()]
    rows = table.file_rows(data.index)
    measured = pd.DataFrame(ledger.as_measured, index=data.index).filter([*data, WITHHELD])
    kinds = dict.fromkeys(filter(None, [table.kind, layout.name]))
    return Survey(
        table.name,
        population,
        data.set_axis(rows).rename_axis("row"),
        roles,
        ledger.log(),
        tuple(map(Note, dict.fromkeys(ledger.notes))),
        tuple(Note(text, Kind.CAUTION) for text in dict.fromkeys(ledger.warnings)),
        layout="; ".join(kinds),
        rules=ledger.rules,
        _table=table,
        _as_measured=measured.set_axis(rows).rename_axis("row"),
        _keys=data.index,
        _roles=tuple(read),
        _unused=tuple(unused_columns.unused(ledger)),
        _faults={index: ledger.faults[index] for index in INDICES if index in ledger.faults},
    )
