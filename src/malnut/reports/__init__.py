"""The answers to a manager's six questions, with a module or folder for each."""

from malnut.reports import (
    comparison_page,
    comparison_report,
    order_report,
    plan_page,
    plan_report,
    ram_op_page,
    ram_op_report,
    survey_report,
    watch_page,
    watch_report,
)

__all__ = [
    "comparison_page",
    "comparison_report",
    "order_report",
    "plan_page",
    "plan_report",
    "ram_op_page",
    "ram_op_report",
    "survey_report",
    "watch_page",
    "watch_report",
]
