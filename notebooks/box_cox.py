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
# [PROBIT](probit.ipynb) assumes that the measurements follow a normal curve. Suppose that your
# histogram is skewed, with one tail longer than the other. Does that matter, and can you correct
# for it?
#
# After this chapter you will be able to:
#
# - check normality with a plot and with the Shapiro-Wilk test;
# - estimate prevalence after a Box-Cox transformation;
# - say which departures from the normal curve the transformation corrects, and which it does not.

# %% tags=["parameters"]
# malnut run box_cox -p survey my_survey.xlsx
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
    METHOD_NAMES,
    distributions,
    numbered,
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
from malnut.prevalence import (
    Sample,
    box_cox,
    box_cox_power,
    box_cox_scores,
    case_definition,
    shapiro_wilk,
)
from malnut.surveys import Shape, synthetic_children, synthetic_older
from malnut.teaching import large_sample_estimates, survey_or_example

start_chapter("box_cox", globals())

# %% [markdown]
# ## A skewed distribution
#
# In adults, MUAC has a long upper tail, because an arm can be much thicker than usual but not much
# thinner. That tail increases the [SD](../book/glossary.md#standard-deviation-sd), and the normal
# curve then puts too many people in the *lower* tail. Figure 5.1 shows
# [MUAC](../book/glossary.md#muac) in a [synthetic](../book/glossary.md#synthetic) survey of older
# people with such a [skew](../book/glossary.md#skewness).

# %%
rows = synthetic_older(30, 20, muac=Shape(mean=265, sd=40, skewness=0.8, kurtosis=0.6), seed=seed)
skewed = malnut.read_survey(rows, population="older")
muac = skewed.data["muac"].to_numpy()

# %% tags=["remove-input"]
numbered("Figure 5.1")
show_figure(
    distributions.histograms(skewed, "muac", curve=True),
    "MUAC in a synthetic survey of older people. On the far left, the curve runs above the bars.",
    "A histogram with a long right tail, and a symmetrical normal curve that fits it poorly.",
)

# %% [markdown]
# [Dale et al. (2013)](../book/references.md#dale-2013) proceed in three steps: test the shape,
# transform the values if it is not normal, and apply PROBIT.
#
# ## Step 1: test for normality
#
# Sort the $n$ values from smallest to largest. In a normal sample, a share of about $(i - 0.5)/n$
# of the curve lies below the $i$th value. That share tells us how many SDs from the mean we expect
# the value to be. A **normal plot**, also called a Q-Q plot, draws each value against its expected
# position. The points form a straight line if the sample is normal (Figure 5.2, below).
#
# The Shapiro-Wilk statistic $W$ measures how straight that line is. It is nearly equal to the
# squared correlation of the points in the plot, so it is 1 for a perfect line. The two numbers
# differ a little, because $W$ gives slightly different weights to the values, especially the most
# extreme ones.

# %%
expected = stats.norm.ppf((np.arange(1, len(muac) + 1) - 0.5) / len(muac))
straightness = np.corrcoef(expected, np.sort(muac))[0, 1] ** 2
w, p_value = shapiro_wilk(muac)
print(f"Squared correlation {straightness:.3f}; W = {w:.3f}, p = {p_value:.1g}")

