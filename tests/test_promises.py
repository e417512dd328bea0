"""Names that users' programs rely on. Never remove from promises.json, or reorder arguments."""

import inspect
import json
from pathlib import Path

import malnut
from malnut.manual.reference_pages import command_parsers, parameters_markdown
from malnut.publish.chapters import all_chapters
from malnut.resources import ROOT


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
