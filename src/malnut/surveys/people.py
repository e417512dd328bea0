"""Clean all that a table says about each person, and decide who belongs to the population."""

import pandas as pd

from malnut.errors import InputError, advice
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.surveys import (
    ages,
    ineligible_rows,
    lengths,
    measurements,
    muac_bands,
    sex_oedema_position,
)
from malnut.surveys.age_units import GROWN, are_grown, like_mothers_ages
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.layouts import Layout
from malnut.surveys.units import typical, usable

_ADULT_MEDIAN_MUAC_MM = 195
_CHILD_MEDIAN_MUAC_MM = 170  # a starving adult population can be below 195
_CHILDS_ARM_MM = 150
_FOR_WHZ = ("sex", "weight", "height")


def _add(people: pd.DataFrame, name: str, values: pd.Series | None) -> None:
    if values is not None:
        people[name] = values


def clean_older(ledger: Ledger) -> pd.DataFrame:
    """Older people's MUAC, age, sex and oedema."""
    people = pd.DataFrame(index=ledger.table.cells.index)
    if (muac := measurements.clean_muac(ledger, "older")) is not None:
        if (median := typical(muac)) < _CHILD_MEDIAN_MUAC_MM:
            raise ledger.table.error(
                ledger.roles["muac"],
                advice(
                    f"the median MUAC is {median:.0f} mm, which is a child's arm. Check the column "
                    "and its unit.",
                    ChangeSetting("If these are children, say so", "population", "children"),
                ),
            )
        people["muac"] = measurements.plausible_muac(ledger, muac, "older")
        if (small := people["muac"] < _CHILDS_ARM_MM).sum() > max(2, 0.05 * len(small)):
            problem = (
                f"{small.sum():,} people have a small child's arm. Keep only the older people."
            )
            raise ledger.table.error(ledger.roles["muac"], problem, small.idxmax())
    # None of the rest decides who is a case.
    with ledger.needed_only_for(None, "age"):
        age = ages.clean_older_age(ledger)
        _add(people, "age", age if age.count() else None)
    with ledger.needed_only_for(None, "sex"):
        _add(people, "sex", sex_oedema_position.clean_sex(ledger))
    with ledger.needed_only_for(None, "oedema"):
        _add(people, "oedema", sex_oedema_position.clean_oedema(ledger))
    return people


def clean_children(ledger: Ledger, layout: Layout) -> tuple[pd.DataFrame, pd.Series]:
    """Each person's columns, and whether they are 6 to 59 months old."""
    people = pd.DataFrame(index=ledger.table.cells.index)
    with ledger.needed_only_for("muac", "muac"):
        if layout.bands:
            people["muac_band"] = muac_bands.clean_bands(ledger, layout.bands)
        else:
            _add(people, "muac", measurements.clean_muac(ledger, "children"))
    with ledger.needed_only_for(None, "height"):
        _add(people, "height", measurements.clean_height(ledger))

    # Sizes come first, for they show the unit of the ages and tell children from adults.
    body = people.filter(["muac", "height"]).copy()
    scores = ledger.chosen.get("whz") or next(iter(ledger.candidates("whz")), None)
    if scores and body.columns.empty:
        _add(body, "whz", usable(ledger.table, scores))
    if _are_adults(body):
        _refuse_adults(ledger, body)
    age, eligible = ages.clean_child_age(ledger, body)
    _doubt_mothers_ages(ledger, body, age)
    if not are_grown(body)[eligible].eq(0).any():
        _check_that_they_are_children(ledger, body, age, eligible)
    eligible &= ~ineligible_rows.set_aside(ledger, body, age, eligible)
    _check_that_they_are_children(ledger, body, age, eligible)
    if "muac" in people:
        people["muac"] = measurements.plausible_muac(ledger, people["muac"], "children")
    _add(people, "age", age if age.count() else None)

    with ledger.needed_only_for(None, "sex"):
        _add(people, "sex", sex_oedema_position.clean_sex(ledger))
    _add(people, "oedema", sex_oedema_position.clean_oedema(ledger))
    with ledger.needed_only_for(None, "weight"):
        _add(people, "weight", measurements.clean_weight(ledger, people.get("height")))
        if "weight" in people and layout.clothes:
            people["weight"] = layout.clothes(ledger, people.pop("weight"))
    _add_whz(ledger, people)
    order = ("muac", "muac_band", "age", "sex", "oedema", "weight", "height", "measured", "whz")
    return people.filter(order), eligible


