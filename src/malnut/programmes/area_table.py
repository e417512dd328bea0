"""Gather each area's children, prevalence, coverage and K, from a table, a survey or settings."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.forecast import as_k
from malnut.burden.model import DEFAULT_K
from malnut.burden.order import EVERY_CASE, Area
from malnut.burden.quantities import Interval, as_count, as_proportion
from malnut.errors import InputError, counted, listing, positive
from malnut.files.choices import Choices, chosen_roles
from malnut.files.labels import read_labels
from malnut.files.names import plain
from malnut.files.places import name_key, spelling_cautions, unmatched
from malnut.files.reading import Reading, RoleRead
from malnut.files.roles import Match, Strength
from malnut.files.table import Source
from malnut.prevalence.estimate import estimate
from malnut.programmes.figures import read_counts, read_ks, read_shares, read_survey_names
from malnut.programmes.roles import SURVEYS, figure_headings, open_figures, survey_headings
from malnut.programmes.row_periods import read_areas, without_totals
from malnut.programmes.whole_years import refuse_totals
from malnut.quality.advice import is_untrustworthy, needs_age_weighting
from malnut.quality.smart import plausibility
from malnut.surveys.groups import area_column, pooling_cautions
from malnut.surveys.survey import Survey
from malnut.wording import index_name, percent

PER = 10_000
_RARE_FOR_SAM = 0.1


@dataclass
class Needs:
    """The areas to plan for, what was assumed, and what makes the result unsafe."""

    areas: list[Area] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    #: Whether the number of children is unknown, so that the results are for every 10,000.
    is_a_rate: bool = False


def read_area_table(
    source: Source, choices: Choices = None, elsewhere: Collection[str] = ()
) -> tuple[dict[str, dict[str, Any]], Reading]:
    """The figures that a table gives for each area, and how it was understood."""
    columns = open_figures(source, choices, elsewhere)
    without_totals(columns)
    table, notes = columns.table, list(columns.table.notes)
    if not columns.candidates("prevalence"):  # with no admissions here, "SAM" is the prevalence
        sam = {
            name: Match(Strength.EXACT, 0, "prevalence")
            for name in table.cells
            if plain(name) in ("sam", "mas")
        }
        matches = columns.matches | sam
        columns.matches = {name: matches[name] for name in table.cells if name in matches}
    headings = figure_headings(columns, ["population"], ["prevalence", "coverage", "k"])
    headings |= survey_headings(columns, headings.values())
    names, places = read_areas(columns, pd.DataFrame(index=table.cells.index), notes, every=True)
    units: dict[str, str] = {}
    found: dict[str, Any] = {"population": read_counts(table, headings, "population")}
    for role in ("prevalence", "coverage"):
        if role in headings:
            found[role] = read_shares(table, headings, role, notes, units, to_calibrate=False)
    if "k" in headings:
        found["k"] = read_ks(table, headings)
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


def _sam(survey: Survey, index: str, by: str | None) -> dict[str, Interval]:
    """The counted SAM in each group, or in the whole survey under the name ""."""
    table = estimate(survey, index=index, method="classic", by=by).query("indicator == 'sam'")
    names = table.iloc[:, 0].astype(str) if by else [""]
    limits = table[["estimate", "lower", "upper"]].to_numpy().tolist()
    return {name: Interval(*row) for name, row in zip(names, limits, strict=True)}


def _describe_survey(survey: Survey, index: str, needs: Needs) -> None:
    needs.notes.append(f"The prevalence is SAM by {index_name(index)}, counted in {survey.name}.")
    if len(survey.indices) == 2 and index != "either":
        needs.notes.append(
            f"In the whole survey that is {percent(_sam(survey, index, None)[''].estimate)}, and by "
            f"MUAC or WHZ it is {percent(_sam(survey, 'either', None)[''].estimate)}. If the "
            "programme admits on both, set index to either."
        )
    checks = plausibility(survey)
    if is_untrustworthy(survey, checks):
        needs.cautions.append(
            "The survey fails its quality checks. Run survey_report before you order."
        )
    if index != "whz" and needs_age_weighting(checks):
        needs.cautions.append(
            "The survey's share of children under two is far from the usual, which moves SAM by "
            "MUAC. survey_report gives an age-weighted SAM, which you can set as prevalence."
        )
    if survey.population != "children":
        needs.cautions.append("The survey is of older people. K and the supplies are for children.")


def _from_survey(
    survey: Survey, index: str, by: str | None, rows: dict[str, dict[str, Any]], needs: Needs
) -> None:
    """Give each area its own SAM if the survey has areas, and otherwise the whole survey's."""
    _describe_survey(survey, index, needs)
    column = by or area_column(survey)
    if column and "" not in rows:
        found = _sam(survey, index, column)
        keyed = {name_key(name): name for name in found}
        if absent := unmatched(rows, found):
            raise InputError(
                f"'{column}' in {survey.name} has no rows for {absent}. It has "
                f"{listing(found, most=20)}. "
                "Spell each area alike in both files, or set by to the column of areas."
            )
        if len(keyed) < len(found):
            raise InputError(
                f"'{column}' in {survey.name} spells one area in two ways. Correct it."
            )
        if spare := unmatched(found, rows):
            needs.cautions.append(
                f"The table has no row for {spare}, so the total leaves them out."
            )
        for name, row in rows.items():
            row |= {"prevalence": found[keyed[name_key(name)]], "prevalence_survey": name}
    else:
        if column:
            needs.cautions += pooling_cautions(survey, column)
            needs.notes.append(f"For a result in each '{column}', give their populations as areas.")
        elif len(rows) > 1:
            needs.notes.append("The survey names no areas, so its SAM stands for them all.")
        whole = _sam(survey, index, None)[""]
        for row in rows.values():
            row |= {"prevalence": whole, "prevalence_survey": ""}
    for name, row in rows.items():
        if any(map(pd.isna, row["prevalence"])):
            sam = row["prevalence"].estimate
            if pd.isna(sam):
                raise InputError(f"{survey.name} has no usable {index_name(index)} for {name}.")
            row["prevalence"] = Interval(sam, sam, sam)


