"""Prose and tables for the plan of a survey."""

import pandas as pd

from malnut.display.show import save_table, say, show_table
from malnut.errors import InputError, advice
from malnut.planning.assurance import WANTED, assurance
from malnut.planning.plans import SurveyPlan
from malnut.planning.size import split_into_clusters, unit_variance, unrounded_size
from malnut.planning.visits import households
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.wording import METHOD_NAMES, number, percent, points

_FEW_CLUSTERS = 25


def size_in_words(plan: SurveyPlan) -> str:
    """The sample to take for a count."""
    count = next(plan.sizes().loc[["classic"]].itertuples())
    if plan.population_size and count.total >= int(plan.population_size):
        return f"In a population of {number(plan.population_size)}, measure everyone."
    return (
        f"To count a GAM near {percent(plan.assumed.prevalence)} to within "
        f"{points(plan.precision)}, approach {number(count.needed)} people: "
        f"{number(count.clusters)} clusters of {count.each}, making {number(count.total)}. That "
        f"assumes a design effect of {count.design_effect:.2f} and "
        f"{percent(plan.non_response, 0)} non-response."
    )


@takes_settings()
def show_assurance(plan: SurveyPlan, seed: int) -> None:
    """How likely the count is to reach its precision, and the size that makes it likely."""
    if plan.population_size and plan.sizes()["total"]["classic"] >= int(plan.population_size):
        return
    found = assurance(plan, seed)
    save_table("assurance", pd.DataFrame([found]))
    text = (
        f"The chance that this survey reaches that precision is about {percent(found.chance, 0)}."
    )
    if found.clusters is None:
        text += f" No practical number of such clusters makes it {WANTED:.0%}."
    elif found.chance < WANTED:
        text += (
            f" To make it {WANTED:.0%}, take {number(found.clusters)} clusters of {found.each}, "
            f"making {number(found.clusters * found.each)}."
        )
    say(text, kind="key")


@takes_settings()
def show_households(
    plan: SurveyPlan, household_size: float | None, under_five: float | None
) -> None:
    """The households to visit for a count, if the two figures that it takes are given."""
    if household_size is None and under_five is None:
        return
    if household_size is None or under_five is None:
        missing = "household_size" if household_size is None else "under_five"
        raise InputError(
            advice(
                "Households are worked out from both their size and the share under five.",
                ChangeSetting("Give the other figure", missing),
            )
        )
    count = next(plan.sizes().loc[["classic"]].itertuples())
    needed = households(count.needed, household_size, under_five)
    each, total = split_into_clusters(needed, count.clusters)
    row = {"children": count.needed, "households": needed, "each": each, "total": total}
    save_table("households", pd.DataFrame([row | {"clusters": count.clusters}]))
    say(
        f"With {household_size:g} people to a household and {percent(under_five)} of them under five, "
        f"that takes {number(needed)} households, non-response included: {each} in each cluster, "
        f"making {number(total)}. Measure every eligible child in each.",
        kind="key",
    )


def cautions(plan: SurveyPlan) -> list[str]:
    """Where the assumptions came from, and what makes the sizes rough."""
    notes = list(plan.assumed.notes)
    if plan.precision > plan.assumed.prevalence / 2:
        notes.append(
            "The half-width is over half the prevalence, so the interval will be lopsided and "
            "these sizes are rough."
        )
    if plan.assumed.clusters < _FEW_CLUSTERS:
        notes.append(
            f"With under {_FEW_CLUSTERS} clusters the interval will be wider than planned."
        )
    return notes


def methods_compared(plan: SurveyPlan) -> str:
    """Whether PROBIT saves anything in this plan."""
    count, curve = plan.sizes().itertuples()
    if curve.needed == count.needed:
        return "Here PROBIT needs as many people as counting."
    figures = f"{number(curve.needed)} against {number(count.needed)}"
    if curve.clusters > count.clusters:
        figures += f", and in {number(curve.clusters)} clusters against {number(count.clusters)}"
    if curve.needed > count.needed:
        return (
            f"Here PROBIT needs more people than counting: {figures}. Its larger design effect "
            "outweighs what it gains from using the measurements."
        )
    return (
        f"Here PROBIT needs fewer people than counting: {figures}. That allows for chance error "
        "only. PROBIT is biased if the curve does not fit, and misses children with oedema."
    )


def show_working(plan: SurveyPlan, name: str) -> None:
    """Each step from one person's variance to the number to approach, for each method."""
    prevalence, columns = plan.assumed.prevalence, {}
    for size in plan.sizes().itertuples():
        method = str(size.Index)
        finite = unrounded_size(prevalence, plan.precision, method, plan.population_size)
        measured = finite * size.design_effect
        columns[METHOD_NAMES[method]] = {
            "Variance for one person, V": unit_variance(prevalence, method),
            "Simple random sample, n₀": unrounded_size(prevalence, plan.precision, method),
            "In this population, n₁": finite,
            "Design effect, D": size.design_effect,
            "To measure, D n₁": measured,
            "To approach, n": measured / (1 - plan.non_response),
            "Rounded up, and at most N": size.needed,
        }
    steps = pd.DataFrame(columns)
    text = steps.apply(lambda column: list(map(number, column, (4, 2, 2, 3, 2, 2, 0))))
    population = f"N = {number(plan.population_size)}" if plan.population_size else "a large N"
    show_table(
        text.reset_index(names="Step"),
        f"The sample size step by step, for p = {percent(prevalence, 2)}, e = "
        f"{points(plan.precision)}, r = {percent(plan.non_response)} and {population}.",
        name,
        data=steps.reset_index(names="Step"),
    )


def show_sizes(plan: SurveyPlan, name: str) -> None:
    """Each method's sample."""
    headings = ["Design effect", "People needed", "In each cluster", "Total", "Clusters"]
    table = plan.sizes().set_axis(headings, axis=1).rename(index=METHOD_NAMES)
    show_table(
        table.reset_index(names="Method"),
        "The sample for each method.",
        name,
        dict.fromkeys(headings[1:], 0),
    )


def show_other_sizes(plan: SurveyPlan, sizes: list[int], name: str) -> None:
    """The precision that other sizes would buy, if the population is large enough for any."""
    others = plan.other_sizes(sizes)
    if others.empty:
        return
    methods = {
        METHOD_NAMES[str(method)]: rows.set_index("approached")
        for method, rows in others.groupby("method")
    }
    widths = {method: 100 * rows["half_width"] for method, rows in methods.items()}
    effects = {
        f"Design effect, {method}": rows["design_effect"] for method, rows in methods.items()
    }
    notes = []
    if plan.assumed.clustering:
        notes.append("A design effect from the earlier survey is worked out for each cluster size.")
    if len(plan.assumed.clustering) < len(methods):
        notes.append(
            "A design effect that was set, or is a default, is kept at every size. In truth it "
            "grows with the size of a cluster, so a sample larger than the plan's buys less than this."
        )
    if others["approached"].min() < plan.assumed.clusters:
        notes.append("With fewer people than clusters, each person is from a different one.")
    show_table(
        pd.DataFrame(widths | effects).reset_index(names="People approached"),
        f"The half-width, in points, that other sizes would buy in {number(plan.assumed.clusters)} "
        "clusters.",
        name,
        dict.fromkeys(widths, 1) | dict.fromkeys(effects, 2),
        notes=notes,
    )
