"""The simulations of Dale and Frison: drawing, running, scoring and regression."""

from malnut.moved import old_names
from malnut.studies import dale
from malnut.studies.build_cache import once_a_build
from malnut.studies.descriptions import beside_dale, beside_frison, describe, shapes
from malnut.studies.frison_batch import READINGS
from malnut.studies.regression import associations, bias_regression, surviving
from malnut.studies.scores import MEASURES, classification, last_lead, summarise
from malnut.studies.sources import (
    FEWEST_SOURCES,
    SMALL,
    TOO_FEW,
    VERDICT_RULE,
    ScoresBySource,
    jackknife,
)

__all__ = [
    "FEWEST_SOURCES",
    "MEASURES",
    "READINGS",
    "SMALL",
    "TOO_FEW",
    "VERDICT_RULE",
    "ScoresBySource",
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

__getattr__ = old_names(__name__)
