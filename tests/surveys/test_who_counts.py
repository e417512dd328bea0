"""Only children are counted, and a column that could change the answer is never passed over."""

import pickle

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import FIELD_CASES, counted, read_quietly

from malnut import InputError, MalnutWarning, plausibility, read_survey
from malnut.files import limits
from malnut.planning import read_villages
from malnut.surveys import synthetic_children


def children(seed=1):
    frame = synthetic_children(clusters=15, cluster_size=12, seed=seed)
    frame = frame[["cluster", "age", "sex", "weight", "height", "muac"]][:170].copy()
    frame.loc[::15, "age"] = 4
    return frame.assign(sampling_weight=0.45 + frame["cluster"].astype(int) % 4 * 0.37)


def with_mothers(frame, how, count=60):
    rng = np.random.default_rng(count)
    mothers = frame.sample(count, replace=True, random_state=1).assign(
        sex=2, age=rng.integers(17, 45, count), muac=rng.normal(235, 22, count).round()
    )
    mothers[["weight", "height"]] = (55, 158) if "measured" in how else np.nan
    if "own age" in how:
        mothers = mothers.rename(columns={"age": "m.age"})
    if "no age" in how:
        mothers["age"] = np.nan
    if "labelled" in how:
        frame, mothers = frame.assign(who="Child"), mothers.assign(who="Mother")
    if "coded" in how:
        frame, mothers = frame.assign(who=1), mothers.assign(who=2)
    return pd.concat([frame, mothers], ignore_index=True)


MOTHERS = ["own age", "no age", "labelled", "coded", "measured", "labelled, measured"]


@pytest.mark.parametrize("count", [8, 60, 250])
@pytest.mark.parametrize("how", MOTHERS)
def test_mothers_are_never_in_the_denominator(how, count):
    frame = children()
    for index in ("muac", "whz"):
        assert counted(with_mothers(frame, how, count), index) == counted(frame, index)


def test_children_who_share_a_gap_or_a_sex_with_the_mothers_stay():
    frame = children().assign(oedema="n")
    frame.loc[1:6, ["oedema", "weight"]] = ["y", np.nan]
    for count in (100, 400):
        mixed = with_mothers(frame, "", count).assign(
            oedema=lambda f: f["oedema"].mask(f.index >= 170, "n")
        )
        kept = read_quietly(mixed).data
        assert set(read_quietly(frame).data.index) <= set(kept.index) and kept["oedema"].sum() == 6
        assert (kept["muac"] > 185).sum() == (frame["muac"] > 185).sum()


def test_children_among_older_people_are_refused():
    with pytest.raises(InputError, match="have a small child's arm"):
        read_survey(with_mothers(children(), "", 700), population="older")


def test_a_code_for_height_does_not_make_an_adult_of_a_thin_child():
    frame = children()
    thinnest = frame["muac"].nsmallest(6).index
    spoiled = frame.copy()
    spoiled.loc[thinnest, ["height", "weight"]] = [199.9, np.nan]
    assert counted(spoiled) == counted(frame)


def test_one_large_arm_is_a_slip_and_a_respondent_is_not_the_row():
    frame = children().assign(respondent=np.resize(["Mother", "Father", "Aunt"], 170))
    frame.loc[1, "muac"] = 230
    assert len(read_survey(frame)) == (frame["age"] >= 6).sum()


def test_columns_that_never_meet_fill_gaps_in_silence_only_under_like_headings():
    frame = children()
    young = frame["age"] < 24
    both = frame.assign(length=frame["height"].where(young), height=frame["height"].mask(young))
    assert not read_survey(both).warnings
    with pytest.warns(MalnutWarning, match="'b.height' fills the gaps of 'height'"):
        read_survey(both.rename(columns={"length": "b.height"}))


HARMLESS = {
    "serial": lambda f: range(len(f)),
    "household_size": lambda f: f.index * 7 % 9 + 2,
    "mother_muac": lambda f: 220 + f.index * 11 % 60,
    "ate": lambda f: np.resize(["all", "some", "none"], len(f)),
    "latitude": lambda f: 9 + pd.factorize(f["cluster"])[0] / 100,
}


def answers(frame):
    survey = read_quietly(frame)
    return counted(frame, "muac"), survey.cluster_count


@given(
    seed=st.integers(0, 99),
    added=st.sets(st.sampled_from(sorted(HARMLESS))),
    mothers=st.sampled_from([None, *MOTHERS]),
    total=st.sampled_from([None, "Total", "Overall", "Ensemble"]),
    renamed=st.dictionaries(
        st.sampled_from([*children(), *HARMLESS, "who"]),
        st.text("bdfgqxz", min_size=4, max_size=7),
        max_size=3,
    ),
)
@settings(max_examples=60, phases=[Phase.generate])
def test_the_answer_stays_or_the_column_is_named(seed, added, mothers, total, renamed):
    frame = children(seed)
    truth = answers(frame)
    frame = with_mothers(frame, mothers) if mothers else frame
    frame = frame.sort_values("cluster", kind="stable", ignore_index=True)
    frame = frame.assign(**{name: HARMLESS[name] for name in sorted(added)})
    if total:
        row = pd.DataFrame({"cluster": [total], "age": 30, "muac": 140, "sampling_weight": 1})
        frame = pd.concat([frame[:50], row, frame[50:]], ignore_index=True)
    names = {old: f"{new}{'q' * i}" for i, (old, new) in enumerate(renamed.items()) if old in frame}
    frame = frame.rename(columns=names)
    try:
        said = "" if answers(frame) == truth else " ".join(read_quietly(frame).warnings) + " "
    except InputError as error:
        said = str(error)
    assert not said or any(name in said for name in names.values()), said


