import numpy as np
import pytest

from malnut import estimate, ramop_estimates, read_survey
from malnut.teaching.examples import example_path
from malnut.teaching.ram_coverage import (
    SHAPES,
    Scenario,
    distribution,
    ram_coverage,
    true_prevalence,
)


def coverage(scenario):
    return ram_coverage([scenario], seed=1, surveys=400).set_index(["method", "indicator"])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_truth_is_the_share_of_rounded_arms_below_each_cut_off(shape):
    muac = distribution(shape).ppf((np.arange(200_000) + 0.5) / 200_000).round()
    assert (muac.mean(), muac.std()) == pytest.approx((270, 40), abs=0.05)
    shares = [np.mean(muac < 210), np.mean((muac >= 185) & (muac < 210)), np.mean(muac < 185)]
    assert true_prevalence(shape) == pytest.approx(shares, abs=1e-5)


def test_in_an_ideal_population_gam_and_mam_are_covered_but_sam_is_too_low():
    table = coverage(Scenario("normal", 0, 0))
    floor = 0.95 - 3 * np.sqrt(0.95 * 0.05 / 400)
    assert table.loc["classic", "coverage"].min() > floor
    assert table.loc["ram", "coverage"][["gam", "mam"]].min() > floor
    sam = table.loc["ram", "sam"]
    assert sam["too_low"] > 0.025 + 3 * np.sqrt(0.025 * 0.975 / 400)
    assert sam["too_low"] > 0.9 * (1 - sam["coverage"])


def test_unequal_psus_and_clustering_cost_coverage_as_the_notes_say():
    table = coverage(Scenario("normal", 0.2, 1))
    ram = table.loc["ram"]
    assert (ram["coverage"] + 3 * ram["error"] < 0.95).all()
    assert table.loc[("classic", "sam"), "too_low"] < ram.loc["sam", "too_low"] / 2


def test_the_notes_say_which_limits_to_doubt():
    survey = read_survey(example_path("ramop"), population="older")
    for table in (estimate(survey, method="ram"), ramop_estimates(survey, replicates=100)):
        notes = table["note"][:3]
        assert list(notes.str.contains("too narrow")) == [True, True, False]
        assert list(notes.str.contains("too low")) == [False, False, True]
