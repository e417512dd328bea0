"""The commands that run chapters. Each imports only what it needs, since the kernel imports again."""

import sys
from argparse import Namespace
from functools import partial
from importlib.util import find_spec

from malnut.cli.remedy_text import terms_of
from malnut.errors import InputError, Note, counted, listing, whole_number
from malnut.publish.parameter_file import read_parameter_file


def note(text: str) -> None:
    """Say something on standard error."""
    print(text, file=sys.stderr, flush=True)


def advise(arguments: Namespace, text: str, lead: str = "Note: ") -> None:
    """Say something on standard error, with any remedies in the terms of this command."""
    note(lead + Note(text).with_remedies(terms_of(arguments)))


def book(arguments: Namespace) -> None:
    """``malnut book``."""
    from malnut.publish import pdf
    from malnut.publish.book import build_book

    given = read_parameter_file(arguments.params) if arguments.params else {}
    if arguments.pdf:
        pdf.check_installed()
    print(build_book(given, arguments.output, note, on_advice=partial(advise, arguments)))
    if arguments.pdf:
        note("Printing")
        print(pdf.write_pdf(arguments.output))


def course(arguments: Namespace) -> None:
    """``malnut course``."""
    from malnut.publish.book import standard_book
    from malnut.publish.course import surveys_to_fetch, write_course

    for name, least in {"students": 1, "seed": 0}.items():  # before any long wait for the book
        whole_number(name, getattr(arguments, name), least)
    if missing := surveys_to_fetch():
        note(
            "The worksheets and assignments need no other data. To add the public surveys for the "
            f"chapters' exercises, run this and make the course again: malnut fetch {' '.join(missing)}"
        )
    pages = standard_book(note)
    for path in write_course(arguments.folder, pages, arguments.students, arguments.seed):
        print(path)
    if arguments.seed == 1:
        note(
            "Any student can make these answers from the default seed. For marks, choose a --seed."
        )


def _is_for_columns(name: str) -> bool:
    from malnut.settings.declarations import SETTINGS
    from malnut.settings.kinds import ColumnsForRoles

    return name in SETTINGS and isinstance(SETTINGS[name].kind, ColumnsForRoles)


def run(arguments: Namespace) -> None:
    """``malnut run``."""
    from malnut.publish.kernel import Watch
    from malnut.publish.run_chapter import run_chapter

    given: dict[str, str] = {}
    for name, value in arguments.parameter:
        is_one_more = name in given and _is_for_columns(name)
        given[name] = f"{given[name]},{value}" if is_one_more else value
    watch = Watch(on_advice=partial(advise, arguments))
    saved = read_parameter_file(arguments.params) if arguments.params else {}
    for path in run_chapter(arguments.chapter, saved | given, arguments.output, watch=watch):
        print(path)


def lab(arguments: Namespace) -> None:
    """``malnut lab``."""
    from malnut.publish import lab

    lab.check_installed()
    added, changed = lab.working_copy(arguments.folder)
    if added:
        note(f"Copied {counted(len(added), 'chapter')} into {arguments.folder / 'notebooks'}.")
    if changed:
        note(
            f"Kept your own {listing(changed, most=30)}. For the book's version of one, move both "
            "its files away and start again."
        )
    lab.serve(arguments.folder, browser=not arguments.no_browser)


def app(arguments: Namespace) -> None:
    """``malnut app``."""
    if not find_spec("shiny"):
        raise InputError(
            "The form needs Shiny, which is not installed. In the project's folder, run: "
            'python -m pip install -c requirements.txt ".[app]"'
        )
    from malnut.form.serving import serve

    serve(arguments.port, browser=not arguments.no_browser)
