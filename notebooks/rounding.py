# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Half a millimetre
#
# [Dale et al. (2013)](../book/references.md#dale-2013) and [Frison et al.
# (2017)](../book/references.md#frison-2017) both find that [PROBIT](../book/glossary.md#probit)
# overestimates [GAM](../book/glossary.md#gam) by [MUAC](../book/glossary.md#muac), by 0.7 to 0.9
# [points](../book/glossary.md#percentage-point). For [WHZ](../book/glossary.md#whz), Dale finds
# about 0.1. What is different about MUAC?
#
# After this chapter you will be able to:
#
# - find where a cut-off really lies, and derive the [bias](../book/glossary.md#bias) that follows;
# - detect how a survey was rounded, and correct for it;
# - say how much of that the evidence supports.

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
# ## Two different cut-offs
#
# MUAC is written down in whole millimetres. An arm of 124.6 mm becomes 125, and is not a case. So
# the count of "below 125" is really the count of arms below 124.5, while the PROBIT of [Chapter
# 3](probit.ipynb) takes the area all the way up to 125. Figure 10.1 shows the strip between them.

# %% tags=["remove-input"]
numbered("Figure 10.1")
show_figure(
    distributions.rounding_gap(141, 12.5),
    "Near the cut-off, each bar holds the arms that round to that millimetre. PROBIT includes the "
    "hatched strip and the count does not.",
    "Bars from 120 to 129 mm under a rising curve, with the left half of the bar at 125 hatched.",
)

# %% [markdown]
# Take ten made-up arms, known to a tenth of a millimetre. Two are below 125, but only one is
# recorded so: the one that is below 124.5.

# %%
true = np.array([122.3, 124.6, 131.2, 136.8, 137.4, 142.7, 143.1, 149.0, 155.3, 157.6])
arms = true.round()
(true < 125).sum(), (arms < 125).sum(), (true < 124.5).sum()

# %% [markdown]
# ## Where the cut-off really lies
#
# Suppose that the tape is read in steps of $d$, and that $\ell$ is the last value that can be
# recorded below the cut-off $c$. The next is $\ell + d$, which is not a case. An arm is written
# down as the nearer of the two, so the count's real cut-off is halfway between them:
#
# $$
# c' = \ell + \frac{d}{2} . \tag{10.1}
# $$
#
# Table 10.1 shows that a coarser step need not move it further. What matters is where 125 falls
# between the steps.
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
# To make PROBIT estimate what the count does, put $c'$ for $c$ in equation 3.1. The ten recorded
# arms have a mean of 140 mm and an [SD](../book/glossary.md#standard-deviation-sd) of 12 mm, so
# these are the areas below 125 and 124.5.

# %%
stats.norm.cdf([125, 124.5], arms.mean(), arms.std(ddof=1))

# %% [markdown]
# The library gives the second if you ask for `rounding`. The correction is otherwise off, so that
# the papers' methods stay as published.

# %%
ten = malnut.read_survey(pd.DataFrame({"muac": arms}))
round(malnut.estimate(ten, method="probit", rounding=True).loc[0, "estimate"], 4)

# %% [markdown]
# ## The size of the strip
#
# Take a normal population with the mean $\mu$ and the SD $\sigma$, whose counted
# [prevalence](../book/glossary.md#prevalence) is $p$. That is the area below $c'$. So the score of
# $c'$ is $z = \Phi^{-1}(p)$, the one that has the area $p$ to its left:
#
# $$
# z = \frac{c' - \mu}{\sigma}, \qquad p = \Phi(z) . \tag{10.2}
# $$
#
# PROBIT stops at $c$, which is $(c - c')/\sigma$ SDs further on. Its bias against the count is the
# extra area. A thin strip is nearly a rectangle, with the curve's height $\varphi(z)$, so
#
# $$
# \begin{aligned}
# \text{bias} &= \Phi\!\left(z + \frac{c - c'}{\sigma}\right) - p \\
# &\approx \varphi(z)\,\frac{c - c'}{\sigma} .
# \end{aligned} \tag{10.3}
# $$
#
# There is no $n$ in this, so a larger sample does not help. Here are both forms, in points, at
# Frison's mean GAM of 9.9% and an SD of 12.5 mm.

