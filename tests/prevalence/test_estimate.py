import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import expit, logit
from support import read_quietly, survey_of

from malnut import InputError, MalnutWarning, estimate, read_survey
from malnut.prevalence import probit_working
from malnut.prevalence.registry import METHODS
from malnut.surveys.synthetic import Shape, synthetic_children
from malnut.teaching.examples import example_path
from malnut.wording import pick

BY_DESIGN = [
    name for name in METHODS if name not in ("ram", "bayes", "age-weighted")
]  # those have tests of their own
LIMITS = ["estimate", "lower", "upper"]


def test_cut_offs_are_strict_and_oedema_is_severe_even_without_a_measurement():
    muac, oedema = [114, 115, 124, 125, 150, None, None, 150], list("nnnnyynn")
    table = estimate(survey_of(muac=muac, oedema=oedema), method="classic")
    assert (list(table["cases"]), table["n"][0]) == ([5, 2, 3], 7)


def test_older_people_have_their_own_cut_offs_and_oedema_is_only_reported():
    survey = survey_of("older", muac=[184, 185, 209, 210, 300], oedema=list("nnnny"))
    table = estimate(survey, method="classic")
    assert list(table["cases"]) == [3, 2, 1]
    assert "does not count 1 oedema case" in table["note"][0]


def test_classic_equals_statsmodels_with_weights_and_clusters():
    frame = synthetic_children(oedema=0).assign(sampling_weight=lambda f: 1 + f["cluster"] % 4)
    fit = sm.WLS(frame["muac"] < 125, np.ones(len(frame)), frame["sampling_weight"]).fit(
        cov_type="cluster", cov_kwds={"groups": frame["cluster"]}
    )
    p, se = fit.params.iloc[0], fit.bse.iloc[0]
    expected = expit(logit(p) + np.array([0, -1, 1]) * stats.t.ppf(0.975, 29) * se / (p * (1 - p)))
    np.testing.assert_allclose(
        estimate(read_survey(frame), method="classic", interval="logit")
        .loc[0, LIMITS]
        .astype(float),
        expected,
    )


def test_stratified_variance_is_the_sum_over_strata():
    muac = [120] * 5 + [140] * 15 + [120] * 4 + [140] * 36
    survey = survey_of(
        muac=muac, stratum=["a"] * 20 + ["b"] * 40, sampling_weight=[6] * 20 + [7] * 40
    )
    p, variance = 0.3 * 0.25 + 0.7 * 0.1, 0.09 * 0.25 * 0.75 / 19 + 0.49 * 0.1 * 0.9 / 39
    gam = pick(estimate(survey, method="classic"), "classic")
    assert (gam.estimate, gam.deff) == pytest.approx((p, variance / (p * (1 - p) / 59)))


def test_each_probit_method_equals_its_formula_in_scipy():
    children = read_survey(synthetic_children(whz=Shape(-0.7, 1.1, skewness=0.5), oedema=0.01))
    whz = children.data["whz"].dropna()
    bent, power = stats.boxcox(whz + 6)
    assert stats.shapiro(whz).pvalue < 0.05
    curves = {
        "probit": lambda c: stats.norm.cdf(c, whz.mean(), whz.std()),
        "probit-median": lambda c: stats.norm.cdf(c, whz.median(), 1),
        "probit-fixed-sd": lambda c: stats.norm.cdf(c, whz.mean(), 1.2),
        "probit-boxcox": lambda c: stats.norm.cdf(
            stats.boxcox(c + 6, power), bent.mean(), bent.std(ddof=1)
        ),
    }
    table = estimate(children, index="whz", method=list(curves), sd=1.2)
    expected = [p for area in curves.values() for p in (area(-2), area(-2) - area(-3), area(-3))]
    np.testing.assert_allclose(table["estimate"], expected, atol=1e-7)
    assert (
        table["note"].str.contains(f"leaves out {children.data['oedema'].sum():.0f} oedema").all()
    )


def test_weights_count_like_repeated_rows_in_every_method():
    frame = synthetic_children(40, 50, whz=Shape(-0.7, 1.1, 0.5)).assign(
        wtfactor=lambda f: 1 + 4 * (f["muac"] < 135)
    )
    repeated = frame.loc[frame.index.repeat(frame["wtfactor"])].drop(columns="wtfactor")
    weighted, copied = (
        estimate(read_survey(f), index="whz", method=BY_DESIGN, sd=1.1, replicates=100)
        for f in (frame, repeated)
    )
    np.testing.assert_allclose(weighted["estimate"], copied["estimate"], atol=5e-5)


@pytest.mark.parametrize("n", [400, 20_000])
def test_the_probit_interval_has_its_large_sample_width(n):
    muac = (141 + 12.5 * stats.norm.ppf((np.arange(n) + 0.5) / n)).round()
    gam = pick(estimate(survey_of(muac=muac), method="probit"), "probit")
    z, low, high = stats.norm.ppf([gam.estimate, gam.lower, gam.upper])
    assert (high - low) / 3.92 == pytest.approx(np.sqrt((1 + z**2 / 2) / n), rel=0.05)


