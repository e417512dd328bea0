"""Find and clean MUAC, height, weight and WHZ."""

import re
from functools import partial

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.match_columns import Strength, same_within
from malnut.files.numbers import per_value, to_number
from malnut.files.table import Table
from malnut.files.vocabulary import mentions
from malnut.remedies import ChooseColumn
from malnut.surveys import lengths, units
from malnut.surveys.age_units import GROWN
from malnut.surveys.cleaning_log import MISSING_CODES, Ledger
from malnut.surveys.codes import band_of
from malnut.surveys.whz import rounded, unrounded_whz

#: The children's limits are Dale's. None is published for older people; theirs only stop slips.
MUAC_LIMITS_MM = {"children": (80, 240), "older": (100, 600)}
WHZ_LIMITS = (-5, 5)
#: The decimals to which each set of rules rounds a WHZ before it is compared with a cut-off.
WHZ_DECIMALS = {"who": 2, "ena": 3}
WHZ_KEPT = "WHZ kept by ENA's rules"
#: Among the values as measured, marks the scores that the file's makers flagged and left out.
WITHHELD = "withheld"

_SCORE_CODES = (88, 97, 98, 99, 99.9, 99.97, 99.98, 99.99)
_OURS = {"muac": "mm", "height": "cm", "weight": "kg"}
_CHILDS_ARM_MM = 180
_THINNEST_MEDIAN_MM = 106  # even admissions for SAM have a higher one
_LONGEST_NEWBORN_CM = 58


def _median(role: str, values: pd.Series, height: pd.Series | None) -> float:
    """The median that shows a column's unit."""
    if role != "weight":
        return units.typical(values)
    assert height is not None
    small = height < GROWN["height"]
    coded = values.isin(MISSING_CODES) | (values.between(99, 100) & (values % 1 > 0))
    index = values.mask(coded) / (height / 100) ** 2
    return units.typical(index[small] if index[small].count() else index)


def size_sense(
    table: Table, role: str, heading: str, height: pd.Series | None = None
) -> pd.Series | None:
    """A column as MUAC in mm, height in cm or weight in kg, if its values could be that."""
    values = units.usable(table, heading)
    unit = None if values is None else units.unit_of(role, _median(role, values, height))
    if values is None or unit is None or not unit.factor:
        return None
    if values.count() > 20 and values.nunique() < 6 and values.max() < 10:
        return None  # the classes 1, 2 and 3 are no heights in metres
    if role == "muac" and unit.name == "cm":
        values = values.mask(values.isin(units.SHORT_CODES))
        if values.count() > 20 and (values.dropna() % 1 == 0).all():
            return None  # nobody reads a tape in whole centimetres
    if role == "height":
        shortest, tallest = (values[values > 0] * unit.factor).quantile([0.02, 0.95])
        if not (shortest < GROWN["height"] and tallest > _LONGEST_NEWBORN_CM):
            return None  # adults' heights, or lengths at birth
    return values * unit.factor


def muac_sense(table: Table, population: str, heading: str) -> pd.Series | None:
    """The same for MUAC, where a column with no child's arm in it is not the children's."""
    muac = size_sense(table, "muac", heading)
    if muac is not None and population == "children" and not muac.quantile(0.02) < _CHILDS_ARM_MM:
        return None
    return None if muac is not None and _are_too_thin(muac) else muac


def _are_too_thin(muac: pd.Series) -> bool:
    """Whether some values in mm are thinner than any group's arms, as lengths in cm would be."""
    return bool(muac.count() >= 10 and units.typical(muac) < _THINNEST_MEDIAN_MM)


def _refuse_lengths(ledger: Ledger, muac: pd.Series) -> None:
    heading = ledger.roles["muac"]
    cause = (
        f"the median is {units.typical(muac):g}. As MUAC in mm, most children would be severe cases"
    )
    if "muac" in ledger.chosen:
        ledger.warnings.append(f"In '{heading}' {cause}. Check that it is not their length in cm.")
        return
    raise ledger.table.error(
        heading,
        advice(
            f"{cause}, so this is more likely their length in cm.",
            ChooseColumn("If MUAC is in another column, name it", "muac"),
        ),
    )


def _unit(
    ledger: Ledger, role: str, values: pd.Series, height: pd.Series | None = None
) -> units.Unit:
    """A column's unit. One that cannot be told, or converted exactly, is refused."""
    median, name = _median(role, values, height), role.upper() if role == "muac" else role
    unit = units.UNITS[role][0] if np.isnan(median) else units.unit_of(role, median)
    if unit and unit.factor:
        units.note_unit(ledger, role, unit.name, _OURS[role])
        return unit
    problem = f"the median is {units.typical(values):g}, which "
    if unit:
        problem += f"suggests {unit.name}. If so, convert the column to {_OURS[role]}."
    else:
        problem += advice(
            f"is not a child's {name} in {_OURS[role]} or in any usual unit.",
            ChooseColumn(f"If the {name} is in another column, name it", role),
        )
    raise ledger.table.error(ledger.roles[role], problem)


