# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Dale's study: when does PROBIT beat counting?
#
# In a perfectly normal population, [PROBIT](../book/glossary.md#probit) is more precise than
# counting ([Chapter 3](probit.ipynb)). Real populations are not perfectly normal. Is it still worth
# using, and up to what sample size?
#
# After this chapter you will be able to:
#
# - test an estimator by simulation, where the truth is known;
# - work out its bias and limits of agreement, and say how far to trust them;
# - explain why PROBIT's lead ends as the sample grows;
# - rerun the study of [Dale et al. (2013)](../book/references.md#dale-2013) on your own surveys.

# %% tags=["parameters"]
# malnut run dale_study -p surveys my_folder
surveys = None  # a folder or a stacked file; None uses synthetic ones
survey_column = None  # the column that tells stacked surveys apart
covariates = None  # a table of survey, region, livelihood, residence and date
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
survey_count = None  # how many synthetic surveys; None follows the paper
repeats = None  # samples of each size; None follows the paper
workers = None  # how many processes; None uses every core
seed = 1  # fixes the random numbers
independent = False  # whether the surveys stacked in a file were separate fieldwork

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
from scipy import stats

import malnut
from malnut.display import (
    METHOD_NAMES,
    audit,
    folded_tables,
    number,
    numbered,
    points,
    show_figure,
    show_table,
    start_chapter,
    studies,
)
from malnut.evidence import published, stored, with_and_without
from malnut.studies import beside_dale, dale, describe, last_lead, shapes, summarise
from malnut.teaching import surveys_or_synthetic

start_chapter("dale_study", globals())

# %% [markdown]
# ## The study in miniature
#
# Nobody knows a real district's true [prevalence](../book/glossary.md#prevalence), so nobody knows
# a real survey's error. Dale therefore made each of 560 real surveys into a population of 17,000
# children, by drawing from it with replacement. There the truth can be counted. We do the same with
# the [MUAC](../book/glossary.md#muac) of twelve [synthetic](../book/glossary.md#synthetic) surveys.

# %%
rng = np.random.default_rng(seed)
arms = [each.data["muac"].dropna() for each in malnut.synthetic_surveys(12, like="dale")]
populations = [rng.choice(muac, 17_000) for muac in arms]
truths = np.array([np.mean(population < 125) for population in populations])

# %% [markdown]
# Now survey each population 150 times, with 200 children each time. Estimate
# [GAM](../book/glossary.md#gam) by equation 3.1, and subtract the truth. That gives a table of
# errors, with a row for each population.


# %%
def probit_estimates(population, n):
    samples = np.array([rng.choice(population, n, replace=False) for _ in range(150)])
    return stats.norm.cdf(125, samples.mean(axis=1), samples.std(axis=1, ddof=1))


estimates = np.array([probit_estimates(population, 200) for population in populations])
errors = estimates - truths[:, None]
errors.shape

# %% [markdown]
# Figure 7.1 shows them all. The height of a strip is chance. But whole strips also sit high or low,
# because the curve fits each population in its own way.

# %% tags=["remove-input"]
numbered("Figure 7.1")
show_figure(
    studies.error_scatter(truths.repeat(150), errors.ravel()),
    "PROBIT's errors in the miniature: a strip of 150 surveys for each synthetic population.",
    "Twelve upright strips of dots, some centred higher than others, with a line at their mean.",
)

# %% [markdown]
# ## Scoring the errors
#
# Let $d$ be an error, and let a bar mean the average over all the errors. The
# [bias](../book/glossary.md#bias) $B$ and the [root mean squared
# error](../book/glossary.md#root-mean-squared-error) are
#
# $$
# B = \bar d, \qquad \mathrm{RMSE} = \sqrt{\overline{d^2}} . \tag{7.1}
# $$
#
# In this book an error is always estimate minus truth, so a positive bias means too many cases.
# The [variance](../book/glossary.md#variance) of the errors is their mean square less their squared
# mean. The [limits of agreement](../book/glossary.md#limits-of-agreement) lie 1.96
# [SDs](../book/glossary.md#standard-deviation-sd) either side of the bias, and hold about 95% of
# the errors. Dale's [precision](../book/glossary.md#precision) is their half-width:
#
# $$
# e = 1.96\sqrt{\mathrm{RMSE}^2 - B^2} . \tag{7.2}
# $$
#
# Try it on four made-up errors, in [percentage points](../book/glossary.md#percentage-point): −6
# and 2 from one population, and 0 and 8 from another. The bias is 1 and the mean square is 26, so
# the variance is 25. The precision is 1.96 × 5 = 9.8, and the limits are −8.8 and 10.8. Here are
# the miniature's bias, precision and two limits, in points.

