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
# [RAM-OP](../book/glossary.md#ram-op), covers their nutrition, health and needs with about 192
# interviews ([Fritsch et al.](../book/references.md#fritsch)). The questionnaires are in. What do
# they say?
#
# After this chapter you will be able to:
#
# - turn the standard questionnaire into its indicators, and add your own;
# - estimate each one for all, men and women;
# - read the results with their limits in mind.

# %% tags=["parameters"]
# malnut run ram_op -p survey my_survey.csv -p psu_population my_psus.csv
survey = None  # your survey file; None uses a synthetic one
population = "older"  # the survey's age group: "older"
psu_population = None  # a file of psu and pop, to weight the clusters
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
yes_no = []  # your own yes or no columns, to report too
numeric = []  # your own numeric columns, to report too
replicates = 2000  # how many times the bootstrap resamples
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    distributions,
    numbered,
    prevalence,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.prevalence import box_cox_power
from malnut.reports import ram_op_report
from malnut.teaching import example_path

start_chapter("ram_op", globals())

# %% [markdown]
# ## From answers to indicators
#
# Each indicator is a rule on one person's answers. The Katz score of activities of daily living
# (ADL), for example, counts the six activities for which they need no help, which is answer 2 to
# questions `a1` to `a6`. A score of 5 or 6 is "independent", 3 or 4 "partly dependent", and less
# "severely dependent". Here are six made-up people, two in each of three
# [clusters](../book/glossary.md#cluster), which RAM-OP calls primary sampling units (PSUs). The
# fourth skipped a question.

# %%
questions = ["a1", "a2", "a3", "a4", "a5", "a6"]
six = pd.DataFrame(
    [
        [1, 250, 2, 2, 2, 2, 2, 2],
        [1, 270, 1, 2, 2, 2, 2, 2],
        [2, 240, 1, 1, 2, 1, 1, 2],
        [2, 290, 1, 2, 2, None, 2, 2],
        [3, 260, 1, 1, 2, 2, 1, 2],
        [3, 280, 2, 2, 2, 2, 2, 2],
    ],
    columns=["psu", "muac", *questions],
)
katz = (six[questions] == 2).sum(axis=1)
katz.to_numpy()

# %% [markdown]
# Three of them are independent. The skipped answer counted as needing help, which cost the fourth
# that label. `ramop_indicators` applies all the rules at once, and agrees.

# %%
malnut.ramop_indicators(six)[["adl_score", "adl_independent"]].to_numpy(int).T

# %% [markdown]
# The paper gives the same rule for an earlier questionnaire, in which these were `a4`
# to `a9`. Table 13.1 has the other scores.
#
# **Table 13.1. The rules for RAM-OP's other scores.**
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
# <details class="algebra"><summary>Where these rules differ from the R software's</summary>
#
# The rules are those of the RAM-OP manual. Version 0.2.4.9000 of the R package `oldr` departs
# from it for K6, hunger and animal protein, so its results differ there. That rests on scoring one
# public survey, from Addis Ababa, both ways; later versions of `oldr` may differ.
#
# </details>
#
# ## From people to a population
#
# Within a village, the team takes dwellings at a fixed step where they lie along a road. Where they
# lie in a clump it walks: from each house it picks a random direction, and takes the third nearest.
# The trials measured 320 people in 20 PSUs in Ethiopia, and 196 in 12 in Tanzania. They cost about
# two thirds as much as a SMART survey, but the second was less precise. So the paper proposes 16
# PSUs of 12 people, a design that it had not yet tried.
#
# RAM-OP chooses its PSUs with equal chance, whatever their size ([Chapter 12](sample_size.ipynb)
# shows how). So a PSU of $N_i$ people must count in proportion to $N_i$. If a share $\hat p_i$ of
# its sample is independent, the estimate for the population is
#
# $$
# \hat p = \frac{\sum_i N_i\,\hat p_i}{\sum_i N_i} . \tag{13.1}
# $$
#
# Our three PSUs have shares of 1, 0 and 0.5. With populations of 100, 300 and 600, that is
# $(100 + 0 + 300)/1000$ = 40%, where the plain share is 50%. The method `classic` computes just
# this, by giving each person the [sampling weight](../book/glossary.md#sampling-weight) $N_i/b_i$,
# where $b_i$ is the number interviewed in their PSU.

# %%
sizes = pd.DataFrame({"psu": [1, 2, 3], "pop": [100, 300, 600]})
tiny = malnut.read_survey(six, population="older", psu_population=sizes)
found = malnut.ramop_estimates(tiny, method="classic").set_index("indicator")
round(found.loc["adl_independent", "estimate"], 4)

