"""Prose, tables and figures for supplies, and for the routine reports behind them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from malnut.burden.caseload_equation import DEFAULT_K
from malnut.burden.choose_forecast import choose_bases
from malnut.burden.figures_with_limits import Interval
from malnut.burden.safety_margin import (
    SACHETS_IN_A_CARTON,
    TOTAL,
    Area,
    areas_to_supply,
    enough_for,
    supplies,
)
from malnut.burden.seasons import spread
from malnut.display import style
from malnut.display.show import save_table, say, show_figure, show_table
from malnut.files.months import month_label
from malnut.files.named_columns import Choices
from malnut.files.table import Source
from malnut.programmes.exports.reporting_completeness import Reporting
from malnut.programmes.tables.area_table import Needs, read_area_table
from malnut.settings.conversion import takes_settings
from malnut.wording import number, percent, prevalence, with_limits

_MOST_LINES = 6


def _limits(row: pd.Series, name: str) -> str:
    return with_limits(Interval(row[name], row[f"{name}_lower"], row[f"{name}_upper"]), 0)


def show_inputs(needs: Needs) -> None:
    """Each area's figures as they were understood."""
    rows = [
        {
            "Area": area.figures.label,
            "Children": with_limits(area.figures.population, 0),
            "SAM": prevalence(area.figures.prevalence, 2),
            "Coverage": prevalence(area.figures.coverage),
            "K for a year": with_limits(area.k.over(12)),
        }
        for area in needs.areas
    ]
    table = pd.DataFrame(rows)
    show_table(
        table.loc[:, (table != "").any()],
        "The figures used, with 95% limits.",
        "inputs",
        notes=needs.notes,
    )


def with_published_k(needs: Needs, k: Any, table: Source | None, columns: Choices) -> list[Area]:
    """The areas with the published K that :func:`malnut.order` takes; empty if a K was given."""
    rows = read_area_table(table, columns)[0].values() if table is not None else ()
    if k is not None or any("k" in row for row in rows):
        return []
    return choose_bases([area.figures for area in needs.areas])


def _verdict(total: pd.Series, assurance: float, published: Sequence[Area]) -> str:
    if published:
        return (
            f"Those figures use the conventional K of {DEFAULT_K}, which is often too low. The order "
            f"uses a published K of {with_limits(published[0].k)} instead. Order "
            f"{number(total['order'])} cartons, and order again when you have a few months of "
            "admissions."
        )
    if total["caseload_upper"] == total["caseload"]:
        return "The figures have no confidence limits, so a safety margin cannot be calculated."
    if total["caseload_upper"] > 10 * max(total["caseload"], total["children"] / 20):
        return "The figures are too uncertain to say what quantity is enough."
    return (
        f"Order {number(total['order'])} cartons to have enough with a probability of "
        f"{percent(assurance, 0)}."
    )


