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
# [Frison et al. (2017)](../book/references.md#frison-2017) say that with as few as 50 children PROBIT
# does both jobs better than the count. They advise against subtracting its average bias, because
# single surveys err in both directions.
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
from malnut.evidence import published, with_and_without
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
# ## The study in miniature
#
# [Chapter 7](dale_study.ipynb) tested estimates, in simple random samples. [Frison et al.
# (2017)](../book/references.md#frison-2017) test intervals too, in samples of
# [clusters](../book/glossary.md#cluster). They treat each of 852 surveys as a population, and draw
# from it 25 clusters, with 1 to 8 children in each. Our miniature has one
# [synthetic](../book/glossary.md#synthetic) survey of [MUAC](../book/glossary.md#muac), and takes
# two children from a cluster.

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
# Figure 8.1 shows the first 100 intervals. If they keep their promise, about five should miss.

# %% tags=["remove-input"]
numbered("Figure 8.1")
show_figure(
    studies.interval_ladder(lower[:100], upper[:100], truth),
    "PROBIT's 95% intervals in 100 samples of 50 children from one synthetic population.",
    "A row of upright intervals. Most cross a level line at the truth, and a few thick ones do not.",
)

# %% [markdown]
# ## Scoring the intervals
#
# Take $R$ samples, with lower limits $l$ and upper limits $u$, from a population whose true
# [prevalence](../book/glossary.md#prevalence) is $p$. The
# [coverage](../book/glossary.md#coverage-of-an-interval) $C$ is the share of intervals that contain
# the truth, and Frison's [precision](../book/glossary.md#precision) $e$ is their mean half-width:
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
# Coverage is a share of $R$ independent trials, so its [Monte Carlo
# error](../book/glossary.md#monte-carlo-error) is that of any share:
#
# $$
# \mathrm{SE}_{\mathrm{MC}} = \sqrt{\frac{C(1-C)}{R}} . \tag{8.2}
# $$
#
# With 100 samples and a coverage of 95% that is 2.2 points, too much to judge one population by.
# Over many populations the errors combine as in equation 7.3, and become small. Here are the
# miniature's scores, with the [bias](../book/glossary.md#bias) and [limits of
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
# `frison_study` does all of this. It draws its own samples, so in Table 8.1 its scores and ours should
# differ only by chance.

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
    "The synthetic miniature scored twice. Coverage is in percent, and the rest in points.",
    "miniature",
    notes=[
        f"The Monte Carlo errors are the library's; by hand, equation 8.2 gives "
        f"{100 * by_hand['coverage_mc']:.2f} for the coverage. Two runs seldom differ by more than "
        "three such errors."
    ],
)

# %% [markdown]
# ## The full study
#
# The full study draws 100 samples at each of 8 sizes from every survey, making 681,600, and gives
# each a bootstrap of 2,000 replicates. [Oedema](../book/glossary.md#oedema) plays no part. Table 8.2
# names the methods.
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
# The paper says that its classic interval used cluster-adjusted standard errors, but not what form
# it took. Logit and Wald are two readings. We compare the paper with
# the logit, which we chose for its likeness to the paper's Table 2, so agreement there is not an
# independent check. A sample with no case has no logit interval, and counts as a miss.
#
# A region's [SD](../book/glossary.md#standard-deviation-sd) is the mean of its surveys' SDs,
# weighted by [effective sample size](../book/glossary.md#effective-sample-size) and bootstrapped.
# Where a cluster has too few children, we take them all and repeat some.
#
# </details>
#
# The paper's surveys are private. Unless you supply your own, a synthetic database stands in, with
# the shapes of Chapter 7. Table 8.3 sets the database beside the paper's.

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
numbered("Table 8.3")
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
# Figure 8.2 shows each method's bias for GAM and [SAM](../book/glossary.md#sam). A level line is a
# bias that more children will not remove. Figure 8.3 shows how the intervals narrow all the same.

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
# A narrow interval is a virtue only if it contains the truth. In Figure 8.4, a method that keeps its
# promise stays on or above the dotted line at 95%. Table 8.4 holds the numbers.

