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
# Last year's forecast was wrong, and you know by how much. Can that error be turned into a better
# forecast for next year?
#
# After this chapter you will be able to:
#
# - find a local K from a programme's own figures, with its interval;
# - pool K over years or districts;
# - forecast admissions, and test the forecast on the past;
# - go from a routine export to a quantity to order.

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
    areas_to_supply,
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
from malnut.programmes import read_programme, read_reporting
from malnut.teaching import example_path, k_coverage

start_chapter("k_calibration", globals())

# %% [markdown]
# ## Turn the formula round
#
# Equation 16.2 of [Chapter 16](caseload.ipynb) predicts admissions $L$ from the population $N$, the
# [prevalence](../book/glossary.md#prevalence) $P$, the [programme
# coverage](../book/glossary.md#coverage-of-a-programme) $C$ and the [correction
# factor](../book/glossary.md#incidence-correction-factor-k) $K$. Once a year is over, $L$ is known,
# so [Bulti et al. (2017)](../book/references.md#bulti-2017) solve for $K$:
#
# $$
# K = \frac{L}{CNP} - 1 . \tag{17.1}
# $$
#
# $C$ takes a survey of its own, such as SQUEAC or SLEAC. Teams search sampled villages for children
# with SAM, and count the share who are in the programme. The paper's 36.6% came from one such survey.
#
# We follow them through northern Nigeria, whose figures are in Table 17.1, and start with 2014.

# %%
years = read_programme(nigeria.PROGRAMME).periods

# %% tags=["remove-input"]
numbered("Table 17.1")
k_figures.show_periods(years, "The inputs, from Table 2 of Bulti et al. (2017).", "nigeria_inputs")

# %%
N, L, P, C = 3_550_827, 320_047, 0.016, 0.366
round(L / (C * N * P) - 1, 2)

# %% [markdown]
# ## The interval
#
# Reports give an interval for $P$ and for $C$, but rarely their [design
# effects](../book/glossary.md#design-effect). So work back from each interval to an [effective
# sample size](../book/glossary.md#effective-sample-size), the simple random sample that would be as
# precise, rounded to a whole number:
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
n_P, n_C

# %% [markdown]
# Take logarithms of equation 17.1: $\log(1 + K) = \log L - \log N - \log P - \log C$. The counts
# $L$ and $N$ are taken as exact, and the two surveys are independent, so their variances add. The
# slope of $\log p$ is $1/p$, so the [delta method](../book/glossary.md#delta-method) of equation
# 3.2 turns a share's variance $p(1-p)/n$ into $(1-p)/np$. So $\log(1 + K)$ has the variance
#
# $$
# v = \frac{1-P}{n_P\,P} + \frac{1-C}{n_C\,C} . \tag{17.3}
# $$
#
# Set the limits on that scale, and come back:
#
# $$
# (1 + K)\,e^{\pm 1.96 \sqrt{v}} - 1 . \tag{17.4}
# $$

# %%
se = np.sqrt((1 - P) / (n_P * P) + (1 - C) / (n_C * C))
np.round(L / (C * N * P) * np.exp([-1.96 * se, 1.96 * se]) - 1, 2)

# %% [markdown]
# That is the paper's **approximate method**, and the library's default. The paper prints 14.39
# (6.64; 30.02), and [Appendix A](reproduction.ipynb#bulti-calibrating-k) checks its other figures.

# %%
inputs = {
    "population": 3_550_827,
    "admissions": 320_047,
    "prevalence": ("1.60%", "0.50%", "2.71%"),
    "coverage": ("36.6%", "32.3%", "40.9%"),
}
print("K is", with_limits(malnut.calibrate_k(**inputs), 2))

# %% tags=["remove-input"]
with saved_only():
    for source, rows in nigeria.recomputed(seed).groupby("source"):
        part = source.split(", ")[-1].lower().replace(" ", "_")
        show_beside_printed(rows, source, "text_figures" if part == "text" else part)