def _fill_in(rows: dict[str, dict[str, Any]], needs: Needs) -> None:
    """Stand in for what is missing, and say what that does to the result."""
    first = next(iter(rows.values()))
    if "prevalence" not in first:
        raise InputError("Give a survey, or a prevalence of SAM such as '2% (1.2; 3.1)'.")
    stand_ins = {
        "population": (
            Interval(PER, PER, PER),
            f"The results are for every {PER:,} children. Set population_size to your own number.",
        ),
        "coverage": (EVERY_CASE, "No coverage was given, so every case is taken to be admitted."),
        "k": (
            DEFAULT_K,
            f"No K was given, so the conventional {DEFAULT_K} is used. Published values are mostly "
            "several times that, and the order may be far too small. Calibrate your own.",
        ),
    }
    needs.is_a_rate = "population" not in first
    for role, (value, caution) in stand_ins.items():
        if role not in first:
            needs.cautions.append(caution)
            for row in rows.values():
                row[role] = value


def _caution_of_slips(needs: Needs) -> None:
    if any(area.k.estimate == 1 + DEFAULT_K for area in needs.areas):
        needs.cautions.append(
            f"K is {1 + DEFAULT_K}, and the cases are multiplied by 1 + K. If you mean the usual "
            f"multiplier of {1 + DEFAULT_K}, which includes that 1, give {DEFAULT_K}."
        )
    if any(area.figures.prevalence.estimate > _RARE_FOR_SAM for area in needs.areas):
        needs.cautions.append(f"A SAM over {_RARE_FOR_SAM:.0%} is rare. Check that it is not GAM.")


def _caution_of_limits(needs: Needs) -> None:
    exact = [
        name
        for name, figures in (
            ("the prevalence", [area.figures.prevalence for area in needs.areas]),
            (
                "coverage",
                [a.figures.coverage for a in needs.areas if a.figures.coverage != EVERY_CASE],
            ),
            ("K", [area.k for area in needs.areas]),
        )
        if any(figure.lower == figure.upper for figure in figures)
    ]
    if exact:
        needs.cautions.append(
            f"There are no limits for {' or '.join(exact)}, so the intervals are too narrow and the "
            "order is less sure than it says. Give limits as in '45% (35; 55)'."
        )
    if empty := [area.figures.label or "the area" for area in needs.areas if not area.expected]:
        needs.cautions.append(
            f"No case was found in {listing(empty)}. That does not show that there are none, so the "
            "order there rests on the upper limit of the prevalence."
        )
    for name, word in (("prevalence", "prevalence"), ("coverage", "coverage"), ("k", "K")):
        if (
            len({area.source(name) for area in needs.areas}) < len(needs.areas)
            and word not in exact
        ):
            needs.notes.append(
                f"Areas with the same {word} share its error, which does not average away."
            )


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
) -> Needs:
    """Each area's figures. Those that the table of ``areas`` lacks come from the other arguments.

    ``k`` is for a year. A figure that is given twice is refused. ``columns`` names headings
    in the table.
    """
    needs = Needs()
    rows: dict[str, dict[str, Any]] = {"": {}}
    if areas is not None:
        rows, reading = read_area_table(areas, columns)
        needs.notes += [*reading.notes, reading.columns_in_words()]
        needs.cautions += reading.warnings
    given = {"population": population_size, "prevalence": prevalence, "coverage": coverage, "k": k}
    for role, value in given.items():
        sources = [role in next(iter(rows.values())), value is not None]
        if sum(sources) + (role == "prevalence" and survey is not None) > 1:
            raise InputError(
                f"The {role} is given twice. Keep only one of the column in the table of areas, "
                f"the setting{' and the survey' if role == 'prevalence' else ''}."
            )
        if value is not None:
            for row in rows.values():
                row[role] = value
    if survey is not None:
        _from_survey(survey, index or survey.indices[0], by, rows, needs)
    _fill_in(rows, needs)
    for name, row in rows.items():
        figures = Period(
            as_count("population_size", row["population"]),
            None,
            as_proportion("prevalence", row["prevalence"], needs.notes, or_zero=True),
            as_proportion("coverage", row["coverage"], needs.notes),
            positive("months", months),
            name,
            prevalence_survey=row.get("prevalence_survey", ""),
            coverage_survey=row.get("coverage_survey", ""),
        )
        needs.areas.append(Area(figures, as_k(row["k"])))
    if not chosen_roles(columns, ["area"]):
        refuse_totals([area.figures for area in needs.areas], "The table of areas")
    _caution_of_slips(needs)
    _caution_of_limits(needs)
    return needs
