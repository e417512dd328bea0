"""Names that users' programs rely on. Never remove from promises.json, or reorder arguments."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

import malnut
from malnut.moved import MOVED
from malnut.publish.chapters import all_chapters
from malnut.resources import ROOT
from malnut.sphinx_extension.chapter_names import (
    arguments,
    chapter_names,
    lookup,
    names_seen_called,
)
from malnut.sphinx_extension.reference_pages import command_parsers, parameters_markdown


def interface():
    functions = {
        name: item for name in malnut.__all__ if inspect.isfunction(item := getattr(malnut, name))
    }
    return {
        "malnut": sorted(malnut.__all__),
        **{
            f"malnut.{name}": list(inspect.signature(item).parameters)
            for name, item in functions.items()
        },
        **{
            f"command {name}": sorted(
                flag for action in parser._actions for flag in action.option_strings
            )
            for name, parser in command_parsers().items()
        },
        **{f"chapter {name}": list(chapter.defaults()) for name, chapter in all_chapters().items()},
    }


def test_the_interface_is_the_promised_one():
    assert interface() == json.loads((Path(__file__).parent / "promises.json").read_text("utf-8"))


def test_every_exported_name_and_parameter_is_documented():
    reference, parameters = (ROOT / "book" / "api.md").read_text("utf-8"), parameters_markdown()
    for name in malnut.__all__:
        item = getattr(malnut, name)
        assert f":: {name}" in reference and (inspect.isclass(item) or ">>>" in item.__doc__)
    for name, chapter in all_chapters().items():
        assert f"| `{name}` | {', '.join(chapter.defaults())} |" in parameters


def test_what_the_chapters_import_is_promised_and_documented():
    promised = json.loads((Path(__file__).parent / "chapter_promises.json").read_text("utf-8"))
    assert set(chapter_names()) <= set(promised)
    for path, names in promised.items():
        item = lookup(path)
        assert arguments(item)[: len(names)] == names, path
        assert not callable(item) or inspect.getdoc(item), path


def test_chapters_import_from_packages_only():
    for script in (ROOT / "notebooks").glob("*.py"):
        for module in re.findall(
            r"^(?:from|import) malnut\.(\S+)", script.read_text("utf-8"), re.M
        ):
            assert (ROOT / "src" / "malnut" / module / "__init__.py").exists(), (
                script.name,
                module,
            )


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_still_found_at_its_old_path(old):
    assert import_module(old) is import_module(MOVED[old])


def test_a_function_that_a_reader_sees_called_documents_its_parameters_and_result():
    public = [getattr(malnut, name) for name in malnut.__all__]
    lacking = []
    for item in [*filter(inspect.isfunction, public), *map(lookup, names_seen_called())]:
        text = inspect.getdoc(item)
        entries = re.findall(r"^[*\w, ]+(?= :|$)(?=.*\n {4}\S)", text, re.MULTILINE)
        missing = set(arguments(item)) - set(re.findall(r"\w+", " ".join(entries)))
        if inspect.isfunction(item) and inspect.signature(item).return_annotation is not None:
            missing |= set() if "\nReturns\n-------" in text else {"Returns"}
        if missing:
            lacking.append(f"{item.__module__}.{item.__name__}: {', '.join(sorted(missing))}")
    assert not lacking, "\n".join(lacking)
