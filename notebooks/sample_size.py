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
# - derive the sample size for a given precision, by counting or by
#   [PROBIT](../book/glossary.md#probit);
# - say how likely a survey of that size is to reach the precision;
# - divide the sample into clusters and households, and select the villages;
# - estimate the cost of the survey.
#
# If you need only the answer, the [survey plan](survey_plan.ipynb) gives it on one page.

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
precision = 0.02  # the margin of error wanted, at 95% confidence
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
    recommend,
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
# ## Sample size and precision
#
# We measure the [precision](../book/glossary.md#precision) of an estimate by its **margin of error**,
# which is half the width of its 95% confidence interval. The margin of error falls with the square
# root of the sample size. To halve it, you must therefore measure four times as many people
# (Figure 12.1).

# %% tags=["remove-input"]
sizes = np.arange(100, 1001, 100)
widths = pd.DataFrame(
    {m: [100 * precision_for(n, prevalence=0.1, method=m) for n in sizes] for m in METHODS}, sizes
)
numbered("Figure 12.1")
show_figure(
    results.lines(widths, "Sample size", "Margin of error (percentage points)"),
    "The margin of error for a prevalence of 10% in a simple random sample. The PROBIT curves assume "
    "a normal population. The lowest curve also assumes that the population's SD is known.",
    "Three falling curves. Counting is the highest and PROBIT with a fixed SD the lowest.",
)

# %% tags=["remove-input"]
show_widget("sample_size")

# %% [markdown]
# ## The size of a simple random sample
#
# An estimate from $n$ people chosen at random has a [variance](../book/glossary.md#variance) of
# $V/n$. The number $V$ depends on the method, and on the
# [prevalence](../book/glossary.md#prevalence) $p$ that you expect. The margin of error is
# $e = 1.96\sqrt{V/n}$. Square both sides and solve for the sample size, which we call $n_0$:
#
# $$
# n_0 = V \left(\frac{1.96}{e}\right)^2 . \tag{12.1}
# $$
#
# **For a count**, give each case the value 1 and everyone else the value 0. The mean of those values
# is $p$, and the mean of their squares is also $p$. Their variance is therefore $p - p^2$:
#
# $$
# V = p\,(1 - p) . \tag{12.2}
# $$
#
# **For PROBIT**, [Chapter 3](probit.ipynb) found the variance in equation 3.4. Let
# $z = \Phi^{-1}(p)$ be the z-score that has the area $p$ of the normal curve below it. Let
# $\varphi(z)$ be the height of the curve at that score. Then
#
# $$
# V = \varphi(z)^2 \left(1 + \frac{z^2}{2}\right) . \tag{12.3}
# $$
#
# In the brackets, the 1 comes from the error in the sample's mean, and $z^2/2$ comes from the error
# in its [SD](../book/glossary.md#standard-deviation-sd). The method `probit-fixed-sd` takes the SD as
# known, and so leaves out the second term. The formula depends on the population's mean and SD only
# through $p$. It therefore applies to children and to older people, and to both
# [MUAC](../book/glossary.md#muac) and [WHZ](../book/glossary.md#whz).
#
# Suppose that you expect a [GAM](../book/glossary.md#gam) of 10%, and want a margin of error of 3
# [percentage points](../book/glossary.md#percentage-point). A count has $V = 0.09$. PROBIT has
# $z = -1.282$ and $\varphi(z) = 0.1755$, so $V = 0.0561$.

# %%
p, e = 0.10, 0.03
z = stats.norm.ppf(p)
V = np.array([p * (1 - p), stats.norm.pdf(z) ** 2 * (1 + z**2 / 2)])  # a count, and PROBIT
n0 = V * (1.96 / e) ** 2
print(f"People needed: {n0[0]:.1f} for a count, and {n0[1]:.1f} for PROBIT")

