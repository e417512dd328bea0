"""Simulate surveillance through a crisis: how soon it is seen, and how often it is seen falsely."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.comparison.comparables import survey_estimates
from malnut.comparison.levels import Level, above_usual, lasting
from malnut.comparison.survey_pair import Side, SurveyPair, pair_up
from malnut.prevalence.bayes import PRIORS, angle, fit_batch
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import count_in_equal_clusters
from malnut.prevalence.sample import Sample
from malnut.studies.runner import samples_of, stream
from malnut.studies.small_samples import draw_samples
from malnut.surveys.collection import Surveys
from malnut.surveys.read_survey import read_survey
from malnut.teaching.examples import river_survey

#: The true GAM in six calm rounds, and in six after a sudden rise.
GAM_BY_ROUND = (0.08,) * 6 + (0.15,) * 6
#: The same calm, and then a gradual rise to the same level.
SLIDE = (0.08,) * 6 + tuple(np.linspace(0.08, 0.15, 7)[1:].tolist())
#: A rise that lasts, but stays below the threshold.
LOW_RISE = (0.03,) * 6 + (0.08,) * 6
_CALM = 6
_CLUSTERS = 25
_STEP = {"muac": 1, "whz": 0.01}
#: How much the true SD varies from round to round, as a share of itself.
_SD_WOBBLE = 0.05


def river_pair(seed: int) -> SurveyPair:
    """Compare two synthetic surveys of the River district: during its crisis, and a year before."""
    sides = []
    for name, crisis in (("River 2025", True), ("River 2024", False)):
        survey = read_survey(river_survey(30, 20, crisis=crisis, seed=seed))
        survey = replace(survey, name=f"synthetic {name}")
        sides.append(Side(name, survey_estimates(survey, seed), survey))
    return pair_up(*sides)


def _rounds(
    sample: Sample,
    index: str,
    n: int,
    areas: int,
    rng: np.random.Generator,
    course: Sequence[float] = GAM_BY_ROUND,
    widen: bool = False,
) -> Iterator[Array]:
    """Samples from a survey whose measurements are all moved until its GAM is the round's.

    With ``widen`` the mean stays that of the first round, and the SD changes instead.
    """
    step, cut_off = _STEP[index], case_definition("children", index).gam
    unrounded = sample.values + rng.uniform(-step / 2, step / 2, len(sample))
    quantiles = np.quantile(unrounded, course, method="hazen")
    below_mean = unrounded.mean() - quantiles
    scales = below_mean[0] / below_mean if widen else np.ones(len(course))
    for quantile, scale in zip(quantiles, scales, strict=True):
        at = draw_samples(sample, n, _CLUSTERS, areas, "with replacement", rng)
        beyond = scale * (unrounded[at] - quantile)
        stretch = rng.lognormal(0, _SD_WOBBLE, (areas, 1, 1))
        yield np.round(cut_off + step * np.floor(stretch * beyond / step), 2)


def _watch(rounds: Iterable[Array], index: str, threshold: float) -> Array:
    """GAM as ``track`` finds it, shaped (rounds, classic and bayes, figures, areas)."""
    definition, usual = case_definition("children", index), PRIORS["children", index]
    sds: list[Array] = []
    past: list[list[Level]] = []
    found = []
    for values in rounds:
        areas, clusters, each = values.shape
        count = count_in_equal_clusters(values < definition.gam)
        prior = usual.with_sds(np.transpose(sds)) if sds else usual
        fit = fit_batch(values, np.zeros(values.shape, bool), index, definition, prior)
        levels = [
            Level.of_count(count.estimate, np.array(clusters * each), count.deff, clusters - 1),
            Level(angle(fit.estimate[0]), fit.chance_error[0], clusters - 1),
        ]
        rises = list(map(Level.above, levels, past[-1])) if past else [np.full(areas, np.nan)] * 2
        curve = np.array([fit.estimate, *fit.limits(), fit.exceeds(threshold)])[:, 0]
        found.append([[*count[:3], count.exceeds(threshold), rises[0]], [*curve, rises[1]]])
        past.append(levels)
        sds.append(values.reshape(areas, -1).std(axis=-1, ddof=1))
    raised = np.stack([above_usual(own) for own in zip(*past, strict=True)], axis=1)
    return np.concatenate([found, raised[:, :, None]], axis=2)


def _scores(figures: Array, alarm_at: float, course: Sequence[float]) -> dict[str, float]:
    """One method's figures, shaped (figures, rounds, areas). The first round has no past."""
    estimate, lower, upper, above, rise, _ = figures[:, 1:]
    truth = np.array(course[1:])[:, None]
    is_high, has_risen = above >= alarm_at, rise >= alarm_at
    is_unusual = lasting(figures[-1], alarm_at)[1:]
    calm, crisis = np.split(is_high | has_risen | is_unusual, [_CALM - 1])
    seen = np.logical_or.accumulate(crisis).mean(axis=-1)
    return {
        "error": np.sqrt(np.mean((estimate - truth) ** 2)),
        "coverage": np.mean((lower <= truth) & (truth <= upper)),
        "false_above": is_high[: _CALM - 1].mean(),
        "false_rise": has_risen[: _CALM - 1].mean(),
        "false_alarms": calm.mean(),
        **{f"seen_by_{rounds}": share for rounds, share in enumerate(seen, start=1)},
        "false_baseline": is_unusual[: _CALM - 1].mean(),
        "still_on": crisis[-1].mean(),
    }


