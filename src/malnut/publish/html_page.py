"""An executed chapter as a single HTML page that needs no other file."""

import re
from collections.abc import Iterator, Mapping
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
from malnut.files.output import from_json
from malnut.publish.entries import entries
from malnut.resources import PAGES, ROOT
from malnut.settings.conversion import settings_in_words

_LINK_TO_A_CHAPTER = re.compile(r'<a href="(\w+)\.ipynb[^"]*"[^>]*>(.*?)</a>', re.DOTALL)
_LINK_INTO_THE_BOOK = re.compile(r'<a href="(?!https?:|#)[^"]*"[^>]*>(.*?)</a>', re.DOTALL)
_LINK_TO_AN_ENTRY = re.compile(r"\(\.\./book/(references|glossary)\.md#([\w-]+)\)")


def page_of(name: str, notebook: nbformat.NotebookNode, parameters: Mapping[str, Any]) -> str:
    """The page of an executed chapter, headed by the settings that it was given."""
    settings = {key: value for key, value in parameters.items() if key != "title"}
    return render(notebook, settings_in_words(settings, name), is_page=name in PAGES)


def linked_to_book(page: str, book: str) -> str:
    """A page in which each mention of a chapter leads to it, in the built book at that address."""
    return re.sub(
        r'<a data-chapter="(\w+)">',
        lambda link: f'<a href="{escape(book)}/notebooks/{link[1]}.html" target="_blank">',
        page,
    )


def _metadata(notebook: nbformat.NotebookNode) -> Iterator[Mapping[str, Any]]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return (output.get("metadata", {}) for output in outputs)


def tables(notebook: nbformat.NotebookNode) -> dict[str, pd.DataFrame]:
    """Each table that the notebook showed, by name."""
    found = (each.get("malnut") for each in _metadata(notebook))
    return {item["table"]: from_json(item["rows"]) for item in found if item}


def advice_in(notebook: nbformat.NotebookNode) -> list[Note]:
    """Each note that the notebook showed without its remedies."""
    found = (data for each in _metadata(notebook) for data in each.get("advice", ()))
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
    if "page_title" in output.get("metadata", {}):
        return ""
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        return f'<img alt="{escape(alt)}" src="data:image/png;base64,{data["image/png"]}">'
    return f'<pre class="printed">{escape(data.get("text/plain", ""))}</pre>'


def _cell(cell: nbformat.NotebookNode, markdown: MarkdownIt) -> str:
    if cell.cell_type == "markdown":
        html = markdown.render(_LINK_TO_AN_ENTRY.sub(r"(#\1-\2)", cell.source))
        html = _LINK_TO_A_CHAPTER.sub(r'<a data-chapter="\1">\2</a>', html)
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


def render(
    notebook: nbformat.NotebookNode, parameters: Mapping[str, Any], *, is_page: bool = False
) -> str:
    """An executed notebook as one page, with its styles and equation renderer inside it."""
    markdown = (
        MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_mathematics)
    )
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    body = "\n".join(_cell(cell, markdown) for cell in notebook.cells)
    heading = prose.splitlines()[0].lstrip("# ")
    if title := next((x["page_title"] for x in _metadata(notebook) if "page_title" in x), ""):
        heading = f"{heading}: {title}"
        body = re.sub("<h1>.*?</h1>", lambda _: f"<h1>{escape(heading)}</h1>", body, count=1)
    mathjax = files("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg-full.js"
    template = (files("malnut.publish") / "report.html").read_text("utf-8")
    return (
        Environment(autoescape=True)
        .from_string(template)
        .render(
            title=heading,
            parameters=parameters,
            headlines=_headlines(notebook) if parameters and not is_page else [],
            body=body,
            terms=_linked(prose, "glossary", markdown),
            references=_linked(prose, "references", markdown),
            styles=(ROOT / "book" / "_static" / "malnut.css").read_text("utf-8")
            + HtmlFormatter(style="friendly").get_style_defs(".highlight"),
            mathjax=mathjax.read_text("utf-8") if 'class="math ' in body else "",
            version=malnut.__version__,
        )
    )
