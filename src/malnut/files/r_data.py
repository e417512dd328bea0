"""Read R's data frames, with the labels and missing values that haven, foreign and others attach.

The package rdata parses the file. Its converter drops the attributes of a column that has no
class, which is where several packages keep their labels, so columns are converted here.
"""

import io
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from malnut.files import limits
from malnut.files.find_table import from_frame
from malnut.files.numbers import to_number
from malnut.files.statistical import as_dates
from malnut.files.table import Table, cell_text

SUFFIXES = (".rda", ".rdata", ".rds")
_MARKED_ENCODINGS = ((8, "utf-8"), (4, "cp1252"))  # flags on one string; R's Latin-1 is Windows's


class _Object:
    """One of R's objects, in a file whose unmarked strings are in ``encoding``."""

    def __init__(self, parsed: Any, encoding: str) -> None:
        self.parsed = parsed.referenced_object or parsed
        self.encoding = encoding
        self.kind = self.parsed.info.type.name

    def pairs(self) -> Iterator[tuple[str, "_Object"]]:
        """The names and values of a pair list."""
        node = self
        while node.kind == "LIST":
            value, rest = (_Object(part, self.encoding) for part in node.parsed.value)
            if node.parsed.tag is not None:
                yield self._text(_Object(node.parsed.tag, self.encoding).parsed.value) or "", value
            node = rest

    def attribute(self, *names: str) -> "_Object | None":
        """The first of these attributes that the object has."""
        if self.parsed.attributes is None:
            return None
        found = dict(_Object(self.parsed.attributes, self.encoding).pairs())
        return next((found[name] for name in names if name in found), None)

    def listed(self, *names: str) -> list[Any]:
        """The values of an attribute, or none."""
        attribute = self.attribute(*names)
        return list(attribute.values()) if attribute else []

    def items(self) -> list[tuple[str, "_Object"]]:
        """The names and elements of a list."""
        elements = [_Object(part, self.encoding) for part in self.parsed.value]
        names = self.listed("names") or range(1, len(elements) + 1)
        return list(zip(map(str, names), elements, strict=True))

    def values(self) -> np.ndarray:
        """The elements of a vector, with NaN or None for NA."""
        if self.kind == "STR":
            return np.array([self._text(part) for part in self.parsed.value], dtype=object)
        if self.kind in ("INT", "REAL", "LGL"):
            return np.ma.filled(np.ma.asarray(self.parsed.value).astype(float), np.nan)
        return np.array([], dtype=object)

    def _text(self, string: Any) -> str | None:
        string = string.referenced_object or string
        if string.value is None:
            return None
        marked = (codec for flag, codec in _MARKED_ENCODINGS if string.info.gp & flag)
        try:
            return str(string.value.decode(next(marked, self.encoding)))
        except (UnicodeDecodeError, LookupError):
            return str(string.value.decode("cp1252", errors="replace"))


def _cells(column: _Object) -> np.ndarray:
    values, classes = column.values(), column.listed("class")
    if "factor" in classes:
        levels = np.array([None, *column.listed("levels")], dtype=object)
        return levels[np.nan_to_num(values).astype(int)]
    if "Date" in classes or "dates" in classes:
        return as_dates(values, "1970-01-01")
    if "POSIXct" in classes:
        times = pd.to_datetime(values, unit="s", utc=True, errors="coerce")
        zone = next(filter(None, column.listed("tzone")), "UTC")
        try:
            times = times.tz_convert(zone)
        except (KeyError, ValueError):
            times = times.tz_convert("UTC")
        return np.asarray(times.strftime("%Y-%m-%d"))
    if "integer64" in classes:
        whole = values.view("int64")
        return np.where(whole == np.iinfo("int64").min, "", whole.astype(str))
    if column.kind == "LGL":
        return np.where(np.isnan(values), "", np.where(values == 1, "True", "False"))
    return values


def _labels(coded: _Object | None) -> dict[Any, str]:
    """Labels by code, from a vector of codes that has the labels as its names."""
    return dict(zip(coded.values(), coded.listed("names"), strict=False)) if coded else {}


def _is_missing(codes: list[Any], span: list[float], text: str) -> bool:
    return text in map(cell_text, codes) or bool(span and span[0] <= to_number(text) <= span[1])


def _foreign_missing(declared: _Object | None) -> tuple[list[Any], list[float]]:
    """Missing values as the package foreign records them: a type, and values that it explains."""
    parts = {name: list(part.values()) for name, part in declared.items()} if declared else {}
    kind, values = "".join(parts.get("type", [])), parts.get("value", [])
    if kind.startswith("range"):
        return values[2:], values[:2]
    if kind.startswith(("low", "high")):
        return values[1:], [-np.inf, values[0]] if kind[0] == "l" else [values[0], np.inf]
    return values, []


def _table(frame: _Object, name: str) -> Table:
    columns = frame.items()
    cells = [_cells(column) for _, column in columns]
    rows = max(map(len, cells), default=0)
    if (row_names := frame.attribute("row.names")) is not None:
        numbers = row_names.values()
        is_compact = row_names.kind != "STR" and len(numbers) == 2 and np.isnan(numbers[0])
        rows = int(abs(numbers[1])) if is_compact else len(numbers)
    limits.check_shape(name, rows, len(columns))
    # A column of lists or a matrix has no one value for a row.
    data = pd.DataFrame(
        {i: each if len(each) == rows else [""] * rows for i, each in enumerate(cells)}
    )
    table = from_frame(data.set_axis([heading for heading, _ in columns], axis=1), name)
    table.kind = "R"

    described = frame.listed("variable.labels", "var.labels")
    label_names = frame.listed("val.labels")
    label_tables, declared = (
        dict(found.items()) if (found := frame.attribute(key)) and found.kind == "VEC" else {}
        for key in ("label.table", "missings")
    )
    for position, (heading, (own, column)) in enumerate(zip(table.cells, columns, strict=True)):
        coded = column.attribute("labels", "value.labels")
        if coded is None and position < len(label_names):
            coded = label_tables.get(label_names[position])
        codes, span = _foreign_missing(declared.get(own))
        codes, span = codes + column.listed("na_values"), span or column.listed("na_range")
        description = column.listed("label") or described[position : position + 1]
        is_factor = "factor" in column.listed("class")
        table.describe(
            heading,
            " ".join(str(text) for text in [*description, *column.listed("units")] if text),
            None if is_factor else _labels(coded),
            partial(_is_missing, codes, span) if codes or span else None,
        )
    return table


def _frames(title: str, item: _Object, depth: int = 0) -> Iterator[tuple[str, _Object]]:
    if "data.frame" in item.listed("class"):
        yield title, item
    elif item.kind == "VEC" and depth < 2:
        for inner, element in item.items():
            yield from _frames(inner, element, depth + 1)


def read_frames(path: Path, content: bytes) -> dict[str, tuple[list[str], Callable[[], Table]]]:
    """For each data frame in the file, or in a list in it, its headings and what loads it."""
    import rdata

    limits.check_compressed(path.name, content)
    is_single = path.suffix.lower() == ".rds"
    parsed = rdata.parser.parse_file(io.BytesIO(content), extension=".rds" if is_single else ".rda")
    top = _Object(parsed.object, parsed.extra.encoding or "utf-8")
    objects = top.pairs() if top.kind == "LIST" else [(path.stem, top)]
    return {
        title: ([heading for heading, _ in frame.items()], partial(_table, frame, path.name))
        for name, item in objects
        for title, frame in _frames(name, item)
    }
