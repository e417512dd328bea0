"""Prose, tables and figures for the chapters, in one house style."""

from malnut.display import (
    comparisons,
    distributions,
    forecasts,
    older_people,
    order_page,
    orders,
    programmes,
    regressions,
    report,
    results,
    studies,
    surveillance,
    survey_plans,
    verdicts,
)
from malnut.display.numbering import numbered
from malnut.display.page import (
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.display.printed import show_beside_printed, show_patterns, show_scorecard
from malnut.display.widgets import show_widget
from malnut.errors import counted
from malnut.wording import (
    METHOD_NAMES,
    chance,
    number,
    p_value,
    percent,
    pick,
    points,
    prevalence,
    with_limits,
)

__all__ = [
    "METHOD_NAMES",
    "chance",
    "comparisons",
    "counted",
    "distributions",
    "forecasts",
    "number",
    "numbered",
    "older_people",
    "order_page",
    "orders",
    "p_value",
    "percent",
    "pick",
    "points",
    "prevalence",
    "programmes",
    "regressions",
    "report",
    "results",
    "say",
    "show_beside_printed",
    "show_estimates",
    "show_figure",
    "show_patterns",
    "show_scorecard",
    "show_survey",
    "show_table",
    "show_widget",
    "start_chapter",
    "studies",
    "surveillance",
    "survey_plans",
    "verdicts",
    "with_limits",
]
