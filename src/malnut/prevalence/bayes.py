"""The Bayesian PROBIT, this book's own estimator: a weighted mean of PROBIT and the count.

It has not been peer reviewed. The chapter bayesian_probit derives it and reports its tests.
It uses the arcsine transformation, arcsin(sqrt(p)). On the arcsine scale the variance of a counted
prevalence is about 1/(4n), whatever the prevalence. One number then describes the model error: how
far the prevalences of real populations are from those of their normal curves.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from malnut.arrays import Array
from malnut.prevalence.cases import CaseDefinition
from malnut.prevalence.classic import ratio_and_variance
from malnut.prevalence.probit import mean_and_sd, mean_and_sd_of_counts
from malnut.prevalence.rounding import detect_resolution
from malnut.prevalence.sample import kish_size

FEWEST_TO_FIT = 5
#: In a small sample, an estimate of SAM below this is too low on average.
RARE = 0.01
_MOST_STRENGTH = 100
_TINY = 1e-12


@dataclass(frozen=True)
class Prior:
    """The prior: what earlier surveys show about the SD, and about the fit of a normal curve.

    ``sd`` is their typical SD, and it gets as much weight as ``strength`` measurements. ``tail`` is
    the mean amount by which true SAM exceeds the normal curve's SAM. ``misfit`` is the SD of the
    model error, which is the remaining difference between a true prevalence and the curve's. Both
    are on the arcsine scale. With ``logarithmic``, the curve is fitted to log MUAC.
    """

    sd: float | Array
    strength: float | Array
    tail: float
    misfit: float
    logarithmic: bool = False

    def with_tail(self, severe: Array) -> Array:
        """The SAM to expect where the normal curve gives ``severe``."""
        return from_angle(angle(severe) + self.tail)

    def with_sds(self, sds: Array) -> "Prior":
        """A copy of the prior, with its SD taken from other surveys' SDs (on the last axis).

        With five or more SDs, the strength is estimated from how much they vary. With fewer, the
        usual strength is kept.
        """
        logs, strength = np.log(sds), self.strength or PRIORS["children", "muac"].strength
        if logs.shape[-1] >= FEWEST_TO_FIT:
            strength = 1 / np.maximum(2 * logs.var(axis=-1, ddof=1), 1 / _MOST_STRENGTH)
        return replace(self, sd=np.exp(logs.mean(axis=-1)), strength=strength)


#: For children, what :func:`fit_prior` gives on the public surveys but the three that are kept to test
#: it; a test recomputes them. Older people have too few surveys for a prior on the SD, and borrow
#: only the children's SD of the model error.
PRIORS = {
    ("children", "muac"): Prior(sd=13.0, strength=12.2, tail=0.00665, misfit=0.0375),
    ("children", "whz"): Prior(sd=1.10, strength=53.8, tail=0.0255, misfit=0.0190),
    ("older", "muac"): Prior(sd=40, strength=0, tail=0, misfit=0.0375, logarithmic=True),
}


def angle(p: Array | float) -> Array:
    """Apply the arcsine transformation, arcsin(sqrt(p)), which stabilises a proportion's variance."""
    return np.arcsin(np.sqrt(np.clip(p, 0, 1)))


def from_angle(value: Array) -> Array:
    """Transform a value on the arcsine scale (in radians) back to a proportion between 0 and 1."""
    return np.sin(np.clip(value, 0, np.pi / 2)) ** 2


class Fit(NamedTuple):
    """The result of the Bayesian PROBIT, with GAM, MAM and SAM along the first axis.

    ``on_count`` is the weight given to the counted prevalence. ``error`` is the standard error on
    the arcsine scale. ``chance_error`` is its part from sampling alone; it leaves out the model
    error, which is the same in two samples from one place. ``sd`` is the SD that was used.
    ``curve`` is the normal curve's GAM and SAM, before they are combined with the count.
    """

    estimate: Array
    error: Array
    on_count: Array
    degrees_of_freedom: int
    chance_error: Array
    sd: Array
    curve: Array

    def limits(self) -> tuple[Array, Array]:
        """The 95% limits."""
        margin = stdtrit(self.degrees_of_freedom, 0.975) * self.error
        return from_angle(angle(self.estimate) - margin), from_angle(angle(self.estimate) + margin)

    def exceeds(self, threshold: float) -> Array:
        """The probability that each prevalence is above a threshold."""
        return stdtr(
            self.degrees_of_freedom, (angle(self.estimate) - angle(threshold)) / self.error
        )


