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
# Your programme has treated children for several years, and the supply office wants next year's
# order. You could order for last year's admissions and add a little. Can you do better than that?
# And what should you order if admissions have just begun to rise?
#
# After this chapter you will be able to:
#
# - forecast admissions from a programme's own monthly reports;
# - add a safety margin, and allow for a new survey, the stock and the delivery time;
# - say when to order again;
# - test a forecast fairly, and explain what it cannot foresee.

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
# This chapter uses real monthly admissions for severe acute malnutrition
# ([SAM](../book/glossary.md#sam)). One set comes from Sudan's 18 states ([Oxford IHTM
# 2024](../book/references.md#oxford-ihtm-2024)). The other comes from nine dry counties of Kenya,
# and was collected by UNICEF ([Checchi](../book/references.md#checchi)).
#
# Figure 18.1 shows how different they are. Sudan has a strong seasonal pattern, but its total is
# similar every year. Kenya has a weak seasonal pattern, and its admissions rose sharply in the
# drought of 2017. A useful forecast must work in both situations.

# %% tags=["remove-input"]
numbered("Figure 18.1")
show_figure(
    forecasts.two_programmes(),
    "Monthly admissions for SAM, as reported.",
    "Sudan's line peaks in the middle of each year. Kenya's is flat, then doubles in early 2017.",
)

# %% [markdown]
# ## Why the forecast starts from past admissions
#
# [Chapter 16](caseload.ipynb) calculates a year's admissions as $L = CNP(1 + K)$. Here $C$ is the
# programme's [coverage](../book/glossary.md#coverage-of-a-programme), $N$ is the number of children,
# $P$ is the prevalence and $K$ is the [incidence correction
# factor](../book/glossary.md#incidence-correction-factor-k). [Chapter 17](k_calibration.ipynb) finds
# K from last year's admissions, as $1 + K = L/(CNP)$.
#
# Now use that K with next year's figures, $C'$, $N'$ and $P'$. Next year's admissions are
#
# $$
# L' = L \times \frac{C'}{C} \times \frac{N'}{N} \times \frac{P'}{P} . \tag{18.1}
# $$
#
# K has cancelled out. What remains is last year's admissions, multiplied by the change in each
# figure. If you have no new figures, each ratio is 1. So a programme that knows its own admissions
# does not need K. The whole book follows this rule:
#
# - If an area has past admissions, forecast from them.
# - If it also has a new survey, population or target for coverage, adjust that forecast for the
#   change. If the admissions and the prevalence have both risen, apply only the larger rise.
# - Use K only for an area that has no past admissions.
#
# The forecast has three steps. First we measure the level of admissions. Then we carry that level
# forward. Finally we add a safety margin. You can do all three with a calculator.
#
# ## Step 1: the usual level and the recent level
#
# One month's count varies by chance, so we need an average of several months. But old months tell us
# less than new months do. **[Exponential smoothing](../book/glossary.md#exponential-smoothing)**
# solves this with a weighted mean. The latest month has a weight of 1. Each earlier month has $1 - a$
# times the weight of the month after it. If $y_j$ is the count $j$ months before the latest month,
# the smoothed level is
#
# $$
# \text{level} = \frac{\sum_j (1-a)^j\,y_j}{\sum_j (1-a)^j} . \tag{18.2}
# $$
#
# The number $a$ is the *smoothing constant*. We calculate the level twice, with two constants.
#
# - The **usual level**, $U$, has $a = 0.03$. The weights halve about every two years, so $U$ changes
#   slowly.
# - The **recent level**, $R$, has $a = 0.5$. The weights halve every month, so $R$ mostly describes
#   the last three months.
#
# For example, suppose that a new site has admitted 100, 100, 140 and then 200 children. Starting
# from the latest month, its recent level is
#
# $$
# R = \frac{200 + 0.5 \times 140 + 0.25 \times 100 + 0.125 \times 100}{1 + 0.5 + 0.25 + 0.125} = 164 .
# $$
#
# Now take a real case. Imagine that it is April 2017, and that you have the reports of Turkana
# county, in Kenya, up to March.

# %%
kenya = pd.read_csv(programme_path("kenya")).query("month <= '2017-03'")
turkana = kenya.query("county == 'Turkana'")


def level(counts, a):
    months_ago = np.arange(len(counts))[::-1]
    return np.average(counts, weights=(1 - a) ** months_ago)


usual, recent = level(turkana["admissions"], 0.03), level(turkana["admissions"], 0.5)
print(f"Usual level:  {usual:,.0f} admissions a month")
print(f"Recent level: {recent:,.0f} admissions a month")

