"""Clean each person's age, sex, oedema, MUAC and WHZ."""

import re

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from malnut.files.numbers import per_value, to_number
from malnut.surveys import codes
from malnut.surveys.ages import clean_age
from malnut.surveys.ledger import Ledger
from malnut.surveys.roles import how_to_choose
from malnut.surveys.whz import weight_for_height_z

#: The children's limits are Dale's. None is published for older people; theirs only stop slips.
MUAC_LIMITS_MM = {"children": (80, 240), "older": (100, 600)}
WHZ_LIMITS = (-5, 5)

_MISSING_CODES_CM = (77.7, 88, 88.8, 99, 99.9)
_NO_ANSWER = r"|-?\d+|dk|nsp|unknown|inconnu|refused|don_t_know|not_\w+|ne_sait_pas"
_ADULT_MEDIAN_MUAC_MM = 195
_OEDEMA_WORTH_CHECKING = 0.05


def _median(values: pd.Series) -> float:
    positive = values[values > 0]
    return float(positive.median()) if len(positive) else np.nan


def _refuse_a_spike(ledger: Ledger, role: str, values: pd.Series, code: float, step: float) -> None:
    """A possible measurement that is far commoner than its neighbours is a code for "missing"."""
    at = values == code
    expected = (values.between(code - 10.5 * step, code + 10.5 * step) & ~at).sum() / 20
    if at.sum() >= 3 and pdtrc(at.sum() - 1, max(1.5 * expected, 0.03)) < 1e-5:  # a Poisson tail
        raise ledger.table.error(
            ledger.roles[role],
            f"{code:g} occurs {at.sum():,} times, far more than the values near it. If it means "
            "'not measured', empty those cells, or they would count as cases.",
            at.idxmax(),
        )


def _refuse_annotated_cases(ledger: Ledger, cut_off: float) -> None:
    """Teams write remarks beside the thinnest arms, so dropping such cells would drop the cases."""

    def hides_a_case(text: str) -> bool:
        remark = re.sub(r"(?i)\s*[cm]m$", "", text)
        if not text or not np.isnan(to_number(remark)):
            return False
        numbers = map(to_number, re.findall(r"\d+(?:[.,]\d)?", text))
        thin = any(8 <= value <= cut_off / 10 or 80 <= value <= cut_off for value in numbers)
        return thin or bool(re.search(r"(?i)\b(red|yellow|rouge|jaune|[sm]a[ms])\b", text))

    if (hidden := per_value(ledger.cells("muac"), hides_a_case, bool)).any():
        problem = f"'{ledger.cells('muac')[hidden].iloc[0]}' may be a case. Leave only the number."
        raise ledger.table.error(ledger.roles["muac"], problem, hidden.idxmax())


def clean_sex(ledger: Ledger) -> pd.Series:
    """1 for male and 2 for female."""
    sex = codes.read_sex(ledger.table, ledger.roles["sex"])
    ledger.check_readable("sex", sex, "a code for male or female")
    if ledger.table.labelled(ledger.roles["sex"]).isin(["1", "2"]).any():
        ledger.notes.append("Sex: read 1 as male, 2 as female.")
    return sex


def clean_oedema(ledger: Ledger) -> pd.Series:
    """1 for oedema and 0 for none."""
    oedema = codes.read_oedema(ledger.table, ledger.roles["oedema"], ledger.notes)
    words = per_value(ledger.table.labelled(ledger.roles["oedema"]), codes.word, object)
    if (unclear := oedema.isna() & ~words.str.fullmatch(_NO_ANSWER)).any():
        problem = f"'{words[unclear].iloc[0]}' may mean a severe case. Write y or n."
        raise ledger.table.error(ledger.roles["oedema"], problem, unclear.idxmax())
    ledger.check_readable("oedema", oedema, "a code for yes or no")
    ledger.record(oedema.isna(), "oedema", "counted as no oedema", "no answer on oedema")
    if (share := (oedema == 1).mean()) > _OEDEMA_WORTH_CHECKING:
        ledger.warnings.append(
            f"{share:.1%} of the sample is recorded with oedema, which is rare even in a famine. "
            "Check the coding and how it was assessed."
        )
    return oedema


