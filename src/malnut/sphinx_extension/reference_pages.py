"""The reference for commands and notebook parameters, written from their definitions."""

import argparse

from malnut.cli.arguments import make_parser
from malnut.publish.chapters import all_chapters
from malnut.settings.parameter_cells import comment_for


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
    chapters, rows = all_chapters(), set()
    for chapter in chapters.values():
        settings = chapter.settings()
        for name, default in chapter.defaults().items():
            comment = comment_for(settings[name], default)
            rows.add(_row(f"`{name}`", settings[name].title, f"`{default!r}`", comment))
    meanings = sorted(rows)
    takes = [_row(f"`{name}`", ", ".join(each.defaults())) for name, each in chapters.items()]
    tables = (
        [_row("Parameter", "In the form", "Default", "Meaning"), _row(*["---"] * 4), *meanings],
        [_row("Chapter", "Takes"), _row(*["---"] * 2), *takes],
    )
    return "\n\n".join(map("\n".join, tables))
