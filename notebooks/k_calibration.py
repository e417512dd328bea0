# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 17. Calibrating K
#
# A programme has treated children with SAM in three districts for several years. Next year it will
# open in a fourth district. To plan for that district, it needs a value of K, the number of new
# cases in a year for each existing case. Published values differ widely. Can the programme estimate
# K from its own records?
#
# After this chapter you will be able to:
#
# - estimate K from a programme's own figures, with a confidence interval;
# - combine the estimates from several years by meta-analysis;
# - explain why several years from one district are not independent, and allow for that;
# - forecast the admissions of a district that has no past admissions;
# - check a routine export (a file of monthly admissions from a reporting system), and calculate an
#   order from it.
#
# The rule for ordering is the same as in [Chapter 16](caseload.ipynb). **An area that has past
# admissions orders from those admissions** ([Chapter 18](forecasting.ipynb)), and does not need K.
# A calibrated K is for the areas that have none.

# %% tags=["parameters"]
# malnut run k_calibration -p programme my_table.xlsx -p admissions my_export.xlsx
programme = None  # a table of past years, with any new figures; None uses a synthetic one
admissions = None  # your routine export, if the table has no admissions
fill_gaps = False  # estimate the export's missing reports
sachets_per_child = 150.0  # the sachets for one admission
assurance = 0.9  # the probability of having enough
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import optimize, stats

import malnut
from malnut.burden import (
    DEFAULT_K,
    back_test,
    calibrate,
    cautions,
    plan,
    pool_as_published,
    supplies,
    with_narrower,
)
from malnut.display import (
    folded_tables,
    k_figures,
    number,
    numbered,
    percent,
    saved_only,
    say,
    show_beside_printed,
    show_figure,
    show_table,
    start_chapter,
    supply_tables,
    with_limits,
)
from malnut.evidence import nigeria
from malnut.programmes import plan_order, read_programme, read_reporting
from malnut.teaching import example_path, k_coverage

start_chapter("k_calibration", globals())

# %% [markdown]
# ## Estimating K from admissions
#
# The caseload equation (equation 16.2 in [Chapter 16](caseload.ipynb)) is $L = CNP\,(1 + K)$. It
# predicts the admissions $L$ from four numbers:
#
# - the population of children, $N$;
# - the [prevalence](../book/glossary.md#prevalence) of SAM, $P$;
# - the [programme coverage](../book/glossary.md#coverage-of-a-programme), $C$;
# - the [incidence correction factor](../book/glossary.md#incidence-correction-factor-k), $K$.
#
# At the end of a year, the admissions are known.
# [Bulti et al. (2017)](../book/references.md#bulti-2017) therefore rearrange the equation to find
# $K$. This is called **calibrating** K:
#
# $$
# K = \frac{L}{CNP} - 1 . \tag{17.1}
# $$
#
# The coverage $C$ comes from a separate survey. Two common methods are called SQUEAC and SLEAC. In
# both, teams search a sample of villages for children with SAM, and count how many of those
# children are in the programme.
#
# Table 17.1 has the paper's figures for northern Nigeria. We start with 2014.

# %%
years = read_programme(nigeria.PROGRAMME).periods

# %% tags=["remove-input"]
numbered("Table 17.1")
k_figures.show_periods(
    years,
    "The figures for northern Nigeria, with 95% limits, from Table 2 of Bulti et al. (2017).",
    "nigeria_inputs",
)

# %%
N, L, P, C = 3_550_827, 320_047, 0.016, 0.366
K = L / (C * N * P) - 1
print(f"K for 2014: {K:.2f}")

# %% tags=["remove-input"]
say(
    f"The figures imply about {K:.0f} new cases during the year for each case at the start. This is "
    f"{K / DEFAULT_K:.0f} times the conventional K of {DEFAULT_K}."
)

# %% [markdown]
# ## The confidence interval of K
#
# We treat the admissions and the population as exact. The prevalence and the coverage come from
# surveys, so they have sampling errors. The calculation has three steps.
#
# **Step 1. Find the effective sample size of each survey.** The
# [effective sample size](../book/glossary.md#effective-sample-size) $n$ is the size of a simple
# random sample that would be as precise as the real survey. Survey reports rarely give $n$ or the
# [design effect](../book/glossary.md#design-effect). But they give an estimate $p$ and its 95%
# limits. From the limits we calculate the standard error (SE), and from the SE we calculate $n$.
# Like Bulti et al., we round $n$ to a whole number.
#
# $$
# \begin{aligned}
# \mathrm{SE} &= \frac{\text{upper} - \text{lower}}{2 \times 1.96}, \\
# n &= \frac{p\,(1-p)}{\mathrm{SE}^2}.
# \end{aligned} \tag{17.2}
# $$

# %%
n_P = round(P * (1 - P) / ((0.0271 - 0.005) / 3.92) ** 2)
n_C = round(C * (1 - C) / ((0.409 - 0.323) / 3.92) ** 2)
print(f"Effective sample size for the prevalence: {n_P}")
print(f"Effective sample size for the coverage: {n_C}")

# %% [markdown]
# The two surveys have similar effective sizes. But SAM is rare, so a prevalence survey of this size
# contains very few cases. Step 2 shows the effect of that.
#
# **Step 2. Find the variance of $\log(1 + K)$.** Take logarithms of equation 17.1:
#
# $$
# \log(1 + K) = \log L - \log N - \log P - \log C .
# $$
#
# A proportion $p$ has the variance $p(1-p)/n$. By the
# [delta method](../book/glossary.md#delta-method) (equation 3.2), the variance of $\log p$ is that
# variance divided by $p^2$, which is $(1-p)/(np)$. The two surveys are independent, so we add their
# variances. The variance of $\log(1 + K)$ is
#
# $$
# v = \frac{1-P}{n_P\,P} + \frac{1-C}{n_C\,C} . \tag{17.3}
# $$

