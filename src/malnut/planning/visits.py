"""Turn a number of children into households to visit."""

import math

from malnut.errors import positive
from malnut.settings.conversion import takes_settings

#: Children aged 6 to 59 months as a share of those under five: 54 months of 60.
OVER_SIX_MONTHS = 0.9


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