# %% [markdown]
# PROBIT needs fewer people, because it uses each person's measurement and not only whether they are a
# case.
#
# ## Three adjustments to the sample size
#
# **First, allow for a small population.** If you measured all $N$ eligible people, there would be no
# sampling error. If you measure $n$ of them, the variance is multiplied by $(N - n)/(N - 1)$. This
# factor is the [finite population correction](../book/glossary.md#finite-population-correction). It
# reduces the sample size to
#
# $$
# n_1 = \frac{n_0}{1 + (n_0 - 1)/N} . \tag{12.4}
# $$
#
# If you give no `population_size`, then $n_1 = n_0$.
#
# <details class="algebra"><summary>Deriving the finite population correction</summary>
#
# Nobody is drawn twice. So if one draw has a high value, the people who remain have a lower mean.
# Let any two draws have the correlation $\kappa$. The variance of a sum of $n$ draws has $n$ variance
# terms and $n(n-1)$ covariance terms, so the mean of the draws has the variance
#
# $$
# \frac{V}{n}\,\big(1 + (n - 1)\,\kappa\big) .
# $$
#
# This variance must be zero when $n = N$. So $\kappa = -1/(N-1)$, and the term in brackets is
# $(N-n)/(N-1)$. We want the size $n_1$ that gives the same variance as $n_0$ gives in an infinite
# population:
#
# $$
# \begin{aligned}
# \frac{V}{n_1} \cdot \frac{N - n_1}{N - 1} &= \frac{V}{n_0} , \\
# n_0 N - n_0 n_1 &= n_1 (N - 1) , \\
# n_1 &= \frac{n_0 N}{N + n_0 - 1} .
# \end{aligned}
# $$
#
# Divide the numerator and the denominator by $N$ to get equation 12.4.
#
# </details>
#
# **Second, allow for [clusters](../book/glossary.md#cluster).** Sampling in clusters multiplies the
# variance by the [design effect](../book/glossary.md#design-effect) $D$ of
# [Chapter 2](classic.ipynb). You must therefore measure $D\,n_1$ people.
#
# **Third, allow for non-response.** Suppose that you approach $n$ people, and a proportion $r$ of
# them are absent or refuse. You then measure $n\,(1 - r)$. Set that number equal to $D\,n_1$:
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
n = np.ceil(1.5 * n1 / (1 - 0.05))
print(f"Children to approach: {n[0]:.0f} for a count, and {n[1]:.0f} for PROBIT")

# %% [markdown]
# The library gives the same two sizes.

# %%
camp = {"population_size": 2000, "design_effect": 1.5, "non_response": 0.05}
for method in ("classic", "probit"):
    size = malnut.sample_size(prevalence=p, precision=e, method=method, **camp)
    print(f"{method}: {size} children")

# %% [markdown]
# The order of the adjustments matters. If you applied $D$ before equation 12.4, you would get 472
# children for this count. So check the order if another calculator disagrees. In a small population
# with $D$ above 1, our order gives the larger sample.
#
# ## The sample sizes in the RAM-OP paper
#
# [Fritsch et al.](../book/references.md#fritsch) plan a [SMART](../book/glossary.md#smart) survey
# that counts cases. They expect a GAM of 5%, want a margin of error of 2 points, and assume that
# $D = 1.5$. They print a sample size of 684.

# %%
by_hand = 1.5 * 0.05 * 0.95 * (1.96 / 0.02) ** 2
from_library = malnut.sample_size(prevalence=0.05, precision=0.02, design_effect=1.5)
print(f"By hand: {by_hand:.1f}. From the library: {from_library}.")

# %% [markdown]
# The paper rounds this number down, and the library rounds it up.
#
# The paper calculates the size of a [RAM-OP](../book/glossary.md#ram-op) survey in a panel called
# Box SS. It assumes that older people have a mean MUAC of 270 mm and an SD of $s$ = 40 mm. It then
# finds the shift in the mean, $d$, that changes the PROBIT estimate by 2 points. Last, it finds the
# sample size that gives the mean a margin of error of $d$. That is equation 12.1 with $V = s^2$, or
# $n = (1.96\,s/d)^2$. Table 12.1 repeats these steps.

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
# The paper finds $d$ by trial and error, once for a rise in GAM and once for a fall. It takes the
# larger of the two sample sizes, and rounds it up to 192. We can find $d$ exactly, because shifting
# the mean by $d$ shifts the z-score of the cut-off by $d/s$:
#
# $$
# d = s\,\big|\Phi^{-1}(p \pm e) - \Phi^{-1}(p)\big| . \tag{12.6}
# $$
#
# Here are the two sizes by hand, and from the library.

