# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. Counting cases
#
# What share of this district's children is acutely malnourished, and how far off might the survey
# be? The classic answer is to count. The count is easy; the care goes into the interval around
# it.
#
# After this chapter you will be able to:
#
# - estimate a prevalence with its 95% confidence interval;
# - allow for clusters, strata and sampling weights, and read a design effect;
# - say what a survey shows when it finds no cases.

# %% tags=["parameters"]
# malnut run classic -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
by = None  # a column of groups, such as district
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import expit, logit, stdtrit

import malnut
from malnut.display import (
    distributions,
    number,
    percent,
    pick,
    prevalence,
    results,
    say,
    show_estimates,
    show_figure,
    show_survey,
    start_chapter,
)
from malnut.prevalence import exact_interval
from malnut.teaching import classic_coverage, example_path, survey_or_example

start_chapter()

# %% [markdown]
# ## Children come in clusters
#
# Few surveys can draw children at random from a list. They draw villages, called **clusters** or
# primary sampling units (PSUs), and measure a few dozen children in each. Neighbours share a
# harvest and a water source, so a second child from the same village tells you less than a child
# from another.

# %% tags=["remove-input"]
example = survey_or_example(None)
show_figure(
    distributions.cluster_shares(malnut.estimate(example, method="classic", by="cluster")),
    "GAM by MUAC in each cluster of the synthetic example. The more the clusters differ, "
    "the less certain is the overall figure.",
    "Thirty points rising from left to right, around a line at the overall prevalence.",
)

# %% [markdown]
# ## The method
#
# Suppose that cluster $i$ of $m$ has $y_i$ cases among $n_i$ children, and that there are $n$
# children in all. The estimate is the share of cases,
#
# $$
# \hat p = \frac{\sum_i y_i}{n}.
# $$

# %%
rows = pd.read_csv(example_path("children"))
is_case = (rows["muac"] < 125) | (rows["oedema"] == "y")
p = is_case.mean()
round(p, 4)

# %% [markdown]
# Its standard error (SE) comes from how far each cluster's count is from the $\hat p\,n_i$ that
# you would expect. This is called **Taylor linearisation**:
#
# $$
# \mathrm{SE}^2 = \frac{m}{m-1} \sum_i \left(\frac{y_i - \hat p\,n_i}{n}\right)^2 .
# $$

# %%
surplus = (is_case - p).groupby(rows["cluster"]).sum()
m, n = len(surplus), len(rows)
se = np.sqrt(m / (m - 1) * np.sum((surplus / n) ** 2))

# %% [markdown]
# The familiar $\hat p \pm 1.96\,\mathrm{SE}$ can fall below zero when cases are rare. So we build
# the interval on the logit scale, $\operatorname{logit} p = \log\frac{p}{1-p}$, and convert back.
# In place of 1.96 we take Student's $t$ with $m - 1$ degrees of freedom, because the SE rests on
# only $m$ clusters:
#
# $$
# \operatorname{logit}\hat p \;\pm\; t\,\frac{\mathrm{SE}}{\hat p\,(1-\hat p)} .
# $$

# %%
margin = stdtrit(m - 1, 0.975) * se / (p * (1 - p))
expit([logit(p) - margin, logit(p) + margin])

# %% [markdown]
# The library gives the same three numbers.

# %%
counted = malnut.estimate(malnut.read_survey(rows), method="classic")
counted.loc[0, ["estimate", "lower", "upper"]].to_numpy(float)

# %% [markdown]
# The **design effect** is $\mathrm{SE}^2$ divided by $\hat p(1-\hat p)/(n-1)$, its value in a
# simple random sample of the same size. Dividing $n$ by it gives the **effective sample size**. A
# survey of 900 with a design effect of 2 is worth 450 children drawn at random.
#
# ## Strata and weights
#
# A survey may sample separately in each of several **strata**, such as a camp and its host
# villages. A child's **sampling weight** is the number of children that they stand for. Then
# $y_i$ and $n_i$ become sums of weights, clusters are compared only within their own stratum, and
# the degrees of freedom are clusters minus strata.
#
# This synthetic survey gave half its clusters to a camp that holds a tenth of the children.

# %%
stratified = malnut.read_survey(example_path("stratified"))
unweighted = malnut.read_survey(example_path("stratified"), columns={"sampling_weight": None})

# %% tags=["remove-input"]
right, wrong = (pick(malnut.estimate(each), "classic") for each in (stratified, unweighted))
say(
    f"With its weights, GAM is {prevalence(right)}. Without them it is {prevalence(wrong)}, "
    "because the camp counts five times as much as it should. Throughout the book, the two "
    "numbers in brackets are the 95% limits."
)

