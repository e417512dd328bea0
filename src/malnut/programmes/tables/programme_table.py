"""Read a programme's table, with one row for each area and period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from malnut.burden.calibration import Period
from malnut.burden.figures_with_limits import UNKNOWN, Interval
from malnut.burden.shared_surveys import SURVEYED, sharing_notes
from malnut.errors import InputError, Note, counted, listing, warn
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.labels import read_labels
from malnut.files.match_columns import Columns
from malnut.files.months import is_year
from malnut.files.named_columns import Choices
from malnut.files.places import spelling_cautions
from malnut.files.table import Source
from malnut.programmes.tables.figure_cells import (
    name_repeated_surveys,
    read_counts,
    read_shares,
    read_survey_names,
)
from malnut.programmes.tables.figure_columns import (
    FIGURES,
    figure_headings,
    open_figures,
    survey_headings,
)
from malnut.programmes.tables.row_periods import read_calendar, refuse_gaps, without_totals
from malnut.programmes.tables.whole_years import into_years, refuse_totals
from malnut.settings.conversion import takes_settings


@dataclass(frozen=True)
class Programme:
    """The periods of a programme table, and what was assumed in reading it."""

    name: str
    periods: list[Period]
    notes: list[str]
    reading: Reading = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return "\n".join([self.reading.headline, *(Note(x).with_remedies() for x in self.notes)])

    @property
    def history(self) -> list[Period]:
        """The periods that have admissions."""
        return [period for period in self.periods if period.admissions]


@takes_settings(source=None)
def read_programme(source: Source, columns: Choices = None) -> Programme:
    """Read a programme's table of population, admissions, prevalence and coverage.

    Rows are sorted by area and period if every period is a year, and otherwise keep the file's
    order. Successive months or quarters are joined into years.

    Parameters
    ----------
    source
        A CSV file, a spreadsheet or a data frame, with a row for each area and period. A row with
        empty admissions is a period to forecast.
    columns
        The headings of any columns that are not recognised, such as ``{"area": "adm2"}``.

    Returns
    -------
    Programme
        ``periods`` has every period, and ``history`` those that have admissions. In each,
        population and admissions are numbers of children, and prevalence and coverage are
        proportions, with any 95% limits. ``notes`` says what was assumed.
    """
    return _read(open_figures(source, columns), FIGURES)


def read_figures(
    source: Source, columns: Choices = None, elsewhere: Collection[str] = ()
) -> Programme:
    """Read a programme table whose admissions are in another file."""
    return _read(
        open_figures(source, columns, elsewhere), [role for role in FIGURES if role != "admissions"]
    )


def read_what_can_be(columns: Columns, faults: list[str]) -> Programme:
    """Read a programme table for an order. No figure is required, and a bad one becomes unknown."""
    return _read(columns, [], faults)


def _read(columns: Columns, figures: Sequence[str], faults: list[str] | None = None) -> Programme:
    is_strict = faults is None
    without_totals(columns)
    table, notes = columns.table, list(columns.table.notes)
    headings = figure_headings(columns, figures, () if is_strict else FIGURES)
    headings |= survey_headings(columns, headings.values())
    for heading in headings.values():
        table.errors_in(heading)
    calendar = read_calendar(columns, notes)
    refuse_gaps(table, calendar)
    used = {*headings.values(), *(name for names in calendar.headings.values() for name in names)}
    unused = table.unused(used)
    cautions = [
        text
        for heading in calendar.headings["area"]
        for text in spelling_cautions(read_labels(table, heading), heading)
    ]
    for text in cautions:
        warn(f"{table.name}: " + text)

    units: dict[str, str] = {}
    population: Mapping[int, Interval | None] = dict.fromkeys(table.cells.index, UNKNOWN)
    admissions, shares = {}, {role: dict.fromkeys(table.cells.index, UNKNOWN) for role in SURVEYED}
    if "population" in headings:
        population = read_counts(table, headings, "population", faults=faults)
    if "admissions" in headings:
        may_be_zero = (calendar.months < 12) | (not is_strict)
        admissions = read_counts(table, headings, "admissions", may_be_zero, faults)
    for role in filter(headings.get, SURVEYED):
        shares[role] = read_shares(
            table, headings, role, notes, units, to_calibrate=is_strict, faults=faults
        )
    if (
        is_strict
        and admissions
        and not any(count and count.estimate for count in admissions.values())
    ):
        raise table.error(
            headings["admissions"], "no row has admissions, and K needs at least one."
        )
    prevalence_survey, coverage_survey = (
        read_survey_names(table, headings.get(role))
        for role in ("prevalence_survey", "coverage_survey")
    )
    order = table.cells.index
    if calendar.starts is not None:
        order = calendar.starts.sort_values(kind="stable").index
    rows = [
        Period(
            size,
            admissions.get(row),
            shares["prevalence"][row],
            shares["coverage"][row],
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
    if "area" not in columns.named:
        refuse_totals(rows, table.name)
    periods = into_years(name_repeated_surveys(rows, notes), table.name, notes)
    for period in periods if is_strict else ():
        if period.admissions and not period.admissions.estimate:
            raise InputError(
                f"{table.name}: '{period.label}' has no admissions, so it gives no K. Remove it."
            )
    roles = [
        RoleRead(role, " + ".join(names)) for role, names in calendar.headings.items() if names
    ]
    roles += [RoleRead(role, heading, units.get(role, "")) for role, heading in headings.items()]
    headline = (
        f"{table.name}: {counted(len(rows), 'row')} read, making {counted(len(periods), 'period')} "
        f"in {counted(calendar.areas.nunique(), 'area')}."
    )
    assumed = [
        *notes,
        *sharing_notes([period for period in periods if period.admissions and is_strict]),
    ]
    reading = Reading(table.name, "a programme table", headline, roles, unused, assumed, cautions)
    passed_over = [f"Columns not used: {listing(unused)}."] if unused else []
    return Programme(table.name, periods, [*cautions, *notes, *passed_over], reading)
