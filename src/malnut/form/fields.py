"""A chapter's form, from the declarations of its settings."""

import re
from typing import Any, NamedTuple

from shiny import ui

from malnut.publish.chapters import Chapter
from malnut.settings.declarations import Setting
from malnut.settings.kinds import Choice, ColumnsForRoles, File, Number, Switch, WithLimits

_ALWAYS_SHOWN = 3


class Field(NamedTuple):
    """A setting, with its default in one chapter."""

    setting: Setting
    default: Any

    @property
    def name(self) -> str:
        """The parameter's name."""
        return self.setting.name

    @property
    def is_file(self) -> bool:
        """Whether it takes a file."""
        return isinstance(self.setting.kind, File)

    @property
    def text(self) -> str:
        """The default as it would be typed."""
        if self.default is None or isinstance(self.setting.kind, Choice | Switch):
            return "" if self.default is None else str(self.default)
        return self.setting.kind.in_words(self.default)

    def control(self, key: str) -> Any:
        """Its labelled input, which a remedy can point to."""
        return ui.div(self._input(key), data_setting=self.name)

    def _input(self, key: str) -> Any:
        setting, kind, about = self.setting, self.setting.kind, f": {self.setting.help}."
        if self.default is None and setting.when_empty:
            about += f" Leaving it empty {setting.when_empty}."
        label = ui.TagList(ui.strong(setting.title), about)
        if isinstance(kind, File):
            several = kind.may_be_folder
            return ui.input_file(key, label, multiple=several, button_label="Choose", width="100%")
        if isinstance(kind, Switch):
            return ui.input_checkbox(key, label, self.default, width="100%")
        if isinstance(kind, Choice):
            choices = {**({"": ""} if self.default is None else {}), **kind.labels}
            return ui.input_select(key, label, choices, selected=self.text, width="100%")
        figure = kind.figure if isinstance(kind, WithLimits) else kind
        example = f"such as {figure.example}" if isinstance(figure, Number) else None
        return ui.input_text(key, label, self.text, placeholder=example, width="100%")


def fields_of(chapter: Chapter) -> list[Field]:
    """Every parameter but the columns, which are set from the tables of roles."""
    settings = chapter.settings()
    return [
        Field(settings[name], default)
        for name, default in chapter.defaults().items()
        if not isinstance(settings[name].kind, ColumnsForRoles)
    ]


def split_by_need(chapter: Chapter) -> tuple[list[Field], list[Field]]:
    """The fields that the chapter's own example command sets, and the rest."""
    fields = fields_of(chapter)
    in_example = re.findall(r"-p (\w+)", chapter.parameters_cell())
    first = [field for field in fields if field.name in in_example] or fields[:_ALWAYS_SHOWN]
    return first, [field for field in fields if field not in first]
