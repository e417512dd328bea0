"""The standard report of a RAM-OP survey, for a manager to read and to edit in Word."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from malnut.display import distributions
from malnut.display.show import save_table, say, show_answers, show_figure, show_heading, show_table
from malnut.errors import counted, listing
from malnut.prevalence.blocked import uneven_caution
from malnut.prevalence.cases import INDICATORS
from malnut.prevalence.estimate import estimate
from malnut.prevalence.sample import Sample
from malnut.ramop.estimates import NOT_COLLECTED, ramop_estimates
from malnut.ramop.oedema import severe_signs
from malnut.reports import ram_op_report, ram_op_text
from malnut.surveys.survey import Survey
from malnut.wording import number, percent, pick, prevalence, with_limits

#: The needs that the first screen reports. The choice is this book's own.
_NEEDS = {
    "hunger_severe": "severe hunger",
    "overall_much_difficulty": "a lot of difficulty in at least one domain of disability",
    "adl_severe": "severe dependency in daily living",
    "unmet_need": "a need for help but no helper",
    "serious_distress": "serious psychological distress",
    "probable_dementia": "probable dementia",
    "chronic_disease": "a chronic disease",
    "poor_vision": "impaired vision",
}
_MALNUTRITION = "Acute malnutrition"


@dataclass(frozen=True)
class RamOpPage:
    """A survey, its ``indicators``, and its ``malnutrition`` by PROBIT and by counting."""

    survey: Survey
    indicators: pd.DataFrame
    malnutrition: pd.DataFrame
    replicates: int

    @property
    def everyone(self) -> pd.DataFrame:
        """The estimates for men and women together, by indicator."""
        rows = self.indicators.query("group == 'all'").dropna(subset="estimate")
        return rows.set_index("indicator")


def prepare(survey: Survey, given: Mapping[str, Any]) -> RamOpPage:
    """Estimate everything in the report, with the page's settings."""
    draws = {"replicates": given["replicates"], "seed": given["seed"]}
    indicators = ramop_estimates(survey, yes_no=given["yes_no"], numeric=given["numeric"], **draws)
    malnutrition = estimate(survey, method=["ram", "classic"], **draws)
    return RamOpPage(survey, indicators, malnutrition, given["replicates"])


def _who(page: RamOpPage) -> str:
    data = page.survey.data
    text = counted(len(data), "older person", "older people")
    if "cluster" in data:
        text += f" in {counted(page.survey.cluster_count, 'cluster')}"
    if "sex" in data:
        men, women = (int((data["sex"] == code).sum()) for code in (1, 2))
        text += f", including {counted(women, 'woman', 'women')} and {counted(men, 'man', 'men')}"
    if "age" in data and data["age"].count():
        text += f". Their ages run from {number(data['age'].min())} to {number(data['age'].max())}"
    return f"{text}."


def _with_interval(row: Any, decimals: int = 1) -> str:
    if pd.isna(row.lower):
        return prevalence(row, decimals)
    lower, upper = (percent(limit, decimals) for limit in (row.lower, row.upper))
    return f"{percent(row.estimate, decimals)} (95% interval {lower} to {upper})"


def _gam(page: RamOpPage) -> str:
    curve, count = (pick(page.malnutrition, method) for method in ("ram", "classic"))
    found = f"{number(count.cases)} of the {number(count.n)} people measured"
    lead = "Global acute malnutrition (GAM) is"
    if pd.isna(curve.estimate):
        return f"{lead} {_with_interval(count)}, by counting {found}. No curve could be fitted."
    return (
        f"{lead} {_with_interval(curve)}, estimated from a normal curve of arm circumference (MUAC). "
        f"This is RAM-OP's standard figure. Counting the cases, {found}, gives {percent(count.estimate)}"
        + (" after weighting." if "sampling_weight" in page.survey.data else ".")
    )


def _sam(page: RamOpPage) -> str:
    curve, count = (pick(page.malnutrition, method, "sam") for method in ("ram", "classic"))
    who = counted(count.cases, "person", "people") if count.cases else "Nobody"
    found = f"{who} in the sample had a MUAC below 185 mm."
    lead = "Severe acute malnutrition (SAM) is"
    if pd.isna(curve.estimate):
        text = f"{lead} {_with_interval(count)}, by counting. {found}"
    else:
        upper = pd.Series([curve.upper, count.upper]).max()
        limit = "" if pd.isna(upper) else f", but it could be as high as {percent(upper)}"
        text = f"{lead} estimated from the curve as {percent(curve.estimate)}{limit}. {found}"
    return f"{text} {ram_op_report.oedema_in_words(page.survey)}"


def _needs(page: RamOpPage) -> pd.DataFrame:
    """The main needs that were collected, from the most common to the least."""
    return page.everyone.filter(list(_NEEDS), axis=0).sort_values("estimate", ascending=False)


def _other_needs(page: RamOpPage) -> str:
    if (needs := _needs(page)).empty:
        return "Unknown. The file lacks the questions that these indicators need."
    parts = [
        f"{percent(share, 0)} have {_NEEDS[str(name)]}" for name, share in needs["estimate"].items()
    ]
    return f"{'; '.join(parts)}."