# %%
bias = errors.mean()
precision = 1.96 * np.sqrt(np.mean(errors**2) - bias**2)
np.round(100 * np.array([bias, precision, bias - precision, bias + precision]), 2)

# %% [markdown]
# Other random numbers would give a slightly different bias. That doubt is the [Monte Carlo
# error](../book/glossary.md#monte-carlo-error). Suppose that there are $J$ populations, each
# surveyed $R$ times, and that the errors in population $j$ have the SD $s_j$. Their mean has the
# variance $s_j^2/R$. The bias is the sum of $J$ such independent means, divided by $J$, so its
# [standard error](../book/glossary.md#standard-error-se) is
#
# $$
# \mathrm{SE}_{\mathrm{MC}} = \frac{1}{J}\sqrt{\sum_j \frac{s_j^2}{R}} . \tag{7.3}
# $$
#
# Four times the repeats halve it. It takes the populations as given, and says nothing of how the
# bias would differ in others.

# %%
monte_carlo = np.sqrt(np.sum(errors.var(axis=1, ddof=1) / 150)) / 12
round(100 * monte_carlo, 3)

# %% [markdown]
# <details class="algebra"><summary>The Monte Carlo error of the precision</summary>
#
# The mean square is an average too, so equation 7.3 gives its error, with the SD of the squared
# errors as $s_j$. In equation 7.2, $e$ has the slope $1.96/2s$ against the mean square, where
# $s = e/1.96$ is the SD of all the errors. By the [delta method](../book/glossary.md#delta-method)
# (equation 3.2), multiply the mean square's error by that slope. The library does so, and neglects
# the error of $B^2$.
#
# </details>
#
# The library keeps the mean and SD of each population's errors, and of their squares. Given ours,
# `summarise` returns the same bias, precision (which it calls `agreement`) and Monte Carlo error.

# %%
averages = pd.DataFrame({"bias": errors.mean(axis=1), "error_sd": errors.std(axis=1, ddof=1)})
averages["mse"], averages["mse_sd"] = (errors**2).mean(axis=1), (errors**2).std(axis=1, ddof=1)
scores = ["bias", "agreement", "bias_mc"]
100 * summarise(averages.assign(method="probit", replicates=150))[scores].to_numpy()[0]

# %% [markdown]
# `dale_study` runs the whole simulation. It draws its own populations and samples from the same
# twelve surveys, so its answers differ from ours by chance. Expect a somewhat larger gap than
# equation 7.3 suggests, since that leaves out the drawing of the populations.

# %%
twelve = [malnut.read_survey(muac.to_frame()) for muac in arms]
rerun = summarise(malnut.dale_study(twelve, index="muac", sample_sizes=[200], seed=seed))
100 * rerun.query("oedema and method == 'probit' and indicator == 'gam'")[scores].to_numpy()[0]

# %% [markdown]
# ## The full study
#
# Dale used 560 populations, 15 sample sizes and 150 repeats, which is 1.26 million surveys. We run
# that for MUAC and for [WHZ](../book/glossary.md#whz), both with and without the children who have
# [oedema](../book/glossary.md#oedema). The methods are the count, PROBIT, PROBIT with the median and
# an SD of 1 (for WHZ), and PROBIT after the [Box-Cox
# transformation](../book/glossary.md#box-cox-transformation) of [Chapter 5](box_cox.ipynb).
#
# To those we add the Bayesian PROBIT of [Chapter 11](bayesian_probit.ipynb). Its
# [prior](../book/glossary.md#prior) comes from the public surveys, so that chapter has the fair test
# on those.
#
# We depart from the paper in one respect. Dale's main analysis kept the WHZ of children with
# oedema, and a second left those children out. This book sets their WHZ aside, because oedema adds
# weight: they count as cases, but are not in the curve.
# [Appendix A](reproduction.ipynb#which-conclusions-hold) measures the effect.
#
# Dale's surveys are private. Unless you supply your own, we generate a synthetic database to match
# the paper's Table 1, which describes the data. It is not matched to any of the paper's results.
# Table 7.1 compares the prevalences of GAM, [MAM](../book/glossary.md#mam) and
# [SAM](../book/glossary.md#sam) with Dale's.

