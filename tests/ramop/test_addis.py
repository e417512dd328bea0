"""The Addis Ababa survey, against the R packages oldr and bbw."""

import numpy as np
import pandas as pd
import pytest
from support import public_file

from malnut import estimate, ramop_estimates, ramop_indicators, read_survey
from malnut.prevalence.blocked import ram_probit
from malnut.published import reference

# Totals by the RAM-OP manual, for the indicators that oldr's three departures from it change.
BY_THE_MANUAL = {
    "k6_score": 2336,
    "serious_distress": 93,
    "hunger_moderate": 35,
    "hunger_severe": 6,
    "animal_protein": 79,
    "any_protein": 121,
}
OLDR = reference("oldr_totals").set_index("indicator")


@pytest.fixture(scope="module")
def addis():
    return read_survey(
        public_file("addis-ramop.csv"),
        population="older",
        psu_population=public_file("addis-ramop-psu.csv"),
    )


@pytest.mark.parametrize("file", ["addis-ramop.csv", "addis-ramop.rda"])
def test_totals_equal_oldr_but_where_it_departs_from_the_manual(file):
    people = ramop_indicators(public_file(file)).dropna(axis=1, how="all")
    assert people.sum().to_dict() == OLDR["total"].to_dict() | BY_THE_MANUAL
    assert people.count().to_dict() == OLDR["n"].to_dict()


def test_each_person_equals_oldr():
    survey = public_file("addis-ramop.csv")
    path = survey.parent.parent / "reference" / "ramop-indicators-oldr.csv"
    if not path.exists():
        pytest.skip(
            "needs oldr's output for each person, in a folder 'reference' beside MALNUT_DATA"
        )
    same = OLDR.drop(list(BY_THE_MANUAL))
    np.testing.assert_array_equal(
        ramop_indicators(survey)[same.index], pd.read_csv(path)[same["oldr"]]
    )


def test_probit_without_resampling_equals_bbw(addis):
    shares = ram_probit(addis.data["muac"].to_numpy(), np.ones((1, 192)), np.array([210, 185]))
    assert shares[:, 0] == pytest.approx([0.032042, 0.0000845], rel=1e-3)


def test_the_bootstrap_agrees_with_bbw_within_monte_carlo_error(addis):
    bbw = reference("bbw").set_index("indicator")
    rounding = {
        "gam": 5e-5,
        "sam": [5e-6, 5e-6, 5e-5],
        "muac": 0.05,
        "adl_score": 0.005,
        "dietary_diversity": 0.005,
    }
    runs = pd.concat(ramop_estimates(addis, replicates=1000, seed=seed) for seed in range(10))
    runs = runs[runs["group"] == "all"].groupby("indicator")[["estimate", "lower", "upper"]]
    for name, expected in bbw.iterrows():
        error = np.sqrt(2) * runs.sem().loc[name]  # bbw's own error is as large as ours
        assert (np.abs(runs.mean().loc[name] - expected) <= 3 * error + rounding[name]).all(), name


def test_the_table_and_estimate_give_the_same_prevalence(addis):
    table, direct = ramop_estimates(addis, seed=5), estimate(addis, method="ram", by="sex", seed=5)
    ours = table.query("group == 'women' and indicator == 'gam'")
    assert (
        ours["upper"].item()
        == direct.query("sex == 'female' and indicator == 'gam'")["upper"].item()
    )
