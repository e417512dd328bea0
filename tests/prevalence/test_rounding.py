import numpy as np
import pytest
from scipy import stats
from support import survey_of

from malnut import estimate
from malnut.evidence.rounding_bias import expected_bias, simulated_bias
from malnut.prevalence.rounding import detect_resolution

ARMS = stats.norm.ppf((np.arange(50_000) + 0.5) / 50_000, 141, 12.5)
SOME = np.arange(len(ARMS)) % 10


def to(step, values=ARMS):
    return step * np.round(values / step)


@pytest.mark.parametrize(
    ("recorded", "step", "cut_off"),
    [
        (ARMS, 0, 125),
        (to(0.5), 0.5, 124.75),
        (to(1), 1, 124.5),
        (to(2), 2, 125),
        (to(2, ARMS - 1) + 1, 2, 124),
        (to(5), 1, 122.5),
        (np.where(SOME < 3, to(5), to(1)), 1, 123.9),
        (np.where(SOME < 3, to(10), to(1)), 1, 124.65),
    ],
)
def test_the_habit_is_detected_and_the_corrected_curve_meets_the_count(recorded, step, cut_off):
    found = detect_resolution(recorded, "muac")
    assert (found.step, found.cut_offs([125])[0]) == pytest.approx((step, cut_off), abs=0.01)
    table = estimate(
        survey_of(muac=recorded[::7]), method=["classic", "probit"], rounding=True, replicates=100
    )
    assert table["estimate"][3] == pytest.approx(table["estimate"][0], abs=0.003)


def test_the_correction_is_off_unless_asked_for(children):
    plain, moved = (estimate(children, rounding=flag) for flag in (False, True))
    assert plain.equals(estimate(children))
    assert list(moved["estimate"] < plain["estimate"]) == [False] * 3 + [True] * 3 + [False] * 3


def test_the_formula_matches_simulation_and_the_papers_prevalences():
    trial = simulated_bias(seed=2, surveys=4000)
    assert (np.abs(trial["simulated"] - trial["theory"]) < 4 * trial["error"]).all()
    assert [100 * expected_bias(p) for p in (0.099, 0.1255)] == pytest.approx(
        [0.71, 0.84], abs=0.015
    )
