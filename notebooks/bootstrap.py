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
    pick,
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
# ## Resampling clusters
#
# Treat the [clusters](../book/glossary.md#cluster) that you visited as if they were the whole
# population of clusters. Draw a new sample from them, with the same number of clusters as the
# survey. Draw **with replacement**, which means that each cluster can be drawn again. Some clusters
# are then drawn twice or more, and some not at all (Figure 6.1). The result is a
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
# ## Why the bootstrap works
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
print(f"Variance of the 27 replicates' means: {np.var([muac.mean() for muac in every]):.1f}")

# %% [markdown]
# We can also derive this variance. A single draw gives each cluster's mean $\bar x_i$ with the
# probability $1/m$, so the variance of one draw is the average of $(\bar x_i - \bar x)^2$, here
# $(144 + 0 + 144)/3 = 96$. A replicate's mean $\bar x^*$ averages $m$ independent draws, which
# divides the variance by $m$:
#
# $$
# \mathrm{Var}\,\bar x^* = \frac{1}{m} \cdot \frac{\sum_i (\bar x_i - \bar x)^2}{m} . \tag{6.1}
# $$
#
# Here that is $96/3 = 32$, as we found above. The usual formula for the variance of a mean is the
# same, except that it divides the sum by $m - 1$ instead of $m$. So the bootstrap gives nearly the
# usual variance without using the formula. Its result is too small by the factor $(m-1)/m$: by a
# third here, and by 3% with 30 clusters. The advantage of the bootstrap is that it also works for a
# statistic whose variance has no simple formula.
#
# ## Frison's interval
#
# [Frison et al. (2017)](../book/references.md#frison-2017) apply the bootstrap to the z-score of
# the cut-off from [Chapter 3](probit.ipynb), $z = (c - \bar x)/s$, where $c$ is the cut-off,
# $\bar x$ the mean and $s$ the [SD](../book/glossary.md#standard-deviation-sd).
#
# **First, find the z-scores.** [GAM](../book/glossary.md#gam) and [SAM](../book/glossary.md#sam)
# each have a cut-off, and so a z-score. [MAM](../book/glossary.md#mam) lies between two cut-offs,
# so we give it the z-score whose normal area equals the prevalence of MAM:
#
# $$
# z_\text{MAM} = \Phi^{-1}\big(\Phi(z_\text{GAM}) - \Phi(z_\text{SAM})\big) . \tag{6.2}
# $$
#
# Here $\Phi$ converts a z-score to the area below it, and $\Phi^{-1}$ converts an area to a
# z-score. SciPy calls them `cdf` and `ppf`.


# %%
def scores_of(muac):
    """The z-scores of GAM, MAM and SAM."""
    gam, sam = (np.array([125, 115]) - muac.mean()) / muac.std(ddof=1)
    return np.array([gam, stats.norm.ppf(stats.norm.cdf(gam) - stats.norm.cdf(sam)), sam])


# %% [markdown]
# **Second, find their [standard errors](../book/glossary.md#standard-error-se).** Compute the
# z-scores again in each of $R$ replicates, from that replicate's own mean and SD. Call them $z^*_1$
# to $z^*_R$, and their mean $\bar z^*$. The standard error is their SD:
#
# $$
# \mathrm{SE} = \sqrt{\frac{\sum_r (z^*_r - \bar z^*)^2}{R - 1}} . \tag{6.3}
# $$
#
# Do not divide it by $\sqrt R$. Each replicate imitates a whole survey, so the SD of the replicates
# is already the standard error. Drawing more replicates adds no information, because no more
# children are measured.
#
# **Third, set the limits.** As in equation 3.5, they are set on the scale of $z$ and turned into
# areas:
#
# $$
# \Phi(z \pm 1.96\,\mathrm{SE}) . \tag{6.4}
# $$
#
# The $z$ here is the survey's own, and the estimate stays $\Phi(z)$. The replicates are used only
# to find the SE. Here are GAM and its limits for the made-up survey. We have listed all 27 possible
# replicates, and not a sample of them, so equation 6.3 divides by 27 instead of 26.

# %%
z = scores_of(tiny.ravel())[0]
se = np.std([scores_of(muac)[0] for muac in every])
estimate, lower, upper = stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])
print(f"By hand: GAM {estimate:.1%}, limits {lower:.1%} to {upper:.1%}")

# %% [markdown]
# The library draws $R$ = 2,000 replicates at random, so its limits are close to these but not the same.

# %%
twelve = pd.DataFrame({"cluster": np.repeat([1, 2, 3], 4), "muac": tiny.ravel()})
gam = pick(malnut.estimate(malnut.read_survey(twelve), method="probit", seed=seed), "probit")
print(f"Library: GAM {gam.estimate:.1%}, limits {gam.lower:.1%} to {gam.upper:.1%}")

