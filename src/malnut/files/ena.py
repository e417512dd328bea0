"""Read the .as files of ENA for SMART.

No specification is published; this follows what real files hold. They are tab-separated 8-bit
text. The first line gives the order of dates and the second the headings. The children follow, up
to the first line that starts with byte 0xA5. Each such line opens another section. Those hold
place names and household rosters, so nothing is taken from them but the weight of clothes.
"""

import re

import pandas as pd

from malnut.errors import InputError
from malnut.files import limits
from malnut.files.find_table import from_frame
from malnut.files.table import Table

KIND = "ENA for SMART"
_ORDERS = ("dmy", "mdy", "ymd")
_HEADINGS = "SURVDATE CLUSTER TEAM ID HH SEX BIRTHDAT MONTHS WEIGHT HEIGHT EDEMA MUAC".split()  # noqa: SIM905
_SECTION = "\xa5"
_CLOTHES_LINE = 12
_OPENING = re.compile(rb"(\xef\xbb\xbf)?(dmy|mdy|ymd)\s*[\r\n]+SURVDATE\t", re.IGNORECASE)
# The date, cluster, team, ID, household and sex that open a row, found in the middle of another.
_SECOND_CHILD = re.compile(r"\d+/\d+/\d+\t\d+(\t[^\t]*){3}\t[mf](\t[^\t]*){2}\t *\d", re.IGNORECASE)


def looks_like(content: bytes) -> bool:
    """Whether a file of any name starts as ENA's do."""
    return bool(_OPENING.match(content))


def _damaged(name: str, line: int, problem: str) -> InputError:
    return InputError(
        f"{name}, line {line}: {problem}. Copy the file again from its source, or open it in ENA "
        "and save it."
    )


def _lines(content: bytes) -> list[str]:
    try:
        text = content.decode("utf-8-sig")  # as a text editor may have saved it
    except UnicodeDecodeError:
        text = content.removeprefix(b"\xef\xbb\xbf").decode("cp1252", errors="replace")
    return re.split(r"\r*\n|\r", text)


def _clothes(lines: list[str]) -> str | None:
    """The weight of clothes in grams, as written under Options, if that line is there whole."""
    for position, line in enumerate(lines):
        if line.startswith(f"{_SECTION}Options"):
            options = lines[position + 1 : position + _CLOTHES_LINE + 2]
            if len(options) > _CLOTHES_LINE and not any(_SECTION in text for text in options[:-1]):
                return options[-2].split("\t")[0].strip()
    return None


def read_as(content: bytes, name: str) -> Table:
    """The children's table, indexed by line number."""
    limits.check_shape(name, content.count(b"\n"), 1)
    lines = _lines(content)
    order = lines[0].strip().lower()
    if order not in _ORDERS or len(lines) < 2:
        raise _damaged(name, 1, "an ENA file starts with dmy, mdy or ymd, and then its headings")
    headings = [heading.strip() for heading in lines[1].split("\t")]
    if [heading.upper() for heading in headings[: len(_HEADINGS)]] != _HEADINGS:
        raise _damaged(
            name, 2, f"ENA's headings start with {', '.join(_HEADINGS)}, and these do not"
        )
    if _SECOND_CHILD.search(lines[1]):
        raise _damaged(name, 2, "a child is on the line of the headings")
    end = next((i for i, line in enumerate(lines) if line.startswith(_SECTION)), None)
    if end is None:
        raise _damaged(name, len(lines), "the file is cut short, so children may be missing")
    if not re.match(r".(Plan|Train|Mor|Res|Opt|Var)", lines[end]):
        raise _damaged(name, end + 1, "this is neither a child nor one of ENA's sections")

    named = max(position for position, heading in enumerate(headings, start=1) if heading)
    limits.check_shape(name, end - 2, named)
    rows = {}
    for number, line in enumerate(lines[2:end], start=3):
        cells = line.split("\t")
        if not line.strip():
            continue
        if len(cells) < len(_HEADINGS):
            raise _damaged(name, number, f"this row has only {len(cells)} of a child's cells")
        if re.search(r"[\0-\x08\xa5]", "".join(cells[: len(_HEADINGS)])):
            raise _damaged(name, number, "this row is garbled")
        if _SECOND_CHILD.search("\t".join(cells[len(_HEADINGS) :])):
            raise _damaged(name, number, "two children are on one line")
        rows[number] = [*cells[:named], *[""] * (named - len(cells))]
    if not any(any(map(str.strip, row[5:12])) for row in rows.values()):
        raise InputError(
            f"{name} has no children in it. It may hold only a mortality survey or a plan; use "
            "the file with the anthropometry."
        )
    frame = pd.DataFrame(list(rows.values()), columns=headings[:named], dtype=object)
    table = from_frame(frame, name, list(rows))
    table.kind, table.date_order = KIND, order
    if (grams := _clothes(lines[end:])) is not None:
        table.options["clothes"] = grams
    return table
