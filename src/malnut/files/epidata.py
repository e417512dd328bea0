"""Read EpiData and Epi Info 6 .rec files.

The first line gives the number of fields, and a line for each follows, with its name, type and
width in fixed columns. Each record then fills lines of up to 78 characters, each closed by "!".
The last is closed by "?" if the record is deleted, or by "^" if it was verified.
"""

import re

import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files import limits

_LINE = 78
_DATE_ORDER = {2: "mdy", 10: "mdy", 11: "dmy", 16: "dmy", 19: "ymd", 20: "ymd"}


def _damaged(name: str, line: int, problem: str) -> InputError:
    return InputError(
        f"{name}, line {line}: {problem}. Export the file from EpiData again, or as CSV."
    )


def _fields(lines: list[str], name: str) -> list[tuple[str, int, int]]:
    """Each field's name, type and width."""
    count = re.match(r" *([0-9]{1,4})\b", lines[0])
    if not count or len(lines) <= int(count[1]):
        raise _damaged(name, 1, "this is not the start of an EpiData file")
    if "~kq:" in lines[0].lower():
        raise _damaged(name, 1, "the file has encrypted fields")
    fields = []
    for number, line in enumerate(lines[1 : int(count[1]) + 1], start=2):
        kind, width = line[32:36].strip(), line[36:40].strip()
        if not re.fullmatch("[0-9]+ [0-9]+", f"{kind} {width}"):
            raise _damaged(name, number, "this does not describe a field")
        fields.append((line[1:11].strip(), int(kind), int(width)))
    return fields


def _iso(text: str, order: str) -> str:
    parts = re.fullmatch(r"(\d+)/(\d+)/(\d+)", text.strip())
    if not parts or len(parts[1 + order.index("y")]) != 4:
        return text
    return "-".join(parts[1 + order.index(part)] for part in "ymd")


def read_rec(text: str, name: str, notes: list[str]) -> pd.DataFrame:
    """The records as text, indexed by record number. Deleted ones are noted and left out."""
    lines = re.split(r"\r\n|\n|\r", text.rstrip("\r\n"))
    fields = _fields(lines, name)
    width = sum(size for *_, size in fields)
    if not width:
        raise _damaged(name, 1, "the file has no data fields")
    lengths = [min(_LINE, width - start) for start in range(0, width, _LINE)]
    first = len(fields) + 1
    limits.check_shape(name, (len(lines) - first) // len(lengths), len(fields))
    records, deleted = {}, []
    for number, start in enumerate(range(first, len(lines), len(lengths)), start=1):
        parts = lines[start : start + len(lengths)]
        for offset, length in enumerate(lengths):
            if (
                offset >= len(parts)
                or len(parts[offset]) != length + 1
                or parts[offset][-1] not in "!?^"
            ):
                raise _damaged(name, start + offset + 1, f"record {number} has the wrong length")
        if parts[-1].endswith("?"):
            deleted.append(number)
        else:
            records[number] = "".join(part[:-1] for part in parts)
    if deleted:
        notes.append(
            f"Passed over {counted(len(deleted), 'record')} marked as deleted ({listing(deleted)})."
        )
    columns, start = [], 0
    for heading, kind, size in (field for field in fields if field[2]):  # the rest are captions
        cells = [record[start : start + size] for record in records.values()]
        cells = [_iso(cell, _DATE_ORDER[kind]) for cell in cells] if kind in _DATE_ORDER else cells
        columns.append(pd.Series(cells, list(records), dtype=object, name=heading))
        start += size
    return pd.concat(columns, axis=1)
