"""The kinds of setting. Each turns what a user gave, typed or not, into the value that is meant.

Converting a value a second time changes nothing. A value that cannot be used raises ``Unusable``.
"""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import yaml

from malnut.errors import InputError, listing, nearest_hint
from malnut.files.named_columns import chosen_roles, role_pairs, several
from malnut.files.numbers import reads_two_ways, to_count, to_number
from malnut.files.open_file import split_sheet
from malnut.files.public_data import by_name
from malnut.files.shares import has_percent, to_share, with_its_limits

# A heading may have a comma too, and so may the codes in brackets after it.
_BETWEEN_PAIRS = re.compile(r",(?=\s*\w+\s*=)(?![^()]*\))")


class Unusable(Exception):
    """A value that a setting cannot have. The message says what to give instead."""


class SettingKind:
    """What all kinds have in common. As it stands, it is any short text."""

    def convert(self, value: Any) -> Any:
        """The value that is meant."""
        if isinstance(value, bool) or not isinstance(value, str | Real):
            raise Unusable("Give one name.")
        return str(value).strip()

    def in_words(self, value: Any) -> str:
        """A converted value as a report shows it."""
        return str(value)


class Text(SettingKind):
    """A name of the user's own."""


class Column(SettingKind):
    """The heading of one column."""


@dataclass(frozen=True)
class File(SettingKind):
    """A file, a sheet of one, or a public survey's name. Python may also give the table itself."""

    may_be_folder: bool = False

    def convert(self, value: Any) -> Any:
        """The path, if there is such a file."""
        if not isinstance(value, str | os.PathLike | Real):
            return value
        try:
            path = by_name(str(value) if isinstance(value, Real) else value)
        except InputError as error:
            raise Unusable(str(error)) from None
        if not str(path) or not os.path.exists(split_sheet(str(path))[0]):
            raise Unusable(f"There is no such file. Paths start from {Path.cwd()}.")
        return path

    def in_words(self, value: Any) -> str:
        """The file's name, without the folders of the computer that ran the report."""
        return Path(value).name if isinstance(value, str | os.PathLike) else "a data frame"


class Switch(SettingKind):
    """Yes or no."""

    def convert(self, value: Any) -> bool:
        """True or False."""
        text = str(value).strip().lower()
        if text in ("yes", "y", "true", "on", "1", "1.0"):
            return True
        if text in ("no", "n", "false", "off", "0", "0.0"):
            return False
        raise Unusable("Give yes or no.")

    def in_words(self, value: Any) -> str:
        """Either "yes" or "no"."""
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(SettingKind):
    """One of a few words, each with the label that the form and the reports show."""

    labels: Mapping[str, str]

    def convert(self, value: Any) -> str:
        """The word in lower case."""
        if (word := str(value).strip().lower()) not in self.labels:
            raise Unusable(f"{nearest_hint(word, self.labels)}Choose from: {listing(self.labels)}.")
        return word

    def in_words(self, value: Any) -> str:
        """The word's label."""
        return self.labels[value]


@dataclass(frozen=True)
class Number(SettingKind):
    """A number above ``above``, or from ``least``.

    One that is ``small`` is never in the thousands, so its "1,500" is one and a half.
    """

    example: str
    least: float | None = None
    above: float = 0
    small: bool = True

    def read(self, text: str) -> float:
        """The number that was typed, or NaN."""
        if not self.small and reads_two_ways(text):
            raise Unusable(
                f"It could be {to_count(text):.0f} or {to_number(text):g}. Write one of those."
            )
        return to_number(text)

    def fits(self, number: float) -> bool:
        """Whether a number is in the setting's range."""
        is_enough = number > self.above if self.least is None else number >= self.least
        return is_enough and number < math.inf

    def advice(self, number: float) -> str:
        """What to give in place of a number that does not fit, or that could not be read."""
        lowest = f"above {self.above:g}" if self.least is None else f"of {self.least:,g} or more"
        return f"Give a number {lowest}, such as {self.example}."

    def convert(self, value: Any) -> Any:
        """The number."""
        number = math.nan
        if isinstance(value, str):
            number = self.read(re.sub(r"(?<=\d)_(?=\d)", "", value.strip()))
        elif isinstance(value, Real) and not isinstance(value, bool):
            number = float(value)
        if not self.fits(number):
            raise Unusable(self.advice(number))
        return number

    def in_words(self, value: Any) -> str:
        """The number without needless decimals."""
        return f"{value:,.10g}"


