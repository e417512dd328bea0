# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # PROBIT: prevalence from a curve
#
# You can reach only 50 children this month. Counting treats an arm of 126 mm and one of 160 mm
# alike, as "not a case". Can the measurements themselves give a steadier answer?
#
# After this chapter you will be able to:
#
# - turn a mean and an SD into a prevalence;
# - choose between the sample's own SD and one from earlier surveys;
# - recognise when PROBIT helps, and when it misleads.

# %% tags=["parameters"]
survey = None  # your survey file; None uses a synthetic one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr  # the area under the standard normal curve, up to a point

import malnut
from malnut.display import (
    distributions,
    percent,
    pick,
    points,
    prevalence,
    results,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    show_widget,
    start_chapter,
)
from malnut.prevalence import case_definition, probit
from malnut.surveys import REGIONAL_SD, SD_BETWEEN_SURVEYS
from malnut.teaching import errors_by_size, example_path, repeated_estimates, survey_or_example

start_chapter()

# %% [markdown]
# ## Prevalence is an area
#
# MUAC and WHZ follow a bell shape fairly closely. If the shape is a normal curve, then its mean
# and standard deviation (SD) fix all of it, including the tail below the cut-off. Every child
# helps to estimate those two numbers, case or not.

# %% tags=["remove-input"]
show_figure(
    distributions.normal_area(140, 12.5, case_definition("children", "muac")),
    "A normal curve with a mean of 140 mm and an SD of 12.5 mm. GAM is the whole coloured tail.",
    "A bell curve of MUAC, coloured red below 115 mm and orange from 115 to 125 mm.",
)

# %% tags=["remove-input"]
show_widget("probit")

# %% [markdown]
# ## The method
#
# With a sample mean $\bar x$, a sample SD $s$ and a cut-off $c$,
#
# $$
# z = \frac{c - \bar x}{s}, \qquad \hat p = \Phi(z).
# $$
#
# The score $z$ is the cut-off's distance from the mean, in SDs, and $\Phi(z)$ is the area of the
# standard normal curve to its left. GAM and SAM each use their own cut-off, and MAM is the
# difference. This is the PROBIT method that [Dale et al. (2013)](../book/references.md) tested,
# and Method II of [Frison et al. (2017)](../book/references.md).
#
# Here it is on the synthetic example.

# %%
muac = pd.read_csv(example_path("children"))["muac"]
z = (125 - muac.mean()) / muac.std()
round(ndtr(z), 4)

# %% [markdown]
# The library gives the same number. It also uses any sampling weights, and adds an interval from
# the [cluster bootstrap](bootstrap.ipynb).

# %%
example = malnut.read_survey(example_path("children"))
round(malnut.estimate(example, method="probit").loc[0, "estimate"], 4)

# %% [markdown]
# ## A published example
#
# For older people with a mean MUAC of 256 mm and an SD of 28 mm, [Fritsch et
# al.](../book/references.md) print that 5.02% fall below 210 mm.

# %%
percent(probit(mean=256, sd=28, cut_off=210), 2)

# %% [markdown]
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)

# %% tags=["remove-input"]
show_survey(data)
by_count, by_curve = pick(estimates, "classic"), pick(estimates, "probit")
say(
    f"GAM by {index.upper()} is {prevalence(by_count)} counted, and {prevalence(by_curve)} by "
    "PROBIT. The numbers in brackets are 95% limits.",
    kind="key",
)
show_figure(
    distributions.histograms(data, index, curve=True),
    f"{index.upper()} in {data.name}. Counting adds up the coloured bars; PROBIT takes the area "
    "under the curve to the left of the same dotted lines.",
    "A histogram of the measurements with a normal curve drawn over it.",
)
show_estimates(estimates, f"Prevalence in {data.name}, counted and by PROBIT.", "estimates")
if by_count.lower <= by_curve.estimate <= by_count.upper:
    say("The PROBIT estimate of GAM lies inside the interval of the count.")
elif by_count.lower >= 0 and by_curve.estimate >= 0:
    say(
        "The PROBIT estimate of GAM lies outside the interval of the count. Look for oedema, "
        "rounding or a poor fit in the tail, and prefer the count.",
        kind="caution",
    )

# %% [markdown]
# ## Borrowing the SD
#
# A small sample gives a shaky SD, and the tail is sensitive to it. Two variants take the SD from
# elsewhere.
#
# | `method` | Centre | SD | Source |
# | --- | --- | --- | --- |
# | `probit` | mean | the sample's | Dale; Frison's Method II |
# | `probit-fixed-sd` | mean | from earlier surveys | Frison's Method I |
# | `probit-median` | median | 1, so for WHZ only | WHO (1995), as cited by Dale |
#
# For `probit-fixed-sd`, set `sd` to one of Frison's regions, to a number, or to a list of your
# own earlier surveys. Surveys are averaged in proportion to their effective sample sizes.

# %%
borrowed = malnut.estimate(example, method="probit-fixed-sd", sd="East Africa", seed=seed)

