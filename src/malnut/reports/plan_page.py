"""The plan of a survey, for the manager who organises it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from malnut.display.show import save_table, say, show_answers, show_survey, show_table
from malnut.errors import advice, counted, listing
from malnut.files.file_summary import Reading
from malnut.planning.assumptions import planning_assumptions
from malnut.planning.assurance import WANTED
from malnut.planning.cost import survey_costs
from malnut.planning.plans import SurveyPlan
from malnut.planning.recommendation import PlannedSample, Recommendation, recommend
from malnut.planning.selection import select_by_size
from malnut.planning.villages import read_village_list
from malnut.planning.visits import OVER_SIX_MONTHS
from malnut.remedies import ChangeSetting
from malnut.reports import plan_report
from malnut.reports.plan_report import design_in_words
from malnut.surveys.survey import Survey
from malnut.wording import about, chance, number, percent, points

#: The page's own values for the settings that are never empty.
DEFAULTS = {"precision": 0.02, "non_response": 0.05, "clusters": 30}
_DISAGREE = 2  # a ratio between two figures for the same population
_DEFAULT, _GIVEN, _EARLIER = "Default", "Your figure", "The earlier survey"


@dataclass(frozen=True)
class PlanPage:
    """The page's settings, the files that it read, and the plan that follows from them."""

    given: Mapping[str, Any]
    found: Recommendation
    earlier: Survey | None
    villages: pd.DataFrame | None
    reading: Reading | None

    @property
    def people(self) -> str:
        """Who is to be measured."""
        return "children" if self.given["population"] == "children" else "older people"

    def selection(self, design: PlannedSample | None) -> pd.DataFrame | None:
        """The villages for a sample, selected by PPS, if there is a sample and a list."""
        if design is None or self.villages is None:
            return None
        return select_by_size(self.villages, design.clusters, seed=self.given["seed"])


def prepare(earlier: Survey | None, given: Mapping[str, Any]) -> PlanPage:
    """Make the plan, from an earlier survey if there is one and from the page's settings."""
    names = ("index", "prevalence", "design_effect", "precision", "clusters", "population_size")
    assumed = planning_assumptions(earlier, *(given[name] for name in names))
    plan = SurveyPlan(assumed, given["precision"], given["population_size"], given["non_response"])
    are_children = given["population"] == "children"
    household = (given["household_size"], given["under_five"]) if are_children else (None, None)
    villages, reading = None, None
    if given["villages"] is not None:
        villages, reading = read_village_list(given["villages"], given["sort_by"], given["columns"])
    return PlanPage(
        given, recommend(plan, *household, seed=given["seed"]), earlier, villages, reading
    )


def _assumptions(page: PlanPage) -> pd.DataFrame:
    """Each figure behind the plan, with its value as a number and as text, and its source."""
    given, plan = page.given, page.found.plan
    assumed, size = plan.assumed, plan.population_size

    def source(name: str, is_earlier: bool = False) -> str:
        if is_earlier:
            return _EARLIER
        return _DEFAULT if given[name] == DEFAULTS.get(name) else _GIVEN

    p, e, r = assumed.prevalence, plan.precision, plan.non_response
    effect, clusters = assumed.design_effects["classic"], given["clusters"]
    is_carried_over = "classic" in assumed.clustering
    rows = [
        ("Expected GAM", p, percent(p), source("prevalence", assumed.counted)),
        ("Precision", e, f"± {points(e)}", source("precision")),
        ("Design effect", effect, number(effect, 2), source("design_effect", is_carried_over)),
        ("Non-response", r, percent(r), source("non_response")),
        ("Minimum number of clusters", clusters, number(clusters), source("clusters")),
        ("Eligible population", size, number(size) if size else "large", source("population_size")),
    ]
    if page.people == "children" and (members := given["household_size"]):
        young = given["under_five"]
        rows += [
            ("People in a household", members, f"{members:g}", _GIVEN),
            ("Share under five", young, percent(young), _GIVEN),
            (
                "Under-fives aged 6 months or more",
                OVER_SIX_MONTHS,
                f"{OVER_SIX_MONTHS:.0%}",
                _DEFAULT,
            ),
        ]
    return pd.DataFrame(rows, columns=["item", "value", "text", "source"])


