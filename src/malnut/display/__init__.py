"""Prose, tables and figures for the chapters, in one house style."""

from malnut.display.page import (
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)

__all__ = ["say", "show_estimates", "show_figure", "show_survey", "show_table", "start_chapter"]