# %%
from_P, from_C = (1 - P) / (n_P * P), (1 - C) / (n_C * C)
print(f"Variance from the prevalence: {from_P:.4f}")
print(f"Variance from the coverage: {from_C:.4f}")

# %% tags=["remove-input"]
say(f"The prevalence survey causes {percent(from_P / (from_P + from_C), 0)} of the total variance.")

# %% [markdown]
# **Step 3. Calculate the limits.** On the log scale, the 95% limits are $1.96\sqrt{v}$ below and
# above the estimate. Converted back to K, they are
#
# $$
# (1 + K)\,e^{\pm 1.96 \sqrt{v}} - 1 . \tag{17.4}
# $$

# %%
se = np.sqrt(from_P + from_C)
lower, upper = (1 + K) * np.exp([-1.96 * se, 1.96 * se]) - 1
print(f"95% limits of K: {lower:.2f} to {upper:.2f}")

# %% [markdown]
# The interval is wide, but all of it is far above 1.6. The paper calls this calculation the
# **approximate method**, and prints 14.39 (6.64; 30.02). The library uses this method by default,
# and gives the same result. [Appendix A](reproduction.ipynb#bulti-calibrating-k) checks the paper's
# other figures.

# %%
inputs = {
    "population": 3_550_827,
    "admissions": 320_047,
    "prevalence": ("1.60%", "0.50%", "2.71%"),
    "coverage": ("36.6%", "32.3%", "40.9%"),
}
print("K (95% limits):", with_limits(malnut.calibrate_k(**inputs), 2))

# %% tags=["remove-input"]
with saved_only():
    for source, rows in nigeria.recomputed(seed).groupby("source"):
        part = source.split(", ")[-1].lower().replace(" ", "_")
        show_beside_printed(rows, source, "text_figures" if part == "text" else part)

# %% [markdown]
# <details class="algebra"><summary>Limits for the other inputs, and periods other than a year</summary>
#
# You may also give limits for the population or the admissions. Each of them then adds
# $(\log(\text{upper}/\text{lower})/3.92)^2$ to $v$. If the admissions are not for 12 months, give
# the length of their period as `months`.
#
# </details>
#
# The paper's second method is a [bootstrap](../book/glossary.md#bootstrap). It simulates both
# surveys a million times, with their effective sample sizes. Each simulation, or draw, gives a new
# $P$ and a new $C$ from binomial distributions, and so a new value of K. The estimate is the median
# of these values. The limits are their 2.5th and 97.5th percentiles.

# %%
resampled = malnut.calibrate_k(**inputs, method="bootstrap", seed=seed)

# %% tags=["remove-input"]
say(f"By the bootstrap, K is {with_limits(resampled, 2)}.", *resampled.notes)

# %% [markdown]
# ### Checking the intervals by simulation
#
# A 95% interval should contain the true value 95% of the time. The percentage that it really
# achieves is called the [coverage of the interval](../book/glossary.md#coverage-of-an-interval).
# This has nothing to do with the coverage of a programme.
#
# To check both methods, we simulate programmes like Nigeria's. The true K is 10, the true
# prevalence is 1.6%, and the true programme coverage is 36.6%. Each simulated programme estimates K
# from its own two surveys. Table 17.2 has the results for four sizes of prevalence survey. The
# results of a simulation vary a little by chance, which is called
# [Monte Carlo error](../book/glossary.md#monte-carlo-error).

# %%
trials = k_coverage([200, 500, 1000, 4000], k=10, programmes=1000, seed=seed)

# %% tags=["remove-input"]
headings = {
    "sample_size": "Effective sample size",
    "method": "Method",
    "coverage": "Contains the true K",
    "too_high": "Entirely above the true K",
    "too_low": "Entirely below the true K",
    "unbounded": "No upper limit",
}
numbered("Table 17.2")
show_table(
    trials[list(headings)].rename(columns=headings),
    "The two 95% intervals in 1,000 synthetic programmes for each size of prevalence survey.",
    "interval_coverage",
    dict.fromkeys(list(headings.values())[2:], percent),
    data=trials,
    notes=[
        "The Monte Carlo standard error of 'Contains the true K' is at most "
        f"{100 * trials['coverage_se'].max():.1f} points. Each bootstrap has 2,000 draws. At the "
        f"smallest size, {percent(trials['no_cases'].max())} of the surveys found no case. They give "
        "no K, and are left out."
    ],
    folded=True,
)
spans = trials.groupby("method")["coverage"].agg(["min", "max"])
approximate, bootstrap = (" to ".join(map(percent, row)) for row in spans.to_numpy())
say(
    f"The approximate interval contains the true K in {approximate} of the programmes, depending on "
    f"the size of the survey. The bootstrap interval contains it in {bootstrap}.",
    "Bulti et al. suspect that the approximate interval is too narrow. In this simulation it "
    + (
        "is wide enough. "
        if spans.loc["approximate", "min"] > 0.93
        else "is sometimes too narrow. "
    )
    + "The bootstrap has a disadvantage with a small survey: its interval often has no upper limit.",
)

# %% [markdown]
# ## Pooling several years by meta-analysis
#
# The K from one year is imprecise, so it is useful to combine several years. Combining separate
# estimates into one is called pooling, or [meta-analysis](../book/glossary.md#meta-analysis). It is
# the same method that medical reviews use to combine the results of several trials.
#
# Here are three synthetic years in one district of 100,000 children. Each year has its own surveys.
# We work with $y = \log(1 + K)$, because its sampling error is nearly symmetrical. Its variance $v$
# comes from equation 17.3.