@takes_settings(areas=None, published=None)
def show_order(
    areas: Sequence[Area],
    order: pd.DataFrame,
    sachets_per_child: float,
    assurance: float,
    per: str = "",
    published: Sequence[Area] = (),
) -> None:
    """The quantity to order in words, and the table behind it.

    With ``published``, from :func:`with_published_k`, the quantity is that of those areas.
    """
    if published:
        order = order.assign(order=supplies(published, sachets_per_child, assurance)["order"])
    total, spans = order.iloc[-1], {(area.figures.period, area.figures.months) for area in areas}
    (period, months), *others = spans
    when = f" ({'from ' * (months > 12)}{period})" if period else ""
    span = "the periods below" if others else f"{months:g} months{when}"
    say(
        f"Over {span}{per}, expect a burden of {_limits(total, 'burden')} cases and a caseload of "
        f"{_limits(total, 'caseload')}. At {sachets_per_child:g} sachets for each child, this caseload "
        f"needs {_limits(total, 'cartons')} cartons of {SACHETS_IN_A_CARTON} sachets. "
        f"{_verdict(total, assurance, published)}",
        kind="key",
    )
    text = pd.DataFrame(
        {"Area": row["area"]}
        | {
            name.capitalize(): _limits(row, name).replace(" (", "\n(")
            for name in ("burden", "caseload", "cartons")
        }
        | {"Order": number(row["order"])}
        for _, row in order.iterrows()
    )
    notes = [
        "The order does not yet allow for delivery time, losses or the stock that you already have."
    ]
    if period and months > 12 and not others:
        notes.append(f"Each row is for all {months:g} months, and not only for {period}.")
    if not any(area.outlook for area in areas):
        notes.append(
            "This order comes from the caseload equation, which is for areas with no past "
            "admissions. If an area has past admissions, order from those instead."
        )
    if len(order) > 1:
        notes.append(
            "The order for all areas assumes that stock can be moved between them. If it cannot, add "
            f"up the areas' own orders, which gives {number(order['order'][:-1].sum())} cartons."
        )
    show_table(
        text.loc[:, (text != "").any()],
        "The burden and the caseload are numbers of cases. 'Cartons' is what that caseload needs, and "
        "'Order' is the number of cartons to order. The 95% limits are in brackets.",
        "order",
        data=order,
        notes=notes,
    )


@takes_settings(areas=None)
def assurance_curve(areas: Sequence[Area], sachets_per_child: float, assurance: float) -> Figure:
    """The cartons that suffice, against the probability that they do."""
    figure, (axes,) = style.panels(height=2.8)
    each, chances = sachets_per_child / SACHETS_IN_A_CARTON, np.linspace(0.5, 0.99, 50)
    axes.plot(100 * chances, [each * enough_for(areas, chance) for chance in chances])
    axes.plot(
        100 * assurance,
        each * enough_for(areas, assurance),
        "o",
        color=style.RED,
        label="The order",
    )
    axes.set(xlabel="Probability of having enough (%)", ylabel="Cartons", ylim=(0, None))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    return figure


