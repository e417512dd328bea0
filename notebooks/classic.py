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
# ## Children come in clusters
#
# Few surveys can draw children at random from a list. They draw villages, called
# [clusters](../book/glossary.md#cluster) or primary sampling units (PSUs), and measure a few dozen
# children in each. Neighbours share a harvest and a water source, so a second child from the same
# village tells you less than a child from another. Figure 2.1 shows how
# [GAM](../book/glossary.md#gam) by [MUAC](../book/glossary.md#muac) varies among the clusters of a
# [synthetic](../book/glossary.md#synthetic) survey.

# %% tags=["remove-input"]
example = survey_or_example(None)
numbered("Figure 2.1")
show_figure(
    distributions.cluster_shares(malnut.estimate(example, method="classic", by="cluster")),
    "GAM by MUAC in each cluster of the synthetic example. The more the clusters differ, "
    "the less certain is the overall figure.",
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
# The five made-up villages of Table 2.1 have 20 cases among 100 children, so $\hat p = 0.2$. We use
# them throughout.
#
# **Table 2.1. Five made-up clusters, and how far each is from the cases expected of it.**
#
# | Cluster | Children, $n_i$ | Cases, $y_i$ | Expected, $\hat p\,n_i$ | Surplus, $r_i$ | $r_i^2$ |
# | --- | --- | --- | --- | --- | --- |
# | A | 15 | 0 | 3 | −3 | 9 |
# | B | 20 | 3 | 4 | −1 | 1 |
# | C | 20 | 4 | 4 | 0 | 0 |
# | D | 20 | 5 | 4 | 1 | 1 |
# | E | 25 | 8 | 5 | 3 | 9 |
# | Total | 100 | 20 | 20 | 0 | 20 |
#
# ## Its standard error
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
# Each term is one cluster's surplus: its cases, less those expected of a cluster of its size.
#
# **Second, treat the $n$ in front as fixed.** This is the approximation. If $n$ is 5% larger than
# usual, it changes the error by only about 5% of itself. What remains is a sum of $m$ surpluses,
# which are independent because the clusters were drawn independently.
#
# **Third, estimate their variance.** We do not know $p$, so we use $r_i = y_i - \hat p\,n_i$. These
# add up to zero, so their sample variance is $\sum r_i^2/(m-1)$. A sum of $m$ has $m$ times that
# variance, and dividing a quantity by $n$ divides its variance by $n^2$. So the [standard
# error](../book/glossary.md#standard-error-se) (SE) is given by
#
# $$
# \mathrm{SE}^2 = \frac{m}{m-1}\cdot\frac{\sum r_i^2}{n^2} . \tag{2.3}
# $$
#
# <details class="algebra"><summary>Why it is called Taylor linearisation</summary>
#
# Write $\hat p = y/n$, where $y = \sum y_i$, and let $y_0$ and $n_0$ be the average totals over all
# possible surveys, so that $p = y_0/n_0$. Near there, the ratio has the slope $1/n_0$ against $y$
# and $-p/n_0$ against $n$. The first terms of a Taylor series replace it by a straight line with
# those slopes:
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
surplus = villages["cases"] - p * villages["size"]
se = np.sqrt(m / (m - 1) * (surplus**2).sum()) / n
p, se

# %% [markdown]
# ## The interval
#
# The familiar $\hat p \pm 1.96\,\mathrm{SE}$ needs two repairs.
#
# **It can fall below zero** when cases are rare. So we set the limits on the
# [logit](../book/glossary.md#logit) scale, which has no floor or ceiling, and then convert each
# limit $u$ back:
#
# $$
# u = \log\frac{p}{1-p}, \qquad p = \frac{1}{1 + e^{-u}} . \tag{2.4}
# $$
#
# The logarithm is the natural one. The logit is $\log p - \log(1-p)$, so its slope is
# $1/p + 1/(1-p)$, which is $1/(p(1-p))$. A small error in $\hat p$ is multiplied by that slope, and
# so is its SE. This is the [delta method](../book/glossary.md#delta-method) of equation 3.2.
#
# **The SE is itself uncertain**, for it rests on only $m$ surpluses. They must add up to zero, so
# just $m - 1$ are free: these are its [degrees of freedom](../book/glossary.md#degrees-of-freedom).
# Student's $t$ widens 1.96 to allow for that, to 2.05 with 30 clusters and 2.78 with five. The
# limits are
#
# $$
# \operatorname{logit}\hat p \;\pm\; t\,\frac{\mathrm{SE}}{\hat p\,(1-\hat p)} . \tag{2.5}
# $$
#
# For the five villages, the logit is $\log(0.2/0.8) = -1.386$ and the margin is
# $2.776 \times 0.05/0.16 = 0.868$. The limits −2.254 and −0.519 convert back to 9.5% and 37.3%. The
# interval reaches further above 20% than below it.

# %%
margin = stats.t.ppf(0.975, m - 1) * se / (p * (1 - p))
expit([logit(p), logit(p) - margin, logit(p) + margin])

# %% [markdown]
# The library wants a row for each child, so we give each case an arm of 120 mm and the others 140
# mm. It finds the same three numbers.

# %%
children = pd.DataFrame(
    {"cluster": name, "muac": 120 if child < cases else 140}
    for name, size, cases in villages.itertuples()
    for child in range(size)
)
counted = malnut.estimate(malnut.read_survey(children), method="classic").set_index("indicator")
counted.loc["gam", ["estimate", "lower", "upper"]].to_numpy(float)

# %% [markdown]
# ## The design effect
#
# What did the clusters cost? In a simple random sample each child is a cluster of one, so $m = n$.
# The $n\hat p$ cases each have the surplus $1 - \hat p$, and the others $-\hat p$. The squares add
# up to $n\hat p(1-\hat p)$, and equation 2.3 becomes $\hat p(1-\hat p)/(n-1)$. That is the
# library's formula for a file with no clusters. The [design
# effect](../book/glossary.md#design-effect) $D$ compares the real variance with it:
#
# $$
# D = \frac{\mathrm{SE}^2}{\hat p\,(1-\hat p)/(n-1)} . \tag{2.6}
# $$
#
# For the five villages it is $0.0025/(0.16/99) = 1.55$, by hand and by the library.

# %%
round(se**2 / (p * (1 - p) / (n - 1)), 3), round(counted.loc["gam", "deff"], 3)

# %% [markdown]
# Since a variance falls in proportion to the sample size, $n/D$ children drawn at random would do
# as well. This is the [effective sample size](../book/glossary.md#effective-sample-size): here, 65
# of the 100.
#
# **What makes it large?** Score each child 1 for a case and 0 otherwise. That score has the
# variance $V = p(1-p)$. A share $\rho$ of it, the [intra-cluster
# correlation](../book/glossary.md#intra-cluster-correlation), comes from differences between
# villages, and the rest from differences between neighbours. Measuring $b$ children in a village
# averages away the second part, but not the first, which they all share. So their mean has the
# variance
#
# $$
# \rho V + \frac{(1-\rho)\,V}{b} . \tag{2.7}
# $$
#
# The mean of $b$ children drawn at random has the variance $V/b$. Divide by that, to get
# $b\rho + 1 - \rho$, or
#
# $$
# D = 1 + (b - 1)\,\rho . \tag{2.8}
# $$
#
# With $\rho = 0$ clusters cost nothing. With $\rho = 1$ neighbours are all alike, $D = b$, and a
# village is worth one child. Even a small $\rho$ matters in large clusters: 0.04 in clusters of 26
# gives $D = 2$. Equation 2.8 assumes equal clusters and no weights, so it serves for planning
# ([Chapter 12](sample_size.ipynb)), and equation 2.6 for a finished survey. There $D$ can fall
# below 1 by chance.
#
# ## Weights and strata
#
# A survey may sample separately in each of several [strata](../book/glossary.md#stratum), such as a
# camp and its host villages, and more densely in one than another. A child's [sampling
# weight](../book/glossary.md#sampling-weight) $w$ is the number of children that they stand for:
# one over their chance of being drawn.
#
# **Weights change the estimate.** Count each child $w$ times, so that $y_i$, $n_i$ and $n$ become
# sums of weights in equations 2.1 to 2.3. Only their proportions matter, since doubling them all
# cancels out. In equation 2.6, $n$ is still the number of children.
#
# **Strata change the SE.** Every possible survey has the same $m_h$ clusters in stratum $h$, so
# differences between strata are not chance error. Measure each surplus from its own stratum's mean
# surplus $\bar r_h$, find the variance $v_h$ of each stratum's total as before, and add:
#
# $$
# \begin{aligned}
# v_h &= \frac{m_h}{m_h-1} \sum_{i \text{ in } h} (r_i - \bar r_h)^2 , \\
# \mathrm{SE}^2 &= \frac{\sum v_h}{n^2} .
# \end{aligned} \tag{2.9}
# $$
#
# Each stratum's mean uses up one degree of freedom, which leaves clusters minus strata.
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
expit([logit(p), logit(p) - margin, logit(p) + margin])

# %% [markdown]
# The library agrees, once the file has those two columns and we ask for the logit. That is the
# setting with which to match other software. Its own choice for unequal weights
# [comes below](#a-few-cases-with-unequal-weights).

# %%
with_design = children.join(villages[["stratum", "sampling_weight"]], on="cluster")
weighted = malnut.estimate(malnut.read_survey(with_design), method="classic", interval="logit")
weighted.loc[0, ["estimate", "lower", "upper"]].to_numpy(float)

# %% [markdown]
# <details class="algebra"><summary>A stratum of one cluster</summary>
#
# A stratum with only one cluster has nothing to be compared with. The library pools such strata,
# which tends to widen the interval, and says so in a note.
#
# </details>
#
# Forgetting the weights gives a wrong answer. This synthetic survey gave half its clusters to a
# camp that holds a tenth of the children.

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
# None of our 100 children has [SAM](../book/glossary.md#sam). Every surplus is then zero, and so is
# the SE, which would claim certainty. Ask instead which prevalences could well have given no cases.
# In a random sample of $n$, the chance of none is $(1-p)^n$. The upper limit is the $p$ at which
# that chance falls to 2.5%:
#
# $$
# p_{\text{upper}} = 1 - 0.025^{1/n} \approx \frac{3.7}{n} . \tag{2.10}
# $$
#
# The lower limit is 0. This is the [exact binomial
# interval](../book/glossary.md#exact-binomial-interval).
#
# Our sample is not a simple random one, and with no cases its design effect cannot be measured. So
# the library replaces $n$ with a smaller size $n^*$, which allows for unequal weights and for few
# clusters:
#
# $$
# n^* = \frac{(\sum w)^2}{\sum w^2} \left(\frac{t_{n-1}}{t}\right)^2 . \tag{2.11}
# $$
#
# Here $t$ is that of equation 2.5, and $t_{n-1}$ is what it would be with $n - 1$ degrees of freedom.
#
# <details class="algebra"><summary>Where 3.7 and the two factors come from</summary>
#
# Take logarithms of $(1-p)^n = 0.025$. For a small $p$, $\log(1-p)$ is nearly $-p$, so
# $np \approx -\log 0.025 = 3.7$.
#
# A weighted mean multiplies each child's score by $w/\sum w$, and so its variance $V$ by the square
# of that. For independent children these add up to $V\sum w^2/(\sum w)^2$. Set that equal to
# $V/n^*$ to get the first factor, which is $n$ when the weights are equal.
#
# A margin is proportional to $t/\sqrt{n}$. So using $t$ in place of $t_{n-1}$ widens it just as
# much as multiplying $n$ by $(t_{n-1}/t)^2$.
#
# </details>
#
# Without weights, the five villages have $n^* = 100 \times (1.984/2.776)^2 = 51$. Here is the upper
# limit for SAM, by hand and by the library.

# %%
n_star = n * (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, m - 1)) ** 2
round(1 - 0.025 ** (1 / n_star), 4), round(counted.loc["sam", "upper"], 4)

