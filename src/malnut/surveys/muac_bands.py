"""Clean a column that gives each child's band on the MUAC tape, and no measurement."""

import pandas as pd

from malnut.files.numbers import per_value, to_number
from malnut.surveys.cleaning_log import Ledger
from malnut.surveys.codes import BANDS, band_of


def clean_bands(ledger: Ledger, heading: str) -> pd.Series:
    """Each child's band on the MUAC tape: "red", "yellow" or "green"."""
    ledger.roles["muac"], ledger.units["muac"] = heading, "colour bands"
    cells = ledger.table.labelled(heading)
    bands = per_value(cells, band_of, object)
    if (mixed := bands == "mixed").any():
        problem = (
            f"'{cells[mixed].iloc[0]}' spans a cut-off, so its children cannot be counted. The "
            "bands must divide at 115 and 125 mm."
        )
        raise ledger.table.error(heading, problem, mixed.idxmax())
    if (bands == "orange").any() and (bands == "yellow").any():
        problem = (
            "a tape with both orange and yellow may divide at 110, 125 and 135 mm, so SAM cannot "
            "be counted from it. If you know the bands, write them as <115, 115-124 and >=125."
        )
        raise ledger.table.error(heading, problem)
    bands = bands.replace("orange", "yellow")
    numbers = per_value(cells, to_number).notna() & bands.isna()
    if numbers.any():
        problem = f"'{cells[numbers].iloc[0]}' is a number among colours. Write its colour."
        raise ledger.table.error(heading, problem, numbers.idxmax())
    ledger.check_readable("muac", bands, "a colour of the tape")
    ledger.record(cells == "", "muac", "no MUAC", "MUAC not recorded")
    ledger.describe_codes("muac", bands, {band: band for band in BANDS})
    ledger.notes.append(
        "MUAC is given in bands, taken as red below 115 mm, yellow from 115 to 124 mm and green "
        "from 125 mm. Cases can be counted, but PROBIT needs measurements."
    )
    return bands
