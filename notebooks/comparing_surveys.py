# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 14. Comparing two surveys
#
# Two surveys almost never give exactly the same result. Has malnutrition changed? Does one method
# give higher results than the other? Or is the difference only due to chance?
#
# After this chapter you will be able to:
#
# - test the difference between two estimates, using only their confidence intervals;
# - choose a test that suits a rare condition;
# - correct for making many comparisons at once;
# - judge whether two methods agree.

# %% tags=["parameters"]
# malnut run comparing_surveys -p survey this_year.xlsx -p other_survey last_year.xlsx
survey = None  # your survey file; None uses a synthetic one
other_survey = None  # the second survey; None compares two synthetic ones
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
other_psu_population = None  # the same file for the other survey
seed = 1  # fixes the random numbers
other_columns = None  # the other survey's headings, like {"muac": "arm"} or {"area": "adm2"}

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import optimize, stats

import malnut
from malnut.comparison import (
    Share,
    compare_estimates,
    facing_arms_test,
    limits_of_agreement,
    read_comparable,
    sidak_level,
    z_test,
)
from malnut.display import (
    counted,
    folded_tables,
    numbered,
    percent,
    say,
    show_beside_printed,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.evidence import field_trial
from malnut.ramop import synthetic_questionnaire
from malnut.reports import comparison_report
from malnut.teaching import example_path, false_alarms

start_chapter("comparing_surveys", globals())

# %% [markdown]
# ## The z-test for a difference
#
# Two independent surveys give the estimates $x_1$ and $x_2$. The first has the 95% limits $l_1$ and
# $u_1$, and the second has $l_2$ and $u_2$. A symmetrical interval extends 1.96 [standard
# errors](../book/glossary.md#standard-error-se) to each side of its estimate. So we can calculate
# the standard error from the width of the interval:
#
# $$
# \mathrm{SE}_1 = \frac{u_1 - l_1}{2 \times 1.96} . \tag{14.1}
# $$
#
# We find $\mathrm{SE}_2$ in the same way. The surveys are independent, so the
# [variance](../book/glossary.md#variance) of their difference is the sum of their variances. The
# standard error of the difference is the square root of that sum. The test statistic $z$ is the
# difference divided by its standard error:
#
# $$
# z = \frac{|x_1 - x_2|}{\sqrt{\mathrm{SE}_1^2 + \mathrm{SE}_2^2}} . \tag{14.2}
# $$
#
# The 95% limits of the difference are 1.96 of these standard errors below and above it. The
# [p-value](../book/glossary.md#p-value) is the probability of a difference at least this large, in
# either direction, if the true values are equal. It is the area in the two tails of the normal
# curve, $2\,\Phi(-z)$. A difference with $p < 0.05$ is called **statistically significant**.
#
# [Fritsch et al.](../book/references.md#fritsch) ran a [SMART](../book/glossary.md#smart) survey
# and a [RAM-OP](../book/glossary.md#ram-op) survey in the same population, first in Ethiopia and
# then in Tanzania. They describe this test in a panel named Box ZCI. They took SMART's standard
# error from its software, but they do not print it. So we calculate both standard errors from the
# limits.
#
# In Tanzania, the mean age was 71.7 years (70.8; 72.7) by SMART, and 70.6 years (68.6; 73.0) by
# RAM-OP. The paper prints $z$ = 0.8959 and $p$ = 0.3703.

# %%
se = np.sqrt(((72.7 - 70.8) / 3.92) ** 2 + ((73.0 - 68.6) / 3.92) ** 2)
gap = 71.7 - 70.6
print(f"Difference: {gap:.2f} years ({gap - 1.96 * se:.2f}; {gap + 1.96 * se:.2f})")
print(f"z = {gap / se:.4f}, p = {2 * stats.norm.cdf(-gap / se):.4f}")

# %% [markdown]
# The limits include zero and $p$ is above 0.05, so chance could explain this difference. Our $z$
# and $p$ differ slightly from the paper's, because the printed inputs are rounded. The library's
# `z_test` makes the same calculation, and gives the same results.

# %%
test = z_test((71.7, 70.8, 72.7), (70.6, 68.6, 73.0))
print(f"Difference: {test['difference']:.2f} years ({test['lower']:.2f}; {test['upper']:.2f})")
print(f"z = {test['z']:.4f}, p = {test['p']:.4f}")

# %% [markdown]
# ## Multiple comparisons
#
# A test gives a **false positive**, or false alarm, when it finds a significant difference although
# the true values are equal. The probability of a false positive is the **significance level**
# $\alpha$, which is usually 0.05.
#
# A survey has many indicators, and each test is another opportunity for a false positive. With $k$
# independent tests, the probability of no false positive is $(1 - \alpha)^k$. For 20 tests at 0.05,
# that is only 36%. To raise this probability to 95%, each test must use a stricter level:
#
# $$
# \alpha = 1 - 0.95^{1/k} . \tag{14.3}
# $$
#
# This is **Šidák's correction**. **Bonferroni's correction** is $\alpha = 0.05/k$, which is
# slightly stricter. It is valid even when the tests are not independent, because the probability of
# at least one false positive is never more than the sum of the $k$ probabilities. We give both
# corrections as cited by Fritsch et al. Table 14.1 checks the figures in their Box ZCI.

# %% tags=["remove-input"]
examples = field_trial.worked_examples()
numbered("Table 14.1")
with folded_tables():
    show_beside_printed(
        examples[examples["source"].str.endswith("ZCI")], "Box ZCI, recomputed.", "box_zci"
    )

# %% [markdown]
# ## MOVER: a test for rare conditions
#
# These corrections work only if very small p-values are accurate. The z-test makes two assumptions
# that can make them inaccurate. First, it assumes that each interval is symmetrical. But the
# interval for a rare condition is asymmetrical: it is short on the side towards zero, and long on
# the other side. Second, it assumes that each standard error is known exactly. But a standard error
# from only 16 [clusters](../book/glossary.md#cluster) is itself an uncertain estimate.
#
# The distance from an estimate to one of its limits is a [margin of
# error](../book/glossary.md#margin-of-error). An asymmetrical interval has a lower margin and an
# upper margin of different sizes. Which of them should a test use?
#
# Suppose that $x_1$ is above $x_2$ only by chance. Then $x_1$ is too high, or $x_2$ is too low, or
# both. So we need the lower margin of $x_1$ and the upper margin of $x_2$. These are the two
# margins that face each other. The test that uses them is the method of variance estimates recovery
# ([MOVER](../book/glossary.md#mover)), as cited by the R package `ratesci`.
#
# Figure 14.1 shows these margins for two made-up surveys. [SAM](../book/glossary.md#sam) is 3.0%
# (1.8; 5.0) in the first, and 0% (0; 2.0) in the second.

# %% tags=["remove-input"]
numbered("Figure 14.1")
show_figure(
    comparison_report.facing_arms((3.0, 1.8, 5.0), (0.0, 0.0, 2.0)),
    "Two asymmetrical intervals. To test whether the first prevalence is truly higher, MOVER uses "
    "only the two thick margins.",
    "Two horizontal intervals that just overlap. The two parts that point towards each other "
    "are drawn thick.",
)

# %% [markdown]
# We combine margins of error in the same way as the standard errors in equation 14.2. Square the
# two margins, add them, and take the square root. The two margins that face each other give the
# lower limit $l$ of the difference $d = x_1 - x_2$. The other two margins give its upper limit $u$:
#
# $$
# \begin{aligned}
# l &= d - \sqrt{(x_1 - l_1)^2 + (u_2 - x_2)^2} , \\
# u &= d + \sqrt{(u_1 - x_1)^2 + (x_2 - l_2)^2} .
# \end{aligned} \tag{14.4}
# $$
#
# If both intervals are symmetrical, these are the same limits as those of the z-test. In Figure
# 14.1, $l = 3 - \sqrt{1.2^2 + 2^2} = 0.67$ and $u = 3 + \sqrt{2^2 + 0^2} = 5$ [percentage
# points](../book/glossary.md#percentage-point). These limits do not include zero. So the difference
# is significant, although the two intervals overlap.
#
# ### MOVER from survey records
#
# Equation 14.4 gives limits, but we also want a p-value. The p-value is the level $\alpha$ at which
# one limit of the difference is exactly zero. To find it, we must be able to calculate each
# survey's limits at any level, and not only at 0.05. `malnut.compare` does this in three steps.
#
# We follow those steps for two made-up surveys. Each has $m = 6$ clusters of 20 children. Here is
# the number of cases in each cluster. The two [prevalences](../book/glossary.md#prevalence) are 15%
# and 5%.

# %%
cases = np.array([[0, 1, 2, 3, 5, 7], [0, 0, 1, 1, 1, 3]])
p = cases.sum(axis=1) / 120

# %% [markdown]
# **Step 1. Find each survey's [effective sample size](../book/glossary.md#effective-sample-size).**
# This is the size $n_e$ of a simple random sample that would be as precise as the survey. Such a
# sample has the variance $\hat p\,(1 - \hat p)/n_e$. [Chapter 2](classic.ipynb) finds the survey's
# own variance, $\mathrm{SE}^2$, from its clusters, [strata](../book/glossary.md#stratum) and
# [weights](../book/glossary.md#sampling-weight). Setting the two variances equal gives
#
# $$
# n_e = \frac{\hat p\,(1 - \hat p)}{\mathrm{SE}^2} . \tag{14.5}
# $$
#
# When there are few cases, a survey can underestimate how clustered they are. So we never let $n_e$
# exceed the sample size. With sampling weights $w$, this maximum is $(\sum w)^2/\sum w^2$. A survey
# with no cases is given the maximum.
#
# Our clusters are all the same size. So $\mathrm{SE}^2$ is the variance of the clusters'
# prevalences, divided by $m$.

# %%
variance = (cases / 20).var(axis=1, ddof=1) / 6
effective = np.minimum(p * (1 - p) / variance, 120)
print(f"Effective sample sizes: {effective[0]:.1f} and {effective[1]:.1f}")

# %% [markdown]
# Both surveys measured 120 children. The cases in the first are more clustered, so its effective
# sample size is smaller.
#
# **Step 2. Find each survey's limits.** With few clusters, an interval should use Student's
# $t_\alpha$ in place of the normal value $z_\alpha$, which is 1.96 when $\alpha$ is 0.05. The
# [degrees of freedom](../book/glossary.md#degrees-of-freedom) are the number of clusters minus the
# number of strata, here $m - 1$. The width of an interval is proportional to $1/\sqrt n$. So we can
# widen it by the right amount if we reduce the sample size to
#
# $$
# n_\alpha = n_e \left(\frac{z_\alpha}{t_\alpha}\right)^2 . \tag{14.6}
# $$
#
# We then calculate the [Clopper-Pearson interval](../book/glossary.md#clopper-pearson-interval),
# also called the exact binomial interval, for $\hat p\,n_\alpha$ cases among $n_\alpha$ children.
# Its lower limit is the prevalence at which this many cases or more would have the probability
# $\alpha/2$. Its upper limit is the prevalence at which this many cases or fewer would have that
# probability. SciPy's beta distribution gives both limits, even when the counts are not whole
# numbers. With no cases, the lower limit is 0.


# %%
def limits_at(level):
    """Both surveys' lower limits, and both upper limits."""
    size = effective * (stats.norm.ppf(level / 2) / stats.t.ppf(level / 2, 6 - 1)) ** 2
    yes, no = p * size, (1 - p) * size
    return stats.beta.ppf(level / 2, yes, no + 1), stats.beta.ppf(1 - level / 2, yes + 1, no)


# %% [markdown]
# **Step 3. Combine the margins of error by equation 14.4.** `np.hypot` squares two numbers, adds
# them, and takes the square root.


# %%
def difference_at(level):
    """The lower and upper limit of the first minus the second."""
    lower, upper = limits_at(level)
    down, up, d = p - lower, upper - p, p[0] - p[1]
    return d - np.hypot(down[0], up[1]), d + np.hypot(up[0], down[1])


# %% [markdown]
# Now we can calculate the 95% limits of the difference. For the p-value, SciPy's `brentq` searches
# for the level at which the lower limit is zero.

# %%
p_value = optimize.brentq(lambda level: difference_at(level)[0], 0.01, 0.99)
low, high = difference_at(0.05)
print(f"Difference: {100 * (p[0] - p[1]):.1f} points ({100 * low:.1f}; {100 * high:.1f})")
print(f"p = {p_value:.4f}")

# %% [markdown]
# The limits include zero. So with only six clusters in each survey, even a difference between 15%
# and 5% could be due to chance.
#
# The library needs a row for each child. We give each case a [MUAC](../book/glossary.md#muac) of
# 120 mm, and every other child 140 mm. Then we read its result for [GAM](../book/glossary.md#gam).

# %%
records = [
    pd.DataFrame(
        {
            "cluster": np.repeat(np.arange(1, 7), 20),
            "muac": np.concatenate([[120] * k + [140] * (20 - k) for k in counts]),
        }
    )
    for counts in cases
]
compared = malnut.compare(malnut.read_survey(records[0]), malnut.read_survey(records[1]))
gam = compared.set_index("indicator").loc["gam"]
print(
    "Difference: {:.1f} points ({:.1f}; {:.1f})".format(
        *100 * gam[["difference", "lower", "upper"]]
    )
)
print(f"p = {gam['p']:.4f}")

# %% [markdown]
# The library agrees with our three steps. The z-test, with the same two variances, gives a p-value
# about half as large. It overstates the evidence, because it ignores both the small number of
# clusters and the asymmetry of the intervals.

# %%
print(f"By the z-test, p = {2 * stats.norm.cdf(-(p[0] - p[1]) / np.sqrt(variance.sum())):.4f}")

# %% [markdown]
# ### MOVER from published limits
#
# Often we have only a report, which gives an estimate and its limits. The library then calculates
# an effective sample size from the margins of error, and assumes that the survey had 16 clusters.
# After that it follows steps 2 and 3.
#
# <details class="algebra"><summary>The sample size that a margin of error implies</summary>
#
# Take a margin of error $e$ that ends at the limit $q$. Since $e = 1.96\sqrt{V/n}$, the margin
# implies the sample size
#
# $$
# n = V \left(\frac{1.96}{e}\right)^2 ,
# $$
#
# where $V$ is the larger of $\hat p\,(1 - \hat p)$ and $q\,(1 - q)$. The lower and the upper margin
# each imply a size, and a margin of zero is ignored. The library takes the smaller size as
# $n_\alpha$ for $\alpha = 0.05$. It then finds $n_e$ from equation 14.6, with 15 degrees of
# freedom.
#
# For a mean, the library uses Student's $t$ interval in place of the Clopper-Pearson interval. The
# standard error is the larger margin divided by 2.13, which is $t_\alpha$ for $\alpha = 0.05$ with
# 15 degrees of freedom.
#
# </details>
#
# In the library, MOVER is the function `facing_arms_test`. Here it tests the two surveys of Figure
# 14.1.

# %%
mover = facing_arms_test(Share.from_limits(0.03, 0.018, 0.05), Share.from_limits(0, 0, 0.02))
limits = (100 * mover[name] for name in ("difference", "lower", "upper"))
print("Difference: {:.1f} points ({:.1f}; {:.1f})".format(*limits))
print(f"p = {mover['p']:.4f}")

# %% [markdown]
# The difference is significant, as we found by hand. The limits are slightly different from ours,
# because the library has recalculated each survey's interval.
#
# ### False positives and power
#
# A simulation can show whether each test has the false-positive rate that it should have. We draw
# pairs of [synthetic](../book/glossary.md#synthetic) surveys from the same population, so every
# significant difference is a false positive.
#
# - Each survey has 100 independent indicators, with prevalences from 0.5% to 50%. Each indicator
#   has the classic interval of [Chapter 2](classic.ipynb).
# - The measurement behind each indicator has an [intra-cluster
#   correlation](../book/glossary.md#intra-cluster-correlation) of 0.1.
# - In surveys with 16 clusters or fewer, the clusters have unequal weights. The SD of the weights
#   is half of their mean.
#
# Table 14.2 gives the percentage of pairs that have at least one false positive after Šidák's
# correction. It should be 5% or less.

# %% tags=["hide-input"]
plans = {
    "30 × 23 against 16 × 12": (false_alarms.SMART, false_alarms.RAM_OP),
    "30 × 23 against 30 × 23": (false_alarms.SMART, false_alarms.SMART),
    "30 × 23 against 6 × 30": (false_alarms.SMART, false_alarms.Plan(6, 30, 0.5)),
}
indicators = np.geomspace(0.005, 0.5, 100)
families = pd.DataFrame(
    {
        name: false_alarms.any_false_alarm(indicators, plans=pair, pairs=500, seed=seed)
        for name, pair in plans.items()
    }
).T

# %% tags=["remove-input"]
numbered("Table 14.2")
with folded_tables():
    comparison_report.show_rates(
        families,
        "Clusters × people",
        "Pairs of surveys with at least one false positive, after Šidák's correction.",
        "false_alarms",
        pairs=500,
    )
trial, _, few = (row for _, row in families.iterrows())
say(
    "The first row compares a SMART survey with a RAM-OP survey. The z-test gives a false positive in "
    f"{percent(trial['paper'])} of pairs. MOVER gives one in {percent(trial['limits'])} when it uses "
    f"the limits, and in {percent(trial['records'])} when it uses the records.",
    "In the last row, one survey has only 6 clusters. Published limits do not show this, so the library "
    f"wrongly assumes 16. MOVER then gives a false positive in {percent(few['limits'])} of pairs from "
    f"the limits, and in {percent(few['records'])} from the records.",
    "Other indicators and designs would give other rates. These results do not weaken the paper's "
    "finding of few differences, because the fault of the z-test is that it finds too many.",
)

# %% [markdown]
# A test also needs **power**, which is the probability of detecting a real difference. Table 14.3
# tests one indicator at a time, with no correction. The first survey has 30 clusters of 23 people,
# and the second has 16 clusters of 12. In the first three rows the true prevalences are equal, so
# those rows show false-positive rates. The other rows show power.

# %% tags=["remove-input"]
truths = [(p, p) for p in (0.01, 0.05, 0.3)] + [(0.01, 0.04), (0.04, 0.01), (0.1, 0.2), (0.2, 0.1)]
single = false_alarms.alarm_rates(truths, pairs=4000, seed=seed)
numbered("Table 14.3")
comparison_report.show_rates(
    single.set_axis([f"{a:.0%} against {b:.0%}" for a, b in truths]),
    "True prevalences",
    "How often each test gives p < 0.05.",
    "level_and_power",
    pairs=4000,
)
power = single.query("first != second").mean()
say(
    f"On average, the z-test detects {percent(power['paper'], 0)} of these real differences, and MOVER "
    f"from records detects {percent(power['records'], 0)}. Which test has more power depends on which "
    "survey has the higher prevalence.",
    "Šidák's correction greatly reduces the power of both tests, and especially that of MOVER. "
    "So choose your main indicator before you see the data, and test that one without a correction.",
)

# %% [markdown]
# ## The results of the RAM-OP field trial
#
# Table 2 of Fritsch et al. gives each prevalence with a single margin of error. The authors say
# that they made the intervals symmetrical for this comparison. We have neither the original limits
# nor the records, so we can use only the z-test (Table 14.4).

# %% tags=["remove-input"]
two = field_trial.table_2()
numbered("Table 14.4")
show_table(
    pd.DataFrame(
        {"Indicator": two["indicator"], "Round": two["round"]}
        | {
            title: [
                f"{p:.2f} ± {e:.2f}"
                for p, e in zip(two[name], two[f"{name}_half_width"], strict=True)
            ]
            for title, name in (("SMART (%)", "smart"), ("RAM-OP (%)", "ram"))
        }
        | {"Difference": two["difference"], "p": two["p"]}
    ),
    "Table 2 of Fritsch et al., with a z-test of each difference.",
    "table_2",
    data=two,
    folded=True,
)
say(
    f"The smallest p-value is {two['p'].min():.3f}. RAM-OP gives the lower prevalence in "
    f"{(two['difference'] > 0).sum()} of the {len(two)} rows. This does not prove that RAM-OP "
    "underestimates prevalence. The rows are not independent: they come from only "
    f"{two['round'].nunique()} trials, and GAM is the sum of MAM and SAM. The tests are also "
    "approximate, especially for SAM, because the original intervals were asymmetrical."
)

# %% [markdown]
# The paper's Table 3 compares means, and Table 14.5 recomputes it.

# %% tags=["remove-input"]
three = field_trial.table_3()
rows = []
for (indicator, place), part in three.groupby(["indicator", "round"], sort=False):
    z_row = part.set_index("quantity").loc["z"]
    odd = ", ".join(part.loc[~part["consistent"], "quantity"])
    rows.append((indicator, place, float(z_row["printed"]), z_row["ours"], odd or "none"))
numbered("Table 14.5")
show_table(
    pd.DataFrame(
        rows, columns=["Indicator", "Round", "Printed z", "Our z", "Not explained by rounding"]
    ),
    "The paper's Table 3, recomputed. Lower and upper are the limits of the difference; "
    "precision is the difference between the two margins of error.",
    "table_3",
    data=three,
    notes=[
        "The paper's inputs are rounded. The last column names each printed result that we cannot get "
        "from any values that round to those inputs. Such a result is not necessarily a misprint. It "
        "may come from our assumptions: that the surveys are independent, and that SMART's standard "
        "error is the width of its interval divided by 3.92.",
        *(
            f"{r.indicator}, {r.round}: {r.misprint}"
            for r in three.query("misprint != '' and quantity == 'z'").itertuples()
        ),
    ],
    folded=True,
)
largest = max(row[3] for row in rows)
say(
    f"Our largest z is {largest:.2f}, which is {'below' if largest < 1.96 else 'above'} 1.96. The "
    "paper found no significant difference between the means. As we explain below, that alone does "
    "not show that the methods agree."
)

# %% [markdown]
# ## Your two surveys
#
# Give your two surveys as `survey` and `other_survey`. Each may be a file of records, or a table of
# published figures like Table 14.6. Every difference below is `survey` minus `other_survey`. So
# give the later survey first, and a rise will be positive. For a short report with no lesson, use
# the [comparison of two surveys](comparison.ipynb).
#
# **Table 14.6. The form of a file of published figures.**
#
# | indicator | estimate | lower | upper |
# | --- | --- | --- | --- |
# | GAM by MUAC | 10.9% | 8.9% | 13.2% |
#
# If you give no files, we compare two synthetic surveys of the same population of older people. The
# first has 30 clusters of 23 people, and is analysed by counting. The second has 16 clusters of 12,
# and is analysed by the RAM-OP method. There is no true difference between them.

# %% tags=["hide-input"]
if other_survey is None:
    large = synthetic_questionnaire(30, 23, seed=seed)
    sources = [
        (large, "older", None, None),
        (example_path("ramop"), "older", None, example_path("ramop_psu")),
    ]
else:
    others = columns if other_columns is None else other_columns
    sources = [
        (survey, population, columns, psu_population),
        (other_survey, population, others, other_psu_population),
    ]

# %%
(first, first_survey), (second, second_survey) = (read_comparable(*s, seed, rules) for s in sources)
comparison = compare_estimates(first, second)

# %% tags=["remove-input"]
if other_survey is None:
    if survey:
        say("No second survey was given, so your survey is not used here.", kind="caution")
else:
    for read in filter(None, (first_survey, second_survey)):
        show_survey(read)
tests, passed = len(comparison), comparison.loc[comparison["significant_sidak"], "label"]
say(
    f"We compared {counted(tests, 'indicator')}{'' if other_survey else ' in the synthetic surveys'}. "
    f"The number with p < 0.05 is {(comparison['p'] < 0.05).sum()}. If there were no true differences, "
    f"chance alone would give about {0.05 * tests:.1f} or fewer.",
    f"After Šidák's correction, a difference needs p < {sidak_level(tests):.4f}. The number of "
    f"significant differences is then {comparison['significant_sidak'].sum()}. After Bonferroni's "
    f"correction it is {comparison['significant_bonferroni'].sum()}.",
    f"These are significant after Šidák's correction: {'; '.join(passed)}."
    if 0 < len(passed) <= 12
    else "",
    kind="key",
)
say("Table 14.7 lists the indicators with the smallest p-values.")
numbered("Table 14.7")
with folded_tables(other_survey is None):
    comparison_report.show_comparison(comparison)

# %% [markdown]
# Table 14.7 uses MOVER from each survey's limits. Its saved copy also has the p-value of the
# z-test, in the column `p_paper`.
#
# When both files hold records, `malnut.compare` gives a better test for acute malnutrition. Its
# results can differ from those in Table 14.7 for two reasons. It uses the real design of each
# survey. It also counts the cases in both surveys, whereas Table 14.7 may use
# [PROBIT](../book/glossary.md#probit) for a RAM-OP survey.

# %%
if first_survey and second_survey:
    shared = [index for index in first_survey.indices if index in second_survey.indices]
    differences = {index: malnut.compare(first_survey, second_survey, index) for index in shared}

# %% tags=["remove-input"]
if first_survey and second_survey:
    if shared:
        say("Both files hold records, so use Table 14.8 when you report acute malnutrition.")
    numbered("Table 14.8")
    comparison_report.show_differences(differences)

# %% [markdown]
# ## Limits of agreement
#
# Two methods can show no significant difference and still agree badly. Small surveys have little
# power, so even a large difference may not be significant.
#
# The method of Bland and Altman, as cited by Fritsch et al., looks at the size of the differences.
# We calculate the difference between the two surveys for each indicator. The mean of these
# differences is the [bias](../book/glossary.md#bias) of one survey compared with the other. The
# [limits of agreement](../book/glossary.md#limits-of-agreement) are this mean, plus and minus 1.96
# times the [SD](../book/glossary.md#standard-deviation-sd) of the differences. About 95% of the
# differences should lie between these limits.

# %% tags=["remove-input"]
shares = comparison[comparison["kind"] == "proportion"]
if len(shares) < 3:
    say("There are too few proportions in common to plot.")
else:
    say(
        "Each point on the left of Figure 14.2 is one indicator. If the surveys agreed exactly, all the "
        "points would lie on the diagonal line. Figure 14.3 is a Bland-Altman plot, which shows the "
        "size of each difference more clearly."
    )
    numbered("Figure 14.2", "Figure 14.3")
    show_figure(
        comparison_report.estimates_and_precision(shares, "First survey", "Second survey"),
        "The proportions in the two surveys, after Figure 1 of Fritsch et al. On the right, a "
        "negative value means that the first survey was the more precise.",
        "A scatter plot around the line of equality, and a histogram of differences in precision.",
    )
    show_figure(
        comparison_report.bland_altman(shares),
        "Each difference against the mean of the two estimates, after Figure 2 of Fritsch et al.",
        "Points scattered around a solid line, mostly between two dotted ones.",
    )
    say(
        f"Over {len(shares)} proportions, the mean difference and its limits of agreement are "
        f"{with_limits(limits_of_agreement(100 * shares['difference']))} percentage points. The "
        "surveys agree well enough if a difference as large as these limits would not change your "
        "decisions."
    )

# %% [markdown]
# ## Where it fails
#
# - **The surveys are not independent.** Both tests assume that they are. If the surveys visited the
#   same villages, as some did in the field trial, the p-values are likely to be too large.
# - **The published limits are wrong.** A test from limits cannot be better than those limits.
#   Expect more false positives if the limits ignore the clusters, come from far fewer than 16
#   clusters, or were cut off at zero. The same is true of RAM-OP's limits for SAM, which [Chapter
#   6](bootstrap.ipynb) finds are often too low.
# - **There are few clusters, with very unequal weights.** Even the test from records then gives
#   somewhat too many false positives. This can also happen if the cases are concentrated in a few
#   places, which one survey may miss completely.
# - **The indicators are related.** For example, everyone who ate fish also ate animal protein. So
#   the limits of agreement only describe this set of indicators. They are not a confidence
#   interval.
# - **The surveys measured differently.** A test only shows whether chance can explain a difference.
#   A significant difference may still come from the season, the children's ages or the way of
#   measuring.
#
# ## Summary
#
# - You can test a difference from two estimates and their confidence intervals. Two intervals can
#   overlap even when the difference is significant.
# - For a rare condition, use MOVER, which allows for asymmetrical intervals.
# - Among many indicators, a few differences will be significant by chance. Correct for multiple
#   comparisons, or choose your main indicator in advance.
# - To judge whether two methods agree, look at the size of the differences, and not only at
#   p-values.
#
# ## Exercises
#
# **Exercise 14.1** (think). GAM was 10% (7.5; 12.5) last year and is 14% (11.5; 16.5) now. A
# colleague says that the intervals overlap, so the rise may be due to chance. Is overlap a good
# test?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No, it is too strict. The intervals stop overlapping only when the rise is larger than the sum of
# the two margins of error, which is 5 points. But the margin of error of the difference is smaller
# than that sum. Square the two margins, add them, and take the square root:
# $\sqrt{2.5^2 + 2.5^2} = 3.5$. By equation 14.4, the rise is 4 points (0.5; 7.5). These limits do
# not include zero, so the rise is significant.
#
# </details>
#
# **Exercise 14.2** (compute). Compare men with women in the synthetic RAM-OP survey, in which there
# is no true difference between the sexes. Draw a histogram of the p-values. How many false
# positives are there?

# %% tags=["hide-cell"]
# Every significant result here is a false positive. An exact test would give evenly spread p-values.
# More of these are near 1, because both the test and the intervals are conservative.
# Figure: a histogram of p-values, with few near 0 and many near 1.
read = malnut.read_survey(
    example_path("ramop"), population="older", psu_population=example_path("ramop_psu")
)
table = malnut.ramop_estimates(read, seed=seed).query("not indicator.str.startswith('sex_')")
men, women = (table[table["group"] == sex].drop(columns="group") for sex in ("men", "women"))
p_values = compare_estimates(men, women)["p"]
sns.histplot(p_values, bins=np.linspace(0, 1, 21)).set(xlabel="p-value", ylabel="Indicators")
print("False positives at p < 0.05:", (p_values < 0.05).sum(), "of", len(p_values))
print("After Šidák's correction:", (p_values < 1 - 0.95 ** (1 / len(p_values))).sum())

# %% [markdown]
# **Exercise 14.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# surveys `sudan` and `kabul`. Test their differences by MUAC with equations 14.1 and 14.2, and with
# `malnut.compare`. Then compare the children's ages, the cases of oedema, and the numbers of MUAC
# readings at 114, 115 and 116 mm. What could explain the differences, apart from nutrition?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# from scipy import stats
# import malnut
#
# sudan, kabul = malnut.read_survey("sudan"), malnut.read_survey("kabul")
# one, two = (malnut.estimate(s, index="muac", method="classic") for s in (sudan, kabul))
# se = np.hypot(one["upper"] - one["lower"], two["upper"] - two["lower"]) / 3.92
# z = abs(one["estimate"] - two["estimate"]) / se
# table = malnut.compare(sudan, kabul, "muac").assign(p_paper=2 * stats.norm.cdf(-z))
# print(table.round(3).to_string(index=False))
# for survey in (sudan, kabul):
#     age, muac, oedema = (survey.data[name] for name in ("age", "muac", "oedema"))
#     print(f"{survey.name}: {(age < 24).mean():.0%} under two, {oedema.sum():.0f} with oedema")
#     print("  readings at 114, 115, 116 mm:", *((muac == mm).sum() for mm in (114, 115, 116)))
# ```
#
# ```text
# indicator  difference  lower  upper     p  p_paper
#       gam      -0.017 -0.051  0.018 0.342    0.315
#       mam      -0.044 -0.073 -0.014 0.005    0.002
#       sam       0.027  0.008  0.050 0.004    0.009
# sudan.csv: 21% under two, 6 with oedema
#   readings at 114, 115, 116 mm: 8 0 3
# kabul.csv: 35% under two, 0 with oedema
#   readings at 114, 115, 116 mm: 1 8 2
# ```
#
# The differences are proportions, for Sudan minus Kabul. Both tests find no clear difference in
# GAM. Both find that Sudan has less MAM and more SAM. But the surveys also differ in three other
# ways.
#
# - **Age.** Sudan's sample has far fewer children under two. Younger children have thinner arms, so
#   this lowers Sudan's prevalence by MUAC.
# - **Oedema.** Sudan has six children with oedema, and they all count as SAM. Kabul has none. This
#   may be a real difference, or the teams may have checked for oedema differently.
# - **Rounding.** Kabul's readings are [heaped](../book/glossary.md#heaping) at 115 mm. A child
#   whose MUAC is rounded up to 115 mm is counted as MAM instead of SAM. Sudan's teams read the tape
#   in steps of 2 mm. If they rounded to the nearest even number, no child crossed 115 or 125 mm
#   ([Chapter 10](rounding.ipynb)).
#
# The tests show that chance is unlikely to explain the differences in MAM and SAM. They do not show
# that nutrition explains them.
#
# </details>
