"""The ``malnut`` command's arguments."""

import argparse
from pathlib import Path

from malnut import __version__


def make_parser(*, with_flags: bool = True) -> argparse.ArgumentParser:
    """The parser for every command. Flags cannot be shortened, so adding one breaks no script.

    The flags of ``estimate`` and ``check`` name the methods, and loading those takes a second.
    """
    parser = argparse.ArgumentParser(
        prog="malnut", description="Estimate acute malnutrition from surveys.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"malnut {__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: str, about: str, output: str = "") -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(action=action)
        if output:
            where = f"folder to write in (default: {output})"
            sub.add_argument("-o", "--output", type=Path, default=output, metavar="DIR", help=where)
        return sub

    add = command("book", "book", "Build the whole book.", "_build/html").add_argument
    add(
        "--params",
        type=Path,
        metavar="FILE.yml",
        help="parameters for every chapter that takes them",
    )

    add("--pdf", action="store_true", help="also print it, as malnut.pdf in that folder")

    about = (
        "Write a course: the book, worksheets and assignments for students, and the teacher's notes, "
        "slides and keys."
    )
    add = command("course", "course", about).add_argument
    add("folder", type=Path, metavar="DIR", help="where to write students and teacher")
    add("--students", type=int, default=20, metavar="N", help="the size of the class (default: 20)")
    add(
        "--seed", type=int, default=1, metavar="N", help="choose your own, and keep it (default: 1)"
    )

    about = "Run one chapter, and write its page, notebook and tables."
    add = command("run", "run", about, "_build/reports").add_argument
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
    add("--params", type=Path, metavar="FILE.yml", help="a file of parameters, which -p overrides")

    estimate = command("estimate", "estimate_file", "Print a survey's prevalence.")
    about = "Show how a file is understood, and how plausible a survey is, before any analysis."
    check = command("check", "check", about)
    if with_flags:
        from malnut.cli import estimate_and_check_options

        estimate_and_check_options.of_estimate(estimate.add_argument)
        estimate_and_check_options.of_check(check.add_argument)

    about = "Run chapters from a form in your browser. Only this computer can reach it."
    add = command("app", "app", about).add_argument
    add("--port", type=int, default=0, metavar="N", help="default: any that is free")
    add("--no-browser", action="store_true", help="print the address without opening it")

    about = "Open a working copy of the chapters in JupyterLab. Your changes are never replaced."
    add = command("lab", "lab", about).add_argument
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
    add = command("fetch", "fetch", about).add_argument
    add("names", nargs="*", metavar="NAME", help="such as kabul (default: all)")
    return parser
