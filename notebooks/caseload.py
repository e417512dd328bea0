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
# A programme to treat [SAM](../book/glossary.md#sam) will open in a district of 100,000 children. A
# survey finds that 2% of them have SAM, so there are 2,000 cases today. How many children will need
# treatment during the first year?
#
# After this chapter you will be able to:
#
# - explain why there are many more cases in a year than a survey finds on one day;
# - calculate a burden and a caseload from a prevalence, with confidence intervals;
# - explain why the conventional correction factor of 1.6 is often much too low;
# - calculate the quantity to order for an area that has no past admissions.
#
# This book has one rule for ordering supplies. **If an area has past admissions, order from
# those**, and adjust the forecast for any new survey, population or target coverage.
# [Chapter 18](forecasting.ipynb) explains how. The equation in this chapter has two other uses. It
# gives an order for an area that has no past admissions, and it estimates how many cases need
# treatment, including those who are not reached.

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
    Interval,
    burden,
    calibrate,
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
# ## Prevalence and incidence
#
# A survey measures [prevalence](../book/glossary.md#prevalence): the share of children who are
# cases on one day. It does not count the child who recovered last month, or the child who will
# become ill next week. The rate at which new cases arise is called **incidence**.
#
# Epidemiologists often explain the difference with a bathtub (Figure 16.1). Water flows in from the
# tap, as new cases arise. Water flows out through the drain, as children recover or die. The level
# of the water is the prevalence.

# %% tags=["remove-input"]
numbered("Figure 16.1")
show_figure(
    k_figures.bathtub_drawing(),
    "The bathtub model. A survey measures the level of the water (prevalence). A programme must "
    "also treat the new cases that flow in (incidence).",
    "Water runs from a tap marked incidence into a tub marked prevalence, and out through a "
    "drain marked recovery and death.",
)

# %% [markdown]
# The level can be the same whether the water flows slowly or quickly. In the same way, two
# districts can have the same prevalence and very different numbers of new cases. The difference
# depends on the length of an **episode**, which is the time for which a child remains a case.
#
# To see this, we simulate two districts of 100,000 children, day by day. The prevalence of SAM
# stays at about 2% in both. An episode lasts 7.5 months on average in the first district, and 1.5
# months in the second. Figure 16.2 follows both districts for a year.

