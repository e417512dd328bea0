"""Warnings about caseloads that are calculated from the caseload equation."""

from collections.abc import Iterator, Sequence
from typing import Any

from malnut.burden.caseload_distribution import Area
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.figures_with_limits import EVERY_CASE
from malnut.errors import listing

_RARE_FOR_SAM = 0.1
_WORDS = {"prevalence": "the prevalence", "coverage": "coverage", "k": "K"}


def _without_limits(areas: Sequence[Area]) -> list[str]:
    figures: dict[str, list[Any]] = {
        "prevalence": [area.figures.prevalence for area in areas],
        "coverage": [a.figures.coverage for a in areas if a.figures.coverage != EVERY_CASE],
        "k": [area.k for area in areas],
    }
    return [name for name in figures if any(each.lower == each.upper for each in figures[name])]


def equation_cautions(areas: Sequence[Area], indicator: str = "sam") -> Iterator[str]:
    """Warn of likely input mistakes, missing limits, zero prevalence and periods under a year."""
    if any(area.k.estimate == 1 + DEFAULT_K and not area.k_source for area in areas):
        yield (
            f"K was given as {1 + DEFAULT_K}, and the cases are multiplied by 1 + K. The usual "
            f"multiplier of {1 + DEFAULT_K} already includes the 1. If you meant that multiplier, "
            f"give {DEFAULT_K} as K."
        )
    if indicator == "sam" and any(a.figures.prevalence.estimate > _RARE_FOR_SAM for a in areas):
        yield (f"A prevalence of SAM over {_RARE_FOR_SAM:.0%} is rare. Check that it is not GAM.")
    if exact := [_WORDS[name] for name in _without_limits(areas)]:
        yield (
            f"There are no limits for {' or '.join(exact)}, so the intervals are too narrow. The "
            "order is therefore less likely to be enough than stated. Give the 95% limits after the "
            "estimate, as in '45% (35; 55)' or, for K, '4 (2.5; 6.2)'."
        )
    if empty := [area.figures.label or "the area" for area in areas if not area.expected]:
        yield (
            f"No case was found in {listing(empty)}. A survey can find no case even where there are "
            "some, so the order there is calculated from the upper limit of the prevalence."
        )
    if any(area.figures.months < 12 for area in areas):
        yield (
            "The caseload includes the cases that are already present, as well as the new cases. This "
            "is right for a new programme. It is too high for a programme that is already running, "
            "which should order from its past admissions."
        )


def sharing_remarks(areas: Sequence[Area]) -> Iterator[str]:
    """Say which inputs several areas share, because those errors do not cancel in the total."""
    for name, word in _WORDS.items():
        is_shared = len({area.source(name) for area in areas}) < len(areas)
        if is_shared and name not in _without_limits(areas):
            yield (
                f"Areas with the same {word.removeprefix('the ')} share its error, so that error does "
                "not become smaller when the areas are added up."
            )
