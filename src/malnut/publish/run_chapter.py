"""Run one chapter, and write its page, notebook and tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from malnut.publish.chapters import built_book, find_chapter
from malnut.publish.kernel import Watch, started
from malnut.resources import ROOT


def run_chapter(
    name: str, given: Mapping[str, Any], output: Path, root: Path = ROOT, watch: Watch | None = None
) -> list[Path]:
    """Write the page, the notebook and the tables of one chapter, and return their paths."""
    chapter, watch = find_chapter(name, root), watch or Watch()
    with started(name, watch, load="__import__('malnut.display') and None") as kernel:
        # These take as long to load as the kernel does, so they are loaded while it starts.
        from malnut.files.output import housekeeping, staged
        from malnut.publish.execute import execute
        from malnut.publish.html_page import advice_in, linked_to_book, page_of
        from malnut.publish.output_files import files_of
        from malnut.publish.parameters import check_parameters, input_paths

        parameters = check_parameters(given, chapter)
        housekeeping(output)
        notebook = execute(chapter, parameters, watch, kernel)
    page = page_of(name, notebook, parameters)
    # A report gets passed around, so its links must not name this computer's folders.
    if (book := built_book()) and book.parent == output.absolute().parent:
        page = linked_to_book(page, f"../{quote(book.name)}")
    written = files_of(name, notebook, page)
    with staged(output, name, input_paths(parameters)) as folder:
        for file, content in written.items():
            (folder / file).write_bytes(content())
    for note in advice_in(notebook):
        watch.on_advice(note)
    return [output / file for file in written]
