"""The page: choose a question, give files and settings, check their reading, and run."""

import asyncio
import tempfile
from collections.abc import Collection, Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, req, ui

from malnut.errors import listing
from malnut.form import file_choices, running
from malnut.form.fields import usual_settings
from malnut.form.messages import alerts
from malnut.form.user_input import Answers
from malnut.publish.chapters import built_book, in_book_order
from malnut.publish.html_page import linked_to_book
from malnut.settings.declarations import SETTINGS
from malnut.settings.kinds import File

QUESTIONS = {
    "survey_report": "What did the survey find, and can we trust it?",
    "survey_plan": "How many children and households must we visit?",
    "ram_op_report": "How are older people faring?",
    "comparison": "How do two surveys differ?",
    "watch_list": "Which areas are getting worse?",
    "order": "How much treatment should we order?",
}
#: These settings change how a file is read, so its preview follows them.
_CHANGE_THE_READING = ("population", "rules", "indicator")
_STYLE = """
body { max-width: 60rem; margin: auto; } h2 { font-size: 1.25rem; margin-top: 1.5rem; }
details { margin: .5rem 0; } .about { color: #555; font-size: .9em; }
.settings { display: grid; gap: 0 1.5rem; align-items: end; }
@media (min-width: 40rem) { .settings { grid-template-columns: 1fr 1fr; } }
.settings > .wide { grid-column: 1 / -1; }
.wide .form-group { margin-bottom: 0; }
iframe { width: 100%; height: 90vh; border: 1px solid #ccc; }
.btn-file:focus-within { outline: 2px solid; }
"""
#: In a frame, a link would load another page in place of the result.
_KEEP_THE_RESULT = """<script>
document.addEventListener("click", event => {
  const link = event.target.closest("a[href]");
  if (!link) return;
  const address = link.getAttribute("href");
  if (!address.startsWith("#")) return void (link.target = "_blank");
  event.preventDefault();
  document.getElementById(address.slice(1))?.scrollIntoView();
});
</script>"""


def layout(has_book: bool = False) -> Any:
    """The page before anything is chosen."""
    others = {each.name: each.title() for each in in_book_order() if each.name not in QUESTIONS}
    choices = {"Questions": QUESTIONS, "The book's chapters": others}
    book = ui.a("Read the book", href="book/index.html", target="_blank")
    return ui.page_fluid(
        ui.tags.style(_STYLE),
        ui.tags.script(ui.HTML((files("malnut.form") / "page.js").read_text("utf-8"))),
        ui.h1("malnut", class_="mt-3"),
        ui.p("Your files stay on this computer, and our copies go when you close this page."),
        ui.p(book, ", which explains each method.") if has_book else None,
        ui.input_select("chapter", ui.h2("1. Your question"), choices, width="100%"),
        ui.h2("2. Your files and settings"),
        ui.p("To try the example, choose no file."),
        ui.output_ui("form"),
        ui.output_ui("readings"),
        ui.h2("3. The result"),
        ui.input_task_button("run", "Run", label_busy="Running"),
        ui.output_ui("cancel_button", inline=True),
        ui.div(ui.output_text("progress"), role="status", class_="my-2"),
        ui.output_ui("changed"),
        ui.output_ui("result"),
        title="malnut",
        lang="en",
    )


def _frame(page: str) -> Any:
    return ui.tags.iframe(
        srcdoc=(linked_to_book(page, "book") if built_book() else page) + _KEEP_THE_RESULT,
        sandbox="allow-scripts allow-popups allow-popups-to-escape-sandbox",
        title="The result",
    )


def _result(outcome: running.Outcome, settings: Collection[str]) -> Any:
    if outcome.refusal:
        return alerts(outcome.refusal, settings, refused=True)
    buttons = (
        ui.download_button(f"save_{ending}", title, class_="btn-sm me-2 my-2")
        for ending, title in running.DOWNLOADS.items()
        if ending in outcome.files
    )
    return ui.div(
        *buttons,
        _frame(outcome.files["html"]().decode()),
        alerts(outcome.advice, settings),
        ui.p(
            "To repeat it, save the parameter file beside your files and run ",
            ui.code(outcome.command),
        ),
    )


class Visit:
    """One visitor's answers, as values that the page can follow.

    Each question gets inputs of its own, numbered by its turn, so that none is stale.
    """

    def __init__(self, inputs: Inputs, folder: Path) -> None:
        self.inputs, self.answers = inputs, Answers(folder, next(iter(QUESTIONS)))
        self.turn, self.changes = reactive.value(0), reactive.value(0)
        self.taken: dict[str, Any] = {}

    def key(self, name: str) -> str:
        """The input for a parameter."""
        return f"{name}_{self.turn()}"

    def typed(self, names: Collection[str]) -> dict[str, Any]:
        """The values of those settings that the page has sent."""
        fields = self.answers.fields
        keys = {x: self.key(x) for x in names if x in fields and not fields[x].is_file}
        return {name: self.inputs[key]() for name, key in keys.items() if key in self.inputs}

    def parameters(self) -> dict[str, Any]:
        """All that a result depends on."""
        self.turn(), self.changes()
        return self.answers.parameters(self.typed(self.answers.fields))

    def changed(self) -> None:
        """Tell the page that the files, or the choices about them, have changed."""
        with reactive.isolate():
            self.changes.set(self.changes() + 1)


