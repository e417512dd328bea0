"""Z-scores on the WHO Child Growth Standards of 2006: weight for height (WHZ) and MUAC for age."""

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from malnut.arrays import Array
from malnut.errors import InputError, listing
from malnut.surveys.codes import POSITION_WORDS, SEX_WORDS, word

DAYS_PER_MONTH = 30.4375
_STANDING_FROM_DAY = 731
_STANDING_FROM_CM = 87
_LENGTH_MINUS_HEIGHT_CM = 0.7


@cache
def growth_table(name: str, sex: str) -> Array:
    """One of the tables of WHO's growth standards.

    Parameters
    ----------
    name
        The table, such as "wfl" (weight for length), "wfh" (weight for height) or "lfa" (length or
        height for age).
    sex
        "male" or "female".

    Returns
    -------
    numpy.ndarray
        Four rows: the size in cm or the age in days, then WHO's L (power), M (median) and S
        (coefficient of variation).
    """
    rows = import_module(f"pygrowup.tables.by_day.{name}").DATA[sex]
    return np.array([[key, *map(rows[key].get, "lms")] for key in sorted(rows)], dtype=float).T


def lms(male: Array, size: Array, lying: Array) -> Array:
    """L, M and S for each child, interpolated between WHO's rows; NaN outside the tables."""
    found = np.full((3, *size.shape), np.nan)
    for name, by_position in (("wfl", lying), ("wfh", ~lying)):
        for sex, by_sex in (("male", male), ("female", ~male)):
            chosen = by_position & by_sex
            keys, *columns = growth_table(name, sex)
            for target, column in zip(found, columns, strict=True):
                target[chosen] = np.interp(size[chosen], keys, column, left=np.nan, right=np.nan)
    return found


def weight_at(z: ArrayLike, parameters: Array) -> Array:
    """The weight in kg at a z-score. Beyond 3 SD, WHO continues in steps of the last SD."""
    power, median, variation = parameters
    inner = np.clip(z, -3, 3)

    def curve(at: Array) -> Array:
        return median * (1 + power * variation * at) ** (1 / power)

    edge = np.sign(inner)
    return curve(inner) + (z - inner) * np.abs(curve(3 * edge) - curve(2 * edge))


def _decode(values: Any, words: dict[str, float], name: str, expected: str) -> Array:
    codes, distinct = pd.factorize(np.asarray(values, dtype=object).ravel())
    keys = [word(value) for value in distinct]
    if strange := [key for key in keys if key and key not in words]:
        raise InputError(f"{name} holds {listing(strange)}. Use {expected}, or None if unknown.")
    decoded = np.array([*(words.get(key, np.nan) for key in keys), np.nan])
    return decoded[codes].reshape(np.shape(values))


def _numbers(values: Any, name: str) -> Array:
    cells = np.asarray(values)
    try:
        return np.where(pd.isna(cells), np.nan, cells).astype(float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must hold numbers. read_survey() reads and cleans text."
        ) from None


def weight_for_height_z(
    sex: ArrayLike,
    weight: ArrayLike,
    height: ArrayLike,
    age_months: ArrayLike | None = None,
    measured: ArrayLike | None = None,
) -> Array:
    """Weight-for-height z-scores, by the rules of WHO's ``anthro`` software.

    Parameters
    ----------
    sex
        1 or "m" for a boy, 2 or "f" for a girl.
    weight, height
        In kg and cm.
    age_months
        Chooses the length table (under 731 days) or the height table. Without it the position
        decides, and without that the length table serves below 87 cm.
    measured
        "l" for lying or "h" for standing. A child measured in the other position than the
        table's is corrected by 0.7 cm; "standing" under 9 months is taken for a slip.

    Returns
    -------
    numpy.ndarray
        Scores to two decimals. NaN where WHO gives none: a missing value, a size outside the
        tables, or an age of 60 months or more.

    Examples
    --------
    >>> weight_for_height_z([1, 2], [7.3, 12.5], [65.0, 89.5], age_months=[6, 42])
    array([ 0.06, -0.02])
    """
    return rounded(unrounded_whz(sex, weight, height, age_months, measured), 2)