def _add_whz(ledger: Ledger, people: pd.DataFrame) -> None:
    """WHZ is computed afresh if it can be, since a file's scores may follow another standard."""
    if "height" in people and ledger.lying_and_standing is not None:
        lengths.use_each_at_its_age(ledger.lying_and_standing, people)
    elif "height" in people:
        with ledger.needed_only_for(None, "measured"):
            _add(people, "measured", sex_oedema_position.clean_position(ledger, people))
    faulty = [role for role in (*_FOR_WHZ, "measured") if role in ledger.faults]
    can_compute = not faulty and set(_FOR_WHZ) <= set(people)
    is_sure = can_compute and not any(ledger.resembles(ledger.roles[role]) for role in _FOR_WHZ)
    if ledger.chosen.get("whz") or not is_sure:
        with ledger.needed_only_for("whz", "whz"):
            _add(people, "whz", measurements.whz_from_file(ledger, people))
    if "whz" in people or "whz" in ledger.faults:
        return
    if can_compute:
        people["whz"] = measurements.computed_whz(ledger, people)
    elif faulty and all(role in people or role in faulty for role in _FOR_WHZ):
        ledger.faults["whz"] = ledger.faults.pop(faulty[0])


def _doubt_mothers_ages(ledger: Ledger, body: pd.DataFrame, age: pd.Series) -> None:
    """Heights prove that such ages are not the children's. Arms grow too little to be sure."""
    if "age" not in ledger.roles or not like_mothers_ages(age, body):
        return
    heading = ledger.roles["age"]
    problem = advice(
        f"the values run from {age.min():.0f} to {age.max():.0f} and do not rise with the children's "
        "size, so they may be the mothers' ages in years.",
        ChooseColumn("If another column has the children's ages, name it", "age"),
    )
    if "height" in body:
        raise ledger.table.error(heading, problem)
    ledger.warnings.append(f"In '{heading}' " + problem)


def _are_adults(body: pd.DataFrame) -> bool:
    """Whether hardly anyone has a child's arm."""
    if "muac" not in body:
        return False
    thinnest = body["muac"][body["muac"] > 80].quantile(0.05)
    return bool(thinnest > _CHILD_MEDIAN_MUAC_MM and typical(body["muac"]) > 220)


def _refuse_adults(ledger: Ledger, body: pd.DataFrame) -> None:
    raise ledger.table.error(
        ledger.roles["muac"],
        advice(
            f"the median MUAC is {typical(body['muac']):.0f} mm, which is an adult's arm. Only "
            "children under five and older people are covered.",
            ChangeSetting("If these are older people, say so", "population", "older"),
        ),
    )


def _check_that_they_are_children(
    ledger: Ledger, body: pd.DataFrame, age: pd.Series, eligible: pd.Series
) -> None:
    name, kept = ledger.table.name, body[eligible]
    if not eligible.any():
        raise InputError(
            f"{name} has nobody aged 6 to 59 months: the ages run from {age.min():.0f} to "
            f"{age.max():.0f} months. Acute malnutrition is estimated here for that age, and for "
            "older people."
        )
    if "muac" in kept and typical(kept["muac"]) > _ADULT_MEDIAN_MUAC_MM:
        _refuse_adults(ledger, kept)
    if "height" in kept and (median := typical(kept["height"])) > GROWN["height"]:
        raise ledger.table.error(
            ledger.roles["height"],
            f"the median height is {median:.0f} cm, so most of these are not children under five. "
            "Keep only the children of 6 to 59 months, or give everyone's age in months.",
        )
    sizes = body.reindex(columns=["muac", "height"])
    small = (sizes["height"] < 105) | (sizes["height"].isna() & (sizes["muac"] < 150))
    if (lost := (small & ~eligible).sum()) > max(5, small.sum() / 2):
        ledger.warnings.append(
            f"{lost:,} of the {small.sum():,} small children were set aside for their age. Check "
            "that the ages are in months."
        )
