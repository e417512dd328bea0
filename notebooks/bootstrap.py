# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. The bootstrap: an interval for any estimate
#
# [PROBIT](../book/glossary.md#probit) gives a [prevalence](../book/glossary.md#prevalence). How
# different might it have been if the team had visited other villages? You cannot repeat the survey,
# but a computer can imitate repeating it.
#
# After this chapter you will be able to:
#
# - resample a survey by its clusters;
# - build Frison's interval for a PROBIT estimate;
# - run RAM-OP's blocked weighted bootstrap;
# - judge when each interval is too narrow.

# %% tags=["parameters"]
# malnut run bootstrap -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
from itertools import product

import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    distributions,
    numbered,
    percent,
    points,
    results,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.evidence import published
from malnut.prevalence import FEW_CLUSTERS, Sample, blocked_bootstrap, draw_counts, percentiles
from malnut.reports import ram_op_report
from malnut.teaching import (
    blocked_coverage,
    bootstrap_coverage,
    example_path,
    ram_coverage,
    survey_or_example,
)

start_chapter("bootstrap", globals())

# %% [markdown]
# ## A survey of the survey
#
# Let the [clusters](../book/glossary.md#cluster) that you visited stand for all the clusters that
# you might have visited. Draw as many again from among them, **with replacement**, so that some
# come up twice and some not at all (Figure 6.1). The result is a
# [replicate](../book/glossary.md#replicate) survey. Estimates vary between replicates about as much
# as they would between real surveys. This is the [bootstrap](../book/glossary.md#bootstrap).

# %% tags=["remove-input"]
numbered("Figure 6.1")
show_figure(
    distributions.cluster_draws(draw_counts(12, 12, 5, np.random.default_rng(seed))),
    "Five replicates of a survey with 12 clusters. Each cell is how often that cluster was drawn.",
    "A grid of small counts, five rows by twelve columns. Each row adds up to twelve.",
)

# %% [markdown]
# Whole clusters are drawn, each with all its children, because that is how the survey was drawn.
#
# ## Why it works
#
# Take a made-up survey of [MUAC](../book/glossary.md#muac) in $m = 3$ clusters of four children.
# The clusters' means are 128, 140 and 152 mm.

# %%
tiny = np.array([[119, 125, 131, 137], [131, 137, 143, 149], [143, 149, 155, 161]])

# %% [markdown]
# Drawing the first cluster twice and the third once gives a mean of $(128 + 128 + 152)/3 = 136$.
# There are only $3^3 = 27$ ways to draw, all equally likely, so we can list every replicate and
# take the [variance](../book/glossary.md#variance) of their means.

# %%
every = [tiny[list(drawn)].ravel() for drawn in product(range(3), repeat=3)]
np.var([muac.mean() for muac in every]).round(1)

# %% [markdown]
# That could have been foreseen. One draw gives each cluster's mean $\bar x_i$ with the chance
# $1/m$, so its variance is the average of $(\bar x_i - \bar x)^2$, here $(144 + 0 + 144)/3 = 96$. A
# replicate's mean $\bar x^*$ averages $m$ independent draws, which divides the variance by $m$:
#
# $$
# \mathrm{Var}\,\bar x^* = \frac{1}{m} \cdot \frac{\sum_i (\bar x_i - \bar x)^2}{m} . \tag{6.1}
# $$
#
# The usual formula for the variance of a mean is the same, but with $m - 1$ under the sum. So the
# bootstrap finds it without being told it, too small by the factor $(m-1)/m$. That is a third too
# small here, and 3% with 30 clusters. The gain is that the same drawing serves for a statistic that
# has no such formula.
#
# ## Frison's interval
#
# [Frison et al. (2017)](../book/references.md#frison-2017) bootstrap the score of [Chapter
# 3](probit.ipynb), $z = (c - \bar x)/s$, where $c$ is the cut-off, $\bar x$ the mean and $s$ the
# [SD](../book/glossary.md#standard-deviation-sd).
#
# **First, the scores.** [GAM](../book/glossary.md#gam) and [SAM](../book/glossary.md#sam) each have
# a cut-off, and so a score. [MAM](../book/glossary.md#mam) lies between two cut-offs, so we give it
# the score that has the same area:
#
# $$
# z_\text{MAM} = \Phi^{-1}\big(\Phi(z_\text{GAM}) - \Phi(z_\text{SAM})\big) . \tag{6.2}
# $$
#
# Here $\Phi$ turns a score into a normal area, and $\Phi^{-1}$ turns it back. SciPy calls them
# `cdf` and `ppf`.