# %% [markdown]
# The [p-value](../book/glossary.md#p-value) is the probability that a sample from a normal
# population would have a $W$ this low or lower. Python writes very small numbers in a short form:
# 2e-05 means 0.00002. If the p-value is 0.05 or more, use plain PROBIT, which means PROBIT with no
# transformation.
#
# ## Step 2: transform the values
#
# If the p-value is below 0.05, raise each value $x$ to a power $\lambda$. The
# [Box-Cox transformation](../book/glossary.md#box-cox-transformation) is
#
# $$
# g(x) = \frac{x^\lambda - 1}{\lambda} , \tag{5.1}
# $$
#
# or $\log x$ when $\lambda = 0$. Only the power changes the shape. Subtracting 1 and dividing by
# $\lambda$ keep the values in order when $\lambda$ is negative, and make $g$ approach the logarithm
# as $\lambda$ nears 0.
#
# The slope of $g$ is $x^{\lambda-1}$. With a power of 1 the slope is the same everywhere, so the
# shape does not change. With a lower power the slope falls as $x$ grows, which shortens a long
# upper tail. For example, square roots turn 1, 4 and 9 into the evenly spaced 1, 2 and 3. A power
# above 1 shortens a long lower tail.
#
# ### Choosing the power by maximum likelihood
#
# Box and Cox, as cited by Dale, choose the power with the greatest
# [likelihood](../book/glossary.md#likelihood). That is the power under which the observed values
# are most probable.
#
# **First, suppose that $g(x)$ is normal**, with the mean and the
# [variance](../book/glossary.md#variance) $v_\lambda$ of the transformed sample (dividing by $n$).
# Find the height of that normal curve, called its density, at each of the $n$ values. Multiply
# these heights, and take the logarithm. Apart from a constant, the result is
# $-\frac n2 \log v_\lambda$. It is larger when the variance is smaller, because a narrower curve is
# also taller.
#
# This term alone cannot choose the power. A very negative $\lambda$ brings all the values close
# together, so it always has the smallest variance. But the variance falls because the scale
# shrinks, as it would if we measured in metres instead of millimetres. A smaller variance does not
# mean that the shape is more normal.
#
# **Second, return to the original scale, in millimetres.** A probability is an area under the
# curve: a height times a width. A MUAC that is recorded as $x$ lies in a strip 1 mm wide, and $g$
# turns that into a strip $x^{\lambda-1}$ wide. So the probability of the reading is the curve's
# height times $x^{\lambda-1}$. This factor is called the **Jacobian**. Its logarithm is
# $(\lambda - 1)\log x$, and adding this logarithm for each person gives the log likelihood,
#
# $$
# \ell(\lambda) = -\frac{n}{2} \log v_\lambda + (\lambda - 1) \sum \log x . \tag{5.2}
# $$
#
# The last term cancels the effect of a change of scale. So a power has a higher likelihood only if
# it makes the shape more normal.
#
# <details class="algebra"><summary>The algebra of both terms</summary>
#
# A normal curve with the mean $\mu$ and the variance $v$ has, at $g$, the height
#
# $$
# \frac{1}{\sqrt{2\pi v}}\,\exp\left(-\frac{(g - \mu)^2}{2v}\right) .
# $$
#
# The logarithms of $n$ such heights add up to
#
# $$
# -\frac n2 \log(2\pi v) - \frac{\sum (g - \mu)^2}{2v} .
# $$
#
# This is greatest when $\mu$ is the mean of the $g$ and $v = v_\lambda = \sum (g - \mu)^2/n$. The
# second part is then $n/2$ whatever the power. Drop it, and the $2\pi$, to leave
# $-\frac n2 \log v_\lambda$.
#
# To see that a change of scale has no effect, multiply $g$ by any positive number $k$. The variance
# is multiplied by $k^2$, which adds $-n\log k$ to the first term. Every slope is multiplied by $k$,
# which adds $n \log k$ to the last. They cancel.
#
# </details>
#
# ### Five measurements by hand
#
# Take five made-up MUACs of 190, 220, 250, 280 and 340 mm. At $\lambda = 1$, their distances from
# the mean are −66, −36, −6, 24 and 84, so $v_1 = 13{,}320/5 = 2{,}664$. The last term is zero, and
# $\ell = -2.5 \log 2{,}664 = -19.72$. Table 5.1 does the same for other powers.


# %%
def terms(x, power):
    g = np.log(x) if power == 0 else (x**power - 1) / power
    return -len(x) / 2 * np.log(g.var()), (power - 1) * np.log(x).sum()


five = np.array([190.0, 220, 250, 280, 340])
tried = [(power, *terms(five, power)) for power in (-2, -1, -0.5, 0, 1, 2)]

# %% tags=["remove-input"]
tried = pd.DataFrame(tried, columns=["Power", "First term", "Last term"], dtype=float)
tried["Log likelihood"] = tried["First term"] + tried["Last term"]
numbered("Table 5.1")
show_table(
    tried,
    "The two terms of equation 5.2 for five made-up MUACs.",
    "five_arms",
    {"Power": 1} | dict.fromkeys(tried.columns[1:], 3),
)

# %% [markdown]
# The first term keeps growing as the power falls, but the sum has a peak, near −0.5. A search in
# steps of 0.01 finds the same power as the library, which finds the peak by Newton's method.

# %%
powers = np.arange(-300, 301) / 100
best = max(powers, key=lambda power: sum(terms(five, power)))
print(f"Best power: {best:.2f} by the search, {box_cox_power(five):.2f} by the library")