# %% [markdown]
# ### A survey of full size
#
# A survey of 30 clusters has far too many possible replicates to list, so we draw 2,000 at random,
# as the library does. Take the [synthetic](../book/glossary.md#synthetic) example, leave out anyone
# with no measurement, and split it into its clusters.

# %%
rows = pd.read_csv(example_path("children")).dropna(subset="muac")
clusters = [muac.to_numpy() for _, muac in rows.groupby("cluster")["muac"]]
z = scores_of(rows["muac"])

# %% [markdown]
# Each row of `draws` names the clusters of one replicate. Clusters differ in size, so replicates do
# too. Figure 6.2 shows the replicates' z-scores for GAM.

# %%
rng = np.random.default_rng(seed)
draws = rng.integers(len(clusters), size=(2000, len(clusters)))
scores = np.array([scores_of(np.concatenate([clusters[i] for i in drawn])) for drawn in draws])

# %% tags=["remove-input"]
numbered("Figure 6.2")
show_figure(
    distributions.replicate_scores(scores[:, 0], z[0]),
    "The z-score of the 125 mm cut-off in 2,000 replicates of the synthetic example. It is nearly "
    "symmetrical, which is why the limits are set on this scale.",
    "A bell-shaped histogram of z-scores, with a line at its centre and one in each tail.",
)

# %% [markdown]
# Equations 6.3 and 6.4 give the estimate and its two limits for GAM, MAM and SAM, as percentages.

# %%
se = scores.std(axis=0, ddof=1)
by_hand = stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se]).T
labels = {"index": ["GAM", "MAM", "SAM"], "columns": ["Estimate (%)", "Lower (%)", "Upper (%)"]}
pd.DataFrame(100 * by_hand, **labels).round(2)

# %% [markdown]
# The library gives the same estimates. Its limits differ slightly, because it draws different
# replicates. An SD that is estimated from $R$ values has a relative error of about $1/\sqrt{2R}$,
# which is 1.6% here. So the distance from the estimate to each limit varies by about 1.6% from one
# set of replicates to another. This variation is called
# [Monte Carlo error](../book/glossary.md#monte-carlo-error).

# %%
example = malnut.read_survey(rows)
fitted = malnut.estimate(example, method="probit", seed=seed)
pd.DataFrame(100 * fitted[["estimate", "lower", "upper"]].to_numpy(), **labels).round(2)

# %% [markdown]
# Each of Dale's and Frison's PROBIT methods gets its interval in this way.
#
# <details class="algebra"><summary>Weights, strata and an SD from other surveys</summary>
#
# - **With no clusters**, children are drawn one by one.
# - **[Sampling weights](../book/glossary.md#sampling-weight)** stay with their children, and are
#   used in each replicate's mean and SD. Every cluster still has the same chance of being drawn.
# - **[Strata](../book/glossary.md#stratum)** are resampled separately. The factor $(m-1)/m$ would
#   halve the variance in a stratum of two. So from a stratum of $m$ clusters the library draws
#   $m - 1$, and scales their weights up by $m/(m-1)$. The first $m$ in equation 6.1 then becomes
#   $m - 1$, which corrects the variance. This is the Rao-Wu bootstrap.
# - **An SD from earlier surveys** is drawn again from those surveys in each replicate.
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
# same has no z-score, and is left out. If more than 2.5% of the replicates are left out, the
# library gives no interval.
#
# </details>
#
# ## The coverage that Frison et al. found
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
    "Coverage of the interval for PROBIT in Frison's samples. The dotted line is the intended 95%.",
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
# Coverage *falls* as the sample grows. One explanation is bias. In a real population, the area
# under the normal curve is not exactly the true prevalence. A larger sample makes the interval
# narrower but does not reduce this bias, so the interval excludes the true prevalence more often.
# Frison et al. suggest another cause of low coverage: their intervals made no further allowance for
# the design effect. [Chapter 8](frison_study.ipynb) examines these results.
#
# ## Frison's interval in the survey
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
# Figure 6.4 compares those intervals with the intervals of the count, and Table 6.3 has the numbers
# and their notes.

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
# **The interval does not allow for [bias](../book/glossary.md#bias).** The bootstrap measures only
# sampling error. If PROBIT's interval is narrower than the count's, that does not prove that its
# estimate is closer to the truth.
#
# **Too few clusters, or resampling children instead of clusters.** We simulate exactly normal
# populations, so that bias plays no part. GAM is 10%, each cluster has 12 children, and the
# [intra-cluster correlation](../book/glossary.md#intra-cluster-correlation) is 0.1. Figure 6.5
# compares drawing clusters with drawing children.

