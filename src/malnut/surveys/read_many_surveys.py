"""Read a folder of surveys, or one file that stacks several."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from malnut.errors import InputError, Note, advice, listing, warn
from malnut.files.folders import several_files
from malnut.files.labels import label_key, read_labels
from malnut.files.match_columns import recogniser
from malnut.files.open_file import read_table
from malnut.files.plain_text import plain
from malnut.files.table import Source
from malnut.files.vocabulary import words
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.surveys.collection import Surveys, gather
from malnut.surveys.groups import NO_GROUP, split
from malnut.surveys.read_survey import read_grouped
from malnut.surveys.survey import Survey

COVARIATES = ("region", "livelihood", "residence", "date")
_SURVEY_HEADINGS = tuple(words("survey"))


def _survey_heading(survey: Survey, wanted: str | None) -> str | None:
    names = [plain(wanted)] if wanted else _SURVEY_HEADINGS
    return next((heading for heading in survey._table.cells if plain(heading) in names), None)


def _constant_columns(survey: Survey) -> dict[str, str]:
    """The covariates that the survey's own file gives, with one value throughout."""
    found = {
        plain(heading): survey._labels(heading).unique()
        for heading in survey._table.cells
        if plain(heading) in COVARIATES
    }
    return {name: values[0] for name, values in found.items() if len(values) == 1 and values[0]}


def unstack(
    survey: Survey, heading: str | None, prefix: str, excluded: dict[str, str]
) -> Iterator[Survey]:
    """The surveys in a file, split by a column if it has one."""
    if heading is None:
        yield survey
        return
    for label, rows in split(survey, heading).items():
        if label == NO_GROUP:
            excluded[f"{prefix}{label}"] = f"{len(rows):,} rows have no {heading}"
        else:
            yield survey.part(f"{prefix}{label}", rows)


def _read_covariates(source: Source) -> dict[str, dict[str, str]]:
    table = read_table(source, recogniser((), (*_SURVEY_HEADINGS, *COVARIATES)))
    key = next((heading for heading in table.cells if plain(heading) in _SURVEY_HEADINGS), None)
    if key is None:
        raise InputError(f"{table.name} needs a column named survey, with each survey's name.")
    names = read_labels(table, key).map(label_key)
    if names.duplicated().any():
        raise table.error(
            key, "this survey is listed twice. Keep one row.", names.duplicated().idxmax()
        )
    columns = {
        plain(heading): read_labels(table, heading) for heading in table.cells if heading != key
    }
    return {
        name: {covariate: values[row] for covariate, values in columns.items() if values[row]}
        for row, name in names.items()
    }


def _read(source: Source, columns: Mapping[str, str | None] | None) -> Survey:
    return read_grouped(source, (), "children", columns, "who", is_one_survey=False)


def _folder(
    files: list[Path],
    column: str | None,
    columns: Mapping[str, str | None] | None,
    excluded: dict[str, str],
) -> Iterator[Survey]:
    for file in files:
        try:
            survey = _read(file, columns)
        except InputError as error:
            excluded[file.name] = error.note
        else:
            yield from unstack(survey, _survey_heading(survey, column), f"{file.name}: ", excluded)


@takes_settings(source=None)
def read_surveys(
    source: Source,
    *,
    covariates: Source | None = None,
    survey_column: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    complete: bool = False,
) -> Surveys:
    """Read surveys of children for a simulation study, listing those that cannot be used.

    As in Frison et al. (2017), a cluster survey needs 25 clusters. Any survey needs 50 children.

    Parameters
    ----------
    source
        A folder or a zip file with a file for each survey, or one file or data frame that stacks them.
    covariates
        A table with a column ``survey``, and others such as region, livelihood, residence and
        date. Those four may also be columns of the surveys themselves.
    survey_column
        The column that tells stacked surveys apart, if it is not named ``survey``.
    columns
        As for :func:`read_survey`, applied to every file.
    complete
        Also apply Frison's rule that a survey must have MUAC, oedema, age, weight and height,
        though a study uses only its index.

    Returns
    -------
    Surveys
        Those that can be used. Its ``excluded`` gives the reason for each of the others.

    Examples
    --------
    >>> import pandas as pd
    >>> stacked = pd.DataFrame({"survey": ["a"] * 60 + ["b"] * 5, "muac": range(110, 175)})
    >>> read_surveys(stacked).excluded
    {'b': 'only 5 children measured, fewer than 50'}
    """
    excluded: dict[str, str] = {}
    own = Path(covariates).resolve() if isinstance(covariates, str | os.PathLike) else None
    with several_files(source) as files:
        others = [file for file in files or () if file.resolve() != own]
        found = list(_folder(others, survey_column, columns, excluded))
    if files is None:
        stacked = _read(source, columns)
        heading = (
            stacked._table.column(survey_column)
            if survey_column
            else _survey_heading(stacked, None)
        )
        if heading is None:
            raise InputError(
                advice(
                    f"{stacked.name} has no column named survey to tell its surveys apart. It has "
                    f"{listing(stacked._table.cells.columns, most=20)}.",
                    ChangeSetting("Name one", "survey_column"),
                )
            )
        found = list(unstack(stacked, heading, "", excluded))

    given = {} if covariates is None else _read_covariates(covariates)
    described, unlisted = [], []
    for survey in found:
        names = (survey.name, Path(survey.name).stem, survey.name.partition(": ")[2])
        row = next((given[key] for key in map(label_key, names) if key in given), None)
        if given and row is None:
            unlisted.append(survey.name)
        described.append((survey, _constant_columns(survey) | (row or {})))
    if unlisted:
        message = f"The covariates have no row for {listing(unlisted)}, so theirs are unknown."
        warn(message)
    surveys = gather(described, excluded, complete=complete)
    if not surveys:
        reasons = listing((f"{name}: {why}" for name, why in surveys.excluded.items()), most=3)
        remedies = (each for why in surveys.excluded.values() for each in Note(why).remedies)
        cause = f"No survey is eligible. {reasons or 'The folder has no files.'}"
        raise InputError(advice(cause, *dict.fromkeys(remedies)))
    return surveys