# %%
database = surveys_or_synthetic(
    surveys, survey_count or 560, "dale", seed, covariates, survey_column, columns
)
study = malnut.dale_study(database, replicates=repeats or 150, seed=seed, workers=workers)
summary = summarise(study)

# %% tags=["remove-input"]
described = describe(database)
match = beside_dale(described)
match = match.assign(
    cell=[f"{number(row.ours, 1)} [{row.percent:.1f}]" for row in match.itertuples()],
    Indicator=match["indicator"].str.upper() + " by " + match["index"].str.upper(),
)
wide = match.pivot(index="Indicator", columns="statistic", values="cell")[
    match["statistic"].unique()
]
numbered("Table 7.1")
show_table(
    wide.drop(columns="mean").rename(columns=str.capitalize).reset_index(),
    "Prevalence (%) across the surveys, with Dale's Table 1 in square brackets.",
    "database",
    data=match.drop(columns=["cell", "Indicator"]),
    folded=True,
)
studies.show_database(database, study)

# %% [markdown]
# PROBIT's errors depend on the shapes of the distributions, which the paper does not describe.
# The synthetic shapes are modelled on the public surveys that `malnut fetch` downloads, and Table 7.2
# shows those for comparison: their [skewness](../book/glossary.md#skewness) and
# [kurtosis](../book/glossary.md#kurtosis) would be 0 on a normal curve.

# %% tags=["remove-input"]
ours = "Synthetic" if database.synthetic else "Your surveys"
numbered("Table 7.2")
with folded_tables():
    studies.show_shapes({ours: shapes(described), "Public surveys": stored("shapes")})

# %% [markdown]
# ## Bias
#
# Figure 7.2 is the miniature's picture for the whole database, as Dale drew it.

# %% tags=["remove-input"]
first_index = sorted(study["index"].unique())[0]
numbered("Figure 7.2")
show_figure(
    studies.error_scatter(*dale.example_errors(database, first_index, seed=seed)),
    f"After Dale's Figure 1, with the sign reversed: errors of Box-Cox PROBIT for GAM by "
    f"{first_index.upper()}, in 20 samples of 250 from each population ({ours.lower()}).",
    "A cloud of errors that widens as the true prevalence rises.",
)

# %% [markdown]
# Figure 7.3 follows each method's bias as the sample grows. The dashed lines are Dale's results, so
# look for a solid and a dashed line of one colour that run together. Table 7.3 and Table 7.4 hold
# the numbers.

# %% tags=["remove-input"]
printed = published("dale_bias").assign(
    printed=lambda table: -table.pop("true_minus_estimate_points")
)
beside = summary.query("oedema").merge(printed, how="left")
keys = ["index", "indicator", "sample_size"]
numbered("Figure 7.3", "Table 7.3", "Table 7.4")
show_figure(
    studies.score_lines(beside, "bias", "Bias (points)", reference=0),
    f"Bias by sample size ({ours.lower()}). Dashed lines are Dale's Tables 3 and 4, with their signs "
    "reversed. Each panel has its own scale.",
    "A panel for each indicator and index. Counting stays at zero, and the lines of Dale's PROBIT "
    "methods are nearly level.",
)
studies.show_scores(
    beside.query("sample_size in (50, 500)"),
    "bias",
    keys,
    f"Bias in percentage points ({ours.lower()}), beside Dale's Tables 3 and 4 with their signs "
    "reversed.",
    "bias_in_brief",
    2,
    folded=True,
)
studies.show_scores(
    beside, "bias", keys, "The same at all 15 sample sizes.", "bias", 2, folded=True
)

# %% [markdown]
# Counting has no bias. PROBIT's changes little with the sample size, because it comes from the
# population's shape.
#
# The truth here counts children with oedema as severe cases, and PROBIT cannot see them. Table 7.5
# leaves them out of the populations, to show how much of the bias is theirs. In the synthetic
# database that is an input and no discovery: oedema was added until SAM matched Dale's Table 1.

# %% tags=["remove-input"]
numbered("Table 7.5")
studies.show_scores(
    summary.query("sample_size == 200 and indicator != 'mam'").sort_values(["index", "indicator"]),
    "bias",
    ["index", "indicator", "oedema"],
    "Bias in samples of 200, with and without oedema in the population.",
    "oedema",
    2,
)

