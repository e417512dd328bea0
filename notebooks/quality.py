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
# A survey reports that 17% of children are wasted. Is that a crisis, or a team with a loose height
# board? A confidence interval cannot say, for it allows for chance and nothing else. But faults in
# fieldwork leave marks in the data, and SMART's plausibility checks look for them.
#
# After this chapter you will be able to:
#
# - work out each check, and add them up to ENA's score;
# - say what each common fault does to the count and to PROBIT;
# - check a survey that has only MUAC, and weight it by age.
#
# We check what bears on acute malnutrition. Stunting, underweight and mortality, which SMART surveys
# also measure, are outside this book.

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
# ## What faults do
#
# We make a [synthetic](../book/glossary.md#synthetic) survey in which nothing went wrong, and spoil
# it in one way at a time. The population never changes, and no score is set aside, so any change in
# [GAM](../book/glossary.md#gam) is the fault's doing. Figure 4.1 shows it by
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
    "Careless measuring and wrong boards raise GAM, and deleting extremes lowers it, by both methods.",
)


def effect(fault, index="whz"):
    before, after = gam.loc["none", index], gam.loc[fault, index]
    return (
        f"In Figure 4.1, GAM by {index.upper()} goes from {percent(before['classic'])} to "
        f"{percent(after['classic'])} by the count, and from {percent(before['probit'])} to "
        f"{percent(after['probit'])} by PROBIT."
    )


# %% [markdown]
# A fault can double GAM or halve it, and neither method is safe. We take the faults in turn, each
# with the check that finds it in [ENA](../book/glossary.md#ena), the software of
# [SMART](../book/glossary.md#smart) surveys. We spoil a survey of the usual size: 30
# [clusters](../book/glossary.md#cluster), measured by five teams.

# %%
rows = clean_survey(seed=seed)
clean = spoil(rows, "none")


def check(data, name):
    return malnut.plausibility(data).set_index("check").loc[name]


# %% [markdown]
# For arithmetic by hand we also need something smaller. These 50 made-up children, in five clusters
# of ten, have a bell-shaped WHZ and three oddities: favourite digits, too many boys and a pocket of
# cases.

# %%
digits = np.array([15, 3, 3, 3, 3, 11, 3, 3, 3, 3])  # arms that end in 0, 1, ... 9
cases = np.array([0, 1, 1, 2, 6])  # children below -2 in each cluster
fifty = pd.DataFrame({"whz": stats.norm.ppf(np.arange(0.01, 1, 0.02), -1.15).round(2)})
fifty["muac"] = np.repeat(np.arange(140, 150), digits)
fifty["sex"] = np.repeat(["m", "f"], [32, 18])
fifty["cluster"] = np.repeat([1, 2, 3, 4, 5] * 2, [*cases, *(10 - cases)])
small = malnut.read_survey(fifty)

# %% [markdown]
# ## Slips in typing: flags
#
# A height of 68 cm typed as 88 makes a healthy child look starved. SMART
# [flags](../book/glossary.md#flag) a [z-score](../book/glossary.md#z-score) that is more than 3
# from the survey's own mean; in a normal curve with an
# [SD](../book/glossary.md#standard-deviation-sd) of 1, only 0.3% are. WHO's flags are fixed at −5
# and 5, and catch only the impossible. Here 8% of the heights are 20 cm out. This is the percentage
# flagged, by hand and by the library.

# %%
slips = spoil(rows, "slips in typing", seed)
whz = slips.data["whz"].dropna()
flagged = 100 * ((whz - whz.mean()).abs() > 3).mean()
round(flagged, 2), round(check(slips, "whz_flagged").value, 2)

# %% tags=["remove-input"]
say(
    effect("slips in typing"),
    "A slip adds at most one case to the count, however large it is. PROBIT feels its whole size, "
    "through the SD.",
)

# %% [markdown]
# ## Careless measuring: the SD
#
# Random errors cancel in the mean, but not in the spread. A reading is the true value plus an
# error, and the [variances](../book/glossary.md#variance) of independent parts add up. So an error
# with an SD of $\sigma_e$ widens a true SD of $\sigma$ to
#
# $$
# s = \sqrt{\sigma^2 + \sigma_e^2} , \tag{4.1}
# $$
#
# and a wider curve has more in its tail. WHO's reference children have an SD of 1, and SMART
# expects between 0.8 and 1.2 once the flags are left out. We add errors with SDs of 2.5 cm, 0.5 kg
# and 8 mm, and find the SD of WHZ before and after.

# %%
careless = spoil(rows, "careless measuring", seed)
[round(check(data, "whz_sd_unflagged").value, 2) for data in (clean, careless)]

# %% tags=["remove-input"]
say(effect("careless measuring"))

