# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Rounding bias in MUAC
#
# [Dale et al. (2013)](../book/references.md#dale-2013) and [Frison et al.
# (2017)](../book/references.md#frison-2017) both find that [PROBIT](../book/glossary.md#probit)
# overestimates [GAM](../book/glossary.md#gam) by [MUAC](../book/glossary.md#muac), by 0.7 to 0.9
# [points](../book/glossary.md#percentage-point). For [WHZ](../book/glossary.md#whz), Dale finds
# about 0.1. What is different about MUAC?
#
# After this chapter you will be able to:
#
# - find where a cut-off really lies after rounding, and calculate the
#   [bias](../book/glossary.md#bias) that this causes;
# - detect how a survey's measurements were rounded, and correct for the rounding;
# - say how far the evidence supports rounding as the cause of the papers' bias.

# %% tags=["parameters"]
# malnut run rounding -p survey my_survey.xlsx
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
    folded_tables,
    number,
    numbered,
    percent,
    pick,
    points,
    prevalence,
    say,
    show_estimates,
    show_figure,
    show_survey,
    show_table,
    start_chapter,
    verdicts,
    with_limits,
)
from malnut.evidence import (
    AS_ASSUMED,
    NO_HEAPING,
    PREDICTIONS,
    expected_bias,
    judge,
    published,
    simulated_bias,
    stored,
)
from malnut.prevalence import detect_resolution, probit_working
from malnut.studies import ScoresBySource, jackknife
from malnut.teaching import survey_or_example

start_chapter("rounding", globals())

# %% [markdown]
# ## The count and PROBIT use different cut-offs
#
# MUAC is recorded in whole millimetres. A true MUAC of 124.6 mm is recorded as 125, so that child
# is not a case. When we count the recorded values below 125, we are really counting the children
# whose true MUAC is below 124.5. But the PROBIT of [Chapter 3](probit.ipynb) takes the whole area
# below 125. Figure 10.1 shows the narrow strip between these two cut-offs.

# %% tags=["remove-input"]
numbered("Figure 10.1")
show_figure(
    distributions.rounding_gap(141, 12.5),
    "Near the cut-off, each bar holds the values that round to that millimetre. PROBIT includes the "
    "hatched strip and the count does not.",
    "Bars from 120 to 129 mm under a rising curve, with the left half of the bar at 125 hatched.",
)

# %% [markdown]
# Take ten made-up children, whose true MUAC we know to a tenth of a millimetre. We round each value
# to a whole millimetre, and count the cases.

# %%
true = np.array([122.3, 124.6, 131.2, 136.8, 137.4, 142.7, 143.1, 149.0, 155.3, 157.6])
recorded = true.round()
print("True MUAC below 125 mm:", (true < 125).sum())
print("Recorded MUAC below 125 mm:", (recorded < 125).sum())
print("True MUAC below 124.5 mm:", (true < 124.5).sum())

# %% [markdown]
# Two children are truly below 125 mm, but only one is recorded as a case. That child is the one
# below 124.5 mm.
#
# ## The real cut-off after rounding
#
# Suppose that the tape is read in steps of $d$ mm. Let $\ell$ be the highest value below the
# cut-off $c$ that can be recorded. The next value is $\ell + d$, which is not a case. A MUAC
# between these two values is recorded as the nearer one. So the count's real cut-off $c'$ is
# halfway between them:
#
# $$
# c' = \ell + \frac{d}{2} . \tag{10.1}
# $$
#
# Table 10.1 shows that a larger step does not always move the cut-off further. The result depends
# on where 125 lies between two steps.
#
# **Table 10.1. The real cut-off for "below 125 mm".**
#
# | How the tape is read | $d$ | $\ell$ | $c'$ |
# | --- | --- | --- | --- |
# | Whole millimetres | 1 | 124 | 124.5 |
# | Even millimetres | 2 | 124 | 125 |
# | Odd millimetres | 2 | 123 | 124 |
# | Nearest 5 mm | 5 | 120 | 122.5 |
# | Nearest 10 mm | 10 | 120 | 125 |
#
# To make PROBIT estimate the same quantity as the count, use $c'$ instead of $c$ in equation 3.1.
# The ten recorded values have a mean of 140 mm and an
# [SD](../book/glossary.md#standard-deviation-sd) of 12 mm. The next cell gives the area below each
# cut-off.

