"""Figures and tables for RAM-OP surveys."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from malnut.display import style
from malnut.display.results import interval_mark
from malnut.display.show import say, show_figure, show_heading, show_table
from malnut.errors import advice, counted, listing
from malnut.files.plain_text import plain
from malnut.ramop.estimates import NOT_COLLECTED
from malnut.ramop.oedema import severe_signs
from malnut.remedies import ChangeSetting
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, footnotes, number, percent, prevalence, with_limits

_GROUPS = {"all": (style.INK, "o"), "men": (style.BLUE, "s"), "women": (style.ORANGE, "^")}
_FEWEST_CHARTED = 30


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


def show_pyramid(survey: Survey) -> None:
    """Show the sample by age and sex."""
    show_figure(
        pyramid(survey),
        "The sample by age and sex. If a group is smaller than you expect, the teams may have missed "
        "people who were away at work, or who could not come to the door.",
        "An age pyramid, with men to the left and women to the right.",
    )


def _draw_groups(axes: Axes, rows: pd.DataFrame, scale: float) -> None:
    labels = list(rows["label"].unique())
    for row in rows.itertuples():
        colour, marker = _GROUPS[row.group]
        y = labels.index(row.label) + 0.25 * (list(_GROUPS).index(row.group) - 1)
        limits = (scale * row.estimate, scale * row.lower, scale * row.upper)
        look = {"color": colour, "marker": marker, "label": row.group.capitalize()}
        interval_mark(axes, y, *limits, markersize=4, clip_on=False, **look)
    for stripe in range(1, len(labels), 2):
        axes.axhspan(stripe - 0.5, stripe + 0.5, color=style.PALE, alpha=0.25, linewidth=0)
    axes.set_yticks(range(len(labels)), labels)
    axes.set(ylim=(len(labels) - 0.5, -0.5))


def _module_chart(rows: pd.DataFrame) -> Figure:
    """The shares on one scale, and below them each mean on a scale of its own."""
    is_share = rows["kind"] == "proportion"
    parts = [rows[is_share]] if is_share.any() else []
    parts += [part for _, part in rows[~is_share].groupby("indicator", sort=False)]
    lines = [part["label"].nunique() for part in parts]
    height = 0.4 + 0.55 * len(parts) + 0.3 * sum(lines)
    figure, panels = style.panels(1, len(parts), height, height_ratios=lines)
    for axes, part in zip(panels, parts, strict=True):
        if part["kind"].iloc[0] == "proportion":
            _draw_groups(axes, part, 100)
            axes.set(xlabel="Share of people (%)", xlim=(0, min(100, axes.get_xlim()[1])))
        else:
            _draw_groups(axes, part, 1)
            axes.set(xlabel="Mean")
    style.legend_above(figure)
    return figure


def show_module_chart(module: str, rows: pd.DataFrame) -> bool:
    """Chart the indicators that rest on enough people, and say whether there were any."""
    enough = rows.groupby("indicator")["n"].transform("max") >= _FEWEST_CHARTED
    charted = rows[enough & rows["estimate"].notna()]
    if charted.empty:
        return False
    caption = f"{module}, with 95% intervals."
    if others := rows["indicator"].nunique() - charted["indicator"].nunique():
        caption += f" The table has {counted(others, 'more indicator')}."
    alt = (
        f"Points with intervals for each indicator of {module.lower()}; the tables below have the "
        "numbers."
    )
    show_figure(_module_chart(charted), caption, alt)
    return True


def modules_of(results: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The rows of each module that was collected, and the names of the other modules."""
    results = results[
        (results["group"] == "all") | ~results["indicator"].isin(["sex_male", "sex_female"])
    ]
    absent = results["note"].str.startswith(NOT_COLLECTED)
    whole = absent.groupby(results["module"], sort=False).all()
    present = {module: results[results["module"] == module] for module in whole.index[~whole]}
    return present, list(whole.index[whole])


