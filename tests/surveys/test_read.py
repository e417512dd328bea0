import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import counted, public_file, read_quietly, survey_of

from malnut import InputError, MalnutWarning, read_survey
from malnut.surveys.survey_roles import role_of
from malnut.teaching.examples import example_path


def test_each_slip_in_the_messy_example_is_logged_at_its_row():
    log = read_survey(example_path("messy")).log
    assert {
        (5, "converted to mm"),
        (13, "taken as missing"),
        (20, "row set aside"),
        (37, "MUAC set aside"),
        (49, "WHZ set aside"),
        (60, "no WHZ"),
        (66, "no WHZ"),
    } <= set(zip(log["row"], log["action"], strict=True))


def test_the_limits_of_age_and_muac():
    survey = survey_of(age=[5.9, 6, 59.9, 60, None, 30, 30], muac=[130, 80, 240, 130, 130, 79, 241])
    assert list(survey.data.index) == [2, 3, 5, 6, 7]
    np.testing.assert_array_equal(survey.data["muac"], [80, 240, 130, np.nan, np.nan])


@given(
    st.lists(
        st.tuples(
            st.sampled_from([3, 6, 30, 60, 999, None]),
            st.sampled_from([0, 11, 12.4, 79, 120, 150, 241, 999, None]),
            st.sampled_from([1, 2, None]),
        ),
        max_size=25,
    )
)
def test_every_row_is_either_used_unchanged_or_in_the_log(rows):
    frame = pd.DataFrame([(30, 140, 1)] * 30 + rows, columns=["age", "muac", "psu"])
    before = frame.copy()
    survey = read_quietly(frame)
    pd.testing.assert_frame_equal(frame, before)
    logged, used = set(survey.log["row"]), survey.data["muac"].to_dict()
    for row, (_, values) in enumerate(frame.iterrows(), start=1):
        assert used.get(row) == values["muac"] or row in logged or values.isna().all()
    aside = (survey.log["action"] == "row set aside").sum()
    assert len(survey) + aside + frame.isna().all(axis=1).sum() == len(frame)


def test_centimetres_land_exactly_on_the_cut_offs():
    survey = survey_of(muac=np.array([11.5, 12.5, 12.4, 14, 99.9, 131], dtype="float32"))
    np.testing.assert_array_equal(survey.data["muac"], [115, 125, 124, 140, np.nan, 131])


def test_a_whole_number_that_may_have_lost_a_digit_is_not_taken_for_centimetres():
    assert np.isnan(survey_of(muac=[140, 150, 130, 11]).data["muac"].iloc[-1])


@pytest.mark.parametrize(
    "codes", [(1, 2), (1, 0), ("Y", "n"), ("oui", "Non"), (True, False), ("++", "0")]
)
def test_oedema_codings(codes):
    survey = survey_of(muac=[140] * 3, edema=[codes[0], codes[1], codes[1]])
    assert list(survey.data["oedema"]) == [1, 0, 0]


@pytest.mark.parametrize("codes", [(1, 2), ("M", "f"), ("Boy", "Girl"), ("G", "F"), ("b", "g")])
def test_sex_codings(codes):
    assert list(survey_of(muac=[140, 140], sex=codes).data["sex"]) == [1, 2]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"oedema": [1, 1, 2]}, "other way round"),
        ({"oedema": [0, 1, 2]}, "both 0 and 2"),
        ({"age": [1, 2, 4.5]}, "in years"),
        ({"muac": [250, 270, 300]}, "adult's arm"),
        ({"muac": ["thin", "fine", "fine"]}, "row 1: 'thin' is not a number"),
        ({"muac": [120, 140, 150], "muac2": [121, 140, 149]}, "columns={'muac': 'muac'}"),
        ({"wtfactor": [1, -1, 1]}, "row 2: '-1' is not a sampling weight"),
        ({"muac": [999] * 3}, "no usable measurement"),
    ],
)
def test_what_would_need_a_guess_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        survey_of(**{"muac": [140] * 3} | columns)


