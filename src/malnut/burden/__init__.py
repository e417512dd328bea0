"""From prevalence to burden and caseload, after Bulti et al. (2017)."""

from malnut.burden.calibration import calibrate, cautions, with_narrower
from malnut.burden.forecast import back_test, plan
from malnut.burden.model import DEFAULT_K, burden, caseload, k_from_duration
from malnut.burden.pooling import pool_as_published
from malnut.burden.programme import read_programme
from malnut.burden.quantities import Interval, relative_precision, weighted_prevalence

__all__ = [
    "DEFAULT_K",
    "Interval",
    "back_test",
    "burden",
    "calibrate",
    "caseload",
    "cautions",
    "k_from_duration",
    "plan",
    "pool_as_published",
    "read_programme",
    "relative_precision",
    "weighted_prevalence",
    "with_narrower",
]
