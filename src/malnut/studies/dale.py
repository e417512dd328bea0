"""The simulation of Dale et al. (2013): simple random samples from populations of 17,000."""

from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import SEED, Array
from malnut.errors import InputError, whole_number
from malnut.prevalence import bayes
from malnut.prevalence.boxcox import WHZ_SHIFT, box_cox_scores_of_counts
from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.prevalence.curves import NORMALITY_LEVEL
from malnut.prevalence.probit import cut_off_scores, mean_and_sd_of_counts
from malnut.prevalence.registry import added_to_studies
from malnut.prevalence.result import FEWEST_FOR_A_CURVE
from malnut.prevalence.sample import Sample
from malnut.prevalence.shapiro import shapiro_of_sorted
from malnut.settings.conversion import converted, takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.studies import runner
from malnut.surveys.collection import Surveys
from malnut.surveys.survey import INDICES

POPULATION_SIZE = 17_000
SAMPLE_SIZES = (50, 75, 100, 125, 150, 175, 200, 225, 250, 275, 300, 350, 400, 450, 500)
_CELLS_AT_ONCE = 1_500_000
METHODS = {
    "muac": ("classic", "probit", "probit-boxcox", "bayes"),
    "whz": ("classic", "probit", "probit-boxcox", "probit-median", "bayes"),
}


