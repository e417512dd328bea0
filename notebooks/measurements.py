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
# A team comes back from the field with a row of numbers for each child. Which of those children
# are acutely malnourished, and which rows can be believed?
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
# ## Three signs
#
# A child who goes short of food, or is ill, loses weight within weeks. Such a child is
# [wasted](../book/glossary.md#wasting), and far more likely to die. The United Nations put the toll at
# 875,000 deaths a year under the age of five, as cited by [Frison et al.
# (2017)](../book/references.md#frison-2017). Acute malnutrition shows in three ways.
#
# - A thin arm. Mid-upper arm circumference ([MUAC](../book/glossary.md#muac)) takes only a tape.
# - A low weight for the child's height, given as a weight-for-height z-score
#   ([WHZ](../book/glossary.md#whz)).
# - [Oedema](../book/glossary.md#oedema): swelling of both feet that keeps a dent when pressed.
#
# MUAC is favoured in the field because it is quick, needs no scales, and predicts death better than
# WHZ does, as the same paper reports. Find the point halfway between the left shoulder and the
# elbow, let the arm hang loose, and read a snug tape there to the nearest millimetre.
#
# Each measurement has two cut-offs (Table 1.1). Below the first lies **global** acute malnutrition
# ([GAM](../book/glossary.md#gam)), and below the second **severe** acute malnutrition
# ([SAM](../book/glossary.md#sam)). **Moderate** acute malnutrition ([MAM](../book/glossary.md#mam))
# is what lies between, so GAM = MAM + SAM.
#
# **Table 1.1. The case definitions.**
#
# | Population | Index | GAM | SAM | Oedema |
# | --- | --- | --- | --- | --- |
# | Children, 6 to 59 months | MUAC | below 125 mm | below 115 mm | always SAM |
# | Children, 6 to 59 months | WHZ | below −2 | below −3 | always SAM |
# | Older people | MUAC | below 210 mm | below 185 mm | reported apart |
#
# The children's definitions are those of [Dale et al. (2013)](../book/references.md#dale-2013), and
# those for [older people](../book/glossary.md#older-people), from 50 or 60 years, are the ones used
# in [RAM-OP](../book/glossary.md#ram-op) surveys ([Fritsch
# et al.](../book/references.md#fritsch)).
#
# Take five made-up children. The first has SAM and the second MAM. The third is not a case, for
# "below" is strict. The last has a large arm, but oedema, and so has SAM.

# %%
five = pd.DataFrame({"muac": [112, 115, 125, 141, 138], "oedema": ["n", "n", "n", "n", "y"]})
gam = (five["muac"] < 125) | (five["oedema"] == "y")
sam = (five["muac"] < 115) | (five["oedema"] == "y")
[gam.sum(), (gam & ~sam).sum(), sam.sum()]

# %% [markdown]
# That is three cases of GAM, one of MAM and two of SAM. The library agrees.

# %%
malnut.estimate(malnut.read_survey(five), method="classic")["cases"].tolist()

# %% [markdown]
# ## Weight for height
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
# **First, compare with the median** weight $M$. A child with $x/M = 0.9$ is 10% too light. If
# weights followed a normal curve whose SD was a share $S$ of the median, the score would be
# $(x/M - 1)/S$.
#
# **Second, remove the lean.** Weights are [skewed](../book/glossary.md#skewness): healthy children
# range further above the median than below it. Raising $x/M$ to a power $L$, chosen for the
# purpose, makes the curve normal. The median child is still at 1, since $1^L = 1$. This is the
# [Box-Cox transformation](../book/glossary.md#box-cox-transformation) of [Chapter
# 5](box_cox.ipynb).
#
# **Third, divide by the new SD.** Near 1, a power multiplies small distances by $L$: for example,
# $1.01^2$ is about 1.02. So one SD, which was a step of $S$, is now a step of $LS$, and
#
# $$
# z = \frac{(x/M)^L - 1}{L\,S} . \tag{1.1}
# $$
#
# Take a made-up girl of 14 months who is 75 cm long and weighs 7.5 kg. WHO's table gives:

# %%
lengths, *table = growth_table("wfl", "female")
L, M, S = (np.interp(75, lengths, column) for column in table)
L, M, S

# %% [markdown]
# Her weight is $7.5/9.149 = 0.8198$ of the median, and $0.8198^{-0.3833} = 1.0792$. So
#
# $$
# z = \frac{1.0792 - 1}{-0.3833 \times 0.09005} = -2.29 , \tag{1.2}
# $$
#
# and she has MAM. The negative power turns the scale round, and dividing by $L$ turns it back. Here
# is the same in Python, beside the library, which looks up the table for you.

# %%
by_hand = ((7.5 / M) ** L - 1) / (L * S)
by_library = malnut.weight_for_height_z(sex="f", weight=7.5, height=75, age_months=14)
round(by_hand, 2), float(by_library)

# %% [markdown]
# ### From a score back to a weight
#
# Solve equation 1.1 for $x$: multiply by $LS$, add 1, undo the power and multiply by $M$. The
# weight at the score $z$ is
#
# $$
# x_z = M\,(1 + L\,S\,z)^{1/L} . \tag{1.3}
# $$
#
# This draws the curves of Figure 1.1. At 75 cm, the weights in kg at the scores −3, −2, 0 and 2 are:

# %%
weights = M * (1 + L * S * np.array([-3, -2, 0, 2])) ** (1 / L)
weights.round(2)

