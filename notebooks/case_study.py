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
# You are the nutrition officer of River, a district of about 70,000 children. It is January 2024. At
# the end of the year you must tell the supply office how many cartons of therapeutic food to send, and
# explain why.
#
# This chapter follows you through that year. You plan a survey, check it and report it. You then
# monitor the district, notice a crisis, and make an order. Each step links to the chapter that teaches
# its method, so you can read this chapter first. River is
# [synthetic](../book/glossary.md#synthetic): a computer made all its data.
#
# After this chapter you will be able to:
#
# - take one district from the plan for a survey to an order for supplies;
# - order from the district's own admissions, adjusted for a new survey;
# - explain what a district with no past admissions must do, and why its order differs.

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
    p_value,
    percent,
    pick,
    points,
    prevalence,
    say,
    show_estimates,
    show_table,
    start_chapter,
    supply_tables,
    with_limits,
)
from malnut.planning import households
from malnut.programmes import gather_areas, plan_order, read_reporting
from malnut.reports import watch_report
from malnut.teaching import example_path, river_survey

start_chapter("case_study", globals())

# %% [markdown]
# ## January: plan the survey
#
# You want to know the prevalence of global acute malnutrition ([GAM](../book/glossary.md#gam)),
# measured by mid-upper arm circumference ([MUAC](../book/glossary.md#muac)). To choose the sample size
# ([Chapter 12](sample_size.ipynb)), you make these assumptions:
#
# - GAM is about 8%, and you want a margin of error of 2.5 percentage points.
# - The [design effect](../book/glossary.md#design-effect) is 1.5. This means that a survey in
#   [clusters](../book/glossary.md#cluster), such as villages, needs 1.5 times as many children as a
#   simple random sample.
# - The teams will be unable to measure 5% of the children.
# - A household has six people, and a fifth of all people are under five.

# %%
children = malnut.sample_size(
    prevalence=0.08, precision=0.025, design_effect=1.5, non_response=0.05
)
print("Children to select:", children)
print("Households to visit:", households(children, household_size=6, under_five=0.2))

# %% [markdown]
# You divide these households among 30 clusters. The teams visit them, and return with one row of data
# for each child whom they measured ([Chapter 1](measurements.ipynb)).

# %%
per_cluster = round(0.95 * children / 30)
january = malnut.read_survey(river_survey(30, per_cluster, seed=seed))
print("Children measured:", len(january))

# %% [markdown]
# ## Check the quality of the data
#
# Check the measurements before you calculate a prevalence ([Chapter 4](quality.ipynb)). The
# [plausibility score](../book/glossary.md#plausibility-score) adds up penalty points for signs of poor
# measurement or poor sampling. A low score is good. A survey that scores 25 or more is rated
# problematic.

# %%
overall = malnut.plausibility(january).set_index("check").loc["overall"]
print(f"The plausibility score is {overall['value']:.0f}, which is rated {overall['rating']}.")

# %% [markdown]
# ## Estimate the prevalence
#
# This is a full-size survey, so you estimate the prevalence by counting the cases ([Chapter
# 2](classic.ipynb)). Table 19.1 is what you report. It divides GAM into moderate acute malnutrition
# ([MAM](../book/glossary.md#mam)) and severe acute malnutrition ([SAM](../book/glossary.md#sam)). The
# cartons that you will order are for children with SAM.

# %%
baseline = malnut.estimate(january, method="classic")

# %% tags=["remove-input"]
numbered("Table 19.1")
show_estimates(baseline, "Prevalence in synthetic River, January 2024.", "january")
gam, sam = pick(baseline, "classic"), pick(baseline, "classic", "sam")
say(
    "You planned for a margin of error of 2.5 percentage points in GAM, and you achieved "
    f"{points((gam.upper - gam.lower) / 2)}. The estimate of SAM is based on only {sam.cases} cases. "
    f"Its upper limit is {number(sam.upper / sam.lower, 1)} times its lower limit."
)

