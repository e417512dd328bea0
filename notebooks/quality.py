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
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy import stats

import malnut
from malnut.display import (
    percent,
    pick,
    prevalence,
    report,
    results,
    say,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.quality import plausibility_by, reconciliation
from malnut.teaching import (
    clean_survey,
    effects_of_faults,
    scores_by_fault,
    spoil,
    survey_or_example,
)

start_chapter()

# %% [markdown]
# ## What faults do
#
# We make a synthetic survey in which nothing went wrong, and spoil it in one way at a time. The
# population never changes, and no score is set aside, so any change in GAM is the fault's doing.

# %%
gam = effects_of_faults(seed)

# %% tags=["remove-input"]
show_figure(
    results.effects(gam),
    "GAM in one synthetic survey of about 10,000 children, under each fault. The dotted line is the "
    "count with no fault.",
    "Careless measuring and wrong boards raise GAM, and deleting extremes lowers it, by both methods.",
)


def effect(fault, index="whz"):
    before, after = gam.loc["none", index], gam.loc[fault, index]
    return (
        f"GAM by {index.upper()} goes from {percent(before['classic'])} to {percent(after['classic'])} "
        f"by the count, and from {percent(before['probit'])} to {percent(after['probit'])} by PROBIT."
    )


# %% [markdown]
# A fault can double GAM or halve it, and neither method is safe. We take the faults in turn, each with
# the check that finds it, in a survey of the usual size: 30 clusters, measured by five teams.

# %%
rows = clean_survey(seed=seed)
clean = spoil(rows, "none")


def check(data, name):
    return malnut.plausibility(data).set_index("check").loc[name]


# %% [markdown]
# ## Slips in typing: flags
#
# A height of 68 cm typed as 88 makes a healthy child look starved. SMART **flags** a z-score that is
# more than 3 from the survey's own mean; in a normal curve with an SD of 1, only 0.3% are. WHO's
# flags are fixed at −5 and 5, and catch only the impossible. Here 8% of the heights are 20 cm out.

# %%
slips = spoil(rows, "slips in typing", seed)
whz = slips.data["whz"].dropna()
flagged = 100 * ((whz - whz.mean()).abs() > 3).mean()
round(flagged, 2), round(check(slips, "whz_flagged").value, 2)

# %% tags=["remove-input"]
say(
    "The percentage flagged, by hand and by the library. " + effect("slips in typing"),
    "A slip adds at most one case to the count, however large it is. PROBIT feels its whole size, "
    "through the SD.",
)

# %% [markdown]
# ## Careless measuring: the SD
#
# Random errors do not cancel. An error with an SD of $\sigma_e$ widens a true SD of $\sigma$ to
#
# $$s = \sqrt{\sigma^2 + \sigma_e^2},$$
#
# and a wider curve has more in its tail. WHO's reference children have an SD of 1, and SMART expects
# between 0.8 and 1.2 once the flags are left out. We add errors with SDs of 2.5 cm, 0.5 kg and 8 mm.

# %%
careless = spoil(rows, "careless measuring", seed)
[round(check(data, "whz_sd_unflagged").value, 2) for data in (clean, careless)]

# %% tags=["remove-input"]
say("Those are the SDs before and after. " + effect("careless measuring"))

# %% [markdown]
# ## Extremes deleted: the SD and the shape
#
# A supervisor who fears a wide SD may delete the odd-looking children, here all those more than 1.5
# from the mean. The SD falls below 1, and the curve loses its tails. With $u$ for each score's
# distance from the mean in SDs, **skewness** is the mean of $u^3$, and **kurtosis** the mean of $u^4$
# less 3. Both are 0 for a normal curve.

# %%
tidied = spoil(rows, "extremes deleted")
u = stats.zscore(tidied.data["whz"].dropna())
round(np.mean(u**4) - 3, 2), round(check(tidied, "whz_kurtosis_unflagged").value, 2)

# %% tags=["remove-input"]
say("The kurtosis by hand, and the library's. " + effect("extremes deleted"))

# %% [markdown]
# ## Rounding: digit preference
#
# The last digit of a careful reading is as likely to be any of the ten. With $O_d$ readings ending
# in the digit $d$, out of $n$, the score of **digit preference** is
#
# $$100\sqrt{\frac{\chi^2}{9n}}, \qquad \chi^2 = \sum_{d=0}^{9} \frac{(O_d - n/10)^2}{n/10}.$$
#
# It runs from 0 to 100, since $\chi^2$ is $9n$ when only one digit occurs. Our teams now round to
# 1 cm, 0.5 kg and 5 mm.

# %%
rounded = spoil(rows, "rounding")
digits = np.bincount(rounded.data["muac"].astype(int) % 10, minlength=10)
score = 100 * np.sqrt(stats.chisquare(digits).statistic / (9 * digits.sum()))
round(score, 1), round(check(rounded, "dps_muac").value, 1)

# %% tags=["remove-input"]
say(
    "The score by hand, and the library's. " + effect("rounding", "muac"),
    "Arms of 123 and 124 mm are written as 125, and are no longer cases. The mean and SD hardly move, "
    "so this is the one fault from which PROBIT protects you.",
)

# %% [markdown]
# ## Children missed: the ratios
#
# A sample should have about as many boys as girls, and 0.85 children of 6 to 29 months for each of 30
# to 59. Each ratio gets a chi-squared test; ENA uses no continuity correction. For MUAC what matters is
# the share aged two or more, which should be near 0.66. We lose six in ten of those, who were out
# playing.

# %%
missed = spoil(rows, "older children missed", seed)
young = missed.data["age"] < 24
f"{(~young).mean():.2f} are two or more; p = {check(missed, 'muac_age_ratio').p:.0e}"

# %% [markdown]
# Young children have thinner arms, so MUAC now finds too many cases. The remedy is to give each age
# group its proper weight: 18 and 36 of the 54 months.
#
# $$\hat p = \tfrac13\,\hat p_{6\text{–}23} + \tfrac23\,\hat p_{24\text{–}59}$$

# %%
is_case = missed.data["muac"] < 125
weighted = pick(malnut.estimate(missed, method="age-weighted"), "age-weighted")
round(is_case[young].mean() / 3 + 2 * is_case[~young].mean() / 3, 4), round(weighted.estimate, 4)

# %% tags=["remove-input"]
say(
    f"By hand, and by the library. The plain count is {percent(is_case.mean())}, and the weighted one "
    f"{prevalence(weighted)}; with nobody missed it was {percent((clean.data['muac'] < 125).mean())}. "
    "The interval allows for the clusters, and treats the two weights as exact."
)

# %% [markdown]
# ## One wrong board: clusters and teams
#
# If cases fall at random, the variance of the number per cluster equals its mean. Their ratio is the
# **index of dispersion**; multiplied by one less than the number of clusters, it follows a chi-squared
# distribution. Pockets of cases can be real, or can be one team's work. Team 1's board now adds 7 cm.

# %%
board = spoil(rows, "one wrong board")
whz = board.data["whz"]
unflagged = (whz - whz.mean()).abs() <= 3
cases = ((whz < -2) & unflagged).groupby(board.data["cluster"]).sum()
round(cases.var() / cases.mean(), 2), round(check(board, "whz_dispersion").value, 2)

# %% [markdown]
# The index by hand and the library's are far above 1. To find the team, run the checks on each. Its
# own SD is normal, so its flags must come from the whole survey's mean. We add a check of our own:
# a team is problematic if its median is more than 0.5 z-scores (or 6 mm) from the middle team's, and a
# $t$ test on the clusters gives $p < 0.01$.

# %% tags=["remove-input"]
report.show_quality_by(plausibility_by(board, "team"), "team")
say(effect("one wrong board"))

# %% [markdown]
# ## The score
#
# Each check is rated, and each rating costs points. ENA has no published specification, so these
# bands are as observed in its reports, which [nutriverse](../book/references.md#nutriverse)
# publishes. The last three rows leave out the flags; the SD and shape are rated as printed, to two
# decimals.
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
# A bad SD or too many flags costs only 20 points, so a survey can pass with either. The report
# therefore distrusts a survey if one of them is problematic, whatever its total.

# %% tags=["remove-input"]
scores = scores_by_fault(seed).rename_axis("fault").reset_index()
show_table(
    scores.set_axis(["Fault", "Score", "Rating", "Problematic checks"], axis=1),
    "The score of the synthetic survey under each fault.",
    "scores",
    {"Score": 0},
    data=scores,
)

# %% [markdown]
# **With MUAC alone** there is no WHZ to check. Following [Zaba](../book/references.md#zaba), the flags,
# SD and shape are then those of the **MUAC-for-age** z-score, with flags rated at 1, 1.5 and 2%. Without
# ages, MUAC outside 100 to 200 mm is flagged, and the SD of the rest is rated at 13, 14 and 15 mm. The
# total uses the same points, but is not ENA's.
#
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
checks = malnut.plausibility(data)

# %% tags=["remove-input"]
show_survey(data)
for overall in checks.query("check == 'overall'").itertuples():
    say(f"{overall.label}: {overall.value:.0f}, which is {overall.rating}.", kind="key")
report.show_quality(checks)

# %% [markdown]
# The [survey report](survey_report.ipynb) adds the checks by team, the rows to look up, and the IPC
# phase. It keeps WHZ's thresholds away from MUAC, as [UNHCR](../book/references.md#unhcr) asks.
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
# **The size of the sample.** In a small team, digits and shape fail by chance. In a screening of
# thousands, a harmless imbalance of the sexes fails its test.
#
# **Removing the flags.** It removes slips, but also the thinnest real children, and so lowers SAM most.
# Choose the rule before you see the results, and say which you used.
#
# ## Summary
#
# - Random error widens the curve and raises prevalence. It does not average out.
# - PROBIT withstands rounding, and is hurt more than the count by large slips.
# - A good score shows that the data look natural. It does not show that they are right.
#
# ## Exercises
#
# **1.** A survey scores 0, and finds twice the GAM of last year's. Name two faults that the score
# could have missed.

# %% [markdown] tags=["hide-cell"]
# Equipment that is wrong for every team, and clusters that were not chosen at random, such as those
# near a feeding centre. Both move the curve without changing its shape.

# %% [markdown]
# **2.** True WHZ has a mean of −0.75 and an SD of 1. How much does GAM rise if measuring adds an error
# with an SD of 0.5? Would the SD's check notice?

# %% tags=["hide-cell"]
# The SD becomes 1.12, which is rated good, and yet GAM rises by a quarter.
sd = pd.Series({"true": 1, "measured": np.hypot(1, 0.5)})
pd.DataFrame({"sd": sd, "gam": stats.norm.cdf(-2, -0.75, sd)}).round(3)

# %% [markdown]
# **3.** How much do SMART flags change GAM and SAM in the survey with slips?

# %% tags=["hide-cell"]
# SAM changes most, for a flag is nearly always a severe case or no case at all.
reconciliation(slips)[["rules", "n", "gam_counted", "sam_counted"]].round(3)