# %%
coverage = bootstrap_coverage([4, 6, 10, 15, 20, 30], seed=seed, surveys=2000, icc=0.1)

# %% tags=["remove-input"]
numbered("Figure 6.5")
show_figure(
    results.lines(100 * coverage, "Number of clusters", "Coverage (%)", reference=95),
    "Coverage of the interval for PROBIT in 2,000 synthetic surveys at each point, with 500 "
    "replicates each. The dotted line is the intended 95%.",
    "When clusters are resampled, coverage climbs towards 95% as they become more numerous. "
    "When children are resampled it stays well below.",
)
by_cluster, by_child = (coverage[name] for name in coverage)
say(
    f"When clusters are resampled, coverage is {percent(by_cluster[30], 0)} with 30 clusters, but "
    f"{percent(by_cluster[6], 0)} with 6. The library adds a caution when a survey has fewer than "
    f"{FEW_CLUSTERS} clusters. When children are resampled, coverage is {percent(by_child[30], 0)} "
    "even with 30 clusters."
)

# %% [markdown]
# ## The blocked weighted bootstrap
#
# A [RAM-OP](../book/glossary.md#ram-op) survey of older people chooses its clusters, or primary
# sampling units (PSUs), with equal probability, and not with
# [probability proportional to size](../book/glossary.md#pps) (PPS). So in the analysis, a large
# village must have more weight than a small one. [Fritsch et al.](../book/references.md#fritsch) do
# this by using PPS in the resampling:
#
# 1. Draw $m$ PSUs from the $m$ in the survey, with replacement, **in proportion to population**.
# 2. From each PSU drawn, draw as many people as it has, again with replacement.
# 3. Compute the statistic. Over many replicates, its median is the estimate, and its 2.5th and
#    97.5th percentiles are the limits. This is called a percentile interval.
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
# One replicate might draw PSUs 3, 2 and 3, and then draw two MUACs from each of them in turn: 290
# and 290, then 250 and 270, then 270 and 290. Its mean is 276.7 mm. This mean needs no weights,
# because large PSUs are already drawn more often. On average, a replicate's mean is
#
# $$
# \bar x_w = \sum_i \pi_i\,\bar x_i , \tag{6.5}
# $$
#
# which is $24 + 78 + 168 = 270$ mm. The unweighted mean of the six MUACs is 260 mm. Here are the
# three steps, for 2,000 replicates.

# %%
by_psu = np.array([[230, 250], [250, 270], [270, 290]])
draws = rng.choice(3, size=(2000, 3), p=[0.1, 0.3, 0.6])
means = [np.mean([rng.choice(by_psu[i], 2) for i in drawn]) for drawn in draws]
estimate, lower, upper = np.percentile(means, [50, 2.5, 97.5])
print(f"By hand: mean MUAC {estimate:.1f} mm, limits {lower:.1f} to {upper:.1f} mm")

# %% [markdown]
# The library describes a replicate by how often each person is in it. Any statistic is then a
# function of those counts, and all the indicators of a survey can share one set of replicates. In
# this small example, a replicate's mean can change only in steps of 3.3 mm. So by chance, a limit
# from the library may differ from ours by one step.

# %%
six = malnut.read_survey(
    pd.DataFrame({"psu": np.repeat([1, 2, 3], 2), "muac": by_psu.ravel()}),
    population="older",
    psu_population=pd.DataFrame({"psu": [1, 2, 3], "pop": [100, 300, 600]}),
)
sample = Sample.of(six, "muac")
theirs = blocked_bootstrap(
    sample, lambda counts: counts @ sample.values / counts.sum(axis=1), 2000, seed
)
estimate, lower, upper = percentiles(theirs)
print(f"Library: mean MUAC {estimate:.1f} mm, limits {lower:.1f} to {upper:.1f} mm")

# %% [markdown]
# ### The variance and coverage of the blocked weighted bootstrap
#
# Is this interval wide enough? Follow the reasoning of equation 6.1. A draw now has two sources of
# variation: which PSU is drawn, and which $b$ people are drawn from that PSU. Let $v_i$ be the mean
# squared distance of PSU $i$'s people from their own mean. The two variances add, so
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
print(f"Variance of the replicates' means: {np.var(means):.1f}")

