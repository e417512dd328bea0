"""The library's errors, warning and notes, and the phrases that their messages share."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from enum import Enum, auto
from numbers import Integral, Real
from pathlib import Path
from typing import Any, ClassVar

from malnut.remedies import Remedy, from_data, in_python, to_data

#: Writes a remedy as a sentence, in the terms of Python, a command or the form.
Terms = Callable[[Remedy], str]


class Kind(Enum):
    """What a note is about, where some code needs to know."""

    REMARK = auto()
    CAUTION = auto()
    MUCH_OEDEMA = auto()
    SPELLING = auto()
    SEVERAL_SURVEYS = auto()
    NO_MEASUREMENTS = auto()
    JOINED_INTO_A_YEAR = auto()


class Note(str):
    """A sentence that carries its kind, column and remedies, so that no code searches its wording.

    As a string it is the sentence alone, which is fit for a report. ``+`` keeps what it carries; an
    f-string does not.
    """

    #: In JupyterLab the reader of a page is the person who runs it, and so sees the remedies.
    remedies_on_pages: ClassVar[bool] = True
    kind: Kind
    column: str
    remedies: tuple[Remedy, ...]

    def __new__(
        cls, text: str, kind: Kind = Kind.REMARK, column: str = "", remedies: Iterable[Remedy] = ()
    ) -> "Note":
        """A text that is already a note keeps what it carries."""
        note = super().__new__(cls, text)
        note.kind, note.column, note.remedies = kind, column, tuple(remedies)
        if isinstance(text, Note):
            note.kind = kind if text.kind == Kind.REMARK else text.kind
            note.column, note.remedies = text.column or column, (*text.remedies, *note.remedies)
        return note

    def __add__(self, other: str) -> "Note":
        remedies = (*self.remedies, *Note(other).remedies)
        return Note(f"{self}{other}", self.kind, self.column or Note(other).column, remedies)

    def __radd__(self, other: str) -> "Note":
        return Note(f"{other}{self}", self.kind, self.column, self.remedies)

    @property
    def needs_action(self) -> bool:
        """Whether a person should look into it before trusting the results."""
        return self.kind not in (Kind.REMARK, Kind.JOINED_INTO_A_YEAR)

    def with_remedies(self, terms: Terms = in_python) -> str:
        """The sentence followed by its remedies, for the person who can apply them."""
        return " ".join([self, *map(terms, self.remedies)])

    def to_data(self) -> dict[str, Any]:
        """The note in a form that JSON can carry out of a notebook's kernel."""
        remedies = list(map(to_data, self.remedies))
        return {"text": str(self), "kind": self.kind.name, "remedies": remedies}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Note":
        """The note that :meth:`to_data` described."""
        return cls(data["text"], Kind[data["kind"]], remedies=map(from_data, data["remedies"]))


def advice(cause: str, *remedies: Remedy) -> Note:
    """A sentence that gives a cause, together with what the user can do about it."""
    return Note(cause, remedies=remedies)


class InputError(ValueError):
    """The input cannot give a trustworthy result. The message says why, and what to do.

    If there are several problems, each has a line of the message.
    """

    def __init__(self, *problems: object) -> None:
        super().__init__(*problems)
        self.notes = [Note(each if isinstance(each, str) else str(each)) for each in problems]

    def __str__(self) -> str:
        return self.message(in_python)

    def message(self, terms: Terms) -> str:
        """Each problem with its remedies, in the terms of the way that the user came in."""
        return "\n".join(note.with_remedies(terms) for note in self.notes)

    @property
    def note(self) -> Note:
        """All the problems as one note, to be part of another message."""
        remedies = (remedy for note in self.notes for remedy in note.remedies)
        column = self.notes[0].column if self.notes else ""
        return Note(" ".join(map(str, self.notes)), column=column, remedies=remedies)


class BuildError(RuntimeError):
    """A chapter or a page failed for a reason other than the user's input."""


class MalnutWarning(UserWarning):
    """A result was produced, but something about it needs a person's attention."""

    @property
    def note(self) -> Note:
        """What needs attention, with any remedies."""
        return Note(self.args[0] if self.args else "")

    def __str__(self) -> str:
        return self.note.with_remedies()


def warn(text: str) -> None:
    """Give a MalnutWarning, from the line of the user's own code that called the library."""
    frame, level, library = inspect.currentframe(), 1, Path(__file__).parent
    while frame and Path(frame.f_code.co_filename).is_relative_to(library):
        frame, level = frame.f_back, level + 1
    warnings.warn(MalnutWarning(text), stacklevel=level)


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


def nearest_hint(name: object, valid: Iterable[str]) -> str:
    """A question that suggests the valid name most like a wrong one, if any is like it."""
    choices = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(str(name).lower(), choices, n=1, cutoff=0.4)
    return f"Did you mean '{choices[nearest[0]]}'? " if nearest else ""


def unknown(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    choices = list(dict.fromkeys(valid))
    return InputError(
        f"Unknown {kind} '{name}'. {nearest_hint(name, choices)}Choose from: "
        f"{listing(choices, most=30)}."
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
