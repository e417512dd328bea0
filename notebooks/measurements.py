# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. From measurements to cases
#
# A team comes back from the field with a row of numbers for each child. Which of those children are
# acutely malnourished, and which rows can be trusted?
#
# After this chapter you will be able to:
#
# - apply the case definitions for children and for older people;
# - turn a weight and a height into a z-score;
# - read a survey file, and account for every row in it.

# %% tags=["parameters"]
# malnut run measurements -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns

import malnut
from malnut.display import (
    distributions,
    number,
    numbered,
    say,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.prevalence import case_definition
from malnut.surveys import growth_table
from malnut.teaching import example_path, survey_or_example

start_chapter("measurements", globals())

# %% [markdown]
# ## The three signs of acute malnutrition
#
# A child who goes short of food, or is ill, loses weight within weeks. Such a child is
# [wasted](../book/glossary.md#wasting), and is far more likely to die. The United Nations estimate
# that wasting causes 875,000 deaths a year among children under five, as cited by
# [Frison et al. (2017)](../book/references.md#frison-2017). Acute malnutrition shows in three ways.
#
# - A thin arm. Mid-upper arm circumference ([MUAC](../book/glossary.md#muac)) is measured with only
#   a tape.
# - A low weight for the child's height, given as a weight-for-height z-score
#   ([WHZ](../book/glossary.md#whz)).
# - [Oedema](../book/glossary.md#oedema): swelling of both feet that keeps a dent when pressed.
#
# MUAC is favoured in the field because it is quick, needs no scales, and predicts death better than
# WHZ does, as the same paper reports. To measure MUAC, find the point halfway between the left
# shoulder and the elbow. Let the arm hang loose, and put the tape round it at that point, neither
# tight nor loose. Read the tape to the nearest millimetre.
#
# Each measurement has two cut-offs (Table 1.1). A person below the higher cut-off has **global**
# acute malnutrition ([GAM](../book/glossary.md#gam)), and a person below the lower cut-off has
# **severe** acute malnutrition ([SAM](../book/glossary.md#sam)). **Moderate** acute malnutrition
# ([MAM](../book/glossary.md#mam)) lies between the two cut-offs, so GAM = MAM + SAM.
#
# **Table 1.1. The case definitions.**
#
# | Population | Index | GAM | SAM | Oedema |
# | --- | --- | --- | --- | --- |
# | Children, 6 to 59 months | MUAC | below 125 mm | below 115 mm | always SAM |
# | Children, 6 to 59 months | WHZ | below −2 | below −3 | always SAM |
# | Older people | MUAC | below 210 mm | below 185 mm | reported separately |
#
# The children's definitions are those of [Dale et al. (2013)](../book/references.md#dale-2013). The
# definitions for [older people](../book/glossary.md#older-people), who are aged at least 50 or 60
# years depending on the survey, are the ones used in [RAM-OP](../book/glossary.md#ram-op) surveys.
# The cut-off of 210 mm is from [Fritsch et al.](../book/references.md#fritsch), and that of 185 mm is
# from [their software](../book/references.md#myatt).
#
# Take five made-up children. The first has SAM and the second MAM. The third is not a case, because
# 125 mm is not below 125 mm. The last has a normal MUAC but has oedema, and so has SAM.

# %%
five = pd.DataFrame({"muac": [112, 115, 125, 141, 138], "oedema": ["n", "n", "n", "n", "y"]})
gam = (five["muac"] < 125) | (five["oedema"] == "y")
sam = (five["muac"] < 115) | (five["oedema"] == "y")
print(f"Cases by hand: GAM {gam.sum()}, MAM {(gam & ~sam).sum()}, SAM {sam.sum()}")

# %% [markdown]
# That is three cases of GAM, one of MAM and two of SAM. This book's Python library, `malnut`, finds
# the same cases.

# %%
gam, mam, sam = malnut.estimate(malnut.read_survey(five), method="classic")["cases"]
print(f"Cases by the library: GAM {gam}, MAM {mam}, SAM {sam}")

# %% [markdown]
# ## The weight-for-height z-score
#
# Whether 7.5 kg is too light depends on the child. The WHO Child Growth Standards describe the
# weights of healthy children of each sex and height, and a [z-score](../book/glossary.md#z-score)
# says how far a child is from their median, in [standard
# deviations](../book/glossary.md#standard-deviation-sd) (SDs). Figure 1.1 shows the median and the
# two cut-offs for girls.

# %% tags=["remove-input"]
numbered("Figure 1.1")
show_figure(
    distributions.growth_chart(),
    "WHO's weight-for-length standard for girls. A girl below the dashed line has GAM.",
    "Three rising curves of weight against length, for z-scores of 0, minus 2 and minus 3.",
)

# %% [markdown]
# ### The LMS formula
#
# At each height WHO tabulates three numbers, $L$, $M$ and $S$. They turn a weight $x$ into a
# z-score in three steps.
#
# **First, compare with the median** weight $M$. A child with $x/M = 0.9$ is 10% lighter than the
# median. If weights followed a normal curve whose SD was a share $S$ of the median, the score would
# be $(x/M - 1)/S$.
#
# **Second, remove the skewness.** Weights are [skewed](../book/glossary.md#skewness): healthy
# children range further above the median than below it. WHO chose the power $L$ so that $(x/M)^L$
# follows a normal curve. The median child is still at 1, since $1^L = 1$. This is the
# [Box-Cox transformation](../book/glossary.md#box-cox-transformation) of
# [Chapter 5](box_cox.ipynb).
#
# **Third, divide by the new SD.** Raising a number near 1 to the power $L$ multiplies its distance
# from 1 by about $L$. For example, $1.01^2$ is about 1.02. So the SD, which was $S$, is now $LS$,
# and
#
# $$
# z = \frac{(x/M)^L - 1}{L\,S} . \tag{1.1}
# $$
#
# Take a made-up girl of 14 months who is 75 cm long and weighs 7.5 kg. WHO's table gives:

# %%
lengths, *table = growth_table("wfl", "female")
L, M, S = (np.interp(75, lengths, column) for column in table)
print(f"L = {L:.4f}, M = {M:.3f} kg, S = {S:.5f}")

# %% [markdown]
# Her weight is $7.5/9.149 = 0.8198$ of the median, and $0.8198^{-0.3833} = 1.0792$. So
#
# $$
# z = \frac{1.0792 - 1}{-0.3833 \times 0.09005} = -2.29 , \tag{1.2}
# $$
#
# and she has MAM. Because $L$ is negative, a light child has a value of $(x/M)^L$ above 1. Dividing
# by the negative $L$ then makes her z-score negative, as it should be. Here is the same calculation
# in Python. The library gives the same z-score, and looks up WHO's table for you.

# %%
by_hand = ((7.5 / M) ** L - 1) / (L * S)
by_library = malnut.weight_for_height_z(sex="f", weight=7.5, height=75, age_months=14)
print(f"WHZ: {by_hand:.2f} by hand, {by_library:.2f} by the library")

# %% [markdown]
# ### From a z-score back to a weight
#
# Solve equation 1.1 for $x$: multiply by $LS$, add 1, undo the power and multiply by $M$. The
# weight at the score $z$ is
#
# $$
# x_z = M\,(1 + L\,S\,z)^{1/L} . \tag{1.3}
# $$
#
# The curves of Figure 1.1 come from this equation. For a girl of 75 cm, it gives these weights.

# %%
weights = {z: M * (1 + L * S * z) ** (1 / L) for z in (-3, -2, 0, 2)}
for z, weight in weights.items():
    print(f"WHZ {z:2}: {weight:5.2f} kg")

# %% [markdown]
# You can see the skewness here. The weight at a z-score of 2 is further from the median than the
# weight at −2 is.
#
# Beyond 3 SDs, WHO stops using equation 1.1. The scale continues in equal steps, each as wide, in
# kg, as the step between 2 and 3 SDs. For a child lighter than $x_{-3}$,
#
# $$
# z = -3 - \frac{x_{-3} - x}{x_{-2} - x_{-3}} , \tag{1.4}
# $$
#
# and the rule above 3 is similar. If the girl weighed 6 kg, her z-score would be below −3, and she
# would have SAM.

# %%
by_hand = -3 - (weights[-3] - 6) / (weights[-2] - weights[-3])
by_library = malnut.weight_for_height_z(sex="f", weight=6, height=75, age_months=14)
print(f"WHZ: {by_hand:.2f} by hand, {by_library:.2f} by the library")

# %% [markdown]
# The library also follows the detailed rules of WHO's own software.
#
# - Children under 731 days old are scored on the table for length, which is measured lying down.
#   Older children are scored on the table for height, which is measured standing.
# - If the age is missing, the recorded position decides which table is used. If the position is
#   missing too, the table for length is used below 87 cm.
# - A child is assumed to be 0.7 cm longer lying down than standing. If the child's position does
#   not match the table, the measurement is corrected by 0.7 cm. "Standing" for a child under 9
#   months is treated as a recording error, and ignored.
# - A child whose height is outside the tables gets no z-score. A child with oedema gets none
#   either, because part of the weight is excess water.
#
# ## Cleaning a survey file
#
# Real files contain errors. We put several errors into this small
# [synthetic](../book/glossary.md#synthetic) file on purpose. `read_survey` cleans the file, and
# records what it did to each row (Table 1.2).

# %%
messy = malnut.read_survey(example_path("messy"))

# %% tags=["remove-input"]
numbered("Table 1.2")
show_table(messy.log, "Everything that cleaning did to the synthetic file.", "example_log")

# %% [markdown]
# The row numbers are those that a spreadsheet shows, so you can go back to the paper form. A bad
# value is left out only of the results that depend on it. For example, a child with an impossible
# weight still counts for MUAC.
#
# A MUAC outside 80 to 240 mm, or a WHZ outside −5 to 5, is set aside as implausible. These limits
# come from Dale et al. (2013). [Survey files](../book/survey_files.md) lists every rule.
#
# ## Cases in the survey
#
# This section uses your own survey if you gave a file, and a synthetic example if you did not.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
show_survey(data)

# %% [markdown]
# Figure 1.2 shows the measurements that were kept. Each histogram should have a single peak.
# Isolated bars far from the peak may be errors.

# %% tags=["remove-input"]
numbered("Figure 1.2")
show_figure(
    distributions.histograms(data, *data.indices),
    f"The measurements in {data.name}. Dotted lines mark the cut-offs.",
    "Histograms of the measurements, with the bars below each cut-off coloured.",
)

# %% [markdown]
# Table 1.3 counts the cases. They are the people below each cut-off and, in a survey of children,
# those with oedema. [Chapter 2](classic.ipynb) turns them into a
# [prevalence](../book/glossary.md#prevalence) with an interval.

# %% tags=["remove-input"]
counts = pd.concat(malnut.estimate(data, index=name, method="classic") for name in data.indices)
wide = counts.pivot(index=["index", "n"], columns="indicator", values="cases").reset_index()
wide["index"] = wide["index"].str.upper()
wide.columns = ["Index", "People assessed", "GAM", "MAM", "SAM"]
numbered("Table 1.3", "Table 1.4")
show_table(wide, f"Cases in {data.name}.", "cases", dict.fromkeys(wide.columns[1:], 0))
if len(data.log):
    say("Table 1.4 accounts for every value that was converted or set aside.")
    show_table(data.account(), f"What cleaning did to {data.name}.", "log", data=data.log)
else:
    say("Cleaning changed nothing and set nothing aside.")

# %% [markdown]
# ## Where it fails
#
# **MUAC and WHZ find different children.** Arms grow thicker with age, but the cut-off is the same
# at every age. So MUAC mostly finds the youngest children. The two prevalences are not
# interchangeable, and a report must say which it gives.

# %% tags=["remove-input"]
paired = data if len(data.indices) == 2 else survey_or_example(None)
both = paired.data.dropna(subset=["muac", "whz"])
by_muac, by_whz = (both[name] < case_definition("children", name).gam for name in ("muac", "whz"))
say(
    f"In {paired.name}, {number(len(both))} children have both measurements. Of them, "
    f"{(by_muac & ~by_whz).sum()} are below the GAM cut-off by MUAC alone, "
    f"{(by_whz & ~by_muac).sum()} by WHZ alone and {(by_muac & by_whz).sum()} by both."
)

# %% [markdown]
# **Cleaning finds only impossible values.** A MUAC of 142 typed as 124 passes every check and
# creates a case. Careless measurement widens the distribution. More children are just above the
# cut-off than just below it, so random errors create more false cases than they hide real ones. The
# checks of [Chapter 4](quality.ipynb) can reveal careless measurement, but no analysis can correct
# it. Only training and supervision prevent it.
#
# **Rounding changes the number of cases.** A team that rounds to the nearest 5 mm records 123 and
# 124 as 125, and those children stop being cases. [Chapter 10](rounding.ipynb) measures the effect.
#
# ## Summary
#
# - GAM and SAM are defined by cut-offs on MUAC or WHZ, and MAM is the difference. A child with
#   oedema has SAM.
# - WHZ compares a child's weight with WHO's median for their sex and height, after a Box-Cox
#   transformation has removed the skewness.
# - Check what cleaning changed or set aside before you read any estimate.
#
# ## Exercises
#
# **Exercise 1.1** (think). A child of 30 months is measured lying down, but the form does not say
# so. Is the WHZ too high or too low? What if a whole survey is done that way?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Too low. The length is taken for a standing height, so the child seems 0.7 cm taller, and is
# compared with a heavier median $M$. If every child over two is measured lying down, all the errors
# are in the same direction, and GAM by WHZ is overstated. MUAC is not affected.
#
# </details>
#
# **Exercise 1.2** (compute). That child is a boy who weighs 10.2 kg and measures 88 cm. Use
# equation 1.1 and `growth_table("wfh", "male")` to find his WHZ if he stood, and if he lay down.
# Check with the library.

# %% tags=["hide-cell"]
# If he lay down, his standing height is 87.3 cm. That raises his score, though he
# has MAM either way.
heights, *table = growth_table("wfh", "male")
L, M, S = (np.interp([88, 87.3], heights, column) for column in table)
by_hand = ((10.2 / M) ** L - 1) / (L * S)
by_library = malnut.weight_for_height_z("m", 10.2, 88, 30, measured=["h", "l"])
pd.DataFrame(
    {"WHZ by hand": by_hand, "WHZ by the library": by_library}, ["Standing", "Lying down"]
).round(2)

# %% [markdown]
# **Exercise 1.3** (compute). Add random errors with an SD of 6 mm to the MUACs of the synthetic
# example, and repeat this 200 times. The errors have a mean of zero. Draw the distribution before
# and after. Does the share below 125 mm stay the same? What if the measurements are instead rounded
# to the nearest 5 mm?

# %% tags=["hide-cell"]
# Errors raise the share. More children are just above the cut-off than just below it, so more
# are moved down across it than up. Rounding lowers the share, because 123 and 124 become 125.
# Figure: two bell curves of MUAC, the one with errors lower and wider, with more to the left of 125 mm.
muac = pd.read_csv(example_path("children"))["muac"].to_numpy()
errors = np.random.default_rng(1).normal(0, 6, (200, len(muac)))
versions = {"As measured": muac, "With errors": (muac + errors).round().ravel()}
axes = sns.kdeplot(versions, common_norm=False)
axes.axvline(125, color="grey", linestyle=":")
axes.set(xlabel="MUAC (mm)", ylabel="Share per mm")
versions["Rounded"] = 5 * (muac / 5).round()
for name, values in versions.items():
    print(f"{name}: {np.mean(values < 125):.1%} are below 125 mm")

# %% [markdown]
# **Exercise 1.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. How many children have GAM by MUAC alone, by WHZ alone and by both? How old are
# they?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
#
# children = malnut.read_survey("kabul").data
# thin, light = children["muac"] < 125, children["whz"] < -2
# groups = {"MUAC alone": thin & ~light, "WHZ alone": light & ~thin, "Both": thin & light}
# for name, chosen in groups.items():
#     age = children.loc[chosen, "age"].median()
#     print(f"{name}: {chosen.sum()} children, median age {age:.0f} months")
# ```
#
# ```text
# MUAC alone: 78 children, median age 16 months
# WHZ alone: 27 children, median age 30 months
# Both: 17 children, median age 22 months
# ```
#
# Few of the cases are found by both, and those found by MUAC alone are much younger than those
# found by WHZ alone. This survey has no oedema to add.
#
# </details>
