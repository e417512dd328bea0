# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 12. Planning a survey
#
# How many people must be measured, in which villages, and what will it cost?
#
# After this chapter you will be able to:
#
# - find the sample size for a wanted precision, by counting or by PROBIT;
# - split it into clusters, and choose the villages;
# - price the survey.

# %% tags=["parameters"]
# malnut run sample_size -p prevalence 0.12 -p precision 0.03
survey = None  # an earlier survey to plan from, if you have one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
prevalence = None  # the GAM expected; None takes the earlier survey's, or 10%
design_effect = None  # None works it out from the earlier survey, or takes 1.5
precision = 0.02  # the half-width wanted of the 95% interval
population_size = None  # the number of eligible people, if it is small
non_response = 0.05  # the share who will not be measured
household_size = None  # people in a household, to turn children into households
under_five = None  # the share of the population that is under five
clusters = 30  # how many clusters to visit
villages = None  # your village list; None uses a synthetic one
sort_by = []  # columns of that list to stratify by
costs = None  # your own copy of the cost table
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtri

import malnut
from malnut.display import (
    number,
    percent,
    points,
    results,
    say,
    show_beside_printed,
    show_figure,
    show_survey,
    show_table,
    show_widget,
    start_chapter,
    survey_plans,
)
from malnut.evidence import worked_examples
from malnut.planning import (
    METHODS,
    SurveyPlan,
    box_ss,
    design_effect_of,
    households,
    planning_assumptions,
    precision_for,
    read_villages,
    select_by_size,
    select_evenly,
    survey_costs,
    unrounded_size,
    weighting_effect,
)
from malnut.prevalence import probit
from malnut.teaching import example_path, probit_half_width

start_chapter()

# %% [markdown]
# ## Precision is dear
#
# The **precision** of an estimate is the half-width of its 95% interval. It improves only with
# the square root of the sample size, so halving it takes four times the people.

# %% tags=["remove-input"]
sizes = np.arange(100, 1001, 100)
widths = pd.DataFrame(
    {m: [100 * precision_for(n, prevalence=0.1, method=m) for n in sizes] for m in METHODS}, sizes
)
show_figure(
    results.lines(widths, "Sample size", "Half-width (percentage points)"),
    "Precision for a prevalence of 10% in a simple random sample. The PROBIT curves assume a "
    "normal population, and the lowest also assumes that its SD is known.",
    "Three falling curves. Counting is the highest and PROBIT with a fixed SD the lowest.",
)

# %% tags=["remove-input"]
show_widget("sample_size")

# %% [markdown]
# ## For counting
#
# For an expected prevalence $p$, a half-width $e$ and a [design effect](classic.ipynb) $D$,
#
# $$
# n = D \; p\,(1-p) \left(\frac{1.96}{e}\right)^2 .
# $$
#
# [Fritsch et al.](../book/references.md#fritsch) plan for 5% ± 2 points with $D = 1.5$, and print 684.

# %%
round(1.5 * 0.05 * 0.95 * (1.96 / 0.02) ** 2, 1)

# %% [markdown]
# The library always rounds up.

# %%
malnut.sample_size(prevalence=0.05, precision=0.02, design_effect=1.5)

# %% [markdown]
# In a small population of $N$, the size $n_0$ for a simple random sample shrinks to $n_0 / (1 +
# (n_0 - 1)/N)$ before $D$ is applied. If a share $r$ will not respond, divide by $1 - r$.
#
# ## For PROBIT
#
# The paper's panel on sample size, Box SS,
# starts from older people with a mean MUAC of 270 mm and an SD of 40 mm. It
# asks how far the mean must shift to move [PROBIT](probit.ipynb) by 2 points. Calling that shift
# $d$, the size that pins the mean down so closely is $n = (1.96\,s/d)^2$.

# %% tags=["remove-input"]
examples = worked_examples()
show_beside_printed(
    examples[examples["source"].str.endswith("Box SS")],
    "Box SS of Fritsch et al., recomputed.",
    "box_ss",
)

# %% [markdown]
# The paper finds $d$ by trial and error, once in each direction, and rounds the larger size up to
# 192. It can be solved exactly: $d = s\,|\Phi^{-1}(p \pm e) - \Phi^{-1}(p)|$, where $\Phi^{-1}$
# turns an area into a score.

# %%
np.round(box_ss(mean=270, sd=40, cut_off=210, precision=0.02))

