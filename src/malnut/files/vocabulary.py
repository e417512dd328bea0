"""Look words up in ``vocabulary.toml``, in all its languages at once."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from malnut.files.plain_text import plain

#: The place between two words that are joined, as in oedemaConfirm or MUACFlag.
JOINED_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LANGUAGES = tomllib.loads((files("malnut.files") / "vocabulary.toml").read_text("utf-8"))


@cache
def entries(concept: str) -> tuple[str, ...]:
    """A concept's words and phrases as the table has them, with their marks."""
    found = [entry for terms in _LANGUAGES.values() for entry in terms.get(concept, "").split()]
    if not found:
        raise KeyError(concept)
    return tuple(found)


@cache
def words(*concepts: str) -> frozenset[str]:
    """The words and phrases for any of the concepts."""
    return frozenset(entry.lstrip("=~") for concept in concepts for entry in entries(concept))


def mentions(text: str, *concepts: str) -> bool:
    """Whether a text has one of the concepts' words or phrases in it.

    >>> mentions("Âge de la mère", "other_person"), mentions("Emerey", "other_person")
    (True, False)
    """
    padded = f"_{plain(text)}_"
    if (apart := JOINED_WORDS.sub(" ", text)) != text:
        padded += f" _{plain(apart)}_"
    return any(f"_{word}_" in padded for word in words(*concepts))


def month_number(word: str) -> int | None:
    """The month that a plain word names or abbreviates.

    >>> month_number("septembre"), month_number("dic"), month_number("total")
    (9, 12, None)
    """
    for position, stem in enumerate(entries("month_names")):
        if word.startswith(stem):
            return position % 12 + 1
    return None
