# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. A regression of PROBIT's bias
#
# Suppose that [PROBIT](../book/glossary.md#probit) has a larger bias in some regions, or among
# displaced people. We could then correct the surveys of those populations, or use another method
# for them. Which features of a survey are associated with the bias?
#
# After this chapter you will be able to:
#
# - fit a regression of simulated errors on the features of their surveys;
# - explain why many samples from a few surveys give intervals that are too narrow;
# - calculate a clustered standard error, which corrects those intervals.

# %% tags=["parameters"]
# malnut run bias_regression -p surveys my_folder
surveys = None  # a folder or a stacked file; None uses synthetic ones
survey_column = None  # the column that tells stacked surveys apart
covariates = None  # a table of survey, region, livelihood, residence and date
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
survey_count = None  # how many synthetic surveys; None follows the paper
repeats = None  # samples of each size; None follows the paper
workers = None  # how many processes; None uses every core
seed = 1  # fixes the random numbers
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
independent = False  # whether the surveys stacked in a file were separate fieldwork

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import seaborn as sns
import statsmodels.formula.api as smf

import malnut
from malnut.display import (
    METHOD_NAMES,
    counted,
    number,
    numbered,
    p_value,
    regressions,
    results,
    say,
    show_figure,
    show_table,
    start_chapter,
    studies,
    verdicts,
)
from malnut.evidence import faults, published, with_and_without
from malnut.studies import (
    FEWEST_SOURCES,
    SMALL,
    TOO_FEW,
    associations,
    bias_regression,
    once_a_build,
    surviving,
)
from malnut.teaching import surveys_or_synthetic

start_chapter("bias_regression", globals())

# %% [markdown]
# ## What Frison found
#
# PROBIT's bias for GAM depended on the population. With the sample's own SD, the bias was:
#
# - about 1 percentage point higher in Asia than in the Caribbean;
# - about 0.5 points higher among herders than among farmers;
# - about 0.6 points lower among displaced people than among rural residents.
#
# The bias rose a little with GAM. The date and the design of the survey made almost no difference.
#
# With a borrowed SD, most of the differences were larger, up to about 2 points. The date and the
# design also made a difference, and the bias fell as GAM rose.
#
# ## A regression on twelve errors
#
# [Frison et al. (2017)](../book/references.md#frison-2017) take the error in
# [GAM](../book/glossary.md#gam) of each simulated survey of [Chapter 8](frison_study.ipynb), and fit
#
# $$
# \begin{aligned}
# \text{error} = {} & \beta_0 + \beta_{\text{region}} + \beta_{\text{true GAM}} \\
# & + \beta_{\text{residence}} + \dots + \text{noise} .
# \end{aligned} \tag{9.1}
# $$
#
# Each feature has a reference level, such as East Africa or rural, and $\beta_0$ is the
# [bias](../book/glossary.md#bias) when every feature is at its reference level. Every other level
# has a coefficient $\beta$. This is the difference in bias between that level and the reference
# level, in [percentage points](../book/glossary.md#percentage-point), when the other features stay
# the same.
#
# The *fitted value* is the error that the equation predicts for a sample. A
# [residual](../book/glossary.md#residual) is the actual error minus the fitted value. The method of
# *least squares* chooses the coefficients that give the smallest sum of squared residuals.
#
# Table 9.1 is small enough to fit by hand. It has four made-up surveys, with three samples drawn
# from each, and one feature.
#
# **Table 9.1. Made-up errors, in points.**
#
# | Survey | Residence | Errors | Fitted | Residuals | Sum of residuals |
# | --- | --- | --- | --- | --- | --- |
# | A | Rural | −1, 0, 1 | 1 | −2, −1, 0 | −3 |
# | B | Rural | 1, 2, 3 | 1 | 0, 1, 2 | 3 |
# | C | Urban | 1, 2, 3 | 3 | −2, −1, 0 | −3 |
# | D | Urban | 3, 4, 5 | 3 | 0, 1, 2 | 3 |
#
# With one feature, the fitted value for each level is the mean error at that level. The coefficient
# is the difference between the two means: 3 − 1 = 2. We can also write the coefficient as a
# weighted sum of the errors $d_i$,
#
# $$
# \hat\beta = \sum_i w_i\,d_i , \tag{9.2}
# $$
#
# where the weight $w_i$ is 1/6 for an urban sample and −1/6 for a rural one. With more features the
# weights change, but every coefficient still has this form.

