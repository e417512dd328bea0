"""The chapters' synthetic examples, and small simulations with a known truth."""

from malnut.moved import old_names
from malnut.teaching import false_alarms
from malnut.teaching.crises import detection, river_pair, shift_and_widening
from malnut.teaching.demonstrations import (
    blocked_coverage,
    bootstrap_coverage,
    classic_coverage,
    errors_by_size,
    large_sample_estimates,
    probit_half_width,
    repeated_estimates,
)
from malnut.teaching.examples import (
    example_path,
    river_survey,
    survey_or_example,
    surveys_or_synthetic,
)
from malnut.teaching.incidence import bathtub, k_by_estimator, k_coverage
from malnut.teaching.measurement_faults import (
    clean_survey,
    effects_of_faults,
    scores_by_fault,
    spoil,
)
from malnut.teaching.ram_coverage import ram_coverage

__all__ = [
    "bathtub",
    "blocked_coverage",
    "bootstrap_coverage",
    "classic_coverage",
    "clean_survey",
    "detection",
    "effects_of_faults",
    "errors_by_size",
    "example_path",
    "false_alarms",
    "k_by_estimator",
    "k_coverage",
    "large_sample_estimates",
    "probit_half_width",
    "ram_coverage",
    "repeated_estimates",
    "river_pair",
    "river_survey",
    "scores_by_fault",
    "shift_and_widening",
    "spoil",
    "survey_or_example",
    "surveys_or_synthetic",
]

__getattr__ = old_names(__name__)
