"""The simulation of Frison et al. (2017): small cluster samples, with their intervals."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product, repeat

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import SEED, Z95, Array
from malnut.errors import InputError, unknown, whole_number
from malnut.prevalence import bayes
from malnut.prevalence.bootstrap import REPLICATES, draw_counts, z_interval
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import proportion_interval, ratio_and_variance
from malnut.prevalence.fixed_sd import BorrowedSd, sd_and_effective_size
from malnut.prevalence.methods import FEWEST_FOR_A_CURVE
from malnut.prevalence.probit import cut_off_scores, mean_and_sd
from malnut.prevalence.sample import Sample
from malnut.studies import runner
from malnut.studies.small_samples import DRAWS, draw_samples
from malnut.surveys.collection import Member, Surveys

SAMPLE_SIZES = (25, 50, 75, 100, 125, 150, 175, 200)
METHODS = ("classic", "classic-wald", "probit-fixed-sd", "probit", "bayes")
INDICATORS = ("gam", "sam")
THRESHOLDS = (5, 10, 15)
SD_SOURCES = ("surveys", "mean")
COLUMNS = (
    *runner.ERROR_COLUMNS,
    "coverage",
    "half_width",
    "half_width_sd",
    *(f"above_{t}" for t in THRESHOLDS),
)
_FEWEST_IN_A_REGION = 3


@dataclass(frozen=True)
class Design:
    """The choices that apply to every survey of a study."""

    index: str
    sizes: Sequence[int]
    replicates: int
    clusters: int
    draw: str
    bootstrap: int
    seed: int


def bootstrap_errors(values: Array, cut_offs: Array, counts: Array, sds: Array) -> Array:
    """The bootstrap SE of each score by Methods I and II: (2, cut-offs, samples).

    A replicate's mean and SD need only each cluster's sum and sum of squares, so one product with
    the matrix of resampling ``counts`` does every replicate of every sample. Centring the values
    first makes single precision ample.
    """
    n = values[0].size
    centre = values.mean(axis=(1, 2))
    centred = (values - centre[:, None, None]).astype(np.float32)
    weights = (counts.T / n).astype(np.float32)
    mean, square = centred.sum(axis=-1) @ weights, np.vecdot(centred, centred) @ weights
    square -= mean * mean
    with np.errstate(divide="ignore", invalid="ignore"):
        own = np.sqrt(np.float32((n - 1) / n) / square)
        errors = []
        for scale in (np.broadcast_to(1 / sds.astype(np.float32), own.shape), own):
            # A score is (cut-off - centre) x scale - mean x scale: two series, whatever the cut-off.
            shift = mean * scale
            shift -= shift.mean(axis=-1, keepdims=True)
            scale = scale - scale.mean(axis=-1, keepdims=True)
            gaps = cut_offs[:, None] - centre
            spread = gaps**2 * np.vecdot(scale, scale) - 2 * gaps * np.vecdot(scale, shift)
            errors.append(np.sqrt((spread + np.vecdot(shift, shift)) / (len(counts) - 1)))
    return np.array(errors)


def estimate_batch(
    values: Array, index: str, sd: BorrowedSd, prior: bayes.Prior, counts: Array, sds: Array
) -> Array:
    """What ``estimate`` gives for samples shaped (samples, clusters, children).

    The result is shaped (estimate and limits, methods, indicators, samples). With no ``counts``,
    PROBIT's limits are NaN.
    """
    samples, clusters, each = values.shape
    definition = case_definition("children", index)
    cut_offs = definition.cut_offs
    cases = np.array([(values < cut_off).sum(axis=-1) for cut_off in cut_offs])
    p, variance = ratio_and_variance(cases, np.full(clusters, each))
    counted = proportion_interval(p, variance, clusters * each, clusters - 1)
    margin = Z95 * np.sqrt(variance)
    mean, own_sd = mean_and_sd(values.reshape(samples, -1))
    scores = np.array(
        [cut_off_scores(mean, sd.value, cut_offs), cut_off_scores(mean, own_sd, cut_offs)]
    )
    errors = (
        bootstrap_errors(values, cut_offs, counts, sds)
        if len(counts)
        else np.full(scores.shape, np.nan)
    )
    wald = [p, np.maximum(p - margin, 0), np.minimum(p + margin, 1)]
    curves = np.array([ndtr(scores), *z_interval(scores, errors)])
    fit = bayes.fit_batch(values, np.zeros(values.shape, bool), index, definition, prior)
    own = np.array([fit.estimate, *fit.limits()])[:, None, ::2]
    return np.concatenate([np.stack([counted[:3], wald], axis=1), curves, own], axis=1)


def summarise_intervals(results: Array, truth: Array) -> Array:
    """``COLUMNS`` along a new last axis. A sample with no interval counts as a miss."""
    estimate, lower, upper = results
    known = ~np.isnan(lower)
    with np.errstate(divide="ignore", invalid="ignore"):
        count = known.sum(axis=-1)
        half = np.where(known, (upper - lower) / 2, 0)
        mean = half.sum(axis=-1) / count
        spread = np.sqrt(np.maximum(np.vecdot(half, half) - count * mean**2, 0) / (count - 1))
    covered = np.where(
        count, ((lower <= truth[:, None]) & (truth[:, None] <= upper)).mean(axis=-1), np.nan
    )
    above = [(estimate >= threshold / 100 - 1e-12).mean(axis=-1) for threshold in THRESHOLDS]
    return np.concatenate(
        [runner.summarise_errors(estimate, truth), np.stack([covered, mean, spread, *above], -1)],
        -1,
    )


def simulate(
    name: str, sample: Sample, sd: BorrowedSd, prior: bayes.Prior, design: Design
) -> Array:
    """One survey's results, shaped (sizes, methods, indicators, columns)."""
    cut_offs = case_definition("children", design.index).cut_offs
    truth = (sample.values < cut_offs[:, None]).mean(axis=-1)
    rng, resampling = (
        runner.stream(design.seed, use, name, design.index) for use in ("frison", "bootstrap")
    )
    results, counts = [], np.empty((0, 0))
    for n in design.sizes:
        values = sample.values[
            draw_samples(sample, n, design.clusters, design.replicates, design.draw, rng)
        ]
        if counts.shape[1] != (clusters := values.shape[1]):  # so samples share their resampling
            counts = draw_counts(clusters, clusters, design.bootstrap, resampling)
            sds = sd.draw(design.bootstrap, resampling)
        results.append(estimate_batch(values, design.index, sd, prior, counts, sds))
    return summarise_intervals(np.stack(results, axis=1), truth)