# %% [markdown]
# Turkana's recent level is far above its usual level. We call the difference, $R - U$, the **gap**.
# A positive gap is a rise, and a negative gap is a fall.
#
# ## Step 2: the gap fades over time
#
# Next month will probably be like the last few months. A month that is a year away will probably be
# closer to the usual level. So the forecast starts near $R$ and moves towards $U$. The number of
# months ahead, $h$, is called the *forecast horizon*. The forecast for month $h$ is
#
# $$
# \hat y_h = U + (R - U)\,f^h . \tag{18.3}
# $$
#
# The **fading factor**, $f$, is the share of the gap that remains after each month. To forecast a
# period of $n$ months, add up equation 18.3 from $h = 1$ to $h = n$:
#
# $$
# \hat L = n\,U + (R - U)\,F, \qquad F = f + f^2 + \dots + f^n . \tag{18.4}
# $$
#
# The value of $f$ depends on the kind of gap (Table 18.1).
#
# **Table 18.1. The fading factor for each kind of gap, and its sum F.**
#
# | Kind of gap | $f$ | $F$ for 6 months | $F$ for 12 months |
# | --- | --- | --- | --- |
# | A widespread rise, shared by the whole programme | 0.98 | 5.59 | 10.55 |
# | A local rise, in one area only | 0.8 | 2.95 | 3.73 |
# | A fall | 0.3 | 0.43 | 0.43 |
#
# A **widespread rise** hardly fades within a year. Its cause may be a drought or an expansion of the
# programme, and those last a long time. A **local rise** fades within months. Its cause may be one
# screening campaign, or chance. A **fall** fades almost at once. Its cause may be a strike, an empty
# store or late reports, and none of those means that fewer children need treatment.
#
# If you forecast one area alone, that area is the whole programme. Its rise then counts as
# widespread.
#
# For example, take a district with $U = 100$ and $R = 160$. Its forecast for twelve months is
# $12 \times 100 + 60 \times 10.55 = 1833$ admissions. If $R$ were 40, the forecast would be
# $12 \times 100 - 60 \times 0.43 = 1174$. Here is the same calculation for Turkana.


# %%
def forecast(counts, months=12):
    U, R = level(counts, 0.03), level(counts, 0.5)
    f = 0.98 if R > U else 0.3
    return U + (R - U) * f ** np.arange(1, months + 1)


expected = forecast(turkana["admissions"]).sum()
print(f"Forecast for April 2017 to March 2018: {expected:,.0f} admissions")

# %% [markdown]
# That forecast is the sum of the twelve points on the upper line of Figure 18.2. The lower line shows
# the forecast that we would make if the rise were entirely local.

# %% tags=["remove-input"]
numbered("Figure 18.2")
show_figure(
    forecasts.fading(turkana["admissions"].to_numpy(), usual, recent),
    "Turkana's admissions up to March 2017, and two ways in which its rise could fade.",
    "Bars rise steeply in the last three months. One forecast stays near the recent level. The other "
    "falls most of the way to the usual level within a year.",
)

# %% [markdown]
# ### A programme with several areas
#
# With several areas, one area's rise can be partly widespread and partly local. Add up the recent
# levels of all the areas, and divide by the sum of their usual levels. Call this ratio $G$. If an
# area had risen in the same proportion as the whole programme, its recent level would be $GU$. So
# the widespread part of its rise is
#
# $$
# W = \min(R,\ GU) - U . \tag{18.5}
# $$
#
# If that is negative, use $W = 0$. The rest of the rise, $R - U - W$, is local. Each part is then
# multiplied by its own $F$ from Table 18.1.

# %%
counties = kenya.groupby("county")["admissions"]
G = counties.apply(level, 0.5).sum() / counties.apply(level, 0.03).sum()
widespread = max(min(recent, G * usual) - usual, 0)
local = recent - usual - widespread
among_others = 12 * usual + 10.55 * widespread + 3.73 * local
print(f"G for the nine counties: {G:.2f}")
print(f"Turkana's rise: {widespread:,.0f} a month is widespread, and {local:,.0f} is local")
print(f"Turkana's forecast as one of nine counties: {among_others:,.0f} admissions")

