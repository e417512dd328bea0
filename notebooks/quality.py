# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Checking a survey
#
# A survey reports that 17% of children are wasted. Is that a crisis, or did one team use a faulty
# height board? A confidence interval cannot answer this, because it allows only for sampling error.
# But faults in fieldwork leave patterns in the data, and the plausibility checks of the SMART
# survey method look for those patterns.
#
# After this chapter you will be able to:
#
# - work out each check, and combine the checks into the score that SMART's software, ENA, gives;
# - say what each common fault does to the count and to PROBIT;
# - check a survey that has only MUAC, and weight it by age.
#
# We cover only the checks that concern acute malnutrition. Stunting, underweight and mortality,
# which SMART surveys also measure, are outside this book.

# %% tags=["parameters"]
# malnut run quality -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    folded_tables,
    numbered,
    percent,
    pick,
    prevalence,
    results,
    say,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.quality import plausibility_by
from malnut.reports import survey_report
from malnut.teaching import (
    clean_survey,
    effects_of_faults,
    scores_by_fault,
    spoil,
    survey_or_example,
)

start_chapter("quality", globals())

# %% [markdown]
# ## How faults in fieldwork change GAM
#
# We make a [synthetic](../book/glossary.md#synthetic) survey in which nothing went wrong, and spoil
# it in one way at a time. The population never changes, and no z-score is set aside, so any change
# in [GAM](../book/glossary.md#gam) is caused by the fault. Figure 4.1 shows GAM by
# [WHZ](../book/glossary.md#whz) and by [MUAC](../book/glossary.md#muac), for the count and for
# [PROBIT](../book/glossary.md#probit).

# %%
gam = effects_of_faults(seed)

# %% tags=["remove-input"]
numbered("Figure 4.1")
show_figure(
    results.effects(gam),
    "GAM in one synthetic survey of about 10,000 children, under each fault. The dotted line is the "
    "count with no fault.",
    "By both methods, careless measuring and wrong boards raise GAM, and deleting extremes lowers it.",
)


def effect(fault, index="whz"):
    before, after = gam.loc["none", index], gam.loc[fault, index]
    return (
        f"In Figure 4.1, GAM by {index.upper()} goes from {percent(before['classic'])} to "
        f"{percent(after['classic'])} by the count, and from {percent(before['probit'])} to "
        f"{percent(after['probit'])} by PROBIT."
    )


# %% [markdown]
# A fault can double GAM or halve it, and most faults affect both methods. We take the faults in
# turn, each with the check that finds it in [ENA](../book/glossary.md#ena), the software of
# [SMART](../book/glossary.md#smart) surveys. To show the checks, we spoil a survey of the usual
# size: 30 [clusters](../book/glossary.md#cluster), measured by five teams.

# %%
rows = clean_survey(seed=seed)
clean = spoil(rows, "none")


def check(data, name):
    return malnut.plausibility(data).set_index("check").loc[name]


# %% [markdown]
# For arithmetic by hand we also need something smaller. Here are 50 made-up children, in five
# clusters of ten. Their WHZ has a normal shape, but the survey has three problems. Too many MUACs
# end in 0 or 5, there are too many boys, and most of the cases are in one cluster.

# %%
digits = np.array([15, 3, 3, 3, 3, 11, 3, 3, 3, 3])  # MUACs that end in 0, 1, ... 9
cases = np.array([0, 1, 1, 2, 6])  # children below -2 in each cluster
fifty = pd.DataFrame({"whz": stats.norm.ppf(np.arange(0.01, 1, 0.02), -1.15).round(2)})
fifty["muac"] = np.repeat(np.arange(140, 150), digits)
fifty["sex"] = np.repeat(["m", "f"], [32, 18])
fifty["cluster"] = np.repeat([1, 2, 3, 4, 5] * 2, [*cases, *(10 - cases)])
small = malnut.read_survey(fifty)

# %% [markdown]
# ## Typing errors: flagged z-scores
#
# Figure 4.1 calls typing errors "slips". If a height of 68 cm is typed as 88, a healthy child
# appears to be severely wasted. SMART [flags](../book/glossary.md#flag) a
# [z-score](../book/glossary.md#z-score) that is more than 3 from the survey's own mean. In a normal
# curve with an [SD](../book/glossary.md#standard-deviation-sd) of 1, only 0.3% of z-scores are that
# far from the mean. WHO's flags are fixed at −5 and 5, so they find only impossible values. We now
# make 8% of the heights wrong by 20 cm, and find the percentage of z-scores that SMART flags.

