# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 19. A year in River district
#
# You are the nutrition officer of River, a synthetic district of about 70,000 children. It is
# January 2025. By December you must have told the supply office how many cartons to send, and why.
#
# After this chapter you will be able to:
#
# - carry one district from a plan to an order, with each step's result feeding the next;
# - say which step's doubt matters most at the end.

# %% tags=["parameters"]
# malnut run case_study -p seed 2
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns

import malnut
from malnut.burden import calibrate, supplies
from malnut.comparison import read_rounds, track, watch_list
from malnut.display import (
    number,
    numbered,
    percent,
    pick,
    points,
    prevalence,
    say,
    show_estimates,
    start_chapter,
    supply_tables,
    with_limits,
)
from malnut.planning import households
from malnut.programmes import gather_areas, read_reporting
from malnut.reports import watch_report
from malnut.teaching import example_path, river_survey

start_chapter("case_study", globals())

# %% [markdown]
# ## Plan
#
# You expect a [GAM](../book/glossary.md#gam) near 8% by [MUAC](../book/glossary.md#muac), and want
# it to within 2.5 points. You allow for a [design effect](../book/glossary.md#design-effect) of 1.5
# and for 5% who will not be measured. Households have six people, a fifth of them under five
# ([Chapter 12](sample_size.ipynb)).

# %%
children = malnut.sample_size(
    prevalence=0.08, precision=0.025, design_effect=1.5, non_response=0.05
)
children, households(children, household_size=6, under_five=0.2)

# %% [markdown]
# ## Survey
#
# Those are the children to approach and the households to visit. The teams go to 30
# [clusters](../book/glossary.md#cluster), and come back with a row for each child ([Chapter
# 1](measurements.ipynb)).

# %%
each = round(0.95 * children / 30)
january = malnut.read_survey(river_survey(30, each, seed=seed))
len(january)

# %% [markdown]
# ## Check
#
# Quality comes before the estimate ([Chapter 4](quality.ipynb)). The [plausibility
# score](../book/glossary.md#plausibility-score) adds up penalty points, and 25 fails.

# %%
checks = malnut.plausibility(january).set_index("check")
print(f"It scores {checks.at['overall', 'value']:.0f}, which is {checks.at['overall', 'rating']}.")

# %% [markdown]
# ## Estimate
#
# This is a full-size survey, so you count ([Chapter 2](classic.ipynb)). Table 19.1 is what you report.

# %%
baseline = malnut.estimate(january, method="classic")

# %% tags=["remove-input"]
numbered("Table 19.1")
show_estimates(baseline, "Prevalence in synthetic River, January 2025.", "january")
gam, sam = pick(baseline, "classic"), pick(baseline, "classic", "sam")
say(
    f"You planned for a half-width of 2.5 in GAM, and got {points((gam.upper - gam.lower) / 2)}. "
    f"SAM, which sets the order, rests on {sam.cases} cases, and is far less sure for its size."
)

# %% [markdown]
# ## Monitor
#
# Each month a team measures about fifty children. That is too few to count well, so a curve helps,
# with its SD borrowed from the earlier months ([Chapter 15](surveillance.ipynb)). Figure 19.1 shows
# the year.

# %%
rows = pd.read_csv(example_path("rounds")).query("district == 'River'")
year = track(read_rounds(rows, "month", "district"))
alarms = year.query(
    "indicator == 'gam' and method == 'bayes' and "
    "(above_10 >= 0.95 or rise >= 0.95 or above_baseline >= 0.95)"
)

# %% tags=["remove-input"]
numbered("Figure 19.1")
watch_report.show_trends(year, watch_list(year), 0.1, 0.95)
say(
    f"The first alarm comes in {alarms['month'].iloc[0]}. The true rise, which only we can know, "
    "began in 2025-10."
)

# %% [markdown]
# An [alarm](../book/glossary.md#alarm) is a reason to look, and fifty children say almost nothing
# about [SAM](../book/glossary.md#sam). So in December you repeat the full survey, and test the
# difference ([Chapter 14](comparing_surveys.ipynb)).

# %%
december = malnut.read_survey(river_survey(30, each, crisis=True, seed=seed))
change = malnut.compare(december, january).set_index("indicator")
change.round(3)

# %% [markdown]
# ## Calibrate
#
# To turn December's SAM into admissions you need the [correction
# factor](../book/glossary.md#incidence-correction-factor-k) K. River's sites have reported since
# 2021, and there was a survey each year ([Chapter 17](k_calibration.ipynb)). A few reports are
# missing. The sites were open in those months, so you have the gaps filled.

