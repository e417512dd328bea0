"""Tell whether children's ages are in months, from the heading and from the children's sizes.

Ages alone cannot show it: 30 and 700 could be two children in days, or a child and a grandmother
in months. The size of the body beside each age can.
"""

import re

import numpy as np
import pandas as pd

from malnut.files.plain_text import plain
from malnut.files.vocabulary import mentions, words
from malnut.surveys.whz import DAYS_PER_MONTH

MONTHS_IN = {"months": 1, "days": 1 / DAYS_PER_MONTH, "weeks": 7 / DAYS_PER_MONTH, "years": 12}
WHOLE_YEARS = "whole years"
DAYS_OR_WEEKS = "days or weeks"

#: Medians that a group of under-fives stays below, and a group of schoolchildren lies above.
_UNDER_FIVE = {"height": 108, "muac": 160}
_SCHOOL_AGE = {"height": 108, "muac": 168}
#: Hardly any under-five is larger than this.
GROWN = {"height": 125, "muac": 185}
_INFANT_CM = 70
# In "Age of child under five years", the years are not the unit.
_FIVE_YEARS = re.compile(r"(five|cinq|cinco|\d)[\W_]*(years?|yrs|ans|a[nñ]os)", re.IGNORECASE)
_SEVEN_YEARS_IN_MONTHS = 84
_SIX_YEARS_IN_WEEKS = 320
_SIX_YEARS_IN_DAYS = 2200


def stated_unit(said: str) -> str | None:
    """The unit that a heading or a variable label names."""
    said = _FIVE_YEARS.sub("", said)
    return next((unit for unit in MONTHS_IN if mentions(said, unit)), None)


def months_in_word(text: str) -> float:
    """The months in the unit that a cell names, in the singular or the plural; or NaN."""
    forms = {plain(text) + ending for ending in ("", "s", "es")}
    return next((size for unit, size in MONTHS_IN.items() if forms & words(unit)), float("nan"))


def _size(body: pd.DataFrame) -> tuple[str, pd.Series] | None:
    """The better of height and MUAC for telling a person's age."""
    counts = body.filter(_UNDER_FIVE).count()
    if not counts.any():
        return None
    name = "height" if counts.get("height", 0) >= counts.max() / 2 else "muac"
    return name, body[name].where(body[name] > 0)


def _too_high_for_months(age: pd.Series, body: pd.DataFrame) -> pd.Series | None:
    """The ages of the small children, if as months they would mostly be far over five years."""
    size = _size(body)
    age = age if size is None else age[size[1].notna()]
    high = age[(age > _SEVEN_YEARS_IN_MONTHS) & (age <= _SIX_YEARS_IN_DAYS)]
    if high.nunique() < min(5, len(age)) or len(high) <= (age <= _SEVEN_YEARS_IN_MONTHS).sum() / 2:
        return None
    if size is None:  # only small children have a WHZ
        return high if "whz" in body and body["whz"][high.index].notna().mean() > 0.5 else None
    return high if size[1][high.index].median() < _UNDER_FIVE[size[0]] else None


def _too_low_for_months(age: pd.Series, body: pd.DataFrame) -> bool:
    """Whether these would be infants' ages as months, beside bodies that are not infants'."""
    size = _size(body)
    if size is None:
        return bool(age.quantile(0.95) <= 6 > age.median())
    name, sizes = size
    small = age[sizes < _UNDER_FIVE[name]]
    for ages in (age, small) if small.count() >= 5 else (age,):
        if ages.quantile(0.9) <= 6 > ages.median():
            return not (name == "height" and sizes[ages.dropna().index].median() < _INFANT_CM)
    toddlers = sizes[age.between(6, 18)]
    is_mostly_toddlers = toddlers.count() > 0.7 * sizes[age.notna()].count()
    return bool(is_mostly_toddlers and toddlers.median() > _SCHOOL_AGE[name])


def are_grown(body: pd.DataFrame) -> pd.Series:
    """1 for a body larger than an under-five's, 0 for one that is not, and NaN if it is unknown.

    A small child's arm outweighs any height, which may be a slip or a code.
    """
    grown = np.full(len(body), np.nan)
    height, muac = body.reindex(columns=["height", "muac"]).to_numpy(float).T
    for sizes, limit in ((muac, GROWN["muac"]), (height, GROWN["height"])):  # height comes last
        grown = np.where((sizes > 45) & (sizes < 2 * limit), sizes > limit, grown)
    grown[(muac >= 45) & (muac <= _UNDER_FIVE["muac"])] = 0
    return pd.Series(grown, body.index)


def like_mothers_ages(age: pd.Series, body: pd.DataFrame) -> bool:
    """Whether some ages lie between about 15 and 50, and have nothing to do with the children's size."""
    if age.count() < 30 or not (14 <= age.quantile(0.02) <= 22 and 33 <= age.quantile(0.98) <= 52):
        return False
    if (size := _size(body)) is None or size[1].nunique() < 3:
        return False
    return bool(age.corr(size[1], method="spearman") < (0.3 if size[0] == "height" else 0.1))


def age_unit(age: pd.Series, said: str, body: pd.DataFrame) -> str:
    """A key of ``MONTHS_IN`` if the unit is certain, or else what it seems to be."""
    stated = stated_unit(said)
    if stated in ("days", "weeks"):
        return stated
    if stated == "years":
        # 2.6 may be two years and six months, but 2.63 can only be a decimal.
        is_exact = ((age.dropna() * 10).round(6) % 1 > 0).mean() > 0.5 and age.nunique() > 10
        return "years" if is_exact else WHOLE_YEARS
    if stated is None and age.max() < 100 and are_grown(body)[age.between(6, 60)].mean() > 0.8:
        return WHOLE_YEARS  # such as the mothers' ages
    if (high := _too_high_for_months(age, body)) is not None:
        is_certain = stated is None and high.median() > _SIX_YEARS_IN_WEEKS
        return "days" if is_certain else DAYS_OR_WEEKS
    return WHOLE_YEARS if _too_low_for_months(age, body) else "months"