# %%
slips = spoil(rows, "slips in typing", seed)
whz = slips.data["whz"].dropna()
flagged = 100 * ((whz - whz.mean()).abs() > 3).mean()
by_library = check(slips, "whz_flagged").value
print(f"Flagged: {flagged:.2f}% by hand, {by_library:.2f}% by the library")

# %% tags=["remove-input"]
say(
    effect("slips in typing"),
    "However large a typing error is, it adds at most one case to the count. But the larger the "
    "error, the more it raises the SD, and so the more it raises the PROBIT estimate.",
)

# %% [markdown]
# ## Careless measuring: the SD
#
# Random errors hardly change the mean, but they increase the SD. A reading is the true value plus
# an error, and the [variances](../book/glossary.md#variance) of independent parts add up. So an
# error with an SD of $\sigma_e$ widens a true SD of $\sigma$ to
#
# $$
# s = \sqrt{\sigma^2 + \sigma_e^2} , \tag{4.1}
# $$
#
# and a wider curve has more children below the cut-off. WHO's reference children have an SD of 1,
# and SMART expects between 0.8 and 1.2 after the flagged z-scores are left out. We add random
# errors with SDs of 2.5 cm to height, 0.5 kg to weight and 8 mm to MUAC. Here is the SD of WHZ
# before and after.

# %%
careless = spoil(rows, "careless measuring", seed)
before, after = (check(data, "whz_sd_unflagged").value for data in (clean, careless))
print(f"SD of WHZ: {before:.2f} without the errors, {after:.2f} with them")

# %% tags=["remove-input"]
say(effect("careless measuring"))

# %% [markdown]
# ## Deleting extreme values: skewness and kurtosis
#
# A supervisor who is worried about a large SD may delete the children with unusual values. Here we
# delete every child whose WHZ is more than 1.5 from the mean. The SD falls below 1, and the curve
# loses its tails. Two numbers describe its shape. Let $u$ be each z-score's distance from the mean,
# divided by the SD. (For this SD, divide the sum of squares by $n$, not by $n - 1$.) Then
#
# $$
# \begin{aligned}
# \text{skewness} &= \text{mean of } u^3 , \\
# \text{kurtosis} &= (\text{mean of } u^4) - 3 .
# \end{aligned} \tag{4.2}
# $$
#
# The cube $u^3$ is negative below the mean and positive above it, so two equal tails cancel. The
# [skewness](../book/glossary.md#skewness) is therefore positive if the upper tail is longer, and
# negative if the lower tail is longer.
#
# The fourth power $u^4$ is large only far from the mean, on either side. So the
# [kurtosis](../book/glossary.md#kurtosis) measures how heavy both tails are. On a normal curve the
# mean of $u^4$ is 3. Subtracting 3 gives what is also called the excess kurtosis, so that both
# numbers are 0 for a normal curve. Here is the kurtosis, by hand and by the library.

# %%
tidied = spoil(rows, "extremes deleted")
u = stats.zscore(tidied.data["whz"].dropna())
by_library = check(tidied, "whz_kurtosis_unflagged").value
print(f"Kurtosis: {np.mean(u**4) - 3:.2f} by hand, {by_library:.2f} by the library")

# %% tags=["remove-input"]
say(
    "A negative kurtosis means that the tails have fewer children than those of a normal curve. "
    + effect("extremes deleted")
)

# %% [markdown]
# ## Rounding: digit preference
#
# The checks of digits, of ratios and of clusters all compare observed counts, $O$, with expected
# counts, $E$. By chance alone, a count varies around $E$ with a variance of about $E$. So we divide
# each squared difference by $E$, and add the results:
#
# $$
# \chi^2 = \sum \frac{(O - E)^2}{E} . \tag{4.3}
# $$
#
# This is the **chi-squared statistic**. If the differences are due only to chance, its average
# value equals its [degrees of freedom](../book/glossary.md#degrees-of-freedom). These are one fewer
# than the number of counts, because the total of the counts is fixed. Its
# [p-value](../book/glossary.md#p-value) is the probability that chance alone would give a value at
# least as large as ours.
#
# In careful readings, each of the ten last digits is equally likely. So among $n$ readings,
# $E = n/10$ for each digit. In the worst case, all the readings end in the same digit. That digit
# then adds $(0.9n)^2/(0.1n) = 8.1n$ to $\chi^2$, and the other nine add $0.1n$ each, so
# $\chi^2 = 9n$. The score of [digit preference](../book/glossary.md#digit-preference) compares
# $\chi^2$ with that worst case, and runs from 0 to 100:
#
# $$
# \text{score} = 100\sqrt{\frac{\chi^2}{9n}} . \tag{4.4}
# $$
#
# Of the 50 made-up MUACs, 15 end in 0, 11 end in 5, and 3 end in each other digit. We expect 5 for
# every digit. So $\chi^2 = (10^2 + 6^2 + 8 \times 2^2)/5 = 33.6$, and the score is
# $100\sqrt{33.6/450} = 27.3$. The library agrees.