# %% [markdown]
# The peak is very flat, because five values give little information about the shape of a
# distribution. The synthetic survey is much larger, so its power is estimated more precisely.
# Figure 5.2 shows its values before and after they are transformed with that power.

# %%
power = box_cox_power(muac)
transformed = box_cox(muac, power)
print(f"Best power for the synthetic survey: {power:.2f}")

# %% tags=["remove-input"]
numbered("Figure 5.2")
show_figure(
    distributions.normal_plots({"As measured": muac, "Transformed": transformed}),
    "Normal plots of the synthetic survey. A normal sample follows the straight line.",
    "The measured values curve away from the line at both ends; the transformed ones follow it.",
)

# %% [markdown]
# ## Step 3: apply PROBIT
#
# The transformation keeps everyone in the same order, so a value is below the cut-off $c$ exactly
# when its transformed value is below $g(c)$. Put the mean $\bar g$ and the SD $s_g$ of the
# transformed values into equation 3.1, with the usual $n - 1$ in the SD:
#
# $$
# z = \frac{g(c) - \bar g}{s_g}, \qquad \hat p = \Phi(z) . \tag{5.3}
# $$
#
# For [GAM](../book/glossary.md#gam) in older people, $c$ is 210 mm.

# %%
z = (box_cox(210, power) - transformed.mean()) / transformed.std(ddof=1)
print(f"By hand: z = {z:.2f}, GAM {stats.norm.cdf(z):.2%}")

# %% [markdown]
# The library's method `probit-boxcox` takes all three steps, and gives the same GAM.

# %%
methods = ["classic", "probit", "probit-boxcox"]
compared = malnut.estimate(skewed, method=methods, seed=seed)
print(f"Library: GAM {pick(compared, 'probit-boxcox').estimate:.2%}")

# %% tags=["remove-input"]
say(
    f"Plain PROBIT gives {percent(pick(compared, 'probit').estimate)} here, and counting gives "
    f"{percent(pick(compared, 'classic').estimate)}."
)

# %% [markdown]
# The interval is equation 3.5, with the [bootstrap](../book/glossary.md#bootstrap) of
# [Chapter 6](bootstrap.ipynb). The power is fitted again in each bootstrap replicate, so the
# interval includes the uncertainty about $\lambda$. The Shapiro-Wilk test is made only once, on the
# survey itself. A replicate contains repeated values, which would make the test reject normality
# too often. [Sampling weights](../book/glossary.md#sampling-weight) are used in fitting the power;
# the test cannot use them.
#
# ## The bias that Dale et al. found
#
# In children, transforming changed little (Table 5.2). The surveys behind these figures are
# private, so we can quote them but not recompute them. Dale prints truth minus estimate; this book
# always gives [bias](../book/glossary.md#bias) as **estimate minus truth**, so the signs are
# reversed.

# %% tags=["remove-input"]
dale = published("dale_bias").query("sample_size == 200 and indicator != 'mam'")
dale = dale.assign(
    Indicator=dale["indicator"].str.upper() + " by " + dale["index"].str.upper(),
    bias=-dale["true_minus_estimate_points"],
).pivot(index="Indicator", columns="method", values="bias")
numbered("Table 5.2")
show_table(
    dale[["probit", "probit-boxcox"]].rename(columns=METHOD_NAMES).reset_index(),
    "Bias in percentage points in samples of 200, from Tables 3 and 4 of Dale et al. (2013).",
    "published_bias",
)

# %% [markdown]
# ## Box-Cox PROBIT in the survey
#
# Table 5.3 compares the count with PROBIT, with and without the transformation.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, method=methods, seed=seed)