# %%
past = pd.DataFrame({"L": [3000, 5500, 9000], "P": [0.02, 0.025, 0.018], "C": [0.5, 0.45, 0.55]})
n_P = (past.P * (1 - past.P) / (0.005 / 1.96) ** 2).round()  # each P is ± 0.5 points
n_C = (past.C * (1 - past.C) / (0.10 / 1.96) ** 2).round()  # each C is ± 10 points
y = np.log(past.L / (past.C * 100_000 * past.P))
v = (1 - past.P) / (n_P * past.P) + (1 - past.C) / (n_C * past.C)
for i in range(3):
    print(f"Year {i + 1}: K = {np.exp(y[i]) - 1:.1f}, y = {y[i]:.3f}, v = {v[i]:.3f}")

# %% [markdown]
# The three values of K are very different. There are two possible explanations, and each has its
# own model. Either the true K is constant and the differences are sampling error, or the true K
# varies from year to year.
#
# ### The fixed-effect model: K is constant
#
# If the true K is the same in every year, each $y_i$ estimates the same number. We take a weighted
# mean, and give more weight to the more precise years. The mean is most precise when each weight is
# proportional to $1/v_i$. This is called **inverse-variance weighting**:
#
# $$
# \begin{aligned}
# \bar y &= \frac{\sum y_i/v_i}{\sum 1/v_i}, \\
# \mathrm{Var}\,\bar y &= \frac{1}{\sum 1/v_i} .
# \end{aligned} \tag{17.5}
# $$
#
# The 95% limits are 1.96 standard errors below and above $\bar y$. To convert any $y$ back to a K,
# calculate $e^y - 1$.


# %%
def pool(y, v):
    return np.average(y, weights=1 / v), 1 / np.sum(1 / v)


def as_k(mean, margin):
    k, lower, upper = np.exp([mean, mean - margin, mean + margin]) - 1
    return f"{k:.2f} ({lower:.2f}; {upper:.2f})"


mean, variance = pool(y, v)
print("K, if it is constant:", as_k(mean, 1.96 * np.sqrt(variance)))

# %% [markdown]
# This interval is narrow, but it is valid only if K really is constant. **Cochran's Q test** checks
# that assumption. The [residual](../book/glossary.md#residual) of a year is $y_i - \bar y$. Square
# each residual, divide it by its variance, and add up the results. If K is constant, this sum $Q$
# should be about $J - 1$, where $J$ is the number of years.

# %%
Q = np.sum((y - mean) ** 2 / v)
print(f"Q: {Q:.1f}, where about {len(y) - 1} is expected")
print(f"P-value: {stats.chi2.sf(Q, len(y) - 1):.5f}")

# %% [markdown]
# Q is much larger than expected, and the [p-value](../book/glossary.md#p-value) is very small.
# Sampling error cannot explain the differences between these years. So the fixed-effect model is
# wrong for this district, and we must not plan with its narrow interval.
#
# ### The random-effects model: K varies
#
# In a [random-effects](../book/glossary.md#random-effects) model, each year has its own true $y$.
# These true values vary around a typical value, with a variance $\tau^2$ ("tau squared"). In
# meta-analysis, this variation is called **heterogeneity**. We call the K at the centre of these
# true values the **typical K**. Each estimate $y_i$ now has the variance $v_i + \tau^2$.
#
# To estimate $\tau^2$, we calculate Q with these larger variances. A larger $\tau^2$ gives a
# smaller Q. We choose the $\tau^2$ at which Q equals its expected value, $J - 1$. This is the
# Paule-Mandel method:
#
# $$
# \sum \frac{(y_i - \bar y)^2}{v_i + \tau^2} = J - 1 . \tag{17.6}
# $$
#
# Here $\bar y$ comes from equation 17.5, with $v_i + \tau^2$ in place of $v_i$. If Q is already
# below $J - 1$, the estimate of $\tau^2$ is zero. Because $\tau^2$ is estimated from only a few
# years, the limits use Student's $t$ with $J - 1$
# [degrees of freedom](../book/glossary.md#degrees-of-freedom) in place of 1.96.


# %%
def excess(tau2):
    return np.sum((y - pool(y, v + tau2)[0]) ** 2 / (v + tau2)) - (len(y) - 1)


tau2 = optimize.brentq(excess, 0, 10)  # finds the tau2 at which the excess is zero
mean, variance = pool(y, v + tau2)
t = stats.t.ppf(0.975, len(y) - 1)
print(f"Variance between years: {tau2:.3f}")
print("Typical K, if K varies:", as_k(mean, t * np.sqrt(variance)))

# %% [markdown]
# The estimate has hardly changed, but its interval is much wider. The library's `pool_k` fits both
# models. Its results differ very slightly from ours, because it corrects a small bias.

# %%
each_year = [
    {
        "population": 100_000,
        "admissions": year.L,
        "prevalence": f"{year.P:.1%} ({year.P - 0.005:.1%}; {year.P + 0.005:.1%})",
        "coverage": f"{year.C:.0%} ({year.C - 0.1:.0%}; {year.C + 0.1:.0%})",
    }
    for year in past.itertuples()
]
three = malnut.pool_k(malnut.calibrate_k(**year) for year in each_year)
print("K, if it is constant:", with_limits(three.constant, 2))
print("Typical K, if K varies:", with_limits(three, 2))

# %% [markdown]
# <details class="algebra"><summary>The library's correction for bias</summary>
#
# A survey that finds too many cases by chance gives a low $y$. It also gives a small $v$, and so it
# gets a large weight. Inverse-variance weights therefore favour low values of K. With many
# imprecise surveys, the pooled K would be about 10% too low.
#
# The library corrects this in three steps. First, it estimates the sampling error $d_i$ of each
# year as a share $v_i/(v_i + \tau^2)$ of the residual. Second, it subtracts the weighted mean of
# the $d_i$ from each of them. Third, it adds $\log \sum w_i\,e^{d_i}$ to $\bar y$, where the
# weights $w_i$ add up to 1.
#
# </details>
#
# ### The prediction interval for another year
#
# The confidence interval above is for the *typical* K. A planner needs to know the K of *one
# particular year*, which will differ from the typical K. The
# [prediction interval](../book/glossary.md#prediction-interval) allows for this by adding $\tau^2$
# to the variance of the mean:
#
# $$
# \bar y \pm t \sqrt{\mathrm{Var}\,\bar y + \tau^2} . \tag{17.7}
# $$