# %% [markdown]
# A stratum with only one cluster has nothing to be compared with. The library pools such strata,
# which tends to widen the interval, and says so in a note.
#
# ## A published example
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) show how loosely a typical survey pins
# down SAM. With an effective sample size of 400 and a prevalence of 1.5%, that is 6 cases, they
# print an exact binomial interval of 0.55% to 3.24%.

# %%
lower, upper = exact_interval(cases=6, n=400)

# %% tags=["remove-input"]
say(
    f"We get {percent(lower, 2)} to {percent(upper, 2)}. The upper limit is {upper / lower:.1f} "
    "times the lower, and so is the number of children who might need treatment."
)

# %% [markdown]
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method="classic")

# %% tags=["remove-input"]
show_survey(data)
gam = pick(estimates, "classic")
say(f"GAM by {index.upper()} is {prevalence(gam)}.", kind="key")
show_estimates(estimates, f"Counted prevalence in {data.name}.", "estimates")
if gam.deff > 0:
    say(
        f"With a design effect of {gam.deff:.2f} for GAM, these {number(gam.n)} people tell us "
        f"as much as {number(gam.n / gam.deff)} drawn at random."
    )
if group := by or ("sex" if "sex" in data.columns else None):
    grouped = malnut.estimate(data, index=index, method="classic", by=group)
    show_estimates(grouped, f"The same by {group}. Each group is estimated on its own.", "groups")

# %% [markdown]
# ## Where it fails
#
# **Ignoring the clusters.** A 95% interval should contain the truth in 95% of surveys; the share
# in which it does is its **coverage**. We simulate surveys of 30 clusters of 25, where the true
# GAM is 10%. The **intra-cluster correlation** is the share of the variation in a measurement
# that lies between clusters.

# %%
coverage = classic_coverage([0, 0.025, 0.05, 0.1, 0.15, 0.2], seed=seed, surveys=2000)

# %% tags=["remove-input"]
show_figure(
    results.lines(100 * coverage, "Intra-cluster correlation", "Coverage (%)", reference=95),
    "Coverage of the classic interval in 2,000 synthetic surveys at each point. "
    "The dotted line is the promised 95%.",
    "Coverage stays near 95% when clusters are used, and falls steadily when they are ignored.",
)
used, ignored = coverage.loc[0.1]
say(
    f"At a correlation of 0.1, coverage is {percent(used, 0)} with the clusters and "
    f"{percent(ignored, 0)} without. If your file has lost its cluster column, find it."
)

# %% [markdown]
# **No cases.** With no cases the SE is zero, which would claim certainty. The library then gives
# the exact binomial interval on the effective sample size. It does the same with only cases, or
# with the same share in every cluster. The design effect cannot be measured there, so the size is
# reduced for unequal weights $a$, to $(\sum a)^2 / \sum a^2$, and for few clusters, by
# $(t_{n-1}/t)^2$. If cases come in pockets, that interval is still too narrow.
#
# **One cluster.** One village cannot show how villages differ. You get an estimate, no interval,
# and a note saying why.
#
# **Small samples.** Among 50 children, each case moves the estimate by 2 points.
# [PROBIT](probit.ipynb) was proposed for this situation.
#
# ## Summary
#
# - The classic estimate is the share of cases, weighted if the survey has weights. It assumes
#   nothing about the shape of the distribution.
# - Its interval depends on how much clusters differ, and on how many there are.
# - Finding no cases does not show that there are none.
#
# ## Exercises
#
# **1.** A rapid assessment of 60 children, drawn at random, finds no SAM. Can you rule out a
# prevalence of 2%?

# %% tags=["hide-cell"]
_, highest = exact_interval(cases=0, n=60)
say(
    f"No. The interval reaches {percent(highest)}. At a true 2%, a sample of 60 has no case "
    f"{percent(0.98**60, 0)} of the time."
)

# %% [markdown]
# **2.** Estimate GAM in each stratum of the stratified example. Combine the two so as to get the
# weighted estimate.

# %% tags=["hide-cell"]
strata = malnut.estimate(stratified, method="classic", by="stratum")
camp, host = strata.loc[strata["indicator"] == "gam", "estimate"]
say(
    f"A tenth of {percent(camp)} plus nine tenths of {percent(host)} is "
    f"{percent(0.1 * camp + 0.9 * host)}, the weighted estimate."
)
