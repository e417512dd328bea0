"""Show a refusal or a warning in the form, with a link from each remedy to its control."""

from collections.abc import Collection, Iterable
from typing import Any

from shiny import ui

from malnut.errors import Note
from malnut.remedies import ChooseColumn, ChooseColumns, ChooseSheet, Remedy
from malnut.settings.declarations import SETTINGS


def _link(text: str, control: str) -> Any:
    return ui.a(text, href="#", data_control=f"[{control}]", class_="alert-link")


def _remedy(remedy: Remedy, settings: Collection[str]) -> Any:
    """A remedy's sentence, or nothing if this form lacks its setting."""
    if isinstance(remedy, ChooseSheet):
        return ui.span(f" {remedy.lead} in ", _link("the list of sheets", "data-sheets"), ".")
    if isinstance(remedy, ChooseColumns):
        link = _link("the table of roles", f"data-role={remedy.pairs[0][0]}")
        return ui.span(" Check each, and choose them in ", link, ".")
    if isinstance(remedy, ChooseColumn):
        role = remedy.role.replace("_", " ")
        link = _link(f"the list for {role}", f"data-role={remedy.role}")
        choice = {None: "", "": ', by choosing "(not used)"'}.get(
            remedy.heading, f', by choosing "{remedy.heading}"'
        )
        return ui.span(f" {remedy.lead} with ", link, f"{choice}.")
    if remedy.name not in settings:
        return None
    link = _link(f'"{SETTINGS[remedy.name].title}"', f"data-setting={remedy.name}")
    return ui.span(f" {remedy.lead} under ", link, ".")


def alerts(notes: Iterable[str], settings: Collection[str], *, refused: bool = False) -> Any:
    """A box for some notes. ``settings`` are the names of those in the form."""
    lines = [
        ui.p(str(note), *(_remedy(each, settings) for each in note.remedies), class_="my-1")
        for note in map(Note, notes)
    ]
    if refused:
        return ui.div(*lines, class_="alert alert-danger", role="alert")
    return ui.div(*lines, class_="alert alert-warning") if lines else None
