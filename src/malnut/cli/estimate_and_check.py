"""The commands that read or fetch a file. Results go to standard output, and notes to standard error."""

import json
import warnings
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from malnut.cli.chapter_commands import advise, note
from malnut.cli.estimate_and_check_options import convert_flags
from malnut.cli.remedy_text import terms_of
from malnut.errors import InputError, Kind, MalnutWarning, advice
from malnut.files.file_summary import Reading
from malnut.files.named_columns import role_pairs
from malnut.files.output import to_csv
from malnut.files.plain_text import plain
from malnut.planning.villages import read_village_list
from malnut.prevalence.estimate import estimate
from malnut.prevalence.fixed_sd import SdSource
from malnut.programmes.exports.read_export import looks_like_an_export, read_returns
from malnut.programmes.tables.area_table import read_area_table
from malnut.programmes.tables.figure_columns import FIGURES, open_figures
from malnut.programmes.tables.programme_table import read_figures, read_programme
from malnut.quality.plausibility_checks import plausibility
from malnut.remedies import ChooseColumn
from malnut.surveys.groups import area_column, pooling_cautions
from malnut.surveys.read_survey import read_survey
from malnut.surveys.survey import Survey
from malnut.surveys.survey_roles import role_of
from malnut.wording import readable, readable_checks


def fetch(arguments: Namespace) -> None:
    """``malnut fetch``."""
    from malnut.files import public_data

    for path in public_data.fetch(arguments.names):
        entry = public_data.manifest().loc[path.name]
        note(f"{entry.description}. From {entry.github_repository}, {entry.repository_licence}.")
        print(path, flush=True)


def _read(arguments: Namespace) -> Survey:
    return read_survey(
        arguments.file,
        population=arguments.population,
        columns=role_pairs(arguments.column),
        psu_population=arguments.psu_population,
        rules=arguments.rules,
    )


def _other_reading(file: str, columns: dict[str, str], as_a_survey: InputError) -> Reading | None:
    """How a table that is no survey is understood. Its figures show which kind it is."""
    if role_of(as_a_survey.note.column) in ("muac", "whz", "weight", "height"):
        return None  # the fault is in a child's measurement
    has = set[str]()
    with suppress(InputError):
        found = open_figures(file, columns)
        has = {role for role in (*FIGURES, "k", "period") if found.candidates(role)}
        if as_a_survey.notes[0].kind == Kind.NO_MEASUREMENTS:
            has |= {"village", "villages"} & set(map(plain, found.table.cells))
    if {"prevalence", "coverage", "admissions"} <= has:
        return read_programme(file, columns).reading
    if {"prevalence", "coverage", "period"} <= has:
        return read_figures(file, columns).reading
    if has & {"prevalence", "coverage", "k"} and "admissions" not in has:
        return read_area_table(file, columns)[1]
    if looks_like_an_export(file, columns):
        return read_returns(file, columns).reading
    return (
        read_village_list(file, (), columns)[1]
        if has & {"population", "village", "villages"}
        else None
    )


def _for_any_table(error: InputError) -> InputError:
    """A table in which nothing looks like a measurement may be of any kind, and so may its remedy."""
    if [note.kind for note in error.notes] != [Kind.NO_MEASUREMENTS]:
        return error
    others = (
        ChooseColumn("If it is a list of villages, name their population", "population"),
        ChooseColumn("If it is a table of admissions, name those", "admissions"),
    )
    return InputError(advice(error.notes[0], *others))


def check(arguments: Namespace) -> None:
    """``malnut check``."""
    convert_flags(arguments)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)  # they are part of what is printed
        try:
            survey = _read(arguments)
            checks = plausibility(survey)
            reading = replace(survey._reading(), checks=checks, checks_text=readable_checks(checks))
        except InputError as error:
            if (
                other := _other_reading(arguments.file, role_pairs(arguments.column), error)
            ) is None:
                raise _for_any_table(error) from None
            reading = other
    reading = reading.with_remedies(terms_of(arguments))
    print(
        {"table": reading.as_text, "csv": reading.as_csv, "json": reading.as_json}[
            arguments.format
        ]()
    )


def estimate_file(arguments: Namespace) -> None:
    """``malnut estimate``."""
    convert_flags(arguments)
    with warnings.catch_warnings():
        warnings.simplefilter("always", MalnutWarning)
        survey = _read(arguments)
        for line in survey.summary():
            advise(arguments, line, lead="")
        if not arguments.by and (area := area_column(survey)):
            for caution in pooling_cautions(survey, area):
                advise(arguments, caution)
        results = estimate(
            survey,
            index=arguments.index or ("muac" if "muac" in survey._faults else survey.indices[0]),
            method=arguments.method,
            thresholds=arguments.thresholds,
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
            note("\n".join(earlier.summary()))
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
