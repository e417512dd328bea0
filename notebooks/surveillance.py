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
# Every month, a team measures fifty children in each district. This month, the estimate of
# [GAM](../book/glossary.md#gam) in one district has doubled. Is malnutrition really increasing
# there, or did the sample include more thin children by chance?
#
# After this chapter you will be able to:
#
# - estimate GAM from small, repeated samples;
# - calculate the probability that GAM has risen, or that it is above a threshold;
# - say how many false alarms to expect, and recognise regression to the mean;
# - choose how many children to measure each time.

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
from malnut.teaching import crises, detection, example_path, shift_and_widening

start_chapter("surveillance", globals())

# %% [markdown]
# ## Estimating GAM in each round
#
# In nutrition surveillance, a team measures a small sample in each area at regular times. Each of
# these samples is called a **round**. A round is cheap, but its estimate is imprecise. With 50
# children, one more case raises the counted prevalence by 2 [percentage
# points](../book/glossary.md#percentage-point).
#
# [Frison et al. (2017)](../book/references.md#frison-2017) propose
# [PROBIT](../book/glossary.md#probit) for such small samples. PROBIT estimates GAM from the mean
# and the [standard deviation (SD)](../book/glossary.md#standard-deviation-sd) of
# [MUAC](../book/glossary.md#muac). Suppose that a crisis lowers the mean, and changes the SD only a
# little. Then the earlier rounds already give a good estimate of the SD. We need the new round
# mainly to estimate the mean. Later in this chapter we test what happens when that assumption is
# wrong.
#
# The library estimates GAM in each round by two methods:
#
# - **The count** is the percentage of children who are cases. It is the classic method of
#   [Chapter 2](classic.ipynb), and the tables and figures call it "Classic".
# - **Bayesian PROBIT** ([Chapter 11](bayesian_probit.ipynb)) is a weighted mean of the count and
#   the estimate from a normal curve. The SD of that curve lies between the round's own SD and a
#   [prior](../book/glossary.md#prior) SD, which is the SD that we expected before the round. Here
#   the prior SD is the geometric mean of the SDs in the area's earlier rounds (an average
#   calculated from their logarithms). An area's first round uses the *built-in prior* of Chapter
#   11, which comes from public surveys.
#
# Bayesian PROBIT follows two rules when it is used for surveillance.
#
# 1. **It uses only earlier rounds.** Each result could have been calculated on the day of its
#    round, and later data never change it.
# 2. **It takes only the SD from those rounds, and never the mean.** Averaging the new mean with
#    earlier means would give a smoother trend. But it would also hide the first month of a crisis,
#    which is the month that we most need to see.
#
# ## The three alarms
#
# For each area and round, we ask three questions about the true GAM (Table 15.1). The answer to
# each is a probability. An [alarm](../book/glossary.md#alarm) is raised when a probability reaches
# the value of `alarm_at`, which is 95% unless you change it.
#
# **Table 15.1. The three alarms.**
#
# | Alarm | Question | What it detects |
# | --- | --- | --- |
# | Rise | Is GAM higher than in the previous round? | A sudden change |
# | Baseline | Is GAM higher than the average of the earlier rounds? | A gradual or a lasting change |
# | Threshold | Is GAM above the level that calls for action? | A high level, even with no change |
#
# ### The rise alarm
#
# Take two rounds, each of 50 children chosen at random. The first has 4 cases and the second has 9,
# so the counted GAM goes from 8% to 18%. How sure can we be that the true GAM has risen?
#
# To answer, we need the [variance](../book/glossary.md#variance) of each estimate. A proportion $p$
# from $n$ children has the variance $p(1-p)/n$. This depends on the true $p$, which a small round
# estimates badly. The [arcsine transformation](../book/glossary.md#arcsine-transformation) avoids
# that problem. It replaces $p$ with $\arcsin\sqrt{p}$, whose variance is about $1/(4n)$ for any
# $p$.
#
# <details class="algebra"><summary>Why the variance no longer depends on the proportion</summary>
#
# The slope of $\arcsin\sqrt{p}$ is $1/(2\sqrt{p(1-p)})$. By the delta method (equation 3.2), we
# multiply the variance of $p$ by the square of that slope:
#
# $$
# \frac{1}{4p(1-p)} \times \frac{p(1-p)}{n} = \frac{1}{4n} .
# $$
#
# </details>
#
# With few cases, the approximation is better if we add some small constants. For $x$ cases among
# $n$ children, the transformed prevalence $a$ and its variance $v$ are
#
# $$
# \begin{aligned}
# a &= \arcsin\sqrt{\frac{x + 3/8}{n + 3/4}}, \\
# v &= \frac{1}{4n + 2} .
# \end{aligned} \tag{15.1}
# $$
#
# In our example, $a_1 = \arcsin\sqrt{4.375/50.75} = 0.298$ and $a_2 = \arcsin\sqrt{9.375/50.75} =
# 0.444$, in radians. Both rounds have $v = 1/202$.
#
# The two rounds are independent samples, so the variance of the difference $a_2 - a_1$ is
# $v_1 + v_2$. We divide the difference by its [standard
# error](../book/glossary.md#standard-error-se), which is the square root of that variance. Then we
# convert the result into a probability:
#
# $$
# \Pr(\text{rise}) = T\left(\frac{a_2 - a_1}{\sqrt{v_1 + v_2}}\right) . \tag{15.2}
# $$
#
# Here $T$ is the cumulative distribution function of Student's $t$: the area under the curve to the
# left of a value. Its [degrees of freedom](../book/glossary.md#degrees-of-freedom) are the sum of
# those of the two rounds, here $49 + 49 = 98$. The probability assumes that we had no opinion about
# the change before we saw the data. It equals 1 minus the [p-value](../book/glossary.md#p-value) of
# a one-sided test, which is a test that looks only for a rise. So a probability of 95% is the same
# as a one-sided p-value of 0.05.

