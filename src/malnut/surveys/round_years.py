"""Tell apart rounds that share a label, such as two years' August, by the dates beside them."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from malnut.errors import InputError
from malnut.files.dates import is_date, read_spaced_dates
from malnut.files.months import YEAR, month_of, months_of_days
from malnut.surveys.survey import Survey


def _days(surveys: list[Survey]) -> Iterator[tuple[str, pd.Series]]:
    """Each person's day, in every column of dates that all the files have, except birthdays."""
    for heading, cells in surveys[0]._table.cells.items():
        is_shared = all(heading in survey._table.cells for survey in surveys)
        is_birthday = heading == surveys[0].columns.get("birth_date")
        if is_shared and not is_birthday and any(map(is_date, cells.cat.categories[:5])):
            with suppress(InputError):
                days = [read_spaced_dates(s._table, heading, [])[s._keys] for s in surveys]
                yield heading, pd.concat(days, ignore_index=True)


def _spans(days: pd.Series, keys: list[pd.Series]) -> pd.Series:
    return days.groupby(keys).max() - days.groupby(keys).min()


def add_years(
    surveys: list[Survey],
    people: pd.DataFrame,
    headings: dict[str, str],
    notes: list[str],
    cautions: list[str],
) -> None:
    """Give ``people`` a year if their rounds are months that a column of dates places in several."""
    labels = people["round"].unique()
    if pd.Series(labels, dtype=object).str.contains(YEAR).any():
        return
    named = people["round"].map({label: month_of(label) - 1 for label in labels})
    rounds = [people[key] for key in people.filter(["area", "round"])]
    for heading, days in _days(surveys):
        if heading in headings.values() or days.count() < len(days) / 2:
            continue
        months = months_of_days(days)
        years = ((months - named) / 12).round()  # December's fieldwork may end in January
        agrees = (months - 12 * years - named).abs()[days.notna()] <= 1
        if agrees.mean() > 0.9 and years.nunique() > 1:
            only = years.groupby(rounds).transform("max")
            years = years.fillna(only.where(only == years.groupby(rounds).transform("min")))
            if (lost := years.isna() & named.notna()).any():
                raise InputError(
                    f"{surveys[people['file'][lost].iloc[0]].name}, column '{heading}', row "
                    f"{people['row'][lost].iloc[0]}: give a date, to show which year's round it is."
                )
            people["year"] = years.map("{:.0f}".format).mask(years.isna(), "")
            headings["year"] = "year"
            notes.append(f"Each month's year was taken from the dates in '{heading}'.")
            return
        if _spans(days, [*rounds, months // 12]).median() < 60 and _spans(days, rounds).max() > 300:
            cautions.append(
                f"By the dates in '{heading}', some rounds hold more than one year's children. If "
                "they are different rounds, add a column named year."
            )
