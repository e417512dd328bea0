# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. PROBIT: prevalence from a curve
#
# You can reach only 50 children this month. Counting treats an arm of 126 mm and one of 160 mm
# alike, as "not a case". Can the measurements themselves give a steadier answer?
#
# After this chapter you will be able to:
#
# - turn a mean and an SD into a prevalence, and derive its interval;
# - choose between the sample's own SD and one from earlier surveys;
# - recognise when PROBIT helps, and when it misleads.

# %% tags=["parameters"]
# malnut run probit -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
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
    pick,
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
from malnut.prevalence import case_definition, probit, probit_working
from malnut.surveys import REGIONAL_SD, SD_BETWEEN_SURVEYS
from malnut.teaching import errors_by_size, example_path, repeated_estimates, survey_or_example

start_chapter("probit", globals())

# %% [markdown]
# ## Prevalence is an area
#
# [MUAC](../book/glossary.md#muac) and [WHZ](../book/glossary.md#whz) follow a bell shape fairly
# closely. If the shape is a normal curve, then its mean and [standard
# deviation](../book/glossary.md#standard-deviation-sd) (SD) fix all of it, including the tail below
# the cut-off (Figure 3.1). Every child helps to estimate those two numbers, case or not.

# %% tags=["remove-input"]
numbered("Figure 3.1")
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
# z = \frac{c - \bar x}{s}, \qquad \hat p = \Phi(z). \tag{3.1}
# $$
#
# The score $z$ is the cut-off's distance from the mean, in SDs, and $\Phi(z)$ is the area of the
# standard normal curve to its left. [GAM](../book/glossary.md#gam) and
# [SAM](../book/glossary.md#sam) each use their own cut-off, and [MAM](../book/glossary.md#mam) is
# the difference. This is the [PROBIT](../book/glossary.md#probit) method that [Dale et al.
# (2013)](../book/references.md#dale-2013) tested, and Method II of [Frison et al.
# (2017)](../book/references.md#frison-2017).
#
# Take ten made-up arms. Their mean is 140 mm. Their distances from it are 18, 15, 9, 3 and 3 on
# each side, whose squares add up to 1,296, so $s = \sqrt{1296/9} = 12$.

# %%
arms = np.array([122, 125, 131, 137, 137, 143, 143, 149, 155, 158])
z = (125 - arms.mean()) / arms.std(ddof=1)
z, round(stats.norm.cdf(z), 4)

# %% [markdown]
# The library gives the same GAM.

# %%
ten = malnut.read_survey(pd.DataFrame({"muac": arms}))
round(malnut.estimate(ten, method="probit").loc[0, "estimate"], 4)

# %% [markdown]
# For older people with a mean MUAC of 256 mm and an SD of 28 mm, [Fritsch et
# al.](../book/references.md#fritsch) print that 5.02% fall below 210 mm. So do we.

# %%
print(percent(probit(mean=256, sd=28, cut_off=210), 2))

# %% [markdown]
# ## How sure is it?
#
# Another sample would give another $\bar x$ and $s$, and so another $\hat p$. To carry their errors
# through a formula, we use the [delta method](../book/glossary.md#delta-method). Over a short
# distance any smooth function $g$ is nearly a straight line, so a small error in $x$ becomes an
# error $g'(x)$ times as large in $g(x)$. A [variance](../book/glossary.md#variance) is a squared
# error, so
#
# $$
# \mathrm{Var}\,g(x) \approx g'(x)^2\;\mathrm{Var}\,x . \tag{3.2}
# $$
#
# **First, the score.** In a simple random sample of $n$ from a normal population, $\bar x$ has the
# variance $s^2/n$, $s$ has about $s^2/2n$, and the two are independent. The slope of $z$ is $-1/s$
# against $\bar x$, and $-z/s$ against $s$. Apply equation 3.2 to each, and add:
#
# $$
# \mathrm{Var}\,z \approx \frac{1}{n} + \frac{z^2}{2n} . \tag{3.3}
# $$
#
# The first term is the mean's share of the error and the second is the SD's, which is the larger
# once the cut-off is more than 1.4 SDs out.
#
# <details class="algebra"><summary>Why the SD has the variance s²/2n</summary>
#
# Let the true SD be $\sigma$. A squared distance from the mean averages $\sigma^2$, and on a normal
# curve its square averages $3\sigma^4$. So its variance is $3\sigma^4 - \sigma^4 = 2\sigma^4$. The
# sample variance $s^2$ is nearly the mean of $n$ such squares, so it has the variance
# $2\sigma^4/n$. Now $s = \sqrt{s^2}$ has the slope $1/2\sigma$, and equation 3.2 gives
#
# $$
# \mathrm{Var}\,s \approx \frac{1}{4\sigma^2}\cdot\frac{2\sigma^4}{n} = \frac{\sigma^2}{2n} .
# $$
#
# Heavier tails make that 3 larger, and the SD less certain.
#
# </details>
#
# **Second, the area.** The slope of $\Phi$ is the height of the normal curve, $\varphi$. So
#
# $$
# \mathrm{Var}\,\hat p \approx \frac{\varphi(z)^2}{n}\left(1 + \frac{z^2}{2}\right) , \tag{3.4}
# $$
#
# where a count has $p(1-p)/n$. [Chapter 12](sample_size.ipynb) turns this into a sample size.
#
# **Third, the interval.** The errors of $\hat p$ are lopsided, since it cannot fall below zero,
# while those of $z$ are nearly symmetrical. So set the limits on the scale of $z$, with the
# [standard error](../book/glossary.md#standard-error-se) $\mathrm{SE} = \sqrt{\mathrm{Var}\,z}$,
# and then take the areas:
#
# $$
# \Phi(z - 1.96\,\mathrm{SE}) \quad\text{to}\quad \Phi(z + 1.96\,\mathrm{SE}) . \tag{3.5}
# $$
#
# Here it is for a synthetic simple random sample of 400.

