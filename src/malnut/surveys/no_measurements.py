"""The refusal for a table in which no measurement was found."""

from malnut.errors import InputError, Kind, Note, advice, listing
from malnut.files.match_columns import match
from malnut.files.table import UNSAVED_FORMULA, Table
from malnut.files.vocabulary import mentions
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.surveys.survey_roles import ROLES, ramop_role_of


def nothing_measured(table: Table, population: str) -> InputError:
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
    where = f"{name}, in the sheet '{table.sheet}'," if table.sheet else name
    cause = f"{where} has no MUAC{others} among its columns with data "
    cause += f"({listing(headings, most=20)})."
    if {"KEY", "_index"} & set(headings):
        cause += " If the children are in a repeat group, give the file or sheet of that group."
    remedy = ChooseColumn("If a column holds MUAC, name it", "muac")
    return InputError(Note(cause, Kind.NO_MEASUREMENTS, remedies=[remedy]))
