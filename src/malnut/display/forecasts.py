"""Figures and tables for the forecasts of the public programmes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from malnut.display import style
from malnut.display.show import say, show_table
from malnut.evidence.forecast_validation import past_of_country, reordering
from malnut.wording import number, percent

_WAYS = {
    "default_k": "K = 1.6",
    "calibrated_k": "Calibrated K",
    "last_year": "The same as last year",
    "caseload": "Ours",
}


def two_programmes() -> Figure:
    """Each country's admissions by month."""
    figure, axes = style.panels(2, height=2.8)
    for panel, country in zip(axes, ("Sudan", "Kenya"), strict=True):
        totals = past_of_country(country).counts.sum()
        panel.plot(totals.index / 12, totals, color=style.BLUE)
        panel.set(
            title=country, xlabel="Year", ylim=(0, None), xticks=np.unique(totals.index // 12)
        )
        panel.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes[0].set_ylabel("Admissions in the month")
    return figure


def show_four(records: dict[str, pd.DataFrame]) -> None:
    """The error of four ways to forecast a year, in each country."""
    rows = []
    for country, record in records.items():
        has_census = record["default_k"].notna()
        record = record[has_census] if has_census.any() else record
        errors = record[list(_WAYS)].sub(record["admitted"], axis=0).abs().sum(min_count=1)
        rows.append((errors / record["admitted"].sum()).rename(country))
    table = pd.DataFrame(rows).T
    show_table(
        table.rename(_WAYS).reset_index(names="Forecast"),
        "How far four forecasts of an area's next twelve months missed, as a share of the admissions.",
        "four_forecasts",
        dict.fromkeys(table, lambda share: percent(share, 0)),
        data=table.reset_index(names="forecast"),
        notes=["We have no census for Sudan's states, nor for Isiolo, which is left out here."],
    )
    kenya, sudan = (
        table[country].map(lambda share: percent(share, 0)) for country in ("Kenya", "Sudan")
    )
    say(
        f"In Kenya the conventional K misses by {kenya['default_k']}, though that judges our assumed "
        f"figures as much as K. Every forecast that uses the area's own admissions does far better, "
        f"and they differ little: ours misses by {kenya['caseload']} in Kenya and {sudan['caseload']} "
        f"in Sudan, and last year's figure by {kenya['last_year']} and {sudan['last_year']}."
    )


def show_left_out(table: pd.DataFrame) -> None:
    """The stored scores of each programme, with constants from the other country."""
    text = {
        "Programme": table["country"]
        + " "
        + table["indicator"].str.upper()
        + ", "
        + table["areas"],
        "Months": table["months"],
        "Error": table["error"].map(lambda ratio: number(ratio, 2)),
        "Enough": table["enough"].map(lambda share: percent(share, 0)),
        "Within limits": table["covered"].map(lambda share: percent(share, 0)),
        "Cost": table["cost"].map(lambda ratio: number(ratio, 2)),
    }
    show_table(
        pd.DataFrame(text).sort_values("Months", ascending=False, kind="stable"),
        "Our forecast for single areas, with its constants fitted to the other country alone.",
        "left_out",
        data=table,
        notes=[
            "Error is a multiple of that of the same months last year. Enough is how often the 90% "
            "order was. Cost counts a carton short as nine left over, and is a multiple of the cost of "
            "ordering last year's figure plus half. The form of the forecast was chosen after looking "
            "at both countries, so even this flatters it a little."
        ],
    )
    year = table.query("months == 12").groupby("country")

    def span(country: str, name: str) -> str:
        shares = year.get_group(country)[name]
        return " to ".join(
            dict.fromkeys(percent(share, 0) for share in (shares.min(), shares.max()))
        )

    say(
        f"A margin learnt in Kenya is too generous for Sudan, where a year's order was enough "
        f"{span('Sudan', 'enough')} of the time. One learnt in Sudan is too small for Kenya: "
        f"{span('Kenya', 'enough')} for single areas, and {span('Kenya', 'total_enough')} for their "
        "total. The library's constants are fitted to both, and two countries are not many."
    )


def drought(year: int = 2017) -> Figure:
    """Kenya's admissions through a year, against the cartons delivered for one order or four."""
    figure, (axes,) = style.panels(height=3)
    months = np.arange(13)
    for every, name, colour, line in (
        (12, "One order", style.RED, "--"),
        (3, "An order each quarter", style.BLUE, "-"),
    ):
        run = reordering("kenya", year, every)
        delivered = run["delivered"].cumsum()
        axes.step(
            months, [*delivered, delivered.iloc[-1]], line, where="post", color=colour, label=name
        )
    axes.plot(months, [0, *run["admitted"].cumsum()], "o-", color=style.INK, label="Admissions")
    axes.set(
        xlabel=f"Months since the start of {year}",
        ylabel="Cartons or children so far",
        ylim=(0, None),
    )
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    return figure


def drought_in_words(year: int = 2017) -> str:
    """What one order and four would have done in that year."""
    once, often = (reordering("kenya", year, every) for every in (12, 3))
    before = past_of_country("kenya").counts.loc[:, 12 * year - 12 : 12 * year - 1].sum().sum()
    return (
        f"In January {year} last year's figure was {number(before)} and we expected "
        f"{number(once['expected'].sum())}. There were {number(once['admitted'].sum())}. Our one "
        "order for "
        "the year "
        f"would have left {number(once['short'].sum())} children without treatment. Topping the stock "
        f"up each quarter cuts that to {number(often['short'].sum())}, if deliveries come at once."
    )
