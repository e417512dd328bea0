"""The ``malnut`` command."""

from malnut.cli.arguments import make_parser
from malnut.cli.dispatch import main

__all__ = ["main", "make_parser"]
