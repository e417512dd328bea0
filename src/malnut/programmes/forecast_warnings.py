"""Say what the forecast made of a programme's events, and warn of a sudden rise or fall."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from malnut.arrays import Array
from malnut.burden.admissions_forecast import Past
from malnut.burden.programme_events import Change, Event
from malnut.errors import listing
from malnut.files.months import month_label

#: Admissions are well above a figure at this multiple of it: for the programme, and for one area.
_HIGH_TOTAL, _HIGH_AREA = 1.25, 1.5
#: They must also be above it by this many times its square root, which chance seldom gives.
_BEYOND_CHANCE = 4
_FEWEST_TO_FALL = 50
_MOST_NAMED = 12

_SENTENCES = {
    Change.SPLIT: "An area seems to have been split, merged or renamed: {}. Its past now counts for "
    "the areas that took over, and is not ordered for twice. If that is wrong, order for those "
    "areas separately.",
    Change.CLOSED: "Nobody has been admitted for six months or more in {}, so treatment is taken to "
    "have stopped, and the earlier admissions are not used. If it will start again, empty the "
    "cells with zeros.",
    Change.MISTYPED: "These counts are over three times any other within a year, so the forecast "
    "leaves them out: {}. Correct any that was mistyped. If one is right, a crisis may have begun: "
    "order again next month.",
    Change.UNFINISHED: "The last month is far below the three before it, so the forecast leaves it "
    "out as unfinished: {}. Order again when those reports are complete.",
    Change.PAUSED: "Months with no admissions are taken as a pause in treatment or in reporting, and "
    "do not lower the order: {}.",
    Change.OPENED: "The zeros before treatment began are not counted as quiet months: {}.",
    Change.GREW: "Admissions at least doubled and have stayed high for over a year, so the new level "
    "is taken as the usual one: {}.",
}
#: These change what an old month means. They need no action, so they are listed with the sources.
_FOR_THE_RECORD = (Change.OPENED, Change.GREW)


def _names(past: Past, areas: Sequence[int] | Array) -> str:
    return listing((past.counts.index[area] or "the programme" for area in areas), _MOST_NAMED)


def _described(past: Past, event: Event, month_names: Sequence[str]) -> str:
    names = _names(past, event.areas)
    when = month_label(past.counts.columns[event.month], month_names)
    if event.change is Change.SPLIT:
        return f"{names} became {_names(past, event.successors)} in {when}"
    if event.change is Change.MISTYPED:
        return f"{past.values[event.areas[0], event.month]:,.0f} in {names} in {when}"
    return f"{names} ({when})" if event.change is Change.UNFINISHED else f"{names} (from {when})"


def describe_events(past: Past, month_names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Sentences on the events: those to check before ordering, and those that are for the record."""
    groups: dict[tuple[Change, bool], list[str]] = defaultdict(list)
    for event in past.history().events:
        is_recent = event.month >= past.counts.shape[1] - 12
        needs_a_look = event.change is Change.CLOSED or (
            is_recent and event.change not in _FOR_THE_RECORD
        )
        groups[event.change, needs_a_look].append(_described(past, event, month_names))

    def sentences(needs_a_look: bool) -> list[str]:
        return [
            sentence.format(listing(groups[change, needs_a_look], _MOST_NAMED))
            for change, sentence in _SENTENCES.items()
            if groups[change, needs_a_look]
        ]

    return sentences(True), sentences(False)


def _last_months(past: Past, months: int) -> tuple[Array, Array, Array]:
    """Each area's admissions in its last months, its usual figure, and what was forecast."""
    start, history = past.counts.shape[1] - months, past.history()
    figures = np.array(
        [history.counts[:, start:], past.levels(start, months).usual, past.path(start, months)]
    )
    seen = np.isfinite(figures).all(axis=0) & (history.settled <= start)[:, None]
    admitted, usual, forecast = np.where(seen, figures, 0).sum(axis=2)
    return admitted, usual, forecast


def _is_high(admitted: Array, figure: Array, times: float) -> Array:
    return (admitted >= times * figure) & (admitted > figure + _BEYOND_CHANCE * np.sqrt(figure + 1))


def rises(past: Past) -> Iterator[str]:
    """Warn if admissions are well above their usual level, or recent forecasts were too low."""
    if past.counts.shape[1] < 9:
        return
    admitted, usual, _ = _last_months(past, 3)
    if _is_high(admitted.sum(), usual.sum(), _HIGH_TOTAL):
        yield (
            f"The last three months had {admitted.sum():,.0f} admissions, where about "
            f"{usual.sum():,.0f} are usual at that time of year. The forecast carries this rise "
            "forward, but it cannot foresee a further one. Order again in three months."
        )
    elif len(high := np.flatnonzero(_is_high(admitted, usual, _HIGH_AREA))):
        largest_first = high[np.argsort((usual - admitted)[high])]
        yield (
            "Admissions in the last three months were at least 50% higher than usual in "
            f"{_names(past, largest_first)}. Watch the stock there."
        )
    for months in (12, 6, 3):
        if past.counts.shape[1] < 12 + months:
            continue
        came, _, forecast = (each.sum() for each in _last_months(past, months))
        if _is_high(came, forecast, _HIGH_TOTAL):
            yield (
                f"Recent forecasts were too low. For the last {months} months this method expected "
                f"{forecast:,.0f} admissions, and there were {came:,.0f}."
            )
            return


def falls(past: Past) -> Iterator[str]:
    """Warn of areas whose last three months had under a third of the forecast admissions."""
    if past.counts.shape[1] <= 6:
        return
    admitted, _, forecast = _last_months(past, 3)
    if len(fallen := np.flatnonzero((forecast >= _FEWEST_TO_FALL) & (admitted < forecast / 3))):
        yield (
            f"The latest admissions are under a third of the usual in {_names(past, fallen)}, which "
            "lowers the order. If stock ran out or the reports are unfinished, empty those cells."
        )