# %%
p = stats.norm.cdf(210, 270, 40)
d = 40 * abs(stats.norm.ppf([p + 0.02, p - 0.02]) - stats.norm.ppf(p))
print("By hand: {:.0f} for a rise, and {:.0f} for a fall".format(*(1.96 * 40 / d) ** 2))
print("Library: {:.0f} for a rise, and {:.0f} for a fall".format(*box_ss(270, 40, 210, 0.02)))

# %% [markdown]
# The larger size is close to the paper's 192. **But Box SS treats the SD as known, and a real survey
# must estimate it.** The calculation in Box SS is nearly the same as equation 12.3 without the term
# $z^2/2$.

# %% tags=["remove-input"]
full, counting = (round(unrounded_size(p, 0.02, method)) for method in ("probit", "classic"))
say(
    f"With that term, PROBIT needs {full} people. At the same GAM of {percent(p)}, and also with no "
    f"design effect, counting needs {counting}. To check this, we simulate 10,000 surveys of each "
    "size, and find the range that holds the middle 95% of the PROBIT estimates. With 192 people, "
    f"that range is ± {points(probit_half_width(192, p, seed=seed))}. With {full} people, it is ± "
    f"{points(probit_half_width(full, p, seed=seed))}."
)

# %% [markdown]
# ### Are 192 people as good as 544?
#
# Box SS also says that PROBIT with 192 people performed at least as well as a count of 544, in
# earlier work on children. We can test that claim with equation 12.1. Two methods are equally
# precise when their sample sizes are in the same ratio as their values of $V$.

# %%
for gam in (0.05, 0.10, 0.15):
    count, estimated, known = (unrounded_size(gam, 0.02, method) for method in METHODS)
    print(
        f"GAM {gam:.0%}: PROBIT on 192 equals a count of {192 * count / estimated:.0f}, "
        f"or of {192 * count / known:.0f} if the SD is known"
    )

# %% [markdown]
# When the SD is estimated, as it is in RAM-OP, 192 people are worth well under 544 at each of these
# prevalences. The claim can hold if the SD is known. It can also hold at a GAM of about 5% or less,
# if the count has a design effect of 1.5 and PROBIT has none.
#
# These figures assume that MUAC is exactly normal, which favours PROBIT. One of the paper's two
# sources for the claim is [Dale et al. (2013)](../book/references.md#dale-2013), and their results
# do not support it. With real surveys, they found PROBIT more precise than a count of the same size
# only below about 150 children ([Chapter 7](dale_study.ipynb)). [Chapter 13](ram_op.ipynb) gives
# the precision that the RAM-OP trials achieved.

# %% [markdown]
# ## The number of people in each cluster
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
# Suppose that the number of clusters, $m$, is fixed. A larger sample then means a larger $b$. That
# raises $D$, which raises the sample size again. So we must solve for $b$ and $D$ together. Put
# equation 12.7 into $m\,b = D\,n_1$, and collect the terms in $b$:
#
# $$
# b = \frac{n_1\,(1 - \rho)}{m - n_1\,\rho} . \tag{12.8}
# $$
#
# There is a solution only if $m > n_1 \rho$. However large the clusters are, $m$ clusters give no
# more information than $m/\rho$ people chosen at random. Here are $b$ and $D$ for the count in our
# camp, with 30 clusters and $\rho = 0.04$. As a check, the library then finds the margin of error
# of that design.

# %%
b = n1[0] * (1 - 0.04) / (30 - n1[0] * 0.04)
D = 1 + (b - 1) * 0.04
margin = precision_for(30 * b, prevalence=0.1, design_effect=D, population_size=2000)
print(f"Children in each cluster: {b:.1f}. Design effect: {D:.2f}. Margin of error: {margin:.1%}.")