def test_strata_of_two_clusters_keep_their_full_variance_in_the_bootstrap():
    frame = synthetic_children(60, 1, oedema=0).assign(stratum=np.arange(60) // 2)
    gam = pick(estimate(read_survey(frame), method="probit-fixed-sd", sd=12.5), "probit-fixed-sd")
    se_of_mean = np.sqrt(np.sum(2 * frame.groupby("stratum")["muac"].var())) / 60
    width = np.ptp(stats.norm.ppf([gam.lower, gam.upper]))
    assert width / 3.92 == pytest.approx(se_of_mean / 12.5, rel=0.05)


def test_every_interval_covers_in_a_weighted_stratified_cluster_design():
    rng, hits = np.random.default_rng(1), []
    cluster = np.repeat(np.arange(40), 10)
    design = {
        "cluster": cluster % 20,
        "stratum": cluster // 20,
        "wtfactor": 1 + 2 * (cluster // 20),
    }
    for _ in range(200):
        whz = -0.8 + 0.3 * rng.standard_normal(40)[cluster] + rng.normal(0, 0.91**0.5, 400)
        table = estimate(
            survey_of(whz=whz.round(2), **design),
            index="whz",
            method=BY_DESIGN,
            sd=1,
            replicates=200,
        )
        gam = table[table["indicator"] == "gam"]
        hits.append((gam["lower"] < stats.norm.cdf(-1.2)) & (stats.norm.cdf(-1.2) < gam["upper"]))
    assert np.all(np.abs(np.mean(hits, axis=0) - 0.95) < 3 * np.sqrt(0.95 * 0.05 / 200))


def test_groups_are_estimated_as_surveys_of_their_own():
    frame = pd.read_csv(example_path("stratified"))
    grouped = estimate(read_survey(frame), by="stratum")
    alone = estimate(read_survey(frame[frame["stratum"] == "host"]))
    pd.testing.assert_frame_equal(
        grouped.query("stratum == 'host'").iloc[:, 1:].reset_index(drop=True), alone
    )


def test_rows_without_a_group_form_one_and_spellings_merge():
    survey = survey_of(muac=[120, 140] * 3, Area=["Bay", "bay ", None, None, "BAY", "Bay"])
    table = estimate(survey, method="classic", by="area")
    assert dict(zip(table["area"], table["n"], strict=True)) == {"Bay": 4, "(missing)": 2}


def test_the_seed_moves_only_the_limits(children):
    first, again, other = (estimate(children, method="probit", seed=seed) for seed in (3, 3, 4))
    assert first.equals(again) and first["estimate"].equals(other["estimate"])
    assert not first["lower"].equals(other["lower"])


def test_a_borrowed_sd_from_a_region_or_earlier_surveys(children):
    def gam(sd):
        return pick(estimate(children, method="probit-fixed-sd", sd=sd), "probit-fixed-sd")

    region, exact = gam("west-africa"), gam(12.8)
    assert region.estimate == exact.estimate and region.upper > exact.upper
    rng = np.random.default_rng(1)
    earlier = [survey_of(muac=rng.normal(150, sd, n).round()) for sd, n in ((10, 900), (15, 100))]
    pooled = 0.9 * earlier[0].data["muac"].std() + 0.1 * earlier[1].data["muac"].std()
    assert gam(earlier).estimate == pytest.approx(gam(pooled).estimate)
    assert gam(earlier).upper > gam(pooled).upper


def test_smart_flags_are_set_aside_and_listed():
    table = estimate(
        survey_of(whz=[-4.5, *[0, 0.5] * 10]), index="whz", method="classic", smart_flags=True
    )
    assert table["n"][0] == 20 and "set aside 1 row (1)" in table["note"][0]


@pytest.mark.parametrize(("muac", "cases"), [(150, 0), (110, 50)])
def test_no_cases_or_only_cases_get_the_exact_interval(muac, cases):
    gam = pick(estimate(survey_of(muac=[muac] * 50), method="classic"), "classic")
    assert (gam.lower, gam.upper) == pytest.approx(stats.binomtest(cases, 50).proportion_ci())
    assert "exact binomial" in gam.note


def test_no_cases_in_few_clusters_is_weaker_evidence():
    uppers = [
        estimate(survey_of(muac=[150] * 60, psu=np.arange(60) % m), method="classic")["upper"][0]
        for m in (60, 20, 3)
    ]
    assert uppers[0] < uppers[1] < uppers[2]


def test_one_cluster_gives_an_estimate_and_says_why_there_is_no_interval():
    with pytest.warns(MalnutWarning, match="one cluster"):
        table = estimate(survey_of(muac=range(110, 160), psu=7))
    assert table["estimate"][0] == 0.3 and table["lower"].isna().all()


def test_a_stratum_with_one_cluster_is_pooled_with_a_note():
    frame = synthetic_children().assign(stratum=lambda f: np.minimum(f["cluster"], 2))
    table, plain = (estimate(read_survey(f)) for f in (frame, frame.drop(columns="stratum")))
    assert table["note"].str.contains("1 stratum with one cluster").all()
    np.testing.assert_allclose(table["upper"], plain["upper"])


def test_a_tiny_group_does_not_stop_the_others():
    survey = survey_of(muac=[*range(110, 160), 120, 130], area=["big"] * 50 + ["tiny"] * 2)
    with pytest.warns(MalnutWarning, match=r"probit for tiny .*too few measurements \(2\)"):
        table = estimate(survey, by="area")
    assert list(table["estimate"].isna()) == [False] * 12 + [True] * 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "probit"}, "SD is zero"),
        ({"method": "probit-median"}, "fits WHZ only"),
        ({"index": "whz"}, "no usable WHZ"),
        ({"method": []}, "Unknown method"),
        ({"method": "probit-fixed-sd"}, "needs an SD"),
        ({"method": "probit-fixed-sd", "sd": 1.25}, "not plausible"),
        ({"method": "probit-fixed-sd", "sd": "East Afrika"}, "Did you mean 'East Africa'"),
        ({"method": "probit-fixed-sd", "sd": "Asia", "index": "whz"}, "children's MUAC only"),
        ({"sd": 12, "method": "probit"}, "Only the method"),
    ],
)
def test_impossible_requests_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        estimate(survey_of(muac=[140] * 30), **options)