# %%
for cut_off in (125, 124.5):
    area = stats.norm.cdf(cut_off, recorded.mean(), recorded.std(ddof=1))
    print(f"Area below {cut_off} mm: {area:.2%}")

# %% [markdown]
# Half a millimetre changes the estimate by about 0.7 points. The library gives the second area if
# you set `rounding=True`. The correction is off by default, so that the papers' methods stay as
# they were published.

# %%
ten = malnut.read_survey(pd.DataFrame({"muac": recorded}))
gam = malnut.estimate(ten, method="probit", rounding=True).loc[0, "estimate"]
print(f"GAM by PROBIT, corrected for rounding: {gam:.2%}")

# %% [markdown]
# ## The size of the rounding bias
#
# Take a normal population with the mean $\mu$ and the SD $\sigma$, whose counted
# [prevalence](../book/glossary.md#prevalence) is $p$. This prevalence is the area below $c'$. So
# the z-score of $c'$ is $z = \Phi^{-1}(p)$, which is the score that has the area $p$ below it:
#
# $$
# z = \frac{c' - \mu}{\sigma}, \qquad p = \Phi(z) . \tag{10.2}
# $$
#
# PROBIT takes the area up to $c$, which is $(c - c')/\sigma$ SDs higher. The extra area is PROBIT's
# bias, compared with the count. This narrow strip is nearly a rectangle, whose height is the height
# of the curve, $\varphi(z)$. So
#
# $$
# \begin{aligned}
# \text{bias} &= \Phi\!\left(z + \frac{c - c'}{\sigma}\right) - p \\
# &\approx \varphi(z)\,\frac{c - c'}{\sigma} .
# \end{aligned} \tag{10.3}
# $$
#
# The sample size does not appear in this equation, so a larger sample does not reduce the bias. The
# next cell calculates both forms, for Frison's mean GAM of 9.9% and an SD of 12.5 mm.

# %%
z = stats.norm.ppf(0.099)
print(f"Exact area of the strip: {100 * (stats.norm.cdf(z + 0.5 / 12.5) - 0.099):.3f} points")
print(f"Area of the rectangle: {100 * stats.norm.pdf(z) * 0.5 / 12.5:.3f} points")

# %% [markdown]
# The two forms agree closely, and both are about the size of the bias that Frison found.
#
# Rounding also adds a small error to each measurement. This error has the
# [variance](../book/glossary.md#variance) $d^2/12$, so PROBIT fits a slightly wider curve. Equation
# 10.2 gives
# $c - \mu = \sigma z + c - c'$, and so
#
# $$
# \text{bias} = \Phi\!\left(\frac{\sigma z + c - c'}{\sqrt{\sigma^2 + d^2/12}}\right) - p .
# \tag{10.4}
# $$
#
# <details class="algebra"><summary>Why rounding adds d²/12</summary>
#
# When the step is small beside the SD, the error $x$ is equally likely to be anywhere from $-d/2$
# to $d/2$. It averages zero, so the mean does not move. Its variance is its average square:
#
# $$
# \frac{1}{d}\int_{-d/2}^{d/2} x^2\,\mathrm{d}x = \frac{1}{d}\cdot\frac{2}{3}\cdot\frac{d^3}{8}
# = \frac{d^2}{12} .
# $$
#
# The rounding error is almost unrelated to the true MUAC, so the two variances add.
#
# </details>
#
# The library's function `expected_bias` calculates equation 10.4.

