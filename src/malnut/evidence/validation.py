"""Test the Bayesian PROBIT on surveys that had no part in its prior."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.arrays import SEED, Array
from malnut.prevalence import bayes
from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.prevalence.classic import count_in_equal_clusters
from malnut.prevalence.probit import cut_off_scores, mean_and_sd
from malnut.prevalence.sample import Sample
from malnut.studies.runner import samples_of, stream
from malnut.studies.small_samples import draw_samples
from malnut.surveys.collection import Surveys

SAMPLE_SIZES = (25, 50, 100, 200)


def survey_departures(surveys: Surveys, index: str) -> Array:
    """What ``fit_prior`` needs: a row for each survey that has the index, oedema aside."""
    definition = case_definition("children", index)
    samples = (
        sample.take(~sample.oedema).measured() for *_, sample in samples_of(surveys, [index], {})
    )
    return np.array([bayes.departures(sample.values, index, definition) for sample in samples])


def _scores(
    sample: Sample,
    population: str,
    index: str,
    prior: bayes.Prior,
    n: int,
    replicates: int,
    rng: np.random.Generator,
) -> dict[str, Array]:
    definition = case_definition(population, index)
    truth = definition.classify(sample.values, sample.oedema).mean(axis=-1, keepdims=True)
    at = draw_samples(sample, n, 25, replicates, "with replacement", rng)
    values, oedema = sample.values[at], sample.oedema[at]
    fit = bayes.fit_batch(values, oedema, index, definition, prior)
    counted = count_in_equal_clusters(definition.classify(values, oedema))
    measured = ~np.isnan(flat := values.reshape(replicates, n))
    curve = mean_and_sd(np.nan_to_num(flat), measured * 1.0, measured.sum(axis=-1))
    gam, sam = ndtr(cut_off_scores(*curve, definition.cut_offs))
    scores = {"truth": truth[:, 0], "bias": (fit.estimate - truth).mean(axis=-1)}
    for name, estimates in (
        ("bayes", fit.estimate),
        ("classic", counted.estimate),
        ("probit", np.array([gam, gam - sam, sam])),
    ):
        scores[f"mse_{name}"] = np.nanmean((estimates - truth) ** 2, axis=-1)
    for name, (lower, upper) in (
        ("bayes", fit.limits()),
        ("classic", (counted.lower, counted.upper)),
    ):
        scores[f"coverage_{name}"] = ((lower <= truth) & (truth <= upper)).mean(axis=-1)
        scores[f"half_width_{name}"] = (upper - lower).mean(axis=-1) / 2
    return scores


def validate_one(
    name: str,
    everyone: Sample,
    population: str,
    index: str,
    prior: bayes.Prior,
    *,
    with_oedema: bool = True,
    sizes: Iterable[int] = SAMPLE_SIZES,
    replicates: int = 2000,
    seed: int = SEED,
) -> pd.DataFrame:
    """Draw 25 clusters in proportion to size, then people, both with replacement, and score."""
    counts_oedema = with_oedema and case_definition(population, index).counts_oedema
    sample = replace(everyone, oedema=everyone.oedema & counts_oedema).assessed()
    labels = {"survey": name, "index": index, "oedema": with_oedema, "indicator": INDICATORS}
    return pd.concat(
        pd.DataFrame(
            labels
            | {"sample_size": n}
            | _scores(sample, population, index, prior, n, replicates, stream(seed, name, index, n))
        )
        for n in sizes
    )


def source_of(name: str) -> str:
    """The file that a survey came from. Its states or districts share teams, tapes and habits."""
    return name.partition(": ")[0]


def validate(
    surveys: Surveys,
    index: str,
    *,
    leave_out: bool,
    form: Callable[[bayes.Prior, list[Sample]], bayes.Prior] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """A row per survey, indicator and size.

    ``leave_out`` refits the prior without each survey's whole source. ``form`` changes that prior,
    given the samples that it was fitted to.
    """
    return pd.concat(
        (
            validate_one(name, sample, "children", index, prior, **options)
            for name, sample, prior in with_priors(surveys, index, leave_out, form)
        ),
        ignore_index=True,
    )


def with_priors(
    surveys: Surveys,
    index: str,
    leave_out: bool,
    form: Callable[[bayes.Prior, list[Sample]], bayes.Prior] | None = None,
) -> list[tuple[str, Sample, bayes.Prior]]:
    """Each survey's name and sample, and the prior to test on it."""
    found = [(member.name, sample) for member, _, sample in samples_of(surveys, [index], {})]
    sources = np.array([source_of(name) for name, _ in found])
    departures = survey_departures(surveys, index) if leave_out else np.empty(0)
    priors = {}
    for source in dict.fromkeys(sources):
        others = sources != source
        prior = (
            bayes.fit_prior(departures[others]) if leave_out else bayes.PRIORS["children", index]
        )
        fitted_to = [sample for (_, sample), used in zip(found, others, strict=True) if used]
        priors[source] = form(prior, fitted_to) if form else prior
    return [(name, sample, priors[source_of(name)]) for name, sample in found]