class SampleSummary(NamedTuple):
    """All that the estimator needs from a sample. Each ``n_`` is an effective sample size.

    The measurements and their ``shares`` below the ``cut_offs`` are of people without oedema.
    """

    mean: Array
    sd: Array
    cut_offs: Array
    shares: Array
    oedema: Array
    n: Array
    n_mean: Array
    n_shares: Array
    n_oedema: Array


def summarise_sample(
    values: Array,
    oedema: Array,
    index: str,
    definition: CaseDefinition,
    prior: Prior,
    weights: Array | None = None,
    cluster_sums: Callable[[Array], Array] | None = None,
    stratum_of: Array | None = None,
) -> SampleSummary:
    """Summarise samples along the last axis. A value may be NaN only where there is oedema.

    ``cluster_sums`` adds people up by cluster; without it the samples are simple random.
    """
    fitted = ~oedema if oedema.any() else None
    everyone = np.ones(values.shape[-1]) if weights is None else weights
    used = weights if fitted is None else everyone * fitted
    values = values if fitted is None else np.where(fitted, values, definition.gam)
    cut_offs = detect_resolution(values, index, fitted).cut_offs(definition.cut_offs)
    below = [values < cut_off for cut_off in definition.cut_offs]
    if prior.logarithmic:
        values, cut_offs = np.log(values), np.log(cut_offs)
    mean, sd = mean_and_sd(values, used, None if fitted is None else fitted.sum(axis=-1))
    used = everyone if used is None else used

    def kish(w: Array) -> Array:
        return np.broadcast_to(kish_size(w), mean.shape)

    def share(flags: Array, w: Array) -> Array:
        return np.einsum("...i,...i->...", flags, w) / w.sum(axis=-1)

    def variance_of(p: Array, w: Array) -> Array:
        return p * (1 - p) * kish(w) / np.maximum(kish(w) - 1, 1)

    def effective(x: Array, w: Array, spread: Array) -> Array:
        """The effective sample size, capped at Kish's: a design effect below 1 is mostly luck."""
        if cluster_sums is None:
            return kish(w)
        _, variance = ratio_and_variance(cluster_sums(x * w), cluster_sums(w), stratum_of)
        return np.where(
            variance * kish(w) > spread + _TINY, spread / np.maximum(variance, _TINY**2), kish(w)
        )

    shares, swollen = np.array([share(flags, used) for flags in below]), share(oedema, everyone)
    return SampleSummary(
        mean,
        sd,
        cut_offs,
        shares,
        swollen,
        kish(used),
        effective(values, used, sd**2),
        np.array(
            [
                effective(flags, used, variance_of(p, used))
                for flags, p in zip(below, shares, strict=True)
            ]
        ),
        effective(oedema, everyone, variance_of(swollen, everyone)),
    )


def evidence_of_counts(
    values: Array, oedema: Array, counts: Array, index: str, definition: CaseDefinition
) -> SampleSummary:
    """Summarise simple random samples of children that are given as frequency tables.

    Each row of ``counts`` says how often one sample has each pair of ``values`` and ``oedema``.
    """
    values, fitted = values[~oedema], counts.compress(~oedema, axis=-1)
    n, everyone = fitted.sum(axis=-1), counts.sum(axis=-1)
    cut_offs = detect_resolution(values, index, fitted).cut_offs(definition.cut_offs)
    shares = (values < definition.cut_offs[:, None]).astype(float) @ fitted.T / n
    mean, sd = mean_and_sd_of_counts(values, fitted)
    return SampleSummary(
        mean, sd, cut_offs, shares, 1 - n / everyone, n, n, np.stack([n, n]), everyone
    )


def _with_moderate(pair: Array) -> Array:
    return np.stack([pair[0], pair[0] - pair[1], pair[1]])


def _curve_variances(shares: Array) -> tuple[Array, Array]:
    """The variance of PROBIT's GAM, MAM and SAM that is due to the mean, and that due to the SD.

    Both are on the arcsine scale, and are multiplied by the sample size.
    """
    z = ndtri(np.clip(shares, _TINY, 1 - _TINY))
    height = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    p = np.clip(_with_moderate(shares), _TINY, 1 - _TINY)
    scale = 4 * p * (1 - p)
    return _with_moderate(height) ** 2 / scale, _with_moderate(z * height) ** 2 / 2 / scale