# %%
by_hand = stats.norm.cdf((12.5 * z + 0.5) / np.sqrt(12.5**2 + 1 / 12)) - 0.099
print(f"Bias by hand: {100 * by_hand:.3f} points")
print(f"Bias from the library: {100 * expected_bias(0.099, step=1):.3f} points")

# %% [markdown]
# With whole millimetres, the wider curve adds very little to the bias.
#
# Why does WHZ have so little of this bias? WHZ is rounded to 0.01, which is about a hundredth of
# its SD. MUAC is rounded to 1 mm, which is about a twelfth of its SD. So the strip for WHZ is only
# about an eighth as wide.
#
# ## Heaping on 0 and 5
#
# Many teams read whole millimetres, but prefer values that end in 0 or 5. This is called
# [heaping](../book/glossary.md#heaping). Suppose that a proportion $h_5$ of the measurements is
# rounded to the nearest 5 mm, and a proportion $h_{10}$ to the nearest 10 mm. The total proportion
# that is heaped is $h = h_5 + h_{10}$.
#
# Each group of measurements has its own real cut-off in Table 10.1. These cut-offs are close
# together, and between them the area grows almost in a straight line. So we can use their weighted
# mean:
#
# $$
# \begin{aligned}
# c' = {} & 124.5\,(1 - h) \\
# & + 122.5\,h_5 + 125\,h_{10} .
# \end{aligned} \tag{10.5}
# $$
#
# We can estimate these proportions from the last digits. Let $f_0$ and $f_5$ be the proportions of
# values that end in 0 and in 5. All the heaped values end in 0 or 5, and so do a fifth of the other
# values. So $f_0 + f_5 = h + (1 - h)/5$. Only rounding to 10 mm gives more zeros than fives.
# Therefore
#
# $$
# \begin{aligned}
# h &= \frac{f_0 + f_5 - 0.2}{0.8}, \\
# h_{10} &= f_0 - f_5, \qquad h_5 = h - h_{10} .
# \end{aligned} \tag{10.6}
# $$
#
# By chance, one of these estimates can be negative. So the library keeps $h$ at 0 or above, and
# keeps $h_{10}$ between 0 and $h$.
#
# Of the twenty made-up values in the next cell, five end in 0 and three end in 5. So $h = 0.25$,
# $h_{10} = 0.1$ and $h_5 = 0.15$.

# %%
twenty = np.array([120, 123, 125, 128, 130, 131, 134, 135, 137, 140])
twenty = np.append(twenty, [140, 142, 143, 145, 146, 149, 150, 152, 157, 161])
f0, f5 = np.mean(twenty % 10 == 0), np.mean(twenty % 10 == 5)  # % gives the remainder
h, h10 = (f0 + f5 - 0.2) / 0.8, f0 - f5
print(f"Real cut-off: {124.5 * (1 - h) + 122.5 * (h - h10) + 125 * h10:.2f} mm")

# %% [markdown]
# Here heaping moves the real cut-off further below 125 mm.
#
# The library first finds the step $d$. It takes the largest step that fits at least 90% of the
# values, and for MUAC it tries 2, 1, 0.5 and 0.1 mm. It then continues as we did, using the real
# cut-off for that step instead of 124.5. If the step is under 1 mm, it also uses $d/5$ instead of
# 0.2. It gives the same result for our twenty values.

# %%
(real,) = detect_resolution(twenty, "muac").cut_offs([125])
print(f"Real cut-off: {real:.2f} mm")

# %% [markdown]
# ## Checking the formula by simulation
#
# We draw 20,000 [synthetic](../book/glossary.md#synthetic) samples of 200 children from an exactly
# normal population. We round the same measurements in several ways, and compare PROBIT with the
# count each time.
#
# In Table 10.2, the simulated bias agrees with equation 10.4. For the row in which only some values
# are rounded to 5 mm, the formula uses the mean of $c'$ and of $d^2$ over the measurements. The
# correction removes the bias from the strip. It does not remove the bias from the wider curve, but
# that matters only when the step is large.