# %% [markdown]
# This forecast is lower than the forecast for Turkana alone, because the local part fades faster. So
# an area's order can depend on which other areas are in your file. In the next step we continue with
# Turkana alone.
#
# ### Where the fading factors come from
#
# We chose the factors by [back-testing](../book/glossary.md#back-test). In a back-test you go back to
# an earlier date, make a forecast from the reports that existed then, and compare it with what
# happened. We tried 27 combinations of the three factors in Sudan and Kenya. We kept the combination
# with the smallest errors over 1, 3, 6 and 12 months.
#
# In that comparison, a forecast that was 100 children too low counted as an error of 150. A forecast
# that was 100 too high counted as an error of 100. We give more weight to a forecast that is too low
# because it does more harm: children go without treatment, whereas spare cartons can be used later.
# This choice favours factors that make a rise fade slowly and a fall fade quickly. It also means
# that the forecast may be a little too high on average. The value of 1.5 is our judgement, and was
# not measured.
#
# ## Step 3: the safety margin
#
# An order for exactly the forecast would often be too small. To choose a safety margin, we look at
# the errors in the back-tests. We measure each **forecast error** as
# $\log(\text{admitted}/\text{forecast})$, with the natural logarithm. An error of 0.1 means that
# about 10% more children came than we had forecast.
#
# The errors in Sudan and Kenya have three features.
#
# 1. Very large errors are more common than a normal distribution predicts. So we describe the errors
#    with Student's $t$ distribution, with 5 [degrees of
#    freedom](../book/glossary.md#degrees-of-freedom).
# 2. Small areas have larger errors, in proportion, than large areas.
# 3. Positive errors, where more children came than we had forecast, tend to be larger than negative
#    errors.
#
# The **scale**, $s$, measures the typical size of an error, much as a standard deviation does. For a
# forecast of $\hat L$ admissions in twelve months, it is
#
# $$
# s = \sqrt{0.1^2 + 0.25^2 \sqrt{1000/\hat L}} . \tag{18.6}
# $$
#
# The first term, $0.1^2$, is the same for every area. The second term is larger for an area with
# fewer admissions. To have enough with a probability $q$, order for this number of children:
#
# $$
# L_q = \hat L\,e^{1.15\,s\,t_q} . \tag{18.7}
# $$
#
# Here $t_q$ is the *quantile* of Student's $t$: the value that has a share $q$ of the distribution
# below it. It is 1.476 for a probability of 90%. The factor of 1.15 allows for the larger positive
# errors. The constants 0.1, 0.25 and 1.15 were fitted to the two countries. In this chapter each
# child needs 150 sachets of ready-to-use therapeutic food ([RUTF](../book/glossary.md#rutf)), which
# is one carton. So $L_q$ is also the number of cartons.
#
# Our example district has $\hat L = 1833$, so $s = 0.237$. Its order is
# $1833 \times e^{1.15 \times 0.237 \times 1.476} = 2741$ cartons. Here is Turkana's order.


# %%
def scale(expected):
    return np.sqrt(0.1**2 + 0.25**2 * np.sqrt(1000 / expected))


def cartons(expected, s):
    return expected * np.exp(1.15 * s * stats.t.ppf(0.9, 5))


hand_order = cartons(expected, scale(expected))
print(f"Scale of the errors: {scale(expected):.3f}")
print(f"Order: {hand_order:,.0f} cartons")

# %% [markdown]
# The difference between this order and the forecast is the safety margin.
#
# For a period of $n$ months that is shorter than a year, make two changes to equation 18.6. Use the
# yearly rate, $12\hat L/n$, in place of $\hat L$. Then multiply $s$ by $(12/n)^{0.15}$, which is 1.11
# for six months.
#
# You might expect that the margin should be wider while admissions are rising. We tried that. It did
# not improve the fit in these two countries, so the library does not do it.
#
# ## The same order from the library
#
# `malnut.order` takes the monthly reports and does all three steps. Its column `caseload` is the
# forecast, and its column `order` is the number of cartons.

# %%
result = malnut.order(turkana).iloc[-1]
print(f"Forecast: {expected:,.0f} by hand, {result['caseload']:,.0f} by the library")
print(f"Order: {hand_order:,.0f} by hand, {result['order']:,.0f} by the library")

# %% [markdown]
# The two forecasts are close, but the two orders are not. The main reason is the scale. Equation
# 18.6 gives the scale for a typical area. The library also back-tests the area's own reports. It
# raises $s$ if the area's errors have been larger than is typical, and lowers $s$ if they have been
# smaller. Turkana's sudden rise has just caused large errors, so its scale is raised.
#
# To check this explanation, put the library's scale into equation 18.7. The function `plan_order`
# takes the same arguments as `malnut.order`, and also keeps the details of the calculation.

# %%
alone = plan_order(turkana)
own_scale = alone.areas[0].outlook.spread
print(f"The library's scale: {own_scale:.3f}")
print(f"Our forecast with that scale: {cartons(expected, own_scale):,.0f} cartons")
print(f"Its forecast with that scale: {cartons(result['caseload'], own_scale):,.0f} cartons")

# %% [markdown]
# The last line is the library's order, to within a few cartons. Table 18.2 repeats the comparison for
# every county, so that you can see how close a calculation by hand usually comes.

# %% tags=["remove-input"]
by_hand = counties.apply(lambda counts: forecast(counts).sum()).to_frame("forecast")
by_hand["scale"] = scale(by_hand["forecast"])
by_hand["order"] = cartons(by_hand["forecast"], by_hand["scale"])
numbered("Table 18.2")
forecasts.show_beside_hand(
    by_hand, {county: plan_order(rows) for county, rows in kenya.groupby("county")}
)

# %% [markdown]
# The forecasts differ because the library allows for three more things: seasons, steady growth and
# events. The next two sections explain them. Seasons matter more when the nine counties are forecast
# together, because together they show a clearer seasonal pattern.

# %%
together = malnut.order(kenya).set_index("area").at["Turkana", "caseload"]
print(f"Turkana as one of nine: {among_others:,.0f} by hand, {together:,.0f} by the library")

