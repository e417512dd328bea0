"""The book's numbers, links and exercises."""

import re
import shlex

import pytest
import yaml
from support import public_file

from malnut.files.public_data import manifest
from malnut.publish.chapters import all_chapters
from malnut.publish.entries import entries, references_page
from malnut.resources import PAGES as PAGES_FOR_MANAGERS
from malnut.resources import ROOT

CHAPTERS = all_chapters()
PARTS = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
IN_ORDER = [entry["file"].split("/")[1] for part in PARTS for entry in part["chapters"]]
TAUGHT = [
    name for name in IN_ORDER if name in set(CHAPTERS) - {*PAGES_FOR_MANAGERS, "reproduction"}
]
NUMBER = {name: str(place) for place, name in enumerate(TAUGHT, start=1)} | {"reproduction": "A"}
DEFINED_BY = {
    "Figure": r"numbered\(([^)]*)\)",
    "Table": r"numbered\(([^)]*)\)|^\*\*(Table \S+)\. ",
    "equation": r"\\tag\{(.+?)\}",
    "Exercise": r"^\*\*(Exercise \S+)\*\*",
}


def text_of(name, kind=None):
    cells = CHAPTERS[name].notebook().cells
    return "\n".join(cell.source for cell in cells if kind in (None, cell.cell_type))


TEXTS = {name: text_of(name) for name in CHAPTERS}
PAGES = {path.stem: path.read_text("utf-8") for path in (ROOT / "book").glob("*.md")}


def defined(name, kind):
    found = " ".join(map(str, re.findall(DEFINED_BY[kind], TEXTS[name], re.MULTILINE)))
    return re.findall(rf"{'' if kind == 'equation' else kind + ' '}(\w+\.\d+)", found)


@pytest.mark.parametrize("name", NUMBER)
def test_everything_is_numbered_in_order_and_each_figure_and_table_is_spoken_of(name):
    assert TEXTS[name].startswith(f"# {NUMBER[name]}. ")
    spoken = " ".join(re.sub(DEFINED_BY["Table"], "", TEXTS[name], flags=re.MULTILINE).split())
    for kind in DEFINED_BY:
        numbers = defined(name, kind)
        assert numbers == [f"{NUMBER[name]}.{i + 1}" for i in range(len(numbers))], kind
        if kind in ("Figure", "Table"):
            assert [n for n in numbers if not re.search(rf"{kind} {n}(?!\d)", spoken)] == [], kind


@pytest.mark.parametrize("name", [*TEXTS, *PAGES])
def test_every_number_and_link_leads_somewhere(name):
    text = " ".join((TEXTS | PAGES)[name].split())
    for kind in DEFINED_BY:
        known = {number for chapter in NUMBER for number in defined(chapter, kind)}
        for run in re.findall(rf"(?i:{kind})s? (\w+\.\d+(?:(?:,| and| to) \w+\.\d+)*)", text):
            assert set(re.findall(r"\w+\.\d+", run)) <= known, (kind, run)
    for number, target in re.findall(r"\[Chapter (\d+)\]\((?:\S*/)?(\w+)\.ipynb", text):
        assert NUMBER[target] == number
    if name in TEXTS:
        for page, entry in re.findall(r"book/(references|glossary)\.md#?([\w-]*)\)", text):
            assert entry in entries(page)


def test_the_references_are_those_of_the_bibliography():
    assert PAGES["references"] == references_page(), "run 'make format'"


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_command_to_copy_names_the_chapter_and_its_parameters(name):
    words = shlex.split(CHAPTERS[name].parameters_cell().splitlines()[0].removeprefix("# "))
    assert words[:3] == ["malnut", "run", name]
    assert set(words[4::3]) <= set(CHAPTERS[name].defaults())


@pytest.mark.parametrize("name", TAUGHT)
def test_a_chapter_has_objectives_a_summary_and_solved_exercises_of_each_kind(name):
    prose, exercises = text_of(name, "markdown").split("## Exercises")
    assert "you will be able to" in prose and "## Summary" in prose and "glossary.md#" in prose
    kinds = re.findall(r"^\*\*Exercise \S+\*\* \((.+?)\)\.", exercises, re.MULTILINE)
    assert set(kinds) == {"think", "compute", "real survey"}
    cells = CHAPTERS[name].notebook().cells
    solutions = [cell.source for cell in cells if "hide-cell" in cell.metadata.get("tags", ())]
    assert len(solutions) + exercises.count('<details class="solution">') == len(kinds)
    for code in solutions:
        assert code.startswith("# ") and not re.search(r"\b(say|pick|show_\w+|percent)\(", code)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize("name", TAUGHT)
def test_a_solution_on_a_real_survey_prints_what_the_book_says(name, capsys):
    blocks = re.findall(r"```python\n(.+?)```\n\n```text\n(.+?)```", TEXTS[name], re.DOTALL)
    assert len(blocks) == TEXTS[name].count("(real survey).") > 0
    for file in manifest().index:
        public_file(file)
    for code, printed in blocks:
        exec(code, {})
        assert capsys.readouterr().out.split() == printed.split()