# %% [markdown]
# **But the SD is estimated too**, and Box SS treats it as known. With $z = \Phi^{-1}(p)$ and
# $\varphi$ the height of the normal curve, allowing for it gives
#
# $$
# n = D \; \varphi(z)^2 \left(1 + \frac{z^2}{2}\right) \left(\frac{1.96}{e}\right)^2 .
# $$
#
# The 1 is the mean's share of the error, and $z^2/2$ is the SD's. The mean and SD enter only
# through $p$, so one formula serves children and older people, MUAC and WHZ.

# %%
p = float(probit(mean=270, sd=40, cut_off=210))
z = ndtri(p)
round(np.exp(-(z**2)) / (2 * np.pi) * (1 + z**2 / 2) * (1.96 / 0.02) ** 2)

# %% tags=["remove-input"]
full, counting = (round(unrounded_size(p, 0.02, method)) for method in ("probit", "classic"))
say(
    f"The library's formula gives {full}, and counting needs {counting}. To check, we simulate "
    f"10,000 surveys of each size. With 192 people the middle 95% of PROBIT estimates spans ± "
    f"{points(probit_half_width(192, p, seed=seed))}; with {full} it spans ± "
    f"{points(probit_half_width(full, p, seed=seed))}."
)

# %% [markdown]
# ## Your survey's size
#
# Set `prevalence` and `design_effect`, or give an earlier survey as `survey` to take them from.
#
# An earlier survey's own design effect mixes the size of its clusters with its weights and its
# strata, and the new survey need have none of them. What carries over is the **intra-cluster
# correlation** $\rho$: the share of the variance that lies between the clusters of a stratum.
# With $m$ people measured in each new cluster, and equal weights,
#
# $$
# D = 1 + (m - 1)\,\rho .
# $$
#
# A larger sample makes $m$ larger, and so $D$, so the two are solved for together. However large
# they grow, $c$ clusters are worth no more than $c/\rho$ people chosen at random.

# %%
earlier = survey and malnut.read_survey(
    survey, population=population, columns=columns, psu_population=psu_population, rules=rules
)
assumed = planning_assumptions(
    earlier, index, prevalence, design_effect, precision, clusters, population_size
)
plan = SurveyPlan(assumed, precision, population_size, non_response)

# %% tags=["remove-input"]
if earlier:
    show_survey(earlier)
say(survey_plans.size_in_words(plan), kind="key")
survey_plans.show_households(plan, household_size, under_five)
say(*survey_plans.cautions(plan), kind="caution")
survey_plans.show_sizes(plan, "sample_size")
say(survey_plans.methods_compared(plan))
survey_plans.show_other_sizes(plan, [100, 200, 400, 600, 900], "precision")

# %% [markdown]
# Wherever $\rho$ is above zero, more and smaller clusters are more precise, and dearer. PROBIT
# has a $\rho$ of its own, which follows the measurement's and can be much larger than the count's.
# The villages below are chosen for the count.
#
# ## From children to households
#
# A SMART team is given a number of households, and measures every eligible child in them. With
# $h$ people to a household and a share $u$ of them under five, a household holds $0.9\,hu$
# children aged 6 to 59 months, since those are 54 of the first 60 months. So $n$ children take
#
# $$
# H = \frac{n}{0.9\,h\,u}
# $$
#
# households. Non-response is allowed for once: our $n$ already includes it. Here are 720 children,
# where households have six people and a fifth of them are under five.

# %%
720 / (0.9 * 6 * 0.2), households(720, household_size=6, under_five=0.2)

# %% [markdown]
# Set `household_size` and `under_five` from a census or an earlier survey, and your plan is given
# in households too.
#
# ## Choosing the villages
#
# There are two ways, and the analysis must match the one you use.
#
# **In proportion to size**, as in SMART surveys. Lay the villages' populations end to end, and
# step along them at equal intervals from a random start. With equal clusters, everyone then has
# the same chance, and the analysis needs no weights.
#
# **Evenly down a sorted list**, as in RAM-OP. Sort the villages, say by urban or rural and then
# by ward, and take them at equal intervals. The sorting spreads the sample, which is called
# **implicit stratification**. People in large villages now have less chance, so the analysis must
# weight by population.