# %% [markdown]
# The library's forecast is lower. January to March are usually busy months in these counties, so it
# treats a part of the rise as seasonal.
#
# <details class="algebra"><summary>How the library adjusts the scale, and adds up the areas</summary>
#
# **The area's own errors.** The library makes a back-test from every third month, after the first
# year of reports. It includes periods that are not yet over, using their months so far. Zero has no
# logarithm, so the library adds 5 to the admissions and to the forecast before it calculates an
# error. It makes the same small correction to $\hat L$ in equations 18.6 and 18.7.
#
# In a typical area, the mean of the squared errors is $5s^2/3$. The library squares each error, and
# divides it by that mean. The result, $r$, is 1 on average for a typical area. It is limited to 9,
# so that one wrong report cannot decide the margin. With one area and $b$ back-tests, the library
# calculates
#
# $$
# v_0 = \frac{8 + \sum r}{8 + b}, \qquad v = \frac{8 v_0 + \sum r}{8 + b},
# $$
#
# and multiplies $s$ by $\sqrt v$. Here $v_0$ compares the programme's squared errors with typical
# ones, and $v$ does the same for the area. The 8 stands for two years of back-tests. So a short
# record changes $s$ little, and a long record changes it more. With several areas, $v_0$ is
# calculated from all of them together.
#
# **Long periods and short records.** For a period of more than a year, $s$ is multiplied by
# $(n/12)^{0.15}$. If an area has only $m$ months of reports, and $m$ is below 12, $s$ is multiplied by
# $(12/m)^{0.25}$.
#
# **The total of several areas.** A bad year affects many areas together. So a part of each area's
# error is common to all the areas. That part has a scale of 0.13, which is adjusted by the
# programme's own errors in its total. The library simulates the errors of all the areas 20,000 times,
# and centres the simulated totals on the sum of the forecasts. The total order is enough in 90% of
# the simulations. It is usually less than the sum of the areas' orders, because it assumes that stock
# can move between areas.
#
# </details>
#
# ## Seasons and steady growth
#
# In Sudan, admissions fall at the end of every year. The calculation by hand would treat that as a
# real fall. In the middle of the year it would treat the seasonal peak as a lasting rise, which is a
# more serious mistake.
#
# The library therefore uses **seasonal factors**. A factor of 1.3 for July means that July usually
# has 1.3 times the admissions of an average month. The library divides each past count by its
# month's factor, and then does steps 1 and 2. Finally it multiplies each future month by that
# month's factor. Here is North Darfur state, just after the peak of 2018.

# %%
darfur = pd.read_csv(programme_path("sudan")).query("state == 'North Darfur'")
known, later = darfur.query("month <= '2018-08'"), darfur.query("month > '2018-08'")
with_seasons = malnut.order(known, months=6)["caseload"].iloc[-1]
print("Admissions from September 2018 to February 2019")
print(f"By hand, with no seasons: {forecast(known['admissions'], 6).sum():,.0f}")
print(f"By the library:           {with_seasons:,.0f}")
print(f"Actual:                   {later['admissions'].head(6).sum():,.0f}")

