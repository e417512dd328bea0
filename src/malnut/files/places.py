"""The one rule for the names of places. A likely misspelling is listed, never assumed."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

import pandas as pd

from malnut.errors import Kind, Note, listing
from malnut.files.labels import label_key, near_identical, read_labels
from malnut.files.table import Table

_LATIN_ACCENT = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")
_PUNCTUATION = re.compile(r"[\s\-–_.,;:'’‘`´\"()/]+")


def name_key(name: str) -> str:
    """What two spellings of one place have in common: all but case, accents and punctuation.

    Only Latin letters lose their marks, for in other scripts those are vowels.

    >>> name_key("El-Géneina ") == name_key("EL GENEINA"), name_key("Ward 1-2") == name_key("Ward 12")
    (True, False)
    """
    letters = unicodedata.normalize("NFKD", label_key(name).replace("œ", "oe"))
    marked = re.sub(r"\d+", lambda digits: f"<{digits[0]}>", _LATIN_ACCENT.sub("", letters))
    return _PUNCTUATION.sub("", marked)


def as_places(labels: pd.Series) -> pd.Series:
    """Labels with each place as it is first spelt."""
    first: dict[str, str] = {"": ""}
    return labels.map({text: first.setdefault(name_key(text), text) for text in labels.unique()})


def read_places(table: Table, heading: str) -> pd.Series:
    """A column of places. An empty cell, or a spreadsheet's error, is ""."""
    return as_places(read_labels(table, heading).mask(table.errors_in(heading), ""))


def spelling_cautions(labels: pd.Series, heading: str) -> list[str]:
    """Warnings of the spellings that were taken as one place, and of those a keystroke apart."""
    distinct = labels.drop_duplicates()
    pairs = zip(as_places(distinct), distinct, strict=True)
    found = near_identical(as_places(labels), heading)
    if joined := [f"{place!r} and {text!r}" for place, text in pairs if place not in (text, "")]:
        text = f"In '{heading}' these labels are nearly the same, and were taken as one place"
        found.insert(0, Note(f"{text}: {listing(joined, most=5)}.", Kind.SPELLING, heading))
    return found


def joined(labels: pd.DataFrame) -> pd.Series:
    """Each row's labels as one."""
    return pd.Series(list(map(", ".join, labels.to_numpy().tolist())), labels.index, dtype=object)


def under_several(areas: pd.Series, wider: pd.Series) -> str:
    """The areas whose one name lies under several wider places; "" if there are none."""
    spans = wider.groupby(areas).nunique()
    return listing(spans.index[spans > 1]) if wider.nunique() <= areas.nunique() else ""


def unmatched(names: Iterable[str], others: Iterable[str]) -> str:
    """The names that the others lack, each with any of those that it resembles; "" if none.

    >>> unmatched(["Bay", "Kasala"], ["bay", "Kassala"])
    "'Kasala' (like 'Kassala')"
    """
    keys = {name_key(other): other for other in others}
    lacking = []
    for name in dict.fromkeys(names):
        if name_key(name) not in keys:
            near = get_close_matches(name_key(name), keys, n=1, cutoff=0.8)
            lacking.append(f"{name!r} (like {keys[near[0]]!r})" if near else repr(name))
    return listing(lacking, most=200)
