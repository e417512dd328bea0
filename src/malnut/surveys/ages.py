"""Clean ages, working them out from dates where they are not given."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from malnut.files.dates import read_dates
from malnut.files.names import plain
from malnut.files.numbers import per_value
from malnut.surveys.ledger import ROW_SET_ASIDE, Ledger
from malnut.surveys.roles import how_to_choose
from malnut.surveys.whz import DAYS_PER_MONTH

AGE_LIMITS_MONTHS = (6, 60)
_YEARS = {"years", "yrs", "ans", "annees"}
_IN_YEARS = re.compile(r"\d\s*(y|yrs?|years?|ans?)(?![a-z])", re.IGNORECASE)
_GROUPS = {
    "children": ([6, 18, 30, 42, 54, 60], "months"),
    "older": ([15, 60, 70, 80, 126], "years"),
}


def _stated(ledger: Ledger, population: str) -> pd.Series:
    if "age" not in ledger.roles:
        return pd.Series(np.nan, ledger.table.cells.index)
    heading, cells = ledger.roles["age"], ledger.cells("age")
    with_years = per_value(cells, lambda text: bool(_IN_YEARS.search(text)), bool)
    if with_years.any():
        unit = "months" if population == "children" else "years"
        problem = f"write '{cells[with_years].iloc[0]}' as a plain number of {unit}."
        raise ledger.table.error(heading, problem, with_years.idxmax())
    age = ledger.numbers("age")
    years = [
        name
        for name in ledger.table.cells
        if name != heading and _YEARS & set(plain(name).split("_"))
    ]
    if population == "children" and years and age.max() <= 12:
        problem = (
            f"it seems to hold only the months beyond '{years[0]}'. Give the whole age in months."
        )
        raise ledger.table.error(heading, problem)
    in_years = age.quantile(0.95) <= 6 > age.median() or (_YEARS | {"year"}) & set(
        plain(heading).split("_")
    )
    if population == "children" and in_years:
        raise ledger.table.error(
            heading,
            "the ages seem to be in years. Give children's ages in months, or leave the column "
            f"out {how_to_choose('age', '')}. For older people, set population to 'older'.",
        )
    return age


def _with_dates(ledger: Ledger, age: pd.Series, population: str) -> pd.Series:
    """Fill the missing ages. Dates that are not needed are not read, so cannot be refused."""
    if (
        "birth_date" not in ledger.roles
        or not (age.isna() & (ledger.cells("birth_date") != "")).any()
    ):
        return age
    if "survey_date" not in ledger.roles:
        ledger.warnings.append(
            "Ages cannot be worked out from the dates of birth without the date of the survey. "
            f"Name its column {how_to_choose('survey_date')}."
        )
        return age
    roles = ("birth_date", "survey_date")
    born, seen = read_dates(ledger.table, [ledger.roles[role] for role in roles], ledger.notes)
    for role, days in zip(roles, (born, seen), strict=True):
        ledger.check_readable(role, days, "a date")
    worked = (seen - born) / DAYS_PER_MONTH / (12 if population == "older" else 1)
    if "age" in ledger.roles:
        ledger.record(age.isna() & worked.notna(), "age", "worked out from dates", "age not given")
    else:
        ledger.notes.append("Age was worked out from the dates of birth and of the survey.")
    return age.fillna(worked)


def clean_age(ledger: Ledger, population: str) -> tuple[pd.Series, pd.Series]:
    """Ages, and whether each person belongs to the population. A missing age is kept."""
    age = _with_dates(ledger, _stated(ledger, population), population)
    shown = None if "age" in ledger.roles else age.round(1)
    if population == "older":
        impossible = (age < 15) | (age > 125)
        ledger.record(
            impossible, "age", "taken as missing", "not an older person's age in years", shown
        )
        return age.mask(impossible), pd.Series(True, index=age.index)
    low, high = AGE_LIMITS_MONTHS
    outside = (age < low) | (age >= high)
    ledger.record(outside, "age", ROW_SET_ASIDE, f"age outside {low} to {high - 1} months", shown)
    return age, ~outside


def age_groups(age: pd.Series, population: str) -> pd.Series:
    """Each person's age group, as an ordered category."""
    edges, unit = _GROUPS[population]
    names = [f"{low} to {high - 1} {unit}" for low, high in pairwise(edges)]
    if population == "older":
        names[0], names[-1] = "under 60 years", "80 years or more"
    return pd.cut(age, edges, right=False, labels=names)
