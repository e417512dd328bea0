"""A chapter's cell of parameters: its defaults, its comments, and the values that a run gives it."""

import ast
import json
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

import psutil

from malnut.errors import InputError, Note
from malnut.remedies import ChangeSetting
from malnut.resources import ROOT
from malnut.settings.conversion import converted
from malnut.settings.declarations import Setting, settings_of
from malnut.settings.kinds import Choice, ColumnsForRoles, Count, WithLimits


def defaults_in(cell: str) -> dict[str, Any]:
    """The names and values that a parameter cell assigns."""
    return {
        ast.unparse(line.targets[0]): ast.literal_eval(line.value)
        for line in ast.parse(cell).body
        if isinstance(line, ast.Assign)
    }


def comment_for(setting: Setting, default: Any) -> str:
    """The comment beside a setting in a parameter cell, which the reference also shows."""
    text, kind = setting.help, setting.kind
    if isinstance(kind, Choice):
        *others, last = (f'"{word}"' for word in kind.labels)
        text += f": {', '.join(others)} or {last}" if others else f": {last}"
    elif isinstance(kind, WithLimits) and not isinstance(kind.figure, Count):
        text += f', like "{kind.figure.example}"'
    elif isinstance(kind, ColumnsForRoles):
        text += ', like {"muac": "arm"} or {"area": "adm2"}'
    return f"{text}; None {setting.when_empty}" if default is None and setting.when_empty else text


def _papermill_command() -> list[str]:
    """The words of the ``papermill`` command that started this kernel, if one did."""
    try:
        # On Windows a launcher stands between a virtual environment's Python and its caller.
        commands = [process.cmdline() for process in psutil.Process().parents()[:2]]
    except psutil.Error:
        return []
    is_papermill = (any(Path(word).stem == "papermill" for word in c[:3]) for c in commands)
    return next((words for words, found in zip(commands, is_papermill, strict=True) if found), [])


def _as_typed(given: dict[str, Any], settings: dict[str, Setting]) -> dict[str, Any]:
    """Undo papermill's guess at a number, which turns a stock of 5.000 into five cartons.

    The text after ``-p`` is still in its command. The text in its YAML is not, so a count that may
    have lost its thousands there is refused.
    """
    if not (words := _papermill_command()):
        return given
    triples = zip(words, words[1:], words[2:], strict=False)
    typed = {name: text for flag, name, text in triples if flag in ("-p", "--parameters")}
    problems = []
    for name, value in given.items():
        kind = settings[name].kind
        is_count = isinstance(kind.figure if isinstance(kind, WithLimits) else kind, Count)
        if is_count and name not in typed and isinstance(value, float) and 1 <= value < 1000:
            cause = f"{settings[name].title} could be {value:g} or {1000 * value:.0f}."
            remedy = ChangeSetting("Write it without a point, or in quotation marks,", name)
            problems.append(Note(cause, remedies=[remedy]))
    if problems:
        raise InputError(*problems)
    return {
        name: typed.get(name, value) if isinstance(value, int | float) else value
        for name, value in given.items()
    }


def convert_parameters(chapter: str, variables: MutableMapping[str, Any]) -> None:
    """Replace each of a chapter's parameters, among a notebook's variables, by what it means."""
    cells = json.loads((ROOT / "notebooks" / f"{chapter}.ipynb").read_bytes())["cells"]
    (cell,) = (cell for cell in cells if "parameters" in cell["metadata"].get("tags", ()))
    defaults, settings = defaults_in("".join(cell["source"])), settings_of(chapter)
    given = {name: variables[name] for name in defaults if name in variables}
    variables.update(converted(_as_typed(given, settings), defaults, settings))
