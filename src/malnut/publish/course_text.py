"""Fill in the course's text, from ``data/course``: its pages, and its eight sessions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

import yaml
from jinja2 import Environment, StrictUndefined
from markdown_it import MarkdownIt

from malnut import wording
from malnut.reports.order_report import rounded_up
from malnut.resources import DATA
from malnut.teaching.activities import Activity
from malnut.teaching.worksheets import worksheets

_HOURS = ("09:00 to 10:30", "11:00 to 12:30", "13:30 to 15:00", "15:30 to 17:00")
_STYLE = """
body { font: 11pt/1.45 sans-serif; max-width: 48em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.6em; } h1 ~ h1 { break-before: page; margin-top: 2em; }
h2 { font-size: 1.2em; } h2, h3 { break-after: avoid; } li, tr { break-inside: avoid; }
table { border-collapse: collapse; }
th, td { border: 1px solid #bbb; padding: .3em .5em; text-align: left; vertical-align: top; }
code { background: #eee; padding: .1em .2em; }
blockquote { margin: .5em 0; padding: .05em 1em; border-left: 4px solid #0072b2; background: #eef5fa; }
@media print { body { margin: 0; max-width: none; } .worksheets li { margin-bottom: 3.5em; } }
"""
_TEMPLATES = Environment(undefined=StrictUndefined)
_TEMPLATES.globals["check_value"] = wording.check_value
_TEMPLATES.filters |= {
    "about": wording.about,
    "number": lambda value, decimals=0: wording.number(value, decimals).replace("-", "−"),
    "percent": wording.percent,
    "points": wording.points,
    "prevalence": wording.prevalence,
    "rounded_up": rounded_up,
}


class Task(NamedTuple):
    """A question on a worksheet, any command to type, and its key with the answers in bold."""

    number: int
    ask: str
    command: str
    working: str


class WorksheetPart(NamedTuple):
    """The half of a worksheet that is done on paper, or the half that is done on the computer."""

    heading: str
    given: str
    tasks: list[Task]


@dataclass(frozen=True)
class Session:
    """Ninety minutes of the course, as its file in ``data/course/sessions`` describes them."""

    number: int
    title: str
    chapters: list[str]
    opening: str
    aims: list[str]
    timing: list[tuple[int, str]]
    show: list[dict[str, Any]]
    mistakes: list[dict[str, str]]
    summary: list[str]
    parts: list[WorksheetPart]
    #: The chapters of which only the first few figures are shown.
    most_figures: dict[str, int] = field(default_factory=dict)
    #: The chapter after which the problem on paper is set, if that is not the last.
    paper_after: str = ""

    @property
    def day(self) -> int:
        """1 or 2."""
        return 1 + (self.number - 1) // len(_HOURS)

    @property
    def hours(self) -> str:
        """When it starts and ends."""
        return _HOURS[(self.number - 1) % len(_HOURS)]

    @property
    def folder(self) -> str:
        """The name of its folder among the teacher's files."""
        return f"session_{self.number}"


def _filled(template: str, values: Mapping[str, Any]) -> str:
    return _TEMPLATES.from_string(template).render(values).strip()


def _part(heading: str, text: Any, figures: Mapping[str, Any], first: int) -> WorksheetPart:
    tasks = []
    for place, task in enumerate(text["tasks"]):
        values = {**figures, "task": place}
        texts = (_filled(task.get(key, ""), values) for key in ("ask", "command", "working"))
        tasks.append(Task(first + place, *texts))
    return WorksheetPart(heading, _filled(text["given"], figures), tasks)


def _session_files() -> dict[str, Any]:
    paths = sorted((DATA / "course" / "sessions").glob("*.yml"))
    return {path.stem.partition("_")[2]: yaml.safe_load(path.read_bytes()) for path in paths}


def chapters_taught() -> list[str]:
    """The names of the chapters that the sessions use."""
    return [name for text in _session_files().values() for name in text["chapters"]]


def sessions(activities: Mapping[str, Activity]) -> list[Session]:
    """The sessions in order, with the figures of their worksheets filled in."""
    found, on_paper = [], worksheets()
    for number, (name, text) in enumerate(_session_files().items(), start=1):
        paper = _part("On paper", text.pop("paper"), on_paper[name], 1)
        computer = _part(
            "On the computer", text.pop("computer"), activities[name].figures, len(paper.tasks) + 1
        )
        found.append(Session(number, parts=[paper, computer], **text))
    return found


def course_page(template: str, /, **values: Any) -> str:
    """One of the pages in ``data/course``, as HTML that needs no other file."""
    text = _filled((DATA / "course" / f"{template}.md").read_text("utf-8"), values)
    title = escape(text.splitlines()[0].lstrip("# ") if template != "worksheets" else "Worksheets")
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f'<style>{_STYLE}</style><body class="{template}">'
        + MarkdownIt("commonmark").enable("table").render(text)
    )