# %%
tiny = pd.DataFrame({"survey": list("AAABBBCCCDDD"), "residence": 6 * ["Rural"] + 6 * ["Urban"]})
tiny["error"] = [-1, 0, 1, 1, 2, 3, 1, 2, 3, 3, 4, 5]
weight = np.where(tiny["residence"] == "Urban", 1 / 6, -1 / 6)
residual = tiny["error"] - tiny.groupby("residence")["error"].transform("mean")
print(f"Coefficient for urban residence: {np.sum(weight * tiny['error']):.2f} points")

# %% [markdown]
# So the bias is 2 points higher in the urban surveys than in the rural surveys.
#
# ## Ordinary and clustered standard errors
#
# **The ordinary [standard error](../book/glossary.md#standard-error-se)** assumes that all $n$
# errors are independent, and that they have the same [variance](../book/glossary.md#variance). We
# estimate that variance from the residuals $r_i$, allowing for the $k$ coefficients that were
# fitted. Each term of equation 9.2 has $w_i^2$ times that variance. The variances of independent
# terms add up, so
#
# $$
# \mathrm{SE}^2 = \frac{\sum r_i^2}{n-k}\,\sum w_i^2 . \tag{9.3}
# $$
#
# Here $n = 12$ and $k = 2$, so the squared standard error is 20/10 × 12/36, or 2/3.
#
# But the errors are not independent, because samples from one survey share that survey's bias. In
# Table 9.1, the residuals of survey A are all low, and the residuals of survey B are all high.
# Treating them as independent is the same mistake as ignoring the
# [clusters](../book/glossary.md#cluster) in [Chapter 2](classic.ipynb). Here, each whole survey is
# a cluster.
#
# **The clustered standard error** (also called the cluster-robust standard error) assumes only that
# the $m$ surveys are independent. First, add up the weighted residuals within each survey $j$.
# Their sum $u_j$ is that survey's contribution to the sampling error of the coefficient. These
# contributions have a mean of zero, so the square of each one estimates its variance. The surveys
# are independent, so we can add these variances:
#
# $$
# \begin{aligned}
# u_j &= \sum_{i \text{ in } j} w_i\,r_i , \\
# \mathrm{SE}^2 &= \frac{m}{m-1}\cdot\frac{n-1}{n-k}\,\sum_j u_j^2 .
# \end{aligned} \tag{9.4}
# $$
#
# The two fractions are the usual small-sample correction. They are needed because residuals tend to
# be smaller than the true noise. Here each $u_j$ is 3/6 or −3/6, so the squares add up to 1, and
# the squared standard error is 4/3 × 11/10.

# %%
ordinary = np.sqrt(np.sum(residual**2) / (12 - 2) * np.sum(weight**2))
u = (weight * residual).groupby(tiny["survey"]).sum()
clustered = np.sqrt(4 / 3 * 11 / 10 * np.sum(u**2))
print(f"Ordinary standard error: {ordinary:.3f} points")
print(f"Clustered standard error: {clustered:.3f} points")

# %% [markdown]
# The clustered standard error is larger, because we have only four independent surveys.
#
# <details class="algebra"><summary>The sandwich estimator, for any number of features</summary>
#
# Let $X$ have a row for each sample: a 1 for $\beta_0$, then a 1 or a 0 for each other level. The
# squared residuals are least when their slope against every coefficient is zero, which is when
# $X^\top(d - X\hat\beta) = 0$. So
#
# $$
# \hat\beta = (X^\top X)^{-1}X^\top d ,
# $$
#
# and each row of $(X^\top X)^{-1}X^\top$ holds one coefficient's weights. With $X_j$ and $r_j$ for
# the rows and residuals of survey $j$, its contributions are $u_j = (X^\top X)^{-1}X_j^\top r_j$.
# Then
#
# $$
# \begin{aligned}
# \sum_j u_j u_j^\top &= (X^\top X)^{-1}\,M\,(X^\top X)^{-1} , \\
# M &= \sum_j X_j^\top r_j\,r_j^\top X_j .
# \end{aligned}
# $$
#
# The diagonal of this matrix holds the sum of $u_j^2$ for each coefficient. The formula is called
# the *sandwich estimator*, because $M$ lies between two copies of the same matrix. If the errors
# are independent with the variance $\sigma^2$, then $M$ is about $\sigma^2 X^\top X$. This cancels
# one of the two copies, and the result is equation 9.3.
#
# </details>
#
# The statistics package statsmodels gives the same two standard errors.

