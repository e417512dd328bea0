"""Find the periods that use the same survey, because pooling them does not reduce its error."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from malnut.arrays import Array
from malnut.burden.calibration import Period
from malnut.burden.figures_with_limits import Interval, count_log_error, log_variance
from malnut.errors import listing
from malnut.files.labels import label_key

SURVEYED = ("prevalence", "coverage")


class _Use(NamedTuple):
    """One period's use of a figure. ``name`` is that of its survey, or empty."""

    area: str
    name: str
    figure: Interval


def _uses(periods: Sequence[Period], role: str) -> list[_Use]:
    return [
        _Use(
            label_key(period.area),
            label_key(getattr(period, f"{role}_survey")) if role in SURVEYED else "",
            # 2.1% and 0.021 may differ in the last binary place.
            Interval(*(round(value, 12) for value in getattr(period, role))),
        )
        for period in periods
    ]


def _samples(uses: Sequence[_Use]) -> Array:
    """A number for each use, which is equal where the figures come from the same sample.

    A name is one sample within an area, and across areas if the figures are equal too: a survey
    that reports each district separately has a separate sample in each. With no name, equal
    figures are one sample within an area only.
    """
    named = {(use.area, use.figure): use.name for use in uses if use.name}
    numbers, first = np.arange(len(uses)), dict[Hashable, int]()
    for i, (area, name, figure) in enumerate(uses):
        name = name or named.get((area, figure), "")
        for link in [(name, area), (name, figure)] if name else [("", area, figure)]:
            numbers[numbers == numbers[i]] = numbers[first.setdefault(link, i)]
    return numbers


def log_covariance(periods: Sequence[Period]) -> Array:
    """The covariance matrix of the errors in the periods' log(L / CNP)."""
    covariance = np.diag([count_log_error(p.admissions) ** 2 for p in periods if p.admissions])
    errors = {role: np.sqrt([log_variance(getattr(p, role)) for p in periods]) for role in SURVEYED}
    errors["population"] = np.array([count_log_error(p.population) for p in periods])
    for role, error in errors.items():
        samples = _samples(_uses(periods, role))
        covariance += np.outer(error, error) * np.equal.outer(samples, samples)
    return covariance


def _groups(keys: Iterable[Hashable], uses: Sequence[_Use]) -> list[list[int]]:
    """The positions that have a key in common. An exact figure has no error to share."""
    found = defaultdict(list)
    for i, key in enumerate(keys):
        if uses[i].figure.standard_error:
            found[key].append(i)
    return [group for group in found.values() if len(group) > 1]


def _notes(periods: Sequence[Period], role: str) -> Iterable[str]:
    uses = _uses(periods, role)
    samples, remedy = _samples(uses).tolist(), f"{role}_survey"
    shared = _groups(samples, uses)

    def names(groups: list[list[int]]) -> str:
        given = (getattr(periods[i], remedy) for group in groups for i in group)
        return listing(dict.fromkeys(map(repr, filter(None, given))))

    if any(not uses[i].name for group in shared for i in group):
        where = " in one area" if any(use.area for use in uses) else ""
        yield (
            f"Periods{where} with the same {role} figures are taken to share that survey. If the "
            f"surveys were separate, give each survey its own name as {remedy}."
        )
    if differing := [group for group in shared if len({uses[i].figure for i in group}) > 1]:
        yield (
            f"The {role} figures differ under one survey's name ({names(differing)}). They are "
            "taken to share that survey's error. If they come from separate samples, give each sample "
            "its own name."
        )
    if split := [
        group
        for group in _groups([use.name for use in uses], uses)
        if uses[group[0]].name and len({samples[i] for i in group}) > 1
    ]:
        yield (
            f"The same survey ({names(split)}) gives different {role} figures for different areas, so "
            "it is taken to have a separate sample in each area."
        )
    if any(
        len({samples[i] for i in group}) > 1 and not all(uses[i].name for i in group)
        for group in _groups([use.figure for use in uses], uses)
    ):
        yield (
            f"Equal {role} figures in different areas are taken to come from separate surveys. If "
            f"one survey covered them, the pooled intervals are too narrow. To correct them, "
            f"give that survey's name as {remedy}."
        )


def sharing_notes(periods: Sequence[Period]) -> list[str]:
    """Notes on which periods were assumed to share a survey, and how to correct that."""
    notes = [note for role in SURVEYED for note in _notes(periods, role)]
    populations = _uses(periods, "population")
    if _groups(_samples(populations).tolist(), populations):
        notes.append(
            "Periods of one area that have the same population and limits are taken to share the "
            "error in that population."
        )
    return notes