# %%
def scores_of(muac):
    """The scores of GAM, MAM and SAM."""
    gam, sam = (np.array([125, 115]) - muac.mean()) / muac.std(ddof=1)
    return np.array([gam, stats.norm.ppf(stats.norm.cdf(gam) - stats.norm.cdf(sam)), sam])


# %% [markdown]
# **Second, their [standard errors](../book/glossary.md#standard-error-se).** Compute the scores
# afresh in each of $R$ replicates, from that replicate's own mean and SD. Call them $z^*_1$ to
# $z^*_R$, and their mean $\bar z^*$. The standard error is their SD:
#
# $$
# \mathrm{SE} = \sqrt{\frac{\sum_r (z^*_r - \bar z^*)^2}{R - 1}} . \tag{6.3}
# $$
#
# Do not divide it by $\sqrt R$. Each replicate stands for a whole survey, and drawing more of them
# measures no more children.
#
# **Third, the limits.** As in equation 3.5, they are set on the scale of $z$ and turned into areas:
#
# $$
# \Phi(z \pm 1.96\,\mathrm{SE}) . \tag{6.4}
# $$
#
# The $z$ here is the survey's own, and the estimate stays $\Phi(z)$. The replicates supply only SE.
# Here are GAM and its limits for the made-up survey. Its 27 replicates are all that there are, so
# we divide by 27, not 26.

# %%
z = scores_of(tiny.ravel())[0]
se = np.std([scores_of(muac)[0] for muac in every])
stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])

# %% [markdown]
# The library draws $R$ = 2,000 replicates at random, so its limits are close to these but not the same.

# %%
twelve = pd.DataFrame({"cluster": np.repeat([1, 2, 3], 4), "muac": tiny.ravel()})
found = malnut.estimate(malnut.read_survey(twelve), method="probit", seed=seed)
found.loc[0, ["estimate", "lower", "upper"]].to_numpy(float)

# %% [markdown]
# ### A survey of full size
#
# Thirty clusters have far too many replicates to list, so we too draw 2,000. Take the
# [synthetic](../book/glossary.md#synthetic) example, leave out anyone with no measurement, and
# split it into its clusters.

# %%
rows = pd.read_csv(example_path("children")).dropna(subset="muac")
clusters = [muac.to_numpy() for _, muac in rows.groupby("cluster")["muac"]]
z = scores_of(rows["muac"])

# %% [markdown]
# Each row of `draws` names the clusters of one replicate. Clusters differ in size, so replicates do
# too. Figure 6.2 shows the scores that result.

# %%
rng = np.random.default_rng(seed)
draws = rng.integers(len(clusters), size=(2000, len(clusters)))
scores = np.array([scores_of(np.concatenate([clusters[i] for i in drawn])) for drawn in draws])

# %% tags=["remove-input"]
numbered("Figure 6.2")
show_figure(
    distributions.replicate_scores(scores[:, 0], z[0]),
    "The score of the 125 mm cut-off in 2,000 replicates of the synthetic example. It is nearly "
    "symmetrical, which is why the limits are set on this scale.",
    "A bell-shaped histogram of scores, with a line at its centre and one in each tail.",
)

# %% [markdown]
# Equations 6.3 and 6.4 give a row each for GAM, MAM and SAM: the estimate, and its two limits.

# %%
se = scores.std(axis=0, ddof=1)
stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se]).T

# %% [markdown]
# The library has the same estimates, and its own random draws. An SD from $R$ values is uncertain
# by about $1/\sqrt{2R}$ of itself, here 1.6%, so each limit is uncertain by about that share of its
# distance from the estimate. This is [Monte Carlo error](../book/glossary.md#monte-carlo-error).

# %%
example = malnut.read_survey(rows)
fitted = malnut.estimate(example, method="probit", seed=seed)
fitted[["estimate", "lower", "upper"]].to_numpy()

