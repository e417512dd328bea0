# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Box-Cox: when the curve does not fit
#
# [PROBIT](probit.ipynb) trusts the normal curve. Your histogram leans to one side. Does that
# matter, and can it be mended?
#
# After this chapter you will be able to:
#
# - check normality with a plot and with the Shapiro-Wilk test;
# - estimate prevalence after a Box-Cox transformation;
# - tell the departures that it mends from those that it does not.

# %% tags=["parameters"]
# malnut run box_cox -p survey my_survey.xlsx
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
from scipy.special import ndtr

import malnut
from malnut.display import (
    METHOD_NAMES,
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
    start_chapter,
)
from malnut.evidence import published
from malnut.prevalence import box_cox, box_cox_power, box_cox_scores, shapiro_wilk
from malnut.surveys import Shape, synthetic_children, synthetic_older
from malnut.teaching import large_sample_estimates, survey_or_example

start_chapter()

# %% [markdown]
# ## A lopsided distribution
#
# Adults' arms have a long upper tail, since an arm can be far fatter than usual but not far
# thinner. That tail inflates the SD, and the normal curve then puts too many people in the
# *lower* tail. Here is a synthetic survey of older people with such a skew.

# %%
rows = synthetic_older(30, 20, muac=Shape(mean=265, sd=40, skewness=0.8, kurtosis=0.6), seed=seed)
skewed = malnut.read_survey(rows, population="older")
muac = skewed.data["muac"].to_numpy()

# %% tags=["remove-input"]
show_figure(
    distributions.histograms(skewed, "muac", curve=True),
    "MUAC in a synthetic survey of older people. On the far left, the curve runs above the bars.",
    "A histogram with a long right tail, and a symmetrical normal curve that fits it poorly.",
)

# %% [markdown]
# ## The method
#
# [Dale et al. (2013)](../book/references.md#dale-2013) proceed in three steps.
#
# **1. Test.** The Shapiro-Wilk statistic $W$ compares the sorted values with those expected from
# a normal distribution, and is 1 for a perfect match. If its p-value is 0.05 or more, use plain
# PROBIT.

# %%
w, p_value = shapiro_wilk(muac)
f"W = {w:.3f}, p = {p_value:.1g}"

# %% [markdown]
# **2. Transform.** Otherwise raise each value $x$ to a power $\lambda$:
#
# $$
# g(x) = \frac{x^\lambda - 1}{\lambda}, \qquad \text{or } g(x) = \log x \text{ when } \lambda = 0 .
# $$
#
# A power of 1 keeps the shape, a lower one pulls in a long upper tail, and a higher one pulls in
# a long lower tail. Box and Cox, as cited by Dale, choose the power of greatest likelihood. For
# $n$ values whose transforms have variance $v_\lambda$, that is the one that maximises
#
# $$
# -\frac{n}{2} \log v_\lambda + (\lambda - 1) \sum \log x .
# $$

# %%
power = box_cox_power(muac)
transformed = box_cox(muac, power)
round(power, 2)

# %% tags=["remove-input"]
show_figure(
    distributions.normal_plots({"As measured": muac, "Transformed": transformed}),
    "Normal plots of the synthetic survey. A normal sample follows the straight line.",
    "The measured values curve away from the line at both ends; the transformed ones follow it.",
)

# %% [markdown]
# **3. Apply PROBIT** to the transformed values, with the cut-off $c$ transformed too:
#
# $$
# \hat p = \Phi\!\left(\frac{g(c) - \text{mean of } g(x)}{\text{SD of } g(x)}\right).
# $$
#
# The transformation keeps everyone in the same order, so the same people are below the cut-off.

# %%
z = (box_cox(210, power) - transformed.mean()) / transformed.std(ddof=1)
round(ndtr(z), 4)

# %% [markdown]
# The method `probit-boxcox` takes all three steps.

# %%
methods = ["classic", "probit", "probit-boxcox"]
compared = malnut.estimate(skewed, method=methods, seed=seed)
round(pick(compared, "probit-boxcox").estimate, 4)

# %% tags=["remove-input"]
say(
    f"Plain PROBIT gives {percent(pick(compared, 'probit').estimate)} here, and counting gives "
    f"{percent(pick(compared, 'classic').estimate)}."
)

# %% [markdown]
# For the interval, each [bootstrap](bootstrap.ipynb) replicate gets a power of its own, so doubt
# about $\lambda$ is included. The test is made only once, because the repeated values in a
# replicate would make it reject too often. Sampling weights are used in fitting the power; the
# test cannot use them.
#
# ## What Dale found
#
# In children, transforming changed little. The surveys behind these figures are private, so we
# can quote them but not recompute them. Dale prints truth minus estimate; this book always gives
# **bias as estimate minus truth**, so the signs are reversed.

# %% tags=["remove-input"]
dale = published("dale_bias").query("sample_size == 200 and indicator != 'mam'")
dale = dale.assign(
    Indicator=dale["indicator"].str.upper() + " by " + dale["index"].str.upper(),
    bias=-dale["true_minus_estimate_points"],
).pivot(index="Indicator", columns="method", values="bias")
show_table(
    dale[["probit", "probit-boxcox"]].rename(columns=METHOD_NAMES).reset_index(),
    "Bias in percentage points in samples of 200, from Tables 3 and 4 of Dale et al. (2013).",
    "published_bias",
)

# %% [markdown]
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=methods, seed=seed)

