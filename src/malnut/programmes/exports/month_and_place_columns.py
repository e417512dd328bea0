"""Work out which of an export's columns give its months, its places, and the parts of a report."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from malnut.errors import InputError, advice
from malnut.files.dates import is_date
from malnut.files.labels import read_labels
from malnut.files.match_columns import Columns, Strength
from malnut.files.months import month_count, month_of, to_year, with_our_months, year_columns
from malnut.files.numbers import per_value
from malnut.files.places import read_places
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.totals import says_total
from malnut.files.vocabulary import mentions, words
from malnut.programmes.exports.admission_columns import LAYOUT, holds_numbers
from malnut.programmes.exports.case_types import CARES, Cases, is_not_new, is_planned
from malnut.remedies import ChangeSetting, ChooseColumn

_MOST_PARTS = 12
_PLACES = ("area", "small_area", "site")
_COUNTS = ("size_of", "count", "exits", "not_new", "admissions", "cases")


def _share(cells: pd.Series, values: pd.Series) -> float:
    """The share of a column's filled cells that gave a value."""
    return float(values.notna().sum() / max((cells != "").sum(), 1))


def _numbers_the_rows(table: Table, heading: str) -> bool:
    """Whether a column counts 1, 2, 3 and so on straight through several years, as no month does."""
    cells = table.cells[heading]
    if len(cells) > 12 or list(cells) != [str(number + 1) for number in range(len(cells))]:
        return False
    return any(table.cells[name].nunique() > 1 for name in year_columns(table))


def _month_likeness(table: Table, heading: str) -> int:
    """3 for months with their years, 2 for their names, 1 for numbers that could be months."""
    cells = table.labelled(heading)
    if len(cells.cat.categories) > 5000:
        return 0
    cells, _ = with_our_months(cells)
    dated = per_value(cells, lambda text: not text.isdigit() and is_date(text), bool)
    if _share(cells, per_value(cells, month_count).mask(dated, 0)) > 0.8:
        return 3
    months = per_value(cells, month_of)
    if _share(cells, months) <= 0.8:
        return 0
    sizes = months.value_counts()
    if not holds_numbers(table, heading):
        return 2 * (len(sizes) > 2)
    return int(len(sizes) > 5 and sizes.min() > sizes.max() / 5)


def time_headings(columns: Columns, cautions: list[str]) -> tuple[str, str | None]:
    """Find the column of months, and any column of years: by heading, or else by their values."""
    table, named = columns.table, columns.named
    spare = table.unused(
        [name for role in ("month", "year", "admissions") for name in named.get(role, ())]
    )
    years = named.get("year", [name for name in spare if plain(name) in words("year")])
    found = [name for role in ("month", "duration", "period") for name in columns.candidates(role)]
    found += [
        name for name in spare if mentions(name, "month") and _month_likeness(table, name) > 1
    ]
    found = named.get("month") or [
        name for name in found + columns.candidates("survey_date") if name not in years
    ]
    found = [
        name for name in found if name in named.get("month", ()) or not mentions(name, *_COUNTS)
    ]
    month = next((name for name in found if _month_likeness(table, name)), None)
    if (
        month is None
        and not any(plain(name) in words("month") for name in found)
        and "month" not in named
    ):
        others = (
            name for name in spare if name not in years and not _numbers_the_rows(table, name)
        )
        likeness = {name: _month_likeness(table, name) for name in others}
        best = [name for name in likeness if likeness[name] == max(likeness.values()) > 0]
        if len(best) == 1 or (best and likeness[best[0]] == 3):
            month = best[0]
            if likeness[month] == 1 or len(best) > 1:
                cautions.append(
                    f"'{month}' was taken as the month, by its values. Check that it is."
                )
    month = month or next(
        (name for name in found if name not in columns.candidates("survey_date")), None
    )
    if month is None:
        if yearly := years or year_columns(table):
            raise InputError(
                advice(
                    f"{table.name} has years, in '{yearly[0]}', and no column named month.",
                    ChooseColumn("If a column holds the months, name it", "month"),
                    ChangeSetting("If it has a row for each area and year, give it", "programme"),
                )
            )
        raise InputError(
            advice(
                f"{table.name} has no column named month. {LAYOUT}",
                ChooseColumn("If one holds the months, name it", "month"),
            )
        )
    if not years and "year" not in named and _month_likeness(table, month) < 3:
        years = [
            name
            for name in spare
            if table.cells[name].nunique() < 30
            and _share(
                cells := table.cells[name],
                per_value(cells, lambda text: to_year(text) if len(text) == 4 else np.nan),
            )
            > 0.9
        ]
        years = years if len(years) == 1 else []
    return month, next(iter(years), None)


