"""The order, for the manager who signs it."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from malnut.burden.admissions_forecast import Past
from malnut.burden.choose_forecast import PUBLISHED
from malnut.burden.safety_margin import TOTAL
from malnut.burden.track_record import scores
from malnut.display import style
from malnut.display.show import save_table, say, show_answers, show_figure, show_table
from malnut.errors import counted
from malnut.files.months import month_label
from malnut.programmes.order_quantities import Order
from malnut.wording import MISSING, about, number, percent

_STEPS = {
    "order": "For the period",
    "lead_time": "To last until the next order arrives",
    "losses": "For losses",
    "stock": "Less the stock in hand",
    "gap": "Less what is lacking before the delivery",
}


def rounded_up(cartons: float) -> int:
    """A quantity to ask for, no more exact than a forecast can be.

    >>> rounded_up(290_842), rounded_up(1946), rounded_up(43), rounded_up(0)
    (295000, 1950, 43, 0)
    """
    step = max(5 * 10 ** (len(str(int(cartons))) - 3), 1)
    return int(math.ceil(cartons / step) * step)


def _month_names(plan: Order, lead_time: float = 0) -> list[str]:
    found, count = plan.evidence, math.ceil(plan.months + lead_time)
    if not (found.past and found.is_monthly):
        return [f"Month {number}" for number in range(1, count + 1)]
    first = found.past.counts.columns[-1] + 1
    return [month_label(first + month, found.month_names) for month in range(count)]


def _period(plan: Order) -> str:
    if not plan.evidence.is_monthly:
        return f"the next {plan.months:g} month{'s' * (plan.months != 1)}"
    return " to ".join(dict.fromkeys([_month_names(plan)[0], _month_names(plan)[-1]]))


def _request(plan: Order) -> str:
    if not plan.request:
        return f"nothing now. The stock should last for {_period(plan)}."
    cartons = f"{number(rounded_up(plan.request))} cartons of {plan.product}"
    if not plan.lead_time:
        return f"{cartons}, for {_period(plan)}."
    names = _month_names(plan, plan.lead_time)
    return f"{cartons}, to arrive in {names[int(plan.lead_time)]} and last until the end of {names[-1]}."


def _how_often_enough(plan: Order) -> str:
    """How often an order for the whole programme, made in the same way, really was enough."""
    if (record := plan.track_record).empty:
        return "There are too few past admissions to test that here."
    totals = record[record["area"] == TOTAL]
    enough = totals["order"] >= totals["admitted"]
    running = int((totals["months"] < math.ceil(plan.months)).sum())
    return (
        f"In tests on this programme's past, the total order was enough {enough.sum()} of "
        f"{counted(len(totals), 'time')}"
        + (
            f", including {counted(running, 'period')} judged on the months so far."
            if running
            else "."
        )
    )


def _when_to_order_again(plan: Order) -> str:
    names = _month_names(plan)
    limits = [
        f"{about(admissions)} by the end of {names[months - 1]}"
        for months, admissions in plan.reorder_points.items()
    ]
    lead = "In a long crisis this order will not be enough."
    if not limits:
        return f"{lead} Compare each month's reports with the admissions expected."
    return (
        f"{lead} Order again if the total admissions since the start of {names[0]} pass "
        f"{', or '.join(limits)}."
    )


def _margin(plan: Order) -> str:
    total = plan.table.iloc[-1]
    sentences = [
        f"Each child takes {plan.sachets_per_child:g} sachets, and a carton holds "
        f"{plan.sachets_per_carton:g}, so the expected admissions need about "
        f"{about(plan.cartons_each * total['caseload'])} cartons."
    ]
    if total["caseload_upper"] == total["caseload"]:
        sentences += ["The figures have no limits, so nothing says how much more would be safe."]
    elif all(area.basis == PUBLISHED for area in plan.areas):
        sentences += [
            "A margin for error is added. With no admissions to go by, it is a rough one."
        ]
    else:
        sentences += [
            f"A margin is added, to give a {percent(plan.assurance, 0)} chance of having enough.",
            _how_often_enough(plan),
        ]
    given = {
        "stock in hand": plan.stock is not None,
        "losses": plan.losses,
        "delivery time": plan.lead_time,
    }
    for is_given, lead, last in (
        (True, "The request takes account of", "and"),
        (False, "The request takes no account of", "or"),
    ):
        if names := [name for name in given if bool(given[name]) == is_given]:
            sentences += [
                f"{lead} {f' {last} '.join(filter(None, [', '.join(names[:-1]), names[-1]]))}."
            ]
    return " ".join(sentences)


def admissions_ahead(past: Past, ahead: pd.Series, labels: dict[int, str]) -> Figure:
    """The programme's admissions by month, followed by those expected."""
    figure, (axes,) = style.panels(height=2.6)
    totals = past.counts.sum(min_count=1)
    axes.bar(totals.index, totals, color=style.GREY, label="Reported")
    axes.bar(ahead.index, ahead, color=style.SKY, edgecolor=style.BLUE, label="Expected")
    ticks = list(labels)[:: 12 if len(labels) > 36 else 6]
    axes.set_xticks(ticks, [labels[month] for month in ticks])
    axes.set(xlabel="Month", ylabel="Admissions")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    style.legend_above(figure)
    return figure