def rounded(scores: Any, decimals: int) -> Any:
    """Scores as they are compared with a cut-off."""
    return np.round(scores, decimals) + 0.0  # adding zero turns -0.0 into 0.0


def _score(value: Array, parameters: Array) -> Array:
    """The LMS formula, which WHO restricts beyond 3 SD."""
    power, median, variation = parameters
    z = ((value / median) ** power - 1) / (power * variation)
    beyond = np.abs(z) > 3
    edge = np.sign(z[beyond])
    at_three, at_two = (weight_at(sds * edge, parameters[:, beyond]) for sds in (3, 2))
    z[beyond] = 3 * edge + (value[beyond] - at_three) / np.abs(at_three - at_two)
    return z


def _days(months: Array) -> Array:
    return np.floor(months * DAYS_PER_MONTH + 0.5)


def _sexes(sex: ArrayLike) -> Array:
    return _decode(sex, SEX_WORDS, "sex", "1 or 'm' for boys and 2 or 'f' for girls")


def _flattened(given: Sequence[Array], what: str) -> tuple[tuple[int, ...], list[Array]]:
    """The arguments' common shape, and each with one value for every child."""
    try:
        shape = np.broadcast_shapes(*(item.shape for item in given))
    except ValueError:
        raise InputError(f"Give {what} for each child.") from None
    return shape, [np.broadcast_to(item, shape).ravel() for item in given]


def unrounded_whz(
    sex: ArrayLike,
    weight: ArrayLike,
    height: ArrayLike,
    age_months: ArrayLike | None = None,
    measured: ArrayLike | None = None,
) -> Array:
    """:func:`weight_for_height_z` before it is rounded."""
    given = (
        _sexes(sex),
        _numbers(weight, "weight"),
        _numbers(height, "height"),
        _numbers(age_months, "age_months"),
        _decode(measured, POSITION_WORDS, "measured", "'l' for lying and 'h' for standing"),
    )
    shape, (sexes, kg, cm, months, stood) = _flattened(
        given, "sex, weight, height, age and position"
    )

    standing, lay = (stood == 1) & ~(months < 9), stood == 0
    days = _days(months)
    lying = np.where(
        np.isnan(days), lay | (~standing & (cm < _STANDING_FROM_CM)), days < _STANDING_FROM_DAY
    )
    correction = _LENGTH_MINUS_HEIGHT_CM * ((lying & standing) * 1 - (~lying & lay))
    parameters = lms(sexes == 1, np.round(cm + correction, 8), lying)

    scored = np.isfinite(sexes) & np.isfinite(kg) & (kg > 0) & ~((months < 0) | (months >= 60))
    return _score(np.where(scored, kg, np.nan), parameters).reshape(shape)


def muac_for_age_z(sex: ArrayLike, muac: ArrayLike, age_months: ArrayLike) -> Array:
    """MUAC-for-age z-scores to two decimals, from MUAC in mm; NaN outside 3 to 59 months.

    >>> muac_for_age_z(["m", "f"], [125, 149], [12, 22.45])
    array([-2.04,  0.11])
    """
    given = _sexes(sex), _numbers(muac, "muac"), _numbers(age_months, "age_months")
    shape, (sexes, mm, months) = _flattened(given, "sex, MUAC and age")
    parameters = np.full((3, len(mm)), np.nan)
    for code, name in ((1, "male"), (2, "female")):
        chosen = (sexes == code) & (months < 60) & (mm > 0)
        days, *columns = growth_table("acfa", name)
        for target, column in zip(parameters, columns, strict=True):
            target[chosen] = np.interp(_days(months[chosen]), days, column, left=np.nan)
    return rounded(_score(mm / 10, parameters), 2).reshape(shape)
