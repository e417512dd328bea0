"""Find and clean ages, working them out from dates where they are not given."""

import re
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.dates import read_dates, to_day
from malnut.files.match_columns import Strength, same_within
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.surveys import units
from malnut.surveys.age_units import (
    DAYS_OR_WEEKS,
    MONTHS_IN,
    WHOLE_YEARS,
    age_unit,
    months_in_word,
    stated_unit,
)
from malnut.surveys.cleaning_log import ROW_SET_ASIDE, Ledger
from malnut.surveys.whz import DAYS_PER_MONTH

AGE_LIMITS_MONTHS = (6, 60)
_OTHER_UNIT = re.compile(
    r"\d\s*(y|yrs?|years?|ans?|a[ñn]os?|days?|jours?|d[ií]as?|w|wks?|weeks?|semaines?|semanas?)(?![a-z])",
    re.IGNORECASE,
)
_GROUPS = {
    "children": ([6, 18, 30, 42, 54, 60], "months"),
    "older": ([15, 60, 70, 80, 126], "years"),
}


def _unit(table: Table, heading: str, body: pd.DataFrame) -> str | None:
    age = units.usable(table, heading)
    return None if age is None else age_unit(age, table.said_of(heading), body)


def age_sense(table: Table, body: pd.DataFrame, heading: str) -> pd.Series | None:
    """A column as children's ages in months, if it can be read as that."""
    age, unit = units.usable(table, heading), _unit(table, heading, body)
    return age * MONTHS_IN[unit] if age is not None and unit in MONTHS_IN and age.count() else None


def _numbers(ledger: Ledger, ours: str) -> pd.Series:
    cells = ledger.cells("age")
    if (worded := per_value(cells, lambda text: bool(_OTHER_UNIT.search(text)), bool)).any():
        problem = f"write '{cells[worded].iloc[0]}' as a plain number of {ours}."
        raise ledger.table.error(ledger.roles["age"], problem, worded.idxmax())
    return ledger.numbers("age")


def _unit_heading(table: Table, age: str) -> str | None:
    """The column that gives each age's unit: one of such words, or one whose heading says so."""
    after = table.cells.columns[table.cells.columns.get_loc(age) + 1 :][:1]
    for heading in table.cells:
        is_about_age = heading != age and mentions(table.said_of(heading), "age")
        if is_about_age or heading in after:
            labels = [text for text in table.labelled(heading).unique() if text]
            are_units = not np.isnan(list(map(months_in_word, labels))).any()
            if labels and (
                are_units
                or (
                    mentions(heading, "unit")
                    and 1 < len(labels) < 6
                    and not mentions(heading, "weight", "height", "muac", "cluster", "site")
                )
            ):
                return heading
    return None


def _in_own_units(ledger: Ledger, age: str, heading: str) -> pd.Series:
    """Ages in months, where each has its unit beside it."""
    table = ledger.table
    ledger.roles["age"], ledger.twins["age"], ledger.units["age"] = age, [heading], "as given"
    values, said = ledger.numbers("age"), table.labelled(heading)
    each = per_value(said, months_in_word)
    if (unknown := each.isna() & values.notna()).any():
        problem = (
            f"'{said[unknown].iloc[0]}' is no unit of age. Write days, weeks, months or years."
        )
        raise table.error(heading, problem, unknown.idxmax())
    rough = (each == 12) & (values < 5) & (values % 1 == 0)
    if rough.any() and not (ledger.chosen.get("birth_date") or ledger.candidates("birth_date")):
        problem = (
            f"some ages in '{age}' are whole years, which is too rough for children under five. "
            "Give them in months, or give dates of birth."
        )
        raise table.error(heading, problem, rough.idxmax())
    return (values * each).mask(rough)