# %%
model = smf.ols("error ~ residence", tiny)
by_survey = model.fit(cov_type="cluster", cov_kwds={"groups": tiny["survey"].factorize()[0]})
print(f"Ordinary standard error: {model.fit().bse.iloc[1]:.3f} points")
print(f"Clustered standard error: {by_survey.bse.iloc[1]:.3f} points")

# %% [markdown]
# This book's library also gives them. For each survey, it needs only the number of errors, their
# mean and their [SD](../book/glossary.md#standard-deviation-sd), as proportions. A simulation study
# keeps exactly these summaries.

# %%
cells = (tiny["error"] / 100).groupby([tiny["survey"], tiny["residence"]])
cells = cells.agg(replicates="count", bias="mean", error_sd="std").reset_index()
fit = bias_regression(cells.assign(method="probit", indicator="gam")).coefficients
urban = fit.iloc[1]
print(f"Ordinary standard error: {urban.se:.3f} points, p = {urban.p:.3f}")
print(f"Clustered standard error: {urban.se_clustered:.3f} points, p = {urban.p_clustered:.3f}")

# %% [markdown]
# Each [p-value](../book/glossary.md#p-value) is the probability of a coefficient at least this far
# from zero, if residence really made no difference. The p-values come from Student's $t$. The
# ordinary one has $n - k$ [degrees of freedom](../book/glossary.md#degrees-of-freedom), and the
# clustered one has $m - 1$. If we treat the twelve samples as independent, the effect is
# significant at the usual level of 0.05. If we allow for having only four surveys, it is not
# significant.
#
# ## Why more samples cannot replace more surveys
#
# Draw $b$ samples from each of $m$ surveys, and take the mean of all their errors. As in equation
# 7.4, let $W$ be the variance of the errors within a survey, and let $V$ be the variance of the
# surveys' biases. The mean is an average of $mb$ sampling errors, but of only $m$ biases. So its
# true variance is $V/m + W/mb$. The ordinary formula gives about $(V + W)/mb$. The true variance
# divided by the ordinary variance is a [design effect](../book/glossary.md#design-effect):
#
# $$
# D = \frac{bV + W}{V + W} = 1 + (b-1)\,\rho , \tag{9.5}
# $$
#
# where $\rho = V/(V+W)$ is the [intra-cluster
# correlation](../book/glossary.md#intra-cluster-correlation). Ordinary intervals are too narrow by
# a factor of $\sqrt D$, which can be as large as $\sqrt b$. In the paper, $b$ is 800. In Figure
# 9.1, the ordinary standard error keeps falling towards zero as $b$ grows, but the true standard
# error stops falling.

# %% tags=["remove-input"]
b = np.array([1, 2, 5, 10, 20, 35, 50, 75, 100])
curves = pd.DataFrame({"True": (1 + 9 / b) / 30, "Ordinary": (1 + 9) / (30 * b)}, b) ** 0.5
numbered("Figure 9.1")
show_figure(
    results.lines(curves, "Samples from each survey", "Standard error (points)", reference=0),
    "The standard error of the mean bias of 30 surveys, with made-up variances V = 1 and W = 9.",
    "Two curves that start together. The true one levels off, and the ordinary one keeps falling.",
)

# %% [markdown]
# ## The full regression
#
# The errors are those of Chapter 8's study, on the same [synthetic](../book/glossary.md#synthetic)
# database unless you supply surveys.

# %%
database = surveys_or_synthetic(
    surveys, survey_count or 852, "frison", seed, covariates, survey_column, columns
)
settings = {
    "index": index or database.indices[0],
    "replicates": repeats or 100,
    "seed": seed,
    "workers": workers,
}
study = once_a_build(malnut.frison_study, database, **settings)

