"""Read the files of Stata, SPSS and R, with their value labels."""

import io
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from malnut.errors import InputError, listing
from malnut.files import limits

SUFFIXES = (".dta", ".sav", ".zsav", ".rda", ".rdata", ".rds")
Labels = dict[str, Mapping[Any, str]]


@dataclass
class _Labelled:
    """A column that the R package haven has labelled."""

    codes: Any
    labels: Mapping[Any, str]


def read_statistical(path: Path, content: bytes) -> tuple[pd.DataFrame, Labels]:
    """The file's table, and each labelled column's labels by code."""
    suffix = path.suffix.lower()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about R classes, such as tibble, that add no data
            return _read_r(path, content) if suffix.startswith(".r") else _read_stata_or_spss(path)
    except InputError:
        raise
    except Exception as error:  # the parsers raise errors of many classes
        raise InputError(
            f"{path.name} cannot be read as a {suffix} file ({error}). Export it again, or as CSV."
        ) from None


def _read_stata_or_spss(path: Path) -> tuple[pd.DataFrame, Labels]:
    import pyreadstat

    read: Any = pyreadstat.read_dta if path.suffix.lower() == ".dta" else pyreadstat.read_sav
    _, about = read(str(path), metadataonly=True)
    limits.check_shape(path.name, about.number_rows or 0, about.number_columns)
    frame, about = read(
        str(path),
        row_limit=0 if about.number_rows else limits.MOST_CELLS // about.number_columns + 1,
    )
    return frame, about.variable_value_labels


def _read_r(path: Path, content: bytes) -> tuple[pd.DataFrame, Labels]:
    import rdata

    limits.check_compressed(path.name, content)

    def labelled(values: Any, attributes: Mapping[str, Any]) -> _Labelled:
        labels = attributes.get("labels")
        pairs = (
            ()
            if labels is None
            else zip(labels.values, labels.coords[labels.dims[0]].values, strict=True)
        )
        return _Labelled(values, {code: str(label) for code, label in pairs})

    found: dict[int, Labels] = {}

    def table(columns: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
        plain = {
            name: column.codes if isinstance(column, _Labelled) else column
            for name, column in columns.items()
        }
        frame = rdata.conversion.DEFAULT_CLASS_MAP["data.frame"](plain, attributes)
        found[id(frame)] = {
            str(name): column.labels
            for name, column in columns.items()
            if isinstance(column, _Labelled)
        }
        return frame

    def dates(unit: Any) -> Any:
        return lambda values, _: pd.to_datetime(
            np.ma.filled(np.ma.asarray(values, float), np.nan), unit=unit
        ).to_numpy()

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": table,
        "haven_labelled": labelled,
        "Date": dates("D"),
        "POSIXct": dates("s"),
    }
    parsed = rdata.parser.parse_file(
        io.BytesIO(content), extension=".rds" if path.suffix.lower() == ".rds" else ".rda"
    )
    objects = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    objects = {path.stem: objects} if isinstance(objects, pd.DataFrame) else objects
    frames = {name: item for name, item in objects.items() if isinstance(item, pd.DataFrame)}
    if len(frames) != 1:
        raise InputError(
            f"{path.name} must hold one data frame, but holds {listing(frames) or 'none'}. "
            "Save the one you want in a file of its own."
        )
    (frame,) = frames.values()
    return frame, found.get(id(frame), {})