# %%
trial = simulated_bias(seed=seed, surveys=20_000, n=200)

# %% tags=["remove-input"]
numbered("Table 10.2")
shown = trial.drop(columns="error").set_index("habit").mul(100).reset_index()
show_table(
    shown.set_axis(["Recording", "By the formula", "Simulated", "After correction"], axis=1),
    "PROBIT's bias for GAM, in points, in a synthetic population.",
    "simulation",
    data=trial,
    notes=[f"Monte Carlo error is at most {points(trial['error'].max(), 2)}."],
)

# %% [markdown]
# ## Comparison with the papers
#
# Table 10.3 compares the bias that each paper found with the bias that rounding alone would cause.
# For MUAC, we assume whole millimetres and an SD of 12.5 mm. For WHZ, we use equation 10.3 with
# $c - c' = 0.005$ and an SD of 1.1.

# %% tags=["remove-input"]
dale = published("dale_bias").query("method == 'probit' and indicator == 'gam'")
dale = -dale.groupby("index")["true_minus_estimate_points"].mean()
means = (
    published("dale_database")
    .query("statistic == 'mean' and indicator == 'gam'")
    .set_index("index")["percent"]
    / 100
)
whz_strip = stats.norm.cdf(stats.norm.ppf(means["whz"]) + 0.005 / 1.1) - means["whz"]
numbered("Table 10.3")
show_table(
    pd.DataFrame(
        [
            ("Frison, MUAC", 0.7, 100 * expected_bias(0.099)),
            ("Dale, MUAC", dale["muac"], 100 * expected_bias(means["muac"])),
            ("Dale, WHZ", dale["whz"], 100 * whz_strip),
        ],
        columns=["Study", "Bias found", "Rounding alone would give"],
    ),
    "Bias in GAM with the sample's mean and SD, in points, at each study's mean prevalence.",
    "papers",
)

# %% [markdown]
# The two columns are close, so rounding could explain why MUAC differs from WHZ. However, four
# points count against this explanation.
#
# - Heaping should increase the bias, and we do not know how much heaping the papers' surveys had.
# - Dale's true prevalence includes [oedema](../book/glossary.md#oedema), which PROBIT does not
#   detect. Oedema lowers PROBIT's estimate relative to the truth. So the effect of rounding would
#   have to be larger than the bias that Dale found.
# - The heading of Dale's Table 4 says "≤ 125", but the case definition says "< 125". If the heading
#   is right, rounding predicts a bias with the opposite sign.
# - Rounding predicts that the bias keeps rising with prevalence. In Frison's Table 3, it stops
#   rising.

# %% tags=["remove-input"]
heaped_bias, plain_bias = (
    verdicts.synthetic_figure("frison", name, 0) for name in (AS_ASSUMED, NO_HEAPING)
)
say(
    f"In stored runs of Frison's study on synthetic surveys, the bias is {heaped_bias:+.2f} points with "
    f"the heaping that we assume, and {plain_bias:+.2f} points with none. We put the rounding into "
    "those surveys ourselves. So they show how large its effect can be, but they cannot show that it "
    "caused the papers' bias."
)

# %% [markdown]
# ## Rounding bias in the public surveys
#
# For each whole public survey, we subtract the count from PROBIT's estimate, ignoring oedema.
# Suppose that rounding were the only cause of PROBIT's bias. For a tape read to whole millimetres,
# this difference would then be positive with a cut-off of 125 mm. It would be zero with the real
# cut-off $c'$.
#
# Table 10.4 gives the mean difference, and Table 10.5 gives the difference in each survey. Table
# 10.6 gives the verdicts on these predictions. All these results were computed earlier and stored.
# The *admitted* surveys are those that meet our inclusion criteria for data quality. [Appendix
# A](reproduction.ipynb#which-conclusions-hold) gives those criteria, and the rules for a verdict.

