"""Estimating acute malnutrition from surveys.

The names exported here are the library's stable interface.
"""

from malnut.burden.calibration import calibrate_k
from malnut.burden.forecast import forecast_caseload
from malnut.burden.pooling import pool_k
from malnut.comparison.two_surveys import compare
from malnut.errors import InputError, MalnutWarning
from malnut.moved import keep_old_paths
from malnut.planning.size import sample_size
from malnut.prevalence.estimate import estimate
from malnut.programmes.request import order
from malnut.quality.smart import plausibility
from malnut.ramop.indicators import ramop_indicators
from malnut.ramop.results import ramop_estimates
from malnut.studies.dale import dale_study
from malnut.studies.frison import frison_study
from malnut.surveys.database import synthetic_surveys
from malnut.surveys.read import read_survey
from malnut.surveys.read_many import read_surveys
from malnut.surveys.survey import Survey
from malnut.surveys.whz import weight_for_height_z

keep_old_paths()

__version__ = "0.2.0"

__all__ = [
    "InputError",
    "MalnutWarning",
    "Survey",
    "calibrate_k",
    "compare",
    "dale_study",
    "estimate",
    "forecast_caseload",
    "frison_study",
    "order",
    "plausibility",
    "pool_k",
    "ramop_estimates",
    "ramop_indicators",
    "read_survey",
    "read_surveys",
    "sample_size",
    "synthetic_surveys",
    "weight_for_height_z",
]