# %% [markdown]
# <details class="algebra"><summary>Limits for the other inputs, and other periods</summary>
#
# Population and admissions may be given with limits too, and each then adds
# $(\log(\text{upper}/\text{lower})/3.92)^2$ to $v$. If the admissions cover some other period than
# a year, give `months`.
#
# </details>
#
# The **bootstrap method** instead draws $P$ and $C$ from their binomial distributions a million
# times, and reports the median and percentiles of $K$.

# %%
resampled = malnut.calibrate_k(**inputs, method="bootstrap", seed=seed)

# %% tags=["remove-input"]
say(f"K is {with_limits(resampled, 2)}.", *resampled.notes)

# %% [markdown]
# ## Do the intervals hold?
#
# We simulate programmes like Nigeria's in which K is known to be 10. Prevalence is 1.6% and
# programme coverage 36.6%, and each is estimated by a survey with its own chance error. Table 17.2
# says how often each interval contains the truth.

# %%
trials = k_coverage([200, 500, 1000, 4000], k=10, programmes=1000, seed=seed)

# %% tags=["remove-input"]
headings = {
    "sample_size": "Effective sample size",
    "method": "Method",
    "coverage": "Contains the true K",
    "too_high": "Wholly above it",
    "too_low": "Wholly below it",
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
        f"Chance error in a share is at most {100 * trials['coverage_se'].max():.1f} points (one SE). "
        f"Each bootstrap has 2,000 draws. At the smallest size, {percent(trials['no_cases'].max())} of "
        "the surveys found no case and gave no K; they are left out."
    ],
    folded=True,
)
spans = trials.groupby("method")["coverage"].agg(["min", "max"]).map(percent)
say(
    f"The approximate interval contains the truth {' to '.join(spans.loc['approximate'])} of the "
    f"time, and the bootstrap {' to '.join(spans.loc['bootstrap'])}. The paper suspects the "
    "approximate one of being too narrow; here it "
    + (
        "is not. "
        if trials.query("method == 'approximate'")["coverage"].min() > 0.93
        else "can be. "
    )
    + "In a small survey "
    "the bootstrap often has no upper limit at all."
)

# %% [markdown]
# ## Pooling
#
# One year's K is rough, so we combine several. Here are three made-up years for 100,000 children,
# each with surveys of its own. We work with $y = \log(1 + K)$, whose errors are symmetrical, and
# its variance $v$ from equation 17.3.

# %%
past = pd.DataFrame({"L": [3000, 5500, 9000], "P": [0.02, 0.025, 0.018], "C": [0.5, 0.45, 0.55]})
past["n_P"] = (past.P * (1 - past.P) / (0.005 / 1.96) ** 2).round()  # each P is ± 0.5 points
past["n_C"] = (past.C * (1 - past.C) / (0.10 / 1.96) ** 2).round()  # each C is ± 10 points
y = np.log(past.L / (past.C * 100_000 * past.P))
v = (1 - past.P) / (past.n_P * past.P) + (1 - past.C) / (past.n_C * past.C)
past.assign(K=np.exp(y) - 1, y=y, v=v).round(3)

# %% [markdown]
# **If K is the same every year**, any weighted mean of the $y_i$ estimates it. With weights $w_i$
# that add up to 1, its variance is $\sum w_i^2 v_i$, which is least when each weight is in
# proportion to $1/v_i$:
#
# $$
# \begin{aligned}
# \bar y &= \frac{\sum y_i/v_i}{\sum 1/v_i}, \\
# \mathrm{Var}\,\bar y &= \frac{1}{\sum 1/v_i} .
# \end{aligned} \tag{17.5}
# $$
#
# The limits are $\bar y \pm 1.96$ standard errors, and $e^y - 1$ turns each back into a K.


# %%
def pool(y, v):
    return np.average(y, weights=1 / v), 1 / np.sum(1 / v)


