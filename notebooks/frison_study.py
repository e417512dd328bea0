# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. Frison's study: small cluster samples
#
# A surveillance team visits 25 villages and measures two children in each. Can its 95% interval
# be trusted, and can it tell whether [GAM](../book/glossary.md#gam) has passed a threshold?
# [Frison et al. (2017)](../book/references.md#frison-2017) report that PROBIT does both tasks
# better than the count, with as few as 50 children. They advise against subtracting PROBIT's
# average bias, because a single survey can be too high or too low.
#
# After this chapter you will be able to:
#
# - judge an interval by its coverage as well as its width;
# - compare [PROBIT](../book/glossary.md#probit) with a borrowed SD and with the sample's own;
# - explain why two papers disagree about PROBIT's precision.

# %% tags=["parameters"]
# malnut run frison_study -p surveys my_folder
surveys = None  # a folder or a stacked file; None uses synthetic ones
survey_column = None  # the column that tells stacked surveys apart
covariates = None  # a table of survey, region, livelihood, residence and date
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
survey_count = None  # how many synthetic surveys; None follows the paper
repeats = None  # samples of each size; None follows the paper
workers = None  # how many processes; None uses every core
seed = 1  # fixes the random numbers
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
independent = False  # whether the surveys stacked in a file were separate fieldwork

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    audit,
    folded_tables,
    number,
    numbered,
    results,
    say,
    show_figure,
    show_table,
    start_chapter,
    studies,
    verdicts,
)
from malnut.evidence import AS_ASSUMED, published, with_and_without
from malnut.studies import (
    MEASURES,
    READINGS,
    beside_frison,
    classification,
    describe,
    last_lead,
    once_a_build,
    summarise,
)
from malnut.teaching import surveys_or_synthetic

start_chapter("frison_study", globals())

# %% [markdown]
# ## A small version of the study
#
# [Chapter 7](dale_study.ipynb) tested estimates from simple random samples. [Frison et al.
# (2017)](../book/references.md#frison-2017) also test intervals, and they use samples of
# [clusters](../book/glossary.md#cluster). They treat each of 852 surveys as a population. From each
# population they draw 25 clusters, and from each cluster they draw 1 to 8 children.
#
# We start with a small version of the study. It has one [synthetic](../book/glossary.md#synthetic)
# survey of [MUAC](../book/glossary.md#muac), and takes two children from each cluster.

# %%
rng = np.random.default_rng(seed)
source = malnut.synthetic_surveys(1)[0].data[["cluster", "muac"]].dropna()
villages = [muac.to_numpy() for _, muac in source.groupby("cluster")["muac"]]
truth = np.mean(source["muac"] < 125)


def draw_sample():
    chosen = rng.choice(len(villages), 25, replace=False)
    return np.array([rng.choice(villages[i], 2, replace=False) for i in chosen])


# %% [markdown]
# Each sample gets a PROBIT estimate and the limits of equation 3.5. The [standard
# error](../book/glossary.md#standard-error-se) of $z$ comes from the
# [bootstrap](../book/glossary.md#bootstrap) of [Chapter 6](bootstrap.ipynb), which draws whole
# clusters again with replacement. We do that for 1,000 samples.


# %%
def probit_with_limits(sample):
    z = (125 - sample.mean()) / sample.std(ddof=1)
    redrawn = sample[rng.integers(25, size=(500, 25))].reshape(500, 50)
    se = np.std((125 - redrawn.mean(axis=1)) / redrawn.std(axis=1, ddof=1), ddof=1)
    return stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])


estimate, lower, upper = np.array([probit_with_limits(draw_sample()) for _ in range(1000)]).T

# %% [markdown]
# Figure 8.1 shows the first 100 intervals. If they are correct 95% intervals, about five of them
# will not contain the truth.

# %% tags=["remove-input"]
numbered("Figure 8.1")
show_figure(
    studies.interval_ladder(lower[:100], upper[:100], truth),
    "PROBIT's 95% intervals in 100 samples of 50 children from one synthetic population.",
    "A row of upright intervals. Most cross a level line at the truth, and a few thick ones do not.",
)

