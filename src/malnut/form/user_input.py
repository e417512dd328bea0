"""What one visitor has given the form: files, roles and settings."""

import re
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from shiny import Inputs

from malnut.form import preview
from malnut.form.fields import fields_of
from malnut.publish.chapters import find_chapter

#: The one file that has columns of its own.
_OTHER = "other_survey"


def _kept(uploads: list[dict[str, Any]], folder: Path) -> Path:
    """Move uploads into an empty folder under their own names. Several are given as the folder."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for upload in uploads:
        name = re.sub(r'[\\/:*?"<>|#\x00-\x1f]', "_", upload["name"])[-120:].lstrip(". ") or "file"
        shutil.move(upload["datapath"], folder / name)
    return folder if len(uploads) > 1 else folder / name


class Answers:
    """One visitor's answers. Each new chapter or reading gets inputs of its own, so none is stale."""

    def __init__(self, inputs: Inputs, folder: Path, chapter: str) -> None:
        self.inputs, self.folder = inputs, folder
        self.chapter, self.turn, self.readings = find_chapter(chapter), 0, 0
        self.fields = fields_of(self.chapter)
        self.files: dict[str, Path] = {}
        self.uploads: dict[str, Any] = {}
        self.columns: dict[str, dict[str, str | None]] = {}
        self.shown: list[preview.Preview] = []
        self.sheets: dict[
            str, str
        ] = {}  # the one chosen, for a workbook that has several with data

    def start(self, name: str) -> None:
        """Begin another chapter's form."""
        self.chapter, self.turn = find_chapter(name), self.turn + 1
        self.fields = fields_of(self.chapter)
        self.files, self.uploads, self.columns, self.shown = {}, {}, {}, []
        self.sheets = {}

    def key(self, name: str) -> str:
        """The input for a parameter."""
        return f"{name}_{self.turn}"

    def role_key(self, kind: str) -> str:
        """The start of the inputs for a file's roles."""
        return f"role{self.readings}_{kind}"

    def value(self, key: str) -> Any:
        """An input's value, or None if the page has not sent one."""
        return self.inputs[key]() if key in self.inputs else None

    def take_uploads(self) -> None:
        """Keep each file that is new. Its columns start afresh."""
        for name in (field.name for field in self.fields if field.is_file):
            if (uploads := self.value(self.key(name))) and uploads != self.uploads.get(name):
                self.uploads[name], self.columns[name] = uploads, {}
                self.sheets.pop(name, None)
                self.files[name] = _kept(uploads, self.folder / name / name)
                self.shown = [seen for seen in self.shown if seen.kind != name]

    def take_roles(self) -> None:
        """Note each sheet and role whose list was changed. Another sheet's columns start afresh."""
        for seen in self.shown:
            sheet = self.value(f"{self.role_key(seen.kind)}_sheet")
            if sheet is not None:
                self.sheets[seen.kind] = sheet
            if sheet not in (None, seen.sheet):
                self.columns[seen.kind] = {}
                continue
            for role, read in seen.roles.items():
                heading = self.value(f"{self.role_key(seen.kind)}_{role}")
                is_new = heading != read.column or role in self.columns[seen.kind]
                if heading is not None and is_new:
                    self.columns[seen.kind][role] = heading or None

    def parameters(self) -> dict[str, Any]:
        """Whatever differs from the chapter's defaults."""
        given: dict[str, Any] = {name: str(self._source(name)) for name in self.files}
        for field in (field for field in self.fields if not field.is_file):
            value = self.value(self.key(field.name))
            if value is not None and str(value).strip() not in ("", field.text):
                given[field.name] = value
        if columns := self._shared_columns():
            given["columns"] = columns
        if _OTHER in self.files and (columns or self.columns[_OTHER]):
            given["other_columns"] = dict(self.columns[_OTHER])
        return given

    def _source(self, name: str) -> Path:
        path, sheet = self.files[name], self.sheets.get(name)
        return path.with_name(f"{path.name}#{sheet}") if sheet else path

    def _shared_columns(self) -> dict[str, str | None]:
        choices = (chosen for kind, chosen in self.columns.items() if kind != _OTHER)
        return {role: heading for chosen in choices for role, heading in chosen.items()}

    def state(self) -> tuple[Any, ...]:
        """All that a result depends on."""
        self.take_uploads()
        self.take_roles()
        return dict(self.uploads), self.parameters()

    def clash(self) -> str:
        """Files that share ``columns`` must each be read as shown, whatever was chosen for another."""
        shared = self._shared_columns()
        for seen in (seen for seen in self.shown if seen.kind != _OTHER):
            own = self.columns[seen.kind]
            for role in shared.keys() & seen.roles.keys():
                shown = own.get(role, seen.roles[role].column or None)
                reaches = role in own or shared[role] is None or shared[role] in seen.cells
                if reaches and shown != shared[role]:
                    return (
                        f"The choice for {role} in another file would change how {seen.name} is "
                        "read. Choose the same for both, or rename the column in one of the files."
                    )
        return ""

    def read(self) -> list[preview.Preview]:
        """Read each file again, with the roles chosen."""
        self.take_roles()
        given, self.readings = self.chapter.defaults() | self.parameters(), self.readings + 1
        offered = {seen.kind: seen.sheets for seen in self.shown}
        self.shown = []
        for kind in (kind for kind in self.files if kind in preview.ROLES):
            seen = preview.preview(kind, self._source(kind), self.columns[kind], given)
            sheets = seen.sheets or offered.get(kind, ())
            self.shown.append(replace(seen, sheets=sheets, sheet=self.sheets.get(kind, "")))
        return self.shown
