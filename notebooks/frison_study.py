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
# be trusted, and can it tell whether GAM has passed a threshold?
#
# After this chapter you will be able to:
#
# - judge an interval by its coverage as well as its width;
# - compare PROBIT with a borrowed SD and with the sample's own;
# - explain why two papers disagree about PROBIT's precision.

# %% tags=["parameters"]
# malnut run frison_study -p surveys my_folder
surveys = None  # a folder or a stacked file; None uses synthetic surveys
survey_column = None  # the column that tells stacked surveys apart
covariates = None  # a table of survey, region, livelihood, residence and date
columns = None  # unrecognised headings, like {"muac": "muac1"}
survey_count = None  # how many synthetic surveys; None as in the paper
repeats = None  # samples of each size; None as in the paper
workers = None  # how many processes; None uses every core
seed = 1  # fixes the random numbers
index = None  # "muac" or "whz"; None takes MUAC if it is there
independent = False  # True if the surveys stacked in a file were separate fieldwork

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import malnut
from malnut.display import (
    number,
    percent,
    pick,
    results,
    say,
    show_figure,
    show_table,
    start_chapter,
    studies,
    verdicts,
)
from malnut.evidence import conclusions, published, stored, with_and_without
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

start_chapter()

# %% [markdown]
# ## The design
#
# [Frison et al. (2017)](../book/references.md#frison-2017) treat each of 852 surveys as a
# population. From each they draw 25 clusters, and 1 to 8 children in each cluster. Here is one such
# sample of 50.

# %%
rng = np.random.default_rng(seed)
source = malnut.synthetic_surveys(1)[0].data[["cluster", "muac"]].dropna()
chosen = rng.choice(source["cluster"].unique(), 25, replace=False)
small = source[source["cluster"].isin(chosen)].groupby("cluster").sample(2, random_state=rng)
fit = pick(malnut.estimate(malnut.read_survey(small), method="probit", seed=seed), "probit")
np.array([fit.lower, fit.upper, np.mean(source["muac"] < 125)])

# %% [markdown]
# Those are PROBIT's limits and the truth. Over many samples, **coverage** is the share of
# intervals that contain the truth, and Frison's **precision** is their mean half-width. The full
# study draws 100 samples at each of 8 sizes, making 681,600, and gives each a
# [bootstrap](bootstrap.ipynb) of 2,000 replicates. Oedema plays no part.
#
# | In the paper | Here | What it is |
# | --- | --- | --- |
# | Classic | Classic, logit | the count with logit limits; a sample with no case is a miss |
# | | Classic, Wald | the count ± 1.96 standard errors |
# | | Classic | the count with [this book's interval](classic.ipynb) |
# | Method I | PROBIT, fixed SD | the sample's mean, with the SD of the region's surveys |
# | Method II | PROBIT | the sample's mean and SD |
# | | Bayesian PROBIT | [this book's own](bayesian_probit.ipynb) |
#
# The paper says that its classic interval used cluster-adjusted standard errors, but not what form
# it took. Logit and Wald are two readings. We compare the paper with the logit, which we chose
# for its likeness to Table 2, so agreement there is not an independent check.
#
# A region's SD is the mean of its surveys' SDs, weighted by effective sample size and
# bootstrapped. Where a cluster has too few children, we take them all and repeat some.
#
# ## The surveys
#
# The paper's surveys are private, so a synthetic database stands in, with the shapes shown in
# [Dale's study](dale_study.ipynb). Its inputs are listed near the end of this chapter.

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
studies.show_database(database, study)
ours = "Synthetic" if database.synthetic else "Your surveys"
match = beside_frison(describe(database))
show_table(
    match[["quantity", "printed", "ours"]].set_axis(["Feature", "Paper", ours], axis=1),
    "The database beside the paper's description of its own.",
    "database",
    dict.fromkeys(["Paper", ours], lambda value: number(value, 0 if value >= 50 else 1)),
)
main = summary[~summary["method"].isin(READINGS)]

# %% [markdown]
# ## Bias and precision

# %% tags=["remove-input"]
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
# A narrow interval is a virtue only if it contains the truth.

