"""Figures and tables for the simulation studies."""

from collections.abc import Mapping, Sequence
from itertools import product

import pandas as pd
from matplotlib.figure import Figure

from malnut.arrays import Array
from malnut.comparison.agreement import limits_of_agreement
from malnut.display import results, style
from malnut.display.show import say, show_table
from malnut.errors import counted
from malnut.surveys.collection import Surveys
from malnut.wording import METHOD_NAMES, MISSING, number, percent, with_limits


def variable_name(name: str) -> str:
    """A column's name as a heading."""
    return "True GAM" if name == "gam_category" else name.replace("_", " ").capitalize()


def in_order(methods: Sequence[str]) -> list[str]:
    """Methods in the book's order."""
    return [name for name in METHOD_NAMES if name in set(methods)]


def score_lines(
    summary: pd.DataFrame, score: str, label: str, reference: float | None = None
) -> Figure:
    """A score against sample size: a row of panels per indicator, and a column per index.

    A column ``printed``, in points, adds the paper's figures as dashed lines.
    """
    indices, indicators = (sorted(summary[name].unique()) for name in ("index", "indicator"))
    panels = {
        f"{indicator.upper()} by {index.upper()}": summary[
            (summary["indicator"] == indicator) & (summary["index"] == index)
        ].pivot(index="sample_size", columns="method")
        for indicator, index in product(indicators, indices)
    }
    ours = {
        title: 100 * wide[score][in_order(wide[score].columns)] for title, wide in panels.items()
    }
    figure = results.lines(ours, "Sample size", label, reference, columns=2, share_y=False)
    if "printed" in summary:
        for axes, wide in zip(figure.axes, panels.values(), strict=False):
            for method, theirs in wide["printed"].dropna(axis=1, how="all").items():
                axes.plot(theirs, "--", color=style.method_style(str(method))["color"])
    return figure


def interval_ladder(lower: Array, upper: Array, truth: float) -> Figure:
    """Simulated surveys' intervals side by side, with those that miss the truth picked out."""
    figure, (axes,) = style.panels(height=3)
    covers = (lower <= truth) & (truth <= upper)
    for chosen, colour, width, label in (
        (covers, style.SKY, 1.5, "Contains the truth"),
        (~covers, style.RED, 3, "Does not contain the truth"),
    ):
        limits = 100 * lower[chosen], 100 * upper[chosen]
        axes.vlines(chosen.nonzero()[0] + 1, *limits, colour, linewidth=width, label=label)
    axes.axhline(100 * truth, color=style.INK, linewidth=1, label="Truth")
    axes.set(xlabel="Simulated survey", ylabel="GAM (%)", ylim=(0, None))
    style.legend_above(figure)
    return figure


def error_scatter(truth: Array, errors: Array) -> Figure:
    """Dale's Figure 1: each simulated survey's error against its population's prevalence."""
    figure, (axes,) = style.panels()
    axes.plot(100 * truth, 100 * errors, ".", color=style.GREEN, alpha=0.35, markersize=2.5)
    results.draw_agreement(axes, limits_of_agreement(100 * errors), "Bias")
    axes.set(xlabel="True GAM (%)", ylabel="Estimate minus truth (points)")
    style.legend_above(figure)
    return figure


def show_database(surveys: Surveys, study: pd.DataFrame) -> None:
    """Say which surveys a study used, and list every one that it left out."""
    used = counted(study["survey"].nunique(), "synthetic survey" if surveys.synthetic else "survey")
    excluded = study.attrs["excluded"]
    say(
        f"The study ran on {used}. It left out {counted(len(excluded), 'survey')}, either completely "
        "or for one index."
        if excluded
        else f"The study ran on {used}.",
        kind="key",
    )
    if excluded:
        table = pd.DataFrame(excluded.items(), columns=["Survey", "Reason"])
        show_table(table, "The surveys left out.", "excluded", folded=len(table) > 12)