# %% [markdown]
# <details class="algebra"><summary>The exact interval with some cases</summary>
#
# The SE is also zero with only cases, or with the same share in every cluster, and the library uses
# the exact interval there too. With $y$ cases, its upper limit is the $p$ at which $y$ or fewer
# have a chance of 2.5%, and its lower limit the $p$ at which $y$ or more have.
#
# </details>
#
# ## A few cases with unequal weights
#
# Suppose that a camp's children have a weight of 1 and a SAM of 2%, and their hosts a weight of 9
# and a SAM of 0.5%. Of 300 hosts, often none is a case. The sample's few cases then all have small
# weights, its SE is tiny, and the logit's upper limit falls below the truth in about one survey in
# five.
#
# So with unequal weights the library always uses the exact interval, in the form of Korn and Graubard
# (1998), as cited by R's `survey` package.
#
# <details class="algebra"><summary>How it is worked out</summary>
#
# Put $\hat p\,n^*$ cases in a sample of $n^*$, which is equation 2.11 with its first factor lowered to
# $\hat p(1-\hat p)/\mathrm{SE}^2$ if that is smaller.
#
# </details>
#
# Here it is for the weighted villages, by hand and by the library.

# %%
each_child = with_design["sampling_weight"]
size = min(each_child.sum() ** 2 / (each_child**2).sum(), p * (1 - p) / se**2)
size *= (stats.t.ppf(0.975, n - 1) / stats.t.ppf(0.975, 3)) ** 2
own = malnut.estimate(malnut.read_survey(with_design), method="classic")
np.round([exact_interval(p * size, size), own.loc[0, ["lower", "upper"]].to_numpy(float)], 4)

