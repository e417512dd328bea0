"""Doing what a message says never leads to a wrong answer, and a fault stops only what needs it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from renderings import children, truth
from support import counted, read_quietly

from malnut import InputError, MalnutWarning, estimate, read_survey
from malnut.remedies import ChangeSetting, ChooseColumns

ROWS = children(3)


def every(rows, step):
    return np.arange(len(rows)) % step == 0


def household(rows):
    """The same children among twice as many older people, all measured."""
    years = np.resize(np.arange(6, 70), 2 * len(rows))
    others = pd.DataFrame({"cluster": 1, "age": 12 * years + 5, "sex": "f", "oedema": "n"})
    others["cluster"] += others.index // 64
    height = np.minimum(80 + 6 * years, 160)
    others = others.assign(
        height=height, weight=18 * (height / 100) ** 2, muac=np.minimum(130 + 7 * years, 265)
    )
    return pd.concat([rows, others.round(1)], ignore_index=True)


UNKNOWN_HEADINGS = {"muac": "tape", "age": "umur", "sex": "jk", "weight": "bb", "height": "tb"}
CODES = {"1": "male", "0": "female", "L": "male", "P": "female"}
#: Ways to spoil a survey that leave its true answer as it was.
SPOILERS = {
    "years": lambda r: r.assign(age=r["age"] // 12),
    "years of eligible children": lambda r: r.assign(
        age=(r["age"] // 12).clip(1).mask(r["age"] < 6, 0)
    ),
    "weeks": lambda r: r.assign(age=np.ceil(r["age"] * 4.348)),
    "days called months": lambda r: r.assign(age=np.ceil(r["age"] * 30.4375)).rename(
        columns={"age": "months"}
    ),
    "a household in years": lambda r: household(r).assign(age=lambda h: h["age"] // 12),
    "sex as 0 and 1": lambda r: r.assign(sex=(r["sex"] == "m") * 1),
    "three letters for sex": lambda r: r.assign(
        sex=np.where(r["sex"] == "m", "H", np.where(every(r, 2), "M", "F"))
    ),
    "oedema reversed": lambda r: r.assign(oedema=(r["oedema"] == "n") * 1),
    "oedema in grades": lambda r: r.assign(oedema=(r["oedema"] == "y") * 2),
    "an error in oedema": lambda r: r.assign(oedema=r["oedema"].replace("y", "#VALUE!")),
    "pounds": lambda r: r.assign(weight=(r["weight"] * 2.2046).round(1)),
    "inches": lambda r: r.assign(height=r["height"] / 2.54, muac=r["muac"] / 25.4),
    "swapped": lambda r: r.assign(weight=r["height"], height=r["weight"]),
    "a position that tells nothing": lambda r: r.assign(measure=every(r, 2) + 1),
    "a second reading of a few": lambda r: r.assign(muac2=r["muac"]).assign(
        muac=(r["muac"] + 1).where(every(r, 9))
    ),
    "another child's MUAC": lambda r: r.assign(muac=r["muac"].to_numpy()[::-1], muac2=r["muac"]),
    "an unknown heading": lambda r: r.rename(columns={"muac": "tape"}),
    "sex as L and P": lambda r: r.assign(sex=r["sex"].map({"m": "L", "f": "P"})),
    "no known heading": lambda r: r.assign(sex=r["sex"].map({"m": "L", "f": "P"})).rename(
        columns=UNKNOWN_HEADINGS
    ),
    "length headed as MUAC": lambda r: r.rename(columns={"muac": "tape", "height": "TB/PB"}),
    "sex and weeks at once": lambda r: r.assign(
        sex=(r["sex"] == "m") * 1, age=np.ceil(r["age"] * 4.348)
    ),
    "clusters on first rows": lambda r: r.assign(cluster=r["cluster"].drop_duplicates()),
    "a remark": lambda r: r.assign(
        muac=r["muac"].astype(str).mask(r["muac"] == r["muac"].min(), "110 ref")
    ),
}


def advice_in(error, frame):
    """Each set of options that a refusal offers. The user knows the right column, codes and unit."""
    for remedy in error.note.remedies:
        if isinstance(remedy, ChangeSetting):
            yield {remedy.name: remedy.value} if remedy.name == "population" else {}
            continue
        pairs = (
            remedy.pairs if isinstance(remedy, ChooseColumns) else [(remedy.role, remedy.heading)]
        )
        columns = {}
        for role, heading in pairs:
            if heading in (None, "NAME"):
                heading = next((name for name in frame if UNKNOWN_HEADINGS.get(role) == name), None)
                if heading is None:
                    continue
            for code, sex in CODES.items():
                heading = heading.replace(f"{code}=?", f"{code}={sex}")
            columns[role] = heading
        untrue = [
            "0=male",
            "P=male",
            "=lying",
            "(weeks)" if frame.filter(["months"]).size else "(days)",
        ]
        if columns and not any(text in str(columns) for text in untrue):
            yield {"columns": columns}


def answers_reached(frame, index, options, met=()):
    """The answer at the end of every path through the remedies. No refusal may come twice."""
    try:
        yield counted(frame, index, **options)
    except InputError as error:
        assert str(error) not in met, options
        for advice in filter(None, advice_in(error, frame)):
            merged = (
                options
                | advice
                | {"columns": options.get("columns", {}) | advice.get("columns", {})}
            )
            if merged != options and advice.get("population", "") != "children":
                yield from answers_reached(frame, index, merged, (*met, str(error)))


@pytest.mark.parametrize("name", SPOILERS)
def test_each_spoiled_survey_is_refused_for_some_index(name):
    with pytest.raises(InputError):
        for index in ("muac", "whz"):
            counted(SPOILERS[name](ROWS), index)


@pytest.mark.parametrize("name", SPOILERS)
@given(seed=st.integers(0, 1000), without=st.sampled_from([(), ("weight", "height"), ("muac",)]))
@settings(max_examples=5, phases=[Phase.generate])
def test_following_the_advice_never_gives_a_wrong_answer(name, seed, without):
    rows = children(seed)
    frame = SPOILERS[name](rows)
    frame = frame.drop(columns=frame.filter(regex="|".join(without) or "^$").columns)
    for index in ("muac", "whz"):
        assert set(answers_reached(frame, index, {})) <= {truth(rows, index)}


@pytest.mark.parametrize("name", ["a second reading of a few", "an unknown heading"])
def test_advice_that_is_offered_works(name):
    assert list(answers_reached(SPOILERS[name](ROWS), "muac", {})) == [truth(ROWS, "muac")]


@pytest.mark.parametrize(
    "name", ["sex as 0 and 1", "sex as L and P", "no known heading", "length headed as MUAC"]
)
def test_advice_leads_to_whz_without_editing_the_file(name):
    assert set(answers_reached(SPOILERS[name](ROWS), "whz", {})) == {truth(ROWS, "whz")}


def test_one_refusal_names_every_problem():
    frame = SPOILERS["sex and weeks at once"](SPOILERS["an error in oedema"](ROWS))
    with pytest.raises(InputError, match=r"(?s)days or weeks.*#VALUE!"):
        read_survey(frame)
    with pytest.raises(InputError, match=r"(?s)days or weeks.*coded 0 and 1"):
        read_survey(frame.drop(columns="oedema"))


def test_ages_may_be_left_out_only_if_all_are_eligible():
    rows = ROWS[ROWS["age"].between(12, 59)]
    assert list(answers_reached(SPOILERS["years"](rows), "muac", {})) == [truth(rows, "muac")]


@pytest.mark.parametrize(
    ("name", "spared", "stopped", "cause"),
    [
        ("sex as 0 and 1", "muac", "whz", "coded 0 and 1"),
        ("three letters for sex", "muac", "whz", "M could be male or mujer"),
        ("pounds", "muac", "whz", "suggests pounds"),
        ("a position that tells nothing", "muac", "whz", "lying or standing"),
        ("a remark", "whz", "muac", "may be a case"),
    ],
)
def test_a_fault_stops_only_the_index_that_needs_the_column(name, spared, stopped, cause):
    with pytest.warns(MalnutWarning, match=f"{stopped.upper()} cannot be used: .*{cause}"):
        survey = read_survey(SPOILERS[name](ROWS))
    assert survey.indices == (spared,) and counted(SPOILERS[name](ROWS), spared) == truth(
        ROWS, spared
    )
    for index in (stopped, "either"):
        with pytest.raises(InputError, match=cause):
            estimate(survey, index=index)


@pytest.mark.parametrize(
    ("name", "unit"), [("years", "years"), ("weeks", "weeks"), ("inches", "inches")]
)
def test_a_unit_that_is_not_certain_is_named(name, unit):
    with pytest.raises(InputError, match=unit):
        read_quietly(SPOILERS[name](ROWS))


SAME_SURVEY = {
    "a household": household,
    "a household in days": lambda r: household(r).assign(
        age=lambda h: np.floor(h["age"] * 30.4375 + 0.5)
    ),
    "months only for the small": lambda r: household(r).assign(
        age_months=lambda h: h["age"].where(h["age"] < 62), age=lambda h: h["age"] // 12
    ),
    "years and the months beyond": lambda r: r.assign(years=r["age"] // 12, age=r["age"] % 12),
    "years beside dates": lambda r: r.assign(
        dos="2024-06-01",
        dob=pd.Timestamp("2024-06-01") - pd.to_timedelta(np.floor(r["age"] * 30.4375 + 0.5), "D"),
        age=r["age"] // 12,
    ),
    "decimal years": lambda r: r.assign(age_years=r["age"] / 12).drop(columns="age"),
    "weeks, said so": lambda r: r.assign(age_weeks=r["age"] * 30.4375 / 7).drop(columns="age"),
    "length beside height": lambda r: r.assign(
        length=r["height"].where(r["age"] < 24), height=r["height"].where(r["age"] >= 24)
    ),
    "MUAC in either unit": lambda r: r.assign(
        muac=r["muac"].where(every(r, 2)), muac_cm=(r["muac"] / 10).where(~every(r, 2))
    ),
    "four-byte floats, exported": lambda r: r.assign(
        muac=(r["muac"] / 10).astype("float32").astype(float)
    ),
    "a cluster's name beside it": lambda r: r.assign(psu="Village " + r["cluster"].astype(str)),
    "other people's columns": lambda r: r.assign(
        mother_muac=250, hoh_sex="m", respondent_age=30, birth_weight=3.1, muac_z=-1.0, age_6_59=1
    ),
    "an index in the household": lambda r: r.assign(position=np.arange(len(r)) % 4 + 1),
}


@pytest.mark.parametrize("name", SAME_SURVEY)
def test_other_habits_give_the_same_answer_with_no_warning(name):
    frame = SAME_SURVEY[name](ROWS)
    assert not read_survey(frame).warnings
    for index in ("muac", "whz"):
        assert counted(frame, index) == truth(ROWS, index)
    assert counted(frame.drop(columns=frame.filter(regex="height|length").columns)) == truth(
        ROWS, "muac"
    )


@pytest.mark.parametrize("divisor", [1, 12])
@pytest.mark.parametrize("without", ["muac", "height"])
def test_schoolchildren_are_told_about_their_age_and_not_their_heights(divisor, without):
    pupils = household(ROWS).query("72 <= age < 180").drop(columns=without)
    with pytest.raises(InputError, match=r"(nobody aged|none is) 6 to 59 months"):
        read_survey(pupils.assign(age=pupils["age"] // divisor))


def test_scores_in_hundredths_and_as_shares_of_the_median():
    whz = read_survey(ROWS).data["whz"].dropna()
    found = read_survey(pd.DataFrame({"whz": (100 * whz).round()})).data["whz"]
    assert list(found) == list(whz)
    for values, unit in ((100 + 9 * whz, "per cent of the median"), ((10 * whz).round(), "tenths")):
        with pytest.raises(InputError, match=unit):
            read_survey(pd.DataFrame({"whz": values}))


def test_codes_that_are_real_values_in_a_small_unit_are_kept():
    frame = ROWS.assign(age=(ROWS["age"] * 30.4375).round(), height=10 * ROWS["height"])
    frame.loc[0, ["age", "height"]] = 999, 888
    assert list(read_survey(frame).data.loc[1, ["age", "height"]]) == pytest.approx(
        [999 / 30.4375, 88.8]
    )


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"muac_final": ROWS["muac"] - 1}, "'muac_final' was not used, and differs"),
        ({"clothes": "y"}, "96 children were weighed in clothes"),
        ({"oedema_confirmed": ["no"] * 4 + [""] * 92}, r"no second check in 1 row \(41\)"),
        (
            {"Supervisor confirms": ROWS["oedema"].where(ROWS["oedema"] == "y")},
            "'oedema_confirmed': ",
        ),
        (
            {"sex": ROWS["sex"].mask(every(ROWS, 3) & (ROWS["sex"] == "m"), "1")},
            "'m', '1' all come out as male",
        ),
        ({"district": ["Nor\tth"] + ["North"] * 47 + ["South"] * 48}, "nearly the same"),
        (
            {"cluster": "Camp " + ROWS["cluster"].astype(str).mask(ROWS.index == 0, "1`")},
            "nearly the same",
        ),
        ({"muac": ROWS["muac"].mask(every(ROWS, 3))}, "overstates SAM"),
    ],
)
def test_what_could_change_the_answer_is_named(columns, message):
    with pytest.warns(MalnutWarning, match=message):
        read_survey(ROWS.assign(**columns))


def test_a_weight_that_is_no_childs_is_never_used_and_is_named():
    with pytest.warns(MalnutWarning, match="'sampling_weight': 'weight'"):
        survey = read_survey(pd.DataFrame({"muac": [120, 140, 150], "weight": [0.9, 0.5, 1.4]}))
    assert list(survey.data) == ["muac"]


def test_two_codes_for_one_sex_and_none_for_the_other_are_refused():
    with pytest.raises(InputError, match="all come out as female"):
        counted(ROWS.assign(sex=ROWS["sex"].replace("m", "w")), "whz")


def test_nearly_identical_groups_are_named_when_estimating():
    survey = read_survey(ROWS.assign(livelihood=["Pastorall"] + ["Pastoral"] * 50 + ["Urban"] * 45))
    with pytest.warns(MalnutWarning) as caught:
        estimate(survey, by="livelihood", method="classic")
    assert "'Pastorall' (1 row) and 'Pastoral' (48)" in str(caught[0].message)
