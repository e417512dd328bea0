"""From prevalence to burden and caseload, after Bulti et al. (2017)."""

from typing import Any

from malnut.burden.calibration import calibrate, cautions, with_narrower
from malnut.burden.forecast import back_test, plan
from malnut.burden.model import DEFAULT_K, burden, caseload, k_from_duration
from malnut.burden.order import areas_to_supply, supplies
from malnut.burden.pooling import pool_as_published
from malnut.burden.quantities import Interval, relative_precision, weighted_prevalence
from malnut.moved import moved_name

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


def __getattr__(name: str) -> Any:
    return moved_name(__name__, name)
