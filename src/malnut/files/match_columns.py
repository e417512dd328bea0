"""Give a table's columns their roles, on the evidence of heading, variable label and values.

Every kind of table is read through this module. A reader declares its roles; :class:`Columns`
ranks the columns that could play each, and chooses among them with the reader's own test of
whether their values make sense.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

import pandas as pd

from malnut.errors import InputError, advice, listing
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.vocabulary import JOINED_WORDS, entries, mentions, words
from malnut.remedies import ChooseColumn

#: A column's values as a role would have them, or None if they make no sense for it.
Sense = Callable[[str], pd.Series | None]
Agree = Callable[[pd.Series, pd.Series], bool]

_LONGEST_HEADING = 300
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_GROUP_MARK = re.compile(r"[/:.-](?=[^\W\d])")
_FORM_MARKUP = re.compile(r"\$\{[^}]*\}|</?[a-z][^<>]*>")
_AGE_RANGE = re.compile(
    r"\d+[\W_]+(?:(?:to|à|a)[\W_]+)?\d+[\W_]*(?:months?|mois|meses)", re.IGNORECASE
)
_INNER_BREAK = re.compile(rf"{JOINED_WORDS.pattern}|(?<=[^\W\d_])(?=\d)|(?<=\d)(?=[^\W\d_])")
_QUESTION_NUMBER = re.compile(r"[a-z]{0,2}\d+[a-z]?|[a-z]")


class Strength(IntEnum):
    """How surely a heading names a role."""

    RESEMBLES = 1  # the role's name among words that we do not know: "muac_followup"
    NAMED = 2  # a short form, or the name in a question: "wt", "What is the child's MUAC?"
    EXACT = 3  # the name, with at most a unit or a group: "anthro/MUAC (mm)"


@dataclass(frozen=True)
class Role:
    """A role, named as in the vocabulary, and the concepts that rule a heading out of it."""

    name: str
    not_with: tuple[str, ...] = ()


class Match(NamedTuple):
    """The role that a heading names. Of two equally strong, the longer phrase wins."""

    strength: Strength
    length: int
    role: str


def is_anothers(text: str) -> bool:
    """Whether some words are about another person, such as the mother, and not also the child."""
    return mentions(text, "other_person") and not mentions(text, "children")


def _joined_and_apart(text: str, around: str) -> Iterable[tuple[str, str]]:
    """Words that are joined can rule a role out, as they do when they are apart."""
    apart = _INNER_BREAK.sub(" ", text)
    if apart != text:
        joined = (word for word in re.findall(r"[^\W_]+", text) if JOINED_WORDS.search(word))
        yield plain(text), " ".join([around, *joined])
    yield plain(apart), around


def _readings(heading: str) -> Iterable[tuple[str, str]]:
    """Ways to divide a heading into the words that name the column, and those around them."""
    heading = _AGE_RANGE.sub(" u5 ", _FORM_MARKUP.sub(" ", heading))
    # A short remark in brackets can change the meaning, as in "MUAC (mother)". A long one is a hint.
    remarks = " ".join(text for text in _BRACKETS.findall(heading) if len(text.split()) <= 2)
    bare = _BRACKETS.sub(" ", heading)
    *groups, last = _GROUP_MARK.split(bare)
    yield from _joined_and_apart(bare, remarks)
    if groups and not re.search(
        r"(^|_)(for|pour|para|weight|poids|peso)$", plain(" ".join(groups))
    ):
        owners = " ".join(group for group in groups if is_anothers(group))
        yield from _joined_and_apart(last, f"{remarks} {owners}")


def _strength(entry: str, rest: list[str]) -> Strength | None:
    """How strong a heading is that holds a vocabulary's entry and these other words."""
    if rest and re.fullmatch(r"\d", rest[-1]):  # a second reading, or a copy
        rest = rest[:-1]
    if words("dressing").issuperset(rest):
        return Strength.NAMED if entry.startswith("~") else Strength.EXACT
    if all(
        word in words("dressing", "filler") or _QUESTION_NUMBER.fullmatch(word) for word in rest
    ):
        return Strength.NAMED
    return None if entry.startswith(("=", "~")) else Strength.RESEMBLES


@cache
def _phrases(role: Role) -> list[tuple[str, str]]:
    return [(entry, f"_{entry.lstrip('=~')}_") for entry in entries(role.name)]


@lru_cache(maxsize=20_000)
def match(heading: str, roles: tuple[Role, ...]) -> Match | None:
    """The role that a heading names most strongly. A tie goes to the earlier role.

    >>> roles = (Role("muac", ("derived",)), Role("age"))
    >>> match("anthro/MUAC (mm)", roles).strength.name, match("muac_flag", roles)
    ('EXACT', None)
    """
    found = []
    for name, around in _readings(heading) if len(heading) < _LONGEST_HEADING else ():
        padded = f"_{name}_"
        for position, role in enumerate(roles):
            for entry, phrase in _phrases(role):
                if phrase not in padded:
                    continue
                rest = padded.replace(phrase, "_", 1).strip("_")
                strength = _strength(entry, rest.split("_") if rest else [])
                if strength and not (
                    role.not_with and mentions(f"{rest} {around}", *role.not_with)
                ):
                    # "months" inside "age_months" or "coverage_months" is only a unit.
                    length = 0 if entry.startswith("=") else phrase.count("_")
                    found.append((strength, length, -position, role.name))
    if not found:
        return None
    strength, length, _, name = max(found)
    return Match(strength, length, name)


