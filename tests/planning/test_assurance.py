"""The chance of reaching a precision, against surveys of a known population."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import read_quietly

from malnut.planning import SurveyPlan, planning_assumptions
from malnut.planning.assurance import assurance
from malnut.prevalence.classic import count_in_equal_clusters


def surveys(rng, count, clusters, each):
    """GAM is 10%, and a normal effect of the cluster gives a correlation near 0.035."""
    shared = np.sqrt(0.1) * rng.standard_normal((count, clusters, 1))
    return shared + np.sqrt(0.9) * rng.standard_normal((count, clusters, each)) < stats.norm.ppf(
        0.1
    )


def reached(rng, clusters, each):
    fit = count_in_equal_clusters(surveys(rng, 200, clusters, each))
    return np.mean(fit.upper - fit.lower <= 0.06)


def test_plans_from_one_survey_reach_their_precision_about_as_often_as_is_said():
    rng, found = np.random.default_rng(1), []
    for is_case in surveys(rng, 60, 30, 20):
        rows = {"cluster": np.repeat(range(30), 20), "muac": np.where(is_case, 120, 140).ravel()}
        assumed = planning_assumptions(
            read_quietly(pd.DataFrame(rows)), "muac", None, None, 0.03, 30
        )
        said = assurance(SurveyPlan(assumed, 0.03))
        actual = [reached(rng, m, said.each) for m in (assumed.clusters, said.clusters)]
        found.append([said.chance, *actual])
    said, as_planned, enlarged = np.mean(found, axis=0)
    assert as_planned < 0.55 and said == pytest.approx(as_planned, abs=0.1)
    assert enlarged == pytest.approx(0.8, abs=0.08)


def test_with_known_figures_the_chance_is_that_of_a_chi_squared():
    plan = SurveyPlan(planning_assumptions(None, None, 0.5, 1, 0.02, 30), 0.02)
    said = assurance(plan)

    def chance(m):
        return stats.chi2.cdf(
            (m - 1) * m * said.each * (0.04 / stats.t.ppf(0.975, m - 1)) ** 2, m - 1
        )

    assert said.chance == pytest.approx(chance(30), abs=0.04)
    assert chance(said.clusters) == pytest.approx(0.8, abs=0.05)
