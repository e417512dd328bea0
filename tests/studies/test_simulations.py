"""The studies' fast paths give what estimate() gives, and their draws and scores are right."""

from collections import Counter

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import read_quietly, survey_of

from malnut import InputError, dale_study, estimate, frison_study, synthetic_surveys
from malnut.prevalence import registry
from malnut.prevalence.bayes import PRIORS
from malnut.prevalence.bootstrap import draw_counts
from malnut.prevalence.fixed_sd import borrow_sd
from malnut.prevalence.result import Result
from malnut.prevalence.sample import Sample
from malnut.studies import build_cache, dale, frison_batch
from malnut.studies.scores import classification, summarise
from malnut.studies.small_samples import draw_samples
from malnut.surveys.synthetic import Shape, synthetic_children

SURVEYS = synthetic_surveys(4)
SMALL = {"sample_sizes": [50, 100], "replicates": 20}


@pytest.mark.parametrize("index", ["muac", "whz"])
def test_dales_batch_equals_estimate(index):
    rows = synthetic_children(muac=Shape(138, 13, 0.6), whz=Shape(-1, 1.1, -0.6), oedema=0.03)
    rng = np.random.default_rng(1)
    values, oedema = dale.make_population(Sample.of(read_quietly(rows), index), 2000, rng)
    at = dale.draw_sorted(2000, 80, 12, rng)
    fast, notes = dale.estimate_batch(values[at], oedema[at], index), ""
    for i, drawn in enumerate(at):
        table = estimate(
            survey_of(**{index: values[drawn]}, oedema=oedema[drawn]),
            index=index,
            method=dale.METHODS[index],
            replicates=100,
        )
        np.testing.assert_allclose(fast[..., i].ravel(), table["estimate"], atol=1e-8)
        notes += " ".join(table["note"])
    assert all(text in notes for text in ("Box-Cox power", "not transformed", "oedema"))


@pytest.mark.parametrize("each", [1, 4])
def test_frisons_batch_equals_estimate_with_its_intervals(each):
    values = np.random.default_rng(each).normal(141, 13, (8, 25, each)).round()
    earlier, seed = [11.5, 12.5, 14.0], 3
    sd = borrow_sd(earlier, "children", "muac")
    counts, sds = (
        draw_counts(25, 25, 2000, np.random.default_rng(seed)),
        sd.draw(2000, np.random.default_rng([seed, 1])),
    )
    fast = frison_batch.estimate_batch(
        values, "muac", sd, PRIORS["children", "muac"].with_sds(sd.sds), counts, sds
    )
    names = [name for name in frison_batch.METHODS if name not in frison_batch.READINGS]
    for i, sample in enumerate(values):
        survey = survey_of(muac=sample.ravel(), psu=np.repeat(np.arange(10, 35), each))
        table = estimate(survey, method=names, sd=earlier, seed=seed).query("indicator != 'mam'")
        ours = (
            fast[..., i][:, [frison_batch.METHODS.index(name) for name in names]].reshape(3, -1).T
        )
        np.testing.assert_allclose(ours, table[["estimate", "lower", "upper"]], atol=1e-6)


def test_the_logit_reading_misses_whenever_a_sample_has_no_case():
    # One SAM case in 100, drawn with replacement: 25 children have none with chance 0.99 ** 25.
    well = [130 + child % 40 for child in range(100)]
    surveys = [survey_of(muac=[110, *well[1:]]), survey_of(muac=well)]
    table = frison_study(
        surveys, sample_sizes=[25], replicates=4000, draw="with replacement", bootstrap=0
    )
    rare, none = table.query("method == 'classic-logit' and indicator == 'sam'").itertuples()
    # One case gives limits of 0.5 and 25%; two give 1.8 and 29%, which miss 1%.
    assert rare.coverage == pytest.approx(stats.binom.pmf(1, 25, 0.01), abs=0.02)
    assert rare.bias_with_interval == pytest.approx(0.01 / (1 - 0.99**25) - 0.01, abs=0.002)
    assert rare.bias == pytest.approx(0, abs=0.001)
    assert none.coverage == 0
    assert table.query("method == 'probit'")["coverage"].isna().all()


def test_every_subset_is_drawn_equally_often():
    rng = np.random.default_rng(1)
    clustered = Sample.of(survey_of(muac=range(130, 136), psu=1), "muac")
    for draws in (
        dale.draw_sorted(6, 3, 6000, rng),
        draw_samples(clustered, 3, 1, 6000, "without replacement", rng)[:, 0],
    ):
        seen = Counter(map(frozenset, draws.tolist()))
        assert {len(subset) for subset in seen} == {3} and len(seen) == 20
        assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_a_small_cluster_gives_all_it_has_and_replacement_gives_everyone_the_same_chance():
    sample, rng = (
        Sample.of(survey_of(muac=range(130, 142), psu=[1] * 2 + [2] * 10), "muac"),
        np.random.default_rng(1),
    )
    for drawn in draw_samples(sample, 8, 2, 20, "without replacement", rng):
        assert sorted(len(set(cluster)) for cluster in drawn.tolist()) == [2, 4]
    drawn = draw_samples(sample, 8, 2, 20_000, "with replacement", rng)
    np.testing.assert_allclose(np.bincount(drawn.ravel()) / drawn.size, 1 / 12, atol=0.004)


