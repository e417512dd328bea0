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
# [RAM-OP](../book/glossary.md#ram-op), assesses their nutrition, health and needs with about 192
# interviews ([Fritsch et al.](../book/references.md#fritsch)). Suppose that your teams have returned
# with the questionnaires. How do you turn the answers into results?
#
# After this chapter you will be able to:
#
# - turn the standard questionnaire into its indicators, and add your own;
# - estimate each indicator for everyone, for men and for women;
# - say how precise the results are, and which of them need most care.
#
# If you need only the results, the [RAM-OP report](ram_op_report.ipynb) gives them in a form that you
# can edit in Word.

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
    percent,
    points,
    prevalence,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.evidence import field_trial
from malnut.prevalence import box_cox_power
from malnut.reports import ram_op_report
from malnut.teaching import example_path

start_chapter("ram_op", globals())

# %% [markdown]
# ## From answers to indicators
#
# Each indicator is a rule that is applied to one person's answers. One example is the Katz score of
# activities of daily living (ADL). Questions `a1` to `a6` ask whether the person needs help with
# each of six activities, and the answer 2 means no. The score is the number of activities for which
# they need no help. A person with a score of 5 or 6 is "independent". A person with 3 or 4 is
# "partly dependent", and a person with a lower score is "severely dependent".
#
# Here are six made-up people, two in each of three [clusters](../book/glossary.md#cluster). RAM-OP
# calls its clusters primary sampling units (PSUs). The fourth person did not answer one question.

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
print("Katz scores:", *katz)

# %% [markdown]
# Three of the six people are independent. A missing answer counts as needing help, so the fourth
# person scores 4 and is partly dependent. The function `ramop_indicators` applies all the rules at
# once.

# %%
scored = malnut.ramop_indicators(six)
print("Katz scores:", *scored["adl_score"].astype(int))
print("Independent (1 is yes):", *scored["adl_independent"].astype(int))

# %% [markdown]
# The library gives the same scores. Table 13.1 has the rules for the other scores.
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
# In the other questions, 1 means yes, and any other answer counts as no. A **module** is a group of
# questions on one subject. If a module is absent or wholly empty, it is reported as not collected,
# and never as zero.
#
# <details class="algebra"><summary>Where these rules differ from the R software's</summary>
#
# The rules are those of the [RAM-OP manual](../book/references.md#fritsch-2015). Version 0.2.4.9000
# of the R package `oldr` differs from the manual for K6, hunger and animal protein, so its results
# for those indicators differ from ours. We found this by scoring one public survey, from Addis
# Ababa, in both ways. Later versions of `oldr` may differ.
#
# </details>
#
# ### The indicators in the paper
#
# The paper describes two field trials, in Ethiopia and Tanzania. Their questionnaires were longer
# than the standard one, which came later, and they numbered the questions differently. For example,
# the paper's script for the Katz score reads `a4` to `a9`. Table 13.2 matches the indicators in the
# paper's Table 1 to the standard questionnaire. Some of those indicators were collected in only one
# trial.
#
# **Table 13.2. The field trials' indicators, and their place in the standard questionnaire.**
#
# | Category | Indicator in the paper | Standard questions |
# | --- | --- | --- |
# | Demography | Age; lives alone | `d2`; `d5` |
# | | Household size | dropped |
# | Diet | Meal frequency | `f1` |
# | | Dietary diversity; protein, vitamin A, iron, calcium, zinc, B vitamins | `f2a` to `f2s` |
# | Anthropometry | MUAC, GAM, MAM and SAM | `as1` |
# | | Oedema; previously screened | `as3`; `as2` and `as4` |
# | Disability | The Katz score and its six activities | `a1` to `a6` |
# | | Difficulty hearing; low vision | `wg2`; `va2a` to `va2d` |
# | | Housebound | dropped |
# | Chronic disease | Chronic disease; takes drugs | `h1`; `h2` |
# | | Acute disease; obtained care | `h4`; `h5` |
# | | Each named disease or symptom, such as diabetes or fever | dropped |
# | Mental health | The K6 score; psychological distress | `k6a` to `k6f` |
# | Income | Has an income | `m1` |
# | | The sources of income, now merged into nine groups | `m2a` to `m2i` |
# | Aid and relief | Any ration; non-food items; cash transfer | `f6`; `f7`; `m2h` |
# | | Whether the ration is the person's own or the family's | dropped |
# | Water and sanitation | Improved water; safe water | `w1`; `w1` and `w2` |
# | | Improved toilet; improved and not shared | `w3`; `w3` and `w4` |
# | Miscellany | Has a carer; can chew (now asked as trouble chewing) | `a7`; `a8` |
# | | Childcare; appetite; eats alone; shares food | dropped |
# | | Active in the community; community role; feast day; fasting day | dropped |
#
# The standard questionnaire also has indicators that are not in the paper's table. They include
# hunger, dementia, marital status, five more domains of disability, and the reasons for going
# without drugs or care. If your survey has one of the dropped questions, name its column in
# `yes_no` or `numeric`.
#
# ## The sample design and its precision
#
# In each village, the team selects dwellings in one of two ways. Where the dwellings lie along a
# road, it takes them at a fixed interval. Where they lie in a group, it takes a random walk: from
# each house it chooses a random direction, and goes to the third nearest house in that direction.
#
# The trial in Ethiopia measured 320 people in 20 PSUs, and the trial in Tanzania measured 196 in
# 12. Each was run beside a [SMART](../book/glossary.md#smart) survey, and cost about two thirds as
# much. The sample size was planned to give GAM a margin of error of 2 [percentage
# points](../book/glossary.md#percentage-point). Table 13.3 shows what the trials achieved.

