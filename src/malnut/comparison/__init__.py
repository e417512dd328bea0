"""Compare two surveys, from their records or from their published limits."""

from malnut.comparison.agreement import compare_estimates, limits_of_agreement, sidak_level, z_test
from malnut.comparison.comparables import read_comparable
from malnut.comparison.difference import difference_limits, facing_arms_test
from malnut.comparison.surveillance import track, watch_list
from malnut.comparison.survey_pair import read_pair
from malnut.comparison.two_surveys import compare
from malnut.comparison.uncertainty import Mean, Share
from malnut.surveys.rounds import read_rounds

__all__ = [
    "Mean",
    "Share",
    "compare",
    "compare_estimates",
    "difference_limits",
    "facing_arms_test",
    "limits_of_agreement",
    "read_comparable",
    "read_pair",
    "read_rounds",
    "sidak_level",
    "track",
    "watch_list",
    "z_test",
]
