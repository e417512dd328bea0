"""The codes and words that surveys use for sex, oedema and measuring position."""

import re
import unicodedata

import numpy as np
import pandas as pd

from malnut.files.names import is_blank, plain
from malnut.files.numbers import per_value
from malnut.files.table import Table


def _words(**meanings: tuple[float, str]) -> dict[str, float]:
    return {text: value for value, texts in meanings.values() for text in texts.split()}


SEX_WORDS = _words(
    male=(1, "1 m male boy b man h homme masculin garcon"),
    female=(2, "2 f female girl woman femme feminin fille"),
)
POSITION_WORDS = _words(
    lying=(0, "l length lying recumbent couche couchee"),
    standing=(1, "h height standing debout"),
)
YES_NO_WORDS = _words(
    yes=(1, "y yes o oui true vrai present + ++ +++"),
    no=(0, "n no non false faux absent none"),
)


def word(value: object) -> str:
    """A code as it appears in the tables above, or "" for an empty cell.

    >>> word(" Garçon"), word(2.0), word("1,00"), word("-1")
    ('garcon', '2', '1', '-1')
    """
    text = unicodedata.normalize("NFKC", str(value)).strip().lstrip("'")
    if number := re.fullmatch(r"(-?)0*(\d+)([.,]0*)?", text):
        return number[1] + number[2]
    # A label may repeat its code, as in "1. Male".
    return "" if is_blank(text) else re.sub(r"^\d+_(?=[a-z])", "", plain(text)) or text


def _decode(words: pd.Series, meanings: dict[str, float]) -> pd.Series:
    return words.map(meanings).astype(float)


def read_sex(table: Table, heading: str) -> pd.Series:
    """1 for male, 2 for female, NaN for anything else."""
    words = per_value(table.labelled(heading), word, object)
    counts = words.value_counts()
    if counts.get("0", 0) > counts.get("2", 0):
        raise table.error(
            heading,
            "sex is coded 0 and 1, and either could mean male. Recode it as m and f, or as "
            "1 (male) and 2 (female).",
        )
    # "g" is a garçon beside "f" (fille), and a girl beside "b" (boy).
    g = np.nan if ("f" in counts) == ("b" in counts) else 1.0 if "f" in counts else 2.0
    return _decode(words, SEX_WORDS | {"g": g})


def read_oedema(table: Table, heading: str, notes: list[str]) -> pd.Series:
    """1 for oedema, 0 for none, NaN for anything else."""
    words = per_value(table.labelled(heading), word, object)
    present = set(words.unique())
    if {"0", "2"} <= present:
        raise table.error(
            heading,
            "oedema is coded with both 0 and 2, so 2 could mean 'no' or a grade of oedema. "
            f"The first 0 is in row {(words == '0').idxmax()} and the first 2 in row "
            f"{(words == '2').idxmax()}. Recode it as y and n.",
        )
    oedema = _decode(words, YES_NO_WORDS | {"1": 1, "2": 0, "0": 0})
    cases = int((oedema == 1).sum())
    if cases > len(oedema) / 2 or (cases > (oedema == 0).sum() > 0):
        raise table.error(
            heading,
            f"read with 1 or 'y' as yes, {cases:,} of {oedema.count():,} people would have "
            "oedema, so the coding is probably the other way round. Recode it as y and n.",
        )
    if digits := sorted(present & {"0", "1", "2"}):
        meanings = ", ".join(f"{code} as {'yes' if code == '1' else 'no'}" for code in digits)
        notes.append(f"Oedema: read {meanings}.")
    return oedema


def read_position(table: Table, heading: str) -> pd.Series:
    """1 for standing, 0 for lying, NaN for anything else."""
    return _decode(per_value(table.labelled(heading), word, object), POSITION_WORDS)


def read_labels(table: Table, heading: str) -> pd.Series:
    """A column of names or identifiers, in which "Bay", "bay " and "BAY" are one, as are 7 and 07.

    Each label is given as first written. An empty cell stays "".
    """
    first: dict[str, str] = {}

    def label(text: str) -> str:
        key = label_key(text)
        return first.setdefault(
            key, key if key.isdigit() and not re.fullmatch("[0-9]+", text) else text
        )

    return per_value(table.labelled(heading), label, object)


def label_key(text: str) -> str:
    """What two spellings of one label have in common."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if re.fullmatch(r"\d(\.\d+)?e\+\d\d?", text):  # as a spreadsheet may write a whole number
        text = f"{float(text):.15g}"
    number = re.fullmatch(r"0*(\d+|\d{1,3}(?: \d{3})+)([.,]0{1,2})?", text)
    return number[1].replace(" ", "") if number else text.rstrip(".") or text