def _simulate(
    surveys: Surveys,
    sizes: Iterable[int],
    index: str,
    threshold: float,
    repeats: int,
    seed: int,
    course: Sequence[float],
    widen: bool = False,
) -> Iterator[tuple[int, str, Array]]:
    """Each size and method, with its figures shaped (figures, rounds, areas)."""
    samples = {
        member.name: sample.measured() for member, _, sample in samples_of(surveys, [index], {})
    }
    for n in sizes:
        # Surveys whose rounds have the same shape are watched together, as so many more areas.
        alike: dict[bool, list[Iterator[Array]]] = {}
        for name, sample in samples.items():
            rounds = _rounds(sample, index, n, repeats, stream(seed, name, n), course, widen)
            alike.setdefault(sample.clustered, []).append(rounds)
        watched = [
            _watch(map(np.concatenate, zip(*group, strict=True)), index, threshold)
            for group in alike.values()
        ]
        by_method = np.concatenate(watched, axis=-1).transpose(1, 2, 0, 3)
        for method, figures in zip(("classic", "bayes"), by_method, strict=True):
            yield n, method, figures


def detection(
    surveys: Surveys,
    sizes: Iterable[int] = (25, 50, 100, 200, 400),
    *,
    index: str = "muac",
    threshold: float = 0.1,
    alarm_at: float = 0.95,
    repeats: int = 25,
    seed: int,
    course: Sequence[float] = GAM_BY_ROUND,
) -> pd.DataFrame:
    """Simulate surveillance through a crisis, to see how soon and how reliably alarms are raised.

    Parameters
    ----------
    surveys
        The surveys to sample from. Their measurements are shifted to give each round's true GAM.
    sizes
        The numbers of children in a round to try. Each round draws 25 new clusters.
    index
        "muac" or "whz".
    threshold
        The GAM that calls for action, as a proportion.
    alarm_at
        The probability at which an alarm is raised.
    repeats
        The number of areas simulated from each survey.
    seed
        Fixes the random numbers.
    course
        The true GAM in each round, as proportions. The first six rounds are those before the
        crisis. By default GAM is 8% for six rounds, and then 15% for six.

    Returns
    -------
    pandas.DataFrame
        A row for each size ``n`` and ``method``. All results are proportions, and leave out the
        first round. ``error`` is the root mean squared error of GAM, and ``coverage`` is that of
        its 95% interval. ``false_alarms`` is the proportion of rounds before the crisis that have
        any alarm; ``false_above``, ``false_rise`` and ``false_baseline`` give each kind.
        ``seen_by_1``, ``seen_by_2`` and so on are the proportions of areas with an alarm within
        that many rounds of the crisis. ``still_on`` is the proportion with an alarm in the last
        round.
    """
    simulated = _simulate(surveys, sizes, index, threshold, repeats, seed, course)
    return pd.DataFrame(
        {"n": n, "method": method, **_scores(figures, alarm_at, course)}
        for n, method, figures in simulated
    )


def shift_and_widening(surveys: Surveys, n: int = 50, *, seed: int) -> pd.DataFrame:
    """Simulate a rise in GAM by MUAC from 8% to 15%, through a lower mean and through a wider SD.

    The threshold is 10%, and an alarm needs a probability of 95%.

    Parameters
    ----------
    surveys
        The surveys to sample from. Each gives 25 simulated areas.
    n
        The number of children in a round.
    seed
        Fixes the random numbers.

    Returns
    -------
    pandas.DataFrame
        A row for each ``crisis`` ("lower mean" or "wider SD") and ``method``, with the columns of
        :func:`detection`. ``first_estimate`` is the mean estimate of GAM in the first round of the
        crisis, and ``first_coverage`` is the coverage of its 95% interval. Both are proportions.
    """
    rows, truth = [], GAM_BY_ROUND[_CALM]
    for crisis, widen in (("lower mean", False), ("wider SD", True)):
        for _, method, figures in _simulate(
            surveys, [n], "muac", 0.1, 25, seed, GAM_BY_ROUND, widen
        ):
            estimate, lower, upper = figures[:3, _CALM]
            rows.append(
                {"crisis": crisis, "n": n, "method": method}
                | _scores(figures, 0.95, GAM_BY_ROUND)
                | {"first_estimate": estimate.mean()}
                | {"first_coverage": np.mean((lower <= truth) & (truth <= upper))}
            )
    return pd.DataFrame(rows)


def courses(surveys: Surveys, n: int = 50, *, seed: int) -> pd.DataFrame:
    """Run :func:`detection` for three kinds of crisis, with the method "bayes" and size ``n``."""
    kinds = {
        "8% to 15% at once": GAM_BY_ROUND,
        "8% to 15% over six rounds": SLIDE,
        "3% to 8% at once": LOW_RISE,
    }
    table = pd.concat(
        detection(surveys, [n], seed=seed, course=course).assign(course=name)
        for name, course in kinds.items()
    )
    return table[table["method"] == "bayes"].reset_index(drop=True)
