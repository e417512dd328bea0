"""ENA's rules and its plausibility score, against printed figures and working done by hand."""

import json
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import FIELD_CASES, public_file, read_quietly, survey_of

import malnut
from malnut.cli import main
from malnut.quality import (
    by_each_index,
    ipc,
    plausibility_by,
    reconciliation,
    score_bands,
    summaries,
)
from malnut.quality.flagged_values import rows_to_check
from malnut.surveys import muac_for_age_z, synthetic_children
from malnut.teaching import clean_survey, effects_of_faults, scores_by_fault, spoil


def checks(survey):
    return malnut.plausibility(survey).set_index("check")


def test_the_ratio_tests_give_enas_printed_p_values():
    ours = checks(
        survey_of(sex=[1] * 219 + [2] * 249, age=[12] * 221 + [40] * 247, muac=[140] * 468)
    )
    assert list(ours["p"][["sex_ratio", "age_ratio"]].round(3)) == [0.166, 0.580]


def test_a_total_worked_by_hand():
    # 6 of 200 flagged, 3%: 5 points. 114 boys, chi-squared 3.92, p = 0.048: 4. 104 young against
    # 91.9 expected, p = 0.086: 2. MUAC in even numbers, a digit score of 33: 10. The other 194
    # scores are -1.15 and 1.15, so the SD is 1.15 (10), the skewness 0, and the kurtosis -2 (5).
    survey = survey_of(
        whz=[-1.15, 1.15] * 97 + [-4, 4] * 3,
        sex=[1] * 114 + [2] * 86,
        age=[12] * 104 + [40] * 96,
        muac=[140, 142, 144, 146, 148] * 40,
    )
    ours = checks(survey)
    assert ours["points"].dropna().tolist() == [5, 4, 2, 10, 10, 0, 5]
    assert tuple(ours.loc["overall", ["value", "rating"]]) == (36, "problematic")


@pytest.mark.parametrize(
    ("band", "values"),
    [
        (score_bands.WHZ_FLAGS, [2.5, 2.51, 5, 5.01, 7.5, 7.51]),
        (score_bands.MUAC_FLAGS, [1, 1.01, 1.5, 1.51, 2, 2.01]),
        (score_bands.RATIO, [0.101, 0.1, 0.051, 0.05, 0.0011, 0.001]),
        (score_bands.DIGITS, [7.49, 7.5, 12.49, 12.5, 20.49, 20.5]),
        (score_bands.SD_OF_SCORES, [1.094, 1.096, 1.144, 1.146, 1.194, 1.196]),
        (score_bands.SD_OF_SCORES, [0.906, 0.9, 0.856, 0.85, 0.806, 0.8]),
        (score_bands.SD_OF_MUAC, [12.9, 13, 13.9, 14, 14.9, 15]),
        (score_bands.SHAPE, [-0.194, -0.196, 0.39, 0.4, -0.59, 0.6]),
        (score_bands.DISPERSION, [0.051, 0.05, 0.011, 0.01, 0.0011, 0.001]),
    ],
)
def test_each_side_of_every_bound(band, values):
    assert list(map(band.step, values)) == [0, 1, 1, 2, 2, 3]


def test_dispersion_is_the_variance_over_the_mean_without_flags():
    cases = [0, 1, 1, 2, 6]
    whz = [score for k in cases for score in [-2.5] * k + [0] * (19 - k) + [-4.9]]
    row = checks(survey_of(whz=whz, cluster=np.repeat(range(5), 20))).loc["whz_dispersion"]
    assert (row["value"], row["p"]) == pytest.approx((5.5 / 2, stats.chisquare(cases).pvalue))
    assert row["points"] == 1


# A boy of 80 cm lying has L = -0.3521, M = 10.4475 and S = 0.08308 in WHO's table.
def weight_of(z):
    return 10.4475 * (1 - 0.3521 * 0.08308 * np.array(z)) ** (1 / -0.3521)


BOYS = pd.DataFrame(
    {"sex": "m", "age": 15, "height": 80, "weight": [*weight_of([-2.003, 0] * 4), 5, 10]}
)


def test_enas_rules_keep_a_third_decimal_and_every_score():
    found = {
        rules: malnut.estimate(read_quietly(BOYS, rules=rules), index="whz", method="classic").iloc[
            0
        ]
        for rules in ("who", "ena")
    }
    assert [(row["cases"], row["n"]) for row in found.values()] == [(0, 9), (5, 10)]
    with pytest.warns(malnut.MalnutWarning, match="keep 1 score beyond 5"):
        malnut.read_survey(BOYS, rules="ena")
    with pytest.raises(malnut.InputError, match="Choose from: who, ena"):
        malnut.read_survey(BOYS, rules="smart")


