"""The order, for the manager who signs it."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from malnut.burden.admissions_forecast import Past
from malnut.burden.choose_forecast import PUBLISHED
from malnut.burden.safety_margin import TOTAL
from malnut.burden.track_record import scores, track_record
from malnut.display import style
from malnut.display.show import save_table, say, show_answers, show_figure, show_table
from malnut.errors import counted
from malnut.files.months import month_label
from malnut.programmes.order_and_request import Order
from malnut.wording import MISSING, about, number, percent

_STEPS = {
    "order": "For the period",
    "lead_time": "To last until the next order arrives",
    "losses": "For losses",
    "stock": "Less the stock in hand",
}


def rounded_up(cartons: float) -> int:
    """A quantity to ask for, no more exact than a forecast can be.

    >>> rounded_up(290_842), rounded_up(1946), rounded_up(43), rounded_up(0)
    (295000, 1950, 43, 0)
    """
    step = max(5 * 10 ** (len(str(int(cartons))) - 3), 1)
    return int(math.ceil(cartons / step) * step)


def _month_names(plan: Order) -> list[str]:
    found, count = plan.evidence, math.ceil(plan.months)
    if not (found.past and found.is_monthly):
        return [f"Month {number}" for number in range(1, count + 1)]
    first = found.past.counts.columns[-1] + 1
    return [month_label(first + month, found.month_names) for month in range(count)]


def _period(plan: Order) -> str:
    if not plan.evidence.is_monthly:
        return f"the next {plan.months:g} month{'s' * (plan.months != 1)}"
    return " to ".join(dict.fromkeys([_month_names(plan)[0], _month_names(plan)[-1]]))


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
            f"A margin is added, meant to make it enough {percent(plan.assurance, 0)} of the time.",
            "It will not cover a major crisis, so check against the reports each quarter.",
        ]
    given = {
        "stock in hand": plan.stock is not None,
        "losses": plan.losses,
        "delivery time": plan.lead_time,
    }
    for is_given, lead, last in (
        (True, "The table below allows for", "and"),
        (False, "Nothing is allowed for", "or"),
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
    request = f"{number(rounded_up(plan.request))} cartons of {plan.product}, for {_period(plan)}."
    children = (
        f"About {about(total['caseload'])} admissions for {found.indicator.upper()} are expected"
        + (
            f", and probably between {about(total['caseload_lower'])} and "
            f"{about(total['caseload_upper'])}."
            if total["caseload_lower"] < total["caseload_upper"]
            else "."
        )
    )
    if total["last_12_months"] >= 0:
        children += f" The last twelve months had {number(total['last_12_months'])}."
    show_answers(
        {
            "Request": request
            if plan.request
            else f"nothing now. The stock should last for {_period(plan)}.",
            "For how many children?": children,
            "Why that many cartons?": _margin(plan),
        }
    )
    say(example, kind="note")
    if plan.cautions:
        show_answers({"Check before you sign.": plan.cautions}, kind="caution")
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
    notes = [f"The basis is {bases[0]}."] if len(bases) == 1 else []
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
    by_area, names = plan.by_month(), _month_names(plan)
    admissions = by_area.sum().to_numpy()
    cartons = plan.cartons_each * admissions / (1 - plan.losses)
    table = pd.DataFrame({"month": names, "admissions": admissions, "cartons": cartons})
    notes = ["The cartons include losses."] if plan.losses else []
    if plan.stock is not None:
        table["delivered"] = (table.index == int(plan.lead_time)) * rounded_up(plan.request)
        table["left"] = plan.stock + np.cumsum(table["delivered"] - cartons)
        notes.append(
            "The stock is taken as that at the start of the first month. A minus is a shortage."
        )
    headings = {"cartons": "Cartons used", "left": "Left at the end"}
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


def _beside_last_year(excess: float) -> str:
    if math.isnan(excess):
        return "Repeating the year before would have been exactly right."
    size = f"{percent(abs(excess), 0)} {'larger' if excess > 0 else 'smaller'} than"
    return (
        f"Its error was {'about the same as' if abs(excess) < 0.03 else size} that of repeating "
        "the year before."
    )


def show_track_record(plan: Order) -> None:
    """How the same forecast would have done, from the programme's earlier months alone."""
    past, whole = plan.evidence.past, math.ceil(plan.months)
    lengths = (
        [whole] if not past or past.yearly else sorted({whole, min(whole, 6), min(whole, 3)})[::-1]
    )
    tried = (
        (months, track_record(past, months, plan.assurance, plan.seed))
        for months in lengths
        if past
    )
    months, record = next(((months, record) for months, record in tried if len(record)), (0, None))
    if record is None:
        say(
            "There are too few past admissions to test this forecast on. Compare it with each "
            "quarter's reports."
        )
        return
    totals, areas = record[record["area"] == TOTAL], record[record["area"] != TOTAL]
    found, enough = scores(areas), totals["order"] >= totals["admitted"]
    comparison = _beside_last_year(found["error"] - 1)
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
        "The periods overlap, so one bad year counts several times."
        if months > 3 and len(totals) > 1 and plan.evidence.is_monthly
        else "",
    )

    def when(start: int) -> str:
        if plan.evidence.is_monthly:
            return month_label(start, plan.evidence.month_names)
        return f"{counted(-start // 12, 'year')} back"

    text = {
        "From": totals["start"].map(when),
        "Expected": totals["caseload"].map(number),
        "Ordered for": totals["order"].map(number),
        "Admitted": totals["admitted"].map(number),
        "Enough": enough,
    }
    show_table(
        pd.DataFrame(text),
        f"Children in the {counted(months, 'month')} from each earlier date, in the areas that "
        "reported throughout.",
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
