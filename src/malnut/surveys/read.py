"""Read and clean a survey."""

import warnings
from collections.abc import Mapping

import pandas as pd

from malnut.errors import InputError, MalnutWarning, counted, listing, unknown
from malnut.files.names import plain
from malnut.files.read import read_table
from malnut.files.table import Source
from malnut.surveys import measurements
from malnut.surveys.design import clean_design, is_population, weight_by_population
from malnut.surveys.duplicates import repeated_rows
from malnut.surveys.ledger import Ledger
from malnut.surveys.roles import (
    assign_roles,
    chosen_roles,
    how_to_choose,
    overlooked,
    ramop_role_of,
    role_of,
)
from malnut.surveys.survey import INDICES, POPULATIONS, Survey

_LOSS_WORTH_CHECKING = 0.1


def read_survey(
    path_or_frame: Source,
    *,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    psu_population: Source | None = None,
) -> Survey:
    """Read a survey with one row per person, and account for every row.

    Parameters
    ----------
    path_or_frame
        A CSV, xlsx, xls, ods, Stata, SPSS, R or EpiData file, or a data frame. It is never
        changed. ``"book.xlsx#Children"`` names a sheet.
    population
        "children" (6 to 59 months) or "older" (older people).
    columns
        Headings for the roles that are not recognised, such as ``{"muac": "muac1"}``. The roles
        are cluster, stratum, sampling_weight, team, age, birth_date, survey_date, sex, weight,
        height, measured, muac, oedema and whz. ``None`` leaves a role out.
    psu_population
        A table of ``psu`` and ``pop``, for clusters that were chosen with equal probability.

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
    if population not in POPULATIONS:
        raise unknown("population", population, POPULATIONS)
    chosen = chosen_roles(columns)
    named = {plain(heading) for heading in chosen.values() if heading}
    table = read_table(
        path_or_frame,
        lambda text: plain(text) in named or bool(role_of(text) or ramop_role_of(text)),
    )
    ledger = Ledger(table, assign_roles(table, chosen, population), notes=list(table.notes))
    ledger.warnings += overlooked(table, ledger.roles, chosen)

    data = _clean(ledger, population)
    if psu_population is not None:
        data = weight_by_population(ledger, data, psu_population)
    _note_assumptions(ledger, data, population)
    for text in ledger.warnings:
        warnings.warn(f"{table.name}: {text}", MalnutWarning, stacklevel=2)
    return Survey(
        table.name,
        population,
        data.rename_axis("row"),
        ledger.roles,
        ledger.log(),
        tuple(ledger.notes),
        tuple(ledger.warnings),
        _table=table,
    )


def _clean(ledger: Ledger, population: str) -> pd.DataFrame:
    roles, table = ledger.roles, ledger.table
    has_whz = "whz" in roles or {"sex", "weight", "height"} <= set(roles)
    if "muac" not in roles and not has_whz:
        if population == "children" and "muac" in map(ramop_role_of, table.cells):
            raise InputError(f"{table.name} is a RAM-OP questionnaire. Set population to 'older'.")
        if any(map(is_population, table.cells)):
            raise InputError(
                f"{table.name} has populations and no measurements. Give it as psu_population, "
                "beside the survey that it belongs to."
            )
        others = ", nor sex, weight and height," if population == "children" else ""
        raise InputError(
            f"{table.name} has no MUAC{others} among its columns with data "
            f"({listing(table.cells.columns, most=20)}). Name a column {how_to_choose('muac')}."
        )
    design, placed = clean_design(ledger)
    people, eligible = measurements.clean_person(ledger, population)
    data = design.join(people)
    for role in ("weight", "height"):
        if role in roles:
            data[role] = measurements.clean_size(ledger, role)
    if "measured" in roles:
        data["measured"] = measurements.clean_position(ledger)
    if has_whz:
        data["whz"] = measurements.clean_whz(ledger, data)

    data = data[placed & eligible]
    if not data.filter(INDICES).count().any():
        reasons = listing(ledger.log()["reason"].unique())
        raise InputError(
            f"{table.name} has no usable measurement ({reasons}). Check its columns and units, "
            f"and that it is a survey of the population '{population}'."
        )
    return data


def _note_assumptions(ledger: Ledger, data: pd.DataFrame, population: str) -> None:
    if "cluster" not in data:
        within = " within strata" if "stratum" in data else ""
        ledger.notes.append(
            f"There is no cluster column, so the sample is taken as simple random{within}. "
            "If it was drawn in clusters, the intervals are too narrow."
        )
    if population == "children":
        if "oedema" not in data:
            ledger.notes.append(
                "There is no oedema column, so no case of oedema is counted. If the file has one, "
                f"name it {how_to_choose('oedema')}."
            )
        if "weight" in data and "height" not in data:
            ledger.notes.append(
                f"'{ledger.roles['weight']}' is taken as body weight, not a sampling weight."
            )
        if "age" not in data:
            ledger.notes.append("There are no ages, so all are taken as 6 to 59 months old.")
    rows = len(ledger.table.cells)
    for index in data.filter(INDICES):
        if (lost := rows - data[index].count()) > _LOSS_WORTH_CHECKING * rows and lost > 2:
            inflated = population == "children" and "oedema" in data and data["oedema"].sum() > 0
            ledger.warnings.append(
                f"{lost:,} of {rows:,} rows are set aside or give no usable {index.upper()}. If they "
                "differ from the rest, the prevalence is biased; check the account of the rows."
                + " Children with oedema are counted even so, which overstates SAM."
                * bool(inflated)
            )
    if len(twice := repeated_rows(ledger.table.cells)):
        ledger.warnings.append(
            f"Repeating an earlier row in every column: {counted(len(twice), 'row')} "
            f"({listing(twice)}). They were kept; remove them if they were entered twice."
        )
