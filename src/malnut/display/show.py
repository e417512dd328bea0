"""Put prose, tables and figures on a chapter's page.

All text is escaped here and shown as HTML, so that nothing from a reader's file can become markup
or mathematics. The same output then serves JupyterLab, the book and a single-chapter report.
"""

import base64
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from malnut.display import style
from malnut.display.numbering import numbered, with_number
from malnut.errors import MalnutWarning, Note
from malnut.files.output import to_json
from malnut.remedies import in_python
from malnut.resources import PAGES
from malnut.settings.parameter_cells import convert_parameters
from malnut.surveys.survey import Survey
from malnut.wording import number, readable

#: A number of decimals, or a function that writes one cell.
Format = int | Callable[[Any], str]

_UNSEEN = ContextVar("unseen", default=False)
_FOLDED = ContextVar("folded", default=False)
_LOOKS_NUMERIC = re.compile(
    r"(?!.*[a-z]{2} [a-z]{3}.* )[-+<$±(]*[\d∞].{0,40}|(over 99|under 1)%|–|", re.DOTALL
)


def start_chapter(chapter: str = "", variables: MutableMapping[str, Any] | None = None) -> None:
    """Check a chapter's settings, and apply the book's style to its figures and numbers.

    Warnings are left to the page, which shows them beside the results.

    Parameters
    ----------
    chapter
        The chapter's name, such as "probit".
    variables
        The notebook's ``globals()``. Each setting among them is replaced by the value that it
        means, so that "no" becomes False and "0,05" becomes 0.05. A page's title is shown.

    Raises
    ------
    InputError
        With a line for each setting that cannot be used.
    """
    if variables is not None:
        convert_parameters(chapter, variables)
        if chapter in PAGES and (title := variables.get("title")):
            show_html(f"<h2>{escape(title)}</h2>", title, page_title=title)
    style.apply()
    numbered()
    np.set_printoptions(legacy="1.25", precision=4, suppress=True)
    warnings.simplefilter("ignore", MalnutWarning)
    warnings.filterwarnings("ignore", "Glyph .* missing from font")


@contextmanager
def _turned(switch: ContextVar[bool], on: bool) -> Iterator[None]:
    token = switch.set(on)
    try:
        yield
    finally:
        switch.reset(token)


def saved_only(when: bool = True) -> AbstractContextManager[None]:
    """Within this, nothing is shown, but ``malnut run`` still saves the tables."""
    return _turned(_UNSEEN, when)


def folded_tables(when: bool = True) -> AbstractContextManager[None]:
    """Within this, every table is folded away."""
    return _turned(_FOLDED, when)


def _sentence(text: str) -> str:
    """A text as HTML. Its remedies follow only where the reader is the person running the page."""
    remedies = " ".join(map(in_python, Note(text).remedies)) if Note.remedies_on_pages else ""
    return escape(text) + (remedies and f'<span class="malnut-remedy"> {escape(remedies)}</span>')


def show_html(html: str, plain: str, texts: Iterable[str] = (), **metadata: Any) -> None:
    """Show HTML in which all text is already escaped.

    Any of its ``texts`` that has a remedy is also recorded, for the command or the form to show.
    """
    if with_remedies := [note.to_data() for note in map(Note, texts) if note.remedies]:
        metadata["advice"] = with_remedies
    if _UNSEEN.get():
        if "malnut" not in metadata:
            return
        html = plain = ""
    wrapped = f'<div class="malnut tex2jax_ignore mathjax_ignore">{html}</div>'
    display({"text/html": wrapped, "text/plain": plain}, raw=True, metadata=metadata)


def say(*paragraphs: str, kind: str = "prose") -> None:
    """Show computed prose. ``kind`` may be "key" for a headline result, or "caution"."""
    if texts := [text for text in paragraphs if text]:
        html = "".join(f"<p>{_sentence(text)}</p>" for text in texts)
        show_html(
            f'<div class="malnut-{escape(kind)}">{html}</div>',
            "\n\n".join(texts),
            texts,
            headline=kind != "prose",
        )


def show_answers(answers: Mapping[str, str | list[str]], kind: str = "key") -> None:
    """Show questions in bold, each with its answer or its list of answers."""
    html, plain, shown = "", [], []
    for question, answer in answers.items():
        texts = [answer] if isinstance(answer, str) else answer
        lead = f"<strong>{escape(question)}</strong>"
        if len(texts) == 1:
            html += f"<p>{lead} {_sentence(texts[0])}</p>"
        else:
            html += (
                f"<p>{lead}</p><ul>{''.join(f'<li>{_sentence(text)}</li>' for text in texts)}</ul>"
            )
        shown += texts
        plain.append(" ".join([question, *texts]))
    show_html(
        f'<div class="malnut-{escape(kind)}">{html}</div>', "\n\n".join(plain), shown, headline=True
    )


