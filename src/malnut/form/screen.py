"""The page: choose a question, give files and settings, check their reading, and run."""

import asyncio
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, req, ui

from malnut.form import preview, running
from malnut.form.fields import split_by_need
from malnut.form.messages import GO_TO_CONTROL, alerts
from malnut.form.user_input import Answers
from malnut.publish.chapters import in_book_order

QUESTIONS = {
    "survey_report": "What did the survey find, and can we trust it?",
    "sample_size": "How many children and households must we visit?",
    "ram_op": "How are older people faring?",
    "comparing_surveys": "How do two surveys differ?",
    "surveillance": "Which areas are getting worse?",
    "order": "How much treatment should we order?",
}
_STYLE = """
body { max-width: 60rem; margin: auto; } h2 { font-size: 1.25rem; margin-top: 1.5rem; }
td .form-group { margin: 0; } td label { display: block; margin: 0; } details { margin: .5rem 0; }
iframe { width: 100%; height: 85vh; border: 1px solid #ccc; }
.btn-file:focus-within { outline: 2px solid; }
"""


def layout(has_book: bool = False) -> Any:
    """The page before anything is chosen."""
    others = {each.name: each.title() for each in in_book_order() if each.name not in QUESTIONS}
    choices = {"Questions": QUESTIONS, "Other chapters": others}
    book = ui.a("Read the book", href="book/index.html", target="_blank")
    return ui.page_fluid(
        ui.tags.style(_STYLE),
        ui.tags.script(ui.HTML(GO_TO_CONTROL)),
        ui.h1("malnut", class_="mt-3"),
        ui.p("Your files stay on this computer, and our copies go when you close this page."),
        ui.p(book, ", which explains each method.") if has_book else None,
        ui.input_select("chapter", ui.h2("1. Your question"), choices, width="100%"),
        ui.h2("2. Your files and settings"),
        ui.p("To try the example, choose no file."),
        ui.output_ui("form"),
        ui.output_ui("readings"),
        ui.panel_conditional(
            "output.readings",
            ui.input_action_button("again", "Read the files again with these choices"),
        ),
        ui.h2("3. The result"),
        ui.input_task_button("run", "Run", label_busy="Running"),
        ui.div(ui.output_text("progress"), role="status", class_="my-2"),
        ui.output_ui("changed"),
        ui.output_ui("result"),
        title="malnut",
        lang="en",
    )


def _result(outcome: running.Outcome, settings: Collection[str]) -> Any:
    if outcome.refusal:
        return alerts(outcome.refusal, settings, refused=True)
    buttons = (
        ui.download_button(f"save_{ending}", title, class_="me-2 mb-2")
        for ending, title in running.DOWNLOADS.items()
        if ending in outcome.files
    )
    return ui.div(
        alerts(outcome.advice, settings),
        *buttons,
        ui.p(
            "To repeat it, save the parameter file beside your files and run ",
            ui.code(outcome.command),
        ),
        ui.tags.iframe(
            srcdoc=outcome.files["html"].decode(), sandbox="allow-scripts", title="The result"
        ),
    )


def server(inputs: Inputs, outputs: Outputs, session: Session) -> None:
    """Serve one visitor."""
    folder = tempfile.TemporaryDirectory()
    session.on_ended(folder.cleanup)
    answers, place = Answers(inputs, Path(folder.name), next(iter(QUESTIONS))), [""]
    ran_with, asked = reactive.value(-1), reactive.Value[Any](None)

    @reactive.calc
    def turn() -> int:
        answers.start(inputs.chapter())
        return answers.turn

    @render.ui
    def form() -> Any:
        turn()
        first, rest = (
            [f.control(answers.key(f.name)) for f in part]
            for part in split_by_need(answers.chapter)
        )
        return ui.div(*first, ui.tags.details(ui.tags.summary("More settings"), *rest))

    @render.ui
    def readings() -> Any:
        turn()
        answers.take_uploads()
        inputs.again()
        with reactive.isolate():
            seen = answers.read()
        req(seen)
        settings = answers.chapter.defaults()
        return ui.div(*(preview.show(each, answers.role_key(each.kind), settings) for each in seen))

    def on_cell(cell: int, cells: int) -> None:
        place[0] = f"Step {cell} of {cells}"

    @ui.bind_task_button(button_id="run")
    @reactive.extended_task
    async def task(chapter: str, given: dict[str, Any], clash: str) -> running.Outcome:
        if clash:
            return running.Outcome(chapter, {}, refusal=[clash])
        return await asyncio.to_thread(running.run, chapter, given, on_cell)

    @reactive.effect
    @reactive.event(inputs.run)
    def start() -> None:
        answers.take_roles()
        place[0] = "Starting"
        ran_with.set(answers.turn)
        asked.set(answers.state())
        task(answers.chapter.name, answers.parameters(), answers.clash())

    @render.text
    def progress() -> str:
        req(task.status() == "running")
        reactive.invalidate_later(0.5)
        return place[0]

    @render.ui
    def changed() -> Any:
        req(turn() == ran_with() and answers.state() != asked())
        text = "The files or settings have changed since this result. Run again."
        return ui.div(text, class_="alert alert-warning", role="status")

    @render.ui
    def result() -> Any:
        req(turn() == ran_with() and task.status() != "running")
        return _result(task.result(), answers.chapter.defaults())

    def offer(ending: str) -> None:
        @outputs(id=f"save_{ending}")
        @render.download_button(filename=lambda: f"{task.result().chapter}.{ending}")
        def content() -> Iterator[bytes]:
            yield task.result().files[ending]

    for ending in running.DOWNLOADS:
        offer(ending)