def _cautions(page: RamOpPage) -> list[str]:
    survey = page.survey
    cautions = [ram_op_report.weighting_caution(survey), *survey.warnings]
    if "cluster" not in survey.data:
        cautions.append(
            "The file has no column of clusters. If the people were sampled in clusters, as in "
            "RAM-OP, the intervals in this report are too narrow."
        )
    scoring = page.indicators.attrs["cautions"]
    if uneven := uneven_caution(Sample.of(survey, "muac")):
        sizes = survey.data["cluster"].value_counts()
        scoring = [text for text in scoring if not text.startswith(uneven)]
        cautions.append(
            f"The clusters have from {sizes.min()} to {sizes.max()} people. RAM-OP's method gives "
            "too much weight to those with more people, so the estimates may be biased. For acute "
            "malnutrition, prefer the figures by counting."
        )
    return [text for text in (*cautions, *scoring) if text]


def show_key_results(page: RamOpPage, is_example: bool) -> None:
    """Who was surveyed, how many are malnourished, their other needs, and what to check."""
    show_answers(
        {
            "Who was surveyed?": _who(page),
            "How many are malnourished?": _gam(page),
            "How many are severely malnourished?": _sam(page),
            "What other needs do they have?": _other_needs(page),
        }
    )
    if is_example:
        say("This is an example, from a synthetic survey. Nobody in it is real.", kind="note")
    if cautions := _cautions(page):
        show_answers({"Check before you report.": cautions}, kind="caution")
    if len(needs := _needs(page)):
        rows = pd.concat([page.indicators[page.indicators["indicator"] == n] for n in needs.index])
        ram_op_report.show_module_chart("The main needs", rows)


def show_sample(page: RamOpPage) -> None:
    """The sample's ages and sexes."""
    data = page.survey.data
    say(f"The sample has {_who(page)}")
    if {"age", "sex"} <= set(data) and len(data.dropna(subset=["age", "sex"])):
        ram_op_report.show_pyramid(page.survey)


def show_malnutrition(page: RamOpPage) -> None:
    """GAM, MAM and SAM from the curve and by counting, with oedema beside them."""
    rows = []
    for name in INDICATORS:
        curve, count = (pick(page.malnutrition, method, name) for method in ("ram", "classic"))
        rows.append((name.upper(), prevalence(curve), prevalence(count), count.cases))
    if signs := severe_signs(page.survey):
        rows.append(("SAM or oedema", "not estimated", prevalence(signs), signs.either))
    if "muac" in page.everyone.index:
        say(f"Mean MUAC is {with_limits(page.everyone.loc['muac'], 0)} mm.")
    show_table(
        pd.DataFrame(
            rows, columns=["Indicator", "From the curve (PROBIT)", "By counting", "Cases"]
        ),
        "Acute malnutrition by MUAC, with 95% limits.",
        "malnutrition",
        {"Cases": 0},
        data=page.malnutrition,
        notes=[
            "GAM is a MUAC below 210 mm, and SAM is a MUAC below 185 mm. Moderate acute malnutrition "
            "(MAM) is the difference.",
            "The curve's limits can be too narrow, and its upper limit for SAM is often too low. "
            "Report the higher of the two upper limits for SAM.",
        ],
    )
    if signs:
        save_table("oedema", pd.DataFrame([signs]))
    save_table("indicators", page.indicators)
    by_sex = page.indicators[page.indicators["module"] == _MALNUTRITION]
    if by_sex["group"].nunique() > 1 and by_sex["estimate"].notna().any():
        rows_by_sex = by_sex.assign(label=by_sex["label"] + ", from the curve", note="")
        ram_op_report.show_module_table(_MALNUTRITION, rows_by_sex, folded=False)
    if "muac" in page.survey.data:
        show_figure(
            distributions.histograms(page.survey, "muac"),
            "The distribution of MUAC. Dotted lines mark 185 and 210 mm.",
            "A histogram of MUAC with the bars below each cut-off coloured.",
        )


def show_modules(page: RamOpPage) -> None:
    """Each module that was collected, with its meaning and its table."""
    present, absent = ram_op_report.modules_of(page.indicators)
    if absent:
        say(f"Not collected: {listing((name.lower() for name in absent), most=20)}.")
    for module, rows in present.items():
        if module == _MALNUTRITION:
            continue
        is_missing = rows["note"].str.startswith(NOT_COLLECTED)
        show_heading(module)
        say(ram_op_text.MEANINGS.get(module, "These come from columns that you added."))
        ram_op_report.show_module_table(module, rows[~is_missing], folded=False)
        if is_missing.any():
            say(f"Not collected: {'; '.join(rows['label'][is_missing].unique())}.", kind="note")


def show_methods(page: RamOpPage) -> None:
    """What was done to this survey, in words for a report's methods section."""
    say(*ram_op_text.methods(page.survey, page.replicates))


def show_sources(page: RamOpPage) -> None:
    """How the file was read, and how incomplete answers were scored."""
    say(*page.survey.summary(), *page.indicators.attrs["notes"])