def test_counting_has_its_hypergeometric_error_and_honest_monte_carlo_errors():
    table = dale_study(
        synthetic_surveys(12),
        index="muac",
        sample_sizes=[500],
        population_size=1000,
        replicates=400,
    )
    counted = table.query("method == 'classic' and indicator == 'gam' and oedema")
    expected = counted["truth"] * (1 - counted["truth"]) / 500 * 500 / 999
    assert (counted["mse"] / expected).mean() == pytest.approx(1, abs=0.06)
    runs = pd.concat(
        summarise(frison_study(SURVEYS, bootstrap=100, seed=seed, **SMALL)) for seed in range(40)
    )
    probit = runs.query("method == 'probit' and indicator == 'gam' and sample_size == 50")
    for score in ("bias", "rmse", "coverage", "half_width"):
        assert probit[score].std() == pytest.approx(probit[f"{score}_mc"].mean(), rel=0.35), score


def test_classification_by_hand():
    study = pd.DataFrame(
        {"truth": [0.2, 0.2, 0.01], "above_5": [0.9, 0.7, 0.4], "above_10": 0, "above_15": 0}
    )
    row = classification(
        study.assign(indicator="gam", method="probit", sample_size=50, replicates=100)
    ).iloc[0]
    measures = [
        "sensitivity",
        "specificity",
        "positive_predictive_value",
        "negative_predictive_value",
        "accuracy",
    ]
    assert list(row[measures]) == pytest.approx([0.8, 0.6, 0.8, 0.6, 2.2 / 3])
    assert row["specificity_mc"] == pytest.approx((0.24 / 100) ** 0.5)


def test_a_survey_borrows_its_regions_sd_and_can_be_left_out_of_it():
    rng = np.random.default_rng(1)
    surveys = [survey_of(muac=rng.normal(145, sd, 400).round()) for sd in (9, 12, 12, 12)]
    sds = np.array([survey.data["muac"].std() for survey in surveys])
    for leave_out, expected in ((False, sds.mean()), (True, sds[1:].mean())):
        assert frison_study(surveys, leave_out=leave_out, **SMALL)["borrowed_sd"][
            0
        ] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("study", [dale_study, frison_study])
def test_one_worker_and_two_give_the_same_table(study):
    pd.testing.assert_frame_equal(
        study(SURVEYS, workers=1, **SMALL), study(SURVEYS, workers=2, **SMALL), check_exact=True
    )


def test_dask_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.Client(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ),
        joblib.parallel_config(backend="dask"),
    ):
        tables = [study(SURVEYS, workers=2, **SMALL) for study in (dale_study, frison_study)]
    for table, study in zip(tables, (dale_study, frison_study), strict=True):
        pd.testing.assert_frame_equal(table, study(SURVEYS, workers=1, **SMALL), check_exact=True)


def test_the_defaults_are_the_published_designs():
    for table, sizes, replicates in (
        (dale_study(SURVEYS[:1]), 15, 150),
        (frison_study(SURVEYS[:1]), 8, 100),
    ):
        assert (table["sample_size"].nunique(), set(table["replicates"])) == (sizes, {replicates})


def test_impossible_designs_are_refused():
    with pytest.raises(InputError, match="multiple of the 25 clusters"):
        frison_study(SURVEYS, sample_sizes=[30])
    with pytest.raises(InputError, match="fewer than 50 children with WHZ"):
        frison_study([survey_of(muac=range(100, 200))], index="whz")


def test_one_registration_puts_an_estimator_in_estimate_and_both_studies(monkeypatch, children):
    def always_a_tenth(values, oedema, index):
        return np.broadcast_to(np.array([0.1, 0, 1])[:, None, None], (3, 3, len(values)))

    def run(sample, settings):
        return Result(len(sample), [], np.full(3, 0.1), np.zeros(3), np.ones(3))

    monkeypatch.setitem(
        registry.METHODS,
        "tenth",
        registry.Method(run, "A tenth", "red", "x", in_batches=always_a_tenth),
    )
    assert estimate(children, method="tenth")["estimate"][0] == 0.1
    for study in (dale_study, frison_study):
        table = study(synthetic_surveys(3), index="muac", sample_sizes=[50, 75], replicates=5)
        rows = table[table["method"] == "tenth"]
        assert len(rows) and np.allclose(rows["bias"], 0.1 - rows["truth"])


def test_a_build_runs_a_synthetic_study_once(monkeypatch, tmp_path):
    runs = []

    def study(surveys, **settings):
        runs.append(len(surveys))
        return pd.DataFrame(settings, [0])

    monkeypatch.setenv(build_cache.SHARED_FOLDER, str(tmp_path))
    for count, made_with, seed in ((3, 1, 1), (3, 1, 1), (4, 1, 1), (3, 2, 1), (3, 1, 2)):
        surveys = synthetic_surveys(count, seed=made_with)
        assert build_cache.once_a_build(study, surveys, seed=seed)["seed"].item() == seed
    build_cache.once_a_build(study, synthetic_surveys(3)[:2], seed=1)
    assert runs == [3, 4, 3, 3, 2]