# %% [markdown]
# Each of Dale's and Frison's PROBIT methods gets its interval in this way.
#
# <details class="algebra"><summary>Weights, strata and a borrowed SD</summary>
#
# - **With no clusters**, children are drawn one by one.
# - **[Sampling weights](../book/glossary.md#sampling-weight)** travel with their children, into
#   each mean and SD. Every cluster still has the same chance of being drawn.
# - **[Strata](../book/glossary.md#stratum)** are resampled separately. The factor $(m-1)/m$ would
#   halve the variance in a stratum of two. So from a stratum of $m$ clusters the library draws
#   $m - 1$, and scales their weights up by $m/(m-1)$. That puts $m - 1$ for the first $m$ of
#   equation 6.1.
# - **A borrowed SD** is drawn afresh in each replicate, from the earlier surveys.
#
# Let child $j$ have the measurement $x_j$ and the weight $w_j$. Let $k_j$ be the number of times
# that their cluster was drawn, multiplied by $m/(m-1)$ if there are strata. The replicate holds
# $n^* = \sum k_j$ children, and
#
# $$
# \begin{aligned}
# \bar x^* &= \frac{\sum k_j w_j x_j}{\sum k_j w_j} , \\
# s^{*2} &= \frac{n^*}{n^* - 1} \cdot \frac{\sum k_j w_j (x_j - \bar x^*)^2}{\sum k_j w_j} .
# \end{aligned}
# $$
#
# With every $k_j = 1$, these are the survey's own mean and SD. A replicate whose values are all the
# same has no score, and is left out. If more than 2.5% are, the library gives no interval.
#
# </details>
#
# ## What Frison found
#
# Frison drew small samples from 852 real surveys, and recorded
# [coverage](../book/glossary.md#coverage-of-an-interval): how often the 95% interval contained the
# whole survey's prevalence. Those surveys are private, so Figure 6.3 and Table 6.1 quote the paper.

# %% tags=["remove-input"]
frison = published("frison_coverage").query("method == 'probit'")
frison = frison.pivot(index="indicator", columns="sample_size", values="coverage_percent")
numbered("Figure 6.3", "Table 6.1")
show_figure(
    results.lines(frison.rename(index=str.upper).T, "Sample size", "Coverage (%)", reference=95),
    "Coverage of the interval for PROBIT in Frison's samples. The dotted line is the promised 95%.",
    "Lines of coverage that fall as the sample size rises, below the line at 95%.",
)
show_table(
    frison.rename(index=str.upper, columns="n = {}".format).reset_index(names="Indicator"),
    "Coverage (%) of the interval for PROBIT, from Table 2 of Frison et al. (2017).",
    "published_coverage",
    {f"n = {n}": 1 for n in frison.columns},
    folded=True,
)

# %% [markdown]
# Coverage *falls* as the sample grows. The interval shrinks around what the normal curve says,
# and in a real population that is not quite the truth.
#
# ## The survey
#
# Table 6.2 has the steps of equation 6.4 for the survey.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)

# %% tags=["remove-input"]
show_survey(data)
curve = estimates[estimates["method"] == "probit"]
centre, low, high = (curve[name].map(stats.norm.ppf) for name in ("estimate", "lower", "upper"))
working = pd.DataFrame(
    {
        "Indicator": curve["indicator"].str.upper(),
        "z": centre,
        "SE": (high - low) / (2 * 1.96),
        "z − 1.96 SE": low,
        "z + 1.96 SE": high,
        "Lower limit": curve["lower"],
        "Upper limit": curve["upper"],
    }
)
numbered("Table 6.2")
show_table(
    working,
    f"Frison's interval by {index.upper()} in {data.name}, step by step.",
    "working",
    dict.fromkeys(working.columns[1:5], 3)
    | dict.fromkeys(working.columns[5:], lambda share: percent(share, 2)),
)

# %% [markdown]
# Figure 6.4 sets those intervals beside the count's, and Table 6.3 has the numbers and their notes.

# %% tags=["remove-input"]
numbered("Figure 6.4", "Table 6.3")
show_figure(
    results.intervals(estimates),
    f"Prevalence by {index.upper()} in {data.name}, with 95% intervals.",
    "Points with horizontal intervals for GAM, MAM and SAM, counted and by PROBIT.",
)
show_estimates(
    estimates, f"Prevalence in {data.name}, counted and by PROBIT.", "estimates", folded=True
)

# %% [markdown]
# ## Where Frison's interval fails
#
# **[Bias](../book/glossary.md#bias) is outside the interval.** The bootstrap measures chance alone.
# A narrower interval than the count's is no proof of a better estimate.
#
# **Too few clusters, or the wrong unit.** We simulate exactly normal populations, so that bias
# plays no part. GAM is 10%, each cluster has 12 children, and the [intra-cluster
# correlation](../book/glossary.md#intra-cluster-correlation) is 0.1. Figure 6.5 compares drawing
# clusters with drawing children.

