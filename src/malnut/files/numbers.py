"""Read numbers written with either decimal mark and any thousands separator."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from malnut.files.table import Table

#: What a column holds settles whether "1,234" is 1234 or 1.234 when no other cell does.
#: A measurement is never in the thousands, a count is a whole number, and of a factor (a
#: sampling weight, a cost) nothing is known.
Kind = Literal["measurement", "count", "factor"]

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d+)?")


def per_value(cells: pd.Series, convert: Callable[[str], Any], dtype: Any = float) -> pd.Series:
    """Apply ``convert`` once to each distinct cell of a table's column."""
    values = np.array([convert(text) for text in cells.array.categories.tolist()], dtype=dtype)
    return pd.Series(values[cells.array.codes], index=cells.index, dtype=dtype)


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'")
    text = text.replace("−", "-").replace("٫", ".").replace("٬", " ")
    return re.sub("[ '’]", "", text) if _SPACED_THOUSANDS.fullmatch(text) else text


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves, if it proves one."""
    marks = re.findall("[.,]", text)
    if not marks or _EITHER_WAY.fullmatch(text) or not re.fullmatch(r"[+-]?[\d.,]+", text):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1]


@lru_cache(maxsize=20_000)
def to_number(text: str, decimal: str | None = None) -> float:
    """One number, or NaN. ``decimal`` settles "1,234"; without it a lone mark is a decimal one.

    >>> to_number("3,550,827"), to_number("12,5"), to_number("1,234", ".")
    (3550827.0, 12.5, 1234.0)
    """
    if text.isascii() and text.isdigit():  # most distinct cells are identifiers
        return float(text)
    text = _tidy(text)
    decimal = _decimal_mark(text) or decimal or ("," if "," in text else ".")
    group = "," if decimal == "." else "."
    if group in text:
        if not re.fullmatch(
            rf"[+-]?\d{{1,3}}(\{group}\d{{2,3}})*\{group}\d{{3}}(\{decimal}\d*)?", text
        ):
            return np.nan
        text = text.replace(group, "")
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else np.nan


def reads_two_ways(text: str) -> bool:
    """Whether a number's one mark could be a decimal mark or could separate its thousands."""
    return bool(_EITHER_WAY.fullmatch(_tidy(text)))


def to_count(text: str) -> float:
    """A count of people or things, or NaN. A mark before three digits separates its thousands.

    >>> to_count("5.000"), to_count("5,000"), to_count("5 000"), to_count("1200,5")
    (5000.0, 5000.0, 5000.0, 1200.5)
    """
    return to_number(re.sub("[.,]", "", text) if reads_two_ways(text) else text)


def read_numbers(table: Table, heading: str, kind: Kind, units: str = "") -> pd.Series:
    """A column as numbers, with NaN for an empty or unreadable cell.

    ``units`` is a pattern for words that may follow a number, such as ``"mm|cm"``.
    """
    cells = table.cells[heading]
    suffix = re.compile(rf"(?<=\d)\s*({units})$", re.IGNORECASE)
    bare = {text: _tidy(suffix.sub("", text)) for text in cells.cat.categories}
    decimal = None
    doubtful = [text for text in bare if _EITHER_WAY.fullmatch(bare[text])]
    if doubtful and kind != "measurement":
        proven = {_decimal_mark(text) for text in bare.values()} - {None}
        if not proven and kind == "count":  # other columns may show the file's decimal mark
            texts = (
                text for name in table.cells for text in table.cells[name].cat.categories[:200]
            )
            proven = {_decimal_mark(text.rstrip("% ")) for text in texts} & {","}
            proven = proven if all(bare[text][-4] == "." for text in doubtful) else set()
        marks = {bare[text][-4] for text in doubtful}
        if len(proven) == 1:
            decimal = proven.pop()
        elif marks == {"," if kind == "count" else "."}:
            decimal = "."
        else:
            example = doubtful[0]
            raise table.error(
                heading,
                f"'{example}' could be {re.sub('[.,]', '', example)} or a decimal near "
                f"{round(to_number(example))}. Write the column without thousands separators"
                + (", in whole numbers." if kind == "count" else ", with a decimal point."),
                (cells == example).idxmax(),
            )
    if kind == "measurement":
        return per_value(cells, lambda text: _as_entered(to_number(bare[text])))
    return per_value(cells, lambda text: to_number(bare[text], decimal))


def _as_entered(value: float) -> float:
    """Undo storage in four bytes, which turns 99.9 into 99.9000015 and outlives any export.

    >>> _as_entered(99.9000015258789), _as_entered(23.98357)
    (99.9, 23.98357)
    """
    short = float(f"{value:.5g}")
    return short if abs(short - value) <= 1e-7 * abs(value) else value
