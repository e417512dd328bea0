"""Read columns of names and identifiers, and find the ones that differ only by a slip."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from malnut.errors import Kind, Note, listing
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.table import Table
from malnut.files.totals import are_totals as are_totals  # released here
from malnut.files.vocabulary import words

_MOST_COMPARED = 5_000
_SERIAL_WORD = re.compile(r"[a-z]|[ivx]+|[a-z]?\d+[a-z]?")


def read_labels(table: Table, heading: str, *, described: bool = True) -> pd.Series:
    """A column of names or identifiers, in which "Bay", "bay " and "BAY" are one, as are 7 and 07.

    Each label is given as first written. An empty cell stays "". A code is shown by its value
    label, unless ``described`` is false; codes that share a label stay apart.
    """
    cells = table.cells[heading]
    names = _distinct_names(cells, table.labels.get(heading, {}) if described else {})
    first: dict[str, str] = {}

    def label(code: str) -> str:
        text = names.get(code, code)
        key = label_key(text)
        return first.setdefault(
            key, key if key.isdigit() and not re.fullmatch("[0-9]+", text) else text
        )

    return per_value(cells, label, object)


def are_whole_numbers(labels: Iterable[str]) -> bool:
    """Whether labels can all be given as integers with nothing lost."""
    return all(re.fullmatch("0|[1-9][0-9]{0,14}", label) for label in labels)


def codes_in(heading: str) -> dict[str, str]:
    """The value labels that a heading spells out.

    >>> codes_in("Sex (1=female, 2=male)"), codes_in("Sexe: M = 1 / F = 0"), codes_in("MUAC")
    ({'1': 'female', '2': 'male'}, {'1': 'M', '0': 'F'}, {})
    """
    first = re.search(r"(\w)\s*=", heading)
    if first and first[1].isdigit():
        pairs = re.findall(r"(\d+)\s*=\s*([^\W\d]+(?: [^\W\d]+)*)", heading)
    else:
        pairs = [(code, label) for label, code in re.findall(r"([^\W\d]+)\s*=\s*(\d+)", heading)]
    return dict(pairs) if len(pairs) > 1 else {}


def _distinct_names(cells: pd.Series, labels: dict[str, str]) -> dict[str, str]:
    """A name for each code in use: its label, with the code added if another has the same."""
    if not labels:
        return {}
    names = {code: labels.get(code, code) for code in cells.unique() if code}
    names = {
        code: "" if plain(name) in words("no_answer") else name for code, name in names.items()
    }
    uses = Counter(map(label_key, names.values()))
    return {
        code: f"{name} ({code})" if name and uses[label_key(name)] > 1 else name
        for code, name in names.items()
    }


def label_key(text: str) -> str:
    """What two spellings of one label have in common."""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if re.fullmatch(r"\d(\.\d+)?e\+\d\d?", text):  # as a spreadsheet may write a whole number
        text = f"{float(text):.15g}"
    number = re.fullmatch(r"0*(\d+|\d{1,3}(?: \d{3})+)([.,]0{1,2})?", text)
    return number[1].replace(" ", "") if number else text.rstrip(".") or text


def _letters(label: str) -> str:
    """A label without its accents, spaces and punctuation, except between digits."""
    return re.sub(r"(?<!\d)_|_(?!\d)", "", plain(label))


def _is_slip(first: str, second: str) -> bool:
    """Whether two labels one keystroke apart are likelier a slip than members of a series."""
    one, other = set(plain(first).split("_")), set(plain(second).split("_"))
    differing = one ^ other
    if all(_SERIAL_WORD.fullmatch(word) for word in differing):
        return False  # "Block A" and "Block B"
    if all(re.search(r"\d", word) for word in differing):
        return False  # "Zone12" and "Zone13"
    one_key, other_key = _letters(first), _letters(second)
    if len(one_key) != len(other_key):
        return min(len(one_key), len(other_key)) >= 3
    changed = [
        i for i, pair in enumerate(zip(one_key, other_key, strict=True)) if len(set(pair)) > 1
    ]
    is_swap = len(changed) == 2 and sorted(one_key) == sorted(other_key)
    ends_a_series = changed == [len(one_key) - 1] and first[-1].isupper() and first[-2].islower()
    return len(one_key) >= 5 and (len(changed) == 1 or is_swap) and not ends_a_series


def _near_pairs(labels: list[str]) -> Iterator[tuple[str, str]]:
    """Labels within a keystroke share a key once a letter is dropped from one or both."""
    seen: dict[str, list[str]] = defaultdict(list)
    for label in labels:
        key = _letters(label)
        forms = {key}
        if not key.isdigit() and len(labels) <= _MOST_COMPARED and len(key) < 100:
            is_numbered = sum(map(str.isdigit, key)) > 1  # one of a long series, and no slip
            forms |= {
                key[:i] + key[i + 1 :]
                for i, x in enumerate(key)
                if not (is_numbered and x.isdigit())
            }
        for other in dict.fromkeys(other for form in sorted(forms) for other in seen[form][:50]):
            if key and (key == _letters(other) or _is_slip(other, label)):
                yield other, label
        for form in forms:
            seen[form].append(label)


def near_identical(labels: pd.Series, heading: str) -> list[str]:
    """A warning, if some labels in a column differ by only a character or an accent.

    >>> near_identical(pd.Series(["North", "South", "North`", "Block A", "Block B"]), "area")
    ["In 'area' these labels are nearly the same, and were kept apart: 'North' (1 row) and 'North`' (1). If they are one place, correct the spelling."]
    """  # noqa: E501
    counts = labels[labels != ""].value_counts(sort=False)
    if all(map(str.isdigit, counts.index)):
        return []
    pairs = [
        f"{one!r} ({counts[one]:,} row{'' if counts[one] == 1 else 's'}) and "
        f"{other!r} ({counts[other]:,})"
        for one, other in _near_pairs(list(counts.index))
    ]
    if not pairs:
        return []
    text = (
        f"In '{heading}' these labels are nearly the same, and were kept apart: "
        f"{listing(pairs, most=5)}. If they are one place, correct the spelling."
    )
    return [Note(text, Kind.SPELLING, heading)]