# %% tags=["remove-input"]
if database.synthetic:
    say(
        "These coefficients describe how we generated the synthetic surveys. They do not describe real "
        "populations. In the synthetic surveys, the region sets the SD of MUAC. Livelihood, residence, "
        "date and design have no effect at all. This gives us a useful test: any significant effect of "
        "those four features is a false positive.",
        kind="caution",
    )

# %% [markdown]
# The library first fits each feature alone, and tests all the levels of that feature together
# (Table 9.2). It then fits one model with all the features whose ordinary p-value is below 0.05.
# The standard errors are clustered by *source*. The surveys in one file count as one source, unless
# you set `independent`.

# %%
runs = with_and_without(database, study, independent)
unit = "source" if runs["all"]["source"].nunique() >= FEWEST_SOURCES else "survey"
models = {
    method: bias_regression(runs["all"], method, unit=unit)
    for method in ("probit", "probit-fixed-sd")
}
own = models["probit"]

# %% tags=["remove-input"]
screening = own.screening.assign(
    variable=lambda table: table["variable"].map(studies.variable_name)
)
numbered("Table 9.2")
show_table(
    screening.set_axis(["Variable", "Ordinary p", "Clustered p", "Outcome"], axis=1),
    "Each variable alone, for PROBIT with the sample's SD.",
    "screening",
    dict.fromkeys(["Ordinary p", "Clustered p"], p_value),
)
studies.show_database(database, study)

# %% tags=["remove-input"]
terms = own.coefficients.query("variable != ''")
printed = published("frison_regression")
if len(terms):
    say(
        "Figure 9.2 shows that model. Each thick bar is an ordinary interval, from equation 9.3. Each "
        "thin line is a clustered interval, from equation 9.4. Where the thin line crosses zero but the "
        "thick bar does not, the ordinary interval suggests an effect that the surveys do not support."
    )
    numbered("Figure 9.2")
    show_figure(
        regressions.coefficient_plot(own.coefficients, printed.query("method == 'probit'")),
        "The model for PROBIT with the sample's SD, on "
        f"{'synthetic' if database.synthetic else 'your'} surveys, with 95% intervals. The reference "
        f"levels are: {', '.join(terms['reference'].unique())}.",
        "A row for each level, with a thick interval, a thin one, and a diamond at the paper's value.",
    )
if "sample_size" in set(terms["variable"]):
    say(
        "Sample size is different from the other features. Every survey is sampled at every size, so a "
        "survey's own bias cancels when we compare sizes. That bias therefore does not widen the "
        "intervals for sample size."
    )
between = terms.query("variable != 'sample_size'")
if len(between):
    say(
        f"There are {number(own.samples)} simulated samples, but they come from only "
        f"{number(own.sources)} {unit}s. For the features other than sample size, the clustered "
        f"intervals are typically {(between['se_clustered'] / between['se']).median():.0f} times as "
        f"wide as the ordinary intervals. These features have {len(between)} coefficients. The number "
        f"that are significant is {(between['p'] < 0.05).sum()} with ordinary standard errors, and "
        f"{(between['p_clustered'] < 0.05).sum()} with clustered standard errors."
    )
if unit == "survey":
    say(
        f"With fewer than {FEWEST_SOURCES} sources, the limits are clustered by survey. They are too "
        "narrow if the surveys of one source are alike.",
        kind="caution",
    )
if (terms["sources"] < 10).any():
    say(
        f"Some levels rest on fewer than 10 {unit}s. For those, even clustered limits are too narrow.",
        kind="caution",
    )

# %% [markdown]
# ## Verdicts on each feature
#
# Does the bias really differ between the levels of a feature? Table 9.3 gives a verdict on this
# claim for each feature, taken alone.

# %% tags=["remove-input"]
title = "Synthetic" if database.synthetic else "Your surveys"
found = pd.DataFrame(
    {name: associations(rows) for name, rows in verdicts.titled(title, runs).items()}
)
numbered("Table 9.3")
show_table(
    found.rename(index=studies.variable_name).reset_index(names="Feature"),
    "Whether the bias of PROBIT with the sample's SD differs by each feature.",
    "associations",
    folded=database.synthetic,
    notes=[
        "The claim holds if the p-value, clustered by source, is below 0.05. By chance alone, this "
        "happens one time in twenty. Otherwise, the claim fails if the 95% limits put every level "
        f"within {SMALL:g} points of the reference level. In all other cases the verdict is "
        f"'{TOO_FEW}'. A level is used only if it has at least {FEWEST_SOURCES} sources."
    ],
)
verdicts.caution_on_sources(runs["all"])
basis = (
    f"These verdicts rest on {counted(study['survey'].nunique(), 'survey')} from "
    f"{counted(runs['all']['source'].nunique(), 'source')}. They assume independent sources."
)
if database.synthetic:
    say(
        f"{basis} The surveys are synthetic, so the verdicts describe our own inputs. They are not "
        "evidence for or against the paper's findings."
    )
