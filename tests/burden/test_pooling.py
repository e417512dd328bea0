"""Pooling K when periods share surveys, on synthetic programmes."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.meta_analysis import combine_effects

from malnut import InputError, calibrate_k, pool_k
from malnut.burden import Interval
from malnut.burden.calibration import Period, calibrate
from malnut.burden.forecast_from_k import plan
from malnut.burden.random_effects import best_mean, between_variance
from malnut.cli import main
from malnut.prevalence import exact_interval
from malnut.programmes.tables.programme_table import read_programme
from malnut.teaching.incidence import pooling_coverage

KS = np.array([2, 2.5, 3, 4, 5, 6])


def wald(p, n):
    margin = 1.96 * math.sqrt(p * (1 - p) / n)
    return p, p - margin, p + margin


def year(k=4, **changes):
    """Its coverage has a log variance of 0.01, and its prevalence of next to none."""
    inputs = {"prevalence": wald(0.02, 10**10), "coverage": wald(0.5, 100)}
    return calibrate_k(population=1e5, admissions=1000 * (1 + k), **inputs | changes)


def log_error(k):
    return math.log((1 + k.upper) / (1 + k.lower)) / 3.92


def test_shared_surveys_explain_none_of_the_difference_between_years():
    pooled = pool_k(year(k, prevalence=wald(0.02, 1000)) for k in KS)
    assert pooled.between_sd == pytest.approx(np.log1p(KS).std(ddof=1))
    for k in (pooled, pooled.constant):
        assert math.log1p(k.estimate) == pytest.approx(np.log1p(KS).mean())
    assert log_error(pooled.constant) == pytest.approx(math.sqrt(0.01 + 0.049), rel=1e-3)
    assert pooled.varies and not pool_k([year(), year()]).varies


def test_independent_errors_give_statsmodels_answer():
    values, variances = np.log1p(KS), np.array([0.01, 0.05, 0.02, 0.09, 0.03, 0.04])
    theirs = combine_effects(values, variances, method_re="iterated")
    between = between_variance(values, np.diag(variances))
    assert between == pytest.approx(theirs.tau2, rel=1e-3)
    assert best_mean(values, np.diag(variances + between)) == pytest.approx(
        (theirs.mean_effect_re, theirs.var_eff_w_re), rel=1e-3
    )


def test_five_years_on_one_survey_weigh_as_much_as_one_on_another():
    years = [year(3, coverage_survey="a")] * 5 + [year(8, coverage_survey="b")]
    constant = pool_k(years).constant
    assert constant.estimate == pytest.approx(math.sqrt(4 * 9) - 1, rel=5e-3)
    assert log_error(constant) == pytest.approx(math.sqrt(0.01 / 2), rel=1e-3)


def test_nearly_equal_errors_are_not_played_off_against_each_other():
    errors = np.array([0.2, 0.21])
    assert best_mean(np.array([1, 2]), np.outer(errors, errors)) == pytest.approx((1, 0.04))


@pytest.mark.parametrize("sd", [0, 0.3])
@pytest.mark.parametrize(
    ("of_prevalence", "of_coverage"),
    [("aaaaaa", "aaaaaa"), ("abcdef", "aaaaaa"), ("aabbcc", "aaabbb"), ("aaaaab", "aaaaab")],
)
def test_limits_cover_however_the_surveys_are_shared(of_prevalence, of_coverage, sd):
    rng, hits, runs = np.random.default_rng(1), [], 400
    for _ in range(runs):
        prevalences = {name: wald(rng.binomial(2000, 0.02) / 2000, 2000) for name in "abcdef"}
        coverages = {name: wald(rng.binomial(150, 0.5) / 150, 150) for name in "ab"}
        *past, coming = 9 * rng.lognormal(0, sd, 7) - 1
        pooled = pool_k(
            year(
                k,
                prevalence=prevalences[p],
                coverage=coverages[c],
                prevalence_survey=p,
                coverage_survey=c,
            )
            for k, p, c in zip(past, of_prevalence, of_coverage, strict=True)
        )
        limits = ((pooled, 8), (pooled.prediction, coming), (pooled.constant, 8))
        hits.append([k.lower < truth < k.upper for k, truth in limits])
    typical, prediction, constant = np.mean(hits, axis=0)
    chance = 3 * math.sqrt(0.95 * 0.05 / runs)
    assert min(typical, prediction) > 0.95 - chance
    if sd == 0:
        assert constant == pytest.approx(0.95, abs=chance)


@pytest.mark.parametrize(
    ("first", "second", "surveys", "note"),
    [
        ({}, {}, 1, "same coverage figures are taken to share"),
        ({}, {"coverage": ("50%", "40.2%", "59.8%")}, 1, "same coverage figures"),
        ({"area": "A"}, {"area": "a "}, 1, "in one area with the same coverage"),
        ({"area": "A"}, {"area": "B"}, 2, "Equal coverage figures in different areas"),
        ({"coverage_survey": 2023}, {"coverage_survey": 2024}, 2, ""),
        ({"coverage_survey": "x"}, {"coverage_survey": math.nan}, 1, "same coverage figures"),
        ({"area": "A", "coverage_survey": "x"}, {"area": "B", "coverage_survey": "X"}, 1, ""),
        (
            {"coverage_survey": "x"},
            {"coverage_survey": "x", "coverage": wald(0.501, 100)},
            1,
            "coverage figures differ under one survey's name",
        ),
        (
            {"area": "A", "coverage_survey": "x"},
            {"area": "B", "coverage_survey": "x", "coverage": wald(0.501, 100)},
            2,
            "a separate sample in each",
        ),
    ],
)
def test_which_estimates_share_a_survey(first, second, surveys, note):
    pooled = pool_k([year(**first), year(**second)])
    assert log_error(pooled.constant) == pytest.approx(0.1 / math.sqrt(surveys), rel=0.01)
    said = [text for text in pooled.notes if "coverage" in text]
    assert len(said) == bool(note) and all(note in text for text in said)


def table(**columns):
    figures = {"population": 100_000, "admissions": 5000, "prevalence": "2% (1.999; 2.001)"}
    rows = {"area": list("ABCD"), "period": 2024, "coverage": "50% (40.2; 59.8)"}
    return pd.DataFrame(figures | rows | columns)


@pytest.mark.parametrize(
    ("columns", "surveys"),
    [
        ({}, 1),
        ({"coverage_survey": list("wxyz")}, 4),
        ({"coverage_survey": "SQUEAC 2023"}, 1),
        ({"Coverage survey name": list("xxyy")}, 2),
        ({"Enquête de couverture": [1, 1, 2, 2]}, 2),
        ({"coverage_survey": ["x", "x", "unknown", "unknown"]}, 3),
        ({"coverage_survey": "48%"}, 1),
        ({"coverage_survey_n": 100, "coverage_survey_month": "May"}, 1),
    ],
)
def test_a_table_names_its_surveys(columns, surveys):
    pooled = pool_k(map(calibrate, read_programme(table(**columns)).periods))
    assert log_error(pooled.constant) == pytest.approx(0.1 / math.sqrt(surveys), rel=1e-3)


def test_a_column_of_results_headed_survey_is_still_the_figure():
    renamed = table().rename(columns={"coverage": "Coverage survey"})
    assert read_programme(renamed).periods == read_programme(table()).periods
    with pytest.raises(InputError, match="no column for coverage"):
        read_programme(table(coverage_survey="SQUEAC").drop(columns="coverage"))


def test_quarters_keep_their_surveys_names_when_joined():
    quarters = table(area="A", quarter=[1, 2, 3, 4], coverage_survey=list("xxyy"))
    assert read_programme(quarters).periods[0].coverage_survey == "x + y"


def test_a_forecast_says_when_k_has_varied():
    years = {"area": "A", "period": range(2021, 2025)}
    for admissions, varied in ((5000, False), ([3000, 4000, 5000, 7000], True)):
        periods = read_programme(table(**years, admissions=admissions)).periods
        assert plan(periods)["k_has_varied"].tolist() == [varied]


def test_check_shows_the_surveys_and_what_was_assumed(tmp_path, capsys):
    table(**{"Coverage survey": "x"}).to_csv(path := tmp_path / "p.csv", index=False)
    main(["check", str(path)])
    shown = " ".join(capsys.readouterr().out.split())
    assert "coverage_survey Coverage survey" in shown
    assert "Areas with the same prevalence and limits" in shown


@pytest.mark.parametrize("between", [0, 0.3])
def test_rough_surveys_do_not_pull_the_pooled_k_down(between):
    """Thirty districts, each with a survey of about eight cases. The typical K is 4."""
    rng, found, covered = np.random.default_rng(1), [], []
    for _ in range(150):
        cases = np.maximum(rng.binomial(400, 0.02, 30), 1)
        limits = np.transpose([cases / 400, *exact_interval(cases, 400)])
        admitted = 5000 * rng.lognormal(0, between, 30)
        pooled = pool_k(
            calibrate(
                Period(
                    Interval(1e5, 1e5, 1e5),
                    Interval(L, L, L),
                    Interval(*p),
                    Interval(0.5, 0.5, 0.5),
                    area=str(i),
                )
            )
            for i, (L, p) in enumerate(zip(admitted, limits.tolist(), strict=True))
        )
        found.append(pooled.estimate)
        covered.append(pooled.lower <= 4 <= pooled.upper)
    assert np.mean(found) == pytest.approx(4, rel=0.05) and np.mean(covered) >= 0.92


@pytest.mark.parametrize(("between_areas", "between_years"), [(0.4, 0.1), (0.3, 0.3), (0, 0.2)])
@pytest.mark.parametrize("years", [(4, 4, 4), (6, 2, 1, 1, 3)])
def test_limits_cover_with_years_within_areas(between_areas, between_years, years):
    rng, hits, runs = np.random.default_rng(1), [], 200
    for _ in range(runs):
        *levels, new = 6 * rng.lognormal(0, between_areas, len(years) + 1)
        pooled = pool_k(
            year(
                level * rng.lognormal(0, between_years) - 1,
                prevalence=wald(rng.binomial(3000, 0.02) / 3000, 3000),
                coverage=wald(rng.binomial(300, 0.5) / 300, 300),
                area=area,
            )
            for area, level in enumerate(levels)
            for _ in range(years[area])
        )
        coming = new * rng.lognormal(0, between_years) - 1
        truths = ((pooled, 5), (pooled.prediction, coming))
        hits.append([k.lower < truth < k.upper for k, truth in truths])
    assert np.mean(hits, axis=0).min() >= 0.9


def test_balanced_areas_give_the_t_interval_of_their_means():
    ks = np.array([[2, 2.4, 2.2], [5, 4.5, 5.5], [3, 3.6, 3.1], [8, 7, 9]])
    exact = {"prevalence": wald(0.02, 10**10), "coverage": wald(0.5, 10**10)}
    pooled = pool_k(year(k, area=area, **exact) for area, own in enumerate(ks) for k in own)
    limits = stats.ttest_1samp(np.log1p(ks).mean(axis=1), 0).confidence_interval()
    assert np.log1p([pooled.lower, pooled.upper]) == pytest.approx(limits, rel=1e-3)


def test_the_chapters_simulation_undercovers_as_theory_says_if_areas_are_ignored():
    """With no variation within areas, twelve values are three values counted four times."""
    runs = 300
    held = pooling_coverage(3, 0, programmes=runs, seed=1).set_index("by_area")["typical"]
    # The standard error is then too small by a factor of sqrt(11 / 2).
    ignored = 2 * stats.t.cdf(stats.t.ppf(0.975, 11) * math.sqrt(2 / 11), 2) - 1
    for found, truth in ((held[False], ignored), (held[True], 0.95)):
        assert found == pytest.approx(truth, abs=3 * math.sqrt(truth * (1 - truth) / runs))