# %% tags=["remove-input"]
gaps = stored("rounding")
sourced = gaps.merge(stored("rounding_sources"))
cuts = {"at_125": "At 125 mm", "at_124.5": "At 124.5 mm", "detected": "At the detected cut-off"}
parts = {"admitted": sourced[sourced["admitted"]], "all": sourced}
numbered("Table 10.4", "Table 10.5", "Table 10.6")
show_table(
    pd.DataFrame(
        {"Surveys": f"{rule.capitalize()} ({len(part)})"}
        | {
            title: with_limits(jackknife(ScoresBySource(part).mean(cut)), 2)
            for cut, title in cuts.items()
        }
        for rule, part in parts.items()
    ),
    "Mean bias in points, with 95% limits over sources.",
    "public_surveys",
)
each = gaps.set_axis(["Survey", "Step (mm)", "Heaped", "Cut-off (mm)", *cuts.values()], axis=1)
show_table(
    each,
    "Each survey, with its bias in points.",
    "each_survey",
    {"Step (mm)": 0}
    | {"Heaped": percent}
    | dict.fromkeys(cuts.values(), lambda gap: number(100 * gap, 1)),
    data=gaps,
    folded=True,
)
with folded_tables():
    verdicts.show_verdicts(
        PREDICTIONS,
        verdicts.titled(
            verdicts.PUBLIC, {rule: judge(PREDICTIONS, part) for rule, part in parts.items()}
        ),
        "What rounding predicts, if it is PROBIT's only bias.",
        "predictions",
    )

# %% [markdown]
# The effect of rounding on the cut-off is certain. But the shape of a real distribution adds its
# own bias, which can be positive or negative. So a prediction can fail in these surveys even if
# rounding is part of the papers' bias. It is plausible that rounding explains the papers' bias, but
# only their own surveys could prove this.

# %% [markdown]
# ## Correcting a survey for rounding
#
# Table 10.7 applies equation 3.1 to a survey, first with the stated cut-offs and then with the real
# cut-offs. Unless you give your own file, the survey is synthetic.

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
found = detect_resolution(data.data[index].dropna().to_numpy(), index)
as_published = malnut.estimate(data, index=index, method=["classic", "probit"], seed=seed)
corrected = malnut.estimate(data, index=index, method="probit", rounding=True, seed=seed)

working = probit_working(data, index)
working["real_cut_off"] = found.cut_offs(working["cut_off"])
working["corrected"] = stats.norm.cdf(working["real_cut_off"], working["mean"], working["sd"])

# %% tags=["remove-input"]
show_survey(data)
unit, heaped = "", ""
if index == "muac":
    unit, digits = " mm", data.data["muac"].dropna() % 10
    heaped = (
        f" Of the values, {percent((digits == 0).mean())} end in 0 and "
        f"{percent((digits == 5).mean())} in 5. That suggests that {percent(found.to_five)} "
        f"were rounded to 5 mm and {percent(found.to_ten)} to 10 mm."
    )
how = f"in steps of {found.step:g}{unit}" if found.step else "with no regular step"
say(f"{index.upper()} was recorded {how}.{heaped}")
numbered("Table 10.7", "Table 10.8")
headings = ["Indicator", "Mean", "SD", "Cut-off", "Area", "Real cut-off", "Corrected area"]
show_table(
    working.drop(columns=["n", "z"]).assign(indicator=["GAM", "SAM"]).set_axis(headings, axis=1),
    f"The correction for rounding in {data.name}, step by step.",
    "working",
    {"Cut-off": 0, "Real cut-off": 2 if index == "muac" else 3}
    | dict.fromkeys(["Area", "Corrected area"], lambda area: percent(area, 2)),
    data=working,
)
say(
    f"By {index.upper()}, PROBIT gives a GAM of {prevalence(pick(as_published, 'probit'))} as "
    f"published, and {prevalence(pick(corrected, 'probit'))} after the correction for rounding.",
    kind="key",
)
say("Table 10.8 compares both versions with the count.")
show_estimates(
    pd.concat(
        [as_published.assign(Version="as published"), corrected.assign(Version="corrected")],
        ignore_index=True,
    )[["Version", *corrected]],
    f"Prevalence in {data.name}.",
    "estimates",
    folded=survey is None,
)

