"""Read whatever a programme has, and put it together for each area."""

from dataclasses import replace
from typing import Any

import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.caseload_distribution import as_k
from malnut.burden.figures_with_limits import UNKNOWN
from malnut.errors import InputError, Kind, Note, advice, listing
from malnut.files.named_columns import Choices, chosen_roles
from malnut.files.places import joined, name_key
from malnut.files.table import Source
from malnut.programmes.exports.area_matching import match_areas, namesakes
from malnut.programmes.exports.double_counting import doubts
from malnut.programmes.exports.missing_reports import (
    monthly_reports,
    past_of,
    span_of,
)
from malnut.programmes.exports.read_export import Returns, read_returns
from malnut.programmes.forecast_warnings import describe_events, falls, rises
from malnut.programmes.order_inputs import OrderInputs, say_what_is_assumed, say_what_was_not_used
from malnut.programmes.survey_prevalence import SurveyFigures
from malnut.programmes.tables.area_table import add_settings, read_area_table, with_figures
from malnut.programmes.tables.figure_columns import headings_of, open_figures
from malnut.programmes.tables.past_and_future_rows import (
    add_figures,
    add_years,
    forget_empty_pasts,
    forget_ended_pasts,
    name_unused_rows,
)
from malnut.programmes.tables.programme_table import read_what_can_be
from malnut.programmes.tables.whole_years import refuse_totals
from malnut.remedies import ChangeSetting
from malnut.surveys.groups import NO_GROUP

_NOTHING = Period(UNKNOWN, None, UNKNOWN, UNKNOWN)
_GAPS_WORTH_SAYING = 0.02


def _areas_of(found: OrderInputs, returns: Returns, table: str) -> pd.Series:
    """Each row's area: one of the table's if there is one, and otherwise the export's own."""
    if found.coming:
        return match_areas(returns, list(found.coming), table, found.cautions)
    names = joined(returns.places[list(returns.area)])
    if returns.area:
        names = names.replace("", NO_GROUP)
    found.cautions += namesakes(returns, names, returns.area, "name both columns as the area")
    found.coming = {
        name: replace(_NOTHING, area=name) for name in sorted(names.unique(), key=name_key)
    }
    return names


def _add_export(found: OrderInputs, returns: Returns, areas: pd.Series, fill_gaps: bool) -> int:
    """Add the export's monthly admissions and its warnings to ``found``. Returns its last month."""
    first, last = span_of(returns, areas, found.cautions)
    monthly = monthly_reports(returns, areas, (last + 1) % 12, last, found.checks)
    found.past, found.month_names = past_of(monthly, last, fill_gaps), returns.month_names
    recent = monthly[monthly["month"].between(max(last - 11, first), last)]
    found.last_12_months = recent.groupby("area")["admissions"].sum(min_count=1).to_dict()
    found.cautions += doubts(monthly[monthly["month"] > last - 24], returns.month_names)
    sent, gain = recent["admissions"].sum(), recent["stand_in"].sum()
    if gain:
        text = (
            f"In the last twelve months {recent['admissions'].isna().sum():,} of {len(recent):,} "
            "reports "
            f"are missing. They may have held {gain:,.0f} admissions, which is "
            f"{gain / max(sent, 1):.0%} of the number reported"
        )
        remedy = ChangeSetting("If those sites were open, fill the gaps", "fill_gaps", True)
        text += (
            ". These estimates were included in the forecast."
            if fill_gaps
            else advice(". The order does not include them.", remedy)
        )
        (found.cautions if gain > _GAPS_WORTH_SAYING * sent else found.checks).append(text)
    to_check, for_the_record = describe_events(found.past, returns.month_names)
    found.cautions += [*rises(found.past), *to_check, *falls(found.past)]
    found.notes += for_the_record
    history, reported = found.past.history(), found.past.counts.notna()
    known = pd.DataFrame(history.counts, reported.index).notna()
    is_open = known.iloc[:, -12:].any(axis=1) & ~history.ended
    if len(short := known.index[is_open & (known.sum(axis=1) < 12)]):
        found.cautions.append(
            f"There is under a year of reports for {listing(x or 'the programme' for x in short)}, "
            "so a season or a start-up may be taken for the usual level. Check that no name is misspelt."
        )
    if len(silent := known.index[is_open & ~reported.iloc[:, -3:].any(axis=1)]):
        found.cautions.append(
            f"Little or nothing was reported in the last three months from these areas: "
            f"{listing(silent)}. The order assumes that treatment continues there."
        )
    return last


def read_order_inputs(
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
) -> OrderInputs:
    """Read every source. ``settings`` are a population, prevalence, coverage and K for all areas."""
    found, returns, periods, rows = (
        OrderInputs(indicator),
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
        kinds = {Note(text).kind for text in table.notes}
        if returns is None and Kind.JOINED_INTO_A_YEAR in kinds:
            found.cautions.append(
                advice(
                    f"{table.name} was added up by year, which loses its season.",
                    ChangeSetting("To keep that, give the monthly figures", "admissions"),
                )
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
        add_years(found, periods)
    else:
        last = _add_export(
            found, returns, _areas_of(found, returns, found.readings[-1].name), fill_gaps
        )
        add_figures(found, periods, last)

    rows = {
        name: rows.get(name, {}) for name in sorted(found.coming, key=lambda name: name not in rows)
    }
    if settings["population"] is not None and len(rows) > 1:
        raise InputError(
            advice(
                "A population size is for one area.",
                ChangeSetting("For several, give a table", "areas"),
            )
        )
    add_settings(rows, survey is not None, **settings)
    if survey is not None:
        found.cautions += filter(None, [survey.add_to(rows, by, found.notes, found.cautions)])
    for name, row in rows.items():
        found.coming[name] = with_figures(found.coming[name], row, found.notes)
        found.later[name] = [
            (start, with_figures(later, row, [])) for start, later in found.later.get(name, ())
        ]
        if row.get("k", UNKNOWN) is not UNKNOWN:
            found.ks[name] = as_k(row["k"])
    forget_ended_pasts(found)
    forget_empty_pasts(found)
    name_unused_rows(found, months)
    say_what_is_assumed(found, months)
    say_what_was_not_used(found, months, has_earlier=programme is not None)
    return found
