"""The ``malnut`` command."""

from malnut.cli.arguments import main, make_parser

__all__ = ["main", "make_parser"]
