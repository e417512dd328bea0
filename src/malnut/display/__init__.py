"""Prose, tables and figures for the chapters, in one house style."""

from malnut.display import (
    audit,
    distributions,
    forecasts,
    k_figures,
    regressions,
    results,
    studies,
    supply_tables,
    verdicts,
)
from malnut.display.numbering import numbered
from malnut.display.printed import show_beside_printed, show_patterns, show_scorecard
from malnut.display.show import (
    folded_tables,
    saved_only,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.display.widgets import show_widget
from malnut.errors import counted
from malnut.moved import old_names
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
    "audit",
    "chance",
    "counted",
    "distributions",
    "folded_tables",
    "forecasts",
    "k_figures",
    "number",
    "numbered",
    "p_value",
    "percent",
    "pick",
    "points",
    "prevalence",
    "regressions",
    "results",
    "saved_only",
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
    "supply_tables",
    "verdicts",
    "with_limits",
]

__getattr__ = old_names(__name__)
