"""Numbers and results in words, for the terminal and the book alike."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from malnut.prevalence.registry import METHODS

#: Every estimator's name in prose, with two readings of the count that only Frison's study has.
METHOD_NAMES = {name: method.title for name, method in METHODS.items()} | {
    "classic-wald": "Classic, Wald",
    "classic-logit": "Classic, logit",
}
MISSING = "–"


def number(value: Any, decimals: int = 0) -> str:
    """A number with thousands separators, or a dash for a missing one.

    >>> number(1234.56, 1), number(-0.001, 1), number(float("nan"))
    ('1,234.6', '0.0', '–')
    """
    if pd.isna(value):
        return MISSING
    return f"{value:z,.{decimals}f}" if math.isfinite(value) else "∞" if value > 0 else "-∞"


def about(count: float) -> str:
    """A number of people to two significant figures, which is all that a survey can support.

    >>> about(3191.4), about(7.6)
    ('3,200', '8')
    """
    return number(float(f"{count:.2g}"))


def _hundredths(proportion: float, decimals: int) -> str:
    """A share too small to show is never rounded down to none."""
    if 0 < 100 * proportion < 0.5 * 10**-decimals:
        return f"<{10**-decimals:.{decimals}f}"
    return number(100 * proportion, decimals)


def percent(proportion: float, decimals: int = 1) -> str:
    """Write a proportion as a percentage.

    Parameters
    ----------
    proportion
        A proportion: 0.1 for 10%.
    decimals
        The number of decimal places in the percentage.

    Returns
    -------
    str
        The percentage with its % sign, or a dash if the value is missing. A positive value that
        would round to zero is written as, for example, "<0.1%".

    Examples
    --------
    >>> percent(0.1088), percent(0.0001), percent(0)
    ('10.9%', '<0.1%', '0.0%')
    """
    return MISSING if pd.isna(proportion) else f"{_hundredths(proportion, decimals)}%"


def chance(probability: float) -> str:
    """A probability, which is never written as a certainty.

    >>> chance(0.62), chance(0.9999), chance(0)
    ('62%', 'over 99%', 'under 1%')
    """
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else percent(probability, 0)


def points(difference: float, decimals: int = 1) -> str:
    """The size of a difference between two proportions, in percentage points."""
    return f"{number(100 * abs(difference), decimals)} percentage points"


def prevalence(row: Any, decimals: int = 1) -> str:
    """A proportion with its 95% limits, from anything with estimate, lower and upper."""
    if pd.isna(row.estimate):
        return "not estimated"
    if pd.isna(row.lower):
        return f"{percent(row.estimate, decimals)} (no interval)"
    limits = f"{_hundredths(row.lower, decimals)}; {_hundredths(row.upper, decimals)}"
    return f"{percent(row.estimate, decimals)} ({limits})"


def with_limits(row: Any, decimals: int = 1) -> str:
    """Write an estimate with its 95% limits, as in "4.0 (2.5; 6.2)".

    Parameters
    ----------
    row
        Anything that has ``estimate``, ``lower`` and ``upper``, such as a result of
        :func:`calibrate_k`. The numbers keep their unit: proportions do not become percentages.
    decimals
        The number of decimal places.

    Returns
    -------
    str
        The estimate and its limits, or the estimate alone if the limits are missing or equal.
    """
    if not row.lower < row.upper:
        return number(row.estimate, decimals)
    estimate, lower, upper = (number(x, decimals) for x in (row.estimate, row.lower, row.upper))
    return f"{estimate} ({lower}; {upper})"


def p_value(p: float) -> str:
    """A p-value to three decimals."""
    return "<0.001" if p < 0.001 else number(p, 3)


def index_name(index: str) -> str:
    """An index as it is written in a sentence."""
    return "MUAC or WHZ" if index == "either" else index.upper()


def pick(results: pd.DataFrame, method: str, indicator: str = "gam") -> Any:
    """Select the row for one method and one indicator from a table of estimates.

    Parameters
    ----------
    results
        A table from :func:`estimate`, made without ``by``. Exactly one row must match.
    method
        The method's name, such as "classic" or "probit".
    indicator
        "gam", "mam" or "sam".

    Returns
    -------
    tuple
        The row as a named tuple. Its ``estimate``, ``lower`` and ``upper`` are proportions.
    """
    (row,) = results[
        (results["method"] == method) & (results["indicator"] == indicator)
    ].itertuples(index=False)
    return row


def footnotes(notes: Iterable[str]) -> tuple[list[str], list[str]]:
    """The footnote numbers for each row's note, and the numbered footnotes themselves."""
    seen: dict[str, int] = {}
    marks = [
        ", ".join(str(seen.setdefault(part, len(seen) + 1)) for part in note.split("; ") if part)
        for note in notes
    ]
    return marks, [f"{mark}. {note[0].upper()}{note[1:]}." for note, mark in seen.items()]


def check_value(check: str, value: float) -> str:
    """A plausibility check's value, to the decimals on which it is rated."""
    if check == "overall" or check.startswith("dps_"):
        return number(math.floor(value + 0.5))
    return number(value, 1 if abs(value) >= 10 else 2)


def readable_checks(checks: pd.DataFrame) -> pd.DataFrame:
    """The results of ``plausibility`` as text."""
    return pd.DataFrame(
        {
            "Check": checks["label"],
            "Value": list(map(check_value, checks["check"], checks["value"])),
            "p": ["" if pd.isna(p) else p_value(p) for p in checks["p"]],
            "Rating": checks["rating"],
            "Points": ["" if pd.isna(each) else number(each) for each in checks["points"]],
        }
    )


def readable(results: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The results of ``estimate`` as text, and the numbered notes that its rows refer to."""
    own = (
        results["method"]
        .map({"bayes": "; this book's own estimator, not peer reviewed"})
        .fillna("")
    )
    marks, notes = footnotes(results["note"] + own)
    groups = results.iloc[:, : results.columns.get_loc("index")].astype(str)
    text = pd.DataFrame(
        {
            "Indicator": results["indicator"].str.upper()
            + " by "
            + results["index"].map(index_name),
            "Method": results["method"].map(METHOD_NAMES),
            "n": results["n"].map(number),
            "Cases": results["cases"].map(number),
            "Prevalence (95% CI)": [prevalence(row) for row in results.itertuples(index=False)],
            "Design effect": results["deff"].map(lambda deff: number(deff, 2)),
            **{
                f"Chance above {name[6:]}%": results[name].map(lambda p: percent(p, 0))
                for name in results.filter(regex="^above_")
            },
            "Notes": marks,
        }
    )
    text = text.loc[:, ~text.isin([MISSING, ""]).all()]
    return pd.concat([groups, text], axis=1), notes
