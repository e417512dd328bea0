"""Means and proportions of any variables, with intervals that follow the design."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from malnut.arrays import Array
from malnut.prevalence.blocked import blocked_bootstrap, percentiles
from malnut.prevalence.classic import count_cases, design_mean
from malnut.prevalence.sample import Sample

INTERVALS = ("ram", "classic")
_FEW_PEOPLE = 30
_RARE = 5


def _linearised(values: Array, is_share: bool, sample: Sample) -> tuple[list[float], str]:
    """One variable's mean by Taylor linearisation, among the people who have it."""
    known = ~np.isnan(values)
    if not known.any():
        return [np.nan] * 3, "no estimate: applies to nobody in this group"
    values, sample = values[known], sample.take(known)
    freedom = sample.design.degrees_of_freedom
    mean = float(np.average(values, weights=sample.weights))
    if freedom < 1:
        return [mean, np.nan, np.nan], "no interval: one cluster cannot show sampling variation"
    if is_share:
        result = count_cases(values[None], sample)
        note = "exact binomial interval" if np.isnan(result.deff[0]) else ""
        return [mean, result.lower[0], result.upper[0]], note
    margin = stdtrit(freedom, 0.975) * np.sqrt(design_mean(values[None], sample)[1][0])
    if margin < 1e-9:
        return [mean, np.nan, np.nan], "no interval: the values do not vary between clusters"
    return [mean, mean - margin, mean + margin], ""


def _bootstrapped(values: Array, sample: Sample, replicates: int, seed: int) -> tuple[Array, Array]:
    """Each variable's percentiles, and the share of replicates in which it applied to nobody."""
    known = ~np.isnan(values)
    filled, present = np.where(known, values, 0), known.astype(float)

    def means(counts: Array) -> Array:
        people = present @ counts.T
        return (filled @ counts.T) / np.where(people > 0, people, np.nan)

    replicated = blocked_bootstrap(sample, means, replicates, seed)
    return percentiles(replicated).T, np.isnan(replicated).mean(axis=-1)


def estimate_means(
    values: Array, is_share: Array, sample: Sample, method: str, replicates: int, seed: int
) -> pd.DataFrame:
    """Estimate the mean of each row of ``values``, with ``n``, its 95% limits and a ``note``.

    NaN marks a person to whom a variable does not apply. Where the bootstrap cannot give a usable
    interval, as when almost nobody says yes, that variable gets the classic estimate and interval.
    """
    people = (~np.isnan(values)).sum(axis=-1)
    limits, notes = np.full((len(values), 3), np.nan), [""] * len(values)
    done = np.zeros(len(values), dtype=bool)
    if method == "ram" and len(sample) and (used := people > 0).any():
        limits[used], empty = _bootstrapped(values[used], sample, replicates, seed)
        done[used] = (limits[used, 2] > limits[used, 1]) & (empty <= 0.025)
        clusters = sample.design.cluster_of
        done &= [len(np.unique(clusters[~np.isnan(row)])) > 1 for row in values]
        says_yes = np.nansum(values, axis=-1)
        done &= ~is_share | (np.minimum(says_yes, people - says_yes) >= _RARE)
    for i in np.flatnonzero(~done):
        limits[i], notes[i] = _linearised(values[i], is_share[i], sample)
        if method == "ram" and not notes[i]:
            notes[i] = "too few people or cases for the bootstrap, so the classic method is used"
    for i in np.flatnonzero((people > 0) & (people < _FEW_PEOPLE)):
        notes[i] = "; ".join(filter(None, [notes[i], f"fewer than {_FEW_PEOPLE} people"]))
    table = pd.DataFrame(limits, columns=["estimate", "lower", "upper"])
    return pd.concat([pd.Series(people, name="n"), table], axis=1).assign(note=notes)