# %% [markdown]
# ## The coverage and width of an interval
#
# Take $R$ samples, with lower limits $l$ and upper limits $u$, from a population whose true
# [prevalence](../book/glossary.md#prevalence) is $p$. The
# [coverage](../book/glossary.md#coverage-of-an-interval) $C$ is the proportion of the intervals
# that contain the truth. Frison measures [precision](../book/glossary.md#precision) by the mean
# half-width $e$ of the intervals, which is also called the margin of error:
#
# $$
# \begin{aligned}
# C &= \frac{\text{number with } l \le p \le u}{R}, \\
# e &= \frac{1}{R}\sum \frac{u - l}{2} .
# \end{aligned} \tag{8.1}
# $$
#
# Suppose that the truth is 10%, and four made-up intervals are 4 to 12, 6 to 16, 8 to 20 and 11 to
# 25. Three contain it, so $C$ is 75%. Their half-widths are 4, 5, 6 and 7, so $e$ is 5.5
# [points](../book/glossary.md#percentage-point).
#
# The coverage is a proportion among $R$ independent samples. So its [Monte Carlo
# error](../book/glossary.md#monte-carlo-error) is the usual standard error of a proportion:
#
# $$
# \mathrm{SE}_{\mathrm{MC}} = \sqrt{\frac{C(1-C)}{R}} . \tag{8.2}
# $$
#
# With 100 samples and a coverage of 95%, this error is 2.2 points. That is too large to judge the
# coverage in one population. When we average over many populations, the errors combine as in
# equation 7.3, and the error of the average is small.
#
# The next cell calculates these results for our small study. It adds the
# [bias](../book/glossary.md#bias) and the [limits of
# agreement](../book/glossary.md#limits-of-agreement) of equations 7.1 and 7.2.

# %%
coverage = np.mean((lower <= truth) & (truth <= upper))
by_hand = {
    "bias": np.mean(estimate - truth),
    "agreement": 1.96 * np.std(estimate - truth),
    "half_width": np.mean(upper - lower) / 2,
    "coverage": coverage,
    "coverage_mc": np.sqrt(coverage * (1 - coverage) / 1000),
}

# %% [markdown]
# The function `frison_study` does all these steps. It draws its own samples, so its results in
# Table 8.1 should differ from ours only by chance.

# %%
rerun = malnut.frison_study(
    [malnut.read_survey(source)], sample_sizes=[50], replicates=1000, seed=seed
)
by_library = summarise(rerun).query("method == 'probit' and indicator == 'gam'").iloc[0]

# %% tags=["remove-input"]
labels = {
    "bias": "Bias",
    "agreement": "Half-width of the limits of agreement",
    "half_width": "Mean half-width of the intervals",
    "coverage": "Coverage",
}
numbered("Table 8.1")
show_table(
    pd.DataFrame(
        [
            (label, 100 * by_hand[name], 100 * by_library[name], 100 * by_library[f"{name}_mc"])
            for name, label in labels.items()
        ],
        columns=["Score", "By hand", "Library", "Monte Carlo error"],
    ),
    "Results of the small synthetic study. Coverage is in percent, and the other results are in points.",
    "miniature",
    notes=[
        "The Monte Carlo errors come from the library. By hand, equation 8.2 gives "
        f"{100 * by_hand['coverage_mc']:.2f} for the coverage. Two runs rarely differ by more than "
        "three Monte Carlo errors."
    ],
)

