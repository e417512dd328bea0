import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint
from support import survey_of

from malnut import InputError, MalnutWarning, compare, estimate, read_survey
from malnut.comparison.difference import difference_limits, differs, facing_arms_test
from malnut.comparison.uncertainty import ASSUMED_FREEDOM, Mean, Share
from malnut.teaching.examples import example_path

MANY = 10**9


def arms(cases, n):
    return np.r_[np.full(cases, 110), 140 + np.arange(n - cases) % 20]


def counts(cases, n):
    return Share(np.asarray(cases) / n, np.asarray(float(n)), MANY)


def shrunk(size, freedom):
    return size * (stats.norm.ppf(0.975) / stats.t.ppf(0.975, freedom)) ** 2


def exact(share, size):
    return proportion_confint(share * size, size, method="beta")


def test_against_no_cases_the_limits_have_a_closed_form():
    sam = compare(survey_of(muac=arms(12, 400)), survey_of(muac=arms(0, 150))).iloc[2]
    low, high = exact(0.03, shrunk(399, 399))
    none_up = 1 - 0.025 ** (1 / shrunk(150, 149))
    assert list(sam[["difference", "lower", "upper"]]) == pytest.approx(
        [0.03, 0.03 - np.hypot(0.03 - low, none_up), high]
    )


def test_clusters_strata_and_weights_set_the_effective_size(children):
    muac = np.concatenate([arms(cases, 20) for cases in (0, 0, 1, 9, 4, 12, 2, 10)])
    stratified = survey_of(
        muac=muac,
        oedema="n",
        cluster=np.repeat(np.arange(1, 9), 20),
        stratum=np.repeat(["a", "b"], 80),
        sampling_weight=np.repeat([1.0, 3.0], 80),
    )
    sides = []
    for survey in (stratified, children):
        gam, data = estimate(survey, method="classic").iloc[0], survey.data
        strata = data["stratum"].nunique() if "stratum" in data else 1
        size = shrunk((gam["n"] - 1) / gam["deff"], survey.cluster_count - strata)
        sides.append((gam["estimate"], *exact(gam["estimate"], size)))
    (a, a_low, _), (b, _, b_high) = sides
    assert compare(stratified, children)["lower"][0] == pytest.approx(
        a - b - np.hypot(a - a_low, b_high - b)
    )


def test_a_design_is_never_credited_with_more_than_kishs_size():
    weights = np.tile([1.0, 3.0], 100)
    even = survey_of(
        muac=np.tile(arms(2, 20), 10),
        cluster=np.repeat(np.arange(1, 11), 20),
        sampling_weight=weights,
    )
    _, high = exact(0.1, shrunk(weights.sum() ** 2 / np.sum(weights**2), 9))
    assert compare(even, survey_of(muac=arms(0, 50)))["upper"][0] == pytest.approx(high)


@pytest.mark.parametrize("index", ["muac", "whz", "either"])
def test_the_difference_is_the_first_count_minus_the_second(children, index):
    other = children.part("part", slice(0, 300))
    table, back = compare(children, other, index), compare(other, children, index)
    first, second = (estimate(s, index=index, method="classic") for s in (children, other))
    assert list(table) == ["indicator", "difference", "lower", "upper", "p"]
    assert list(table["difference"]) == pytest.approx(list(first["estimate"] - second["estimate"]))
    assert list(back["lower"]) == pytest.approx(list(-table["upper"]))
    assert list(back["p"]) == pytest.approx(list(table["p"]))


def test_colour_bands_give_what_their_measurements_give():
    bands = survey_of(muac=["red"] * 9 + ["yellow"] * 20 + ["green"] * 171)
    measured = survey_of(muac=np.r_[np.full(20, 120), arms(9, 180)])
    other = survey_of(muac=arms(1, 300))
    pd.testing.assert_frame_equal(compare(bands, other), compare(measured, other))


def test_no_cases_in_either_is_no_difference_but_not_certainty():
    table = compare(survey_of(muac=arms(0, 100)), survey_of(muac=arms(0, 900)))
    assert (table["p"] == 1).all() and (table["lower"] < 0).all() and (table["upper"] > 0.03).all()
    assert "simple random" in table.attrs["notes"][0]


def test_what_cannot_be_compared_is_refused_or_warned_of(children):
    with pytest.raises(InputError, match="read_survey"):
        compare(children, children.data)
    with pytest.raises(InputError, match="case definitions differ"):
        compare(children, survey_of("older", muac=np.arange(200, 300)))
    with pytest.raises(InputError, match="one cluster"):
        compare(children, survey_of(muac=arms(2, 30), cluster=1))
    without = read_survey(example_path("children"), columns={"oedema": None})
    with pytest.raises(InputError, match="no usable WHZ"):
        compare(children, survey_of(muac=arms(2, 30)), "whz")
    with pytest.warns(MalnutWarning, match="does not record oedema"):
        compare(without, children)


def test_the_limits_reach_zero_at_the_level_p():
    rng = np.random.default_rng(1)
    first = Share(rng.integers(0, 30, 500) / 200, rng.uniform(40, 200, 500), 5)
    second = Share(rng.integers(0, 30, 500) / 700, rng.uniform(100, 700, 500), 29)
    test = facing_arms_test(first, second)
    assert 0 < np.mean(test["p"] < 0.05) < 1
    assert list(test["p"] < 0.05) == list((test["lower"] > 0) | (test["upper"] < 0))
    nearest = np.abs(difference_limits(first, second, np.minimum(test["p"], 0.999))).min(axis=0)
    assert nearest[test["p"] < 0.999] == pytest.approx(0, abs=1e-9)


def test_against_a_known_prevalence_it_is_the_exact_binomial_test():
    p = facing_arms_test(counts(9, 200), counts(10**8, 10**10))["p"]
    assert p == pytest.approx(2 * stats.binom.sf(8, 200, 0.01), rel=1e-3)


@pytest.mark.parametrize("sizes", [(20, 20), (192, 192), (192, 690), (30, 900)])
@pytest.mark.parametrize("level", [0.05, 0.0005])
def test_the_level_holds_over_every_outcome_of_two_random_samples(sizes, level):
    m, n = sizes
    a, b = np.arange(m + 1)[:, None], np.arange(n + 1)
    found = differs(counts(a, m), counts(b, n), level)
    rates = [
        np.sum(found * stats.binom.pmf(a, m, p) * stats.binom.pmf(b, n, p))
        for p in np.geomspace(0.001, 0.5, 25)
    ]
    assert level / 5 < max(rates) <= level


@pytest.mark.parametrize("method", ["wilson", "normal"])
def test_the_size_behind_published_limits_is_recovered(method):
    share = Share.from_limits(0.04, *proportion_confint(12, 300, method=method))
    assert shrunk(share.size, ASSUMED_FREEDOM) == pytest.approx(300, rel=1e-3)


def test_a_mean_against_a_known_one_is_students_test():
    mean, known = Mean(np.array(3.0), np.array(1.0), 9), Mean(np.array(0.0), np.array(0.0), 9)
    assert facing_arms_test(mean, known)["p"] == pytest.approx(2 * stats.t.sf(3, 9))