# %% [markdown]
# The calculation by hand carries the peak into the quiet season, and is much too high. If your
# programme has a strong seasonal pattern, use the library.
#
# <details class="algebra"><summary>How the library estimates seasons and growth</summary>
#
# **Seasons.** Each month's count is divided by the mean of the twelve months around it, which is the
# *centred moving average*. This prevents growth from looking like a season. A new crisis could also
# look like a season. So the last six months are not used, unless they belong to the first year of
# reports.
#
# The ratios for each calendar month are averaged over the years. Each average is then moved closer
# to a factor of 1, which means no seasonal effect. The more the years disagree, the further it is
# moved. A pattern that has been seen in only one year is halved. The library does this first for the
# whole programme, and then for each area's difference from the programme. In equation 18.2, each
# month's weight is also multiplied by its seasonal factor.
#
# **Growth.** The library fits a straight line to the logarithms of the admissions in the last four
# to ten half-years. Suppose that the slope is $z$ standard errors above zero. Then the share
# $z^4/(z^4 + 10^4)$ of the slope is carried forward. That share is near zero unless growth has been
# very steady. The library reduces the whole programme's slope by the same rule. It multiplies that
# slope by one minus the area's share, and adds the result to the area's growth. Growth can at most
# double the forecast, and a downward trend is never carried forward.
#
# </details>
#
# ## Events in a programme
#
# Some changes in the reports are not changes in need. A district may close, or be divided in two. A
# clerk may type an extra zero. If the library treated these as ordinary months, the forecast would be
# wrong. The large errors would also widen the safety margin of every other area.
#
# So the library looks for seven kinds of event before it forecasts (Table 18.3). It needs monthly
# reports to find them. It names each event that it finds, and you should check that it is right.
#
# **Table 18.3. The events that the library looks for in each area.**
#
# | Event | What the library does |
# | --- | --- |
# | The area opened | It leaves out the zeros before the opening. |
# | Treatment paused | It leaves out the zeros during the pause. |
# | The area closed | It orders nothing, unless you give the area's population and prevalence. |
# | The programme grew | It raises the counts of the earlier months to the programme's new size. |
# | The area was split | It shares the area's past among the areas that took over its work. |
# | A count was mistyped | It leaves out that count. |
# | The last month is unfinished | It leaves out that month. |
#
# The library recognises the events by these rules.
#
# - **Opened.** The area's reports begin with zeros.
# - **Paused.** There are six or more months of zeros, and then admissions start again. One to five
#   months of zeros at the end of the reports also count as a pause.
# - **Closed.** The reports end with six or more months of zeros.
# - **Grew.** Admissions at least doubled from one year to the next, and have stayed high for at
#   least 15 months.
# - **Split.** New areas begin to report, and an old area loses about as many admissions as they
#   gain. A merger or a new name is found in the same way.
# - **Mistyped.** To check one month, find the highest count in the twelve months before it and the
#   twelve months after it. Multiply that count by three, and add 20. A count above this limit is
#   taken as mistyped, unless most of the other areas also rose in that month.
# - **Unfinished.** Find the lowest count in the three months before the last month, allowing for the
#   season. The last month is unfinished if it is below half of that count. If admissions fell in
#   most areas, the library also checks the programme's total, with a limit of two thirds in place of
#   half.
#
# Very small counts can meet these rules by chance. So zeros are an event only if those months would
# normally have had at least 20 admissions. The rules for growth and for an unfinished month apply
# only to areas with at least 20 admissions a month.
#
# Here is a synthetic district that admits 100 children every month. In the last month, someone has
# typed 1000.

# %%
months = pd.period_range("2023-01", "2024-12", freq="M").astype(str)
typed = pd.DataFrame({"district": "Bay", "month": months, "admissions": [100] * 23 + [1000]})
checked = plan_order(typed)
by_library = checked.table["caseload"].iloc[-1]
print(f"Forecast by hand: {forecast(typed['admissions']).sum():,.0f} admissions")
print(f"Forecast by the library: {by_library:,.0f} admissions")

# %% tags=["remove-input"]
say(*(f"The library warns: “{caution}”" for caution in checked.cautions))

# %% [markdown]
# By hand, one wrong count multiplies the forecast several times. The library leaves that count out.
# But the reports alone cannot prove that it is a mistake, so you must ask the site.
#
# Missing reports are a separate matter. The library estimates how many admissions the missing
# reports would have held. If that is more than half of an area's admissions in a month, it leaves
# that month out. Otherwise a site's missing report counts as no admissions, which lowers the order.
# If those sites were open, give the option `fill_gaps=True`, and the library will add its estimates
# to the reported admissions.
#
# ## Adjusting for a new survey
#
# Equation 18.1 says that the forecast should change in proportion to the population, the coverage
# and the prevalence. The library applies a new population in full. It also applies a target for
# coverage in full, if you give the target as one number, without confidence limits.
#
# A new survey is different, because a part of the change between two surveys is sampling error. The
# library applies only a part of the measured change. This is called **shrinkage**. The less precise
# the surveys are, the smaller that part is. The uncertainty that remains widens the safety margin.
#
# In this synthetic example, a programme admitted 1,000 children last year. SAM has since gone from 2%
# to 4%, so equation 18.1 gives 2,000 admissions.


# %%
def after_a_survey(old, new):
    last_year = pd.DataFrame({"year": [2024], "admissions": 1000, "prevalence": old})
    return malnut.order(programme=last_year, prevalence=new)["caseload"].iloc[-1]


precise = after_a_survey("2% (1.8; 2.2)", "4% (3.7; 4.3)")
ordinary = after_a_survey("2% (1.2; 3.3)", "4% (2.8; 5.7)")
no_limits = after_a_survey("2%", "4%")
print(f"Precise surveys: {precise:,.0f} admissions")
print(f"Ordinary surveys: {ordinary:,.0f} admissions")
print(f"No limits given: {no_limits:,.0f} admissions")