# %%
a = np.arcsin(np.sqrt((np.array([4, 9]) + 3 / 8) / (50 + 3 / 4)))
v = 1 / (4 * 50 + 2)
print(f"Probability of a rise: {stats.t.cdf((a[1] - a[0]) / np.sqrt(v + v), df=98):.1%}")

# %% [markdown]
# This probability is below 95%, so there is no alarm, although the counted GAM has more than
# doubled.
#
# Now we give the same two rounds to the library. It needs a row for each child, so we give each
# case a MUAC of 120 mm and every other child 140 mm. `read_rounds` puts the rounds in order, and
# `track` estimates GAM in each.


# %%
def latest_count(cases):
    """The library's results by counting, for the last of several rounds of 50 children."""
    muac = np.concatenate([[120] * x + [140] * (50 - x) for x in cases])
    children = pd.DataFrame({"round": np.repeat(np.arange(len(cases)) + 1, 50), "muac": muac})
    results = track(read_rounds(children))
    return results.query("method == 'classic' and indicator == 'gam'").iloc[-1]


print(f"Probability of a rise, from the library: {latest_count([4, 9])['rise']:.1%}")

# %% [markdown]
# The library gives the same probability. With real rounds, it adds two steps.
#
# - In a [cluster](../book/glossary.md#cluster) sample, it first divides $x$ and $n$ by the [design
#   effect](../book/glossary.md#design-effect), if that is above 1.
# - For Bayesian PROBIT, the library uses equation 15.2 but not equation 15.1. Here $a$ is the
#   Bayesian estimate on the arcsine scale, and $v$ is the variance of its sampling error. This
#   variance leaves out the *model error* of Chapter 11, which comes from a poor fit of the normal
#   curve. We assume that this error is the same in both rounds of one area, so that it does not
#   affect their difference.
#
# ### The baseline alarm
#
# The rise alarm has two weaknesses. First, it can report a sudden rise only once. In the next round
# GAM is still high, but it is no longer rising. Second, it seldom detects a gradual rise, because
# each step is small.
#
# So we also compare each round with the area's [baseline](../book/glossary.md#baseline), which is
# the average of up to twelve earlier rounds. The average is taken on the arcsine scale. Each round
# has the weight $1/v$, so that a larger round counts for more. The baseline $a_b$ and its variance
# $v_b$ are
#
# $$
# a_b = \frac{\sum a/v}{\sum 1/v}, \qquad v_b = \frac{1}{\sum 1/v} . \tag{15.3}
# $$
#
# We then use equation 15.2 again, with $a_b$ and $v_b$ in place of $a_1$ and $v_1$.
#
# Suppose that the round with 9 cases came after four rounds with 4, 3, 5 and 4 cases. These rounds
# are all the same size, so the baseline is their simple mean, and its variance is $v/4$. The five
# rounds have $5 \times 49$ degrees of freedom.

