"""The papers' tables, exactly as printed. Each row's ``source`` names its paper and table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from malnut.resources import DATA

_PARTS = ("estimate", "lower", "upper")


def published(name: str, *, as_text: bool = False) -> pd.DataFrame:
    """One table from ``data/published``. As text, its numbers keep their printed decimals."""
    options = {"dtype": str, "keep_default_na": False} if as_text else {}
    return pd.read_csv(DATA / "published" / f"{name}.csv", **options)


def reference(name: str) -> pd.DataFrame:
    """Answers from independent software, in ``data/reference``."""
    return pd.read_csv(DATA / "reference" / f"{name}.csv")


def decimals_of(printed: str) -> int:
    """How many decimals a printed number has."""
    return len(printed.partition(".")[2])


def rounds_to(printed: str, low: float, high: float | None = None) -> bool:
    """Whether a number, or any from ``low`` to ``high``, would be printed like this."""
    slack = 0.5000001 * 10.0 ** -decimals_of(printed)
    return bool(low - slack <= float(printed) <= (low if high is None else high) + slack)


def beside_printed(name: str, ours: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each printed number, with ours and whether the two agree to the printed digits.

    The table has a ``quantity``, its ``estimate``, perhaps ``lower`` and ``upper``, and under
    ``differs`` the parts known not to reproduce, with the ``reason``. Under ``rounding`` it
    may say "yes", if that reason is no more than rounding.
    """
    rows = []
    for entry in published(name, as_text=True).itertuples(index=False):
        value = ours[entry.quantity]
        for part in [part for part in _PARTS if getattr(entry, part)]:
            printed = getattr(entry, part)
            decimals = decimals_of(printed)
            number = float(getattr(value, part, value))
            agrees = rounds_to(printed, number)
            reason = entry.reason if part in entry.differs.split() else ""
            rounding = bool(reason and getattr(entry, "rounding", ""))
            figures = (printed, number, decimals, agrees, reason, rounding)
            rows.append((entry.source, entry.quantity, part, *figures))
    columns = "source quantity part printed ours decimals agrees reason rounding"
    return pd.DataFrame(rows, columns=columns.split())
