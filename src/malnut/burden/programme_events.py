"""Find the changes in a programme that are events, and keep them from being forecast as noise.

An area may open, close, grow for good or be split, and one month's count may be unfinished or
mistyped. Every rule looks only at the months that it is given, so a back-test stays fair.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from malnut.arrays import Array
from malnut.burden.admissions_level import mean_known, ratio, seasons
from malnut.burden.split_areas import find_splits

#: An area is taken as closed after this many months of zeros.
MONTHS_TO_CLOSE = 6
#: Growth is taken as lasting after this many months, which is longer than a season or a bad year.
MONTHS_TO_LAST = 15
#: Fewer admissions than this could be missing by chance, so their absence is not an event.
_FEWEST = 20
#: A count this many times every neighbouring month's is taken as mistyped.
_SLIP = 3
#: A last month is unfinished below this share of the lowest of the three before it.
_UNFINISHED_AREA, _UNFINISHED_PROGRAMME = 0.5, 2 / 3


class Change(Enum):
    """The kinds of event."""

    OPENED = auto()
    PAUSED = auto()
    CLOSED = auto()
    GREW = auto()
    SPLIT = auto()
    MISTYPED = auto()
    UNFINISHED = auto()


class Event(NamedTuple):
    """A change that began in one ``month``. Areas and months are given by their positions.

    In a split, the work of ``areas`` passed to ``successors``. That covers a merger and a new name
    too. ``factor`` is the size of a growth.
    """

    change: Change
    month: int
    areas: tuple[int, ...]
    successors: tuple[int, ...] = ()
    factor: float = 1


@dataclass
class History:
    """Monthly admissions as they would have been if each area had always been as it is now.

    ``ended`` marks the areas that no longer need supplies. ``settled`` has, for each area, the
    first month from which a forecast could have known of its latest event.
    """

    counts: Array
    ended: Array
    settled: Array
    events: list[Event] = field(default_factory=list)


def _runs_of_zeros(counts: Array) -> Iterator[Array]:
    """The positions of the zeros in each stretch of months that has no admissions."""
    stretch = np.cumsum(counts > 0)
    for number in np.unique(stretch[counts == 0]):
        yield np.flatnonzero((stretch == number) & (counts == 0))


def _admissions_lost(counts: Array, run: Array) -> float:
    """What some months would have had, going by the same months of the other years.

    It is nothing for a programme that shuts for the same season every year.
    """
    others = counts.copy()
    others[run] = np.nan
    years = np.pad(others, (0, -len(others) % 12), constant_values=np.nan).reshape(-1, 12)
    usual = np.nan_to_num(mean_known(years, 0), nan=float(mean_known(others, 0)))
    return float(usual[run % 12].sum())


def _leave_out_shut_months(history: History) -> None:
    """Make zeros unknown where an area had not yet opened, had paused, or has closed."""
    reported = history.counts.copy()
    for area in np.flatnonzero((reported == 0).any(axis=1) & (reported > 0).any(axis=1)).tolist():
        first, *_, last = np.repeat(np.flatnonzero(reported[area] > 0), 2).tolist()
        for run in _runs_of_zeros(reported[area]):
            is_long, month = len(run) >= MONTHS_TO_CLOSE, int(run[0])
            if (first < month < last and not is_long) or (
                _admissions_lost(reported[area], run) < _FEWEST
            ):
                continue
            history.counts[area, run] = np.nan
            change = Change.CLOSED if month > last and is_long else Change.PAUSED
            if month < first:
                change, month = Change.OPENED, first
                history.settled[area] = first + MONTHS_TO_CLOSE
            history.ended[area] = change is Change.CLOSED
            history.events.append(Event(change, month, (area,)))


def _pass_on_split_areas(history: History, names: Sequence[str]) -> None:
    """Share a split area's past among its successors, in proportion to their admissions since."""
    counts = history.counts
    for month, old, heirs, shares in find_splits(counts, names):
        ended = [area for area in old if area not in heirs]
        counts[heirs, :month] = np.outer(shares, counts[old, :month].sum(axis=0))
        counts[ended], history.ended[ended], history.settled[heirs] = np.nan, True, month + 3
        history.events = [
            event
            for event in history.events
            if not (event.areas[0] in (*old, *heirs) and abs(event.month - month) <= 1)
        ] + [Event(Change.SPLIT, month, tuple(old), tuple(heirs))]


