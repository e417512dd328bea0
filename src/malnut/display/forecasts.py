"""Figures and tables for the forecasts of the public programmes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from malnut.burden.admissions_level import USUAL_FADING
from malnut.display import style
from malnut.display.show import say, show_figure, show_table
from malnut.evidence.forecast_validation import (
    DROUGHT,
    early_warnings,
    past_of_country,
    reordering,
)
from malnut.files.months import month_label
from malnut.programmes.order_quantities import Order
from malnut.wording import number, percent

_WAYS = {
    "default_k": "The conventional K of 1.6",
    "calibrated_k": "K calibrated on the area's earlier years",
    "last_year": "Last year's admissions",
    "caseload": "This chapter's forecast",
}


def _share(proportion: float) -> str:
    return percent(proportion, 0)


def _range(values: pd.Series, *, as_share: bool = True) -> str:
    """The lowest and the highest value, or one of them if they are written alike."""
    ends = (_share(end) if as_share else number(end, 2) for end in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))


def _by_programme(table: pd.DataFrame, columns: dict[str, pd.Series]) -> pd.DataFrame:
    """Some columns beside each programme's name, with the longest period first."""
    names = table["country"] + " " + table["indicator"].str.upper() + ", " + table["areas"]
    text = pd.DataFrame({"Programme": names, "Months": table["months"]} | columns)
    return text.sort_values("Months", ascending=False, kind="stable")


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


def fading(counts: np.ndarray, usual: float, recent: float) -> Figure:
    """An area's monthly admissions, and its forecast if its rise is widespread or local."""
    figure, (axes,) = style.panels(height=3.2)
    axes.bar(np.arange(1 - len(counts), 1), counts, color=style.PALE, label="Reported")
    axes.axhline(usual, color=style.INK, linestyle=":", label="Usual level")
    axes.plot(0, recent, "D", color=style.INK, label="Recent level")
    ahead = np.arange(1, 13)
    for name, factor, colour, line in (
        ("Forecast of a widespread rise", USUAL_FADING.widespread, style.BLUE, "o-"),
        ("Forecast of a local rise", USUAL_FADING.local, style.RED, "s--"),
    ):
        axes.plot(ahead, usual + (recent - usual) * factor**ahead, line, color=colour, label=name)
    axes.set(xlabel="Months after the latest report", ylabel="Admissions in the month")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure, 3)
    return figure


def show_beside_hand(by_hand: pd.DataFrame, plans: dict[str, Order]) -> None:
    """Each area's ``forecast``, ``scale`` and ``order`` by hand, beside those of the library."""
    outlooks = {name: outlook for name in plans if (outlook := plans[name].areas[0].outlook)}
    library = pd.DataFrame(
        [(each.expected, each.spread, plans[name].request) for name, each in outlooks.items()],
        list(outlooks),
        ["forecast", "scale", "order"],
    )
    sources = {"by hand": by_hand, "library": library}
    table = pd.DataFrame(
        {f"{name}, {way}": rows[name] for name in library for way, rows in sources.items()}
    ).reset_index(names="county")
    text = table.rename(columns=str.capitalize)
    show_table(
        text,
        "The calculation by hand and by the library, for each Kenyan county taken alone.",
        "by_hand",
        {heading: 2 * heading.startswith("Scale") for heading in text.columns[1:]},
        data=table.rename(columns=lambda name: name.replace(",", "").replace(" ", "_")),
        notes=["Forecasts are admissions in twelve months, and orders are cartons."],
    )
    gaps = (library / by_hand - 1).abs()
    say(
        f"The two forecasts differ by a median of {percent(gaps['forecast'].median())}, and by "
        f"{_share(gaps['forecast'].max())} at most, in {gaps['forecast'].idxmax()}. The two orders "
        f"differ by a median of {_share(gaps['order'].median())}, and by "
        f"{_share(gaps['order'].max())} at most, in {gaps['order'].idxmax()}."
    )