# %%
rng = np.random.default_rng(seed)
muac = rng.normal(141, 12.5, 400).round()
z = (125 - muac.mean()) / muac.std(ddof=1)
se = np.sqrt((1 + z**2 / 2) / 400)
stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])

# %% [markdown]
# The library uses equation 3.5 too, but takes SE from the
# [bootstrap](../book/glossary.md#bootstrap) of [Chapter 6](bootstrap.ipynb), which also serves when
# children come in [clusters](../book/glossary.md#cluster). With no clusters and a normal shape, the
# two nearly agree.

# %%
simple = malnut.read_survey(pd.DataFrame({"muac": muac}))
found = malnut.estimate(simple, method="probit", seed=seed)
found[["estimate", "lower", "upper"]].to_numpy()[0]

# %% [markdown]
# ## The survey
#
# Table 3.1 works through equation 3.1 for the survey, using any [sampling
# weights](../book/glossary.md#sampling-weight) in the mean and the SD.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)
working = probit_working(data, index)

# %% tags=["remove-input"]
show_survey(data)
numbered("Table 3.1")
headings = ["Indicator", "n", "Mean", "SD", "Cut-off", "z", "Area"]
show_table(
    working.assign(indicator=["GAM", "SAM"]).set_axis(headings, axis=1),
    f"PROBIT by {index.upper()} in {data.name}, step by step.",
    "working",
    {"n": 0, "Cut-off": 0, "z": 3, "Area": percent},
    data=working,
)

# %% [markdown]
# Figure 3.2 shows how well that curve follows the measurements, and Table 3.2 sets its results
# beside the count.

# %% tags=["remove-input"]
numbered("Figure 3.2", "Table 3.2")
show_figure(
    distributions.histograms(data, index, curve=True),
    f"{index.upper()} in {data.name}. Counting adds up the coloured bars; PROBIT takes the area "
    "under the curve to the left of the same dotted lines.",
    "A histogram of the measurements with a normal curve drawn over it.",
)
show_estimates(estimates, f"Prevalence in {data.name}, counted and by PROBIT.", "estimates")
by_count, by_curve = pick(estimates, "classic"), pick(estimates, "probit")
say(
    f"GAM by {index.upper()} is {prevalence(by_count)} counted, and {prevalence(by_curve)} by "
    "PROBIT. The numbers in brackets are 95% limits.",
    kind="key",
)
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
# A known SD would remove the second term of equation 3.3. Two variants therefore take it from
# elsewhere (Table 3.3).
#
# **Table 3.3. Three ways to place the curve.**
#
# | `method` | Centre | SD | Source |
# | --- | --- | --- | --- |
# | `probit` | mean | the sample's | Dale; Frison's Method II |
# | `probit-fixed-sd` | mean | from earlier surveys | Frison's Method I |
# | `probit-median` | median | 1, so for WHZ only | WHO (1995), as cited by Dale |
#
# For `probit-fixed-sd`, set `sd` to one of Frison's regions (Table 3.4), to a number, or to a list
# of your own earlier surveys. Surveys are averaged in proportion to their [effective sample
# sizes](../book/glossary.md#effective-sample-size).

# %%
example = malnut.read_survey(example_path("children"))
borrowed = malnut.estimate(example, method="probit-fixed-sd", sd="East Africa", seed=seed)

# %% tags=["remove-input"]
numbered("Table 3.4")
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
# times. Figure 3.3 shows how the estimates scatter.

# %%
normal = rng.normal(141, 12.5, 200_000)
repeats = repeated_estimates(normal, n=50, cut_off=125, seed=seed)

