"""Read a programme's table, with one row for each area and period."""

import re
import warnings
from dataclasses import dataclass, field

import pandas as pd

from malnut.burden.calendar import is_year, read_calendar, refuse_gaps
from malnut.burden.calibration import Period
from malnut.burden.periods import into_years, refuse_totals
from malnut.burden.programme_columns import LIMITS, ROLES, figure_headings, survey_headings
from malnut.burden.quantities import Interval, as_count, as_proportion
from malnut.burden.shared_surveys import sharing_notes
from malnut.errors import InputError, MalnutWarning, counted, listing
from malnut.files.labels import near_identical, read_labels
from malnut.files.names import plain
from malnut.files.numbers import read_numbers, to_number
from malnut.files.read import read_table
from malnut.files.reading import Reading, RoleRead
from malnut.files.roles import Columns, recogniser
from malnut.files.table import Source, Table
from malnut.files.vocabulary import words

_WITH_LIMITS = re.compile(
    r"(.+?)\s*[(\[](?:95\s*%\s*\w*\W*\s)?(.+?)\s*(?:;|,\s|-|–|to|à)\s*(.+?)[)\]]"
)

# Below these, a bare number is far more believable as a proportion than as a percentage.
_SURELY_A_PROPORTION = {"prevalence": 0.1, "coverage": 1.0}


@dataclass(frozen=True)
class Programme:
    """The periods of a programme table, and what was assumed in reading it."""

    name: str
    periods: list[Period]
    notes: list[str]
    reading: Reading = field(repr=False, compare=False)

    @property
    def history(self) -> list[Period]:
        """The periods that have admissions."""
        return [period for period in self.periods if period.admissions]


def _texts(table: Table, headings: dict[str, str], role: str, row: int) -> list[str]:
    """A figure's cell and its limits, whether they have columns or follow it in brackets."""
    cell = table.cells.at[row, headings[role]]
    names = [headings.get(f"{role}_{limit}") for limit in LIMITS]
    limits = [table.cells.at[row, name] if name else "" for name in names]
    if not any(limits) and (match := _WITH_LIMITS.fullmatch(cell)):
        unit = "%" if "%" in "".join(match.groups()) else ""
        return [part.replace("%", "") + unit for part in match.groups()]
    if not cell or any(limits) != all(limits) or (role == "prevalence" and not any(limits)):
        problem = f"give the {role} with both its 95% limits, as {role}_lower and {role}_upper."
        raise table.error(headings[role], problem, row)
    return [cell, *limits] if all(limits) else [cell] * 3


def _shares(
    table: Table, headings: dict[str, str], role: str, notes: list[str], units: dict[str, str]
) -> dict[int, Interval]:
    """A prevalence or coverage for each row. Numbers with no % sign must all be in one clear unit."""
    heading = headings[role]
    texts = {row: _texts(table, headings, role, row) for row in table.cells.index}
    bare = [to_number(text) for row in texts.values() for text in row if "%" not in text]
    said = set(plain(heading).split("_"))
    said_percent = "%" in heading or bool(said & {"percent", "pct", "percentage", "pourcentage"})
    said_proportion = "proportion" in said
    percent = not said_proportion and (said_percent or any(value > 1 for value in bare))
    units[role] = "percentages" if percent or not bare else "proportions"
    if bare:
        notes.append(f"Numbers without a % sign in the {role} columns were read as {units[role]}.")
    shares = {}
    for row, cells in texts.items():
        value = to_number(cells[0])
        looks_proportion = value <= _SURELY_A_PROPORTION[role]
        if value > 0 and looks_proportion == percent and not said_proportion:
            raise table.error(
                heading,
                f"{cells[0]} could mean {value:g}% or {100 * value:g}%. Write the {role} and its "
                "limits with a % sign, or put 'proportion' in the heading if that is what they are.",
                row,
            )
        marked = [c if "%" in c else f"{c}%" if percent else _as_percentage(c) for c in cells]
        try:
            shares[row] = as_proportion(role, marked, notes)
        except InputError as error:
            raise table.error(heading, str(error), row) from None
    return shares


def _as_percentage(text: str) -> str:
    return text if pd.isna(value := to_number(text)) else f"{100 * value:.12g}%"