# %%
print("K in another year, by equation 17.7:", as_k(mean, t * np.sqrt(variance + tau2)))
print("K in another year, by the library:", with_limits(three.prediction, 2))

# %% [markdown]
# The library's interval is never narrower than the interval from equation 17.7, because it also
# allows for the uncertainty in $\tau^2$. Both intervals are too wide to be useful. A true K cannot
# be negative, so a negative lower limit means only that the data cannot exclude a K near zero.
#
# Would more years help? Suppose that the same three results were found again and again, each time
# by new surveys.

# %%
for repeats in (1, 2, 4):
    more = malnut.pool_k(
        malnut.calibrate_k(**year, prevalence_survey=i, coverage_survey=i)
        for i, year in enumerate(each_year * repeats)
    ).prediction
    print(f"Prediction interval from {3 * repeats} years: {more.lower:.1f} to {more.upper:.1f}")

# %% [markdown]
# The interval becomes narrower, but it stays wide. More years improve our estimates of the typical
# K and of $\tau^2$. They cannot remove the real variation from one year to the next.
#
# <details class="algebra"><summary>How the library widens the prediction interval</summary>
#
# With few years, the estimate of $\tau^2$ can be too small by chance. Equation 17.7 is then too
# narrow. The library therefore considers all the values of $\tau^2$ that agree with the data.
#
# It keeps the weights $w_i$ fixed. For any $\tau^2$, the difference between another year's true $y$
# and $\bar y$ then has the variance
#
# $$
# \sum w_i^2 v_i + \left(1 + \sum w_i^2\right)\tau^2 .
# $$
#
# At the true $\tau^2$, the sum in equation 17.6 has a chi-squared distribution with $J - 1$ degrees
# of freedom. The library sets the sum equal to each of 1,000 evenly spaced quantiles of that
# distribution, and solves for $\tau^2$. Where there is no solution, it takes zero. This gives 1,000
# equally plausible values of $\tau^2$, and so 1,000 normal distributions for the difference.
#
# Finally, it averages those distributions, and finds the margin of error that contains 95% of the
# averaged distribution. It uses this margin if it is wider than the margin of equation 17.7.
#
# </details>
#
# ### Years that share a survey
#
# Sometimes several years use the same survey. For example, Nigeria's two years use one coverage
# survey. The error of that survey is the same in both years. So pooling does not reduce this error,
# and this error cannot explain a difference between the years.
#
# The library allows for shared surveys. If two years have exactly the same estimate and limits, it
# assumes that they use the same survey. If they really use different surveys, give each survey its
# own name. Put the names in the columns `prevalence_survey` and `coverage_survey` of your table.
# The function `calibrate_k` also accepts these two as arguments.
#
# <details class="algebra"><summary>Pooling with shared surveys, in matrices</summary>
#
# The list of variances becomes a covariance matrix $V$. Its diagonal holds the variances $v_i$. The
# entry for two different years is the term of equation 17.3 for the survey that they share. Let
# $W = (V + \tau^2 I)^{-1}$, and let $\mathbf 1$ be a column of ones. Equations 17.5 and 17.6 become
#
# $$
# \begin{gathered}
# \bar y = \frac{\mathbf 1^\top W y}{\mathbf 1^\top W \mathbf 1}, \\
# \mathrm{Var}\,\bar y = \frac{1}{\mathbf 1^\top W \mathbf 1}, \\
# (y - \bar y)^\top W (y - \bar y) = J - 1 .
# \end{gathered} \tag{17.8}
# $$
#
# This is generalised least squares. It can give a year a negative weight. In that case, the library
# uses the best weights that are not negative. In the prediction interval, $w^\top V w$ replaces
# $\sum w_i^2 v_i$.
#
# </details>
#
# ### Pooling Nigeria's two years
#
# Bulti et al. take the simple mean of their two values of K. The function `pool_as_published`
# reproduces their result and its limits. Figure 17.1 compares that result with the meta-analysis.

# %%
ks = [calibrate(year) for year in years]
as_published, pooled = pool_as_published(ks), malnut.pool_k(ks)

# %% tags=["remove-input"]
shown = {year.period: k for year, k in zip(years, ks, strict=True)} | {
    "Pooled as published": as_published,
    "Pooled, if K is constant": pooled.constant,
    "Another year, if K varies": pooled.prediction,
}
numbered("Figure 17.1")
show_figure(
    k_figures.k_ranges(shown, logarithmic=True),
    "K for northern Nigeria, with 95% intervals. A limit below 0.1 is drawn at 0.1.",
    "Five intervals centred near 13. The last, for a K that varies, spans the whole axis.",
)
say(
    f"The paper's method gives {with_limits(as_published)}. The fixed-effect model gives "
    f"{with_limits(pooled.constant)}, which is similar. But two years cannot show how much K varies. "
    f"The prediction interval for a third year is {pooled.prediction.lower:.1f} to "
    f"{number(pooled.prediction.upper)}, which is too wide to use for an order."
)

# %% [markdown]
# ## Pooling years within districts
#
# Now suppose that a programme has three districts, with four years of data from each. That gives
# twelve values of K. Here is a synthetic example.

