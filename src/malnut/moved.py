"""Keep the old paths of moved modules working, since readers' copies of notebooks import them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "malnut.burden.area": "malnut.burden.caseload_distribution",
    "malnut.burden.areas": "malnut.programmes.tables.area_table",
    "malnut.burden.basis": "malnut.burden.choose_forecast",
    "malnut.burden.calendar": "malnut.programmes.tables.row_periods",
    "malnut.burden.doubts": "malnut.burden.caseload_warnings",
    "malnut.burden.figures": "malnut.programmes.tables.figure_cells",
    "malnut.burden.forecast": "malnut.burden.forecast_from_k",
    "malnut.burden.level": "malnut.burden.admissions_level",
    "malnut.burden.matching": "malnut.files.places",
    "malnut.burden.model": "malnut.burden.caseload_equation",
    "malnut.burden.nigeria": "malnut.evidence.nigeria",
    "malnut.burden.order": "malnut.burden.safety_margin",
    "malnut.burden.past": "malnut.burden.admissions_forecast",
    "malnut.burden.periods": "malnut.programmes.tables.whole_years",
    "malnut.burden.programme": "malnut.programmes.tables.programme_table",
    "malnut.burden.programme_columns": "malnut.programmes.tables.figure_columns",
    "malnut.burden.quantities": "malnut.burden.figures_with_limits",
    "malnut.burden.reporting": "malnut.programmes.exports.reporting_completeness",
    "malnut.burden.routine": "malnut.programmes.exports.read_export",
    "malnut.burden.screening": "malnut.programmes.exports.double_counting",
    "malnut.commands": "malnut.cli.estimate_and_check",
    "malnut.comparison.rounds": "malnut.surveys.rounds",
    "malnut.display.comparisons": "malnut.reports.comparison_report",
    "malnut.display.older_people": "malnut.reports.ram_op_report",
    "malnut.display.order_page": "malnut.reports.order_report",
    "malnut.display.orders": "malnut.display.supply_tables",
    "malnut.display.page": "malnut.display.show",
    "malnut.display.programmes": "malnut.display.k_figures",
    "malnut.display.report": "malnut.reports.survey_report",
    "malnut.display.report.checks": "malnut.reports.survey_report.quality_section",
    "malnut.display.report.figures": "malnut.reports.survey_report.charts",
    "malnut.display.report.headline": "malnut.reports.survey_report.key_results",
    "malnut.display.report.methods": "malnut.reports.survey_report.methods_section",
    "malnut.display.report.prevalence": "malnut.reports.survey_report.prevalence_section",
    "malnut.display.report.sample": "malnut.reports.survey_report.sample_section",
    "malnut.display.report.severity": "malnut.reports.survey_report.severity_section",
    "malnut.display.surveillance": "malnut.reports.watch_report",
    "malnut.display.survey_plans": "malnut.reports.plan_report",
    "malnut.evidence.admission": "malnut.evidence.inclusion_criteria",
    "malnut.evidence.forecasts": "malnut.evidence.forecast_validation",
    "malnut.examples": "malnut.teaching.examples",
    "malnut.files.choices": "malnut.files.named_columns",
    "malnut.files.layout": "malnut.files.find_table",
    "malnut.files.names": "malnut.files.plain_text",
    "malnut.files.read": "malnut.files.open_file",
    "malnut.files.reading": "malnut.files.file_summary",
    "malnut.files.roles": "malnut.files.match_columns",
    "malnut.flags": "malnut.cli.estimate_and_check_options",
    "malnut.form.answers": "malnut.form.user_input",
    "malnut.form.page": "malnut.form.screen",
    "malnut.launchers": "malnut.cli.chapter_commands",
    "malnut.manual": "malnut.sphinx_extension",
    "malnut.manual.chapter_names": "malnut.sphinx_extension.chapter_names",
    "malnut.manual.extension": "malnut.sphinx_extension.extension",
    "malnut.manual.reference_pages": "malnut.sphinx_extension.reference_pages",
    "malnut.prevalence.working": "malnut.prevalence.worked_steps",
    "malnut.programmes.area_table": "malnut.programmes.tables.area_table",
    "malnut.programmes.completeness": "malnut.programmes.exports.reporting_completeness",
    "malnut.programmes.double_counting": "malnut.programmes.exports.double_counting",
    "malnut.programmes.evidence": "malnut.programmes.order_inputs",
    "malnut.programmes.export": "malnut.programmes.exports.read_export",
    "malnut.programmes.export_counts": "malnut.programmes.exports.admission_columns",
    "malnut.programmes.export_doubts": "malnut.programmes.exports.export_warnings",
    "malnut.programmes.export_labels": "malnut.programmes.exports.month_and_place_columns",
    "malnut.programmes.figures": "malnut.programmes.tables.figure_cells",
    "malnut.programmes.kinds_of_case": "malnut.programmes.exports.case_types",
    "malnut.programmes.matching": "malnut.programmes.exports.area_matching",
    "malnut.programmes.months_across": "malnut.programmes.exports.months_across",
    "malnut.programmes.ordering": "malnut.programmes.read_order_inputs",
    "malnut.programmes.programme_table": "malnut.programmes.tables.programme_table",
    "malnut.programmes.reports": "malnut.programmes.exports.missing_reports",
    "malnut.programmes.request": "malnut.programmes.order_and_request",
    "malnut.programmes.roles": "malnut.programmes.tables.figure_columns",
    "malnut.programmes.row_periods": "malnut.programmes.tables.row_periods",
    "malnut.programmes.survey_figures": "malnut.programmes.survey_prevalence",
    "malnut.programmes.timeline": "malnut.programmes.tables.past_and_future_rows",
    "malnut.programmes.whole_years": "malnut.programmes.tables.whole_years",
    "malnut.publish.page": "malnut.publish.html_page",
    "malnut.publish.report": "malnut.publish.run_chapter",
    "malnut.publish.survey_report": "malnut.publish.report_function",
    "malnut.quality.bands": "malnut.quality.score_bands",
    "malnut.quality.flags": "malnut.quality.flagged_values",
    "malnut.quality.smart": "malnut.quality.plausibility_checks",
    "malnut.ramop.results": "malnut.ramop.estimates",
    "malnut.ramop.synthetic": "malnut.ramop.synthetic_data",
    "malnut.studies.agreement": "malnut.comparison.agreement",
    "malnut.studies.comparables": "malnut.comparison.comparables",
    "malnut.studies.conclusions": "malnut.evidence.conclusions",
    "malnut.studies.demonstrations": "malnut.teaching.demonstrations",
    "malnut.studies.field_trial": "malnut.evidence.field_trial",
    "malnut.studies.incidence": "malnut.teaching.incidence",
    "malnut.studies.once": "malnut.studies.build_cache",
    "malnut.studies.public_results": "malnut.evidence.public_results",
    "malnut.studies.rounding_bias": "malnut.evidence.rounding_bias",
    "malnut.studies.scorecard": "malnut.evidence.scorecard",
    "malnut.studies.software": "malnut.evidence.software",
    "malnut.studies.validation": "malnut.evidence.validation",
    "malnut.surveys.answers": "malnut.surveys.sex_oedema_position",
    "malnut.surveys.database": "malnut.surveys.synthetic_database",
    "malnut.surveys.doubts": "malnut.surveys.unused_columns",
    "malnut.surveys.layouts.ena": "malnut.surveys.layouts.ena_children",
    "malnut.surveys.ledger": "malnut.surveys.cleaning_log",
    "malnut.surveys.likeness": "malnut.surveys.guess_role_from_values",
    "malnut.surveys.outsiders": "malnut.surveys.ineligible_rows",
    "malnut.surveys.public": "malnut.files.public_data",
    "malnut.surveys.read": "malnut.surveys.read_survey",
    "malnut.surveys.read_many": "malnut.surveys.read_many_surveys",
    "malnut.surveys.roles": "malnut.surveys.survey_roles",
    "malnut.teaching.spoiling": "malnut.teaching.measurement_faults",
}

#: Names that a package once exported, and where each is now.
RENAMED = {
    "malnut.burden.gather_areas": "malnut.programmes.gather_areas",
    "malnut.burden.read_programme": "malnut.programmes.read_programme",
    "malnut.burden.read_reporting": "malnut.programmes.read_reporting",
    "malnut.studies.Evidence": "malnut.studies.ScoresBySource",
}


def old_names(package: str) -> Callable[[str], Any]:
    """Make a package's ``__getattr__``, which finds the names that it no longer holds."""

    def find(name: str) -> Any:
        path = f"{package}.{name}"
        if path in RENAMED:
            home, _, new_name = RENAMED[path].rpartition(".")
            return getattr(import_module(home), new_name)
        if path in MOVED:
            return import_module(MOVED[path])
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    """Make importing an old path give the module at its new one."""
    sys.meta_path.insert(0, _OldPaths())
