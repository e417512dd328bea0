"""Read whatever a programme has, and put it together for each area."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from malnut.burden.area import as_k
from malnut.burden.basis import year_after, yearly_past
from malnut.burden.calibration import Period
from malnut.burden.quantities import UNKNOWN, Interval
from malnut.errors import InputError, listing
from malnut.files.choices import Choices, chosen_roles
from malnut.files.months import is_year
from malnut.files.places import joined, name_key
from malnut.files.table import Source
from malnut.programmes.area_table import add_settings, read_area_table, with_figures
from malnut.programmes.double_counting import doubts
from malnut.programmes.evidence import Evidence, say_what_is_assumed, say_what_was_not_used
from malnut.programmes.export import Returns, read_returns
from malnut.programmes.matching import match_areas
from malnut.programmes.programme_table import read_what_can_be
from malnut.programmes.reports import monthly_reports, past_of, span_of
from malnut.programmes.roles import headings_of, open_figures
from malnut.programmes.survey_figures import SurveyFigures
from malnut.programmes.whole_years import refuse_totals
from malnut.surveys.groups import NO_GROUP

_NOTHING = Period(UNKNOWN, None, UNKNOWN, UNKNOWN)
_GAPS_WORTH_SAYING = 0.02


def _add_years(found: Evidence, periods: Sequence[Period]) -> None:
    """The past from a programme table's own admissions."""
    for name in found.coming:
        own = [period for period in periods if period.area == name]
        found.earlier[name] = [period for period in own if period.admissions]
        latest = max((i for i, period in enumerate(own) if period.admissions), default=-1)
        if own:
            found.coming[name] = own[latest + 1] if own[latest + 1 :] else year_after(own[-1])
    if history := [past for own in found.earlier.values() for past in own]:
        found.past = yearly_past(history)
        found.last_12_months = (
            found.past.counts.iloc[:, -12:].sum(axis=1, min_count=1).round().to_dict()
        )


def _areas_of(found: Evidence, returns: Returns, table: str) -> pd.Series:
    """Each row's area: one of the table's if there is one, and otherwise the export's own."""
    if found.coming:
        return match_areas(returns, list(found.coming), table, found.cautions)
    names = joined(returns.places[list(returns.area)])
    if returns.area:
        names = names.replace("", NO_GROUP)
    found.coming = {
        name: replace(_NOTHING, area=name) for name in sorted(names.unique(), key=name_key)
    }
    return names


def _add_export(found: Evidence, returns: Returns, areas: pd.Series, fill_gaps: bool) -> int:
    """The past from the monthly reports. Returns the last month."""
    _, last = span_of(returns, areas, found.cautions)
    monthly = monthly_reports(returns, areas, (last + 1) % 12, last, found.checks)
    found.past, found.month_names = past_of(monthly, last, fill_gaps), returns.month_names
    recent = monthly[monthly["month"].between(last - 11, last)]
    found.last_12_months = recent.groupby("area")["admissions"].sum(min_count=1).to_dict()
    found.cautions += doubts(monthly[monthly["month"] > last - 24], returns.month_names)
    sent, gain = recent["admissions"].sum(), recent["stand_in"].sum()
    if gain:
        text = (
            f"In the last twelve months {recent['admissions'].isna().sum():,} of {len(recent):,} "
            "reports "
            f"are missing. They may have held {gain:,.0f} admissions, {gain / max(sent, 1):.0%} on "
            "top of those reported"
        )
        remedy = (
            ", which were filled in." if fill_gaps else ". If those sites were open, set fill_gaps."
        )
        (found.cautions if gain > _GAPS_WORTH_SAYING * sent else found.checks).append(text + remedy)
    known = found.past.counts.notna()
    is_open = known.iloc[:, -12:].any(axis=1)
    if len(short := known.index[is_open & (known.sum(axis=1) < 12)]):
        found.cautions.append(
            f"There is under a year of reports for {listing(x or 'the programme' for x in short)}, "
            "so a season or a start-up may be taken for the usual level."
        )
    if len(silent := known.index[is_open & ~known.iloc[:, -3:].any(axis=1)]):
        found.cautions.append(
            f"Little or nothing was reported in the last three months from {listing(silent)}. The "
            "order supposes that treatment goes on there."
        )
    return last


