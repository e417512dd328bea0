# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 18. Forecasting admissions
#
# Your programme has run for years, and the supply office wants next year's order. Can you do better
# than "the same as last year, and some extra"?
#
# After this chapter you will be able to:
#
# - forecast admissions from a programme's own reports;
# - set a margin from how far such forecasts have missed;
# - test a forecast fairly, and say what none can foresee.

# %% tags=["parameters"]
# malnut run forecasting -p admissions my_export.xlsx
admissions = None  # your routine export of monthly admissions; None uses Sudan's
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import folded_tables, forecasts, numbered, say, show_figure, start_chapter
from malnut.evidence import four_forecasts, programme_path, stored
from malnut.programmes import plan_order
from malnut.reports import order_report

start_chapter("forecasting", globals())

# %% [markdown]
# ## Two real programmes
#
# These data are real. They are admissions for [SAM](../book/glossary.md#sam) in Sudan's 18 states
# ([Oxford IHTM 2024](../book/references.md#oxford-ihtm-2024)), and in nine dry counties of Kenya,
# from UNICEF ([Checchi](../book/references.md#checchi)). In Figure 18.1 Sudan has a strong season
# and much the same total every year. Kenya has little season, and a drought.

# %% tags=["remove-input"]
numbered("Figure 18.1")
show_figure(
    forecasts.two_programmes(),
    "Monthly admissions for SAM, as reported.",
    "Sudan's line peaks in the middle of each year. Kenya's is flat, then doubles in early 2017.",
)

# %% [markdown]
# ## Why not use K?
#
# [Chapter 17](k_calibration.ipynb) finds $1 + K = L/CNP$ from last year's admissions $L$. Put that
# back into equation 16.2 with next year's figures $C'$, $N'$ and $P'$:
#
# $$
# L' = L \times \frac{C'}{C} \times \frac{N'}{N} \times \frac{P'}{P} . \tag{18.1}
# $$
#
# K has gone. With no new survey every ratio is 1, and the forecast is last year's admissions, however
# rough the old survey was. What makes it uncertain is that years differ, which no survey's interval
# describes. So we start from the admissions, and keep K for places that have none.
#
# ## The level
#
# One month is noisy, and a year ago is stale. So average all the months, and let each count a share
# $a$ less than the one after it. That is exponential smoothing. If $y_j$ is the count $j$ months
# before the latest,
#
# $$
# \ell_a = \frac{\sum_j (1-a)^j\,y_j}{\sum_j (1-a)^j} . \tag{18.2}
# $$
#
# A surge lasts for a while and then fades. So we mix a long memory with a short one, and take
# $0.7\,\ell_{0.03} + 0.3\,\ell_{0.4}$ as the level. Here is Wajir county at the end of 2018.

# %%
kenya = pd.read_csv(programme_path("kenya"))
wajir = kenya.query("county == 'Wajir' and month <= '2018-12'")
y = wajir["admissions"].to_numpy()[::-1]


def level(a):
    return np.average(y, weights=(1 - a) ** np.arange(len(y)))


round(12 * (0.7 * level(0.03) + 0.3 * level(0.4)))

# %% [markdown]
# The library's forecast for 2019 is close. It differs because it first takes out the season.

# %%
malnut.order(wajir)[["area", "last_12_months", "caseload"]].round()

# %% [markdown]
# <details class="algebra"><summary>Seasons, growth and gaps</summary>
#
# **Seasons.** Each month is divided by the mean of the twelve months round it, so that growth does
# not pass for a season. Those ratios are averaged over the years, and shrunk towards 1 by the share of
# their variance that does not repeat; a season seen only once is halved. That is done for the
# programme, and then for each area's departure from it. Equation 18.2 is applied to the counts
# divided by these factors, with each weight multiplied by its factor.
#
# **Growth.** A line is fitted to the logarithms of the last four to ten half-years. If its slope is
# $t$ standard errors above zero, a share $t^4/(t^4 + 10^4)$ of it is carried forward, up to a
# doubling. Only very steady growth passes, since a drought mimics a weaker trend. The rest of an
# area's slope is the whole programme's, judged in the same way. A fall is never carried forward.
#
# **Gaps.** A month in which an area reported under half of its usual volume is left out. Other missing
# reports count as no admissions unless you set `fill_gaps`.
#
# </details>
#
# ## The margin
#
# Go back to an earlier date, forecast from the months before it alone, and see what happened. That
# is a [back-test](../book/glossary.md#back-test). Its miss is $\log(\text{admitted}/\text{forecast})$.
# In these programmes the misses have the long tails of Student's $t$ with 5 [degrees of
# freedom](../book/glossary.md#degrees-of-freedom), and small areas miss by more. For a year with
# $\hat L$ admissions, their scale is
#
# $$
# s = \sqrt{0.1^2 + 0.25^2 \sqrt{1000/\hat L}} . \tag{18.3}
# $$
#
# Misses upwards are about 15% larger than that. So to have enough with a probability $q$, order for
#
# $$
# L_q = \hat L\,e^{1.15\,s\,t_q} . \tag{18.4}
# $$

# %%
expected = 12 * (0.7 * level(0.03) + 0.3 * level(0.4))
s = np.sqrt(0.1**2 + 0.25**2 * np.sqrt(1000 / expected))
round(expected * np.exp(1.15 * s * stats.t.ppf(0.9, 5)))