# %% [markdown]
# With or without weights, no upper limit is allowed below the one that finding no case would give.
#
# ## A published example
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) show how loosely a typical survey pins
# down SAM. With an effective sample size of 400 and a prevalence of 1.5%, that is 6 cases, they
# print an exact binomial interval of 0.55% to 3.24%. We find the limits, and check that each leaves
# a chance of 2.5%.

# %%
lower, upper = exact_interval(cases=6, n=400)
round(1 - stats.binom.cdf(5, 400, lower), 4), round(stats.binom.cdf(6, 400, upper), 4)

# %% tags=["remove-input"]
say(
    f"Our limits are {percent(lower, 2)} and {percent(upper, 2)}. The upper is {upper / lower:.1f} "
    "times the lower, and so is the number of children who might need treatment."
)

# %% [markdown]
# ## The survey
#
# Table 2.2 gives the results. A child with [oedema](../book/glossary.md#oedema) counts as a severe
# case, as [Chapter 1](measurements.ipynb) explains.

# %%
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method="classic")

# %% tags=["remove-input"]
show_survey(data)
gam = pick(estimates, "classic")
say(f"GAM by {index.upper()} is {prevalence(gam)}.", kind="key")
numbered("Table 2.2")
show_estimates(estimates, f"Counted prevalence in {data.name}.", "estimates")

