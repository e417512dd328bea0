"""Turn a number of children into households to visit."""

import math

from malnut.errors import InputError, positive

#: Children aged 6 to 59 months as a share of those under five: 54 months of 60.
OVER_SIX_MONTHS = 0.9


def households(children: float, household_size: float, under_five: float) -> int:
    """The households in which to expect so many children aged 6 to 59 months, rounded up.

    ``under_five`` is the share of the population that is under five.

    >>> households(720, household_size=6, under_five=0.2)
    667
    """
    if positive("under_five", under_five) > 0.5:
        raise InputError(
            f"under_five is a share of the population, so 18% is written 0.18, not {under_five:g}."
        )
    in_each = positive("household_size", household_size) * under_five * OVER_SIX_MONTHS
    return math.ceil(positive("children", children) / in_each - 1e-9)
