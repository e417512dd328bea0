"""Compare two surveys, from their records or from their published limits."""

from malnut.comparison.difference import difference_limits, facing_arms_test
from malnut.comparison.two_surveys import compare
from malnut.comparison.uncertainty import Mean, Share

__all__ = ["Mean", "Share", "compare", "difference_limits", "facing_arms_test"]
