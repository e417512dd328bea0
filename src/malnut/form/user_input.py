"""What one visitor has given the form: files, sheets, roles and settings."""

import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from malnut.errors import listing
from malnut.files.open_file import companions
from malnut.form import preview
from malnut.form.fields import fields_of
from malnut.publish.chapters import find_chapter

#: The one file that has columns of its own.
_OTHER = "other_survey"


@dataclass
class Upload:
    """The files given for one setting, and the choices made about them.

    ``columns`` has the heading for each role. ``settings`` has those that name its columns.
    """

    folder: Path
    sheet: str = ""
    columns: dict[str, str | None] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def files(self) -> list[Path]:
        """Every file that was given."""
        return sorted(self.folder.iterdir())

    @property
    def main_file(self) -> Path | None:
        """The file to read, if the others are all its companions."""
        files = self.files
        mains = [path for path in files if {path, *companions(path)} == set(files)]
        return max(mains, key=lambda path: path.stat().st_size, default=None)

    @property
    def source(self) -> Path:
        """What a chapter is given: the main file with its sheet, or else the whole folder."""
        if not (path := self.main_file):
            return self.folder
        return path.with_name(f"{path.name}#{self.sheet}") if self.sheet else path


def _safe_name(name: str) -> str:
    return re.sub(r'[\\/:*?"<>|#\x00-\x1f]', "_", name)[-120:].lstrip(". ") or "file"


class Answers:
    """One visitor's answers. The files stay when the question changes."""

    def __init__(self, folder: Path, chapter: str) -> None:
        self.folder, self.count = folder, 0
        self.uploads: dict[str, Upload] = {}
        self.shown: list[preview.Preview] = []
        self.start(chapter)

    def start(self, name: str) -> None:
        """Begin another chapter's form."""
        self.chapter = find_chapter(name)
        self.fields = {each.name: each for each in fields_of(self.chapter)}

    @property
    def in_use(self) -> dict[str, Upload]:
        """The uploads that this chapter takes."""
        return {name: self.uploads[name] for name in self.fields if name in self.uploads}

    def add(self, name: str, files: list[Mapping[str, Any]]) -> None:
        """Keep uploaded files. They replace the earlier ones, unless they are labels for those."""
        names, earlier = [_safe_name(file["name"]) for file in files], self.uploads.get(name)
        labels = {f"{path.stem}.chk".lower() for path in earlier.files} if earlier else set()
        if not {each.lower() for each in names} <= labels:
            self.remove(name)
            self.count += 1  # a new folder, because a run may still be reading the old one
            self.uploads[name] = Upload(self.folder / str(self.count) / name)
            self.uploads[name].folder.mkdir(parents=True)
        for file, safe in zip(files, names, strict=True):
            shutil.move(file["datapath"], self.uploads[name].folder / safe)

    def remove(self, name: str) -> None:
        """Delete the files given for a setting."""
        if upload := self.uploads.pop(name, None):
            shutil.rmtree(upload.folder, ignore_errors=True)

    def choose(self, file: str, what: str, name: str, value: Any) -> None:
        """Record a choice from one of a file's lists. Another sheet's columns start afresh."""
        if not (upload := self.uploads.get(file)):
            return
        if what == "sheet":
            self.uploads[file] = Upload(upload.folder, str(value))
        elif what == "setting":
            upload.settings[name] = value
        elif value == preview.FIND_IT:
            upload.columns.pop(name, None)
        else:
            upload.columns[name] = value or None

    def parameters(self, typed: Mapping[str, Any]) -> dict[str, Any]:
        """Whatever differs from the chapter's defaults, given the values ``typed`` in its form."""
        uploads = self.in_use
        given: dict[str, Any] = {name: str(upload.source) for name, upload in uploads.items()}
        for name, each in self.fields.items():
            value = typed.get(name)
            if each.column_of in uploads:
                value = uploads[each.column_of].settings.get(name) or None
            if value is not None and str(value).strip() not in ("", each.text):
                given[name] = value
        if columns := self._shared_columns():
            given["columns"] = columns
        if _OTHER in uploads and (columns or uploads[_OTHER].columns):
            given["other_columns"] = dict(uploads[_OTHER].columns)
        return given

    def _shared_columns(self) -> dict[str, str | None]:
        choices = (upload.columns for name, upload in self.in_use.items() if name != _OTHER)
        return {role: heading for chosen in choices for role, heading in chosen.items()}

    def too_many_files(self, name: str) -> str:
        """Say so if several files were given where one is needed."""
        upload, kind = self.uploads[name], self.fields[name].setting.kind
        if upload.main_file or getattr(kind, "may_be_folder", False):
            return ""
        return (
            f"{listing(path.name for path in upload.files)} do not belong together. Choose one file. "
            "Choose more only for an EpiData file with its .chk file, or a form's exported CSV files."
        )

    def problems(self) -> list[str]:
        """What stops a run. Files that share ``columns`` must each be read as they are shown."""
        found, shared = (
            list(filter(None, map(self.too_many_files, self.in_use))),
            self._shared_columns(),
        )
        for seen in (seen for seen in self.shown if seen.kind != _OTHER):
            own = self.uploads[seen.kind].columns
            for role in shared.keys() & seen.roles.keys():
                shown = own.get(role, seen.roles[role].column or None)
                reaches = role in own or shared[role] is None or shared[role] in seen.cells
                if reaches and shown != shared[role]:
                    found.append(
                        f"The choice for {role} in another file would change how {seen.name} is "
                        "read. Choose the same for both, or rename the column in one of the files."
                    )
        return found

    def read(self, typed: Mapping[str, Any]) -> list[preview.Preview]:
        """Read each file again, with the choices made."""
        given = self.chapter.defaults() | self.parameters(typed)
        self.shown = [
            preview.preview(name, upload.source, upload.columns, given)
            for name, upload in self.in_use.items()
            if name in preview.ROLES and not self.too_many_files(name)
        ]
        return self.shown
