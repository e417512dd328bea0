"""The one rule for shares: percentages and proportions, alone or with their limits."""

import re

from malnut.files.numbers import to_number
from malnut.files.vocabulary import words

_WORDS = "|".join(word.replace("_", "[ _]") for word in sorted(words("percent"), reverse=True))
_PERCENT = re.compile(rf"[%％٪]|(?<![a-z])(?:{_WORDS})(?![a-z])", re.IGNORECASE)
_NOT_A_COUNT = re.compile(
    r"percent|pct|pourcent|porcent|proportion|preval|(?<![a-z])(taux|tasa|taxa|rate|a?cum|running)",
    re.IGNORECASE,
)
_WITH_LIMITS = re.compile(
    r"(.+?)\s*[(\[](?:95\s*%\s*\w*\W*\s)?(.+?)\s*(?:;|,\s|-|–|to|à)\s*(.+?)[)\]]"
)


def has_percent(text: str) -> bool:
    """Whether a cell or a heading says "per cent", by its sign or in words."""
    return bool(_PERCENT.search(text))


def names_a_share(heading: str) -> bool:
    """Whether a heading is that of a share or a running total, which often stand beside counts."""
    return has_percent(heading) or bool(_NOT_A_COUNT.search(heading))


def to_share(text: str, percent: bool = False) -> float:
    """A cell as a proportion, or NaN. ``percent`` says that a bare number is a percentage.

    >>> to_share("12,5 %"), to_share("0.125"), to_share("12.5", percent=True)
    (0.125, 0.125, 0.125)
    """
    return to_number(_PERCENT.sub("", text)) / (100 if percent or has_percent(text) else 1)


def with_its_limits(text: str) -> list[str] | None:
    """The three parts of a figure that has its limits in brackets.

    >>> with_its_limits("1.6% (0.5; 2.7)"), with_its_limits("1.6%")
    (['1.6%', '0.5%', '2.7%'], None)
    """
    if not (match := _WITH_LIMITS.fullmatch(text)):
        return None
    unit = "%" if any(map(has_percent, match.groups())) else ""
    return [_PERCENT.sub("", part).strip() + unit for part in match.groups()]