# %% [markdown]
# The margin of error is the 3 points that we asked for.
#
# ## The chance of reaching the precision
#
# The formulas give the margin of error of a typical survey. Your own survey will calculate its
# interval from its own data. Its prevalence and its design effect will be above the assumed values
# about as often as below them. Its interval also uses Student's $t$, which is a little larger than
# 1.96. So a survey of the formula's size reaches the precision only about half of the time, or
# less.
#
# We can see this by simulation. Take our GAM of 10% and margin of error of 3 points, in a large
# population with $D = 1.5$ and no non-response. The formula gives 30 clusters of 20. We give each
# simulated cluster a prevalence of its own, from a beta distribution that has the right mean and
# $\rho$. We then draw its cases, and calculate each survey's margin of error.

# %%
rng, rho = np.random.default_rng(seed), (1.5 - 1) / (20 - 1)
true_shares = rng.beta(0.1 * (1 / rho - 1), 0.9 * (1 / rho - 1), size=(2000, 30))
shares = rng.binomial(20, true_shares) / 20  # 2,000 surveys of 30 clusters
margins = stats.t.ppf(0.975, 29) * shares.std(axis=1, ddof=1) / np.sqrt(30)
print(f"Surveys with a margin of error of 3 points or less: {np.mean(margins <= 0.03):.0%}")

# %% [markdown]
# The library does the same with the interval that the [survey report](survey_report.ipynb) prints,
# which is the logit interval of [Chapter 2](classic.ipynb). So its figure differs a little from
# ours. It then adds clusters of the same size until the chance is at least 80%. Here are its
# results for the large population, and for a camp of 1,000 children.

# %%
for name, size in {"Large population": None, "Camp of 1,000": 1000}.items():
    figures = planning_assumptions(None, None, 0.1, 1.5, 0.03, 30, size)
    found = recommend(SurveyPlan(figures, 0.03, size), seed=seed)
    for label, design in (("formula", found.formula), ("enlarged", found.likely)):
        print(
            f"{name}, {label}: {design.clusters} clusters of {design.per_cluster} = "
            f"{design.people} children, with a chance of {design.chance:.0%}"
        )

# %% [markdown]
# ### Small populations
#
# In the camp, the formula's sample has a much lower chance. The formula reduced the sample by the
# finite population correction, but `estimate` and the survey report do not apply that correction.
# They calculate the interval as if the population were very large, even when you tell the report
# its size. The printed interval is then wider than it needs to be. It is still the interval that
# your readers will see, so every chance in this chapter refers to it.
#
# To get a printed interval that is narrow enough, you need about as many children in the camp as in a
# large population. **If that is more than half of the population, we recommend that you measure
# everyone.** A sample would save little work, and a complete count (a census) has no sampling error.
# Report the prevalence from a census without an interval, and say how many children were missed.
#
# ## The size of your survey
#
# Set `prevalence` and `design_effect`, or give an earlier survey as `survey`. The library then takes
# both figures from that survey.
#
# The design effect of an earlier survey depends on the size of its clusters, on its
# [weights](../book/glossary.md#sampling-weight) and on its strata. The new survey may differ in all
# three. So the library carries over $\rho$, and finds $D$ from equations 12.8 and 12.7. It adds
# clusters if $b$ would be above 50.
#
# <details class="algebra"><summary>Estimating ρ from an earlier survey</summary>
#
# Score each person 1 for a case and 0 otherwise. Let $s_w^2$ be the mean of the variances within
# clusters, and $s_m^2$ the variance of the clusters' means. Even with no clustering, $s_m^2$ would
# be about $s_w^2/b$. The amount by which it is larger is the variance between clusters:
#
# $$
# s_c^2 = s_m^2 - \frac{s_w^2}{b} , \qquad \rho = \frac{s_c^2}{s_c^2 + s_w^2} .
# $$
#
# This formula is for equal clusters. The library's formula also allows for unequal clusters, weights
# and strata. It keeps $\rho$ between 0 and 0.99.
#
# For PROBIT, a person who is $y$ SDs from the mean gets the score $y + z\,(y^2 - 1)/2$. This score
# is the influence function: it measures the person's effect on the estimate, through both the mean
# and the SD. For a normal distribution, its variance is $1 + z^2/2$. The variance in the earlier
# survey may be larger. If so, the library multiplies both the $n_1$ of equation 12.8 and the $D$ of
# equation 12.7 by the ratio of the two variances.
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
advised = recommend(plan, household_size, under_five, seed=seed)

