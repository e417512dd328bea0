# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. What drives PROBIT's bias?
#
# If [PROBIT](../book/glossary.md#probit) errs more in some regions or among displaced people, a
# survey there could be corrected, or done another way. Which features of a survey go with the
# error?
#
# After this chapter you will be able to:
#
# - regress simulated errors on the features of their surveys;
# - see why many samples from few surveys give falsely narrow intervals;
# - work out a clustered standard error, which mends them.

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
# PROBIT's bias for GAM depended on the population. With the sample's own SD, it was a point higher in
# Asia than in the Caribbean, half a point higher among herders than farmers, and 0.6 lower among
# displaced people than rural ones. It rose a little with GAM, and the date and design hardly
# mattered. With a borrowed SD most gaps were larger, up to about 2 points, the date and design
# mattered too, and the bias fell as GAM rose.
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
# [bias](../book/glossary.md#bias) when all are at that level. Every other level has a coefficient
# $\beta$: the change in bias from the reference, in [percentage
# points](../book/glossary.md#percentage-point), with the other features held the same. The fit
# chooses the coefficients that make the sum of the squared *residuals* least. A residual is an error
# minus its fitted value.
#
# Table 9.1 is small enough to fit by hand. It has four made-up surveys, with three samples drawn
# from each, and one feature.
#
# **Table 9.1. Made-up errors, in points.**
#
# | Survey | Residence | Errors | Fitted | Residuals | Their sum |
# | --- | --- | --- | --- | --- | --- |
# | A | Rural | −1, 0, 1 | 1 | −2, −1, 0 | −3 |
# | B | Rural | 1, 2, 3 | 1 | 0, 1, 2 | 3 |
# | C | Urban | 1, 2, 3 | 3 | −2, −1, 0 | −3 |
# | D | Urban | 3, 4, 5 | 3 | 0, 1, 2 | 3 |
#
# With one feature, the fitted values are the means of its levels, and the coefficient is their
# difference: 3 − 1 = 2. So it is a weighted sum of the errors $d_i$,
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
round(np.sum(weight * tiny["error"]), 4)

# %% [markdown]
# ## How many surveys are there really?
#
# **The ordinary [standard error](../book/glossary.md#standard-error-se)** supposes that all $n$
# errors are independent, with one [variance](../book/glossary.md#variance). That is estimated from
# the residuals $r_i$, allowing for the $k$ coefficients fitted. Each term of equation 9.2 has
# $w_i^2$ times that variance, and independent variances add:
#
# $$
# \mathrm{SE}^2 = \frac{\sum r_i^2}{n-k}\,\sum w_i^2 . \tag{9.3}
# $$
#
# Here $n = 12$ and $k = 2$, so it is 20/10 × 12/36, or 2/3.
#
# But the errors are not independent. In Table 9.1, A's residuals are low together and B's are high
# together, because samples from one survey share its bias. This is the mistake of ignoring
# [clusters](../book/glossary.md#cluster), as in [Chapter 2](classic.ipynb), with a whole survey as
# the cluster.
#
# **The clustered standard error** supposes only that the $m$ surveys are independent. So first add
# up the terms within each survey $j$, to get its contribution $u_j$ to the coefficient's chance
# error. These average zero, so their squares estimate their variances, and those do add:
#
# $$
# \begin{aligned}
# u_j &= \sum_{i \text{ in } j} w_i\,r_i , \\
# \mathrm{SE}^2 &= \frac{m}{m-1}\cdot\frac{n-1}{n-k}\,\sum_j u_j^2 .
# \end{aligned} \tag{9.4}
# $$
#
# The two fractions are the customary allowance for residuals being smaller than the true noise.
# Here each $u_j$ is 3/6 or −3/6, so the squares add up to 1, and the variance is 4/3 × 11/10.

# %%
ordinary = np.sqrt(np.sum(residual**2) / (12 - 2) * np.sum(weight**2))
u = (weight * residual).groupby(tiny["survey"]).sum()
clustered = np.sqrt(4 / 3 * 11 / 10 * np.sum(u**2))
np.array([ordinary, clustered])

# %% [markdown]
# <details class="algebra"><summary>Any number of features: the sandwich</summary>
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
# The diagonal holds each coefficient's sum of $u_j^2$. This is called the *sandwich*, with $M$ as
# the filling between two equal slices. If the errors are independent with the variance $\sigma^2$,
# then $M$ is about $\sigma^2 X^\top X$, one slice cancels, and equation 9.3 is left.
#
# </details>
#
# The statistics package statsmodels gives the same two numbers.

# %%
model = smf.ols("error ~ residence", tiny)
by_survey = model.fit(cov_type="cluster", cov_kwds={"groups": tiny["survey"].factorize()[0]})
np.array([model.fit().bse.iloc[1], by_survey.bse.iloc[1]])

# %% [markdown]
# So does the library. It needs only the number, mean and
# [SD](../book/glossary.md#standard-deviation-sd) of each survey's errors, as proportions, which is
# what a study keeps.

