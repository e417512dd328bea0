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
# You can reach only 50 children this month. Counting treats a MUAC of 126 mm and a MUAC of 160 mm
# in the same way, as "not a case". Can the measurements themselves give a more precise estimate?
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
# ## Prevalence as an area under the normal curve
#
# [MUAC](../book/glossary.md#muac) and [WHZ](../book/glossary.md#whz) follow a bell shape fairly
# closely. If the shape is a normal curve, then its mean and
# [standard deviation](../book/glossary.md#standard-deviation-sd) (SD) determine the whole curve,
# including the tail below the cut-off (Figure 3.1). Every child's measurement helps to estimate
# those two numbers, whether or not the child is a case.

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
# ## The PROBIT estimate
#
# With a sample mean $\bar x$, a sample SD $s$ and a cut-off $c$,
#
# $$
# z = \frac{c - \bar x}{s}, \qquad \hat p = \Phi(z). \tag{3.1}
# $$
#
# Here $z$ is the z-score of the cut-off: its distance from the mean, in SDs. $\Phi(z)$ is the area
# under the standard normal curve to the left of $z$. [GAM](../book/glossary.md#gam) and
# [SAM](../book/glossary.md#sam) each use their own cut-off, and [MAM](../book/glossary.md#mam) is
# the difference. This is the [PROBIT](../book/glossary.md#probit) method that
# [Dale et al. (2013)](../book/references.md#dale-2013) tested, and Method II of
# [Frison et al. (2017)](../book/references.md#frison-2017).
#
# Take the MUACs of ten made-up children. Their mean is 140 mm. Five are below the mean, by 18, 15,
# 9, 3 and 3 mm, and five are above it by the same amounts. The squares of these ten distances add
# up to 1,296, so $s = \sqrt{1296/9} = 12$.

# %%
muac = np.array([122, 125, 131, 137, 137, 143, 143, 149, 155, 158])
z = (125 - muac.mean()) / muac.std(ddof=1)
print(f"By hand: z = {z:.2f}, GAM {stats.norm.cdf(z):.2%}")

# %% [markdown]
# The library gives the same GAM.

# %%
ten = malnut.read_survey(pd.DataFrame({"muac": muac}))
gam = pick(malnut.estimate(ten, method="probit"), "probit")
print(f"Library: GAM {gam.estimate:.2%}")

# %% [markdown]
# For older people with a mean MUAC of 256 mm and an SD of 28 mm,
# [Fritsch et al.](../book/references.md#fritsch) print that 5.02% fall below 210 mm. The library
# gives the same figure.

# %%
print(f"Below 210 mm: {probit(mean=256, sd=28, cut_off=210):.2%}")

# %% [markdown]
# ## The standard error and the confidence interval
#
# Another sample would give another $\bar x$ and $s$, and so another $\hat p$. To find how the
# errors in $\bar x$ and $s$ affect $\hat p$, we use the
# [delta method](../book/glossary.md#delta-method). Over a short distance any smooth function $g$ is
# nearly a straight line, with the slope $g'(x)$. So a small error in $x$ causes an error in $g(x)$
# that is $g'(x)$ times as large. A [variance](../book/glossary.md#variance) is the mean of a
# squared error, so
#
# $$
# \mathrm{Var}\,g(x) \approx g'(x)^2\;\mathrm{Var}\,x . \tag{3.2}
# $$
#
# **First, find the variance of $z$.** Take a simple random sample of $n$ from a normal population.
# The variance of $\bar x$ is $s^2/n$, the variance of $s$ is about $s^2/(2n)$, and the two are
# independent. The slope of $z$ is $-1/s$ with respect to $\bar x$, and $-z/s$ with respect to $s$.
# Apply equation 3.2 to each, and add:
#
# $$
# \mathrm{Var}\,z \approx \frac{1}{n} + \frac{z^2}{2n} . \tag{3.3}
# $$
#
# The first term comes from the error in the mean, and the second from the error in the SD. The
# second term is the larger when the cut-off is more than 1.4 SDs from the mean.
#
# <details class="algebra"><summary>Why the SD has the variance s²/2n</summary>
#
# Let the true SD be $\sigma$. The square of a value's distance from the mean averages $\sigma^2$.
# On a normal curve, the fourth power of that distance averages $3\sigma^4$. So the variance of the
# squared distance is $3\sigma^4 - \sigma^4 = 2\sigma^4$. The sample variance $s^2$ is nearly the
# mean of $n$ such squares, so it has the variance $2\sigma^4/n$. Now $s = \sqrt{s^2}$ has the slope
# $1/(2\sigma)$, and equation 3.2 gives
#
# $$
# \mathrm{Var}\,s \approx \frac{1}{4\sigma^2}\cdot\frac{2\sigma^4}{n} = \frac{\sigma^2}{2n} .
# $$
#
# If the tails are heavier than those of a normal curve, the factor 3 is larger, and the SD is
# estimated less precisely.
#
# </details>
#
# **Second, find the variance of $\hat p$.** The slope of $\Phi$ is the height of the normal curve,
# $\varphi$. So
#
# $$
# \mathrm{Var}\,\hat p \approx \frac{\varphi(z)^2}{n}\left(1 + \frac{z^2}{2}\right) . \tag{3.4}
# $$
#
# For comparison, the variance of a counted prevalence is $p(1-p)/n$.
# [Chapter 12](sample_size.ipynb) uses both formulas to find a sample size.
#
# **Third, set the limits.** The errors of $\hat p$ are skewed, because it cannot fall below zero.
# The errors of $z$ are nearly symmetrical. So set the limits on the scale of $z$, with the
# [standard error](../book/glossary.md#standard-error-se) $\mathrm{SE} = \sqrt{\mathrm{Var}\,z}$,
# and then convert each limit to a prevalence:
#
# $$
# \Phi(z - 1.96\,\mathrm{SE}) \quad\text{to}\quad \Phi(z + 1.96\,\mathrm{SE}) . \tag{3.5}
# $$
#
# Here is that interval for a synthetic simple random sample of 400.

