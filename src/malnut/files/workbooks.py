"""Read spreadsheets and R data files."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from malnut.errors import InputError, listing


def read_sheets(path: Path) -> dict[str, list[list[Any]]]:
    """The rows of every sheet of an xlsx, xls or ods file, by sheet name."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            return {
                name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in book.sheet_names
            }
    except CalamineError as error:
        raise InputError(
            f"{path.name} cannot be opened as a spreadsheet ({error}). If it has a password, "
            "remove it; otherwise save it again as xlsx or CSV."
        ) from None


def read_r(path: Path) -> pd.DataFrame:
    """The one data frame in an .rda, .RData or .rds file."""
    import rdata

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about R classes, such as tibble, that add no data
            is_single = path.suffix.lower() == ".rds"
            objects = {path.stem: rdata.read_rds(path)} if is_single else rdata.read_rda(path)
    except Exception as error:  # the parser has no error class of its own
        raise InputError(
            f"{path.name} cannot be read as an R file ({error}). Export it with write.csv()."
        ) from None
    frames = {name: item for name, item in objects.items() if isinstance(item, pd.DataFrame)}
    if len(frames) != 1:
        raise InputError(
            f"{path.name} must hold one data frame, but holds {listing(frames) or 'none'}. "
            "Save the one you want in a file of its own."
        )
    return next(iter(frames.values()))