# %% [markdown]
# ## Precision
#
# Figure 7.4 shows equation 7.2 at each sample size; lower is better. Table 7.6 says how long
# PROBIT's curve stays below the count's.

# %% tags=["remove-input"]
numbered("Figure 7.4", "Table 7.6")
show_figure(
    studies.score_lines(summary.query("oedema"), "agreement", "Half-width (points)"),
    f"After Dale's Figure 2: half-width of the 95% limits of agreement ({ours.lower()}). Monte Carlo "
    f"error is at most {points(summary['agreement_mc'].max(), 2)}.",
    "Falling curves for each indicator and index. Counting keeps improving with sample size, "
    "while the PROBIT curves level off.",
)
leads = pd.DataFrame(
    [
        (
            index.upper(),
            indicator.upper(),
            last_lead(rows, "agreement"),
            300 if indicator == "mam" else 150,
        )
        for (index, indicator), rows in summary.query("oedema").groupby(["index", "indicator"])
    ],
    columns=["Index", "Indicator", "PROBIT leads up to n", "In the paper, below n"],
)
show_table(
    leads,
    "How long PROBIT stays the more precise. Zero means that it never is.",
    "leads",
    data=summary,
)

# %% [markdown]
# ## Why the lead ends
#
# The errors are pooled over populations, so their variance has two parts. One is the average
# variance *within* a population, $W$, which sets the height of the strips in Figure 7.1. The other is
# the variance $V$ *between* the populations' own biases. So equation 7.2 is also
#
# $$
# e = 1.96\sqrt{W + V} . \tag{7.4}
# $$
#
# The four made-up errors lie 4 from their populations' biases of −2 and 4, which lie 3 from the
# overall bias. So $W = 16$ and $V = 9$, which add up to the 25 that we found.
#
# <details class="algebra"><summary>Why the two parts add up</summary>
#
# Let $B_j$ be the mean error in population $j$. Then $d - B = (d - B_j) + (B_j - B)$, and
#
# $$
# \begin{aligned}
# (d - B)^2 = {} & (d - B_j)^2 + (B_j - B)^2 \\
# & + 2(d - B_j)(B_j - B) .
# \end{aligned}
# $$
#
# Average over all the errors. The first term gives $W$ and the second gives $V$. The third gives
# zero, because $d - B_j$ averages zero within each population.
#
# </details>
#
# The miniature's two parts give back its precision.

# %%
within, between = errors.var(axis=1).mean(), errors.mean(axis=1).var()
round(100 * 1.96 * np.sqrt(within + between), 2)

# %% [markdown]
# Only $W$ shrinks with the sample size $n$. For the count it is $a/n$, with $a = p(1-p)$ at a
# prevalence $p$, and $V$ is zero because the count is unbiased everywhere. For PROBIT it is $a'/n$,
# with the smaller $a'$ of equation 3.4, but $V$ stays. The two are equally precise when
# $a/n = a'/n + V$, that is, at
#
# $$
# n = \frac{a - a'}{V} . \tag{7.5}
# $$
#
# At a prevalence of 10%, $a = 0.090$ and $a' = 0.056$. If the populations' biases have an SD of 1.5
# points, then $V = 0.015^2$, and the lead ends at about 150 children. Heavy tails make $a'$ larger,
# and end it sooner. Table 7.7 splits the errors of the full study in this way.

# %% tags=["remove-input"]
gam = study.query("oedema and indicator == 'gam' and index == @first_index and replicates > 1")
gam = gam.query("method in ('classic', 'probit') and sample_size in (50, 150, 500)")
groups = gam.assign(within=gam["mse"] - gam["bias"] ** 2).groupby(
    ["method", "sample_size"], observed=True
)
parts = 100**2 * pd.DataFrame({"W": groups["within"].mean(), "V": groups["bias"].var(ddof=0)})
parts = parts.assign(precision=1.96 * np.sqrt(parts["W"] + parts["V"])).reset_index()
numbered("Table 7.7")
show_table(
    parts.assign(method=parts["method"].map(METHOD_NAMES)).set_axis(
        ["Method", "Sample size", "Within, W", "Between, V", "Precision (points)"], axis=1
    ),
    f"Equation 7.4 for GAM by {first_index.upper()} ({ours.lower()}). W and V are in squared points.",
    "variance_parts",
    data=parts,
    notes=[
        "Each population's bias is itself estimated, which adds about W divided by the number of "
        "repeats to V. That is why the count's V is not quite zero."
    ],
)