# %%
order = sort_by or ([] if villages else ["setting", "ward"])
listed = read_villages(villages or example_path("villages"), order)
by_size = select_by_size(listed, assumed.clusters, seed=seed)
evenly = select_evenly(listed, min(assumed.clusters, len(listed)), seed=seed)

# %% tags=["remove-input"]
say(
    f"The {'' if villages else 'synthetic '}list has {number(len(listed))} villages and "
    f"{number(listed['pop'].sum())} people. Use one of the two selections below, and never redraw "
    "with another seed to get villages that you prefer.",
    "The sample size above allows for no weights. Those of the even selection would multiply the "
    f"variance by about {weighting_effect(evenly['pop'].to_numpy(float)):.1f}.",
    f"The plan has {number(assumed.clusters)} clusters, more than there are villages, so neither "
    "selection can be relied on for the precision planned."
    if assumed.clusters > len(listed)
    else "",
    *listed.attrs["notes"],
)
for chosen, how, name in (
    (by_size, "in proportion to size", "psus_by_size"),
    (evenly, "evenly", "psus_evenly"),
):
    show_table(chosen, f"{len(chosen)} PSUs chosen {how}.", name, {"pop": 0}, folded=True)

# %% [markdown]
# The second table's `psu` and `pop` are the `psu_population` file for the [RAM-OP
# analysis](ram_op.ipynb).
#
# ## The cost
#
# The paper prices each item as a unit cost times a number of units, for a RAM-OP survey of 196
# people and a SMART survey of 702 in Tanzania in 2014. To use your own prices, edit the table
# that `malnut run` saves, keep it under a new name, and give it as `costs`.

# %%
budget = survey_costs(costs)

# %% tags=["remove-input"]
headings = [
    "Activity",
    "Item",
    "Unit cost",
    "RAM-OP units",
    "SMART units",
    "RAM-OP cost",
    "SMART cost",
]
show_table(
    budget.set_axis(headings, axis=1),
    "Your costs." if costs else "Costs in US dollars, from Table 4 of Fritsch et al.",
    "costs",
    dict.fromkeys(headings[3:], lambda value: f"{value:,.10g}"),
    data=budget,
    folded=True,
)
ram_op, smart = budget[["ram_op_cost", "smart_cost"]].sum()
say(
    f"RAM-OP comes to {number(ram_op)} and SMART to {number(smart)}. The paper's totals are "
    "$15,314 and $25,117. Its training and flights cost the same for both, so cost falls much "
    "less than the sample size does."
)

# %% [markdown]
# ## Where it fails
#
# These formulas describe chance error in a large sample. With only a handful of cases expected,
# as for SAM, the real interval is lopsided and wider. No sample size removes PROBIT's bias, or
# the bias from people who are away from home.
#
# ## Summary
#
# - Sample size grows with the design effect and with the inverse square of the half-width.
# - At the same design effect PROBIT needs fewer people than counting, but more than Box SS says.
#   Clustering can cancel that saving, or reverse it.
# - From an earlier survey, carry over the intra-cluster correlation, not the design effect.
# - Villages chosen with equal chance must be weighted by population; villages chosen by size must
#   not be.
#
# ## Exercises
#
# **1.** Children's mean WHZ is expected to be −0.9, with an SD of 1.1. How many are needed for
# GAM ± 3 points, with a design effect of 1.5?

# %% tags=["hide-cell"]
expected = float(probit(mean=-0.9, sd=1.1, cut_off=-2))
n = [
    malnut.sample_size(prevalence=expected, precision=0.03, design_effect=1.5, method=m)
    for m in METHODS
]
say(f"GAM will be near {percent(expected)}. Counting needs {n[0]}, and PROBIT {n[1]}.")

# %% [markdown]
# **2.** With an intra-cluster correlation of 0.05, are 12 clusters of 16 as good as 16 clusters
# of 12?

# %% tags=["hide-cell"]
few, many = (
    precision_for(192, prevalence=0.5, design_effect=design_effect_of(size, 0.05))
    for size in (16, 12)
)
say(f"No. For a proportion near a half they give ± {points(few)} and ± {points(many)}.")

# %% [markdown]
# **3.** What do the paper's two surveys cost if a team vehicle is 300 dollars a day?

# %% tags=["hide-cell"]
dearer = survey_costs(unit_costs={"Team vehicles": 300})
say(f"${number(dearer['ram_op_cost'].sum())} and ${number(dearer['smart_cost'].sum())}.")
