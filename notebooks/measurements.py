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
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import malnut
from malnut.display import (
    distributions,
    number,
    percent,
    pick,
    say,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
)
from malnut.prevalence import case_definition
from malnut.surveys import growth_table
from malnut.teaching import example_path, survey_or_example

start_chapter()

# %% [markdown]
# ## Three signs
#
# Acute malnutrition shows in three ways.
#
# - A thin arm. **Mid-upper arm circumference (MUAC)** takes only a tape.
# - A low weight for the child's height, given as a **weight-for-height z-score (WHZ)**.
# - **Oedema**: swelling of both feet that keeps a dent when pressed.
#
# Each measurement has two cut-offs. Below the first lies **global** acute malnutrition (GAM), and
# below the second **severe** acute malnutrition (SAM). **Moderate** acute malnutrition (MAM) is
# what lies between, so GAM = MAM + SAM.
#
# | Population | Index | GAM | SAM | Oedema |
# | --- | --- | --- | --- | --- |
# | Children, 6 to 59 months | MUAC | below 125 mm | below 115 mm | always SAM |
# | Children, 6 to 59 months | WHZ | below −2 | below −3 | always SAM |
# | Older people | MUAC | below 210 mm | below 185 mm | reported apart |
#
# The children's definitions are those of [Dale et al. (2013)](../book/references.md#dale-2013), and
# those for older people are the ones used in RAM-OP surveys ([Fritsch et
# al.](../book/references.md#fritsch)). "Below" is strict: a child at exactly 125 mm is not a case.
#
# ## Weight for height
#
# The WHO Child Growth Standards describe the weights of healthy children of each sex and height.
# A z-score says how far a child is from their median, in standard deviations (SDs).

# %% tags=["remove-input"]
show_figure(
    distributions.growth_chart(),
    "WHO's weight-for-length standard for girls. A girl below the dashed line has GAM.",
    "Three rising curves of weight against length, for z-scores of 0, minus 2 and minus 3.",
)

# %% [markdown]
# Weights are skewed, so WHO tabulates three numbers at each height: a power $L$, the median
# weight $M$ and a measure of spread $S$. For a child who weighs $x$,
#
# $$
# z = \frac{(x/M)^L - 1}{L\,S}.
# $$
#
# Take a girl of 14 months who is 75 cm long and weighs 7.5 kg. WHO's table gives:

# %%
lengths, *table = growth_table("wfl", "female")
L, M, S = (np.interp(75, lengths, column) for column in table)
L, M, S

# %% [markdown]
# So her z-score is:

# %%
round(((7.5 / M) ** L - 1) / (L * S), 2)

# %% [markdown]
# The library looks up the table for you.

# %%
malnut.weight_for_height_z(sex="f", weight=7.5, height=75, age_months=14)

# %% [markdown]
# It also follows the finer rules of WHO's own software.
#
# - Children under 731 days old are scored on the table for length, lying down, and older ones on
#   the table for height. With no age, the stated position decides, and failing that the length
#   table serves below 87 cm.
# - A child measured in the other position is corrected by 0.7 cm. "Standing" under 9 months is
#   taken for a slip.
# - Beyond 3 SDs, the scale continues in equal steps, each as wide as the step from 2 to 3.
# - A child outside the tables gets no score. Nor does a child with oedema, whose weight is partly
#   water.
#
# ## Every row accounted for
#
# Real files have slips in them. This small synthetic one has had several put in on purpose.
# `read_survey` cleans it, and logs what it did to which row.

# %%
messy = malnut.read_survey(example_path("messy"))

# %% tags=["remove-input"]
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

# %% tags=["remove-input"]
show_figure(
    distributions.histograms(data, *data.indices),
    f"The measurements in {data.name}. Dotted lines mark the cut-offs.",
    "Histograms of the measurements, with the bars below each cut-off coloured.",
)
if len(data.log):
    show_table(data.account(), f"What cleaning did to {data.name}.", "log", data=data.log)
else:
    say("Cleaning changed nothing and set nothing aside.")

# %% [markdown]
# Counting the people below each cut-off, and for children adding those with oedema, gives the
# cases.

# %% tags=["remove-input"]
counts = pd.concat(malnut.estimate(data, index=name, method="classic") for name in data.indices)
wide = counts.pivot(index=["index", "n"], columns="indicator", values="cases").reset_index()
wide["index"] = wide["index"].str.upper()
wide.columns = ["Index", "People assessed", "GAM", "MAM", "SAM"]
show_table(wide, f"Cases in {data.name}.", "cases", dict.fromkeys(wide.columns[1:], 0))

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
# creates a case. Careless measurement widens the distribution, which pushes more children over
# the cut-off than it pulls back. No analysis undoes that; training and supervision prevent it.
#
# **Rounding moves cases.** A team that rounds to the nearest 5 mm records 123 and 124 as 125, and
# those children stop being cases.
#
# ## Summary
#
# - GAM and SAM are cut-offs on MUAC or WHZ, and MAM is the difference. A child with oedema has
#   SAM.
# - WHZ compares a child's weight with WHO's standard for their sex and height.
# - Read the account of the rows before you read any estimate.
#
# ## Exercises
#
# **1.** A boy of 30 months weighs 10.2 kg and measures 88 cm. What is his WHZ if he stood to be
# measured, and what if he lay down?

# %% tags=["hide-cell"]
standing, lying = malnut.weight_for_height_z("m", 10.2, 88, 30, measured=["h", "l"])
say(f"Standing, {standing:.2f}; lying, {lying:.2f}. Lying adds 0.7 cm, which is taken off first.")

# %% [markdown]
# **2.** Add random errors with an SD of 6 mm to the MUACs of the synthetic example. They average
# zero. Does GAM stay the same?

# %% tags=["hide-cell"]
muac = survey_or_example(None).data["muac"].to_numpy()
careless = np.round(muac + np.random.default_rng(1).normal(0, 6, (200, len(muac))))
say(
    f"No. The share below 125 mm goes from {percent(np.mean(muac < 125))} to "
    f"{percent(np.mean(careless < 125))}, on average over 200 tries. More children are just "
    "above the cut-off than just below it, so more cross it downwards than upwards."
)

# %% [markdown]
# **3.** Round the same MUACs to the nearest 5 mm. What happens to GAM?

# %% tags=["hide-cell"]
rows = pd.read_csv(example_path("children"))
rounded = rows.assign(muac=5 * (rows["muac"] / 5).round())
before, after = (
    pick(malnut.estimate(malnut.read_survey(table)), "classic") for table in (rows, rounded)
)
say(f"It falls from {percent(before.estimate)} to {percent(after.estimate)}.")
