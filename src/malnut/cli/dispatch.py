"""Run the command that was typed, and report its warnings and refusals."""

import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from malnut.cli.arguments import make_parser
from malnut.cli.remedy_text import terms_of
from malnut.errors import BuildError, InputError, MalnutWarning, Terms


@contextmanager
def _warnings_as_sentences(terms: Terms) -> Iterator[None]:
    """Print our own warnings without the file and line of code that Python adds."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
            if isinstance(message, MalnutWarning):
                print(f"Warning: {message.note.with_remedies(terms)}", file=sys.stderr, flush=True)
            else:
                usual(message, category, *rest, **more)

        warnings.showwarning = show
        yield


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for bad input and 1 for a failed build."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    argv = sys.argv[1:] if argv is None else argv
    arguments = make_parser(with_flags=bool({"estimate", "check"} & set(argv))).parse_args(argv)
    arguments.typed = list(argv)
    from malnut import publish
    from malnut.cli import chapter_commands

    home = (
        chapter_commands
        if hasattr(chapter_commands, arguments.action)
        else import_module("malnut.cli.estimate_and_check")
    )
    if home is chapter_commands:
        publish.load_nbformat_quickly()
    try:
        with _warnings_as_sentences(terms_of(arguments)):
            getattr(home, arguments.action)(arguments)
    except InputError as error:
        print(f"malnut: {error.message(terms_of(arguments))}", file=sys.stderr)
        return 2
    except BuildError as error:
        print(f"malnut: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("malnut: interrupted. Earlier output is unchanged.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader of standard output, such as "head", has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