@dataclass
class Labels:
    """The columns that distinguish an export's rows within one month.

    ``parts`` divide a site's report, for example by sex. ``guessed`` names the columns that were
    taken as places from their values, and not from their headings. ``others`` are the remaining
    text columns, which may still match the areas of a programme table.
    """

    places: pd.DataFrame
    parts: pd.DataFrame
    others: pd.DataFrame
    months: pd.Series
    guessed: list[str] = field(default_factory=list)

    def only(self, rows: pd.Index) -> "Labels":
        """The labels of some rows."""
        places, parts, others = (each.loc[rows] for each in (self.places, self.parts, self.others))
        return Labels(places, parts, others, self.months[rows], self.guessed)

    def site(self) -> pd.Series:
        """A number for each row's place."""
        return _numbered(self.places)

    def report(self) -> pd.Series:
        """A number for each place, part and month."""
        return _numbered(
            pd.concat([self.places, self.parts, self.months], axis=1, ignore_index=True)
        )

    def recurs(self, labels: pd.Series) -> bool:
        """Whether labels come again month after month, as codes do and counts do not."""
        rows = pd.DataFrame(
            {"site": self.site(), "label": labels, "at": self.months.rank(method="dense")}
        )
        rows = rows.dropna().drop_duplicates()
        goes_on = pd.MultiIndex.from_frame(rows.assign(at=rows["at"] + 1)).isin(
            pd.MultiIndex.from_frame(rows)
        )
        earlier = rows["at"] < rows["at"].max()
        return (
            not pd.Series(goes_on, rows.index)[earlier].groupby(rows["label"]).mean().mean() < 0.6
        )

    def nests(self, labels: pd.Series) -> bool:
        """Whether labels lie within the places or the places within them, and do not cross them."""
        site = self.site()
        return any(
            (inner.groupby(outer).nunique() == 1).mean() >= 0.75
            for inner, outer in ((site, labels), (labels, site))
        )


def _numbered(labels: pd.DataFrame) -> pd.Series:
    if not len(labels.columns):
        return pd.Series(0, labels.index)
    return labels.groupby(list(labels), dropna=False, sort=False).ngroup()


def _divides(labels: pd.Series, reports: pd.Series) -> bool:
    return bool(labels.groupby(reports).nunique().max() > 1)


def _names_cases(label: str) -> bool:
    """Whether a label is a kind of child or of event, such as "Girls" or "Relapse"."""
    cases = Cases.of(label)
    is_known = cases.is_a_part or mentions(label, "new", "admissions", *CARES.values())
    return (is_known and not cases.rest) or bool(cases.ages) or is_not_new(label)


def _names_a_programme(label: str) -> bool:
    """Whether a label names a treatment programme. "Moderate" alone could describe a drought."""
    named = set(plain(label).split("_")) & words(*CARES.values())
    is_sure = any(len(word) < 5 for word in named) or (named and mentions(label, "wasting"))
    return bool(is_sure) and len(Cases.of(label).rest) < 3


def _known_places(columns: Columns, found: Labels, used: Collection[str]) -> None:
    table = columns.table
    for heading, match in columns.matches.items():
        is_named = heading in columns.named.get(match.role, ())
        if match.role not in _PLACES or heading in used or columns.named.get(match.role) == []:
            continue
        labels = read_places(table, heading)
        if holds_numbers(table, heading):
            is_place = (
                match.strength > Strength.RESEMBLES
                and labels.mode()[0] != "0"
                and found.recurs(labels)
            )
        else:
            is_place = not set(map(plain, labels.unique())) <= words(*CARES.values()) | {""}
        if is_named or (is_place and not mentions(heading, "size_of", "count")):
            found.places[heading] = labels


def read_row_labels(columns: Columns, months: pd.Series, used: Collection[str]) -> Labels:
    """Find the columns of places and of parts: by heading, then by how they divide the rows."""
    table, named = columns.table, columns.named.get("part", [])
    none = pd.DataFrame(index=table.cells.index)
    found = Labels(none.copy(), none.copy(), none.copy(), months)
    _known_places(columns, found, used)
    spare = table.unused([*used, *found.places])
    numbers = [name for name in spare if name not in named and holds_numbers(table, name)]
    labels = {name: read_labels(table, name) for name in spare if name not in numbers}
    reports = found.report()
    for heading, own in labels.items():
        names = [name for name in own.unique()[: 4 * _MOST_PARTS] if name and not says_total(name)]
        is_few = 1 < own.nunique() <= 3 * _MOST_PARTS
        is_of_cases = 2 * sum(map(_names_cases, names)) > len(names) or any(map(is_planned, names))
        is_of_cases = is_of_cases and _divides(own, reports)
        is_programme = (
            2 * sum(map(_names_a_programme, names)) >= len(names) > 0 and (own != "").mean() > 0.5
        )
        if heading in named or (is_few and (is_of_cases or is_programme)):
            found.parts[heading] = own

    reports = found.report()
    rest = [name for name in labels if name not in found.parts]
    for heading in sorted(rest, key=lambda name: -labels[name].nunique()):
        own = labels[heading]
        is_series = _divides(own, reports) and found.recurs(own) and (own != "").mean() > 0.5
        if is_series and found.nests(own):
            found.places[heading] = read_places(table, heading)
            found.guessed.append(heading)
        elif (is_series or own.nunique() <= _MOST_PARTS) and _divides(own, found.report()):
            found.parts[heading] = own
        else:
            found.others[heading] = own

    for heading in (name for name in numbers if not mentions(name, *_COUNTS)):
        if not (reports := found.report()).duplicated().mean() > 0.1:
            break
        own = read_labels(table, heading)
        if _divides(own, reports) and found.recurs(own):
            is_place = found.nests(own)
            (found.places if is_place else found.parts)[heading] = own
            found.guessed += [heading] * is_place
    return found
