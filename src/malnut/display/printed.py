"""Tables that set a paper's printed numbers beside ours."""

import pandas as pd

from malnut.display.show import save_table, say, show_table
from malnut.errors import counted
from malnut.evidence.patterns import RESULTS
from malnut.evidence.scorecard import (
    DATABASES,
    PATTERN,
    UNCHECKED,
    disagreements,
    pattern_tally,
    tally,
)
from malnut.files.plain_text import plain
from malnut.published import decimals_of
from malnut.wording import MISSING, footnotes, number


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


def _compared(rows: pd.DataFrame, ending: str) -> list[str]:
    columns = [f"{name}{ending}" for name in ("pattern", "ours", "lower", "upper")]
    return [
        MISSING
        if pd.isna(result)
        else f"{result}: {number(ours, 2)} ({number(lower, 2)}; {number(upper, 2)})"
        for result, ours, lower, upper in rows[columns].itertuples(index=False)
    ]


def show_patterns(card: pd.DataFrame) -> None:
    """How the numbers compared in pattern came out, and every one that disagrees."""
    counts = pattern_tally(card)
    show_table(
        counts,
        "The numbers compared in pattern. Our results were computed earlier and stored.",
        "patterns",
        {"Opposite sign": 0},
        notes=[
            "The last column counts the biases for which our estimate has the opposite sign to the "
            "paper's, however small the difference is."
        ],
    )
    totals = counts.groupby("Database", sort=False)[[name.capitalize() for name in RESULTS]].sum()
    say(
        *(
            f"{database}: {agree} numbers agree and {disagree} disagree. For {undecided} there are "
            "too few surveys to say."
            for database, agree, disagree, undecided in totals.itertuples()
        ),
        kind="key",
    )
    apart = disagreements(card)
    show_table(
        apart.rename(columns=str.capitalize),
        "The numbers that disagree. Each row averages the sample sizes that disagree.",
        "disagreements",
        data=apart,
    )


def _show_unchecked(card: pd.DataFrame, name: str) -> None:
    """How many numbers cannot be checked, in which of the paper's tables, and why."""
    unchecked = card[card["status"] == UNCHECKED]
    if len(unchecked):
        counts = unchecked.groupby(["table", "reason"], sort=False).size().reset_index(name="count")
        show_table(
            counts[["table", "count", "reason"]].set_axis(["Table", "Numbers", "Why"], axis=1),
            f"Summary of the {counted(len(unchecked), 'number')} that cannot be checked.",
            f"{name}_unchecked",
        )


def _show_checked(rows: pd.DataFrame, name: str) -> None:
    """One table of a paper beside our results. Numbers that cannot be checked are only saved."""
    checked = rows[rows["status"] != UNCHECKED]
    if checked.empty:
        save_table(name, rows)
        return
    marks, notes = footnotes(checked["reason"].str.rstrip(".").str.replace("; ", ", and "))
    text = {
        "Quantity": checked["quantity"],
        "Printed": checked["printed"],
        "Ours": [
            number(row.ours, max(decimals_of(row.printed), int(row.status == PATTERN)))
            for row in checked.itertuples()
        ],
        "Class": checked["status"],
        "Why": marks,
    }
    if (checked["status"] == PATTERN).any():
        text |= {title: _compared(checked, ending) for ending, title in DATABASES.items()}
    caption = f"The paper's {rows['table'].iloc[0]}: {counted(len(checked), 'number')} beside ours."
    show_table(pd.DataFrame(text), caption, name, data=rows, notes=notes, folded=True)


def show_scorecard(card: pd.DataFrame, name: str) -> None:
    """Show one paper's numbers: their counts, those that cannot be checked, and then the others.

    The numbers that cannot be checked are only summarised, but ``malnut run`` saves every row.
    """
    card = card.sort_values("table", kind="stable")
    caption = f"The numbers of {card['paper'].iloc[0]}, by where the paper prints them."
    show_table(tally(card, "table"), caption, name, data=card)
    _show_unchecked(card, name)
    for table, rows in card.groupby("table"):
        _show_checked(rows, f"{name}_{plain(table)}")
