"""Gather each area's children, prevalence, coverage and K, from a table, a survey or settings."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.caseload_distribution import as_k
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.caseload_warnings import equation_cautions, sharing_remarks
from malnut.burden.figures_with_limits import UNKNOWN, Interval, as_count, as_proportion
from malnut.burden.safety_margin import EVERY_CASE, Area
from malnut.errors import InputError, advice, counted, warn
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.labels import read_labels
from malnut.files.match_columns import Match, Strength
from malnut.files.named_columns import Choices, chosen_roles
from malnut.files.places import spelling_cautions
from malnut.files.plain_text import plain
from malnut.files.table import Source
from malnut.programmes.survey_prevalence import SurveyFigures
from malnut.programmes.tables.figure_cells import (
    read_counts,
    read_ks,
    read_shares,
    read_survey_names,
)
from malnut.programmes.tables.figure_columns import (
    SURVEYS,
    figure_headings,
    open_figures,
    survey_headings,
)
from malnut.programmes.tables.row_periods import read_areas, without_totals
from malnut.programmes.tables.whole_years import refuse_totals
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey

PER = 10_000


@dataclass
class Needs:
    """The areas to plan for, what was assumed, and what makes the result unsafe."""

    areas: list[Area] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    #: Whether the number of children is unknown, so that the results are for every 10,000.
    is_a_rate: bool = False


def read_area_table(
    source: Source,
    choices: Choices = None,
    elsewhere: Collection[str] = (),
    care: str = "sam",
    faults: list[str] | None = None,
) -> tuple[dict[str, dict[str, Any]], Reading]:
    """The figures that a table gives for each area, and how it was understood."""
    columns = open_figures(source, choices, elsewhere, care)
    without_totals(columns)
    table, notes = columns.table, list(columns.table.notes)
    if not columns.candidates("prevalence"):  # with no admissions here, "SAM" is the prevalence
        sam = {
            name: Match(Strength.EXACT, 0, "prevalence")
            for name in table.cells
            if plain(name) in {"sam": ("sam", "mas"), "mam": ("mam",)}[care]
        }
        matches = columns.matches | sam
        columns.matches = {name: matches[name] for name in table.cells if name in matches}
    headings = figure_headings(
        columns, ["population"] * (faults is None), ["population", *SURVEYS.values(), "k"]
    )
    headings |= survey_headings(columns, headings.values())
    names, places = read_areas(columns, pd.DataFrame(index=table.cells.index), notes, every=True)
    units: dict[str, str] = {}
    found: dict[str, Any] = {}
    if "population" in headings:
        found["population"] = read_counts(table, headings, "population", faults=faults)
    for role in ("prevalence", "coverage"):
        if role in headings:
            found[role] = read_shares(
                table, headings, role, notes, units, to_calibrate=False, faults=faults
            )
    if "k" in headings:
        found["k"] = read_ks(table, headings, faults)
    found |= {
        role: read_survey_names(table, headings[role]) for role in SURVEYS if role in headings
    }
    roles = [RoleRead("area", name) for name in places]
    roles += [RoleRead(role, heading, units.get(role, "")) for role, heading in headings.items()]
    cautions = [
        text for name in places for text in spelling_cautions(read_labels(table, name), name)
    ]
    headline = f"{table.name}: {counted(len(names), 'area')} read."
    unused = table.unused([role.column for role in roles])
    rows = {
        name: {role: cells[row] for role, cells in found.items()} for row, name in names.items()
    }
    return rows, Reading(table.name, "a table of areas", headline, roles, unused, notes, cautions)


def add_settings(rows: dict[str, dict[str, Any]], has_survey: bool, **given: Any) -> None:
    """Give every area the figures that were set for all. One that is given twice is refused."""
    for role, value in given.items():
        sources = [role in next(iter(rows.values())), value is not None]
        if sum(sources) + (role == "prevalence" and has_survey) > 1:
            raise InputError(
                f"The {role} is given twice. Keep only one of the column in the table of areas, "
                f"the setting{' and the survey' if role == 'prevalence' else ''}."
            )
        if value is not None:
            for row in rows.values():
                row[role] = value


def with_figures(period: Period, row: dict[str, Any], notes: list[str]) -> Period:
    """A period with whichever figures a row gives."""
    readers: dict[str, Callable[[Any], Any]] = {
        "population": partial(as_count, "The population"),
        "prevalence": partial(as_proportion, "prevalence", notes=notes, or_zero=True),
        "coverage": partial(as_proportion, "coverage", notes=notes),
    }
    given = {
        role: read(row[role])
        for role, read in readers.items()
        if row.get(role, UNKNOWN) is not UNKNOWN
    }
    names = {survey: row.get(survey, "") for survey, role in SURVEYS.items() if role in given}
    return replace(period, **given, **names)


def _fill_in(rows: dict[str, dict[str, Any]], needs: Needs) -> None:
    """Use defaults for a missing population, coverage or K, and add a caution for each."""
    first = next(iter(rows.values()))
    if "prevalence" not in first:
        raise InputError("Give a survey, or a prevalence of SAM such as '2% (1.2; 3.1)'.")
    stand_ins: dict[str, tuple[Any, str]] = {
        "population": (
            Interval(PER, PER, PER),
            advice(
                f"The results are for every {PER:,} children.",
                ChangeSetting("Give your own number", "population_size"),
            ),
        ),
        "coverage": (EVERY_CASE, "No coverage was given, so every case is taken to be admitted."),
        "k": (
            DEFAULT_K,
            f"No K was given, so the caseload uses the conventional {DEFAULT_K}. Most published "
            "values are higher, so it may be far too small. If the area has past admissions, order "
            "from those.",
        ),
    }
    needs.is_a_rate = "population" not in first
    for role, (value, caution) in stand_ins.items():
        if role not in first:
            needs.cautions.append(caution)
            for row in rows.values():
                row[role] = value


@takes_settings("caseload")
def gather_areas(
    areas: Source | None = None,
    survey: Survey | None = None,
    *,
    index: str | None = None,
    by: str | None = None,
    prevalence: Any = None,
    population_size: Any = None,
    coverage: Any = None,
    k: Any = None,
    months: float = 12,
    columns: Choices = None,
    smart_flags: bool = False,
) -> Needs:
    """Collect each area's population, SAM prevalence, coverage and K, to calculate its caseload.

    Each figure may come from the table of areas or from an argument that applies to every area. A
    figure that is given twice is refused.

    Parameters
    ----------
    areas
        A file or a data frame with a row for each area. None means a single area.
    survey
        A survey from :func:`read_survey`, in which to count the prevalence of SAM.
    index
        "muac", "whz" or "either", for the survey. By default, the first index that it has.
    by
        The survey's column that names the areas. By default it is recognised from its heading.
    prevalence
        The prevalence of SAM, as a proportion or as text such as ``"2% (1.2; 3.1)"``.
    population_size
        The number of children. If no population is given, results are for every 10,000 children.
    coverage
        The proportion of cases that the programme reaches, in the same forms as ``prevalence``. If
        no coverage is given, it is taken as 100%.
    k
        The incidence correction factor for a year. If no K is given, it is taken as 1.6.
    months
        The length of the planning period, in months.
    columns
        The headings in the table of areas, if they are not recognised, such as
        ``{"area": "adm2"}``.
    smart_flags
        Whether to leave out the survey's WHZ values that SMART flags.

    Returns
    -------
    Needs
        Its ``areas`` are ready for :func:`supplies`. ``notes`` says what was assumed, and
        ``cautions`` what could make the result wrong. ``is_a_rate`` is True if the results are for
        every 10,000 children.
    """
    needs = Needs()
    rows: dict[str, dict[str, Any]] = {"": {}}
    if areas is not None:
        rows, reading = read_area_table(areas, columns)
        needs.notes += [*reading.notes, reading.columns_in_words()]
        needs.cautions += reading.warnings
    add_settings(
        rows,
        survey is not None,
        population=population_size,
        prevalence=prevalence,
        coverage=coverage,
        k=k,
    )
    if survey is not None:
        figures = SurveyFigures(survey, index or survey.indices[0], "sam", smart_flags)
        if absent := figures.add_to(rows, by, needs.notes, needs.cautions):
            raise InputError(absent)
    _fill_in(rows, needs)
    for name, row in rows.items():
        blank = Period(UNKNOWN, None, UNKNOWN, UNKNOWN, months, name)
        needs.areas.append(Area(with_figures(blank, row, needs.notes), as_k(row["k"])))
    if not chosen_roles(columns, ["area"]):
        refuse_totals([area.figures for area in needs.areas], "The table of areas")
    needs.cautions += equation_cautions(needs.areas)
    needs.notes += sharing_remarks(needs.areas)
    for text in needs.cautions:
        warn(text)
    return needs