def _how_many(page: PlanPage) -> str:
    found = page.found
    if found.measure_everyone:
        text = f"Measure all {number(found.plan.population_size)} {page.people}."
        if not found.likely:
            return f"{text} In so small a population, no sample is likely to be precise enough."
        return (
            f"{text} A sample would save little work, because it would need "
            f"{design_in_words(found.likely, page.people)}."
        )
    assert found.sample
    if not found.likely:
        return (
            f"No practical sample has an {WANTED:.0%} chance of reaching this precision. Accept a "
            f"wider interval, or try the formula's {design_in_words(found.sample, page.people)}."
        )
    return f"Approach {design_in_words(found.sample, page.people)}. This allows for non-response."


def _households(page: PlanPage) -> str:
    found = page.found
    if page.people != "children":
        return "Households are calculated only for surveys of children."
    if page.given["household_size"] is None:
        return advice(
            "Not calculated, because the household size and the share under five were not given.",
            ChangeSetting("Give the household size", "household_size"),
            ChangeSetting("Give the share under five", "under_five"),
        )
    if found.measure_everyone:
        return f"Visit every household. There are about {number(found.all_households)}."
    assert found.sample
    return (
        f"Visit {number(found.sample.households)} households, which is "
        f"{number(found.sample.households_per_cluster)} in each cluster. Measure every child aged "
        "6 to 59 months in each household."
    )


def _how_precise(page: PlanPage) -> str:
    found, plan = page.found, page.found.plan
    if not found.formula:
        return "If everyone is measured, there is no sampling error."
    design = found.likely or found.formula
    which = "That sample" if found.likely else "The formula's sample"
    if found.measure_everyone and not found.likely:
        which = f"The formula gives {design_in_words(design, page.people)}. That sample"
    text = (
        f"{which} has a chance of {chance(design.chance)} of giving a 95% interval no wider than "
        f"± {points(plan.precision)}, if global acute malnutrition (GAM) is near "
        f"{percent(plan.assumed.prevalence)}."
    )
    if design != found.formula:
        text += (
            f" The usual formula gives {design_in_words(found.formula, page.people)}, but the "
            f"chance that it is precise enough is only {chance(found.formula.chance)}."
        )
    return text


def _which_villages(page: PlanPage) -> str:
    found, chosen = page.found, page.selection(page.found.sample)
    if found.sample is None:
        return "Visit all of them."
    if chosen is None:
        return advice(
            "None were selected, because no list of villages was given.",
            ChangeSetting("Give a list with their populations", "villages"),
        )
    return (
        f"{'If you take the sample, use' if found.measure_everyone else 'Use'} the list below. It "
        f"is for the plan with {number(len(chosen))} clusters, which are in "
        f"{counted(chosen['row'].nunique(), 'village')}."
    )


def _village_cautions(page: PlanPage) -> list[str]:
    """A caution if a selected village is too small for its clusters."""
    design, chosen = page.found.sample, page.selection(page.found.sample)
    if design is None or chosen is None:
        return []
    young = page.given["under_five"] if page.people == "children" else None
    eligible = chosen["pop"] * (young * OVER_SIX_MONTHS if young else 1)
    needed = design.per_cluster * chosen.groupby("row")["row"].transform("size")
    if not (small := chosen["psu"][eligible < needed]).size:
        return []
    return [
        f"The village seems to have too few {page.people} for {counted(len(small), 'cluster')} "
        f"({listing(small)}). Before you select, join small villages to their neighbours in the "
        "list, or plan more clusters so that each is smaller."
    ]


def _population_cautions(page: PlanPage) -> list[str]:
    """A caution if the list of villages implies a very different number of children."""
    size, young = page.found.plan.population_size, page.given["under_five"]
    if page.villages is None or page.people != "children" or not (size and young):
        return []
    implied = page.villages["pop"].sum() * young * OVER_SIX_MONTHS
    if 1 / _DISAGREE < implied / size < _DISAGREE:
        return []
    return [
        f"The list of villages implies about {about(implied)} children aged 6 to 59 months, but the "
        f"population size is {number(size)}. The population size should count only those children, "
        "and the list should count people of all ages."
    ]


