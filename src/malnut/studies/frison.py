"""The simulation of Frison et al. (2017): small cluster samples, with their intervals."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product, repeat

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Array
from malnut.errors import InputError, unknown, whole_number
from malnut.prevalence import bayes
from malnut.prevalence.bootstrap import REPLICATES, draw_counts
from malnut.prevalence.cases import case_definition
from malnut.prevalence.fixed_sd import BorrowedSd, sd_and_effective_size
from malnut.prevalence.result import FEWEST_FOR_A_CURVE
from malnut.prevalence.sample import Sample
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.studies import runner
from malnut.studies.frison_batch import (
    COLUMNS,
    estimate_batch,
    method_names,
    summarise_intervals,
)
from malnut.studies.small_samples import DRAWS, draw_samples
from malnut.surveys.collection import Member, Surveys

SAMPLE_SIZES = (25, 50, 75, 100, 125, 150, 175, 200)
INDICATORS = ("gam", "sam")
SD_SOURCES = ("surveys", "mean")
_FEWEST_IN_A_REGION = 3


@dataclass(frozen=True)
class StudyDesign:
    """The choices that apply to every survey of a study."""

    index: str
    sizes: Sequence[int]
    replicates: int
    clusters: int
    draw: str
    bootstrap: int
    seed: int


def simulate(
    name: str, sample: Sample, sd: BorrowedSd, prior: bayes.Prior, design: StudyDesign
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
    surveys: Surveys, design: StudyDesign, excluded: dict[str, str]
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
            pool = (spreads if key is None else regions[key]).drop(
                index=[name] if leave_out else []
            )
            means = _resampled_means(pool, seed)
            sds, sizes = (
                pool[["sd", "size"]].to_numpy().T
                if source == "surveys"
                else (means, np.ones(len(means)))
            )
            shared[key] = BorrowedSd(sds, sizes / sizes.sum(), float(means.mean()))
        yield shared[key]


def _priors(surveys: Surveys, design: StudyDesign, leave_out: bool) -> Iterator[bayes.Prior]:
    """Each survey's prior for "bayes": the built-in one, or one fitted to the other surveys."""
    definition = case_definition("children", design.index)
    samples = _eligible(surveys, design, {}) if leave_out else ()
    found = np.array(
        [bayes.departures(sample.values, design.index, definition) for _, sample in samples]
    )
    if len(found) <= bayes.FEWEST_TO_FIT:
        return repeat(bayes.PRIORS["children", design.index])
    return (bayes.fit_prior(np.delete(found, position, 0)) for position in range(len(found)))


@takes_settings(replicates=SETTINGS["repeats"])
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
    weights play no part. The paper does not give the form of its classic interval, so there are
    two readings. "classic-logit" has no interval when a sample has no case, which counts as
    not covering the truth.
    "classic-wald" is the count plus or minus 1.96 SEs.

    Parameters
    ----------
    surveys, sample_sizes, replicates, seed, workers, progress
        As for :func:`dale_study`.
    index, clusters
        "muac" or "whz", and the number of clusters in each sample.
    draw
        "without replacement", as in the paper; or "with replacement", which draws clusters in
        proportion to size and treats the survey as an infinite population.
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
        percentage; ``bias_with_interval``, the bias of the samples that have an interval; the
        ``borrowed_sd``; and each survey's covariates and ``gam_category``.

    Examples
    --------
    >>> from malnut import synthetic_surveys
    >>> table = frison_study(synthetic_surveys(3), sample_sizes=[50])
    >>> table["replicates"].unique()
    array([100])
    """
    for kind, choice, choices in (("draw", draw, DRAWS), ("sd_from", sd_from, SD_SOURCES)):
        if choice not in choices:
            raise unknown(kind, choice, choices)
    design = StudyDesign(
        index,
        runner.checked_sizes(sample_sizes, FEWEST_FOR_A_CURVE),
        replicates,
        clusters,
        draw,
        bootstrap and whole_number("bootstrap", bootstrap, 100),
        seed,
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
        product(design.sizes, method_names(), INDICATORS),
        columns=["sample_size", "method", "indicator"],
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
