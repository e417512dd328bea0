"""What the book claims, and how each claim is checked."""

from malnut.evidence import (
    admission,
    bayes_forms,
    conclusions,
    field_trial,
    nigeria,
    patterns,
    software,
)
from malnut.evidence.admission import RULE, faults, with_and_without
from malnut.evidence.conclusions import judge
from malnut.evidence.field_trial import worked_examples
from malnut.evidence.forecasts import four_forecasts, programme_path
from malnut.evidence.nigeria import PROGRAMME
from malnut.evidence.public_results import stored
from malnut.evidence.rounding_bias import PREDICTIONS, expected_bias, simulated_bias
from malnut.evidence.scorecard import scorecard, tally
from malnut.evidence.sensitivity import AS_ASSUMED, NO_HEAPING, WHZ_KEPT
from malnut.evidence.validation import (
    coverage_by_source,
    missed_aims,
    overall,
    overstatement,
    validate,
)
from malnut.published import published

__all__ = [
    "AS_ASSUMED",
    "NO_HEAPING",
    "PREDICTIONS",
    "PROGRAMME",
    "RULE",
    "WHZ_KEPT",
    "admission",
    "bayes_forms",
    "conclusions",
    "coverage_by_source",
    "expected_bias",
    "faults",
    "field_trial",
    "four_forecasts",
    "judge",
    "missed_aims",
    "nigeria",
    "overall",
    "overstatement",
    "patterns",
    "programme_path",
    "published",
    "scorecard",
    "simulated_bias",
    "software",
    "stored",
    "tally",
    "validate",
    "with_and_without",
    "worked_examples",
]
