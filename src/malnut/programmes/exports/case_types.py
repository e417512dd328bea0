"""Work out which children each heading or label counts, so as to count new admissions once."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from malnut.files.plain_text import plain
from malnut.files.shares import names_a_share
from malnut.files.vocabulary import mentions, words

CARES = {"sam": "severe_care", "mam": "moderate_care"}
_MONTHS_IN = {"d": 1 / 30.4, "j": 1 / 30.4, "w": 7 / 30.4, "m": 1, "y": 12, "a": 12}
_UNIT = r"days?|d|jours?|weeks?|months?|mois|meses|mths?|mos?|m|years?|yrs?|y|ans|a[nñ]os"
_AGE = rf"(\d+)[\s_]*({_UNIT})?"
_BETWEEN = re.compile(rf"(?<![a-z\d]){_AGE}[\s_]*(?:-|–|_|to|à|a)[\s_]*{_AGE}(?![a-z\d])")
_BELOW = re.compile(
    rf"(?:<|under|below|less.than|moins.de|menores.de|(?<![a-z])u)[\s_=]*{_AGE}(?![a-z\d])"
)
_ABOVE = re.compile(rf"(?:[>≥]|over|above|plus.de|mayores.de)[\s_=]*{_AGE}(?![a-z\d])|{_AGE}\s*\+")
#: Other numbers with no unit, as in "MUAC >= 115", are no ages.
_USUAL_LIMITS = ("5", "6", "24", "59", "60")
_OLD = re.compile(r"(days?|weeks?|months?|years?)[\s_]old", re.IGNORECASE)
_LAST_M = re.compile(r"[\s_,]m\W*$", re.IGNORECASE)
_SEXES, _SETTINGS = ("male", "female"), ("outpatient", "inpatient")
_PLAIN = (
    *("admissions", "new", "cases", "total", "children", "dressing", "filler", "wasting"),
    *CARES.values(),
    *_SEXES,
    *_SETTINGS,
)


def _in_months(number: str, unit: str | None) -> float:
    return int(number) * _MONTHS_IN[(unit or ("y" if number == "5" else "m"))[0]]


def _ages(text: str) -> tuple[tuple[float, float] | None, str]:
    """Find the age range in a text, in months. Returns it, and the text without it.

    The range includes its start and excludes its end.

    >>> _ages("new 6-23 months")[0], _ages("under 6 months")[0], _ages("5-14 years")[0]
    ((6, 24), (0, 6), (60, 180))
    """
    text = re.sub(r"(?<![a-z])(five|cinq|cinco)(?![a-z])", "5", text.casefold())
    for found in _BETWEEN.finditer(text):
        unit = found[4] or "m"
        low, high = _in_months(found[1], found[2] or unit), _in_months(str(int(found[3]) + 1), unit)
        if low < high and (found[4] or high <= 61):
            return (low, high), text.replace(found[0], " ")
    if (below := _BELOW.search(text)) and (below[2] or below[1] in _USUAL_LIMITS):
        return (0, _in_months(below[1], below[2])), text.replace(below[0], " ")
    if (above := _ABOVE.search(text)) and (
        above[2] or above[4] or (above[1] or above[3]) in _USUAL_LIMITS
    ):
        low = _in_months(above[1] or above[3], above[2] or above[4])
        return (60 if low == 59 else low, math.inf), text.replace(above[0], " ")
    return None, text


@cache
def _known() -> frozenset[str]:
    """The words that do not restrict which children are counted.

    "With" and most single letters are not among them, because they may restrict the count.
    """
    found = {word for phrase in words(*_PLAIN) for word in phrase.split("_") if len(word) > 1}
    return frozenset(found - {"with", "avec", "con", "com"} | {"s", "d", "l", "infants"})


def _one_of(text: str, concepts: tuple[str, str]) -> str:
    found = [concept for concept in concepts if mentions(text, concept)]
    return found[0] if len(found) == 1 else ""


class Cases(NamedTuple):
    """The group of children that a heading or a label describes.

    An empty field means no restriction. ``rest`` holds the words that were not understood.
    """

    ages: tuple[float, float] | None
    sex: str
    setting: str
    rest: frozenset[str]

    @classmethod
    def of(cls, text: str) -> "Cases":
        """What a heading or a label says."""
        ages, bare = _ages(text)
        found = plain(bare).split("_")
        sex = _one_of(bare, _SEXES) or {"m": "male", "f": "female"}.get(found[-1], "")
        rest = {
            word for word in found if word and word not in _known() and not re.search(r"\d", word)
        }
        rest -= {"m", "f"} if sex else set()
        return cls(ages, sex, _one_of(bare, _SETTINGS), frozenset(rest))

    @property
    def is_a_part(self) -> bool:
        """Whether it names an age, a sex or a programme."""
        return any(self[:3])

    @property
    def is_over_five(self) -> bool:
        """Whether it counts only older people."""
        return self.ages is not None and self.ages[0] >= 60

    def holds(self, other: "Cases") -> bool:
        """Whether this group includes every child in the other group."""
        (low, high), (start, end) = (each.ages or (0, math.inf) for each in (self, other))
        same = self.sex in ("", other.sex) and self.setting in ("", other.setting)
        if self.ages and not other.ages:  # "6-59 months" beside "boys"
            return same and low <= 6 and high >= 60 and other.is_a_part
        return same and low <= start and end <= high

    def is_apart_from(self, other: "Cases") -> bool:
        """Whether no child can be in both."""
        (low, high), (start, end) = (each.ages or (0, math.inf) for each in (self, other))
        pairs = ((self.sex, other.sex), (self.setting, other.setting))
        return high <= start + 0.1 or end <= low + 0.1 or any(a and b and a != b for a, b in pairs)


def cases_of(names: Iterable[str]) -> dict[str, Cases]:
    """What each of a set of names counts. In "6-59 M" the M is boys if another name has girls."""
    found = {name: Cases.of(name) for name in names}
    if any(cases.sex == "female" for cases in found.values()):
        found |= {
            name: found[name]._replace(sex="male")
            for name in found
            if _LAST_M.search(name) and not found[name].sex
        }
    return found


def is_other_care(text: str, care: str) -> bool:
    """Whether a text is about the other kind of malnutrition's treatment, or about adults'."""
    (other,) = (concept for name, concept in CARES.items() if name != care)
    is_adults = mentions(text, "adults") and not mentions(text, "children")
    return is_adults or (mentions(text, other) and not mentions(text, CARES[care]))


def is_not_new(text: str) -> bool:
    """Whether a text counts exits, or children who were admitted before."""
    text = _OLD.sub(r"\1", text)
    # "Old" and "returned" may as well be said of a town or of refugees.
    others = Cases.of(text).rest - words("not_new")
    is_plain = not others or mentions(re.sub(r"(?i)\b(old|returned)\b", "", text), "not_new")
    return mentions(text, "exits") or (
        is_plain and mentions(text, "not_new") and not mentions(text, "new")
    )


def is_planned(text: str) -> bool:
    """Whether a label marks a target or a forecast. "Target group" names people, and does not."""
    return mentions(text, "planned") and not Cases.of(text).rest - words(
        "planned", "period", "month"
    )


def counts_cases(text: str, care: str) -> bool:
    """Whether a text counts this care's cases, as "SAM cases" does, without saying admissions."""
    is_plain = not Cases.of(text).rest and not mentions(text, "site") and not names_a_share(text)
    return is_plain and mentions(text, CARES[care]) and not is_other_care(text, care)


