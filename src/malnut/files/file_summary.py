"""How a file was understood, in one form for every kind of table."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from malnut.errors import Kind, Note, Terms, counted, listing
from malnut.files.output import to_csv


class RoleRead(NamedTuple):
    """A role, the column that plays it, and that column's unit or codes."""

    role: str
    column: str
    unit: str = ""
    codes: str = ""


@dataclass(frozen=True)
class Reading:
    """What ``malnut check`` shows. ``account`` has the columns action, reason, count and rows.

    A survey also has its plausibility ``checks``, and the same written out as ``checks_text``.
    """

    name: str
    layout: str
    headline: str
    roles: Sequence[RoleRead]
    unused: Sequence[str]
    notes: Sequence[str]
    warnings: Sequence[str]
    account: pd.DataFrame | None = None
    checks: pd.DataFrame | None = None
    checks_text: pd.DataFrame | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", list(map(Note, self.notes)))
        object.__setattr__(self, "warnings", [Note(text, Kind.CAUTION) for text in self.warnings])

    def with_remedies(self, terms: Terms) -> "Reading":
        """The same, with each note's remedies written after it."""
        notes, warnings = (
            [Note(text).with_remedies(terms) for text in texts]
            for texts in (self.notes, self.warnings)
        )
        return replace(self, notes=notes, warnings=warnings)

    def columns_in_words(self) -> str:
        """Which columns were used for what, and which were not."""
        used = "; ".join(f"'{role.column}' as {role.role}" for role in self.roles)
        unused = f" Not used: {listing(self.unused, most=20)}." if self.unused else ""
        return f"Columns used: {used}.{unused}"

    def as_text(self) -> str:
        """For the terminal."""
        roles = pd.DataFrame(self.roles, columns=[name.capitalize() for name in RoleRead._fields])
        has_checks = self.checks_text is not None and len(self.checks_text)
        checks = left_aligned(self.checks_text).split("\n") if has_checks else []
        sections = {
            "Columns not used": [listing(self.unused, most=60)] if self.unused else [],
            "Set aside or converted": [
                f"{each['action'][0].upper()}{each['action'][1:]}, {each['reason']}: "
                f"{counted(each['count'], 'row')} ({each['rows']})."
                for each in _records(self.account)
            ],
            "Plausibility": checks,
            "Notes": self.notes,
            "Warnings": self.warnings,
        }
        blocks = [f"{self.headline}\nLayout: {self.layout}.", left_aligned(roles)]
        blocks += ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
        return "\n\n".join(blocks)

    def as_csv(self) -> str:
        """One long table, whose ``section`` says what each row is."""
        rows: list[dict[str, Any]] = [{"section": "layout", "text": self.layout}]
        rows += [{"section": "role", **role._asdict()} for role in self.roles]
        rows += [{"section": "unused", "column": name} for name in self.unused]
        rows += [{"section": "account", **each} for each in _records(self.account)]
        rows += [{"section": "note", "text": text} for text in (self.headline, *self.notes)]
        rows += [{"section": "warning", "text": text} for text in self.warnings]
        rows += [{"section": "plausibility", **each} for each in _records(self.checks)]
        columns = ["section", *RoleRead._fields, "action", "reason", "count", "rows", "text"]
        columns += [] if self.checks is None else list(self.checks)
        return to_csv(pd.DataFrame(rows, columns=columns, dtype=object)).rstrip("\n")

    def as_json(self) -> str:
        """One object."""
        content = {
            "file": self.name,
            "layout": self.layout,
            "summary": self.headline,
            "roles": [role._asdict() for role in self.roles],
            "unused": list(self.unused),
            "account": _records(self.account),
            "notes": list(self.notes),
            "warnings": list(self.warnings),
            "plausibility": _records(self.checks),
        }
        return json.dumps(content, indent=2, ensure_ascii=False)


def _records(table: pd.DataFrame | None) -> list[dict[str, Any]]:
    """A table's rows, with None for a number that JSON cannot hold."""
    if table is None:
        return []
    finite = table.notna() & ~table.isin([math.inf, -math.inf])
    return table.astype(object).where(finite, None).to_dict("records")


def left_aligned(table: pd.DataFrame) -> str:
    """A table of text in columns, leaving out any that is empty."""
    columns = [[name, *cells] for name, cells in table.items() if (cells != "").any()]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))
