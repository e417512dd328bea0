import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from malnut import InputError, MalnutWarning, calibrate_k, estimate, forecast_caseload, pool_k
from malnut.burden.caseload_equation import burden, caseload, k_from_duration
from malnut.burden.figures_with_limits import weighted_prevalence
from malnut.teaching.incidence import bathtub, k_coverage

INPUTS = {
    "population": 100_000,
    "admissions": 5000,
    "prevalence": (0.02, 0.012, 0.028),
    "coverage": (0.5, 0.4, 0.6),
}


def wald(p, n):
    margin = 1.96 * math.sqrt(p * (1 - p) / n)
    return p, p - margin, p + margin


@given(st.floats(0.01, 3), st.floats(0.002, 0.2), st.floats(0.05, 0.9), st.integers(1, 24))
def test_calibration_undoes_the_caseload_formula(monthly, p, c, months):
    admitted = caseload(1e5, p, c, monthly * months)
    shares = {"prevalence": wald(p, 3000), "coverage": wald(c, 200)}
    k = calibrate_k(population=1e5, admissions=admitted, months=months, **shares)
    assert k.lower < k.estimate < k.upper
    assert k.over(12).estimate == pytest.approx(12 * monthly)
    for any_period in (k, k.over(12).estimate):
        again = forecast_caseload(population=1e5, k=any_period, months=months, **shares)
        assert again.estimate == pytest.approx(admitted)


def test_text_and_proportions_agree():
    text = {"population": "100,000", "prevalence": ("2%", "1,2 %", "2.8%")}
    assert calibrate_k(**INPUTS | text).upper == pytest.approx(calibrate_k(**INPUTS).upper)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"prevalence": (1.6, 0.5, 2.7)}, r"write '1.6%' or 0.016"),
        ({"prevalence": (0.6, 0.3, 0.9)}, "means 60%"),
        ({"prevalence": (0.02, 0.028, 0.012)}, "wrong order"),
        ({"prevalence": (0.012, 0.02, 0.028)}, "do not contain"),
        ({"prevalence": (0, 0, 0.01)}, "finds no case"),
        ({"prevalence": 0.02}, "needs its 95% limits"),
        ({"coverage": ("120%", "110%", "130%")}, "cannot pass 100%"),
        ({"coverage": (36.6, 32, 41)}, "'36.6%'"),
        ({"admissions": 0}, "above zero"),
        ({"population": "320.04"}, "not a whole number"),
        ({"population": float("nan")}, "1 or more"),
        ({"method": "boot"}, "Did you mean 'bootstrap'"),
    ],
)
def test_bad_inputs_say_what_they_mean(change, message):
    with pytest.raises(InputError, match=message):
        calibrate_k(**INPUTS | change)


def test_a_negative_k_is_explained_and_not_planned_on():
    with pytest.warns(MalnutWarning, match="fewer children in the whole period than the 1,000"):
        k = calibrate_k(**INPUTS | {"admissions": 500})
    assert k.estimate == pytest.approx(-0.5)
    with pytest.raises(InputError, match="cannot be planned on"):
        forecast_caseload(population=1e5, prevalence=0.02, coverage=0.5, k=k)


def test_a_tiny_survey_leaves_the_bootstrap_without_an_upper_limit():
    with pytest.warns(MalnutWarning, match="no upper limit"):
        k = calibrate_k(**INPUTS | {"prevalence": (0.02, 0, 0.06)}, method="bootstrap")
    assert k.upper == math.inf


@pytest.mark.parametrize("name", ["population", "admissions"])
def test_uncertain_counts_widen_both_methods_alike(name):
    precise = INPUTS | {"prevalence": wald(0.02, 10**6), "coverage": wald(0.5, 10**6)}
    precise[name] = tuple(INPUTS[name] * factor for factor in (1, 1 / 1.25, 1.25))
    for method in ("approximate", "bootstrap"):
        k = calibrate_k(**precise, method=method, replicates=100_000)
        assert (k.lower, k.upper) == pytest.approx((5 / 1.25 - 1, 5 * 1.25 - 1), abs=0.02)


