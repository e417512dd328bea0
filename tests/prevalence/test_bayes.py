from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import public_file, read_quietly, survey_of

from malnut import InputError, estimate
from malnut.evidence import bayes_forms, by_estimate, public_results, validation
from malnut.prevalence import bayes, bayes_working
from malnut.prevalence.cases import case_definition
from malnut.prevalence.rounding import detect_resolution
from malnut.prevalence.sample import Sample
from malnut.surveys.synthetic import Shape, synthetic_children, synthetic_older

LIMITS = ["estimate", "lower", "upper"]


@pytest.mark.parametrize("index", ["muac", "whz"])
def test_the_built_in_prior_is_the_fit_to_the_public_surveys(index):
    for name in public_results.FILES:
        public_file(name)
    seen = [name for name in public_results.REGIONS if name not in public_results.UNSEEN]
    fitted = bayes.fit_prior(
        validation.survey_departures(public_results.public_surveys(0, seen), index)
    )
    assert astuple(bayes.PRIORS["children", index]) == pytest.approx(astuple(fitted), rel=0.005)


@pytest.mark.parametrize("n", [25, 200])
def test_it_covers_when_populations_are_drawn_from_its_own_prior(n):
    rng, prior, count = np.random.default_rng(n), bayes.PRIORS["children", "whz"], 3000
    sd = prior.sd * np.sqrt(prior.strength / rng.chisquare(prior.strength, (count, 1)))
    values = rng.normal(-0.8, sd, (count, n))
    curve = stats.norm.cdf(-2, -0.8, sd)
    truth = bayes.from_angle(bayes.angle(curve) + rng.normal(0, prior.misfit, (count, 1)))
    # Nudge across the cut-off just the children that the misfit adds or removes.
    is_case = values < stats.norm.ppf(truth, -0.8, sd)
    values = np.where(is_case, np.minimum(values, -2.0001), np.maximum(values, -1.9999))
    lower, upper = bayes.fit_batch(
        values[..., None],
        np.zeros((count, n, 1), bool),
        "whz",
        case_definition("children", "whz"),
        prior,
    ).limits()
    assert np.mean((lower[0] < truth[:, 0]) & (truth[:, 0] < upper[0])) == pytest.approx(
        0.95, abs=0.02
    )


def test_a_large_skewed_weighted_sample_with_oedema_gives_the_count_and_its_interval():
    frame = synthetic_children(1500, 25, muac=Shape(138, 13, 0.7), oedema=0.01, icc=0.15)
    frame["wtfactor"] = np.where(frame.groupby("cluster")["muac"].transform("mean") < 138, 3, 1)
    counted, curve, own = (
        estimate(read_quietly(frame), replicates=100)[LIMITS].to_numpy().reshape(3, 3, 3)
    )
    np.testing.assert_allclose(own, counted, atol=0.001)
    assert np.abs(curve - counted).max() > 0.01


def test_clustering_widens_the_interval():
    frame = synthetic_children(25, 8, icc=0.4)
    widths = [
        np.ptp(estimate(read_quietly(f), method="bayes").loc[0, LIMITS[1:]].to_numpy())
        for f in (frame, frame.drop(columns="cluster"))
    ]
    assert widths[0] > 1.3 * widths[1]


def test_the_users_earlier_surveys_replace_the_prior():
    survey = survey_of(muac=np.random.default_rng(1).normal(142, 12, 30).round())
    narrow, usual, wide = (
        estimate(survey, method="bayes", sd=sd)["estimate"][0] for sd in (9, None, 17)
    )
    assert (
        narrow
        < usual
        < wide
        < estimate(survey, method="bayes", sd=[16.8, 17, 17, 17, 17.2])["estimate"][0]
    )


def test_older_people_get_no_prior_and_their_oedema_is_not_counted():
    frame = synthetic_older().assign(oedema="n")
    swollen = frame.assign(oedema=np.where(frame.index < 9, "y", "n"))
    plain, other = (
        estimate(read_quietly(f, population="older"), method="bayes") for f in (frame, swollen)
    )
    pd.testing.assert_frame_equal(plain, other)
    logs = np.log(frame["muac"])
    ends = stats.norm.cdf(np.log(209.5), logs.mean(), logs.std()), (frame["muac"] < 210).mean()
    assert min(ends) - 0.002 < plain["estimate"][0] < max(ends) + 0.002


