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
programme = None  # your programme table; None uses a synthetic one
admissions = None  # your routine export, if the table has no admissions
fill_gaps = False  # estimate the export's missing reports
sachets_per_child = 150.0  # therapeutic food for one admission
assurance = 0.9  # the probability of having enough
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd

import malnut
from malnut.burden import (
    areas_to_supply,
    back_test,
    calibrate,
    cautions,
    plan,
    pool_as_published,
    read_programme,
    read_reporting,
    relative_precision,
    supplies,
    with_narrower,
)
from malnut.display import (
    number,
    orders,
    percent,
    programmes,
    say,
    show_beside_printed,
    show_figure,
    show_table,
    start_chapter,
    with_limits,
)
from malnut.evidence import nigeria
from malnut.teaching import example_path, k_coverage

start_chapter()

# %% [markdown]
# ## Turn the formula round
#
# The [caseload formula](caseload.ipynb) predicts admissions $L$ from the population $N$, the
# prevalence $P$, the programme coverage $C$ and the factor $K$. Once a year is over, $L$ is
# known, so [Bulti et al. (2017)](../book/references.md#bulti-2017) solve for $K$:
#
# $$
# K = \frac{L}{CNP} - 1 .
# $$
#
# We follow them through northern Nigeria.

# %% tags=["remove-input"]
years = read_programme(nigeria.PROGRAMME).periods
programmes.show_periods(years, "The inputs, from Table 2 of Bulti et al. (2017).", "nigeria_inputs")

# %%
N, L, P, C = 3_550_827, 320_047, 0.016, 0.366
round(L / (C * N * P) - 1, 2)

# %% [markdown]
# ## The interval
#
# Reports give an interval for $P$ and for $C$, but rarely their design effects. So work back from
# each interval to an **effective sample size**, the simple random sample that would be as
# precise:
#
# $$
# \mathrm{SE} = \frac{\text{upper} - \text{lower}}{2 \times 1.96}, \qquad n =
# \frac{p\,(1-p)}{\mathrm{SE}^2}.
# $$

# %%
n_P = round(P * (1 - P) / ((0.0271 - 0.005) / 3.92) ** 2)
n_C = round(C * (1 - C) / ((0.409 - 0.323) / 3.92) ** 2)
n_P, n_C

# %% [markdown]
# The logarithm of a product is a sum, so the two variances add on the log scale:
#
# $$
# \mathrm{SE}(\log PC) = \sqrt{\frac{1-P}{n_P\,P} + \frac{1-C}{n_C\,C}} .
# $$
#
# Multiplying and dividing $PC$ by $e^{1.96\,\mathrm{SE}}$ gives its limits, and the higher $PC$
# gives the lower $K$.

# %%
se = np.sqrt((1 - P) / (n_P * P) + (1 - C) / (n_C * C))
np.round(L / (N * P * C * np.exp([1.96 * se, -1.96 * se])) - 1, 2)

# %% [markdown]
# That is the **approximate method**, and the library's default.

# %%
inputs = {
    "population": 3_550_827,
    "admissions": 320_047,
    "prevalence": ("1.60%", "0.50%", "2.71%"),
    "coverage": ("36.6%", "32.3%", "40.9%"),
}
with_limits(malnut.calibrate_k(**inputs), 2)

# %% tags=["remove-input"]
compared = nigeria.recomputed(seed)
tables = {source.split(", ")[-1]: rows for source, rows in compared.groupby("source")}
show_beside_printed(tables["Table 2"], "Table 2 of Bulti et al. (2017), recomputed.", "table_2")

# %% [markdown]
# Population and admissions may be given with limits too, and their log variances are added in the
# same way. If the admissions cover some other period than a year, give `months`.
#
# The **bootstrap method** instead draws $P$ and $C$ from their binomial distributions a million
# times, and reports the median and percentiles of $K$.

# %%
resampled = malnut.calibrate_k(**inputs, method="bootstrap", seed=seed)

# %% tags=["remove-input"]
say(f"K is {with_limits(resampled, 2)}.", *resampled.notes)
show_beside_printed(
    tables["Table 3"], "Table 3, recomputed. Its row for 2015 is printed as 2105.", "table_3"
)