def clean_muac(ledger: Ledger, population: str) -> pd.Series:
    """MUAC in mm, within the population's plausible range."""
    muac = ledger.numbers("muac")
    _refuse_annotated_cases(ledger, 125 if population == "children" else 210)
    low, high = MUAC_LIMITS_MM[population]
    like_cm = muac.between(low / 10, high / 10)
    if _median(muac) < 60:
        ledger.notes.append("MUAC is in cm, and was converted to mm.")
        muac = ledger.without_codes("muac", muac, _MISSING_CODES_CM)
        in_mm = muac.between(low, high)
        ledger.record(in_mm, "muac", "read as mm", "MUAC in mm among values in cm")
        muac = muac.where(in_mm, muac * 10)
    elif like_cm.any() and (muac[like_cm] % 1 > 0).mean() >= 0.5:
        # Without decimals among them, 11 is as likely to be 11x with a digit lost as 11.0 cm.
        ledger.record(like_cm, "muac", "converted to mm", "MUAC in cm among values in mm")
        muac = muac.mask(like_cm, muac * 10)
    muac = muac.round(3)

    for code in (88, 99):
        _refuse_a_spike(ledger, "muac", muac, code, step=1)
    median = _median(muac)
    if median > 0 and (median > _ADULT_MEDIAN_MUAC_MM) == (population == "children"):
        other = "older" if population == "children" else "children"
        if other == "older" or median < 170:  # a starving adult population can be below 195
            raise ledger.table.error(
                ledger.roles["muac"],
                f"the median MUAC is {median:.0f} mm, which is "
                f"{'an adult' if other == 'older' else 'a child'}'s arm. If so, set population "
                f"to '{other}'; if not, check the column and its unit.",
            )
    outside = (muac < low) | (muac > high)
    ledger.record(ledger.cells("muac") == "", "muac", "no MUAC", "MUAC not recorded")
    ledger.record(outside, "muac", "MUAC set aside", f"outside {low} to {high} mm")
    return muac.mask(outside)


def clean_person(ledger: Ledger, population: str) -> tuple[pd.DataFrame, pd.Series]:
    """What children's and older people's surveys share, and whether each person is eligible."""
    people = pd.DataFrame(index=ledger.table.cells.index)
    eligible = pd.Series(True, index=people.index)
    # MUAC comes first: it best tells a survey of adults from one of children.
    if "muac" in ledger.roles:
        people["muac"] = clean_muac(ledger, population)
    if {"age", "birth_date"} & set(ledger.roles):
        age, eligible = clean_age(ledger, population)
        people = people.assign(age=age) if age.count() else people
    if "sex" in ledger.roles:
        people["sex"] = clean_sex(ledger)
    if "oedema" in ledger.roles:
        people["oedema"] = clean_oedema(ledger)
    return people, eligible


def clean_size(ledger: Ledger, role: str) -> pd.Series:
    """A child's weight in kg or height in cm. A column in another metric unit is converted."""
    values = ledger.numbers(role)
    unit, low, high, others = {
        "weight": ("kg", 2, 30, {"g": 0.001}),
        "height": ("cm", 45, 125, {"m": 100, "mm": 0.1}),
    }[role]
    if role == "height":
        _refuse_a_spike(ledger, role, values, 99.9, step=0.1)
    median = _median(values)
    if np.isnan(median) or low <= median <= high:
        return values
    for other, factor in others.items():
        if low <= median * factor <= high:
            ledger.notes.append(f"{role.capitalize()} is in {other}, and was converted to {unit}.")
            return (values * factor).round(6)
    raise ledger.table.error(
        ledger.roles[role],
        f"the median is {median:g}, which is not a child's {role} in {unit}. Check the unit, or "
        f"name another column {how_to_choose(role)}. An empty NAME leaves the role out.",
    )


def clean_position(ledger: Ledger) -> pd.Series:
    """ "l" for a child measured lying and "h" for one measured standing."""
    standing = codes.read_position(ledger.table, ledger.roles["measured"])
    ledger.check_readable("measured", standing, "l (lying) or h (standing)")
    return standing.map({0: "l", 1: "h"})


def clean_whz(ledger: Ledger, data: pd.DataFrame) -> pd.Series:
    """WHZ within its plausible range, for the children who have no oedema."""
    if "whz" in ledger.roles:
        whz = ledger.numbers("whz")
        ledger.notes.append("WHZ is taken from the file, and assumed to be on the WHO standards.")
        lacking, lack = whz.isna(), "WHZ not recorded"
    else:
        needed = data[["sex", "weight", "height"]]
        scores = weight_for_height_z(
            data["sex"], data["weight"], data["height"], data.get("age"), data.get("measured")
        )
        whz = pd.Series(scores, index=data.index)
        lacking, lack = needed.isna().any(axis=1), "sex, weight or height missing"
    swollen = data.get("oedema", pd.Series(0, index=data.index)) == 1
    low, high = WHZ_LIMITS
    outside = (whz < low) | (whz > high)
    for rows, action, reason in (
        (swollen, "no WHZ", "oedema adds weight"),
        (~swollen & lacking, "no WHZ", lack),
        (~swollen & ~lacking & whz.isna(), "no WHZ", "height or weight outside WHO's tables"),
        (~swollen & outside, "WHZ set aside", f"outside {low} to {high}"),
    ):
        ledger.record(
            rows, "whz", action, reason, shown=whz.astype(object).fillna("") if rows.any() else None
        )
    return whz.mask(swollen | outside)
