"""Turn a number of children into households to visit."""

import math

from malnut.errors import positive
from malnut.settings.conversion import takes_settings

#: Children aged 6 to 59 months as a share of those under five: 54 months of 60.
OVER_SIX_MONTHS = 0.9


@takes_settings()
def households(children: float, household_size: float, under_five: float) -> int:
    """The households in which to expect so many children aged 6 to 59 months, rounded up.

    ``under_five`` is the share of the population that is under five.

    >>> households(720, household_size=6, under_five=0.2)
    667
    """
    in_each = household_size * under_five * OVER_SIX_MONTHS
    return math.ceil(positive("children", children) / in_each - 1e-9)
