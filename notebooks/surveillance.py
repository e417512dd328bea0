# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 15. Watching an area
#
# Every month a team measures fifty children in each district. This month one district's
# [GAM](../book/glossary.md#gam) has doubled. Is it getting worse, or was that the luck of the draw?
#
# After this chapter you will be able to:
#
# - estimate GAM round by round, and give the probability that it is high or has risen;
# - say how many alarms chance alone would raise;
# - choose the size of a round.

# %% tags=["parameters"]
# malnut run surveillance -p survey my_rounds.xlsx -p round_column month -p by district
survey = None  # your file or folder of rounds; None uses a synthetic one
round_column = None  # the column of rounds: numbers, dates or months
by = None  # a column of areas or other groups, such as district
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
threshold = 0.1  # the GAM that calls for action
alarm_at = 0.95  # the probability that raises an alarm
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.comparison import read_rounds, track, watch_list
from malnut.display import numbered, percent, say, show_figure, start_chapter
from malnut.evidence import stored
from malnut.reports import watch_report
from malnut.teaching import crises, detection, example_path

start_chapter("surveillance", globals())

# %% [markdown]
# ## Borrow the SD, never the mean
#
# Small repeated rounds are the use that [Frison et al. (2017)](../book/references.md#frison-2017)
# propose for [PROBIT](../book/glossary.md#probit). When food runs short the whole distribution of
# [MUAC](../book/glossary.md#muac) slides down, while its spread changes much less. So the past can
# tell us the SD, and each round's few children need only place the mean.
#
# For each round we give the count, and the Bayesian PROBIT of [Chapter 11](bayesian_probit.ipynb),
# which blends a normal curve with the count. The curve's SD is a compromise between the round's own
# and a [prior](../book/glossary.md#prior) one: here, the geometric mean of that area's earlier SDs.
# The first round's prior comes from public surveys. Two rules follow from the purpose:
#
# - **Only earlier rounds lend.** A result is what could have been known on the day, and next
#   month's data never change it.
# - **The mean is never pulled towards the past.** Smoothing would give a tidier line, by hiding the
#   first month of the very crisis that we are looking for.
#
# ## Has it risen?
#
# Take two rounds of 50 children chosen at random, with 4 cases and then 9. A share's
# [variance](../book/glossary.md#variance), $p(1-p)/n$, depends on the share itself. Its
# [angle](../book/glossary.md#angle), $\arcsin\sqrt{p}$, has the slope $1/(2\sqrt{p(1-p)})$, so by
# equation 3.2 its variance is $1/4n$ whatever the share. With $x$ cases in $n$, small corrections
# make this hold even for few cases:
#
# $$
# \begin{aligned}
# a &= \arcsin\sqrt{\frac{x + 3/8}{n + 3/4}}, \\
# v &= \frac{1}{4n + 2} .
# \end{aligned} \tag{15.1}
# $$
#
# The rounds are independent, so the variances $v$ of their angles add. If we knew nothing beforehand,
# the probability of a rise is the area of Student's curve $T$ below the standardised difference:
#
# $$
# \Pr(\text{rise}) = T\left(\frac{a_2 - a_1}{\sqrt{v_1 + v_2}}\right) . \tag{15.2}
# $$
#
# Its [degrees of freedom](../book/glossary.md#degrees-of-freedom) are those of the two rounds added
# up, here $49 + 49$.

# %%
a = np.arcsin(np.sqrt((np.array([4, 9]) + 3 / 8) / (50 + 3 / 4)))
round(stats.t.cdf((a[1] - a[0]) / np.sqrt(2 / (4 * 50 + 2)), df=98), 3)

# %% [markdown]
# So even a doubling falls short of 95% certainty. The library agrees, given two such rounds.

# %%
arms = [120] * 4 + [140] * 46 + [120] * 9 + [140] * 41
two = track(read_rounds(pd.DataFrame({"round": [1] * 50 + [2] * 50, "muac": arms})))
two.query("method == 'classic' and indicator == 'gam'")["rise"].round(3).iloc[-1]

