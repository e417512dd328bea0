"""The ``malnut`` command's arguments."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from malnut import __version__, commands
from malnut.arrays import SEED
from malnut.errors import BuildError, InputError
from malnut.files.choices import SURVEY_ROLES, TABLE_ROLES
from malnut.prevalence.cases import EITHER
from malnut.prevalence.estimate import DEFAULT_METHODS
from malnut.prevalence.registry import METHODS
from malnut.surveys.survey import INDICES, POPULATIONS, RULES

_FORMATS = ("table", "csv", "json")


def _add_reading_flags(add: Callable[..., object], roles: Sequence[str] = SURVEY_ROLES) -> None:
    add(
        "--population",
        choices=POPULATIONS,
        default="children",
        help="who was measured (default: children)",
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help=f"name the column for a role: {', '.join(roles)}; may be repeated",
    )
    add("--psu-population", metavar="FILE", help="a table of psu and pop, to weight the clusters")
    add(
        "--rules",
        type=str.lower,
        choices=RULES,
        default="who",
        help="for WHZ: ena keeps three decimals and every score, as ENA does (default: who)",
    )


def make_parser() -> argparse.ArgumentParser:
    """The parser for every command. Flags cannot be shortened, so adding one breaks no script."""
    parser = argparse.ArgumentParser(
        prog="malnut", description="Estimate acute malnutrition from surveys.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"malnut {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: object, about: str, output: str = "") -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(action=action)
        if output:
            where = f"folder to write in (default: {output})"
            sub.add_argument("-o", "--output", type=Path, default=output, metavar="DIR", help=where)
        return sub

    add = command("book", commands.book, "Build the whole book.", "_build/html").add_argument
    add(
        "--params",
        type=Path,
        metavar="FILE.yml",
        help="parameters for every chapter that takes them",
    )

    about = "Run one chapter, and write its page, notebook and tables."
    add = command("run", commands.run, about, "_build/reports").add_argument
    add("chapter", metavar="CHAPTER", help="the chapter's name, such as probit")
    add(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; may be repeated",
    )

    add = command("estimate", commands.estimate_file, "Print a survey's prevalence.").add_argument
    add("file", metavar="FILE", help="the survey")
    add(
        "--index",
        type=str.lower,
        choices=(*INDICES, EITHER),
        help="default: muac, or whz if there is no MUAC",
    )
    add(
        "--method",
        action="append",
        metavar="M",
        help=f"{', '.join(METHODS)}; may be repeated (default: {', '.join(DEFAULT_METHODS)})",
    )
    add("--by", metavar="COLUMN", help="estimate each group of this column on its own")
    _add_reading_flags(add)
    add(
        "--sd",
        action="append",
        default=[],
        metavar="SD",
        help="for probit-fixed-sd and bayes: a region, a number or an earlier survey; may be repeated",
    )
    add(
        "--threshold",
        type=float,
        action="append",
        default=[],
        metavar="P",
        help="add the probability of exceeding this proportion; may be repeated",
    )
    add("--rounding", action="store_true", help="correct the PROBIT methods for rounding")
    add("--smart-flags", action="store_true", help="set aside WHZ more than 3 from the mean")
    add("--seed", type=int, default=SEED, metavar="N", help=f"for the bootstrap (default: {SEED})")
    add(
        "--format",
        choices=_FORMATS,
        default="table",
        help="table shows percentages; csv and json hold proportions (default: table)",
    )

    about = "Show how a file is understood, and how plausible a survey is, before any analysis."
    add = command("check", commands.check, about).add_argument
    add(
        "file",
        metavar="FILE",
        help="a survey, programme table, routine export, or list of areas or villages",
    )
    _add_reading_flags(add, (*SURVEY_ROLES, *TABLE_ROLES))
    add("--format", choices=_FORMATS, default="table", help="default: table")

    about = "Open a working copy of the chapters in JupyterLab. Your changes are never replaced."
    add = command("lab", commands.lab, about).add_argument
    add(
        "folder",
        nargs="?",
        type=Path,
        default="my_chapters",
        metavar="DIR",
        help="where the copy is kept (default: my_chapters)",
    )
    add("--no-browser", action="store_true", help="print the address without opening it")

    about = "Download public surveys into the cache, or into the folder MALNUT_DATA."
    add = command("fetch", commands.fetch, about).add_argument
    add("names", nargs="*", metavar="NAME", help="such as kabul (default: all)")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for bad input and 1 for a failed build."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = make_parser().parse_args(argv)
    try:
        arguments.action(arguments)
    except (InputError, BuildError) as error:
        print(f"malnut: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("malnut: interrupted. Earlier output is unchanged.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader of standard output, such as "head", has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