# %%
slow = bathtub(100_000, prevalence=0.02, episode_months=7.5, seed=seed)
fast = bathtub(100_000, prevalence=0.02, episode_months=1.5, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 16.2")
show_figure(
    k_figures.bathtub_runs({"Episodes of 7.5 months": slow, "Episodes of 1.5 months": fast}),
    "Two synthetic districts with the same prevalence. Cumulative cases are the cases at the start "
    "plus all the new cases since then.",
    "Cases on each day stay level at 2,000 in both panels. Cumulative cases rise slowly in the "
    "first panel and steeply in the second.",
)
say(
    "A survey would find about the same prevalence in both districts. But by the end of the year, "
    f"the first district has had {number(slow['so_far'].iloc[-1])} cases, and the second has had "
    f"{number(fast['so_far'].iloc[-1])}."
)

# %% [markdown]
# ## The caseload equation
#
# Take a population of $N$ children with a prevalence $P$. On any day there are $NP$ cases. Suppose
# that an episode lasts $d$ months on average, and that the prevalence stays the same.
#
# 1. Each month, a share $1/d$ of the cases recover or die. That is $NP/d$ children.
# 2. The prevalence stays the same, so $NP/d$ new cases must also arise each month.
# 3. In a planning period of $T$ months, there are therefore $NP \times T/d$ new cases.
#
# The ratio $T/d$ is called the
# [incidence correction factor](../book/glossary.md#incidence-correction-factor-k), $K$. It is the
# number of new cases in the period for each case that is present at the start:
#
# $$
# K = \frac{T}{d} . \tag{16.1}
# $$
#
# The [burden](../book/glossary.md#burden) $B$ is the number of all cases in the period: the $NP$
# cases at the start plus the $NPK$ new cases. A programme reaches only a share $C$ of the cases,
# which is called its [coverage](../book/glossary.md#coverage-of-a-programme). The number that it
# admits is the [caseload](../book/glossary.md#caseload) $L$
# ([Bulti et al. 2017](../book/references.md#bulti-2017)):
#
# $$
# \begin{aligned}
# B &= NP\,(1 + K), \\
# L &= CNP\,(1 + K).
# \end{aligned} \tag{16.2}
# $$
#
# We call the second line the **caseload equation**. Here is the burden for one year in the second
# district, where an episode lasts 1.5 months.

# %%
K = 12 / 1.5
print(f"K: {K:.0f}")
print(f"Burden: {100_000 * 0.02 * (1 + K):,.0f} cases")

# %% [markdown]
# This is close to the number of cases in the simulation of that district. The book's Python
# library, `malnut`, gives the same result.

# %%
cases = burden(population=100_000, prevalence=0.02, k=k_from_duration(episode_months=1.5))
print(f"Burden: {cases:,.0f} cases")

# %% [markdown]
# Two details are easy to get wrong.
#
# - **K depends on the length of the period.** K for six months is half of K for a year. The 1 in
#   $1 + K$ is not halved, because all the cases at the start still need treatment. So a new
#   programme needs more than half of its first year's supplies in the first six months.
# - **The burden counts episodes, not children.** A child who recovers and becomes a case again is
#   counted twice.
#
# Use the calculator to see how the caseload changes with K, coverage and prevalence.

# %% tags=["remove-input"]
show_widget("caseload")

# %% [markdown]
# ## The conventional K of 1.6
#
# For many years, planners have used $K = 1.6$ for a year. This value comes from two cohort studies,
# which are studies that follow the same children over time. In those studies an untreated episode
# lasted 7.5 months, and $12/7.5 = 1.6$ (Garenne et al. 2009, as cited by Bulti et al.).
#
# Bulti et al. tried this value in northern Nigeria. For 2014, their paper gives a forecast of
# 54,063 admissions. We get the same number from their population, prevalence and coverage.

# %%
expected = caseload(population=3_550_827, prevalence=0.016, coverage=0.366, k=1.6)
print(f"Forecast with K = 1.6: {expected:,.0f} admissions")

# %% tags=["remove-input"]
year = read_programme(PROGRAMME).periods[0]
admitted = year.admissions.estimate
say(
    f"In fact the programme admitted {number(admitted)} children. Supplies ordered for the "
    f"forecast would have treated only {percent(expected / admitted, 0)} of them."
)

# %% [markdown]
# ## Published values of K
#
# There is no reason to expect the same length of episode everywhere. Treatment shortens episodes,
# and so does death. Also, a cohort study that measures the children only every few months does not
# see the short episodes that start and end between two visits. Its average episode is then too
# long, so its K is too low. Figure 16.3 shows the values that later studies have found.

# %% tags=["remove-input"]
studies = published("bulti_other_studies")
ranges = {
    f"{row.place}, {row.years}\n{row.study}": Interval(
        np.nan if row.lower < row.upper else row.lower, row.lower, row.upper
    )
    for row in studies.itertuples()
}
nigerian = np.mean([calibrate(each).estimate for each in read_programme(PROGRAMME).periods])
ranges["Northern Nigeria\nBulti et al. 2017"] = Interval(nigerian, nigerian, nigerian)
for row in published("later_k").query("indicator == 'sam'").itertuples():
    ranges[f"{row.place}\n{row.study}"] = Interval(row.k, row.k, row.k)
ranges["Lowest to highest of 20 countries\nIsanaka et al. 2021"] = Interval(
    np.nan, 1.3 - 1, 30.1 - 1
)
numbered("Figure 16.3")
show_figure(
    k_figures.k_ranges(ranges),
    "Published values of K for SAM. The first six are as cited by Bulti et al. (2017). A bar shows "
    "the range over a study's methods or places. It is not a confidence interval.",
    "Ten values or ranges lie between about 2 and 17, to the right of a line at 1.6. The last "
    "range, for 20 countries, runs from below that line to about 29.",
)
alike = studies[studies["place"] != "Burkina Faso"]
lowest, highest = alike["lower"].min(), alike["upper"].max()
say(
    "Every study that Bulti et al. list found a K above 1.6. The Burkina Faso study in their list "
    "used a wider definition for new cases than for existing cases, so its K is too high. The "
    f"others found values from {lowest:g} to {highest:g}. The highest of these gives "
    f"{(1 + highest) / (1 + lowest):.1f} times the caseload of the lowest. A K from another country "
    "is therefore only a very uncertain guide."
)

# %% [markdown]
# When you read a study, check whether its factor is $K$ or $1 + K$.
#
# - [Barba et al. (2020)](../book/references.md#barba-2020) followed cohorts and counted the new
#   cases, so their factors are $K$. For [MAM](../book/glossary.md#mam) they found 4.7 and 5.1.
# - [Isanaka et al. (2021)](../book/references.md#isanaka-2021) combined 352 sites in 20 countries
#   by [meta-analysis](../book/glossary.md#meta-analysis). They report 3.6 overall, and from 1.3 to
#   30.1 for single countries. According to their abstract, they divided the admissions by $CNP$. By
#   equation 16.2, that ratio is $1 + K$. We therefore read their factors as $1 + K$, and
#   Figure 16.3 shows each of them minus 1.
#
# ### Two very different values for Nigeria
#
# The lowest factor of Isanaka et al., 1.3, is for Nigeria. Bulti et al. found a K of 13 in the same
# country, as the mean of two years. Their $1 + K$ is therefore 14, which is about ten times 1.3. If
# 1.3 is really a $K$, we must compare it with 13, which is also ten times as large. Sampling error
# in Bulti's surveys cannot explain this difference, because the lower 95% limits of their K are
# about 6.
#
# We have read only the abstract of Isanaka et al., so we do not know the cause. But both studies
# calculate the factor from four numbers: the admissions, the coverage, the population and the
# prevalence. A difference in any of them changes the factor. These are the possible causes:
#
# - **Different places and years.** Bulti's K is for the districts of one programme in the north, in
#   2014 and 2015. The other study may have used other sites.
# - **A different definition of a case.** Bulti's prevalence is by MUAC or oedema. A prevalence that
#   also includes low WHZ is higher, and gives a lower factor for the same admissions.
# - **A different population or coverage.** Bulti counts only the children in districts that had the
#   service, and takes the coverage from one survey. A larger population or a higher coverage gives
#   a lower factor.
# - **Errors in the admissions.** Missing reports lower the factor. Children who come from a
#   neighbouring country, or who register at two sites, raise it. Bulti et al. mention these last
#   two errors, and think that their effect was small.
#
# Such differences multiply. As an illustration, we keep Nigeria's admissions for 2014, and change
# only the prevalence and the coverage.

# %%
for P, C in [(0.016, 0.366), (0.032, 0.366), (0.032, 0.70)]:
    print(f"Prevalence {P:.1%}, coverage {C:.1%}: K = {320_047 / (C * 3_550_827 * P) - 1:.1f}")

# %% [markdown]
# The first line uses Bulti's figures for 2014 alone. The other two use invented figures, and give
# much lower values of K for exactly the same admissions. So a published K depends on how its inputs
# were measured, as well as on the illness. This is one reason to order from an area's own
# admissions whenever it has any.
#
# ## The confidence interval of a caseload
#
# Each input of the caseload equation is an estimate, so the caseload is uncertain too. Suppose that
# a programme will open in a district of 60,000 children. These are its figures, with the 95%
# confidence limits in brackets:
#
# - the prevalence of SAM is 2% (1.2; 2.8);
# - the expected coverage is 45% (35; 55);
# - K is 4 (2.5; 6.2).
#
# The equation multiplies its inputs, so it is easier to work with natural logarithms, which are
# added: $\log L = \log N + \log P + \log C + \log(1 + K)$. Let $\sigma_P$, $\sigma_C$ and
# $\sigma_K$ be the [standard errors](../book/glossary.md#standard-error-se) of $\log P$, $\log C$
# and $\log(1 + K)$. We treat $N$ as exact. The three errors are independent, so their
# [variances](../book/glossary.md#variance) add up to the variance $\sigma^2$ of $\log L$:
#
# $$
# \sigma^2 = \sigma_P^2 + \sigma_C^2 + \sigma_K^2 . \tag{16.3}
# $$
#
# We find each standard error from the confidence limits.
#
# - **For the prevalence and the coverage**, first find the standard error of the estimate. Then
#   divide it by the estimate. The result is approximately the standard error of the logarithm. This
#   follows from the [delta method](../book/glossary.md#delta-method) (equation 3.2). The margin of
#   error, which is half the width of the interval, is 1.96 standard errors. Our prevalence of 0.02
#   has a margin of error of 0.008, so $\sigma_P = 0.008/(1.96 \times 0.02)$.
# - **For K**, the interval is not symmetrical, so we treat each side separately. Here $1 + K$ is 5
#   and its upper limit is 7.2. For the upper side, $\sigma_K = \log(7.2/5)/1.96$.
#
# The upper 95% limit of the caseload is then $L$ multiplied by $e^{1.96\,\sigma}$.

# %%
L = 60_000 * 0.02 * 0.45 * (1 + 4)
sigmas = np.array([0.008 / 0.02, 0.10 / 0.45, np.log(7.2 / 5)]) / 1.96
sigma = np.sqrt(np.sum(sigmas**2))
print(f"Caseload: {L:,.0f}")
print(f"Upper 95% limit: {L * np.exp(1.96 * sigma):,.0f}")

# %% [markdown]
# For the lower limit, calculate $\sigma$ again with the lower limit of K, and divide $L$ by
# $e^{1.96\,\sigma}$. The library gives both limits.

# %%
inputs = {"prevalence": "2% (1.2; 2.8)", "coverage": "45% (35; 55)", "k": "4 (2.5; 6.2)"}
forecast = malnut.forecast_caseload(population=60_000, **inputs)
print("Caseload (95% limits):", with_limits(forecast, 0))

# %% tags=["remove-input"]
say(
    f"The upper limit is {forecast.upper / forecast.lower:.1f} times the lower limit. An order must "
    "allow for this uncertainty."
)

# %% [markdown]
# <details class="algebra"><summary>If the interval of a prevalence is not symmetrical</summary>
#
# When a survey finds few cases, the upper limit of the prevalence is further from the estimate than
# the lower limit is. If it is more than 1.25 times as far, the library treats each side separately,
# as it does for K. For the upper side, $\sigma_P = \log(\text{upper}/P)/1.96$. The same rule
# applies to coverage.
#
# </details>
#
# ## The quantity to order for a new programme
#
# If the inputs have no bias, the true caseload is as likely to be above the estimate as below it.
# If you order exactly the estimate, the probability of a shortage is therefore 50%. A safer order
# adds a **safety margin**. Choose the probability $q$ of having enough, which the settings call the
# `assurance`. Then order for this number of admissions:
#
# $$
# L_q = L\,e^{z_q \sigma}. \tag{16.4}
# $$
#
# Here $z_q$ is the number of standard errors to add. It comes from the standard normal
# distribution. For $q = 0.9$ it is 1.28, because 90% of that distribution lies below 1.28.
#
# Next, convert the admissions into cartons of
# [ready-to-use therapeutic food](../book/glossary.md#rutf) (RUTF). A usual allowance for one
# admission is 136 sachets plus 10%. That is 150 sachets, or one carton
# ([en-net 2016](../book/references.md#en-net-2016)). If you know how many sachets your programme
# really uses for each child, use that number. Here we allow one carton for each admission, so the
# number of cartons is $L_q$, rounded up.

# %%
cartons = np.ceil(L * np.exp(stats.norm.ppf(0.9) * sigma))
print(f"Order: {cartons:,.0f} cartons")

# %% [markdown]
# This order has a 90% probability of being enough, if the inputs and their limits are right. The
# function `malnut.order` does the same calculation when it is given no past admissions.

# %%
row = malnut.order(population_size=60_000, **inputs).iloc[-1]
print(f"Order: {row['order']:,.0f} cartons, based on {row['basis']}")

# %% [markdown]
# ### Several areas
#
# Errors from separate surveys partly cancel in a total, because one survey is too high while
# another is too low. But if every area uses the same coverage survey or the same K, that error is
# the same in every area, and it does not cancel.
#
# Suppose that each area $i$ has its own prevalence survey, and that all the areas share one
# coverage and one K. Let $w_i$ be the area's share of the total caseload. For the total,
# equation 16.3 becomes
#
# $$
# \sigma^2 = \sum_i (w_i\,\sigma_{P,i})^2 + \sigma_C^2 + \sigma_K^2 . \tag{16.5}
# $$
#
# The first term becomes smaller as areas are added. The last two terms stay the same. The library
# finds the total by simulation, which gives nearly the same result as this equation. Here are three
# synthetic districts that share a coverage and a K. We suppose that none of them has past
# admissions.

# %%
districts = malnut.order(areas=example_path("areas"))
for row in districts.itertuples():
    print(f"{row.area}: caseload {row.caseload:,.0f}, order {row.order:,.0f} cartons")

# %% tags=["remove-input"]
say(
    f"The three separate orders add up to {number(districts['order'][:-1].sum())} cartons. The order "
    "for all areas is smaller, because the districts are unlikely to need their whole safety margins "
    "in the same year. Use the smaller order only if stock can be moved between the districts."
)

# %% [markdown]
# ## Your own area, if it has no past admissions
#
# **If the area has past admissions, do not use this section.** Use [the order page](order.ipynb)
# instead, which calculates an order from your file of admissions.
#
# For an area with no past admissions, give a `survey` or a `prevalence`, together with
# `population_size`, `coverage` and `k`. For several areas, give
# [a table of areas](../book/order_files.md#a-table-of-areas). The best K to give is one from other
# areas of the same programme ([Chapter 17](k_calibration.ipynb)).
#
# If you give no K, the chapter uses two different values. The burden and the caseload use the
# conventional 1.6. But that value is often too low, so the order uses an average of published
# values, with wide limits. The function `malnut.order` uses the same average.
#
# If you give nothing, the chapter takes the prevalence from the synthetic survey, and the other
# figures from the example above.
#
# Table 16.1 shows the figures as they were read, so check it first. Table 16.2 gives the order.
# Figure 16.4 shows how the order would change with the probability of having enough.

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
without_k = supply_tables.with_published_k(needs, given["k"], areas, columns)
supply_tables.show_order(needs.areas, order, sachets_per_child, assurance, per, without_k)
show_figure(
    supply_tables.assurance_curve(without_k or needs.areas, sachets_per_child, assurance),
    "The number of cartons needed for each probability of having enough.",
    "A curve that rises slowly from a probability of 50%, and steeply above 90%.",
)

# %% [markdown]
# ## Where it fails
#
# - **The programme is already running.** The equation then ignores the best evidence, which is the
#   number of children that the programme has admitted. It also counts the cases at the start,
#   although many of them were admitted in the previous period. Order from the admissions
#   ([Chapter 18](forecasting.ipynb)).
# - **The prevalence changes with the season.** A survey in the lean season, when food is scarce,
#   overestimates the average for the year. A survey after the harvest underestimates it.
# - **The definitions of a case differ.** If the programme admits children by MUAC, the prevalence
#   must also be by MUAC.
# - **The cleaning rules differ.** Leaving out the children with SMART
#   [flags](../book/glossary.md#flag) can halve the prevalence of SAM by WHZ, and so halve the
#   caseload. Use the same cleaning rule as the surveys from which K was estimated.
# - **The area is small.** The limits are for the expected caseload, and the actual number also
#   varies by chance. If 100 admissions are expected, chance alone can add or remove about 20.
# - **People move.** Displacement changes the population, the prevalence and the coverage at the
#   same time.
# - **Coverage changes K.** Treating more children shortens the average episode. A K that was
#   estimated at low coverage may therefore be wrong after the programme expands.
#
# ## Summary
#
# - Prevalence counts the cases on one day. The burden also includes the new cases during a period.
#   The caseload is the part of the burden that a programme admits.
# - K is the length of the planning period divided by the average length of an episode. Most
#   published values are above the conventional 1.6, and they differ widely, even within one
#   country.
# - Use the caseload equation for an order only if the area has no past admissions. Otherwise, order
#   from the admissions.
# - Order more than the estimate, to allow for its uncertainty. An error that several areas share
#   does not become smaller in their total.
#
# ## Exercises
#
# **Exercise 16.1** (think). A planner uses equation 16.2 to calculate the caseload of a new
# programme for each quarter of a year, and adds up the four results. Why is the total larger than
# the caseload calculated for the whole year?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The calculation for each quarter includes the cases that are present at the start of that quarter.
# So the 1 in $1 + K$ is counted four times. In the last three quarters, those children have already
# been counted in an earlier quarter. The planner should calculate the caseload for the year, and
# then divide it among the quarters.
#
# </details>
#
# **Exercise 16.2** (compute). Check equation 16.4 by simulation, for the district of 60,000
# children. Draw 100,000 values of the prevalence, the coverage and $1 + K$. For each of the three,
# use a normal distribution on the log scale, with its standard error from `sigmas`. In what
# percentage of the draws is the order enough?

# %% tags=["hide-cell"]
# The order is enough in about 90% of the draws, as intended. The distribution has a long
# upper tail, which is why the order (the black line) is so far above the estimate.
# Figure: a skewed histogram of caseloads, with the order marked well to the right of its peak.
rng = np.random.default_rng(seed)
draws = 60_000 * rng.lognormal(np.log([0.02, 0.45, 5]), sigmas, (100_000, 3)).prod(axis=1)
axes = sns.histplot(draws, bins=80, stat="percent")
axes.axvline(cartons, color="black")
axes.set(xlabel="Caseload (children)", ylabel="Draws (%)")
print(f"The order is enough in {np.mean(draws <= cartons):.0%} of the draws.")

# %% [markdown]
# **Exercise 16.3** (real survey). Suppose that the public survey `kabul` describes 50,000 children
# in an area where a programme will open. Take the coverage as 50% and K as 4. Calculate the
# caseload if the programme admits children by MUAC, by WHZ, or by either of them.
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
# MUAC and WHZ mostly identify different children. In this survey, a programme that admits by either
# index has more than twice the caseload of a programme that admits by MUAC alone.
#
# </details>