def _eligible(
    surveys: Surveys, design: Design, excluded: dict[str, str]
) -> Iterator[tuple[Member, Sample]]:
    for member, _, everyone in runner.samples_of(surveys, [design.index], excluded):
        sample = everyone.measured()
        clusters = sample.design.cluster_count
        if sample.clustered and design.draw == DRAWS[0] and clusters < design.clusters:
            excluded[member.name] = (
                f"only {clusters} clusters with measurements, fewer than {design.clusters}"
            )
        else:
            yield member, sample


def _resampled_means(pool: pd.DataFrame, seed: int) -> Array:
    """The weighted mean SD in each bootstrap replicate of a region's surveys."""
    rng, (sds, sizes) = runner.stream(seed, "regions"), pool[["sd", "size"]].to_numpy().T
    blocks = (draw_counts(len(pool), len(pool), REPLICATES // 20, rng) for _ in range(20))
    return np.concatenate([counts @ (sds * sizes) / (counts @ sizes) for counts in blocks])


def _borrowed(
    spreads: pd.DataFrame, source: str, leave_out: bool, seed: int
) -> Iterator[BorrowedSd]:
    """The SD that each survey borrows: its region's, or everyone's if the region is tiny."""
    regions = dict(list(spreads.groupby("region")))
    shared: dict[str | None, BorrowedSd] = {}
    for name, region in spreads["region"].items():
        key = region if len(regions[region]) >= _FEWEST_IN_A_REGION + leave_out else None
        if leave_out or key not in shared:
            pool = (spreads if key is None else regions[key]).drop(index=[name] * leave_out)
            means = _resampled_means(pool, seed)
            sds, sizes = (
                pool[["sd", "size"]].to_numpy().T
                if source == "surveys"
                else (means, np.ones(len(means)))
            )
            shared[key] = BorrowedSd(sds, sizes / sizes.sum(), float(means.mean()))
        yield shared[key]


def _priors(surveys: Surveys, design: Design, leave_out: bool) -> Iterator[bayes.Prior]:
    """Each survey's prior for "bayes": the built-in one, or one fitted to the other surveys."""
    definition = case_definition("children", design.index)
    samples = _eligible(surveys, design, {}) if leave_out else ()
    found = np.array(
        [bayes.departures(sample.values, design.index, definition) for _, sample in samples]
    )
    if len(found) <= bayes.FEWEST_TO_FIT:
        return repeat(bayes.PRIORS["children", design.index])
    return (bayes.fit_prior(np.delete(found, position, 0)) for position in range(len(found)))


def frison_study(
    surveys: runner.Database,
    *,
    index: str = "muac",
    sample_sizes: Iterable[int] = SAMPLE_SIZES,
    replicates: int = 100,
    clusters: int = 25,
    draw: str = "without replacement",
    bootstrap: int = REPLICATES,
    sd_from: str = "surveys",
    leave_out: bool = False,
    seed: int = SEED,
    workers: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Bias, precision and coverage of counting, Methods I and II and "bayes", in Frison's design.

    As in the paper, each survey's measured children are the population: oedema and sampling
    weights play no part. The method "classic-wald" is the count plus or minus 1.96 SEs.

    Parameters
    ----------
    surveys, workers, progress
        As for :func:`dale_study`.
    draw
        "without replacement", as in the paper; or "with replacement", which draws clusters in
        proportion to size and treats the survey as an endless population.
    bootstrap
        The replicates behind each PROBIT interval; 0 skips those intervals.
    sd_from
        What Method I's interval draws its SDs from: the region's "surveys", or the bootstrap
        distribution of their "mean". The paper can be read either way.
    leave_out
        Keep each survey out of the regional SD that it borrows. With more than five surveys, the
        prior for "bayes" is then fitted to the others too.

    Returns
    -------
    pandas.DataFrame
        The columns of :func:`dale_study` but for ``oedema``; ``coverage``, ``half_width`` and its
        SD; ``above_5``, ``above_10`` and ``above_15``, the share of estimates at or above that
        percentage; the ``borrowed_sd``; and each survey's covariates and ``gam_category``.

    Examples
    --------
    >>> from malnut import synthetic_surveys
    >>> table = frison_study(synthetic_surveys(3), sample_sizes=[50])
    >>> table["replicates"].unique()
    array([100])
    """
    runner.check_index(index)
    for kind, choice, choices in (("draw", draw, DRAWS), ("sd_from", sd_from, SD_SOURCES)):
        if choice not in choices:
            raise unknown(kind, choice, choices)
    design = Design(
        index,
        runner.checked_sizes(sample_sizes, FEWEST_FOR_A_CURVE),
        whole_number("replicates", replicates, 2),
        whole_number("clusters", clusters, 2),
        draw,
        bootstrap and whole_number("bootstrap", bootstrap, 100),
        whole_number("seed", seed, 0),
    )
    if any(n % clusters for n in design.sizes):
        raise InputError(f"Each sample size must be a multiple of the {clusters} clusters.")
    collection, excluded = runner.as_collection(surveys), dict[str, str]()
    spreads = pd.DataFrame(
        [
            (member.name, member.covariates.get("region", ""), *sd_and_effective_size(sample))
            for member, sample in _eligible(collection, design, excluded)
        ],
        columns=["survey", "region", "sd", "size"],
    ).set_index("survey")
    if leave_out and len(spreads) == 1:
        raise InputError("leave_out needs at least two surveys.")
    used: dict[str, float] = {}

    def tasks() -> Iterator[tuple[object, ...]]:
        borrowed = _borrowed(spreads, sd_from, leave_out, seed)
        samples, priors = (
            _eligible(collection, design, excluded),
            _priors(collection, design, leave_out),
        )
        for (member, sample), sd, prior in zip(samples, borrowed, priors, strict=False):
            used[member.name] = sd.value
            yield (member.name, index), member.name, sample, sd, prior, design

    cells = pd.DataFrame(
        product(design.sizes, METHODS, INDICATORS), columns=["sample_size", "method", "indicator"]
    )
    results = runner.run(simulate, tasks(), len(spreads), workers, progress)
    table = runner.tabulate(results, lambda _: cells, COLUMNS, collection, excluded)
    return _with_covariates(table, collection, used)


def _with_covariates(table: pd.DataFrame, surveys: Surveys, sds: dict[str, float]) -> pd.DataFrame:
    gam = table[table["indicator"] == "gam"].groupby("survey", observed=True)["truth"].first()
    bands = ["under 5%", "5 to 9%", "10 to 14%", "15% or more"]
    about = (
        surveys.covariates.drop(columns=table.columns, errors="ignore")
        .loc[list(sds)]
        .astype("category")
    )
    about["gam_category"] = pd.cut(
        gam.to_numpy(), [0, 0.05, 0.1, 0.15, np.inf], right=False, labels=bands
    )
    about.insert(0, "borrowed_sd", sds.values())
    for name, values in about.iloc[table["survey"].cat.codes].items():
        table[name] = values.array
    return table
