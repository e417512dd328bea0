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
# What share of this district's children is acutely malnourished, and how far from the truth might
# the survey's answer be? The classic method is to count the cases. Counting is easy. Most of this
# chapter is about the confidence interval around the result.
#
# After this chapter you will be able to:
#
# - estimate a prevalence with its 95% confidence interval;
# - allow for clusters, strata and sampling weights, and read a design effect;
# - say what a survey shows when it finds no cases.

# %% tags=["parameters"]
# malnut run classic -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
by = None  # a column of areas or other groups, such as district
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats
from scipy.special import expit, logit

import malnut
from malnut.display import (
    distributions,
    number,
    numbered,
    percent,
    pick,
    prevalence,
    results,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.prevalence import Sample, case_definition, exact_interval
from malnut.teaching import classic_coverage, example_path, survey_or_example

start_chapter("classic", globals())

# %% [markdown]
# ## Cluster sampling
#
# Few surveys can draw children at random from a list. They draw villages, called
# [clusters](../book/glossary.md#cluster) or primary sampling units (PSUs), and measure a few dozen
# children in each. The villages are usually drawn with
# [probability proportional to size](../book/glossary.md#pps) (PPS): a village with twice the
# population is twice as likely to be drawn. If the same number of households is then visited in
# each village, every child has about the same chance of being in the sample.
#
# Neighbours share a harvest and a water source, so they tend to be alike. A second child from the
# same village therefore gives less new information than a child from another village. Figure 2.1
# shows how [GAM](../book/glossary.md#gam) by [MUAC](../book/glossary.md#muac) varies among the
# clusters of a [synthetic](../book/glossary.md#synthetic) survey.

# %% tags=["remove-input"]
example = survey_or_example(None)
numbered("Figure 2.1")
show_figure(
    distributions.cluster_shares(malnut.estimate(example, method="classic", by="cluster")),
    "GAM by MUAC in each cluster of the synthetic example. The more the clusters differ, "
    "the less precise the overall prevalence is.",
    "Thirty points rising from left to right, around a line at the overall prevalence.",
)

# %% [markdown]
# ## The estimate
#
# Suppose that cluster $i$ of $m$ has $y_i$ cases among $n_i$ children, and that there are $n$
# children in all. The [classic estimate](../book/glossary.md#classic-estimate) of the
# [prevalence](../book/glossary.md#prevalence) $p$ is the share of cases,
#
# $$
# \hat p = \frac{\sum y_i}{\sum n_i} = \frac{\sum y_i}{n} . \tag{2.1}
# $$
#
# Later chapters also call this estimate "the count". The five made-up villages of Table 2.1 have 20
# cases among 100 children, so $\hat p = 0.2$. We use these villages throughout the chapter. The
# last two columns of the table are explained in the next section.
#
# **Table 2.1. Five made-up clusters, with their observed and expected cases.**
#
# | Cluster | Children, $n_i$ | Cases, $y_i$ | Expected, $\hat p\,n_i$ | Residual, $r_i$ | $r_i^2$ |
# | --- | --- | --- | --- | --- | --- |
# | A | 15 | 0 | 3 | −3 | 9 |
# | B | 20 | 3 | 4 | −1 | 1 |
# | C | 20 | 4 | 4 | 0 | 0 |
# | D | 20 | 5 | 4 | 1 | 1 |
# | E | 25 | 8 | 5 | 3 | 9 |
# | Total | 100 | 20 | 20 | 0 | 20 |
#
# ## The standard error
#
# Another draw of villages would change both the cases and the number of children, so $\hat p$ is a
# ratio of two uncertain totals. We know the [variance](../book/glossary.md#variance) of a sum of
# independent parts: it is the sum of their variances. [Taylor
# linearisation](../book/glossary.md#taylor-linearisation) turns the ratio into such a sum.
#
# **First, write the error as a sum.** Subtract the truth $p$ from equation 2.1, and use $n = \sum n_i$:
#
# $$
# \hat p - p = \frac{1}{n}\sum\,(y_i - p\,n_i) . \tag{2.2}
# $$
#
# Each term is one cluster's [residual](../book/glossary.md#residual): the number of cases that it
# has, minus the number expected in a cluster of its size.
#
# **Second, treat the $n$ in front as fixed.** This is the approximation. If $n$ is 5% larger than
# usual, the error changes by only about 5%: for example, from 2.0 to 1.9 points. What remains is a
# sum of $m$ residuals, which are independent because the clusters were drawn independently.
#
# **Third, estimate the variance of the residuals.** We do not know $p$, so we use
# $r_i = y_i - \hat p\,n_i$. These residuals add up to zero, so their sample variance is
# $\sum r_i^2/(m-1)$. The sum of $m$ residuals has $m$ times that variance. Dividing the sum by $n$
# then divides its variance by $n^2$. So the [standard error](../book/glossary.md#standard-error-se)
# (SE) is given by
#
# $$
# \mathrm{SE}^2 = \frac{m}{m-1}\cdot\frac{\sum r_i^2}{n^2} . \tag{2.3}
# $$
#
# <details class="algebra"><summary>Why it is called Taylor linearisation</summary>
#
# Write $\hat p = y/n$, where $y = \sum y_i$, and let $y_0$ and $n_0$ be the average totals over all
# possible surveys, so that $p = y_0/n_0$. Near those averages, the ratio has the slope $1/n_0$ with
# respect to $y$, and $-p/n_0$ with respect to $n$. The first terms of a Taylor series replace the
# ratio by a straight line with those slopes:
#
# $$
# \begin{aligned}
# \hat p - p &\approx \frac{y - y_0}{n_0} - p\,\frac{n - n_0}{n_0} \\
# &= \frac{y - p\,n}{n_0} .
# \end{aligned}
# $$
#
# That is equation 2.2 with a fixed number in front.
#
# </details>
#
# In Table 2.1, $\mathrm{SE}^2 = \frac54 \times 20/100^2 = 0.0025$, so the SE is 0.05, or 5
# [percentage points](../book/glossary.md#percentage-point).

# %%
villages = pd.DataFrame({"size": [15, 20, 20, 20, 25], "cases": [0, 3, 4, 5, 8]}, list("ABCDE"))
m, n = len(villages), villages["size"].sum()
p = villages["cases"].sum() / n
residuals = villages["cases"] - p * villages["size"]
se = np.sqrt(m / (m - 1) * (residuals**2).sum()) / n
print(f"Prevalence {p:.2f}, SE {se:.2f}")

# %% [markdown]
# ## The confidence interval
#
# The familiar interval, $\hat p \pm 1.96\,\mathrm{SE}$, is called the Wald interval. It has two
# problems.
#
# **The lower limit can fall below zero** when cases are rare. So we set the limits on the
# [logit](../book/glossary.md#logit) scale, which has no lowest or highest value, and then convert
# each limit $u$ back:
#
# $$
# u = \log\frac{p}{1-p}, \qquad p = \frac{1}{1 + e^{-u}} . \tag{2.4}
# $$
#
# The logarithm is the natural one. The logit is $\log p - \log(1-p)$, so its slope is
# $1/p + 1/(1-p)$, which is $1/(p(1-p))$. A small error in $\hat p$ is multiplied by that slope, and
# so is its SE. This is the [delta method](../book/glossary.md#delta-method) of equation 3.2, in the
# next chapter.
#
# **The SE is itself uncertain**, because it is estimated from only $m$ residuals. They must add up
# to zero, so only $m - 1$ of them can vary freely. That number is called the
# [degrees of freedom](../book/glossary.md#degrees-of-freedom). To allow for this uncertainty, we
# replace 1.96 with a larger number from Student's $t$ distribution: 2.05 with 30 clusters, and 2.78
# with five. The limits are
#
# $$
# \operatorname{logit}\hat p \;\pm\; t\,\frac{\mathrm{SE}}{\hat p\,(1-\hat p)} . \tag{2.5}
# $$
#
# For the five villages, the logit is $\log(0.2/0.8) = -1.386$ and the margin of error on that scale
# is $2.776 \times 0.05/0.16 = 0.868$. The limits −2.254 and −0.519 convert back to 9.5% and 37.3%.
# The interval reaches further above 20% than below it.

# %%
margin = stats.t.ppf(0.975, m - 1) * se / (p * (1 - p))
lower, upper = expit([logit(p) - margin, logit(p) + margin])
print(f"By hand: GAM {p:.2%}, limits {lower:.2%} to {upper:.2%}")

# %% [markdown]
# The library needs a row for each child, so we give each case a MUAC of 120 mm and the other
# children a MUAC of 140 mm. It finds the same three numbers.

# %%
children = pd.DataFrame(
    {"cluster": name, "muac": 120 if child < cases else 140}
    for name, size, cases in villages.itertuples()
    for child in range(size)
)
counted = malnut.estimate(malnut.read_survey(children), method="classic").set_index("indicator")
gam = counted.loc["gam"]
print(f"Library: GAM {gam.estimate:.2%}, limits {gam.lower:.2%} to {gam.upper:.2%}")

# %% [markdown]
# ## The design effect
#
# How much precision did we lose by sampling in clusters? Compare the survey with a simple random
# sample, in which each child is a cluster of one, so that $m = n$. Each of the $n\hat p$ cases then
# has the residual $1 - \hat p$, and each other child has the residual $-\hat p$. The squared
# residuals add up to $n\hat p(1-\hat p)$, and equation 2.3 becomes $\hat p(1-\hat p)/(n-1)$. That
# is the library's formula for a file with no clusters. The
# [design effect](../book/glossary.md#design-effect) $D$ is the survey's real variance divided by
# this one:
#
# $$
# D = \frac{\mathrm{SE}^2}{\hat p\,(1-\hat p)/(n-1)} . \tag{2.6}
# $$
#
# For the five villages it is $0.0025/(0.16/99) = 1.55$, by hand and by the library.

# %%
deff = se**2 / (p * (1 - p) / (n - 1))
print(f"Design effect: {deff:.3f} by hand, {gam.deff:.3f} by the library")

# %% [markdown]
# Doubling a sample halves the variance of its estimate. So a simple random sample of $n/D$ children
# would be as precise as this survey. This is the
# [effective sample size](../book/glossary.md#effective-sample-size): here it is 65, although 100
# children were measured.
#
# **What makes the design effect large?** Give each child the value 1 for a case and 0 otherwise.
# That value has the variance $V = p(1-p)$. A share $\rho$ of this variance, called the
# [intra-cluster correlation](../book/glossary.md#intra-cluster-correlation), comes from differences
# between villages, and the rest from differences between neighbours. Taking the mean of $b$
# children in one village divides the second part by $b$. It does not reduce the first part, because
# all of them live in the same village. So their mean has the variance
#
# $$
# \rho V + \frac{(1-\rho)\,V}{b} . \tag{2.7}
# $$
#
# The mean of $b$ children drawn at random has the variance $V/b$. Dividing equation 2.7 by $V/b$
# gives $b\rho + 1 - \rho$, or
#
# $$
# D = 1 + (b - 1)\,\rho . \tag{2.8}
# $$
#
# With $\rho = 0$, no precision is lost. With $\rho = 1$, all the children of a village are alike
# and $D = b$, so a whole village gives only as much information as one child. Even a small $\rho$
# matters in large clusters: 0.04 in clusters of 26 gives $D = 2$. Equation 2.8 assumes equal
# clusters and no weights, so use it for planning a survey ([Chapter 12](sample_size.ipynb)). For a
# finished survey use equation 2.6, which can give a $D$ below 1 by chance.
#
# ## Weights and strata
#
# A survey may sample separately in each of several [strata](../book/glossary.md#stratum), such as a
# camp and its host villages. It may also sample a larger share of the children in one stratum than
# in another. A child's [sampling weight](../book/glossary.md#sampling-weight) $w$ is the number of
# children that the child represents: 1 divided by the child's chance of being drawn.
#
# **Weights change the estimate.** Count each child $w$ times, so that $y_i$, $n_i$ and $n$ become
# sums of weights in equations 2.1 to 2.3. Only the relative sizes of the weights matter: doubling
# all of them changes nothing. In equation 2.6, $n$ is still the number of children.
#
# **Strata change the SE.** Every possible survey has the same $m_h$ clusters in stratum $h$, so
# differences between strata add nothing to the sampling error. From each residual, subtract the
# mean residual $\bar r_h$ of its own stratum. Find the variance $v_h$ of each stratum's total as
# before, and add these variances:
#
# $$
# \begin{aligned}
# v_h &= \frac{m_h}{m_h-1} \sum_{i \text{ in } h} (r_i - \bar r_h)^2 , \\
# \mathrm{SE}^2 &= \frac{\sum v_h}{n^2} .
# \end{aligned} \tag{2.9}
# $$
#
# Each stratum's mean uses one degree of freedom. So the degrees of freedom are the number of
# clusters minus the number of strata.
#
# Let A, B and C be host villages, where each child has a weight of 3, and D and E parts of a camp,
# with a weight of 1. The weighted cases are $3 \times 7 + 13 = 34$, out of
# $3 \times 55 + 45 = 210$, so $\hat p$ falls to 16.2%. There are $5 - 2 = 3$ degrees of freedom.
# Equation 2.5 gives these limits.

# %%
villages["stratum"] = ["host", "host", "host", "camp", "camp"]
villages["sampling_weight"] = w = np.array([3, 3, 3, 1, 1])
cases, sizes = w * villages["cases"], w * villages["size"]
p = cases.sum() / sizes.sum()
within = (cases - p * sizes).groupby(villages["stratum"])
se = np.sqrt((within.size() * within.var()).sum()) / sizes.sum()
margin = stats.t.ppf(0.975, 3) * se / (p * (1 - p))
lower, upper = expit([logit(p) - margin, logit(p) + margin])
print(f"By hand: GAM {p:.2%}, limits {lower:.2%} to {upper:.2%}")

# %% [markdown]
# The library agrees, when the file has those two columns and we ask for the logit interval. Use
# `interval="logit"` when you need to match other software. Without that setting, the library uses a
# different interval for unequal weights, which is
# [explained below](#a-few-cases-with-unequal-weights).

# %%
with_design = children.join(villages[["stratum", "sampling_weight"]], on="cluster")
weighted = malnut.estimate(malnut.read_survey(with_design), method="classic", interval="logit")
gam = pick(weighted, "classic")
print(f"Library: GAM {gam.estimate:.2%}, limits {gam.lower:.2%} to {gam.upper:.2%}")

# %% [markdown]
# <details class="algebra"><summary>A stratum of one cluster</summary>
#
# The variance cannot be estimated in a stratum that has only one cluster. The library merges such a
# stratum with another, and says so in a note. Merging tends to widen the interval.
#
# </details>
#
# Forgetting the weights gives a wrong answer. In the synthetic stratified example, half of the
# clusters are in a camp that holds only a tenth of the children. We read that survey with its
# weights, and again without them.

# %%
stratified = malnut.read_survey(example_path("stratified"))
unweighted = malnut.read_survey(example_path("stratified"), columns={"sampling_weight": None})

# %% tags=["remove-input"]
right, wrong = (pick(malnut.estimate(each), "classic") for each in (stratified, unweighted))
say(
    f"With its weights, GAM is {prevalence(right)}. Without them it is {prevalence(wrong)}, "
    "because the camp counts about five times as much as it should. Throughout the book, the two "
    "numbers in brackets are the 95% limits."
)

# %% [markdown]
# ## When there are no cases
#
# None of our 100 children has [SAM](../book/glossary.md#sam). Every residual is then zero, and so
# is the SE. An interval of zero width would wrongly say that we are certain. So we ask a different
# question: at which prevalences could a survey easily find no cases? In a random sample of $n$, the
# chance of none is $(1-p)^n$. The upper limit is the $p$ at which that chance falls to 2.5%:
#
# $$
# p_{\text{upper}} = 1 - 0.025^{1/n} \approx \frac{3.7}{n} . \tag{2.10}
# $$
#
# The lower limit is 0. This is the
# [Clopper-Pearson interval](../book/glossary.md#clopper-pearson-interval), which is also called the
# exact binomial interval.
#
# Our sample is not a simple random one, and with no cases its design effect cannot be measured. So
# the library replaces $n$ with a smaller size $n^*$, which allows for unequal weights and for few
# clusters:
#
# $$
# n^* = \frac{(\sum w)^2}{\sum w^2} \left(\frac{t_{n-1}}{t}\right)^2 . \tag{2.11}
# $$
#
# The first factor is **Kish's effective sample size**. It equals $n$ when the weights $w$ are
# equal, and it is smaller when they differ. In the second factor, $t$ is the value used in
# equation 2.5, and $t_{n-1}$ is Student's $t$ with $n - 1$ degrees of freedom.
#
# <details class="algebra"><summary>Where 3.7 and the two factors come from</summary>
#
# Take logarithms of $(1-p)^n = 0.025$. For a small $p$, $\log(1-p)$ is nearly $-p$, so
# $np \approx -\log 0.025 = 3.7$.
#
# A weighted mean multiplies each child's value by $w/\sum w$, so it multiplies that value's
# variance $V$ by $(w/\sum w)^2$. For independent children these variances add up to
# $V\sum w^2/(\sum w)^2$. Setting that equal to $V/n^*$ gives the first factor.
#
# A margin of error is proportional to $t/\sqrt{n}$. So using $t$ in place of $t_{n-1}$ widens it
# just as much as multiplying $n$ by $(t_{n-1}/t)^2$.
#
# </details>
#
# Without weights, the five villages have $n^* = 100 \times (1.984/2.776)^2 = 51$. Here is the upper
# limit for SAM, by hand and by the library.

# %%
n_star = n * (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, m - 1)) ** 2
by_hand, by_library = 1 - 0.025 ** (1 / n_star), counted.loc["sam", "upper"]
print(f"Upper limit for SAM: {by_hand:.2%} by hand, {by_library:.2%} by the library")