# %% [markdown]
# ## The full study
#
# The full study draws 100 samples of each of 8 sizes from every survey. That makes 681,600 samples,
# and each sample has a bootstrap of 2,000 replicates. The study ignores
# [oedema](../book/glossary.md#oedema). Table 8.2 lists the methods.
#
# **Table 8.2. The methods compared.**
#
# | In the paper | Here | What it is |
# | --- | --- | --- |
# | Classic | Classic, logit | the count with [logit](../book/glossary.md#logit) limits |
# | | Classic, Wald | the count ± 1.96 standard errors |
# | | Classic | the count with the interval of [Chapter 2](classic.ipynb) |
# | Method I | PROBIT, fixed SD | the sample's mean, with the SD of the region's surveys |
# | Method II | PROBIT | the sample's mean and SD |
# | | Bayesian PROBIT | this book's own, from [Chapter 11](bayesian_probit.ipynb) |
#
# <details class="algebra"><summary>How we read the paper's methods</summary>
#
# The paper says that its classic interval used standard errors adjusted for clusters, but it does
# not give the formula. The logit interval and the Wald interval are two possible interpretations.
# We compare the paper with the logit interval. We chose that interval because its results resemble
# the paper's Table 2, so agreement with that table is not an independent check. A sample with no
# case has no logit interval, and we count it as not containing the truth.
#
# A region's [SD](../book/glossary.md#standard-deviation-sd) is the mean of its surveys' SDs,
# weighted by [effective sample size](../book/glossary.md#effective-sample-size) and bootstrapped.
# Where a cluster has too few children, we take them all and repeat some.
#
# </details>
#
# ### The surveys
#
# The authors collected 1,068 surveys, and used 852 of them. Table 8.3 follows the selection, which
# the paper draws as its Figure 2. A survey was eligible if it met two criteria:
#
# - It recorded MUAC, oedema, age, weight and height, and also the country, livelihood, residence,
#   date and any clusters.
# - If it was a cluster survey, it had at least 25 clusters.
#
# **Table 8.3. How Frison et al. selected their data, from the totals in the paper's text.**
#
# | Step | Surveys | Children |
# | --- | --- | --- |
# | Collected | 1,068 | |
# | Left out | 216 | |
# | Included: 797 cluster surveys, and 55 exhaustive surveys that measured every child | 852 | 694,108 |
# | Left out for highly improbable values | | 25,134 |
# | Analysed | 852 | 668,974 |
#
# So one survey in five was left out, and so were 3.6% of the children in the other surveys. The
# paper's results apply to complete surveys after cleaning. PROBIT may do worse on data that have
# not been cleaned, because extreme values increase the SD. When you supply your own surveys, the
# library [applies similar rules](../book/simulations.md), and lists each survey that it leaves out.
#
# The paper's surveys are private. Unless you supply your own, we use a synthetic database, with the
# same shapes as in Chapter 7. A study of synthetic surveys shows what follows from our assumptions,
# and is not a replication. Table 8.4 compares the database with the paper's.

# %%
database = surveys_or_synthetic(
    surveys, survey_count or 852, "frison", seed, covariates, survey_column, columns
)
settings = {
    "index": index or database.indices[0],
    "replicates": repeats or 100,
    "seed": seed,
    "workers": workers,
}
study = once_a_build(malnut.frison_study, database, **settings)
summary = summarise(study)

# %% tags=["remove-input"]
ours = "Synthetic" if database.synthetic else "Your surveys"
match = beside_frison(describe(database))
numbered("Table 8.4")
show_table(
    match[["quantity", "printed", "ours"]].set_axis(["Feature", "Paper", ours], axis=1),
    "The database beside the paper's description of its own.",
    "database",
    dict.fromkeys(["Paper", ours], lambda value: number(value, 0 if value >= 50 else 1)),
    folded=True,
)
studies.show_database(database, study)
main = summary[~summary["method"].isin(READINGS)]

# %% [markdown]
# ## Bias and precision
#
# Figure 8.2 shows each method's bias for GAM and [SAM](../book/glossary.md#sam). A horizontal line
# away from zero means a bias that a larger sample will not remove. Figure 8.3 shows that the
# intervals still become narrower as the sample grows.

# %% tags=["remove-input"]
numbered("Figure 8.2", "Figure 8.3")
show_figure(
    studies.score_lines(main, "bias", "Bias (points)", reference=0),
    f"After Frison's Figure 3 ({ours.lower()}). The paper has about 0.9 for GAM with a fixed SD and 0.7 "
    f"with the sample's. Monte Carlo error is at most {100 * main['bias_mc'].max():.2f} points.",
    "Bias against sample size for GAM and SAM. Counting stays at zero, and the PROBIT lines are "
    "nearly level.",
)
show_figure(
    studies.score_lines(summary, "half_width", "Mean half-width (points)"),
    f"After Frison's Figure 4 ({ours.lower()}). Monte Carlo error is at most "
    f"{100 * summary['half_width_mc'].max():.2f} points.",
    "The half-width of each method's interval, falling as the sample grows.",
)

# %% [markdown]
# ## Coverage
#
# A narrow interval is useful only if it contains the truth. In Figure 8.4, the coverage of a
# reliable interval is on or above the dotted line at 95%. Table 8.5 gives the numbers.

