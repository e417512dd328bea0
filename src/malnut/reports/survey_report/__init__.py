"""The sections of a survey's report."""

from malnut.reports.survey_report.areas_section import show_areas, show_ranking
from malnut.reports.survey_report.key_results import show_key_results
from malnut.reports.survey_report.methods_section import methods_paragraph, show_provenance
from malnut.reports.survey_report.prevalence_section import (
    show_groups,
    show_measurements,
    show_prevalence,
    show_reconciliation,
)
from malnut.reports.survey_report.quality_section import (
    show_clusters,
    show_curve_fit,
    show_quality,
    show_quality_by,
    show_rows_to_check,
)
from malnut.reports.survey_report.sample_section import show_age_and_sex, show_sample
from malnut.reports.survey_report.severity_section import show_minimum, show_phases, show_thresholds

__all__ = [
    "methods_paragraph",
    "show_age_and_sex",
    "show_areas",
    "show_clusters",
    "show_curve_fit",
    "show_groups",
    "show_key_results",
    "show_measurements",
    "show_minimum",
    "show_phases",
    "show_prevalence",
    "show_provenance",
    "show_quality",
    "show_quality_by",
    "show_ranking",
    "show_reconciliation",
    "show_rows_to_check",
    "show_sample",
    "show_thresholds",
]