def _leave_out_slips(history: History) -> None:
    """Leave out a count that is far above all its neighbours, unless the other areas rose too."""
    counts = history.counts
    padded = np.pad(counts, ((0, 0), (12, 12)), constant_values=np.nan)
    around = np.delete(np.lib.stride_tricks.sliding_window_view(padded, 25, axis=1), 12, axis=2)
    highest = np.fmax.reduce(around, 2)
    is_slip = (counts > _SLIP * highest + _FEWEST) & (np.isfinite(around).sum(2) >= 6)
    for area, month in np.argwhere(is_slip).tolist():
        others = np.delete(ratio(counts[:, month], mean_known(around[:, month], 1)), area)
        if not mean_known((others > 1.5) + 0 * others, 0) > 0.5:
            counts[area, month] = np.nan
            history.events.append(Event(Change.MISTYPED, month, (area,)))


def _leave_out_unfinished_month(history: History) -> None:
    """Leave out a last month that is far below the three before it, allowing for the season."""
    counts, last = history.counts, history.counts.shape[1] - 1
    if last < 3:
        return
    season = seasons(counts[:, :last])[1][:, np.arange(last - 3, last + 1) % 12]
    recent = counts[:, -4:] * np.minimum(season[:, -1:] / season, 1)
    lowest, latest = np.fmin.reduce(recent[:, :3], 1), recent[:, 3]
    is_low = (latest < _UNFINISHED_AREA * lowest) & (lowest >= _FEWEST)
    totals = recent[complete := np.isfinite(recent).all(axis=1)].sum(axis=0)
    is_widespread = complete.sum() > 1 and np.mean((latest < 0.8 * lowest)[complete]) > 0.5
    if is_widespread and _FEWEST <= totals[:3].min() > totals[3] / _UNFINISHED_PROGRAMME:
        is_low = np.isfinite(latest)
    if is_low.any():
        counts[is_low, last] = np.nan
        areas = tuple(np.flatnonzero(is_low).tolist())
        history.events.append(Event(Change.UNFINISHED, last, areas))


def _has_lasted(counts: Array, month: int) -> bool:
    """Whether admissions since ``month`` have kept to their new level, season for season."""
    later = np.arange(month + 12, len(counts))
    first_year = month + (later - month) % 12
    both = np.isfinite(counts[later] + counts[first_year])
    later, first_year = counts[later[both]], counts[first_year[both]]
    return (
        len(later) >= MONTHS_TO_LAST - 12
        and later.sum() >= 0.8 * first_year.sum()
        and later[-3:].sum() >= 0.7 * first_year[-3:].sum()
    )


def _rescale_lasting_growth(history: History) -> None:
    """Scale up an area's early months if it has since doubled from one year to the next, for good."""
    counts, least = history.counts, 9
    if counts.shape[1] < least + MONTHS_TO_LAST:
        return
    padded = np.pad(counts, ((0, 0), (12, 0)), constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 12, axis=1)
    years = np.where(np.isfinite(windows).sum(2) >= least, mean_known(windows, 2), np.nan)
    before, after = years[:, :-12], years[:, 12:]
    factors = np.nan_to_num(ratio(after, before)) * (after >= _FEWEST)
    for area in np.flatnonzero(factors.max(axis=1) >= 2).tolist():
        month, factor = int(factors[area].argmax()), float(factors[area].max())
        if _has_lasted(counts[area], month):
            counts[area, :month] *= factor
            history.settled[area] = max(history.settled[area], month + MONTHS_TO_LAST)
            history.events.append(Event(Change.GREW, month, (area,), factor=factor))


def without_events(counts: Array) -> History:
    """The counts as they are, for a past in which events cannot be seen."""
    return History(np.maximum(counts, 0), np.zeros(len(counts), bool), np.zeros(len(counts)))


def allow_for_events(counts: Array, names: Sequence[str]) -> History:
    """Find the events in a table of monthly admissions, with a row for each area."""
    history = without_events(counts)
    _leave_out_shut_months(history)
    _leave_out_slips(history)
    _pass_on_split_areas(history, names)
    _leave_out_unfinished_month(history)
    _rescale_lasting_growth(history)
    return history