# %%
cases = np.array([4, 3, 5, 4, 9])
a = np.arcsin(np.sqrt((cases + 3 / 8) / (50 + 3 / 4)))
above = stats.t.cdf((a[-1] - a[:-1].mean()) / np.sqrt(v + v / 4), df=5 * 49)
print(f"Probability of being above the baseline: {above:.1%}")
print(f"The same, from the library: {latest_count(cases)['above_baseline']:.1%}")

# %% [markdown]
# This probability is above 95%, so the same 9 cases now raise an alarm. Four earlier rounds show
# the previous level more precisely than one round does.
#
# A long crisis needs two more rules.
#
# 1. Two baseline alarms within three rounds start a **sustained alarm**. It stays on until the
#    probability of being above the baseline falls below 50%. So an area does not lose its alarm
#    because of one round with slightly fewer cases.
# 2. Rounds under a sustained alarm are left out of the baseline, so that a crisis that has been
#    detected does not raise the baseline. To choose the rounds to leave out, the library always
#    uses a probability of 95%. So changing `alarm_at` does not change the baseline.
#
# ### The threshold alarm
#
# An area can have a high GAM that never changes. The first two alarms would not report it. So the
# third alarm compares GAM with a fixed `threshold`, which is 10% unless you change it.
#
# The calculation is like equation 15.2. We subtract the threshold from the estimate, divide by the
# standard error of the estimate, and apply $T$. Each method does this on the scale that it uses for
# its confidence interval. That is the [logit](../book/glossary.md#logit) scale for the count, and
# the arcsine scale for Bayesian PROBIT.
#
# The probability is 50% when the estimate equals the threshold. It is 97.5% when the lower 95%
# limit equals the threshold.
#
# ## Your rounds
#
# Give [a file or a folder of rounds](../book/other_files.md#repeated-rounds) as `survey`. Without
# one, this section uses a year of [synthetic](../book/glossary.md#synthetic) rounds in six
# districts. For a short report with the same results and no lesson, use the [watch
# list](watch_list.ipynb).

# %%
source = (survey, round_column, by) if survey else (example_path("rounds"), "month", "district")
rounds = read_rounds(*source, population=population, columns=columns, rules=rules)
estimates = track(rounds, index or rounds.indices[0], threshold)
watch = watch_list(estimates, alarm_at)

# %% tags=["remove-input"]
watch_report.show_rounds(rounds)
if not survey:
    say(
        "Because these rounds are synthetic, we know the truth. GAM changes only in River, where it "
        "rises in October. In Lake it is a little over 10% all year. Small rounds can seldom show "
        "that GAM is above a threshold when it is so close to that threshold."
    )
say(*watch_report.alarms_in_words(estimates, watch, threshold, alarm_at), kind="key")

# %% [markdown]
# Table 15.2 shows the latest round in each area. The areas are in order of the probability that GAM
# is above the threshold. We use this order because a high GAM that is steady can be more urgent
# than a rise from a low level. Figure 15.1 shows the trend in each area, and Table 15.3 lists every
# round.

