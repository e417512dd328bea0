"""Alarms against an area's usual level, where the truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import malnut
from malnut.comparison import read_rounds, track, watch_list
from malnut.comparison.levels import Level, above_usual, lasting
from malnut.teaching import example_path


def simulated(truths, n=200):
    rng = np.random.default_rng(1)
    shares = [rng.binomial(n, truth, 4000) / n for truth in truths]
    return above_usual([Level.of_count(each, np.array(n), np.ones(4000), n - 1) for each in shares])


def tracked(**areas):
    """Rounds of 100 children, with the given numbers of cases."""
    arms = 140 + 12 * stats.norm.ppf((np.arange(100) + 0.5) / 100)
    rows = [
        (
            f"{name}{number}-{child}",
            name,
            number,
            round(arm - (arms[cases - 1] + arms[cases]) / 2 + 124.5),
        )
        for name, counts in areas.items()
        for number, cases in enumerate(counts, start=1)
        for child, arm in enumerate(arms)
    ]
    return track(
        read_rounds(pd.DataFrame(rows, columns=["id", "area", "round", "muac"]), by="area")
    )


def test_it_is_a_comparison_with_the_mean_of_the_earlier_angles():
    gam = tracked(A=[8, 12, 10, 16]).query("method == 'classic' and indicator == 'gam'")
    angles = np.arcsin(np.sqrt((gam["cases"].to_numpy(float) + 3 / 8) / 100.75))
    expected = stats.t.cdf((angles[3] - angles[:3].mean()) / np.sqrt(4 / 3 / 402), 4 * 99)
    assert gam["above_baseline"].iloc[3] == pytest.approx(expected)
    assert gam["above_baseline"].iloc[1] == pytest.approx(gam["rise"].iloc[1])


def test_false_alarms_stay_near_their_rate_however_long_the_calm():
    rates = (simulated([0.08] * 24) >= 0.95).mean(axis=1)
    assert rates[1:].max() < 0.07 and rates[1:].mean() == pytest.approx(0.05, abs=0.01)


def test_a_rise_that_lasts_stays_on_and_one_that_ends_does_not():
    is_on = lasting(simulated([0.03] * 6 + [0.08] * 18 + [0.03] * 6), 0.95).mean(axis=1)
    assert is_on[8:24].min() > 0.9 and is_on[-1] < 0.15


def test_the_list_is_in_order_of_the_chance_of_being_high_and_keeps_a_lasting_rise():
    watch = watch_list(tracked(Risen=[1] * 6 + [7] * 6, Steady=[12] * 12))
    assert watch["area"].tolist() == ["Steady", "Risen"]
    assert watch["is_unusual"].tolist() == [False, True] and not watch["has_risen"].any()


def test_watch_is_the_chapters_list_and_takes_percentages():
    rounds = read_rounds(example_path("rounds"), "month", "district")
    found = malnut.watch(
        str(example_path("rounds")), "month", "district", threshold="15%", alarm_at="90%"
    )
    pd.testing.assert_frame_equal(found, watch_list(track(rounds, threshold=0.15), 0.9))
    assert len(repr(rounds)) < 500
    assert malnut.sample_size(prevalence="5%", precision="2%", design_effect=1.5) == 685