# %% [markdown]
# So finding no case in these five villages does not rule out a high prevalence of SAM.
#
# <details class="algebra"><summary>The Clopper-Pearson interval when there are cases</summary>
#
# With $y$ cases, the upper limit is the $p$ at which the chance of $y$ or fewer cases is 2.5%. The
# lower limit is the $p$ at which the chance of $y$ or more cases is 2.5%. The function
# `exact_interval` finds both limits.
#
# The SE is also zero when every child is a case, or when every cluster has the same share of cases.
# The library uses the Clopper-Pearson interval in those surveys too.
#
# </details>
#
# ## A few cases with unequal weights
# Suppose that SAM is 2% in a camp, where each child has a weight of 1. It is 0.5% in the host
# villages, where each child has a weight of 9. A sample of 300 host children will often have no
# case. All the cases in the survey then have small weights, so the estimate and its SE are both very
# small. The upper limit of the logit interval can then be below the true prevalence.
#
# ### The Korn-Graubard interval, and our variant of it
#
# Korn and Graubard adapted the Clopper-Pearson interval to surveys with clusters and weights
# ([Korn and Graubard, 1998](../book/references.md#korn-1998), as cited by
# [Lumley](../book/references.md#lumley)). They treat the survey as a simple random sample of $n^*$
# children with $\hat p\,n^*$ cases, where
#
# $$
# n^* = \frac{\hat p\,(1-\hat p)}{\mathrm{SE}^2} \left(\frac{t_{n-1}}{t}\right)^2 . \tag{2.12}
# $$
#
# This is equation 2.11 with a different first factor: the effective sample size that the survey's own
# SE implies. But if the SE is too small, as in the camp's survey, this factor is too large, and the
# interval is still too narrow.
#
# So with unequal weights, the library uses **a variant of the Korn-Graubard interval**. The variant
# puts a cap on the first factor: it may not be larger than Kish's effective sample size. The cap is
# this book's own choice. The function below gives the standard interval if it has no cap, and the
# variant if it has Kish's size as the cap.