def _serve_settings(visit: Visit, outputs: Outputs) -> None:
    """The question's controls, and the files that it is given."""
    inputs, answers = visit.inputs, visit.answers

    @reactive.effect(priority=2)
    @reactive.event(inputs.chapter)
    def change_question() -> None:
        answers.start(inputs.chapter())
        visit.turn.set(visit.turn() + 1)

    @reactive.effect(priority=1)
    def take_uploads() -> None:
        visit.turn()
        for name in (name for name, field in answers.fields.items() if field.is_file):
            key = visit.key(name)
            if key in inputs and (uploads := inputs[key]()) and uploads != visit.taken.get(key):
                visit.taken[key] = uploads
                answers.add(name, uploads)
                visit.changed()

    @reactive.effect(priority=1)
    @reactive.event(inputs.choice)
    def take_choice() -> None:
        answers.choose(**inputs.choice())
        visit.changed()

    @reactive.effect(priority=1)
    @reactive.event(inputs.remove)
    def remove_file() -> None:
        answers.remove(inputs.remove())
        visit.changed()

    @render.ui
    def form() -> Any:
        req(visit.turn())
        # A file kept from another question changes the answer, so it must be in view.
        usual = [*usual_settings(answers.chapter), *answers.in_use]
        fields = {name: field for name, field in answers.fields.items() if not field.column_of}
        controls = {name: field.control(visit.key(name)) for name, field in fields.items()}
        first = [controls.pop(name) for name in usual if name in controls]
        rest = ui.div(*controls.values(), class_="settings")
        more = ui.tags.details(ui.tags.summary("More settings"), rest) if controls else None
        return ui.div(ui.div(*first, class_="settings"), more)

    def show_kept(name: str) -> None:
        @outputs(id=f"kept_{name}")
        @render.ui
        def kept() -> Any:
            visit.turn(), visit.changes()
            if name not in answers.in_use:
                return None
            names = listing(path.name for path in answers.uploads[name].files)
            remove = ui.tags.button("Remove", data_remove=name, class_="btn btn-sm btn-link")
            problem = list(filter(None, [answers.too_many_files(name)]))
            return ui.div(
                ui.p(f"Using {names}.", remove), problem and alerts(problem, (), refused=True)
            )

    for name in (name for name, each in SETTINGS.items() if isinstance(each.kind, File)):
        show_kept(name)

    @render.ui
    def readings() -> Any:
        visit.turn(), visit.changes()
        seen = answers.read(visit.typed(_CHANGE_THE_READING))
        return [
            file_choices.show(each, answers.uploads[each.kind], answers.fields) for each in seen
        ]


def _serve_runs(visit: Visit, outputs: Outputs, session: Session) -> None:
    """Run, cancel, the result and its downloads."""
    inputs, answers, runners = visit.inputs, visit.answers, [running.Runner()]
    ran_in, asked = reactive.value(-1), reactive.Value[Any](None)
    first_screen = reactive.value("")
    session.on_ended(lambda: runners.pop().stop())

    @ui.bind_task_button(button_id="run")
    @reactive.extended_task
    async def task(chapter: str, given: dict[str, Any], problems: list[str]) -> running.Outcome:
        if problems:
            return running.Outcome(refusal=problems)
        outcome = await asyncio.wrap_future(runners[0].run(chapter, given))
        if runners:  # the visitor is still here
            runners[0] = running.Runner(delay=2)  # first let the browser show this result
        return outcome

    @reactive.effect(priority=-1)  # after the readings, which its problems depend on
    @reactive.event(inputs.run)
    def start() -> None:
        ran_in.set(visit.turn())
        first_screen.set("")
        asked.set((visit.changes(), visit.parameters()))
        task(answers.chapter.name, visit.parameters(), answers.problems())

    @reactive.effect
    @reactive.event(inputs.cancel)
    def cancel() -> None:
        if task.status() == "running":
            runners[0].stop()

    @render.ui
    def cancel_button() -> Any:
        req(task.status() == "running")
        return ui.input_action_button("cancel", "Cancel", class_="ms-2")

    @reactive.effect
    def watch_for_the_answer() -> None:
        if task.status() == "running" and not first_screen():
            reactive.invalidate_later(0.05)
            if page := runners[0].first_screen:
                first_screen.set(page)

    @render.text
    def progress() -> str:
        req(task.status() == "running")
        reactive.invalidate_later(0.5)
        return runners[0].progress

    @render.ui
    def changed() -> Any:
        req(visit.turn() == ran_in() and (visit.changes(), visit.parameters()) != asked())
        text = "The files or settings have changed since this result. Run again."
        return ui.div(text, class_="alert alert-warning", role="status")

    @render.ui
    def result() -> Any:
        req(visit.turn() == ran_in())
        if task.status() == "running":
            req(first_screen())
            wait = ui.p("The rest of the page and its files are being made.", class_="my-2 py-1")
            return ui.div(wait, _frame(first_screen()))
        return _result(task.result(), answers.fields)

    def offer(ending: str) -> None:
        @outputs(id=f"save_{ending}", suspend_when_hidden=False)
        @render.download_button(filename=lambda: f"{task.result().name}.{ending}")
        def content() -> Iterator[bytes]:
            yield task.result().files[ending]()

    for ending in running.DOWNLOADS:
        offer(ending)


def server(inputs: Inputs, outputs: Outputs, session: Session) -> None:
    """Serve one visitor."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    visit = Visit(inputs, Path(folder.name))
    _serve_settings(visit, outputs)
    _serve_runs(visit, outputs, session)
    session.on_ended(folder.cleanup)  # after the kernel, which may have a file open, has stopped