# %% tags=["remove-input"]
trials = field_trial.trial_precision()
margins = ["Margin, SMART", "Margin, RAM-OP", "Margin, formula"]
numbered("Table 13.3")
show_table(
    trials.drop(columns="ratio").set_axis(["Trial", "People", "GAM", *margins], axis=1),
    "The margin of error for GAM in the two trials, in percentage points.",
    "trial_precision",
    {"GAM": percent} | dict.fromkeys(margins, lambda margin: f"{100 * margin:.2f}"),
    data=trials,
    notes=[
        "People and GAM are those of the RAM-OP survey. The first two margins are from the paper's "
        "Table 2. The last is from equations 12.1 and 12.3, for a simple random sample."
    ],
)
ethiopia, tanzania = trials.itertuples()
say(
    f"RAM-OP's margin of error was {points(ethiopia.achieved)} in Ethiopia and "
    f"{points(tanzania.achieved)} in Tanzania. So only the second trial met the target, and both "
    "were less precise than SMART. Both also found a GAM well below the one that was planned for, "
    "which should have made their intervals narrower. Their variances were "
    f"{ethiopia.ratio:.1f} and {tanzania.ratio:.1f} times what the formula gives, although the "
    "plan assumed no design effect."
)

# %% [markdown]
# The authors suggest that a better MUAC tape explains the improvement in Tanzania. For the other
# indicators the order was reversed: RAM-OP was about as precise as SMART in Ethiopia, and generally
# less precise in Tanzania. The paper therefore proposes 16 PSUs of 12 people, a design that it had
# not yet tested.
#
# ## Weighting by population
#
# A SMART survey selects its PSUs with [probability proportional to size](../book/glossary.md#pps)
# (PPS). RAM-OP selects them with equal probability, whatever their size ([Chapter
# 12](sample_size.ipynb) shows both ways). So the analysis must weight each PSU by its population,
# $N_i$. If a proportion $\hat p_i$ of the sample in PSU $i$ is independent, the estimate for the
# population is
#
# $$
# \hat p = \frac{\sum_i N_i\,\hat p_i}{\sum_i N_i} . \tag{13.1}
# $$
#
# In our three PSUs, the proportions who are independent are 1, 0 and 0.5. Suppose that their
# populations are 100, 300 and 600. The weighted estimate is then $(100 + 0 + 300)/1000$ = 40%,
# while the unweighted estimate is 50%. The method `classic` uses equation 13.1. It gives each
# person the [sampling weight](../book/glossary.md#sampling-weight) $N_i/b_i$, where $b_i$ is the
# number of people interviewed in their PSU.

# %%
sizes = pd.DataFrame({"psu": [1, 2, 3], "pop": [100, 300, 600]})
tiny = malnut.read_survey(six, population="older", psu_population=sizes)
found = malnut.ramop_estimates(tiny, method="classic").set_index("indicator")
print(f"Independent, weighted: {found.loc['adl_independent', 'estimate']:.0%}")

# %% [markdown]
# The library gives the same 40%.
#
# RAM-OP's own method, `ram`, applies the weights by resampling. It is the blocked weighted
# [bootstrap](../book/glossary.md#bootstrap) of [Chapter 6](bootstrap.ipynb). Each replicate draws
# PSUs with probability proportional to their populations, and then draws people within each of
# those PSUs. Six people are too few for that, so we use a
# [synthetic](../book/glossary.md#synthetic) survey of 192. In the code, each replicate is a list of
# row numbers from that survey.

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
# Now find the proportion who are independent in each replicate. The median of those proportions is
# the estimate. Their 2.5th and 97.5th percentiles are the limits of the 95% interval.

# %%
independent = ((answers[questions] == 2).sum(axis=1) >= 5).to_numpy()
limits = np.percentile([independent[rows].mean() for rows in resampled], [50, 2.5, 97.5])
print("Independent, by hand: {:.1%} (95% interval {:.1%} to {:.1%})".format(*limits))