# %% tags=["remove-input"]
numbered("Table 15.2", "Figure 15.1", "Table 15.3")
watch_report.show_watch_list(watch, threshold)
watch_report.show_trends(estimates, watch, threshold, alarm_at)
watch_report.show_every_round(estimates, threshold)

# %% [markdown]
# An alarm does not prove that there is a crisis. With alarms at 95%, about one comparison in twenty
# with the previous round, or with the baseline, gives a **false alarm** when nothing has changed.
# So when an area has an alarm, check the forms, ask the clinics about their admissions, and measure
# a larger sample.
#
# ## Regression to the mean
#
# When we choose the worst of many areas, we tend to choose one whose sample had more cases than
# usual by chance. Its next sample will probably have a more usual number. So the area seems to
# improve, even if nothing is done. This is called [regression to the
# mean](../book/glossary.md#regression-to-the-mean).
#
# To see it, we simulate 30 areas that all have a true GAM of 8%, and two rounds of 50 children in
# each area. We choose the area with the highest GAM in the first round, and look at its second
# round. We repeat this 1,000 times.

# %%
first, second = np.random.default_rng(seed).binomial(50, 0.08, size=(2, 1000, 30)) / 50
worst = (np.arange(1000), first.argmax(axis=1))
print(f"Mean GAM in the worst area, in the first round: {first[worst].mean():.1%}")
print(f"Mean GAM in the same area, in the second round: {second[worst].mean():.1%}")

# %% [markdown]
# The counted GAM falls by about half, although the true GAM never changed. So a fall in the worst
# area does not show that a response has worked.
#
# ## The size of a round
#
# A useful system detects most real crises, and gives few false alarms. The percentage of crises
# that it detects is its [sensitivity](../book/glossary.md#sensitivity). We can measure both things
# in a simulation, because there we know the truth.
#
# - There are 1,000 areas. In each area, the distribution of MUAC has the same shape as in one of 40
#   synthetic surveys.
# - GAM by MUAC is 8% for six rounds. Then every child's MUAC falls by the same amount, so that GAM
#   is 15% for six more rounds.
# - Each round is a new sample of 25 clusters. The true SD varies by about 5% from round to round.
# - The threshold is 10%, and an alarm needs a probability of 95%. A crisis is detected when any of
#   the three alarms is raised.

# %%
shapes = malnut.synthetic_surveys(40, seed=seed)
trials = detection(shapes, seed=seed)

# %% [markdown]
# Figure 15.2 shows the percentage of areas that have had an alarm, in each round after the rise.
# The dotted line shows roughly how many would have had a false alarm by then if GAM had not risen.
# Table 15.4 gives the numbers. It also gives each method's [root mean squared
# error](../book/glossary.md#root-mean-squared-error) (RMSE), and the
# [coverage](../book/glossary.md#coverage-of-an-interval) of its 95% interval.

# %% tags=["remove-input"]
numbered("Figure 15.2", "Table 15.4")
show_figure(
    watch_report.detection_curves(trials),
    "How soon a rise from 8% to 15% is detected in synthetic areas, for five sizes of round.",
    "Five panels of rising curves. The larger the round, the sooner they near 100%. The two methods "
    "lie close together, far above the line for no rise.",
)
watch_report.show_detection(trials, "Error, coverage and alarms, for each size of round.")
count, curve = trials.query("n == 50").itertuples()
public = stored("detection").pivot(index="index", columns="method")
ratios, covered = public["error"]["bayes"] / public["error"]["classic"], public["coverage"]["bayes"]
say(
    f"With rounds of 50 children, Bayesian PROBIT detects the rise in its first round in "
    f"{percent(curve.seen_by_1, 0)} of areas, and misses it in {percent(1 - curve.seen_by_1, 0)}. The "
    f"count detects it in {percent(count.seen_by_1, 0)}. Before the rise, Bayesian PROBIT gives a "
    f"false alarm in {percent(curve.false_alarms)} of rounds, and the count in "
    f"{percent(count.false_alarms)}. Each of the three alarms can be false, so together they can "
    "exceed 5%.",
    watch_report.size_in_words(trials),
    f"With 50 children, the RMSE of Bayesian PROBIT is {curve.error / count.error:.2f} times that of "
    f"the count. Its interval contains the true GAM {percent(curve.coverage)} of the time.",
    "We also ran this simulation on the public surveys that pass the quality checks. There the ratio "
    f"of the two RMSEs is {ratios['muac']:.2f} by MUAC and {ratios['whz']:.2f} by WHZ. Coverage is "
    f"{percent(covered['muac'])} by MUAC and {percent(covered['whz'])} by WHZ. This is not an "
    "independent test, because most of those surveys were also used to fit the built-in prior. Most "
    "are from states of Nigeria.",
)