def show_early_warnings() -> None:
    """How often the reorder points warned of a real shortage, and how often they warned falsely."""
    rows = []
    for country in ("Kenya", "Sudan"):
        record = early_warnings(country)
        short, warned = record["short"], record["warned"]
        counts = (short, short & warned, ~short, ~short & warned)
        rows.append((country, *(int(each.sum()) for each in counts)))
    table = pd.DataFrame(rows, columns=["country", "short", "warned", "enough", "false_warnings"])
    headings = ["Country", "Orders too small", "With a warning", "Orders large enough"]
    show_table(
        table.set_axis([*headings, "With a false warning"], axis=1),
        "Warnings from the reorder points at three and six months, for one area's yearly order.",
        "early_warnings",
        data=table,
        notes=["The twelve-month periods overlap, so one bad year is counted several times."],
    )
    short, warned, enough, falsely = table.iloc[:, 1:].sum()
    say(
        f"In the two countries together, {short} orders were too small, and the reorder points gave "
        f"a warning for {warned} of them ({_share(warned / short)}). That is their sensitivity. They "
        f"also gave a warning for {falsely} of the {enough} orders that were large enough "
        f"({_share(falsely / enough)}). That is their false-positive rate. So there were "
        f"{warned + falsely} warnings, and {_share(warned / (warned + falsely))} of them were "
        "followed by a shortage."
    )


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
        "The absolute error of four forecasts of an area's next twelve months, as a percentage of "
        "the actual admissions.",
        "four_forecasts",
        dict.fromkeys(table, _share),
        data=table.reset_index(names="forecast"),
        notes=[
            "We have no census for Sudan's states, so the conventional K cannot be tested there. "
            "Kenya's column leaves out Isiolo county for the same reason."
        ],
    )
    kenya, sudan = (table[country].map(_share) for country in ("Kenya", "Sudan"))
    say(
        f"The error of this chapter's forecast is {kenya['caseload']} in Kenya and "
        f"{sudan['caseload']} in Sudan. Repeating last year's admissions gives {kenya['last_year']} "
        f"and {sudan['last_year']}. The conventional K, with our assumed figures, gives "
        f"{kenya['default_k']} in Kenya."
    )


def show_left_out(table: pd.DataFrame) -> None:
    """The stored scores of each programme, with constants from the other country."""
    totals = table["total_forecasts"]
    times = (table["total_enough"] * totals).map(number) + " of " + totals.map(number)
    columns = {
        "Relative error": table["error"],
        "Within the 95% limits": table["covered"].map(_share),
        "Area's order enough": table["enough"].map(_share),
        "Total order enough": times,
    }
    show_table(
        _by_programme(table, columns),
        "Back-tests of the forecast, with its constants fitted to the other country alone.",
        "left_out",
        data=table,
        notes=["Each order was intended to be enough 90% of the time."],
    )
    year, half = (table[table["months"] == months] for months in (12, 6))
    kenya, sudan = (year[year["country"] == country] for country in ("Kenya", "Sudan"))
    say(
        f"The relative error is {_range(year['error'], as_share=False)} over twelve months, and "
        f"{_range(half['error'], as_share=False)} over six months.",
        f"In Sudan, with Kenya's constants, an area's yearly order was enough "
        f"{_range(sudan['enough'])} of the time, and the total order {_range(sudan['total_enough'])} "
        f"of the time. In Kenya, with Sudan's constants, an area's yearly order was enough "
        f"{_range(kenya['enough'])} of the time, and the total order {_range(kenya['total_enough'])} "
        "of the time.",
    )


def show_costs(table: pd.DataFrame) -> None:
    """The stored cost of the orders, against last year's admissions plus 20% and plus 50%."""
    columns = {
        "Cost against last year + 20%": table["cost_plus_20"],
        "Cost against last year + 50%": table["cost"],
        "Last year + 20% enough": table["plus_20_enough"].map(_share),
        "Last year + 50% enough": table["plus_50_enough"].map(_share),
    }
    text = _by_programme(table, columns)
    show_table(
        text,
        "The cost of the orders for single areas, divided by the cost of two simple rules.",
        "costs",
        data=table.filter(regex="^(country|indicator|areas|months|cost)$|plus"),
        notes=["A ratio below 1 means that this chapter's order cost less than the simple rule."],
    )
    say(
        *(
            f"In {country}, this chapter's order cost less than last year plus 20% in "
            f"{(rows['cost_plus_20'] < 1).sum()} of the {len(rows)} rows, with ratios of "
            f"{_range(rows['cost_plus_20'], as_share=False)}. It cost less than last year plus 50% "
            f"in {(rows['cost'] < 1).sum()} of them, with ratios of "
            f"{_range(rows['cost'], as_share=False)}."
            for country, rows in table.groupby("country", sort=False)
        )
    )