# %% tags=["remove-input"]
printed = published("frison_coverage").replace({"method": {"classic": "classic-logit"}})
beside = summary.merge(printed.rename(columns={"coverage_percent": "printed"}), how="left")
numbered("Figure 8.4", "Table 8.5")
show_figure(
    studies.score_lines(beside, "coverage", "Coverage (%)", reference=95),
    f"Coverage by sample size ({ours.lower()}). Dashed lines are Frison's Table 2, for MUAC. "
    "The paper's classic method has the colour of our logit interval. Each panel has its own scale.",
    "Coverage against sample size for GAM and SAM, with a line for each method and a level line at 95%.",
)
studies.show_scores(
    beside,
    "coverage",
    ["indicator", "sample_size"],
    f"Coverage (%), after Frison's Table 2 ({ours.lower()}).",
    "coverage",
    folded=True,
)
counts = summary[summary["method"].isin(READINGS)].merge(
    printed.query("method == 'classic-logit'").drop(columns="method")
)
off = (100 * counts["coverage"] - counts["coverage_percent"]).abs()
off = off.groupby([counts["indicator"], counts["method"]]).mean()
say(
    *(
        f"For {name.upper()}, the coverage of the logit interval differs from the paper's classic "
        f"column by {off[name, 'classic-logit']:.1f} points on average. For the Wald interval, the "
        f"difference is {off[name, 'classic-wald']:.1f} points."
        for name in ("gam", "sam")
    )
)

# %% [markdown]
# ### Why the count's coverage can be low
#
# If a sample has no case, it has no logit interval, and its Wald interval has a width of zero.
# Suppose that SAM is 2%. Then $0.98^{25}$, or 60%, of random samples of 25 children have no case.
# So neither interval can have a coverage above 40%. The fault is in these two intervals, and not in
# counting. The interval of [Chapter 2](classic.ipynb) has limits even when there is no case.
#
# ### Why PROBIT's coverage can be low
#
# In the paper's Table 2, the coverage of Method II for GAM falls from 94.5% with 25 children to
# 89.9% with 200. There are two possible explanations.
#
# **The paper's explanation is the design effect.** Among their limitations, the authors say that
# their PROBIT intervals made no further allowance for the [design
# effect](../book/glossary.md#design-effect), and so may be too narrow. A design effect $D$
# multiplies the true standard error by $\sqrt{D}$. With $b$ children in each cluster and an
# [intra-cluster correlation](../book/glossary.md#intra-cluster-correlation) $\rho$, it is
# $D = 1 + (b-1)\rho$. The larger samples have more children in each cluster, so they have a larger
# design effect. The next cell gives the coverage of an interval that ignores it, for a made-up
# $\rho$ of 0.05.

# %%
for b in (1, 2, 4, 8):
    deff = 1 + (b - 1) * 0.05
    covered = 2 * stats.norm.cdf(1.96 / np.sqrt(deff)) - 1
    print(f"{25 * b} children: design effect {deff:.2f}, coverage {covered:.1%}")

# %% [markdown]
# So ignoring the design effect could cause a fall of about the size that the paper reports.
# However, the paper also says that its bootstrap resampled whole clusters, and such a bootstrap
# already allows for the design effect.
#
# **Our explanation is bias.** Suppose that an estimate has normally distributed errors, with the
# bias $B$ and the standard error SE. Its interval contains the truth when the error is within 1.96
# SE of zero. Measured in SEs, the errors have a mean of $B/\mathrm{SE}$. So the proportion of
# errors within that range is
#
# $$
# \begin{aligned}
# C \approx {} & \Phi(1.96 - B/\mathrm{SE}) \\
# & - \Phi(-1.96 - B/\mathrm{SE}) .
# \end{aligned} \tag{8.3}
# $$
#
# The next cell gives this coverage for four sizes of bias.

# %%
for shift in (0, 0.5, 1, 2):
    covered = stats.norm.cdf(1.96 - shift) - stats.norm.cdf(-1.96 - shift)
    print(f"Bias of {shift} SE: coverage {covered:.0%}")

# %% [markdown]
# With four times as many children, the SE is half as large, but the bias stays the same. So the
# bias, measured in SEs, doubles. PROBIT's interval becomes narrower around a biased value, and its
# coverage tends to fall as the sample grows.
#
# **Which explanation is right?** Both predict that coverage falls as the sample grows. With
# synthetic surveys we can separate them, by removing one cause at a time.

