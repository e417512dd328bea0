"""Open a file of any kind, or a data frame, as a table."""

import glob
import hashlib
import io
import os
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

import pandas as pd

from malnut.errors import InputError, listing
from malnut.files import (
    delimited,
    ena,
    epidata,
    find_table,
    limits,
    r_data,
    repeats,
    statistical,
    workbooks,
)
from malnut.files.labels import codes_in
from malnut.files.sheets import Sheet, Suits, choose_sheet
from malnut.files.table import Source, Table

_OPENED: ContextVar[list[Table] | None] = ContextVar("opened", default=None)


def split_sheet(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """A path, and the sheet that ``book.xlsx#Sheet`` names."""
    path = Path(source).expanduser()
    file, mark, sheet = str(path).rpartition("#")
    if mark and not os.path.exists(path) and os.path.isfile(file):
        return Path(file), sheet
    return path, None


def companions(path: Path) -> list[Path]:
    """The files beside this one that may be read with it.

    EpiData keeps labels in NAME.chk, and ODK puts the repeat groups of FORM.csv in FORM-GROUP.csv.
    A repeat inside another has its parent in one of those.
    """
    names = []
    if path.suffix.lower() == ".rec":
        names = [f"{path.stem}.chk", f"{path.stem}.CHK"]
    elif path.suffix.lower() == ".csv":
        names = [path.stem[:i] + path.suffix for i, mark in enumerate(path.stem) if mark == "-"]
        forms = [Path(name).stem for name in names if os.path.isfile(path.with_name(name))]
        groups = (path.parent.glob(f"{glob.escape(form)}-*{path.suffix}") for form in forms)
        names += sorted({file.name for files in groups for file in files} - {path.name, *names})
    return [path.with_name(name) for name in names if os.path.isfile(path.with_name(name))]


def is_litter(name: str) -> bool:
    """Whether a file is a hidden one, a lock file, or one that Windows leaves in folders."""
    return name.startswith((".", "~$")) or name.lower() in ("desktop.ini", "thumbs.db")


def zipped_files(archive: zipfile.ZipFile) -> list[str]:
    """The names of the files in a zip file, without the system's own. A workbook has none."""
    names = archive.namelist()
    if {"[Content_Types].xml", "mimetype"} & set(names):
        return []
    files = (name for name in names if not name.endswith("/") and not name.startswith("__MACOSX"))
    return [name for name in files if not is_litter(Path(name).name)]


@contextmanager
def tables_opened() -> Iterator[list[Table]]:
    """Collect each table that is opened within this, even if its reader then refuses it."""
    opened: list[Table] = []
    token = _OPENED.set(opened)
    try:
        yield opened
    finally:
        _OPENED.reset(token)


def read_table(
    source: Source, recognises: find_table.Recogniser, suits: Suits | None = None
) -> Table:
    """Read a table. ``recognises`` knows the expected headings, and finds their row and sheet."""
    table = _open(source, recognises, suits)
    for heading in table.cells:
        if heading not in table.labels:
            table.describe(heading, labels=codes_in(table.said_of(heading)))
    if (opened := _OPENED.get()) is not None:
        opened.append(replace(table))
    return table


def _open(source: Source, recognises: find_table.Recogniser, suits: Suits | None) -> Table:
    if isinstance(source, pd.DataFrame):
        if any(level is not None and level not in source.columns for level in source.index.names):
            source = source.reset_index(allow_duplicates=True)
        return find_table.from_frame(source, "the data frame")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected the path of a file or a data frame, not {source!r}.")
    path, wanted = split_sheet(source)
    content = _content(path)
    sheets = _sheets(path, content, recognises)
    if sheets is not None:
        sheet = choose_sheet(sheets, path.name, wanted, recognises, suits)
        table = sheet.load()
        table.sheet = sheet.title
        table.sheets = tuple(each.title for each in sheets if each is sheet or not each.hidden)
        if len(sheets) > 1:
            table.notes.insert(0, _which_sheet(sheet, sheets))
        table = repeats.join_parents(table, [other for other in sheets if other is not sheet])
    elif wanted is not None:
        raise InputError(f"{path.name} is not a spreadsheet, so it has no sheet '{wanted}'.")
    else:
        table = _single_table(path, content, recognises)
    table.warnings += repeats.rejected_rows(table)
    table.sha256 = hashlib.sha256(content).hexdigest()
    return table


def _content(path: Path) -> bytes:
    try:
        limits.check_bytes(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else error.strerror
        raise InputError(f"Cannot open {path}: {reason}. Check the file's path.") from None


def _which_sheet(sheet: Sheet, sheets: list[Sheet]) -> str:
    text = (
        f"Read the {'hidden ' if sheet.hidden else ''}sheet '{sheet.title}', one of {len(sheets)}."
    )
    if hidden := sum(other.hidden for other in sheets if other is not sheet):
        text += f" Of the others, {hidden} {'is' if hidden == 1 else 'are'} hidden."
    return text


@contextmanager
def _parsing(path: Path) -> Iterator[None]:
    """Other programs' parsers raise errors of many classes, and warn of things that add no data."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path.name} cannot be read as a {path.suffix.lower()} file ({error}). Export it "
            "again, or as CSV."
        ) from None


def _sheets(path: Path, content: bytes, recognises: find_table.Recogniser) -> list[Sheet] | None:
    """The tables in a kind of file that can hold several; None for any other."""
    if content.startswith(workbooks.MARKS[0]):
        limits.check_workbook(path.name, content)
        with _parsing(path):
            archive = zipfile.ZipFile(io.BytesIO(content))
            names = zipped_files(archive)
            if texts := [name for name in names if name.lower().endswith(".csv")]:
                return [
                    _text_sheet(Path(name).stem, path.name, archive.read(name), recognises)
                    for name in texts
                ]
            if names and path.suffix.lower() == ".zip":
                raise InputError(
                    f"{path.name} is a zip file of {listing(names, most=5)}. Here one table is "
                    "needed, so unzip it and give one file."
                )
    if content.startswith(workbooks.MARKS):
        return workbooks.read_sheets(content, path.name, recognises)
    if path.suffix.lower() in r_data.SUFFIXES:
        with _parsing(path):
            frames = r_data.read_frames(path, content)
        if not frames:
            raise InputError(f"{path.name} holds no data frame. Save the data as one, or as CSV.")
        return [
            Sheet(title, headings, _parsing(path)(load))
            for title, (headings, load) in frames.items()
        ]
    return None


def _text_rows(name: str, content: bytes) -> Callable[[list[str]], find_table.Rows]:
    limits.check_shape(name, content.count(b"\n") - 1, 1)
    return lambda notes: delimited.split(delimited.decode(content, name, notes), name)


def _text_sheet(title: str, name: str, content: bytes, recognises: find_table.Recogniser) -> Sheet:
    rows = _text_rows(name, content)
    return Sheet.of_rows(title, name, recognises, rows([]), rows)


def _single_table(path: Path, content: bytes, recognises: find_table.Recogniser) -> Table:
    name, suffix = path.name, path.suffix.lower()
    if suffix == ".as" or ena.looks_like(content):
        return ena.read_as(content, name)
    if suffix in statistical.KINDS:
        with _parsing(path):
            return statistical.read_statistical(path, recognises)
    if suffix == ".rec":
        # Its columns are counted in bytes, so it needs an encoding of one byte to a letter.
        text, *checks = (
            each.rstrip(b"\x1a").decode("cp1252", errors="replace")
            for each in (content, *map(_content, companions(path)[:1]))
        )
        return epidata.read_rec(text, name, *checks)
    notes: list[str] = []
    table = find_table.from_rows(_text_rows(name, content)(notes), name, recognises, notes)
    beside = companions(path) if repeats.is_repeat(list(table.cells)) else []
    return repeats.join_parents(
        table, [_text_sheet(file.stem, file.name, _content(file), recognises) for file in beside]
    )
