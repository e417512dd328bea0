import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr
from statsmodels.stats.proportion import samplesize_confint_proportion

from malnut import InputError, MalnutWarning, sample_size
from malnut.planning import households
from malnut.planning.cost import survey_costs
from malnut.planning.selection import read_villages, select_by_size, select_evenly
from malnut.planning.size import METHODS, precision_for, unrounded_size
from malnut.published import published
from malnut.ramop.synthetic_data import synthetic_villages
from malnut.teaching.demonstrations import probit_half_width

P = float(ndtr(-1.5))  # a mean of 270 mm, an SD of 40 and a cut-off of 210


def test_the_classic_size_equals_statsmodels():
    assert unrounded_size(0.12, 0.03) == pytest.approx(
        samplesize_confint_proportion(0.12, 0.03), rel=1e-4
    )


def test_allowing_for_the_sd_is_confirmed_by_simulation():
    assert [round(unrounded_size(P, 0.02, method)) for method in ("probit", "classic")] == [
        342,
        599,
    ]
    samples = np.random.default_rng(1).normal(270, 40, (6000, 342))
    estimates = ndtr((210 - samples.mean(axis=1)) / samples.std(axis=1, ddof=1))
    assert np.ptp(np.percentile(estimates, [2.5, 97.5])) / 2 == pytest.approx(0.02, rel=0.04)
    assert probit_half_width(192, P, seed=1) == pytest.approx(0.026, abs=0.001)


def test_a_finite_population_and_non_response():
    plain = {"prevalence": 0.5, "precision": 0.05}
    assert [
        sample_size(**plain),
        sample_size(**plain, population_size=1000),
        sample_size(**plain, non_response=0.2),
    ] == [385, 278, 481]
    with pytest.warns(MalnutWarning, match="Measure everyone"):
        assert sample_size(**plain, population_size=100, design_effect=2) == 100


@given(
    st.floats(0.01, 0.6),
    st.floats(0.01, 0.05),
    st.sampled_from(METHODS),
    st.floats(1, 3),
    st.sampled_from([None, 10**5]),
)
def test_the_size_is_the_least_that_buys_the_precision(p, e, method, deff, population):
    design = {
        "prevalence": p,
        "method": method,
        "design_effect": deff,
        "population_size": population,
        "non_response": 0.1,
    }
    n = sample_size(precision=e, **design)
    assert precision_for(n, **design) <= e + 1e-12
    assert n == 1 or precision_for(n - 1, **design) > e


def test_percentages_are_refused():
    with pytest.raises(InputError, match=r"write 5% or 0\.05"):
        sample_size(prevalence=5, precision=0.02)


def test_each_village_is_chosen_as_often_as_its_design_says():
    villages = read_villages(
        pd.DataFrame({"name": list("abcde"), "pop": [100, 200, 300, 400, 3000]})
    )
    for select, expected in (
        (select_by_size, 2 * villages["pop"] / 4000),
        (select_evenly, [0.4] * 5),
    ):
        rows = np.concatenate([select(villages, 2, seed=seed)["row"] for seed in range(1500)])
        np.testing.assert_allclose(np.bincount(rows)[1:] / 1500, expected, atol=0.04)


@given(st.integers(0, 1000), st.integers(2, 60))
def test_sorting_spreads_the_sample_over_the_strata(seed, clusters):
    villages = read_villages(synthetic_villages(), ["Ward"])
    chosen = select_evenly(villages, clusters, seed=seed)
    share = villages["ward"].value_counts() * clusters / len(villages)
    assert (
        chosen["village"].is_unique
        and (chosen["ward"].value_counts().sub(share, fill_value=0).abs() < 1).all()
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("village,pop\na,10\nb,\nc,5\n", "row 3: give a population"),
        ("village,pop\na,10\nb,20\nc,30\nd,45\nNorth,105\n", "row 6 is the total"),
        ("village,pop\na,10\na,10\n", "row 3 repeats"),
        ("village,households\na,10\n", "one column named population"),
    ],
)
def test_bad_village_lists(write, text, message):
    with pytest.raises(InputError, match=message):
        read_villages(write(text))


def test_costs_equal_each_printed_line_and_can_be_changed():
    costs, printed = survey_costs(), published("fritsch_costs")
    np.testing.assert_allclose(
        costs[["ram_op_cost", "smart_cost"]], printed[["ram_op_printed", "smart_printed"]]
    )
    assert survey_costs(costs, {"flights": 440})["smart_cost"].sum() == pytest.approx(24_117)


def test_a_nameless_subtotal_is_refused(write):
    with pytest.raises(InputError, match="row 4: this row names no village"):
        read_villages(write("ward,village,pop\nA,a,10\nA,b,20\nA,,30\nB,c,5\n"))


@pytest.mark.parametrize(
    "headings",
    [
        "Aldeia|População|População acumulada|Agregados",
        "Geographical unit|Population size|Running total|Male population",
        "Village|Est. population|population to here|Households",
    ],
)
def test_a_villages_own_population_is_found(headings):
    rows = [["a", 500, 500, 240], ["b", 200, 700, 90], ["c", 300, 1000, 160]]
    assert list(read_villages(pd.DataFrame(rows, columns=headings.split("|")))["pop"]) == [
        500,
        200,
        300,
    ]


def test_households_hold_the_children_wanted_on_average():
    visits = households(500, household_size=5.5, under_five=0.15)
    rng = np.random.default_rng(1)
    under_fives = rng.binomial(rng.poisson(5.5 * visits, 4000), 0.15)
    assert rng.binomial(under_fives, 54 / 60).mean() == pytest.approx(500.4, abs=1.5)
    with pytest.raises(InputError, match="write 18% or"):
        households(500, 5.5, 18)
