# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Dale's study: when is PROBIT more precise than counting?
#
# In a perfectly normal population, [PROBIT](../book/glossary.md#probit) is more precise than
# counting ([Chapter 3](probit.ipynb)). Real populations are not perfectly normal. Is PROBIT still
# more precise in them, and up to what sample size?
#
# After this chapter you will be able to:
#
# - test an estimator by simulation, where the truth is known;
# - calculate an estimator's bias and limits of agreement, and their Monte Carlo error;
# - explain why PROBIT loses its advantage as the sample grows;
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
# ## A small version of the study
#
# Nobody knows the true [prevalence](../book/glossary.md#prevalence) in a real district, so nobody
# knows the error of a real survey. Dale solved this problem by simulation. Each of 560 real surveys
# was made into a population of 17,000 children, by drawing children from the survey with
# replacement. In such a population, we can count the true prevalence.
#
# We start with a small version of the study. It uses the [MUAC](../book/glossary.md#muac) of twelve
# [synthetic](../book/glossary.md#synthetic) surveys.

# %%
rng = np.random.default_rng(seed)
measurements = [each.data["muac"].dropna() for each in malnut.synthetic_surveys(12, like="dale")]
populations = [rng.choice(muac, 17_000) for muac in measurements]
truths = np.array([np.mean(population < 125) for population in populations])

# %% [markdown]
# Now draw 150 samples from each population, with 200 children in each sample. Estimate
# [GAM](../book/glossary.md#gam) by equation 3.1, and subtract the true GAM. The result is a table
# of errors, with one row for each population.


# %%
def probit_estimates(population, n):
    samples = np.array([rng.choice(population, n, replace=False) for _ in range(150)])
    return stats.norm.cdf(125, samples.mean(axis=1), samples.std(axis=1, ddof=1))


estimates = np.array([probit_estimates(population, 200) for population in populations])
errors = estimates - truths[:, None]
print(f"Errors from {errors.shape[0]} populations, with {errors.shape[1]} samples from each")

# %% [markdown]
# Figure 7.1 shows all these errors. Each vertical strip of dots is one population. The spread
# within a strip is sampling error. Some whole strips are also higher or lower than others, because
# the normal curve fits each population differently.

# %% tags=["remove-input"]
numbered("Figure 7.1")
show_figure(
    studies.error_scatter(truths.repeat(150), errors.ravel()),
    "PROBIT's errors in the small study. Each strip has 150 samples from one synthetic population.",
    "Twelve upright strips of dots, some centred higher than others, with a line at their mean.",
)

# %% [markdown]
# ## Bias and limits of agreement
#
# Let $d$ be an error, and let a bar mean the average over all the errors. The
# [bias](../book/glossary.md#bias) $B$ and the [root mean squared
# error](../book/glossary.md#root-mean-squared-error) (RMSE) are
#
# $$
# B = \bar d, \qquad \mathrm{RMSE} = \sqrt{\overline{d^2}} . \tag{7.1}
# $$
#
# In this book an error is always the estimate minus the truth. So a positive bias means that a
# method finds too many cases.
#
# The [variance](../book/glossary.md#variance) of the errors is $\mathrm{RMSE}^2 - B^2$, and their
# [SD](../book/glossary.md#standard-deviation-sd) is the square root of that. The [limits of
# agreement](../book/glossary.md#limits-of-agreement) are 1.96 SDs below and above the bias. About
# 95% of the errors lie between them. Dale measures [precision](../book/glossary.md#precision) by
# the half-width of these limits, so a smaller number is better:
#
# $$
# e = 1.96\sqrt{\mathrm{RMSE}^2 - B^2} . \tag{7.2}
# $$
#
# Here is an example with four made-up errors, in [percentage
# points](../book/glossary.md#percentage-point). One population gives −6 and 2, and another gives 0
# and 8. The bias is 1 and the mean of the squares is 26, so the variance is 26 − 1 = 25. The
# precision is 1.96 × 5 = 9.8, and the limits of agreement are −8.8 and 10.8.
#
# The next cell does the same calculation for our twelve populations.

# %%
bias = errors.mean()
precision = 1.96 * np.sqrt(np.mean(errors**2) - bias**2)
print(f"Bias: {100 * bias:.2f} points")
print(f"Precision: {100 * precision:.2f} points")
print(
    f"Limits of agreement: {100 * (bias - precision):.2f} to {100 * (bias + precision):.2f} points"
)