# %%
def korn_graubard(p, se, n, freedom, cap=np.inf):
    """The lower and upper 95% limits, with the effective sample size at most `cap`."""
    size = np.minimum(p * (1 - p) / se**2, cap)
    size = size * (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, freedom)) ** 2
    return exact_interval(p * size, size)


def kish(weights):
    """Kish's effective sample size, from one weight for each child."""
    return weights.sum() ** 2 / (weights**2).sum()


# %% [markdown]
# Here is the variant for GAM in the five weighted villages, by hand and by the library.

# %%
lower, upper = korn_graubard(p, se, n, 3, cap=kish(with_design["sampling_weight"]))
gam = pick(malnut.estimate(malnut.read_survey(with_design), method="classic"), "classic")
print(f"By hand: limits {lower:.2%} to {upper:.2%}")
print(f"Library: limits {gam.lower:.2%} to {gam.upper:.2%}")

# %% [markdown]
# The cap matters only when the SE implies a size that is larger than Kish's. That happens for SAM in
# the stratified example. We find its SE from its design effect, by equation 2.6, and print the
# standard interval beside the variant.

# %%
sam = pick(malnut.estimate(stratified, method="classic"), "classic", "sam")
sam_se = np.sqrt(sam.deff * sam.estimate * (1 - sam.estimate) / (sam.n - 1))
assessed = Sample.of(stratified, "muac").assessed()
lower, upper = korn_graubard(sam.estimate, sam_se, sam.n, assessed.design.degrees_of_freedom)
print(f"SAM is {sam.estimate:.2%}")
print(f"Standard Korn-Graubard: limits {lower:.2%} to {upper:.2%}")
print(f"The library's variant:  limits {sam.lower:.2%} to {sam.upper:.2%}")