# %% [markdown]
# With precise surveys, nearly all of the doubling is applied. With ordinary surveys, much less of it
# is applied.
#
# The last line shows what happens to a prevalence without limits. No survey is exact, so the library
# gives it the limits of a simple random sample of 400 children. That is like a cluster survey of 600
# children with a [design effect](../book/glossary.md#design-effect) of 1.5. Give the survey's own
# limits whenever you have them.
#
# **If the admissions have also risen, the library applies only the larger of the two rises.** Step 2
# has already carried the rise in admissions forward, and the survey probably shows the same crisis.
# Multiplying the two rises would count that crisis twice.
#
# To measure the rise in admissions, the library compares the forecast with the usual level and with
# the same months of last year. It uses the higher of those two. Suppose that the forecast is 1.5
# times that figure, and that the survey's rise is 1.8 times after shrinkage. The library then
# multiplies the forecast by $1.8/1.5 = 1.2$. If the survey's rise were 1.5 times or less, it would
# not change the forecast, although its sampling error would still widen the margin. This rule is
# only for a rise in prevalence. A fall in prevalence, a new population and a new coverage are
# applied whether or not the admissions have risen.
#
# <details class="algebra"><summary>How much of a change is applied</summary>
#
# The measured change is $\log(P'/P)$. If there are several earlier surveys, $P$ is their weighted
# *geometric mean*, which is found by averaging their logarithms. Each year has 0.4 times the weight
# of the year after it. The sampling variance of the change comes from the surveys' limits.
#
# We assume that true yearly changes follow Student's $t$ with 4 degrees of freedom and a scale of
# 0.3. This is the [prior](../book/glossary.md#prior). Bayes' rule combines it with the measured
# change, to give a distribution for the true change. The library uses the mean of that distribution.
# The prior has *heavy tails*, which means that it allows occasional very large changes. So a very
# large change is shrunk less, in proportion, than a small change. A coverage survey with limits is
# shrunk in the same way. A survey that found no case is not used to lower the order.
#
# </details>
#
# ## Stock and lead time
#
# The **[lead time](../book/glossary.md#lead-time)** is the number of months between your request and
# the delivery. Until the delivery, you depend on the stock that you already have.
#
# Suppose that the lead time is 3 months, and that the delivery must last for 12 months. First
# calculate the order for all 15 months. Then divide that order into two parts, in proportion to the
# forecast admissions. $Q_\text{before}$ is for the months before the delivery, and $Q_\text{after}$
# is for the months after it. With $S$ cartons in stock,
#
# $$
# \text{request} = Q_\text{after} - \max(S - Q_\text{before},\ 0) . \tag{18.8}
# $$
#
# In words, subtract only the stock that will still be there when the delivery arrives.

# %%
whole = plan_order(turkana, months=15)
monthly = whole.by_month().sum()
before = int(whole.request * monthly[:3].sum() / monthly.sum())
after = whole.request - before
requests = {
    stock: plan_order(turkana, lead_time=3, stock=stock).request for stock in (0, 2000, 8000)
}
print(f"Cartons before the delivery: {before:,}. Cartons after it: {after:,}.")
for stock, library in requests.items():
    equation = after - max(stock - before, 0)
    print(f"Request with {stock:,} in stock: {equation:,} by equation, {library:,} by library")

# %% [markdown]
# The first two requests are the same. In both cases the stock may run out before the delivery, but a
# larger request would not help. The extra cartons would arrive too late for the children who found
# an empty store. So the library does not add them to the request. It warns you to borrow stock or to
# ask for a faster delivery.
#
# If some cartons will be lost or spoiled, give that share as `losses`. The library then divides both
# quantities by the share that is not lost.
#
# ## When to order again
#
# No yearly order is enough for every crisis, so you need to notice early that your order is being used
# too fast. The library gives two **reorder points**. Each is the forecast for the first $h$ months,
# with the same safety margin as the whole order:
#
# $$
# \text{reorder point} = (\hat y_1 + \dots + \hat y_h) \times \frac{L_q}{\hat L},
# \qquad h = 3 \text{ or } 6 . \tag{18.9}
# $$

# %%
so_far = alone.by_month().sum().cumsum()
for h, point in alone.reorder_points.items():
    equation = so_far.iloc[h - 1] * result["order"] / result["caseload"]
    print(f"After {h} months: {equation:,.0f} admissions by equation, {point:,.0f} by library")

# %% [markdown]
# If Turkana's admissions from April onwards pass either number, it should make a new forecast and
# order again.
#
# How reliable is this warning? We back-tested it for every state and county, starting from every third
# month. Table 18.4 separates the orders that proved too small from those that were large enough.

# %% tags=["remove-input"]
numbered("Table 18.4")
forecasts.show_early_warnings()

# %% [markdown]
# So a warning is a reason to forecast again, but it does not prove that stock will run out. And a
# shortage can come without a warning, for example when a crisis begins after the sixth month. Continue
# to check the stock every month.
#
# ## How accurate is the forecast?
#
# ### Four forecasts compared
#
# We forecast each area's next twelve months in four ways, starting from every third month (Table
# 18.5). The table gives the *absolute error*, which is the difference between the forecast and the
# admissions, without its sign.
#
# Two of the ways use K, and they need figures that we do not have. So we **assume** that 15% of
# Kenya's census population of 2019 are children of the right age. We also assume that SAM is 2.5%
# and that coverage is 50%, in every county and every year.

# %%
assumed = {"under_five": 0.15, "prevalence": 0.025, "coverage": 0.5}
records = {country: four_forecasts(country, **assumed) for country in ("Kenya", "Sudan")}

# %% tags=["remove-input"]
numbered("Table 18.5")
forecasts.show_four(records)