# %% [markdown]
# In a cluster sample, $n$ is first divided by the [design
# effect](../book/glossary.md#design-effect), if that is above 1. The Bayesian estimate has an angle
# and a variance of its own, which go into equation 15.2. Its allowance for a curve that does not
# fit is left out there, because one area's misfit is much the same in both rounds and cancels.
#
# The probability of being above the threshold is $T$ of the estimate's distance above it, in
# standard errors, on the scale of that method's interval: the logit for the count, and the angle
# for the Bayesian estimate. So it is 50% when the estimate is at the threshold, and 97.5% when the
# lower limit is.
#
# ## Is it above the usual?
#
# A rise since the last round shows once, and then the new level looks calm. A slow slide never
# shows. So we also put the area's **usual level** in place of the last round in equation 15.2. It is
# the mean angle of up to twelve earlier rounds, each weighted by $1/v$, and its variance is
# $1/\sum(1/v)$. The result is `above_baseline`.
#
# An [alarm](../book/glossary.md#alarm) is raised when any of the three probabilities reaches
# `alarm_at`. Two alarms for the usual level in three rounds start a **spell**, in which the alarm
# stays on until its probability falls below 50%. The rounds of a spell at 95% are left out of the
# usual level, so a crisis never becomes it.
#
# ## Your rounds
#
# Give [a file or a folder of rounds](../book/your_data.md#repeated-rounds) as `survey`. Table 15.1
# ranks the areas by their latest round's probability of being above the threshold, since a rise
# from a low level can be less urgent than a steady high one.
# Figure 15.1 shows how each got there, and Table 15.2 has every round.

# %%
source = (survey, round_column, by) if survey else (example_path("rounds"), "month", "district")
rounds = read_rounds(*source, population=population, columns=columns, rules=rules)
estimates = track(rounds, index or rounds.indices[0], threshold)
watch = watch_list(estimates, alarm_at)

# %% tags=["remove-input"]
watch_report.show_rounds(rounds)
if not survey:
    say("In truth only River's GAM changes, in October. Lake's is a little over 10% all year.")
say(*watch_report.alarms_in_words(estimates, watch, threshold, alarm_at), kind="key")
numbered("Table 15.1", "Figure 15.1", "Table 15.2")
watch_report.show_watch_list(watch, threshold)
watch_report.show_trends(estimates, watch, threshold, alarm_at)
watch_report.show_every_round(estimates, threshold)

# %% [markdown]
# An alarm is a reason to look: check the forms, ask the clinics, and measure a larger sample. Among
# many areas, the one that looks worst is partly the unluckiest, so expect its next round to be better
# even if nothing is done.
#
# ## How many children does a round need?
#
# We simulate 1,000 areas, shaped like 40 synthetic surveys. GAM by MUAC is 8% for six rounds, and
# then every arm shrinks until it is 15%. Each round takes 25 fresh clusters, and the true SD wobbles
# by 5% from round to round. The threshold is 10%, and any of the three alarms counts, at 95%.
# Figure 15.2 shows how soon the first one comes, and Table 15.3 adds each method's [root mean
# squared error](../book/glossary.md#root-mean-squared-error) and
# [coverage](../book/glossary.md#coverage-of-an-interval).

