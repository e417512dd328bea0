"""The one declaration of each setting: its name, title, kind and help.

A chapter's parameter cell, or a function's signature, gives the default. ``make format`` writes the
help into the cells' comments.
"""

from dataclasses import dataclass, replace

from malnut.settings.kinds import (
    Choice,
    Column,
    ColumnsForRoles,
    Count,
    File,
    ListOf,
    Number,
    Proportion,
    SettingKind,
    Switch,
    Text,
    WithLimits,
)


@dataclass(frozen=True)
class Setting:
    """One setting.

    Attributes
    ----------
    name
        The name of the argument or parameter.
    title
        What the form, the reports and the messages call it.
    kind
        How a value is read and checked.
    help
        What it is, in a phrase.
    when_empty
        What leaving it out does, as in "uses a synthetic one".
    hint
        A sentence for a refusal, about a mistake that people often make with this setting.
    """

    name: str
    title: str
    kind: SettingKind
    help: str
    when_empty: str = ""
    hint: str = ""


_SYNTHETIC, _AS_PUBLISHED = "uses a synthetic one", "follows the paper"
_INDICES = {"muac": "MUAC", "whz": "WHZ"}
_PEOPLE = Count("60000", least=1, decimals_from=1000)

_SURVEYS = [
    Setting("survey", "Survey", File(), "your survey file", _SYNTHETIC),
    Setting(
        "other_survey", "Other survey", File(), "the second survey", "compares two synthetic ones"
    ),
    Setting(
        "population",
        "Who was measured",
        Choice({"children": "children", "older": "older people"}),
        "the survey's age group",
        hint="Their number belongs under the population size.",
    ),
    Setting("columns", "Columns", ColumnsForRoles(), "unrecognised headings"),
    Setting(
        "other_columns", "Other survey's columns", ColumnsForRoles(), "the other survey's headings"
    ),
    Setting(
        "psu_population",
        "Cluster populations",
        File(),
        "a file of psu and pop, to weight the clusters",
    ),
    Setting(
        "other_psu_population",
        "Other survey's cluster populations",
        File(),
        "the same file for the other survey",
    ),
    Setting(
        "rules",
        "WHO's or ENA's rules",
        Choice({"who": "WHO's", "ena": "ENA for SMART's"}),
        "how WHZ is rounded, and which scores are set aside",
    ),
    Setting(
        "index", "MUAC or WHZ", Choice(_INDICES), "the measurement", "takes MUAC if it is there"
    ),
    Setting(
        "by", "Column of areas", Column(), "a column of areas or other groups, such as district"
    ),
    Setting("smart_flags", "SMART flags", Switch(), "also set aside WHZ more than 3 from the mean"),
    Setting(
        "source",
        "Source of the data",
        Choice({"survey": "a survey", "screening": "a screening", "sentinel": "sentinel sites"}),
        "sets the IPC's minimum sample",
    ),
    Setting(
        "population_size",
        "Population size",
        _PEOPLE,
        "how many people of the survey's ages live in the area",
    ),
    Setting(
        "rounding", "Correction for rounding", Switch(), "correct the PROBIT methods for rounding"
    ),
    Setting(
        "thresholds",
        "Thresholds",
        ListOf(Proportion("10%")),
        "add the probability of exceeding this prevalence",
    ),
    Setting(
        "yes_no", "Yes or no columns", ListOf(Column()), "your own yes or no columns, to report too"
    ),
    Setting(
        "numeric", "Numeric columns", ListOf(Column()), "your own numeric columns, to report too"
    ),
    Setting(
        "replicates",
        "Replicates",
        Count("2000", least=100, whole=True),
        "how many times the bootstrap resamples",
    ),
    Setting("title", "Title", Text(), "a heading for the page, such as the place and the date"),
    Setting("seed", "Seed", Count("1", least=0, whole=True), "fixes the random numbers"),
]
_SURVEILLANCE = [
    Setting(
        "round_column",
        "Column of rounds",
        Column(),
        "the column of rounds: numbers, dates or months",
    ),
    Setting("threshold", "Threshold", Proportion("10%"), "the GAM that calls for action"),
    Setting(
        "alarm_at",
        "Alarm level",
        Proportion("95%", above=0.5),
        "the probability that raises an alarm",
    ),
]
_PLANS = [
    Setting(
        "design_effect",
        "Design effect",
        Number("1.5"),
        "the design effect",
        "takes the earlier survey's, or 1.5",
    ),
    Setting(
        "precision", "Precision", Proportion("2%"), "the margin of error wanted, at 95% confidence"
    ),
    Setting(
        "non_response",
        "Non-response",
        Proportion("5%", least=0),
        "the share who will not be measured",
    ),
    Setting(
        "household_size", "Household size", Number("5.5"), "the people in an average household"
    ),
    Setting(
        "under_five",
        "Share under five",
        Proportion("18%", most=0.5),
        "the share of people under five",
    ),
    Setting("clusters", "Clusters", Count("30", least=2, whole=True), "how many clusters to visit"),
    Setting("villages", "Village list", File(), "your list of villages", _SYNTHETIC),
    Setting(
        "sort_by", "Columns to stratify by", ListOf(Column()), "columns of the list of villages"
    ),
    Setting("costs", "Cost table", File(), "your own copy of the cost table"),
]
_ORDERS = [
    Setting("admissions", "Admissions", File(), "your routine export of monthly admissions"),
    Setting("programme", "Programme table", File(), "a table of past years, with any new figures"),
    Setting("areas", "Table of areas", File(), "each area's population, prevalence, coverage or K"),
    Setting(
        "prevalence",
        "Prevalence",
        WithLimits(Proportion("2% (1.2; 3.1)", least=0, most=1)),
        "the prevalence, if no survey is given",
    ),
    Setting(
        "coverage",
        "Coverage",
        WithLimits(Proportion("45% (35; 55)", least=0, most=1)),
        "the share of cases that the programme reaches",
        hint="Take it from a coverage survey: admissions over expected cases is no measure of it.",
    ),
    Setting(
        "k",
        "K",
        WithLimits(Number("4 (2.5; 6.2)", least=0)),
        "new cases in a year for each existing one",
    ),
    Setting("months", "Months", Number("12"), "the period to order for, in months"),
    Setting(
        "assurance",
        "Chance of having enough",
        Proportion("90%", least=0.5),
        "the probability of having enough",
    ),
    Setting(
        "indicator", "SAM or MAM", Choice({"sam": "SAM", "mam": "MAM"}), "which cases are treated"
    ),
    Setting(
        "product", "Product", Text(), "the product's name", "takes RUTF for SAM and RUSF for MAM"
    ),
    Setting(
        "sachets_per_child",
        "Sachets for each child",
        Number("150", small=False),
        "the sachets for one admission",
        "takes 150 for SAM and 90 for MAM",
    ),
    Setting(
        "sachets_per_carton", "Sachets in a carton", Number("150", small=False), "the pack size"
    ),
    Setting("stock", "Stock", Count("5000", least=0), "the cartons in hand or on their way"),
    Setting("losses", "Losses", Proportion("5%", least=0), "the share that is lost or spoilt"),
    Setting("lead_time", "Lead time", Number("3", least=0), "the months that a delivery takes"),
    Setting("fill_gaps", "Fill gaps", Switch(), "estimate the export's missing reports"),
]
_STUDIES = [
    Setting(
        "surveys",
        "Surveys",
        File(may_be_folder=True),
        "a folder or a stacked file",
        "uses synthetic ones",
    ),
    Setting(
        "survey_column",
        "Column of surveys",
        Column(),
        "the column that tells stacked surveys apart",
    ),
    Setting(
        "covariates",
        "Covariates",
        File(),
        "a table of survey, region, livelihood, residence and date",
    ),
    Setting(
        "survey_count",
        "Number of surveys",
        Count("100", least=1, whole=True),
        "how many synthetic surveys",
        _AS_PUBLISHED,
    ),
    Setting(
        "repeats",
        "Repeats",
        Count("50", least=2, whole=True),
        "samples of each size",
        _AS_PUBLISHED,
    ),
    Setting(
        "workers",
        "Workers",
        Count("2", least=1, whole=True),
        "how many processes",
        "uses every core",
    ),
    Setting(
        "independent",
        "Separate fieldwork",
        Switch(),
        "whether the surveys stacked in a file were separate fieldwork",
    ),
    Setting(
        "complete", "Complete rows only", Switch(), "keep only the children with every measurement"
    ),
    Setting(
        "leave_out",
        "Leave each survey out",
        Switch(),
        "borrow nothing from the survey being tested",
    ),
    Setting("progress", "Progress bar", Switch(), "show a progress bar"),
]

