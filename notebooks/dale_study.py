# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Dale's study: when does PROBIT beat counting?
#
# [PROBIT](probit.ipynb) is the more precise in a perfectly normal population. Real populations
# are not perfectly normal. Is it still worth using, and up to what sample size?
#
# After this chapter you will be able to:
#
# - test an estimator by simulation, where the truth is known;
# - read bias and limits of agreement;
# - rerun the study of [Dale et al. (2013)](../book/references.md#dale-2013) on your own surveys.

# %% tags=["parameters"]
# malnut run dale_study -p surveys my_folder
surveys = None  # a folder or a stacked file; None uses synthetic surveys
survey_column = None  # the column that tells stacked surveys apart
covariates = None  # a table of survey, region, livelihood, residence and date
columns = None  # unrecognised headings, like {"muac": "muac1"}
survey_count = None  # how many synthetic surveys; None as in the paper
repeats = None  # samples of each size; None as in the paper
workers = None  # how many processes; None uses every core
seed = 1  # fixes the random numbers
independent = False  # True if the surveys stacked in a file were separate fieldwork

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr

import malnut
from malnut.display import (
    number,
    points,
    say,
    show_figure,
    show_table,
    start_chapter,
    studies,
    verdicts,
)
from malnut.evidence import AS_ASSUMED, WHZ_KEPT, conclusions, published, stored, with_and_without
from malnut.studies import beside_dale, dale, describe, last_lead, shapes, summarise
from malnut.teaching import surveys_or_synthetic

start_chapter()

# %% [markdown]
# ## The design
#
# Nobody knows a real district's true prevalence. So Dale made each of 560 real surveys into a
# population of 17,000 children, by drawing from it with replacement, and then surveyed that
# population again and again. Here is one population, surveyed 150 times with 50 children each.

# %%
rng = np.random.default_rng(seed)
source = malnut.synthetic_surveys(1, like="dale")[0].data["muac"].dropna()
population = rng.choice(source, 17_000)
samples = np.array([rng.choice(population, 50, replace=False) for _ in range(150)])
estimates = ndtr((125 - samples.mean(axis=1)) / samples.std(axis=1, ddof=1))
errors = estimates - np.mean(population < 125)

# %% [markdown]
# Two numbers sum up the errors. **Bias** is their mean; in this book it is always estimate minus
# truth. Dale's **precision** is 1.96 times their SD, the half-width of the [limits of
# agreement](comparing_surveys.ipynb).

# %%
np.round(100 * np.array([errors.mean(), 1.96 * errors.std(ddof=1)]), 1)

# %% [markdown]
# The full study does that for 560 populations, 15 sample sizes and 150 repeats, which is 1.26
# million surveys. We run it for each index, both with and without the children who have oedema.
#
# We depart from the paper in one respect. Dale's main analysis kept the WHZ of children with
# oedema, and a second left those children out. This book sets their WHZ aside, because oedema adds
# weight: they count as cases, but are not in the curve. The effect is measured below.
#
# To Dale's methods we add [this book's Bayesian PROBIT](bayesian_probit.ipynb). Its prior comes from
# the public surveys, so its own chapter has the fair test on those.
#
# ## The surveys
#
# Dale's surveys are private. In their place we generate a synthetic database to match the paper's
# Table 1, which describes the data. It is not matched to any of the paper's results.

# %%
database = surveys_or_synthetic(
    surveys, survey_count or 560, "dale", seed, covariates, survey_column, columns
)
study = malnut.dale_study(database, replicates=repeats or 150, seed=seed, workers=workers)
summary = summarise(study)

