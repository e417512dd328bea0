"""The chance of reaching a precision, against surveys of a known population."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support import read_quietly

import malnut
from malnut.planning import SurveyPlan, planning_assumptions, recommend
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


def population(rng, villages, size, prevalence, icc):
    """Who is a case in each village, with the given prevalence and intra-cluster correlation."""
    shared, own = rng.standard_normal((villages, 1)), rng.standard_normal((villages, size))

    def cases(spread):
        scores = spread * shared + own
        return scores < np.quantile(scores, prevalence)

    def excess(spread):
        between = cases(spread).mean(axis=1).var() / (prevalence * (1 - prevalence))
        return (between * size - 1) / (size - 1) - icc

    return cases(optimize.brentq(excess, 0, 3, xtol=1e-3) if excess(0) < 0 else 0)


def reported(rng, is_case, design, plan, count=150):
    """The share of surveys, drawn without replacement, whose printed interval is narrow enough."""
    drawn = np.array(
        [
            rng.permuted(rng.permutation(is_case)[: design.clusters], axis=1)[
                :, : design.per_cluster
            ]
            for _ in range(count)
        ]
    )
    repeat, cluster, _ = np.indices(drawn.shape)
    muac = np.where(drawn, 120, 140)
    columns = {"district": repeat, "cluster": repeat * design.clusters + cluster, "muac": muac}
    rows = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    rows = rows[rng.random(len(rows)) >= plan.non_response]
    found = malnut.estimate(read_quietly(rows), method="classic", by="district")
    gam = found[found["indicator"] == "gam"]
    assert len(gam) == count
    return np.mean(gam["upper"] - gam["lower"] <= 2 * plan.precision)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize(
    ("villages", "size", "is_given"), [(60, 17, True), (100, 30, True), (400, 100, False)]
)
def test_each_chance_is_that_of_the_interval_that_is_printed(villages, size, is_given):
    rng, people = np.random.default_rng(1), villages * size if is_given else None
    assumed = planning_assumptions(None, None, 0.1, 1.5, 0.03, 30, people)
    found = recommend(plan := SurveyPlan(assumed, 0.03, people, 0.05))
    icc = 0.5 / (found.formula.per_cluster * 0.95 - 1)
    is_case = population(rng, villages, size, 0.1, icc)
    assert found.likely.chance >= 0.8
    for design in (found.formula, found.likely):
        # The tolerance is three standard errors of 150 surveys, at a chance of a half.
        assert reported(rng, is_case, design, plan) == pytest.approx(design.chance, abs=0.12)


def recommended(precision, people, **options):
    assumed = planning_assumptions(None, None, 0.1, 1.5, precision, 30, people)
    return recommend(SurveyPlan(assumed, precision, people, 0.05), **options)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize(
    ("precision", "people", "everyone", "has_formula", "has_likely"),
    [
        (0.03, None, False, True, True),
        (0.03, 5000, False, True, True),
        (0.03, 1000, True, True, True),
        (0.02, 1000, True, True, False),
        (0.02, 300, True, False, False),
    ],
)
def test_everyone_is_measured_when_the_sample_would_be_most_of_them(
    precision, people, everyone, has_formula, has_likely
):
    found = recommended(precision, people)
    assert found.measure_everyone == everyone
    assert (bool(found.formula), bool(found.likely)) == (has_formula, has_likely)
    table = found.table()
    assert list(table["chance"].notna()) == [has_formula, has_likely]
    assert (table["people"] <= (people or np.inf)).all()


def test_each_cluster_has_enough_households_for_its_children():
    found = recommended(0.03, None, household_size=6, under_five=0.2)
    for design in (found.formula, found.likely):
        assert 0 <= design.households_per_cluster - design.per_cluster / 1.08 < 1
        assert design.households == design.clusters * design.households_per_cluster