# %% [markdown]
# RAM-OP's own method, `ram`, weights by drawing. It is the blocked weighted
# [bootstrap](../book/glossary.md#bootstrap) of [Chapter 6](bootstrap.ipynb): draw PSUs in
# proportion to population, and then people within them. That needs more than six people, so take a
# [synthetic](../book/glossary.md#synthetic) survey of 192. Each replicate is a list of its rows.

# %%
answers = pd.read_csv(example_path("ramop"))
pop = pd.read_csv(example_path("ramop_psu")).set_index("psu")["pop"]
members = answers.groupby("psu").indices
rng = np.random.default_rng(seed)
draws = rng.choice(pop.index, size=(2000, len(pop)), p=pop / pop.sum())
resampled = [
    np.concatenate([rng.choice(members[psu], len(members[psu])) for psu in drawn])
    for drawn in draws
]

# %% [markdown]
# Find the share who are independent in each replicate. Their median is the estimate, and their
# 2.5th and 97.5th percentiles are the limits.

# %%
independent = ((answers[questions] == 2).sum(axis=1) >= 5).to_numpy()
np.percentile([independent[rows].mean() for rows in resampled], [50, 2.5, 97.5])

# %% [markdown]
# The library differs only by its own random draws.

# %%
synthetic = malnut.read_survey(
    answers, population="older", psu_population=example_path("ramop_psu")
)
found = malnut.ramop_estimates(synthetic, seed=seed).query("group == 'all'")
found = found.set_index("indicator")[["estimate", "lower", "upper"]]
found.loc["adl_independent"].to_numpy()

# %% [markdown]
# A mean is found in the same way, and men and women are each resampled on their own. If fewer than
# five people say yes, or fewer than five say no, the bootstrap has too little to draw from. The
# library then uses `classic`, and says so in a note.
#
# ## Acute malnutrition from a curve
#
# In so small a sample there are only a few cases to count, so RAM-OP uses the
# [PROBIT](../book/glossary.md#probit) method of [Chapter 3](probit.ipynb). The paper says only that
# [MUAC](../book/glossary.md#muac) was transformed towards normality, so `ram` follows RAM-OP's R
# software. In each replicate, for the cut-off $c$, it shifts every arm $x$ so that the lowest of
# the arms and the cut-off is 1:
#
# $$
# y = x - \min(x_\text{lowest},\,c) + 1 . \tag{13.2}
# $$
#
# The cut-off is shifted likewise. It then always applies the [Box-Cox
# transformation](../book/glossary.md#box-cox-transformation) of [Chapter 5](box_cox.ipynb) to both,
# and takes the area of equation 3.1.


# %%
def area_below(muac, cut_off):
    """RAM-OP's prevalence in one replicate."""
    shift = 1 - min(muac.min(), cut_off)
    power = box_cox_power(muac + shift)
    bent = stats.boxcox(muac + shift, power)
    return stats.norm.cdf(stats.boxcox(cut_off + shift, power), bent.mean(), bent.std(ddof=1))


# %% [markdown]
# [GAM](../book/glossary.md#gam) is MUAC below 210 mm. Here it is from our first 400 replicates,
# which is the number that the paper used, and then from the library.

# %%
arms = answers["as1"].to_numpy(float)
ours = np.percentile([area_below(arms[rows], 210) for rows in resampled[:400]], [50, 2.5, 97.5])
np.array([ours, found.loc["gam"]])

# %% [markdown]
# [SAM](../book/glossary.md#sam) is found likewise at 185 mm, and is kept no higher than GAM.
# [MAM](../book/glossary.md#mam)'s estimate is GAM's median minus SAM's, and its limits come from
# that difference in each replicate. [Oedema](../book/glossary.md#oedema) is reported apart.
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
ram_op_report.show_weighting_caution(data)
say(*indicators.attrs["cautions"], kind="caution")
say(*indicators.attrs["notes"])
if {"age", "sex"} <= set(data.data) and len(data.data.dropna(subset=["age", "sex"])):
    say("Check in Figure 13.1 that the sample looks like the older people of this place.")
    numbered("Figure 13.1")
    show_figure(
        ram_op_report.pyramid(data),
        "The sample by age and sex. A gap may mean that the housebound or the working were missed.",
        "An age pyramid, with men to the left and women to the right.",
    )

# %% [markdown]
# Figure 13.2 shows how many arms lie below each cut-off, and Table 13.2 sets the curve's estimates
# beside the counts.