# %% tags=["remove-input"]
say(
    f"The SE implies an effective sample size of {number((sam.n - 1) / sam.deff)}, from "
    f"{number(sam.n)} children, but Kish's size is {number(kish(assessed.weights))}. So the variant "
    f"is {percent((sam.upper - sam.lower) / (upper - lower) - 1, 0)} wider here. Software that "
    'gives the standard interval, such as svyciprop in R with method = "beta", will print narrower '
    "limits for this survey than the library does."
)

# %% [markdown]
# ### Why the library uses the variant
#
# The upper limit of a 95% interval should be below the true prevalence in no more than 2.5% of
# surveys. An upper limit that is too low can lead a programme to order too little treatment. To see
# how often that happens, we simulate surveys of a camp that holds a tenth of the children, and of
# its host villages. Each survey has 30 clusters of 20 children.
#
# Table 2.2 compares four intervals: the logit interval, the standard Korn-Graubard interval, that
# interval with a cap at the number of children $n$, and our variant with its cap at Kish's size.


# %% tags=["hide-input"]
def simulate(in_camp, camp, hosts, surveys=10_000):
    """How often each upper limit is too low, and how much wider the variant is on average."""
    clusters, truth = [in_camp, 30 - in_camp], 0.1 * camp + 0.9 * hosts
    w = np.repeat(np.divide([0.1, 0.9], clusters), clusters)  # the weights add up to 1
    chances = np.repeat([camp, hosts], clusters)
    shares = np.random.default_rng(seed).binomial(20, chances, (surveys, 30)) / 20
    weighted = w * shares[shares.any(axis=1)]
    strata = np.split(weighted, [in_camp], axis=1)
    p = weighted.sum(axis=1)
    se = np.sqrt(sum(part.shape[1] * part.var(axis=1, ddof=1) for part in strata))
    logit_upper = expit(logit(p) + stats.t.ppf(0.975, 28) * se / (p * (1 - p)))
    caps = [np.inf, 600, kish(np.repeat(w, 20))]
    lowers, uppers = np.stack([korn_graubard(p, se, 600, 28, cap) for cap in caps], axis=1)
    standard, _, variant = (uppers - lowers).mean(axis=1)
    return *(np.vstack([logit_upper, uppers]) < truth).mean(axis=1), variant / standard - 1