# %%
rng = np.random.default_rng(seed)
muac = rng.normal(141, 12.5, 400).round()
z = (125 - muac.mean()) / muac.std(ddof=1)
se = np.sqrt((1 + z**2 / 2) / 400)
estimate, lower, upper = stats.norm.cdf([z, z - 1.96 * se, z + 1.96 * se])
print(f"By hand: GAM {estimate:.1%}, limits {lower:.1%} to {upper:.1%}")

# %% [markdown]
# The library uses equation 3.5 too, but takes the SE from the
# [bootstrap](../book/glossary.md#bootstrap) of [Chapter 6](bootstrap.ipynb), because the bootstrap
# also works for a sample of [clusters](../book/glossary.md#cluster). With no clusters and a normal
# distribution, the two intervals nearly agree.

# %%
simple = malnut.read_survey(pd.DataFrame({"muac": muac}))
gam = pick(malnut.estimate(simple, method="probit", seed=seed), "probit")
print(f"Library: GAM {gam.estimate:.1%}, limits {gam.lower:.1%} to {gam.upper:.1%}")

# %% [markdown]
# ## PROBIT in the survey
#
# Table 3.1 works through equation 3.1 for the survey, using any
# [sampling weights](../book/glossary.md#sampling-weight) in the mean and the SD. Its last column,
# the area, is the prevalence.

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
# Figure 3.2 shows how well that curve follows the measurements, and Table 3.2 compares the PROBIT
# estimates with the count of [Chapter 2](classic.ipynb).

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
# ## Using an SD from other surveys
#
# If the SD were known, the second term of equation 3.3 would disappear, and the estimate would be
# more precise. Two variants of PROBIT therefore use a fixed SD, which does not come from the sample
# (Table 3.3).
#
# **Table 3.3. Three ways to choose the centre and the SD of the curve.**
#
# | `method` | Centre | SD | Source |
# | --- | --- | --- | --- |
# | `probit` | mean | the sample's | Dale; Frison's Method II |
# | `probit-fixed-sd` | mean | from earlier surveys | Frison's Method I |
# | `probit-median` | median | 1, so for WHZ only | WHO (1995), as cited by Dale |
#
# For `probit-fixed-sd`, set `sd` to one of Frison's regions (Table 3.4), to a number, or to a list
# of your own earlier surveys. With a list, the library takes the mean of the surveys' SDs, weighted
# by their [effective sample sizes](../book/glossary.md#effective-sample-size).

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
    f"{prevalence(pick(borrowed, 'probit-fixed-sd'))}. The interval allows for the fact that "
    "the SD differs from one survey to the next. The paper does not say how much it differs. For a "
    f"region, we assume that it varies with a standard deviation of {SD_BETWEEN_SURVEYS} mm, as it "
    "does among twelve public surveys. If you give your own earlier surveys, the library uses the "
    "variation among them. If you give a single number, it is treated as exact."
)

