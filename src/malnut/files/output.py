"""Write results without half-finished files, overwritten inputs or live formulas."""

import io
import json
import math
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from malnut.errors import InputError, listing, warn
from malnut.files import edits

#: The folder, inside an output folder, for the cache and the lists of files written.
HOUSEKEEPING = ".malnut"
_MOST_SHEET_ROWS = 100_000


def inert(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy in which no text would run as a formula in a spreadsheet.

    >>> inert(pd.DataFrame({"area": ["=1+1", "Bay"], "bias": [-1, 2]}))["area"].tolist()
    ["'=1+1", 'Bay']
    """

    def guard(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    safe = frame.copy()
    for position, (_, column) in enumerate(frame.items()):
        if not pd.api.types.is_numeric_dtype(column):
            safe.isetitem(position, pd.Series(map(guard, column), frame.index, dtype=object))
    return safe.rename(columns=guard)


def to_csv(frame: pd.DataFrame) -> str:
    """A table as CSV text that is safe to open in a spreadsheet."""
    return inert(frame).to_csv(index=False, lineterminator="\n")


def to_json(frame: pd.DataFrame) -> str:
    """A table as JSON text that keeps numbers and text apart: its headings, then its rows."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return json.dumps([list(map(str, frame.columns)), *rows], default=lambda value: value.item())


def from_json(text: str) -> pd.DataFrame:
    """The table that :func:`to_json` wrote."""
    headings, *rows = json.loads(text)
    return pd.DataFrame(rows, columns=headings, dtype=object)


def text_cell(sheet: Any, text: str) -> Any:
    """A cell for a workbook, whose text is never a formula."""
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text))
    cell.data_type = "s"
    return cell


def add_sheets(book: Any, tables: Mapping[str, pd.DataFrame], *, hidden: bool = False) -> None:
    """Add a sheet for each table to a workbook that is being written."""

    def cell(sheet: Any, value: Any) -> Any:
        is_text = isinstance(value, str) or value in (math.inf, -math.inf)
        return text_cell(sheet, str(value)) if is_text else value

    for name, table in tables.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes, sheet.sheet_state = "A2", "hidden" if hidden else "visible"
        rows = (
            table.to_numpy()
            if len(table) <= _MOST_SHEET_ROWS
            else [["Too long for a sheet: see the CSV file."]]
        )
        for row in (table.columns, *rows):
            sheet.append([cell(sheet, value) for value in row])


def to_xlsx(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with a sheet for each table, in which text is never a formula."""
    from openpyxl import Workbook

    add_sheets(book := Workbook(write_only=True), tables)
    book.save(content := io.BytesIO())
    return content.getvalue()


def housekeeping(folder: Path) -> Path:
    """Make and return an output folder's housekeeping folder."""
    try:
        (folder / HOUSEKEEPING).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write in {folder}: {error.strerror}. Choose another folder."
        ) from None
    return folder / HOUSEKEEPING


def files_written(folder: Path, job: str) -> list[str]:
    """The names of the files that the last run of ``job`` wrote in a folder."""
    record = folder / HOUSEKEEPING / f"{job}.files"
    return record.read_text("utf-8").splitlines() if record.exists() else []


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """A temporary folder with its parent's permissions.

    One from ``tempfile`` is for its owner alone, and on Windows files keep that when moved out.
    """
    folder = parent / uuid.uuid4().hex[:12]
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def staged(
    folder: Path,
    job: str,
    inputs: Iterable[Path] = (),
    *,
    adopt: bool = False,
    keep_edits: bool = True,
) -> Iterator[Path]:
    """Give an empty folder to write in, whose files all move into ``folder`` on success.

    They replace what the last run of ``job`` wrote there, so no stale table survives. A file that
    was edited since that run is kept under a new name, with a warning. Any other file is left
    alone, unless ``adopt`` says that it may be replaced; an input never is.
    """
    record = housekeeping(folder) / f"{job}.files"
    with _scratch_folder(record.parent) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        new.mkdir()
        yield new
        names = sorted(
            path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()
        )
        earlier = set(files_written(folder, job))
        inside = folder.resolve()
        leaving = [
            name
            for name in sorted(earlier.union(names))
            if (folder / name).exists() and (folder / name).parent.resolve().is_relative_to(inside)
        ]
        protected = {path.resolve() for path in inputs}
        for name in leaving:
            is_ours = (name in earlier or adopt) and (folder / name).is_file()
            if not is_ours or (folder / name).resolve() in protected:
                why = "is an input of this run" if is_ours else "was not written by malnut"
                raise InputError(
                    f"{folder / name} {why}, and will not be replaced. Choose another output folder."
                )
        edited = edits.edited_files(folder, earlier.intersection(leaving), record)
        kept = {name: edits.name_for_keeping(folder / name) for name in edited if keep_edits}
        records = {record: "\n".join(names), edits.digests_path(record): edits.digests(new, names)}
        (new / HOUSEKEEPING).mkdir(exist_ok=True)
        for path, text in records.items():
            names.append(name := path.relative_to(folder).as_posix())
            (new / name).write_text(text, "utf-8")
            if path.exists():
                leaving.append(name)
        _move_all(
            [(folder / name, kept.get(name, old / name)) for name in leaving]
            + [(new / name, folder / name) for name in names]
        )
    if kept:
        warn(
            f"You had changed {listing(kept)} since the last run. Your version is kept as "
            f"{listing(kept.values())}. It still has the results of that run."
        )


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move or, if one fails or is interrupted, none."""
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            done.append((source, target))
            os.replace(source, target)
    except BaseException as error:
        for source, target in reversed(done):
            if not source.exists():
                shutil.move(target, source)
        if isinstance(error, OSError):
            raise InputError(
                f"Cannot replace {error.filename}: {error.strerror}. Close it if it is open."
            ) from None
        raise
