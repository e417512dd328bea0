"""Figures and tables for RAM-OP surveys and for comparing surveys."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from malnut.display import style
from malnut.display.page import say, show_figure, show_heading, show_table
from malnut.display.results import draw_agreement, interval_mark
from malnut.errors import listing
from malnut.files.names import plain
from malnut.ramop.results import NOT_COLLECTED
from malnut.studies.agreement import limits_of_agreement
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, footnotes, number, prevalence, with_limits

_GROUPS = {"all": (style.INK, "o"), "men": (style.BLUE, "s"), "women": (style.ORANGE, "^")}


def pyramid(survey: Survey) -> Figure:
    """The sample's men and women by five-year age group, unweighted."""
    people = survey.data.dropna(subset=["age", "sex"])
    bands = (np.minimum(people["age"], 90) // 5 * 5).astype(int)
    counts = (
        pd.crosstab(bands, people["sex"])
        .reindex(range(bands.min(), 95, 5), columns=[1, 2])
        .fillna(0)
    )
    figure, (axes,) = style.panels(height=3)
    labels = [f"{low} to {low + 4}" if low < 90 else "90 or more" for low in counts.index]
    axes.barh(labels, -counts[1], color=_GROUPS["men"][0], label="Men")
    axes.barh(labels, counts[2], color=_GROUPS["women"][0], label="Women")
    reach = 1.1 * counts.to_numpy().max()
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    axes.set(xlabel="People in the sample", ylabel="Age (years)", xlim=(-reach, reach))
    axes.legend()
    return figure


def _module_chart(shares: pd.DataFrame) -> Figure:
    labels = list(shares["label"].unique())
    figure, (axes,) = style.panels(height=1.1 + 0.3 * len(labels))
    for row in shares.itertuples():
        colour, marker = _GROUPS[row.group]
        y = labels.index(row.label) + 0.25 * (list(_GROUPS).index(row.group) - 1)
        limits = (100 * row.estimate, 100 * row.lower, 100 * row.upper)
        interval_mark(
            axes,
            y,
            *limits,
            color=colour,
            marker=marker,
            markersize=4,
            label=row.group.capitalize(),
        )
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel="Share of people (%)", xlim=(0, None), ylim=(len(labels) - 0.4, -0.6))
    style.legend_above(figure)
    return figure


def show_modules(results: pd.DataFrame) -> None:
    """Each module of ``ramop_estimates`` as a chart and a table, and those not collected by name."""
    results = results[
        (results["group"] == "all") | ~results["indicator"].isin(["sex_male", "sex_female"])
    ]
    absent = results["note"].str.startswith(NOT_COLLECTED)
    whole = absent.groupby(results["module"], sort=False).all()
    if whole.any():
        say(f"Not collected: {listing(whole.index[whole].str.lower(), most=20)}.")
    for module in whole.index[~whole]:
        rows = results[results["module"] == module]
        show_heading(module)
        shares = rows[(rows["kind"] == "proportion") & rows["estimate"].notna()]
        shares = shares[shares.groupby("indicator")["n"].transform("max") >= 30]
        if shares["indicator"].nunique() > 1:
            alt = (
                f"Points with intervals for each indicator of {module.lower()}; the table below "
                "has the numbers."
            )
            show_figure(_module_chart(shares), f"{module}, with 95% intervals.", alt)
        marks, notes = footnotes(rows["note"])
        cells = [
            (prevalence(row) if row.kind == "proportion" else with_limits(row))
            if row.n
            else MISSING
            for row in rows.itertuples()
        ]
        rows_text = rows.assign(cell=cells, marks=marks).groupby("label", sort=False)
        text = pd.DataFrame(
            {"Indicator": label, "n": part["n"].iloc[0]}
            | dict(zip(part["group"].str.capitalize(), part["cell"], strict=True))
            | {"Notes": ", ".join(sorted(set(", ".join(part["marks"]).replace(",", " ").split())))}
            for label, part in rows_text
        )
        text = text if notes else text.drop(columns="Notes")
        show_table(
            text, f"{module}: estimates with 95% limits.", plain(module), data=rows, notes=notes
        )


def estimates_and_precision(shares: pd.DataFrame, first: str, second: str) -> Figure:
    """The paper's Figure 1: one survey's proportions against the other's, and their half-widths."""
    figure, (left, right) = style.panels(2)
    left.axline((0, 0), slope=1, color=style.GREY, linewidth=1)
    left.plot(
        100 * shares["estimate_first"],
        100 * shares["estimate_second"],
        "o",
        color=style.BLUE,
        alpha=0.6,
    )
    left.set(xlabel=f"{first} (%)", ylabel=f"{second} (%)")
    right.hist(100 * shares["precision"], 15, color=style.BLUE)
    right.axvline(0, color=style.GREY, linewidth=1)
    right.set(xlabel="First half-width minus second (points)", ylabel="Indicators")
    return figure


def bland_altman(shares: pd.DataFrame) -> Figure:
    """The paper's Figure 2: each difference against the mean of the two estimates."""
    figure, (axes,) = style.panels()
    differences = 100 * shares["difference"]
    axes.plot(
        50 * (shares["estimate_first"] + shares["estimate_second"]),
        differences,
        "o",
        color=style.BLUE,
        alpha=0.6,
    )
    draw_agreement(axes, limits_of_agreement(differences), "Mean difference")
    axes.set(xlabel="Mean of the two estimates (%)", ylabel="First minus second (points)")
    style.legend_above(figure)
    return figure


def show_comparison(comparison: pd.DataFrame, most: int = 15) -> None:
    """The indicators that differ most surely. The CSV has them all."""
    rows = []
    for row in comparison.nsmallest(most, "p").itertuples():
        scale, unit = (100, "%") if row.kind == "proportion" else (1, "")
        decimals = 1 if abs(scale * (row.upper - row.lower)) > 1 else 2
        a, b, gap, low, high = (
            number(scale * value, decimals)
            for value in (
                row.estimate_first,
                row.estimate_second,
                row.difference,
                row.lower,
                row.upper,
            )
        )
        p = number(row.p, 4) if row.p >= 0.0001 else "<0.0001"
        rows.append(
            (row.label, a + unit, b + unit, f"{gap} ({low}; {high})", p, row.significant_sidak)
        )
    text = pd.DataFrame(
        rows, columns=["Indicator", "First", "Second", "Difference", "p", "Passes Šidák"]
    )
    caption = f"The {len(text)} of {len(comparison)} differences with the smallest p-values."
    left_out = comparison.attrs["left_out"]
    notes = [f"Not compared, for lack of an interval in both: {listing(left_out)}."] * bool(
        left_out
    )
    show_table(text, caption, "comparison", data=comparison, notes=notes)