def fit(evidence: SampleSummary, prior: Prior, degrees_of_freedom: int) -> Fit:
    """Combine the prior, the curve, the count and the oedema."""
    e = evidence
    # 1. The SD is a compromise between the sample's and that of earlier surveys.
    own = np.maximum(e.n_mean - 1, 1)
    on_own_sd = own / (own + prior.strength)
    usual_sd = prior.sd / np.exp(e.mean) if prior.logarithmic else prior.sd
    sd = np.sqrt(on_own_sd * e.sd**2 + (1 - on_own_sd) * usual_sd**2)
    curve = ndtr((e.cut_offs - e.mean) / sd)
    curve[1] = np.minimum(prior.with_tail(curve[1]), curve[0])

    # 2. The count's departure from the curve is part model error and part sampling error. Differences
    # between clusters move the count and the curve together, so no design effect is needed here.
    chance = np.maximum(1 / 4 - sum(_curve_variances(curve)), 0)[::2] / e.n
    on_count = prior.misfit**2 / (prior.misfit**2 + chance)
    shares = curve + on_count * (e.shares - curve)
    shares[1] = np.minimum(shares[1], shares[0])

    # 3. Add the curve's sampling error, the count's extra error, and the model error that remains.
    w, n_shares = on_count[[0, 0, 1]], e.n_shares[[0, 0, 1]]
    of_mean, of_sd = _curve_variances(shares)
    sampling = (
        of_mean + of_sd * (w + (1 - w) * on_own_sd) + w**2 * np.maximum(1 / 4 - of_mean - of_sd, 0)
    )
    by_chance = sampling * ((1 - w) / e.n_mean + w / n_shares)
    variance = np.stack([by_chance + ((1 - w) * prior.misfit) ** 2, by_chance])

    # 4. Children with oedema are severe cases, and are simply counted.
    measured = np.clip(_with_moderate(shares), _TINY, 1 - _TINY)
    is_case = np.array([1, 0, 1]).reshape(3, *[1] * e.mean.ndim)
    p = (1 - e.oedema) * measured + e.oedema * is_case
    spread = (1 - e.oedema) ** 2 * 4 * measured * (1 - measured) * variance
    spread += (is_case - measured) ** 2 * e.oedema * (1 - e.oedema) / e.n_oedema
    error, chance_error = np.sqrt(spread / (4 * p * (1 - p)))
    return Fit(p, error, w, degrees_of_freedom, chance_error, sd, curve)


def fit_batch(
    values: Array, oedema: Array, index: str, definition: CaseDefinition, prior: Prior
) -> Fit:
    """Apply the Bayesian PROBIT to many unweighted cluster samples at once, as in a simulation.

    Parameters
    ----------
    values
        MUAC in mm, or WHZ in z-scores, shaped (samples, clusters, people in each cluster). A value
        may be NaN only for a person with oedema.
    oedema
        True for each person with oedema, in the same shape.
    index
        "muac" or "whz".
    definition
        The cut-offs, from :func:`case_definition`.
    prior
        What is known from earlier surveys, such as ``PRIORS["children", "muac"]``.

    Returns
    -------
    Fit
        ``estimate`` holds proportions, with a row each for GAM, MAM and SAM and a column for each
        sample. ``limits()`` gives their 95% limits, and ``exceeds(threshold)`` the probability that
        each is above a threshold.
    """
    samples, clusters, each = values.shape

    def cluster_sums(x: Array) -> Array:
        # Far quicker than a sum along so short an axis.
        return (x.reshape(-1, each) @ np.ones(each)).reshape(*x.shape[:-1], clusters)

    flat = (values.reshape(samples, -1), oedema.reshape(samples, -1))
    evidence = summarise_sample(
        *flat, index, definition, prior, cluster_sums=cluster_sums if each > 1 else None
    )
    return fit(evidence, prior, clusters - 1)


def departures(values: Array, index: str, definition: CaseDefinition) -> Array:
    """A whole survey's SD, and how far its GAM and SAM lie above its curve (arcsine scale)."""
    mean, sd = mean_and_sd(values)
    cut_offs = detect_resolution(values, index).cut_offs(definition.cut_offs)
    counted = definition.classify(values)[::2].mean(axis=-1)
    return np.array([sd, *(angle(counted) - angle(ndtr((cut_offs - mean) / sd)))])


def fit_prior(surveys: Array) -> Prior:
    """Estimate the prior from several surveys' :func:`departures`, by the method of moments."""
    sds, gam, sam = surveys.T
    misfit = np.sqrt(np.mean([gam**2, (sam - sam.mean()) ** 2]))
    return Prior(0, 0, float(sam.mean()), float(misfit)).with_sds(sds)