# %% [markdown]
# ## Where it fails
#
# The samples are simple random, which field surveys seldom are;
# [Chapter 8](frison_study.ipynb) adds [clusters](../book/glossary.md#cluster). And a population
# made from one survey inherits that survey's chance bumps as if they were real, which counts
# against any smooth curve.
#
# ## Summary
#
# Here are five of Dale's findings, and whether they carry over to other surveys. We cite synthetic
# ones only where no input that we varied changed the answer, and public ones that pass a check of
# quality. [Appendix A](reproduction.ipynb#which-conclusions-hold) has the rules and the figures.

# %% tags=["remove-input"]
numbered()
audit.show_findings("dale", database, with_and_without(database, study, independent))

# %% [markdown]
# ## Exercises
#
# **Exercise 7.1** (think). A colleague simulates a million samples from each of three surveys, and
# reports PROBIT's bias as 0.812 points, with a Monte Carlo error of 0.002. Should you subtract
# 0.812 from your own estimate?
#
# <details class="solution"><summary>Show the solution</summary>
#
# No. The repeats fix the bias of those three populations, and yours is a fourth. If biases differ
# between populations with an SD of 1.5 points, the mean of three has a standard error of
# $1.5/\sqrt{3} = 0.9$. Your own population then differs from the true mean by about 1.5 as well.
#
# </details>
#
# **Exercise 7.2** (compute). Dale suggests subtracting the average bias from PROBIT's estimates.
# Use `summary` to find how much of the RMSE that would remove, for GAM in samples of 500.

# %% tags=["hide-cell"]
# Subtracting the bias leaves the SD of the errors, by equation 7.2. What remains is chance, and
# bias that differs between populations.
rows = summary.query("oedema and method == 'probit' and indicator == 'gam' and sample_size == 500")
rows = 100 * rows.set_index("index")[["bias", "rmse"]]
rows.assign(corrected=np.sqrt(rows["rmse"] ** 2 - rows["bias"] ** 2)).round(2)

# %% [markdown]
# **Exercise 7.3** (compute). The table `study` has each population's own bias. Draw a histogram of
# PROBIT's, for GAM in samples of 500. In what share of the populations does it *under*estimate?

# %% tags=["hide-cell"]
# It underestimates in those to the left of zero. The variance of each histogram is V in equation 7.4.
# Figure: a histogram of the populations' biases for each index.
each = study.query("oedema and method == 'probit' and indicator == 'gam' and sample_size == 500")
axes = sns.histplot(x=100 * each["bias"], hue=each["index"], element="step")
axes.set(xlabel="Bias in GAM (points)", ylabel="Populations")
(each["bias"] < 0).groupby(each["index"], observed=True).mean().round(2).to_frame("Share")

# %% [markdown]
# **Exercise 7.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `nigeria`, and treat each state as a population. For GAM by WHZ, find PROBIT's bias in each
# state from all its children. Where does equation 7.5 put the end of PROBIT's lead, and where does
# the simulation?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import numpy as np
# from scipy import stats
# import malnut
# from malnut.studies import last_lead, summarise
#
# states = malnut.read_surveys("nigeria", survey_column="state")
# scores = [state.data["whz"].dropna() for state in states]
# p = np.array([(whz < -2).mean() for whz in scores])
# z = np.array([(-2 - whz.mean()) / whz.std() for whz in scores])
# biases = stats.norm.cdf(z) - p
# gain = np.mean(p * (1 - p) - stats.norm.pdf(z) ** 2 * (1 + z**2 / 2))
# print(f"{len(p)} states: bias {100 * biases.mean():.2f}, SD {100 * biases.std():.2f} points")
# print(f"By the equation, n = {gain / biases.var():.0f}")
# gam = summarise(malnut.dale_study(states, index="whz")).query("oedema and indicator == 'gam'")
# print(f"By simulation, n = {last_lead(gam, 'agreement')}")
# ```
#
# ```text
# 37 states: bias 0.28, SD 0.82 points
# By the equation, n = 388
# By simulation, n = 225
# ```
#
# The equation is too kind to PROBIT, because it assumes a normal shape. These scores have heavy
# tails and lean to the low side, which makes $a'$ larger. And the states are all of one survey, so
# their biases may be more alike than those of separate surveys.
#
# </details>
