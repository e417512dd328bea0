"""The library's errors, warning and notes, and the phrases that their messages share."""

from collections.abc import Iterable
from difflib import get_close_matches
from enum import Enum, auto
from numbers import Integral, Real


class InputError(ValueError):
    """The input cannot give a trustworthy result. The message says why, and what to do."""


class BuildError(RuntimeError):
    """A chapter or a page failed for a reason other than the user's input."""


class MalnutWarning(UserWarning):
    """A result was produced, but something about it needs a person's attention."""


class Kind(Enum):
    """What a note is about, where some code needs to know."""

    REMARK = auto()
    CAUTION = auto()
    MUCH_OEDEMA = auto()
    SPELLING = auto()


class Note(str):
    """A sentence that carries its kind and its column, so that no code searches its wording."""

    kind: Kind
    column: str

    def __new__(cls, text: str, kind: Kind = Kind.REMARK, column: str = "") -> "Note":
        """A text that is already a note stays as it is."""
        if isinstance(text, Note):
            return text
        note = super().__new__(cls, text)
        note.kind, note.column = kind, column
        return note

    @property
    def needs_action(self) -> bool:
        """Whether a person should look into it before trusting the results."""
        return self.kind != Kind.REMARK


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, cutting a long list short.

    >>> listing(range(5), most=3)
    '0, 1, 2 and 2 more'
    """
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(str(name).lower(), choices, n=1, cutoff=0.4)
    hint = f" Did you mean '{choices[nearest[0]]}'?" if nearest else ""
    return InputError(
        f"Unknown {kind} '{name}'.{hint} Choose from: {listing(choices.values(), most=30)}."
    )


def whole_number(name: str, value: object, least: int) -> int:
    """Return ``value`` if it is a whole number of at least ``least``; refuse it otherwise."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least:,}, not {value!r}.")
    return int(value)


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return ``value`` if it is a finite number above zero; refuse it otherwise."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if 0 < number < float("inf") or (or_zero and number == 0):
            return number
    raise InputError(
        f"{name} must be a number {'from' if or_zero else 'above'} zero, not {value!r}."
    )
