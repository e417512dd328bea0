"""Sort a programme table's rows into each area's past, and the months to order for."""

import math
from collections.abc import Sequence
from dataclasses import replace

from malnut.burden.calibration import Period
from malnut.burden.choose_forecast import year_after, year_of, yearly_past
from malnut.burden.figures_with_limits import UNKNOWN, Interval
from malnut.burden.programme_events import Change
from malnut.errors import listing
from malnut.files.months import month_label
from malnut.programmes.order_inputs import FIGURES, OrderInputs


def _look_ahead(found: OrderInputs, name: str, rows: Sequence[tuple[float, Period]]) -> None:
    """Store an area's future rows. Each applies from its first month until the next row starts.

    Months are counted from the start of the order.
    """
    begun = [row for start, row in rows if start <= 0] or [rows[0][1]]
    found.coming[name] = replace(begun[-1], admissions=None)
    found.later[name] = [(start, row) for start, row in rows if start > 0]


def add_years(found: OrderInputs, periods: Sequence[Period]) -> None:
    """Take the past admissions from a programme table. The order starts where they end."""
    counted = [row for row in periods if row.admissions and row.admissions.estimate >= 0]
    last_year, behind, closed = max(map(year_of, counted), default=0), [], []
    for name in found.coming:
        own = [period for period in periods if period.area == name]
        if not own:
            continue
        earlier = [period for period in counted if period.area == name]
        ahead = (own[own.index(earlier[-1]) + 1 :] if earlier else own) or [year_after(own[-1])]
        if earlier and 0 < year_of(own[-1]) < last_year:
            closed.append(own[-1].label)
            earlier = []
        elif earlier and 0 < year_of(earlier[-1]) < last_year:
            behind.append(name)
        found.earlier[name] = earlier
        starts = [
            12 * (year_of(row) - last_year - 1)
            if last_year and year_of(row)
            else sum(before.months for before in ahead[:place])
            for place, row in enumerate(ahead)
        ]
        _look_ahead(found, name, list(zip(starts, ahead, strict=True)))
    if history := [past for own in found.earlier.values() for past in own]:
        found.past = yearly_past(history)
        totals = found.past.counts.iloc[:, -12:].sum(axis=1, min_count=1)
        found.last_12_months = totals.drop(behind).round().to_dict()
    if behind:
        found.cautions.append(
            f"There are no admissions in {last_year} for {listing(behind)}, so earlier years' are used."
        )
    if closed:
        found.cautions.append(
            f"These areas' rows stop before {last_year}, and their admissions were not used: "
            f"{listing(closed)}. If one was renamed or shut, remove it. If it is open, give it a row "
            f"for {last_year}."
        )


def add_figures(found: OrderInputs, periods: Sequence[Period], last: int) -> None:
    """Divide a programme table's rows into past and future, when admissions come from an export.

    The export ends in the month ``last``. A year is past if the export reaches its middle.
    """
    assert found.past is not None
    totals, taken_as_met = found.past.counts.iloc[:, -12:].sum(axis=1, min_count=12), []
    for name in found.coming:
        own = [period for period in periods if period.area == name]
        if not own:
            continue
        _look_ahead(found, name, [(12 * year_of(row) - last - 1, row) for row in own])
        earlier = [row for row in own if year_of(row) <= (last - 5) // 12]
        if name in totals.index:
            counts = [UNKNOWN] * (len(earlier) - 1) + [Interval(*[totals[name]] * 3)]
            found.earlier[name] = [
                replace(row, admissions=count, months=12)
                for row, count in zip(earlier, counts, strict=False)
            ]
        if len(earlier) > 1 and year_of(earlier[-1]) == (last + 1) // 12:
            old, new = ([getattr(row, role).estimate for role in FIGURES] for row in earlier[-2:])
            if any(abs(b - a) > 0.1 * a for a, b in zip(old, new, strict=True)):
                taken_as_met.append(earlier[-1].label)
    if taken_as_met:
        found.cautions.append(
            f"The export runs to {month_label(last, found.month_names)}, so its admissions are taken "
            f"to reflect the figures for {listing(taken_as_met)}. If those are targets that have not "
            "been met, give them as settings or in a table of areas, "
            "and remove their rows."
        )


def name_unused_rows(found: OrderInputs, months: float) -> None:
    """Warn of any rows that begin after the period of the order ends."""
    if unused := [row.label for own in found.later.values() for at, row in own if at >= months]:
        found.cautions.append(
            f"These rows begin after the {months:g} months ordered for: {listing(unused)}."
        )


def forget_ended_pasts(found: OrderInputs) -> None:
    """Ignore the past of each area that has closed or been split.

    A closed area still gets an order if the user gives its population and prevalence. A split one
    does not, because its children are now counted in other areas.
    """
    if not found.past:
        return
    history, names = found.past.history(), found.past.counts.index
    found.ended = list(names[history.ended])
    found.earlier |= {name: [] for name in found.ended}
    split = [area for each in history.events if each.change is Change.SPLIT for area in each.areas]
    for name in set(names[split]) & set(found.ended):
        found.coming[name], found.later[name] = replace(found.coming[name], population=UNKNOWN), []


def forget_empty_pasts(found: OrderInputs) -> None:
    """Ignore an area's past if it admitted nobody in the last 12 months.

    No admissions does not mean no need, so the caseload equation is used instead. If the area lacks
    a population or a prevalence, its past is kept and a warning is added.
    """
    empty = [
        name
        for name, count in found.last_12_months.items()
        if count == 0 and name not in found.ended
    ]
    surveyed = [
        name
        for name in empty
        if not math.isnan(
            found.coming[name].population.estimate * found.coming[name].prevalence.estimate
        )
    ]
    if surveyed and found.past:
        found.past = found.past.only(found.past.counts.index.drop(surveyed))
        found.earlier |= {name: [] for name in surveyed}
    if rest := [name or "the programme" for name in empty if name not in surveyed]:
        found.cautions.append(
            f"Nobody was admitted in the last twelve months in {listing(rest)}, so little is ordered. "
            "If treatment is to start there, give the population and prevalence."
        )