# %%
district_k = pd.DataFrame(
    {"North": [2.0, 2.6, 1.8, 2.4], "Centre": [4.2, 3.4, 4.8, 3.9], "South": [6.5, 7.8, 5.9, 7.0]},
    index=[2021, 2022, 2023, 2024],
)
for name, values in district_k.items():
    print(f"K in {name}, 2021 to 2024:", *values)

# %% [markdown]
# K is low in North in every year, and high in South in every year. The years of one district are
# similar, because they share the same diseases, the same services and the same errors in the
# population figure.
#
# So these are **not twelve independent values**. A fifth year from North would tell us more about
# North, but very little about other districts. To learn how much districts differ, we have only
# three values. [Chapter 9](bias_regression.ipynb) warns against a similar mistake: treating many
# samples from one survey as independent. Analysing a cluster survey as a simple random sample is a
# mistake of the same kind.
#
# The correct analysis has two stages. First, pool the years of each district to get one mean for
# each district. Second, pool those means. To keep the arithmetic simple, suppose that all the
# surveys are equally precise. The weights are then equal, and we can use ordinary means. For $m$
# districts whose means of $y$ have the standard deviation $s$, the 95% limits of the typical $y$
# are
#
# $$
# \bar y \pm t\,\frac{s}{\sqrt{m}} , \tag{17.9}
# $$
#
# where $t$ has $m - 1$ degrees of freedom. We apply this formula twice: wrongly to the twelve
# values, and correctly to the three means.

# %%
logs = np.log(1 + district_k)
analyses = {"Twelve values": logs.stack(), "Three district means": logs.mean()}
for label, values in analyses.items():
    m = len(values)
    margin = stats.t.ppf(0.975, m - 1) * values.std() / np.sqrt(m)
    print(f"{label}: typical K {as_k(values.mean(), margin)}")

# %% [markdown]
# Both calculations give the same estimate. But the first interval is much too narrow, for two
# reasons. It divides by $\sqrt{12}$ instead of $\sqrt{3}$, and its $t$ has 11 degrees of freedom
# instead of 2.
#
# The library uses the two stages whenever you give the `area` of each estimate. A programme table
# with a column of areas does this for you. For our example, let each district have 100,000
# children, a prevalence of 2% and a coverage of 50%, with new surveys in every year. Then $CNP$ is
# 1,000, and the admissions are $1{,}000\,(1 + K)$.

# %%
figures = {"population": 100_000, "prevalence": "2% (1.5; 2.5)", "coverage": "50% (40; 60)"}
rows = [
    {"area": area, "period": year, "admissions": round(1000 * (1 + k)), **figures}
    | dict.fromkeys(["prevalence_survey", "coverage_survey"], f"{area} {year}")
    for (year, area), k in district_k.stack().items()
]
districts = pd.DataFrame(rows)
twelve = districts.drop(columns="period").to_dict("records")
ignored = malnut.pool_k(malnut.calibrate_k(**row | {"area": None}) for row in twelve)
allowed = malnut.pool_k(malnut.calibrate_k(**row) for row in twelve)

# %%
for label, result in {"Districts ignored": ignored, "Years within districts": allowed}.items():
    new = result.prediction
    print(f"{label}: typical K {with_limits(result, 2)}")
    print(f"  prediction interval for a new district: {new.lower:.1f} to {new.upper:.1f}")

# %% [markdown]
# The limits of the typical K are close to those that we calculated by hand. The prediction interval
# is for one year in a new district. It includes both the variation between districts and the
# variation between years. Ignoring the districts makes this interval too narrow as well.
#
# <details class="algebra"><summary>The two stages with unequal weights</summary>
#
# In the first stage, the library estimates one variance $\omega^2$ between the years of a district.
# It uses equation 17.6, but measures each residual from the mean of its own district. With $J$
# values from $m$ districts, the sum is set equal to $J - m$. Equation 17.5, with $v_i + \omega^2$
# in place of $v_i$, then gives each district's mean and the variance of that mean.
#
# In the second stage, it pools the $m$ means by the random-effects model. Now $\tau^2$ is the
# variance between districts, and $t$ has $m - 1$ degrees of freedom. In equation 17.7,
# $\tau^2 + \omega^2$ replaces $\tau^2$.
#
# </details>
#
# ### Checking the two analyses by simulation
#
# A wider interval is better only if the narrow one is really wrong, so we check both by simulation.
# Each synthetic programme has three districts with four years each, and a true typical K of 4. The
# true K differs between districts, and differs less between years. Every year has its own surveys,
# which are about as precise as those in the example.
#
# For each programme we calculate both kinds of interval, with and without the districts. We also
# draw the true K of a new district. Table 17.3 shows how often the intervals contain the true
# values. Each percentage should be about 95%.

# %% tags=["remove-input"]
numbered("Table 17.3")
k_figures.show_pooling_coverage(programmes=200, seed=seed)

# %% [markdown]
# The two-stage analysis has a cost. If the districts really have the same K, its intervals are
# wider than necessary. But you cannot know that from three districts, so always name the areas when
# you pool K. To get a narrower interval, you need more districts. More years from the same
# districts help very little.
#
# ## Forecasting admissions
#
# The way to forecast depends on whether the area has past admissions. The function `malnut.order`
# chooses for each area by the rule in Table 17.4, and reports which basis it used.
#
# **Table 17.4. The rule for ordering.**
#
# | The area has | The forecast is based on |
# | --- | --- |
# | Past admissions | Those admissions. K is not needed. |
# | Past admissions and a new survey, population or coverage | The admissions, adjusted for the change. |
# | No past admissions | The caseload equation, with K from other areas or published values. |
#
# ### An area with past admissions
#
# Return to the district whose admissions were 3,000, 5,500 and 9,000 in three years. Suppose that
# we expect a prevalence of 2% (1.5; 2.5) and a coverage of 50% (40; 60) next year. We compare three
# forecasts. The first two put the pooled K into the caseload equation. The third uses the
# admissions directly.