prevalences = [(0.02, 0.005), (0.02, 0.02), (0.2, 0.08)]
situations = [(in_camp, *pair) for in_camp in (15, 24) for pair in prevalences]
simulated = [(*situation, *simulate(*situation)) for situation in situations]

# %% tags=["remove-input"]
intervals = ["Logit", "Standard", "Cap at n", "Our variant"]
too_low = pd.DataFrame(
    simulated,
    columns=["Clusters in camp", "Prevalence in camp", "Among hosts", *intervals, "Extra width"],
)
numbered("Table 2.2")
show_table(
    too_low,
    "How often each interval's upper limit is below the true prevalence, in 10,000 synthetic "
    "surveys for each row. It should be no more than 2.5%.",
    "upper_limit_too_low",
    dict.fromkeys(too_low.columns[1:-1], percent)
    | {"Extra width": lambda share: percent(share, 0)},
    notes=[
        "Extra width is how much wider our variant is than the standard interval, on average.",
        "Within a stratum, every child has the same chance of being a case. The few surveys with no "
        "case at all are left out, because they have no logit or standard interval.",
    ],
)
worst, extra = too_low[intervals].max().map(percent), too_low["Extra width"]
say(
    f"The standard interval's upper limit is too low in up to {worst['Standard']} of surveys, and "
    f"the logit interval's in up to {worst['Logit']}. With a cap at n, the highest figure is "
    f"{worst['Cap at n']}. With our variant, it is {worst['Our variant']}.",
    f"The variant has a cost. It is {percent(extra.min(), 0)} to {percent(extra.max(), 0)} wider "
    "than the standard interval, and it is wider even where the standard interval works well. We "
    "accept this cost, because you cannot tell from one survey whether the standard interval "
    "has failed.",
)