def recogniser(
    roles: tuple[Role, ...], named: Iterable[str] = (), resemblance: float = 1
) -> Callable[[str], float]:
    """How much a cell looks like a heading for these roles, or is one that the user ``named``."""
    own = set(map(plain, named))

    def recognises(text: str) -> float:
        if len(text) < _LONGEST_HEADING and plain(text) in own:
            return 1
        found = match(text, roles)
        return 0 if found is None else resemblance if found.strength == Strength.RESEMBLES else 1

    return recognises


def same_groups(first: pd.Series, second: pd.Series) -> bool:
    """Whether two columns of labels divide the rows alike, as a code and its name do."""
    pairs = pd.DataFrame({"a": first, "b": second}).dropna().drop_duplicates()
    return pairs["a"].is_unique and pairs["b"].is_unique


def same_within(tolerance: float) -> Agree:
    """A test that two columns of numbers agree wherever both have a value."""
    return lambda first, second: not ((first - second).abs() > tolerance + 1e-9).any()


class Conflict(InputError):
    """Several columns could play one role, and they disagree."""

    def __init__(self, table: Table, role: str, values: Mapping[str, pd.Series]) -> None:
        self.values = values
        self.problem = (
            f"{table.name}: the columns {listing(map(repr, values))} could each be the "
            f"{role.replace('_', ' ')}, and they differ."
        )
        super().__init__(advice(self.problem, ChooseColumn("Choose one", role)))


class Columns:
    """The columns of a table that have data, each with the role that it may play.

    A role that the user has ``named`` has those candidates and no others.
    """

    def __init__(
        self,
        table: Table,
        roles: tuple[Role, ...],
        skip: Iterable[str] = (),
        named: Mapping[str, list[str]] | None = None,
    ) -> None:
        self.table, self.named = table, dict(named or {})
        self.matches: dict[str, Match] = {}
        skipped = set(skip)
        given = {heading: role for role, headings in self.named.items() for heading in headings}
        for heading in table.cells:
            if heading in given:
                self.matches[heading] = Match(Strength.EXACT, 0, given[heading])
            elif heading not in skipped:
                found = self._evidence(heading, roles)
                if found and table.has_data(heading):
                    self.matches[heading] = found

    def _evidence(self, heading: str, roles: tuple[Role, ...]) -> Match | None:
        """A variable label can name a role that the heading does not, or rule out one that it does."""
        by_heading, label = match(heading, roles), self.table.descriptions.get(heading)
        if not label:
            return by_heading
        if by_heading and by_heading.role == "whz" and mentions(label, "other_standard"):
            return None
        is_personal = by_heading and any(
            role.name == by_heading.role and "other_person" in role.not_with for role in roles
        )
        if is_personal and is_anothers(label):
            return None
        by_label = match(label, roles)
        if by_label and (by_heading is None or by_heading.strength < Strength.NAMED):
            return by_label._replace(strength=min(by_label.strength, Strength.NAMED))
        return by_heading

    def candidates(self, role: str, least: Strength = Strength.RESEMBLES) -> list[str]:
        """The columns that could play a role, strongest first and then in the file's order."""
        if role in self.named:
            return self.named[role]
        found = [
            heading
            for heading, match in self.matches.items()
            if match.role == role and match.strength >= least
        ]
        return sorted(found, key=lambda heading: -self.matches[heading].strength)

    def choose(
        self,
        role: str,
        sense: Sense,
        agree: Agree | None,
        among: Sequence[str] | None = None,
    ) -> list[str]:
        """The column for a role, followed by any others that say the same; or none.

        A column whose values make sense beats one whose values do not, and then the stronger
        heading wins. An exact heading is kept even without sense if nothing else has any, so that
        its reader can say what is wrong. With no ``agree``, any candidate will do.

        Raises
        ------
        Conflict
            If the strongest candidates disagree.
        """
        found = self.candidates(role) if among is None else list(among)
        strength = {heading: self.matches[heading].strength for heading in found}
        exact = [heading for heading in found if strength[heading] == Strength.EXACT]
        if found == exact and len(found) <= 1:
            return found
        sensible = {name: values for name in found if (values := sense(name)) is not None}
        if not sensible:
            return exact[:1]
        best = max(strength[heading] for heading in sensible)
        if best == Strength.RESEMBLES and exact:
            return exact[:1]
        rivals = {name: values for name, values in sensible.items() if strength[name] == best}
        first = next(iter(rivals))
        if agree is None:
            return [first]
        if not all(agree(one, other) for one in rivals.values() for other in rivals.values()):
            raise Conflict(self.table, role, rivals)
        return [
            heading
            for heading, values in sensible.items()
            if strength[heading] >= min(best, Strength.NAMED) and agree(rivals[first], values)
        ]
