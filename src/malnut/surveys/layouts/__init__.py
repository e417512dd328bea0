"""Recognise a survey's layout, and turn it into one row per person."""

from malnut.files.table import Table
from malnut.surveys.layouts.ena_children import ena
from malnut.surveys.layouts.layout import Chosen, Layout
from malnut.surveys.layouts.recodes import recode
from malnut.surveys.layouts.side_by_side import side_by_side
from malnut.surveys.layouts.tallies import tally

__all__ = ["Layout", "recognise"]

#: Each gives None for a table that is not its own. They are tried in this order.
_LAYOUTS = {"children": (ena, recode, side_by_side, tally), "older": (tally,)}


def recognise(table: Table, chosen: Chosen, population: str) -> Layout:
    """The first layout that fits, or else one row per person."""
    found = (layout(table, chosen, population) for layout in _LAYOUTS[population])
    return next(filter(None, found), Layout(table))
