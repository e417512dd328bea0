"""The figure and table of a bias regression."""

import pandas as pd
from matplotlib.figure import Figure

from malnut.display import style
from malnut.display.show import say, show_table
from malnut.display.studies import variable_name
from malnut.wording import number, p_value


def _term(row: pd.Series) -> str:
    return f"{variable_name(row['variable'])}: {row['level']}"


def coefficient_plot(coefficients: pd.DataFrame, printed: pd.DataFrame | None = None) -> Figure:
    """Each coefficient with its ordinary interval inside its clustered one, and any printed one."""
    terms = coefficients[coefficients["variable"] != ""]
    figure, (axes,) = style.panels(height=1.3 + 0.23 * len(terms))
    y = range(len(terms))
    axes.axvline(0, color=style.GREY, linewidth=1)
    axes.hlines(
        y,
        terms["lower_clustered"],
        terms["upper_clustered"],
        style.BLUE,
        linewidth=1.2,
        label="Clustered by source survey",
    )
    axes.hlines(y, terms["lower"], terms["upper"], style.ORANGE, linewidth=7, label="Ordinary")
    axes.plot(terms["coefficient"], y, "|", color=style.INK, markersize=8)
    if printed is not None:
        keys = ["variable", "level"]
        theirs = terms[keys].merge(printed, how="left", on=keys)["coefficient"]
        axes.plot(theirs, y, "D", color=style.INK, fillstyle="none", label="The paper's")
    axes.set_yticks(y, list(terms.apply(_term, axis=1)))
    axes.set(xlabel="Change in bias (percentage points)", ylim=(len(terms) - 0.5, -0.5))
    style.legend_above(figure)
    return figure


def show_coefficients(
    coefficients: pd.DataFrame,
    printed: pd.DataFrame,
    caption: str,
    name: str,
    *,
    folded: bool = False,
) -> None:
    """A model in the form of Frison's Table 3, with the printed coefficients beside it."""
    terms = coefficients[coefficients["variable"] != ""]
    if terms.empty:
        say(f"{caption} No variable passed the screening.")
        return
    theirs = printed.set_index(["variable", "level"])["coefficient"]

    def interval(row: pd.Series, suffix: str) -> str:
        return f"{number(row['lower' + suffix], 2)}; {number(row['upper' + suffix], 2)}"

    rows = [
        (
            _term(row),
            row["coefficient"],
            interval(row, ""),
            interval(row, "_clustered"),
            p_value(row["p_clustered"]),
            theirs.get((row["variable"], row["level"])),
        )
        for _, row in terms.iterrows()
    ]
    text = pd.DataFrame(
        rows,
        columns=["Level", "Ours", "Ordinary limits", "Clustered limits", "Clustered p", "Paper's"],
    )
    note = f"The reference levels are: {', '.join(terms['reference'].unique())}."
    show_table(text, caption, name, data=coefficients, notes=[note], folded=folded)