def _counts(
    table: Table, headings: dict[str, str], role: str, may_be_zero: pd.Series | None = None
) -> dict[int, Interval | None]:
    names = [headings.get(name) for name in (role, f"{role}_lower", f"{role}_upper")]
    columns = {name: read_numbers(table, name, "count") for name in names if name}
    counts: dict[int, Interval | None] = {}
    for row in table.cells.index:
        cells = {name: table.cells.at[row, name] for name in columns if table.cells.at[row, name]}
        if role == "admissions" and not cells:
            counts[row] = None
            continue
        for name in cells:
            if pd.isna(columns[name][row]):
                raise table.error(name, f"'{cells[name]}' is not a number. Write only digits.", row)
        try:
            if headings[role] not in cells or len(cells) == 2:
                raise InputError(f"give the {role}, alone or with both its limits.")
            values = [float(columns[name][row]) for name in cells]
            if may_be_zero is not None and may_be_zero[row] and not any(values):
                counts[row] = Interval(0, 0, 0)  # a month with no admission
                continue
            counts[row] = as_count(role, values if len(values) == 3 else values[0])
        except InputError as error:
            raise table.error(headings[role], str(error), row) from None
    return counts


def _surveys(table: Table, heading: str | None) -> pd.Series:
    """The name of each row's survey. It is empty where the table gives none, or says "unknown"."""
    if heading is None:
        return pd.Series("", table.cells.index)
    names = read_labels(table, heading)
    return names.mask(names.map(plain).isin({"", "na", "n_a", *words("no_answer", "no")}), "")


def read_programme(source: Source) -> Programme:
    """Read a programme table from a CSV file, a spreadsheet or a data frame.

    A row with empty admissions is a period to forecast. Rows are put in order of period if every
    period is a year, and otherwise kept in the file's order.
    """
    table = read_table(source, recogniser(ROLES))
    columns, notes = Columns(table, ROLES), list(table.notes)
    headings = figure_headings(columns)
    headings |= survey_headings(columns, headings.values())
    for heading in headings.values():
        table.errors_in(heading)
    calendar = read_calendar(columns, notes)
    refuse_gaps(table, calendar)
    used = {*headings.values(), *(name for names in calendar.headings.values() for name in names)}
    unused = [name for name in table.cells if name not in used and table.has_data(name)]
    cautions = [
        text
        for heading in calendar.headings["area"]
        for text in near_identical(read_labels(table, heading), heading)
    ]
    for text in cautions:
        warnings.warn(f"{table.name}: {text}", MalnutWarning, stacklevel=2)

    population = _counts(table, headings, "population")
    admissions = _counts(table, headings, "admissions", calendar.months < 12)
    units: dict[str, str] = {}
    prevalence, coverage = (
        _shares(table, headings, role, notes, units) for role in ("prevalence", "coverage")
    )
    if not any(count and count.estimate for count in admissions.values()):
        raise table.error(
            headings["admissions"], "no row has admissions, and K needs at least one."
        )
    prevalence_survey, coverage_survey = (
        _surveys(table, headings.get(role)) for role in ("prevalence_survey", "coverage_survey")
    )
    order = table.cells.index
    if calendar.starts is not None:
        order = calendar.starts.sort_values(kind="stable").index
    rows = [
        Period(
            size,
            admissions[row],
            prevalence[row],
            coverage[row],
            float(calendar.months[row]),
            calendar.areas[row],
            calendar.periods[row],
            prevalence_survey[row],
            coverage_survey[row],
        )
        for row in order
        if (size := population[row])
    ]
    if all(is_year(row.period) for row in rows):
        rows.sort(key=lambda row: (row.area, row.period))
    refuse_totals(rows, table.name)
    periods = into_years(rows, table.name, notes)
    roles = [
        RoleRead(role, " + ".join(names)) for role, names in calendar.headings.items() if names
    ]
    roles += [RoleRead(role, heading, units.get(role, "")) for role, heading in headings.items()]
    headline = (
        f"{table.name}: {counted(len(rows), 'row')} read, making {counted(len(periods), 'period')} "
        f"in {counted(calendar.areas.nunique(), 'area')}."
    )
    assumed = [*notes, *sharing_notes([period for period in periods if period.admissions])]
    reading = Reading(table.name, "a programme table", headline, roles, unused, assumed, cautions)
    passed_over = [f"Columns not used: {listing(unused)}."] if unused else []
    return Programme(table.name, periods, [*cautions, *notes, *passed_over], reading)