# %% tags=["remove-input"]
studies.show_database(database, study)
described = describe(database)
match = beside_dale(described)
match = match.assign(
    cell=[f"{number(row.ours, 1)} [{row.percent:.1f}]" for row in match.itertuples()],
    Indicator=match["indicator"].str.upper() + " by " + match["index"].str.upper(),
)
wide = match.pivot(index="Indicator", columns="statistic", values="cell")[
    match["statistic"].unique()
]
show_table(
    wide.drop(columns="mean").rename(columns=str.capitalize).reset_index(),
    "Prevalence (%) across the surveys, with Dale's Table 1 in square brackets.",
    "database",
    data=match.drop(columns=["cell", "Indicator"]),
)

# %% [markdown]
# PROBIT's errors depend on the shapes of the distributions, which the paper does not describe.
# Those are modelled on the public surveys that `malnut fetch` downloads. Every figure from the
# public surveys in this chapter is stored, not computed in this build.

# %% tags=["remove-input"]
ours = "Synthetic" if database.synthetic else "Your surveys"
studies.show_shapes({ours: shapes(described), "Public surveys": stored("shapes")})

# %% [markdown]
# ## Bias

# %% tags=["remove-input"]
first_index = sorted(study["index"].unique())[0]
show_figure(
    studies.error_scatter(*dale.example_errors(database, first_index, seed=seed)),
    f"After Dale's Figure 1, with the sign reversed: errors of Box-Cox PROBIT for GAM by "
    f"{first_index.upper()}, in 20 samples of 250 from each population ({ours.lower()}).",
    "A cloud of errors that widens as the true prevalence rises.",
)
printed = published("dale_bias").assign(
    printed=lambda table: -table.pop("true_minus_estimate_points")
)
beside = summary.query("oedema").merge(printed, how="left")
keys = ["index", "indicator", "sample_size"]
studies.show_scores(
    beside.query("sample_size in (50, 500)"),
    "bias",
    keys,
    f"Bias in percentage points ({ours.lower()}), beside Dale's Tables 3 and 4 with their signs "
    "reversed.",
    "bias_in_brief",
    2,
)
studies.show_scores(
    beside, "bias", keys, "Tables 3 and 4 at all 15 sample sizes.", "bias", 2, folded=True
)

# %% [markdown]
# Counting has no bias. PROBIT's changes little with the sample size, because it comes from the
# population's shape. In the paper's Table 4, the power-transformed MAM column repeats the GAM
# column in every row, so those printed figures are probably not MAM's. [The
# scorecard](reproduction.ipynb) says which printed figures agree with ours.
#
# The truth here counts children with oedema as severe cases, and PROBIT cannot see them. Leaving
# them out of the populations shows how much of the bias is theirs. In the synthetic database that
# is an input and no discovery: oedema was added until SAM matched Dale's Table 1.

# %% tags=["remove-input"]
studies.show_scores(
    summary.query("sample_size == 200 and indicator != 'mam'").sort_values(["index", "indicator"]),
    "bias",
    ["index", "indicator", "oedema"],
    "Bias in samples of 200, with and without oedema in the population.",
    "oedema",
    2,
)

# %% [markdown]
# ## Precision

# %% tags=["remove-input"]
show_figure(
    studies.score_lines(summary.query("oedema"), "agreement", "Half-width (points)"),
    f"After Dale's Figure 2: half-width of the 95% limits of agreement ({ours.lower()}). Monte Carlo "
    f"error is at most {points(summary['agreement_mc'].max(), 2)}.",
    "Falling curves for each indicator and index. Counting keeps improving with sample size, "
    "while the PROBIT curves level off.",
)
leads = pd.DataFrame(
    [
        (
            index.upper(),
            indicator.upper(),
            last_lead(rows, "agreement"),
            300 if indicator == "mam" else 150,
        )
        for (index, indicator), rows in summary.query("oedema").groupby(["index", "indicator"])
    ],
    columns=["Index", "Indicator", "PROBIT leads up to n", "In the paper, below n"],
)
show_table(
    leads,
    "How long PROBIT stays the more precise. Zero means that it never is.",
    "leads",
    data=summary,
)