# %% [markdown]
# ## Extremes deleted: the SD and the shape
#
# A supervisor who fears a wide SD may delete the odd-looking children, here all those more than 1.5
# from the mean. The SD falls below 1, and the curve loses its tails. Two numbers describe its
# shape. Let $u$ be each score's distance from the mean, in SDs (found by dividing by $n$, not
# $n - 1$). Then
#
# $$
# \begin{aligned}
# \text{skewness} &= \text{mean of } u^3 , \\
# \text{kurtosis} &= (\text{mean of } u^4) - 3 .
# \end{aligned} \tag{4.2}
# $$
#
# A cube keeps its sign, so equal tails cancel, and [skewness](../book/glossary.md#skewness) shows
# which is the longer. A fourth power is large only far out, on either side, so
# [kurtosis](../book/glossary.md#kurtosis) weighs both tails. The 3 is the mean of $u^4$ on a normal
# curve, so there both numbers are 0. Here is the kurtosis, by hand and by the library.

# %%
tidied = spoil(rows, "extremes deleted")
u = stats.zscore(tidied.data["whz"].dropna())
round(np.mean(u**4) - 3, 2), round(check(tidied, "whz_kurtosis_unflagged").value, 2)

# %% tags=["remove-input"]
say("It is negative, for the tails are too light. " + effect("extremes deleted"))

# %% [markdown]
# ## Rounding: digit preference
#
# This check and the next two compare the counts observed, $O$, with those expected, $E$. By chance
# alone a count strays from $E$ with a variance of about $E$. So we divide each squared gap by $E$,
# and add:
#
# $$
# \chi^2 = \sum \frac{(O - E)^2}{E} . \tag{4.3}
# $$
#
# This is **chi-squared**. If only chance is at work, it averages its [degrees of
# freedom](../book/glossary.md#degrees-of-freedom): one less than the number of counts, since their
# total is fixed. Its [p-value](../book/glossary.md#p-value) is the chance of a value at least as
# large as ours.
#
# The last digit of a careful reading is as likely to be any of the ten, so among $n$ readings
# $E = n/10$. At worst they all end alike. That digit then adds $(0.9n)^2/0.1n = 8.1n$, and the
# other nine add $0.1n$ each, so $\chi^2 = 9n$. The score of [digit
# preference](../book/glossary.md#digit-preference) compares $\chi^2$ with that worst case, and runs
# from 0 to 100:
#
# $$
# \text{score} = 100\sqrt{\frac{\chi^2}{9n}} . \tag{4.4}
# $$
#
# Of the 50 made-up arms, 15 end in 0, 11 in 5, and 3 in each other digit, where we expect 5. So
# $\chi^2 = (10^2 + 6^2 + 8 \times 2^2)/5 = 33.6$, and the score is $100\sqrt{33.6/450} = 27.3$. The
# library agrees.

# %%
chi_squared = ((digits - 5) ** 2 / 5).sum()
round(100 * np.sqrt(chi_squared / (9 * 50)), 1), round(check(small, "dps_muac").value, 1)

# %% [markdown]
# Our five teams now round to 1 cm, 0.5 kg and 5 mm.

# %% tags=["remove-input"]
rounded = spoil(rows, "rounding")
say(
    f"The score for MUAC goes from {check(clean, 'dps_muac').value:.0f} to "
    f"{check(rounded, 'dps_muac').value:.0f}. " + effect("rounding", "muac"),
    "Arms of 123 and 124 mm are written as 125, and are no longer cases. The mean and SD hardly move, "
    "so this is the one fault from which PROBIT protects you.",
)

# %% [markdown]
# ## Children missed: the ratios
#
# A sample should have about as many boys as girls, and 0.85 children of 6 to 29 months for each of
# 30 to 59. An expected ratio $R$ gives the first group a share $q = R/(1+R)$ of the $n$ children.
# If it has $O$ in place of $nq$, the second group is out by just as many the other way. The two
# terms of equation 4.3 then have the same top, and add up to
#
# $$
# \chi^2 = \frac{(O - nq)^2}{n\,q\,(1-q)} , \tag{4.5}
# $$
#
# with one degree of freedom. ENA uses no continuity correction. The made-up survey has 32 boys
# where we expect 25, so $\chi^2 = 7^2/12.5 = 3.92$. Here is its p-value, and the library's.

# %%
chi_squared = (32 - 50 * 0.5) ** 2 / (50 * 0.5 * 0.5)
round(stats.chi2.sf(chi_squared, 1), 4), round(check(small, "sex_ratio").p, 4)

# %% [markdown]
# For MUAC what matters is the share aged two or more, which is tested in the same way against 0.66.
# In the larger survey we lose six in ten of those children, who were out playing.

