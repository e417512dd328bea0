"""Figures and tables for burden, caseload and K."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullLocator, StrMethodFormatter

from malnut.burden.calibration import KEstimate, Period
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.display import style
from malnut.display.results import interval_mark
from malnut.display.show import show_table
from malnut.errors import listing
from malnut.wording import MISSING, number, percent, prevalence, with_limits

_MOST_UNFOLDED = 8


def bathtub_drawing() -> Figure:
    """Incidence flows in, prevalence is the level, and recovery and death drain it."""
    figure, (axes,) = style.panels(height=2.8)
    axes.add_patch(Rectangle((3, 1.5), 4, 1.3, color=style.SKY))
    axes.plot(
        [3, 3, 6.2, 6.2, np.nan, 6.6, 6.6, 7, 7],
        [3.6, 1.5, 1.5, 1, np.nan, 1, 1.5, 1.5, 3.6],
        color=style.INK,
        linewidth=3,
    )
    axes.plot(
        [2.2, 3.8, 3.8], [4.6, 4.6, 4.2], color=style.GREY, linewidth=9, solid_joinstyle="round"
    )
    for x, top, bottom in ((3.8, 4.0, 2.85), (6.4, 1.5, 0.2)):
        arrow = {"color": style.BLUE, "width": 4, "headwidth": 12}
        axes.annotate("", (x, bottom), (x, top), arrowprops=arrow)
    axes.text(4.2, 4.0, "Incidence: children become cases", va="center")
    axes.text(5, 2.15, "Prevalence: the cases today", ha="center", va="center")
    axes.text(6.1, 0.55, "Recovery and death", ha="right", va="center")
    axes.set(xlim=(1, 9), ylim=(0, 5))
    axes.axis("off")
    return figure


def bathtub_runs(runs: Mapping[str, pd.DataFrame]) -> Figure:
    """Current and cumulative cases over a year, a panel for each run."""
    figure, axes = style.panels(len(runs), sharey=True)
    for panel, (title, run) in zip(axes, runs.items(), strict=True):
        panel.plot(run["so_far"], "--", color=style.RED, label="All cases so far")
        panel.plot(run["current"], color=style.BLUE, label="Cases on the day")
        panel.set(title=title, xlabel="Month")
    axes[0].set(ylabel="Children", ylim=(0, None))
    axes[0].yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    return figure


def k_ranges(ranges: Mapping[str, Any], *, logarithmic: bool = False) -> Figure:
    """Values of K for a year, each with a range, against the default."""
    figure, (axes,) = style.panels(height=1.2 + 0.38 * len(ranges))
    floor = 0.1 if logarithmic else 0
    for y, k in enumerate(ranges.values()):
        centre, low, high = np.maximum([k.estimate, k.lower, k.upper], floor)
        interval_mark(axes, y, centre, low, high, color=style.BLUE, marker="o")
    axes.axvline(DEFAULT_K, color=style.RED, linestyle="--", label=f"The default, {DEFAULT_K}")
    if logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_locator(NullLocator())
    axes.set_yticks(range(len(ranges)), list(ranges))
    label = "K for a year (log scale)" if logarithmic else "K for a year"
    axes.set(xlabel=label, ylim=(len(ranges) - 0.5, -0.5))
    style.legend_above(figure)
    return figure


def show_periods(periods: Sequence[Period], caption: str, name: str) -> None:
    """A programme's inputs as they were understood."""
    rows = [
        {
            "Period": period.label,
            "Months": f"{period.months:g}",
            "Population": with_limits(period.population, 0),
            "Prevalence": prevalence(period.prevalence, 2),
            "Coverage": prevalence(period.coverage),
            "Admissions": with_limits(period.admissions, 0) if period.admissions else MISSING,
        }
        for period in periods
    ]
    show_table(pd.DataFrame(rows), caption, name)


def show_ks(ks: Mapping[str, Mapping[str, KEstimate]], caption: str, name: str) -> None:
    """K for a year, by period and method, with each estimate's notes."""
    flat = [(label, method, k) for label, row in ks.items() for method, k in row.items()]
    annual = [(label, method, k.over(12)) for label, method, k in flat]
    text = [
        {"Period": label} | {m.capitalize(): with_limits(k.over(12), 2) for m, k in row.items()}
        for label, row in ks.items()
    ]
    data = [(label, method, k.estimate, k.lower, k.upper) for label, method, k in annual]
    show_table(
        pd.DataFrame(text),
        caption,
        name,
        data=pd.DataFrame(data, columns=["period", "method", "annual_k", "lower", "upper"]),
        notes=dict.fromkeys(f"{label}: {note}" for label, _, k in flat for note in k.notes),
        folded=len(ks) > _MOST_UNFOLDED,
    )


def _label(table: pd.DataFrame) -> pd.Series:
    return (table["area"] + ", " + table["period"]).str.strip(", ")


def show_plan(plan: pd.DataFrame, caption: str, name: str) -> None:
    """Forecast admissions, with limits for a constant K and for one that varies."""

    def reach(low: float, high: float, population: float) -> str:
        return (
            MISSING
            if pd.isna(low)
            else f"{number(low)} to {number(high) if high < population else 'no useful limit'}"
        )

    varies = list(
        map(reach, plan["lower_if_k_varies"], plan["upper_if_k_varies"], plan["population"])
    )
    text = {
        "Period": _label(plan),
        "K for a year": plan["annual_k"].map(lambda k: number(k, 1)),
        "By the equation": plan["by_equation"].map(number),
        "Its limits if K varies": varies,
        "To order on": [with_limits(row, 0) for row in plan.itertuples()],
    }
    notes = [
        f"{label}: K is borrowed from the other areas, so its limits allow for K varying."
        for label in _label(plan)[~plan["own_area"]]
    ]
    if (varied := plan["k_has_varied"]).any():
        notes.append(
            "K has changed by more than the surveys' errors can explain in "
            f"{listing(_label(plan)[varied])}."
        )
    if (negative := plan["annual_k"] < 0).any():
        notes.append(
            f"K came out negative in {listing(_label(plan)[negative])}, so the equation took it as zero."
        )
    show_table(pd.DataFrame(text), caption, name, data=plan, notes=notes)


def plan_in_words(plan: pd.DataFrame) -> list[str]:
    """A sentence for each forecast, or one for them all if they are many."""
    if len(plan) > _MOST_UNFOLDED:
        return [
            f"Expect {number(plan['estimate'].sum())} admissions in all {len(plan)} areas and periods."
        ]
    return [
        f"{label}: expect {with_limits(row, 0)} admissions in {row.months:g} months, from {row.basis}."
        for label, row in zip(_label(plan), plan.itertuples(), strict=True)
    ]


def show_back_test(test: pd.DataFrame, caption: str, name: str) -> None:
    """Each period's admissions beside the forecast made without it."""
    text = {
        "Period": _label(test),
        "Admitted": test["admissions"].map(number),
        "Forecast from the others": [with_limits(row, 0) for row in test.itertuples()],
        "Error": test["error"].map(percent),
        f"Error with K = {DEFAULT_K}": test["error_with_default_k"].map(percent),
    }
    show_table(pd.DataFrame(text), caption, name, data=test, folded=len(test) > _MOST_UNFOLDED)