# %%
shapes = malnut.synthetic_surveys(40, seed=seed)
trials = detection(shapes, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 15.2", "Table 15.3")
show_figure(
    watch_report.detection_curves(trials),
    "How soon a rise from 8% to 15% raises an alarm, in synthetic areas.",
    "Five panels of rising curves. The larger the round, the sooner they near 100%. The two methods "
    "lie close together, far above the line for no rise.",
)
watch_report.show_detection(trials, "The simulation's error, coverage and alarms.")
count, curve = trials.query("n == 50").itertuples()
public = stored("detection").pivot(index="index", columns="method")
ratios = public["error"]["bayes"] / public["error"]["classic"]
say(
    watch_report.size_in_words(trials),
    f"With 50 children, the Bayesian estimate's error is {curve.error / count.error:.2f} of the "
    f"count's, and its interval covers the truth {percent(curve.coverage)} of the time. It sees the "
    f"rise at once in {percent(curve.seen_by_1, 0)} of areas, against {percent(count.seen_by_1, 0)}, "
    f"and raises a false alarm in {percent(curve.false_alarms)} of calm rounds, against "
    f"{percent(count.false_alarms)}. The size of the round matters far more than the method.",
    "With the public surveys that pass the quality checks in place of the synthetic ones, the ratio "
    f"of errors is {ratios['muac']:.2f} by MUAC and {ratios['whz']:.2f} by WHZ, and coverage is "
    f"{' and '.join(public['coverage']['bayes'].map(percent))}. Most of those surveys are Nigerian "
    "states, and most helped to fit the built-in prior.",
)

# %% [markdown]
# Table 15.4 tries rounds of 50 on two other crises: a slide, and a rise that stays below the
# threshold. Its false alarms are those of all three alarms together.

# %% tags=["remove-input"]
numbered("Table 15.4")
watch_report.show_courses(
    crises.courses(shapes, seed=seed), "Alarms by Bayesian PROBIT in synthetic areas."
)

# %% [markdown]
# ## Where it fails
#
# - **A very slow slide, or a start in mid-crisis.** The usual level is only what the earlier rounds
#   showed. The threshold will still tell you that GAM is high.
# - **The same sites each time.** Returning to sentinel sites makes a change easier to see than these
#   probabilities say, but the level is then that of the sites, not of the area.
# - **A new team or a new tape.** A shift of 3 mm in measuring looks just like a crisis.
# - **The seasons.** A rise in the hungry season is real, and may also be normal. Look at last year.
# - **Choosing after the event.** Fix the threshold, the index and the probability in advance.
#
# ## Summary
#
# - Earlier rounds lend their SD, never their mean.
# - With an alarm at 95%, one calm comparison in twenty raises one. Three kinds of alarm raise more.
# - Comparing with the usual level sees a slide, and keeps a lasting rise on the list.
# - A round of 50 misses a near doubling of GAM more often than not. It takes several rounds, or a
#   few hundred children, to be fairly sure of seeing it.
#
# ## Exercises
#
# **Exercise 15.1** (think). You follow 30 areas, and this month two raise an alarm for a rise. A
# manager wants to move supplies to both. What do you advise?
#
# <details class="solution"><summary>Show the solution</summary>
#
# If all 30 were calm, chance would raise $30 \times 0.05 = 1.5$ alarms a round, so two are no
# surprise. Look at their levels, their earlier rounds and their clinics' admissions, and measure
# again soon. Two neighbours rising together would mean more than two areas far apart.
#
# </details>
#
# **Exercise 15.2** (compute). A count goes from exactly 8% to exactly 16%. Use equation 15.2 to
# draw the probability of a rise against the size of the rounds. What size first raises an alarm?

# %% tags=["hide-cell"]
# The gap between the angles stays nearly the same, while its error shrinks with the root of n.
# Figure: a curve that rises with the size of a round, and crosses a line at 0.95 near 100.
n = np.arange(25, 301, 25)
before, after = (np.arcsin(np.sqrt((p * n + 3 / 8) / (n + 3 / 4))) for p in (0.08, 0.16))
rise = stats.t.cdf((after - before) / np.sqrt(2 / (4 * n + 2)), df=2 * n - 2)
axes = sns.lineplot(x=n, y=rise, marker="o")
axes.axhline(0.95, linestyle=":")
axes.set(xlabel="Children in each round", ylabel="Probability of a rise")
n[rise >= 0.95][0]

# %% [markdown]
# **Exercise 15.3** (real survey). Deal the children of the public survey `kabul` at random into 16
# rounds, so that nothing changes between them. How far does GAM swing, and how many of the 15
# comparisons raise an alarm?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# import malnut
# from malnut.comparison import read_rounds, track
#
# children = malnut.read_survey("kabul").data[["age", "muac"]]
# children["round"] = np.random.default_rng(1).permutation(len(children)) % 16 + 1
# gam = track(read_rounds(children)).query("indicator == 'gam'")
# for method, rounds in gam.groupby("method"):
#     low, high = rounds["estimate"].min(), rounds["estimate"].max()
#     print(f"{method}: {low:.0%} to {high:.0%}, alarms {(rounds['rise'] >= 0.95).sum()}")
# ```
#
# ```text
# bayes: 7% to 15%, alarms 0
# classic: 5% to 19%, alarms 0
# ```
#
# Chance alone moves GAM across several thresholds. About one false alarm is to be expected in 15
# comparisons.
#
# </details>
