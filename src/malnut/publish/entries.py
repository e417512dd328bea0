"""The references and the glossary, whose entries the chapters link to."""

import re
from pathlib import Path

from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style

from malnut.resources import ROOT

_REFERENCES = """\
# References

<!-- "make format" writes this page from references.bib. -->

Where the book names an older source "as cited by" one of these, the full reference is in that work.
"""


def anchor(heading: str) -> str:
    """The anchor that Jupyter Book gives a heading.

    >>> anchor("Standard deviation (SD)")
    'standard-deviation-sd'
    """
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def references_page(root: Path = ROOT) -> str:
    """The bibliography as plain Markdown, with a heading for each work."""
    library = parse_file(str(root / "book" / "references.bib")).entries
    sections = []
    for formatted in Style().format_entries(library.values()):
        entry = library[formatted.key]
        heading = f"{entry.persons['author'][0].last_names[0]} {entry.fields.get('year', '')}"
        text = re.sub(r"URL: (\S+?)\.?$", r"<\1>", formatted.text.render_as("text"))
        text = re.sub(r"doi:(\S+?)\.?$", r"<https://doi.org/\1>", text)
        sections.append(f"## {heading.strip()}\n\n{text}\n")
    return "\n".join([_REFERENCES, *sorted(sections, key=str.lower)])


def entries(page: str, root: Path = ROOT) -> dict[str, tuple[str, str]]:
    """The heading and the Markdown of each entry of "references" or "glossary", by its anchor."""
    text = (root / "book" / f"{page}.md").read_text("utf-8")
    found = re.findall(r"^##+ (.+)\n\n((?:[^#\n].*\n)+)", text, re.MULTILINE)
    return {anchor(heading): (heading, body.strip()) for heading, body in found}