# %%
chi_squared = ((digits - 5) ** 2 / 5).sum()
by_hand, by_library = 100 * np.sqrt(chi_squared / (9 * 50)), check(small, "dps_muac").value
print(f"Digit preference score: {by_hand:.1f} by hand, {by_library:.1f} by the library")

# %% [markdown]
# In the larger survey, the five teams now round height to 1 cm, weight to 0.5 kg and MUAC to 5 mm.

# %% tags=["remove-input"]
rounded = spoil(rows, "rounding")
say(
    f"The digit preference score for MUAC goes from {check(clean, 'dps_muac').value:.0f} to "
    f"{check(rounded, 'dps_muac').value:.0f}. " + effect("rounding", "muac"),
    "MUACs of 123 and 124 mm are recorded as 125, so those children are no longer counted as "
    "cases. The mean and the SD hardly change, so this is the one fault from which PROBIT protects you.",
)

# %% [markdown]
# ## Children missed: the sex ratio and the age ratio
#
# A sample should have about as many boys as girls. It should also have about 0.85 children aged 6
# to 29 months for each child aged 30 to 59 months. If the expected ratio of two groups is $R$, the
# first group should be a share $q = R/(1+R)$ of the $n$ children. Suppose that it has $O$ children
# instead of $nq$. The second group then differs from its expected count by the same number, in the
# opposite direction. So the two terms of equation 4.3 have the same numerator, and they add up to
#
# $$
# \chi^2 = \frac{(O - nq)^2}{n\,q\,(1-q)} , \tag{4.5}
# $$
#
# with one degree of freedom. ENA uses no continuity correction. The made-up survey has 32 boys
# where we expect 25, so $\chi^2 = 7^2/12.5 = 3.92$. Here is the p-value. A value below 0.05 means
# that chance alone would seldom give a sex ratio so far from 1.

# %%
chi_squared = (32 - 50 * 0.5) ** 2 / (50 * 0.5 * 0.5)
by_hand, by_library = stats.chi2.sf(chi_squared, 1), check(small, "sex_ratio").p
print(f"p-value of the sex ratio: {by_hand:.4f} by hand, {by_library:.4f} by the library")

# %% [markdown]
# For MUAC, the check uses the share of children who are aged two years or more. It is tested in the
# same way, against an expected share of 0.66. In the larger survey, we now remove 60% of those
# older children, as if they had been away from home when the team came.

# %%
missed = spoil(rows, "older children missed", seed)
young = missed.data["age"] < 24
rating = check(missed, "muac_age_ratio").rating
print(f"Aged two years or more: {(~young).mean():.0%} of the sample, which is rated {rating}")

# %% [markdown]
# The sample now has far too many young children. They have thinner arms, so MUAC finds too many
# cases. The remedy is **age standardisation**: find the prevalence in each age group separately,
# and weight each group by its expected share. Of the 54 months from 6 to 59, the younger group
# covers 18 and the older group covers 36, so
#
# $$
# \hat p = \tfrac13\,\hat p_{6\text{–}23} + \tfrac23\,\hat p_{24\text{–}59} . \tag{4.6}
# $$
#
# The library's method `age-weighted` gives the same.

# %%
is_case = missed.data["muac"] < 125
weighted = pick(malnut.estimate(missed, method="age-weighted"), "age-weighted")
by_hand = is_case[young].mean() / 3 + 2 * is_case[~young].mean() / 3
print(f"Age-weighted GAM: {by_hand:.2%} by hand, {weighted.estimate:.2%} by the library")