def show_modules(results: pd.DataFrame, charts: Collection[str] | None = None) -> None:
    """Each module of ``ramop_estimates`` as a chart and a folded table; those absent, by name.

    Given ``charts``, only those modules are drawn, and the others' tables follow them.
    """
    present, absent = modules_of(results)
    if absent:
        say(f"Not collected: {listing((name.lower() for name in absent), most=20)}.")
    drawn = [module for module in present if charts is None or module in charts]
    for module in drawn:
        show_heading(module)
        rows = present.pop(module)
        show_module_table(module, rows, folded=show_module_chart(module, rows))
    if present:
        show_heading("The other modules")
    for module, rows in present.items():
        show_module_table(module, rows, folded=True)


def show_module_table(module: str, rows: pd.DataFrame, *, folded: bool) -> None:
    """Show a module's estimates for all, men and women, and save them under its name."""
    marks, notes = footnotes(rows["note"])
    cells = [
        (prevalence(row) if row.kind == "proportion" else with_limits(row)) if row.n else MISSING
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
    caption = f"{module}: estimates with 95% limits{', and notes' if notes else ''}."
    show_table(text, caption, plain(module), data=rows, notes=notes, folded=folded)


def _coverage_chart(coverage: pd.DataFrame) -> Figure:
    labels = [
        f"{row.shape.capitalize()}, ICC {row.icc:g},\nPSUs vary by {percent(row.spread, 0)}"
        for row in coverage.itertuples()
    ]
    places = list(dict.fromkeys(labels))
    figure, panels = style.panels(coverage["indicator"].nunique(), sharex=True, sharey=True)
    by_indicator = coverage.assign(label=labels).groupby("indicator", sort=False)
    for axes, (indicator, part) in zip(panels, by_indicator, strict=True):
        axes.axvline(95, color=style.GREY, linewidth=1, linestyle=":")
        for row in part.itertuples():
            y = places.index(row.label) + (-0.12 if row.method == "ram" else 0.12)
            limits = 100 * (row.coverage + row.error * np.array([0, -1, 1]))
            interval_mark(axes, y, *limits, **style.method_style(row.method))
        axes.set(title=str(indicator).upper(), xlabel="Coverage (%)")
    panels[0].set_yticks(range(len(places)), places)
    panels[0].set(ylim=(len(places) - 0.5, -0.5))
    style.legend_above(figure)
    return figure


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
    show_figure(
        _coverage_chart(coverage),
        f"Coverage in {surveys:,} synthetic surveys of each population, with one Monte Carlo "
        "standard error either side. ICC is the intra-cluster correlation, and the dotted line is "
        "the nominal 95%.",
        "A panel for each indicator, with points for RAM-OP's interval and the count's in each "
        "population; the table below has the numbers.",
    )
    show_table(
        pd.DataFrame(rows).sort_values("Indicator", kind="stable"),
        f"Coverage of the 95% interval in {surveys:,} synthetic surveys of each population.",
        "ram_coverage",
        data=coverage,
        notes=["ICC is the intra-cluster correlation; ± is one Monte Carlo standard error."],
        folded=True,
    )


def weighting_caution(survey: Survey) -> str:
    """A caution if the survey has PSUs but no weights for them; otherwise an empty text."""
    if "cluster" not in survey.data or {"psu_population", "sampling_weight"} & set(survey.data):
        return ""
    cause = (
        "No PSU populations were given, so every person has the same weight. That is right only if "
        "the PSUs (clusters) were selected with probability proportional to size."
    )
    return advice(cause, ChangeSetting("For a RAM-OP sample, give them", "psu_population"))


def show_weighting_caution(survey: Survey) -> None:
    """Warn that the PSUs are not weighted, if the survey was read without their populations."""
    say(weighting_caution(survey), kind="caution")


def oedema_in_words(survey: Survey) -> str:
    """Say how many people have oedema, which an older person's SAM does not include.

    Parameters
    ----------
    survey
        From ``read_survey(..., population="older")``.

    Returns
    -------
    str
        The number with oedema, and the prevalence of SAM if they were included.
    """
    if (signs := severe_signs(survey)) is None:
        return "Oedema was not recorded."
    if not signs.oedema:
        return f"None of the {number(signs.examined)} people examined had oedema."
    return (
        f"Oedema was found in {number(signs.oedema)} of the {number(signs.examined)} people "
        "examined, and is not counted as SAM. Counting everyone with SAM or oedema gives "
        f"{prevalence(signs)}. In older people oedema can have other causes, so these people "
        "need a medical examination."
    )
