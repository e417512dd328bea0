"""Figures of measurements and of the curves fitted to them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from malnut.arrays import Array
from malnut.display import style
from malnut.prevalence.cases import CaseDefinition, case_definition
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.sample import Sample
from malnut.surveys.survey import Survey
from malnut.surveys.whz import lms, weight_at


def _density(x: Array, mean: float, sd: float) -> Array:
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))


def _bands(definition: CaseDefinition) -> list[tuple[str, str, float, float]]:
    return [
        ("Severe", style.RED, -np.inf, definition.sam),
        ("Moderate", style.ORANGE, definition.sam, definition.gam),
        ("Not a case", style.PALE, definition.gam, np.inf),
    ]


def _histogram(axes: Axes, survey: Survey, index: str, curve: bool) -> None:
    sample, definition = (
        Sample.of(survey, index).measured(),
        case_definition(survey.population, index),
    )
    width = 0.25 if index == "whz" else 5
    steps, which = np.unique(np.floor(sample.values / width), return_inverse=True)
    left, shares = steps * width, 100 * np.bincount(which, sample.weights) / sample.weights.sum()
    for label, colour, low, high in _bands(definition):
        if (inside := (left >= low) & (left < high)).any():
            axes.bar(left[inside], shares[inside], width, align="edge", color=colour, label=label)
    for cut_off in definition.cut_offs:
        axes.axvline(cut_off, color=style.GREY, linestyle=":", linewidth=1)
    if curve:
        mean, sd = map(float, mean_and_sd(sample.values, sample.weights))
        x = np.linspace(left[0] - width, left[-1] + 2 * width, 300)
        axes.plot(x, 100 * width * _density(x, mean, sd), color=style.BLUE, label="Normal curve")
    axes.set(xlabel=style.AXIS_LABELS[index], ylabel="Share of the sample (%)")


def histograms(survey: Survey, *indices: str, curve: bool = False) -> Figure:
    """The measurements coloured by case definition, with the PROBIT curve if asked for."""
    figure, axes = style.panels(len(indices))
    for panel, index in zip(axes, indices, strict=True):
        _histogram(panel, survey, index, curve)
    style.legend_above(figure)
    return figure


def normal_area(mean: float, sd: float, definition: CaseDefinition) -> Figure:
    """A normal curve of MUAC with the areas below the cut-offs shaded."""
    figure, (axes,) = style.panels(height=3)
    for label, colour, low, high in _bands(definition):
        x = np.linspace(max(low, mean - 4 * sd), min(high, mean + 4 * sd), 200)
        axes.fill_between(x, 100 * _density(x, mean, sd), color=colour, label=label)
    axes.set(xlabel="MUAC (mm)", ylabel="Share per mm (%)", ylim=(0, None))
    axes.legend()
    return figure


def growth_chart() -> Figure:
    """WHO's weight-for-length curves for girls, at the median and the two cut-offs."""
    figure, (axes,) = style.panels()
    length = np.linspace(60, 95, 100)
    parameters = lms(np.zeros(100, dtype=bool), length, np.ones(100, dtype=bool))
    for z, colour, dash in ((0, style.INK, "-"), (-2, style.ORANGE, "--"), (-3, style.RED, ":")):
        axes.plot(length, weight_at(z, parameters), dash, color=colour, label=f"WHZ = {z}")
    axes.set(xlabel="Length (cm)", ylabel="Weight (kg)")
    axes.legend()
    return figure


def normal_plots(samples: Mapping[str, Array]) -> Figure:
    """Each sample's standardised values against those expected of a normal distribution."""
    figure, axes = style.panels(len(samples), sharey=True)
    for panel, (title, values) in zip(axes, samples.items(), strict=True):
        n = len(values)
        ranks = np.unique(np.linspace(0, n - 1, min(n, 5000)).astype(int))
        mean, sd = mean_and_sd(values)
        expected = ndtri((ranks + 0.5) / n)
        panel.axline((0, 0), slope=1, color=style.GREY, linewidth=1)
        panel.plot(expected, (np.sort(values)[ranks] - mean) / sd, ".", color=style.BLUE)
        panel.set(title=title, xlabel="Expected if normal (SDs)")
    axes[0].set_ylabel("Observed (SDs from the mean)")
    return figure


