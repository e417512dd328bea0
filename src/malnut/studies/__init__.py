"""The simulations of Dale and Frison: drawing, running, scoring and regression."""

from malnut.studies import dale
from malnut.studies.descriptions import beside_dale, beside_frison, describe, shapes
from malnut.studies.frison_batch import READINGS
from malnut.studies.once import once_a_build
from malnut.studies.regression import associations, bias_regression, surviving
from malnut.studies.scores import MEASURES, classification, last_lead, summarise
from malnut.studies.sources import FEWEST_SOURCES, SMALL, TOO_FEW, VERDICT_RULE, Evidence, jackknife

__all__ = [
    "FEWEST_SOURCES",
    "MEASURES",
    "READINGS",
    "SMALL",
    "TOO_FEW",
    "VERDICT_RULE",
    "Evidence",
    "associations",
    "beside_dale",
    "beside_frison",
    "bias_regression",
    "classification",
    "dale",
    "describe",
    "jackknife",
    "last_lead",
    "once_a_build",
    "shapes",
    "summarise",
    "surviving",
]
