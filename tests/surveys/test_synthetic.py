import numpy as np
import pytest
from scipy import stats
from support import read_quietly

from malnut.files.output import to_csv
from malnut.surveys.synthetic import Shape, synthetic_children
from malnut.teaching.examples import EXAMPLES, example_path


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_files_are_what_the_generator_writes(name):
    assert example_path(name).read_text("utf-8") == to_csv(EXAMPLES[name]())


def test_a_large_survey_has_the_properties_asked_for():
    frame = synthetic_children(
        2000, 25, muac=Shape(138, 13, 0.4), whz=Shape(-1, 1.1), icc=0.1, heaping=0.25, oedema=0.01
    )
    data = read_quietly(frame).data
    assert frame["muac"].dtype.kind == "i"
    assert (data["muac"].mean(), data["muac"].std()) == pytest.approx((138, 13), abs=0.3)
    assert stats.skew(frame["muac"]) == pytest.approx(0.4, abs=0.05)
    assert (data["whz"].mean(), data["whz"].std()) == pytest.approx((-1, 1.1), abs=0.03)
    assert np.mean(frame["muac"] % 5 == 0) == pytest.approx(0.25 + 0.75 / 5, abs=0.01)
    assert data["oedema"].mean() == pytest.approx(0.01, abs=0.002)
    within = frame.groupby("cluster")["muac"].var().mean()
    assert 1 - within / frame["muac"].var() == pytest.approx(0.1, abs=0.015)
    assert data["muac"].corr(data["age"]) > 0.3 and data["muac"].corr(data["whz"]) > 0.5


def test_the_seed_decides_the_survey():
    assert synthetic_children(seed=4).equals(synthetic_children(seed=4))
    assert not synthetic_children(seed=4).equals(synthetic_children(seed=5))