def test_whz_is_refused_for_older_people():
    with pytest.raises(InputError, match="children only"):
        estimate(read_survey(example_path("older"), population="older"), index="whz")


@given(
    st.lists(
        st.tuples(
            st.sampled_from([-4.9, -3, -2.01, -2, 0, 0.01, 4.9]),
            st.integers(1, 4),
            st.integers(1, 2),
            st.sampled_from([0.01, 1, 500]),
            st.integers(1, 12),
        ),
        min_size=1,
        max_size=10,
    )
)
def test_any_sample_gets_a_real_interval_or_a_reason(rows):
    frame = pd.DataFrame(rows, columns=["whz", "psu", "stratum", "wtfactor", "copies"])
    survey = read_quietly(frame.loc[frame.index.repeat(frame["copies"])])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)
        table = estimate(survey, index="whz", method=list(METHODS), sd=1.1, replicates=100)
    for row in table.itertuples():
        if np.isnan([row.estimate, row.lower, row.upper]).any():
            assert "no estimate: " in row.note or "no interval: " in row.note
        else:
            assert 0 <= row.lower <= row.estimate <= row.upper <= 1 and row.lower < row.upper
    gam, mam, sam = table["estimate"].to_numpy().reshape(-1, 3).T
    np.testing.assert_allclose(gam, mam + sam, atol=1e-12)


def test_either_counts_a_child_once_by_the_worse_index():
    survey = survey_of(
        muac=[140, 120, 120, 140, 110, None, 140],
        whz=[0, 0, -2.5, -3.5, None, None, 0],
        oedema=list("nnnnnyn"),
    )
    table = estimate(survey, index="either")
    assert (table["n"][0], list(table["cases"])) == (7, [5, 2, 3])
    with pytest.raises(InputError, match="only classic"):
        estimate(survey, index="either", method="probit")


@pytest.mark.parametrize("method", METHODS)
def test_the_probability_of_exceeding_agrees_with_the_interval(children, method):
    options = {"index": "whz", "method": method, "sd": 1.1 if method == "probit-fixed-sd" else None}
    gam = pick(estimate(children, **options), method)
    chances = estimate(children, thresholds=[gam.lower, gam.upper], **options).iloc[0, -2:]
    assert list(chances) == pytest.approx([0.975, 0.025], abs=1e-3)


def test_no_cases_do_not_rule_out_a_threshold():
    assert estimate(survey_of(muac=[150] * 30), method="classic", thresholds=[0.05])["above_5"][
        0
    ] == pytest.approx(0.95**30)


def test_the_working_shown_for_probit_is_that_of_its_estimate():
    survey = read_quietly(example_path("stratified"))
    working = probit_working(survey, "whz")
    measured = survey.data.dropna(subset="whz")
    assert working["mean"][0] == pytest.approx(
        np.average(measured["whz"], weights=measured["sampling_weight"])
    )
    np.testing.assert_allclose(
        working["area"], estimate(survey, index="whz", method="probit")["estimate"][::2]
    )


def test_box_cox_on_a_score_that_enas_rules_keep_names_a_remedy_that_works():
    survey = read_quietly(pd.DataFrame({"whz": [-7, *np.linspace(-2.5, 1.5, 40)]}), rules="ena")
    with pytest.warns(MalnutWarning, match="cannot take 1 score of -6 or less, so use SMART flags"):
        estimate(survey, index="whz", method=["classic", "probit-boxcox"])
    assert (
        estimate(survey, index="whz", method="probit-boxcox", smart_flags=True)["estimate"][0] > 0
    )