mean, variance = pool(y, v)
np.exp(mean + np.array([0, -1.96, 1.96]) * np.sqrt(variance)) - 1

# %% [markdown]
# **If K varies**, each year's true $y$ strays from the typical one, with a variance $\tau^2$. That
# is a [random-effects](../book/glossary.md#random-effects) model, and each $y_i$ now has the
# variance $v_i + \tau^2$. Every squared residual over its variance should be about 1, and
# estimating the mean uses up one of the $J$ years. So choose $\tau^2$ to make
#
# $$
# \sum \frac{(y_i - \bar y)^2}{v_i + \tau^2} = J - 1 , \tag{17.6}
# $$
#
# where $\bar y$ comes from equation 17.5 with $v_i + \tau^2$ for $v_i$. If the sum is below $J - 1$
# already at zero, $\tau^2$ is zero. Since $\tau^2$ is itself an estimate, Student's $t$ with
# $J - 1$ [degrees of freedom](../book/glossary.md#degrees-of-freedom) replaces 1.96.


# %%
def excess(tau2):
    return np.sum((y - pool(y, v + tau2)[0]) ** 2 / (v + tau2)) - (len(y) - 1)


tau2 = optimize.brentq(excess, 0, 10)
mean, variance = pool(y, v + tau2)
t = stats.t.ppf(0.975, len(y) - 1)
np.exp(mean + np.array([0, -t, t]) * np.sqrt(variance)) - 1

# %% [markdown]
# The library gives both results, with one small correction.
#
# <details class="algebra"><summary>The correction</summary>
#
# A survey that happens to find too many cases gives a low $y$ and also a small $v$, so these weights
# favour low values. Over many rough surveys that makes K a tenth too low. With $d_i$ for the part of
# $y_i - \bar y$ that is likely to be survey error, a share $v_i/(v_i + \tau^2)$, the library adds
# $\log \sum w_i\,e^{d_i}$ to $\bar y$, having centred the $d_i$ on zero.
#
# </details>

# %%
three = malnut.pool_k(
    malnut.calibrate_k(
        population=100_000,
        admissions=year.L,
        prevalence=(year.P, year.P - 0.005, year.P + 0.005),
        coverage=(year.C, year.C - 0.1, year.C + 0.1),
    )
    for year in past.itertuples()
)
print("If K is constant:", with_limits(three.constant, 2))
print("If it varies:", with_limits(three, 2))

# %% [markdown]
# **Next year's K** strays by a $\tau$ of its own, besides the error of the mean. Its [prediction
# interval](../book/glossary.md#prediction-interval) therefore starts from
#
# $$
# \bar y \pm t \sqrt{\mathrm{Var}\,\bar y + \tau^2} . \tag{17.7}
# $$
#
# With few years the library's is usually wider than that, sometimes much wider, because it also
# allows for the doubt about $\tau$.
#
# <details class="algebra"><summary>How the library widens the prediction interval</summary>
#
# A few years can make $\tau^2$ small by chance, and equation 17.7 too narrow. So keep the weights
# $w_i$ fixed, and write the variance of next year's $y$ about $\bar y$ for any $\tau^2$:
#
# $$
# \sum w_i^2 v_i + \left(1 + \sum w_i^2\right)\tau^2 .
# $$
#
# With shared surveys (below), the first term is $w^\top V w$. The sum in equation 17.6 follows a
# chi-squared curve with $J - 1$ degrees of freedom. Setting it to that curve's quantile at each of
# 0.0005, 0.0015 and so on to 0.9995 gives 1,000 equally plausible values of $\tau^2$, taking zero
# where there is no solution. The library finds the margin that holds 95% of the normal curves with
# those variances, on average, and takes it if it is the wider.
#
# </details>
#
# **Years may share a survey**, as Nigeria's two do for coverage. Its error moves them all the same
# way, so it does not average away, and it cannot explain why they differ. Equal figures in a
# table are taken to be one survey. To say otherwise, give `prevalence_survey` and `coverage_survey`,
# as its columns or to `calibrate_k`.
#
# <details class="algebra"><summary>Pooling with shared surveys, in matrices</summary>
#
# The list of variances becomes a matrix $V$: its diagonal is $v$, and the entry for two years is the
# term of equation 17.3 that they share. With $W = (V + \tau^2 I)^{-1}$ and $\mathbf 1$ a column of
# ones, equations 17.5 and 17.6 become
#
# $$
# \begin{gathered}
# \bar y = \frac{\mathbf 1^\top W y}{\mathbf 1^\top W \mathbf 1}, \\
# \mathrm{Var}\,\bar y = \frac{1}{\mathbf 1^\top W \mathbf 1}, \\
# (y - \bar y)^\top W (y - \bar y) = J - 1 .
# \end{gathered} \tag{17.8}
# $$
#
# Should that give a year a negative weight, the library takes the best weights that are not
# negative.
#
# </details>
#
# The paper simply averages its two years. Figure 17.1 sets that beside our pooling.

