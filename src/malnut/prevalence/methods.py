"""Each method of ``estimate``: a sample in, GAM, MAM and SAM out, with the reason for any gap."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy.special import ndtr, ndtri

from malnut.arrays import Array
from malnut.errors import counted
from malnut.prevalence import bayes as own
from malnut.prevalence import blocked, bootstrap
from malnut.prevalence.boxcox import WHZ_SHIFT, box_cox_power, box_cox_scores
from malnut.prevalence.cases import CaseDefinition
from malnut.prevalence.classic import count_cases
from malnut.prevalence.fixed_sd import BorrowedSd
from malnut.prevalence.probit import average, cut_off_scores, mean_and_sd, median, with_moderate
from malnut.prevalence.rounding import detect_resolution
from malnut.prevalence.sample import Sample
from malnut.prevalence.shapiro import shapiro_wilk

FEWEST_FOR_A_CURVE = 10
SMALLEST_STUDIED = 25
FEW_CLUSTERS = 15
NORMALITY_LEVEL = 0.05

#: Scores of the GAM and SAM cut-offs, given distinct values, their weights and the sample size.
Scores: TypeAlias = Callable[[Array, Array, Array], Array]


def _unknown() -> Array:
    return np.full(3, np.nan)


@dataclass
class Result:
    """GAM, MAM and SAM by one method. Any NaN estimate or limit is explained in ``notes``."""

    n: int
    notes: list[str] = field(default_factory=list)
    estimate: Array = field(default_factory=_unknown)
    lower: Array = field(default_factory=_unknown)
    upper: Array = field(default_factory=_unknown)
    cases: Array = field(default_factory=_unknown)
    deff: Array = field(default_factory=_unknown)
    indicator_notes: list[str] = field(default_factory=lambda: [""] * 3)
    #: The probability that each prevalence is above a threshold.
    exceeds: Callable[[float], Array] = lambda _: _unknown()

    def note(self, indicator: int) -> str:
        """Everything to be said about one indicator's row."""
        return "; ".join(filter(None, [self.indicator_notes[indicator], *self.notes]))


@dataclass(frozen=True)
class Settings:
    """What a method needs besides the sample."""

    index: str
    definition: CaseDefinition
    seed: int
    replicates: int
    sd: BorrowedSd | None = None
    prior: own.Prior | None = None


def _supports_interval(sample: Sample, result: Result) -> bool:
    design = sample.design
    if design.degrees_of_freedom < 1:
        unit = "cluster" if sample.clustered else "person"
        result.notes.append(f"no interval: one {unit} cannot show sampling variation")
        return False
    if design.merged_strata:
        strata = counted(design.merged_strata, "stratum", "strata")
        result.notes.append(f"{strata} with one cluster pooled with others for the interval")
    return True


def classic(sample: Sample, settings: Settings) -> Result:
    """The share of cases. A child with oedema is a severe case even without a measurement."""
    definition = settings.definition
    sample = sample.take(~np.isnan(sample.values) | (sample.oedema & definition.counts_oedema))
    result = Result(len(sample))
    if not len(sample):
        result.notes.append("no estimate: nobody has a usable measurement")
        return result
    is_case = definition.classify(sample.values, sample.oedema)
    result.cases = is_case.sum(axis=-1)
    result.estimate = average(is_case, sample.weights)
    if swollen := int(sample.oedema.sum()):
        verb = "includes" if definition.counts_oedema else "does not count"
        result.indicator_notes[::2] = [f"{verb} {counted(swollen, 'oedema case')}"] * 2
    if _supports_interval(sample, result):
        fit = count_cases(is_case, sample)
        result.lower, result.upper, result.deff, result.exceeds = (
            fit.lower,
            fit.upper,
            fit.deff,
            fit.exceeds,
        )
        for i in np.flatnonzero(fit.exact):
            causes = {0: "no cases", len(sample): "only cases"}
            cause = causes.get(result.cases[i], "no variation between clusters")
            parts = (result.indicator_notes[i], f"{cause}, so an exact binomial interval")
            result.indicator_notes[i] = "; ".join(filter(None, parts))
    return result