# %%
z = stats.norm.ppf(0.099)
100 * np.array([stats.norm.cdf(z + 0.5 / 12.5) - 0.099, stats.norm.pdf(z) * 0.5 / 12.5])

# %% [markdown]
# Rounding also adds a small error to each arm, whose [variance](../book/glossary.md#variance) is
# $d^2/12$. So PROBIT sees a slightly wider curve. Equation 10.2 gives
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
# The error is all but unrelated to the size of the arm, so the two variances add.
#
# </details>
#
# That is what the library's `expected_bias` computes.

# %%
by_hand = stats.norm.cdf((12.5 * z + 0.5) / np.sqrt(12.5**2 + 1 / 12)) - 0.099
100 * np.array([by_hand, expected_bias(0.099, step=1)])

# %% [markdown]
# Why is WHZ spared? It is rounded to 0.01, which is a hundredth of its SD, where a millimetre is a
# twelfth of MUAC's. Its strip is about an eighth as wide.
#
# ## When only some arms are rounded further
#
# Many teams read whole millimetres but favour those that end in 0 or 5, which is called
# [heaping](../book/glossary.md#heaping). Suppose that a share $h_5$ of the arms is rounded to 5 mm
# and a share $h_{10}$ to 10 mm, making $h$ in all. Each group has its own cut-off in Table 10.1.
# Over so short a distance the area grows nearly in a straight line, so we may average them:
#
# $$
# \begin{aligned}
# c' = {} & 124.5\,(1 - h) \\
# & + 122.5\,h_5 + 125\,h_{10} .
# \end{aligned} \tag{10.5}
# $$
#
# The last digits reveal those shares. Let $f_0$ and $f_5$ be the shares that end in 0 and in 5. All
# the heaped arms do one or the other, and so do a fifth of the rest, so
# $f_0 + f_5 = h + (1 - h)/5$. Only rounding to 10 gives more noughts than fives. Therefore
#
# $$
# \begin{aligned}
# h &= \frac{f_0 + f_5 - 0.2}{0.8}, \\
# h_{10} &= f_0 - f_5, \qquad h_5 = h - h_{10} .
# \end{aligned} \tag{10.6}
# $$
#
# Chance can make one of these negative, so the library keeps $h$ from falling below 0, and $h_{10}$
# between 0 and $h$. Of these twenty made-up arms, five end in 0 and three in 5. So $h = 0.25$,
# $h_{10} = 0.1$ and $h_5 = 0.15$.

# %%
twenty = np.array([120, 123, 125, 128, 130, 131, 134, 135, 137, 140])
twenty = np.append(twenty, [140, 142, 143, 145, 146, 149, 150, 152, 157, 161])
f0, f5 = np.mean(twenty % 10 == 0), np.mean(twenty % 10 == 5)  # % gives the remainder
h, h10 = (f0 + f5 - 0.2) / 0.8, f0 - f5
round(124.5 * (1 - h) + 122.5 * (h - h10) + 125 * h10, 2)

# %% [markdown]
# The library first finds $d$, as the coarsest step that holds 90% of the values. For MUAC it tries
# 2, 1, 0.5 and 0.1 mm. Then it goes on as we did, with that step's cut-off in place of 124.5, and
# for a step under 1 mm with $d/5$ in place of 0.2.

# %%
detect_resolution(twenty, "muac").cut_offs([125])

# %% [markdown]
# ## By simulation
#
# We draw 20,000 [synthetic](../book/glossary.md#synthetic) samples of 200 arms from an exactly
# normal population, record the same arms in each way, and compare PROBIT with the count. In Table
# 10.2 the simulated bias follows equation 10.4; for the mixed habit, $c'$ and $d^2$ are averaged
# over the arms. The correction removes the strip and leaves the widening of the curve, which
# matters only for coarse steps.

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
# ## Beside the papers
#
# Table 10.3 sets the bias that each paper found beside that of whole millimetres, with an SD of
# 12.5 mm. For WHZ it uses equation 10.3, with $c - c' = 0.005$ and an SD of 1.1.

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
# The match is close, and could explain why MUAC differs from WHZ. There is evidence on the other side.
#
# - Heaping should add to the bias, and we do not know how much the papers' surveys had.
# - Dale's truth includes [oedema](../book/glossary.md#oedema), which PROBIT misses, so the rounding
#   there would have to be larger.
# - Dale's Table 4 is headed "≤ 125" where the case definition says "< 125". If the heading is
#   right, rounding predicts a bias of the opposite sign.
# - Rounding predicts that bias keeps rising with prevalence. In Frison's Table 3 it levels off.