else:
    unsound = faults(database, study["index"].unique())
    say(
        basis,
        "The admitted surveys are those that meet the inclusion criteria of Appendix A. Surveys not "
        f"admitted: {', '.join(unsound['survey']) or 'none'}. The rest of this chapter uses all your "
        "surveys.",
    )

# %% [markdown]
# ## Comparison with the paper's Table 3
#
# The diamonds in the figures are the paper's coefficients. They come from the paper's own surveys
# of [MUAC](../book/glossary.md#muac), and our coefficients come from other surveys. So we do not
# expect the coefficients to agree. However, we can compare the widths of the intervals.
#
# <details class="algebra"><summary>The paper's reference levels</summary>
#
# The paper's reference levels are East Africa, GAM under 5%, agriculture, rural residence, samples
# of 25, a date before 2006 and a simple random design. If your surveys do not include one of these
# levels, that feature has a different reference level in your model and in the paper's.
#
# </details>

# %% tags=["remove-input"]
fixed = models["probit-fixed-sd"].coefficients
if (fixed["variable"] != "").any():
    say("Figure 9.3 shows the paper's other model, for PROBIT with a borrowed SD.")
    numbered("Figure 9.3")
    show_figure(
        regressions.coefficient_plot(fixed, printed.query("method == 'probit-fixed-sd'")),
        f"The model for PROBIT with a fixed SD ({title.lower()}), with 95% intervals.",
        "A row for each level, with a thick interval, a thin one, and a diamond at the paper's value.",
    )


def show_model(method):
    regressions.show_coefficients(
        models[method].coefficients,
        printed[printed["method"] == method],
        f"Bias in GAM by {METHOD_NAMES[method]}, in points.",
        method.replace("-", "_"),
        folded=True,
    )


say("Table 9.4 and Table 9.5 give the coefficients of each model that has any features.")
numbered("Table 9.4")
show_model("probit")
numbered("Table 9.5")
show_model("probit-fixed-sd")
theirs = printed.query("method == 'probit' and variable != 'sample_size'")
if len(between):
    half = [1.96 * between[name].median() for name in ("se", "se_clustered")]
    say(
        "For PROBIT with the sample's SD, the median half-width of the paper's intervals is "
        f"{(theirs['upper'] - theirs['lower']).median() / 2:.3f} points. Our median half-width is "
        f"{half[0]:.3f} with ordinary standard errors, and {half[1]:.3f} with clustered ones."
    )
    widening, most = half[1] / half[0], np.sqrt(8 * 100)
    say(
        f"So clustering makes our intervals {widening:.0f} times as wide ({title.lower()}, with "
        f"{number(own.samples / own.surveys)} samples from each survey). If the paper's intervals were "
        f"widened by the same factor, {surviving(theirs, widening)} of its {len(theirs)} coefficients "
        "would still be significant. With the paper's 800 samples from each survey, the largest "
        f"possible factor is about {most:.0f}. That factor would leave {surviving(theirs, most)} "
        "significant."
    )