# %% [markdown]
# ## The precision of PROBIT and of the count
#
# Take a synthetic population whose MUAC is exactly normal. We draw 2,000 samples from it, each of
# 50 children. Figure 3.3 shows how much the estimates vary between samples.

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
    f"The SD of the PROBIT estimates is {percent(ratio, 0)} of the SD of the counted estimates. "
    f"Equation 3.4 predicts {percent(expected, 0)}. To be as precise as PROBIT is with 50 children, "
    f"a count would need about {50 / ratio**2:.0f} children."
)

# %% [markdown]
# ## Where it fails
#
# **The tail may not be normal.** Suppose that 4% of the children form a separate, much thinner
# group, perhaps because they are ill. These children change the mean and the SD only a little, so
# the normal curve has too few children in its lower tail. The result is a
# [bias](../book/glossary.md#bias). Figure 3.4 shows the
# [root mean squared error](../book/glossary.md#root-mean-squared-error) of each method, which
# combines bias and sampling error.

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
    results.lines(errors, "Sample size", "Error in SAM (points)", reference=0),
    "The root mean squared error of SAM, in percentage points. Each marker is from 2,000 synthetic "
    "surveys.",
    "In the normal population PROBIT has the smaller error at every size. With a thin subgroup "
    "its error stops falling, and counting has the smaller error in large samples.",
)
say(
    f"SAM in this population is {percent(np.mean(mixed < 115))}, but even with every child "
    f"measured PROBIT gives {percent(probit(mixed.mean(), mixed.std(), 115))}. A larger sample "
    "reduces the sampling error, but not this bias. The confidence interval does not allow for bias."
)

# %% [markdown]
# Dale's simulations on real surveys had the same pattern: for GAM and SAM, PROBIT was more precise
# than counting only in samples of fewer than about 150 children. In a full-size survey, report the
# count. The transformation of [Chapter 5](box_cox.ipynb) can correct some departures from the
# normal shape.
#
# **PROBIT ignores [oedema](../book/glossary.md#oedema).** It uses the measurements alone, so where
# oedema is common it understates SAM. The notes on its results say how many cases it left out.
#
# **Rounding makes PROBIT higher than the count.** A MUAC of 124.6 mm is recorded as 125, so the
# child is not counted as a case. But the area under the curve includes everyone below 125.0 mm.
# [Chapter 10](rounding.ipynb) corrects this difference.
#
# **Very small samples.** The library fits no curve to fewer than 10 measurements, or to values that
# are all the same. It adds a caution if there are fewer than 25 measurements, which is the smallest
# sample that the papers tested.
#
# ## Summary
#
# - PROBIT estimates prevalence as the area below the cut-off, under a normal curve with the
#   sample's mean and SD. Its interval is set on the scale of $z$.
# - In small samples it is more precise than counting. But it has a bias, which depends on the shape
#   of the population's distribution.
# - An SD from other surveys helps only if the SD differs little between surveys. Frison et al. do
#   not say how much it differed between their surveys, so [Chapter 8](frison_study.ipynb) has to
#   assume a figure.
#
# ## Exercises
#
# **Exercise 3.1** (think). A team measures carelessly. Its readings are too high as often as they
# are too low. What happens to the PROBIT estimate of SAM, and will a larger sample help?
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
# 14.5 mm. At a mean of 141 mm, which raises GAM more: lowering the mean by 2 mm, or raising the SD
# by 2 mm?

# %% tags=["hide-cell"]
# The table gives GAM in per cent. The two changes raise it by nearly the same amount. In a
# population with a lower mean, the change in the mean would matter more.
# Figure: two curves of GAM that fall as the mean rises, the one for the larger SD above the other.
means = np.arange(130, 151)
gam = pd.DataFrame({f"SD {sd}": 100 * stats.norm.cdf(125, means, sd) for sd in (12.5, 14.5)}, means)
sns.lineplot(gam).set(xlabel="Mean MUAC (mm)", ylabel="GAM (%)")
gam.loc[[139, 141]].round(1).rename_axis(index="Mean MUAC (mm)", columns="GAM (%)")

# %% [markdown]
# **Exercise 3.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Find GAM by WHZ by counting, with equation 3.1, and with the median and an SD
# of 1. Why is the last estimate different?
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
# The real SD is above 1, as it is in most surveys, so a curve with an SD of 1 has too few children
# below the cut-off.
#
# </details>