# %% [markdown]
# **This table does not show that past admissions forecast better than a survey.** It uses no survey
# at all. The first row gives every county the same prevalence, so a part of its error comes from our
# assumption. With each county's real prevalence and coverage, K might do better. In the second row
# the assumed figures cancel out, and the forecast is simply an average of the area's earlier years.
# Our reason for starting from admissions is equation 18.1, and not this table.
#
# ### A test on the other country
#
# The library's constants were fitted to these same two programmes, which makes the forecast look
# better than it is. A fairer test is *cross-validation*, which tests a method on data that were not
# used to fit it. We fit the fading factors and the constants of the margin to Sudan alone, and test
# them on Kenya. Then we do the reverse.
#
# Table 18.6 gives the results. It adds the smaller areas of each country, and Kenya's programme for
# moderate acute malnutrition ([MAM](../book/glossary.md#mam)). Read its columns as follows.
#
# - **Relative error** is the forecast's absolute error, divided by the error of repeating the same
#   months of last year. A value below 1 means that the forecast did better.
# - **Within the 95% limits** is the percentage of forecasts for single areas whose limits contained
#   the actual admissions.
# - **Area's order enough** is the percentage of single areas' orders that covered the actual
#   admissions.
# - **Total order enough** counts the same thing for the order of the whole programme.

# %% tags=["remove-input"]
scores = stored("forecasts")
numbered("Table 18.6")
forecasts.show_left_out(scores)

# %% [markdown]
# A margin that was learnt in a country with a drought is larger than a steady country needs. A margin
# that was learnt in a steady country is too small for a drought. This is especially true of the total,
# because a drought raises admissions in many areas at the same time. So 90% is the intention, and not
# a guarantee.
#
# ### The cost of ordering too much or too little
#
# A very large order is always enough, but it wastes money. To compare orders fairly, we give each
# one a cost. Each carton left over costs 1, and each carton that is lacking costs 9. With those
# costs, the best order is the one that is enough 90% of the time. These costs judge the order, which
# includes the safety margin. The earlier weight of 1.5 judged only the forecast.
#
# Table 18.7 compares the cross-validated orders with two simple rules: last year's admissions plus
# 20%, and last year's admissions plus 50%.

# %% tags=["remove-input"]
numbered("Table 18.7")
forecasts.show_costs(scores)

# %% [markdown]
# The result depends on which rule we compare with. Last year plus 50% wastes many cartons in a
# steady programme, so it is easy to beat in Sudan's states. Last year plus 20% is a much better rule
# there, and it cost less than our order. In this test, our order for Sudan used the wide margin that
# was fitted to Kenya. But in Kenya, last year plus 20% was too small far too often.
#
# So our order is not the cheapest everywhere. If you could be sure of a steady year, a small fixed
# margin would do as well or better. Our order gives more protection against a bad year, and you pay for
# that protection with spare cartons in steady years.
#
# ### The drought and the other years
#
# An average over all the years can hide a failure in the year that matters most. Table 18.8 therefore
# separates the forecasts that began during Kenya's drought.

# %% tags=["remove-input"]
numbered("Table 18.8")
forecasts.show_drought_apart(scores)

# %% [markdown]
# In the drought, the forecast was still more accurate than last year's figure. But the order was too
# small much more often than the one time in ten that we intended.
#
# ### The limits of this evidence
#
# **We chose the form of the forecast after looking at both countries.** That includes the two levels,
# the three kinds of gap and the rules for events. Cross-validation fits the constants again, but it
# cannot undo those choices. Expect somewhat worse results in a new country.
#
# **One drought is little evidence.** The rows of Table 18.8 are not separate tests. They describe the
# same drought in the same places, and their periods overlap. Another drought may grow faster or last
# longer.
#
# ## Kenya in April 2017
#
# Return to April 2017, and make the order for all nine counties. Admissions have been rising for three
# months, and nobody knows how long the rise will last.

# %%
april = plan_order(kenya, seed=seed)
print(april)

# %% tags=["remove-input"]
say(*(f"The library warns: “{caution}”" for caution in april.cautions))

# %% [markdown]
# Figure 18.3 compares that forecast with what happened. It uses the library's own constants, which
# were fitted partly to this drought. So it is an illustration, and not an independent test.

# %% tags=["remove-input"]
numbered("Figure 18.3")
forecasts.show_what_followed(april, "Kenya")

# %% [markdown]
# The forecast followed a part of the rise, and the safety margin had to cover the rest. A manager who
# read the warnings would have known that this was not an ordinary year.
#
# ## Your programme
#
# Table 18.9 gives the order for [your export](../book/order_files.md#a-routine-export), or for Sudan
# if you gave none. Table 18.10 gives the back-test of the same programme. Read the back-test first,
# because it shows how often such an order has really been enough there. For a short page that you
# can send to the supply office, run the [order page](order.ipynb).