# %%
ks = [calibrate(year) for year in years]
pooled = malnut.pool_k(ks)

# %% tags=["remove-input"]
printed_way = pool_as_published(ks)
shown = {year.period: k for year, k in zip(years, ks, strict=True)} | {
    "Pooled as published": printed_way,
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
    "If K was the same in both years, it is "
    f"{with_limits(pooled.constant)}. But two years cannot show how much K varies, so the "
    f"prediction interval for a third runs up to {number(pooled.prediction.upper)}. That is no "
    "use for ordering supplies; it says that the data cannot rule out a change. It narrows "
    "quickly with a third and a fourth year."
)

# %% [markdown]
# ## The forecast
#
# To forecast, put K back into equation 16.2 with next year's $N$, $P$ and $C$. The limits come from
# equation 16.3, in which $\sigma_K^2$ is the $v$ of a single year or the $\mathrm{Var}\,\bar y$ of
# several. That takes K as constant. If K varies, read $\sigma_K$ from each side of the prediction
# interval, as `forecast_caseload` does when it is given a pooled K whole. No real K is negative, so
# a lower limit below zero is taken as zero. Here the three made-up years, with K taken as constant,
# forecast a year with 2% SAM (1.5; 2.5) and a coverage of 50% (40; 60).

# %%
mean, variance = pool(y, v)
sigma = np.sqrt(variance + (0.005 / 1.96 / 0.02) ** 2 + (0.1 / 1.96 / 0.5) ** 2)
np.round(0.5 * 100_000 * 0.02 * np.exp(mean + np.array([0, -1.96, 1.96]) * sigma))

# %%
year = {"population": 100_000, "prevalence": "2% (1.5; 2.5)", "coverage": "50% (40; 60)"}
print("Admissions:", with_limits(malnut.forecast_caseload(k=three.constant, **year), 0))

# %% [markdown]
# How good is such a forecast? The paper's errors "of about 10%" use a K pooled from the same two
# years that it predicts. A fair test leaves out the year being predicted, as Table 17.3 does.

# %%
test = back_test(years)

# %% tags=["remove-input"]
numbered("Table 17.3")
k_figures.show_back_test(test, "Each Nigerian year, predicted from the other.", "nigeria_back_test")
say(
    f"The forecast of 2015 from 2014 is the only one that could have been made in advance. It is "
    f"out by {percent(test['error'].iloc[-1])}, still far better than with the default K."
)

# %% [markdown]
# ## What would a better survey buy?
#
# Nearly all of K's uncertainty comes from the prevalence. Here is K for 2015 as it was, and with
# each survey's interval 40% narrower. That is about what the PROBIT of [Chapter 3](probit.ipynb) can
# offer at this prevalence, if the curve fits.

# %%
print("As it was:", with_limits(calibrate(years[1])))
for name in ("prevalence", "coverage"):
    print(f"Better {name}:", with_limits(calibrate(with_narrower(years[1], **{name: 0.4}))))

