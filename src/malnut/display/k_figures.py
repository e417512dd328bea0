"""Figures and tables for burden, caseload and K."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullLocator, StrMethodFormatter

from malnut.burden.calibration import KEstimate, Period
from malnut.burden.caseload_distribution import Area, total_caseload
from malnut.burden.caseload_equation import DEFAULT_K
from malnut.display import style
from malnut.display.results import interval_mark
from malnut.display.show import say, show_table
from malnut.errors import listing
from malnut.teaching.incidence import pooling_coverage
from malnut.wording import MISSING, number, percent, prevalence, with_limits

_MOST_UNFOLDED = 8
_LONGEST_ORDER = 36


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
        panel.plot(run["so_far"], "--", color=style.RED, label="Cumulative cases")
        panel.plot(run["current"], color=style.BLUE, label="Cases on that day")
        panel.set(title=title, xlabel="Month")
    axes[0].set(ylabel="Children", ylim=(0, None))
    axes[0].yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    return figure


def k_ranges(ranges: Mapping[str, Any], *, logarithmic: bool = False) -> Figure:
    """Values of K for a year, each with a range, against the conventional value."""
    figure, (axes,) = style.panels(height=1.2 + 0.38 * len(ranges))
    floor = 0.1 if logarithmic else 0
    for y, k in enumerate(ranges.values()):
        centre, low, high = np.maximum([k.estimate, k.lower, k.upper], floor)
        interval_mark(axes, y, centre, low, high, color=style.BLUE, marker="o")
    axes.axvline(
        DEFAULT_K, color=style.RED, linestyle="--", label=f"The conventional K, {DEFAULT_K}"
    )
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


def show_pooling_coverage(programmes: int, seed: int) -> None:
    """Simulate three districts of four years each, and show how often the pooled intervals hold."""
    between_areas, between_years = 0.4, 0.15
    trials = pooling_coverage(between_areas, between_years, programmes=programmes, seed=seed)
    headings = {
        "typical": "Confidence interval contains the typical K",
        "new_area": "Prediction interval contains the new district's K",
    }
    ways = trials["by_area"].map(
        {False: "Twelve independent values", True: "Years within districts"}
    )
    error = trials.filter(like="_se").to_numpy().max()
    show_table(
        pd.DataFrame({"Analysis": ways} | {text: trials[name] for name, text in headings.items()}),
        f"Coverage of the 95% intervals in {programmes:,} synthetic programmes.",
        "pooling_coverage",
        dict.fromkeys(headings.values(), lambda share: percent(share, 0)),
        data=trials,
        notes=[
            f"The true log(1 + K) has an SD of {between_areas} between districts, and of "
            f"{between_years} between the years of one district. The Monte Carlo standard error of "
            f"each percentage is at most {100 * error:.1f} points."
        ],
    )
    say(
        *(
            f"If the districts are {'allowed for' if row.by_area else 'ignored'}, the confidence "
            f"interval contains the typical K in {percent(row.typical, 0)} of the programmes. The "
            f"prediction interval contains the new district's K in {percent(row.new_area, 0)}."
            for row in trials.itertuples()
        )
    )


def months_ahead(plan: pd.DataFrame) -> float:
    """Find the length of the period to order for.

    Parameters
    ----------
    plan
        The result of :func:`plan`, with a row for each area and future period.

    Returns
    -------
    float
        The months that an area's future periods add up to, and 36 at most.
    """
    return min(float(plan.groupby("area")["months"].sum().max()), _LONGEST_ORDER)


def as_ordered(plan: pd.DataFrame, areas: Sequence[Area]) -> pd.DataFrame:
    """A plan with the order's own forecast, in each row for the same area and period.

    The two can differ, because an order also uses the figures of years that give no K.
    """
    plan = plan.copy()
    for area in areas:
        key = [area.figures.area, area.figures.period, area.figures.months]
        if (row := (plan[["area", "period", "months"]] == key).all(axis=1)).any():
            plan.loc[row, ["estimate", "lower", "upper"]] = list(total_caseload([area]))
            plan.loc[row, "basis"] = area.basis
    return plan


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
        "Forecast for the order": [with_limits(row, 0) for row in plan.itertuples()],
        "K for a year": plan["annual_k"].map(lambda k: number(k, 1)),
        "Forecast from K, for comparison": plan["by_equation"].map(number),
        "Limits of the forecast from K, if K varies": varies,
    }
    notes = [
        f"{label}: there are no past admissions, so K comes from the other areas."
        for label in _label(plan)[~plan["own_area"]]
    ]
    if (varied := plan["k_has_varied"]).any():
        notes.append(
            "K has changed by more than the surveys' sampling errors can explain in "
            f"{listing(_label(plan)[varied])}."
        )
    if (negative := plan["annual_k"] < 0).any():
        notes.append(
            f"The estimate of K is negative in {listing(_label(plan)[negative])}, so the equation "
            "uses a K of zero."
        )
    show_table(pd.DataFrame(text), caption, name, data=plan, notes=notes)


def plan_in_words(plan: pd.DataFrame) -> list[str]:
    """A sentence for each forecast, or one for them all if they are many."""
    if len(plan) > _MOST_UNFOLDED:
        return [
            f"Expect {number(plan['estimate'].sum())} admissions in all {len(plan)} areas and periods."
        ]
    return [
        f"{label}: expect {with_limits(row, 0)} admissions in {row.months:g} months. "
        f"This forecast is based on {row.basis}."
        for label, row in zip(_label(plan), plan.itertuples(), strict=True)
    ]


def show_back_test(test: pd.DataFrame, caption: str, name: str) -> None:
    """Each period's admissions beside the forecast made without it."""
    text = {
        "Period": _label(test),
        "Admitted": test["admissions"].map(number),
        "Forecast with the other periods' K": [with_limits(row, 0) for row in test.itertuples()],
        "Error": test["error"].map(percent),
        f"Error with K = {DEFAULT_K}": test["error_with_default_k"].map(percent),
    }
    show_table(pd.DataFrame(text), caption, name, data=test, folded=len(test) > _MOST_UNFOLDED)
