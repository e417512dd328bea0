"""Estimating acute malnutrition from surveys.

The names exported here are the library's stable interface. Each is imported when first used, so that
a command starts quickly.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from malnut.errors import InputError, MalnutWarning
from malnut.moved import keep_old_paths

keep_old_paths()

__version__ = "0.3.0"

_HOMES = {
    "Survey": "surveys.survey",
    "calibrate_k": "burden.calibration",
    "compare": "comparison.two_surveys",
    "dale_study": "studies.dale",
    "estimate": "prevalence.estimate",
    "forecast_caseload": "burden.forecast_from_k",
    "frison_study": "studies.frison",
    "order": "programmes.order_and_request",
    "plausibility": "quality.plausibility_checks",
    "pool_k": "burden.pooling",
    "ramop_estimates": "ramop.estimates",
    "ramop_indicators": "ramop.indicators",
    "read_survey": "surveys.read_survey",
    "read_surveys": "surveys.read_many_surveys",
    "report": "publish.report_function",
    "sample_size": "planning.size",
    "synthetic_surveys": "surveys.synthetic_database",
    "watch": "comparison.watching",
    "weight_for_height_z": "surveys.whz",
}

__all__ = ["InputError", "MalnutWarning", *_HOMES]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"malnut.{_HOMES[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"malnut.{name}"):
        return import_module(f"malnut.{name}")
    raise AttributeError(f"module 'malnut' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