# %% [markdown]
# ## Monitor the district every month
#
# A survey describes one moment. To notice a change, a team measures about fifty children each month.
# Each of these small surveys is called a *round*.
#
# Fifty children include very few cases, so a count would be imprecise. You therefore estimate GAM
# from the mean and standard deviation of MUAC, with help from the earlier rounds ([Chapter
# 15](surveillance.ipynb)). An [alarm](../book/glossary.md#alarm) is raised when there is a
# probability of at least 95% that GAM is above 10%. It is also raised when there is the same
# probability that GAM is higher than in the earlier rounds.
#
# Figure 19.1 shows the year. It calls this estimate *Bayesian PROBIT*, and it calls the simple count
# of cases *classic*. These are River's rounds from Chapter 15, with their dates moved to 2024.

# %%
rounds = pd.read_csv(example_path("rounds")).query("district == 'River'")
rounds["month"] = rounds["month"].str.replace("2025", "2024")
year = track(read_rounds(rounds, "month", "district"))
alarms = year.query(
    "indicator == 'gam' and method == 'bayes' and "
    "(above_10 >= 0.95 or rise >= 0.95 or above_baseline >= 0.95)"
)

# %% tags=["remove-input"]
numbered("Figure 19.1")
watch_report.show_trends(year, watch_list(year), 0.1, 0.95)
say(
    f"The first alarm comes in {pd.Period(alarms['month'].iloc[0]).strftime('%B')}. Because the data "
    "are synthetic, we know that the true prevalence rose in October."
)

# %% [markdown]
# ## December: confirm the rise with a second survey
#
# An alarm is a reason to investigate. It cannot tell you how much to order, because fifty children say
# very little about SAM. So in December you repeat the full survey. You then test whether the two
# surveys differ by more than chance would explain ([Chapter 14](comparing_surveys.ipynb)). Table 19.2
# gives the result.

# %%
december = malnut.read_survey(river_survey(30, per_cluster, crisis=True, seed=seed))
latest = malnut.estimate(december, method="classic")
change = malnut.compare(december, january).set_index("indicator")

# %% tags=["remove-input"]
numbered("Table 19.2")
show_table(
    pd.DataFrame(
        {
            "Indicator": f"{name.upper()} by MUAC",
            "January": prevalence(pick(baseline, "classic", name)),
            "December": prevalence(pick(latest, "classic", name)),
            "Change (percentage points)": with_limits(
                100 * row[["difference", "lower", "upper"]].rename({"difference": "estimate"})
            ),
            "P-value": p_value(row["p"]),
        }
        for name, row in change.iterrows()
    ),
    "The two surveys of synthetic River, with 95% limits in brackets.",
    "change",
    data=change.reset_index(),
)
new_sam = pick(latest, "classic", "sam")
say(
    f"SAM has gone from {percent(sam.estimate)} to {percent(new_sam.estimate)}. "
    + (
        "The limits of the change are both above zero, so chance is an unlikely explanation."
        if change.at["sam", "lower"] > 0
        else "The limits of the change do not show a rise, so chance could explain the difference."
    )
)

# %% [markdown]
# ## Order the supplies
#
# ### The evidence that you have
#
# The year has now ended. River has treated children since 2021, so you order from its own past
# admissions ([Chapter 18](forecasting.ipynb)). You have three sources.
#
# 1. The **export** from the health information system has each site's monthly admissions, from
#    January 2021 to December 2024.
# 2. The **programme table** has one row for each year. It gives the number of children, the prevalence
#    of SAM and the [coverage](../book/glossary.md#coverage-of-a-programme), which is the share of
#    cases that the programme reaches. These figures come from routine yearly surveys, which are
#    separate from your two surveys.
# 3. **December's survey** gives the prevalence now.

# %%
export = pd.read_csv(example_path("admissions")).query("District == 'River'")
programme = pd.read_csv(example_path("districts")).query("area == 'River' and period <= 2024")
programme[["period", "population", "prevalence", "coverage"]].set_index("period")