# %% [markdown]
# So about 95% of these samples had an error between those two limits.
#
# ### The Monte Carlo error
#
# Other random numbers would give a slightly different bias. This uncertainty is called the [Monte
# Carlo error](../book/glossary.md#monte-carlo-error). Suppose that there are $J$ populations, and
# that we draw $R$ samples from each. If the errors in population $j$ have the SD $s_j$, their mean
# has the variance $s_j^2/R$. The bias is the average of $J$ such means, which are independent. So
# its [standard error](../book/glossary.md#standard-error-se) is
#
# $$
# \mathrm{SE}_{\mathrm{MC}} = \frac{1}{J}\sqrt{\sum_j \frac{s_j^2}{R}} . \tag{7.3}
# $$
#
# With four times as many samples, the Monte Carlo error is half as large. It applies only to these
# populations. It does not show how different the bias would be in other populations.

# %%
monte_carlo = np.sqrt(np.sum(errors.var(axis=1, ddof=1) / 150)) / 12
print(f"Monte Carlo error of the bias: {100 * monte_carlo:.3f} points")

# %% [markdown]
# <details class="algebra"><summary>The Monte Carlo error of the precision</summary>
#
# The mean square is also an average. So equation 7.3 gives its Monte Carlo error, if $s_j$ is the
# SD of the squared errors. In equation 7.2, $e$ has the slope $1.96/2s$ against the mean square,
# where $s = e/1.96$ is the SD of all the errors. By the [delta
# method](../book/glossary.md#delta-method) (equation 3.2), we multiply the mean square's Monte
# Carlo error by that slope. The library does this, and ignores the small error of $B^2$.
#
# </details>
#
# With other random numbers, the bias would usually be within two Monte Carlo errors of ours.
#
# For each population, the library keeps the mean and SD of the errors, and the mean and SD of their
# squares. From these, `summarise` calculates the same bias, precision and Monte Carlo error as we
# did. Its name for the precision is `agreement`.

# %%
averages = pd.DataFrame({"bias": errors.mean(axis=1), "error_sd": errors.std(axis=1, ddof=1)})
averages["mse"], averages["mse_sd"] = (errors**2).mean(axis=1), (errors**2).std(axis=1, ddof=1)
scores = {"bias": "Bias", "agreement": "Precision", "bias_mc": "Monte Carlo error"}
by_library = summarise(averages.assign(method="probit", replicates=150)).iloc[0]
for name, label in scores.items():
    print(f"{label}: {100 * by_library[name]:.3f} points")

# %% [markdown]
# The function `dale_study` runs the whole simulation. It draws its own populations and samples from
# the same twelve surveys, so its results differ from ours by chance. The difference can be somewhat
# larger than equation 7.3 suggests, because that equation does not include the chance in drawing
# the populations.

# %%
twelve = [malnut.read_survey(muac.to_frame()) for muac in measurements]
rerun = summarise(malnut.dale_study(twelve, index="muac", sample_sizes=[200], seed=seed))
probit_gam = rerun.query("oedema and method == 'probit' and indicator == 'gam'").iloc[0]
for name, label in scores.items():
    print(f"{label}: {100 * probit_gam[name]:.3f} points")

# %% [markdown]
# ## The full study
#
# Dale used 560 populations, 15 sample sizes and 150 samples of each size. That makes 1.26 million
# simulated surveys. We run this design for MUAC and for [WHZ](../book/glossary.md#whz), both with
# and without the children who have [oedema](../book/glossary.md#oedema). We compare five methods:
#
# - the count;
# - PROBIT with the sample's mean and SD;
# - PROBIT with the sample's median and an SD of 1 (for WHZ only);
# - PROBIT after the [Box-Cox transformation](../book/glossary.md#box-cox-transformation) of
#   [Chapter 5](box_cox.ipynb);
# - the Bayesian PROBIT of [Chapter 11](bayesian_probit.ipynb), which is not in the paper.
#
# The [prior](../book/glossary.md#prior) of the Bayesian PROBIT comes from the public surveys. So a
# fair test on those surveys needs more care, and Chapter 11 gives that test.
#
# We differ from the paper in one way. Dale's main analysis kept the WHZ of children with oedema,
# and a second analysis left those children out. This book does not use their WHZ, because oedema
# adds to a child's weight. They count as cases, but they are not used to fit the curve. [Appendix
# A](reproduction.ipynb#which-conclusions-hold) measures the effect of this difference.
#
# Dale's surveys are private. Unless you supply your own surveys, we generate a synthetic database.
# We matched it to the paper's Table 1, which describes the data, and not to any of the paper's
# results. **A study of synthetic surveys is not a replication.** It shows how the methods behave
# under our assumptions, and it adds no evidence about real children.
#
# Table 7.1 compares the prevalences of GAM, [MAM](../book/glossary.md#mam) and
# [SAM](../book/glossary.md#sam) in the database with Dale's.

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
# PROBIT's errors depend on the shapes of the distributions, and the paper does not describe these.
# So we based the synthetic shapes on the public surveys that `malnut fetch` downloads. Table 7.2
# compares the shapes in the two sets of surveys. For a normal distribution, the
# [skewness](../book/glossary.md#skewness) and the excess [kurtosis](../book/glossary.md#kurtosis)
# are both 0.

