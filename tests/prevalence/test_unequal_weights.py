"""The count's interval where a few cases have very different weights."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit, logit
from statsmodels.stats.proportion import proportion_confint
from support import read_quietly, run_cells

from malnut import InputError, estimate
from malnut.prevalence.classic import proportion_interval, ratio_and_variance
from malnut.publish.chapters import all_chapters
from malnut.teaching import example_path

WEIGHTS = np.repeat([1.0, 9.0], 15)
KISH = 20 * WEIGHTS.sum() ** 2 / (WEIGHTS**2).sum()


def sam(cases, weights=WEIGHTS, **options):
    rows = [
        {"cluster": i, "sampling_weight": weights[i], "muac": 110 if child < count else 140}
        for i, count in enumerate(cases)
        for child in range(20)
    ]
    return estimate(read_quietly(pd.DataFrame(rows)), method="classic", **options).iloc[2]


@pytest.mark.parametrize(
    ("camp", "hosts"), [(0.02, 0.005), (0.005, 0.02), (0.15, 0.05), (0.01, 0.01)]
)
def test_neither_tail_misses_over_five_percent(camp, hosts):
    shares = np.repeat([camp, hosts], 15)
    cases = np.random.default_rng(1).binomial(20, shares, (4000, 30))
    p, variance = ratio_and_variance(cases * WEIGHTS, 20 * WEIGHTS, np.repeat([0, 1], 15))
    truth = np.average(shares, weights=WEIGHTS)
    fit = proportion_interval(p, variance, 600, 28, KISH, weighted=True)
    assert (fit.upper < truth).mean() < 0.05 and (fit.lower > truth).mean() < 0.05
    if (camp, hosts) == (0.02, 0.005):
        plain = proportion_interval(p, variance, 600, 29, KISH, floor=False)
        assert (plain.upper < truth).mean() > 0.15


def test_one_case_in_the_camp_gives_the_beta_limits_on_kishs_size():
    none, one = sam([0] * 30), sam([1] + [0] * 29, thresholds=[0.01])
    size = KISH * (stats.t.ppf(0.975, 599) / stats.t.ppf(0.975, 29)) ** 2
    cases = size / 3000
    assert none["upper"] == pytest.approx(0.0109, abs=1e-4) and one["upper"] > none["upper"]
    assert one["upper"] == pytest.approx(stats.beta.ppf(0.975, cases + 1, size - cases))
    assert one["above_1"] == pytest.approx(stats.beta.sf(0.01, cases + 1, size - cases))
    assert sam([1] + [0] * 29, interval="logit")["upper"] == pytest.approx(
        expit(logit(1 / 3000) + 2.045 * 1.035), rel=0.02
    )
    with pytest.raises(InputError, match="logit"):
        sam([0] * 30, interval="wald")


@pytest.mark.parametrize("weighted", [False, True])
def test_no_upper_limit_is_below_that_for_no_case(weighted):
    p, variance = np.array([0, 0.001, 0.002]), np.array([0, 1e-9, 1e-7])
    fit = proportion_interval(p, variance, 600, 29, 400, weighted=weighted)
    assert (fit.upper[1:] >= fit.upper[0] - 1e-12).all()
    assert [fit.exceeds(limit)[i] for i, limit in enumerate(fit.upper)] == pytest.approx(
        [0.025] * 3
    )


def test_equal_weights_keep_the_logit():
    cases, equal = [2, 0, 1] * 10, np.full(30, 7.0)
    assert sam(cases, equal)["upper"] == sam(cases, equal, interval="logit")["upper"]


def test_chapter_2_prints_the_standard_korn_graubard_interval_beside_the_variant(
    monkeypatch, capsys
):
    rows = read_quietly(example_path("stratified")).data
    rows = rows[rows["muac"].notna() | (rows["oedema"] == 1)]
    w, is_case = rows["sampling_weight"], (rows["muac"] < 115) | (rows["oedema"] == 1)
    p = np.average(is_case, weights=w)
    residuals = (w * (is_case - p)).groupby([rows["stratum"], rows["cluster"]]).sum() / w.sum()
    variance = 15 * residuals.groupby("stratum").var().sum()
    fewer = (stats.t.ppf(0.975, len(rows) - 1) / stats.t.ppf(0.975, 28)) ** 2
    sizes = {"Korn-Graubard": p * (1 - p) / variance, "variant": w.sum() ** 2 / (w**2).sum()}

    run_cells(all_chapters()["classic"].notebook().cells, monkeypatch, {})
    printed = " ".join(capsys.readouterr().out.split())
    for name, size in sizes.items():
        lower, upper = proportion_confint(p * size * fewer, size * fewer, method="beta")
        assert f"{name}: limits {lower:.2%} to {upper:.2%}" in printed