# %% tags=["remove-input"]
printed = published("frison_coverage").replace({"method": {"classic": "classic-logit"}})
beside = summary.merge(printed.rename(columns={"coverage_percent": "printed"}), how="left")
numbered("Figure 8.4", "Table 8.4")
show_figure(
    studies.score_lines(beside, "coverage", "Coverage (%)", reference=95),
    f"Coverage by sample size ({ours.lower()}). Dashed lines are Frison's Table 2, by MUAC, "
    "whose classic column has the colour of the logit reading. Each panel has its own scale.",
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
        f"For {name.upper()}, the logit reading is on average {off[name, 'classic-logit']:.1f} points "
        f"from the paper's classic column, and the Wald reading {off[name, 'classic-wald']:.1f}."
        for name in ("gam", "sam")
    )
)

# %% [markdown]
# **Why the count can miss.** With no case in a sample, there is no logit interval and the Wald one
# has no width. If SAM is 2%, then $0.98^{25}$, or 60%, of random samples of 25 have no case, so
# neither can cover more than 40%. That is a fault of the interval, not of counting: the
# interval of [Chapter 2](classic.ipynb) has limits even with no case.
#
# **Why PROBIT can miss.** Suppose that an estimate has normal errors, with the bias $B$ and the
# standard error SE. Its interval covers when the error is within 1.96 SE of zero. Measured in SEs,
# the error is centred on $B/\mathrm{SE}$, so the share of errors in that range is
#
# $$
# \begin{aligned}
# C \approx {} & \Phi(1.96 - B/\mathrm{SE}) \\
# & - \Phi(-1.96 - B/\mathrm{SE}) .
# \end{aligned} \tag{8.3}
# $$
#
# Here it is for a bias of none, a half, one and two standard errors.

# %%
shift = np.array([0, 0.5, 1, 2])
np.round(stats.norm.cdf(1.96 - shift) - stats.norm.cdf(-1.96 - shift), 2)

# %% [markdown]
# Four times the children halve SE and leave $B$ alone, which moves us one step along that row. So
# PROBIT's interval shrinks around a biased value, and tends to cover less as the sample grows.
#
# Table 8.5 and its lettered companions break the scores down by true GAM, and by region where that
# is known.

# %% tags=["remove-input"]
numbered("Table 8.5")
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
# **Drawing the clusters.** Taking 25 of a survey's 30 clusters leaves little to chance, and the
# sample is then close to the "truth" that it is judged against. Drawing with replacement imitates
# a large population instead. (Drawing $m$ of $M$ clusters without replacement multiplies the
# [variance](../book/glossary.md#variance) that comes from the choice of clusters by $1 - m/M$, here a
# sixth. The intervals take no account of that.)
#
# **The borrowed SD's spread.** Method I draws an SD for each replicate. That may mean an SD of
# one of the region's surveys, as above, or of their bootstrapped mean, which hardly varies.
#
# Table 8.6 shows what each choice does to the coverage.

# %% tags=["hide-input"]
subset, few = database[:200], settings | {"sample_sizes": [50, 200]}
variants = {
    "As above": study[study["survey"].isin(subset.covariates.index)],
    "With replacement": malnut.frison_study(subset, draw="with replacement", **few),
    "SD of the mean": malnut.frison_study(subset, sd_from="mean", **few),
}

# %% tags=["remove-input"]
compared = pd.concat(summarise(table).assign(variant=name) for name, table in variants.items())
numbered("Table 8.6")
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
# When is a borrowed SD better than the sample's own? Let the true SDs of a region's surveys vary
# round $\sigma$, with an SD of their own, $\tau$. Borrowing $\sigma$ then makes an error with the
# variance $\tau^2$, whatever the sample size. In the steps that led to equation 3.3, put that in
# place of the $s^2/2n$ of a sample's own SD:
#
# $$
# \mathrm{Var}\,z \approx \frac{1}{n} + \frac{z^2\tau^2}{\sigma^2} . \tag{8.4}
# $$
#
# The second term never shrinks. In a simple random sample it is less than the $z^2/2n$ that it
# replaces only while
#
# $$
# n < \frac{\sigma^2}{2\tau^2} . \tag{8.5}
# $$
#
# With $\sigma = 12$ mm, that is 72 children if $\tau$ is 1 mm, and only 18 if it is 2 mm.
#
# The paper does not print $\tau$. So, given a region as `sd`, this book assumes a figure, taken from
# a few public surveys. It leaves the estimate alone, but the interval's width depends on it. In
# Table 8.7, each row shows what happens when the assumption is wrong.

# %% tags=["remove-input"]
numbered("Table 8.7")
with folded_tables():
    verdicts.show_method_one()