def sampling_spread(estimates: Mapping[str, Array], truth: float) -> Figure:
    """The estimates of repeated surveys, a panel for each method, around the true prevalence."""
    figure, axes = style.panels(len(estimates), height=3, sharex=True, sharey=True)
    edges = np.arange(-0.5, 100 * max(map(np.max, estimates.values())) + 2, 1)
    for panel, (method, values) in zip(axes, estimates.items(), strict=True):
        look = style.method_style(method)
        shares = np.full(len(values), 100 / len(values))
        panel.hist(100 * values, edges.tolist(), weights=shares, color=look["color"])
        panel.axvline(100 * truth, color=style.RED, linestyle="--", label="True prevalence")
        panel.set(title=look["label"], xlabel="Estimated GAM (%)")
    axes[0].set_ylabel("Share of surveys (%)")
    axes[-1].legend()
    return figure


def replicate_scores(scores: Array, centre: float) -> Figure:
    """The bootstrap distribution of a cut-off's z-score, with Frison's limits."""
    figure, (axes,) = style.panels(height=3)
    axes.hist(scores, 40, color=style.PALE)
    axes.axvline(centre, color=style.BLUE, label="The survey's own z-score")
    for side, label in ((-1, "1.96 standard errors either side"), (1, None)):
        limit = centre + side * 1.96 * scores.std(ddof=1)
        axes.axvline(limit, color=style.BLUE, linestyle="--", label=label)
    axes.set(xlabel="z-score of the GAM cut-off (SDs from the mean)", ylabel="Replicates")
    style.legend_above(figure)
    return figure


def cluster_draws(counts: Array) -> Figure:
    """How often each cluster (columns) was drawn in each replicate (rows)."""
    figure, (axes,) = style.panels(height=2.4)
    axes.imshow(counts, cmap="Blues", vmin=0, vmax=6, aspect="auto")
    for (row, column), count in np.ndenumerate(counts):
        axes.text(column, row, str(count), ha="center", va="center", color=style.INK)
    axes.set_xticks(range(counts.shape[1]), map(str, range(1, counts.shape[1] + 1)))
    axes.set_yticks(range(len(counts)), map(str, range(1, len(counts) + 1)))
    axes.set(xlabel="Cluster", ylabel="Replicate")
    return figure


def cluster_shares(by_cluster: pd.DataFrame) -> Figure:
    """GAM in each cluster, from ``estimate(..., by="cluster")``, against the overall share."""
    figure, (axes,) = style.panels(height=3)
    gam = by_cluster[by_cluster["indicator"] == "gam"].sort_values("estimate")
    axes.plot(
        np.arange(1, len(gam) + 1), 100 * gam["estimate"], "o", color=style.INK, clip_on=False
    )
    axes.axhline(100 * gam["cases"].sum() / gam["n"].sum(), color=style.GREY, label="Whole survey")
    axes.set(xlabel="Clusters, from lowest to highest GAM", ylabel="GAM (%)", ylim=(0, None))
    axes.legend()
    return figure


def rounding_gap(mean: float, sd: float) -> Figure:
    """The strip between the cut-off that a count really uses and the one that PROBIT uses."""
    figure, (axes,) = style.panels(height=3)
    recorded = np.arange(120, 130)
    for chosen, colour, label in (
        (recorded < 125, style.ORANGE, "Counted as cases"),
        (recorded >= 125, style.PALE, "Not counted"),
    ):
        axes.bar(
            recorded[chosen],
            100 * _density(recorded[chosen], mean, sd),
            1,
            color=colour,
            label=label,
        )
    x, strip = np.linspace(119.5, 129.5, 50), np.linspace(124.5, 125, 5)
    axes.plot(x, 100 * _density(x, mean, sd), color=style.BLUE, label="Normal curve")
    axes.fill_between(
        strip,
        100 * _density(strip, mean, sd),
        facecolor="none",
        edgecolor=style.BLUE,
        hatch="////",
        label="PROBIT only",
    )
    axes.set(xlabel="MUAC (mm)", ylabel="Share per mm (%)", xticks=recorded)
    style.legend_above(figure)
    return figure
