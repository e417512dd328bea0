"""Figures of estimates and of simulation results."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from malnut.burden.figures_with_limits import Interval
from malnut.display import style
from malnut.wording import METHOD_NAMES, index_name


def interval_mark(
    axes: Axes, y: float, centre: float, low: float, high: float, **look: Any
) -> None:
    """A point with a horizontal interval."""
    axes.plot([low, high], [y, y], color=look["color"])
    axes.plot([centre], [y], linestyle="none", **look)


def intervals(results: pd.DataFrame) -> Figure:
    """Ungrouped results of ``estimate``: each indicator's interval by each method."""
    figure, (axes,) = style.panels(height=1.4 + 0.22 * len(results))
    methods, indicators = list(results["method"].unique()), list(results["indicator"].unique())
    for row in results.itertuples(index=False):
        offset = (methods.index(row.method) - (len(methods) - 1) / 2) * 0.7 / len(methods)
        limits = (100 * row.estimate, 100 * row.lower, 100 * row.upper)
        interval_mark(
            axes,
            indicators.index(row.indicator) + offset,
            *limits,
            **style.method_style(row.method),
        )
    axes.set_yticks(range(len(indicators)), [name.upper() for name in indicators])
    axes.set(xlabel="Prevalence (%)", xlim=(0, None), ylim=(len(indicators) - 0.5, -0.5))
    style.legend_above(figure)
    return figure


def group_intervals(grouped: pd.DataFrame) -> Figure:
    """One indicator's counted prevalence in each group, with a panel for each index."""
    labels = list(dict.fromkeys(grouped.iloc[:, 0]))
    figure, axes = style.panels(
        grouped["index"].nunique(), height=1.2 + 0.22 * len(labels), sharex=True, sharey=True
    )
    for panel, (index, rows) in zip(axes, grouped.groupby("index", sort=False), strict=True):
        for label, limits in zip(
            rows.iloc[:, 0], 100 * rows[["estimate", "lower", "upper"]].to_numpy(), strict=True
        ):
            interval_mark(panel, labels.index(label), *limits, **style.method_style("classic"))
        panel.set(title=index_name(index), xlabel="Prevalence (%)")
    axes[0].set_yticks(range(len(labels)), [str(label)[:30] for label in labels])
    axes[0].set(xlim=(0, None), ylim=(len(labels) - 0.5, -0.5))
    return figure


def draw_agreement(axes: Axes, agreement: Interval, centre: str) -> None:
    """A solid line at the mean difference, and dotted ones at the limits of agreement."""
    axes.axhline(agreement.estimate, color=style.INK, label=centre)
    for limit in (agreement.lower, agreement.upper):
        axes.axhline(limit, color=style.INK, linestyle=":", label="Limits of agreement")


def draw_lines(axes: Axes, table: pd.DataFrame, reference: float | None = None) -> None:
    """Each column against the index. A column named for a method gets that method's look."""
    for name, marker, dash in zip(table, cycle("os^Dv"), cycle(["-", "--", "-.", ":"])):
        look = {"label": str(name), "marker": marker, "linestyle": dash}
        axes.plot(table[name], **(style.method_style(name) if name in METHOD_NAMES else look))
    if reference is not None:
        axes.axhline(reference, color=style.GREY, linewidth=1, linestyle=":", zorder=0)


def lines(
    tables: pd.DataFrame | Mapping[str, pd.DataFrame],
    xlabel: str,
    ylabel: str,
    reference: float | None = None,
    *,
    columns: int | None = None,
    share_y: bool = True,
) -> Figure:
    """A line for each column of a table; with several tables, a titled panel for each."""
    titled = {"": tables} if isinstance(tables, pd.DataFrame) else tables
    columns = columns or len(titled)
    rows = -(-len(titled) // columns)
    figure, axes = style.panels(columns, rows, 1.2 + 2.2 * rows, sharey=share_y, sharex=True)
    for position, (title, table) in enumerate(titled.items()):
        draw_lines(axes[position], table, reference)
        axes[position].set(
            title=title,
            xlabel=xlabel if position >= len(titled) - columns else "",
            ylabel="" if position % columns else ylabel,
        )
    style.legend_above(figure, columns=3)
    return figure


def effects(table: pd.DataFrame) -> Figure:
    """GAM under each fault by each method, a panel for each index, from ``effects_of_faults``."""
    figure, axes = style.panels(2, height=3.4, sharex=True, sharey=True)
    for panel, index in zip(axes, ("whz", "muac"), strict=True):
        rows = 100 * table.xs(index, level="index")
        panel.axvline(rows["classic"].iloc[0], color=style.GREY, linestyle=":", linewidth=1)
        for shift, method in zip((-0.12, 0.12), rows, strict=True):
            heights = [place + shift for place in range(len(rows))]
            panel.plot(rows[method], heights, linestyle="none", **style.method_style(method))
        panel.set_yticks(range(len(rows)), [name.capitalize() for name in rows.index])
        panel.set(title=index_name(index), xlabel="GAM (%)", xlim=(0, None))
        panel.grid(axis="y", color=style.PALE, linewidth=0.5)
    axes[0].invert_yaxis()
    style.legend_above(figure)
    return figure