# %% tags=["remove-input"]
heaped_bias, plain_bias = (
    verdicts.synthetic_figure("frison", name, 0) for name in (AS_ASSUMED, NO_HEAPING)
)
say(
    f"In stored runs of Frison's study on synthetic surveys, the bias is {heaped_bias:+.2f} points with "
    f"the heaping that we assume and {plain_bias:+.2f} with none. Rounding is built into those surveys, "
    "so they show its size and cannot show that it explains the papers' bias."
)

# %% [markdown]
# ## In real surveys
#
# For each public survey we take PROBIT minus the count, on the whole survey and with oedema
# ignored. If rounding were PROBIT's only bias, that gap would be positive at 125 mm for a tape read
# to whole millimetres, and would vanish at $c'$. Table 10.4 gives the mean gap, Table 10.5 that of
# each survey, and Table 10.6 the verdicts. These figures are stored.
# [Appendix A](reproduction.ipynb#which-conclusions-hold) has the rules for admitting a survey and
# for a verdict.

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
# The arithmetic of rounding is certain. But a real survey's shape adds a bias of its own, in either
# direction, so a prediction can fail here and rounding still be part of the papers' bias. That it
# accounts for theirs is plausible, and only their surveys could prove it.

# %% [markdown]
# ## The survey
#
# Table 10.7 works through equation 3.1 for the survey, at the stated cut-offs and at the real ones.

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
recorded = f"in steps of {found.step:g}{unit}" if found.step else "on no regular grid"
say(f"{index.upper()} was recorded {recorded}.{heaped}")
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
    f"published, and {prevalence(pick(corrected, 'probit'))} corrected.",
    kind="key",
)
say("Table 10.8 sets both versions beside the count.")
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
# The correction removes one upward error and leaves the downward ones. Where there is oedema, or the
# curve already understates the tail, the two were partly cancelling, and the corrected estimate is
# further from the count. Nor is the count always right: when a team rounds to 5 mm, it is the count
# that misses thin children.
#
# ## Summary
#
# - Counting whole millimetres below 125 means counting arms below 124.5. That alone would
#   give a bias of the size that both papers report.
# - The last digits show the step and the heaping, and so where the cut-off really lies.
# - The public surveys come from few sources, and cannot show that it is the papers' reason.
#
# ## Exercises
#
# **Exercise 10.1** (think). Suppose that older people's MUAC is read to even millimetres. Where is
# the real cut-off for "below 210"? Why does the same tape move no cut-off for children?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The last value below 210 is 208, so equation 10.1 gives 209 mm, and a whole millimetre is lost.
# The children's cut-offs, 125 and 115, are odd, so each already lies halfway between two steps.
#
# </details>
#
# **Exercise 10.2** (compute). Draw the bias from whole millimetres against a prevalence from 1% to
# 30%, with an SD of 12.5 mm. In proportion, does it matter more to a [SAM](../book/glossary.md#sam)
# of 2% or to a GAM of 10%?

# %% tags=["hide-cell"]
# In points the bias grows with prevalence, but in proportion it is larger for SAM.
# Figure: a curve of the bias in points, which rises ever more slowly with prevalence.
p = np.arange(1, 31)
bias = 100 * stats.norm.cdf(stats.norm.ppf(p / 100) + 0.5 / 12.5) - p
sns.lineplot(x=p, y=bias).set(xlabel="Counted prevalence (%)", ylabel="Bias (points)")
pd.DataFrame({"Points": bias, "% of prevalence": 100 * bias / p}, p).loc[[2, 10]].round(2)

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
# No. This survey has more thin children than its curve allows, and the strip was hiding part of
# that shortfall.
#
# </details>