# %%
constant = malnut.forecast_caseload(k=three.constant, **figures)
varying = malnut.forecast_caseload(k=three.prediction, **figures)
own_years = pd.DataFrame([*each_year, figures]).assign(period=range(2022, 2026))
own = malnut.order(programme=own_years).iloc[-1]

print("From K, assumed constant:", with_limits(constant, 0))
print("From K, allowed to vary:", with_limits(varying, 0))
limits = f"({own.caseload_lower:,.0f}; {own.caseload_upper:,.0f})"
print(f"From the admissions: {own.caseload:,.0f}", limits)

# %% tags=["remove-input"]
say(
    "The first forecast looks precise, but it assumes a constant K, which the Q test rejected. Even its "
    f"upper limit, {number(constant.upper)}, is below the {number(past.L.iloc[-1])} children admitted "
    "last year. The second forecast allows K to vary, and its interval is too wide to use. Both "
    "ignore which year is the latest, so they do not allow for the rise in admissions.",
    "The third forecast gives the most weight to the latest year, and it is the one to order from. "
    "Its interval is also wide, because this district's admissions have changed so much.",
)

# %% [markdown]
# [Chapter 18](forecasting.ipynb) explains the forecast from admissions, and tests it on real
# programmes.
#
# ### An area with no past admissions
#
# Now the programme with three districts will open in a fourth district, East. East has no
# admissions, so it needs the caseload equation and a K from the other districts. Suppose that East
# also has 100,000 children, a prevalence of 2% and an expected coverage of 50%.
#
# For an order, the library does not pool all the years. It takes only the latest year of each
# district, because that year describes the programme as it works now. There is then one value for
# each district, so only the second stage of pooling is needed. By hand, the forecast is:

# %%
latest_k = np.exp(logs.loc[2024].mean()) - 1
print(f"Typical K in 2024: {latest_k:.2f}")
print(f"Forecast for East: {0.5 * 100_000 * 0.02 * (1 + latest_k):,.0f} admissions")

# %% [markdown]
# The limits come from equation 16.3. East will have its own K, so $\sigma_K$ must come from the
# prediction interval, and not from the confidence interval of the typical K. We add a row for each
# district in 2025 to the table, with no admissions, and give the table to `malnut.order`.

# %%
next_year = pd.DataFrame({"area": [*district_k, "East"], "period": 2025, **figures})
orders = malnut.order(programme=pd.concat([districts, next_year]))
for row in orders.iloc[:-1].itertuples():
    numbers = f"forecast {row.caseload:,.0f}, order {row.order:,.0f} cartons"
    print(f"{row.area}: {numbers} ({row.basis})")

# %% [markdown]
# The words in brackets give the basis of each forecast. Only East uses K, and its forecast is close
# to ours. Its order is much larger than its forecast, because three districts say little about the
# K of a fourth. So order for a shorter period if you can, and order again when East has a few
# months of admissions.
#
# ### Testing the caseload equation on past years
#
# Bulti et al. report errors of about 10% for their forecasts. But those forecasts use a K pooled
# from the same two years that they predict, which makes the errors look too small. A fair test
# leaves out the year that is being predicted. This is called leave-one-out cross-validation. It is
# like a [back-test](../book/glossary.md#back-test), except that it uses later years as well as
# earlier ones. Table 17.5 shows it for Nigeria.

# %%
test = back_test(years)

# %% tags=["remove-input"]
numbered("Table 17.5")
k_figures.show_back_test(
    test,
    "Each Nigerian year, predicted with the K of the other year. A positive error means that the "
    "forecast was too high.",
    "nigeria_back_test",
)
say(
    "Only the forecast for 2015 could have been made in advance. Its error is "
    f"{percent(test['error'].iloc[-1])}, which the paper also reports. With the conventional K the "
    f"error is {percent(test['error_with_default_k'].iloc[-1])}, so calibration is a large improvement."
)

# %% [markdown]
# ## The effect of a more precise survey
#
# Nearly all the uncertainty in Nigeria's K comes from the prevalence. One way to reduce it is to
# estimate the prevalence by [PROBIT](../book/glossary.md#probit) ([Chapter 3](probit.ipynb))
# instead of counting the cases. PROBIT calculates the prevalence from a normal curve that is fitted
# to the measurements. Bulti et al. state that PROBIT makes the confidence interval about 60%
# narrower.
#
# We can check this at a prevalence of 2%, with the formulas for the standard errors of the two
# methods in a large sample. Both are proportional to $1/\sqrt{n}$, so the sample size does not
# affect the comparison.

# %%
z = stats.norm.ppf(0.02)
se_count = np.sqrt(0.02 * 0.98)
se_probit = stats.norm.pdf(z) * np.sqrt(1 + z**2 / 2)
print(f"PROBIT's interval is narrower by {1 - se_probit / se_count:.0%}")

# %% [markdown]
# The interval is about 40% narrower, not 60%. In other words, it is reduced *to* about 60% of its
# width, and not *by* 60%. Even this improvement requires that the measurements follow a normal
# distribution.
#
# Here is K for 2015 if the interval of the prevalence is 40% or 60% narrower. In the last line, the
# interval of the coverage is narrower instead.

# %%
print("Surveys as they were: K =", with_limits(calibrate(years[1]), 2))
for name, cut in [("prevalence", 0.4), ("prevalence", 0.6), ("coverage", 0.6)]:
    better = calibrate(with_narrower(years[1], **{name: cut}))
    print(f"Interval of the {name} {cut:.0%} narrower: K = {with_limits(better, 2)}")