def test_the_score_is_the_same_under_either_rules():
    rows = clean_survey().assign(weight=lambda f: f["weight"].mask(f.index < 9, 25))
    pd.testing.assert_frame_equal(
        *(checks(read_quietly(rows, rules=r)).loc[:"overall"] for r in ("who", "ena"))
    )


def test_one_weight_in_grams_does_not_flag_everyone():
    rows = clean_survey().assign(weight=lambda f: f["weight"].mask(f.index == 0, 9500))
    assert checks(read_quietly(rows)).loc["whz_flagged", "rating"] == "excellent"


@pytest.mark.parametrize("smart_flags", [False, True])
def test_the_reconciliation_agrees_with_estimate(smart_flags):
    rows = synthetic_children(oedema=0.01).assign(weight=lambda f: f["weight"].mask(f.index < 9, 5))
    table = reconciliation(read_quietly(rows), smart_flags).set_index("rules")
    for rules, name in (
        ("who", "this report"),
        ("ena", "ENA, SMART flags" if smart_flags else "ENA, no exclusion"),
    ):
        ours = malnut.estimate(
            read_quietly(rows, rules=rules),
            index="whz",
            method=["classic", "probit"],
            smart_flags=smart_flags,
        )
        found = table.loc[name, ["gam_counted", "sam_counted", "gam_probit", "sam_probit"]]
        assert list(found) == pytest.approx(list(ours.query("indicator != 'mam'")["estimate"]))
    assert list(table["gam_probit_sd_1"]) == pytest.approx(stats.norm.cdf(-2 - table["mean"]))
    assert table["n"].iloc[1] > table["n"].iloc[2] > table["n"].iloc[3]


def test_muac_for_age_equals_whos_own():
    who = pd.read_csv(files("pygrowup") / "test_datasets" / "MySurvey_z_st.csv").dropna(
        subset="zac"
    )
    who = who[who["agemons"] < 60]
    assert len(who) > 400 and (who["zac"].abs() > 3).any()
    ours = muac_for_age_z(who["GENDER"], 10 * who["MUAC"], who["agemons"])
    np.testing.assert_allclose(ours, who["zac"], atol=0.0101)
    assert np.mean(np.isclose(ours, who["zac"])) > 0.99


def test_muac_for_age_is_close_to_the_scores_in_a_public_screening():
    survey = read_quietly(public_file("sentinel-sites.rda"))
    theirs = pd.to_numeric(survey._table.cells["mfaz"].astype(str), errors="coerce")
    assert (
        np.abs(muac_for_age_z(*survey.data[["sex", "muac", "age"]].T.to_numpy()) - theirs).max()
        < 0.02
    )


def test_a_muac_survey_is_scored_for_age_or_else_raw():
    rows = clean_survey()[["cluster", "sex", "age", "muac"]]
    assert "MUAC-for-age" in checks(read_quietly(rows))["label"]["overall"]
    raw = checks(survey_of(muac=[*range(110, 170)] * 3 + [99, 100, 200, 201, 250] * 4))
    assert raw["value"]["muac_flagged"] == pytest.approx(6)
    assert raw["points"].dropna().tolist()[::2] == [20, 20]
    assert "overall" not in checks(survey_of("older", muac=range(200, 300))).index


def test_a_team_that_adds_7_cm_is_problematic_and_no_other_is():
    for seed in range(5):
        teams = plausibility_by(spoil(clean_survey(seed=seed), "one wrong board"), "team")
        assert list(teams.query("check == 'whz_shift'")["rating"] != "") == [True, *[False] * 4]
        assert teams.query("check == 'overall'")["rating"].iloc[0] == "problematic"


def test_a_teams_flags_come_from_the_surveys_mean_and_an_areas_from_its_own():
    whz = [*np.linspace(-1, 1, 180), *np.linspace(-4.5, -3.5, 20)]
    survey = survey_of(whz=whz, team=[1] * 180 + [2] * 20, district=["a"] * 180 + ["b"] * 20)
    flagged = [
        plausibility_by(survey, by).query("check == 'whz_flagged'") for by in ("team", "district")
    ]
    assert [list(each["value"]) for each in flagged] == [[0, 100], [0, 0]]