# %% tags=["remove-input"]
show_survey(data)
show_estimates(estimates, f"Prevalence in {data.name} by three methods.", "estimates")
plain, mended = pick(estimates, "probit"), pick(estimates, "probit-boxcox")
if mended.estimate >= 0:
    show_figure(
        distributions.normal_plots({index.upper(): data.data[index].dropna().to_numpy()}),
        f"Normal plot of {data.name}. The lower left end is the one that matters for prevalence.",
        "The sorted measurements against their expected normal values, with a line of equality.",
    )
    say(
        "The test found no departure from normality, so the two PROBIT methods agree."
        if "not transformed" in mended.note
        else f"The test rejected normality. Transforming moves GAM by "
        f"{points(mended.estimate - plain.estimate)}, to {prevalence(mended)}."
    )

# %% [markdown]
# ## WHZ needs a shift
#
# Powers need positive numbers, and most WHZs are negative. Dale does not say what was added to
# them. The library adds 6, which puts the lowest plausible score at 1. The choice changes the
# power a great deal, so check what it does to the prevalence.

# %% tags=["remove-input"]
own = survey is not None and "whz" in data.indices and data.data["whz"].nunique() >= 50
leaning = synthetic_children(whz=Shape(-0.7, 1.1, skewness=-0.4, kurtosis=0.3), seed=seed)
scored = data if own else malnut.read_survey(leaning)
whz = scored.data["whz"].dropna().to_numpy()
shifts = pd.DataFrame(
    [
        (
            shift,
            box_cox_power(whz + shift),
            *ndtr(box_cox_scores(whz + shift, np.array([-2, -3]) + shift)),
        )
        for shift in (5.1, 6, 10, 20, 100)
    ],
    columns=["Shift", "Power", "GAM", "SAM"],
)
show_table(
    shifts,
    f"Box-Cox PROBIT for WHZ in {data.name if own else 'a skewed synthetic survey'}, unweighted.",
    "shifts",
    {"Shift": 1, "GAM": lambda p: percent(p, 2), "SAM": lambda p: percent(p, 2)},
)
say(
    f"Across these shifts GAM moves by {points(np.ptp(shifts['GAM']), 2)} and SAM by "
    f"{points(np.ptp(shifts['SAM']), 2)}."
)

# %% [markdown]
# ## Where it fails
#
# A power can remove a lean. It cannot thin two heavy tails at once, or merge two groups into one.
# Here each method is given a whole synthetic population, so that any error is bias.

# %% tags=["remove-input"]
rng = np.random.default_rng(seed)
z = rng.standard_normal(200_000)
populations = {
    "Normal": Shape(141, 12.5).at(z),
    "Long upper tail": Shape(141, 12.5, skewness=0.5).at(z),
    "Two heavy tails": Shape(141, 12.5, kurtosis=1.2).at(z),
    "A thin subgroup": np.concatenate([143 + 11 * z[8_000:], 110 + 6 * z[:8_000]]),
}
for indicator, cut_off in (("GAM", 125), ("SAM", 115)):
    limits = large_sample_estimates(populations, cut_off)
    show_table(
        limits,
        f"{indicator} by MUAC in four synthetic populations of 200,000 children.",
        f"shapes_{indicator.lower()}",
        dict.fromkeys(limits.columns[1:], percent),
    )

# %% [markdown]
# **The test answers the wrong question.** It asks whether a departure can be detected, not
# whether it matters. In a small sample, where PROBIT is most useful, it misses real skew. In a
# large one it flags trifles, such as rounding.

# %% tags=["remove-input"]
sizes = [25, 50, 100, 200, 400, 800]
rejected = pd.DataFrame(
    {
        name: [np.mean(shapiro_wilk(rng.choice(values, (1000, n)))[1] < 0.05) for n in sizes]
        for name, values in {
            "Normal": populations["Normal"],
            "Normal, rounded to 2 mm": 2 * np.round(populations["Normal"] / 2),
            "Long upper tail": populations["Long upper tail"],
        }.items()
    },
    index=sizes,
)
show_figure(
    results.lines(100 * rejected, "Sample size", "Samples that fail the test (%)", reference=5),
    "How often Shapiro-Wilk gives p < 0.05, in 1,000 synthetic samples at each point.",
    "The rate stays near 5% for normal data, and climbs with sample size for skewed or "
    "rounded data.",
)

# %% [markdown]
# ## Summary
#
# - Box-Cox picks the power that makes the data most nearly normal, and PROBIT then runs on that
#   scale.
# - It helps with skew, which is marked in adults and usually slight in children.
# - It does not mend heavy tails or a separate group of very thin children. Passing the test does
#   not show that the tail fits.
#
# ## Exercises
#
# **1.** Draw 5,000 values whose logarithm is normal. Which power should Box-Cox find, and does it?

# %% tags=["hide-cell"]
values = np.random.default_rng(seed).lognormal(mean=5.5, sigma=0.3, size=5000)
say(f"A power of 0 is the logarithm. The fit gives {box_cox_power(values):.2f}.")

# %% [markdown]
# **2.** Fit the power to each of 1,000 samples of 50 from the normal population, where the right
# power is 1. How well does a small sample know its own shape?

# %% tags=["hide-cell"]
samples = np.random.default_rng(seed).normal(141, 12.5, (1000, 50))
low, high = np.percentile(box_cox_power(samples), [2.5, 97.5])
say(f"Poorly: the middle 95% of the fitted powers run from {low:.1f} to {high:.1f}.")