# %%
reporting = read_reporting(example_path("districts"), example_path("admissions"), fill_gaps=True)
past = [period for period in reporting.programme.history if period.area == "River"]
k = malnut.pool_k(calibrate(period) for period in past)
print("Typical K:", with_limits(k.constant))
print("In another year:", with_limits(k.prediction))

# %% [markdown]
# The first K holds if every year is alike. The second is the [prediction
# interval](../book/glossary.md#prediction-interval) for a year that may differ. A crisis is no
# ordinary year, so you take the second.
#
# ## Order
#
# Nobody knows how long the crisis will last, so you order for six months and will survey again. You
# use the last [coverage](../book/glossary.md#coverage-of-a-programme) survey, and want enough with
# a probability of 90% ([Chapter 16](caseload.ipynb)). Table 19.2 has the figures, and Table 19.3 is
# the request. For six months, K is half the year's.

# %%
figures = {"population_size": 70_000, "coverage": past[-1].coverage, "k": k.prediction, "months": 6}
needs = gather_areas(survey=december, **figures)
order = supplies(needs.areas)

# %% tags=["remove-input"]
numbered("Table 19.2", "Table 19.3")
supply_tables.show_inputs(needs)
supply_tables.show_order(needs.areas, order, 150, 0.9)
stale = supplies(gather_areas(survey=january, **figures).areas)
say(
    f"Without the monthly rounds you would have ordered on January's SAM of {prevalence(sam)}: "
    f"{number(stale['order'].iloc[0])} cartons, or "
    f"{percent(stale['order'].iloc[0] / order['order'].iloc[0], 0)} of this order."
)

# %% [markdown]
# ## Where it fails
#
# K and coverage were both measured in ordinary years. In a crisis new cases come faster than the
# level suggests, and coverage may fall as clinics fill, or rise as help arrives. The formula also
# takes December's level as steady for six months. So compare each month's admissions with the
# forecast, and order again early.
#
# ## Summary
#
# - A full survey gives the level, small rounds say when it is out of date, and the programme's own
#   records turn it into admissions.
# - Each step hands on an interval, and the order is set from them all.
#
# ## Exercises
#
# **Exercise 19.1** (think). Why not order straight from the round that raised the alarm, and save a
# survey?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Fifty children hold only a few severe cases, so their SAM could be out severalfold, and the order
# with it. A round that raises an alarm is also likely to have been an unlucky one, which would make
# the order too large.
#
# </details>
#
# **Exercise 19.2** (compute). Split the variance in equation 16.3 among December's SAM, coverage
# and K. Which would you measure better?

# %% tags=["hide-cell"]
# Improve the longest bar. Even a perfect coverage survey would hardly narrow the order.
# Figure: three bars of shares of the variance, of which that for coverage is the shortest.
area = needs.areas[0]
P, C, K = area.figures.prevalence, area.figures.coverage, area.k.over(6)
arms = {
    "SAM": P.upper / P.estimate,
    "Coverage": C.upper / C.estimate,
    "K": (1 + K.upper) / (1 + K.estimate),
}
variances = np.log(pd.Series(arms)) ** 2
shares = 100 * variances / variances.sum()
sns.barplot(shares, orient="h").set(xlabel="Share of the variance (%)")
shares.round().to_frame("Share (%)")

# %% [markdown]
# **Exercise 19.3** (real survey). Check, estimate and forecast for the public surveys `kabul` and
# `somalia`, for every 10,000 children, with a coverage of 50% and a K of 4. Would you sign both
# requests?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# for name in ("kabul", "somalia"):
#     survey = malnut.read_survey(name)
#     rating = malnut.plausibility(survey).set_index("check").loc["overall", "rating"]
#     counted = malnut.estimate(survey, method="classic")
#     plan = malnut.forecast_caseload(population=10_000, prevalence=counted, coverage=0.5, k=4)
#     print(f"{name}: {rating}, {plan.estimate:,.0f} ({plan.lower:,.0f}; {plan.upper:,.0f})")
# ```
#
# ```text
# kabul: acceptable, 258 (132; 500)
# somalia: problematic, 8,276 (7,099; 9,648)
# ```
#
# Not the second. Its interval is narrow for its size, but the survey fails its checks, and no
# interval allows for bad measurement. Have the data checked at once, since the need may well be
# great.
#
# </details>