def test_the_validation_reports_what_it_misses():
    summary = pd.DataFrame(
        {
            "indicator": ["gam", "sam"],
            "sample_size": 50,
            "coverage": [0.95, 0.92],
            "against_classic": [0.8, 0.8],
            "against_probit": 0.9,
        }
    )
    assert validation.missed_aims(summary) == [
        "SAM at n = 50: the coverage is 92.0%",
        "SAM at n = 50: the RMSE is 0.800 times the count's (aim 0.75)",
    ]


def test_a_low_estimate_of_sam_is_too_low_on_average_and_the_output_says_so_there():
    rng, prior, found = np.random.default_rng(1), bayes.PRIORS["children", "whz"], []
    for mean in np.linspace(-1.3, -0.3, 6):
        whz = (
            mean
            + 1.1 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
            - 0.02 * rng.exponential(size=2000) ** 2
        )
        sample = Sample.of(survey_of(whz=whz.clip(-4.9).round(2)), "whz")
        found.append(by_estimate.trials(sample, "whz", prior, 50, rng).assign(source=mean))
    table = by_estimate.by_band(pd.concat(found)).set_index(["band", "method"])
    assert (table.loc["under 1%"].eval("truth > estimate")).all()
    assert (table.loc["3% or more"].eval("truth < estimate")).all()

    def sam_note(mean, n):
        whz = mean + stats.norm.ppf((np.arange(n) + 0.5) / n)
        return estimate(survey_of(whz=whz), index="whz", method="bayes")["note"][2]

    assert "half the truth" in sam_note(0, 50)
    assert "half the truth" not in sam_note(-1, 50) + sam_note(-0.4, 20_000)


def test_calibration_counts_each_source_once():
    rows = pd.DataFrame(
        {"source": list("aaab"), "estimate": [0, 0, 0.02, 0.005], "truth": [0.01, 0.01, 0.01, 0.02]}
    ).assign(sample_size=50, method="bayes", above_upper=[0, 0, 0, 1], below_lower=0)
    low = by_estimate.by_band(rows).iloc[0]
    assert list(low[["share", "truth", "above_upper"]]) == pytest.approx([5 / 6, 0.016, 0.6])


def scores(**coverage):
    rows = [
        {"survey": name, "index": "whz", "indicator": "sam", "sample_size": 50, "coverage_bayes": p}
        for name, p in coverage.items()
    ]
    others = (
        "bias coverage_classic mse_bayes mse_classic mse_probit half_width_bayes half_width_classic"
    )
    return pd.DataFrame(rows).assign(**dict.fromkeys(others.split(), 1.0))


def test_each_source_counts_once():
    table = scores(**{"a.csv: one": 1, "a.csv: two": 1, "a.csv: three": 0.7, "b.csv": 0.6})
    (row,) = validation.overall(table).itertuples()
    assert (row.coverage, row.sources, row.worst_survey) == (pytest.approx(0.75), 2, "b.csv")


def test_overstatement_is_a_ratio_of_sums():
    table = scores(a=1, b=1, c=1).assign(truth=[0, 0.008, 0.04], bias=[0.003, 0.005, -0.004])
    (row,) = validation.overstatement(table, ["index"]).itertuples()
    assert (row.rare, row.common, row.rare_surveys) == pytest.approx((2, 0.9, 2))


def test_a_form_is_a_cure_only_if_it_costs_nothing():
    rows = [
        ("As it is", 2, 0.94, 0.7),
        ("free", 1.2, 0.94, 0.7),
        ("narrow", 1.2, 0.8, 0.7),
        ("noisy", 1, 0.95, 0.9),
    ]
    forms = pd.DataFrame(rows, columns=["form", "rare", "coverage", "against_classic"])
    assert bayes_forms.cures(forms.assign(index="whz")) == ["free, for WHZ"]


