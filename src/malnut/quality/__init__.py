"""Whether a survey's measurements can be believed, and whether PROBIT suits them."""

from malnut.quality.smart import plausibility, plausibility_by

__all__ = ["plausibility", "plausibility_by"]