# %% [markdown]
# The forecast will compare December's prevalence with those of these four years, and adjust the
# admissions for the change. It does not use your January survey. This example makes four
# assumptions.
#
# - **The admissions do not yet show the crisis.** River's synthetic reports for October to December
#   are those of an ordinary year. We suppose that the new cases have not yet come to the sites. Only
#   the survey tells you about them.
# - **Coverage will be the same as before.** So you must send teams to find the new cases.
# - **All the surveys measure SAM in the same way**, by MUAC or [oedema](../book/glossary.md#oedema)
#   (swelling of both feet), and the sites admit children by the same rule.
# - **The sites were open in the few months for which a report is missing.** So you ask the library
#   to estimate those reports, with `fill_gaps`.
#
# ### The order
#
# Nobody knows how long the crisis will last, so you order for six months only. Each child needs one
# carton of ready-to-use therapeutic food ([RUTF](../book/glossary.md#rutf)). You want a probability of
# 90% that the order will be enough, which is the library's default.

# %%
settings = {"programme": programme, "population_size": 70_000, "months": 6, "fill_gaps": True}
order = malnut.order(export, survey=december, **settings).iloc[-1]
print(f"Expected admissions: {order['caseload']:,.0f}")
print(f"Order: {order['order']:,.0f} cartons")

# %% [markdown]
# The order is larger than the expected admissions because it includes a safety margin. Table 19.3
# shows how much December's survey matters. It also gives the order that you would have made if you had
# not noticed the crisis.

# %% tags=["remove-input"]
plan, unaware = plan_order(export, survey=december, **settings), plan_order(export, **settings)
both = pd.DataFrame([unaware.table.iloc[-1], order])
numbered("Table 19.3")
show_table(
    pd.DataFrame(
        {
            "Evidence": ["Past admissions only", "Past admissions and December's survey"],
            "Expected admissions": both["caseload"].map(number),
            "95% limits": both["caseload_lower"].map(number)
            + " to "
            + both["caseload_upper"].map(number),
            "Order (cartons)": both["order"].map(number),
        }
    ),
    "River's forecast and order for January to June 2025.",
    "order",
    data=supplies(plan.areas).assign(area="River"),
)
say(
    f"Without the monthly rounds and the second survey, you would have ordered "
    f"{number(unaware.request)} cartons. That would treat "
    f"{percent(unaware.request / order['caseload'], 0)} of the children whom you now expect.",
    *(f"The library warns: “{caution}”" for caution in plan.cautions),
)
say(
    f"Your request to the supply office: please send {number(plan.request)} cartons of RUTF for "
    f"January to June 2025. We expect {number(order['caseload'])} admissions, because SAM is now "
    f"{prevalence(new_sam)}. We will order again if more than {number(plan.reorder_points[3])} "
    "children have been admitted by the end of March.",
    kind="key",
)

# %% [markdown]
# A real request would also allow for the stock in hand, losses and the delivery time. The [order
# page](order.ipynb) does that, and rounds the request up. You can send that page to the supply
# office.
#
# ## A district with no past admissions
#
# Suppose that River's programme were new. It would have no admissions to forecast from, so you would
# have to use the caseload equation of [Chapter 16](caseload.ipynb). For six months, the expected
# admissions are
#
# $$
# L = C\,N\,P\,(1 + K/2) . \tag{19.1}
# $$
#
# Here $C$ is the coverage, $N$ is the number of children and $P$ is the prevalence of SAM. $K$ is the
# [incidence correction factor](../book/glossary.md#incidence-correction-factor-k): the number of new
# cases in a year for each case that exists today. It is halved because the period is half a year.
#
# A new programme must borrow its K from other districts, or use a published value. Here we want to
# compare the two methods on the same data. So we pretend that the borrowed value is the K of River's
# own four years ([Chapter 17](k_calibration.ipynb)).

# %%
past = read_reporting(programme, export, fill_gaps=True).programme.history
k = malnut.pool_k(calibrate(period) for period in past)
print("K in a typical year:", with_limits(k))
print("K in one future year:", with_limits(k.prediction))

# %% [markdown]
# The first line gives the typical K with its 95% confidence interval. The second line gives the
# [prediction interval](../book/glossary.md#prediction-interval), which also allows for differences
# between years. You are ordering for one future period, so you use the second. You take the coverage
# from the latest coverage survey. Table 19.4 lists all the figures. Its note also gives SAM by MUAC
# or weight-for-height z-score ([WHZ](../book/glossary.md#whz)). River admits children by MUAC or
# oedema, so you do not use that figure.