# %%
coverage = bootstrap_coverage([4, 6, 10, 15, 20, 30], seed=seed, surveys=2000, icc=0.1)

# %% tags=["remove-input"]
numbered("Figure 6.5")
show_figure(
    results.lines(100 * coverage, "Number of clusters", "Coverage (%)", reference=95),
    "Coverage of the interval for PROBIT in 2,000 synthetic surveys at each point, with 500 "
    "replicates each. The dotted line is the promised 95%.",
    "When clusters are resampled, coverage climbs towards 95% as they become more numerous. "
    "When children are resampled it stays well below.",
)
by_cluster, by_child = (coverage[name] for name in coverage)
say(
    f"Resampling clusters covers {percent(by_cluster[30], 0)} of the time with 30 clusters, but "
    f"{percent(by_cluster[6], 0)} with 6. The library adds a caution below {FEW_CLUSTERS}. "
    f"Resampling children covers {percent(by_child[30], 0)} even with 30."
)

# %% [markdown]
# ## The blocked weighted bootstrap
#
# A [RAM-OP](../book/glossary.md#ram-op) survey of older people chooses its clusters, or primary
# sampling units (PSUs), with equal chance. So a large village must count for more than a small one.
# [Fritsch et al.](../book/references.md#fritsch) build that into the resampling:
#
# 1. Draw $m$ PSUs from the $m$ in the survey, with replacement, **in proportion to population**.
# 2. From each PSU drawn, draw as many people as it has, again with replacement.
# 3. Compute the statistic. Over many replicates, its median is the estimate, and its 2.5th and
#    97.5th percentiles are the limits.
#
# Table 6.4 is a made-up survey of three PSUs, with $b = 2$ people in each. PSU $i$ is drawn with
# the chance $\pi_i$, its share of the three populations.
#
# **Table 6.4. A made-up survey of older people.**
#
# | PSU | Population | Chance | MUAC (mm) | Mean |
# | --- | --- | --- | --- | --- |
# | 1 | 100 | 0.1 | 230, 250 | 240 |
# | 2 | 300 | 0.3 | 250, 270 | 260 |
# | 3 | 600 | 0.6 | 270, 290 | 280 |
#
# One replicate might draw PSUs 3, 2 and 3, and from them the arms 290 and 290, 250 and 270, and 270
# and 290. Its mean is 276.7 mm. It needs no weights, because the drawing has done the weighting: on
# average a replicate's mean is
#
# $$
# \bar x_w = \sum_i \pi_i\,\bar x_i , \tag{6.5}
# $$
#
# which is $24 + 78 + 168 = 270$ mm, where the six arms' plain mean is 260. Here are the three
# steps, for 2,000 replicates.

# %%
arms = np.array([[230, 250], [250, 270], [270, 290]])
draws = rng.choice(3, size=(2000, 3), p=[0.1, 0.3, 0.6])
means = [np.mean([rng.choice(arms[i], 2) for i in drawn]) for drawn in draws]
np.percentile(means, [50, 2.5, 97.5]).round(1)

# %% [markdown]
# The library describes a replicate by how often each person is in it. Any statistic is then a
# function of those counts, and all the indicators of a survey can share one set of replicates. A
# mean of these arms moves in steps of 3.3 mm, so chance may put a limit one step from ours.

# %%
six = malnut.read_survey(
    pd.DataFrame({"psu": np.repeat([1, 2, 3], 2), "muac": arms.ravel()}),
    population="older",
    psu_population=pd.DataFrame({"psu": [1, 2, 3], "pop": [100, 300, 600]}),
)
sample = Sample.of(six, "muac")
theirs = blocked_bootstrap(
    sample, lambda counts: counts @ sample.values / counts.sum(axis=1), 2000, seed
)
percentiles(theirs).round(1)

# %% [markdown]
# ### Is it wide enough?
#
# Follow the reasoning of equation 6.1. A draw now varies twice: in which PSU comes up, and in which
# $b$ of its people do. Let $v_i$ be the mean squared distance of PSU $i$'s people from their own
# mean. The two variances add, so
#
# $$
# \begin{aligned}
# \mathrm{Var}\,\bar x^* &= \frac{1}{m} \sum_i \pi_i (\bar x_i - \bar x_w)^2 \\
# &\quad + \frac{1}{m} \sum_i \pi_i \frac{v_i}{b} .
# \end{aligned} \tag{6.6}
# $$
#
# In Table 6.4 every $v_i$ is 100, which gives $180/3 + 50/3 = 76.7$. Our replicates have nearly
# that variance.