# %% [markdown]
# The library has one more rule, with or without weights. An upper limit is never lower than it would
# be if the survey had found no case.
#
# ## A published example
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) show how imprecise a typical survey's
# estimate of SAM is. They take an effective sample size of 400 and a prevalence of 1.5%, which
# means 6 cases. They print an exact binomial (Clopper-Pearson) interval of 0.55% to 3.24%. We
# compute the limits, and check that each one leaves a chance of 2.5%, as the definition requires.

# %%
lower, upper = exact_interval(cases=6, n=400)
print(f"Chance of 6 or more cases at the lower limit: {1 - stats.binom.cdf(5, 400, lower):.2%}")
print(f"Chance of 6 or fewer cases at the upper limit: {stats.binom.cdf(6, 400, upper):.2%}")

# %% tags=["remove-input"]
say(
    f"Our limits are {percent(lower, 2)} and {percent(upper, 2)}. The upper limit is "
    f"{upper / lower:.1f} times the lower limit. So the number of children who need treatment is "
    "uncertain by the same factor."
)

# %% [markdown]
# ## Prevalence in the survey
#
# Table 2.3 gives the results for your survey, or for the synthetic example if you gave no file. A
# child with [oedema](../book/glossary.md#oedema) counts as a severe case, as
# [Chapter 1](measurements.ipynb) explains.

# %%
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method="classic")

# %% tags=["remove-input"]
show_survey(data)
gam = pick(estimates, "classic")
say(f"GAM by {index.upper()} is {prevalence(gam)}.", kind="key")
numbered("Table 2.3")
show_estimates(estimates, f"Counted prevalence in {data.name}.", "estimates")