SETTINGS = {each.name: each for each in [*_SURVEYS, *_SURVEILLANCE, *_PLANS, *_ORDERS, *_STUDIES]}


def _variant(name: str, **changes: object) -> dict[str, Setting]:
    return {name: replace(SETTINGS[name], **changes)}  # type: ignore[arg-type]


ANY_INDEX = replace(SETTINGS["index"], kind=Choice(_INDICES | {"either": "MUAC or WHZ"}))
CHILDREN_IN_THE_AREA = replace(
    SETTINGS["population_size"],
    kind=WithLimits(_PEOPLE),
    help="the children aged 6 to 59 months, for one area",
)
_CASELOAD = (
    {"index": replace(ANY_INDEX, help="what the programme admits by", when_empty="takes MUAC")}
    | {"population_size": CHILDREN_IN_THE_AREA}
    | _variant("survey", help="a survey, to take the prevalence from", when_empty="")
)

#: Where a chapter gives a setting a narrower meaning, or another default.
IN_CHAPTER = {
    "caseload": _CASELOAD,
    "order": _CASELOAD
    | _variant(
        "admissions",
        help="your routine export",
        when_empty="uses Kenya's, if nothing else is given",
    ),
    "forecasting": _variant("admissions", when_empty="uses Sudan's"),
    "k_calibration": _variant("programme", when_empty=_SYNTHETIC)
    | _variant("admissions", help="your routine export, if the table has no admissions"),
    "ram_op": _variant("population", kind=Choice({"older": "older people"}), hint=""),
    "surveillance": _variant(
        "survey", kind=File(may_be_folder=True), help="your file or folder of rounds"
    ),
    "sample_size": _variant("survey", help="an earlier survey to plan from", when_empty="")
    | _variant("population_size", help="the number of eligible people, if it is small")
    | _variant(
        "prevalence",
        kind=Proportion("10%"),
        help="the GAM expected",
        when_empty="takes the earlier survey's, or 10%",
    ),
}
#: The short pages that take the settings of a chapter.
_LIKE_A_CHAPTER = {
    "survey_plan": "sample_size",
    "ram_op_report": "ram_op",
    "watch_list": "surveillance",
}
IN_CHAPTER |= {page: IN_CHAPTER[chapter] for page, chapter in _LIKE_A_CHAPTER.items()}
IN_CHAPTER["survey_plan"] = IN_CHAPTER["survey_plan"] | _variant("villages", when_empty="")
IN_CHAPTER["comparison"] = _variant(
    "survey", help="the later survey, or the one that you are asking about", when_empty=""
) | _variant("other_survey", help="the earlier survey, or the one to compare with", when_empty="")


def settings_of(chapter: str = "") -> dict[str, Setting]:
    """Every setting by name, as one chapter means it."""
    return SETTINGS | IN_CHAPTER.get(chapter, {})