# %%
export = admissions or programme_path("sudan")
plan = plan_order(export, columns=columns if admissions else None, seed=seed)

# %% tags=["remove-input"]
numbered("Table 18.9", "Table 18.10")
with folded_tables(not admissions):
    order_report.show_areas(plan)
say(*plan.cautions, kind="caution")
order_report.show_track_record(plan)

# %% [markdown]
# ## Where it fails
#
# **The forecast cannot foresee a crisis that has not begun.** In January 2017, Kenya's total
# admissions gave no sign of the drought. Three months later the rise was clear. The remedy is to order
# more often (Figure 18.4).

# %% tags=["remove-input"]
numbered("Figure 18.4")
show_figure(
    forecasts.drought(),
    "Kenya in 2017: cumulative admissions, and the cartons delivered by one order or by four.",
    "Admissions climb past the level line of one order in the autumn. Quarterly orders rise in steps "
    "and stay near them.",
)
say(forecasts.drought_in_words())

# %% [markdown]
# **Admissions are not the same as need.** They count only the children who came, were treated and were
# reported. Low coverage, a strike or an empty store all lower the admissions. An order that follows
# those admissions can repeat the shortage. If you plan to reach more children, give both the earlier
# coverage and your target.
#
# **A rise in admissions and a rise in prevalence may have different causes.** The library assumes
# that they show the same crisis, and applies only the larger rise. [Chapter 19](case_study.ipynb)
# gives an example. But the admissions may have risen because new sites opened, and the survey may
# show a crisis that began later. The order may then be too small.
#
# **The rules for events can be wrong.** The first month of a real crisis can look like a typing
# mistake. A long shortage of stock can look like a closure. Read each warning, and ask the people who
# sent the reports.
#
# ## Summary
#
# - If an area has past admissions, forecast from them. Use K only for an area that has none.
# - Exponential smoothing gives a usual level and a recent level (equation 18.2). The gap between
#   them fades slowly after a widespread rise, faster after a local rise, and almost at once after a
#   fall (equation 18.4).
# - The safety margin comes from the errors of past forecasts (equations 18.6 and 18.7).
# - A new survey changes the forecast by only a part of the measured change. If the admissions and
#   the prevalence have both risen, only the larger rise is applied.
# - The library also allows for seasons, growth, events and the area's own errors. So its order
#   differs from an order calculated by hand.
# - The forecast is only a little more accurate than last year's figure over twelve months. It gains
#   more over six months.
# - In a drought, the order was enough less often than the intended 90%. Compare admissions with the
#   reorder points, and order again every three months in a crisis.
#
# ## Exercises
#
# **Exercise 18.1** (think). A district's stores were empty for three months in the middle of last
# year, and it reported zero admissions in those months. What does that do to its forecast, and what
# should you do?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Three months of zeros in the middle of the reports are too few to count as a pause (Table 18.3). So
# the library takes them as real counts. They lower the usual level, and they may look like a quiet
# season. The forecast will be too low, and the shortage may be repeated.
#
# Delete the zeros in the export, and leave those cells empty. The library then treats the months as
# unknown.
#
# </details>
#
# **Exercise 18.2** (compute). Suppose that a carton that is lacking costs nine times as much as a
# carton left over. If Sudan's states had ordered last year's admissions plus a fixed margin, which
# margin would have cost least?

# %% tags=["hide-cell"]
# Try each margin on the back-tests. The best margin makes the order enough about nine times in ten.
# It can be found only afterwards, and it would have been too small for Kenya.
# Figure: a cost that falls steeply to its least near a margin of a fifth, and then rises slowly.
sudan = records["Sudan"]
margins = np.arange(0, 0.81, 0.05)
spare = np.outer(1 + margins, sudan["last_year"]) - sudan["admitted"].to_numpy()
costs = np.where(spare > 0, spare, -9 * spare).mean(axis=1)
sns.lineplot(x=100 * margins, y=costs).set(xlabel="Margin (%)", ylabel="Mean cost (cartons)")
best = costs.argmin()
print(f"The cheapest margin is {margins[best]:.0%}.")
print(f"With it, {(spare[best] >= 0).mean():.0%} of the orders are enough.")

# %% [markdown]
# **Exercise 18.3** (real survey). A programme admitted 1,500 children last year, when SAM by MUAC
# was 0.6% (0.3; 1.2). Take the public survey `kabul` as this year's survey. What forecast does equation
# 18.1 give, and what forecast does the library give? Why do they differ?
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
# adjusted = malnut.order(programme=past, survey=survey)["caseload"].iloc[-1]
# print(f"Equation 18.1: {1500 * sam / 0.006:,.0f} admissions")
# print(f"Library: {adjusted:,.0f} admissions")
# ```
#
# ```text
# Equation 18.1: 2,577 admissions
# Library: 1,770 admissions
# ```
#
# Both prevalences are imprecise, because a survey finds only a few children with SAM. Most of the
# measured rise could be sampling error, so the library applies only a small part of it.
#
# </details>
