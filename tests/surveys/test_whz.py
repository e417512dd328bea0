from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from malnut import InputError, weight_for_height_z
from malnut.published import reference
from malnut.surveys.whz import lms, weight_at


def test_equals_who_anthro_on_edge_cases_including_no_score():
    who = reference("whz")
    scores = weight_for_height_z(
        who.sex, who.weight_kg, who.height_cm, who.age_months, who.measured
    )
    np.testing.assert_array_equal(scores, who.whz)


def test_equals_who_igrowup_on_its_own_test_survey():
    who = pd.read_csv(files("pygrowup") / "test_datasets" / "MySurvey_z_st.csv")
    who = who[(who["oedema"] != "y") & ~(who["agemons"] >= 60)]
    ours = weight_for_height_z(who.GENDER, who.WEIGHT, who.HEIGHT, who.agemons, who.measure)
    assert np.isfinite(ours).sum() > 450
    np.testing.assert_allclose(ours, who["zwfl"], atol=1e-9)


@given(st.floats(-6, 6), st.floats(65, 110), st.booleans(), st.booleans())
def test_the_weight_at_a_score_has_that_score(z, cm, male, lying):
    kg = weight_at(z, lms(np.array([male]), np.array([cm]), np.array([lying])))
    score = weight_for_height_z("m" if male else "f", kg, cm, 12 if lying else 36)
    assert score == pytest.approx(z, abs=0.0051)


def test_impossible_children_get_no_score():
    scores = weight_for_height_z([1, 1, 1, None], [0, 10, np.inf, 10], 80, [20, 60, 20, 20])
    assert np.isnan(scores).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 10, 80), "sex holds 0"),
        ((1, "ten", 80), "weight"),
        (([1, 2], [9] * 3, 80), "each child"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        weight_for_height_z(*arguments)