# %% [markdown]
# Table 2.4 works out the survey's GAM and its logit interval, by the same steps as for the five
# villages.

# %% tags=["hide-input"]
definition = case_definition(data.population, index)
sample = Sample.of(data, index).assessed(definition.counts_oedema)
design = sample.design
if gam.deff > 0:
    is_case = definition.classify(sample.values, sample.oedema)[0]
    w = sample.weights / sample.weights.mean()
    p = np.average(is_case, weights=w)
    residuals = pd.Series(np.bincount(design.cluster_of, w * (is_case - p)))
    within = residuals.groupby(design.stratum_of)
    squares = (within.size() * within.var()).sum()
    se, t = np.sqrt(squares) / len(sample), stats.t.ppf(0.975, design.degrees_of_freedom)
    margin = t * se / (p * (1 - p))
    lower, upper = expit([logit(p) - margin, logit(p) + margin])
    deff = se**2 * (len(sample) - 1) / (p * (1 - p))

# %% tags=["remove-input"]
if gam.deff > 0:
    steps = [
        ("People, n", "", len(sample), 0),
        ("Clusters, m", "", design.cluster_count, 0),
        ("Cases", "", w @ is_case, 1 if sample.weighted else 0),
        ("Estimate", "2.1", p, 4),
        ("Sum of squared residuals, times m/(m − 1)", "2.3", squares, 1),
        ("SE", "2.3", se, 4),
        ("Degrees of freedom", "", design.degrees_of_freedom, 0),
        ("Student's t", "", t, 3),
        ("Logit of the estimate", "2.4", logit(p), 3),
        ("Margin of error on the logit scale", "2.5", margin, 3),
        ("Lower limit", "2.4", lower, 4),
        ("Upper limit", "2.4", upper, 4),
        ("Design effect", "2.6", deff, 2),
    ]
    working = pd.DataFrame(steps, columns=["Step", "Equation", "Value", "decimals"])
    written = list(map(number, working["Value"], working.pop("decimals")))
    applies = {
        "The file has no clusters, so each person is a cluster of one.": not sample.clustered,
        "Cases and residuals are weighted, with the weights scaled to average 1.": sample.weighted,
        "With unequal weights, Table 2.3 uses our variant of the Korn-Graubard interval, so its "
        "limits differ from these.": sample.weighted,
        "The squares are taken within each stratum, as in equation 2.9.": within.ngroups > 1,
    }
    say(
        f"With a design effect of {gam.deff:.2f}, "
        f"this sample of {number(gam.n)} people is as precise as a simple random sample of "
        f"{number(gam.n / gam.deff)}."
    )
    numbered("Table 2.4")
    show_table(
        working.assign(Value=written),
        f"GAM by {index.upper()} in {data.name}, step by step.",
        "working",
        data=working,
        folded=True,
        notes=[note for note in applies if applies[note]],
    )
else:
    say(
        "The SE of GAM cannot be estimated in this survey, so there are no steps to show. "
        "The note under Table 2.3 says why."
    )

# %% tags=["remove-input"]
if group := by or ("sex" if "sex" in data.columns else None):
    grouped = malnut.estimate(data, index=index, method="classic", by=group)
    say(f"Table 2.5 divides the survey by {group}. Each group is estimated on its own.")
    numbered("Table 2.5")
    show_estimates(grouped, f"Counted prevalence by {group}.", "groups", folded=not by)

# %% [markdown]
# ## Where it fails
#
# **Ignoring the clusters.** A 95% interval should contain the truth in 95% of surveys. The share of
# surveys in which it really does so is its [coverage](../book/glossary.md#coverage-of-an-interval).
# Figure 2.2 shows the coverage in simulated surveys of 30 clusters of 25 children, where the true
# GAM is 10%. The horizontal axis is the intra-cluster correlation of the measurement itself. The
# correlation of being a case, which is the $\rho$ of equation 2.8, is smaller.

# %%
coverage = classic_coverage([0, 0.025, 0.05, 0.1, 0.15, 0.2], seed=seed, surveys=2000)

# %% tags=["remove-input"]
numbered("Figure 2.2")
show_figure(
    results.lines(100 * coverage, "Intra-cluster correlation", "Coverage (%)", reference=95),
    "Coverage of the classic interval in 2,000 synthetic surveys at each point. "
    "The dotted line is the intended 95%.",
    "Coverage stays near 95% when clusters are used, and falls steadily when they are ignored.",
)
used, ignored = coverage.loc[0.1]
say(
    f"At a correlation of 0.1, coverage is {percent(used, 0)} when the analysis allows for the "
    f"clusters, and {percent(ignored, 0)} when it ignores them. If your file has no cluster column, "
    "get that column from the survey team before you report an interval."
)

