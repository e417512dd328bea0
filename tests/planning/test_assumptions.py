"""Planning from an earlier survey, on synthetic surveys whose clustering is known."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import f_oneway, multivariate_normal

from malnut import read_survey
from malnut.planning.assumptions import planning_assumptions
from malnut.planning.clustering import intra_cluster_correlation
from malnut.planning.plans import SurveyPlan
from malnut.prevalence.sample import Sample
from malnut.reports.plan_report import methods_compared

SD = 12.5
MEAN = 125 - SD * ndtri(0.1)


def arms(rng, shape, icc):
    """MUAC with a GAM of 10%. The last two axes are clusters and people."""
    shared = rng.normal(size=(*shape[:-1], 1))
    return MEAN + SD * (icc**0.5 * shared + (1 - icc) ** 0.5 * rng.normal(size=shape))


def frame(muac, **of_clusters):
    columns = {"cluster": np.arange(len(muac)), **of_clusters}
    repeated = {name: np.repeat(values, muac.shape[1]) for name, values in columns.items()}
    return pd.DataFrame({"muac": muac.ravel()} | repeated)


def icc_of(data):
    return intra_cluster_correlation(data["muac"].to_numpy(), Sample.from_data(data, "muac"))


def planned(data, precision=0.02, clusters=30, population_size=None, non_response=0):
    assumed = planning_assumptions(
        read_survey(data), None, 0.1, None, precision, clusters, population_size
    )
    return SurveyPlan(assumed, precision, population_size, non_response)


def test_with_equal_weights_the_correlation_is_that_of_the_analysis_of_variance():
    muac = arms(np.random.default_rng(1), (30, 12), 0.1)
    f = f_oneway(*muac).statistic
    assert icc_of(frame(muac)) == pytest.approx((f - 1) / (f + 11))


@pytest.mark.parametrize("icc", [0, 0.1])
def test_weights_and_strata_are_not_taken_for_clustering(icc):
    rng, found = np.random.default_rng(1), []
    stratum = np.arange(60) % 2
    for _ in range(300):
        muac = arms(rng, (60, 20), icc) + SD * stratum[:, None]
        data = frame(muac, stratum=stratum, sampling_weight=rng.uniform(0.1, 1.9, 60))
        data["sampling_weight"] *= rng.uniform(0.1, 1.9, len(data))
        found.append(icc_of(data))
    # Strata one SD apart add a quarter to the whole variance.
    assert np.mean(found) == pytest.approx(icc / 1.25, abs=4 * np.std(found) / 300**0.5)


def test_an_oversampled_stratum_counts_for_its_population_only():
    rng = np.random.default_rng(1)
    muac = np.vstack([arms(rng, (2000, 10), 0.4), arms(rng, (2000, 10), 0)])
    data = frame(muac, stratum=np.repeat([0, 1], 2000), sampling_weight=np.repeat([1, 9], 2000))
    assert icc_of(data) == pytest.approx(0.04, abs=0.01)


def test_a_weighted_survey_gives_each_methods_true_correlation_and_its_plan_delivers():
    rng, icc, z = np.random.default_rng(1), 0.08, ndtri(0.1)
    earlier = frame(arms(rng, (3000, 20), icc), sampling_weight=rng.uniform(0.1, 1.9, 3000))
    plan = planned(earlier, clusters=50)
    both = multivariate_normal(cov=[[1, icc], [icc, 1]]).cdf([z, z])
    truth = {
        "classic": (both - 0.01) / 0.09,
        "probit": (icc + (icc * z) ** 2 / 2) / (1 + z * z / 2),
    }
    assert {m: c.icc for m, c in plan.assumed.clustering.items()} == pytest.approx(truth, abs=0.008)

    def half_width(method, clusters, each):
        muac = arms(rng, (3000, clusters, each), icc).reshape(3000, -1)
        if method == "classic":
            return 1.96 * (muac < 125).mean(axis=1).std()
        return 1.96 * ndtr((125 - muac.mean(axis=1)) / muac.std(axis=1, ddof=1)).std()

    for row in plan.sizes().itertuples():
        assert half_width(row.Index, row.clusters, row.each) == pytest.approx(0.02, rel=0.08)
    for row in plan.other_sizes([200, 2000]).itertuples():
        simulated = half_width(row.method, 50, row.approached // 50)
        assert row.half_width == pytest.approx(simulated, rel=0.08)


@pytest.mark.parametrize("population_size", [None, 2000])
def test_the_design_effect_is_that_of_the_clusters_planned(population_size):
    earlier = frame(arms(np.random.default_rng(1), (60, 15), 0.15))
    plan = planned(earlier, 0.03, 40, population_size, non_response=0.2)
    for row in plan.sizes().itertuples():
        found, measured = plan.assumed.clustering[row.Index], 0.8 * row.needed / row.clusters
        expected = found.shape * (1 + (measured - 1) * found.icc)
        assert row.design_effect == pytest.approx(expected, abs=0.01)


def test_probit_does_not_set_the_counts_clusters():
    rng = np.random.default_rng(1)
    muac = rng.normal(150, 4, (40, 20)) + rng.normal(0, 9, (40, 1)).clip(-10, 10)
    muac[:, :2] = 120  # every cluster has two cases, however its other children differ
    plan = planned(frame(muac), 0.015, 35)
    assert plan.assumed.clusters == 35 < plan.assumed.clusters_for["probit"]
    assert plan.assumed.design_effects["classic"] == 1
    assert "PROBIT would need" in plan.assumed.notes[-1]
    assert "PROBIT needs more people" in methods_compared(plan)


def test_too_few_clusters_are_added_to():
    plan = planned(frame(arms(np.random.default_rng(1), (60, 15), 0.15)), 0.01, 10)
    assert plan.assumed.clusters > 100 and plan.sizes()["each"].max() <= 50
    assert any("cannot give this precision" in note for note in plan.assumed.notes)


def test_a_default_is_called_one():
    assumed = planning_assumptions(None, None, 0.1, None, 0.03, 30)
    assert "only a default" in assumed.notes[0]
    assert "PROBIT needs fewer people" in methods_compared(SurveyPlan(assumed, 0.03))
    no_cases = planned(frame(np.random.default_rng(1).normal(170, 8, (30, 10)))).assumed
    assert no_cases.design_effects["classic"] == 1.5
    assert any("for the count is only a default" in note for note in no_cases.notes)