def test_the_working_is_that_of_a_sample_done_by_hand():
    arms = [122, 125, 131, 137, 137, 143, 143, 149, 155, 158]  # a mean of 140 and an SD of 12
    prior = bayes.PRIORS["children", "muac"]
    sd = np.sqrt((prior.strength * prior.sd**2 + 9 * 144) / (prior.strength + 9))
    z = (124.5 - 140) / sd
    curve = stats.norm.cdf(z)
    chance = (1 - stats.norm.pdf(z) ** 2 * (1 + z**2 / 2) / (curve * (1 - curve))) / 40
    weight = prior.misfit**2 / (prior.misfit**2 + chance)
    found = bayes_working(survey_of(muac=arms)).loc[0, "n_mean":"weight"]
    assert found.tolist() == pytest.approx([10, 140, 12, sd, 124.5, curve, 0.1, weight])


@pytest.mark.parametrize(
    ("population", "index"), [("children", "muac"), ("children", "whz"), ("older", "muac")]
)
def test_the_working_leads_to_the_estimate_and_its_limits(population, index):
    frame = synthetic_older()
    if population == "children":
        frame = synthetic_children(20, 6, oedema=0.05, icc=0.3)
        frame["wtfactor"] = 1 + frame["cluster"] % 3
    survey = read_quietly(frame, population=population)
    steps = bayes_working(survey, index)
    found = estimate(survey, index=index, method="bayes")[LIMITS].to_numpy()[::2]
    measured = steps["curve"] + steps["weight"] * (steps["count"] - steps["curve"])
    p = steps["oedema"] + (1 - steps["oedema"]) * measured
    np.testing.assert_allclose([p, steps["estimate"]], [found[:, 0]] * 2)
    margin = stats.t.ppf(0.975, survey.data["cluster"].nunique() - 1) * steps["error"]
    np.testing.assert_allclose(np.sin(np.arcsin(np.sqrt(p)) + margin) ** 2, found[:, 2])


def test_the_working_gives_no_more_than_the_method_does():
    assert bayes_working(read_quietly(synthetic_children(1, 30)))["error"].isna().all()
    with pytest.raises(InputError, match="too few measurements"):
        bayes_working(survey_of(muac=range(120, 129)))


def test_the_chapters_equations_for_a_weighted_cluster_sample_give_the_librarys_sam():
    rng, cluster = np.random.default_rng(3), np.repeat(np.arange(12), 10)
    x = (rng.normal(136, 6, 12)[cluster] + rng.normal(0, 12, 120)).round(3)
    a, prior = rng.uniform(1, 3, 12)[cluster], bayes.PRIORS["children", "muac"]

    def mean_and_variance(y):
        surplus = np.bincount(cluster, a * (y - np.average(y, weights=a))) / a.sum()
        return np.average(y, weights=a), 12 / 11 * np.sum(surplus**2)

    def parts(p):
        z = stats.norm.ppf(p)
        of_mean = stats.norm.pdf(z) ** 2 / (4 * p * (1 - p))
        return of_mean, of_mean * z**2 / 2, 1 / 4 - of_mean * (1 + z**2 / 2)

    (mean, of_x), (count, of_p) = mean_and_variance(x), mean_and_variance(x < 115)
    s2, n_a = np.average((x - mean) ** 2, weights=a) * 120 / 119, a.sum() ** 2 / np.sum(a**2)
    n_x, n_p = min(n_a, s2 / of_x), min(n_a, n_a / (n_a - 1) * count * (1 - count) / of_p)
    k = (n_x - 1) / (n_x - 1 + prior.strength)
    (cut_off,) = detect_resolution(x, "muac").cut_offs([115])  # as Chapter 10 finds it
    curve = stats.norm.cdf(cut_off, mean, np.sqrt(k * s2 + (1 - k) * prior.sd**2))
    curve = np.sin(np.arcsin(np.sqrt(curve)) + prior.tail) ** 2
    w = prior.misfit**2 / (prior.misfit**2 + parts(curve)[2] / n_a)
    p = curve + w * (count - curve)
    spread = np.dot(parts(p), [1, (1 - w) * k + w, w**2]) * ((1 - w) / n_x + w / n_p)
    margin = stats.t.ppf(0.975, 11) * np.sqrt(spread + ((1 - w) * prior.misfit) ** 2)
    expected = np.sin(np.arcsin(np.sqrt(p)) + np.array([0, -margin, margin])) ** 2
    found = estimate(survey_of(muac=x, cluster=cluster + 1, sampling_weight=a), method="bayes")
    assert n_x < n_a
    assert list(found.loc[2, LIMITS]) == pytest.approx(list(expected))