# %% tags=["remove-input"]
show_survey(data)
numbered("Table 5.3")
show_estimates(
    estimates, f"Prevalence in {data.name} by three methods.", "estimates", folded=not survey
)
plain, mended = pick(estimates, "probit"), pick(estimates, "probit-boxcox")
if mended.estimate >= 0:
    sample = Sample.of(data, index).measured()
    say(
        "Figure 5.3 is the survey's normal plot. The Shapiro-Wilk test measures how straight it is."
    )
    numbered("Figure 5.3", "Table 5.4")
    show_figure(
        distributions.normal_plots({index.upper(): sample.values}),
        f"Normal plot of {data.name}. The lower left end is the one that matters for prevalence.",
        "The sorted measurements against their expected normal values, with a line of equality.",
    )
    shift = 6 if index == "whz" else 0
    ratios = (sample.values + shift) / (case_definition(data.population, index).gam + shift)
    steps = []
    for each in (1.0, float(box_cox_power(ratios, sample.weights))):
        g = box_cox(ratios, each)
        mean = np.average(g, weights=sample.weights)
        sd = np.sqrt(np.average((g - mean) ** 2, weights=sample.weights) * len(g) / (len(g) - 1))
        steps.append((each, mean, sd, -mean / sd, stats.norm.cdf(-mean / sd)))
    say(
        "Table 5.4 works through equation 5.3 for GAM: first with a power of 1, which is plain "
        "PROBIT, and then with the best power. To keep the numbers readable, each value is first "
        "divided by the cut-off. That changes neither the power nor z, and makes g(c) zero."
    )
    show_table(
        pd.DataFrame(steps, columns=["Power", "Mean of g", "SD of g", "z", "Area"]),
        f"GAM by {index.upper()} in {data.name}, step by step.",
        "working",
        {"Mean of g": 4, "SD of g": 4, "z": 3, "Area": percent},
        notes=["Before that, 6 is added to each WHZ and to the cut-off."] if shift else [],
    )
    say(
        "The test found no departure from normality, so both PROBIT methods use the first row."
        if shapiro_wilk(sample.values)[1] >= 0.05
        else f"The test rejected normality, so the second row is used. Transforming moves GAM by "
        f"{points(mended.estimate - plain.estimate)}, to {prevalence(mended)}."
    )

# %% [markdown]
# ## Shifting WHZ to make it positive
#
# The transformation needs positive values, but most [WHZs](../book/glossary.md#whz) are negative.
# So a constant, called a shift, must be added to them first. Dale does not say what shift was used.
# The library adds 6 to every WHZ and to the cut-offs, so that the lowest plausible WHZ, −5,
# becomes 1.
#
# A given power changes the shape less when the values are further from zero. So the choice of shift
# can change the best power a great deal. Table 5.5 shows how much it changes GAM and
# [SAM](../book/glossary.md#sam).

# %% tags=["remove-input"]
own = survey is not None and "whz" in data.indices and data.data["whz"].nunique() >= 50
skewed_whz = synthetic_children(whz=Shape(-0.7, 1.1, skewness=-0.4, kurtosis=0.3), seed=seed)
scored = data if own else malnut.read_survey(skewed_whz)
whz = scored.data["whz"].dropna().to_numpy()
plausible = np.abs(whz) <= 5  # ENA's rules keep the others, which a shift may leave negative
whz = whz[plausible]
shifts = pd.DataFrame(
    [
        (
            shift,
            box_cox_power(whz + shift),
            *stats.norm.cdf(box_cox_scores(whz + shift, np.array([-2, -3]) + shift)),
        )
        for shift in (5.1, 6, 10, 20, 100)
    ],
    columns=["Shift", "Power", "GAM", "SAM"],
)
numbered("Table 5.5")
show_table(
    shifts,
    f"Box-Cox PROBIT for WHZ in {data.name if own else 'a skewed synthetic survey'}, unweighted.",
    "shifts",
    {"Shift": 1, "GAM": lambda p: percent(p, 2), "SAM": lambda p: percent(p, 2)},
    notes=[] if plausible.all() else ["Scores outside −5 to 5 are left out of this table."],
)
say(
    f"Across these shifts GAM moves by {points(np.ptp(shifts['GAM']), 2)} and SAM by "
    f"{points(np.ptp(shifts['SAM']), 2)}."
)

# %% [markdown]
# ## Where it fails
#
# **The transformation can only remove skewness.** When it shortens one tail, it lengthens the
# other. So it cannot correct two heavy tails at once, and it cannot merge two separate groups into
# one. In Table 5.6, for GAM, and Table 5.7, for SAM, each method is applied to a whole synthetic
# population. There is no sampling error, so any error is bias. Compare each estimate with the true
# value in its row.

# %% tags=["hide-input"]
rng = np.random.default_rng(seed)
z = rng.standard_normal(200_000)
populations = {
    "Normal": Shape(141, 12.5).at(z),
    "Long upper tail": Shape(141, 12.5, skewness=0.5).at(z),
    "Two heavy tails": Shape(141, 12.5, kurtosis=1.2).at(z),
    "A thin subgroup": np.concatenate([143 + 11 * z[8_000:], 110 + 6 * z[:8_000]]),
}