# %% [markdown]
# The paper's Table 4 gives K the limits 7.72 and 17.37 when the interval of the prevalence is said
# to be 60% narrower. Those limits match our line for 40% narrower. So the paper's table agrees with
# our calculation, although its text claims more.
#
# The paper's main conclusion holds with either figure. A more precise prevalence makes K clearly
# more precise, and a more precise coverage makes almost no difference.
#
# ## Your own programme
#
# Give a [table with one row for each area and period](../book/order_files.md#a-programme-table) as
# `programme`. If the admissions are in [a routine export](../book/order_files.md#a-routine-export),
# give that file as `admissions`. If you give nothing, the chapter uses a synthetic programme of
# three districts.
#
# ### The data and their completeness
#
# In a yearly total, a report that was never sent has the same effect as a month with no admissions.
# If 10% of the admissions are not reported, then $1 + K$ and the order are both 10% too low. The
# library can estimate the missing reports, but it normally does so only if you set `fill_gaps`.
# This is because the file does not say whether a site was open in a month with no report. Without
# `fill_gaps`, a year that is less than 80% complete gives no K. If no year is complete enough, the
# library fills the gaps to find K, and tells you so.
#
# If there is an export, Figure 17.2 and Table 17.6 show the
# [completeness](../book/glossary.md#completeness) of its reports. Completeness is the share of the
# admissions that were reported, and not the share of the reports that were received. So a missing
# report lowers it more if the site is large or the month is busy. Table 17.7 shows the figures as
# they were read. Check them before you use the results.

# %% tags=["hide-input"]
if programme is None and admissions:
    raise malnut.InputError(
        "K cannot be estimated from admissions alone. It also needs a programme table of population, "
        "prevalence and coverage."
    )
source, export = (
    (programme, admissions)
    if programme
    else (example_path("districts"), example_path("admissions"))
)

# %%
reporting = read_reporting(source, export, fill_gaps, columns) if export else None
table = reporting.programme if reporting else read_programme(source, columns)

# %% tags=["remove-input"]
history = table.history
if reporting:
    numbered("Figure 17.2", "Table 17.6")
    with folded_tables(programme is None):
        supply_tables.show_reporting(reporting)
say(*table.notes)
synthetic = " It is synthetic." if programme is None else ""
numbered("Table 17.7")
with folded_tables(programme is None):
    k_figures.show_periods(table.periods, f"{table.name}, as it was read.{synthetic}", "inputs")

# %% [markdown]
# ### K in each period
#
# Table 17.8 gives K for each past period, by both methods. If there are several periods, they are
# pooled, and Table 17.9 tests the caseload equation. It predicts each period with the K of the same
# area's other periods, and its limits assume that this K is constant. If an area has only one
# period, K comes from the other areas. Table 17.10 shows how more precise surveys would change the
# limits of K.