# %% [markdown]
# The library does the same calculation. Its result can differ a little, because it makes its own
# random draws.

# %%
synthetic = malnut.read_survey(
    answers, population="older", psu_population=example_path("ramop_psu")
)
found = malnut.ramop_estimates(synthetic, seed=seed).query("group == 'all'")
found = found.set_index("indicator")[["estimate", "lower", "upper"]]
limits = found.loc["adl_independent"]
print("Independent, library: {:.1%} (95% interval {:.1%} to {:.1%})".format(*limits))

# %% [markdown]
# A mean is estimated in the same way. For the results by sex, men and women are resampled
# separately. The bootstrap is unreliable if fewer than five people say yes, or fewer than five say
# no. The library then uses `classic`, and says so in a note.
#
# ## Estimating acute malnutrition by PROBIT
#
# A sample of 192 has only a few cases to count, so RAM-OP uses the
# [PROBIT](../book/glossary.md#probit) method of [Chapter 3](probit.ipynb). The paper says that
# [MUAC](../book/glossary.md#muac) was transformed towards a normal distribution, but it does not say
# how. So `ram` follows RAM-OP's R software, [`oldr`](../book/references.md#myatt).
#
# In each replicate, the method first shifts every MUAC, $x$, by the same amount. After the shift, the
# lowest MUAC or the cut-off $c$, whichever is lower, equals 1:
#
# $$
# y = x - \min(x_\text{lowest},\,c) + 1 . \tag{13.2}
# $$
#
# The cut-off is shifted by the same amount. The method then applies the [Box-Cox
# transformation](../book/glossary.md#box-cox-transformation) of [Chapter 5](box_cox.ipynb) to the
# measurements and the cut-off, even if the measurements already look normal. Last, it calculates the
# area below the cut-off with equation 3.1.


# %%
def area_below(muac, cut_off):
    """RAM-OP's prevalence in one replicate."""
    shift = 1 - min(muac.min(), cut_off)
    power = box_cox_power(muac + shift)
    transformed = stats.boxcox(muac + shift, power)
    mean, sd = transformed.mean(), transformed.std(ddof=1)
    return stats.norm.cdf(stats.boxcox(cut_off + shift, power), mean, sd)


# %% [markdown]
# The paper defines [GAM](../book/glossary.md#gam) as a MUAC below 210 mm, and uses 400 replicates.
# Here is GAM from our first 400 replicates, and then from the library.

# %%
muac = answers["as1"].to_numpy(float)
ours = np.percentile([area_below(muac[rows], 210) for rows in resampled[:400]], [50, 2.5, 97.5])
print("GAM, by hand: {:.1%} (95% interval {:.1%} to {:.1%})".format(*ours))
print("GAM, library: {:.1%} (95% interval {:.1%} to {:.1%})".format(*found.loc["gam"]))

# %% [markdown]
# The two results differ only because they come from different replicates.
#
# [SAM](../book/glossary.md#sam) is estimated in the same way, with a cut-off of 185 mm. The paper
# does not state that cut-off, so we take it from `oldr`. In each replicate, SAM is not allowed to
# be higher than GAM. The estimate of [MAM](../book/glossary.md#mam) is the median for GAM minus the
# median for SAM. Its limits come from the difference between GAM and SAM in each replicate.
#
# A curve fitted to MUAC cannot detect [oedema](../book/glossary.md#oedema), and RAM-OP reports oedema
# separately. So always give the number of people with oedema beside the estimate of SAM.
#
# ## Results for your survey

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
    f"By PROBIT, GAM is {prevalence(everyone.loc['gam'])} and SAM is "
    f"{prevalence(everyone.loc['sam'], 2)}. Mean MUAC is {with_limits(everyone.loc['muac'], 0)} mm. "
    "This method's upper limit for SAM is often too low, so compare it with the upper limit of the "
    "count in Table 13.4.",
    ram_op_report.oedema_in_words(data),
    kind="key",
)
ram_op_report.show_weighting_caution(data)
say(*indicators.attrs["cautions"], kind="caution")
say(*indicators.attrs["notes"])
if {"age", "sex"} <= set(data.data) and len(data.data.dropna(subset=["age", "sex"])):
    say("Check in Figure 13.1 that the sample looks like the older people of this place.")
    numbered("Figure 13.1")
    ram_op_report.show_pyramid(data)

# %% [markdown]
# Figure 13.2 shows how many people are below each cut-off. Table 13.4 compares the PROBIT estimates
# with the estimates from counting.