def _start_curve(sample: Sample, settings: Settings) -> tuple[Result, bool]:
    """An empty result for a PROBIT method, and whether a curve can be fitted at all."""
    values = sample.measured().values
    result = Result(len(values))
    if len(values) < FEWEST_FOR_A_CURVE:
        few = f"too few measurements ({len(values)}) for PROBIT, which needs {FEWEST_FOR_A_CURVE}"
        result.notes.append(f"no estimate: {few}")
        return result, False
    if not np.ptp(values):
        result.notes.append(f"no estimate: every value is {values[0]:g}, so the SD is zero")
        return result, False
    if (swollen := int(sample.oedema.sum())) and settings.definition.counts_oedema:
        result.notes.append(f"measurements alone: leaves out {counted(swollen, 'oedema case')}")
    if len(values) < SMALLEST_STUDIED:
        result.notes.append(f"PROBIT is untested in samples under {SMALLEST_STUDIED}")
    clusters = sample.measured().design.cluster_count
    if sample.clustered and 1 < clusters < FEW_CLUSTERS:
        result.notes.append(f"with only {clusters} clusters the interval may be too narrow")
    return result, True


def _curve(
    sample: Sample,
    settings: Settings,
    choose: Callable[[Sample, Result], tuple[Scores, Scores]],
) -> Result:
    """PROBIT with Frison's interval. ``choose`` gives the scores of the sample and of replicates."""
    result, fits = _start_curve(sample, settings)
    if not fits:
        return result
    sample = sample.measured()
    values, weights = bootstrap.tally(sample)
    of_sample, of_replicates = choose(sample, result)
    scores = with_moderate(of_sample(values, weights, np.array(len(sample))))
    result.estimate = ndtr(scores)
    if _supports_interval(sample, result):
        blocks = bootstrap.resample(
            sample, settings.replicates, np.random.default_rng(settings.seed)
        )
        replicated = np.hstack([of_replicates(values, *block) for block in blocks])
        _add_interval(result, scores, with_moderate(replicated))
    return result


def _fitted(result: Result, replicated: Array) -> Array | None:
    """The replicates to which a curve could be fitted, or None if too many had no spread."""
    fitted = np.isfinite(replicated.sum(axis=0))
    if failed := int((~fitted).sum()):
        lost = f"{failed:,} of {len(fitted):,} bootstrap replicates had an SD of zero"
        if failed > 0.025 * len(fitted):
            result.notes.append(f"no interval: {lost}")
            return None
        result.notes.append(f"{lost} and were left out")
    return replicated[:, fitted]


def _drop_empty_intervals(result: Result, identical: Array) -> None:
    for i in np.flatnonzero(identical | (result.upper <= result.lower)):
        result.lower[i] = result.upper[i] = np.nan
        result.indicator_notes[i] = "no interval: " + (
            "every bootstrap replicate gave the same estimate"
            if identical[i]
            else "the cut-off is too many SDs from the mean"
        )


def _add_interval(result: Result, scores: Array, replicated: Array) -> None:
    if (fitted := _fitted(result, replicated)) is not None:
        error = fitted.std(axis=-1, ddof=1)
        result.lower, result.upper = bootstrap.z_interval(scores, error)
        result.exceeds = lambda threshold: ndtr(
            (scores - ndtri(threshold)) / np.maximum(error, 1e-9)
        )
        _drop_empty_intervals(result, error < 1e-9)


def _normal_scores(cut_offs: Array) -> Scores:
    return lambda values, weights, n: cut_off_scores(*mean_and_sd(values, weights, n), cut_offs)


def probit(sample: Sample, settings: Settings) -> Result:
    """The sample's mean and SD: Dale's second approach, and Frison's Method II."""
    scores = _normal_scores(settings.definition.cut_offs)
    return _curve(sample, settings, lambda *_: (scores, scores))


def probit_median(sample: Sample, settings: Settings) -> Result:
    """The sample's median WHZ, with an SD of 1."""

    def scores(values: Array, weights: Array, _: Array) -> Array:
        return cut_off_scores(median(values, weights), 1, settings.definition.cut_offs)

    return _curve(sample, settings, lambda *_: (scores, scores))


