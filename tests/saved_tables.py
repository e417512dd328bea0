"""Run a notebook in this process, and keep the tables that ``malnut run`` would save."""

import re

import pytest
from support import run_cells

from malnut.display import show
from malnut.publish.chapters import all_chapters

CHAPTERS = all_chapters()


def run_notebook(name, **parameters):
    """The HTML that a notebook shows, and its tables by name."""
    tables, show_html = {}, show.show_html

    def keep(*given, **metadata):
        if saved := metadata.get("malnut"):
            tables[saved["table"]] = saved["rows"]
        show_html(*given, **metadata)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(show, "show_html", keep)
        patch.setattr(show, "to_json", lambda table: table)
        html = run_cells(CHAPTERS[name].notebook().cells, patch, parameters)
    assert not re.search(r"\bnan\b|&lt;NA", html)
    return html, tables