# %%
malnutrition = malnut.estimate(data, method=["ram", "classic"], replicates=replicates, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 13.2", "Table 13.4")
show_figure(
    distributions.histograms(data, "muac"),
    f"MUAC in {data.name}. Dotted lines mark 185 and 210 mm.",
    "A histogram of MUAC with the bars below each cut-off coloured.",
)
show_estimates(malnutrition, "RAM-OP's estimates, with the counts beside them.", "malnutrition")

# %% [markdown]
# ## Results for every indicator
#
# Figure 13.3 and the figures that follow it each show one module, for everyone, for men and for
# women. Three modules are drawn for the example, and all the modules are drawn for your own survey.
# Look at the width of each interval before you interpret its estimate. Indicators that apply to
# fewer than 30 people are not drawn.
#
# Table 13.5 and the tables that follow it have each module's numbers and notes. Click a table's
# caption to open it. The column n is the number of people in the whole sample to whom a question
# applies.

# %% tags=["remove-input"]
numbered("Figure 13.3", "Table 13.5")
few = ["Hunger", "Daily living", "Distress"]
ram_op_report.show_modules(indicators, few if example else None)

# %% [markdown]
# Table 13.6 has all the modules together. The copy that `malnut run` saves also has the results for
# men and for women.

# %% tags=["remove-input"]
numbered("Table 13.6")
show_table(
    indicators.drop(columns=["label", "note"]).dropna(subset="estimate").query("group == 'all'"),
    "All the indicators in one table, with percentages written as proportions.",
    "indicators",
    dict.fromkeys(["estimate", "lower", "upper"], 3),
    data=indicators,
    folded=True,
)

# %% [markdown]
# ## Where it fails
#
# **The intervals are wide.** For the questionnaire's percentages, the paper plans for a margin of
# error of 10 points or less, if the [design effect](../book/glossary.md#design-effect) is at most
# 2. The intervals for men and for women are wider still, because each group is only about half of
# the sample. There are over a hundred indicators, so some differences between the sexes will be due
# to chance. [Chapter 14](comparing_surveys.ipynb) shows how to allow for that.
#
# **SAM depends on the tail of the curve.** Few people in the sample, or none, have a MUAC below 185
# mm. So the estimate depends on the shape of the curve, and its limits do not allow for a wrong
# shape. In the simulated surveys of [Chapter 6](bootstrap.ipynb), the whole interval was too often
# below the true prevalence, even when MUAC was exactly normal. An estimate near zero does not show
# that nobody has SAM.
#
# **Missing answers count as no.** An unanswered question lowers most prevalences, but it raises
# those of dependency, dementia and impaired vision. If your survey has such answers, their number
# is given with the results above. A person who answered nothing in a module is left out of that
# module.
#
# <details class="algebra"><summary>If the PSUs have unequal numbers of interviews</summary>
#
# As the paper describes it, the bootstrap keeps each PSU's own number of interviews, $b_i$. It
# therefore gives a PSU the weight $N_i b_i$, where equation 13.1 gives it the weight $N_i$. The two
# agree if every PSU has the same number of interviews, as RAM-OP intends. If your numbers differ
# much, a caution appears with the results above.
#
# </details>
#
# **A screening test is not a diagnosis.** The figures for probable dementia and serious distress
# describe a population. Do not use them to diagnose a person.
#
# ## Summary
#
# - Each indicator is a simple rule on the answers to the questionnaire. You can add columns of your own.
# - Every estimate is weighted by the populations of the PSUs, so keep that file with the survey.
# - RAM-OP estimates acute malnutrition by PROBIT. Report the count beside it, and the number of people
#   with oedema.
# - In the field trials, the margin of error for GAM was about 2 points, which was nearly as large as GAM
#   itself or larger.
#
# ## Exercises
#
# **Exercise 13.1** (think). The PSU populations are lost, and you analyse without them. People in
# large villages are less often independent. Is the estimate of independence too high or too low?
# Does its interval warn you?
#
# <details class="solution"><summary>Show the solution</summary>
#
# It is too high, because the small villages now have the same weight as the large ones. The interval
# does not warn you. This error is a [bias](../book/glossary.md#bias), and the interval shows only
# sampling error.
#
# </details>
#
# **Exercise 13.2** (compute). In the synthetic survey, draw each PSU's share who live alone (`d5`
# is 1) against its population. Find the overall share with equation 13.1, and without weights.

# %% tags=["hide-cell"]
# The two differ because the PSUs on the right of the figure have more weight in equation 13.1.
# Figure: sixteen scattered points, one for each PSU, of the share living alone against population.
alone = 100 * (answers["d5"] == 1).groupby(answers["psu"]).mean()
sns.scatterplot(x=pop, y=alone).set(xlabel="Population of the PSU", ylabel="Living alone (%)")
print(f"Living alone, weighted: {(pop * alone).sum() / pop.sum():.1f}%")
print(f"Living alone, unweighted: {(answers['d5'] == 1).mean():.1%}")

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
# Report the upper limit of the count, because it is the higher of the two. PROBIT estimates that
# SAM is near zero, but a sample of 192 people cannot exclude a much higher prevalence.
#
# </details>
