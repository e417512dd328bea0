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
# [PROBIT](probit.ipynb) gives a prevalence. How different might it have been if the team had
# visited other villages? You cannot repeat the survey, but a computer can imitate repeating it.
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
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr

import malnut
from malnut.display import (
    distributions,
    older_people,
    percent,
    pick,
    points,
    prevalence,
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
from malnut.teaching import (
    blocked_coverage,
    bootstrap_coverage,
    example_path,
    ram_coverage,
    survey_or_example,
)

start_chapter()

# %% [markdown]
# ## A survey of the survey
#
# Let the clusters that you visited stand for all the clusters that you might have visited. Draw
# as many again from among them, **with replacement**, so that some come up twice and some not at
# all. The result is a **replicate** survey. Estimates vary between replicates about as much as
# they would between real surveys.

# %% tags=["remove-input"]
show_figure(
    distributions.cluster_draws(draw_counts(12, 12, 5, np.random.default_rng(seed))),
    "Five replicates of a survey with 12 clusters. Each cell is how often that cluster was drawn.",
    "A grid of small counts, five rows by twelve columns. Each row adds up to twelve.",
)

# %% [markdown]
# Whole clusters are drawn, each with all its children, because that is how the survey was drawn.
#
# ## The method
#
# [Frison et al. (2017)](../book/references.md#frison-2017) work with the cut-off's score $z = (c - \bar
# x)/s$, where $c$ is the cut-off, $\bar x$ the mean and $s$ the SD. We follow them on the
# synthetic example. First split it into its clusters.

# %%
rows = pd.read_csv(example_path("children"))
clusters = [muac.to_numpy() for _, muac in rows.groupby("cluster")["muac"]]
z = (125 - rows["muac"].mean()) / rows["muac"].std()

# %% [markdown]
# Then compute the score again in each of 2,000 replicates.

# %%
rng = np.random.default_rng(seed)
draws = rng.integers(len(clusters), size=(2000, len(clusters)))
replicates = [np.concatenate([clusters[i] for i in drawn]) for drawn in draws]
scores = np.array([(125 - muac.mean()) / muac.std(ddof=1) for muac in replicates])

# %% tags=["remove-input"]
show_figure(
    distributions.replicate_scores(scores, z),
    "The score of the 125 mm cut-off in 2,000 replicates of the synthetic example.",
    "A bell-shaped histogram of scores, with a line at its centre and one in each tail.",
)

# %% [markdown]
# The SD of these scores is the standard error of $z$. The limits are set on the scale of $z$,
# where the replicates are nearly symmetrical, and then turned into prevalences by the normal area
# $\Phi$:
#
# $$
# \Phi(z - 1.96\,\mathrm{SE}) \quad \text{to} \quad \Phi(z + 1.96\,\mathrm{SE}).
# $$

# %%
ndtr(z + np.array([-1.96, 1.96]) * scores.std(ddof=1))

# %% [markdown]
# The library does the same with its own random draws, so the last digit may differ.

# %%
example = malnut.read_survey(rows)
fitted = malnut.estimate(example, method="probit", seed=seed)
fitted.loc[0, ["lower", "upper"]].to_numpy(float)

# %% [markdown]
# Every PROBIT method gets its interval in this way, with these additions.
#
# - **MAM** is GAM minus SAM in each replicate. Its score is the $z$ that has that area.
# - **A borrowed SD** is drawn afresh in each replicate, from the earlier surveys.
# - **Weights** travel with their children. With no clusters, children are drawn one by one.
# - **Strata** are resampled separately. Drawing $m$ clusters from $m$ understates the variance by
#   the factor $(m-1)/m$, which would halve it in a stratum of two. So in a stratified survey the
#   library draws $m - 1$, and scales their weights up by $m/(m-1)$.
#
# ## What Frison found
#
# Frison drew small samples from 852 real surveys, and recorded **coverage**: how often the 95%
# interval contained the whole survey's prevalence. Those surveys are private, so the figures are
# quoted.

# %% tags=["remove-input"]
frison = published("frison_coverage").query("method == 'probit'")
frison = frison.pivot(index="indicator", columns="sample_size", values="coverage_percent")
show_table(
    frison.rename(index=str.upper, columns="n = {}".format).reset_index(names="Indicator"),
    "Coverage (%) of the interval for PROBIT, from Table 2 of Frison et al. (2017).",
    "published_coverage",
    {f"n = {n}": 1 for n in frison.columns},
)

# %% [markdown]
# Coverage *falls* as the sample grows. The interval shrinks around what the normal curve says,
# and in a real population that is not quite the truth.
#
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)

