"""Read the files of Stata and SPSS, with their labels, missing values and dates."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from malnut.files import limits
from malnut.files.find_table import Recogniser, from_frame
from malnut.files.numbers import to_number
from malnut.files.table import Table, cell_text

KINDS = {".dta": "Stata", ".sav": "SPSS", ".zsav": "SPSS"}

#: Each family of date formats, with the day that it counts from and the units in a day.
_DATE_FORMATS = (
    (r"%-?t?d.*", "1960-01-01", 1),
    (r"%-?t[cC].*", "1960-01-01", 86_400_000),
    (r"([AEJS]?DATE|DATETIME|YMDHMS|MOYR|QYR|WKYR)[\d.]*", "1582-10-14", 86_400),
)


def as_dates(days: Any, epoch: str) -> np.ndarray:
    """Counts of days as text like 2024-03-31. One that is no date stays a number."""
    days = np.asarray(days, dtype=float)
    valid = np.abs(days) < 1e6
    dates = np.datetime64(epoch) + np.floor(np.where(valid, days, 0)).astype("timedelta64[D]")
    return np.where(valid, dates.astype(str), days.astype(str))


def _in_ranges(ranges: list[dict[str, Any]], text: str) -> bool:
    return any(
        text == cell_text(span["lo"])
        if isinstance(span["lo"], str)
        else span["lo"] <= to_number(text) <= span["hi"]
        for span in ranges
    )


def _column(values: pd.Series, storage: str, style: str) -> Any:
    if not pd.api.types.is_numeric_dtype(values):
        values = values if storage == "string" else pd.to_numeric(values)
    if storage == "string":
        return values
    for pattern, epoch, per_day in _DATE_FORMATS:
        if re.fullmatch(pattern, style):
            return as_dates(values / per_day, epoch)
    if re.match(r"%-?tm", style):  # months since January 1960
        return values.map(
            lambda month: f"{1960 + month // 12:.0f}-{month % 12 + 1:02.0f}", na_action="ignore"
        )
    return values.astype("float32") if storage == "float" else values


def _needed(about: Any, recognises: Recogniser) -> list[str]:
    """The variables that a reader knows by their name or their label."""
    labels = about.column_names_to_labels
    return [
        name
        for name in about.column_names
        if recognises(name) or recognises(labels.get(name) or "") == 1
    ]


def read_statistical(path: Path, recognises: Recogniser = lambda text: 1) -> Table:
    """The table in a .dta or .sav file. Of one with too many cells, only the columns needed."""
    import pyreadstat

    kind = KINDS[path.suffix.lower()]
    read: Any = partial(
        pyreadstat.read_dta if kind == "Stata" else partial(pyreadstat.read_sav, user_missing=True),
        str(path),
        disable_datetime_conversion=True,
    )

    notes = []

    def whole(**options: Any) -> tuple[pd.DataFrame, Any]:
        _, about = read(metadataonly=True, **options)
        rows, width = about.number_rows or 0, about.number_columns
        if rows * width > limits.MOST_CELLS and (needed := _needed(about, recognises)):
            notes.append(
                f"The file is so large that only {len(needed):,} of its {width:,} columns were "
                "read: those that may play a role, or name a place."
            )
            options["usecols"], width = needed, len(needed)
        limits.check_shape(path.name, rows, width)
        return read(row_limit=0 if rows else limits.MOST_CELLS // width + 1, **options)

    try:
        frame, about = whole()
    except (UnicodeDecodeError, pyreadstat.ReadstatError):
        frame, about = whole(encoding="latin1")
        notes.append(
            "The text is not in the encoding that the file declares, and was read as Latin-1."
        )
    columns = {
        name: _column(
            frame[name],
            about.readstat_variable_types[name],
            about.original_variable_types.get(name) or "",
        )
        for name in frame
    }
    table = from_frame(pd.DataFrame(columns), path.name)
    table.kind, table.notes = kind, notes + table.notes
    for heading, name in zip(table.cells, frame, strict=True):
        ranges = about.missing_ranges.get(name)
        table.describe(
            heading,
            about.column_names_to_labels.get(name),
            about.variable_value_labels.get(name),
            partial(_in_ranges, ranges) if ranges else None,
        )
    return table
