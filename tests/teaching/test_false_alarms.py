import numpy as np
import pytest
from scipy import stats

from malnut.teaching.false_alarms import RAM_OP, SMART, Plan, alarm_rates, any_false_alarm


def at_most(rate, trials):
    """The highest share that chance allows, 999 times in 1,000."""
    return stats.binom.ppf(0.999, trials, rate) / trials


def test_sidak_holds_for_the_facing_arms_and_not_for_the_papers_test():
    rates = any_false_alarm(np.geomspace(0.005, 0.5, 100), seed=1, pairs=1000)
    assert rates["paper"] > at_most(0.05, 1000)
    assert rates[["limits", "records"]].max() <= 0.05


@pytest.mark.parametrize("plan", [RAM_OP, SMART, Plan(4, 25), Plan(6, 30, 0.5)])
@pytest.mark.parametrize("level", [0.05, 0.0005])
def test_the_level_holds_from_records_in_cluster_samples(plan, level):
    truths = [(p, p) for p in (0.003, 0.03, 0.3)]
    rates = alarm_rates(truths, level, plans=(SMART, plan), seed=1)
    assert rates["records"].max() <= at_most(level, 10_000)


def test_power_in_large_surveys_is_nearly_that_of_the_normal_test():
    plan = Plan(200, 20)
    rates = alarm_rates([(0.1, 0.12)], plans=(plan, plan), icc=0, seed=1, pairs=2000).iloc[0]
    power = stats.norm.cdf(0.02 / np.sqrt((0.1 * 0.9 + 0.12 * 0.88) / 4000) - 1.96)
    assert list(rates[["paper", "limits", "records"]]) == pytest.approx([power] * 3, abs=0.05)