def show_request(plan: Order, example: str = "") -> None:
    """The cartons to ask for, beside last year's admissions; and what to check before signing."""
    total, found = plan.table.iloc[-1], plan.evidence
    children = (
        f"About {about(total['caseload'])} admissions for {found.indicator.upper()} are expected"
        + (f" in {_period(plan)}" if plan.lead_time else "")
        + (
            f", and probably between {about(total['caseload_lower'])} and "
            f"{about(total['caseload_upper'])}."
            if total["caseload_lower"] < total["caseload_upper"]
            else "."
        )
    )
    if total["last_12_months"] >= 0:
        children += f" In the last twelve months {number(total['last_12_months'])} were reported."
    show_answers(
        {
            "Request": _request(plan),
            **({"Urgent.": plan.gap_warning} if plan.gap_warning else {}),
            "For how many children?": children,
            "Why that many cartons?": _margin(plan),
            "When should you order again?": _when_to_order_again(plan),
        }
    )
    say(example, kind="note")
    if cautions := [text for text in plan.cautions if text != plan.gap_warning]:
        show_answers({"Check before you sign.": cautions}, kind="caution")
    steps = {
        _STEPS[name]: cartons for name, cartons in plan.steps.items() if cartons or name == "order"
    }
    steps |= {"Request": plan.request, "Request, rounded up": rounded_up(plan.request)}
    table = pd.DataFrame(steps.items(), columns=["item", "cartons"])
    if plan.stock is not None or len(steps) > 3:
        show_table(
            table.rename(columns=str.capitalize),
            "From the forecast to the request.",
            "request",
            {"Cartons": 0},
            data=table,
        )
    else:
        save_table("request", table)
    if found.past and found.is_monthly:
        ahead = plan.by_month().sum()
        ahead.index = found.past.counts.columns[-1] + 1 + ahead.index
        labels = {m: month_label(m, found.month_names) for m in [*found.past.counts, *ahead.index]}
        show_figure(
            admissions_ahead(found.past, ahead, labels),
            "Admissions in all the areas: those reported, and those expected.",
            "A bar for each month's reported admissions, followed by paler bars for the months to come.",
        )


def show_areas(plan: Order) -> None:
    """Every area's caseload and order."""
    table = plan.table
    text = pd.DataFrame(
        {
            "Area": table["area"],
            "Last 12 months": table["last_12_months"].map(number),
            "Expected": table["caseload"].map(number),
            "95% limits": [
                f"{about(row.caseload_lower)} to {about(row.caseload_upper)}"
                if row.caseload_lower < row.caseload_upper
                else MISSING
                for row in table.itertuples()
            ],
            "Cartons": table["order"].map(number),
        }
    )
    bases = list(dict.fromkeys(area.basis for area in plan.areas))
    notes = [f"The forecast is based on {bases[0]}."] if len(bases) == 1 else []
    if len(bases) > 1:
        text["Basis"] = table["basis"].mask(table["area"] == TOTAL, "")
    if len(table) > 2:
        notes.append(
            "The figure for all areas supposes that stock can move to where it is needed. If it "
            f"cannot, the areas' own figures come to {number(table['order'][:-1].sum())} cartons."
        )
    caption = f"Admissions, and the cartons for {_period(plan)} before stock and losses."
    show_table(text, caption, "order", data=table, notes=notes)