def by_source(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The mean scores, in which each source counts once however many surveys it holds."""
    sources = table["survey"].map(source_of).rename("source").to_numpy()
    within = table.assign(source=sources).groupby([*keys, "source"]).mean(numeric_only=True)
    return within.groupby(keys).mean()


def overall(table: pd.DataFrame) -> pd.DataFrame:
    """Summarise the Bayesian PROBIT's coverage and error, giving each source equal weight.

    ``against_classic`` and ``against_probit`` are its root mean squared error divided by that of
    the other method, so a value below 1 is better.
    """
    table, keys = table.reset_index(drop=True), ["indicator", "sample_size"]
    groups, means = table.groupby(keys), by_source(table, keys)
    worst = table.loc[groups["coverage_bayes"].idxmin()]
    return pd.DataFrame(
        {
            "surveys": groups.size(),
            "coverage": means["coverage_bayes"],
            "bias": means["bias"],
            "coverage_classic": means["coverage_classic"],
            "against_classic": np.sqrt(means["mse_bayes"] / means["mse_classic"]),
            "against_probit": np.sqrt(means["mse_bayes"] / means["mse_probit"]),
            "width_against_classic": means["half_width_bayes"] / means["half_width_classic"],
            "worst_survey": worst["survey"].to_numpy(),
            "worst_coverage": worst["coverage_bayes"].to_numpy(),
            "sources": groups["survey"].agg(lambda names: names.map(source_of).nunique()),
        }
    ).reset_index()


def coverage_by_source(table: pd.DataFrame) -> pd.DataFrame:
    """The coverage of GAM and SAM in each source, averaged over its surveys and the sample sizes."""
    rows = table[table["indicator"] != "mam"]
    rows = rows.assign(source=rows["survey"].map(source_of))
    wide = rows.pivot_table("coverage_bayes", ["index", "source"], "indicator")
    wide.insert(0, "surveys", rows.groupby(["index", "source"])["survey"].nunique())
    return wide.rename_axis(columns=None).reset_index()


def overstatement(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The ratio of estimated to true SAM, each summed over surveys.

    ``rare`` is the ratio in surveys whose true SAM is under 1%, and ``common`` in the others.
    """
    sam = table[table["indicator"] == "sam"]
    sam = sam.assign(estimate=sam["truth"] + sam["bias"], rare=sam["truth"] < bayes.RARE)
    sums = sam.groupby([*keys, "rare"], sort=False)[["estimate", "truth"]].sum()
    ratios = (sums["estimate"] / sums["truth"]).unstack("rare", sort=False)
    found = ratios.reindex(columns=[True, False]).set_axis(["rare", "common"], axis=1)
    return found.assign(rare_surveys=sam.groupby(keys)["rare"].sum()).reset_index()


def missed_aims(summary: pd.DataFrame) -> list[str]:
    """Where GAM or SAM falls short of what the estimator was built to do."""
    misses = []
    for row in summary[summary["indicator"] != "mam"].itertuples():
        where = f"{row.indicator.upper()} at n = {row.sample_size}"
        aim = {"gam": 0.85, "sam": 0.75}[row.indicator] if row.sample_size == 50 else 1
        if not 0.93 <= row.coverage <= 0.97:
            misses.append(f"{where}: the coverage is {row.coverage:.1%}")
        if row.against_classic > aim:
            misses.append(
                f"{where}: the RMSE is {row.against_classic:.3f} times the count's (aim {aim:.2f})"
            )
        if row.against_probit > 1:
            misses.append(f"{where}: the RMSE is {row.against_probit:.3f} times PROBIT's")
    return misses