def test_children_are_not_analysed_as_older_people():
    with pytest.raises(InputError, match="child's arm"):
        read_survey(example_path("children"), population="older")


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Weight", "weight"),
        ("WTFACTOR", "sampling_weight"),
        ("Child's age (months)", "age"),
        ("MUAC_mm", "muac"),
        ("Œdème", "oedema"),
        ("age_group", None),
        ("cluster_size", None),
    ],
)
def test_headings(heading, role):
    assert role_of(heading) == role


def test_a_column_that_may_be_the_design_is_not_passed_over_in_silence():
    frame = pd.DataFrame({"muac": [140, 120], "hh_wgt": [1, 5]})
    with pytest.warns(MalnutWarning, match="'hh_wgt' was not used"):
        read_survey(frame)
    assert list(
        read_survey(frame, columns={"sampling_weight": "HH_WGT"}).data["sampling_weight"]
    ) == [1, 5]
    assert not read_survey(frame, columns={"sampling_weight": None}).warnings


def test_whz_is_computed_in_preference_to_the_files():
    given_only = survey_of(whz=[-2.5, 7])
    np.testing.assert_array_equal(given_only.data["whz"], [-2.5, np.nan])
    assert survey_of(whz=[3], sex=[1], weight=[7.3], height=[65]).data["whz"].item() == 0.06


def test_psu_populations_become_weights_and_mismatches_are_named():
    frame = pd.DataFrame({"psu": [1, 1, 2], "muac": [140] * 3})
    sizes = pd.DataFrame({"PSU": ["01", "2", "3"], "Pop": ["1,000", "300", "50"]})
    assert list(read_survey(frame, psu_population=sizes[:2]).data["sampling_weight"]) == [
        500,
        500,
        300,
    ]
    with pytest.raises(InputError, match=r"no population for 1 PSU .*: 2\."):
        read_survey(frame, psu_population=sizes[:1])
    with pytest.warns(MalnutWarning, match=r"nobody in the survey: 3\."):
        read_survey(frame, psu_population=sizes)


def test_angola():
    survey = read_survey(public_file("angola.csv"))
    actions = survey.log.query("column == 'muac'")["action"].value_counts().to_dict()
    assert actions == {"taken as missing": 3, "converted to mm": 3}
    assert survey.data["sex"].count() == 905


def test_somalia():
    with pytest.warns(MalnutWarning, match="oedema"):
        survey = read_survey(public_file("somalia.csv"))  # its two readings are identical
    assert list(survey.log.query("reason == 'no cluster'")["row"]) == [3091]


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("muac", "112 (referred)", "may be a case"),
        ("muac", "<11,5", "may be a case"),
        ("oedema", "grade 2", "may mean a severe case"),
        ("age", "7 years", "plain number of months"),
    ],
)
def test_one_remark_that_would_change_the_count_stops_the_run(column, text, message):
    frame = pd.read_csv(example_path("children")).astype(object)
    frame.loc[9, column] = text
    with pytest.raises(InputError, match=f"row 10: .*{message}"):
        counted(frame)


def test_a_cluster_given_only_on_its_first_row_is_refused():
    frame = pd.read_csv(example_path("children"))
    with pytest.raises(InputError, match="fill it in on every row"):
        read_survey(frame.assign(cluster=frame["cluster"].drop_duplicates()))


def test_records_entered_twice_are_named_and_chance_twins_are_not():
    frame = pd.read_csv(example_path("children"))
    numbered = frame.assign(id=frame.index)
    for twice, rows in (
        (pd.concat([frame, frame[20:26]]), "6 rows"),
        (pd.concat([numbered, numbered[:1]]), "1 row"),
    ):
        with pytest.warns(MalnutWarning, match=f"in every column: {rows} .{len(frame) + 1}"):
            read_survey(twice)
    assert not read_survey(frame[["sex", "muac", "oedema"]]).warnings
