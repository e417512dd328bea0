"""Figures and tables that compare two surveys."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from malnut.comparison.agreement import limits_of_agreement
from malnut.display import style
from malnut.display.results import draw_agreement, interval_mark
from malnut.display.show import say, show_table
from malnut.errors import listing
from malnut.wording import index_name, number, p_value, percent

_TEST_NAMES = {
    "paper": "z-test",
    "limits": "MOVER, from limits",
    "records": "MOVER, from records",
}


def indicator_name(name: object) -> str:
    """An indicator as a reader would write it.

    >>> indicator_name("gam_muac"), indicator_name("sam"), indicator_name("River, gam_whz")
    ('GAM by MUAC', 'SAM', 'River, GAM by WHZ')
    """
    return re.sub(
        r"\b([gms]am)(?:_(muac|whz|either))?\b",
        lambda found: found[1].upper() + (f" by {index_name(found[2])}" if found[2] else ""),
        str(name),
    ).replace("_", " ")


def facing_arms(higher: Sequence[float], lower: Sequence[float]) -> Figure:
    """Two prevalences, each (estimate, lower, upper) in %, with the margins that face each other."""
    figure, (axes,) = style.panels(height=1.9)
    for y, (limits, facing) in enumerate([(higher, higher[1]), (lower, lower[2])]):
        axes.plot(
            [limits[0], facing],
            [y, y],
            color=style.ORANGE,
            linewidth=7,
            solid_capstyle="butt",
            label="The margins that face each other",
        )
        interval_mark(axes, y, *limits, color=style.INK, marker="o", label="Estimate")
    axes.set_yticks([0, 1], ["First survey", "Second survey"])
    axes.set(xlabel="Prevalence (%)", ylim=(1.6, -0.6))
    style.legend_above(figure)
    return figure


def estimates_and_precision(shares: pd.DataFrame, first: str, second: str) -> Figure:
    """The paper's Figure 1: one survey's proportions against the other's, and their precision."""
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
    right.set(xlabel="First margin of error minus second (points)", ylabel="Indicators")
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
    """The differences with the smallest p-values. The saved table has them all."""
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
            (
                indicator_name(row.label),
                a + unit,
                b + unit,
                f"{gap} ({low}; {high})",
                p,
                row.significant_sidak,
            )
        )
    text = pd.DataFrame(
        rows,
        columns=["Indicator", "First", "Second", "Difference", "p", "Significant after correction"],
    )
    caption = f"The {len(text)} of {len(comparison)} differences with the smallest p-values."
    left_out = comparison.attrs["left_out"]
    notes = [
        "Each difference is the first survey minus the second, with 95% limits by MOVER. The last "
        "column uses Šidák's correction."
    ]
    if left_out:
        notes.append(
            "These were not compared wherever one survey has no interval for them: "
            f"{listing(map(indicator_name, left_out))}."
        )
    show_table(text, caption, "comparison", data=comparison, notes=notes)


def show_differences(by_index: Mapping[str, pd.DataFrame]) -> None:
    """The results of ``compare`` for each index."""
    if not by_index:
        say("The two surveys have no index of acute malnutrition in common.")
        return
    notes = dict.fromkeys(note for table in by_index.values() for note in table.attrs["notes"])
    data = pd.concat(by_index, names=["index"]).reset_index("index").reset_index(drop=True)
    rows = [
        (
            f"{indicator.upper()} by {index_name(index)}",
            "{} ({}; {})".format(*(number(100 * value, 2) for value in limits)),
            p_value(p),
        )
        for index, indicator, *limits, p in data.itertuples(index=False)
    ]
    show_table(
        pd.DataFrame(rows, columns=["Indicator", "Difference (points)", "p"]),
        "Counted prevalence in the first survey minus that in the second, with 95% limits.",
        "prevalence_differences",
        data=data,
        notes=notes,
    )


def show_rates(rates: pd.DataFrame, heading: str, caption: str, name: str, pairs: int) -> None:
    """How often each test found a difference in ``pairs`` synthetic pairs, with its error."""

    def cell(rate: float) -> str:
        if not rate:
            return f"0 of {pairs:,}"
        return f"{percent(rate)} ± {number(100 * (rate * (1 - rate) / pairs) ** 0.5, 1)}"

    show_table(
        rates[list(_TEST_NAMES)].map(cell).rename(columns=_TEST_NAMES).reset_index(names=heading),
        caption,
        name,
        data=rates.reset_index(names="setting"),
        notes=[
            f"Each row uses {pairs:,} pairs of synthetic surveys. The number after ± is the Monte "
            "Carlo standard error, in percentage points."
        ],
    )