# %% tags=["remove-input"]
ours = "Synthetic" if database.synthetic else "Your surveys"
numbered("Table 7.2")
with folded_tables():
    studies.show_shapes({ours: shapes(described), "Public surveys": stored("shapes")})

# %% [markdown]
# ## Bias
#
# Figure 7.2 is like Figure 7.1, but for the whole database. Dale drew the same figure.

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
# Figure 7.3 shows each method's bias at each sample size. The solid lines are our results, and the
# dashed lines are Dale's. Compare the two lines of the same colour. Table 7.3 and Table 7.4 give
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
    beside, "bias", keys, "The bias at all 15 sample sizes.", "bias", 2, folded=True
)

# %% [markdown]
# The count has no bias. PROBIT's bias changes little with the sample size, because it comes from
# the shape of the population.
#
# The true prevalence here includes children with oedema as severe cases, but PROBIT uses only the
# measurements. Table 7.5 shows the bias with and without these children in the populations. The
# difference is the part of the bias that oedema causes. In the synthetic database, this difference
# follows from our own input: we added oedema until SAM matched Dale's Table 1.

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
# ### The bias in real surveys
#
# Dale found that PROBIT overestimates GAM by MUAC. Does that also happen in other real surveys? We
# ran the same study on the public surveys, and Table 7.6 gives the result.
#
# The first row has the *admitted* surveys, which are those that meet our [inclusion criteria for
# data quality](reproduction.ipynb#which-conclusions-hold). The second row adds the surveys that
# were not admitted, because they record an implausible amount of oedema. The surveys in one file
# count as one *source*, and the limits show how much the sources differ.

# %% tags=["remove-input"]
numbered("Table 7.6")
audit.show_public_bias()

# %% [markdown]
# So the public surveys do not repeat Dale's result, and oedema explains only part of the
# difference. Dale's figure also includes oedema, but leaving it out changed little in that study.
#
# This does not show that the paper is wrong. The public surveys are few, and they are not a random
# sample of all surveys. Dale had 560 surveys. The practical lesson is that PROBIT's
# bias depends on the population, so you should not subtract a fixed correction from your own
# estimate.
#
# ## Precision
#
# Figure 7.4 shows the precision of equation 7.2 at each sample size. A lower line means a more
# precise method. Table 7.7 gives the largest sample size up to which PROBIT is more precise than
# the count.

# %% tags=["remove-input"]
numbered("Figure 7.4", "Table 7.7")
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
    columns=["Index", "Indicator", "In this study, up to", "In the paper, below"],
)
show_table(
    leads,
    "The sample size up to which PROBIT is more precise than the count. Zero means that it is not more "
    "precise even in the smallest samples.",
    "leads",
    data=summary,
)

# %% [markdown]
# ## Why PROBIT loses its advantage in large samples
#
# We pooled the errors from all the populations, so their variance has two parts. The first part,
# $W$, is the average variance *within* a population. It sets the length of each strip in Figure
# 7.1. The second part, $V$, is the variance *between* the biases of the populations. So we can also
# write equation 7.2 as
#
# $$
# e = 1.96\sqrt{W + V} . \tag{7.4}
# $$
#
# In the example of four made-up errors, the two populations have biases of −2 and 4. Each error is
# 4 points from the bias of its own population, so $W = 16$. Each of the two biases is 3 points from
# the overall bias of 1, so $V = 9$. These add up to the variance of 25 that we found earlier.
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
# For our twelve populations, the two parts give the same precision as equation 7.2 did.

# %%
within, between = errors.var(axis=1).mean(), errors.mean(axis=1).var()
print(f"Within, W: {100**2 * within:.2f} squared points")
print(f"Between, V: {100**2 * between:.2f} squared points")
print(f"Precision: {100 * 1.96 * np.sqrt(within + between):.2f} points")

# %% [markdown]
# Only $W$ becomes smaller as the sample size $n$ grows.
#
# - For the count, $W = a/n$, where $a = p(1-p)$ at a prevalence $p$. The count is unbiased in every
#   population, so its $V$ is zero.
# - For PROBIT, $W = a'/n$, where $a'$ comes from equation 3.4 and is smaller than $a$. But PROBIT's
#   $V$ is not zero, and it stays the same at every sample size.
#
# The two methods are equally precise when $a/n = a'/n + V$. This happens at the sample size
#
# $$
# n = \frac{a - a'}{V} . \tag{7.5}
# $$
#
# For example, at a prevalence of 10%, $a = 0.090$ and $a' = 0.056$. If the biases of the
# populations have an SD of 1.5 points, then $V = 0.015^2$. PROBIT is then more precise only up to
# about 150 children. If the distribution has heavy tails, $a'$ is larger, and the advantage ends at
# a smaller sample. Table 7.8 divides the variance in the full study into its two parts.