def _in_months(ledger: Ledger, body: pd.DataFrame) -> pd.Series:
    age, heading = _numbers(ledger, "months"), ledger.roles["age"]
    unit = _unit(ledger.table, heading, body) or "months"
    if unit not in MONTHS_IN:
        remedies = (
            ChooseColumn(f"If they are in {each}, say so", "age", f"{heading} ({each})")
            for each in ("days", "weeks")
        )
        problem = advice(
            f"beside the children's sizes, the ages seem to be in {unit}.",
            *(remedies if unit == DAYS_OR_WEEKS else ()),
        )
        raise ledger.table.error(heading, problem)
    units.note_unit(ledger, "age", unit, "months")
    age = units.without_codes(ledger, "age", age, (777, 888, 999) if unit == "days" else ())
    return (age * MONTHS_IN[unit]).round(9) if unit != "months" else age


def _in_years(ledger: Ledger) -> pd.Series:
    age = units.without_codes(ledger, "age", _numbers(ledger, "years"))
    in_months = (
        stated_unit(ledger.table.said_of(ledger.roles["age"])) == "months" and age.median() > 180
    )
    units.note_unit(ledger, "age", "months" if in_months else "years", "years")
    return age / 12 if in_months else age


def date_sense(table: Table, heading: str) -> pd.Series | None:
    """A column as days, in either order of day and month, if it is mostly dates."""
    cells = table.cells[heading]
    days = per_value(cells, partial(to_day, day_first=True))
    days = days.fillna(per_value(cells, partial(to_day, day_first=False)))
    return days if days.count() > (cells != "").sum() / 2 else None


def _with_dates(ledger: Ledger, age: pd.Series, months_each: int) -> pd.Series:
    """Fill the missing ages. Dates that are not needed are not read, so cannot be refused."""
    table, sense = ledger.table, partial(date_sense, ledger.table)
    roles = ("birth_date", "survey_date")
    if not ledger.find("birth_date", sense, same_within(0) if age.isna().any() else None):
        ledger.find("survey_date", sense, None)
        return age
    has_date = ledger.find("survey_date", sense, None)
    needed = age.isna() & (ledger.cells("birth_date") != "")
    if not needed.any():
        return age
    if not has_date:
        ledger.warnings.append(
            advice(
                "Ages cannot be worked out from the dates of birth without the date of the survey.",
                ChooseColumn("Name its column", "survey_date"),
            )
        )
        return age
    days = read_dates(table, [ledger.roles[role] for role in roles], ledger.notes)
    for role, each in zip(roles, days, strict=True):
        # Beside ages that are mostly given, a few bad dates cost only those few ages.
        rows = needed if age.count() > needed.sum() * 10 else None
        if rows is None:
            ledger.check_readable(role, each, "a date")
        else:
            bad = rows & each.isna() & (ledger.cells(role) != "")
            ledger.record(bad, role, "taken as missing", f"{role.replace('_', ' ')} is not a date")
    worked = (days[1] - days[0]) / DAYS_PER_MONTH / months_each
    if "age" in ledger.roles:
        ledger.record(age.isna() & worked.notna(), "age", "worked out from dates", "age not given")
    else:
        ledger.notes.append("Age was worked out from the dates of birth and of the survey.")
    return age.fillna(worked)


def _refuse_whole_years(ledger: Ledger, heading: str, years: pd.Series, body: pd.DataFrame) -> None:
    """Whole years cannot show who is six months old, nor whether 5 was rounded up."""
    measured = years[body.notna().any(axis=1)] if len(body.columns) else years
    problem = "the ages seem to be in years"
    if measured.min() >= 5:
        problem += f", from {measured.min():g} to {measured.max():g}, so none is 6 to 59 months."
        if measured.median() >= 45:
            problem = advice(
                problem, ChangeSetting("For older people, say so", "population", "older")
            )
    else:
        problem += ", which cannot show who is 6 to 59 months old. Give months, or dates of birth."
        if measured.dropna().between(1, 4).all():
            problem = advice(
                problem, ChooseColumn("As all are from 1 to 4, you may leave ages out", "age", "")
            )
    raise ledger.table.error(heading, problem)


