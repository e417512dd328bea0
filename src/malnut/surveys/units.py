"""Tell the unit of a column of measurements from its values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import pdtrc

from malnut.files.table import Table
from malnut.surveys.cleaning_log import MISSING_CODES, Ledger, labelled_missing, measurements

#: Codes for "not measured" in a column whose values have two digits before the decimal point.
SHORT_CODES = (77.7, 88, 88.8, 99, 99.9)


class Unit(NamedTuple):
    """A unit, what converts it to ours, and the medians that it can give. Zero: do not convert."""

    name: str
    factor: float
    low: float = 0
    high: float = 0


#: For one measurement the medians of any two units lie far apart, for adults and children alike.
UNITS = {
    "muac": (
        Unit("mm", 1, 60, 600),
        Unit("cm", 10, 8, 60),
        Unit("m", 1000, 0.08, 0.6),
        Unit("tenths of a mm", 0.1, 1000, 4000),
        Unit("inches", 0, 4, 8),
    ),
    "height": (
        Unit("cm", 1, 45, 220),
        Unit("m", 100, 0.45, 2.2),
        Unit("mm", 0.1, 450, 2200),
        Unit("inches", 0, 20, 45),
    ),
    # Weights are judged by the body mass index that they give, which changes little with age.
    "weight": (
        Unit("kg", 1, 8, 27),
        Unit("tenths of a kg", 0.1, 100, 260),
        Unit("hundredths of a kg", 0.01, 1000, 2600),
        Unit("g", 0.001, 10_000, 26_000),
        Unit("pounds", 0, 27, 45),
    ),
}


def usable(table: Table, heading: str) -> pd.Series | None:
    """A column's numbers without its missing-value codes, or None if it is mostly text."""
    values = measurements(table, heading)
    if values.count() < (table.cells[heading] != "").sum() / 4:
        return None
    return values.mask(values.isin([*MISSING_CODES, *labelled_missing(table, heading)]))


def typical(values: pd.Series) -> float:
    """The median of the values that are neither zero nor likely to be codes."""
    numbers = values.to_numpy(float)
    numbers = numbers[(numbers > 0) & ~np.isin(numbers, list(MISSING_CODES))]
    kept = numbers[~np.isin(numbers, list(SHORT_CODES)) & (numbers < 99_990)]
    kept = kept if len(kept) else numbers
    return float(np.median(kept)) if len(kept) else np.nan


def unit_of(role: str, median: float) -> Unit | None:
    """The unit in which a measurement has this median."""
    return next((unit for unit in UNITS[role] if unit.low <= median < unit.high), None)


def is_spike(values: pd.Series, code: float, step: float) -> bool:
    """Whether a value is far commoner than its neighbours, as a code for "missing" would be."""
    at = values == code
    if at.sum() < 3:
        return False
    expected = (values.between(code - 10.5 * step, code + 10.5 * step) & ~at).sum() / 20
    return bool(pdtrc(at.sum() - 1, max(1.5 * expected, 0.03)) < 1e-5)  # a Poisson tail


def without_codes(
    ledger: Ledger, role: str, values: pd.Series, possible: Sequence[float] = ()
) -> pd.Series:
    """Remove the usual missing-value codes. Those ``possible`` in this unit go only if they pile up."""
    codes = [code for code in MISSING_CODES if code not in possible or is_spike(values, code, 1)]
    return ledger.without_codes(role, values, codes)


def note_unit(ledger: Ledger, role: str, name: str, ours: str) -> None:
    """Record a column's unit, and say so if it is not ours."""
    ledger.units[role] = name
    if name != ours:
        what = role.upper() if role in ("muac", "whz") else role.capitalize()
        ledger.notes.append(f"{what} is in {name}, and was converted to {ours}.")