# %% [markdown]
# ## Why the two papers disagree
#
# Blanton and Bilukha (2013), as cited by Frison, found that PROBIT's bias differs between
# populations. That can explain a disagreement.
#
# Dale found that PROBIT loses its lead near 150 children, and Frison that it never does. They
# measured different things. Dale's limits of agreement describe the real errors.
# Frison's half-width describes what the interval claims. Only the first includes the differences in
# bias, $V$ in equation 7.4. Figure 8.5 shows both, on the same runs.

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
    f"By Frison's measure PROBIT leads up to n = {last_lead(gam, 'half_width')}, and by Dale's up "
    f"to n = {last_lead(gam, 'agreement')}. The largest size tried is 200."
)

# %% [markdown]
# ## Has GAM passed a threshold?
#
# The paper's Table 4 gives the "probability of correctly classifying" GAM as at least 5, 10 or
# 15%, without saying what it is conditional on. There are five candidates.
#
# Take 100 made-up surveys. In 20, GAM is truly at or above the threshold, and a method calls 15 of
# those "above". It also calls 10 of the other 80 "above". Then:
#
# - its *sensitivity* is 15 of the 20 that are above, or 75%;
# - its *specificity* is 70 of the 80 that are below, or 87.5%;
# - its *positive predictive value* is 15 of the 25 called above, or 60%;
# - its *negative predictive value* is 70 of the 75 called below, or 93%;
# - its *accuracy* is 85 of all 100 calls.
#
# So the choice matters. Table 8.8 says how far each measure is from the paper's figures, and
# Table 8.9 shows the nearest.

# %% tags=["remove-input"]
classified = classification(study).merge(
    published("frison_classification").rename(columns={"percent": "printed"})
)
gaps = pd.Series(
    {name: (100 * classified[name] - classified["printed"]).abs().mean() for name in MEASURES}
)
meanings = [
    "of populations at or above it, the share so called",
    "of populations below it, the share so called",
    "of those called at or above, the share that are",
    "of those called below, the share that are",
    "of all calls, the share that are right",
]
numbered("Table 8.8", "Table 8.9")
show_table(
    pd.DataFrame(
        {
            "Measure": gaps.index.str.replace("_", " "),
            "Meaning": meanings,
            "Mean gap to Table 4 (points)": gaps.to_numpy(),
        }
    ),
    "Which measure resembles the paper's?",
    "classification",
    {"Mean gap to Table 4 (points)": 1},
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
say(f"The nearest is the {nearest.replace('_', ' ')}.")

# %% [markdown]
# A predictive value depends on how common high prevalence is among the surveys. Where most
# populations are above 5%, a method that always said "above" would score well at that threshold.
#
# ## Summary
#
# Here are five of Frison's findings, and whether they carry over to other surveys. We cite synthetic
# ones only where no input that we varied changed the answer, and public ones that pass a check of
# quality. The public ones give few SDs to borrow, which is a harder test than the paper's.
# [Appendix A](reproduction.ipynb#which-conclusions-hold) has the rules and the figures.

# %% tags=["remove-input"]
runs = with_and_without(
    database, study, independent, rerun=lambda sound: malnut.frison_study(sound, **settings)
)
numbered()
audit.show_findings("frison", database, runs, settings["index"])

# %% [markdown]
# ## Exercises
#
# **Exercise 8.1** (think). One method's intervals have a half-width of 3 points and cover 80% of the
# time. Another's have 5 points and cover 96%. A report calls the first "more precise". What would
# you ask before choosing it?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Ask how large its real errors are, by its limits of agreement and its bias. A half-width is only
# what a method claims, and the first one's claim is wrong in one survey of five. Compare widths
# only between intervals that cover about equally well.
#
# </details>
#
# **Exercise 8.2** (compute). The table `study` has each population's own scores. For PROBIT's GAM
# in samples of 200, draw coverage against bias. What share of the populations get under 80%?

# %% tags=["hide-cell"]
# By equation 8.3, expect coverage to fall away on both sides of zero bias. An average coverage hides
# the populations that the curve does not fit.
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
# It is the more accurate wherever this ratio is below 1. By equation 8.5, expect that only in the
# smallest samples, if at all, unless the surveys' SDs are much alike.
rmse = summary.query("indicator == 'gam'").pivot(
    index="sample_size", columns="method", values="rmse"
)
(rmse["probit-fixed-sd"] / rmse["probit"]).round(2).to_frame("Ratio")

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
# In this population PROBIT's bias is small beside its half-width, so its interval is narrower and
# still covers. The count's covers more than it promises, partly because 25 of the survey's 30
# clusters are in every sample.
#
# </details>