def show_plan(page: PlanPage) -> None:
    """How many people, households and clusters; how precise; and what to check first."""
    assumptions, found = _assumptions(page), page.found
    defaults = assumptions[assumptions["source"] == _DEFAULT]
    named = "; ".join(
        f"{row.item[0].lower()}{row.item[1:]}, {row.text}" for row in defaults.itertuples()
    )
    show_answers(
        {
            f"How many {page.people}?": _how_many(page),
            "How precise will it be?": _how_precise(page),
            "How many households?": _households(page),
            "Which villages?": _which_villages(page),
            "Which figures did we assume?": f"{named[:1].upper()}{named[1:] or 'None'}.",
        }
    )
    if len(defaults) == len(assumptions) and page.villages is None and not page.earlier:
        say("This is an example, because every figure in it is a default.", kind="note")
    cautions = [
        *_population_cautions(page),
        *plan_report.small_population_notes(found),
        *_village_cautions(page),
        *(page.reading.warnings if page.reading else []),
        *([] if found.measure_everyone else plan_report.formula_cautions(found.plan)),
        *page.found.plan.assumed.count_notes,
    ]
    if page.earlier and page.earlier.warnings:
        cautions.append("The earlier survey's file has warnings. They are at the end of this page.")
    if cautions:
        show_answers({"Check before you start.": cautions}, kind="caution")
    plan_report.show_plans(found, "plan", page.people)


def show_villages(page: PlanPage) -> None:
    """The selected villages, and the plan that they were selected for."""
    found, chosen = page.found, page.selection(page.found.sample)
    if found.sample is None or chosen is None:
        say("Visit every village." if found.sample is None else _which_villages(page))
        return
    say(
        f"These villages are for the plan of {design_in_words(found.sample, page.people)}, which "
        f"has a chance of {chance(found.sample.chance)} of reaching the precision. They were "
        "selected with probability proportional to size (PPS), so the analysis needs no weights. "
        "A village that appears more than once has more than one cluster: give each cluster its own "
        "number and its own households. Do not repeat the selection to get villages that you prefer."
    )
    order = page.given["sort_by"]
    notes = [f"The list was sorted by {listing(order)} before the selection."] if order else []
    if found.formula and found.formula != found.sample:
        smaller = page.selection(found.formula)
        assert smaller is not None
        save_table("villages_for_formula", smaller)
        notes.append(
            f"If you can afford only the formula's {number(len(smaller))} clusters, do not shorten "
            "this list. The workbook has a separate selection for that plan."
        )
    headings = {"psu": "Cluster", "row": "Row in the file", "pop": "Population"}
    show_table(
        chosen.rename(columns=headings),
        f"The village of each of the {number(len(chosen))} clusters.",
        "villages",
        {"Population": 0},
        data=chosen,
        notes=notes,
    )


def show_assumptions(page: PlanPage) -> None:
    """Every figure behind the plan and where it came from, and the user's costs if given."""
    table = _assumptions(page)
    notes = []
    if page.earlier and page.found.plan.assumed.counted:
        index = (page.given["index"] or page.earlier.indices[0]).upper()
        notes.append(
            f"The expected GAM is the earlier survey's GAM by {index}, or its upper 95% limit if "
            "that survey found no case."
        )
    show_table(
        table[["item", "text", "source"]].set_axis(["Figure", "Value", "Source"], axis=1),
        "The figures behind the plan.",
        "assumptions",
        data=table.drop(columns="text"),
        notes=notes,
    )
    if page.given["costs"] is not None:
        costs = survey_costs(page.given["costs"])
        totals = costs.groupby("activity", sort=False)[["smart_cost", "ram_op_cost"]].sum()
        totals = pd.concat([totals, totals.sum().to_frame("Total").T]).reset_index()
        show_table(
            totals.set_axis(["Activity", "SMART survey", "RAM-OP survey"], axis=1),
            "Your costs.",
            "costs",
            {"SMART survey": 0, "RAM-OP survey": 0},
            data=costs,
            notes=["The numbers of units are those in your table. They do not follow this plan."],
        )


def show_sources(page: PlanPage) -> None:
    """How each file was read."""
    if page.earlier:
        show_survey(page.earlier)
    if page.reading:
        say(f"{page.reading.headline} {page.reading.columns_in_words()}")
        say(*page.reading.notes, kind="note")
    if not (page.earlier or page.reading):
        say("No earlier survey and no list of villages was given.")