# %% tags=["remove-input"]
if earlier:
    show_survey(earlier)
say(plan_report.size_in_words(plan), kind="key")
plan_report.show_assurance(plan, seed)
plan_report.show_households(plan, household_size, under_five)
say(*plan_report.cautions(plan), kind="caution")

# %% [markdown]
# Each chance comes from 2,000 simulated surveys. If you gave an earlier survey, each simulation first
# draws a true prevalence and a true $\rho$ that are consistent with that survey. The simulation does
# not allow for a real change since the earlier survey.
#
# The default design effect of 1.5 is a little above the median of 1.35 for wasting in 380 surveys
# ([Hulland et al. 2016](../book/references.md#hulland-2016)).
#
# Table 12.2 takes this plan through equations 12.1 to 12.5. Table 12.3 divides the people among the
# clusters, and rounds up again so that the clusters are equal.

# %% tags=["remove-input"]
numbered("Table 12.2", "Table 12.3")
plan_report.show_working(plan, "working")
plan_report.show_sizes(plan, "sample_size")
say(plan_report.methods_compared(plan))
others = [100, 200, 400, 600, 900]
if len(plan.other_sizes(others)):
    say("Your budget may fix the sample size. Table 12.4 solves the same equations for e.")
numbered("Table 12.4")
with folded_tables():
    plan_report.show_other_sizes(plan, others, "precision")
say("Table 12.5 sets the formula's sample for a count beside the sample with an 80% chance.")
numbered("Table 12.5")
plan_report.show_plans(advised, "plan")

# %% [markdown]
# If $\rho$ is above zero, many small clusters are more precise than a few large ones, but they cost
# more to visit. PROBIT has its own $\rho$, which depends on the clustering of the measurements. It
# can be much larger than the $\rho$ of the count. The rest of this chapter uses the plan for the
# count.
#
# ## The number of households
#
# A SMART team is given a number of households, and measures every eligible child in them. Suppose
# that a household has $h$ people on average, and that a proportion $u$ of people are under five.
# Children aged 6 to 59 months cover 54 of the first 60 months, or 90% of them. So a household has
# $0.9\,hu$ eligible children, and the number of households for $n$ children is
#
# $$
# H = \frac{n}{0.9\,h\,u} \tag{12.9}
# $$
#
# Round $H$ up. Do not add anything for non-response, because our $n$ already includes it. Here is the
# calculation for 720 children, where households have six people and a fifth of them are under five.

# %%
print(f"Households by hand: {720 / (0.9 * 6 * 0.2):.1f}")
print(f"From the library: {households(720, household_size=6, under_five=0.2)}")

# %% [markdown]
# The library gives the same number, rounded up. To get your own plan in households, set
# `household_size` and `under_five` from a census or an earlier survey.
#
# ## Selecting the villages
#
# A selected village is called a primary sampling unit (PSU). There are two ways to select the PSUs,
# and the analysis must match the way that you use.
#
# ### Probability proportional to size (PPS)
#
# SMART surveys select villages with [probability proportional to size](../book/glossary.md#pps), or
# PPS. List the villages with a running total of their populations. Divide the whole population by the
# number of clusters, to get the **sampling interval**. Choose a random start between zero and the
# sampling interval, and then add the interval again and again. Each of the resulting numbers selects
# one cluster.
#
# If the clusters are equal, PPS gives everyone the same probability of selection, so the analysis
# needs no weights. To see why, let village $i$ have $N_i$ of the $N$ people. The sampling interval is
# $N/m$, so on average the village gets $m N_i/N$ clusters. Each cluster takes $b$ of the village's
# people. One person's probability of selection is therefore
#
# $$
# \frac{m\,N_i}{N} \cdot \frac{b}{N_i} = \frac{m\,b}{N} , \tag{12.10}
# $$
#
# whatever the size of their village. Table 12.6 selects four clusters from a made-up list of 2,000
# people. The sampling interval is 500, and the random start is 256.
#
# **Table 12.6. Selecting four clusters by PPS.**
#
# | Village | Population | Running total | Number that selects it |
# | --- | --- | --- | --- |
# | A | 200 | 200 | |
# | B | 100 | 300 | 256 |
# | C | 900 | 1,200 | 756 |
# | D | 300 | 1,500 | 1,256 |
# | E | 100 | 1,600 | |
# | F | 400 | 2,000 | 1,756 |
#
# Each number selects the first village whose running total is above that number. Village C is larger
# than the sampling interval, so it always gets one cluster. Most random starts would give it two.