# %% [markdown]
# The same steps as for the five villages give the survey's GAM, in Table 2.3.

# %% tags=["hide-input"]
definition = case_definition(data.population, index)
sample = Sample.of(data, index).assessed(definition.counts_oedema)
design = sample.design
if gam.deff > 0:
    is_case = definition.classify(sample.values, sample.oedema)[0]
    w = sample.weights / sample.weights.mean()
    p = np.average(is_case, weights=w)
    surplus = pd.Series(np.bincount(design.cluster_of, w * (is_case - p)))
    within = surplus.groupby(design.stratum_of)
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
        ("Squared surpluses, summed, times m/(m − 1)", "2.3", squares, 1),
        ("SE", "2.3", se, 4),
        ("Degrees of freedom", "", design.degrees_of_freedom, 0),
        ("Student's t", "", t, 3),
        ("Logit of the estimate", "2.4", logit(p), 3),
        ("Margin", "2.5", margin, 3),
        ("Lower limit", "2.4", lower, 4),
        ("Upper limit", "2.4", upper, 4),
        ("Design effect", "2.6", deff, 2),
    ]
    working = pd.DataFrame(steps, columns=["Step", "Equation", "Value", "decimals"])
    written = list(map(number, working["Value"], working.pop("decimals")))
    applies = {
        "The file has no clusters, so each person is a cluster of one.": not sample.clustered,
        "Cases and surpluses are weighted, with the weights scaled to average 1.": sample.weighted,
        "The squares are taken within each stratum, as in equation 2.9.": within.ngroups > 1,
    }
    say(
        f"With a design effect of {gam.deff:.2f}, "
        f"these {number(gam.n)} people tell us as much as {number(gam.n / gam.deff)} drawn at random."
    )
    numbered("Table 2.3")
    show_table(
        working.assign(Value=written),
        f"GAM by {index.upper()} in {data.name}, step by step.",
        "working",
        data=working,
        folded=True,
        notes=[note for note in applies if applies[note]],
    )
else:
    say("No SE can be measured for GAM here, so there is no working to show. The note says why.")