# %% tags=["remove-input"]
usual, unclustered, normal = (
    verdicts.synthetic_figure("frison", variant, 6)
    for variant in (AS_ASSUMED, "No clustering", "Normal curves")
)
say(
    "In stored runs on synthetic surveys, the coverage of Method II for GAM changes by "
    f"{usual:+.1f} points between samples of 25 and of 200. With no clustering in the populations, "
    f"there is no design effect, and the change is {unclustered:+.1f} points. With clustering but with "
    f"normal distributions, which remove the bias from the shape, the change is {normal:+.1f} points."
)

# %% [markdown]
# So in our study the main cause is bias, and not the design effect. This conclusion rests on the
# shapes that we assumed, and on our bootstrap, which does resample whole clusters. We have neither
# the paper's surveys nor its code, so both causes may have contributed to the paper's result.
#
# ### Results by prevalence and region
#
# Table 8.6 and the tables after it give the results for each category of true GAM. They also give
# the results for each region, if the regions are known.

# %% tags=["remove-input"]
numbered("Table 8.6")
for by, name in (("region", "region"), ("gam_category", "true GAM")):
    if by in study:
        parts = summarise(study, [by]).query("sample_size == 100 and method not in @READINGS")
        for score, title in (
            ("bias", "Bias (points)"),
            ("half_width", "Half-width (points)"),
            ("coverage", "Coverage (%)"),
        ):
            studies.show_scores(
                parts,
                score,
                [by, "indicator"],
                f"{title} by {name}, in samples of 100.",
                f"{score}_by_{by}",
                folded=True,
            )

# %% [markdown]
# ## Two choices that the results depend on
#
# **How the clusters are drawn.** The study draws 25 clusters from a survey that may have only 30.
# So each sample contains most of the clusters of its population, and its estimate tends to be close
# to the truth. Drawing $m$ of $M$ clusters without replacement multiplies the
# [variance](../book/glossary.md#variance) from the choice of clusters by $1 - m/M$. This factor is
# the [finite population correction](../book/glossary.md#finite-population-correction), and here it
# is 1/6. The intervals do not use this correction, so their coverage is higher than it would be in
# the field. Drawing the clusters with replacement imitates a large population instead.
#
# **How much the borrowed SD varies.** Method I draws an SD for each bootstrap replicate, and the
# paper's description can be read in two ways. So far, we have drawn the SD of one of the region's
# surveys. We could instead draw a bootstrap replicate of the region's mean SD, which varies very
# little.
#
# Table 8.7 shows how each choice changes the coverage.

# %% tags=["hide-input"]
subset, few = database[:200], settings | {"sample_sizes": [50, 200]}
variants = {
    "As above": study[study["survey"].isin(subset.covariates.index)],
    "With replacement": malnut.frison_study(subset, draw="with replacement", **few),
    "SD of the mean": malnut.frison_study(subset, sd_from="mean", **few),
}

# %% tags=["remove-input"]
compared = pd.concat(summarise(table).assign(variant=name) for name, table in variants.items())
numbered("Table 8.7")
studies.show_scores(
    compared.query("indicator == 'gam' and sample_size in (50, 200)").sort_values(
        "sample_size", kind="stable"
    ),
    "coverage",
    ["sample_size", "variant"],
    f"Coverage (%) for GAM in the first {len(subset)} surveys.",
    "variants",
)

# %% [markdown]
# ## Method I on your own survey
#
# When is a borrowed SD better than the sample's own SD? Suppose that the true SDs of a region's
# surveys have the mean $\sigma$, and that their own SD (their *spread*) is $\tau$. If we borrow
# $\sigma$, we make an error whose variance is $\tau^2$, whatever the sample size. A sample's own SD
# has the variance $s^2/2n$. So replace $s^2/2n$ by $\tau^2$ in the steps that led to equation 3.3:
#
# $$
# \mathrm{Var}\,z \approx \frac{1}{n} + \frac{z^2\tau^2}{\sigma^2} . \tag{8.4}
# $$
#
# The second term does not become smaller as the sample grows. With the sample's own SD, that term
# was $z^2/2n$. So, in a simple random sample, the borrowed SD is better only when
#
# $$
# n < \frac{\sigma^2}{2\tau^2} . \tag{8.5}
# $$
#
# If $\sigma$ is 12 mm and $\tau$ is 1 mm, the borrowed SD is better below 72 children. If $\tau$ is
# 2 mm, it is better only below 18 children.
#
# The paper does not report $\tau$. So when you give the name of a region as `sd`, the library
# assumes a value of $\tau$ that comes from a few public surveys. This assumption does not change
# the estimate, but it does change the width of the interval. Table 8.8 shows what happens when the
# assumption is wrong.