# %% [markdown]
# ## Your programme
#
# Give a [table with one row for each area and period](../book/your_data.md#a-programme-table) as
# `programme`. If the admissions are in [a routine export](../book/your_data.md#a-routine-export),
# give that as `admissions`. Check first that both were understood: Table 17.5 has the figures as
# they were read.
#
# A report that was never sent looks like a month with no admissions. If a tenth of them are missing,
# $L$ is a tenth too low, and so are $1 + K$ and the order. Gaps are filled only if you set
# `fill_gaps`, for nothing in the file says whether the site was open. With an export, Figure 17.2
# and Table 17.4 show the [completeness](../book/glossary.md#completeness) of its reports.

# %% tags=["hide-input"]
if programme is None and admissions:
    raise malnut.InputError(
        "Beside the admissions, K needs a programme table of population, prevalence and coverage."
    )
files = (
    (programme, admissions)
    if programme
    else (example_path("districts"), example_path("admissions"))
)

# %%
reporting = read_reporting(*files, fill_gaps, columns) if files[1] else None
table = reporting.programme if reporting else read_programme(programme, columns)
forecasts = plan(table.periods)

# %% tags=["remove-input"]
history = table.history
if reporting:
    numbered("Figure 17.2", "Table 17.4")
    with folded_tables(programme is None):
        supply_tables.show_reporting(reporting)
say(*table.notes)
synthetic = " It is synthetic." if programme is None else ""
numbered("Table 17.5", "Table 17.6")
with folded_tables(programme is None):
    k_figures.show_periods(table.periods, f"{table.name}, as it was read.{synthetic}", "inputs")
say(*k_figures.plan_in_words(forecasts), kind="key")
say(
    *(f"{past.label}: {text}" for past in history for text in cautions(calibrate(past), past)),
    *(
        f"{past.label} is not a year long. Its K is right for a new programme; for one that was "
        "already running, give whole years instead."
        for past in history
        if past.months != 12
    ),
    kind="caution",
)
with folded_tables(programme is None):
    k_figures.show_plan(forecasts, "Forecast admissions, with 95% limits.", "forecast")

# %% [markdown]
# Table 17.6 has two forecasts. The equation's uses the K of the area's past periods, or else of the
# other areas. The other rests on the area's own admissions wherever it has any, for the reasons in
# [Chapter 18](forecasting.ipynb), and is the one to order on. A table with no empty admissions gets a
# forecast for the next year.
#
# Table 17.7 has the K of each past period. If there are several, Table 17.8 predicts each from
# the others. Table 17.9 shows what narrower surveys would buy.