# %% [markdown]
# ## Where it fails
#
# - **The correction can move PROBIT further from the count.** Rounding makes PROBIT too high.
#   Oedema, or a heavy lower tail, makes PROBIT too low. When both are present, these errors partly
#   cancel. The correction removes only the first error, so the second becomes visible.
# - **The count is not always right.** When a team rounds to 5 mm, some children who are truly below
#   125 mm are recorded as 125. The count then leaves out real cases.
#
# ## Summary
#
# - When MUAC is recorded in whole millimetres, counting values below 125 means counting children
#   below 124.5 mm. This alone would give a bias of the size that both papers report.
# - The last digits show the step and the heaping. From these we can calculate the real cut-off.
# - The public surveys come from few sources. They cannot show whether rounding caused the papers'
#   bias.
#
# ## Exercises
#
# **Exercise 10.1** (think). Suppose that older people's MUAC is read to even millimetres. Where is
# the real cut-off for "below 210"? Why does the same tape move no cut-off for children?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The highest value below 210 is 208, so equation 10.1 gives 209 mm. The real cut-off is a whole
# millimetre lower than the stated one. The children's cut-offs, 125 and 115, are odd numbers. So
# each is already halfway between two steps, and does not move.
#
# </details>
#
# **Exercise 10.2** (compute). Draw the bias from whole millimetres against a prevalence from 1% to
# 30%, with an SD of 12.5 mm. Relative to the prevalence, is the bias larger for a
# [SAM](../book/glossary.md#sam) of 2% or for a GAM of 10%?

# %% tags=["hide-cell"]
# In points, the bias grows with prevalence. Relative to the prevalence, it is larger for SAM.
# Figure: a curve of the bias in points, which rises ever more slowly with prevalence.
p = np.arange(1, 31)
bias = 100 * stats.norm.cdf(stats.norm.ppf(p / 100) + 0.5 / 12.5) - p
sns.lineplot(x=p, y=bias).set(xlabel="Counted prevalence (%)", ylabel="Bias (points)")
table = pd.DataFrame({"Bias (points)": bias, "Bias (% of prevalence)": 100 * bias / p}, p)
table.rename_axis("Prevalence (%)").loc[[2, 10]].round(2)

# %% [markdown]
# **Exercise 10.3** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Find its real cut-off for GAM by MUAC from equations 10.5 and 10.6. Does the
# correction bring PROBIT nearer to the count?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# from scipy import stats
# import malnut
#
# muac = malnut.read_survey("kabul").data["muac"].dropna()
# f0, f5 = (muac % 10 == 0).mean(), (muac % 10 == 5).mean()
# h, h10 = (f0 + f5 - 0.2) / 0.8, max(f0 - f5, 0)
# real = 124.5 * (1 - h) + 122.5 * (h - h10) + 125 * h10
# print(f"Heaped {h:.1%}; counted {(muac < 125).mean():.1%}")
# for cut_off in (125, real):
#     area = stats.norm.cdf(cut_off, muac.mean(), muac.std())
#     print(f"PROBIT at {cut_off:.2f} mm, {area:.1%}")
# ```
#
# ```text
# Heaped 18.4%; counted 10.9%
# PROBIT at 125.00 mm, 10.4%
# PROBIT at 124.13 mm, 9.3%
# ```
#
# No. This survey has more thin children than its normal curve predicts, so PROBIT is too low. The
# rounding bias was cancelling part of that error.
#
# </details>