# %% tags=["remove-input"]
numbered("Table 8.8")
with folded_tables():
    verdicts.show_method_one()

# %% [markdown]
# ## Why the two papers disagree
#
# Dale found that PROBIT is more precise than the count only up to about 150 children. Frison found
# that it is more precise at every sample size. But the two papers measured precision differently.
# Dale's limits of agreement describe the real errors of the estimates. Frison's half-width
# describes the uncertainty that the interval reports.
#
# The difference matters because PROBIT's bias differs between populations, as Blanton and Bilukha
# (2013) found (cited by Frison). That variation is $V$ in equation 7.4. The limits of agreement
# include $V$, but the half-width does not. This can explain the disagreement. Figure 8.5 shows both
# measures for the same samples.

# %% tags=["remove-input"]
gam = summary.query("indicator == 'gam' and method in ('classic', 'probit')")
measures = {
    "Frison's: half-width of the interval": "half_width",
    "Dale's: limits of agreement": "agreement",
}
numbered("Figure 8.5")
show_figure(
    results.lines(
        {
            title: 100 * gam.pivot(index="sample_size", columns="method", values=name)
            for title, name in measures.items()
        },
        "Sample size",
        "Half-width (points)",
    ),
    f"Two measures of precision for GAM ({ours.lower()}).",
    "Two panels of falling curves for counting and PROBIT, one for each measure.",
)
say(
    f"By Frison's measure, PROBIT is more precise than the count up to {last_lead(gam, 'half_width')} "
    f"children. By Dale's measure, it is more precise up to {last_lead(gam, 'agreement')} children. The "
    f"largest sample in this study has {gam['sample_size'].max()} children."
)

# %% [markdown]
# ## Classifying GAM against a threshold
#
# The paper's Table 4 gives the "probability of correctly classifying" GAM as at least 5, 10 or 15%.
# It does not say what the denominator of this probability is. There are five possible measures.
#
# Take 100 made-up surveys. In 20 of them, the true GAM is at or above the threshold. A method
# classifies 15 of these 20 as "above". It also classifies 10 of the other 80 as "above". Then:
#
# - the *sensitivity* is 15 of the 20 that are truly above, or 75%;
# - the *specificity* is 70 of the 80 that are truly below, or 87.5%;
# - the *positive predictive value* is 15 of the 25 that are classified as above, or 60%;
# - the *negative predictive value* is 70 of the 75 that are classified as below, or 93%;
# - the *accuracy* is 85 correct results among all 100, or 85%.
#
# So the same results can give very different percentages. Table 8.9 shows how far each measure is
# from the paper's figures. Table 8.10 gives our results for the measure that is nearest.

# %% tags=["remove-input"]
classified = classification(study).merge(
    published("frison_classification").rename(columns={"percent": "printed"})
)
gaps = pd.Series(
    {name: (100 * classified[name] - classified["printed"]).abs().mean() for name in MEASURES}
)
meanings = [
    "among populations truly at or above the threshold, the percentage classified correctly",
    "among populations truly below the threshold, the percentage classified correctly",
    "among samples classified as at or above the threshold, the percentage that are correct",
    "among samples classified as below the threshold, the percentage that are correct",
    "among all samples, the percentage classified correctly",
]
numbered("Table 8.9", "Table 8.10")
show_table(
    pd.DataFrame(
        {
            "Measure": gaps.index.str.replace("_", " "),
            "Meaning": meanings,
            "Mean difference from Table 4 (points)": gaps.to_numpy(),
        }
    ),
    "The five measures, compared with the paper's Table 4.",
    "classification",
    {"Mean difference from Table 4 (points)": 1},
    data=classified,
    folded=True,
)
nearest = gaps.idxmin()
studies.show_scores(
    classified.query("sample_size in (25, 50, 100, 200)").sort_values(["threshold", "sample_size"]),
    nearest,
    ["threshold", "sample_size"],
    f"The {nearest.replace('_', ' ')} (%), for thresholds in percent.",
    "table_4",
    folded=True,
)
say(f"The measure that is nearest to the paper's figures is the {nearest.replace('_', ' ')}.")

