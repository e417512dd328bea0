"""The PROBIT methods of Dale and Frison, with Frison's interval."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from malnut.arrays import Array
from malnut.errors import counted
from malnut.prevalence import bootstrap
from malnut.prevalence.boxcox import WHZ_SHIFT, box_cox_power, box_cox_scores
from malnut.prevalence.cases import case_definition
from malnut.prevalence.probit import average, cut_off_scores, mean_and_sd, median, with_moderate
from malnut.prevalence.result import (
    Result,
    Settings,
    drop_empty_intervals,
    fitted_replicates,
    start_curve,
    supports_interval,
)
from malnut.prevalence.rounding import detect_resolution
from malnut.prevalence.sample import Sample
from malnut.prevalence.shapiro import shapiro_wilk
from malnut.surveys.survey import Survey

NORMALITY_LEVEL = 0.05
#: Scores of the GAM and SAM cut-offs, given distinct values, their weights and the sample size.
Scores: TypeAlias = Callable[[Array, Array, Array], Array]


def _curve(
    sample: Sample,
    settings: Settings,
    choose: Callable[[Sample, Result], tuple[Scores, Scores]],
) -> Result:
    """PROBIT with Frison's interval. ``choose`` gives the scores of the sample and of replicates."""
    result, fits = start_curve(sample, settings)
    if not fits:
        return result
    sample = sample.measured()
    values, weights = bootstrap.tally(sample)
    of_sample, of_replicates = choose(sample, result)
    scores = with_moderate(of_sample(values, weights, np.array(len(sample))))
    result.estimate = ndtr(scores)
    if supports_interval(sample, result):
        blocks = bootstrap.resample(
            sample, settings.replicates, np.random.default_rng(settings.seed)
        )
        replicated = np.hstack([of_replicates(values, *block) for block in blocks])
        _add_interval(result, scores, with_moderate(replicated))
    return result


def _add_interval(result: Result, scores: Array, replicated: Array) -> None:
    if (fitted := fitted_replicates(result, replicated)) is not None:
        error = fitted.std(axis=-1, ddof=1)
        result.lower, result.upper = bootstrap.z_interval(scores, error)
        result.exceeds = lambda threshold: ndtr(
            (scores - ndtri(threshold)) / np.maximum(error, 1e-9)
        )
        drop_empty_intervals(result, error < 1e-9)


def _normal_scores(cut_offs: Array) -> Scores:
    return lambda values, weights, n: cut_off_scores(*mean_and_sd(values, weights, n), cut_offs)


def probit(sample: Sample, settings: Settings) -> Result:
    """PROBIT from the sample's mean and SD: Dale's second approach, and Frison's Method II."""
    scores = _normal_scores(settings.definition.cut_offs)
    return _curve(sample, settings, lambda *_: (scores, scores))


def probit_median(sample: Sample, settings: Settings) -> Result:
    """PROBIT from the sample's median WHZ, with an SD of 1."""

    def scores(values: Array, weights: Array, _: Array) -> Array:
        return cut_off_scores(median(values, weights), 1, settings.definition.cut_offs)

    return _curve(sample, settings, lambda *_: (scores, scores))


def probit_fixed_sd(sample: Sample, settings: Settings) -> Result:
    """PROBIT from the sample's mean and the SD of earlier surveys: Frison's Method I."""
    sd, cut_offs = settings.sd, settings.definition.cut_offs
    assert sd is not None
    rng = np.random.default_rng([settings.seed, 1])  # a stream apart from the clusters'

    def choose(_: Sample, result: Result) -> tuple[Scores, Scores]:
        result.notes.append(sd.note)
        return (
            lambda x, w, _: cut_off_scores(average(x, w), sd.value, cut_offs),
            lambda x, w, n: cut_off_scores(average(x, w), sd.draw(len(n), rng), cut_offs),
        )

    return _curve(sample, settings, choose)


def probit_boxcox(sample: Sample, settings: Settings) -> Result:
    """Dale's third approach: Box-Cox if Shapiro-Wilk rejects normality, else plain PROBIT.

    The test is made once, because a replicate's repeated values would make it reject too often.
    The power is fitted afresh in each replicate.
    """
    cut_offs = settings.definition.cut_offs
    shift = WHZ_SHIFT if settings.index == "whz" else 0

    if too_low := int(np.sum(sample.values + shift <= 0)):
        note = f"no estimate: Box-Cox cannot take {counted(too_low, 'score')} of {-shift:g} or less"
        return Result(len(sample.measured()), [f"{note}, so use SMART flags or WHO's rules"])

    def transformed(values: Array, weights: Array, n: Array) -> Array:
        return box_cox_scores(values + shift, cut_offs + shift, weights, n)

    def choose(measured: Sample, result: Result) -> tuple[Scores, Scores]:
        _, p = shapiro_wilk(measured.values)
        test = f"Shapiro-Wilk p = {p:.2g}"
        if measured.weighted:
            test += ", a test that ignores weights"
        if p >= NORMALITY_LEVEL:
            result.notes.append(f"not transformed ({test})")
            return _normal_scores(cut_offs), _normal_scores(cut_offs)
        values, weights = bootstrap.tally(measured)
        result.notes.append(f"Box-Cox power {box_cox_power(values + shift, weights):.2f} ({test})")
        return transformed, transformed

    return _curve(sample, settings, choose)


def probit_working(survey: Survey, index: str = "muac") -> pd.DataFrame:
    """Show each step of the method "probit" for GAM and SAM, so that it can be checked by hand.

    Parameters
    ----------
    survey
        From :func:`read_survey`.
    index
        "muac" or "whz".

    Returns
    -------
    pandas.DataFrame
        A row for each ``indicator``. ``n`` is the number of people measured. The weighted ``mean``
        and ``sd``, and the ``cut_off``, are in mm for MUAC or in z-scores for WHZ. ``z`` is the
        cut-off minus the mean, divided by the SD. ``area`` is the area of the normal curve below
        ``z``, which is the prevalence as a proportion.
    """
    sample = Sample.of(survey, index).measured()
    mean, sd = map(float, mean_and_sd(sample.values, sample.weights))
    cut_offs = case_definition(survey.population, index).cut_offs
    z = cut_off_scores(mean, sd, cut_offs)
    steps = {"n": len(sample), "mean": mean, "sd": sd, "cut_off": cut_offs, "z": z, "area": ndtr(z)}
    return pd.DataFrame({"indicator": ["gam", "sam"], **steps})


def with_rounding(sample: Sample, settings: Settings) -> tuple[Settings, str]:
    """Move the cut-offs to allow for this sample's rounding. Returns the settings and a note."""
    found = detect_resolution(sample.measured().values, settings.index)
    gam, sam = found.cut_offs(settings.definition.cut_offs)
    moved = replace(settings, definition=replace(settings.definition, gam=gam, sam=sam))
    return moved, f"cut-offs moved to {gam:.4g} and {sam:.4g} for rounding"
