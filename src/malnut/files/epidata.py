"""Read EpiData and Epi Info 6 .rec files.

The first line gives the number of fields, and a line for each follows, with its name, type and
width in fixed columns. Each record then fills lines of up to 78 characters, each closed by "!".
The last is closed by "?" if the record is deleted, or by "^" if it was verified. Value labels and
missing values are in a .chk file of the same name.
"""

import re
from functools import partial

import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files import limits
from malnut.files.find_table import from_frame
from malnut.files.numbers import to_number
from malnut.files.table import Table

_LINE = 78
_DATE_ORDER = {2: "mdy", 10: "mdy", 11: "dmy", 16: "dmy", 19: "ymd", 20: "ymd"}


def _damaged(name: str, line: int, problem: str) -> InputError:
    return InputError(
        f"{name}, line {line}: {problem}. Export the file from EpiData again, or as CSV."
    )


def _fields(lines: list[str], name: str) -> list[tuple[str, int, int, str]]:
    """Each field's name, type, width and question."""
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
        field = line[1:11].strip()
        question = re.sub(rf"(?i)^{re.escape(field)}\s+", "", line[45:].strip())
        fields.append((field, int(kind), int(width), re.sub("[{}]", "", question)))
    return fields


def _iso(text: str, order: str) -> str:
    parts = re.fullmatch(r"(\d+)/(\d+)/(\d+)", text.strip())
    if not parts or len(parts[1 + order.index("y")]) != 4:
        return text
    return "-".join(parts[1 + order.index(part)] for part in "ymd")


def read_rec(text: str, name: str, checks: str = "") -> Table:
    """The records, by record number. Deleted ones are noted and left out."""
    lines = re.split(r"\r\n|\n|\r", text.rstrip("\r\n"))
    fields = _fields(lines, name)
    width = sum(size for _, _, size, _ in fields)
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
    columns, start = [], 0
    fields = [field for field in fields if field[2]]  # the rest are captions
    for heading, kind, size, _ in fields:
        cells = [record[start : start + size] for record in records.values()]
        cells = [_iso(cell, _DATE_ORDER[kind]) for cell in cells] if kind in _DATE_ORDER else cells
        columns.append(pd.Series(cells, dtype=object, name=heading))
        start += size
    table = from_frame(pd.concat(columns, axis=1), name, list(records))
    table.kind = "EpiData"
    if deleted:
        passed = f"Passed over {counted(len(deleted), 'record')} marked as deleted"
        table.notes.insert(0, f"{passed} ({listing(deleted)}).")
    labels, missing = _read_checks(checks, [field[0].casefold() for field in fields])
    for heading, (field, _, _, question) in zip(table.cells, fields, strict=True):
        codes = missing[field.casefold()]
        table.describe(
            heading,
            question,
            labels.get(field.casefold()),
            partial(_is_one_of, codes) if codes else None,
        )
    return table


def _is_one_of(codes: list[str], text: str) -> bool:
    return text in codes or any(to_number(code) == to_number(text) for code in codes)


def _read_checks(
    text: str, fields: list[str]
) -> tuple[dict[str, dict[str, str]], dict[str, list[str]]]:
    """Each field's value labels and missing values, from the commands of a .chk file."""
    labels: dict[str, dict[str, str]] = {}
    shared: dict[str, dict[str, str]] = {}
    uses: dict[str, str] = {}
    missing: dict[str, list[str]] = {field: [] for field in fields}
    field, listing_into = "", None
    for line in map(str.strip, text.splitlines()):
        command = line.casefold().split()
        if not command or line.startswith("*"):
            continue
        if listing_into is not None:
            if command == ["end"]:
                listing_into = None
            elif pair := re.fullmatch(r'("[^"]*"|\S+)\s+(.*)', line):
                listing_into[pair[1].strip('"')] = pair[2].strip('"')
        elif command[0] == "label" and len(command) == 2:
            listing_into = shared.setdefault(command[1], {})
        elif command[:3] == ["comment", "legal", "use"] and len(command) > 3:
            uses[field] = command[3]
        elif command in (["comment", "legal"], ["comment", "legal", "show"]):
            listing_into = labels.setdefault(field, {})
        elif command[0] == "missingvalue":
            codes = [word for word in command[1:] if re.fullmatch(r"-?[\d.]+", word)]
            named = "".join(word for word in command[1:] if word not in codes)
            for target in _fields_named(named or field, fields):
                missing[target] += codes
        elif len(command) == 1 and command[0] in fields:
            field = command[0]
    return labels | {
        key: shared.get(name) or labels.get(name, {}) for key, name in uses.items()
    }, missing


def _fields_named(text: str, fields: list[str]) -> list[str]:
    """The fields meant by "all", or by a list such as "age,weight-muac"."""
    if text == "all":
        return fields
    found = []
    for part in text.split(","):
        ends = [fields.index(name) for name in part.split("-") if name in fields]
        found += fields[min(ends) : max(ends) + 1] if ends else []
    return found