# %%
cells = (tiny["error"] / 100).groupby([tiny["survey"], tiny["residence"]])
cells = cells.agg(replicates="count", bias="mean", error_sd="std").reset_index()
fit = bias_regression(cells.assign(method="probit", indicator="gam")).coefficients
fit[["se", "se_clustered", "p", "p_clustered"]].to_numpy()[1]

# %% [markdown]
# The last two numbers are [p-values](../book/glossary.md#p-value): the chance of a coefficient so
# far from zero if residence made no difference. They come from Student's $t$, with $n - k$ [degrees
# of freedom](../book/glossary.md#degrees-of-freedom) for the ordinary error and $m - 1$ for the
# clustered one. Twelve samples seem to show an effect, at the usual level of 0.05. Four surveys do
# not.
#
# ## More samples do not help
#
# Draw $b$ samples from each of $m$ surveys, and take their mean error. As in equation 7.4, let the
# errors have the variance $W$ within a survey, and the surveys' biases the variance $V$. The mean
# averages $mb$ chance errors but only $m$ biases, so its true variance is $V/m + W/mb$. The
# ordinary formula gives about $(V + W)/mb$. The ratio of the two is a [design
# effect](../book/glossary.md#design-effect):
#
# $$
# D = \frac{bV + W}{V + W} = 1 + (b-1)\,\rho , \tag{9.5}
# $$
#
# where $\rho = V/(V+W)$ is the [intra-cluster
# correlation](../book/glossary.md#intra-cluster-correlation). Ordinary intervals are too narrow by
# a factor of $\sqrt D$, which can reach $\sqrt b$. The paper has $b = 800$. Figure 9.1 shows the
# ordinary error heading for zero while the true one levels off.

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
        "Coefficients from synthetic data show the generator, not the world. In it, region sets the SD "
        "of MUAC, and livelihood, residence, date and design affect nothing. That makes it a good "
        "test: any effect found for those is a false alarm.",
        kind="caution",
    )

# %% [markdown]
# The library first fits each feature alone, and tests all its levels together (Table 9.2). It keeps
# those whose ordinary p is below 0.05, for one model of them all. The clusters are *sources*: surveys
# that share a file count as one, unless `independent` is set.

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
        "Figure 9.2 shows that model. A thick bar is the ordinary interval, from equation 9.3, and a "
        "thin line the clustered one, from equation 9.4. Look for levels whose thick bar is clear of "
        "zero while the thin line crosses it."
    )
    numbered("Figure 9.2")
    show_figure(
        regressions.coefficient_plot(own.coefficients, printed.query("method == 'probit'")),
        "The model for PROBIT with the sample's SD, on "
        f"{'synthetic' if database.synthetic else 'your'} surveys, with 95% intervals. The levels "
        f"are compared with: {', '.join(terms['reference'].unique())}.",
        "A row for each level, with a thick interval, a thin one, and a diamond at the paper's value.",
    )
if "sample_size" in set(terms["variable"]):
    say(
        "Sample size is unlike the other features. Every survey is sampled at every size, so its own "
        "bias cancels from the comparison, and does not widen those intervals."
    )
between = terms.query("variable != 'sample_size'")
if len(between):
    say(
        f"There are {number(own.samples)} simulated surveys, but {number(own.sources)} "
        f"{'sources' if unit == 'source' else 'surveys behind them'}. For "
        f"features of the source, the clustered intervals are typically "
        f"{(between['se_clustered'] / between['se']).median():.0f} times as wide. Of {len(between)} "
        f"such coefficients, {(between['p'] < 0.05).sum()} are significant by the ordinary errors "
        f"and {(between['p_clustered'] < 0.05).sum()} by the clustered ones."
    )
if unit == "survey":
    say(
        f"With fewer than {FEWEST_SOURCES} sources, the limits are clustered by survey. They are too "
        "narrow if the surveys of one source are alike.",
        kind="caution",
    )
if (terms["sources"] < 10).any():
    say(
        f"Some levels rest on fewer than 10 {unit}s, where even clustered limits are too narrow.",
        kind="caution",
    )

# %% [markdown]
# ## Does the bias differ?
#
# For each feature alone, Table 9.3 gives the verdict on the claim that the bias differs between its
# levels.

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
        "The claim holds if the p clustered by source is below 0.05, which chance alone gives one time "
        "in twenty. Otherwise it fails if the 95% limits put every level within "
        f"{SMALL:g} points of the reference. Anything else is '{TOO_FEW}'. A level needs "
        f"{FEWEST_SOURCES} sources to count."
    ],
)
verdicts.caution_on_sources(runs["all"])
if database.synthetic:
    say("These verdicts describe the generator. They are no evidence for or against the paper's.")
else:
    unsound = faults(database, study["index"].unique())
    say(
        f"Not admitted, by the rule of Appendix A: {', '.join(unsound['survey']) or 'none'}. The rest "
        "of this chapter uses all your surveys."
    )