# %% [markdown]
# A predictive value depends on how common high prevalence is among the surveys. Where most
# populations are above 5%, a method that always said "above" would score well at that threshold.
#
# ## Summary
#
# Here are five of Frison's findings, each with the evidence from other surveys. The figures in
# brackets are 95% limits. If they include zero, the difference could be in either direction. When
# the surveys are too few to confirm or reject a finding, that finding rests on the paper's own
# evidence.
#
# The *admitted* surveys are those that meet our inclusion criteria for data quality, and the
# surveys in one file count as one *source*. The public surveys have few SDs to borrow from each
# other, so they test Method I more severely than the paper did. Synthetic surveys show what follows
# from our assumptions, so they cannot replicate a finding. [Appendix
# A](reproduction.ipynb#which-conclusions-hold) gives the rules, the assumptions and all the
# figures.

# %% tags=["remove-input"]
runs = with_and_without(
    database, study, independent, rerun=lambda sound: malnut.frison_study(sound, **settings)
)
numbered()
audit.show_findings("frison", database, runs, settings["index"])

# %% [markdown]
# ## Exercises
#
# **Exercise 8.1** (think). One method's intervals have a half-width of 3 points and a coverage of
# 80%. Another method's intervals have a half-width of 5 points and a coverage of 96%. A report
# calls the first method "more precise". What would you ask before choosing it?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Ask for its bias and its limits of agreement, which show how large its real errors are. A
# half-width is only the uncertainty that a method reports. The first method's interval does not
# contain the truth in one survey out of five. Compare widths only between intervals that have about
# the same coverage.
#
# </details>
#
# **Exercise 8.2** (compute). The table `study` has the results for each population. For PROBIT's
# GAM in samples of 200, plot the coverage against the bias. In what percentage of the populations
# is the coverage under 80%?

# %% tags=["hide-cell"]
# By equation 8.3, coverage should fall as the bias moves away from zero, in either direction. So the
# mean coverage can be good even when the coverage in some populations is poor.
# Figure: a point for each population, with its bias across and its coverage upwards.
each = study.query("method == 'probit' and indicator == 'gam' and sample_size == 200")
axes = sns.scatterplot(x=100 * each["bias"], y=100 * each["coverage"], s=12)
axes.set(xlabel="Bias in GAM (points)", ylabel="Coverage (%)")
print(f"Mean coverage {each['coverage'].mean():.0%}")
print(f"Under 80% in {(each['coverage'] < 0.8).mean():.0%} of the populations")

# %% [markdown]
# **Exercise 8.3** (compute). Use the [root mean squared
# error](../book/glossary.md#root-mean-squared-error) in `summary`. At what sample sizes is the
# borrowed SD more accurate for GAM than the sample's own?

# %% tags=["hide-cell"]
# The borrowed SD is more accurate where this ratio is below 1. By equation 8.5, that should happen only
# in the smallest samples, unless the surveys' SDs are very similar.
rmse = summary.query("indicator == 'gam'").pivot(
    index="sample_size", columns="method", values="rmse"
)
(rmse["probit-fixed-sd"] / rmse["probit"]).round(2).to_frame("RMSE, borrowed SD ÷ own SD")

# %% [markdown]
# **Exercise 8.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`, and use it as the population. How often do the count's interval and PROBIT's cover
# GAM by MUAC, in samples of 50 and of 200?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# kabul = malnut.read_survey("kabul")
# study = malnut.frison_study([kabul], sample_sizes=[50, 200], replicates=1000)
# rows = study.query("indicator == 'gam' and method in ('classic', 'probit')")
# for row in rows.itertuples():
#     print(
#         f"{row.method}, n = {row.sample_size}: bias {100 * row.bias:.1f}, "
#         f"half-width {100 * row.half_width:.1f}, coverage {row.coverage:.0%}"
#     )
# ```
#
# ```text
# classic, n = 50: bias -0.2, half-width 9.5, coverage 98%
# probit, n = 50: bias -0.6, half-width 6.5, coverage 96%
# classic, n = 200: bias -0.1, half-width 4.6, coverage 98%
# probit, n = 200: bias -0.6, half-width 3.1, coverage 96%
# ```
#
# In this population, PROBIT's bias is small compared with its half-width. So its interval is
# narrower than the count's, and still has good coverage. The count's coverage is above 95%, partly
# because every sample contains 25 of the survey's 30 clusters.
#
# </details>
