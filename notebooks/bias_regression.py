# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. What drives PROBIT's bias?
#
# If PROBIT errs more in some regions or among displaced people, a survey there could be
# corrected, or done another way. Which features of a survey go with the error?
#
# After this chapter you will be able to:
#
# - regress simulated errors on the features of their surveys;
# - see why many samples from few surveys give falsely narrow intervals.

# %% tags=["parameters"]
# malnut run bias_regression -p surveys my_folder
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
    METHOD_NAMES,
    number,
    p_value,
    regressions,
    say,
    show_figure,
    show_table,
    start_chapter,
    studies,
    verdicts,
)
from malnut.evidence import RULE, faults, published, with_and_without
from malnut.studies import (
    FEWEST_SOURCES,
    SMALL,
    TOO_FEW,
    associations,
    bias_regression,
    once_a_build,
    surviving,
)
from malnut.teaching import surveys_or_synthetic

start_chapter()

# %% [markdown]
# ## The method
#
# [Frison et al. (2017)](../book/references.md#frison-2017) take the error in GAM of each simulated
# survey in [their study](frison_study.ipynb), and fit
#
# $$
# \text{error} = \beta_0 + \beta_{\text{region}} + \beta_{\text{true GAM}} +
# \beta_{\text{livelihood}} + \dots + \text{noise}.
# $$
#
# Each $\beta$ is the change in bias, in percentage points, from a reference level such as East
# Africa. The errors need no intervals, so we skip the bootstrap.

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

# %% tags=["remove-input"]
studies.show_database(database, study)
if database.synthetic:
    say(
        "Coefficients from synthetic data show the generator, not the world. In it, region sets the SD "
        "of MUAC, and livelihood, residence, date and design affect nothing. That makes it a good "
        "test: any effect found for those is a false alarm.",
        kind="caution",
    )

# %% [markdown]
# With one variable, a coefficient is just a difference between two means.

# %%
errors = study.query("method == 'probit' and indicator == 'gam'")
by_size = 100 * errors.groupby("sample_size")["bias"].mean()
round(by_size[200] - by_size[25], 3)

# %% [markdown]
# The library fits each variable alone in this way with statsmodels, and keeps those with p below
# 0.05 for one model of them all.

# %%
runs = with_and_without(database, study, independent)
unit = "source" if runs["all"]["source"].nunique() >= FEWEST_SOURCES else "survey"
models = {
    method: bias_regression(runs["all"], method, unit=unit)
    for method in ("probit", "probit-fixed-sd")
}
own = models["probit"]

# %% tags=["remove-input"]
screening = own.screening.assign(
    variable=lambda table: table["variable"].map(studies.variable_name)
)
show_table(
    screening.set_axis(["Variable", "Ordinary p", "Clustered p", "Outcome"], axis=1),
    "Each variable alone, for PROBIT with the sample's SD.",
    "screening",
    dict.fromkeys(["Ordinary p", "Clustered p"], p_value),
)

# %% [markdown]
# ## How many surveys are there really?
#
# The ordinary standard errors treat every simulated survey as independent. But hundreds of them
# come from each source survey, and share its bias. It is the mistake of [ignoring
# clusters](classic.ipynb), on a large scale. **Clustered** standard errors count source surveys
# instead. Surveys that share a file count as one source, unless `independent` is set.

# %% tags=["remove-input"]
terms = own.coefficients.query("variable != ''")
if len(terms):
    show_figure(
        regressions.coefficient_plot(own.coefficients),
        "The model for PROBIT with the sample's SD, on "
        f"{'synthetic' if database.synthetic else 'your'} surveys, with 95% intervals.",
        "A point for each level, with a very short thick interval inside a long thin one.",
    )
between = terms.query("variable != 'sample_size'")
if len(between):
    say(
        f"There are {number(own.samples)} simulated surveys, but {number(own.sources)} sources. For "
        f"features of the source, the clustered intervals are typically "
        f"{(between['se_clustered'] / between['se']).median():.0f} times as wide. Of {len(between)} "
        f"such coefficients, {(between['p'] < 0.05).sum()} are significant by the ordinary errors "
        f"and {(between['p_clustered'] < 0.05).sum()} by the clustered ones."
    )
if unit == "survey":
    say(
        f"With fewer than {FEWEST_SOURCES} sources, the limits are clustered by survey. They are too "
        "narrow if the surveys of one source are alike.",
        kind="caution",
    )
if (terms["sources"] < 10).any():
    say(
        f"Some levels rest on fewer than 10 {unit}s, where even clustered limits are too narrow.",
        kind="caution",
    )