# %% tags=["remove-input"]
numbered("Figure 3.3")
show_figure(
    distributions.sampling_spread(
        {m: repeats[m] for m in ("classic", "probit")}, np.mean(normal < 125)
    ),
    "Estimates from 2,000 synthetic surveys of 50 children. A count can only move in steps of 2%.",
    "Two histograms centred on the true prevalence. The one for PROBIT is narrower.",
)
ratio = repeats["probit"].std() / repeats["classic"].std()
z = (125 - 141) / 12.5
expected = stats.norm.pdf(z) * np.sqrt((1 + z**2 / 2) / (stats.norm.cdf(z) * stats.norm.sf(z)))
say(
    f"PROBIT's estimates have {percent(ratio, 0)} of the counts' SD; equation 3.4 predicts "
    f"{percent(expected, 0)}. To match that by counting, you would need about {50 / ratio**2:.0f} "
    "children."
)

# %% [markdown]
# ## Where it fails
#
# **The tail may not be normal.** Suppose that 4% of the children form a separate, much thinner
# group, perhaps because they are ill. The curve barely notices them, and Figure 3.4 shows the
# [bias](../book/glossary.md#bias) that results.

# %%
mixed = np.concatenate([rng.normal(143, 11, 192_000), rng.normal(110, 6, 8_000)])

# %% tags=["remove-input"]
sizes = [25, 50, 100, 200, 400, 800]
errors = {
    title: 100 * errors_by_size(values, sizes, 115, seed=seed)[["classic", "probit"]]
    for title, values in {"A normal population": normal, "With a thin subgroup": mixed}.items()
}
numbered("Figure 3.4")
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
# precise only below about 150 children. In a full-size survey, report the count. The
# transformation of [Chapter 5](box_cox.ipynb) can repair some departures from the normal shape.
#
# **[Oedema](../book/glossary.md#oedema) is invisible to it.** PROBIT uses the measurements alone,
# so where oedema is common it understates SAM. The notes on its results say how many cases it left
# out.
#
# **Rounding pushes it up.** An arm of 124.6 mm is written as 125 and is no case, but the curve
# counts it. [Chapter 10](rounding.ipynb) corrects that.
#
# **It needs some data.** The library fits no curve to fewer than 10 measurements, or to values
# that are all the same. It adds a caution under 25, the smallest sample that the papers tested.
#
# ## Summary
#
# - PROBIT reads prevalence off a normal curve with the sample's mean and SD. Its interval is set on
#   the scale of $z$.
# - In small samples it is steadier than counting, at the price of a bias that depends on the
#   population.
# - A borrowed SD helps only if surveys differ little in their SDs. Frison does not print how much
#   hers did, so [Chapter 8](frison_study.ipynb) has to assume it.
#
# ## Exercises
#
# **Exercise 3.1** (think). A team measures carelessly, but is as often too high as too low. What
# happens to the PROBIT estimate of SAM, and will a larger sample help?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The mean stays where it is and the SD grows, so $z$ moves towards zero and the estimate rises.
# That is a bias: a larger sample only narrows the interval round the wrong value. The count is
# inflated too.
#
# </details>
#
# **Exercise 3.2** (compute). Draw GAM against a mean MUAC from 130 to 150 mm, for SDs of 12.5 and
# 14.5 mm. At a mean of 141 mm, which adds more: 2 mm off the mean, or 2 mm on the SD?

# %% tags=["hide-cell"]
# They add nearly the same. The thinner the population, the more the mean matters.
# Figure: two curves of GAM that fall as the mean rises, the one for the larger SD above the other.
means = np.arange(130, 151)
gam = pd.DataFrame({f"SD {sd}": 100 * stats.norm.cdf(125, means, sd) for sd in (12.5, 14.5)}, means)
sns.lineplot(gam).set(xlabel="Mean MUAC (mm)", ylabel="GAM (%)")
gam.loc[[139, 141]].round(1)

# %% [markdown]
# **Exercise 3.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Find GAM by WHZ by counting, with equation 3.1, and with the median and an SD
# of 1. Why does the last differ?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# from scipy import stats
# import malnut
#
# whz = malnut.read_survey("kabul").data["whz"].dropna()
# print(f"Counted {(whz < -2).mean():.1%}; SD {whz.std():.2f}")
# print(f"PROBIT {stats.norm.cdf(-2, whz.mean(), whz.std()):.1%}")
# print(f"With an SD of 1, {stats.norm.cdf(-2, whz.median(), 1):.1%}")
# ```
#
# ```text
# Counted 5.0%; SD 1.32
# PROBIT 5.7%
# With an SD of 1, 1.9%
# ```
#
# The real SD is above 1, as it is in most surveys, so assuming 1 makes the tail too thin.
#
# </details>