# %%
malnutrition = malnut.estimate(data, method=["ram", "classic"], replicates=replicates, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 13.2", "Table 13.2")
show_figure(
    distributions.histograms(data, "muac"),
    f"MUAC in {data.name}. Dotted lines mark 185 and 210 mm.",
    "A histogram of MUAC with the bars below each cut-off coloured.",
)
show_estimates(malnutrition, "RAM-OP's estimates, with the counts beside them.", "malnutrition")

# %% [markdown]
# ## Every indicator
#
# Figure 13.3 and its lettered sequels show modules of the questionnaire, for all, men and women:
# three for the example, and every one for your own survey. Read the length of a line before the
# place of its point. Indicators that apply to fewer than 30 people are not charted.
#
# Every module's numbers and notes are folded in Table 13.3 and its sequels. There n
# is the number of people in the whole sample to whom a question applies.

# %% tags=["remove-input"]
numbered("Figure 13.3", "Table 13.3")
few = ["Hunger", "Daily living", "Distress"]
ram_op_report.show_modules(indicators, few if example else None)

# %% [markdown]
# Table 13.4 gathers the modules. Its saved copy has men and women too.

# %% tags=["remove-input"]
numbered("Table 13.4")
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
# **The intervals are wide.** The paper plans for ± 10 points or better, if the [design
# effect](../book/glossary.md#design-effect) is at most 2. Men or women alone are half the sample.
# With over a hundred indicators, some gaps between the sexes will be chance; [Chapter
# 14](comparing_surveys.ipynb) shows how to allow for that.
#
# **SAM rests on the curve's tail.** Few arms, or none, lie below the 185 mm cut-off, so the
# estimate depends on the shape of the curve, and its limits do not allow for that shape being
# wrong. In the simulated surveys of [Chapter 6](bootstrap.ipynb) they were too often wholly below
# the truth, even when MUAC was exactly normal. A figure near zero does not show that nobody has
# SAM.
#
# **Missing answers count as no.** A skipped question lowers most prevalences, and raises those of
# dependency, dementia and poor sight. The number of such answers is given above. Someone with a
# whole module blank is left out of that module.
#
# <details class="algebra"><summary>If the PSUs gave unequal numbers of people</summary>
#
# As the paper describes it, the bootstrap keeps each PSU's own number of
# interviews. So it weights a PSU by its population times that number, $N_i b_i$, where equation
# 13.1 has $N_i$. RAM-OP takes the same number in each; if yours differ much, a caution appears
# above.
#
# </details>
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
# **Exercise 13.1** (think). The PSU populations are lost, and you analyse without them. People in
# large villages are less often independent. Which way is the estimate wrong, and does its interval
# warn you?
#
# <details class="solution"><summary>Show the solution</summary>
#
# It is too high, because the small villages now count for as much as the large ones. That is a
# [bias](../book/glossary.md#bias), and the interval shows only chance.
#
# </details>
#
# **Exercise 13.2** (compute). In the synthetic survey, draw each PSU's share who live alone (`d5`
# is 1) against its population. Find the overall share with equation 13.1, and without weights.

# %% tags=["hide-cell"]
# The two differ because the PSUs on the right of the figure count for more in equation 13.1.
# Figure: sixteen scattered points, one for each PSU, of the share living alone against population.
alone = 100 * (answers["d5"] == 1).groupby(answers["psu"]).mean()
sns.scatterplot(x=pop, y=alone).set(xlabel="Population of the PSU", ylabel="Living alone (%)")
print(f"Weighted {(pop * alone).sum() / pop.sum():.1f}%")
print(f"Unweighted {(answers['d5'] == 1).mean():.1%}")

# %% [markdown]
# **Exercise 13.3** (compute). Add an indicator of your own: lives alone and has no helper (`a7` is
# not 1).

# %% tags=["hide-cell"]
# Make a column of yes and no, and name it in yes_no. The results are proportions.
answers["isolated"] = np.where((answers["d5"] == 1) & (answers["a7"] != 1), "yes", "no")
read = malnut.read_survey(answers, population="older", psu_population=example_path("ramop_psu"))
table = malnut.ramop_estimates(read, yes_no=["isolated"], seed=seed).set_index("group")
table.loc[table["indicator"] == "isolated", ["estimate", "lower", "upper"]].round(3)

# %% [markdown]
# **Exercise 13.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on)
# `addis-ramop` and `addis-ramop-psu`, a RAM-OP survey of Addis Ababa. Find GAM and SAM by both
# methods. Which upper limit for SAM would you report?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# addis = malnut.read_survey("addis-ramop", population="older", psu_population="addis-ramop-psu")
# table = malnut.estimate(addis, method=["ram", "classic"], seed=1)
# for row in table[table["indicator"] != "mam"].itertuples():
#     print(f"{row.method} {row.indicator}: {row.estimate:.2%} ({row.lower:.2%}; {row.upper:.2%})")
# ```
#
# ```text
# ram gam: 3.13% (0.46%; 6.45%)
# ram sam: 0.01% (0.00%; 0.45%)
# classic gam: 4.11% (1.30%; 9.51%)
# classic sam: 0.00% (0.00%; 2.68%)
# ```
#
# The count's, because it is the higher. The curve puts SAM near zero, but 192 people cannot rule
# out a good deal more.
#
# </details>
