"""Read and clean a survey."""

from collections.abc import Mapping, Sequence

import pandas as pd

from malnut.errors import InputError, Kind, Note, advice, counted, listing, warn
from malnut.files.file_summary import RoleRead
from malnut.files.match_columns import match, recogniser
from malnut.files.named_columns import chosen_roles
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.public_data import by_name
from malnut.files.table import UNSAVED_FORMULA, Source, Table
from malnut.files.totals import is_key, set_totals_aside
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.settings.conversion import takes_settings
from malnut.surveys import people, unused_columns
from malnut.surveys.cleaning_log import ROW_SET_ASIDE, Ledger
from malnut.surveys.codes import band_of
from malnut.surveys.design import clean_design, weight_by_population
from malnut.surveys.duplicates import repeated_rows
from malnut.surveys.layouts import Layout, recognise
from malnut.surveys.layouts.recodes import is_recode_heading, is_recode_variable
from malnut.surveys.measurements import WHZ_LIMITS, WITHHELD
from malnut.surveys.survey import INDICES, Survey
from malnut.surveys.survey_roles import ROLE_NAMES, ROLES, area_headings, ramop_role_of, role_of

LOSS_WORTH_CHECKING = 0.1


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
    psu_population
        A table of ``psu`` and ``pop``, for clusters that were chosen with equal probability.
        The role population in ``columns`` names another heading for ``pop``.
    rules
        "who" rounds WHZ to two decimals and sets aside scores beyond 5, as WHO's ``anthro`` does.
        "ena" keeps three decimals and every score, as ENA for SMART does with no exclusion. For
        ENA's result with SMART flags, also give ``smart_flags`` to :func:`estimate`.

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
) -> Survey:
    """``read_survey``, with columns that label ``groups``: rounds headed "months" are no ages."""
    named = chosen_roles(columns)
    as_saved = open_survey(source, named, places=groups)
    chosen = {role: heading and as_saved.column(heading) for role, heading in named.items()}
    _without_totals(
        as_saved, [*(h for role, h in chosen.items() if h and role != "oedema"), *groups]
    )
    rows = as_saved.cells
    layout = recognise(as_saved, chosen, population)
    ledger = Ledger.of(layout.table, _settled(layout, chosen), population, rules)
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

    data = _clean(ledger, layout, population)
    if psu_population is not None:
        data = weight_by_population(ledger, data, psu_population, columns)
    _note_assumptions(ledger, data, population)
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


def open_survey(
    source: Source,
    named: Mapping[str, str | None],
    others: Sequence[str] = (),
    places: Sequence[str] = (),
) -> Table:
    """The table in a survey's file, found by its roles' headings and any ``others``."""
    by_role = recogniser(ROLES, [*filter(None, named.values()), *others, *places], resemblance=0.4)

    def recognises(text: str) -> float:
        is_other_tables = plain(text) in words("admissions", "population", "coverage", "area")
        if ramop_role_of(text) or is_recode_heading(text) or is_other_tables:
            return 1
        return by_role(text) or (0.4 if band_of(text) or is_recode_variable(text) else 0)

    def has_measurements(title: str, headings: Sequence[str]) -> bool:
        roles = {found.role for name in headings if (found := match(name, ROLES))}
        roles |= {role for role, name in named.items() if name in headings}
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
        raise _nothing_measured(table, population)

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
            raise _nothing_measured(table, population)
        reasons = listing(ledger.log()["reason"].unique())
        raise InputError(
            f"{table.name} has no usable measurement ({reasons}). Check its columns and units, "
            f"and that it is a survey of the population '{population}'."
        )
    _warn_of_losses(ledger, data, int(sampled.sum()), population)
    return data