@pytest.mark.parametrize("role", ["age", "cluster", "sampling_weight"])
def test_an_unknown_heading_is_named_for_its_values(role):
    with pytest.warns(MalnutWarning, match=f"'{role}': 'xyz'") as caught:
        read_survey(children().rename(columns={role: "xyz"}))
    assert len(caught) == 1


def test_harmless_columns_raise_no_warning():
    frame = children().assign(**HARMLESS, household=lambda f: f.index // 2)
    for without in ([], ["sampling_weight"], ["age"], ["cluster", "sampling_weight", "latitude"]):
        assert not read_survey(frame.drop(columns=without)).warnings


def test_notes_carry_their_kind():
    survey = read_survey(children()[["muac"]])
    for notes in (survey.notes, pickle.loads(pickle.dumps(survey)).notes):
        pressing = [note for note in notes if note.needs_action]
        assert len(pressing) == 2 and "no cluster column" in pressing[0]
        assert [note.needs_action for note in notes] == [True, True, False]


def test_each_age_may_have_its_own_unit():
    frame = children()
    in_days = frame["age"] < 12
    ages = frame["age"].mask(in_days, np.ceil(frame["age"] * 30.4375))
    mixed = frame.assign(age=ages, unidad_edad=np.where(in_days, "días", "meses"))
    assert counted(mixed, "whz") == counted(frame, "whz")
    with pytest.raises(InputError, match=r"'unidad_edad', row \d+: '[12]' is no unit"):
        read_survey(mixed.assign(unidad_edad=in_days + 1))


def mics_4():
    frame = children().rename(columns={"cluster": "HH1", "age": "CAGE", "sex": "HL4"})
    frame = frame.rename(columns={"weight": "AN3", "height": "AN4", "sampling_weight": "chweight"})
    scores = np.random.default_rng(1).normal(-0.5, 0.8, 170).round(2)
    return frame.drop(columns="muac").assign(
        CAGE=30, WHZ2=scores, AN5=[1] * 3 + [2] * 160 + [7] * 7
    )


def test_oedema_in_mics_4_needs_no_labels():
    assert read_quietly(mics_4()).data["oedema"].sum() == 3


def test_scores_that_mics_flagged_count_and_missing_ones_do_not():
    frame = mics_4().assign(AN5=2, WHZFLAG=0)
    frame.loc[:8, ["WHZ2", "WHZFLAG"]] = [[99.98, 1]] * 4 + [[6.2, 1]] * 2 + [[99.99, 1]] * 3
    checks = plausibility(read_quietly(frame)).set_index("check")
    assert checks["value"]["whz_flagged"] == pytest.approx(100 * 6 / 167)


def test_the_strata_of_a_dhs_file_are_named():
    assert any(
        "those of 'v022'" in note for note in read_quietly(FIELD_CASES / "07_dhs_kr.dta").notes
    )


def test_of_a_file_with_too_many_cells_only_the_needed_columns_are_read(tmp_path, monkeypatch):
    frame, _ = pyreadstat.read_dta(str(FIELD_CASES / "07_dhs_kr.dta"))
    wide = pd.concat([frame, pd.DataFrame(1.0, frame.index, [f"s{i}" for i in range(300)])], axis=1)
    pyreadstat.write_dta(wide, str(tmp_path / "kr.dta"))
    monkeypatch.setattr(limits, "MOST_CELLS", 30 * len(frame))
    assert counted(tmp_path / "kr.dta", "whz") == counted(FIELD_CASES / "07_dhs_kr.dta", "whz")


def test_a_repeat_inside_a_repeat_finds_its_cluster_in_odk_central(write):
    write("KEY,cluster\n" + "".join(f"u{i},{i + 1}\n" for i in range(3)), "form.csv")
    homes = [(f"u{i}", f"u{i}/household[{j}]") for i in range(3) for j in range(2)]
    write("PARENT_KEY,KEY,size\n" + "".join(f"{a},{b},5\n" for a, b in homes), "form-household.csv")
    rows = "".join(f"{b},{b}/child[{k}],{130 + k}\n" for _, b in homes for k in range(2))
    assert read_survey(write("PARENT_KEY,KEY,muac\n" + rows, "form-child.csv")).cluster_count == 3


def test_a_few_villages_with_no_population_are_set_aside_with_a_warning():
    frame = pd.DataFrame(
        {"village": [f"V{i}" for i in range(281)], "pop": range(100, 381)}, dtype=object
    )
    frame.loc[[4, 9, 200], "pop"] = ["", 0, "unknown"]
    with pytest.warns(MalnutWarning, match=r"cannot be selected: 3 rows \(5, 10, 201\)"):
        assert len(read_villages(frame)) == 278
    with pytest.raises(InputError, match="give a population above zero"):
        read_villages(frame[3:6])