# %% tags=["remove-input"]
if group := by or ("sex" if "sex" in data.columns else None):
    grouped = malnut.estimate(data, index=index, method="classic", by=group)
    say(f"Table 2.4 divides the survey by {group}. Each group is estimated on its own.")
    numbered("Table 2.4")
    show_estimates(grouped, f"Counted prevalence by {group}.", "groups", folded=not by)

# %% [markdown]
# ## Where it fails
#
# **Ignoring the clusters.** A 95% interval should contain the truth in 95% of surveys; the share in
# which it does is its [coverage](../book/glossary.md#coverage-of-an-interval). Figure 2.2 finds it
# in simulated surveys of 30 clusters of 25, where the true GAM is 10%. The correlation on its axis
# is that of the measurement. The $\rho$ of being a case, in equation 2.8, is smaller.

# %%
coverage = classic_coverage([0, 0.025, 0.05, 0.1, 0.15, 0.2], seed=seed, surveys=2000)

# %% tags=["remove-input"]
numbered("Figure 2.2")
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
# **No cases, where cases come in pockets.** Equation 2.11 knows nothing of $\rho$. A survey can
# miss every pocket, and its exact interval is then still too narrow.
#
# **One cluster.** One village cannot show how villages differ: equation 2.3 would divide by zero.
# You get an estimate, no interval, and a note saying why.
#
# **Small samples.** Among 50 children, each case moves the estimate by 2 points.
# [PROBIT](../book/glossary.md#probit), in [Chapter 3](probit.ipynb), was proposed for this
# situation.
#
# ## Summary
#
# - The classic estimate is the share of cases, weighted if the survey has weights. It assumes
#   nothing about the shape of the distribution.
# - Its SE comes from the clusters' surpluses of cases. Its interval is set on the logit scale, with
#   Student's $t$.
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
# No. By equation 2.10 the interval reaches about $3.7/60$, or 6%. At a true 2%, a sample of 60 has
# no case $0.98^{60} = 30\%$ of the time. It would take about $3.7/0.02 = 185$ children, and more in
# clusters.
#
# </details>
#
# **Exercise 2.2** (compute). You will visit 30 clusters. Use equation 2.8 to draw the effective
# sample size against the children in each, from 5 to 60, for $\rho$ of 0.01, 0.04 and 0.1. What do
# you gain by going from 20 children to 40?

# %% tags=["hide-cell"]
# Twice the work gives less than twice the information, and only a fifth more when
# rho is 0.1.
# Figure: three rising curves of effective sample size, which flatten sooner as the correlation grows.
b = np.arange(5, 61)
worth = pd.DataFrame({f"ρ = {rho}": 30 * b / (1 + (b - 1) * rho) for rho in (0.01, 0.04, 0.1)}, b)
sns.lineplot(worth).set(xlabel="Children in each cluster", ylabel="Effective sample size")
worth.loc[[20, 40]].round()

# %% [markdown]
# **Exercise 2.3** (compute). Count GAM by MUAC in each stratum of the stratified example. Combine
# the two so as to get the weighted estimate.

# %% tags=["hide-cell"]
# Each stratum counts by its share of the weights: a tenth for the camp, and nine
# tenths for the hosts.
rows = stratified.data
is_case = (rows["muac"] < 125) | (rows["oedema"] == 1)
by_stratum = is_case.groupby(rows["stratum"]).mean()
shares = rows.groupby("stratum")["sampling_weight"].sum() / rows["sampling_weight"].sum()
print(f"Combined: {(shares * by_stratum).sum():.1%}")
pd.DataFrame({"gam": by_stratum, "share": shares}).round(3)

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
# surplus = (is_case - p).groupby(rows["cluster"]).sum()
# m = len(surplus)
# variance = m / (m - 1) * (surplus**2).sum() / n**2
# deff = variance / (p * (1 - p) / (n - 1))
# print(f"GAM {p:.1%}, SE {variance**0.5:.4f}, design effect {deff:.2f}")
# print(f"b {n / m:.0f}, rho {(deff - 1) / (n / m - 1):.3f}")
# print(f"{n} children are worth {n / deff:.0f}")
# ```
#
# ```text
# GAM 7.3%, SE 0.0257, design effect 2.14
# b 14, rho 0.089
# 220 children are worth 103
# ```
#
# Only about 9% of the variation lies between clusters, and yet that costs over half of the sample.
#
# </details>