def _add_figures(found: Evidence, periods: Sequence[Period], last: int, months: float) -> None:
    """Beside an export, a table's rows are earlier or coming by their years."""
    assert found.past is not None
    totals = found.past.counts.iloc[:, -12:].sum(axis=1, min_count=12)
    for name in found.coming:
        own = [period for period in periods if period.area == name]
        years = [int(row.period.strip("FY ")[:4]) if is_year(row.period) else 0 for row in own]
        earlier = [row for row, year in zip(own, years, strict=True) if year <= (last - 5) // 12]
        due = [
            row
            for row, year in zip(own, years, strict=True)
            if year <= (last + 1 + months / 2) // 12
        ]
        found.coming[name] = replace((due or own[:1] or [found.coming[name]])[-1], admissions=None)
        if name in totals.index:
            counts = [UNKNOWN] * (len(earlier) - 1) + [Interval(*[totals[name]] * 3)]
            found.earlier[name] = [
                replace(row, admissions=count, months=12)
                for row, count in zip(earlier, counts, strict=False)
            ]


def gather_evidence(
    admissions: Source | None,
    programme: Source | None,
    areas: Source | None,
    survey: SurveyFigures | None,
    settings: dict[str, Any],
    *,
    indicator: str,
    months: float,
    by: str | None,
    columns: Choices,
    fill_gaps: bool,
) -> Evidence:
    """Read every source. ``settings`` are a population, prevalence, coverage and K for all areas."""
    found, returns, periods, rows = (
        Evidence(indicator),
        None,
        list[Period](),
        dict[str, dict[str, Any]](),
    )
    elsewhere = [*headings_of(programme, columns), *headings_of(areas, columns)]
    if admissions is not None:
        returns = read_returns(admissions, columns, indicator, elsewhere)
        found.readings.append(returns.reading)
        elsewhere += returns.headings
        columns = {role: name for role, name in (columns or {}).items() if role != "admissions"}
    if programme is not None:
        table = read_what_can_be(
            open_figures(programme, columns, elsewhere, indicator), found.cautions
        )
        periods, found.readings = table.periods, [*found.readings, table.reading]
        found.coming = {period.area: replace(_NOTHING, area=period.area) for period in periods}
    if areas is not None:
        rows, reading = read_area_table(areas, columns, elsewhere, indicator, found.cautions)
        rows = {found.spelt(name): row for name, row in rows.items()}
        found.readings.append(reading)
        found.coming |= {name: replace(_NOTHING, area=name) for name in rows}
        own = [with_figures(found.coming[name], row, []) for name, row in rows.items()]
        if not chosen_roles(columns, ["area"]):
            refuse_totals(own, reading.name)
        periods = periods or own  # with no earlier figures, these stand for the past too

    if returns is None:
        found.coming = found.coming or {"": _NOTHING}
        _add_years(found, periods)
    else:
        last = _add_export(
            found, returns, _areas_of(found, returns, found.readings[-1].name), fill_gaps
        )
        _add_figures(found, periods, last, months)

    rows = {
        name: rows.get(name, {}) for name in sorted(found.coming, key=lambda name: name not in rows)
    }
    if settings["population"] is not None and len(rows) > 1:
        raise InputError("population_size is for one area. For several, give a table as areas.")
    add_settings(rows, survey is not None, **settings)
    if survey is not None:
        found.cautions += filter(None, [survey.add_to(rows, by, found.notes, found.cautions)])
    for name, row in rows.items():
        found.coming[name] = with_figures(found.coming[name], row, found.notes)
        if row.get("k", UNKNOWN) is not UNKNOWN:
            found.ks[name] = as_k(row["k"])
    say_what_is_assumed(found, months)
    say_what_was_not_used(found, rows, months)
    return found
