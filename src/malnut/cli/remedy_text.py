"""Write a remedy in the terms of the command that the user typed."""

import json
import re
from argparse import Namespace
from collections.abc import Callable

from malnut.remedies import (
    ChangeSetting,
    ChooseColumn,
    ChooseColumns,
    ChooseSheet,
    Remedy,
    in_python,
)


def flag_of(setting: str) -> str:
    """The flag of ``malnut estimate`` for a setting. That for a list names one item at a time."""
    return "--" + {"thresholds": "threshold"}.get(setting, setting).replace("_", "-")


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[\w=/.+-]+", text) else f'"{text}"'


def _typed(remedy: ChangeSetting) -> str:
    if isinstance(remedy.value, bool):
        return "yes" if remedy.value else "no"
    return "VALUE" if remedy.value is None else _quoted(remedy.value)


def as_parameter(remedy: Remedy) -> str:
    """For ``malnut run``.

    >>> as_parameter(ChangeSetting("Fill them in", "fill_gaps", True))
    'Fill them in with -p fill_gaps yes.'
    """
    match remedy:
        case ChooseColumn():
            return f"{remedy.lead} with -p columns {_quoted(f'{remedy.role}={remedy.example}')}."
        case ChangeSetting():
            return f"{remedy.lead} with -p {remedy.name} {_typed(remedy)}."
    return in_python(remedy)


def in_parameter_file(remedy: Remedy) -> str:
    """For ``malnut book``, which takes its settings from a file."""
    match remedy:
        case ChooseColumn():
            line = f"columns: {{{remedy.role}: {json.dumps(remedy.example, ensure_ascii=False)}}}"
        case ChangeSetting():
            line = f"{remedy.name}: {_typed(remedy)}"
        case ChooseColumns():
            line = f"columns: {json.dumps(dict(remedy.pairs), ensure_ascii=False)}"
        case ChooseSheet():
            return in_python(remedy)
    return f"{remedy.lead} in the parameter file, with the line '{line}'."


def as_flag(remedy: Remedy, arguments: Namespace) -> str:
    """For the other commands. A setting that this command has no flag for is one of ``malnut run``."""
    match remedy:
        case ChooseColumn():
            return f"{remedy.lead} with --column {_quoted(f'{remedy.role}={remedy.example}')}."
        case ChangeSetting() if remedy.name in arguments:
            value = "" if remedy.value is True else f" {_typed(remedy)}"
            return f"{remedy.lead} with {flag_of(remedy.name)}{value}."
        case ChangeSetting():
            return f"{as_parameter(remedy).removesuffix('.')} in malnut run."
    return in_python(remedy)


def _whole_command(remedy: ChooseColumns, arguments: Namespace) -> str:
    """The command that was typed with the columns added, on a line of its own to be pasted."""
    flag = ["-p", "columns"] if arguments.action == "run" else ["--column"]
    added = (word for role, name in remedy.pairs for word in (*flag, f"{role}={name}"))
    return f"{remedy.lead}:\n  malnut {' '.join(map(_quoted, [*arguments.typed, *added]))}"


def terms_of(arguments: Namespace) -> Callable[[Remedy], str]:
    """How to write a remedy for whoever gave these arguments."""

    def write(remedy: Remedy) -> str:
        if arguments.action == "book":
            return in_parameter_file(remedy)
        if isinstance(remedy, ChooseColumns):
            return _whole_command(remedy, arguments)
        return as_parameter(remedy) if arguments.action == "run" else as_flag(remedy, arguments)

    return write
