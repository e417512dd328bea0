"""Tables that set a paper's printed numbers beside ours."""

import pandas as pd

from malnut.display.page import show_table
from malnut.wording import number


def _joined(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{parts[0]} ({'; '.join(parts[1:])})"


def show_beside_printed(comparison: pd.DataFrame, caption: str, name: str) -> None:
    """Show rows of ``beside_printed``, with a numbered reason for each difference."""
    reasons: dict[str, int] = {}
    rows = []
    for quantity, parts in comparison.groupby("quantity", sort=False):
        marks = [
            str(reasons.setdefault(reason, len(reasons) + 1))
            for reason in parts.loc[~parts["agrees"], "reason"].unique()
            if reason
        ]
        rows.append(
            {
                "Quantity": quantity,
                "Printed": _joined(
                    [number(float(p.printed), p.decimals) for p in parts.itertuples()]
                ),
                "Recomputed": _joined([number(p.ours, p.decimals) for p in parts.itertuples()]),
                "Agree?": "yes"
                if parts["agrees"].all()
                else f"see {', '.join(marks)}"
                if marks
                else "no",
            }
        )
    notes = [f"{mark}. {reason}" for reason, mark in reasons.items()]
    show_table(pd.DataFrame(rows), caption, name, data=comparison, notes=notes)