# %%
six = pd.DataFrame({"village": list("ABCDEF"), "pop": [200, 100, 900, 300, 100, 400]})
steps = 500 * (np.random.default_rng(1).random() + np.arange(4))
hits = np.searchsorted(six["pop"].cumsum(), steps, side="right")
print("The numbers", *steps.round().astype(int), "select the villages", *six["village"][hits])

# %% [markdown]
# With the same seed, the library selects the same villages.

# %%
print("The library selects the villages", *select_by_size(six, 4, seed=1)["village"])

# %% [markdown]
# ### Systematic selection with equal probability
#
# RAM-OP gives every village the same probability. Sort the villages, for example by urban or rural
# and then by ward. Then select them at equal intervals down the list, as if each had a population
# of 1. The sorting spreads the sample over the area, which is called **implicit stratification**.
#
# If there are $M$ villages, a person's probability of selection is now $(m/M)(b/N_i)$. It is lower
# in a large village, so the analysis must give each person the weight $N_i/b$. Unequal weights
# increase the variance. The factor is about the mean of the squared weights, divided by the square
# of their mean.
#
# ### The villages for your plan
#
# A selection is valid only for the number of clusters that it was made for. Table 12.7 is the PPS
# selection for the plan that we recommend. Table 12.8 and Table 12.9 are the two kinds of selection
# for the formula's plan, which has a lower chance of reaching the precision unless the two plans
# are the same.

# %%
order = sort_by or ([] if villages else ["setting", "ward"])
listed = read_villages(villages or example_path("villages"), order, columns if villages else None)
recommended = advised.sample and select_by_size(listed, advised.sample.clusters, seed=seed)
by_size = select_by_size(listed, assumed.clusters, seed=seed)
evenly = select_evenly(listed, min(assumed.clusters, len(listed)), seed=seed)

# %% tags=["remove-input"]
say(
    f"The {'' if villages else 'synthetic '}list has {number(len(listed))} villages and "
    f"{number(listed['pop'].sum())} people. Use only one of the selections below. Never repeat a "
    "selection with another seed to get villages that you prefer.",
    "We recommend measuring everyone, which needs no selection."
    if advised.measure_everyone
    else "",
    "The sample sizes and chances above assume equal weights. The weights of the selection with "
    "equal probability would multiply the variance by about "
    f"{weighting_effect(evenly['pop'].to_numpy(float)):.1f}.",
    f"The plan has {number(assumed.clusters)} clusters, which is more than the number of villages. "
    "No selection can be relied on for the precision planned."
    if assumed.clusters > len(listed)
    else "",
    *listed.attrs["notes"],
)
numbered("Table 12.7")
if advised.sample:
    plan_report.show_selection(recommended, "by PPS", advised.sample, "villages")
numbered("Table 12.8", "Table 12.9")
plan_report.show_selection(by_size, "by PPS", advised.formula, "psus_by_size")
plan_report.show_selection(evenly, "with equal probability", advised.formula, "psus_evenly")

# %% [markdown]
# For a RAM-OP survey, keep the columns `psu` and `pop` of Table 12.9. They are the `psu_population`
# file that the analysis in [Chapter 13](ram_op.ipynb) needs.
#
# ## The cost of a survey
#
# The paper calculates the cost of each item as a unit cost times a number of units. Table 12.10 has
# its figures for a RAM-OP survey of 196 people and a SMART survey of 702, in Tanzania in 2014. To
# use your own prices, edit the table that `malnut run` saves. Save it under a new name, and give it
# as `costs`.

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
numbered("Table 12.10")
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
    f"The total is {number(ram_op)} for RAM-OP and {number(smart)} for SMART. The paper's totals are "
    "$15,314 and $25,117. In the paper, training and flights cost the same for both surveys. So a "
    "much smaller sample gives only a moderately lower cost."
)