def probit_fixed_sd(sample: Sample, settings: Settings) -> Result:
    """The sample's mean, with the SD of earlier surveys: Frison's Method I."""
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

    def transformed(values: Array, weights: Array, n: Array) -> Array:
        return box_cox_scores(values + shift, cut_offs + shift, weights, n)

    def choose(measured: Sample, result: Result) -> tuple[Scores, Scores]:
        _, p = shapiro_wilk(measured.values)
        test = f"Shapiro-Wilk p = {p:.2g}" + (", a test that ignores weights" * measured.weighted)
        if p >= NORMALITY_LEVEL:
            result.notes.append(f"not transformed ({test})")
            return _normal_scores(cut_offs), _normal_scores(cut_offs)
        values, weights = bootstrap.tally(measured)
        result.notes.append(f"Box-Cox power {box_cox_power(values + shift, weights):.2f} ({test})")
        return transformed, transformed

    return _curve(sample, settings, choose)


def ram(sample: Sample, settings: Settings) -> Result:
    """RAM-OP: Box-Cox PROBIT in each replicate of the blocked weighted bootstrap.

    The estimate is the median of the replicates, and MAM is GAM's median minus SAM's.
    """
    result, fits = _start_curve(sample, settings)
    if not fits:
        return result
    result.notes += blocked.design_notes(sample)
    shares = partial(blocked.ram_probit, sample.values, cut_offs=settings.definition.cut_offs)
    gam, sam = blocked.blocked_bootstrap(sample, shares, settings.replicates, settings.seed)
    sam = np.minimum(sam, gam)  # each has a shift of its own, so they could cross
    replicated = np.stack([gam, gam - sam, sam])
    centre, lower, upper = blocked.percentiles(replicated)
    result.estimate = np.array([centre[0], centre[0] - centre[2], centre[2]])
    if np.isnan(centre).any():
        result.notes.append("no estimate: no bootstrap replicate had any spread")
    elif sample.measured().design.cluster_count < 2:
        result.notes.append("no interval: one cluster cannot show sampling variation")
    elif (fitted := _fitted(result, replicated)) is not None:
        result.exceeds = lambda threshold: (fitted > threshold).mean(axis=-1)
        result.lower, result.upper = (
            np.minimum(lower, result.estimate),
            np.maximum(upper, result.estimate),
        )
        _drop_empty_intervals(result, upper == lower)
    return result


def bayes(sample: Sample, settings: Settings) -> Result:
    """This book's own estimator. It counts oedema as ``classic`` does."""
    definition, prior = settings.definition, settings.prior
    assert prior is not None
    sample = replace(sample, oedema=sample.oedema & definition.counts_oedema)
    sample = sample.take(~np.isnan(sample.values) | sample.oedema)
    result, fits = _start_curve(sample.take(~sample.oedema), settings)
    result.n = len(sample)
    if not fits:
        return result
    if swollen := int(sample.oedema.sum()):
        result.indicator_notes[::2] = [f"includes {counted(swollen, 'oedema case')}"] * 2
    design, has_interval = sample.design, _supports_interval(sample, result)
    sums = partial(np.bincount, design.cluster_of) if has_interval else None
    evidence = own.gather_evidence(
        sample.values,
        sample.oedema,
        settings.index,
        definition,
        prior,
        sample.weights,
        sums,
        design.stratum_of,
    )
    fit = own.fit(evidence, prior, design.degrees_of_freedom)
    result.estimate = fit.estimate
    if has_interval:
        (result.lower, result.upper), result.exceeds = fit.limits(), fit.exceeds
    return result


def with_rounding(sample: Sample, settings: Settings) -> tuple[Settings, str]:
    """The settings with the cut-offs moved to where this sample's rounding puts them."""
    found = detect_resolution(
        sample.measured().values, settings.index, np.ones(len(sample.measured()), bool)
    )
    gam, sam = found.cut_offs(settings.definition.cut_offs)
    moved = replace(settings, definition=replace(settings.definition, gam=gam, sam=sam))
    return moved, f"cut-offs moved to {gam:.4g} and {sam:.4g} for rounding"


METHODS: dict[str, Callable[[Sample, Settings], Result]] = {
    "classic": classic,
    "probit": probit,
    "probit-fixed-sd": probit_fixed_sd,
    "probit-median": probit_median,
    "probit-boxcox": probit_boxcox,
    "ram": ram,
    "bayes": bayes,
}