# %% tags=["remove-input"]
show_survey(data)
show_figure(
    results.intervals(estimates),
    f"Prevalence by {index.upper()} in {data.name}, with 95% intervals.",
    "Points with horizontal intervals for GAM, MAM and SAM, counted and by PROBIT.",
)
show_estimates(estimates, "The numbers in the figure.", "estimates")

# %% [markdown]
# ## Where Frison's interval fails
#
# **Bias is outside the interval.** The bootstrap measures chance alone. A narrower interval than
# the count's is no proof of a better estimate.
#
# **Too few clusters, or the wrong unit.** We simulate exactly normal populations, so that bias
# plays no part. GAM is 10%, each cluster has 12 children, and the intra-cluster correlation is
# 0.1.

# %%
coverage = bootstrap_coverage([4, 6, 10, 15, 20, 30], seed=seed, surveys=2000, icc=0.1)

# %% tags=["remove-input"]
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
# A [RAM-OP survey](ram_op.ipynb) chooses its PSUs with equal chance, so a large village must count
# for more than a small one. [Fritsch et al.](../book/references.md#fritsch) build that into the
# resampling:
#
# 1. Draw $m$ PSUs from the $m$ in the survey, with replacement, **in proportion to population**.
# 2. From each PSU drawn, draw as many people as it has, again with replacement.
# 3. Compute the statistic. Over many replicates, its median is the estimate, and its 2.5th and
#    97.5th percentiles are the limits.
#
# Here it is for mean MUAC in a synthetic RAM-OP survey.

# %%
older = malnut.read_survey(
    example_path("ramop"), population="older", psu_population=example_path("ramop_psu")
)
psus = older.data.groupby("cluster")
arms = [muac.to_numpy() for _, muac in psus["muac"]]
sizes = psus["psu_population"].first()
draws = rng.choice(len(arms), (2000, len(arms)), p=sizes / sizes.sum())
means = [
    np.concatenate([rng.choice(arms[i], len(arms[i])) for i in drawn]).mean() for drawn in draws
]
np.percentile(means, [50, 2.5, 97.5]).round()

# %% [markdown]
# The library describes a replicate by how often each person is in it. Any statistic is then a
# function of those counts, and all the indicators of a survey can share one set of replicates.

# %%
sample = Sample.of(older, "muac")
means = blocked_bootstrap(
    sample, lambda counts: counts @ sample.values / counts.sum(axis=1), 2000, seed
)
percentiles(means).round()

# %% [markdown]
# Does the interval cover 95% of the time? Two errors pull against each other. Resampling
# within PSUs adds variation that drawing whole PSUs has already captured, which widens the interval.
# Drawing in proportion to population treats a few large PSUs as if they were many, which narrows it.
# We try a normal variable's mean, beside [Taylor linearisation](classic.ipynb) with weights.
#
# Here and below, PSUs are drawn independently from a very long list, and their populations are
# unrelated to what is measured. RAM-OP draws them systematically from a sorted list. Where that
# makes estimates more precise, real coverage will be higher than ours.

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
# [`ram`](ram_op.ipynb), with the paper's 400 replicates, on synthetic surveys of 16 PSUs of 12.
# MUAC has the mean of 270 mm and SD of 40 mm that the paper plans with. The shapes are our own
# choice: normal, skewed to the right (log-normal) and heavy-tailed (logistic).

# %%
surveys = 125
covers = ram_coverage(seed=seed, surveys=surveys)

# %% tags=["remove-input"]
older_people.show_coverage(covers, surveys)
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
# **1.** The limits depend on the seed. By how much, with 100 replicates and with 2,000?

# %% tags=["hide-cell"]
for count in (100, 2000):
    runs = [malnut.estimate(example, method="probit", seed=s, replicates=count) for s in range(20)]
    spread = np.ptp([pick(run, "probit").upper for run in runs])
    say(f"With {count:,} replicates, GAM's upper limit spans {points(spread, 2)} over 20 seeds.")

# %% [markdown]
# **2.** A simpler interval takes the 2.5th and 97.5th percentiles of the replicates. Compare it
# with Frison's.

# %% tags=["hide-cell"]
low, high = ndtr(np.percentile(scores, [2.5, 97.5]))
say(
    f"The percentiles give {percent(low)} to {percent(high)}, against Frison's "
    f"{prevalence(pick(fitted, 'probit'))}. They are close when the scores are symmetrical."
)
