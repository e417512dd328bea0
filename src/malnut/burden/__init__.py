"""From prevalence to burden and caseload, after Bulti et al. (2017)."""

from malnut.burden.areas import gather_areas
from malnut.burden.calibration import calibrate, cautions, with_narrower
from malnut.burden.forecast import back_test, plan
from malnut.burden.model import DEFAULT_K, burden, caseload, k_from_duration
from malnut.burden.order import areas_to_supply, supplies
from malnut.burden.pooling import pool_as_published
from malnut.burden.programme import read_programme
from malnut.burden.quantities import Interval, relative_precision, weighted_prevalence
from malnut.burden.reporting import read_reporting

__all__ = [
    "DEFAULT_K",
    "Interval",
    "areas_to_supply",
    "back_test",
    "burden",
    "calibrate",
    "caseload",
    "cautions",
    "gather_areas",
    "k_from_duration",
    "plan",
    "pool_as_published",
    "read_programme",
    "read_reporting",
    "relative_precision",
    "supplies",
    "weighted_prevalence",
    "with_narrower",
]
