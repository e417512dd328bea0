"""Turn a number of children into households to visit."""

import math

from malnut.errors import InputError, advice, positive
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings

#: Children aged 6 to 59 months as a share of those under five: 54 months of 60.
OVER_SIX_MONTHS = 0.9


def children_per_household(household_size: float | None, under_five: float | None) -> float | None:
    """The mean number of children aged 6 to 59 months, or None if neither figure is given."""
    if household_size is None and under_five is None:
        return None
    if household_size is None or under_five is None:
        missing = "household_size" if household_size is None else "under_five"
        raise InputError(
            advice(
                "Households are worked out from both their size and the share under five.",
                ChangeSetting("Give the other figure", missing),
            )
        )
    return household_size * under_five * OVER_SIX_MONTHS


@takes_settings()
def households(children: float, household_size: float, under_five: float) -> int:
    """Calculate how many households to visit to find a number of children aged 6 to 59 months.

    Parameters
    ----------
    children
        The number of children needed.
    household_size
        The mean number of people in a household.
    under_five
        The proportion of the population that is under five. Of these, 90% are taken to be at least
        6 months old.

    Returns
    -------
    int
        The number of households, rounded up.

    Examples
    --------
    >>> households(720, household_size=6, under_five=0.2)
    667
    """
    in_each = household_size * under_five * OVER_SIX_MONTHS
    return math.ceil(positive("children", children) / in_each - 1e-9)