# %% tags=["remove-input"]
numbered("Table 5.6", "Table 5.7")
for indicator, cut_off in (("GAM", 125), ("SAM", 115)):
    limits = large_sample_estimates(populations, cut_off)
    show_table(
        limits,
        f"{indicator} by MUAC in four synthetic populations of 200,000 children.",
        f"shapes_{indicator.lower()}",
        dict.fromkeys(limits.columns[1:], percent),
    )

# %% [markdown]
# **The test does not say whether a departure from normality matters.** It says only whether a
# departure can be detected. In a small sample, where PROBIT is most useful, the test often fails to
# detect real skewness. In a large sample, it rejects normality for unimportant reasons, such as
# rounding (Figure 5.4).

# %% tags=["hide-input"]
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

# %% tags=["remove-input"]
numbered("Figure 5.4")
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
#   scale. The Jacobian makes the likelihoods of different powers comparable.
# - It corrects skewness, which is strong in adults and usually slight in children.
# - It does not correct heavy tails or a separate group of very thin children. Passing the test does
#   not show that the tail fits.
#
# ## Exercises
#
# **Exercise 5.1** (think). A colleague records MUAC in cm, and you in mm. Will you find the same
# power? Will you find the same power if one of you subtracts 100 mm from every measurement?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The units do not matter. Multiplying $x$ by 10 multiplies $v_\lambda$ by $10^{2\lambda}$, which
# adds $-n\lambda\log 10$ to the first term of equation 5.2. The last term gains
# $n(\lambda - 1)\log 10$. Together that is $-n\log 10$ at every power, so the peak stays where it
# is.
#
# Subtracting does matter, because it changes the ratios between the values. It is a shift, as in
# Table 5.5.
#
# </details>
#
# **Exercise 5.2** (compute). Draw 5,000 values whose logarithm is normal. Which power should
# Box-Cox find? Plot equation 5.2 against the power to see whether it does.

# %% tags=["hide-cell"]
# A power of 0 is the logarithm, and the peak is close to it.
# Figure: an arch of log likelihood against the power, highest near zero.
values = np.random.default_rng(seed).lognormal(mean=5.5, sigma=0.3, size=5000)
likelihood = pd.Series({power: sum(terms(values, power)) for power in np.arange(-100, 101) / 100})
sns.lineplot(likelihood).set(xlabel="Power", ylabel="Log likelihood")
print(f"The log likelihood is highest at a power of {likelihood.idxmax():.2f}")

# %% [markdown]
# **Exercise 5.3** (compute). Fit the power to each of 1,000 samples of 50 from a normal population
# with a mean of 141 mm and an SD of 12.5 mm. The right power is 1. How precisely does a small
# sample estimate it?

# %% tags=["hide-cell"]
# Not precisely at all: the middle 95% of the fitted powers run from below 0 to above 3.
samples = np.random.default_rng(seed).normal(141, 12.5, (1000, 50))
low, high = np.percentile(box_cox_power(samples), [2.5, 97.5])
print(f"The middle 95% of the fitted powers: {low:.1f} to {high:.1f}")

# %% [markdown]
# **Exercise 5.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `dadaab-older`. Find GAM by counting, by plain PROBIT and with equation 5.3. SciPy's
# `stats.boxcox` fits the power.
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# from scipy import stats
# import malnut
#
# muac = malnut.read_survey("dadaab-older", population="older").data["muac"].dropna()
# g, power = stats.boxcox(muac)
# z = (stats.boxcox(210, power) - g.mean()) / g.std(ddof=1)
# print(f"Skewness {stats.skew(muac):.2f}; power {power:.2f}")
# print(f"Counted {(muac < 210).mean():.1%}")
# print(f"PROBIT {stats.norm.cdf(210, muac.mean(), muac.std()):.1%}")
# print(f"After Box-Cox {stats.norm.cdf(z):.1%}")
# ```
#
# ```text
# Skewness 1.15; power -0.69
# Counted 2.9%
# PROBIT 6.0%
# After Box-Cox 2.8%
# ```
#
# The long upper tail makes plain PROBIT about twice the count. After the transformation, PROBIT is
# close to the count.
#
# </details>
