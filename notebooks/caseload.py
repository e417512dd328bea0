# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 16. Burden and caseload
#
# A survey finds 2% [SAM](../book/glossary.md#sam) among 100,000 children. That is 2,000 cases
# today. For how many should you order a year's treatment?
#
# After this chapter you will be able to:
#
# - explain why a year holds many more cases than a survey finds;
# - turn a prevalence into a burden, a caseload and a quantity to order;
# - say why the usual correction factor of 1.6 can be far too low.

# %% tags=["parameters"]
# malnut run caseload -p survey my_survey.xlsx -p population_size 60000 -p coverage 45% -p k 4
survey = None  # a survey, to take the prevalence from
prevalence = None  # the prevalence, if no survey is given, like "2% (1.2; 3.1)"
population_size = None  # the children aged 6 to 59 months, for one area
coverage = None  # the share of cases that the programme reaches, like "45% (35; 55)"
k = None  # new cases in a year for each existing one, like "4 (2.5; 6.2)"
areas = None  # each area's population, prevalence, coverage or K
months = 12.0  # the period to order for, in months
sachets_per_child = 150.0  # the sachets for one admission
assurance = 0.9  # the probability of having enough
by = None  # a column of areas or other groups, such as district
index = None  # what the programme admits by: "muac", "whz" or "either"; None takes MUAC
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
smart_flags = False  # also set aside WHZ more than 3 from the mean
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import seaborn as sns
from scipy import stats

import malnut
from malnut.burden import (
    DEFAULT_K,
    Interval,
    burden,
    caseload,
    k_from_duration,
    supplies,
)
from malnut.display import (
    k_figures,
    number,
    numbered,
    percent,
    say,
    show_figure,
    show_survey,
    show_widget,
    start_chapter,
    supply_tables,
    with_limits,
)
from malnut.evidence import PROGRAMME, published
from malnut.programmes import gather_areas, read_programme
from malnut.teaching import bathtub, example_path, survey_or_example

start_chapter("caseload", globals())

# %% [markdown]
# ## The bathtub
#
# A survey is a snapshot. It misses the child who recovered last month, and the one who will fall
# ill next week. Think of a bath with the tap running and the plug out (Figure 16.1).

# %% tags=["remove-input"]
numbered("Figure 16.1")
show_figure(
    k_figures.bathtub_drawing(),
    "The bathtub model. A survey measures the level, but a programme must treat the flow.",
    "Water runs from a tap marked incidence into a tub marked prevalence, and out through a "
    "drain marked recovery and death.",
)

# %% [markdown]
# The same level can hide a trickle or a torrent. We simulate two districts of 100,000 children,
# day by day. Both hold steady at 2% SAM, but an episode lasts 7.5 months on average in one and
# 1.5 months in the other. Figure 16.2 follows them for a year.

