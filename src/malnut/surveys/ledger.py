"""The running account of what cleaning does to a table."""

from dataclasses import dataclass, field

import pandas as pd

from malnut.files.table import Table

ROW_SET_ASIDE = "row set aside"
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

    def log(self) -> pd.DataFrame:
        """Every entry in row order. A row that is set aside appears once, with the first reason."""
        if not self._entries:
            return pd.DataFrame(columns=_LOG_COLUMNS).astype({"row": int})
        log = pd.concat(self._entries, ignore_index=True)
        whole = log[log["action"] == ROW_SET_ASIDE].drop_duplicates("row")
        parts = log[~log["row"].isin(whole["row"])]
        return pd.concat([whole, parts]).sort_values("row", kind="stable", ignore_index=True)
