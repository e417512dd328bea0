"""Shapiro-Wilk and Box-Cox against scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from malnut import InputError
from malnut.prevalence import boxcox
from malnut.prevalence.boxcox import box_cox, box_cox_power, box_cox_scores
from malnut.prevalence.shapiro import shapiro_wilk


def samples(n):
    rng = np.random.default_rng(n)
    return np.stack(
        [
            rng.normal(140, 12, (4, n)),
            rng.normal(140, 12, (4, n)).round(),
            rng.lognormal(0, 1, (4, n)),
            200 - rng.gamma(2, 8, (4, n)),
        ]
    )


@pytest.mark.parametrize("n", [3, 4, 5, 6, 11, 12, 25, 200, 3000])
def test_shapiro_wilk_equals_scipy(n):
    expected = stats.shapiro(samples(n), axis=-1)
    w, p = shapiro_wilk(samples(n))
    np.testing.assert_allclose(w, expected.statistic, atol=1e-7)
    np.testing.assert_allclose(p, expected.pvalue, atol=1e-6, rtol=1e-4)


@pytest.mark.parametrize("n", [10, 25, 200, 1000])
def test_box_cox_equals_scipy(n):
    batch, cut_offs = samples(n), np.array([125.0, 115.0])
    powers, scores = box_cox_power(batch), box_cox_scores(batch, cut_offs)
    for at in np.ndindex(powers.shape):
        transformed, power = stats.boxcox(batch[at])
        assert powers[at] == pytest.approx(power, abs=1e-4)
        np.testing.assert_allclose(box_cox(batch[at], power), transformed)
        if abs(power) < 3:  # beyond this scipy's unscaled values lose digits
            z = (stats.boxcox(cut_offs, power) - transformed.mean()) / transformed.std(ddof=1)
            np.testing.assert_allclose(scores[:, *at], z, rtol=1e-4, atol=1e-4)


@given(st.dictionaries(st.integers(80, 240), st.integers(1, 300), min_size=2, max_size=8))
def test_weights_act_as_repeats_and_the_power_is_a_maximum(tally):
    values, counts = np.array(list(tally), float), np.array(list(tally.values()))
    repeated, power = np.repeat(values, counts), float(box_cox_power(values, counts))
    assert box_cox_power(repeated) == pytest.approx(power, rel=1e-5, abs=1e-3)
    scaled, step = repeated / stats.gmean(repeated), 0.02 * (1 + abs(power))
    best, *beside = (
        -np.log(special.boxcox(scaled, power + change).var()) for change in (0, -step, step)
    )
    assert best >= max(beside) - 1e-12


def test_a_constant_sample_gives_nan_without_spoiling_its_neighbours():
    batch = np.array([[140.1] * 7, [120, 125, 131, 133, 140, 152, 170]])
    for result in (shapiro_wilk(batch)[1], box_cox_power(batch)):
        assert list(np.isnan(result)) == [True, False]


def test_unusable_samples_are_refused():
    with pytest.raises(InputError, match="above zero"):
        box_cox_power([1, 0, 2])
    with pytest.raises(InputError, match="at least 3"):
        shapiro_wilk([1, 2])


@pytest.mark.parametrize("skew", [0.05, 0.6, 2.5])  # the last is beyond what is interpolated
def test_box_cox_on_counts_equals_box_cox_on_the_values(skew):
    rng, cut_offs = np.random.default_rng(1), np.array([8.0, 5.0])
    samples = (30 - np.minimum(6 * rng.lognormal(0, skew, (40, 60)), 29)).round(1)
    values = np.unique(samples)
    counts = (samples[..., None] == values).sum(axis=1).astype(float)
    np.testing.assert_allclose(
        boxcox.box_cox_scores_of_counts(values, counts, cut_offs),
        boxcox.box_cox_scores(samples, cut_offs),
        rtol=1e-6,
    )