# %% [markdown]
# ## Do the intervals hold?
#
# We simulate programmes like Nigeria's in which K is known to be 10. Prevalence is 1.6% and
# programme coverage 36.6%, and each is estimated by a survey with its own chance error.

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
# The paper averages the two years. Its printed limits come out as the mean
# $\pm\,1.96\sqrt{\mathrm{SE}_1 + \mathrm{SE}_2}$, in which the standard errors are not squared.
# `pool_as_published` does the same, for comparison only.
#
# `pool_k` works on $\log(1 + K)$, where the errors are symmetrical. It weights each year by its
# precision, and lets the true K differ between years, which is called a **random-effects** model.
#
# Years may share a survey, as these two do for coverage. Its error moves them all the same way, so
# it does not average away, and it cannot explain why they differ. Let $y$ hold the $n$ values of
# $\log(1 + K)$, and $V$ the covariances of their errors. The variance between years, $\tau^2$, is
# the one at which the residuals $r$ of $y$ are as large as expected:
#
# $$
# r^\top (V + \tau^2 I)^{-1}\, r = n - 1 .
# $$
#
# If every year shares both surveys, $\tau$ is simply the SD of $y$. The weights are those, none
# negative, that give the mean its least variance. A few years give $\tau$ only roughly, so the
# prediction interval for another year allows for all the values of $\tau$ that they leave open.
#
# Equal figures are taken to be one survey unless their areas differ. To say otherwise, give
# `prevalence_survey` and `coverage_survey`, to `calibrate_k` or as columns of your table.

# %%
years = read_programme(nigeria.PROGRAMME).periods
ks = [calibrate(year) for year in years]
pooled = malnut.pool_k(ks)

# %% tags=["remove-input"]
usual = 1.96 * np.hypot(*[(k.upper - k.lower) / 3.92 for k in ks]) / 2
printed_way = pool_as_published(ks)
shown = {year.period: k for year, k in zip(years, ks, strict=True)} | {
    "Pooled as published": printed_way,
    "Pooled, if K is constant": pooled.constant,
    "Another year, if K varies": pooled.prediction,
}
show_figure(
    programmes.k_ranges(shown, logarithmic=True),
    "K for northern Nigeria, with 95% intervals. A limit below 0.1 is drawn at 0.1.",
    "Five intervals centred near 13. The last, for a K that varies, spans the whole axis.",
)
say(
    f"The published half-width is {(printed_way.upper - printed_way.lower) / 2:.2f}; the usual "
    f"formula for a mean gives {usual:.2f}. If K was the same in both years, it is "
    f"{with_limits(pooled.constant)}. But two years cannot show how much K varies, so the "
    f"prediction interval for a third runs up to {number(pooled.prediction.upper)}. That is no "
    "use for ordering supplies; it says that the data cannot rule out a change. It narrows "
    "quickly with a third and a fourth year."
)

# %% [markdown]
# ## How good is the forecast?
#
# The paper's errors "of about 10%" use a K pooled from the same two years that it predicts. A
# fair test leaves out the year being predicted.

# %%
test = back_test(years)

# %% tags=["remove-input"]
programmes.show_back_test(
    test, "Each Nigerian year, predicted from the other.", "nigeria_back_test"
)
say(
    f"The forecast of 2015 from 2014 is the only one that could have been made in advance. It is "
    f"out by {percent(test['error'].iloc[-1])}, still far better than with the default K."
)
show_beside_printed(tables["text"], "Figures in the paper's text, recomputed.", "text_figures")

# %% [markdown]
# ## What would a better survey buy?
#
# **Relative precision** is an interval's width divided by its estimate. The paper asks how it
# would improve for K if the interval for prevalence, or for coverage, were narrower.

# %%
with_limits(calibrate(with_narrower(years[1], prevalence=0.4)), 2)

# %% [markdown]
# That cut of 40%, to 60% of the half-width, gives the row that the paper describes as a cut *by*
# 60%. It is also about what [PROBIT](probit.ipynb) can offer at this prevalence, if the curve
# fits. Either way the lesson holds: improve the prevalence, not the coverage.

# %% tags=["remove-input"]
show_beside_printed(tables["Table 4"], "Table 4, recomputed for 2015.", "table_4")

# %% [markdown]
# ## Your programme
#
# Give a [table with one row for each area and period](../book/your_data.md#a-programme-table) as
# `programme`. If the admissions are in [a routine export](../book/your_data.md#a-routine-export),
# give that as `admissions`. Check first that both were understood.
#
# A report that was never sent looks like a month with no admissions. If a tenth of them are missing,
# $L$ is a tenth too low, and so are $1 + K$ and the order. Gaps are filled only if you set
# `fill_gaps`, for nothing in the file says whether the site was open.

# %% tags=["hide-input"]
if programme is None and admissions:
    raise malnut.InputError(
        "Beside admissions, give population, prevalence and coverage as programme."
    )
files = (
    (programme, admissions)
    if programme
    else (example_path("districts"), example_path("admissions"))
)

# %%
reporting = read_reporting(*files, fill_gaps) if files[1] else None
table = reporting.programme if reporting else read_programme(programme)
forecasts = plan(table.periods)

# %% tags=["remove-input"]
history = table.history
if reporting:
    orders.show_reporting(reporting)
