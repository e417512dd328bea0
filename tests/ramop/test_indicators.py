import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import read_quietly

from malnut import InputError, MalnutWarning, ramop_estimates, ramop_indicators, read_survey
from malnut.prevalence.blocked import blocked_counts
from malnut.ramop.synthetic_data import synthetic_questionnaire
from malnut.teaching.demonstrations import blocked_coverage

ANSWERS = synthetic_questionnaire()


def one_person(**answers):
    return ramop_indicators(
        ANSWERS.assign(**{k: [v, *ANSWERS[k][1:]] for k, v in answers.items()})
    ).iloc[0]


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        (dict(k6a=1, k6b=2, k6c=1, k6d=4, k6e=6, k6f=7), {"k6_score": 12, "serious_distress": 0}),
        (dict(f3=2, f4=2, f5=1), {"hunger_moderate": 1, "hunger_severe": 0}),
        (dict(f3=3, f4=3, f5=0), {"hunger_severe": 1}),
        (
            dict(a1=1, a2=9, a3=2, a4=2, a5=2, a6=2, a7=2),
            {"adl_score": 4, "adl_partial": 1, "unmet_need": 1},
        ),
        (
            dict(wg1=2, wg2=1, wg3=9, wg4=0, wg5=0, wg6=0),
            {
                "seeing_much_difficulty": 1,
                "walking_no_difficulty": 1,
                "overall_unable": 0,
                "several_difficulties": 1,
            },
        ),
        (dict(f2l=1), {"animal_protein": 1, "ate_fish": 1}),
        (dict(h1=2, h2=1), {"takes_drugs": np.nan, "untreated_cost": np.nan}),
        (dict(d2=999, as1=888), {"age": np.nan, "age_90_plus": np.nan, "muac": np.nan}),
    ],
)
def test_rules_worked_by_hand(answers, expected):
    np.testing.assert_array_equal(one_person(**answers)[list(expected)], list(expected.values()))


@given(st.integers(0, 10**6))
def test_classes_leave_nobody_out(seed):
    people = ramop_indicators(synthetic_questionnaire(2, 4, seed=seed).drop(columns="as3"))
    for pattern in ("^hunger_", "^adl_[^s]|^adl_severe", "^marital_", r"^age_\d", "^respondent_"):
        assert (people.filter(regex=pattern).sum(axis=1) == 1).all()


def test_absent_and_empty_modules_are_not_collected_rather_than_zero():
    frame = ANSWERS.drop(columns=["k6c", "va2a", "va2b", "va2c", "va2d"]).assign(
        f3=None, f4=None, f5=None
    )
    table = ramop_estimates(read_quietly(frame, population="older"), replicates=100).set_index(
        "indicator"
    )
    gone = table.loc[["k6_score", "poor_vision", "hunger_little"]]
    assert gone["estimate"].isna().all() and gone["note"].str.startswith("not collected").all()


def test_the_frames_index_is_kept_and_words_are_codes():
    frame = pd.DataFrame({"intro/D5": ["Yes", "no", None]}, index=[7, 3, 5])
    np.testing.assert_array_equal(ramop_indicators(frame)["lives_alone"][[7, 3, 5]], [1, 0, np.nan])


def test_codings_that_would_score_wrongly_are_refused_or_flagged():
    with pytest.raises(InputError, match="would count as needing help"):
        ramop_indicators(ANSWERS.assign(a1=2 - ANSWERS["a1"]))
    with pytest.raises(InputError, match="'Widowed' is not a code"):
        ramop_indicators(ANSWERS.assign(d4="Widowed"))
    with pytest.warns(MalnutWarning, match="k6a"):
        ramop_indicators(ANSWERS.assign(k6a=ANSWERS["k6a"].mask(ANSWERS.index < 50)))
    with pytest.raises(InputError, match="RAM-OP questionnaire"):
        read_survey(ANSWERS)


def test_own_indicators():
    frame = pd.DataFrame({"d5": [1, 2, 1], "falls": [1, 2, 9], "size": [3, 999, 5]})
    people = ramop_indicators(frame, yes_no=["falls"], numeric="size")
    np.testing.assert_array_equal(people[["falls", "size"]].T, [[1, 0, np.nan], [3, np.nan, 5]])
    with pytest.raises(InputError, match="Did you mean 'falls'"):
        ramop_indicators(frame, yes_no=["fals"])


@pytest.mark.parametrize("method", ["ram", "classic"])
@pytest.mark.parametrize("shape", [(16, 12), (3, 3), (1, 20)])
def test_every_row_has_a_real_interval_or_a_reason(method, shape):
    survey = read_quietly(synthetic_questionnaire(*shape), population="older")
    table = ramop_estimates(survey, method=method, replicates=200)
    sound = (
        (table["lower"] <= table["estimate"])
        & (table["estimate"] <= table["upper"])
        & (table["lower"] < table["upper"])
    )
    assert (sound | table["note"].str.contains("no estimate|no interval|not collected")).all()


def test_psus_are_drawn_by_population_and_keep_their_size():
    cluster_of = np.array([2, 0, 1, 0, 2, 2])
    counts = blocked_counts(cluster_of, np.array([1.0, 3, 6]), 20_000, np.random.default_rng(1))
    draws = np.array(
        [counts[:, cluster_of == c].sum(axis=1) / (cluster_of == c).sum() for c in range(3)]
    )
    assert (draws.sum(axis=0) == 3).all() and (draws % 1 == 0).all()
    np.testing.assert_allclose(
        counts.mean(axis=0), np.array([0.3, 0.9, 1.8])[cluster_of], atol=0.03
    )


def test_the_bootstrap_overcovers_without_clustering_and_taylor_does_not():
    row = blocked_coverage([0], [0], seed=1, surveys=600).iloc[0]
    assert row["blocked"] > 0.975 and row["taylor"] == pytest.approx(0.95, abs=0.027)


def test_disability_coded_from_one_is_refused():
    with pytest.raises(InputError, match="coded differently"):
        ramop_indicators(ANSWERS.assign(**ANSWERS.filter(like="wg").add(1)))


def test_someone_not_asked_a_module_is_left_out_of_it():
    person = one_person(**dict.fromkeys(["va2a", "va2b", "va2c", "va2d"]))
    assert np.isnan(person["poor_vision"]) and person["adl_score"] >= 0


def test_unequal_psus_get_a_caution_and_a_rare_answer_is_never_zero():
    frame = pd.DataFrame(
        {"psu": np.repeat(range(16), [6, 24] * 8), "as1": 200 + np.arange(240) % 90}
    )
    sizes = pd.DataFrame({"psu": range(16), "pop": [10] + [1000] * 15})
    survey = read_survey(frame.assign(d5=[1] + [2] * 239), population="older", psu_population=sizes)
    with pytest.warns(MalnutWarning, match="from 6 to 24"):
        table = ramop_estimates(survey, replicates=200).set_index("indicator")
    assert table["estimate"]["lives_alone"] == pytest.approx(10 / 6 / 15_010)