# %% [markdown]
# Equation 6.6 differs from the true variance of the estimate in two ways, which act in opposite
# directions.
#
# - **The second term makes the interval too wide.** The PSUs' means already vary because only a few
#   people were measured in each. The first term includes that variation, so the second term counts
#   it a second time.
# - **The factor $1/m$ makes the interval too narrow.** If the PSUs' means all have the same
#   variance, their weighted mean has $\sum \pi_i^2$ times that variance. This factor equals $1/m$
#   only if the PSUs have equal populations. Here it is 0.46, not 0.33. So when a few large PSUs
#   have most of the weight, the bootstrap overstates the precision.
#
# Figure 6.6 shows the resulting coverage, for the mean of a normally distributed variable. It
# compares the bootstrap with [Taylor linearisation](../book/glossary.md#taylor-linearisation) with
# weights, the method of [Chapter 2](classic.ipynb).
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
    "Each panel's title gives the coefficient of variation of the PSUs' populations: their SD "
    "divided by their mean.",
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
# Use the blocked weighted bootstrap for a statistic with no simple formula, or to match other
# RAM-OP reports. Where PSU populations differ greatly, both intervals are too narrow. In that case,
# divide the largest PSUs before sampling, or sample with PPS.
#
# ## RAM-OP's interval for a prevalence
#
# A note to the paper's Table 2 expects the interval of its PROBIT estimator to have a coverage
# close to 95%. A field trial cannot check that, because the truth is unknown. We run the method
# `ram` of [Chapter 13](ram_op.ipynb), with the paper's 400 replicates, on synthetic surveys of 16
# PSUs of 12. MUAC has a mean of 270 mm and an SD of 40 mm, which are the values that the paper uses
# for planning. It is rounded to whole millimetres, so the true GAM is a little lower than the area
# under the curve. We chose three shapes for its distribution: normal, skewed to the right
# (log-normal) and heavy-tailed (logistic). Figure 6.7 and Table 6.5 show how often RAM-OP's
# interval, and the interval of the count, contained the true prevalence.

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
    verdict = "That is further below 95% than chance in the simulation can explain."
else:
    verdict = "These surveys are too few to show that its coverage is below 95%."
say(
    f"Over all these populations, the coverage of RAM-OP's interval is "
    f"{percent(ram.coverage['gam'], 0)} for GAM and {percent(ram.coverage['mam'], 0)} for MAM. For "
    f"SAM it is {percent(ram.coverage['sam'], 0)}, with a margin of error of {points(margin, 0)}. "
    f"{verdict}",
    f"The whole interval lies below the true SAM in {percent(ram.too_low['sam'], 0)} of surveys. "
    "That should happen in only 2.5%. The interval of the count has a coverage of "
    f"{percent(count.coverage['sam'], 0)} for SAM, and is "
    f"{count.width['sam'] / ram.width['sam']:.1f} times as wide.",
)

# %% [markdown]
# A sample that happens to have no very low MUAC gives a curve with a short lower tail, and so does
# every replicate drawn from it. An upper limit that is too low understates the need for treatment,
# so for SAM, report the higher of RAM-OP's upper limit and the count's upper limit.
#
# This is a finding about the method as RAM-OP's R software computes it, in these populations. The
# paper does not give its transformation, and we cannot say whether its own intervals contained the
# true prevalence.
#
# ## Summary
#
# - The bootstrap imitates new surveys by resampling the survey that you have, in the same way that
#   the survey itself was sampled.
# - Frison's interval is the cut-off's z-score plus or minus 1.96 bootstrap standard errors, turned
#   into a prevalence.
# - It allows for sampling error but not for bias, and it is too narrow with few clusters.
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
# **Exercise 6.2** (compute). Draw a histogram of the prevalence of SAM in the synthetic example's
# replicates. The percentile interval is simpler than Frison's: it takes their 2.5th and 97.5th
# percentiles. Compare the two intervals.

# %% tags=["hide-cell"]
# The prevalences are skewed to the right, so both intervals reach further above the estimate
# than below it. The two intervals are close whenever the z-scores are symmetrical.
# Figure: a histogram of SAM in the replicates, with a longer tail on the right.
sam = 100 * stats.norm.cdf(scores[:, 2])
sns.histplot(sam).set(xlabel="SAM (%)", ylabel="Replicates")
lower, upper = np.percentile(sam, [2.5, 97.5])
print(f"Percentile interval: {lower:.2f}% to {upper:.2f}%")
lower, upper = 100 * stats.norm.cdf(z[2] + np.array([-1.96, 1.96]) * se[2])
print(f"Frison's interval:   {lower:.2f}% to {upper:.2f}%")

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
# In Burundi neighbours are alike, and drawing children gives less than half the standard error. In
# Kabul the clusters differ no more than expected by chance, and drawing children gives a slightly
# larger standard error. You cannot know in advance which situation you are in, so always draw
# clusters.
#
# </details>