# %% tags=["remove-input"]
say(
    f"Without weighting by age, GAM is {percent(is_case.mean())}. With it, GAM is "
    f"{prevalence(weighted)}. Before any children were removed, it was "
    f"{percent((clean.data['muac'] < 125).mean())}. The interval allows for the clusters, and treats "
    "the two age groups' weights as exact."
)

# %% [markdown]
# ## One wrong height board: checks by cluster and by team
#
# If each of a cluster's $b$ children is a case with the same chance $p$, its number of cases has
# the mean $bp$ and the variance $bp(1-p)$. When cases are rare, the two are nearly equal. If the
# cases are concentrated in a few clusters, we say that there are pockets of cases. The variance
# then rises, but the mean does not. So we divide the variance by the mean, to get the **index of
# dispersion**. With $y_i$ cases in cluster $i$ of $m$, and a mean of $\bar y$ cases, it is
#
# $$
# I = \frac{\sum (y_i - \bar y)^2/(m-1)}{\bar y} . \tag{4.7}
# $$
#
# The index is near 1 if cases are spread at random. Multiplying it by $m - 1$ gives the $\chi^2$ of
# equation 4.3, with $E = \bar y$, and that gives its p-value. The cases here are the children with
# a WHZ below −2 that is not flagged.
#
# The made-up clusters have 0, 1, 1, 2 and 6 cases. The mean is 2 and the squared differences from
# the mean add up to 22, so $I = (22/4)/2 = 2.75$, and $\chi^2 = 11$ with 4 degrees of freedom.

# %%
dispersion = cases.var(ddof=1) / cases.mean()
found = check(small, "whz_dispersion")
print(f"By hand: index {dispersion:.2f}, p = {stats.chi2.sf(4 * dispersion, 4):.3f}")
print(f"Library: index {found.value:.2f}, p = {found.p:.3f}")

# %% [markdown]
# <details class="algebra"><summary>The index for MUAC, where clusters differ in size</summary>
#
# The sites of a screening differ too much in size to share one expected count. So for MUAC, a site
# of $n_i$ children is expected to have $n_i\hat p$ cases, where $\hat p$ is the share of all
# children below the cut-off. Each squared difference is divided by its binomial variance:
#
# $$
# I = \frac{1}{m-1}\sum \frac{(y_i - n_i\hat p)^2}{n_i\,\hat p\,(1-\hat p)} .
# $$
#
# The library shows this index, but does not count it in the overall score.
#
# </details>
#
# Pockets of cases can be real, or they can be caused by one team's errors. In the larger survey,
# team 1's height board now adds 7 cm to every height.

# %%
board = spoil(rows, "one wrong board")
print(f"Index of dispersion: {check(board, 'whz_dispersion').value:.2f}")

# %% [markdown]
# An index well above 1 shows that the cases are in pockets. To find out whether one team is the
# cause, run the checks on each team (Table 4.1). The wrong board lowers all of team 1's z-scores
# together, so that team's SD looks normal. For this reason, each team's flags are measured from the
# mean of the whole survey, and not from the team's own mean.
#
# We also add a check of our own. It rates a team as problematic if both of these are true:
#
# - The team's median differs from the median of all the teams' medians by more than 0.5 z-scores.
#   For MUAC without ages, the limit is 6 mm.
# - A $t$ test that compares the medians of its clusters with those of the other clusters gives
#   $p < 0.01$.

# %% tags=["remove-input"]
numbered("Table 4.1")
with folded_tables():
    survey_report.show_quality_by(plausibility_by(board, "team"), "team")
say(effect("one wrong board"))