def _refuse_a_spike(ledger: Ledger, role: str, values: pd.Series, code: float, step: float) -> None:
    if units.is_spike(values, code, step):
        raise ledger.table.error(
            ledger.roles[role],
            f"{code:g} occurs {(values == code).sum():,} times, far more than the values near it. "
            "If it means 'not measured', empty those cells, or they would count as cases.",
            (values == code).idxmax(),
        )


def _refuse_annotated_cases(ledger: Ledger, values: pd.Series, cut_off: float) -> None:
    """Teams write remarks beside the thinnest arms, so dropping such cells would drop the cases."""

    def hides_a_case(text: str) -> bool:
        remark = re.sub(r"(?i)\s*[cm]m$", "", text)
        if not text or not np.isnan(to_number(remark)):
            return False
        numbers = map(to_number, re.findall(r"\d+(?:[.,]\d)?", text))
        thin = any(8 <= value <= cut_off / 10 or 80 <= value <= cut_off for value in numbers)
        return thin or band_of(text) not in (None, "green")

    if (
        values.isna().any()
        and (hidden := per_value(ledger.cells("muac"), hides_a_case, bool)).any()
    ):
        problem = f"'{ledger.cells('muac')[hidden].iloc[0]}' may be a case. Leave only the number."
        raise ledger.table.error(ledger.roles["muac"], problem, hidden.idxmax())


def _muac(ledger: Ledger, population: str) -> pd.Series:
    muac = ledger.numbers("muac")
    _refuse_annotated_cases(ledger, muac, 125 if population == "children" else 210)
    low, high = MUAC_LIMITS_MM[population]
    unit = _unit(ledger, "muac", muac)
    muac = units.without_codes(ledger, "muac", muac)
    if unit.name == "cm":
        muac = ledger.without_codes("muac", muac, units.SHORT_CODES)
        in_mm = muac.between(low, high)
        ledger.record(in_mm, "muac", "read as mm", "MUAC in mm among values in cm")
        muac = muac.where(in_mm, muac * 10)
    elif unit.name == "mm":
        like_cm = muac.between(low / 10, high / 10)
        # Without decimals among them, 11 is as likely to be 11x with a digit lost as 11.0 cm.
        if like_cm.any() and (muac[like_cm] % 1 > 0).mean() >= 0.5:
            ledger.record(like_cm, "muac", "converted to mm", "MUAC in cm among values in mm")
            muac = muac.mask(like_cm, muac * 10)
        if (muac[muac > 100] % 1 == 0).all():  # among whole millimetres, 99.9 is no reading
            muac = ledger.without_codes("muac", muac, (77.7, 88.8, 99.8, 99.9))
    else:
        muac = muac * unit.factor
    muac = muac.round(3)
    if _are_too_thin(muac):
        _refuse_lengths(ledger, muac)
    for code in (88, 97, 98, 99, 99.7, 99.8):
        _refuse_a_spike(ledger, "muac", muac, code, step=1)
    return muac


def clean_muac(ledger: Ledger, population: str) -> pd.Series | None:
    """MUAC in mm, whether or not it is plausible, if the survey has a column for it."""
    if not ledger.find("muac", partial(muac_sense, ledger.table, population), same_within(0.01)):
        return None
    muac = ledger.clean("muac", partial(_muac, population=population))
    empty = (ledger.cells("muac") == "") & muac.isna()
    ledger.record(empty, "muac", "no MUAC", "MUAC not recorded")
    return muac


def plausible_muac(ledger: Ledger, muac: pd.Series, population: str) -> pd.Series:
    """MUAC within the population's range."""
    low, high = MUAC_LIMITS_MM[population]
    outside = (muac < low) | (muac > high)
    ledger.as_measured["muac"] = muac
    ledger.record(outside, "muac", "MUAC set aside", f"outside {low} to {high} mm")
    return muac.mask(outside)


def _height(ledger: Ledger) -> pd.Series:
    height = ledger.numbers("height")
    unit = _unit(ledger, "height", height)
    height = units.without_codes(
        ledger, "height", height, (777, 888, 999) if unit.name == "mm" else ()
    )
    _refuse_a_spike(ledger, "height", height, 99.9, step=0.1)
    return (height * unit.factor).round(6)


def clean_height(ledger: Ledger) -> pd.Series | None:
    """Length or height in cm, if the survey has a column for it."""
    sense = partial(size_sense, ledger.table, "height")
    if "height" not in ledger.chosen and (pair := lengths.lying_and_standing(ledger, sense)):
        return lengths.read_both(ledger, pair, _height)
    if not ledger.find("height", sense, same_within(0.01)):
        return None
    return ledger.clean("height", _height)


def _weight(ledger: Ledger, height: pd.Series) -> pd.Series:
    weight = ledger.numbers("weight")
    unit = _unit(ledger, "weight", weight, height)
    possible = {0.01: (777, 888, 999), 0.001: (9999,)}.get(unit.factor, ())
    return (units.without_codes(ledger, "weight", weight, possible) * unit.factor).round(6)