def show_list(items: list[str]) -> None:
    """Show computed sentences as a list."""
    html = "".join(f"<li><p>{escape(item)}</p></li>" for item in items)
    show_html(f"<ol>{html}</ol>", "\n".join(items), headline=True)


def show_heading(text: str) -> None:
    """A third-level heading, for sections that depend on the data."""
    show_html(f"<h3>{escape(text)}</h3>", text)


def show_figure(figure: Figure, caption: str, alt: str) -> None:
    """Show a figure on a white ground, which keeps its colours true in the dark theme."""
    caption, png = with_number("Figure", caption), io.BytesIO()
    figure.savefig(png, format="png", dpi=160, facecolor="white", metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    show_html(
        f'<figure><img src="{source}" alt="{escape(alt)}" width="720">'
        f"<figcaption>{escape(caption)}</figcaption></figure>",
        caption,
    )


def _cell_text(value: Any, how: Format | None) -> str:
    if callable(how):
        return how(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating) or pd.isna(value):
        return number(value, 2 if how is None else how)
    return number(value) if how is not None and not isinstance(value, str) else str(value)


def _alignment(column: list[str]) -> str:
    if all(map(_LOOKS_NUMERIC.fullmatch, column)):
        return "figures"
    return "words short" if max(map(len, column), default=0) <= 16 else "words"


def show_table(
    table: pd.DataFrame,
    caption: str,
    name: str,
    formats: Mapping[str, Format] | None = None,
    *,
    data: pd.DataFrame | None = None,
    notes: Iterable[str] = (),
    folded: bool = False,
) -> None:
    """Show a table. ``malnut run`` saves it unrounded, or ``data`` in its place, under ``name``."""
    caption = with_number("Table", caption)
    columns = [
        [_cell_text(value, (formats or {}).get(heading)) for value in table.iloc[:, position]]
        for position, heading in enumerate(table.columns)
    ]
    classes = [_alignment(column) for column in columns]

    def row(cells: Iterable[object], tag: str) -> str:
        return "".join(
            f'<{tag} class="{kind}">{escape(str(cell))}</{tag}>'
            for cell, kind in zip(cells, classes, strict=True)
        )

    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in zip(*columns, strict=True))
    notes = list(notes)
    footnotes = "".join(f'<p class="malnut-note">{_sentence(note)}</p>' for note in notes)
    grid = (
        f'<div class="malnut-scroll" tabindex="0"><table aria-label="{escape(caption)}" '
        f'data-name="{escape(name)}"><thead><tr>'
        f"{row(table.columns, 'th')}</tr></thead><tbody>{body}</tbody></table></div>{footnotes}"
    )
    show_html(
        f"<details><summary>{escape(caption)}</summary>{grid}</details>"
        if folded or _FOLDED.get()
        else f'<p class="malnut-caption">{escape(caption)}</p>{grid}',
        caption,
        notes,
        malnut={"table": name, "rows": to_json(table if data is None else data)},
    )


def save_table(name: str, data: pd.DataFrame) -> None:
    """Have ``malnut run`` save a table that the page shows in another form."""
    show_html("", "", malnut={"table": name, "rows": to_json(data)})


def show_estimates(
    results: pd.DataFrame,
    caption: str,
    name: str,
    *,
    data: pd.DataFrame | None = None,
    folded: bool = False,
) -> None:
    """Show the results of ``estimate``, with their notes beneath."""
    text, notes = readable(results.drop(columns=results.filter(regex="^above_")))
    if (results["method"] == "classic").all():
        text = text.drop(columns="Method")
    show_table(
        text, caption, name, data=results if data is None else data, notes=notes, folded=folded
    )


def show_survey(survey: Survey) -> None:
    """Show a summary of a survey and its warnings, with the details of the cleaning folded away.

    Parameters
    ----------
    survey
        From :func:`read_survey`.
    """
    headline, *details = survey.summary()
    if survey.name.startswith("synthetic"):
        headline += " This survey is synthetic: nobody in it is real."
    items = "".join(f"<li>{_sentence(line)}</li>" for line in details)
    show_html(
        f"<p>{escape(headline)}</p>"
        f"<details><summary>How the file was read</summary><ul>{items}</ul></details>",
        headline,
        details,
        headline=True,
    )
    say(*survey.warnings, kind="caution")
