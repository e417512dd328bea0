"""How often each test finds a difference between two synthetic surveys with a known truth."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from malnut.arrays import Array
from malnut.comparison.agreement import sidak_level, z_test
from malnut.comparison.difference import differs
from malnut.comparison.uncertainty import Share
from malnut.prevalence.classic import proportion_interval, ratio_and_variance
from malnut.prevalence.sample import kish_size

#: The paper's test, ours from the 95% limits alone, and ours from the records (``compare``).
TESTS = ("paper", "limits", "records")


class Plan(NamedTuple):
    """The sampling design of a simulated survey.

    Parameters
    ----------
    clusters
        The number of clusters.
    each
        The number of people in each cluster.
    spread
        The coefficient of variation (SD divided by mean) of the clusters' weights. 0 gives equal
        weights.
    """

    clusters: int
    each: int
    spread: float = 0


SMART, RAM_OP = Plan(30, 23), Plan(16, 12, 0.5)


def _draw(
    plan: Plan, truth: Array, icc: float, rng: np.random.Generator
) -> tuple[Share, tuple[Array, Array, Array]]:
    """A survey for each true prevalence: as ``compare`` sees it, and as a report prints it."""
    shape = (len(truth), plan.clusters)
    shared = np.sqrt(icc) * rng.standard_normal(shape)
    cases = rng.binomial(plan.each, ndtr((ndtri(truth)[:, None] - shared) / np.sqrt(1 - icc)))
    weights = rng.lognormal(0, np.sqrt(np.log1p(plan.spread**2)), plan.clusters * len(truth))
    weights = weights.reshape(shape)
    share, variance = ratio_and_variance(cases / plan.each * weights, weights)
    kish_n = plan.each * kish_size(weights)
    n, freedom = plan.clusters * plan.each, plan.clusters - 1
    # Kish's size matters here only for a survey with no cases, which is given the average one.
    fit = proportion_interval(share, variance, n, freedom, float(kish_n.mean()), floor=False)
    return Share.from_design(share, variance, kish_n, freedom), (share, fit.lower, fit.upper)


def alarms(
    plans: tuple[Plan, Plan],
    truths: tuple[Array, Array],
    level: float,
    *,
    icc: float,
    seed: int,
) -> pd.DataFrame:
    """Whether each test gives p < ``level``, in a pair of surveys for each pair of prevalences.

    ``icc`` is the intra-cluster correlation of the normal trait that makes a person a case.
    """
    rng = np.random.default_rng(seed)
    (first, first_limits), (second, second_limits) = (
        _draw(plan, truth, icc, rng) for plan, truth in zip(plans, truths, strict=True)
    )
    found = (
        z_test(first_limits, second_limits)["p"] < level,
        differs(Share.from_limits(*first_limits), Share.from_limits(*second_limits), level),
        differs(first, second, level),
    )
    return pd.DataFrame(dict(zip(TESTS, found, strict=True)))


def alarm_rates(
    prevalences: Iterable[tuple[float, float]],
    level: float = 0.05,
    *,
    seed: int,
    plans: tuple[Plan, Plan] = (SMART, RAM_OP),
    icc: float = 0.1,
    pairs: int = 10_000,
) -> pd.DataFrame:
    """The proportion of simulated pairs of surveys in which each test gives p < ``level``.

    This is the false-positive rate if the two true prevalences are equal, and otherwise the power.
    """
    rows = []
    for first, second in prevalences:
        truths = (np.full(pairs, first), np.full(pairs, second))
        rates = alarms(plans, truths, level, icc=icc, seed=seed).mean()
        rows.append({"first": first, "second": second, **rates})
    return pd.DataFrame(rows)


def any_false_alarm(
    prevalences: Array,
    *,
    seed: int,
    plans: tuple[Plan, Plan] = (SMART, RAM_OP),
    icc: float = 0.1,
    pairs: int = 1000,
) -> pd.Series:
    """Simulate how often comparing many indicators gives at least one false positive.

    The indicators are independent, and none truly differs between the two surveys. Each is tested
    with Šidák's correction, which aims at an overall false-positive rate of 5%.

    Parameters
    ----------
    prevalences
        The true prevalence of each indicator, as proportions.
    seed
        Fixes the random numbers.
    plans
        The designs of the two surveys. By default a SMART survey of 30 clusters of 23, and a RAM-OP
        survey of 16 clusters of 12.
    icc
        The intra-cluster correlation of the underlying normal measurement.
    pairs
        The number of simulated pairs of surveys.

    Returns
    -------
    pandas.Series
        The proportion of pairs with at least one false positive, for each test: "paper"
        (``z_test``), "limits" (``facing_arms_test`` from the 95% limits alone) and "records" (the
        same test from the survey records, as in ``compare``).
    """
    truth = np.tile(prevalences, pairs)
    found = alarms(plans, (truth, truth), sidak_level(len(prevalences)), icc=icc, seed=seed)
    return found.groupby(found.index // len(prevalences)).any().mean()