def draw_sorted(population: int, n: int, replicates: int, rng: np.random.Generator) -> Array:
    """Simple random samples without replacement, as ascending positions: (replicates, n).

    Repeats are drawn again until none is left, which by symmetry favours no subset.
    """
    positions = rng.integers(population, size=(replicates, n), dtype=np.int32)
    positions.sort()
    flat = positions.ravel()
    while True:
        repeats = np.flatnonzero(flat[1:] == flat[:-1]) + 1
        repeats = repeats[repeats % n > 0]
        if not len(repeats):
            return positions
        flat[repeats] = rng.integers(population, size=len(repeats), dtype=np.int32)
        changed = np.unique(repeats // n)
        positions[changed] = np.sort(positions[changed])


def _kinds(values: Array, oedema: Array) -> tuple[Array, Array, Array]:
    """The distinct pairs of value and oedema in a population, and which of them each child is."""
    _, first, kind_of = np.unique(
        np.nan_to_num(values, nan=1e9) + 1j * oedema,
        return_index=True,
        return_inverse=True,
    )
    return values[first], oedema[first], kind_of


def _count_kinds(kinds: Array, how_many: int) -> Array:
    """How often each row has each kind."""
    offsets = how_many * np.arange(len(kinds))[:, None]
    counts = np.bincount((kinds + offsets).ravel(), minlength=how_many * len(kinds))
    return counts.reshape(len(kinds), how_many)


def _by_order(values: Array, n: Array, mean: Array, sd: Array) -> tuple[Array, Array]:
    """The Shapiro-Wilk p-value and the median of ascending rows, whose first ``n`` are measured."""
    centred = values - mean[:, None]
    if (n < values.shape[-1]).any():
        centred[np.isnan(centred)] = 0
    _, p = shapiro_of_sorted(centred, sd**2 * (n - 1), np.maximum(n, 3))
    middle = np.take_along_axis(values, np.stack([(n - 1) // 2, n // 2], axis=-1), axis=-1)
    return p, middle.mean(axis=-1)


def _by_curves(
    values: Array, counts: Array, drawn: Sequence[Array], index: str, cut_offs: Array
) -> Array:
    """The papers' PROBIT methods, from each sample's counts of the measured values."""
    n = counts.sum(axis=-1).astype(int)
    mean, sd = mean_and_sd_of_counts(values, counts)
    parts = zip(drawn, *(np.split(each, len(drawn)) for each in (n, mean, sd)), strict=True)
    p, median = np.concatenate([_by_order(*part) for part in parts], axis=-1)
    plain = cut_off_scores(mean, sd, cut_offs)
    bent, shift = plain.copy(), WHZ_SHIFT if index == "whz" else 0
    if len(rows := np.flatnonzero(p < NORMALITY_LEVEL)):
        bent[:, rows] = box_cox_scores_of_counts(values + shift, counts[rows], cut_offs + shift)
    scores = [plain, bent]
    if index == "whz":
        scores.append(cut_off_scores(median, 1, cut_offs))
    shares = np.where((n < FEWEST_FOR_A_CURVE) | np.isnan(sd), np.nan, ndtr(scores))
    gam, sam = shares.swapaxes(0, 1)
    return np.stack([gam, gam - sam, sam], axis=1)


def estimate_drawn(values: Array, oedema: Array, draws: Sequence[Array], index: str) -> Array:
    """What ``estimate`` gives for each sample, shaped (draws, methods, indicators, samples).

    Each draw holds samples of one size, as positions that put the values in ascending order. A
    population has few distinct values, so a sample is handled as its count of each.
    """
    definition = case_definition("children", index)
    distinct, swollen, kind_of = _kinds(values, oedema)
    counts = np.concatenate(
        [_count_kinds(kind_of.take(at), len(distinct)) for at in draws], dtype=float
    )
    counted = definition.classify(distinct, swollen).astype(float) @ counts.T / counts.sum(axis=-1)
    measured, drawn = ~np.isnan(distinct), [values.take(at) for at in draws]
    curves = _by_curves(
        distinct[measured], counts.compress(measured, axis=-1), drawn, index, definition.cut_offs
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # where nearly everyone has oedema
        evidence = bayes.evidence_of_counts(distinct, swollen, counts, index, definition)
        own = bayes.fit(evidence, bayes.PRIORS["children", index], 1).estimate
    own[:, evidence.n < FEWEST_FOR_A_CURVE] = np.nan
    added = [
        np.hstack([run(values[at, None], oedema[at, None], index)[0] for at in draws])
        for run in added_to_studies().values()
    ]
    found = np.array([counted, *curves, own, *added])
    return np.array(np.split(found, len(draws), axis=-1))


def estimate_batch(values: Array, oedema: Array, index: str) -> Array:
    """Run :func:`estimate_drawn` on each row of a table, giving (methods, indicators, rows).

    Each row is in ascending order, and ends with a NaN for each child with oedema and no
    measurement.
    """
    positions = np.arange(values.size).reshape(values.shape)
    return estimate_drawn(values.ravel(), oedema.ravel(), [positions], index)[0]


def make_population(sample: Sample, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Values and oedema of a population drawn with replacement, in ascending order of value."""
    sample = sample.take(np.argsort(sample.values, kind="stable"))
    copies = rng.multinomial(size, sample.weights / sample.weights.sum())
    return np.repeat(sample.values, copies), np.repeat(sample.oedema, copies)


def simulate(
    name: str,
    index: str,
    sample: Sample,
    sizes: Sequence[int],
    replicates: int,
    population: int,
    seed: int,
) -> Array:
    """One survey's errors, shaped (with and without oedema, sizes, methods, indicators, columns)."""
    sample = sample.assessed()
    variants = [sample, sample.take(~sample.oedema)] if sample.oedema.any() else [sample]
    results = []
    for variant, kept in enumerate(variants):
        rng = runner.stream(seed, "dale", name, index, variant)
        values, oedema = make_population(kept, population, rng)
        truth = case_definition("children", index).classify(values, oedema).mean(axis=-1)
        cells = replicates * max(len(np.unique(kept.values)), sizes[-1])
        together, estimates = max(1, _CELLS_AT_ONCE // cells), []
        for start in range(0, len(sizes), together):
            draws = [
                draw_sorted(population, n, replicates, rng) for n in sizes[start : start + together]
            ]
            estimates.append(estimate_drawn(values, oedema, draws, index))
        results.append(runner.summarise_errors(np.concatenate(estimates), truth))
    return np.array([results[0], results[-1]])


def example_errors(surveys: Surveys, index: str, *, seed: int) -> tuple[Array, Array]:
    """The truth and Box-Cox PROBIT's error for GAM, in 20 samples of 250 from each population."""
    truths, errors = [], []
    for member, _, sample in runner.samples_of(surveys, [index], {}):
        rng = runner.stream(seed, "example", member.name)
        values, oedema = make_population(sample.assessed(), POPULATION_SIZE, rng)
        truth = case_definition("children", index).classify(values, oedema)[0].mean()
        at = draw_sorted(POPULATION_SIZE, 250, 20, rng)
        truths.append(np.full(20, truth))
        errors.append(
            estimate_batch(values[at], oedema[at], index)[METHODS[index].index("probit-boxcox"), 0]
            - truth
        )
    return np.concatenate(truths), np.concatenate(errors)


@takes_settings(index=None, replicates=SETTINGS["repeats"])
def dale_study(
    surveys: runner.Database,
    *,
    index: str | Sequence[str] = INDICES,
    sample_sizes: Iterable[int] = SAMPLE_SIZES,
    replicates: int = 150,
    population_size: int = POPULATION_SIZE,
    seed: int = SEED,
    workers: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Bias and precision of counting, three PROBIT approaches and "bayes", in Dale's design.

    Each survey is resampled into a population, in proportion to any sampling weights, and each
    population is surveyed ``replicates`` times at each sample size.

    One departure from the paper: it kept the WHZ of children with oedema, which reading a survey
    sets aside. Here they are cases in the truth and the count, and are not in a curve for WHZ.

    Parameters
    ----------
    surveys
        From :func:`synthetic_surveys` or :func:`read_surveys`, or a list of surveys.
    index, sample_sizes, replicates
        "muac", "whz" or both; the sizes to try; and the samples of each size from each population.
    population_size
        The number of children in each population.
    seed
        Fixes the random numbers.
    workers
        How many processes; by default all cores. It never changes the result.
    progress
        Whether to show a progress bar; by default only in a terminal.

    Returns
    -------
    pandas.DataFrame
        A row for each ``survey``, ``index``, ``oedema`` (whether those children are in the
        population), ``sample_size``, ``method`` and ``indicator``. ``replicates`` counts the
        samples that gave an estimate. ``truth``, ``bias`` (estimate minus truth), ``error_sd``,
        ``mse`` and ``mse_sd`` are on the scale of proportions. ``attrs["excluded"]`` gives the
        reason for each survey left out.

    Examples
    --------
    >>> from malnut import synthetic_surveys
    >>> dale_study(synthetic_surveys(2), index="muac", sample_sizes=[50]).shape
    (48, 12)
    """
    names = [index] if isinstance(index, str) else index
    indices = list(
        dict.fromkeys(converted({"index": x}, {"index": ""}, SETTINGS)["index"] for x in names)
    )
    sizes = runner.checked_sizes(sample_sizes, FEWEST_FOR_A_CURVE)
    if whole_number("The population size", population_size, 1) < 2 * sizes[-1]:
        raise InputError(
            f"The population size must be at least twice the largest sample, {sizes[-1]}."
        )
    design = (
        sizes,
        replicates,
        population_size,
        seed,
    )
    collection, excluded = runner.as_collection(surveys), dict[str, str]()
    tasks = (
        ((member.name, name), member.name, name, sample, *design)
        for member, name, sample in runner.samples_of(collection, indices, excluded)
    )
    results = runner.run(simulate, tasks, len(collection) * len(indices), workers, progress)

    def cells(name: str) -> pd.DataFrame:
        rows = product((True, False), sizes, (*METHODS[name], *added_to_studies()), INDICATORS)
        return pd.DataFrame(rows, columns=["oedema", "sample_size", "method", "indicator"])

    return runner.tabulate(results, cells, runner.ERROR_COLUMNS, collection, excluded)