# %%
np.var(means).round(1)

# %% [markdown]
# Equation 6.6 holds two errors, which pull against each other.
#
# - **The second term widens the interval.** The PSUs' means already differ by the luck of who was
#   measured, so the first term has counted that once.
# - **The factor $1/m$ narrows it.** A weighted mean of equally variable PSUs has $\sum \pi_i^2$
#   times the variance of one. That is $1/m$ only if their populations are equal: here it is 0.46,
#   not 0.33. A few large PSUs are treated as if they were many.
#
# Figure 6.6 shows the outcome for a normal variable's mean, beside [Taylor
# linearisation](../book/glossary.md#taylor-linearisation) with weights, the method of [Chapter
# 2](classic.ipynb).
#
# <details class="algebra"><summary>What these simulations assume</summary>
#
# Here and below, PSUs are drawn independently from a very long list, and their populations are
# unrelated to what is measured. RAM-OP draws them systematically from a sorted list. Where that
# makes estimates more precise, real coverage will be higher than ours.
#
# </details>

# %%
blocked = blocked_coverage([0, 0.05, 0.1, 0.2], spreads=[0, 0.5, 1], seed=seed, surveys=1000)

# %% tags=["remove-input"]
named = blocked.rename(
    columns={"blocked": "Blocked weighted bootstrap", "taylor": "Taylor linearisation"}
)
panels = {
    f"Populations vary by {spread:.0%}": 100 * part.set_index("icc").drop(columns="spread")
    for spread, part in named.groupby("spread")
}
numbered("Figure 6.6")
show_figure(
    results.lines(panels, "Intra-cluster correlation", "Coverage (%)", reference=95),
    "Coverage for a mean in 1,000 synthetic surveys of 16 PSUs of 12, with 400 replicates each. "
    "The variation is the SD of the PSUs' populations over their mean.",
    "The bootstrap's coverage falls as correlation and variation rise. Taylor linearisation's is "
    "nearly level within each panel.",
)
low, high = (
    blocked[["blocked", "taylor"]].agg(how).map(lambda p: percent(p, 0)) for how in ("min", "max")
)
say(
    f"The bootstrap's coverage runs from {low['blocked']} to {high['blocked']}, and that of Taylor "
    f"linearisation from {low['taylor']} to {high['taylor']}."
)

# %% [markdown]
# For a mean or a proportion, prefer Taylor linearisation: `ramop_estimates(..., method="classic")`.
# Use the blocked weighted bootstrap for a statistic with no simple formula, or to match other RAM-OP
# reports. Where PSU populations differ greatly, both are too narrow; divide the largest PSUs before
# sampling, or sample in proportion to size.
#
# ## RAM-OP's interval for a prevalence
#
# A note to the paper's Table 2 expects the interval of its PROBIT estimator to cover close to 95%.
# A field trial cannot check that, because the truth is unknown. We run the method
# `ram` of [Chapter 13](ram_op.ipynb), with the paper's 400 replicates, on synthetic surveys of 16
# PSUs of 12. MUAC has the mean of 270 mm and SD of 40 mm that the paper plans with, and is rounded
# to whole millimetres, which makes the true GAM a little lower than the curve's. The shapes are our
# own choice: normal, skewed to the right (log-normal) and heavy-tailed (logistic). Figure 6.7 and
# Table 6.5 show how often its interval, and the count's, held the truth.

# %%
surveys = 125
covers = ram_coverage(seed=seed, surveys=surveys)

# %% tags=["remove-input"]
numbered("Figure 6.7", "Table 6.5")
ram_op_report.show_coverage(covers, surveys)
pooled = covers.groupby(["method", "indicator"])[["coverage", "too_low", "width"]].mean()
ram, count = pooled.loc["ram"], pooled.loc["classic"]
squares = covers.query("method == 'ram' and indicator == 'sam'")["error"] ** 2
margin = 1.96 * np.sqrt(squares.sum()) / len(squares)
if ram.coverage["sam"] + margin < 0.95:
    verdict = "In these populations it falls short of 95% by more than chance explains."
else:
    verdict = "These surveys are too few to show that it falls short of 95%."
