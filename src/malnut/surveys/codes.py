"""The codes and words that surveys use for sex, oedema, measuring position and MUAC's bands."""

import re
import unicodedata

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import is_blank, plain
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChooseColumn


def _meanings(**concepts: float) -> dict[str, float]:
    return {text: value for concept, value in concepts.items() for text in words(concept)}


#: What a sex code means by itself. Beside others it can mean something else: see :func:`read_sex`.
SEX_WORDS = _meanings(male=1, female=2) | {"1": 1, "m": 1, "b": 1, "h": 1, "v": 1, "2": 2, "f": 2}
POSITION_WORDS = _meanings(lying=0, standing=1)
YES_NO_WORDS = _meanings(yes=1, no=0) | {"+": 1, "++": 1, "+++": 1}
#: The colours of a child's MUAC tape, from the thinnest arms up.
BANDS = ("red", "yellow", "green")

_NUMBER = r"(\d+(?:[.,]\d)?)\s*(?:[cm]m)?"
_RANGE = re.compile(rf"{_NUMBER}\s*(?:-|–|to|à|a|and|et)\s*<?\s*{_NUMBER}", re.IGNORECASE)
_OPEN_RANGE = re.compile(rf"(<=|≤|<|>=|≥|>)\s*{_NUMBER}|{_NUMBER}\s*\+", re.IGNORECASE)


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


def words_of(table: Table, heading: str) -> pd.Series:
    """A column's codes as words, a label standing for its code."""
    return per_value(table.labelled(heading), word, object)


def _either(text: str, first: str, second: str) -> int | None:
    """0 or 1, for a phrase that mentions one of two concepts, as "Male child" does."""
    found = [mentions(text, first), mentions(text, second)]
    return found.index(True) if sum(found) == 1 else None


def sex_meanings(counts: pd.Series) -> dict[str, float]:
    """What each code in a column means, given how often each occurs. The set is read as a set.

    >>> sex_meanings(pd.Series({"h": 30, "m": 28})), sex_meanings(pd.Series({"h": 30, "f": 28}))
    ({'h': 1, 'm': 2}, {'h': 1, 'f': 2})
    """

    def count(*codes: str) -> int:
        return int(counts.reindex(codes).sum())

    meanings = dict(SEX_WORDS)
    # "g" is a garçon beside "f" (fille), and a girl beside "b" (boy).
    if bool(count("f")) != bool(count("b")):
        meanings["g"] = 1 if count("f") else 2
    # "m" is a mujer or mulher beside "h" (hombre, homem) or "v" (varón), and a male beside "f".
    spanish, english = count("h", "v", "hombre", "homem", "varon"), count("f", "female", "2")
    if spanish > 4 * english and spanish > count("m") / 4:
        meanings["m"] = 2
    elif spanish > english / 4 and spanish > count("m") / 4:
        del meanings["m"]
    if count("v") > count("m") * 4 and count("h") > count("v") / 4:
        meanings["h"] = 2  # varón and hembra
    meanings.setdefault("w", 2)
    for code in counts.index:
        if code not in meanings and (found := _either(code, "male", "female")) is not None:
            meanings[code] = found + 1
    return {code: meanings[code] for code in counts.index if code in meanings}


def either_way(heading: str, first: str, second: str) -> list[ChooseColumn]:
    """The two remedies for a column of sex whose two codes say nothing by themselves."""
    return [
        ChooseColumn(f"If {boy} is a boy, say so", "sex", f"{heading} ({boy}=male, {girl}=female)")
        for boy, girl in ((first, second), (second, first))
    ]


def read_sex(table: Table, heading: str) -> pd.Series:
    """1 for male, 2 for female, NaN for anything else."""
    codes = words_of(table, heading)
    counts = codes.value_counts()
    if counts.get("0", 0) > counts.get("2", 0):
        raise table.error(
            heading,
            advice(
                "sex is coded 0 and 1, and either could mean male.", *either_way(heading, "1", "0")
            ),
        )
    meanings = sex_meanings(counts)
    if "m" in counts and "m" not in meanings:
        raise table.error(
            heading,
            "with H, M and F all in use, M could be male or mujer. Recode it as male and female.",
            (codes == "m").idxmax(),
        )
    return codes.map(meanings).astype(float)


def yes_or_no(code: str) -> float:
    """1 or 0 for an answer in words to "oedema?", or NaN.

    >>> [yes_or_no(code) for code in ("oedema_not_present", "con_edema", "not_checked", "grade_2")]
    [0.0, 1.0, nan, nan]
    """
    if code in YES_NO_WORDS:
        return float(YES_NO_WORDS[code])
    parts = set(code.split("_"))
    single = {entry for entry in words("oedema") if "_" not in entry}
    denies = parts & words("negation", "no") - {"n"}
    affirms = parts & (words("yes") - {"o", "s", "y"} | single)
    if mentions(code, "no_answer") or not parts <= denies | affirms | words("dressing", "filler"):
        return np.nan
    if denies:
        return np.nan if parts & {"yes", "oui", "si", "sim"} else 0.0
    return 1.0 if affirms else np.nan


def read_yes_no(codes: pd.Series) -> pd.Series:
    """1 for yes and 0 for no, from words or from 1 beside 0 or 2."""
    meanings = {code: yes_or_no(code) for code in codes.unique() if code}
    return codes.map(meanings | {"1": 1, "2": 0, "0": 0}).astype(float)


def read_position(table: Table, heading: str) -> pd.Series:
    """1 for standing, 0 for lying, NaN for anything else."""

    def standing(text: str) -> float:
        code = word(text)
        found = POSITION_WORDS.get(code, _either(code, "lying", "standing"))
        return np.nan if found is None else found

    return per_value(table.labelled(heading), standing)


def _span_mm(text: str) -> tuple[float, float] | None:
    """The MUACs that "115-124" or "< 11.5 cm" covers: from the first, to below the second."""
    if found := _RANGE.search(text):
        sign, numbers = "", [found[1], found[2]]
    elif found := _OPEN_RANGE.search(text):
        sign, numbers = found[1] or ">", [found[2] or found[3]]
    else:
        return None
    values = [to_number(number) for number in numbers]
    if re.search(r"(?i)\d[.,]\d|cm", found[0]) and max(values) < 30:
        values = [round(10 * value, 6) for value in values]
    if not all(60 <= value <= 300 for value in values):
        return None  # ages, most likely
    if not sign:
        return values[0], values[1]
    if sign in ("<=", "≤"):
        return 0, values[0] + 1
    return (0, values[0]) if sign == "<" else (values[0], np.inf)


def band_of(text: str) -> str | None:
    """The band that a colour or a range of MUAC stands for; "mixed" if it spans a cut-off.

    >>> [band_of(text) for text in ("Rouge", "11,5-12,4", ">=125 mm", "Red (<110)", "<125", "140")]
    ['red', 'yellow', 'green', 'red', 'mixed', None]
    """
    if span := _span_mm(text):
        for band, (low, high) in zip(BANDS, ((0, 115), (115, 125), (125, np.inf)), strict=True):
            if low <= span[0] and span[1] <= high:
                return band
        return "mixed"
    found = [band for band in (*BANDS, "orange") if mentions(text, band)]
    return found[0] if len(found) == 1 else "mixed" if found else None
