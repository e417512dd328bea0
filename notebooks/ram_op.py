# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 13. RAM-OP: a survey of older people
#
# Older people are seldom assessed in an emergency. The Rapid Assessment Method for Older People,
# RAM-OP, covers their nutrition, health and needs with about 192 interviews ([Fritsch et
# al.](../book/references.md#fritsch)). The questionnaires are in. What do they say?
#
# After this chapter you will be able to:
#
# - turn the standard questionnaire into its indicators, and add your own;
# - estimate each one for all, men and women;
# - read the results with their limits in mind.

# %% tags=["parameters"]
# malnut run ram_op -p survey my_survey.csv -p psu_population my_psus.csv
survey = None  # your survey file; None uses a synthetic one
population = "older"  # RAM-OP is for older people only
psu_population = None  # a file of psu and pop, to weight the clusters
columns = None  # unrecognised headings, like {"muac": "muac1"}
yes_no = []  # your own yes or no columns, to report as well
numeric = []  # your own numeric columns
replicates = 2000  # for the bootstrap; the paper used 400
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import malnut
from malnut.display import (
    distributions,
    older_people,
    prevalence,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.teaching import example_path

start_chapter()

# %% [markdown]
# ## From answers to indicators
#
# Each indicator is a rule on one person's answers. The Katz score of activities of daily living
# (ADL), for example, counts the six activities for which they need no help, which is answer 2 to
# questions `a1` to `a6`.

# %%
answers = pd.read_csv(example_path("ramop"))
(answers[["a1", "a2", "a3", "a4", "a5", "a6"]] == 2).sum(axis=1).head(8).to_numpy()

# %% [markdown]
# `ramop_indicators` applies all the rules at once.

# %%
malnut.ramop_indicators(answers)["adl_score"].head(8).to_numpy(int)

# %% [markdown]
# The paper gives the same rule for an earlier questionnaire, in which these were `a4`
# to `a9`. The other scores are:
#
# | Score | Questions | Rule |
# | --- | --- | --- |
# | Disability | `wg1` to `wg6` | 0 no difficulty, 1 some, 2 a lot, 3 cannot |
# | K6 distress | `k6a` to `k6f` | answers 1 (all of the time) to 5 score 4 to 0; serious above 12 |
# | Hunger | `f3` to `f5` | answers 0 to 3 score 0, 1, 1, 2; moderate from 2, severe from 4 |
# | Dietary diversity | `f2a` to `f2s` | how many of 11 food groups were eaten |
# | Probable dementia | `ds1` to `ds6c` | 4 or fewer right, out of 8 |
# | Impaired vision | `va2a` to `va2d` | fewer than 3 right, out of 4 |
#
# Yes is 1, and any other answer counts as no. A module that is absent or wholly empty is reported
# as not collected, never as zero.
#
# The rules are those of the RAM-OP manual. Version 0.2.4.9000 of the R package `oldr` departs
# from it for K6, hunger and animal protein, so its results differ there. That rests on scoring one
# public survey, from Addis Ababa, both ways; later versions of `oldr` may differ.
#
# ## The survey

# %%
example = survey is None
data = malnut.read_survey(
    survey or example_path("ramop"),
    population=population,
    columns=columns,
    psu_population=psu_population or (example_path("ramop_psu") if example else None),
)
own = (
    {"yes_no": ["diabetes"], "numeric": ["household_size"]}
    if example
    else {"yes_no": yes_no, "numeric": numeric}
)
indicators = malnut.ramop_estimates(data, replicates=replicates, seed=seed, **own)

# %% tags=["remove-input"]
show_survey(data)
everyone = indicators[indicators["group"] == "all"].set_index("indicator")
say(
    f"GAM by MUAC is {prevalence(everyone.loc['gam'])} and SAM is {prevalence(everyone.loc['sam'], 2)}, "
    f"by PROBIT. Mean MUAC is {with_limits(everyone.loc['muac'], 0)} mm. This method's upper "
    "limit for SAM is often too low, so read the count's beside it, below.",
    kind="key",
)
if "psu_population" not in data.data:
    say(
        "No PSU populations were given, so every PSU counts equally. That is right only if they were "
        "chosen in proportion to size. For a RAM-OP sample, set psu_population.",
        kind="caution",
    )
say(*indicators.attrs["cautions"], kind="caution")
say(*indicators.attrs["notes"])
if {"age", "sex"} <= set(data.data) and len(data.data.dropna(subset=["age", "sex"])):
    show_figure(
        older_people.pyramid(data),
        "The sample by age and sex. A gap may mean that the housebound or the working were missed.",
        "An age pyramid, with men to the left and women to the right.",
    )

# %% [markdown]
# ## Acute malnutrition
#
# In so small a sample there are only a few cases to count, so RAM-OP uses [PROBIT](probit.ipynb).
# The paper says only that MUAC was transformed towards normality, so the method `ram` follows
# RAM-OP's R software. It shifts the values so that the lowest of them and the cut-off is
# 1, and always applies [Box-Cox](box_cox.ipynb). The estimate is the median over the replicates
# of the [blocked weighted bootstrap](bootstrap.ipynb). Oedema is reported apart.

# %%
malnutrition = malnut.estimate(data, method=["ram", "classic"], replicates=replicates, seed=seed)

# %% tags=["remove-input"]
show_figure(
    distributions.histograms(data, "muac"),
    f"MUAC in {data.name}. Dotted lines mark 185 and 210 mm.",
    "A histogram of MUAC with the bars below each cut-off coloured.",
)
show_estimates(malnutrition, "RAM-OP's estimates, with the counts beside them.", "malnutrition")

# %% [markdown]
# ## Every indicator
#
# The other indicators are means or proportions, from the same bootstrap. Here n is the number of
# people in the whole sample to whom a question applies. Reasons for going without drugs or care
# rest on few people, so they are not charted.

# %% tags=["remove-input"]
older_people.show_modules(indicators)
show_table(
    indicators.drop(columns=["label", "note"]).dropna(subset="estimate").query("group == 'all'"),
    "All the indicators in one table, with shares as proportions.",
    "indicators",
    dict.fromkeys(["estimate", "lower", "upper"], 3),
    data=indicators,
    folded=True,
)

# %% [markdown]
# ## Where it fails
#
# **The intervals are wide.** The paper plans for ± 10 points or better, if the design effect is
# at most 2. Men or women alone are half the sample. With over a hundred indicators, some gaps
# between the sexes will be chance; see [comparing surveys](comparing_surveys.ipynb).
#
# **SAM rests on the curve's tail.** Few arms, or none, lie below the 185 mm cut-off, so the
# estimate depends on the shape of the curve, and its limits do not allow for that shape being
# wrong. In [simulated surveys](bootstrap.ipynb) they were too often wholly below the truth, even
# when MUAC was exactly normal. A figure near zero does not show that nobody has SAM.
#
# **Missing answers count as no.** A skipped question lowers most prevalences, and raises those of
# dependency, dementia and poor sight. The number of such answers is given above. Someone with a
# whole module blank is left out of that module.
#
# **Unequal PSUs.** As the paper describes it, the bootstrap keeps each PSU's own number of
# interviews. So it weights a PSU by its population times that number.
# RAM-OP takes the same number in each; if yours differ much, a caution appears above.
#
# **Screens are not diagnoses.** Probable dementia and serious distress describe a population;
# they do not label a person.
#
# ## Summary
#
# - Indicators are simple rules on the questionnaire, and you can add columns of your own.
# - Every estimate is weighted by PSU population, so that file is part of the survey.
# - Acute malnutrition is modelled, not counted. Read the count beside it.
#
# ## Exercises
#
# **1.** Estimate the share who live alone in the synthetic example, with and without the PSU
# populations.

# %% tags=["hide-cell"]
for sizes in (example_path("ramop_psu"), None):
    read = malnut.read_survey(answers, population="older", psu_population=sizes)
    alone = malnut.ramop_estimates(read, seed=seed).query("indicator == 'lives_alone'").iloc[0]
    say(f"{'With' if sizes else 'Without'} them: {prevalence(alone)}.")

# %% [markdown]
# **2.** Add an indicator of your own: lives alone and has no helper.

# %% tags=["hide-cell"]
answers["isolated"] = np.where((answers["d5"] == 1) & (answers["a7"] != 1), "yes", "no")
read = malnut.read_survey(answers, population="older", psu_population=example_path("ramop_psu"))
table = malnut.ramop_estimates(read, yes_no=["isolated"], seed=seed)
say(f"{prevalence(table[table['indicator'] == 'isolated'].iloc[0])} are isolated in this sense.")