def show_months(plan: Order) -> None:
    """The expected admissions and cartons in each month, and the stock if it is known."""
    by_area, names = plan.by_month(plan.months + plan.lead_time), _month_names(plan, plan.lead_time)
    admissions = by_area.sum().to_numpy()
    cartons = plan.cartons_each * admissions / (1 - plan.losses)
    table = pd.DataFrame({"month": names, "admissions": admissions, "cartons": cartons})
    notes = ["The cartons include losses."] if plan.losses else []
    if plan.stock is not None:
        table["delivered"] = (table.index == int(plan.lead_time)) * rounded_up(plan.request)
        balance = plan.stock + np.cumsum(table["delivered"] - cartons)
        lacked = np.maximum.accumulate(np.maximum(-balance, 0))  # a shortage is not made up later
        table["left"], table["short"] = balance + lacked, np.diff(lacked, prepend=0)
        notes.append("The stock is taken as that at the start of the first month.")
    headings = {"cartons": "Cartons expected", "left": "Left at the end", "short": "Shortage"}
    text = table.rename(columns=lambda name: headings.get(name, name.capitalize()))
    show_table(
        text,
        "What each month is expected to bring.",
        "by_month",
        dict.fromkeys(text.columns[1:], 0),
        data=table,
        notes=notes,
    )
    long = by_area.set_axis(names, axis=1).stack().rename_axis(["area", "month"])
    save_table("by_area_and_month", long.reset_index(name="admissions"))


def _beside_last_year(record: pd.DataFrame) -> str:
    """The forecast's error and that of repeating last year, as shares of the admissions."""
    errors = record[["caseload", "last_year"]].sub(record["admitted"], axis=0).abs().sum()
    ours, simple = (percent(error / max(record["admitted"].sum(), 1), 0) for error in errors)
    return (
        f"The forecast's error averaged {ours} of the admissions. Simply repeating the year before "
        f"would have had an error of {simple}."
    )


def show_track_record(plan: Order) -> None:
    """How the same forecast would have done, from the programme's earlier months alone."""
    months, record = math.ceil(plan.months), plan.track_record
    if record.empty:
        say(
            "There are too few past admissions to test this forecast on. Compare it with each "
            "quarter's reports."
        )
        return
    totals, areas = record[record["area"] == TOTAL], record[record["area"] != TOTAL]
    found, enough = scores(areas), totals["order"] >= totals["admitted"]
    comparison = _beside_last_year(areas)
    say(
        f"An order for {counted(months, 'month')}, made in the same way from earlier reports "
        f"alone, would have been enough {enough.sum()} of {counted(len(totals), 'time')} for the "
        "whole programme."
        + (
            f" For single areas it was enough {percent(found['enough'], 0)} of the time."
            if len(areas) > len(totals)
            else ""
        )
        + f" {comparison}",
        "The periods overlap, so one bad year counts several times. A period that is not over is "
        "judged on its months so far."
        if months > 3 and len(totals) > 1 and plan.evidence.is_monthly
        else "",
    )

    def when(start: int) -> str:
        if plan.evidence.is_monthly:
            return month_label(start, plan.evidence.month_names)
        return f"{counted(-start // 12, 'year')} back"

    text = {
        "From": totals["start"].map(when),
        "Months": totals["months"],
        "Expected": totals["caseload"].map(number),
        "Ordered for": totals["order"].map(number),
        "Admitted": totals["admitted"].map(number),
        "Enough": enough,
    }
    show_table(
        pd.DataFrame(text),
        "Earlier forecasts, and the admissions that followed, in the areas that reported every month.",
        "track_record",
        data=record.assign(start=record["start"].map(when)),
    )


def show_sources(plan: Order) -> None:
    """How each file was read."""
    found = plan.evidence
    for reading in found.readings:
        say(f"{reading.headline} {reading.columns_in_words()}")
        say(*reading.notes, kind="note")
        say(*reading.warnings, kind="caution")
    say(*found.notes, *found.checks, "" if found.readings or found.notes else "No file was given.")