# %% tags=["remove-input"]
draws = min(1_000_000, max(20_000_000 // len(history), 20_000))
fits = {
    past.label: {m: calibrate(past, m, draws, seed) for m in ("approximate", "bootstrap")}
    for past in history
}
numbered("Table 17.7")
k_figures.show_ks(fits, "K for a year, from each period.", "k")
if len(history) > 1:
    overall = malnut.pool_k(fit["approximate"] for fit in fits.values())
    say(
        f"Over all {len(history)} periods the typical K is {with_limits(overall)}. In one more "
        f"period or area, expect it between {number(overall.prediction.lower, 1)} and "
        f"{number(overall.prediction.upper, 1)}.",
        *overall.notes,
    )
    numbered("Table 17.8")
    k_figures.show_back_test(back_test(history), "Each period, predicted without it.", "back_test")

gains = []
for cut in (0, 0.2, 0.4, 0.6):
    better = [
        calibrate(with_narrower(history[-1], **{name: cut})).over(12)
        for name in ("prevalence", "coverage")
    ]
    gains.append([percent(cut, 0), *(with_limits(k) for k in better)])
numbered("Table 17.9")
show_table(
    pd.DataFrame(
        gains, columns=["Half-width cut by", "K, cutting prevalence's", "K, cutting coverage's"]
    ),
    f"What narrower surveys would do for K in {history[-1].label or 'this period'}.",
    "what_if",
    folded=True,
)

# %% [markdown]
# ## The order
#
# Table 17.10 turns the forecast into a quantity to order. [The order](order.ipynb) gives the same on a
# page for a manager.

# %%
coming = areas_to_supply(table.periods)
order = supplies(coming, sachets_per_child, assurance)

# %% tags=["remove-input"]
numbered("Table 17.10")
with folded_tables(programme is None):
    supply_tables.show_order(coming, order, sachets_per_child, assurance)
say(*(text for area in coming for text in area.cautions), kind="caution")
if reporting:
    say(supply_tables.gaps_in_words(reporting, order, sachets_per_child, assurance), kind="caution")
    numbered("Figure 17.3", "Table 17.11")
    supply_tables.show_seasons(reporting, coming, sachets_per_child)

# %% [markdown]
# The seasons of Figure 17.3 come from a routine export, and share out the forecast in Table 17.11.
# Each month is compared with the year round it, after filling the gaps, so that neither growth nor a
# missing report passes for a season. Stock must arrive before the peak.
#
# ## Where it fails
#
# K absorbs every error in the other four numbers. Children admitted from across a border,
# children registered twice, an old census and a survey in the wrong season all end up in it. That
# does little harm to a forecast for the same programme, as long as the errors stay the same. It
# does mean that a calibrated K is no measure of how long an episode lasts, and that it should not
# be carried to another programme.
#
# Coverage must come from a survey. If it was itself worked out as admissions over expected cases,
# calibration only returns the K that was assumed.
#
# <details class="algebra"><summary>If K or its limit is negative</summary>
#
# A lower limit below zero only says that the survey was imprecise. A **negative K** itself
# means that fewer children were admitted in the whole period than should be in
# the programme on any one day. One of the inputs is wrong, or a small survey was unlucky.
#
# </details>
#
# ## Summary
#
# - A local K is admissions over $CNP$, minus 1. Most of its uncertainty comes from the prevalence.
# - Pool on the log scale, and ask how much K varies. Two years cannot tell you.
# - Judge a forecast on periods that were not used to make it.
# - Missing reports lower K and the order. Look at completeness before you trust either.
#
# ## Exercises
#
# **Exercise 17.1** (think). The census figure for a district is a fifth too low, every year. What
# does that do to the calibrated K, and to the forecast?
#
# <details class="solution"><summary>Show the solution</summary>
#
# $N$ is 0.8 of the truth, so $1 + K$ comes out at 1.25 times the truth. The forecast multiplies the
# two, and the errors cancel. They stop cancelling if a new census is used with the old K: the order
# is then a quarter too large.
#
# </details>
#
# **Exercise 17.2** (compute). Nigeria's population figure came from an old census. Draw the limits
# of K for 2014 as the doubt about $N$ grows from nothing to 40% either way.

# %% tags=["hide-cell"]
# Variances add, so 20% of doubt about N changes little beside the much larger doubt about P.
# Figure: two limits of K that spread apart slowly as the doubt about the population grows.
doubt = np.linspace(0, 0.4, 5)
spread = np.exp(1.96 * np.sqrt(se**2 + (np.log((1 + doubt) / (1 - doubt)) / 3.92) ** 2))
ratio = L / (C * N * P)
limits = pd.DataFrame({"Lower": ratio / spread - 1, "Upper": ratio * spread - 1}, 100 * doubt)
sns.lineplot(limits).set(xlabel="Doubt about the population (%)", ylabel="Limits of K")
limits.round(1)

# %% [markdown]
# **Exercise 17.3** (real survey). Take SAM by MUAC from the public survey `kabul`. Suppose that a
# programme for 50,000 children admitted 1,500 that year, with a coverage of 50% (40; 60). Find K
# and its limits. Which survey should be improved?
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
# The prevalence survey: it measured nearly 900 children, but its SAM rests on only nine cases.
#
# </details>
