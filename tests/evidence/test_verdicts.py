"""A verdict has honest limits over sources, and can come out in each of three ways."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from malnut import dale_study, frison_study, read_surveys, synthetic_surveys
from malnut.evidence import conclusions, sensitivity
from malnut.evidence.inclusion_criteria import faults, with_and_without
from malnut.evidence.public_results import stored
from malnut.prevalence.fixed_sd import borrow_sd
from malnut.studies.scores import summarise
from malnut.studies.sources import FAILS, HOLDS, TOO_FEW, ScoresBySource, jackknife, sources_of
from malnut.surveys.synthetic import synthetic_children
from malnut.surveys.synthetic_database import Inputs, varied_surveys

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
SMALL = {"sample_sizes": [50, 100], "replicates": 10}


def biases(points, sources=None):
    return pd.DataFrame(
        {
            "survey": range(len(points)),
            "source": range(len(points)) if sources is None else sources,
            "bias": np.divide(points, 100),
        }
    ).assign(method="probit", indicator="gam", sample_size=50)


def test_the_limits_of_a_mean_are_students_over_the_sources_means():
    table = biases([1, 2, 3, 7, 4, 9, 0], list("aaabcde"))
    found, means = jackknife(ScoresBySource(table).mean("bias")), [2, 7, 4, 9, 0]
    expected = stats.ttest_1samp(means, 0).confidence_interval()
    assert found == pytest.approx((np.mean(means), *expected, 5))


@pytest.mark.parametrize(
    ("table", "verdict"),
    [
        (biases([0.8, 1, 1.2, 0.9, 1.1]), HOLDS),
        (biases([-0.8, -1, -1.2, -0.9, -1.1]), FAILS),
        (biases([0.8, 1, 1.2, 0.9, -14]), TOO_FEW),
        (biases([0.8, 1, 1.2, 0.9]), TOO_FEW),
        (biases(np.linspace(0.9, 1.1, 37), "one national survey"), TOO_FEW),
    ],
)
def test_three_outcomes(table, verdict):
    assert conclusions.judge(conclusions.FRISON[:1], table)["outcome"].item() == verdict


def test_with_no_real_bias_a_verdict_is_given_one_time_in_twenty():
    rng, sources = np.random.default_rng(1), np.repeat(range(8), [37, 4, 2, 2, 1, 1, 1, 1])
    tables = (
        biases(rng.normal(0, 1, 8)[sources] + rng.normal(0, 0.5, len(sources)), sources)
        for _ in range(600)
    )
    limits = [jackknife(ScoresBySource(table).mean("bias")) for table in tables]
    assert np.mean([not f.lower < 0 < f.upper for f in limits]) == pytest.approx(0.05, abs=0.025)


def test_the_scores_are_those_of_the_summary_when_each_survey_is_a_source():
    surveys = synthetic_surveys(4)
    study = with_and_without(surveys, frison_study(surveys, **SMALL))["all"]
    where = {"indicator": "gam", "method": "probit", "sample_size": 50}
    row = summarise(study).set_index(list(where)).loc[tuple(where.values())]
    scores = ScoresBySource(study)
    assert scores.agreement(**where)[0] == pytest.approx(100 * row["agreement"])
    assert scores.rmse(**where)[0] == pytest.approx(100 * row["rmse"])


def test_a_summary_gives_figures_and_no_verdict():
    table = conclusions.verdicts(conclusions.DALE, {"public": stored("dale")})
    assert table["public"].str.match(r"No verdict.*\d\.\d\d\.$").all()


@pytest.fixture
def folder(tmp_path):
    stacked = pd.concat(synthetic_children(seed=i).assign(survey=f"s{i}") for i in range(2))
    stacked.to_csv(tmp_path / "both.csv", index=False)
    synthetic_children(seed=2, oedema=0.2).to_csv(tmp_path / "swollen.csv", index=False)
    return tmp_path


def test_the_parts_of_a_file_are_one_source_unless_the_reader_says_otherwise(folder):
    surveys = read_surveys(folder)
    assert list(sources_of(surveys).values()) == ["both.csv", "both.csv", "swollen.csv"]
    assert len(set(sources_of(surveys, independent=True).values())) == 3
    assert len(set(sources_of(read_surveys(folder / "both.csv")).values())) == 1
    named = pd.DataFrame({"survey": ["s0", "s1", "swollen"], "source": ["x", "y", "y"]})
    assert list(sources_of(read_surveys(folder, covariates=named)).values()) == ["x", "y", "y"]


def test_a_survey_that_is_not_admitted_is_left_out_and_lends_nothing(folder):
    surveys = read_surveys(folder)
    runs = with_and_without(surveys, dale_study(surveys, **SMALL))
    assert set(runs["all"]["survey"]) - set(runs["admitted"]["survey"]) == {"swollen.csv"}
    assert set(faults(surveys)["survey"]) == {"swollen.csv"}
    runs = with_and_without(
        surveys, frison_study(surveys, **SMALL), rerun=lambda sound: frison_study(sound, **SMALL)
    )
    alone = frison_study(surveys[:2], **SMALL)["borrowed_sd"][0]
    assert runs["admitted"]["borrowed_sd"][0] == alone != runs["all"]["borrowed_sd"][0]


def test_every_variant_changes_the_database():
    def data(inputs):
        return pd.concat(m.load_data() for m in varied_surveys(20, "dale", inputs)._members)

    usual = data(Inputs())
    changes = sensitivity.VARIANTS["dale"] | sensitivity.VARIANTS["frison"]
    same = {name for name, inputs in changes.items() if data(inputs).equals(usual)}
    assert same == {sensitivity.AS_ASSUMED, sensitivity.WHZ_KEPT}
    assert data(Inputs(oedema=0))["oedema"].sum() == 0


def test_keeping_whz_changes_only_the_children_with_oedema():
    surveys = varied_surveys(1, "dale", Inputs(oedema=5))
    usual, kept = (
        s._members[0].load_data() for s in (surveys, sensitivity.keeping_whz_with_oedema(surveys))
    )
    swollen = (usual["oedema"] == 1).to_numpy()
    assert usual["whz"][swollen].count() == 0 < kept["whz"][swollen].count()
    np.testing.assert_array_equal(usual["whz"][~swollen], kept["whz"][~swollen])


def test_method_one_covers_only_when_it_assumes_the_real_spread_and_says_so():
    table = stored("method_one")
    assert table.query("assumed == actual")["coverage"].between(0.93, 0.96).all()
    assert (table.query("assumed < actual")["coverage"] < 0.9).all()
    assert "not Frison's" in borrow_sd("Asia", "children", "muac").note
