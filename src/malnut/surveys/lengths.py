"""A file with a column for lying length and another for standing height: use each at its age."""

from collections.abc import Callable

import pandas as pd

from malnut.files.match_columns import Sense, same_within
from malnut.files.vocabulary import mentions
from malnut.surveys.cleaning_log import Ledger, are_readings
from malnut.surveys.whz import DAYS_PER_MONTH

#: As in WHO's standards, which take a child with no age to be under two if shorter than 87 cm.
_STANDS_FROM_DAY, _STANDS_FROM_CM = 731, 87


def lying_and_standing(ledger: Ledger, sense: Sense) -> tuple[str, str] | None:
    """The two headings, if some children were measured in both ways."""
    named = [name for name in ledger.candidates("height") if not ledger.resembles(name)]
    if len(named) < 2:
        return None
    values = {name: found for name in named if (found := sense(name)) is not None}
    lying = [name for name in values if mentions(ledger.table.said_of(name), "lying")]
    standing = [name for name in values if name not in lying]
    if len(lying) != 1 or len(standing) != 1:
        return None
    length, height = values[lying[0]], values[standing[0]]
    if same_within(0.01)(length, height) or not are_readings(length, height):
        return None
    return lying[0], standing[0]


def read_both(
    ledger: Ledger, headings: tuple[str, str], clean: Callable[[Ledger], pd.Series]
) -> pd.Series:
    """Keep both columns in the ledger, and give a size for each child until the ages are known."""
    both = {}
    for position, heading in zip("lh", headings, strict=True):
        ledger.roles["height"] = heading
        both[position] = clean(ledger)
    ledger.twins["height"], ledger.lying_and_standing = [headings[0]], pd.DataFrame(both)
    ledger.notes.append(
        f"'{headings[0]}' is used under two years of age, and '{headings[1]}' from two. Where that "
        "one is empty the other is used, with WHO's correction of 0.7 cm."
    )
    return both["h"].fillna(both["l"])


def use_each_at_its_age(both: pd.DataFrame, people: pd.DataFrame) -> None:
    """Set each child's ``height``, and ``measured`` to the position in which it was taken."""
    stands = people["height"] >= _STANDS_FROM_CM
    if "age" in people:
        is_two = people["age"] * DAYS_PER_MONTH + 0.5 >= _STANDS_FROM_DAY
        stands = is_two.where(people["age"].notna(), stands).astype(bool)
    stands = both["h"].notna() & (stands | both["l"].isna())
    people["height"] = both["h"].where(stands, both["l"])
    people["measured"] = stands.map({True: "h", False: "l"})
