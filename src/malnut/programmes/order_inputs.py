"""What is known of each area that is to be supplied, and what has to be assumed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from malnut.burden.admissions_forecast import Past
from malnut.burden.calibration import KEstimate, Period
from malnut.burden.caseload_distribution import Area
from malnut.burden.caseload_warnings import equation_cautions
from malnut.burden.choose_forecast import BORROWED, NO_BASIS, PUBLISHED, choose_bases
from malnut.burden.figures_with_limits import EVERY_CASE, Interval
from malnut.errors import InputError, listing
from malnut.files.file_summary import Reading
from malnut.files.months import MONTH_NAMES
from malnut.files.places import name_key

FIGURES = ("population", "prevalence", "coverage")


def _over(first: Period, later: Sequence[tuple[float, Period]], months: float) -> Period:
    """Average each figure over the months. A figure applies until a later row replaces it."""
    means: dict[str, Any] = {}
    for role in FIGURES:
        steps = [(at, getattr(row, role)) for at, row in [(0.0, first), *later] if at < months]
        steps = [(at, figure) for at, figure in steps if figure.estimate >= 0]
        if len(figures := {figure for _, figure in steps}) > 1:
            lengths = np.diff([0, *(at for at, _ in steps[1:]), months])
            means[role] = Interval(*np.average([x for _, x in steps], 0, lengths).tolist())
        elif figures:
            means[role] = figures.pop()
    return replace(first, months=months, **means)


@dataclass
class OrderInputs:
    """The figures for each area, and the assumptions made in collecting them.

    ``earlier`` has each area's past periods, and ``coming`` its figures at the start of the order.
    ``later`` has any rows for later periods, each with the month in which it begins. ``ended``
    names the areas that have closed or been split. ``cautions`` are warnings about
    the order, and ``checks`` are warnings about details of the files.
    """

    indicator: str = "sam"
    earlier: dict[str, list[Period]] = field(default_factory=dict)
    coming: dict[str, Period] = field(default_factory=dict)
    later: dict[str, list[tuple[float, Period]]] = field(default_factory=dict)
    ks: dict[str, KEstimate] = field(default_factory=dict)
    past: Past | None = None
    ended: list[str] = field(default_factory=list)
    last_12_months: dict[str, float] = field(default_factory=dict)
    month_names: Sequence[str] = MONTH_NAMES
    readings: list[Reading] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)

    @property
    def is_monthly(self) -> bool:
        """Whether the past came from an export, whose months have dates."""
        return self.past is not None and not self.past.yearly

    def areas(self, months: float) -> list[Area]:
        """Each area's caseload over the next months."""
        outlooks = self.past.outlooks(months) if self.past else {}
        coming = [
            replace(_over(each, self.later.get(name, ()), months), outlook=outlooks.get(name))
            for name, each in self.coming.items()
        ]
        history = [past for own in self.earlier.values() for past in own]
        return choose_bases([*history, *coming], self.ks, self.indicator)

    def spelt(self, name: str) -> str:
        """An area's name in the spelling that was read first."""
        return next((known for known in self.coming if name_key(known) == name_key(name)), name)


def say_what_is_assumed(found: OrderInputs, months: float) -> None:
    """Assume 100% coverage where it is needed and missing, and warn of each assumption made.

    Most of the warnings are about areas that have no past admissions.
    """
    without_past = [area.figures.area for area in found.areas(months) if not area.outlook]
    unknown = [name for name in without_past if math.isnan(found.coming[name].coverage.estimate)]
    found.coming |= {name: replace(found.coming[name], coverage=EVERY_CASE) for name in unknown}
    k_holds_coverage = all(
        math.isnan(past.coverage.estimate) for own in found.earlier.values() for past in own
    )
    if k_holds_coverage and unknown:
        # K then stands for coverage too, in the areas that lend it as in those that borrow it.
        found.earlier = {
            name: [replace(past, coverage=EVERY_CASE) for past in own]
            for name, own in found.earlier.items()
        }
    areas = found.areas(months)
    by_equation = [area for area in areas if not area.outlook and area.basis != NO_BASIS]

    def names(among: Sequence[Area]) -> str:
        return listing((area.figures.area or "the area" for area in among), most=20)

    if lost := [area for area in areas if area.basis == NO_BASIS]:
        needs = "It takes admissions in the last twelve months, or a population and a prevalence."
        if len(lost) == len(areas):
            raise InputError(f"There is nothing to order from. {needs}", *found.cautions)
        if unexplained := [area for area in lost if area.figures.area not in found.ended]:
            found.cautions.insert(
                0,
                f"There is no order for {names(unexplained)}, which the total leaves out. {needs}",
            )
    if assumed := [
        area
        for area in by_equation
        if area.figures.area in unknown and not (area.basis == BORROWED and k_holds_coverage)
    ]:
        found.cautions.append(
            f"No coverage was given for {names(assumed)}, so every case is taken to be admitted."
        )
    if borrowing := [area for area in areas if area.basis == BORROWED]:
        found.cautions.append(
            f"There are no recent admissions for {names(borrowing)}, so the other areas' K (new "
            "cases in a year for each present one) of "
            f"{borrowing[0].k.estimate:.1f} is used. It may not hold there."
        )
    if guessing := [area for area in areas if area.basis == PUBLISHED]:
        k = guessing[0].k
        found.cautions.append(
            f"There are no admissions and no K for {names(guessing)}, so a published K of "
            f"{k.estimate:.1f} is used, where the convention is 1.6. K differs so much between "
            f"places that it could be as high as {k.upper:.0f}. Order again as soon as you have a few "
            "months' reports."
        )
    found.cautions += [
        *equation_cautions(by_equation, found.indicator),
        *(text for area in areas for text in area.cautions),
    ]


def say_what_was_not_used(found: OrderInputs, months: float, *, has_earlier: bool) -> None:
    """Warn of the figures that were given but do not affect the order.

    A population, prevalence or coverage adjusts a forecast from admissions only if there is an
    earlier figure to compare it with. Without a programme table, the table of areas is also used as
    the earlier figures.
    """
    areas, unused = found.areas(months), dict[str, list[str]]()

    def is_idle(area: Area, role: str) -> bool:
        figure = getattr(area.figures, role)
        earlier = [getattr(past, role) for past in found.earlier.get(area.figures.area, ())]
        return figure.estimate >= 0 and not any(
            old.estimate > 0 and (has_earlier or old != figure) for old in earlier
        )

    for role in FIGURES:
        if idle := [a.figures.area or "the area" for a in areas if a.outlook and is_idle(a, role)]:
            unused.setdefault(listing(idle), []).append(role)
    for names, roles in unused.items():
        found.cautions.append(
            f"The {' or '.join(roles)} does not change the order for {names}, which rests on "
            "admissions. To have it do so, give the earlier figure too, in a programme table."
        )
    if idle := [
        area.figures.area or "the area"
        for area in areas
        if area.outlook and area.figures.area in found.ks
    ]:
        found.cautions.append(
            f"K was not used for {listing(idle)}, whose own admissions are better evidence."
        )
