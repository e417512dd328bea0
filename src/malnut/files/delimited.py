"""Decode and split CSV and TSV files, whatever their encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from charset_normalizer import from_bytes

from malnut.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t|"
_NUMBER = re.compile(r"-?\d+([.,]\d+)?|NA|\.")
_END = "\0"  # a line added after the last; an unclosed quotation mark swallows it
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
# Western code pages put accented letters among plain ones; other scripts make long runs.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")


def _guess_encoding(content: bytes) -> str:
    lenient = content.decode("utf-8", errors="replace")
    damaged = lenient.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", lenient)) > 5 * damaged:
        return "utf-8"  # with a stray byte or two
    guess = from_bytes(content).best() if _OTHER_SCRIPT.search(content) else None
    return guess.encoding if guess else "cp1252"


def decode(content: bytes, name: str, notes: list[str]) -> str:
    """The text of a file. An encoding that had to be guessed is recorded in ``notes``."""
    encoding = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"{name} starts as {encoding} text but is damaged. Save it again as CSV UTF-8."
            ) from None
        encoding = _guess_encoding(content)
        text = content.decode(encoding, errors="replace")
        notes.append(
            f"The file is not valid UTF-8 and was read as {encoding}. Numbers are unaffected; "
            "if names look wrong, save it as CSV UTF-8."
        )
    text = text.rstrip("\0\x1a")
    if "\0" in text and not re.search(r"[\x01-\x08\x1a]", text):
        text = re.sub(r'\0+(?=[,;\t|\r\n"])', "", text)  # the padding of a fixed width
    if (
        text.lstrip()[:15].lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf"))
        or "\0" in text
    ):
        raise InputError(f"{name} is not a text table. Save it as CSV or xlsx.")
    return text


def _separator(text: str) -> str:
    """The separator that splits the most opening lines into the same number of cells."""

    def regularity(separator: str) -> tuple[int, int]:
        lines = io.StringIO(text[:130_000], newline="")
        widths = Counter(len(row) for row in islice(csv.reader(lines, delimiter=separator), 200))
        return max(((count, width) for width, count in widths.items() if width > 1), default=(0, 0))

    return max(_SEPARATORS, key=regularity)


def _split_at_spaces(text: str) -> Iterator[list[str]] | None:
    """The rows of a table with spaces between its columns, as R writes; None if it is not one."""

    def rows(part: str) -> Iterator[list[str]]:
        lines = (line.strip() for line in io.StringIO(part, newline=""))
        return csv.reader(lines, delimiter=" ", skipinitialspace=True)

    first_line = text.lstrip()[:10_000].partition("\n")[0]
    if " " not in first_line.strip() or set(first_line) & set(_SEPARATORS):
        return None
    try:
        headings, *below = filter(None, islice(rows(text[:130_000]), 200))
    except csv.Error:
        return None
    width = Counter(map(len, below)).most_common(1)[0][0] if below else 0
    # One column of names, or of values with their unit, has spaces too.
    numbers = [sum(bool(_NUMBER.fullmatch(cell)) for cell in row) for row in below]
    with_numbers = sum(count >= (2 if width == 2 else 1) for count in numbers)
    if width - len(headings) not in (0, 1) or width < 2 or with_numbers <= len(below) / 2:
        return None
    every = rows(text)
    if width == len(headings):
        return every
    return (["row", *row] if row == headings else row for row in every)  # R's names of the rows


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell that spans lines holds a row of figures, not a remark."""
    mark = re.escape(separator)
    return _END in cell or (
        len(cell.splitlines()) > 1
        and cell.count(separator) >= width - 1
        and bool(re.search(rf"\d{mark}\S|{mark}\d", cell))
    )


def split(text: str, name: str) -> Iterator[list[str]]:
    """The cells of each row, empty rows included, so that positions are row numbers."""
    if (spaced := _split_at_spaces(text)) is not None:
        width = 0
        for number, row in enumerate(spaced, start=1):
            width = width or len(row)
            if row and len(row) != width:
                raise InputError(
                    f"{name}, row {number} has {len(row)} values under {width} headings. With spaces "
                    "between the columns, an empty cell cannot be placed. Write NA in it."
                )
            yield row
        return
    declared = _DECLARED_SEPARATOR.match(text)
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(text)
    lines = chain(io.StringIO(text, newline=""), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            spans_lines = reader.line_num > line + 1
            if spans_lines and any(_swallows_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            line = reader.line_num
            if row != [_END]:
                yield row
    except csv.Error:
        raise InputError(
            f'{name}, line {line + 1}: a quotation mark (") opens here and swallows the lines '
            "after it. Close or remove it."
        ) from None