# %% [markdown]
# The paper does not say that it allowed for samples that share a source survey. Its intervals are
# about as narrow as they would be if all the samples were independent. Only the paper's private
# surveys could show how much wider the clustered intervals would be. So the figures above are an
# illustration, and not a correction of the paper. With the synthetic database, our factor depends
# on the inputs listed in [Appendix A](reproduction.ipynb#which-conclusions-hold).
#
# ## Where it fails
#
# - **True GAM is on both sides of the equation.** It defines the categories of GAM, and it is also
#   subtracted from the estimate to give the error. Suppose that a source survey has extra cases by
#   chance. It may then move into a higher category, and its errors also become lower. So the
#   calculation itself produces part of the coefficients for true GAM.
# - **A regression shows association, not causation.** For example, a difference between regions may
#   really be a difference between the teams that measured the children.
#
# ## Summary
#
# - The amount of evidence depends on the number of source surveys, however many samples we draw
#   from each survey.
# - With ordinary standard errors, even a feature that has no effect can appear highly significant.
# - A clustered standard error adds up the weighted residuals within each survey before it squares
#   them. It is reliable only when there are many surveys.
#
# ## Exercises
#
# **Exercise 9.1** (think). Copy every row of Table 9.1 a hundred times. What happens to the
# coefficient and to its two standard errors?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The coefficient stays at 2. Each weight becomes a hundredth of what it was. So the ordinary
# variance falls to 2,000/1,198 × 1/300, and the ordinary standard error falls from 0.82 to 0.07.
# Each $u_j$ stays the same, so the clustered standard error changes only through its small-sample
# correction, from 1.21 to 1.16. Copies add no evidence, and only the clustered standard error shows
# this.
#
# </details>
#
# **Exercise 9.2** (compute). Give each survey of the study a label, heads or tails, by tossing a
# coin. Do that 20 times, and draw the two p-values of the label. How often is it "significant"?

# %% tags=["hide-cell"]
# The coin has no effect. So valid p-values are spread evenly from 0 to 1, and about 1 in 20 is below
# 0.05. Every p-value below 0.05 is a false positive.
# Figure: two rows of p-values, ordinary and clustered, with a dotted line at 0.05.
tosses = np.random.default_rng(seed).choice(["heads", "tails"], (20, study["survey"].nunique()))
gam = study.query("method == 'probit' and indicator == 'gam'")
labelled = [gam.assign(coin=coin[gam["survey"].cat.codes]) for coin in tosses]
fits = pd.concat(bias_regression(rows, variables=["coin"]).screening for rows in labelled)
p = pd.DataFrame({"Ordinary": fits["p"].to_numpy(), "Clustered": fits["p_clustered"].to_numpy()})
axes = sns.stripplot(p, orient="h", jitter=False, alpha=0.5)
axes.axvline(0.05, color="grey", linestyle=":")
axes.set(xlabel="p-value of the coin", ylabel="Standard error")
(p < 0.05).sum().to_frame("Significant results in 20")

# %% [markdown]
# **Exercise 9.3** (compute). Add 2 points to every error in the first half of the surveys. Does the
# regression find it?

# %% tags=["hide-cell"]
# The coefficient is 2 points, plus any difference that the two halves already had. Its clustered
# limits should usually contain 2.
first = study["survey"].cat.codes < study["survey"].nunique() / 2
planted = study.assign(
    half=np.where(first, "planted", "as it was"), bias=study["bias"] + 0.02 * first
)
found = bias_regression(planted, variables=["half"]).coefficients
added = found.iloc[-1]
print(f"Coefficient: {added.coefficient:.2f} points")
print(f"Clustered limits: {added.lower_clustered:.2f} to {added.upper_clustered:.2f} points")

# %% [markdown]
# **Exercise 9.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `nigeria`, and run the study on its states, by [WHZ](../book/glossary.md#whz). Does PROBIT's
# bias differ between the odd and the even states, in the order that they are read?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
# from malnut.studies import bias_regression
#
# states = malnut.read_surveys("nigeria", survey_column="state")
# study = malnut.frison_study(states, index="whz", bootstrap=0)
# study["odd"] = study["survey"].cat.codes % 2
# fit = bias_regression(study, variables=["odd"])
# row = fit.coefficients.iloc[-1]
# print(f"{fit.samples} samples from {fit.surveys} states: {row['coefficient']:.2f} points")
# print(f"Ordinary limits {row['lower']:.2f} to {row['upper']:.2f}")
# print(f"Clustered limits {row['lower_clustered']:.2f} to {row['upper_clustered']:.2f}")
# ```
#
# ```text
# 29600 samples from 37 states: 0.13 points
# Ordinary limits 0.07 to 0.19
# Clustered limits -0.57 to 0.83
# ```
#
# The label has no meaning, but the ordinary limits exclude zero. The clustered limits are based on
# 37 states instead of 29,600 samples. They are more than ten times as wide, and they include zero.
#
# </details>