# %% [markdown]
# **No cases found, when cases are concentrated in a few villages.** Equation 2.11 does not allow
# for the intra-cluster correlation. A survey can miss all the affected villages, and its
# Clopper-Pearson interval is then too narrow.
#
# **One cluster.** One village cannot show how villages differ: equation 2.3 would divide by zero.
# You get an estimate, no interval, and a note saying why.
#
# **Small samples.** Among 50 children, each case moves the estimate by 2 percentage points.
# [PROBIT](../book/glossary.md#probit), in [Chapter 3](probit.ipynb), was proposed for this
# situation.
#
# ## Summary
#
# - The classic estimate is the share of cases, weighted if the survey has weights. It assumes
#   nothing about the shape of the distribution.
# - Its SE comes from the clusters' residuals. Its interval is set on the logit scale, with
#   Student's $t$.
# - With no cases, the library uses the Clopper-Pearson interval. With unequal weights, it uses a
#   variant of the Korn-Graubard interval, which is often wider than the standard one.
# - The design effect grows with the size of the clusters and with how much they differ.
# - Finding no cases does not show that there are none.
#
# ## Exercises
#
# **Exercise 2.1** (think). A rapid assessment of 60 children, drawn at random, finds no SAM. Can
# you rule out a prevalence of 2%? How many children without a case would it take?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No. By equation 2.10 the interval reaches about $3.7/60$, or 6%. If the true prevalence is 2%, the
# chance that a sample of 60 has no case is $0.98^{60} = 30\%$. To rule out 2%, you would need about
# $3.7/0.02 = 185$ children with no case, and more in a cluster sample.
#
# </details>
#
# **Exercise 2.2** (compute). You will visit 30 clusters. Use equation 2.8 to draw the effective
# sample size against the number of children in each cluster, from 5 to 60, for $\rho$ of 0.01, 0.04
# and 0.1. What do you gain by going from 20 children to 40?

# %% tags=["hide-cell"]
# The table gives the effective sample sizes. Measuring twice as many children does not double
# them. When rho is 0.1, the effective sample size grows by only a fifth.
# Figure: three rising curves of effective sample size, which flatten sooner as the correlation grows.
b = np.arange(5, 61)
effective = pd.DataFrame(
    {f"ρ = {rho}": 30 * b / (1 + (b - 1) * rho) for rho in (0.01, 0.04, 0.1)}, b
)
sns.lineplot(effective).set(xlabel="Children in each cluster", ylabel="Effective sample size")
effective.loc[[20, 40]].round().rename_axis("Children in each cluster")

# %% [markdown]
# **Exercise 2.3** (compute). Count GAM by MUAC in each stratum of the stratified example. Combine
# the two prevalences to get the weighted estimate.

# %% tags=["hide-cell"]
# Multiply each stratum's GAM by its share of the weights, and add. The shares are a tenth
# for the camp, and nine tenths for the hosts.
rows = stratified.data
is_case = (rows["muac"] < 125) | (rows["oedema"] == 1)
by_stratum = is_case.groupby(rows["stratum"]).mean()
shares = rows.groupby("stratum")["sampling_weight"].sum() / rows["sampling_weight"].sum()
print(f"Combined GAM: {(shares * by_stratum).sum():.1%}")
pd.DataFrame({"GAM": by_stratum, "Share of the weights": shares}).round(3)

# %% [markdown]
# **Exercise 2.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `burundi`. Find GAM by WHZ, its SE and its design effect from equations 2.1, 2.3 and 2.6.
# What $\rho$ does equation 2.8 imply?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# rows = malnut.read_survey("burundi").data.dropna(subset="whz")  # nobody has oedema
# is_case = rows["whz"] < -2
# p, n = is_case.mean(), len(rows)
# residuals = (is_case - p).groupby(rows["cluster"]).sum()
# m = len(residuals)
# variance = m / (m - 1) * (residuals**2).sum() / n**2
# deff = variance / (p * (1 - p) / (n - 1))
# print(f"GAM {p:.1%}, SE {variance**0.5:.4f}, design effect {deff:.2f}")
# print(f"{n / m:.0f} children per cluster, rho {(deff - 1) / (n / m - 1):.3f}")
# print(f"{n} children, effective sample size {n / deff:.0f}")
# ```
#
# ```text
# GAM 7.3%, SE 0.0257, design effect 2.14
# 14 children per cluster, rho 0.089
# 220 children, effective sample size 103
# ```
#
# Only about 9% of the variation lies between clusters. Even so, the effective sample size is less
# than half of the number of children measured.
#
# </details>