def _beside_years(ledger: Ledger, age: pd.Series, heading: str, years: pd.Series) -> pd.Series:
    """Ages in months, given a second column of whole years."""
    both = age.notna() & years.notna()
    if age.max() <= 12 and (years[both] >= 1).mean() > 0.3 and years[both].min() <= 1:
        ledger.notes.append(
            f"'{ledger.roles['age']}' holds only the months beyond '{heading}', so they were added."
        )
        ledger.twins["age"].append(heading)
        age = age + 12 * years.fillna(0)  # an infant's years are often left empty
    elif ((age[both] // 12 - years[both]).abs() > 1).mean() > 0.1:
        return age  # someone else's age, such as the respondent's
    unknown = age.isna() & (years < 5)
    if unknown.sum() > age.count() / 10:
        ledger.warnings.append(
            f"{unknown.sum():,} children have an age only in whole years, in '{heading}'. They were "
            "kept with no age, so results by age leave them out."
        )
    return age.mask(age.isna() & (years >= 5), 12 * years)


def clean_child_age(ledger: Ledger, body: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Ages in months, and whether each is a child's of 6 to 59 months. A missing age is kept.

    ``body`` holds any heights, MUACs and scores, which show what unit the ages are in.
    """
    table, chosen = ledger.table, ledger.chosen.get("age")
    named = [] if "age" in ledger.chosen and not chosen else ledger.candidates("age")
    given = chosen or next(iter(named), None)
    own_unit = _unit_heading(table, given) if given else None
    in_years = [
        heading
        for heading in filter(None, [chosen, *named])
        if not own_unit
        and _unit(table, heading, body) == WHOLE_YEARS
        and (heading == chosen or _says_age(ledger, heading))
    ]
    age = pd.Series(np.nan, table.cells.index)
    others = [heading for heading in named if heading not in in_years]
    sense = partial(age_sense, table, body)
    if given and own_unit:
        age = _in_own_units(ledger, given, own_unit)
    elif chosen not in in_years and ledger.find("age", sense, same_within(1), others):
        age = ledger.clean("age", partial(_in_months, body=body))
    age = _with_dates(ledger, age, 1)
    if in_years and (years := units.usable(table, in_years[0])) is not None:
        if not age.count() and (chosen or not _says_only_years(in_years[0])):
            _refuse_whole_years(ledger, in_years[0], years, body)
        elif not age.count():
            ledger.warnings.append(
                f"The column '{in_years[0]}' was not used. If it is the age, give it in months."
            )
        elif "age" not in ledger.roles:
            ledger.roles["age"], ledger.twins["age"] = in_years[0], []
            ledger.units["age"] = "whole years; dates give the months"
            age = age.mask(age.isna() & (years >= 5), 12 * years)
        else:
            age = _beside_years(ledger, age, in_years[0], years)
    low, high = AGE_LIMITS_MONTHS
    outside = (age < low) | (age >= high)
    is_as_written = ledger.units.get("age") == "months"
    shown = None if is_as_written else age.round(1)
    ledger.record(outside, "age", ROW_SET_ASIDE, f"age outside {low} to {high - 1} months", shown)
    return age, ~outside


def _says_only_years(heading: str) -> bool:
    return plain(heading) in words("years") - {"ageyears", "ageyrs"}


def _says_age(ledger: Ledger, heading: str) -> bool:
    """Small numbers under a heading like "age_6_59" are answers to a question, not years."""
    is_exact = ledger.columns.matches[heading].strength == Strength.EXACT
    return is_exact or stated_unit(ledger.table.said_of(heading)) == "years"


def clean_older_age(ledger: Ledger) -> pd.Series:
    """Older people's ages in years."""
    age = pd.Series(np.nan, ledger.table.cells.index)
    if ledger.find("age", partial(units.usable, ledger.table), same_within(1)):
        age = ledger.clean("age", _in_years)
    age = _with_dates(ledger, age, 12)
    impossible = (age < 15) | (age > 125)
    shown = None if "age" in ledger.roles else age.round(1)
    ledger.record(
        impossible, "age", "taken as missing", "not an older person's age in years", shown
    )
    return age.mask(impossible)


def age_groups(age: pd.Series, population: str) -> pd.Series:
    """Each person's age group, as an ordered category."""
    edges, unit = _GROUPS[population]
    names = [f"{low} to {high - 1} {unit}" for low, high in pairwise(edges)]
    if population == "older":
        names[0], names[-1] = "under 60 years", "80 years or more"
    return pd.cut(age, edges, right=False, labels=names)