def counts_admissions(text: str, care: str) -> bool:
    """Whether a heading or an indicator's name may count some of this care's new admissions."""
    if (
        is_other_care(text, care)
        or mentions(_OLD.sub(r"\1", text), "not_new", "cumulative", "planned")
        or names_a_share(text)
    ):
        return False
    if mentions(" ".join(set(plain(text).split("_")) - words(*CARES.values())), "other_figure"):
        return False
    is_new_cases = mentions(text, "new") and mentions(text, "cases", CARES[care])
    return mentions(text, "admissions") or (is_new_cases and not Cases.of(text).rest)


def left_out(names: Sequence[str]) -> str:
    """Name who is clearly missing from these counts: a sex, some ages, outpatients, or ""."""
    parts = cases_of(names).values()
    bands = [part.ages or (0, math.inf) for part in parts]
    if {part.sex for part in parts} in ({"male"}, {"female"}):
        return "one sex"
    if not all(any(low <= age < high for low, high in bands) for age in range(6, 59)):
        return "some ages"
    return "outpatients" if {part.setting for part in parts} == {"inpatient"} else ""


def new_admissions(names: Sequence[str]) -> list[str]:
    """Choose the names that together count each new admission once, or none if that is unclear.

    New cases are preferred to all admissions, and a total is preferred to its parts.
    """
    cases = cases_of(names)
    if len(cases) < 2:
        return list(cases)
    common = frozenset.intersection(*(each.rest for each in cases.values()))
    known = [name for name in names if cases[name].rest == common and not mentions(name, "exits")]
    new = [name for name in known if mentions(name, "new")]
    for group in filter(None, (new, [name for name in known if name not in new])):
        widest = [
            name
            for name in group
            if not any(
                cases[o].holds(cases[name]) and not cases[name].holds(cases[o]) for o in group
            )
        ]
        are_apart = all(cases[a].is_apart_from(cases[b]) for a, b in combinations(widest, 2))
        is_all = not left_out(widest) and {cases[name].setting for name in widest} != {"outpatient"}
        # A count of other children, such as "< 6 months (by weight)", is certainly no part of these.
        are_apart &= not any(
            all(cases[name].is_apart_from(cases[other]) for other in widest)
            for name in names
            if name not in known
        )
        if are_apart and (is_all or len(group) == len(names)):
            return widest
    return []
