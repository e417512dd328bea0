"""A chapter's form, from the declarations of its settings."""

import re
from typing import Any, NamedTuple

from shiny import ui

from malnut.publish.chapters import Chapter
from malnut.settings.declarations import Setting
from malnut.settings.kinds import (
    Choice,
    Column,
    ColumnsForRoles,
    File,
    ListOf,
    Number,
    Switch,
    WithLimits,
)

_ALWAYS_SHOWN = 3
#: The settings that most people need for each question. The rest are folded away.
_USUAL = {
    "survey_report": ("survey", "rules", "smart_flags"),
    "survey_plan": (
        *("prevalence", "precision", "design_effect", "household_size", "under_five"),
        *("clusters", "population_size", "villages"),
    ),
    "ram_op_report": ("survey", "psu_population"),
    "comparison": ("survey", "other_survey"),
    "watch_list": ("survey", "threshold"),
    "order": ("admissions", "indicator", "months", "stock", "lead_time"),
}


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
    def column_of(self) -> str | None:
        """The file whose columns it chooses from, if it names columns."""
        kind = self.setting.kind
        if not isinstance(kind.item if isinstance(kind, ListOf) else kind, Column):
            return None
        return {"sort_by": "villages", "survey_column": "surveys"}.get(self.name, "survey")

    @property
    def text(self) -> str:
        """The default as it would be typed."""
        if self.default is None or isinstance(self.setting.kind, Choice | Switch):
            return "" if self.default is None else str(self.default)
        return self.setting.kind.in_words(self.default)

    @property
    def label(self) -> Any:
        """Its title, followed by its help."""
        about = f" {self.setting.help[0].upper()}{self.setting.help[1:]}."
        if self.default is None and self.setting.when_empty:
            about += f" Leaving it empty {self.setting.when_empty}."
        return ui.TagList(ui.strong(self.setting.title), ui.span(about, class_="about"))

    def control(self, key: str) -> Any:
        """Its labelled input, which a remedy can point to."""
        kept = ui.output_ui(f"kept_{self.name}") if self.is_file else None
        wide = "wide" if self.is_file else None
        return ui.div(self._input(key), kept, data_setting=self.name, class_=wide)

    def _input(self, key: str) -> Any:
        kind, label = self.setting.kind, self.label
        if isinstance(kind, File):
            return ui.input_file(key, label, multiple=True, button_label="Choose", width="100%")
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


def usual_settings(chapter: Chapter) -> list[str]:
    """The names to keep in view: a question's usual ones, or those of a chapter's example command."""
    if chapter.name in _USUAL:
        return [*_USUAL[chapter.name], "title"]
    in_example = re.findall(r"-p (\w+)", chapter.parameters_cell())
    return in_example or list(chapter.defaults())[:_ALWAYS_SHOWN]