def test_the_faults_do_what_the_chapter_says():
    gam, scores = effects_of_faults().xs("whz", level="index"), scores_by_fault()
    change = gam - gam.loc["none"]
    assert change.loc["none"].tolist() == [0, 0] and gam.loc["none"].tolist() == pytest.approx(
        [0.1056] * 2, abs=0.01
    )
    assert (change.loc[["careless measuring", "one wrong board", "every board wrong"]] > 0.04).all(
        axis=None
    )
    assert (change.loc["extremes deleted"] < -0.03).all()
    assert scores["rating"]["every board wrong"] in ("excellent", "good")


def test_check_shows_the_score_in_every_format(capsys):
    path = str(FIELD_CASES / "31_ena.as")
    total = checks(read_quietly(path))["value"]["overall"]
    for style in ("table", "csv", "json"):
        assert main(["check", path, "--rules", "ena", "--format", style]) == 0
        assert "Overall score, by WHZ" in (out := capsys.readouterr().out)
    assert [
        row["value"] for row in json.loads(out)["plausibility"] if row["check"] == "overall"
    ] == [total]


def test_phases_are_differences_of_the_logit_t_distribution():
    survey = survey_of(whz=[-2.5] * 24 + [0] * 176)
    gam = malnut.estimate(survey, index="whz", method="classic", thresholds=ipc.THRESHOLDS).iloc[0]
    logit = lambda p: np.log(p / (1 - p))  # noqa: E731
    below = stats.t.cdf(
        logit(np.array(ipc.THRESHOLDS)), 199, logit(0.12), (199 * 0.12 * 0.88) ** -0.5
    )
    assert list(ipc.phases(gam)["probability"]) == pytest.approx(np.diff([0, *below, 1]))
    assert [ipc.points_to("whz", p)[6] for p in (0, 0.049, 0.05, 0.149, 0.15, 0.3)] == list(
        "112345"
    )
    assert ipc.points_to("muac", 0.4).startswith("phase 4 or 5") and "either" not in ipc.SCALES


@pytest.mark.parametrize(
    ("sites", "each", "expected"),
    [
        (25, 2, "100"),
        (24, 25, "011"),
        (3, 200, "010"),
        (2, 400, "000"),
        (5, 40, "001"),
        (5, 39, "000"),
    ],
)
def test_the_ipcs_minimum_samples(sites, each, expected):
    survey = survey_of(muac=[140] * sites * each, cluster=np.repeat(range(sites), each))
    assert (
        "".join(str(int(ipc.meets_minimum(survey, source))) for source in ipc.MINIMUMS) == expected
    )


def test_rows_to_check_are_the_files_rows(write):
    lines = [
        "team,muac,whz,oedema",
        *["1,140,0,n"] * 30,
        "2,140,-3.5,n",
        "2,999,0,n",
        "2,140,0,y",
        "2,95,7,n",
    ]
    table = rows_to_check(read_quietly(write("\n".join(lines))))
    assert list(table["row"]) == [32, 33, 34, 35] and set(table["team"]) == {"2"}
    for text, word in zip(
        table["check"], ("from the mean", "missing", "oedema", "100 to 200"), strict=True
    ):
        assert word in text


def test_the_standard_tables_count_each_child_once():
    survey = survey_of(
        muac=[120, 120, 140, 110, 140, 140, None],
        whz=[0, -2.5, -2.5, -3.5, -3.5, 0, 7],
        oedema=list("nnnnynn"),
    )
    assert summaries.overlap(survey).iloc[:, 1:].to_numpy().tolist() == [[1, 2, 1, 1], [0, 1, 0, 1]]
    assert summaries.oedema_by_whz(survey).iloc[:, 1:].to_numpy().tolist() == [[1, 0, 0], [1, 4, 1]]
    table = summaries.descriptives(survey, by_each_index(survey, method="classic"))
    assert table[["n", "missing", "excluded"]].to_numpy().tolist() == [[6, 1, 0], [5, 1, 1]]


def test_with_smart_flags_the_sexes_add_up_and_muac_still_counts():
    survey = survey_of(
        whz=[1] * 20 + [-1] * 19 + [-3.5], sex=[1] * 20 + [2] * 20, muac=[140] * 39 + [110]
    )
    whole, sexes = (
        by_each_index(survey, by=by, smart_flags=True, method="classic") for by in (None, "sex")
    )
    expected = {"either": 1, "muac": 1, "whz": 0}
    for table in (whole, sexes):
        assert (
            table.query("indicator == 'sam'").groupby("index")["cases"].sum().to_dict() == expected
        )