# %% [markdown]
# ## Other kinds of crisis
#
# ### A gradual rise, and a rise from a low level
#
# Not every crisis is sudden, and not every crisis passes the threshold. Table 15.5 compares the
# sudden rise with these two other kinds, using rounds of 50 children. Rounds are counted from the
# start of the rise. The last column is the percentage of areas that have an alarm in the sixth
# round itself. It shows that an alarm does not always continue until the crisis ends.

# %% tags=["remove-input"]
numbered("Table 15.5")
kinds = crises.courses(shapes, seed=seed)
watch_report.show_courses(
    kinds, "The percentage of synthetic areas with an alarm by Bayesian PROBIT."
)
_, gradual, low = kinds.itertuples()
say(
    f"The gradual rise is detected within three rounds in {percent(gradual.seen_by_3, 0)} of areas, "
    f"and within six rounds in {percent(gradual.seen_by_6, 0)}. The rise from 3% to 8% never reaches "
    "the threshold, so it depends on the other two alarms. It is detected within three rounds in "
    f"{percent(low.seen_by_3, 0)} of areas."
)

# %% [markdown]
# ### A crisis that widens the distribution
#
# In every crisis so far, the mean fell and the SD stayed the same. That is exactly what Bayesian
# PROBIT assumes, so those simulations favour it. But a crisis may affect only the poorest
# households. Then the thinnest children become thinner, and the SD increases.
#
# We therefore simulate the opposite case. The mean does not change at all, and the SD increases
# until GAM goes from 8% to 15%. For a normal distribution, the SD must increase by about 36%. A
# real crisis may change both the mean and the SD. Table 15.6 compares the two cases, with rounds of
# 50 children.

# %%
both = shift_and_widening(shapes, n=50, seed=seed)

# %% tags=["remove-input"]
numbered("Table 15.6")
watch_report.show_widening(both)

