"""The reference for commands and notebook parameters, written from their definitions."""

import argparse
import re

from malnut.cli.arguments import make_parser
from malnut.publish.chapters import all_chapters

_PARAMETER = re.compile(r"^(\w+) = (.+?)  # (.+)$", re.MULTILINE)


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def command_parsers() -> dict[str, argparse.ArgumentParser]:
    """The parser of each command, by name."""
    (commands,) = (a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return dict(commands.choices)


def commands_markdown() -> str:
    """Each command with a table of its arguments."""
    lines = []
    for name, parser in command_parsers().items():
        lines += [
            f"**`malnut {name}`**. {parser.description}",
            "",
            _row("Argument", "Meaning"),
            _row("---", "---"),
        ]
        for action in parser._actions[1:]:  # after --help
            value = "|".join(action.choices) if action.choices else action.metavar or ""
            value = value if isinstance(value, str) else " ".join(value)
            lines.append(
                _row(
                    f"`{' '.join([*action.option_strings[:1], value]).strip()}`", action.help or ""
                )
            )
        lines.append("")
    return "\n".join(lines)


def parameters_markdown() -> str:
    """Each parameter with its default and meaning, then the parameters of each chapter."""
    found = {
        name: _PARAMETER.findall(chapter.parameters_cell())
        for name, chapter in all_chapters().items()
    }
    meanings = [
        _row(f"`{name}`", f"`{default}`", meaning)
        for name, default, meaning in sorted({row for rows in found.values() for row in rows})
    ]
    takes = [_row(f"`{name}`", ", ".join(row[0] for row in rows)) for name, rows in found.items()]
    tables = (
        [_row("Parameter", "Default", "Meaning"), _row(*["---"] * 3), *meanings],
        [_row("Chapter", "Takes"), _row(*["---"] * 2), *takes],
    )
    return "\n\n".join(map("\n".join, tables))