def clean_weight(ledger: Ledger, height: pd.Series | None) -> pd.Series | None:
    """Body weight in kg, if the survey has a column for it.

    With no heights nothing is computed from it, so only a column plainly named is taken.
    """
    among = None
    if height is None or not height.count():
        height = pd.Series(85.0, ledger.table.cells.index)  # a typical child's
        named = ledger.columns.candidates("weight", Strength.EXACT)
        among = [h for h in named if size_sense(ledger.table, "weight", h, height) is not None]
    sense = partial(size_sense, ledger.table, "weight", height=height)
    if not ledger.find("weight", sense, same_within(0.001), among):
        return None
    return ledger.clean("weight", partial(_weight, height=height))


def _score_unit(values: pd.Series) -> units.Unit | None:
    """Scores centre near 0 with an SD near 1, so their quartiles show their unit."""
    low, middle, high = values[(values.abs() < 900) & ~values.isin(_SCORE_CODES)].quantile(
        [0.25, 0.5, 0.75]
    )
    size = max(abs(low), abs(high))
    if not size > 6:
        return units.Unit("z-scores", 1)
    if 60 < middle < 130 and 0 < high - low < 30:
        return units.Unit("per cent of the median", 0)
    if 45 < size < 400 and high - low > 50 and (values.dropna() % 1 == 0).all():
        return units.Unit("hundredths", 0.01)
    return units.Unit("tenths", 0) if size < 40 and high - low > 5 else None


def whz_sense(table: Table, heading: str) -> pd.Series | None:
    """A column as z-scores, if its values could be that."""
    values = units.usable(table, heading)
    if values is None or values.dropna().isin([0, 1, 2]).all():
        return None
    unit = _score_unit(values)
    return values * unit.factor if unit and unit.factor else None


def _given_whz(ledger: Ledger) -> pd.Series:
    whz = ledger.numbers("whz")
    unit = _score_unit(whz)
    if unit is None or not unit.factor:
        seems = f"seem to be in {unit.name}" if unit else "are not z-scores"
        problem = f"the values {seems}. Give z-scores, or sex, weight and height."
        raise ledger.table.error(ledger.roles["whz"], problem)
    units.note_unit(ledger, "whz", unit.name, "z-scores")
    whz = units.without_codes(ledger, "whz", whz, (-9, -99) if unit.factor < 1 else ())
    if unit.factor == 1:
        whz = ledger.without_codes("whz", whz, _SCORE_CODES)
    return (whz * unit.factor).round(6)


def _plausible_whz(
    ledger: Ledger, data: pd.DataFrame, whz: pd.Series, lacks: dict[str, pd.Series]
) -> pd.Series:
    lacking = pd.DataFrame(lacks).any(axis=1)
    swollen = data.get("oedema", pd.Series(0, index=data.index)) == 1
    low, high = WHZ_LIMITS
    outside = (whz < low) | (whz > high)
    if ledger.rules == "ena":
        ledger.record(~swollen & outside, "whz", WHZ_KEPT, f"outside {low} to {high}", shown=whz)
        outside = pd.Series(False, whz.index)
    for rows, action, reason in (
        (swollen, "no WHZ", "oedema adds weight"),
        *((~swollen & rows, "no WHZ", lack) for lack, rows in lacks.items()),
        (~swollen & ~lacking & whz.isna(), "no WHZ", "height or weight outside WHO's tables"),
        (~swollen & outside, "WHZ set aside", f"outside {low} to {high}"),
    ):
        if rows.any():
            ledger.record(rows, "whz", action, reason, shown=whz)
    return whz.mask(swollen | outside)


def whz_from_file(ledger: Ledger, data: pd.DataFrame) -> pd.Series | None:
    """The file's own WHZ within its plausible range, for the children who have no oedema."""
    if not ledger.find("whz", partial(whz_sense, ledger.table), same_within(0.011)):
        return None
    whz = ledger.clean("whz", _given_whz)
    ledger.notes.append("WHZ is taken from the file, and assumed to be on the WHO standards.")
    ledger.as_measured["whz"] = whz
    table, heading = ledger.table, ledger.roles["whz"]
    withheld = per_value(table.labelled(heading), lambda text: mentions(text, "flagged"), bool)
    if withheld.any():
        ledger.as_measured[WITHHELD] = withheld & (data.get("oedema", 0) != 1)
    lack = withheld.map({True: "the file's makers flagged it", False: "WHZ not recorded"})
    return _plausible_whz(
        ledger, data, whz, {text: whz.isna() & (lack == text) for text in lack.unique()}
    )


def computed_whz(ledger: Ledger, data: pd.DataFrame) -> pd.Series:
    """The same, computed from sex, weight and height."""
    scores = unrounded_whz(
        data["sex"], data["weight"], data["height"], data.get("age"), data.get("measured")
    )
    lacking = data[["sex", "weight", "height"]].isna().any(axis=1)
    ledger.as_measured["whz"] = pd.Series(scores, index=data.index)
    whz = rounded(ledger.as_measured["whz"], WHZ_DECIMALS[ledger.rules])
    return _plausible_whz(ledger, data, whz, {"sex, weight or height missing": lacking})