# %%
missed = spoil(rows, "older children missed", seed)
young = missed.data["age"] < 24
print(f"{(~young).mean():.0%} are two or more; p = {check(missed, 'muac_age_ratio').p:.0e}")

# %% [markdown]
# Young children have thinner arms, so MUAC now finds too many cases. The remedy is to count each
# age group apart, and give it its proper weight: 18 and 36 of the 54 months.
#
# $$
# \hat p = \tfrac13\,\hat p_{6\text{–}23} + \tfrac23\,\hat p_{24\text{–}59} . \tag{4.6}
# $$
#
# The library's method `age-weighted` gives the same.

# %%
is_case = missed.data["muac"] < 125
weighted = pick(malnut.estimate(missed, method="age-weighted"), "age-weighted")
round(is_case[young].mean() / 3 + 2 * is_case[~young].mean() / 3, 4), round(weighted.estimate, 4)

# %% tags=["remove-input"]
say(
    f"The plain count is {percent(is_case.mean())}, and the weighted one "
    f"{prevalence(weighted)}; with nobody missed it was {percent((clean.data['muac'] < 125).mean())}. "
    "The interval allows for the clusters, and treats the two weights as exact."
)

# %% [markdown]
# ## One wrong board: clusters and teams
#
# If each of a cluster's $b$ children is a case with the same chance $p$, its number of cases has
# the mean $bp$ and the variance $bp(1-p)$. When cases are rare, the two are nearly equal. Pockets
# of cases raise the variance and leave the mean. So with $y_i$ cases in cluster $i$ of $m$, and
# $\bar y$ on average, we take their ratio, the **index of dispersion**:
#
# $$
# I = \frac{\sum (y_i - \bar y)^2/(m-1)}{\bar y} . \tag{4.7}
# $$
#
# It is near 1 if cases fall at random. Multiplied by $m - 1$, it is equation 4.3 with $E = \bar y$,
# which gives its p-value. The cases here are the children with a WHZ below −2 that is not flagged.
#
# The made-up clusters have 0, 1, 1, 2 and 6 cases. The mean is 2 and the squared gaps add up to 22,
# so $I = (22/4)/2 = 2.75$, and $\chi^2 = 11$ with 4 degrees of freedom.

# %%
dispersion = cases.var(ddof=1) / cases.mean()
found = check(small, "whz_dispersion")
print(f"By hand {dispersion:.2f}, p = {stats.chi2.sf(4 * dispersion, 4):.3f}")
print(f"Library {found.value:.2f}, p = {found.p:.3f}")

# %% [markdown]
# <details class="algebra"><summary>The index for MUAC, where clusters differ in size</summary>
#
# The sites of a screening differ too much in size to share one expected count. So for MUAC, a site
# of $n_i$ children is expected to have $n_i\hat p$ cases, where $\hat p$ is the share of all arms
# below the cut-off, and each gap is divided by its full variance:
#
# $$
# I = \frac{1}{m-1}\sum \frac{(y_i - n_i\hat p)^2}{n_i\,\hat p\,(1-\hat p)} .
# $$
#
# This index is shown, but costs no points.
#
# </details>
#
# Pockets can be real, or can be one team's work. In the larger survey, team 1's board now adds 7 cm.

# %%
board = spoil(rows, "one wrong board")
round(check(board, "whz_dispersion").value, 2)

# %% [markdown]
# The index is far above 1. To find the team, run the checks on each (Table 4.1). Team 1's own SD is
# normal, so its flags must come from the whole survey's mean. We add a check of our own: a team is
# problematic if its median is more than 0.5 z-scores (or 6 mm) from the middle team's, and a $t$
# test of its clusters' medians against the others' gives $p < 0.01$.

# %% tags=["remove-input"]
numbered("Table 4.1")
with folded_tables():
    survey_report.show_quality_by(plausibility_by(board, "team"), "team")
say(effect("one wrong board"))