# %%
slow = bathtub(100_000, prevalence=0.02, episode_months=7.5, seed=seed)
fast = bathtub(100_000, prevalence=0.02, episode_months=1.5, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 16.2")
show_figure(
    k_figures.bathtub_runs({"Episodes of 7.5 months": slow, "Episodes of 1.5 months": fast}),
    "Two synthetic districts that no survey could tell apart.",
    "Cases on the day stay level at 2,000 in both panels. All cases so far rise gently in the "
    "first and steeply in the second.",
)
say(
    f"By the end of the year the first has had {number(slow['so_far'].iloc[-1])} cases and the "
    f"second {number(fast['so_far'].iloc[-1])}."
)

# %% [markdown]
# ## The method
#
# If the level is steady, the cases are replaced once in each average episode. The number of times
# that happens in the planning period is the [incidence correction
# factor](../book/glossary.md#incidence-correction-factor-k). For a period of $T$ months and
# episodes that last $d$ months on average,
#
# $$
# K = \frac{T}{d} . \tag{16.1}
# $$
#
# To see why, take $N$ children and a [prevalence](../book/glossary.md#prevalence) $P$, so that
# there are $NP$ cases. Each month a share $1/d$ of them recover or die. The level holds only if as
# many fall ill, which in $T$ months makes $NPT/d = NPK$ new cases beside the $NP$ at the start.
# Together they are the [burden](../book/glossary.md#burden) $B$. A programme reaches a share $C$ of
# cases, its [coverage](../book/glossary.md#coverage-of-a-programme), and so admits a
# [caseload](../book/glossary.md#caseload) $L$ ([Bulti et al.
# 2017](../book/references.md#bulti-2017)):
#
# $$
# \begin{aligned}
# B &= NP\,(1 + K), \\
# L &= CNP\,(1 + K).
# \end{aligned} \tag{16.2}
# $$

# %%
K = 12 / 1.5
100_000 * 0.02 * (1 + K)

# %% [markdown]
# That is close to the simulation of the second district, and the library agrees.

# %%
burden(population=100_000, prevalence=0.02, k=k_from_duration(episode_months=1.5))

# %% [markdown]
# K belongs to a period. For six months it is half as large, but the 1 in $1 + K$ stays, so half a
# year needs more than half a year's supplies. Burden counts episodes: a child who relapses is
# counted twice.

# %% tags=["remove-input"]
show_widget("caseload")

# %% [markdown]
# ## Why 1.6 fails
#
# Planners have long used $K = 1.6$, from two cohort studies in which an untreated episode lasted
# 7.5 months (Garenne et al. 2009, as cited by Bulti). For northern Nigeria in 2014, Bulti prints
# a forecast of 54,063 on that basis.

# %%
round(caseload(population=3_550_827, prevalence=0.016, coverage=0.366, k=1.6))

# %% tags=["remove-input"]
year = read_programme(PROGRAMME).periods[0]
expected = year.enrolled * (1 + DEFAULT_K)
say(
    f"The programme admitted {number(year.admissions.estimate)}. Supplies ordered for the "
    f"forecast would have treated {percent(expected / year.admissions.estimate, 0)} of them."
)

# %% [markdown]
# There is no reason for one duration to hold everywhere. Treatment shortens episodes, and so does
# death. A cohort measured every few months misses the short episodes altogether. Every later
# study that Bulti lists found a larger K, and so have two since (Figure 16.3).

# %% tags=["remove-input"]
studies = published("bulti_other_studies")
ranges = {
    f"{row.place}, {row.years}\n{row.study}": Interval(
        np.nan if row.lower < row.upper else row.lower, row.lower, row.upper
    )
    for row in studies.itertuples()
}
for row in published("later_k").query("indicator == 'sam'").itertuples():
    ranges[f"{row.place}\n{row.study}"] = Interval(row.k, row.k, row.k)
numbered("Figure 16.3")
show_figure(
    k_figures.k_ranges(ranges),
    "Published values of K, the first six as cited by Bulti et al. (2017). A bar spans a study's "
    "methods and settings; it is not a confidence interval.",
    "Nine values or ranges between about 2 and 17, all to the right of a line at 1.6.",
)
alike = studies[studies["place"] != "Burkina Faso"]
say(
    "The first Burkina Faso study used a wider definition for new cases than for existing ones, which "
    f"inflates K. Bulti's others run from {alike['lower'].min():g} to {alike['upper'].max():g}, and the "
    f"top of that range means {(1 + alike['upper'].max()) / (1 + alike['lower'].min()):.1f} times "
    "the caseload of the bottom. Borrowing another country's K is no remedy; Chapter 17 "
    "finds your own."
)

# %% [markdown]
# Check which number a source calls K. [Isanaka et al. (2021)](../book/references.md#isanaka-2021)
# pooled 352 sites and report 3.6, with countries from 1.3 to 30.1. Their abstract divides admissions
# by $CNP$ and subtracts nothing, so we read it as $1 + K$, and draw 2.6. [Barba et al.
# (2020)](../book/references.md#barba-2020) followed cohorts and counted new cases, so theirs are K
# itself; for MAM they found 4.7 and 5.1.
#
# ## The interval of a caseload
#
# Suppose that 60,000 children have 2% SAM (1.2; 2.8), that coverage is 45% (35; 55), and that K is
# 4 (2.5; 6.2). The terms of the caseload multiply, so their logarithms add, and so do the variances
# of those logarithms:
#
# $$
# \sigma^2 = \sigma_P^2 + \sigma_C^2 + \sigma_K^2 . \tag{16.3}
# $$
#
# By equation 3.2, a small error in $\log P$ is the relative error in $P$. So $\sigma_P$ is half the
# interval's width over $1.96\,P$, and likewise for $C$. But if the interval reaches over 1.25 times
# as far up as down, as with few cases, each side is read directly on the log scale. K's always are:
# upwards, $\sigma_K = \log(7.2/5)/1.96$, from $1 + K$ and its upper limit. The limits are $L$
# multiplied and divided by $e^{1.96\,\sigma}$, each with its own side's $\sigma$.

# %%
L = 60_000 * 0.02 * 0.45 * (1 + 4)
sigma = np.sqrt((0.008 / 0.02) ** 2 + (0.10 / 0.45) ** 2 + np.log(7.2 / 5) ** 2) / 1.96
round(L), round(L * np.exp(1.96 * sigma))

# %% [markdown]
# Those are the estimate and its upper limit. The library agrees.

# %%
inputs = {"prevalence": "2% (1.2; 2.8)", "coverage": "45% (35; 55)", "k": "4 (2.5; 6.2)"}
print("Caseload:", with_limits(malnut.forecast_caseload(population=60_000, **inputs), 0))

# %% [markdown]
# ## How much to order
#
# Order for the estimate, and you will run out one year in two. To have enough with a probability
# $q$, order for
#
# $$
# L_q = L\,e^{z_q \sigma}, \tag{16.4}
# $$
#
# where $z_q$ is the normal score with a share $q$ below it. A usual allowance for one admission is 136
# sachets of [ready-to-use therapeutic food](../book/glossary.md#rutf) plus a tenth, which makes one
# carton of 150 ([en-net 2016](../book/references.md#en-net-2016)). Use your own programme's
# consumption if you know it. For $q = 0.9$, the cartons are:

# %%
np.ceil(L * np.exp(stats.norm.ppf(0.9) * sigma))

# %% [markdown]
# For several areas, weight each area's $\sigma$ by its share $w_i$ of the total caseload. Errors from
# separate surveys partly cancel, so they add as squares. One coverage survey or one K that serves every
# area is wrong for all of them at once, so its errors add up first. With a prevalence for each area,
#
# $$
# \sigma^2 = \sum_i (w_i\,\sigma_{P,i})^2 + \sigma_C^2 + \sigma_K^2 . \tag{16.5}
# $$
#
# However many areas there are, the last two terms do not shrink. The library adds up random draws,
# which comes to nearly the same. Here are three synthetic districts that share a coverage and a K.
# The order for all three is less than the sum of their own.

# %%
districts = gather_areas(example_path("areas")).areas
supplies(districts)[["area", "caseload", "caseload_upper", "order"]].round()

# %% [markdown]
# ## Your order
#
# If the programme has past admissions, [order from those](order.ipynb). If not, give a `survey` or a
# `prevalence`, with `population_size`, `coverage` and `k`, or
# [a table of areas](../book/your_data.md#a-table-of-areas). With none of them, we take the synthetic
# survey, and the other figures from the example above. Table 16.1 has the figures as they were
# understood, Table 16.2 the order, and Figure 16.4 what more certainty would cost.

# %%
given = {"prevalence": prevalence, "population_size": population_size, "coverage": coverage, "k": k}
is_example = survey is None and areas is None and all(value is None for value in given.values())
if is_example:
    given = {"population_size": 60_000, "coverage": inputs["coverage"], "k": inputs["k"]}

# %% tags=["hide-input"]
data = None
if survey or is_example:
    data = survey_or_example(
        survey, population, columns, psu_population, counts_only=True, rules=rules
    )

# %%
needs = gather_areas(
    areas,
    data,
    index=index,
    by=by,
    months=months,
    columns=columns,
    smart_flags=smart_flags,
    **given,
)
order = supplies(needs.areas, sachets_per_child, assurance)

# %% tags=["remove-input"]
if data:
    show_survey(data)
numbered("Table 16.1", "Table 16.2", "Figure 16.4")
supply_tables.show_inputs(needs)
say(*needs.cautions, kind="caution")
per = ", for every 10,000 children" if needs.is_a_rate else ""
supply_tables.show_order(needs.areas, order, sachets_per_child, assurance, per)
show_figure(
    supply_tables.assurance_curve(needs.areas, sachets_per_child, assurance),
    "What certainty costs: the cartons needed for each probability of having enough.",
    "A curve that rises slowly from a probability of 50%, and steeply above 90%.",
)

# %% [markdown]
# ## Where it fails
#
# - **The level is not steady.** A survey in the hungry season overstates the year's average, and
#   one after the harvest understates it.
# - **The definitions differ.** If the programme admits on MUAC, the prevalence must be by MUAC.
# - **Flags differ.** Leaving out the children that SMART [flags](../book/glossary.md#flag) can halve SAM
#   by WHZ. The page shows both; use the rule on which K was calibrated.
# - **The programme is already running.** Its first cases were admitted last year, so part of a year
#   needs only that part of a year's caseload.
# - **The area is small.** The limits are for the expected caseload. Where that is only a hundred,
#   chance adds about twenty either way.
# - **People move.** Displacement changes $N$, $P$ and $C$ at once.
# - **Coverage changes K.** Treating more children shortens the average episode, so a K found at
#   low coverage may not hold after a scale-up.
#
# ## Summary
#
# - Prevalence counts the cases on one day. Burden adds those that arise later, and caseload is
#   the part of the burden that a programme reaches.
# - K is the planning period over the length of an episode. It differs widely between places, and
#   1.6 is below every published value in Bulti's table.
# - Order for a high quantile, not for the estimate. Errors that the areas share do not average away.
#
# ## Exercises
#
# **Exercise 16.1** (think). A planner orders for each quarter with equation 16.2, and adds the four
# orders up. Why is that more than the order for the year?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Each quarter counts the cases present at its start, so the 1 in $1 + K$ is counted four times. In
# the later quarters those children have already been counted as new cases. Work out the year, and
# share it among the quarters.
#
# </details>
#
# **Exercise 16.2** (compute). Check equation 16.4 by simulation. Draw the example's prevalence,
# coverage and $1 + K$ 100,000 times, each with its own $\sigma$ on the log scale. How often is the
# order enough?

# %% tags=["hide-cell"]
# About nine times in ten. The long upper tail is why the order lies so far above the estimate.
# Figure: a lopsided histogram of caseloads, with the order marked well to the right of its peak.
rng = np.random.default_rng(seed)
sigmas = np.array([0.008 / 0.02, 0.10 / 0.45, np.log(7.2 / 5)]) / 1.96
draws = 60_000 * rng.lognormal(np.log([0.02, 0.45, 5]), sigmas, (100_000, 3)).prod(axis=1)
cartons = L * np.exp(stats.norm.ppf(0.9) * sigma)
axes = sns.histplot(draws, bins=80, stat="percent")
axes.axvline(cartons, color="black")
axes.set(xlabel="Caseload", ylabel="Draws (%)")
round(np.mean(draws <= cartons), 2)

# %% [markdown]
# **Exercise 16.3** (real survey). Suppose that the public survey `kabul` describes 50,000 children,
# that coverage is 50% and that K is 4. How does the caseload depend on the admission criteria?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# survey = malnut.read_survey("kabul")
# for index in ("muac", "whz", "either"):
#     table = malnut.estimate(survey, index=index, method="classic")
#     sam = table.set_index("indicator").loc["sam", "estimate"]
#     print(f"{index}: SAM {sam:.1%}, caseload {50_000 * sam * 0.5 * (1 + 4):,.0f}")
# ```
#
# ```text
# muac: SAM 1.0%, caseload 1,289
# whz: SAM 1.5%, caseload 1,861
# either: SAM 2.3%, caseload 2,864
# ```
#
# MUAC and WHZ find mostly different children, so a programme that admits on both needs over twice
# the supplies that MUAC alone suggests.
#
# </details>