def test_a_prevalence_from_estimate_goes_straight_in(children):
    table = estimate(children)
    by_hand = calibrate_k(
        **INPUTS | {"prevalence": tuple(table.loc[2, ["estimate", "lower", "upper"]])}
    )
    for given_as in (table, table.iloc[2], table.iloc[[2]]):
        assert calibrate_k(**INPUTS | {"prevalence": given_as}).upper == by_hand.upper
    with pytest.raises(InputError, match="several prevalences"):
        calibrate_k(**INPUTS | {"prevalence": estimate(children, by="sex")})


def test_equal_surveys_pool_to_the_precision_of_their_sum():
    pooled = weighted_prevalence([wald(0.1, 5000)] * 4, [1000] * 4)
    assert pooled == pytest.approx(wald(0.1, 20_000), abs=1e-4)
    assert weighted_prevalence([0.04, (0, 0, 0.01)], [1, 3]).estimate == 0.01


def test_a_shared_coverage_survey_does_not_average_away():
    def width(coverages):
        inputs = INPUTS | {"prevalence": wald(0.02, 10**8)}
        k = pool_k(calibrate_k(**inputs | {"coverage": wald(c, 100)}) for c in coverages).constant
        return math.log((1 + k.upper) / (1 + k.lower)) / 3.92

    assert width([0.5] * 4) == pytest.approx(0.1, abs=1e-3)
    assert width(0.5 + 1e-6 * np.arange(4)) == pytest.approx(0.05, abs=1e-3)


def test_two_estimates_are_called_too_few_and_one_is_refused():
    ks = [calibrate_k(**INPUTS), calibrate_k(**INPUTS | {"admissions": 3000, "months": 6})]
    with pytest.warns(MalnutWarning, match="add their admissions up into years"):
        pooled = pool_k(ks)
    assert pooled.estimate == pytest.approx(4)
    assert (
        "Two estimates" in pooled.notes[0] and pooled.prediction.upper > 5 * pooled.constant.upper
    )
    with pytest.raises(InputError, match="two or more"):
        pool_k(ks[:1])


def test_pooled_limits_and_forecasts_cover_when_k_varies():
    rng, hits = np.random.default_rng(1), []

    def surveys():
        return {
            "population": 1e5,
            "prevalence": wald(rng.binomial(2000, 0.02) / 2000, 2000),
            "coverage": wald(rng.binomial(10**4, 0.5) / 10**4, 10**4),
        }

    for _ in range(400):
        *past, coming = 6 * rng.lognormal(0, 0.3, 9)
        pooled = pool_k(calibrate_k(admissions=1000 * ratio, **surveys()) for ratio in past)
        plan = forecast_caseload(k=pooled, **surveys())
        hits.append(
            [
                pooled.lower < 5 < pooled.upper,
                pooled.prediction.lower < coming - 1 < pooled.prediction.upper,
                plan.lower < 1000 * coming < plan.upper,
            ]
        )
    np.testing.assert_allclose(np.mean(hits, axis=0), 0.95, atol=3 * math.sqrt(0.95 * 0.05 / 400))


def test_both_intervals_cover_a_known_k_in_a_large_survey():
    np.testing.assert_allclose(k_coverage([4000], seed=2)["coverage"], 0.95, atol=0.021)


def test_the_simulated_bathtub_gives_the_formulas_burden():
    run = bathtub(10**6, 0.02, 2, seed=1)
    assert run["so_far"].iloc[-1] == pytest.approx(
        burden(10**6, 0.02, k_from_duration(2)), rel=0.01
    )
    assert run["current"].mean() == pytest.approx(20_000, rel=0.02)


def test_a_lopsided_prevalence_keeps_its_own_limits_in_a_forecast():
    plan = forecast_caseload(population=1e5, prevalence=(0.002, 0.0002, 0.013), coverage=1, k=1)
    assert (plan.lower, plan.upper) == pytest.approx((40, 2600))


def test_copies_of_one_calibration_pool_to_no_more_than_it():
    k = calibrate_k(**INPUTS)
    assert pool_k([k] * 12).constant.upper == pytest.approx(k.upper)