# %% tags=["remove-input"]
gam = study.query("oedema and indicator == 'gam' and index == @first_index and replicates > 1")
gam = gam.query("method in ('classic', 'probit') and sample_size in (50, 150, 500)")
groups = gam.assign(within=gam["mse"] - gam["bias"] ** 2).groupby(
    ["method", "sample_size"], observed=True
)
parts = 100**2 * pd.DataFrame({"W": groups["within"].mean(), "V": groups["bias"].var(ddof=0)})
parts = parts.assign(precision=1.96 * np.sqrt(parts["W"] + parts["V"])).reset_index()
numbered("Table 7.8")
show_table(
    parts.assign(method=parts["method"].map(METHOD_NAMES)).set_axis(
        ["Method", "Sample size", "Within, W", "Between, V", "Precision (points)"], axis=1
    ),
    f"Equation 7.4 for GAM by {first_index.upper()} ({ours.lower()}). W and V are in squared points.",
    "variance_parts",
    data=parts,
    notes=[
        "The bias of each population is estimated from a limited number of samples. This adds about W "
        "divided by that number to V. That is why the count's V is not exactly zero."
    ],
)

# %% [markdown]
# ## Where it fails
#
# - **The samples are simple random samples.** Most field surveys use
#   [clusters](../book/glossary.md#cluster), which [Chapter 8](frison_study.ipynb) adds.
# - **Each population is made from one survey.** So it keeps the chance irregularities of that
#   survey, and the study treats them as real. No smooth curve can follow these irregularities, so
#   the study is a little unfair to PROBIT.
#
# ## Summary
#
# Here are five of Dale's findings, each with the evidence from other surveys. The figures in
# brackets are 95% limits. If they include zero, the difference could be in either direction. When
# the surveys are too few to confirm or reject a finding, that finding rests on the paper's own
# evidence.
#
# Only real surveys can test a finding. Synthetic surveys show what follows from our assumptions, so
# they cannot replicate it. [Appendix A](reproduction.ipynb#which-conclusions-hold) gives the rules,
# the assumptions and all the figures.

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
# No. The many samples give the bias of those three populations very precisely, but your population
# is a different one. Suppose that the biases of populations have an SD of 1.5 points. The mean of
# three biases then has a standard error of $1.5/\sqrt{3} = 0.9$ points. The bias in your own
# population also differs from the true mean, typically by 1.5 points.
#
# </details>
#
# **Exercise 7.2** (compute). Dale suggests subtracting the average bias from PROBIT's estimates.
# Use `summary` to find how much of the RMSE that would remove, for GAM in samples of 500.

# %% tags=["hide-cell"]
# After subtracting the bias, the RMSE equals the SD of the errors (equation 7.2). The sampling error
# remains, and so do the differences in bias between populations. All figures are in points.
rows = summary.query("oedema and method == 'probit' and indicator == 'gam' and sample_size == 500")
rows = 100 * rows.set_index("index")[["bias", "rmse"]]
rows["corrected"] = np.sqrt(rows["rmse"] ** 2 - rows["bias"] ** 2)
rows.set_axis(["Bias", "RMSE", "RMSE after correction"], axis=1).round(2)

# %% [markdown]
# **Exercise 7.3** (compute). The table `study` has the bias in each population. Draw a histogram of
# PROBIT's biases, for GAM in samples of 500. In what proportion of the populations does PROBIT
# *under*estimate GAM?

# %% tags=["hide-cell"]
# PROBIT underestimates in the populations to the left of zero. The variance of each histogram is V
# in equation 7.4.
# Figure: a histogram of the populations' biases for each index.
each = study.query("oedema and method == 'probit' and indicator == 'gam' and sample_size == 500")
axes = sns.histplot(x=100 * each["bias"], hue=each["index"], element="step")
axes.set(xlabel="Bias in GAM (points)", ylabel="Populations")
too_low = (each["bias"] < 0).groupby(each["index"], observed=True).mean()
too_low.round(2).to_frame("Proportion underestimated")

# %% [markdown]
# **Exercise 7.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `nigeria`, and treat each state as a population. For GAM by WHZ, find PROBIT's bias in each
# state from all its children. Up to what sample size is PROBIT more precise than the count,
# according to equation 7.5? What does the simulation give?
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
# The equation overstates PROBIT's advantage, because it assumes a normal distribution. These scores
# have heavy tails and are skewed towards low values, which makes $a'$ larger. Also, all the states
# come from one survey, so their biases may be more similar than the biases of separate surveys.
#
# </details>
