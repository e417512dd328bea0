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
# - derive the sample size for a wanted precision, by counting or by
#   [PROBIT](../book/glossary.md#probit);
# - split it into clusters, and choose the villages;
# - price the survey.

# %% tags=["parameters"]
# malnut run sample_size -p prevalence 0.12 -p precision 0.03
survey = None  # an earlier survey to plan from
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
prevalence = None  # the GAM expected; None takes the earlier survey's, or 10%
design_effect = None  # the design effect; None takes the earlier survey's, or 1.5
precision = 0.02  # the half-width wanted of the 95% interval
population_size = None  # the number of eligible people, if it is small
non_response = 0.05  # the share who will not be measured
household_size = None  # the people in an average household
under_five = None  # the share of people under five
clusters = 30  # how many clusters to visit
villages = None  # your list of villages; None uses a synthetic one
sort_by = []  # columns of the list of villages
costs = None  # your own copy of the cost table
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    folded_tables,
    number,
    numbered,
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
)
from malnut.evidence import worked_examples
from malnut.planning import (
    METHODS,
    SurveyPlan,
    box_ss,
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
from malnut.reports import plan_report
from malnut.teaching import example_path, probit_half_width

start_chapter("sample_size", globals())

# %% [markdown]
# ## Precision is dear
#
# The [precision](../book/glossary.md#precision) of an estimate is the half-width of its 95%
# interval. It improves only with the square root of the sample size, so halving it takes four times
# the people (Figure 12.1).

# %% tags=["remove-input"]
sizes = np.arange(100, 1001, 100)
widths = pd.DataFrame(
    {m: [100 * precision_for(n, prevalence=0.1, method=m) for n in sizes] for m in METHODS}, sizes
)
numbered("Figure 12.1")
show_figure(
    results.lines(widths, "Sample size", "Half-width (percentage points)"),
    "Precision for a prevalence of 10% in a simple random sample. The PROBIT curves assume a "
    "normal population, and the lowest also assumes that its SD is known.",
    "Three falling curves. Counting is the highest and PROBIT with a fixed SD the lowest.",
)

# %% tags=["remove-input"]
show_widget("sample_size")

# %% [markdown]
# ## A simple random sample
#
# An estimate from $n$ people chosen at random has a [variance](../book/glossary.md#variance) of
# $V/n$, where $V$ depends on the method and on the [prevalence](../book/glossary.md#prevalence) $p$
# that you expect. Its 95% interval has the half-width $e = 1.96\sqrt{V/n}$. Square that and solve
# for the size, which we call $n_0$:
#
# $$
# n_0 = V \left(\frac{1.96}{e}\right)^2 . \tag{12.1}
# $$
#
# **For a count**, each person is a 1 with the chance $p$, or else a 0. The mean of those numbers is
# $p$, and so is the mean of their squares. Their variance is therefore $p - p^2$:
#
# $$
# V = p\,(1 - p) . \tag{12.2}
# $$
#
# **For PROBIT**, [Chapter 3](probit.ipynb) found the variance in equation 3.4. Let
# $z = \Phi^{-1}(p)$ be the score with the normal area $p$ below it, and $\varphi(z)$ the curve's
# height there. Then
#
# $$
# V = \varphi(z)^2 \left(1 + \frac{z^2}{2}\right) . \tag{12.3}
# $$
#
# The 1 is the mean's share of the error, and $z^2/2$ is the
# [SD](../book/glossary.md#standard-deviation-sd)'s, which `probit-fixed-sd` leaves out. The mean
# and SD enter only through $p$, so one formula serves children and older people,
# [MUAC](../book/glossary.md#muac) and [WHZ](../book/glossary.md#whz).
#
# Suppose that you expect a [GAM](../book/glossary.md#gam) of 10%, and want it to within 3
# [points](../book/glossary.md#percentage-point). A count has $V = 0.09$. PROBIT has $z = -1.282$
# and $\varphi(z) = 0.1755$, so $V = 0.0561$.

# %%
p, e = 0.10, 0.03
z = stats.norm.ppf(p)
V = np.array([p * (1 - p), stats.norm.pdf(z) ** 2 * (1 + z**2 / 2)])  # a count, and PROBIT
n0 = V * (1.96 / e) ** 2
n0.round(1)

# %% [markdown]
# ## Three adjustments, in order
#
# **First, a small population.** Measuring all $N$ eligible people would leave no chance error.
# Measuring $n$ of them multiplies the variance by $(N - n)/(N - 1)$, so a smaller sample will do:
#
# $$
# n_1 = \frac{n_0}{1 + (n_0 - 1)/N} . \tag{12.4}
# $$
#
# If you give no `population_size`, then $n_1 = n_0$.
#
# <details class="algebra"><summary>Where that factor and this size come from</summary>
#
# Nobody is drawn twice, so a high value in one draw leaves lower ones for the rest. Let any two
# draws have the correlation $\kappa$. A sum of $n$ draws has $n$ variances and $n(n-1)$ ordered
# pairs, so their mean has the variance
#
# $$
# \frac{V}{n}\,\big(1 + (n - 1)\,\kappa\big) .
# $$
#
# That must be zero when $n = N$, so $\kappa = -1/(N-1)$, and the bracket is $(N-n)/(N-1)$. We want
# the variance that $n_0$ would give in an endless population:
#
# $$
# \begin{aligned}
# \frac{V}{n_1} \cdot \frac{N - n_1}{N - 1} &= \frac{V}{n_0} , \\
# n_0 N - n_0 n_1 &= n_1 (N - 1) , \\
# n_1 &= \frac{n_0 N}{N + n_0 - 1} .
# \end{aligned}
# $$
#
# Divide the top and the bottom by $N$ to get equation 12.4.
#
# </details>
#
# **Second, [clusters](../book/glossary.md#cluster).** They multiply the variance by the [design
# effect](../book/glossary.md#design-effect) $D$ of [Chapter 2](classic.ipynb), so you must measure
# $D\,n_1$ people.
#
# **Third, non-response.** If a share $r$ of the $n$ people approached give no measurement, then
# $n\,(1 - r)$ do. Set that equal to $D\,n_1$:
#
# $$
# n = \frac{D\,n_1}{1 - r} . \tag{12.5}
# $$
#
# **Round up once, at the end.** If $n$ is more than $N$, the library gives $N$, and tells you to
# measure everyone. Here is our example in a camp of 2,000 children, with $D = 1.5$ and 5%
# non-response.

# %%
n1 = n0 / (1 + (n0 - 1) / 2000)
np.ceil(1.5 * n1 / (1 - 0.05))

# %% [markdown]
# The library gives the same two sizes.

# %%
camp = {"population_size": 2000, "design_effect": 1.5, "non_response": 0.05}
[malnut.sample_size(prevalence=p, precision=e, method=m, **camp) for m in ("classic", "probit")]

# %% [markdown]
# The order matters. Applying $D$ before equation 12.4 would give 472 for this count, so check the
# order if another calculator disagrees. In a small population with $D$ above 1, ours gives the
# larger sample.
#
# ## The paper's sizes
#
# [Fritsch et al.](../book/references.md#fritsch) plan a [SMART](../book/glossary.md#smart) survey
# to count 5% ± 2 points with $D = 1.5$, and print 684. The library rounds the same number up.

# %%
by_hand = 1.5 * 0.05 * 0.95 * (1.96 / 0.02) ** 2
round(by_hand, 1), malnut.sample_size(prevalence=0.05, precision=0.02, design_effect=1.5)

# %% [markdown]
# For [RAM-OP](../book/glossary.md#ram-op), the paper's panel on sample size, Box SS, starts from
# older people with a mean MUAC of 270 mm and an SD of $s$ = 40 mm. It asks how far the mean must
# shift to move PROBIT by 2 points. Calling that shift $d$, equation 12.1 with $V = s^2$ gives the
# size that pins the mean down so closely, $n = (1.96\,s/d)^2$. Table 12.1 repeats its steps.

# %% tags=["remove-input"]
examples = worked_examples()
numbered("Table 12.1")
with folded_tables():
    show_beside_printed(
        examples[examples["source"].str.endswith("Box SS")],
        "Box SS of Fritsch et al., recomputed.",
        "box_ss",
    )

# %% [markdown]
# The paper finds $d$ by trial and error, once in each direction, and rounds the larger size up to
# 192. It can be solved exactly, because shifting the mean by $d$ shifts the cut-off's score by $d/s$:
#
# $$
# d = s\,\big|\Phi^{-1}(p \pm e) - \Phi^{-1}(p)\big| . \tag{12.6}
# $$
#
# Here are the two sizes by hand, and from the library.

# %%
p = stats.norm.cdf(210, 270, 40)
d = 40 * abs(stats.norm.ppf([p + 0.02, p - 0.02]) - stats.norm.ppf(p))
np.round([(1.96 * 40 / d) ** 2, box_ss(mean=270, sd=40, cut_off=210, precision=0.02)])

# %% [markdown]
# **But the SD is estimated too**, and Box SS treats it as known. It is close to equation 12.3
# without the $z^2/2$.

# %% tags=["remove-input"]
full, counting = (round(unrounded_size(p, 0.02, method)) for method in ("probit", "classic"))
say(
    f"With that term, PROBIT needs {full} people. At the same GAM of {percent(p)}, and also with no "
    f"design effect, counting needs {counting}. To check, we simulate "
    f"10,000 surveys of each size. With 192 people the middle 95% of PROBIT estimates spans ± "
    f"{points(probit_half_width(192, p, seed=seed))}; with {full} it spans ± "
    f"{points(probit_half_width(full, p, seed=seed))}."
)

# %% [markdown]
# ## How many in each cluster?
#
# The design effect depends on the size of the clusters. The [intra-cluster
# correlation](../book/glossary.md#intra-cluster-correlation) $\rho$ is the share of $V$ that lies
# between the clusters of a [stratum](../book/glossary.md#stratum). With $b$ people measured in each
# cluster, [Chapter 2](classic.ipynb) derives
#
# $$
# D = 1 + (b - 1)\,\rho . \tag{12.7}
# $$
#
# With a fixed number of clusters $m$, a larger sample makes $b$ larger, and so $D$, which asks for
# a larger sample again. To break the circle, put equation 12.7 into $m\,b = D\,n_1$, and gather the
# terms in $b$:
#
# $$
# b = \frac{n_1\,(1 - \rho)}{m - n_1\,\rho} . \tag{12.8}
# $$
#
# There is no answer unless $m > n_1 \rho$. However large they grow, $m$ clusters are worth no more
# than $m/\rho$ people chosen at random. Here are $b$ and $D$ for the camp's count, in 30 clusters
# with $\rho = 0.04$, and then the half-width that the library finds for that design.

# %%
b = n1[0] * (1 - 0.04) / (30 - n1[0] * 0.04)
D = 1 + (b - 1) * 0.04
np.array([b, D, precision_for(30 * b, prevalence=0.1, design_effect=D, population_size=2000)])

# %% [markdown]
# ## Your survey's size
#
# Set `prevalence` and `design_effect`, or give an earlier survey as `survey` to take them from.
#
# An earlier survey's own design effect mixes the size of its clusters with its
# [weights](../book/glossary.md#sampling-weight) and its strata, and the new survey need have none
# of them. So the library carries over $\rho$, and finds $D$ from equations 12.8 and 12.7. It adds
# clusters if $b$ would be above 50.
#
# <details class="algebra"><summary>How ρ comes from an earlier survey</summary>
#
# Score each person 1 for a case and 0 otherwise. Let $s_w^2$ be the mean of the variances within
# clusters, and $s_m^2$ the variance of the clusters' means. Even with no clustering, $s_m^2$ would
# be about $s_w^2/b$. The excess is the variance between clusters:
#
# $$
# s_c^2 = s_m^2 - \frac{s_w^2}{b} , \qquad \rho = \frac{s_c^2}{s_c^2 + s_w^2} .
# $$
#
# That is for equal clusters. The library's form also allows for unequal ones, weights and strata,
# and keeps $\rho$ between 0 and 0.99.
#
# For PROBIT, a person who is $y$ SDs from the mean scores $y + z\,(y^2 - 1)/2$, their pull on the
# estimate through the mean and the SD. On a normal curve that score has the variance $1 + z^2/2$.
# If the earlier survey's is larger, the ratio of the two multiplies both the $n_1$ of equation 12.8
# and the $D$ of equation 12.7.
#
# </details>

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
say(plan_report.size_in_words(plan), kind="key")
plan_report.show_assurance(plan, seed)
plan_report.show_households(plan, household_size, under_five)
say(*plan_report.cautions(plan), kind="caution")

# %% [markdown]
# <details class="algebra"><summary>Why only a chance?</summary>
#
# The new survey's prevalence and design effect will come out above the
# assumed ones about as often as below, and its interval uses Student's $t$. The chance comes from
# 2,000 simulated surveys. Each first draws a true prevalence and $\rho$ that fit the earlier
# survey, if there is one. It does not allow for a real change since then.
#
# </details>
#
# The default design effect of 1.5 is a little above the median of 1.35 for wasting in 380 surveys
# ([Hulland et al. 2016](../book/references.md#hulland-2016)).
#
# Table 12.2 takes this plan through equations 12.1 to 12.5. Table 12.3 shares the people among the
# clusters, rounding up again so that the clusters are equal.

# %% tags=["remove-input"]
numbered("Table 12.2", "Table 12.3")
plan_report.show_working(plan, "working")
plan_report.show_sizes(plan, "sample_size")
say(plan_report.methods_compared(plan))
others = [100, 200, 400, 600, 900]
if len(plan.other_sizes(others)):
    say("If the budget fixes the size, Table 12.4 turns the same equations round to give e.")
numbered("Table 12.4")
with folded_tables():
    plan_report.show_other_sizes(plan, others, "precision")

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
# H = \frac{n}{0.9\,h\,u} \tag{12.9}
# $$
#
# households, rounded up. Non-response is allowed for once: our $n$ already includes it. Here are
# 720 children, where households have six people and a fifth of them are under five.

# %%
round(720 / (0.9 * 6 * 0.2), 1), households(720, household_size=6, under_five=0.2)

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
# To see why, let village $i$ hold $N_i$ of the $N$ people. The $m$ steps are $N/m$ long, so on
# average $m N_i/N$ of them land in it. Each takes $b$ of its people, so one person's chance is
#
# $$
# \frac{m\,N_i}{N} \cdot \frac{b}{N_i} = \frac{m\,b}{N} , \tag{12.10}
# $$
#
# whatever the size of their village. Table 12.5 chooses four clusters from a made-up list of 2,000
# people. The step is 500, and the random start, between 0 and 500, happens to be 256.
#
# **Table 12.5. Choosing four clusters in proportion to size.**
#
# | Village | Population | Running total | Step that lands here |
# | --- | --- | --- | --- |
# | A | 200 | 200 | |
# | B | 100 | 300 | 256 |
# | C | 900 | 1,200 | 756 |
# | D | 300 | 1,500 | 1,256 |
# | E | 100 | 1,600 | |
# | F | 400 | 2,000 | 1,756 |
#
# Each step chooses the first village whose running total is above it. Village C is longer than a
# step, so it is sure of one cluster, and most starts would give it two.

# %%
six = pd.DataFrame({"village": list("ABCDEF"), "pop": [200, 100, 900, 300, 100, 400]})
steps = 500 * (np.random.default_rng(1).random() + np.arange(4))
hits = np.searchsorted(six["pop"].cumsum(), steps, side="right")
print("Steps", *steps.round().astype(int), "land in", *six["village"][hits])

# %% [markdown]
# With the same seed, the library chooses the same villages.

# %%
print(*select_by_size(six, 4, seed=1)["village"])

# %% [markdown]
# **Evenly down a sorted list**, as in RAM-OP. Sort the villages, say by urban or rural and then
# by ward, and step along them as if each had a population of 1. The sorting spreads the sample,
# which is called **implicit stratification**. Among $M$ villages, a person's chance is now
# $(m/M)(b/N_i)$. It is less in a large village, so the analysis must weight by $N_i/b$.
#
# Table 12.6 and Table 12.7 make both selections for the plan.

# %%
order = sort_by or ([] if villages else ["setting", "ward"])
listed = read_villages(villages or example_path("villages"), order, columns if villages else None)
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
numbered("Table 12.6", "Table 12.7")
for chosen, how, name in (
    (by_size, "in proportion to size", "psus_by_size"),
    (evenly, "evenly", "psus_evenly"),
):
    show_table(chosen, f"{len(chosen)} PSUs chosen {how}.", name, {"pop": 0}, folded=True)

# %% [markdown]
# A chosen village is a primary sampling unit (PSU). The `psu` and `pop` of Table 12.7 are the
# `psu_population` file for the RAM-OP analysis of [Chapter 13](ram_op.ipynb). The factor by which
# weights multiply the variance is the mean of their squares over the square of their mean.
#
# ## The cost
#
# The paper prices each item as a unit cost times a number of units, for a RAM-OP survey of 196
# people and a SMART survey of 702 in Tanzania in 2014 (Table 12.8). To use your own prices, edit
# the table that `malnut run` saves, keep it under a new name, and give it as `costs`.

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
numbered("Table 12.8")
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
# as for [SAM](../book/glossary.md#sam), the real interval is lopsided and wider. No sample size
# removes PROBIT's [bias](../book/glossary.md#bias), or the bias from people who are away from home.
#
# ## Summary
#
# - Sample size grows with the design effect and with the inverse square of the half-width. Allow
#   for a small population first, then for clusters and non-response, and round up last.
# - At the same design effect PROBIT needs fewer people than counting, but more than Box SS says.
#   Clustering can cancel that saving, or reverse it.
# - From an earlier survey, carry over the intra-cluster correlation, not the design effect.
# - Villages chosen with equal chance must be weighted by population; villages chosen by size must
#   not be.
#
# ## Exercises
#
# **Exercise 12.1** (think). With an intra-cluster correlation of 0.05, are 12 clusters of 16 as
# good as 16 clusters of 12?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No. Both measure 192 people, but equation 12.7 gives design effects of 1.75 and 1.55. So they are
# worth 110 and 124 people chosen at random, and the first interval is 6% wider.
#
# </details>
#
# **Exercise 12.2** (compute). Children's mean WHZ is expected to be −0.9, with an SD of 1.1, and
# the design effect to be 1.5. Draw the sample size against the half-width for GAM, by both methods.
# How many are needed for ± 3 points?

# %% tags=["hide-cell"]
# GAM will be near 16%. PROBIT needs about a third fewer children at every half-width.
# Figure: two curves of sample size that fall steeply as the half-width grows, PROBIT's the lower.
z = (-2 + 0.9) / 1.1
gam, half_widths = stats.norm.cdf(z), np.arange(2, 6.1, 0.25)
variances = {"Count": gam * (1 - gam), "PROBIT": stats.norm.pdf(z) ** 2 * (1 + z**2 / 2)}
factor = pd.Series(1.5 * (1.96 / (half_widths / 100)) ** 2, half_widths)
needed = pd.DataFrame({method: np.ceil(v * factor) for method, v in variances.items()})
sns.lineplot(needed).set(xlabel="Half-width (percentage points)", ylabel="Children")
needed.loc[[3]].astype(int)

# %% [markdown]
# **Exercise 12.3** (compute). What do the paper's two surveys cost if a team vehicle is 300 dollars
# a day?

# %% tags=["hide-cell"]
# Change one unit cost, multiply by the units, and add up. The totals are in dollars.
items = survey_costs().set_index("item")
items.loc["Team vehicles", "unit_cost"] = 300
print("RAM-OP", round((items["unit_cost"] * items["ram_op_units"]).sum()))
print("SMART", round((items["unit_cost"] * items["smart_units"]).sum()))

# %% [markdown]
# **Exercise 12.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `burundi`. It has no weights or strata, so equation 12.7 turns its design effect into a rough
# $\rho$. How many children must be measured to count GAM by WHZ to ± 4 points next time, in 30
# clusters and in 60?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import math
# import malnut
#
# burundi = malnut.read_survey("burundi")
# gam = malnut.estimate(burundi, index="whz", method="classic").iloc[0]
# p, size = gam["estimate"], gam["n"] / burundi.data["cluster"].nunique()
# rho = (gam["deff"] - 1) / (size - 1)
# n0 = p * (1 - p) * (1.96 / 0.04) ** 2
# print(f"GAM {p:.1%}, D {gam['deff']:.2f}, rho {rho:.3f}, n0 {n0:.0f}")
# for m in (30, 60):
#     b = math.ceil(n0 * (1 - rho) / (m - n0 * rho))
#     print(f"{m} clusters of {b}, making {m * b}")
# ```
#
# ```text
# GAM 7.3%, D 2.14, rho 0.089, n0 162
# 30 clusters of 10, making 300
# 60 clusters of 4, making 240
# ```
#
# More clusters give the same precision with fewer children, because smaller clusters have a smaller
# design effect. Set the saving against the cost of the travel.
#
# </details>
