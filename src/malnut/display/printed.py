"""Tables that set a paper's printed numbers beside ours."""

import pandas as pd

from malnut.display.show import say, show_table
from malnut.errors import counted
from malnut.evidence.patterns import RESULTS
from malnut.evidence.scorecard import DATABASES, PATTERN, disagreements, pattern_tally, tally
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
        "The numbers compared in pattern. Ours are stored, not computed in this build.",
        "patterns",
        {"Opposite sign": 0},
        notes=["The last column counts biases whose estimate has the other sign, however small."],
    )
    totals = counts.groupby("Database", sort=False)[[name.capitalize() for name in RESULTS]].sum()
    say(
        *(
            f"{database}: {agree} agree, {disagree} disagree, and for {undecided} there are too few "
            "surveys to say."
            for database, agree, disagree, undecided in totals.itertuples()
        ),
        kind="key",
    )
    apart = disagreements(card)
    show_table(
        apart.rename(columns=str.capitalize),
        "The numbers that disagree, averaged over the sample sizes at which they do.",
        "disagreements",
        data=apart,
    )


def show_scorecard(card: pd.DataFrame, name: str) -> None:
    """One paper's numbers: a count for each of its tables, then each table folded away."""
    tables = sorted(card["table"].unique())
    card = pd.concat(card[card["table"] == table] for table in tables)
    caption = f"The numbers of {card['paper'].iloc[0]}, by where the paper prints them."
    show_table(tally(card, "table"), caption, name, data=card)
    for table, rows in card.groupby("table", sort=False):
        marks, notes = footnotes(rows["reason"].str.rstrip(".").str.replace("; ", ", and "))
        ours = [
            number(row.ours, max(decimals_of(row.printed), int(row.status == PATTERN)))
            for row in rows.itertuples()
        ]
        text = {
            "Quantity": rows["quantity"],
            "Printed": rows["printed"],
            "Ours": ours,
            "Class": rows["status"],
            "Why": marks,
        }
        if (rows["status"] == PATTERN).any():
            text |= {title: _compared(rows, ending) for ending, title in DATABASES.items()}
        caption = f"The paper's {table}: {counted(len(rows), 'number')}."
        show_table(
            pd.DataFrame(text),
            caption,
            f"{name}_{plain(table)}",
            data=rows,
            notes=notes,
            folded=True,
        )
