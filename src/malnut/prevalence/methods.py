"""The methods of ``estimate``. Each takes a sample and returns GAM, MAM and SAM with notes."""

from dataclasses import replace
from functools import partial

import numpy as np

from malnut.errors import counted
from malnut.prevalence import bayes as own
from malnut.prevalence import blocked
from malnut.prevalence.classic import count_cases
from malnut.prevalence.probit import average
from malnut.prevalence.result import (
    Result,
    Settings,
    drop_empty_intervals,
    fitted_replicates,
    start_curve,
    supports_interval,
)
from malnut.prevalence.sample import Sample

MAY_BE_LOW = (
    f"in small samples, an estimate under {own.RARE:.0%} is on average about half the truth, "
    "and the upper limit is too low in 10 to 20% of such samples, so do not conclude that SAM is rare"
)
_MOSTLY_THE_COUNT = 0.8


def classic(sample: Sample, settings: Settings) -> Result:
    """The share of cases. A child with oedema is a severe case even without a measurement."""
    definition = settings.definition
    sample = sample.assessed(definition.counts_oedema)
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
    if supports_interval(sample, result):
        fit = count_cases(is_case, sample, plain_logit=settings.plain_logit)
        result.lower, result.upper, result.deff, result.exceeds = (
            fit.lower,
            fit.upper,
            fit.deff,
            fit.exceeds,
        )
        for i in np.flatnonzero(np.isnan(fit.deff)):
            causes = {0: "no cases", len(sample): "only cases"}
            cause = causes.get(result.cases[i], "no variation between clusters")
            parts = (result.indicator_notes[i], f"{cause}, so an exact binomial interval")
            result.indicator_notes[i] = "; ".join(filter(None, parts))
    return result


def ram(sample: Sample, settings: Settings) -> Result:
    """RAM-OP: Box-Cox PROBIT in each replicate of the blocked weighted bootstrap.

    The estimate is the median of the replicates, and MAM is GAM's median minus SAM's.
    """
    result, fits = start_curve(sample, settings)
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
        result.notes.append("no estimate: every bootstrap replicate had an SD of zero")
    elif sample.measured().design.cluster_count < 2:
        result.notes.append("no interval: one cluster cannot show sampling variation")
    elif (fitted := fitted_replicates(result, replicated)) is not None:
        result.exceeds = lambda threshold: (fitted > threshold).mean(axis=-1)
        result.lower, result.upper = (
            np.minimum(lower, result.estimate),
            np.maximum(upper, result.estimate),
        )
        result.indicator_notes = blocked.interval_notes(sample)
        drop_empty_intervals(result, upper == lower)
    return result


def bayes(sample: Sample, settings: Settings) -> Result:
    """This book's own estimator. It counts oedema as ``classic`` does."""
    definition, prior = settings.definition, settings.prior
    assert prior is not None
    sample = replace(sample, oedema=sample.oedema & definition.counts_oedema).assessed()
    result, fits = start_curve(sample.take(~sample.oedema), settings)
    result.n = len(sample)
    if not fits:
        return result
    if swollen := int(sample.oedema.sum()):
        result.indicator_notes[::2] = [f"includes {counted(swollen, 'oedema case')}"] * 2
    design, has_interval = sample.design, supports_interval(sample, result)
    sums = partial(np.bincount, design.cluster_of) if has_interval else None
    evidence = own.summarise_sample(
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
        result.chance_error = fit.chance_error
    if result.estimate[2] < own.RARE and prior.tail and fit.on_count[2] < _MOSTLY_THE_COUNT:
        result.indicator_notes[2] = "; ".join(filter(None, [result.indicator_notes[2], MAY_BE_LOW]))
    return result
