"""Estimating acute malnutrition from surveys.

The names exported here are the library's stable interface.
"""

from malnut.burden.calibration import calibrate_k
from malnut.burden.forecast import forecast_caseload
from malnut.burden.pooling import pool_k
from malnut.errors import InputError, MalnutWarning
from malnut.prevalence.estimate import estimate
from malnut.surveys.read import read_survey
from malnut.surveys.survey import Survey
from malnut.surveys.whz import weight_for_height_z

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "MalnutWarning",
    "Survey",
    "calibrate_k",
    "estimate",
    "forecast_caseload",
    "pool_k",
    "read_survey",
    "weight_for_height_z",
]