# %% [markdown]
# The errors are pooled over populations, each with a bias of its own. No sample size removes
# those differences, so PROBIT's curve levels off while the count's keeps falling.
#
# ## Which conclusions hold?
#
# Dale's conclusions rest on 560 real surveys. Ours rest on synthetic surveys, which can only give
# back what was put into them, on a few public ones, and on yours if you supply them. A verdict here
# says whether a conclusion carries over to those, not whether it was true of Dale's.

# %% tags=["remove-input"]
verdicts.show_rules(database, ["muac", "whz"])

# %%
runs = with_and_without(database, study, independent)
judged = {rule: conclusions.judge(conclusions.DALE, rows) for rule, rows in runs.items()}

# %% tags=["remove-input"]
verdicts.show_verdicts(
    conclusions.DALE,
    verdicts.titled(ours, judged) | verdicts.public_verdicts("dale"),
    "Dale's conclusions, tested.",
    "conclusions",
    ["A lead is how much narrower PROBIT's limits of agreement are than the count's."],
    paper="dale",
)
verdicts.caution_on_sources(runs["all"])
studies.show_scores(
    stored("dale").query("oedema and sample_size == 200"),
    "bias",
    ["index", "indicator"],
    "Bias in samples of 200 from all the public surveys, admitted or not (stored). Each survey "
    "counts once here, so the states of one Nigerian survey dominate WHZ.",
    "public_bias",
    2,
    folded=True,
)

# %% [markdown]
# "Too few surveys to say" leaves a conclusion standing on the paper's own evidence. The public surveys
# are the few that happen to be public, and their limits cannot allow for that. The rule on data
# quality was written after we had seen results without it, which is why both are shown.
#
# ## What the synthetic verdicts rest on
#
# The limits of a synthetic verdict allow for chance, but not for a wrong input. Here are the inputs,
# and what happens when each is changed.

# %% tags=["remove-input"]
verdicts.show_inputs()
verdicts.show_sensitivity("dale")
set_aside, kept = (verdicts.synthetic_figure("dale", name, 1) for name in (AS_ASSUMED, WHZ_KEPT))
say(
    "Keeping the WHZ of children with oedema, as Dale did, takes the bias for GAM by WHZ from "
    f"{set_aside:+.2f} to {kept:+.2f} points in these runs. The synthetic children carry no extra "
    "fluid, so in real ones the effect may differ."
)

# %% [markdown]
# ## Where it fails
#
# The samples are simple random, which field surveys seldom are; [Frison's
# study](frison_study.ipynb) adds clusters. And a population made from one survey inherits that
# survey's chance bumps as if they were real, which counts against any smooth curve.
#
# ## Summary
#
# - PROBIT's advantage is in small samples. It ends where chance error falls below the bias that
#   differs between populations.
# - Assuming an SD of 1 understates wasting wherever the real SD is larger.
# - Oedema is invisible to PROBIT, and matters wherever it is a sizeable part of SAM.
# - A verdict needs many independent sources. One from synthetic surveys is only as good as their
#   inputs.
#
# ## Exercises
#
# **1.** Dale suggests subtracting the average bias from PROBIT's estimates. How much of the error
# would that remove, for GAM in samples of 500?

# %% tags=["hide-cell"]
row = summary.query(
    "oedema and method == 'probit' and indicator == 'gam' and sample_size == 500"
).iloc[0]
say(
    f"The typical error by {row['index'].upper()} would go from {points(row['rmse'], 2)} to "
    f"{points(row['agreement'] / 1.96, 2)}. The rest is chance, and bias that differs between "
    "populations."
)

# %% [markdown]
# **2.** In what share of the populations does PROBIT *under*estimate GAM?

# %% tags=["hide-cell"]
each = study.query("oedema and method == 'probit' and indicator == 'gam' and sample_size == 500")
say(
    *(
        f"By {index.upper()}, {(rows['bias'] < 0).mean():.0%}."
        for index, rows in each.groupby("index", observed=True)
    )
)
