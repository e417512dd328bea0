"""From prevalence to burden and caseload, after Bulti et al. (2017)."""

from malnut.burden.calibration import calibrate, cautions, with_narrower
from malnut.burden.caseload_equation import DEFAULT_K, burden, caseload, k_from_duration
from malnut.burden.figures_with_limits import Interval, relative_precision, weighted_prevalence
from malnut.burden.forecast_from_k import back_test, plan
from malnut.burden.pooling import pool_as_published
from malnut.burden.safety_margin import areas_to_supply, supplies
from malnut.moved import old_names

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

__getattr__ = old_names(__name__)
