"""Prose and tables for the plan of a survey."""

import pandas as pd

from malnut.display.show import save_table, say, show_table
from malnut.planning.assurance import WANTED
from malnut.planning.plans import SurveyPlan
from malnut.planning.recommendation import PlannedSample, Recommendation, recommend
from malnut.planning.size import unit_variance, unrounded_size
from malnut.planning.visits import children_per_household, households
from malnut.settings.conversion import takes_settings
from malnut.wording import METHOD_NAMES, chance, number, percent, points

_FEW_CLUSTERS, _LARGE_CLUSTER = 25, 50


def size_in_words(plan: SurveyPlan) -> str:
    """The sample that the formula gives for a count."""
    count = next(plan.sizes().loc[["classic"]].itertuples())
    if plan.takes_everyone:
        return f"In a population of {number(plan.population_size)}, measure everyone."
    return (
        f"To estimate a GAM near {percent(plan.assumed.prevalence)} to within "
        f"{points(plan.precision)} by counting, the formula gives {number(count.needed)} people to "
        f"approach: {number(count.clusters)} clusters of {count.each}, making "
        f"{number(count.total)}. That assumes a design effect of {count.design_effect:.2f} and "
        f"{percent(plan.non_response, 0)} non-response."
    )


def design_in_words(design: PlannedSample, people: str = "people") -> str:
    """A sample, as in "600 people, in 30 clusters of 20"."""
    return (
        f"{number(design.people)} {people}, in {number(design.clusters)} clusters of "
        f"{number(design.per_cluster)}"
    )


def small_population_notes(found: Recommendation) -> list[str]:
    """What the finite population correction does to the plan, and how to report a census."""
    notes = []
    size = found.plan.population_size
    if size and found.formula and found.formula.people > size / 20:
        notes.append(
            "The formula reduces the sample because the population is small (the finite population "
            "correction). The survey report does not apply that correction, so its interval is "
            "wider than the formula expects. Each chance given here is for the report's interval."
        )
    if found.measure_everyone:
        notes.append(
            "If you measure everyone, there is no sampling error. The survey report will still "
            "print an interval, because it treats every file as a sample. Quote the prevalence "
            "without that interval, and say how many people were missed."
        )
    return notes


@takes_settings()
def show_assurance(plan: SurveyPlan, seed: int) -> None:
    """Say how likely the report's interval is to reach the precision, and which size to take."""
    found = recommend(plan, seed=seed)
    if formula := found.formula:
        enough = found.likely and found.likely.clusters
        row = {"chance": formula.chance, "clusters": enough, "each": formula.per_cluster}
        save_table("assurance", pd.DataFrame([row]))
        text = (
            "The chance that the interval in this survey's report reaches that precision is "
            f"{chance(formula.chance)}."
        )
        if not found.likely:
            text += f" No practical number of such clusters makes it {WANTED:.0%}."
        elif found.likely != formula:
            text += f" To make it {WANTED:.0%}, approach {design_in_words(found.likely)}."
        if found.measure_everyone:
            text += " That is most of the population." if found.likely else ""
            text += f" We recommend that you measure all {number(plan.population_size)} people."
        say(text, kind="key")
    say(*small_population_notes(found))


def show_plans(found: Recommendation, name: str, people: str = "people") -> None:
    """The formula's sample beside the sample that has an 80% chance of reaching the precision."""
    table = found.table()
    headings = {
        "plan": "Plan",
        "clusters": "Clusters",
        "per_cluster": f"{people.capitalize()} in each cluster",
        "people": f"{people.capitalize()} in all",
        "households_per_cluster": "Households in each cluster",
        "households": "Households in all",
        "chance": "Chance of reaching the precision",
    }
    text = table.dropna(axis=1, how="all").rename(columns=headings)
    show_table(
        text,
        f"The {people} to approach, for a precision of ± {points(found.plan.precision)}.",
        name,
        dict.fromkeys(list(headings.values())[1:], 0) | {headings["chance"]: chance},
        data=table,
    )