# %% tags=["remove-input"]
say(
    *(f"{past.label}: {text}" for past in history for text in cautions(calibrate(past), past)),
    *(
        f"{past.label} is not a year long. Its K is right only for a new programme. For a programme "
        "that was already running, give whole years instead."
        for past in history
        if past.months != 12
    ),
    kind="caution",
)
draws = min(1_000_000, max(20_000_000 // len(history), 20_000))
fits = {
    past.label: {m: calibrate(past, m, draws, seed) for m in ("approximate", "bootstrap")}
    for past in history
}
numbered("Table 17.8")
k_figures.show_ks(fits, "K for a year, estimated from each period, with 95% limits.", "k")
if len(history) > 1:
    overall = malnut.pool_k(fit["approximate"] for fit in fits.values())
    say(
        f"Over all {len(history)} periods, the typical K is {with_limits(overall)}. The prediction "
        f"interval for one more value of K is {number(overall.prediction.lower, 1)} to "
        f"{number(overall.prediction.upper, 1)}.",
        *overall.notes,
    )
    numbered("Table 17.9")
    k_figures.show_back_test(
        back_test(history), "Each period, predicted with the K of the other periods.", "back_test"
    )

gains = []
for cut in (0, 0.2, 0.4, 0.6):
    better = [
        calibrate(with_narrower(history[-1], **{name: cut})).over(12)
        for name in ("prevalence", "coverage")
    ]
    gains.append([percent(cut, 0), *(with_limits(k) for k in better)])
numbered("Table 17.10")
saved = ["Half-width cut by", "K, cutting prevalence's", "K, cutting coverage's"]
show_table(
    pd.DataFrame(
        gains,
        columns=[
            "Interval narrower by",
            "K with a more precise prevalence",
            "K with a more precise coverage",
        ],
    ),
    f"The effect of more precise surveys on K in {history[-1].label or 'this period'}.",
    "what_if",
    data=pd.DataFrame(gains, columns=saved),
    folded=True,
)

# %% [markdown]
# ### The forecast and the order
#
# The forecast is for the future periods, which are the rows of your table that have no admissions.
# If every row has admissions, the forecast is for the next year. We use `plan_order`, which is the
# calculation behind `malnut.order` and [the order page](order.ipynb). So an area with past
# admissions is forecast from those admissions, and not from K.
#
# The order covers all the future periods of your table together. By default, `malnut.order` orders
# for 12 months. To get the same result from it, set its `months` to the total length of the future
# periods.
#
# Table 17.11 gives the forecast. For comparison only, it also gives the result of the caseload
# equation, with the K of the area's own past periods if it has any. Table 17.12 converts the
# forecast into cartons.

# %%
from_k = plan(table.periods)
request = {"programme": source, "columns": columns, "months": k_figures.months_ahead(from_k)}
ordered = plan_order(export, fill_gaps=fill_gaps, **request)
coming = [area for area in ordered.areas if area.expected >= 0]  # a closed area has no forecast
order = supplies(coming, sachets_per_child, assurance)

# %% tags=["remove-input"]
forecasts = k_figures.as_ordered(from_k, coming)
say(*k_figures.plan_in_words(forecasts), kind="key")
numbered("Table 17.11", "Table 17.12")
with folded_tables(programme is None):
    k_figures.show_plan(forecasts, "Forecast admissions, with 95% limits.", "forecast")
    supply_tables.show_order(coming, order, sachets_per_child, assurance)
already_shown = reporting.cautions if reporting else []
say(*(text for text in ordered.cautions if text not in already_shown), kind="caution")
if reporting:
    filled = [a for a in plan_order(export, fill_gaps=True, **request).areas if a.expected >= 0]
    say(
        supply_tables.gaps_in_words(reporting, order, sachets_per_child, assurance, filled),
        kind="caution",
    )

# %% [markdown]
# If there is a routine export, Figure 17.3 shows the seasonal pattern of admissions. Table 17.13
# uses that pattern to divide the forecast among the months. Plan the deliveries so that stock
# arrives before the busiest months.
#
# To find the pattern, the library first estimates the missing reports. It then compares each month
# with the average of the year that has that month at its centre. In this way, neither a missing
# report nor the growth of the programme is mistaken for a season.

# %% tags=["remove-input"]
if reporting:
    numbered("Figure 17.3", "Table 17.13")
    supply_tables.show_seasons(reporting, coming, sachets_per_child)

# %% [markdown]
# ## Where it fails
#
# - **An error in any input becomes an error in K.** Examples are an old census, a survey in an
#   unusual season, children who come from outside the area, and children who are registered twice.
#   So a calibrated K does not measure the true length of an episode.
# - **K is used in a place with different errors.** The errors cancel in a forecast only if the new
#   area has the same errors as the areas that gave K. This is more likely within one programme than
#   between programmes. [Chapter 16](caseload.ipynb) shows two values for Nigeria, one of which is
#   ten times the other.
# - **The coverage does not come from a survey.** Some programmes calculate coverage as admissions
#   divided by expected cases. The expected cases already depend on an assumed K, so calibration
#   only returns that same K.
# - **There are few districts.** With two or three districts, the prediction interval for a new
#   district is very wide, however many years each district has.
# - **The estimate of K is negative.** This means that the admissions of the whole period are fewer
#   than $CNP$, which is the number of children who should be in treatment on any one day. Either an
#   input is wrong, or a small survey overestimated the prevalence by chance. A negative *lower
#   limit* is different: it means only that the estimate is imprecise.
#
# ## Summary
#
# - To calibrate K, divide the admissions by $CNP$ and subtract 1. Most of the uncertainty usually
#   comes from the prevalence.
# - Pool several values of K by meta-analysis on the log scale. Do not assume that K is constant.
#   For another year or another district, use the prediction interval.
# - Years from the same district are not independent. Pool the years within each district first, and
#   then pool the districts.
# - Order from an area's own admissions if it has any. Use a pooled K only for an area that has
#   none.
# - Test a forecast on periods that were not used to make it.
# - Missing reports lower both K and the order, so check the completeness of reporting first.
#
# ## Exercises
#
# **Exercise 17.1** (think). The census figure for a district is 20% too low in every year. What is
# the effect on the calibrated K? What is the effect on a caseload that is calculated with this K?
#
# <details class="solution"><summary>Show the solution</summary>
#
# $N$ is 0.8 times its true value, so the calibrated $1 + K$ is $1/0.8 = 1.25$ times its true value.
# The caseload equation multiplies $N$ by $1 + K$, so the two errors cancel if the same census is
# used again.
#
# They do not cancel if this K is used with a correct population, for example in a new district with
# a better census. The caseload is then 25% too high.
#
# </details>
#
# **Exercise 17.2** (compute). Nigeria's population figure was projected from an old census, so it
# is not exact. Give it a margin of error of 0%, 10%, 20%, 30% and 40%. Plot the limits of K for
# 2014 against this margin of error.

# %% tags=["hide-cell"]
# The variances are added. The variance from the prevalence is already large, so a margin of
# error of 20% in the population changes the limits of K very little.
# Figure: two limits of K that move apart slowly as the population's margin of error grows.
margins = np.linspace(0, 0.4, 5)
from_N = (np.log((1 + margins) / (1 - margins)) / 3.92) ** 2
factor = np.exp(1.96 * np.sqrt(from_P + from_C + from_N))
limits = pd.DataFrame(
    {"Lower limit of K": (1 + K) / factor - 1, "Upper limit of K": (1 + K) * factor - 1},
    pd.Index(100 * margins, name="Margin of error of the population (%)"),
)
sns.lineplot(limits).set(ylabel="K")
limits.round(1)

# %% [markdown]
# **Exercise 17.3** (real survey). Take the prevalence of SAM by MUAC from the public survey
# `kabul`. Suppose that a programme for 50,000 children admitted 1,500 of them in that year, with a
# coverage of 50% (40; 60). Find K and its 95% limits. To make K more precise, which of the two
# surveys should be improved?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# import malnut
#
# table = malnut.estimate(malnut.read_survey("kabul"), method="classic")
# P, low, high = table.set_index("indicator").loc["sam", ["estimate", "lower", "upper"]]
# of_P, of_C = ((high - low) / 3.92 / P) ** 2, (0.2 / 3.92 / 0.5) ** 2
# limits = 1500 / (0.5 * 50_000 * P) * np.exp(np.array([0, -1.96, 1.96]) * np.sqrt(of_P + of_C)) - 1
# print("K {:.1f} ({:.1f}; {:.1f})".format(*limits))
# print(f"The prevalence gives {of_P / (of_P + of_C):.0%} of the variance")
# ```
#
# ```text
# K 4.8 (1.8; 11.2)
# The prevalence gives 93% of the variance
# ```
#
# The prevalence survey should be improved. It measured nearly 900 children, but only nine of them
# had SAM.
#
# </details>