# %% [markdown]
# ## The plausibility score
#
# Each check is rated as excellent, good, acceptable or problematic. A worse rating gets more
# penalty points, so a low total is good. The sum of the points is the
# [plausibility score](../book/glossary.md#plausibility-score). ENA has no published specification,
# so we took the limits in Table 4.2 from ENA's own reports, which
# [nutriverse](../book/references.md#nutriverse) publishes. The SD, skewness, kurtosis and
# dispersion are calculated without the flagged z-scores. Before they are rated, the SD, skewness
# and kurtosis are rounded to two decimals, and the digit preference scores to whole numbers.
#
# **Table 4.2. The ratings and their penalty points. A rating of excellent gets no points.**
#
# | Check | Excellent | Good | Acceptable | Points for good, acceptable and problematic |
# | --- | --- | --- | --- | --- |
# | Flagged | up to 2.5% | up to 5% | up to 7.5% | 5, 10, 20 |
# | Sex ratio; age ratio | p over 0.1 | over 0.05 | over 0.001 | 2, 4, 10 each |
# | Digits of weight; height; MUAC | 0 to 7 | 8 to 12 | 13 to 20 | 2, 4, 10 each |
# | SD: distance from 1 | under 0.1 | under 0.15 | under 0.2 | 5, 10, 20 |
# | Skewness; kurtosis: distance from 0 | under 0.2 | under 0.4 | under 0.6 | 1, 3, 5 each |
# | Dispersion | p over 0.05 | over 0.01 | over 0.001 | 1, 3, 5 |
# | **Total** | 0 to 9 | 10 to 14 | 15 to 24 | 25 or more is problematic |
#
# Table 4.3 looks up each result for the 50 made-up children. They have no ages, weights or heights,
# and a check that cannot be made gets no points.
#
# **Table 4.3. Scoring the made-up survey by hand.**
#
# | Check | Result | Rating | Points |
# | --- | --- | --- | --- |
# | Flagged | 0% | excellent | 0 |
# | Sex ratio | p = 0.048 | acceptable | 4 |
# | Digits of MUAC | 27 | problematic | 10 |
# | SD | 1.00 | excellent | 0 |
# | Skewness | 0.00 | excellent | 0 |
# | Kurtosis | −0.27 | good | 1 |
# | Dispersion | p = 0.027 | good | 1 |
# | **Total** | | acceptable | **16** |
#
# The library gives the same points, and the same total.

# %%
scored = malnut.plausibility(small).set_index("check")
print("Penalty points:", " + ".join(f"{each:.0f}" for each in scored["points"].dropna()))
print(f"Plausibility score: {scored.loc['overall', 'value']:.0f}")

# %% [markdown]
# Table 4.4 scores the larger survey under each fault. A problematic SD gets only 20 points, and so
# does a problematic share of flags. A survey with one of these faults can therefore still have an
# acceptable total. For this reason, the survey report warns you if either check is problematic,
# whatever the total is.

# %% tags=["remove-input"]
scores = scores_by_fault(seed).rename_axis("fault").reset_index()
numbered("Table 4.4")
show_table(
    scores.set_axis(["Fault", "Score", "Rating", "Problematic checks"], axis=1),
    "The score of the synthetic survey under each fault.",
    "scores",
    {"Score": 0},
    data=scores,
)

# %% [markdown]
# <details class="algebra"><summary>The score of a survey with MUAC alone</summary>
#
# Such a survey has no WHZ to check. Following [Zaba](../book/references.md#zaba), the flags, SD,
# skewness and kurtosis are then those of the [MUAC-for-age](../book/glossary.md#muac-for-age)
# z-score. The limits for excellent, good and acceptable are 1%, 1.5% and 2% flagged. If there are
# no ages, a MUAC outside 100 to 200 mm is flagged, and the three limits for the SD of the other
# MUACs are 13, 14 and 15 mm. The total uses the same points as Table 4.2, but ENA itself gives no
# such score.
#
# </details>
#
# ## The checks in the survey

# %%
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
checks = malnut.plausibility(data)

# %% tags=["remove-input"]
show_survey(data)
if "overall" in set(checks["check"]):
    overall = checks.set_index("check").loc["overall"]
    say(f"{overall.label}: {overall.value:.0f}, which is {overall.rating}.", kind="key")
    costly = checks.loc[checks["points"] > 0, "points"]
    if len(costly) > 1:
        addition = " + ".join(f"{each:.0f}" for each in costly)
        say(f"That is {addition}, from the last column of Table 4.5.")
    else:
        say("That is the sum of the last column of Table 4.5.")
    say("Table 4.6 has the checks that do not count towards it.")
elif len(checks):
    say("This survey gets no overall score. Table 4.5 has the checks that can be made.")
numbered("Table 4.5", "Table 4.6")
with folded_tables(survey is None):
    survey_report.show_quality(checks)

# %% [markdown]
# The [survey report](survey_report.ipynb) adds the checks by team, the rows to look up, and the
# [IPC](../book/glossary.md#ipc) phase. It does not apply the prevalence thresholds for WHZ to a
# prevalence by MUAC, as [UNHCR](../book/references.md#unhcr) advises.
#
# ## Where it fails
#
# **A fault that every team shares.** If every height board adds 2 cm, the whole curve moves and
# keeps its shape.

