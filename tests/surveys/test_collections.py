import numpy as np
import pandas as pd
import pytest

from malnut import InputError, MalnutWarning, read_surveys, synthetic_surveys
from malnut.studies.descriptions import beside_dale, beside_frison, describe
from malnut.surveys.synthetic import synthetic_children


def test_the_database_is_like_dales_description():
    table = beside_dale(describe(synthetic_surveys(560, like="dale")))
    central = table[~table["statistic"].isin(["minimum", "maximum"])]
    np.testing.assert_allclose(central["ours"], central["percent"], rtol=0.1, atol=0.4)


def test_the_database_is_like_frisons_description():
    table = beside_frison(describe(synthetic_surveys(852))).set_index("quantity")
    assert list(table["ours"][:2]) == [797, 55]
    central = table.filter(regex="Mean|SD|Children", axis=0)
    np.testing.assert_allclose(central["ours"], central["printed"], rtol=0.03, atol=0.3)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
def test_the_studies_shortcut_holds_what_reading_the_survey_gives():
    surveys = synthetic_surveys(12, like="dale")
    for survey, member in zip(surveys, surveys._members, strict=True):
        quick = member.load_data()
        np.testing.assert_array_equal(quick, survey.data[quick.columns].astype(float))


def test_a_folder_with_covariates_and_every_kind_of_exclusion(tmp_path):
    synthetic_children().to_csv(tmp_path / "good.csv", index=False)
    synthetic_children()[["muac"]].to_csv(tmp_path / "exhaustive.csv", index=False)
    synthetic_children(24).to_csv(tmp_path / "few.csv", index=False)
    (tmp_path / "notes.txt").write_text("to,do\n1,2\n")
    (tmp_path / "about.csv").write_text("Survey,Region\nGood,Asia\nfew.csv,Asia\n")
    with pytest.warns(MalnutWarning, match="no row for exhaustive.csv"):
        surveys = read_surveys(tmp_path, covariates=tmp_path / "about.csv")
    assert surveys.covariates.to_dict("list") == {
        "design": ["simple", "cluster"],
        "region": ["unknown", "Asia"],
    }
    assert (
        set(surveys.excluded) == {"few.csv", "notes.txt"}
        and "24 clusters" in surveys.excluded["few.csv"]
    )
    assert (
        read_surveys(tmp_path, complete=True).excluded["exhaustive.csv"]
        == "no oedema, age, weight, height"
    )


def test_a_stacked_file():
    stacked = pd.concat(
        synthetic_children(seed=i).assign(site=name, region="Asia")
        for i, name in enumerate(["a", "b", None])
    )
    surveys = read_surveys(stacked, survey_column="site")
    assert [(s.name, len(s)) for s in surveys] == [
        ("a", len(synthetic_children(seed=0))),
        ("b", len(synthetic_children(seed=1))),
    ]
    assert list(surveys.excluded) == ["(missing)"] and set(surveys.covariates["region"]) == {"Asia"}
    with pytest.raises(InputError, match="with the setting survey_column"):
        read_surveys(stacked)