def show_selection(chosen: pd.DataFrame, how: str, design: PlannedSample | None, name: str) -> None:
    """The selected villages, folded, with the chance of the plan that they were selected for."""
    whose = f", for the plan with a chance of {chance(design.chance)}" if design else ""
    show_table(chosen, f"{len(chosen)} PSUs selected {how}{whose}.", name, {"pop": 0}, folded=True)


@takes_settings()
def show_households(
    plan: SurveyPlan, household_size: float | None, under_five: float | None
) -> None:
    """The households for the formula's sample, if their size and the share under five are given."""
    if children_per_household(household_size, under_five) is None:
        return
    assert household_size and under_five
    count = next(plan.sizes().loc[["classic"]].itertuples())
    needed, each = (households(n, household_size, under_five) for n in (count.needed, count.each))
    total = each * count.clusters
    row = {"children": count.needed, "households": needed, "each": each, "total": total}
    save_table("households", pd.DataFrame([row | {"clusters": count.clusters}]))
    in_clusters = (
        f" To find {count.each} children in a cluster, visit {each} households there, making "
        f"{number(total)} in all."
    )
    say(
        f"With {household_size:g} people to a household and {percent(under_five)} of them under "
        f"five, the formula's sample takes {number(needed)} households, non-response included."
        f"{'' if plan.takes_everyone else in_clusters} Measure every eligible child in each "
        "household.",
        kind="key",
    )


def formula_cautions(plan: SurveyPlan) -> list[str]:
    """The features of a plan that make the formula's size too small."""
    notes = []
    if plan.precision > plan.assumed.prevalence / 2:
        notes.append(
            "The margin of error is more than half the prevalence. The interval will therefore "
            "reach further above the estimate than below it, and the formula is only approximate."
        )
    if plan.assumed.clusters < _FEW_CLUSTERS:
        notes.append(
            f"With fewer than {_FEW_CLUSTERS} clusters, the interval will be wider than the "
            "formula expects."
        )
    count = next(plan.sizes().loc[["classic"]].itertuples())
    if count.each > _LARGE_CLUSTER and "classic" not in plan.assumed.clustering:
        notes.append(
            f"Clusters of {number(count.each)} are large, and the design effect grows with the size "
            f"of the clusters. It may be above the {count.design_effect:.2f} that is assumed, so "
            "consider more clusters."
        )
    if count.design_effect < 1:
        notes.append(
            "A design effect below 1 cannot be relied on, so each chance assumes that it is 1."
        )
    return notes


def cautions(plan: SurveyPlan) -> list[str]:
    """Where the assumptions came from, and what makes the formula's sizes approximate."""
    return [*plan.assumed.notes, *formula_cautions(plan)]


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
        f"Here PROBIT needs fewer people than counting: {figures}. That allows for sampling "
        "error only. PROBIT is biased if the curve does not fit, and it does not count oedema."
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
        "The formula's sample for each method.",
        name,
        dict.fromkeys(headings[1:], 0),
    )


def show_other_sizes(plan: SurveyPlan, sizes: list[int], name: str) -> None:
    """The precision of other sample sizes, if the population is large enough for any."""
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
            "A design effect that was set, or is a default, is kept at every size. A real design "
            "effect grows with the size of the clusters, so a sample larger than the plan's will be "
            "less precise than this table says."
        )
    if plan.population_size:
        notes.append(
            "These figures include the finite population correction. The survey report does not "
            "apply it, and so prints a wider interval."
        )
    if others["approached"].min() < plan.assumed.clusters:
        notes.append("With fewer people than clusters, each person is from a different cluster.")
    show_table(
        pd.DataFrame(widths | effects).reset_index(names="People approached"),
        "The margin of error, in percentage points, of other sample sizes in "
        f"{number(plan.assumed.clusters)} clusters.",
        name,
        dict.fromkeys(widths, 1) | dict.fromkeys(effects, 2),
        notes=notes,
    )