# %% [markdown]
# ## Does the bias differ?
#
# For each feature alone, here is the verdict on the claim that the bias differs between its levels.

# %% tags=["remove-input"]
title = "Synthetic" if database.synthetic else "Your surveys"
found = pd.DataFrame(
    {name: associations(rows) for name, rows in verdicts.titled(title, runs).items()}
)
show_table(
    found.rename(index=studies.variable_name).reset_index(names="Feature"),
    "Whether the bias of PROBIT with the sample's SD differs by each feature.",
    "associations",
    notes=[
        "The claim holds if the p clustered by source is below 0.05, which chance alone gives one time "
        "in twenty. Otherwise it fails if the 95% limits put every level within "
        f"{SMALL:g} points of the reference. Anything else is '{TOO_FEW}'. A level needs "
        f"{FEWEST_SOURCES} sources to count."
    ],
)
verdicts.caution_on_sources(runs["all"])
if database.synthetic:
    say("These verdicts describe the generator. They are no evidence for or against the paper's.")
else:
    unsound = faults(database, study["index"].unique())
    say(
        f"{RULE} Not admitted: {', '.join(unsound['survey']) or 'none'}. The rest of this chapter uses "
        "all your surveys."
    )

# %% [markdown]
# ## Beside the paper's Table 3
#
# The printed coefficients come from real surveys and ours do not, unless you supplied your own,
# so the two need not agree. What can be compared is the width of the intervals.

# %% tags=["remove-input"]
printed = published("frison_regression")
for method, model in models.items():
    regressions.show_coefficients(
        model.coefficients,
        printed[printed["method"] == method],
        f"Bias in GAM by {METHOD_NAMES[method]}, in points.",
        method.replace("-", "_"),
    )
theirs = printed.query("method == 'probit' and variable != 'sample_size'")
if len(between):
    half = [1.96 * between[name].median() for name in ("se", "se_clustered")]
    say(
        "For the sample's SD, the paper's median half-width is "
        f"{(theirs['upper'] - theirs['lower']).median() / 2:.3f}. "
        f"Ours is {half[0]:.3f} with ordinary errors and {half[1]:.3f} with clustered ones."
    )
    widening, most = half[1] / half[0], np.sqrt(8 * 100)
    say(
        f"Were the paper's intervals {widening:.0f} times as wide, as ours become "
        f"({title.lower()}, with {number(own.samples / own.surveys)} samples from each), "
        f"{surviving(theirs, widening)} of those {len(theirs)} coefficients would "
        f"stay clear of zero. With the paper's 800 from each, the factor could be as much as about "
        f"{most:.0f}, which would leave {surviving(theirs, most)}."
    )

# %% [markdown]
# The paper does not say that it allowed for shared source surveys, and its intervals are about as
# narrow as independence would make them. How much clustering would widen them depends on its private
# surveys, so the figures above are an illustration and no correction. The synthetic database's
# [inputs](frison_study.ipynb) set our factor.
#
# ## Where it fails
#
# The category of true GAM is made from the same number that is subtracted to get the error. A
# source survey with a chance excess of cases moves up a category and gets a lower error, so part
# of that coefficient is arithmetic. And a regression of this kind finds company, not causes: a
# region may stand for the teams that measured there.
#
# ## Summary
#
# - The unit of evidence is the source survey, however many samples are drawn from it.
# - With ordinary standard errors, even features that affect nothing can come out as highly
#   significant.
#
# ## Exercises
#
# **1.** Give each source survey a label, heads or tails, by tossing a coin. Is it "significant"?

# %% tags=["hide-cell"]
tosses = np.random.default_rng(seed).choice(["heads", "tails"], (20, study["survey"].nunique()))
fits = [
    bias_regression(
        study.assign(coin=coin[study["survey"].cat.codes]), variables=["coin"]
    ).screening
    for coin in tosses
]
alarms = [sum(fit[name].item() < 0.05 for fit in fits) for name in ("p", "p_clustered")]
say(
    f"In 20 tries, {alarms[0]} times by the ordinary errors and {alarms[1]} by the clustered "
    "ones. About 1 is right."
)

# %% [markdown]
# **2.** Add 2 points to every error in the first half of the surveys. Does the regression find it?

# %% tags=["hide-cell"]
first = study["survey"].cat.codes < study["survey"].nunique() / 2
planted = study.assign(
    half=np.where(first, "planted", "as it was"), bias=study["bias"] + 0.02 * first
)
found = bias_regression(planted, variables=["half"]).coefficients.iloc[-1]
say(
    f"It gives {found['coefficient']:.2f}, with clustered limits {found['lower_clustered']:.2f} "
    f"to {found['upper_clustered']:.2f}."
)