# %% [markdown]
# The lean shows: 2 SDs above the median is further, in kg, than 2 SDs below it.
#
# Beyond 3 SDs, WHO stops using equation 1.1. The scale continues in equal steps, each as wide as
# the step from 2 to 3. For a child lighter than $x_{-3}$,
#
# $$
# z = -3 - \frac{x_{-3} - x}{x_{-2} - x_{-3}} , \tag{1.4}
# $$
#
# and likewise above 3. Had the girl weighed 6 kg, her score by hand and by the library would be:

# %%
by_hand = -3 - (weights[0] - 6) / (weights[1] - weights[0])
round(by_hand, 2), float(malnut.weight_for_height_z("f", 6, 75, 14))

# %% [markdown]
# The library also follows the finer rules of WHO's own software.
#
# - Children under 731 days old are scored on the table for length, lying down, and older ones on
#   the table for height. With no age, the stated position decides, and failing that the length
#   table serves below 87 cm.
# - A child is taken to be 0.7 cm longer lying than standing, and one measured in the other position
#   than the table's is corrected by that much. "Standing" under 9 months is taken for a slip.
# - A child outside the tables gets no score. Nor does a child with oedema, whose weight is partly
#   water.
#
# ## Every row accounted for
#
# Real files have slips in them. This small [synthetic](../book/glossary.md#synthetic) one has had
# several put in on purpose. `read_survey` cleans it, and logs what it did to which row (Table 1.2).

# %%
messy = malnut.read_survey(example_path("messy"))

# %% tags=["remove-input"]
numbered("Table 1.2")
show_table(messy.log, "Everything that cleaning did to the synthetic file.", "example_log")

# %% [markdown]
# The row numbers are those that a spreadsheet shows, so you can go back to the paper form. Notice
# that a bad value costs only what depends on it: a child with an impossible weight still counts
# for MUAC.
#
# The limits of 80 to 240 mm for MUAC and −5 to 5 for WHZ are Dale's. [Using your own
# data](../book/your_data.md) lists every rule.
#
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
show_survey(data)

# %% [markdown]
# Figure 1.2 shows the measurements that were kept. Look for a single hump, and for stray bars far
# from it.

# %% tags=["remove-input"]
numbered("Figure 1.2")
show_figure(
    distributions.histograms(data, *data.indices),
    f"The measurements in {data.name}. Dotted lines mark the cut-offs.",
    "Histograms of the measurements, with the bars below each cut-off coloured.",
)

# %% [markdown]
# Counting the people below each cut-off, and for children adding those with oedema, gives the cases
# (Table 1.3). [Chapter 2](classic.ipynb) turns them into a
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
# ## Where it goes wrong
#
# **MUAC and WHZ find different children.** Arms thicken with age while the cut-off stays put, so
# MUAC picks out the youngest. The two prevalences are not interchangeable, and a report must say
# which it gives.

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
# **Cleaning catches only the impossible.** A MUAC of 142 typed as 124 passes every check and
# creates a case. Careless measurement widens the distribution, which pushes more children over the
# cut-off than it pulls back. The checks of [Chapter 4](quality.ipynb) can reveal that, but no
# analysis undoes it; training and supervision prevent it.
#
# **Rounding moves cases.** A team that rounds to the nearest 5 mm records 123 and 124 as 125, and
# those children stop being cases. [Chapter 10](rounding.ipynb) measures the effect.
#
# ## Summary
#
# - GAM and SAM are cut-offs on MUAC or WHZ, and MAM is the difference. A child with oedema has
#   SAM.
# - WHZ compares a child's weight with WHO's median for their sex and height, after a power has
#   removed the lean.
# - Read the account of the rows before you read any estimate.
#
# ## Exercises
#
# **Exercise 1.1** (think). A child of 30 months is measured lying down, but the form does not say
# so. Is the WHZ too high or too low? What if a whole survey is done that way?
#
# <details class="solution"><summary>Show the solution</summary>
#
# Too low. The length is taken for a standing height, so the child seems 0.7 cm taller, and is
# compared with a heavier median $M$. If every child over two is measured so, the errors all go one
# way, and GAM by WHZ is overstated. MUAC is untouched.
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
print("By hand", (((10.2 / M) ** L - 1) / (L * S)).round(2))
print("Library", malnut.weight_for_height_z("m", 10.2, 88, 30, measured=["h", "l"]))

# %% [markdown]
# **Exercise 1.3** (compute). Add random errors with an SD of 6 mm to the MUACs of the synthetic
# example, 200 times over. They average zero. Draw the distribution before and after. Does the share
# below 125 mm stay the same? What if the arms are instead rounded to the nearest 5 mm?

# %% tags=["hide-cell"]
# Errors raise it: more children are just above the cut-off than just below, so more
# cross downwards. Rounding lowers it, because 123 and 124 become 125.
# Figure: two bell curves of MUAC, the one with errors lower and wider, with more to the left of 125 mm.
muac = pd.read_csv(example_path("children"))["muac"].to_numpy()
errors = np.random.default_rng(1).normal(0, 6, (200, len(muac)))
arms = {"As measured": muac, "With errors": (muac + errors).round().ravel()}
axes = sns.kdeplot(arms, common_norm=False)
axes.axvline(125, color="grey", linestyle=":")
axes.set(xlabel="MUAC (mm)", ylabel="Share per mm")
arms["Rounded"] = 5 * (muac / 5).round()
for name, values in arms.items():
    print(f"{name}: {np.mean(values < 125):.1%}")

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