# %% tags=["remove-input"]
show_table(
    pd.DataFrame(REGIONAL_SD.items(), columns=["Region", "SD of MUAC (mm)"]),
    "The regional SDs of Frison et al. (2017).",
    "regional_sd",
    {"SD of MUAC (mm)": 1},
)
say(
    f"With East Africa's SD, the synthetic example has a GAM of "
    f"{prevalence(pick(borrowed, 'probit-fixed-sd'))}. The interval allows for the SD differing "
    "from one survey to the next. The paper does not print by how much, so for a region we "
    f"assume {SD_BETWEEN_SURVEYS} mm, the spread among twelve public surveys. Your own earlier "
    "surveys supply their own spread. A single number is taken as exact."
)

# %% [markdown]
# ## What PROBIT gains
#
# Take a synthetic population whose MUAC is exactly normal, and survey 50 children from it 2,000
# times.

# %%
rng = np.random.default_rng(seed)
normal = rng.normal(141, 12.5, 200_000)
repeats = repeated_estimates(normal, n=50, cut_off=125, seed=seed)

# %% tags=["remove-input"]
show_figure(
    distributions.sampling_spread(
        {m: repeats[m] for m in ("classic", "probit")}, np.mean(normal < 125)
    ),
    "Estimates from 2,000 synthetic surveys of 50 children. A count can only move in steps of 2%.",
    "Two histograms centred on the true prevalence. The one for PROBIT is narrower.",
)
ratio = repeats["probit"].std() / repeats["classic"].std()
say(
    f"PROBIT's estimates vary {percent(ratio, 0)} as much as the counts. To match that by "
    f"counting, you would need about {50 / ratio**2:.0f} children."
)

# %% [markdown]
# ## Where it fails
#
# **The tail may not be normal.** Suppose that 4% of the children form a separate, much thinner
# group, perhaps because they are ill. The curve barely notices them.

# %%
mixed = np.concatenate([rng.normal(143, 11, 192_000), rng.normal(110, 6, 8_000)])

# %% tags=["remove-input"]
sizes = [25, 50, 100, 200, 400, 800]
errors = {
    title: 100 * errors_by_size(values, sizes, 115, seed=seed)[["classic", "probit"]]
    for title, values in {"A normal population": normal, "With a thin subgroup": mixed}.items()
}
show_figure(
    results.lines(errors, "Sample size", "Typical error in SAM (points)", reference=0),
    "Root mean squared error in 2,000 synthetic surveys at each point.",
    "In the normal population PROBIT has the smaller error at every size. With a thin subgroup "
    "its error levels off, and counting overtakes it.",
)
say(
    f"SAM in this population is {percent(np.mean(mixed < 115))}, but even with every child "
    f"measured PROBIT gives {percent(probit(mixed.mean(), mixed.std(), 115))}. A larger sample "
    "removes chance error and leaves this bias, which the interval knows nothing about."
)

# %% [markdown]
# Dale's simulations on real surveys had the same pattern: for GAM and SAM, PROBIT was the more
# precise only below about 150 children. In a full-size survey, report the count. A
# [transformation](box_cox.ipynb) can repair some departures from the normal shape.
#
# **Oedema is invisible to it.** PROBIT uses the measurements alone, so where oedema is common it
# understates SAM. The notes on its results say how many cases it left out.
#
# **It needs some data.** The library fits no curve to fewer than 10 measurements, or to values
# that are all the same. It adds a caution under 25, the smallest sample that the papers tested.
#
# ## Summary
#
# - PROBIT reads prevalence off a normal curve with the sample's mean and SD.
# - In small samples it is steadier than counting, at the price of a bias that depends on the
#   population.
# - A borrowed SD helps only if surveys differ little in their SDs. In
#   [our tests](frison_study.ipynb) they differed too much.
#
# ## Exercises
#
# **1.** Mean MUAC is 141 mm and the SD 12.5 mm. Which raises GAM more: a fall of 2 mm in the
# mean, or a rise of 2 mm in the SD?

# %% tags=["hide-cell"]
base, thinner, wider = probit(np.array([141, 139, 141]), np.array([12.5, 12.5, 14.5]), 125)
say(
    f"From {percent(base)}, the lower mean adds {points(thinner - base)} and the larger SD adds "
    f"{points(wider - base)}. Careless measurement inflates the SD, so it inflates PROBIT too."
)

# %% [markdown]
# **2.** Compare `probit-median` with `probit` for WHZ in the synthetic example. Why do they
# differ?

# %% tags=["hide-cell"]
whz = malnut.estimate(example, index="whz", method=["probit", "probit-median"], seed=seed)
say(
    f"GAM is {percent(pick(whz, 'probit').estimate)} with the sample's SD of "
    f"{example.data['whz'].std():.2f}, and {percent(pick(whz, 'probit-median').estimate)} with "
    "an SD of 1. Wherever the real SD is above 1, assuming 1 understates the tail."
)
