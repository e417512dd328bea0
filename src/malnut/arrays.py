"""Array types and constants shared by the statistical packages."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

#: The papers' normal quantile for a 95% interval. Their printed figures use 1.96 exactly.
Z95 = 1.96

#: The seed used wherever the caller gives none.
SEED = 1