say(*table.notes)
synthetic = " It is synthetic." if programme is None else ""
programmes.show_periods(table.periods, f"{table.name}, as it was read.{synthetic}", "inputs")
say(*programmes.plan_in_words(forecasts), kind="key")
say(
    *(f"{past.label}: {text}" for past in history for text in cautions(calibrate(past), past)),
    *(
        f"{past.label} is not a year long. Its K is right for a new programme; for one that was "
        "already running, give whole years instead."
        for past in history
        if past.months != 12
    ),
    "Where K rests on one or two periods, nothing shows how much it changes from year to year. "
    "Take these limits as the least that the uncertainty can be."
    if forecasts["periods_used"].min() < 3
    else "",
    kind="caution",
)
programmes.show_plan(forecasts, "Forecast admissions, with 95% limits.", "forecast")

# %% [markdown]
# Each area is forecast from its own past periods, if it has any. A table with no empty admissions
# gets a forecast for the next year, with each area's last population, prevalence and coverage.
# The limits carry the doubt about all of these and about K. They are somewhat too wide where the
# same survey served both to calibrate and to forecast, since part of its error then cancels.

# %% tags=["remove-input"]
fits = {
    past.label: {m: calibrate(past, m, seed=seed) for m in ("approximate", "bootstrap")}
    for past in history
}
programmes.show_ks(fits, "K for a year, from each period.", "k")
if len(history) > 1:
    overall = malnut.pool_k(fit["approximate"] for fit in fits.values())
    say(
        f"Over all {len(history)} periods the typical K is {with_limits(overall)}. In one more "
        f"period or area, expect it between {number(overall.prediction.lower, 1)} and "
        f"{number(overall.prediction.upper, 1)}.",
        *overall.notes,
    )
    programmes.show_back_test(back_test(history), "Each period, predicted without it.", "back_test")

gains = []
for cut in (0, 0.2, 0.4, 0.6):
    better = [
        calibrate(with_narrower(history[-1], **{name: cut})).over(12)
        for name in ("prevalence", "coverage")
    ]
    gains.append([percent(cut, 0), *(with_limits(k) for k in better)])
show_table(
    pd.DataFrame(
        gains, columns=["Half-width cut by", "K, cutting prevalence's", "K, cutting coverage's"]
    ),
    f"What narrower surveys would do for K in {history[-1].label or 'this period'}.",
    "what_if",
)

# %% [markdown]
# ## The order
#
# The forecast becomes [a quantity to order](caseload.ipynb). Where three periods or more show that
# an area's K changes, the order allows for that.

# %%
coming = areas_to_supply(table.periods)
order = supplies(coming, sachets_per_child, assurance)

# %% tags=["remove-input"]
if forecasts["annual_k"].min() < 0:
    say("A K came out negative, so no order is given. Check that area's figures.", kind="caution")
else:
    orders.show_order(coming, order, sachets_per_child, assurance)
if reporting and forecasts["annual_k"].min() >= 0:
    say(orders.gaps_in_words(reporting, order, sachets_per_child, assurance), kind="caution")
    orders.show_seasons(reporting, coming, sachets_per_child)

# %% [markdown]
# The seasons come from a routine export. Each report is taken as its site's level in that year times
# its month's share, and both are fitted to the reports that exist, so that a gap does not pass for a
# quiet month. Stock must arrive before the peak.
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
# A lower limit below zero only says that the survey was imprecise. A **negative K** itself
# means that fewer children were admitted in the whole period than should be in
# the programme on any one day. One of the inputs is wrong, or a small survey was unlucky.
#
# ## Summary
#
# - A local K is admissions over $CNP$, minus 1. Most of its uncertainty comes from the prevalence.
# - Pool on the log scale, and ask how much K varies. Two years cannot tell you.
# - Judge a forecast on periods that were not used to make it.
#
# ## Exercises
#
# **1.** Nigeria's population figure came from an old census. What if its limits were 20% either
# way in 2014?

# %% tags=["hide-cell"]
unsure = malnut.calibrate_k(**inputs | {"population": (N, 0.8 * N, 1.2 * N)})
say(
    f"K goes from {with_limits(ks[0])} to {with_limits(unsure)}. Its relative precision goes "
    f"from {percent(relative_precision(ks[0]), 0)} to {percent(relative_precision(unsure), 0)}, "
    "because the doubt about prevalence is so much larger."
)

# %% [markdown]
# **2.** A new programme for 50,000 children admitted 1,500 in its first
# six months. Prevalence was 2% (1.2;
# 2.8) and coverage 50% (40; 60). What is K for a year?

# %% tags=["hide-cell"]
half = malnut.calibrate_k(
    population=50_000,
    admissions=1_500,
    prevalence=(0.02, 0.012, 0.028),
    coverage=(0.5, 0.4, 0.6),
    months=6,
)
say(
    f"K is {with_limits(half)} for six months, so {with_limits(half.over(12))} for a year. "
    "Doubling the admissions instead would count the cases present at the start twice. "
    "For a programme that was already running, use a whole year's admissions."
)
