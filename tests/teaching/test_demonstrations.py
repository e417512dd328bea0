import numpy as np
import pytest
from scipy import stats

from malnut.teaching import demonstrations


def test_ignoring_clusters_costs_the_coverage_that_the_design_effect_predicts():
    coverage = demonstrations.classic_coverage([0.2], seed=1).iloc[0]
    both = stats.multivariate_normal(cov=[[1, 0.2], [0.2, 1]]).cdf([stats.norm.ppf(0.1)] * 2)
    deff = 1 + 24 * (both - 0.01) / 0.09
    assert coverage["Clusters used"] == pytest.approx(0.95, abs=0.015)
    assert coverage["Clusters ignored"] == pytest.approx(
        2 * stats.norm.cdf(1.96 / deff**0.5) - 1, abs=0.03
    )


def test_the_cluster_bootstrap_covers_with_many_clusters_only():
    coverage = demonstrations.bootstrap_coverage([4, 80], seed=1, surveys=1000)[
        "Resampling clusters"
    ]
    assert coverage[4] < 0.87 and coverage[80] == pytest.approx(0.95, abs=0.021)


def test_errors_match_their_closed_forms_in_a_normal_population():
    population = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000, 140, 12)
    errors = demonstrations.errors_by_size(population, [200], 128, seed=1).iloc[0]
    p = stats.norm.cdf(-1)
    assert errors["classic"] == pytest.approx(np.sqrt(p * (1 - p) / 200), rel=0.05)
    assert errors["probit"] == pytest.approx(stats.norm.pdf(1) * np.sqrt(1.5 / 200), rel=0.05)
