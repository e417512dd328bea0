"""The files that an executed chapter gives: its page, notebook, workbook, Word file and tables."""

from collections.abc import Callable
from functools import partial

import nbformat
import pandas as pd

from malnut.files.output import to_csv, to_xlsx
from malnut.publish.answer_workbook import to_answer_workbook
from malnut.publish.html_page import tables
from malnut.publish.word import to_docx
from malnut.resources import PAGES


def _csv(table: pd.DataFrame) -> bytes:
    return to_csv(table).encode("utf-8-sig")  # the byte-order mark tells Excel that it is UTF-8


def files_of(
    name: str, notebook: nbformat.NotebookNode, page: str
) -> dict[str, Callable[[], bytes]]:
    """Each file's name, with a function that makes its content. The form makes only those asked for."""
    saved = tables(notebook)
    files: dict[str, Callable[[], bytes]] = {
        f"{name}.html": page.encode,
        f"{name}.ipynb": lambda: nbformat.writes(notebook).encode(),
    }
    if name in PAGES:
        files[f"{name}.xlsx"] = partial(to_answer_workbook, page, saved)
        files[f"{name}.docx"] = partial(to_docx, page)
    elif saved:
        files[f"{name}.xlsx"] = partial(to_xlsx, saved)
    return files | {f"{name}-{title}.csv": partial(_csv, table) for title, table in saved.items()}