# %% tags=["remove-input"]
printed = published("frison_coverage").replace({"method": {"classic": "classic-logit"}})
beside = summary.merge(printed.rename(columns={"coverage_percent": "printed"}), how="left")
studies.show_scores(
    beside,
    "coverage",
    ["indicator", "sample_size"],
    f"Coverage (%), after Frison's Table 2 ({ours.lower()}).",
    "coverage",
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
# With no case in a sample, there is no logit interval and the Wald one has no width. That is why
# both miss SAM so often. That is a fault of the interval, not of counting. PROBIT's interval
# shrinks around a biased value, so it tends to cover less as the sample grows.

# %% tags=["remove-input"]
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
# a large population instead.
#
# **The borrowed SD's spread.** Method I draws an SD for each replicate. That may mean an SD of
# one of the region's surveys, as above, or of their bootstrapped mean, which hardly varies.

# %%
subset = database[:200]
variants = {
    "As above": study[study["survey"].isin(subset.covariates.index)],
    "With replacement": malnut.frison_study(subset, draw="with replacement", **settings),
    "SD of the mean": malnut.frison_study(subset, sd_from="mean", **settings),
}

# %% tags=["remove-input"]
compared = pd.concat(summarise(table).assign(variant=name) for name, table in variants.items())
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
# Given a region as `sd`, Method I needs to know how much the SD varies from survey to survey. The
# paper does not print that, so this book assumes a figure, taken from a few public surveys. It leaves
# the estimate alone, but the interval's width depends on it.

# %% tags=["remove-input"]
verdicts.show_method_one()

# %% [markdown]
# ## Why the two papers disagree
#
# Blanton and Bilukha (2013), as cited by Frison, found that PROBIT's bias differs between
# populations. That can explain a disagreement.
#
# Dale found that PROBIT loses its lead near 150 children, and Frison that it never does. They
# measured different things. Dale's limits of agreement describe the real errors, bias included.
# Frison's half-width describes what the interval claims. Here are both, on the same runs.

# %% tags=["remove-input"]
gam = summary.query("indicator == 'gam' and method in ('classic', 'probit')")
measures = {
    "Frison's: half-width of the interval": "half_width",
    "Dale's: limits of agreement": "agreement",
}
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
)
nearest = gaps.idxmin()
studies.show_scores(
    classified.query("sample_size in (25, 50, 100, 200)").sort_values(["threshold", "sample_size"]),
    nearest,
    ["threshold", "sample_size"],
    f"The nearest is the {nearest.replace('_', ' ')} (%), for thresholds in percent.",
    "table_4",
)

# %% [markdown]
# A predictive value depends on how common high prevalence is among the surveys. Where most
# populations are above 5%, a method that always said "above" would score well at that threshold.
#
# ## Which conclusions hold?
#
# Frison's conclusions rest on 852 real surveys of MUAC. A verdict here says whether one carries over
# to synthetic surveys, to a few public ones or to yours, not whether it was true of Frison's.

# %% tags=["remove-input"]
verdicts.show_rules(database, [settings["index"]])

# %%
runs = with_and_without(
    database, study, independent, rerun=lambda sound: malnut.frison_study(sound, **settings)
)
judged = {rule: conclusions.judge(conclusions.FRISON, rows) for rule, rows in runs.items()}

# %% tags=["remove-input"]
verdicts.show_verdicts(
    conclusions.FRISON,
    verdicts.titled(ours, judged) | verdicts.public_verdicts(f"frison {settings['index']}"),
    f"Frison's conclusions, tested by {settings['index'].upper()}.",
    "conclusions",
    [
        "A lead is PROBIT's advantage in half-width or coverage; widths are set against the logit "
        f"interval. 'About as well' means typical errors within {conclusions.SIMILAR}%.",
        "Each public survey borrows its SD from the others only. Those are few, and may be of another "
        "or an unknown region, which is a harder test of Method I than the paper's.",
    ],
    paper="frison",
)
verdicts.caution_on_sources(runs["all"])
studies.show_scores(
    stored("frison").query("sample_size in (25, 50, 100, 200)"),
    "coverage",
    ["index", "draw", "indicator", "sample_size"],
    "Coverage (%) on all the public surveys, admitted or not (stored). Each survey counts once "
    "here, so the states of one Nigerian survey dominate WHZ. That flatters the Bayesian PROBIT, "
    "whose prior also comes from these surveys; its own chapter has the fair test.",
    "public_coverage",
    folded=True,
)

# %% [markdown]
# "Too few surveys to say" leaves a conclusion standing on the paper's own evidence. The public surveys
# are the few that happen to be public, and their limits cannot allow for that. The rule on data
# quality was written after we had seen results without it, which is why both are shown.
#
# A count is unbiased when every sample is kept. The paper reports an upward bias in the smallest
# samples, and leaving out those that have no case, and so no logit interval, would give one.
#
# ## What the synthetic verdicts rest on
#
# The limits of a synthetic verdict allow for chance, but not for a wrong input. Here are the inputs,
# and what happens to the verdicts by MUAC when each is changed.

# %% tags=["remove-input"]
verdicts.show_inputs()
verdicts.show_sensitivity("frison")

# %% [markdown]
# ## Summary
#
# - PROBIT's intervals are narrow partly because they leave out its bias. Where the curve does not
#   fit, they cover less than 95%, and less still as the sample grows.
# - The count's coverage of rare outcomes depends on its interval. This book's has limits even when
#   a sample has no case.
# - A borrowed SD helps only while the sample's own is less certain than the differences between
#   surveys. Any verdict on Method I depends on how large those are.
#
# ## Exercises
#
# **1.** In samples of 50, what share of the populations get GAM coverage below 80% from PROBIT?

# %% tags=["hide-cell"]
each = study.query("method == 'probit' and indicator == 'gam' and sample_size == 50")
say(
    f"{percent((each['coverage'] < 0.8).mean(), 0)}, though the average coverage is "
    f"{percent(each['coverage'].mean(), 0)}. An average hides the populations that the curve "
    "does not fit."
)

# %% [markdown]
# **2.** At what sample sizes is the borrowed SD more accurate for GAM than the sample's own?

# %% tags=["hide-cell"]
errors = summary.query("indicator == 'gam'").pivot(
    index="sample_size", columns="method", values="rmse"
)
better = errors.index[errors["probit-fixed-sd"] < errors["probit"]]
say(f"At n = {', '.join(map(str, better))}." if len(better) else "At none of those tried.")