def _reports(reporting: Reporting) -> Figure:
    months = reporting.monthly.groupby("month")["admissions"].agg(["sum", "count", "size"])
    figure, (top, bottom) = style.panels(1, 2, 4, sharex=True, height_ratios=[2, 1])
    top.bar(months.index, months["sum"], color=style.BLUE)
    top.set_ylabel("Admissions reported")
    bottom.bar(months.index, 100 * months["count"] / months["size"], color=style.GREY)
    bottom.set(xlabel="Month", ylabel="Sites reporting (%)", ylim=(0, 100))
    ticks = months.index[:: 3 * -(-len(months) // 24)]
    bottom.set_xticks(ticks, [month_label(month, reporting.returns.month_names) for month in ticks])
    return figure


def show_reporting(reporting: Reporting) -> None:
    """What the export held, how complete it is, and which reports are missing."""
    reading = reporting.returns.reading
    say(reading.headline, reading.columns_in_words(), *reading.notes)
    say(*reporting.cautions, kind="caution")
    show_figure(
        _reports(reporting),
        "The admissions reported in each month (top), and the percentage of sites that sent a "
        "report (bottom).",
        "Two bar charts over the same months: admissions, and the share of sites that reported.",
    )
    years = reporting.years.drop(columns="start")
    shown = years[years["due"] > 0]
    text = {
        "Period": (shown["area"] + " " + shown["period"]).str.strip(),
        "Reports received": [f"{row.received} of {row.due}" for row in shown.itertuples()],
        "Completeness": shown["completeness"].map(lambda share: percent(share, 0)),
        "Admissions reported": shown["reported"].map(number),
        "With gaps filled": shown["filled"].map(number),
        "Used to estimate K": shown["use"] == "calibrated",
    }
    show_table(
        pd.DataFrame(text),
        "The completeness of reporting, as the estimated share of admissions that were reported.",
        "completeness",
        data=years,
        folded=len(shown) > 15,
    )
    gaps = reporting.monthly[reporting.monthly["admissions"].isna()]
    missing = {
        "area": gaps["area"],
        "site": gaps["name"],
        "month": [month_label(month, reporting.returns.month_names) for month in gaps["month"]],
    }
    save_table("missing_reports", pd.DataFrame(missing))


@takes_settings(areas=None)
def gaps_in_words(
    reporting: Reporting,
    order: pd.DataFrame,
    sachets_per_child: float,
    assurance: float,
    areas: Sequence[Area] = (),
) -> str:
    """Say how filling in the missing reports would change the order; "" if it changes nothing.

    ``areas`` are those of the order with the gaps filled. By default they come from ``reporting``.
    """
    if reporting.filled == reporting.programme.periods:
        return ""
    filled = supplies(
        areas or areas_to_supply(reporting.filled), sachets_per_child, assurance
    ).iloc[-1]
    return (
        f"With the missing reports filled in, the caseload would be {number(filled['caseload'])} "
        f"instead of {number(order['caseload'].iloc[-1])}. The order would be "
        f"{number(filled['order'])} cartons."
    )


def _seasons(seasons: pd.DataFrame, names: Sequence[str]) -> Figure:
    figure, (axes,) = style.panels(height=3)
    own = seasons[(seasons != seasons.loc[TOTAL]).any(axis=1)]
    for (area, shares), marker in zip(own.iterrows(), "os^Dv<" * len(own), strict=False):
        named = {"label": str(area)[:20], "marker": marker, "markersize": 3}
        axes.plot(
            100 * shares,
            linewidth=1,
            **(named if len(own) <= _MOST_LINES else {"color": style.PALE}),
        )
    axes.plot(100 * seasons.loc[TOTAL], color=style.INK, linewidth=2.5, label=TOTAL)
    axes.set_xticks(range(12), names)
    axes.set(xlabel="Month", ylabel="Share of the year's admissions (%)", ylim=(0, None))
    style.legend_above(figure)
    return figure


@takes_settings(areas=None)
def show_seasons(reporting: Reporting, areas: Sequence[Area], sachets_per_child: float) -> None:
    """The seasons, and the forecast shared out over the months by them."""
    names = [name.removesuffix(" of") for name in reporting.returns.month_names]
    show_figure(
        _seasons(reporting.seasons, names),
        "The seasonal pattern of admissions, after allowing for the missing reports.",
        "Lines across the twelve months, each giving a month's share of the year.",
    )
    totals = pd.Series([area.expected for area in areas], [area.figures.area for area in areas])
    by_month = spread(totals, reporting.seasons, reporting.years["start"].iloc[0] % 12)
    by_month = by_month.set_axis([area.figures.label for area in areas]).rename(
        columns=dict(enumerate(names))
    )
    total = by_month.sum()
    reported = reporting.monthly.dropna(subset="admissions")["month"]
    say(
        f"The busiest month is {total.idxmax()}, with about {number(total.max())} admissions. "
        f"The quietest month is {total.idxmin()}, with about {number(total.min())}.",
        "There are less than two years of reports, so growth or a crisis may be mistaken for a "
        "seasonal pattern."
        if reported.nunique() < 24
        else "",
        "Some calendar months have no report in any year. They are treated as average months."
        if (reported % 12).nunique() < 12
        else "",
    )
    each = sachets_per_child / SACHETS_IN_A_CARTON
    data = by_month.stack().rename_axis(["area", "month"]).reset_index(name="admissions")
    show_table(
        pd.DataFrame(
            {
                "Month": total.index,
                "Admissions": total.to_numpy(),
                "Cartons": each * total.to_numpy(),
            }
        ),
        "The expected caseload, month by month. The saved table gives each area separately.",
        "by_month",
        {"Admissions": 0, "Cartons": 0},
        data=data.assign(cartons=each * data["admissions"]),
        folded=True,
    )
