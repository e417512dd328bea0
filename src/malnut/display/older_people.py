"""Figures and tables for RAM-OP surveys."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from malnut.display import style
from malnut.display.page import say, show_figure, show_heading, show_table
from malnut.display.results import interval_mark
from malnut.errors import listing
from malnut.files.names import plain
from malnut.ramop.results import NOT_COLLECTED
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, footnotes, number, percent, prevalence, with_limits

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


def show_coverage(coverage: pd.DataFrame, surveys: int) -> None:
    """The results of ``ram_coverage``, with RAM-OP's interval and the count's side by side."""

    def cell(row: pd.Series) -> str:
        return f"{number(100 * row['coverage'])} ± {number(100 * row['error'], 1)}"

    rows = []
    settings = coverage.groupby(["indicator", "shape", "icc", "spread"], sort=False)
    for (indicator, shape, icc, spread), part in settings:
        ram, count = (part.set_index("method").loc[name] for name in ("ram", "classic"))
        rows.append(
            {
                "Shape": shape,
                "ICC": f"{icc:g}",
                "PSUs vary by": percent(spread, 0),
                "Indicator": indicator.upper(),
                "Truth": percent(ram["truth"]),
                "RAM-OP covers (%)": cell(ram),
                "Count covers (%)": cell(count),
            }
        )
    show_table(
        pd.DataFrame(rows).sort_values("Indicator", kind="stable"),
        f"Coverage of the 95% interval in {surveys:,} synthetic surveys of each population.",
        "ram_coverage",
        data=coverage,
        notes=["ICC is the intra-cluster correlation; ± is one Monte Carlo standard error."],
    )