# %% [markdown]
# ## The score
#
# Each check is rated, each rating costs points, and their sum is the [plausibility
# score](../book/glossary.md#plausibility-score). ENA has no published specification, so the bands
# of Table 4.2 are as observed in its reports, which [nutriverse](../book/references.md#nutriverse)
# publishes. The SD, shape and dispersion leave out the flags. The SD and shape are rated as
# printed, to two decimals, and the digits to a whole number.
#
# **Table 4.2. The ratings and their points. Excellent costs none.**
#
# | Check | Excellent | Good | Acceptable | Points for good, acceptable and problematic |
# | --- | --- | --- | --- | --- |
# | Flagged | up to 2.5% | up to 5% | up to 7.5% | 5, 10, 20 |
# | Sex ratio; age ratio | p over 0.1 | over 0.05 | over 0.001 | 2, 4, 10 each |
# | Digits of weight; height; MUAC | 0 to 7 | 8 to 12 | 13 to 20 | 2, 4, 10 each |
# | SD, from 1 | under 0.1 | under 0.15 | under 0.2 | 5, 10, 20 |
# | Skewness; kurtosis, from 0 | under 0.2 | under 0.4 | under 0.6 | 1, 3, 5 each |
# | Dispersion | p over 0.05 | over 0.01 | over 0.001 | 1, 3, 5 |
# | **Total** | 0 to 9 | 10 to 14 | 15 to 24 | 25 or more is problematic |
#
# Table 4.3 looks up each result for the 50 made-up children. They have no ages, weights or heights,
# and a check that cannot be made costs nothing.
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
print(*scored["points"].dropna().astype(int), sep=" + ", end=" = ")
print(round(scored.loc["overall", "value"]))

# %% [markdown]
# Table 4.4 scores the larger survey under each fault. A bad SD or too many flags costs only 20
# points, so a survey can pass with either. The report therefore distrusts a survey if one of them
# is problematic, whatever its total.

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
# There is no WHZ to check. Following [Zaba](../book/references.md#zaba), the
# flags, SD and shape are then those of the [MUAC-for-age](../book/glossary.md#muac-for-age)
# z-score, with flags rated at 1, 1.5 and 2%. Without ages, MUAC outside 100 to 200 mm is flagged,
# and the SD of the rest is rated at 13, 14 and 15 mm. The total uses the same points, but is not
# ENA's.
#
# </details>
#
# ## The survey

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
# [IPC](../book/glossary.md#ipc) phase. It keeps WHZ's thresholds away from MUAC, as
# [UNHCR](../book/references.md#unhcr) asks.
#
# ## Where it fails
#
# **A fault that everyone shares.** If every board adds 2 cm, the whole curve moves and keeps its shape.

# %% tags=["remove-input"]
shared = scores.set_index("fault").loc["every board wrong"]
say(
    f"{effect('every board wrong')} The score is {shared.score:.0f}, which is {shared.rating}. Only "
    "testing the equipment against a known length can find this."
)

# %% [markdown]
# **A real difference.** Two unlike districts in one file give a wide SD and pockets of cases, with no
# fault at all. Check each district on its own.
#
# **The size of the sample.** In a small team, digits and shape fail by chance. With no preference
# at all, $\chi^2$ averages 9, so equation 4.4 gives about $100/\sqrt{n}$: 3 for 900 children, but
# 14 for 50. Tests have the opposite fault. In a screening of thousands, a harmless imbalance of the
# sexes fails.
#
# **Removing the flags.** It removes slips, but also the thinnest real children, and so lowers
# [SAM](../book/glossary.md#sam) most. Choose the rule before you see the results, and say which you
# used.
#
# ## Summary
#
# - Random error widens the curve and raises prevalence. It does not average out.
# - The checks of digits, ratios and dispersion all compare counts with those expected, by chi-squared.
# - PROBIT withstands rounding, and is hurt more than the count by large slips.
# - A good score shows that the data look natural. It does not show that they are right.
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
# would the SD's check notice?

# %% tags=["hide-cell"]
# The SD becomes 1.12, which is rated good, and yet GAM rises by a quarter.
# Figure: GAM rises with the measuring error, slowly at first and then faster.
errors = pd.DataFrame({"error": np.arange(11) / 10})
errors["sd"] = np.sqrt(1 + errors["error"] ** 2)
errors["gam"] = 100 * stats.norm.cdf(-2, -0.75, errors["sd"])
sns.lineplot(errors, x="error", y="gam").set(xlabel="SD of the error (z-scores)", ylabel="GAM (%)")
errors.set_index("error").loc[[0, 0.5]].round(2)

# %% [markdown]
# **Exercise 4.3** (compute). How much does leaving out the SMART flags change GAM and SAM in the
# survey with slips?

# %% tags=["hide-cell"]
# SAM loses by far the larger share, for a flag is nearly always a severe case or no
# case at all.
whz = slips.data["whz"].dropna()
kept = whz[(whz - whz.mean()).abs() <= 3]
for name, values in {"All": whz, "Without flags": kept}.items():
    print(f"{name}: GAM {(values < -2).mean():.1%}, SAM {(values < -3).mean():.1%}")

# %% [markdown]
# **Exercise 4.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Count the last digits of its heights, in tenths of a cm, and find their score from
# equation 4.4. Which digits did the teams prefer, and what does that cost in Table 4.2?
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
# They preferred 0 and 5, that is, whole and half centimetres. A score of 16 is rated acceptable, and
# costs 4 points.
#
# </details>