# %% tags=["remove-input"]
shared = scores.set_index("fault").loc["every board wrong"]
say(
    f"{effect('every board wrong')} The score is {shared.score:.0f}, which is {shared.rating}. "
    "No check of the data can find this fault. To find it, test each board against a rod of "
    "known length."
)

# %% [markdown]
# **A real difference between areas.** If one file holds two very different districts, it can have a
# large SD and pockets of cases even when the fieldwork had no fault. Check each district on its
# own.
#
# **The size of the sample.** When a team has measured few children, its digit preference, skewness
# and kurtosis can get poor ratings by chance. With no digit preference at all, $\chi^2$ averages 9,
# so equation 4.4 gives a score of about $100/\sqrt{n}$. That is 3 for 900 children, but 14 for 50.
# The checks that use a p-value have the opposite problem. In a screening of thousands of children,
# even a small and harmless difference between the numbers of boys and girls is rated problematic.
#
# **Leaving out flagged z-scores.** This removes typing errors, but it also removes the thinnest
# children who were measured correctly. So it lowers [SAM](../book/glossary.md#sam) proportionally
# more than GAM. Choose the rule before you see the results, and say which you used.
#
# ## Summary
#
# - Random error widens the curve and raises prevalence. A larger sample does not remove this bias.
# - The checks of digits, ratios and dispersion all compare counts with those expected, by chi-squared.
# - Rounding affects PROBIT less than it affects the count. Large typing errors affect PROBIT more.
# - A good score shows that the checks found no sign of a fault. It does not prove that the data are
#   right.
#
# ## Exercises
#
# **Exercise 4.1** (think). A survey scores 0, and finds twice the GAM of last year's. Name two
# faults that the score could have missed.
#
# <details class="solution"><summary>Show the solution</summary>
#
# Equipment that is wrong for every team, and clusters that were not chosen at random, such as those
# near a feeding centre. Both can move the curve without changing its shape.
#
# </details>
#
# **Exercise 4.2** (compute). True WHZ has a mean of −0.75 and an SD of 1. Use equation 4.1 to draw
# GAM against the SD of the measuring error, from 0 to 1. How much does an error of 0.5 add, and
# would the check of the SD detect it?

# %% tags=["hide-cell"]
# The SD becomes 1.12, which is rated good, and yet GAM rises by a quarter.
# Figure: GAM rises with the measuring error, slowly at first and then faster.
errors = pd.DataFrame({"error": np.arange(11) / 10})
errors["sd"] = np.sqrt(1 + errors["error"] ** 2)
errors["gam"] = 100 * stats.norm.cdf(-2, -0.75, errors["sd"])
sns.lineplot(errors, x="error", y="gam").set(xlabel="SD of the error (z-scores)", ylabel="GAM (%)")
headings = ["SD of the error", "SD of WHZ", "GAM (%)"]
errors.loc[[0, 5]].round(2).set_axis(headings, axis=1).set_index(headings[0])

# %% [markdown]
# **Exercise 4.3** (compute). How much does leaving out the SMART flags change GAM and SAM in the
# survey with typing errors?

# %% tags=["hide-cell"]
# SAM falls by a much larger share than GAM. A flagged z-score is very low or very high, so
# nearly every case that is removed is a severe case.
whz = slips.data["whz"].dropna()
kept = whz[(whz - whz.mean()).abs() <= 3]
for name, values in {"All": whz, "Without flags": kept}.items():
    print(f"{name}: GAM {(values < -2).mean():.1%}, SAM {(values < -3).mean():.1%}")

# %% [markdown]
# **Exercise 4.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Count the last digits of its heights, in tenths of a cm, and find their score from
# equation 4.4. Which digits did the teams prefer, and how many penalty points does Table 4.2 give?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# import malnut
#
# heights = malnut.read_survey("kabul").data["height"].dropna()
# observed = np.bincount((10 * heights).round().astype(int) % 10)
# expected = len(heights) / 10
# chi_squared = ((observed - expected) ** 2 / expected).sum()
# print("Digits 0 to 9:", *observed)
# print(f"Score {100 * np.sqrt(chi_squared / (9 * len(heights))):.1f}")
# ```
#
# ```text
# Digits 0 to 9: 187 74 100 90 77 137 54 57 57 40
# Score 16.2
# ```
#
# They preferred 0 and 5, that is, whole and half centimetres. A score of 16 is rated acceptable,
# and gets 4 penalty points.
#
# </details>