def _nothing_measured(table: Table, population: str) -> InputError:
    """Say what the table seems to be, if it is not a survey with measurements."""
    name, headings = table.name, list(table.cells)
    if population == "children" and "muac" in map(ramop_role_of, headings):
        return InputError(
            advice(
                f"{name} is a RAM-OP questionnaire.",
                ChangeSetting("Read it as a survey of older people", "population", "older"),
            )
        )
    for heading in headings:
        if (table.cells[heading] == UNSAVED_FORMULA).any() and match(heading, ROLES):
            table.errors_in(heading)
        if mentions(table.said_of(heading), "other_standard") and mentions(
            table.said_of(heading), "whz"
        ):
            return InputError(
                f"{name} has z-scores only on the NCHS reference, in '{heading}', and these differ "
                "from WHO's. Give sex, weight and height."
            )
    for figure, use in (
        ("admissions", "an export of admissions or a programme table, for an order"),
        ("coverage", "a programme table, for an order"),
        ("population", "a table of areas, a village list, or the PSU populations of a survey"),
    ):
        if any(mentions(heading, figure) for heading in headings):
            return InputError(f"{name} has {figure} and no measurements. Give it as {use}.")
    others = ", nor sex, weight and height," if population == "children" else ""
    cause = (
        f"{name} has no MUAC{others} among its columns with data ({listing(headings, most=20)})."
    )
    if {"KEY", "_index"} & set(headings):
        cause += " If the children are in a repeat group, give the file or sheet of that group."
    return InputError(advice(cause, ChooseColumn("If a column holds MUAC, name it", "muac")))


def _warn_of_losses(ledger: Ledger, data: pd.DataFrame, eligible: int, population: str) -> None:
    """Warn if many of the people who belong in the sample give no usable measurement."""
    swollen = pd.Series(False, data.index)
    if population == "children" and "oedema" in data:
        swollen = data["oedema"] == 1
    for index, values in data.filter(INDICES).items():
        # A child with oedema has no WHZ by rule, and is not lost.
        unmeasured = (
            values.isna()
            if index == "muac"
            else data.filter(["weight", "height"]).isna().any(axis=1)
        )
        lost = eligible - values.count() - int((swollen & values.isna()).sum())
        if lost > LOSS_WORTH_CHECKING * eligible and lost > 2:
            text = (
                f"{lost:,} of {eligible:,} people give no usable {index.upper()}. If they differ "
                "from the rest, the prevalence is biased; check the account of the rows."
            )
            if (swollen & unmeasured).any():
                text += " Children with oedema are counted even without one, which overstates SAM."
            ledger.warnings.append(text)


def _note_assumptions(ledger: Ledger, data: pd.DataFrame, population: str) -> None:
    for what, fault in ledger.faults.items():
        problem = fault.removeprefix(ledger.table.name).lstrip(",: ")
        name = what.upper() if what in INDICES else what.capitalize()
        ledger.warnings.append(advice(f"{name} cannot be used: {problem}", *Note(fault).remedies))
    if "cluster" not in data:
        within = " within strata" if "stratum" in data else ""
        text = (
            f"There is no cluster column, so the sample is taken as simple random{within}. "
            "If it was drawn in clusters, the intervals are too narrow."
        )
        ledger.notes.append(Note(text, Kind.CAUTION))
    if population == "children":
        if "oedema" not in data:
            text = advice(
                "There is no oedema column, so no case of oedema is counted.",
                ChooseColumn("If the file has one, name it", "oedema"),
            )
            ledger.notes.append(Note(text, Kind.CAUTION))
        if "weight" in data and "height" not in data:
            ledger.notes.append(
                f"'{ledger.roles['weight']}' is taken as body weight, not a sampling weight."
            )
        if "age" not in data:
            ledger.notes.append("There are no ages, so all are taken as 6 to 59 months old.")
        if ledger.rules == "ena" and "whz" in data:
            _note_ena_rules(ledger, data["whz"])


def _note_ena_rules(ledger: Ledger, whz: pd.Series) -> None:
    ledger.notes.append("WHZ follows ENA's rules: three decimals, and no score set aside.")
    if impossible := int((whz.notna() & ~whz.between(*WHZ_LIMITS)).sum()):
        ledger.warnings.append(
            f"ENA's rules keep {counted(impossible, 'score')} beyond 5, which WHO takes for errors. "
            "Unless SMART flags are used, such scores count in the prevalence, and widen the SD "
            "that PROBIT uses."
        )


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