def show_drought_apart(table: pd.DataFrame) -> None:
    """Kenya's stored scores for the forecasts made in the drought, and for those of other years."""
    table = table.dropna(subset="drought_error")
    columns = {
        "Relative error, drought": table["drought_error"],
        "Relative error, other years": table["ordinary_error"],
        "Order enough, drought": table["drought_enough"].map(_share),
        "Order enough, other years": table["ordinary_enough"].map(_share),
    }
    show_table(
        _by_programme(table, columns),
        f"Kenya's single areas: the periods that began in the drought of {DROUGHT}, and the others.",
        "drought",
        data=table.filter(regex="^(country|indicator|areas|months)$|^(drought|ordinary)_"),
        notes=[
            f"A period that began in {DROUGHT - 1} is counted with the other years, even if it "
            "ended during the drought."
        ],
    )
    say(
        f"In the drought, an area's order was enough {_range(table['drought_enough'])} of the time. "
        f"In the other years it was enough {_range(table['ordinary_enough'])} of the time. The "
        f"relative error was {_range(table['drought_error'], as_share=False)} in the drought, and "
        f"{_range(table['ordinary_error'], as_share=False)} in the other years."
    )


def show_what_followed(plan: Order, country: str) -> None:
    """An order made from a country's earlier reports, beside the admissions that followed."""
    assert plan.evidence.past is not None
    start, total = plan.evidence.past.counts.columns[-1] + 1, plan.table.iloc[-1]
    expected = plan.by_month().sum().rename(lambda month: start + month)
    counts = past_of_country(country).counts.sum()
    before, after = counts.loc[: start - 1], counts[expected.index]
    figure, (axes,) = style.panels(height=3)
    axes.bar(before.index, before, color=style.GREY, label="Reported before the order")
    axes.bar(after.index, after, color=style.PALE, label="Reported afterwards")
    axes.plot(expected, "o-", color=style.BLUE, label="Forecast")
    ticks = range(before.index[0], after.index[-1], 6)
    axes.set_xticks(ticks, [month_label(month) for month in ticks])
    axes.set(xlabel="Month", ylabel="Admissions in the month")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    show_figure(
        figure,
        f"{country}'s admissions, and the forecast that would have been made in {month_label(start)}.",
        "Bars of monthly admissions, with a line for the forecast over the last twelve of them.",
    )
    admitted, points = after.sum(), plan.reorder_points.items()
    say(
        f"The forecast was {number(total['caseload'])} admissions, and the order was "
        f"{number(total['order'])} cartons. In fact {number(admitted)} children were admitted, so "
        f"the order would {'' if total['order'] >= admitted else 'not '}have been enough. The "
        f"previous twelve months had {number(total['last_12_months'])} admissions, so last year's "
        f"figure plus 20% would have been {number(1.2 * total['last_12_months'])} cartons.",
        " ".join(
            f"After {months} months there had been {number(so_far := after.iloc[:months].sum())} "
            f"admissions, which is {'above' if so_far > point else 'not above'} the reorder point of "
            f"{number(point)}."
            for months, point in points
        ),
    )


def drought(year: int = 2017) -> Figure:
    """Kenya's cumulative admissions in a year, and the cartons delivered by one order or by four."""
    figure, (axes,) = style.panels(height=3)
    months = np.arange(13)
    for every, name, colour, line in (
        (12, "One order", style.RED, "--"),
        (3, "An order every three months", style.BLUE, "-"),
    ):
        run = reordering("kenya", year, every)
        delivered = run["delivered"].cumsum()
        axes.step(
            months, [*delivered, delivered.iloc[-1]], line, where="post", color=colour, label=name
        )
    axes.plot(months, [0, *run["admitted"].cumsum()], "o-", color=style.INK, label="Admissions")
    axes.set(
        xlabel=f"Months since the start of {year}",
        ylabel="Cumulative cartons or admissions",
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
        f"The nine counties admitted {number(before)} children in {year - 1}. In January {year} the "
        f"forecast for the year was {number(once['expected'].sum())}, but "
        f"{number(once['admitted'].sum())} children were admitted. One order for the whole year "
        f"would have left {number(once['short'].sum())} of them without treatment. With a new order "
        f"every three months, that number would have been {number(often['short'].sum())}. This "
        "assumes that each delivery arrives at once, and that stock can move between counties."
    )