# %% [markdown]
# The library also back-tests your own reports, and widens or narrows $s$ to match. Areas share good
# and bad years, so their total is found by drawing all their misses together, many times.
#
# <details class="algebra"><summary>Your own misses, the total, and new figures</summary>
#
# **Your own misses.** A forecast is made from every third month. Each squared miss is divided by its
# usual value, and capped at 9. The programme's mean of these is averaged with two years' worth of
# the usual 1, and each area's with two years' worth of the programme's. That multiplies $s^2$. A
# period of $m$ months multiplies $s$ by $(12/m)^{0.15}$, or its inverse beyond a year, and a past of
# under a year widens it too. Five is added to both counts in a miss, so that zeros can be compared.
#
# **The total.** A part of each area's miss is common to all. Its scale is 0.16, adjusted in the same
# way by the misses of your own total. The 20,000 draws of the sum are centred on the sum of the
# forecasts.
#
# **New figures** move the forecast by the ratios of equation 18.1. A population, or a target with no
# limits, counts in full. A change between two surveys is partly their error, so it is shrunk by
# Bayes' rule. We assume that true changes in the logarithm follow Student's $t$ with 4 degrees of
# freedom and a scale of 0.3. A doubling between two rough surveys is then believed less than half,
# and one between precise surveys almost wholly.
#
# </details>
#
# ## Does it work?
#
# We forecast each area's next twelve months, from every third month, in four ways (Table 18.1). The
# two that use K need figures that we do not have. We **assume** that 15% of Kenya's census population
# of 2019 are children of the right age, that SAM is 2.5% and that
# [coverage](../book/glossary.md#coverage-of-a-programme) is 50%, everywhere and always. K is
# calibrated on all the earlier years, so for it those assumptions cancel.

# %%
assumed = {"under_five": 0.15, "prevalence": 0.025, "coverage": 0.5}
records = {country: four_forecasts(country, **assumed) for country in ("Kenya", "Sudan")}

# %% tags=["remove-input"]
numbered("Table 18.1")
forecasts.show_four(records)

# %% [markdown]
# Our constants were fitted to these same programmes. Table 18.2 is a fairer test, and adds smaller
# areas and Kenya's programme for [MAM](../book/glossary.md#mam).

# %% tags=["remove-input"]
numbered("Table 18.2")
forecasts.show_left_out(stored("forecasts"))

# %% [markdown]
# ## Your programme
#
# Table 18.3 has the order for [your export](../book/your_data.md#a-routine-export), or for Sudan, and
# Table 18.4 its own back-test. For a page to send, run [the order](order.ipynb).

# %%
export = admissions or programme_path("sudan")
plan = plan_order(export, columns=columns if admissions else None, seed=seed)

# %% tags=["remove-input"]
numbered("Table 18.3", "Table 18.4")
with folded_tables(not admissions):
    order_report.show_areas(plan)
say(*plan.cautions, kind="caution")
order_report.show_track_record(plan)

# %% [markdown]
# ## Where it fails
#
# **No forecast saw Kenya's drought of 2017.** Nothing in the admissions of 2016 warned of it. But
# three months later everything did, so the remedy is to order again (Figure 18.2).

# %% tags=["remove-input"]
numbered("Figure 18.2")
show_figure(
    forecasts.drought(),
    "Kenya in 2017: admissions so far, and the cartons that each policy would have delivered.",
    "Admissions climb past the level line of one order in the autumn. Quarterly orders rise in steps "
    "and stay near them.",
)
say(forecasts.drought_in_words())

# %% [markdown]
# **Admissions are not need.** They count the children who came, and were treated, and were reported.
# Low coverage, a strike or an empty store all lower them, and an order that follows them repeats the
# shortage. If you mean to reach more children, give the earlier coverage and your target.
#
# ## Summary
#
# - Where a programme has a past, forecast from its admissions. K adds nothing unless a figure changes.
# - Last year's total is hard to beat by much. A forecast gains more over half a year, and in small
#   areas.
# - Take the margin from past misses, and order again each quarter.
#
# ## Exercises
#
# **Exercise 18.1** (think). A district's stores were empty for three months last year. What does that
# do to its forecast, and what should you do?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The zeros lower the level by up to a quarter, and may pass for a quiet season. Empty those cells in the
# export, so that they are unknown months and not months with no need.
#
# </details>
#
# **Exercise 18.2** (compute). Suppose that a carton too few is nine times as bad as one left over.
# Had Sudan's states ordered last year's figure plus a margin, which margin would have cost least?

# %% tags=["hide-cell"]
# About a quarter. The best order is the one that is enough nine times in ten, whatever the method.
# Figure: a cost that falls steeply to its least near a margin of a quarter, and then rises slowly.
sudan = records["Sudan"]
margins = np.arange(0, 0.81, 0.05)
spare = np.outer(1 + margins, sudan["last_year"]) - sudan["admitted"].to_numpy()
costs = np.where(spare > 0, spare, -9 * spare).mean(axis=1)
sns.lineplot(x=100 * margins, y=costs).set(xlabel="Margin (%)", ylabel="Cost (cartons)")
round(margins[costs.argmin()], 2)

# %% [markdown]
# **Exercise 18.3** (real survey). A programme admitted 1,500 children last year, when SAM by MUAC
# was 0.6% (0.3; 1.2). Take the public survey `kabul` as this year's. How far does equation 18.1 move
# the forecast, and how far does the library?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import pandas as pd
# import malnut
#
# past = pd.DataFrame({"year": [2024], "admissions": 1500, "prevalence": "0.6% (0.3; 1.2)"})
# survey = malnut.read_survey("kabul")
# sam = malnut.estimate(survey, method="classic").set_index("indicator").loc["sam", "estimate"]
# moved = malnut.order(programme=past, survey=survey)["caseload"].iloc[-1]
# print(f"Equation {1500 * sam / 0.006:,.0f}, library {moved:,.0f}")
# ```
#
# ```text
# Equation 2,577, library 1,770
# ```
#
# Each survey found only a handful of cases, so most of the apparent rise could be chance.
#
# </details>