say(
    f"Over all these populations, RAM-OP's interval covers GAM {percent(ram.coverage['gam'], 0)} "
    f"of the time, and MAM {percent(ram.coverage['mam'], 0)}. For SAM it covers "
    f"{percent(ram.coverage['sam'], 0)}, give or take {points(margin, 0)}. {verdict}",
    f"The whole interval lies below the true SAM in {percent(ram.too_low['sam'], 0)} of surveys, "
    f"where 2.5% is promised. The count's interval covers SAM {percent(count.coverage['sam'], 0)} "
    f"of the time, and is {count.width['sam'] / ram.width['sam']:.1f} times as wide.",
)

# %% [markdown]
# A sample that happens to have no very thin arms gives a curve with a short lower tail, and so does
# every replicate drawn from it. An upper limit that is too low understates the need for treatment,
# so report the higher of SAM's upper limit and the count's.
#
# This is a finding about the method as RAM-OP's R software computes it, in these populations. The
# paper does not give its transformation, and we cannot say whether its own intervals missed.
#
# ## Summary
#
# - The bootstrap imitates new surveys by drawing from the one that you have, in the way that it
#   was drawn.
# - Frison's interval is the cut-off's score plus or minus 1.96 bootstrap standard errors, turned
#   into a prevalence.
# - It covers chance, not bias, and it is too narrow with few clusters.
# - The blocked weighted bootstrap suits any statistic, but its coverage depends on the population.
#   Do not rely on RAM-OP's upper limit for SAM.
#
# ## Exercises
#
# **Exercise 6.1** (think). A colleague finds an interval too wide, and proposes 200,000 replicates
# in place of 2,000. What will change?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Only the Monte Carlo error, which falls to a tenth, so that the limits depend less on the seed.
# Equation 6.3 estimates the same SE however large $R$ is. To narrow the interval, survey more
# clusters.
#
# </details>
#
# **Exercise 6.2** (compute). Draw the synthetic example's replicates of SAM as prevalences. A
# simpler interval takes their 2.5th and 97.5th percentiles. Compare it with Frison's.

# %% tags=["hide-cell"]
# The prevalences lean to the right, and both intervals follow them. The two are close whenever
# the scores are symmetrical.
# Figure: a histogram of SAM in the replicates, with a longer tail on the right.
sam = 100 * stats.norm.cdf(scores[:, 2])
sns.histplot(sam).set(xlabel="SAM (%)", ylabel="Replicates")
print("Percentiles", np.percentile(sam, [2.5, 97.5]).round(2))
print("Frison's", (100 * stats.norm.cdf(z[2] + np.array([-1.96, 1.96]) * se[2])).round(2))

# %% [markdown]
# **Exercise 6.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# surveys `burundi` and `kabul`. Find GAM by MUAC with Frison's interval, first by drawing clusters,
# and then by drawing children as if there were none. Does it matter?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# from scipy import stats
# import malnut
#
# rng = np.random.default_rng(1)
# for name in ("burundi", "kabul"):
#     data = malnut.read_survey(name).data.dropna(subset="muac")
#     z = (125 - data["muac"].mean()) / data["muac"].std()
#     for unit, labels in {"clusters": data["cluster"], "children": data.index}.items():
#         units = [muac.to_numpy() for _, muac in data["muac"].groupby(labels)]
#         scores = []
#         for drawn in rng.integers(len(units), size=(2000, len(units))):
#             muac = np.concatenate([units[i] for i in drawn])
#             scores.append((125 - muac.mean()) / muac.std(ddof=1))
#         se = np.std(scores, ddof=1)
#         gam, low, high = stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])
#         print(f"{name}, {unit}: SE {se:.3f}, GAM {gam:.1%} ({low:.1%}; {high:.1%})")
# ```
#
# ```text
# burundi, clusters: SE 0.249, GAM 3.3% (1.0%; 8.8%)
# burundi, children: SE 0.100, GAM 3.3% (2.1%; 5.0%)
# kabul, clusters: SE 0.039, GAM 10.4% (9.0%; 11.8%)
# kabul, children: SE 0.044, GAM 10.4% (8.9%; 12.0%)
# ```
#
# In Burundi neighbours are alike, and drawing children gives less than half the standard
# error. Kabul's clusters differ no more than chance would make them, so there it comes out a little
# larger. You cannot know which it will be without drawing clusters.
#
# </details>
