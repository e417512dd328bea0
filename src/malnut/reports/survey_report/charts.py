"""The figures of a survey's report."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from malnut.display import style
from malnut.display.results import interval_mark
from malnut.prevalence.sample import Sample
from malnut.quality import ipc
from malnut.quality.summaries import to_quote
from malnut.surveys.survey import Survey

_SHADES = ("#f7f7f2", "#fdeec2", "#fbcf8f", "#f2a582", "#d98c8c")
_MOST_LABELS = 40


def against_thresholds(
    survey: Survey, estimates: pd.DataFrame, doubted: Collection[str] = ()
) -> Figure:
    """GAM by each index over that index's own phases, unless it is ``doubted``."""
    rows = [to_quote(estimates, index) for index in survey.indices[::-1]]
    figure, (axes,) = style.panels(height=0.65 + 0.55 * len(rows))
    furthest = np.nanmax([row[["estimate", "upper"]].to_numpy(float) for row in rows])
    right = min(max(35 if "whz" in survey.indices else 20, 110 * furthest), 100)
    for y, row in enumerate(rows):
        scale = (
            ipc.SCALES[row["index"]]
            if survey.population == "children" and row["index"] not in doubted
            else {}
        )
        edges = [*(100 * start for start in scale), right]
        for low, high, phase, shade in zip(edges, edges[1:], scale.values(), _SHADES, strict=False):
            axes.barh(y, high - low, 0.92, left=low, color=shade, edgecolor="white")
            label = phase.name.replace(" or ", "–").capitalize()
            if high - low < right / 9:
                label = label.removeprefix("Phase ")
            axes.text((low + high) / 2, y - 0.22, label, ha="center", va="center", size=8)
        limits = 100 * row[["estimate", "lower", "upper"]].to_numpy(float)
        interval_mark(axes, y + 0.18, *limits, color=style.INK, marker="o")
    axes.set_yticks(
        range(len(rows)),
        [
            row["index"].upper() + ", weighted\nby age" * (row["method"] == "age-weighted")
            for row in rows
        ],
    )
    axes.set(xlabel="GAM (%)", xlim=(0, right), ylim=(len(rows) - 0.5, -0.5))
    return figure


def against_reference(survey: Survey) -> Figure:
    """The survey's WHZ, and the standard normal curve of WHO's reference children."""
    sample, width = Sample.of(survey, "whz").measured(), 0.25
    figure, (axes,) = style.panels(height=2.8)
    edges = np.arange(-5, 5 + width, width)
    shares = 100 * sample.weights / sample.weights.sum()
    axes.hist(sample.values, edges.tolist(), weights=shares, color=style.SKY, label="This survey")
    z = np.linspace(-5, 5, 200)
    curve = 100 * width * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    axes.plot(z, curve, color=style.INK, label="WHO's reference")
    for cut_off in (-3, -2):
        axes.axvline(cut_off, color=style.GREY, linestyle=":", linewidth=1)
    axes.set(xlabel=style.AXIS_LABELS["whz"], ylabel="Share of children (%)")
    axes.legend()
    return figure


def ages(survey: Survey) -> Figure:
    """How many there are of each sex at each age, in months for children and in years otherwise."""
    children, data = survey.population == "children", survey.data
    figure, (axes,) = style.panels(height=2.6)
    edges = (
        np.arange(6, 61) if children else np.arange(data["age"].min() // 1, data["age"].max() + 2)
    )
    names = ("Boys", "Girls") if children else ("Men", "Women")
    each = [data["age"][data["sex"] == code].dropna() for code in (1, 2)]
    axes.hist(each, edges.tolist(), stacked=True, label=names, color=[style.BLUE, style.ORANGE])
    axes.set(xlabel="Age (months)" if children else "Age (years)", ylabel="Number in the sample")
    if children:
        axes.set_xticks(range(6, 61, 6))
    style.legend_above(figure)
    return figure


def clusters(table: pd.DataFrame) -> Figure:
    """Each cluster's cases, with the number that its size would lead one to expect."""
    figure, (axes,) = style.panels(height=2.8)
    x = np.arange(1, len(table) + 1)
    for label, colour, top in (
        ("Moderate", style.ORANGE, table["sam"] + table["mam"]),
        ("Severe", style.RED, table["sam"]),
    ):
        axes.stairs(top, np.append(x, len(x) + 1) - 0.5, fill=True, color=colour, label=label)
    share = (table["sam"] + table["mam"]).sum() / table["n"].sum()
    axes.plot(x, share * table["n"], "_", color=style.INK, label="Expected for its size")
    axes.set(xlabel="Cluster, in the order of the file", ylabel="Cases")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    if len(table) <= _MOST_LABELS and table["cluster"].astype(str).str.len().max() <= 4:
        axes.set_xticks(x, table["cluster"].astype(str), size=7, rotation=90)
    style.legend_above(figure)
    return figure
