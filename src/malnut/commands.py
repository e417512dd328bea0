"""What each command does. Results go to standard output, and notes to standard error."""

import json
import sys
import warnings
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from malnut.errors import InputError, MalnutWarning, counted, listing
from malnut.files.choices import role_pairs
from malnut.files.output import to_csv
from malnut.files.reading import Reading
from malnut.planning.villages import read_village_list
from malnut.prevalence.estimate import estimate
from malnut.prevalence.fixed_sd import SdSource
from malnut.programmes.area_table import read_area_table
from malnut.programmes.export import looks_like_an_export, read_returns
from malnut.programmes.programme_table import read_figures, read_programme
from malnut.programmes.roles import FIGURES, open_figures
from malnut.quality.smart import plausibility
from malnut.surveys.groups import area_column, pooling_cautions
from malnut.surveys.read import read_survey
from malnut.surveys.survey import Survey
from malnut.wording import readable, readable_checks


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def book(arguments: Namespace) -> None:
    """``malnut book``."""
    from malnut.publish.book import build_book
    from malnut.publish.parameters import read_parameter_file

    given = read_parameter_file(arguments.params) if arguments.params else {}
    print(build_book(given, arguments.output, _note))


def run(arguments: Namespace) -> None:
    """``malnut run``."""
    from malnut.publish.report import run_chapter

    given: dict[str, str] = {}
    for name, value in arguments.parameter:
        given[name] = f"{given[name]},{value}" if name == "columns" and name in given else value
    for path in run_chapter(arguments.chapter, given, arguments.output):
        print(path)


def lab(arguments: Namespace) -> None:
    """``malnut lab``."""
    from malnut.publish import lab

    lab.check_installed()
    added, changed = lab.working_copy(arguments.folder)
    if added:
        _note(f"Copied {counted(len(added), 'chapter')} into {arguments.folder / 'notebooks'}.")
    if changed:
        _note(
            f"Kept your own {listing(changed, most=30)}. For the book's version of one, move both "
            "its files away and start again."
        )
    lab.serve(arguments.folder, browser=not arguments.no_browser)


def fetch(arguments: Namespace) -> None:
    """``malnut fetch``."""
    from malnut.surveys import public

    for path in public.fetch(arguments.names):
        entry = public.manifest().loc[path.name]
        _note(f"{entry.description}. From {entry.github_repository}, {entry.repository_licence}.")
        print(path, flush=True)


def _read(arguments: Namespace) -> Survey:
    return read_survey(
        arguments.file,
        population=arguments.population,
        columns=role_pairs(arguments.column),
        psu_population=arguments.psu_population,
        rules=arguments.rules,
    )


def _other_reading(file: str, columns: dict[str, str]) -> Reading | None:
    """How a table that is no survey is understood. Its figures show which kind it is."""
    has = set[str]()
    with suppress(InputError):
        found = open_figures(file, columns)
        has = {role for role in (*FIGURES, "k", "period") if found.candidates(role)}
    if {"prevalence", "coverage", "admissions"} <= has:
        return read_programme(file, columns).reading
    if {"prevalence", "coverage", "period"} <= has:
        return read_figures(file, columns).reading
    if has & {"prevalence", "coverage", "k"} and "admissions" not in has:
        return read_area_table(file, columns)[1]
    if looks_like_an_export(file, columns):
        return read_returns(file, columns).reading
    return read_village_list(file, (), columns)[1] if "population" in has else None


def check(arguments: Namespace) -> None:
    """``malnut check``."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # they are part of what is printed
        try:
            survey = _read(arguments)
            checks = plausibility(survey)
            reading = replace(survey._reading(), checks=checks, checks_text=readable_checks(checks))
        except InputError:
            if (other := _other_reading(arguments.file, role_pairs(arguments.column))) is None:
                raise
            reading = other
    print(
        {"table": reading.as_text, "csv": reading.as_csv, "json": reading.as_json}[
            arguments.format
        ]()
    )


def estimate_file(arguments: Namespace) -> None:
    """``malnut estimate``."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", MalnutWarning)
        warnings.showwarning = lambda message, *_, **__: _note(f"Warning: {message}")
        survey = _read(arguments)
        _note("\n".join(survey.summary()))
        if not arguments.by and (area := area_column(survey)):
            for caution in pooling_cautions(survey, area):
                _note(f"Note: {caution}")
        results = estimate(
            survey,
            index=arguments.index or ("muac" if "muac" in survey._faults else survey.indices[0]),
            method=arguments.method,
            thresholds=arguments.threshold,
            rounding=arguments.rounding,
            by=arguments.by,
            seed=arguments.seed,
            sd=_sd(arguments.sd, survey),
            smart_flags=arguments.smart_flags,
        )
    _print_results(results, arguments.format)


def _sd(texts: list[str], survey: Survey) -> SdSource | None:
    """Each ``--sd`` is a number or an earlier survey's file; a single other word is a region."""
    sources: list[float | Survey] = []
    for text in texts:
        try:
            sources.append(float(text))
        except ValueError:
            if len(texts) == 1 and not Path(text).suffix and not Path(text).exists():
                return text
            earlier = read_survey(text, population=survey.population, rules=survey.rules)
            sources.append(earlier)
            _note("\n".join(earlier.summary()))
    return sources or None


def _print_results(results: pd.DataFrame, style: str) -> None:
    if style == "csv":
        print(to_csv(results), end="")
    elif style == "json":
        records = results.astype(object).where(results.notna(), None).to_dict("records")
        print(json.dumps(records, indent=2, ensure_ascii=False))
    else:
        text, notes = readable(results)
        print("\n".join([text.to_string(index=False), *([""] if notes else []), *notes]))
