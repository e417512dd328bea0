"""The running account of what cleaning does to a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from malnut.files.numbers import read_numbers, to_number
from malnut.files.table import Table
from malnut.surveys.roles import how_to_choose

ROW_SET_ASIDE = "row set aside"
MISSING_CODES = (777, 888, 999, 999.9, 9999, -9, -99, -999)
_LOG_COLUMNS = ["row", "column", "value", "action", "reason"]


@dataclass
class Ledger:
    """Collects notes, warnings and a log entry for each value set aside or converted."""

    table: Table
    roles: dict[str, str]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _entries: list[pd.DataFrame] = field(default_factory=list)

    def cells(self, role: str) -> pd.Series:
        """The text of the column that plays ``role``."""
        return self.table.cells[self.roles[role]]

    def record(
        self, rows: pd.Series, role: str, action: str, reason: str, shown: pd.Series | None = None
    ) -> None:
        """Log the rows where ``rows`` is true. ``shown`` stands in for a column not in the file."""
        if rows.any():
            values = (self.cells(role) if shown is None else shown)[rows]
            entry = (values.index, self.roles.get(role, role), values.astype(str).to_numpy())
            fields = zip(_LOG_COLUMNS, (*entry, action, reason), strict=True)
            self._entries.append(pd.DataFrame(dict(fields)))

    def check_readable(self, role: str, values: pd.Series, expected: str) -> None:
        """Log the cells that gave no value. If they are many, the column is misunderstood."""
        cells = self.table.labelled(self.roles[role])
        filled = cells != ""
        failed = values.isna() & filled
        if failed.sum() > max(2, filled.sum() / 5) or (filled.any() and values.isna().all()):
            raise self.table.error(
                self.roles[role],
                f"'{cells[failed].iloc[0]}' is not {expected}, and nor are {failed.sum() - 1:,} "
                f"other values. Correct them, or name another column {how_to_choose(role)}.",
                failed.idxmax(),
            )
        self.record(failed, role, "taken as missing", f"{role.replace('_', ' ')} is not {expected}")

    def numbers(self, role: str) -> pd.Series:
        """A column of measurements. A code with a label, such as "refused", is no measurement."""
        heading = self.roles[role]
        values = read_numbers(self.table, heading, "measurement", "mm|cm|kg|months?|mois")
        self.check_readable(role, values, "a number")
        labels = self.table.labels.get(heading, {})
        labelled = [
            to_number(code) for code, label in labels.items() if not re.search(r"\d", label)
        ]
        return self.without_codes(role, values, [*MISSING_CODES, *labelled])

    def without_codes(self, role: str, values: pd.Series, codes: Sequence[float]) -> pd.Series:
        """The values with their missing-value codes logged and removed."""
        coded = values.isin(codes) & values.notna()
        self.record(coded, role, "taken as missing", f"{role} is a missing-value code")
        return values.mask(coded)

    def log(self) -> pd.DataFrame:
        """Every entry in row order. A row that is set aside appears once, with the first reason."""
        if not self._entries:
            return pd.DataFrame(columns=_LOG_COLUMNS).astype({"row": int})
        log = pd.concat(self._entries, ignore_index=True)
        whole = log[log["action"] == ROW_SET_ASIDE].drop_duplicates("row")
        parts = log[~log["row"].isin(whole["row"])]
        return pd.concat([whole, parts]).sort_values("row", kind="stable", ignore_index=True)