# %%
figures = {"population_size": 70_000, "coverage": past[-1].coverage, "months": 6}
needs = gather_areas(survey=december, k=k.prediction, **figures)
through_k = supplies(needs.areas).iloc[-1]
published = malnut.order(survey=december, **figures).iloc[-1]

# %% tags=["remove-input"]
numbered("Table 19.4")
supply_tables.show_inputs(needs)
say(
    f"With these figures, equation 19.1 gives {number(through_k['caseload'])} admissions, and the "
    f"order is {number(through_k['order'])} cartons. That is "
    f"{number(through_k['order'] / order['order'], 1)} times the order from River's own admissions.",
    "If you give no K, the library uses a published value. The order would then be "
    f"{number(published['order'])} cartons. So the order of a new programme depends heavily on which "
    "K it borrows.",
)

# %% [markdown]
# ## Why the two orders differ
#
# Both methods used the same district and the same survey. To see why they disagree, start from the
# forecast that you used. Then change one assumption at a time, until you reach equation 19.1.
#
# 1. **Sampling error.** A part of the measured rise in SAM may be chance, so the forecast applies
#    only a part of it. Equation 19.1 uses December's estimate in full.
# 2. **The season.** January to June is River's quieter half of the year. Equation 19.1 treats all
#    months alike.
# 3. **The level of admissions.** The forecast gives most weight to River's recent years. Equation
#    19.1 uses the average K of four years, and one coverage survey.
# 4. **Existing cases.** The 1 in $1 + K/2$ stands for the cases that exist on the first day. A new
#    programme must admit all of them, even in a short period. A programme that is already running
#    has a steady flow of admissions. In six months it admits half of a year's caseload, which is
#    $CNP(1 + K)/2$.
#
# Table 19.5 shows the effect of each change.

# %% tags=["hide-input"]
# The earlier prevalence is a weighted geometric mean, with most weight on the latest year.
earlier = np.log([period.prevalence.estimate for period in past])
earlier = np.exp(np.average(earlier, weights=0.4 ** np.arange(len(past))[::-1]))
area = needs.areas[0]
measured_rise = area.figures.prevalence.estimate / earlier
half_year, whole_year = (
    malnut.order(export, **settings | {"months": months})["caseload"].iloc[-1] for months in (6, 12)
)
steps = pd.Series(
    {
        "The forecast from past admissions and the survey": order["caseload"],
        "1. Apply the whole of the measured rise": measured_rise * half_year,
        "2. Ignore the season": measured_rise * whole_year / 2,
        "3. Use half of a year's caseload from K": area.figures.enrolled * (1 + k.estimate) / 2,
        "4. Count all the existing cases (equation 19.1)": through_k["caseload"],
    }
)

# %% tags=["remove-input"]
numbered("Table 19.5")
difference = pd.DataFrame({"step": steps.index, "admissions": steps, "change": steps.diff()})
show_table(
    difference.set_axis(["Step", "Expected admissions", "Change"], axis=1),
    "From one forecast of River's six months to the other. Each row includes the changes above it.",
    "two_forecasts",
    {"Expected admissions": 0, "Change": 0},
    data=difference,
)
say(
    f"December's SAM is {number(measured_rise, 1)} times the weighted mean of the earlier surveys, "
    f"which is {percent(earlier)}. The forecast multiplies the admissions by "
    f"{number(order['caseload'] / half_year, 1)}.",
    f"Each method then adds its own safety margin. That is "
    f"{percent(order['order'] / order['caseload'] - 1, 0)} for the forecast from past admissions, "
    f"which gives {number(order['order'])} cartons. It is "
    f"{percent(through_k['order'] / through_k['caseload'] - 1, 0)} for equation 19.1, which gives "
    f"{number(through_k['order'])} cartons.",
    "The measured rise might be entirely real. Step 1 of Table 19.5 shows that you would then expect "
    f"{number(steps.iloc[1])} admissions, and your order would "
    f"{'still' if order['order'] >= steps.iloc[1] else 'not'} cover that number.",
)

# %% [markdown]
# River should use the order from its own admissions. That order uses what River knows about its
# seasons and its recent years, and its margin comes from the errors of real forecasts. Equation 19.1
# is for a district that has no such knowledge.
#
# ## Where it fails
#
# **The admissions may already show the crisis.** We assumed that they did not. Suppose instead that they
# had tripled from October to December. The forecast would then carry that rise forward by itself.

