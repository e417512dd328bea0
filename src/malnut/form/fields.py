"""A chapter's form, from its own parameter cell."""

import re
from typing import Any, NamedTuple

from shiny import ui

from malnut.publish.chapters import Chapter
from malnut.publish.parameter_file import COLUMN_PARAMETERS
from malnut.publish.parameters import PATH_PARAMETERS

_CHOICES = re.compile(r'(?:^|: )((?:or )?"[\w-]+"(?:(?:, | or |, or )"[\w-]+")*)(?:$|[,;] | to )')
_ALWAYS_SHOWN = 3


class Field(NamedTuple):
    """A parameter, with the comment that explains it."""

    name: str
    default: Any
    help: str

    @property
    def is_file(self) -> bool:
        """Whether it takes a file."""
        return self.name in PATH_PARAMETERS

    @property
    def text(self) -> str:
        """The default as it would be typed."""
        if isinstance(self.default, list):
            return ",".join(map(str, self.default))
        if isinstance(self.default, float):
            return f"{self.default:g}"
        return "" if self.default is None else str(self.default)

    def control(self, key: str) -> Any:
        """Its labelled input."""
        about = re.sub(r"\bNone\b", "empty", self.help)
        title = re.sub(r"(?i)\bpsu\b", "PSU", self.name.replace("_", " ").capitalize())
        label = ui.TagList(ui.strong(title), f": {about}")
        if self.is_file:
            is_folder = "folder" in self.help
            return ui.input_file(
                key, label, multiple=is_folder, button_label="Choose", width="100%"
            )
        if isinstance(self.default, bool):
            return ui.input_checkbox(key, label, self.default, width="100%")
        if _CHOICES.search(self.help) and not isinstance(self.default, list):
            choices = dict.fromkeys([self.text, *re.findall(r'"([\w-]+)"', self.help)])
            return ui.input_select(key, label, list(choices), width="100%")
        return ui.input_text(key, label, self.text, width="100%")


def fields_of(chapter: Chapter) -> list[Field]:
    """Every parameter but the columns, which are set from the tables of roles."""
    comments = dict(re.findall(r"^(\w+) = .*?  # (.*)$", chapter.parameters_cell(), re.MULTILINE))
    return [
        Field(name, default, comments.get(name, ""))
        for name, default in chapter.defaults().items()
        if name not in COLUMN_PARAMETERS
    ]


def split_by_need(chapter: Chapter) -> tuple[list[Field], list[Field]]:
    """The fields that the chapter's own example command sets, and the rest."""
    fields = fields_of(chapter)
    in_example = re.findall(r"-p (\w+)", chapter.parameters_cell())
    first = [field for field in fields if field.name in in_example] or fields[:_ALWAYS_SHOWN]
    return first, [field for field in fields if field not in first]