def show_scores(
    table: pd.DataFrame,
    score: str,
    rows: Sequence[str],
    caption: str,
    name: str,
    decimals: int = 1,
    *,
    folded: bool = False,
) -> None:
    """A score in points, a column per method, with any ``printed`` figure in square brackets."""
    printed = table["printed"] if "printed" in table else [float("nan")] * len(table)
    cells = [
        number(100 * ours, decimals) + ("" if pd.isna(theirs) else f" [{number(theirs, decimals)}]")
        for ours, theirs in zip(table[score], printed, strict=True)
    ]
    keys = table[list(rows)].drop_duplicates()
    wide = table.assign(cell=cells).pivot(index=list(rows), columns="method", values="cell")
    wide = keys.join(wide[in_order(wide.columns)].fillna(MISSING), on=list(rows))
    for column in {"index", "indicator"} & set(rows):
        wide[column] = wide[column].str.upper()
    headings = {row: variable_name(row) for row in rows}
    note = f"Monte Carlo error is at most {100 * table[f'{score}_mc'].max():.{decimals + 1}f} (one SE)."
    if "printed" in table:
        note += " The paper's figures are in square brackets."
    show_table(
        wide.rename(columns=headings | METHOD_NAMES),
        caption,
        name,
        data=table,
        notes=[note],
        folded=folded,
    )


def show_shapes(shapes: Mapping[str, pd.DataFrame]) -> None:
    """The median and quartiles of each feature, a column per database."""
    names = {
        "sd": "SD",
        "icc": "Intra-cluster correlation",
        "on_fives": "Share ending in 0 or 5",
        "kurtosis": "Excess kurtosis",
    }
    columns = {
        title: {
            f"{row.index.upper()}: {names.get(row.feature, row.feature.capitalize())}": with_limits(
                row, 2
            )
            for row in table.itertuples(index=False)
        }
        for title, table in shapes.items()
    }
    table = pd.DataFrame(columns).fillna(MISSING).reset_index(names="Feature")
    show_table(table, "Shapes of the surveys: median (lower quartile; upper quartile).", "shapes")


def show_validation(
    summary: pd.DataFrame, caption: str, name: str, *, folded: bool = False
) -> None:
    """The Bayesian PROBIT's coverage and error. The folded form has MAM and the worst survey too."""
    rows = summary if folded else summary[summary["indicator"] != "mam"]
    text = {
        "Indicator": rows["indicator"].str.upper(),
        "n": rows["sample_size"],
        "Coverage": rows["coverage"].map(percent),
        "Bias (points)": 100 * rows["bias"],
        "RMSE ÷ count's": rows["against_classic"],
        "RMSE ÷ PROBIT's": rows["against_probit"],
        "Width ÷ count's": rows["width_against_classic"],
        "Worst coverage": rows["worst_coverage"].map(lambda p: percent(p, 0)),
    }
    text |= {"Worst survey": rows["worst_survey"]} if folded else {}
    show_table(pd.DataFrame(text), caption, name, data=summary, folded=folded)


def calibration_panels(table: pd.DataFrame) -> Figure:
    """The mean truth against the mean estimate in each band, with a panel for each index."""
    figure, axes = style.panels(2, height=3, sharex=True, sharey=True)
    for panel, (index, rows) in zip(axes, table.groupby("index"), strict=True):
        panel.axline((0, 0), slope=1, color=style.GREY, linestyle=":")
        for method, own in rows.groupby("method"):
            panel.plot(100 * own["estimate"], 100 * own["truth"], **style.method_style(str(method)))
        panel.set(title=str(index).upper(), xlabel="Estimated SAM (%)")
    axes[0].set_ylabel("True SAM (%)")
    style.legend_above(figure)
    return figure


def show_calibration(table: pd.DataFrame, caption: str, name: str) -> None:
    """Show the mean truth in each band of estimates, and how often it is outside the interval."""
    shares = {
        "estimate": "Mean estimate",
        "truth": "Mean truth",
        "above_upper": "Truth above the interval",
        "below_lower": "Truth below the interval",
    }
    headings = {"sample_size": "n", "method": "Method", "band": "Estimate"} | shares
    text = table.assign(method=table["method"].map(METHOD_NAMES))[list(headings)]
    formats = dict.fromkeys(shares.values(), percent)
    show_table(text.rename(columns=headings), caption, name, formats, data=table)


def low_estimates_in_words(table: pd.DataFrame) -> list[str]:
    """What the truth was in the smallest samples, where "bayes" put SAM under 1%."""
    low = table.query(
        "method == 'bayes' and band == 'under 1%' and sample_size == sample_size.min()"
    )
    return [
        f"Take the samples of {row['sample_size']} children whose Bayesian estimate of SAM by "
        f"{row['index'].upper()} was under 1%. Their mean estimate was {percent(row['estimate'])}, but "
        f"their mean true SAM was {percent(row['truth'])}. In {percent(row['above_upper'], 0)} of "
        "these samples, the truth was above the upper limit."
        for row in low.to_dict("records")
    ]
