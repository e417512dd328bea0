"""A cleaned survey, with the account of how it was cleaned."""

from dataclasses import dataclass, field, replace

import pandas as pd

from malnut.arrays import Array
from malnut.errors import Note, counted, listing
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.labels import read_labels
from malnut.files.places import read_places
from malnut.files.table import Table
from malnut.surveys.survey_roles import area_headings

INDICES = ("muac", "whz")
POPULATIONS = ("children", "older")


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """One survey, ready to analyse. :func:`read_survey` makes it.

    Printing it shows how the file was read.

    Attributes
    ----------
    name
        The file's name.
    population
        "children" or "older".
    data
        A row for each person kept, indexed by row number in the file, with a column for each
        role found. MUAC is in mm, sex is 1 (male) or 2 (female), and oedema is 1 or 0.
        A value that is missing or was set aside is NaN. People from one row of a tally or of a
        household share its number. A screening by colour has ``muac_band`` in place of ``muac``.
    columns
        The file's heading for each role.
    log
        Every value set aside or converted: its ``row``, ``column``, ``value``, ``action``
        and ``reason``.
    notes
        What was inferred or assumed in reading the file. Each is a string, whose ``needs_action``
        says whether the assumption could change the results.
    warnings
        What a person should check before trusting the results.
    layout
        The kind of file and table that was recognised.
    rules
        "who" or "ena", as given to :func:`read_survey`.
    """

    name: str
    population: str
    data: pd.DataFrame
    columns: dict[str, str]
    log: pd.DataFrame
    notes: tuple[Note, ...]
    warnings: tuple[Note, ...]
    layout: str = field(default="one row per person", kw_only=True)
    rules: str = field(default="who", kw_only=True)
    _table: Table = field(kw_only=True)
    _as_measured: pd.DataFrame = field(kw_only=True)  # the indices, with nothing set aside
    _keys: pd.Index = field(kw_only=True)  # the row of the table for each row of the data
    _roles: tuple[RoleRead, ...] = field(default=(), kw_only=True)
    _unused: tuple[str, ...] = field(default=(), kw_only=True)
    _faults: dict[str, str] = field(default_factory=dict, kw_only=True)

    def __len__(self) -> int:
        return len(self.data)

    @property
    def indices(self) -> tuple[str, ...]:
        """The indices that this survey measured, out of "muac" and "whz"."""
        found = self.data.filter([*INDICES, "muac_band"]).count().rename({"muac_band": "muac"})
        return tuple(name for name in INDICES if found.get(name))

    @property
    def sha256(self) -> str:
        """The checksum of the file that was read; "" for a data frame."""
        return self._table.sha256

    @property
    def cluster_count(self) -> int:
        """How many clusters there are; 0 without a cluster column."""
        design = self.data.filter(["stratum", "cluster"])
        return len(design.drop_duplicates()) if "cluster" in design else 0

    def part(self, name: str, positions: Array | slice) -> "Survey":
        """Some of the people, by position in ``data``, as a survey of their own."""
        data = self.data.iloc[positions]
        if len(data) == len(self):
            return replace(self, name=name)
        keys = self._keys[positions]
        table = replace(self._table, cells=self._table.cells.loc[keys])
        log = self.log[self.log["row"].isin(data.index)]
        measured = self._as_measured.iloc[positions]
        return replace(
            self, name=name, data=data, log=log, _table=table, _keys=keys, _as_measured=measured
        )

    def _labels(self, heading: str) -> pd.Series:
        """Each person's label in one of the file's columns, with "" for an empty cell."""
        heading = self._table.column(heading)
        read = read_places if heading in area_headings(self._table) else read_labels
        labels = read(self._table, heading)
        return labels[self._keys].set_axis(self.data.index)

    def account(self) -> pd.DataFrame:
        """The log in brief: how many rows met each action and reason, and the first of them."""
        rows = self.log.groupby(["action", "reason"], sort=False)["row"]
        return rows.agg(count="size", rows=lambda each: listing(each.unique())).reset_index()

    def _headline(self) -> str:
        table = self._table
        people = ("child", "children") if self.population == "children" else ("person", "people")
        read = f"{counted(len(table.cells), 'row')} read"
        if table.origin is not None:
            rows = counted(table.file_rows(table.cells.index).nunique(), "row")
            read = f"{counted(len(table.cells), *people)} read from {rows}"
        design = f" in {counted(self.cluster_count, 'cluster')}" if "cluster" in self.data else ""
        if "stratum" in self.data:
            design += f" in {counted(self.data['stratum'].nunique(), 'stratum', 'strata')}"
        return (
            f"{self.name}: {read}, {len(table.cells) - len(self):,} set aside, "
            f"{counted(len(self), *people)} kept{design}."
        )

    def _reading(self) -> Reading:
        return Reading(
            self.name,
            self.layout,
            self._headline(),
            self._roles,
            self._unused,
            self.notes,
            self.warnings,
            self.account(),
        )

    def summary(self) -> list[str]:
        """Sentences that say what was read, assumed, converted and set aside."""
        layout = "" if self.layout == "one row per person" else f"Read as {self.layout}. "
        return [
            self._headline(),
            f"{layout}Columns used: "
            + ", ".join(
                role if heading.lower() == role else f"'{heading}' as {role}"
                for role, heading in self.columns.items()
            )
            + ".",
            *self.notes,
            *(
                f"{action[0].upper()}{action[1:]}, {reason}: {counted(count, 'row')} ({rows})."
                for action, reason, count, rows in self.account().itertuples(index=False)
            ),
        ]

    def __repr__(self) -> str:
        lines = [*self.summary(), *("Warning: " + text for text in self.warnings)]
        return "\n".join(Note(line).with_remedies() for line in lines)
