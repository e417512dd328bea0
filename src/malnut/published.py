"""The papers' tables, exactly as printed. Each row's ``source`` names its paper and table."""

import pandas as pd

from malnut.resources import DATA


def published(name: str) -> pd.DataFrame:
    """One table from ``data/published``."""
    return pd.read_csv(DATA / "published" / f"{name}.csv")