# %% [markdown]
# The count gives the same results for both kinds of crisis. It uses only the number of cases, and
# the same children are cases in both simulations. Bayesian PROBIT takes part of its SD from the
# rounds before the crisis. So when the true SD has increased, the method uses an SD that is too
# small, and its estimate of GAM is too low.
#
# So do not reduce the size of a round because you plan to use Bayesian PROBIT. Also read the
# counted GAM beside the Bayesian estimate. If the count is the higher of the two for several
# rounds, check whether the SD has increased.
#
# ## Where it fails
#
# - **The SD increases.** Bayesian PROBIT then underestimates GAM, as Table 15.6 shows. Careless
#   measuring also increases the SD, so check the quality of the round ([Chapter 4](quality.ipynb)).
# - **The rise is very slow, or surveillance starts during a crisis.** The baseline then includes
#   rounds with a high GAM, and the baseline alarm may never be raised. The threshold alarm is not
#   affected. But with small rounds, it is seldom raised when GAM is only a little above the
#   threshold.
# - **The team visits the same sites in every round.** These are called sentinel sites. The rounds
#   are then not independent. The library assumes that they are, so it usually overestimates the
#   standard error of a change, and it can miss a real rise. Also, the estimate describes only those
#   sites, and not the whole area.
# - **The team or the tape changes.** If a new team reads every MUAC 3 mm lower, the results look
#   exactly like a crisis.
# - **GAM changes with the season.** A rise in the hungry season is real, but it may happen every
#   year. Compare it with the same months of last year.
# - **The settings are chosen after seeing the data.** It is then easy to produce an alarm, or to
#   remove one. Choose the threshold, the index (MUAC or WHZ) and the probability for an alarm in
#   advance.
#
# ## Summary
#
# - Bayesian PROBIT uses the SD of an area's earlier rounds, but never their mean.
# - Three alarms compare GAM with the previous round, the baseline and the threshold. The baseline
#   alarm detects a gradual rise, and often stays on during a long crisis.
# - With alarms at 95%, the rise alarm is raised in about one round in twenty when nothing has
#   changed. The three alarms together give somewhat more false alarms.
# - With rounds of 50 children, both methods often miss a rise from 8% to 15% in its first round. To
#   detect it reliably, you need several rounds, or much larger rounds.
# - Bayesian PROBIT detects a crisis sooner than the count when the mean falls. It loses this
#   advantage when the SD increases instead.
# - The worst of many areas usually looks better in its next round, because of regression to the
#   mean.
#
# ## Exercises
#
# **Exercise 15.1** (think). You follow 30 areas, and this month two of them have a rise alarm. A
# manager wants to move supplies to both. What do you advise?
#
# <details class="solution"><summary>Show the solution</summary>
#
# If nothing had changed in any area, we would expect $30 \times 0.05 = 1.5$ false alarms in each
# round. So two alarms could easily be chance. Before moving supplies, look at how high GAM is in
# the two areas, at their earlier rounds, and at their clinics' admissions. Measure again soon.
# Alarms in two neighbouring areas are stronger evidence than alarms in two areas that are far
# apart.
#
# </details>
#
# **Exercise 15.2** (compute). The counted GAM goes from exactly 8% in one round to exactly 16% in
# the next. Use equation 15.2 to plot the probability of a rise against the size of the rounds, from
# 25 to 300 children in steps of 25. What is the smallest size that raises an alarm?

# %% tags=["hide-cell"]
# On the arcsine scale the difference is nearly the same at every size. Its standard error falls as
# the rounds get larger, so the probability of a rise increases.
# Figure: a curve that rises with the size of a round, and crosses a line at 0.95 near 100.
n = np.arange(25, 301, 25)
before, after = (np.arcsin(np.sqrt((p * n + 3 / 8) / (n + 3 / 4))) for p in (0.08, 0.16))
rise = stats.t.cdf((after - before) / np.sqrt(2 / (4 * n + 2)), df=2 * n - 2)
axes = sns.lineplot(x=n, y=rise, marker="o")
axes.axhline(0.95, linestyle=":")
axes.set(xlabel="Children in each round", ylabel="Probability of a rise")
print(f"The smallest of these sizes that raises an alarm is {n[rise >= 0.95][0]} children.")

# %% [markdown]
# **Exercise 15.3** (real survey). Divide the children of the public survey `kabul` at random into
# 16 rounds. The true GAM is then the same in every round. What are the lowest and the highest
# estimates of GAM? How many of the 15 comparisons with the previous round give a rise alarm?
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
#     alarms = (rounds["rise"] >= 0.95).sum()
#     print(f"{method}: GAM from {low:.0%} to {high:.0%}, with {alarms} rise alarms")
# ```
#
# ```text
# bayes: GAM from 7% to 15%, with 0 rise alarms
# classic: GAM from 5% to 19%, with 0 rise alarms
# ```
#
# By chance alone, the estimates range from well below the threshold of 10% to well above it. The
# count varies more than Bayesian PROBIT does. In 15 comparisons we expect $15 \times 0.05 = 0.75$
# false alarms, so it is not surprising that there are none here.
#
# </details>
