"""What the book claims, and how each claim is checked."""

from malnut.evidence import (
    bayes_forms,
    conclusions,
    field_trial,
    inclusion_criteria,
    nigeria,
    patterns,
    software,
)
from malnut.evidence.conclusions import judge
from malnut.evidence.field_trial import worked_examples
from malnut.evidence.forecast_validation import four_forecasts, programme_path
from malnut.evidence.inclusion_criteria import RULE, faults, with_and_without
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
from malnut.moved import old_names
from malnut.published import published

__all__ = [
    "AS_ASSUMED",
    "NO_HEAPING",
    "PREDICTIONS",
    "PROGRAMME",
    "RULE",
    "WHZ_KEPT",
    "bayes_forms",
    "conclusions",
    "coverage_by_source",
    "expected_bias",
    "faults",
    "field_trial",
    "four_forecasts",
    "inclusion_criteria",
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

__getattr__ = old_names(__name__)
