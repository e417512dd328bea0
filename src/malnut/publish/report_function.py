"""``malnut.report``: a survey's report, from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from malnut.errors import InputError, Note, warn
from malnut.publish import load_nbformat_quickly


def report(
    survey: str | os.PathLike[str],
    output: str | os.PathLike[str] = "_build/reports",
    *,
    columns: Mapping[str, str | None] | None = None,
    **settings: Any,
) -> Path:
    """Write what ``malnut run survey_report`` does, and return the path of the page.

    Parameters
    ----------
    survey
        The survey's file. A report names its file and that file's rows, so save a data frame first.
    output
        The folder for the page, the Word file, the notebook and the tables.
    columns
        As in :func:`read_survey`.
    **settings
        The report's other parameters: ``population``, ``psu_population``, ``rules``, ``by``,
        ``smart_flags``, ``source``, ``population_size`` and ``seed``.

    Returns
    -------
    pathlib.Path
        The HTML page. The other files are beside it.

    Warns
    -----
    MalnutWarning
        Of each doubt in the report that another argument would settle.

    Examples
    --------
    >>> report("my_survey.xlsx", "reports", rules="ena").name  # doctest: +SKIP
    'survey_report.html'
    """
    load_nbformat_quickly()
    from malnut.publish.kernel import Watch
    from malnut.publish.run_chapter import run_chapter

    if not isinstance(survey, str | os.PathLike):
        raise InputError(
            "report() takes the path of a survey's file. Save a data frame as CSV first."
        )
    given = {"survey": survey, **({"columns": columns} if columns else {}), **settings}
    notes: list[Note] = []
    folder, watch = Path(output).expanduser(), Watch(on_advice=notes.append)
    page = run_chapter("survey_report", given, folder, watch=watch)[0]
    for note in notes:
        warn(note)
    return page
