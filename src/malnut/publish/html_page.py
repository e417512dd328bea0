"""An executed chapter as a single HTML page that needs no other file, and its other files."""

import re
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from typing import Any

import nbformat
import pandas as pd
from jinja2 import Environment
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

import malnut
from malnut.errors import Note
from malnut.files.output import from_json, to_csv, to_xlsx
from malnut.publish.chapters import PAGES
from malnut.publish.entries import entries
from malnut.publish.word import to_docx
from malnut.resources import ROOT
from malnut.settings.conversion import settings_in_words

_LINK_INTO_THE_BOOK = re.compile(r'<a href="(?!https?:|#)[^"]*"[^>]*>(.*?)</a>', re.DOTALL)
_LINK_TO_AN_ENTRY = re.compile(r"\(\.\./book/(references|glossary)\.md#([\w-]+)\)")


def files_of(
    name: str, notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]
) -> dict[str, bytes]:
    """The page, the notebook and the tables of an executed chapter, by their files' names."""
    page = render(notebook, settings_in_words(parameters, name))
    written = {
        f"{name}.html": page.encode(),
        f"{name}.ipynb": nbformat.writes(notebook).encode(),
    }
    if saved := tables(notebook):
        written[f"{name}.xlsx"] = to_xlsx(saved)
    if name in PAGES:  # reports are finished in Word
        written[f"{name}.docx"] = to_docx(page)
    for title, table in saved.items():
        # The byte-order mark tells Excel that the file is UTF-8.
        written[f"{name}-{title}.csv"] = to_csv(table).encode("utf-8-sig")
    return written


def tables(notebook: nbformat.NotebookNode) -> dict[str, pd.DataFrame]:
    """Each table that the notebook showed, by name."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    found = (output.get("metadata", {}).get("malnut") for output in outputs)
    return {item["table"]: from_json(item["rows"]) for item in found if item}


def advice_in(notebook: nbformat.NotebookNode) -> list[Note]:
    """Each note that the notebook showed without its remedies."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    found = (data for output in outputs for data in output.get("metadata", {}).get("advice", ()))
    return list(dict.fromkeys(map(Note.from_data, found)))


def _headlines(notebook: nbformat.NotebookNode) -> list[str]:
    """The results on the reader's data, to repeat at the top of a chapter that teaches first."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    flagged = [output for output in outputs if output.get("metadata", {}).get("headline")]
    return [] if flagged[:1] == outputs[:1] else [output.data["text/plain"] for output in flagged]


def _mathematics(tex: str, options: Mapping[str, Any]) -> str:
    return escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)")


def _output(output: nbformat.NotebookNode, alt: str) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        return f'<img alt="{escape(alt)}" src="data:image/png;base64,{data["image/png"]}">'
    return f'<pre class="printed">{escape(data.get("text/plain", ""))}</pre>'


def _cell(cell: nbformat.NotebookNode, markdown: MarkdownIt) -> str:
    if cell.cell_type == "markdown":
        html = markdown.render(_LINK_TO_AN_ENTRY.sub(r"(#\1-\2)", cell.source))
        return _LINK_INTO_THE_BOOK.sub(r"\1", html)
    tags = set(cell.metadata.get("tags", ()))
    if tags & {"parameters", "injected-parameters", "remove-cell"}:
        return ""
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "Figure")
    outputs = "".join(_output(output, alt) for output in cell.get("outputs", ()))
    if "hide-cell" in tags:
        return f'<details class="solution"><summary>Show the solution</summary>{code}{outputs}</details>'
    if "hide-input" in tags:
        code = f'<details class="code"><summary>Code</summary>{code}</details>'
    return outputs if "remove-input" in tags else code + outputs


def _linked(prose: str, page: str, markdown: MarkdownIt) -> list[tuple[str, str, str]]:
    """The anchor, heading and HTML of each entry of a page that the prose links to."""
    wanted = {name for on, name in _LINK_TO_AN_ENTRY.findall(prose) if on == page}
    return [
        (
            f"{page}-{name}",
            heading,
            markdown.renderInline(re.sub(r"\[(.+?)\]\(#.+?\)", r"\1", text)),
        )
        for name, (heading, text) in entries(page).items()
        if name in wanted
    ]


def render(notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]) -> str:
    """An executed notebook as one page, with its styles and equation renderer inside it."""
    markdown = (
        MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_mathematics)
    )
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    body = "\n".join(_cell(cell, markdown) for cell in notebook.cells)
    mathjax = files("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg-full.js"
    template = (files("malnut.publish") / "report.html").read_text("utf-8")
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            title=prose.splitlines()[0].lstrip("# "),
            parameters=parameters,
            headlines=_headlines(notebook) if parameters else [],
            body=body,
            terms=_linked(prose, "glossary", markdown),
            references=_linked(prose, "references", markdown),
            styles=(ROOT / "book" / "_static" / "malnut.css").read_text("utf-8")
            + HtmlFormatter(style="friendly").get_style_defs(".highlight"),
            mathjax=mathjax.read_text("utf-8") if 'class="math ' in body else "",
            version=malnut.__version__,
        )
    )
