"""Check a survey's data quality, its IPC phase, and whether PROBIT suits it."""

from malnut.moved import old_names
from malnut.quality.advice import doubted_indices
from malnut.quality.area_results import results_by_area
from malnut.quality.plausibility_checks import plausibility, plausibility_by
from malnut.quality.reconcile import reconciliation
from malnut.quality.summaries import by_each_index, report_estimates

__all__ = [
    "by_each_index",
    "doubted_indices",
    "plausibility",
    "plausibility_by",
    "reconciliation",
    "report_estimates",
    "results_by_area",
]

__getattr__ = old_names(__name__)