# %% [markdown]
# ## Beside the paper's Table 3
#
# The printed coefficients come from the paper's own surveys of [MUAC](../book/glossary.md#muac),
# and ours from others, so the diamonds need not agree with our estimates. What can be compared is
# the width of the intervals.
#
# <details class="algebra"><summary>The paper's reference levels</summary>
#
# They are East Africa, GAM under 5%, agriculture, rural, samples of 25, before 2006 and a simple design.
# If your surveys lack one, that feature's diamonds start from a different level.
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


say("Table 9.4 and Table 9.5 hold the numbers, for each model that kept any feature.")
numbered("Table 9.4")
show_model("probit")
numbered("Table 9.5")
show_model("probit-fixed-sd")
theirs = printed.query("method == 'probit' and variable != 'sample_size'")
if len(between):
    half = [1.96 * between[name].median() for name in ("se", "se_clustered")]
    say(
        "For the sample's SD, the paper's median half-width is "
        f"{(theirs['upper'] - theirs['lower']).median() / 2:.3f}. "
        f"Ours is {half[0]:.3f} with ordinary errors and {half[1]:.3f} with clustered ones."
    )
    widening, most = half[1] / half[0], np.sqrt(8 * 100)
    say(
        f"Were the paper's intervals {widening:.0f} times as wide, as ours become "
        f"({title.lower()}, with {number(own.samples / own.surveys)} samples from each), "
        f"{surviving(theirs, widening)} of those {len(theirs)} coefficients would "
        f"stay clear of zero. With the paper's 800 from each, the factor could be as much as about "
        f"{most:.0f}, which would leave {surviving(theirs, most)}."
    )

# %% [markdown]
# The paper does not say that it allowed for shared source surveys, and its intervals are about as
# narrow as independence would make them. How much clustering would widen them depends on its private
# surveys, so the figures above are an illustration and no correction. With the synthetic database,
# our factor is set by the inputs in [Appendix A](reproduction.ipynb#which-conclusions-hold).
#
# ## Where it fails
#
# The category of true GAM is made from the same number that is subtracted to get the error. A
# source survey with a chance excess of cases moves up a category and gets a lower error, so part
# of that coefficient is arithmetic. And a regression of this kind finds company, not causes: a
# region may stand for the teams that measured there.
#
# ## Summary
#
# - The unit of evidence is the source survey, however many samples are drawn from it.
# - With ordinary standard errors, even features that affect nothing can come out as highly
#   significant.
# - A clustered standard error adds up the weighted residuals within each survey before squaring them.
#   It needs many surveys.
#
# ## Exercises
#
# **Exercise 9.1** (think). Copy every row of Table 9.1 a hundred times. What happens to the
# coefficient and to its two standard errors?
#
# <details class="solution"><summary>Show the solution</summary>
#
# The coefficient stays at 2. Each weight is a hundredth of what it was, so the ordinary variance
# falls to 2,000/1,198 × 1/300, and its standard error from 0.82 to 0.07. Each $u_j$ is unchanged, so
# the clustered error moves only with its allowance, from 1.21 to 1.16. Copies add no evidence, and
# only the clustered error knows it.
#
# </details>
#
# **Exercise 9.2** (compute). Give each survey of the study a label, heads or tails, by tossing a
# coin. Do that 20 times, and draw the two p-values of the label. How often is it "significant"?

# %% tags=["hide-cell"]
# The coin affects nothing, so honest p-values spread evenly from 0 to 1, and about 1 in 20 is below
# 0.05. Every one that is below is a false alarm.
# Figure: two rows of p-values, ordinary and clustered, with a dotted line at 0.05.
tosses = np.random.default_rng(seed).choice(["heads", "tails"], (20, study["survey"].nunique()))
gam = study.query("method == 'probit' and indicator == 'gam'")
labelled = [gam.assign(coin=coin[gam["survey"].cat.codes]) for coin in tosses]
fits = pd.concat(bias_regression(rows, variables=["coin"]).screening for rows in labelled)
p = pd.DataFrame({"Ordinary": fits["p"].to_numpy(), "Clustered": fits["p_clustered"].to_numpy()})
axes = sns.stripplot(p, orient="h", jitter=False, alpha=0.5)
axes.axvline(0.05, color="grey", linestyle=":")
axes.set(xlabel="p-value of the coin", ylabel="Standard error")
(p < 0.05).sum().to_frame("Significant")

# %% [markdown]
# **Exercise 9.3** (compute). Add 2 points to every error in the first half of the surveys. Does the
# regression find it?

# %% tags=["hide-cell"]
# The coefficient is 2 plus whatever the halves differed by already, and its clustered limits should
# usually contain 2.
first = study["survey"].cat.codes < study["survey"].nunique() / 2
planted = study.assign(
    half=np.where(first, "planted", "as it was"), bias=study["bias"] + 0.02 * first
)
found = bias_regression(planted, variables=["half"]).coefficients
found.set_index("level")[["coefficient", "lower_clustered", "upper_clustered"]].round(2)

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
# The label means nothing, yet the ordinary limits are clear of zero. The clustered ones, which count
# 37 states and not 29,600 samples, are over ten times as wide and contain it.
#
# </details>
