import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from malnut.studies.regression import associations, bias_regression
from malnut.studies.sources import FAILS, HOLDS, TOO_FEW


@pytest.fixture(scope="module")
def errors():
    """Simulated surveys' errors in points: +1 in Asia, -0.5 at n = 50, and a bias for each source."""
    rng = np.random.default_rng(1)
    sources = pd.DataFrame(
        {
            "survey": range(300),
            "region": rng.choice(["East Africa", "Asia"], 300),
            "residence": rng.choice(["Rural", "Urban"], 300),
            "own": rng.normal(0, 0.5, 300),
        }
    )
    rows = sources.merge(pd.DataFrame({"sample_size": [25] * 20 + [50] * 20}), how="cross")
    planted = (rows["region"] == "Asia") - 0.5 * (rows["sample_size"] == 50)
    return rows.assign(error=planted + rows["own"] + rng.normal(0, 2, len(rows)))


def as_study(errors):
    groups = (errors["error"] / 100).groupby(
        [errors[name] for name in ("survey", "region", "residence", "sample_size")]
    )
    return (
        groups.agg(bias="mean", error_sd="std", replicates="size")
        .reset_index()
        .assign(method="probit", indicator="gam")
    )


def test_planted_effects_are_recovered(errors):
    fit = bias_regression(as_study(errors))
    found = fit.coefficients.set_index("level")
    for level, effect in (("Asia", 1), ("50", -0.5)):
        assert (
            abs(found.loc[level, "coefficient"] - effect)
            < 3 * found.loc[level, "se_clustered"]
            < 0.25
        )
    assert fit.screening.set_index("variable").loc["residence", "p_clustered"] > 0.01


def test_the_fit_on_cells_equals_least_squares_on_every_simulated_survey(errors):
    ours = bias_regression(as_study(errors), variables=["region", "sample_size"]).coefficients
    model = smf.ols("error ~ I(1 * (region == 'Asia')) + I(1 * (sample_size == 50))", errors)
    clustered = model.fit(cov_type="cluster", cov_kwds={"groups": errors["survey"]})
    np.testing.assert_allclose(
        ours[["coefficient", "se", "se_clustered"]].T,
        [clustered.params, model.fit().bse, clustered.bse],
    )


def test_copies_of_a_survey_in_one_source_add_no_certainty(errors):
    study = as_study(errors).assign(source=lambda table: table["survey"])
    copied = pd.concat([study, study.assign(survey=study["survey"] + 300)])
    once, twice = (
        bias_regression(table, variables=["region"], unit="source").coefficients["se_clustered"]
        for table in (study, copied)
    )
    np.testing.assert_allclose(once, twice, rtol=1e-3)


def test_an_association_has_three_outcomes(errors):
    study = as_study(errors).assign(source=lambda table: table["survey"])
    assert associations(study) == {"region": HOLDS, "residence": FAILS}
    assert set(associations(study.assign(source="one file")).values()) == {TOO_FEW}
    assert set(associations(study.iloc[:0]).values()) == {TOO_FEW}


def test_a_feature_that_affects_nothing_is_seldom_found_among_few_sources():
    rng = np.random.default_rng(1)
    study = pd.DataFrame({"livelihood": np.repeat(list("abcd"), [18, 10, 7, 5])}).assign(
        source=range(40), method="probit", indicator="gam", replicates=20, error_sd=0.01
    )
    found = [associations(study.assign(bias=rng.normal(0, 0.01, 40))) for _ in range(200)]
    assert np.mean([one["livelihood"] == HOLDS for one in found]) < 0.08


def test_variables_that_cannot_be_fitted_are_named(errors):
    study = as_study(errors).assign(livelihood=lambda table: table["region"], design="cluster")
    verdicts = bias_regression(study).screening.set_index("variable")["verdict"]
    assert "cannot be told apart" in verdicts["livelihood"] and "one level" in verdicts["design"]


def test_two_single_surveys_give_no_clustered_error(errors):
    few = errors[errors["survey"] < 8]
    region = few["survey"].map({0: "East Africa", 1: "Asia"}).fillna("Caribbean")
    few = few.assign(region=region, error=few["error"] + 5 * (region == "Asia"))
    table = bias_regression(as_study(few), variables=["region"]).coefficients.set_index("level")
    assert table.loc["Asia", ["se_clustered", "p_clustered"]].isna().all()
    assert table.loc["Caribbean", "se_clustered"] > 0