@dataclass(frozen=True)
class Count(Number):
    """A number of cartons, people or repeats. "5.000", "5,000" and "5 000" are five thousand.

    Unless it must be ``whole`` it may have decimals, as an estimated population does. Typed
    decimals are refused below ``decimals_from``, because "320.04" may be 320.040 without its zero.
    """

    whole: bool = False
    decimals_from: float = 0

    def read(self, text: str) -> float:
        """The count that was typed, or NaN."""
        if (count := to_count(text)) % 1 > 0 and 0 < count < self.decimals_from:
            raise Unusable("It is not a whole number. Write only its digits.")
        return count

    def fits(self, number: float) -> bool:
        """Whether it is in the range, and whole if it must be."""
        return super().fits(number) and not (self.whole and number % 1)

    def advice(self, number: float) -> str:
        """What to give instead."""
        if self.whole:
            return f"Give a whole number of {self.least:,g} or more, such as {self.example}."
        return super().advice(number)

    def convert(self, value: Any) -> Any:
        """The count, as an integer if it is one."""
        number = super().convert(value)
        if isinstance(value, Integral) or (isinstance(value, str) and value.isdecimal()):
            return int(value)  # a long seed would lose digits as a float
        return number if number % 1 else int(number)


@dataclass(frozen=True)
class Proportion(Number):
    """A proportion, such as 0.05, or the same as a percentage with its sign, such as 5%."""

    most: float | None = None  # if there is none, it is below 100%

    def read(self, text: str) -> float:
        """The proportion that was typed, or NaN."""
        return to_share(text)

    def fits(self, number: float) -> bool:
        """Whether it is in the range."""
        return super().fits(number) and (number < 1 if self.most is None else number <= self.most)

    def advice(self, number: float) -> str:
        """The range, and how to write the percentage that was probably meant."""
        lowest = f"above {self.above:.0%}" if self.least is None else f"at least {self.least:.0%}"
        highest = "below 100%" if self.most is None else f"at most {self.most:.0%}"
        text = f"It must be {lowest} and {highest}"
        if self.fits(number / 100):
            return f"{text}. If you mean {number:g}%, write {number:g}% or {number / 100:g}."
        return f"{text}, such as {self.example}."

    def in_words(self, value: Any) -> str:
        """The percentage."""
        return f"{100 * value:.10g}%"


@dataclass(frozen=True)
class WithLimits(SettingKind):
    """A figure alone, or with its 95% limits as reports print them: "2% (1.2; 3.1)".

    Text with limits or a per cent sign stays text. Python may also give three numbers, or a result.
    """

    figure: Number

    def convert(self, value: Any) -> Any:
        """The number, or the text once it is checked."""
        if not isinstance(value, str | Real):
            return value
        text = str(value).strip()
        if not (parts := with_its_limits(text)):
            number = self.figure.convert(value)
            return text if has_percent(text) else number
        estimate, lower, upper = self.figure.convert(parts[0]), *map(self.figure.read, parts[1:])
        if not lower <= estimate <= upper:
            raise Unusable(
                "Give the estimate, then in brackets its lower limit and its upper limit, in one "
                f"unit, such as {self.figure.example}."
            )
        return text

    def in_words(self, value: Any) -> str:
        """The figure as it was given."""
        return self.figure.in_words(value) if isinstance(value, Real) else str(value)


@dataclass(frozen=True)
class ListOf(SettingKind):
    """Several values of one kind: a list, or text with commas between them."""

    item: SettingKind

    def convert(self, value: Any) -> list[Any]:
        """The list."""
        if isinstance(value, str) and isinstance(self.item, Column):
            value = [part.strip(" '\"") for part in value.strip().strip("[]").split(",")]
        elif isinstance(value, str) or not isinstance(value, Iterable):
            value = [value]
        return [self.item.convert(each) for each in value if each != ""]

    def in_words(self, value: Any) -> str:
        """The values, with commas between them."""
        return ", ".join(map(self.item.in_words, value))


class ColumnsForRoles(SettingKind):
    """A heading for each role: a mapping, or text such as "muac=arm, sex=gender"."""

    def convert(self, value: Any) -> dict[str, Any]:
        """The mapping."""
        try:
            if isinstance(value, str) and value.lstrip().startswith("{"):
                pairs = yaml.load(value, yaml.BaseLoader).items()
                value = {role: None if name in ("None", "null") else name for role, name in pairs}
            elif isinstance(value, str):
                value = role_pairs(_BETWEEN_PAIRS.split(value))
            chosen_roles(value := dict(value))
        except InputError as error:
            raise Unusable(str(error)) from None
        except (TypeError, ValueError, yaml.YAMLError):
            raise Unusable("Pair each role with a heading, like muac=muac1.") from None
        return dict(value)

    def in_words(self, value: Any) -> str:
        """Each heading with its role."""
        named = {role.replace("_", " "): several(name, [str(name)]) for role, name in value.items()}
        return ", ".join(
            f"'{' + '.join(names)}' as {role}" if names else f"no {role}"
            for role, names in named.items()
        )