# %% [markdown]
# ## Where it fails
#
# These formulas describe sampling error in a large sample. If you expect only a few cases, as for
# [SAM](../book/glossary.md#sam), the real interval is wider than they say, and it is not symmetrical.
#
# The chance of reaching the precision is only as good as the assumptions. If the real prevalence or
# design effect is higher than you assumed, the real chance is lower.
#
# A larger sample does not reduce [bias](../book/glossary.md#bias). That includes the bias of PROBIT,
# and the bias from missing people who are away from home.
#
# ## Summary
#
# - The sample size is proportional to the design effect. Halving the margin of error multiplies it by
#   four. Apply the finite population correction first, then allow for clusters and non-response, and
#   round up last.
# - A survey of the formula's size reaches its precision only about half of the time, or less. Add
#   clusters until the chance is 80%, and select the villages for that plan.
# - The survey report does not apply the finite population correction, so the chance is lower still in a
#   small population. If you need more than half of the population, measure everyone.
# - At the same design effect, PROBIT needs fewer people than counting, but more than Box SS says.
#   Clustering can cancel that saving, or reverse it.
# - From an earlier survey, carry over the intra-cluster correlation, not the design effect.
# - If villages were selected with equal probability, weight them by population. If they were selected
#   by PPS, do not.
#
# ## Exercises
#
# **Exercise 12.1** (think). With an intra-cluster correlation of 0.05, are 12 clusters of 16 as
# good as 16 clusters of 12?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No. Both measure 192 people, but equation 12.7 gives design effects of 1.75 and 1.55. Their
# effective sample sizes are 110 and 124, so the first design's interval is 6% wider.
#
# </details>
#
# **Exercise 12.2** (compute). Children's mean WHZ is expected to be −0.9, with an SD of 1.1, and
# the design effect to be 1.5. Draw the sample size against the margin of error for GAM, by both
# methods. How many are needed for ± 3 points?

# %% tags=["hide-cell"]
# GAM will be near 16%. PROBIT needs about a third fewer children at every margin of error.
# Figure: two curves of sample size that fall steeply as the margin of error grows, PROBIT's the lower.
z = (-2 + 0.9) / 1.1
gam, half_widths = stats.norm.cdf(z), np.arange(2, 6.1, 0.25)
variances = {"Count": gam * (1 - gam), "PROBIT": stats.norm.pdf(z) ** 2 * (1 + z**2 / 2)}
factor = pd.Series(1.5 * (1.96 / (half_widths / 100)) ** 2, half_widths)
needed = pd.DataFrame({method: np.ceil(v * factor) for method, v in variances.items()})
sns.lineplot(needed).set(xlabel="Margin of error (percentage points)", ylabel="Children")
for method, size in needed.loc[3].items():
    print(f"{method}: {size:.0f} children for ± 3 points")

# %% [markdown]
# **Exercise 12.3** (compute). What do the paper's two surveys cost if a team vehicle is 300 dollars
# a day?

# %% tags=["hide-cell"]
# Change one unit cost, multiply by the units, and add up. The totals are in dollars.
items = survey_costs().set_index("item")
items.loc["Team vehicles", "unit_cost"] = 300
print("RAM-OP, in dollars:", round((items["unit_cost"] * items["ram_op_units"]).sum()))
print("SMART, in dollars:", round((items["unit_cost"] * items["smart_units"]).sum()))

# %% [markdown]
# **Exercise 12.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `burundi`. It has no weights or strata, so equation 12.7 gives an approximate $\rho$ from its
# design effect. How many children must be measured to count GAM by WHZ to ± 4 points next time, in 30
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
# design effect. Compare that saving with the cost of travelling to more villages.
#
# </details>