# %%
risen = export.copy()
in_crisis = (risen["Year"] == 2024) & risen["Month"].isin(["Oct", "Nov", "Dec"])
risen.loc[in_crisis, "New admissions"] *= 3
once = malnut.order(risen, **settings)["order"].iloc[-1]
both = malnut.order(risen, survey=december, **settings)["order"].iloc[-1]
print(f"Order from the higher admissions alone: {once:,.0f} cartons")
print(f"Order from the higher admissions and the survey: {both:,.0f} cartons")

# %% [markdown]
# The admissions and the survey now describe the same crisis. Multiplying the two rises would count
# it twice, so the library applies only the larger rise. Here that is the survey's rise, so the
# second order is higher than the first. The survey's sampling error also widens the margin.
#
# The second order is also higher than the order in Table 19.3, which used the same survey. The three
# high months have raised River's usual level, and the survey's rise is applied to that higher level.
# They have also caused large forecast errors, which widen the margin. If the two rises really have
# different causes, even this order may be too small.
#
# **Admissions may not follow the prevalence.** Coverage may fall when the sites are crowded, or rise
# when more teams arrive. The cases that have built up since October may all come in the first weeks.
# Both methods also assume that December's prevalence will last for six months. So compare each month's
# admissions with the forecast, and order again early.
#
# ## Summary
#
# - A full survey measures the prevalence. Small monthly rounds tell you when that survey is out of
#   date.
# - A district with past admissions orders from them. A new survey adjusts the forecast. If the
#   admissions and the prevalence have both risen, only the larger rise is applied.
# - Only a district with no past admissions orders through K. Its order can be very different, and it
#   should order again when it has a few months of reports.
# - A request gives the cartons, the admissions expected, and the number of admissions at which you
#   will order again.
#
# ## Exercises
#
# **Exercise 19.1** (think). Why should you not order directly from the round that raised the alarm, and
# save the cost of a survey?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Fifty children include only a few cases of SAM, so the estimate could be several times too high or too
# low. Also, you chose that round because its result was high. A result that is chosen for being high is
# often partly high by chance, and the next measurement tends to be lower. This is called *regression to
# the mean*.
#
# </details>
#
# **Exercise 19.2** (compute). The order through K has three sources of uncertainty: December's SAM, the
# coverage and K. Use equation 16.3 to find each one's share of the variance. Which of them should a new
# programme try to measure better?

# %% tags=["hide-cell"]
# On the log scale, each variance is proportional to the squared distance from the estimate to its
# upper limit. The longest bar shows which figure most needs a better measurement. A perfect coverage
# survey would change the order very little.
# Figure: three bars of shares of the variance, of which that for coverage is the shortest.
P, C, K = area.figures.prevalence, area.figures.coverage, area.k.over(6)
ratios = {
    "SAM": P.upper / P.estimate,
    "Coverage": C.upper / C.estimate,
    "K": (1 + K.upper) / (1 + K.estimate),
}
variances = np.log(pd.Series(ratios)) ** 2
shares = 100 * variances / variances.sum()
sns.barplot(shares, orient="h").set(xlabel="Share of the variance (%)")
shares.round().to_frame("Share of the variance (%)")

# %% [markdown]
# **Exercise 19.3** (real survey). Suppose that new programmes will open in the places of the public
# surveys `kabul` and `somalia`. Check each survey's quality. Then forecast a year's admissions for every
# 10,000 children, with a coverage of 50% and a K of 4. Would you sign both requests?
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
#     print(f"{name}: quality {rating}")
#     print(f"  admissions {plan.estimate:,.0f} ({plan.lower:,.0f}; {plan.upper:,.0f})")
# ```
#
# ```text
# kabul: quality acceptable
#   admissions 258 (132; 500)
# somalia: quality problematic
#   admissions 8,276 (7,099; 9,648)
# ```
#
# Do not sign the second request yet. Its estimate looks precise, but the survey fails the quality
# checks. A confidence interval does not allow for bad measurement. Have the data checked
# immediately, because the need may really be very large.
#
# </details>
