# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. A Bayesian PROBIT
#
# With 50 children, counting is honest but vague. [PROBIT](../book/glossary.md#probit) is sharp, but
# too sure of itself in the tests of [Chapter 8](frison_study.ipynb). Can one estimator be as sharp
# as the data allow, and no surer?
#
# [Frison et al. (2017)](../book/references.md#frison-2017) and [Bulti et al.
# (2017)](../book/references.md#bulti-2017) both point to a Bayesian PROBIT. The one here, the
# method `bayes`, is **this book's own and has not been peer reviewed**. In a full-size survey, the
# counted [prevalence](../book/glossary.md#prevalence) remains the figure to report.
#
# After this chapter you will be able to:
#
# - derive how earlier surveys, the curve and the count are combined;
# - get the probability that prevalence exceeds a threshold;
# - say where the estimator has been tested, and where it falls short.

# %% tags=["parameters"]
# malnut run bayesian_probit -p survey my_survey.xlsx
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
    chance,
    folded_tables,
    number,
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
    studies,
)
from malnut.evidence import (
    coverage_by_source,
    missed_aims,
    overall,
    stored,
    validate,
)
from malnut.prevalence import PRIORS, bayes_working, case_definition, fit_batch
from malnut.surveys import Shape, synthetic_children
from malnut.teaching import k_by_estimator, survey_or_example

start_chapter("bayesian_probit", globals())

# %% [markdown]
# ## Trust the curve, then the count
#
# Real populations are near the normal curve, but not on it. In a small sample, the gap between
# the count and the curve is mostly chance, and is best ignored. In a large one it is mostly real.
# So the estimate starts on the curve and moves to the count as the sample grows. Figure 11.1 shows
# how fast, for [GAM](../book/glossary.md#gam) and [SAM](../book/glossary.md#sam) by
# [MUAC](../book/glossary.md#muac).

# %% tags=["hide-input"]
rng, sizes, children = (
    np.random.default_rng(seed),
    [25, 50, 100, 200, 400, 800],
    case_definition("children", "muac"),
)
prior = PRIORS["children", "muac"]
batches = (rng.normal(141, 12.5, (200, n, 1)).round() for n in sizes)
weights = [
    fit_batch(x, x < 0, "muac", children, prior).on_count.mean(axis=-1)[::2] for x in batches
]

# %% tags=["remove-input"]
numbered("Figure 11.1")
show_figure(
    results.lines(
        100 * pd.DataFrame(weights, sizes, ["GAM", "SAM"]), "Sample size", "Weight on the count (%)"
    ),
    "The count's weight in synthetic samples of MUAC with a GAM near 10%.",
    "Two curves that rise from about a quarter towards nine tenths.",
)

# %% [markdown]
# ## A scale with a steady error
#
# The [variance](../book/glossary.md#variance) of a count $\hat p$ among $n$ children, $p(1-p)/n$,
# changes with the prevalence. By the [delta method](../book/glossary.md#delta-method) of [Chapter
# 3](probit.ipynb), a function whose slope is in proportion to $1/\sqrt{p(1-p)}$ would cancel that.
# The arcsine transformation is such a function. We call its result the
# [angle](../book/glossary.md#angle) $u$, in radians:
#
# $$
# \begin{aligned}
# u(p) &= \arcsin\sqrt{p}, \\
# u'(p) &= \frac{1}{2\sqrt{p(1-p)}} .
# \end{aligned} \tag{11.1}
# $$
#
# <details class="algebra"><summary>Why the angle has that slope</summary>
#
# Turned round, the definition is $p = \sin^2 u$, and so $1 - p = \cos^2 u$. The slope of $p$
# against $u$ is $2 \sin u \cos u = 2\sqrt{p(1-p)}$. That of $u$ against $p$ is one over this.
#
# </details>
#
# Put that slope into equation 3.2:
#
# $$
# \begin{aligned}
# \mathrm{Var}\,u(\hat p) &\approx \frac{1}{4p(1-p)}\cdot\frac{p(1-p)}{n} \\
# &= \frac{1}{4n} .
# \end{aligned} \tag{11.2}
# $$
#
# The prevalence has gone, so one number can describe an error at any prevalence. The way back from
# an angle is $p = \sin^2 u$. The approximation is rough where few cases are expected, as Exercise
# 11.2 shows.
#
# ## What earlier surveys say
#
# Table 11.1 holds the [prior](../book/glossary.md#prior), for MUAC and for
# [WHZ](../book/glossary.md#whz). It has four constants.
#
# - Earlier surveys have a typical [SD](../book/glossary.md#standard-deviation-sd), $s_0$.
# - That SD is worth as much as one measured on $\nu$ children.
# - A population's true angle differs from that of its own normal curve by a **misfit**, whose SD
#   among populations is $\tau$.
# - Real lower tails are heavier than normal, so for SAM a constant is added to the curve's angle.

# %% tags=["remove-input"]
numbered("Table 11.1")
show_table(
    pd.DataFrame(
        [
            (index.upper(), p.sd, p.strength, p.misfit, p.tail)
            for (who, index), p in PRIORS.items()
            if who == "children"
        ],
        columns=["Index", "Typical SD", "Worth this many children", "Misfit", "Added for SAM"],
    ),
    "The constants for children. Each is a mean or a spread over the public surveys; none was "
    "adjusted to improve a test.",
    "priors",
    {"Worth this many children": 1, "Misfit": 4, "Added for SAM": 5},
)
low, high = np.sin(np.arcsin(np.sqrt(0.1)) + np.array([-1, 1]) * prior.misfit) ** 2
say(
    "Where the curve of MUAC says 10%, a misfit of one SD either way means a true prevalence of "
    f"{percent(low)} or {percent(high)}."
)

# %% [markdown]
# ## The method
#
# We build it for GAM on a made-up simple random sample of 25 arms. Their mean $\bar x$ is 140 mm
# and their SD $s$ is 12 mm. Four are below 125, so the count $\hat p$ is 16%.

# %%
arms = np.array([119, 120, 121, 124, 125, 133, 134, 135, 136, 138, 139, 139, 140])
arms = np.append(arms, [141, 142, 143, 146, 148, 148, 149, 152, 153, 153, 158, 164])
n, count = len(arms), np.mean(arms < 125)
prior = PRIORS["children", "muac"]
s0, nu, tau = prior.sd, prior.strength, prior.misfit

# %% [markdown]
# ### Step 1. A compromise SD, and its curve
#
# The sample's $s^2$ is a sum of squared distances divided by $n - 1$. Treat the prior as $\nu$ more
# children, each with the squared distance $s_0^2$, and pool them all:
#
# $$
# \tilde s^2 = \frac{(n-1)\,s^2 + \nu\,s_0^2}{n - 1 + \nu} . \tag{11.3}
# $$
#
# So the sample's own SD has the share $k = (n-1)/(n-1+\nu)$, which grows towards 1.
#
# <details class="algebra"><summary>Why this is Bayes' rule, and where ν comes from</summary>
#
# Bayes' rule multiplies the prior by the [likelihood](../book/glossary.md#likelihood). The
# likelihood of a true SD $\sigma$ in a normal sample is in proportion to
#
# $$
# \sigma^{-(n-1)}\,\exp\!\left(-\frac{(n-1)\,s^2}{2\sigma^2}\right) .
# $$
#
# Give the prior the same form, with $\nu$ for $n - 1$ and $s_0$ for $s$. Multiplying the two adds
# the powers and adds the sums of squares. The product has that form again, with $n - 1 + \nu$ and
# $\tilde s$, and it is highest at $\sigma = \tilde s$.
#
# In Chapter 3, an SD from $\nu$ children had the variance $\sigma^2/2\nu$. Its logarithm has the
# slope $1/\sigma$, and so by equation 3.2 the variance $1/2\nu$. Set that equal to $V$, the
# variance of the logarithms of the earlier surveys' SDs, and $\nu = 1/2V$. The more they differ,
# the less they count. The library holds $\nu$ to 100 at most, and takes $\log s_0$ as the mean of
# those logarithms.
#
# </details>
#
# The curve's prevalence, which we call $\pi$, follows as in equation 3.1, at the cut-off $c'$ that
# [Chapter 10](rounding.ipynb) finds from the rounding. For these whole millimetres it is 124.5.
#
# $$
# \pi = \Phi\!\left(\frac{c' - \bar x}{\tilde s}\right) . \tag{11.4}
# $$

# %%
k = (n - 1) / (n - 1 + nu)
sd = np.sqrt(k * arms.var(ddof=1) + (1 - k) * s0**2)
curve = stats.norm.cdf((124.5 - arms.mean()) / sd)
np.array([k, sd, curve])

# %% [markdown]
# ### Step 2. The weight on the count
#
# The count and the curve disagree. How much of that could be chance? Multiply PROBIT's variance
# (equation 3.4) by the angle's squared slope. It becomes $(A + B)/n$, where $A$ comes from the mean
# and $B$ from the SD. With $z = \Phi^{-1}(p)$,
#
# $$
# A = \frac{\varphi(z)^2}{4p(1-p)}, \quad B = \frac{z^2}{2}\,A . \tag{11.5}
# $$
#
# The count comes from the same children, so it has all of the curve's error and some more of its
# own. Its variance is $1/4n$ in all. The part that is its own, and that opens a gap between the
# two, is therefore $W/n$, with
#
# $$
# W = \tfrac14 - A - B . \tag{11.6}
# $$
#
# <details class="algebra"><summary>Why the variances can be subtracted</summary>
#
# Write the count as the curve plus a gap. In a large sample from a normal population, no estimate
# is steadier than the curve with the sample's own mean and SD. If the gap were correlated with the
# curve's error, we could use it to predict that error and take some away, and so make a steadier
# one. So they are uncorrelated, and their variances add up to the count's:
#
# $$
# \frac{A + B}{n} + \frac{W}{n} = \frac{1}{4n} .
# $$
#
# The library uses this $W$ with the compromise SD too, which is an approximation.
#
# </details>
#
# We do not know $p$, so in this step we work these out at $\pi$.


# %%
def parts(p):
    z = stats.norm.ppf(p)
    A = stats.norm.pdf(z) ** 2 / (4 * p * (1 - p))
    B = A * z**2 / 2
    return A, B, 1 / 4 - A - B


A, B, W = parts(curve)
np.array([A, B, W])

# %% [markdown]
# So the gap has two parts: the misfit, with the variance $\tau^2$, and chance, with $W/n$. We want
# to add the first to the curve and leave out the second, but we see only their sum. Bayes' rule
# shares it out in proportion to the variances, which gives the misfit the share
#
# $$
# w = \frac{\tau^2}{\tau^2 + W/n} . \tag{11.7}
# $$
#
# <details class="algebra"><summary>The weight from Bayes' rule</summary>
#
# Call the gap $g$ and the misfit $\delta$, both as angles. The prior for $\delta$ is a normal curve
# round 0. The likelihood is a normal curve for the chance part, $g - \delta$. Their product is in
# proportion to
#
# $$
# \exp\!\left(-\frac{\delta^2}{2\tau^2} - \frac{(g - \delta)^2}{2W/n}\right) .
# $$
#
# This is another normal curve in $\delta$. At its centre the bracket has no slope, so
#
# $$
# \frac{\delta}{\tau^2} = \frac{g - \delta}{W/n} .
# $$
#
# Solving for the misfit gives $\delta = w\,g$.
#
# </details>
#
# The estimate $\tilde p$ goes that share of the way from the curve to the count. The weight was
# found for angles, but the library applies it to the prevalences themselves:
#
# $$
# \tilde p = \pi + w\,(\hat p - \pi) . \tag{11.8}
# $$

# %%
w = tau**2 / (tau**2 + W / n)
estimate = curve + w * (count - curve)
np.array([w, estimate])

# %% [markdown]
# ### Step 3. The error and the interval
#
# The estimate has three independent errors: the curve's own, the share $w$ of the count's chance
# part that we let in, and the share $1 - w$ of the misfit that we left out. Square the shares and
# add the variances. As an angle, the [standard error](../book/glossary.md#standard-error-se) is
# given by
#
# $$
# \begin{aligned}
# \mathrm{SE}^2 = {} & \frac{A + rB + w^2\,W}{n} \\
# & + (1-w)^2\,\tau^2 ,
# \end{aligned} \tag{11.9}
# $$
#
# with $A$, $B$ and $W$ now worked out at $\tilde p$. The factor $r$ is there because the prior
# steadies the SD. The curve keeps only the share $k$ of $B$, while the count gets no such help. So
# the library blends the two: $r = (1-w)\,k + w$.
#
# <details class="algebra"><summary>How exact is r?</summary>
#
# Think of many populations like the earlier ones. The compromise SD rests on $n - 1 + \nu$ children
# in place of $n - 1$, so its variance is $k$ times that of $s$. It contains $k$ times the error of
# $s$, so their covariance has the factor $k$ too. The estimate takes $1 - w$ of the compromise's
# error through the curve, and $w$ of the error of $s$ through the count. In units of $B/n$, that
# has the variance
#
# $$
# \begin{aligned}
# & (1-w)^2\,k + 2w(1-w)\,k + w^2 \\
# & \quad = (1 - w^2)\,k + w^2 .
# \end{aligned}
# $$
#
# The library's $r$ has $w$ where this has $w^2$. The two agree when $w$ is 0 or 1. In between, the
# library's is the larger, and errs towards a wider interval.
#
# </details>
#
# The limits are set as angles, kept between 0 and a right angle, and turned back. As for the count
# in [Chapter 2](classic.ipynb), Student's $t$ takes the place of 1.96, here with $n - 1$ [degrees
# of freedom](../book/glossary.md#degrees-of-freedom):
#
# $$
# \sin^2\!\big(u(\tilde p) \pm t\,\mathrm{SE}\big) . \tag{11.10}
# $$

# %%
A, B, W = parts(estimate)
r = (1 - w) * k + w
se = np.sqrt((A + r * B + w**2 * W) / n + (1 - w) ** 2 * tau**2)
u, t = np.arcsin(np.sqrt(estimate)), stats.t.ppf(0.975, n - 1)
np.sin([u, u - t * se, u + t * se]) ** 2

# %% [markdown]
# The probability that GAM is above a threshold is the area of the same $t$ curve beyond the
# threshold's angle. For 10%, it is

# %%
round(stats.t.sf((np.arcsin(np.sqrt(0.1)) - u) / se, n - 1), 4)

# %% [markdown]
# The library gives the same estimate, limits and probability.

# %%
small = malnut.read_survey(pd.DataFrame({"muac": arms}))
found = malnut.estimate(small, method="bayes", thresholds=[0.1])
found[["estimate", "lower", "upper", "above_10"]].to_numpy()[0]

# %% [markdown]
# ### Step 4. What a real survey adds
#
# **The design.** Means, SDs and shares use any [sampling weights](../book/glossary.md#sampling-weight)
# $a_j$, and $n$ gives way to three [effective sample sizes](../book/glossary.md#effective-sample-size).
# The first allows only for the weights. The others, for the mean and the count, also allow for the
# [clusters](../book/glossary.md#cluster), through the standard errors of equation 2.3:
#
# $$
# \begin{aligned}
# n_a &= \Big(\sum a_j\Big)^2 \Big/ \sum a_j^2 , \\
# n_x &= \min\!\big(n_a,\; s^2/\mathrm{SE}_{\bar x}^2\big) , \\
# n_p &= \min\!\Big(n_a,\; \frac{n_a}{n_a - 1}\,\hat p(1-\hat p)/\mathrm{SE}_{\hat p}^2\Big) .
# \end{aligned} \tag{11.11}
# $$
#
# Step 1 takes $n_x$ for $n$. Step 2 takes $n_a$, because differences between clusters move the curve
# and the count together. Step 3 has clusters minus [strata](../book/glossary.md#stratum) as its degrees
# of freedom, and blends the other two:
#
# $$
# \frac{1}{n} = \frac{1-w}{n_x} + \frac{w}{n_p} . \tag{11.12}
# $$
#
# **[Oedema](../book/glossary.md#oedema).** Children who have it are left out of steps 1 to 3, and then
# counted as severe cases. If their share is $o$, the estimate is
#
# $$
# q = o + (1 - o)\,\tilde p . \tag{11.13}
# $$
#
# **SAM** takes the same steps, once the constant $h$ of Table 11.1 has been added to the angle of its
# own curve $\pi_s$:
#
# $$
# \pi = \sin^2\!\big(u(\pi_s) + h\big) . \tag{11.14}
# $$
#
# It is never allowed above GAM, and [MAM](../book/glossary.md#mam) is GAM minus SAM.
#
# <details class="algebra"><summary>Your own earlier surveys, and older people</summary>
#
# Earlier surveys, given as `sd`, set $s_0$. With five or more, their spread sets $\nu$ too.
#
# Older people have no prior for the SD and no constant for SAM, and their oedema is not counted. The
# curve is fitted to log MUAC, because adults' arms are [skewed](../book/glossary.md#skewness), and
# $\tau$ is the children's.
#
# </details>
#
# <details class="algebra"><summary>The error with oedema, and that of MAM</summary>
#
# The total $q$ has the slope $1 - o$ against $\tilde p$, and $1 - \tilde p$
# against $o$. Turn SE back from an angle, and apply equation 3.2 to each. With $n_o$ as the
# effective sample size for oedema,
#
# $$
# \begin{aligned}
# \mathrm{Var}\,q = {} & (1-o)^2\;4\tilde p(1-\tilde p)\,\mathrm{SE}^2 \\
# & + (1-\tilde p)^2\;o(1-o)/n_o .
# \end{aligned}
# $$
#
# Dividing by $4q(1-q)$ gives the squared SE of $q$ as an angle, for equation 11.10.
#
# MAM is a difference of two areas. So its $A$ has the difference between GAM's and SAM's
# $\varphi(z)$ in place of $\varphi(z)$, and its $B$ has the difference in $z\,\varphi(z)$. It
# borrows GAM's weight and effective sample sizes. Oedema is never MAM, so there
# $q = (1 - o)\,\tilde p$, and the second term has $\tilde p^2$ for $(1-\tilde p)^2$.
#
# </details>
#
# <details class="algebra"><summary>Which parts are Bayesian?</summary>
#
# Steps 1 and 2 are, in a large-sample approximation. There is no
# prior for the mean, so a fall in the mean is taken at face value; an emergency that widens the SD
# or the tail is still understated in a small sample. The constants are estimated from earlier
# surveys and then taken as known, which is called empirical Bayes. The effective sample sizes,
# Student's $t$ and the counting of oedema are not Bayesian. The interval and the probabilities are
# therefore approximate, and are justified by the tests below.
#
# </details>
#
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, thresholds=[0.1], seed=seed)

# %% tags=["remove-input"]
show_survey(data)
own = pick(estimates, "bayes")
if pd.notna(own.estimate):
    working = bayes_working(data, index)
    is_log = PRIORS[data.population, index].logarithmic
    decimals = 2 if index == "muac" and not is_log else 3
    steps = {
        "Effective sample size of the mean": working["n_mean"].map(number),
        "Mean": working["mean"].apply(number, decimals=decimals),
        "The sample's SD": working["sd"].apply(number, decimals=decimals),
        "SD used (equation 11.3)": working["sd_used"].apply(number, decimals=decimals),
        "Real cut-off": working["cut_off"].apply(number, decimals=decimals),
        "Curve (equation 11.4)": working["curve"].apply(percent, decimals=2),
        "Count, oedema aside": working["count"].apply(percent, decimals=2),
        "Weight on the count (equation 11.7)": working["weight"].apply(number, decimals=3),
        "Oedema counted as SAM": working["oedema"].apply(percent, decimals=2),
        "Estimate (equation 11.8, with oedema)": working["estimate"].apply(percent, decimals=2),
        "Its SE, as an angle": working["error"].apply(number, decimals=4),
    }
    say(
        f"Table 11.2 takes the survey through those steps. For GAM, the count gets "
        f"{percent(working['weight'][0], 0)} of the weight."
    )
    numbered("Table 11.2")
    show_table(
        pd.DataFrame(
            [(step, *pair) for step, pair in steps.items()], columns=["Step", "GAM", "SAM"]
        ),
        f"The Bayesian PROBIT by {index.upper()} in {data.name}, step by step.",
        "working",
        data=working,
        folded=True,
        notes=[
            "The mean, the SDs and the cut-offs are those of log MUAC."
            if is_log
            else "SAM's curve includes the constant of Table 11.1."
        ],
    )
text = (
    f"GAM by {index.upper()} is {prevalence(pick(estimates, 'classic'))} counted, and "
    f"{prevalence(own)} by the Bayesian PROBIT."
)
if pd.notna(own.above_10):
    text += f" By the latter, the probability that it exceeds 10% is {chance(own.above_10)}."
say(text, kind="key")
say("Table 11.3 sets it beside the count and plain PROBIT.")
numbered("Table 11.3")
show_estimates(estimates, f"Prevalence in {data.name}.", "estimates", folded=survey is None)

# %% [markdown]
# ## Does it hold?
#
# From each public survey we drew 2,000 samples of each size: 25 clusters in proportion to size,
# then children, both with replacement. The truth is the whole survey's count, oedema included.
# These results are stored, and use the surveys [admitted for their
# quality](reproduction.ipynb#which-conclusions-hold).
#
# **Each source counts once**, even the 37 states of one Nigerian survey, and **was left out of the
# constants** for its own test. Error is the [root mean squared
# error](../book/glossary.md#root-mean-squared-error).
#
# Figure 11.2 shows the interval's [coverage](../book/glossary.md#coverage-of-an-interval), which
# should be 95%. Figure 11.3 divides the estimator's error by that of the other two methods, so
# below 1 it is the more accurate. Table 11.4 and Table 11.5 hold the numbers, and Table 11.6
# the aims that it missed.

# %% tags=["remove-input"]
tests = stored("bayes")
everyone = tests[tests["oedema"]]
main = everyone[everyone["admitted"]]
summaries = {name.upper(): overall(rows) for name, rows in main.groupby("index")}
wide = {
    name: summary.assign(indicator=summary["indicator"].str.upper())
    .query("indicator != 'MAM'")
    .pivot(index="sample_size", columns="indicator")
    for name, summary in summaries.items()
}
held = {
    name: 100 * rows["coverage"].join(rows["worst_coverage"].add_suffix(", worst survey"))
    for name, rows in wide.items()
}
errors = {
    name: rows["against_classic"]
    .add_suffix(", over count's")
    .join(rows["against_probit"].add_suffix(", over PROBIT's"))
    for name, rows in wide.items()
}
numbered("Figure 11.2", "Figure 11.3", "Table 11.4", "Table 11.5", "Table 11.6")
show_figure(
    results.lines(held, "Sample size", "Coverage (%)", reference=95),
    "How often the 95% interval held in the admitted public surveys, on average and at worst.",
    "Average coverage is near 95%, except for SAM by WHZ, which is lower. The worst surveys are "
    "far below.",
)
show_figure(
    results.lines(errors, "Sample size", "Ratio of errors", reference=1),
    "The Bayesian PROBIT's error over the count's and over PROBIT's, in the same samples.",
    "Every line is below 1. Those against the count rise towards 1 as the sample grows.",
)
for name, summary in summaries.items():
    caption = (
        f"{name}, in {summary['surveys'].max()} admitted surveys from "
        f"{summary['sources'].max()} sources."
    )
    studies.show_validation(summary, caption, f"test_{name.lower()}", folded=True)
missed = {name: missed_aims(summary) for name, summary in summaries.items()}
show_table(
    pd.DataFrame(
        [(name, miss) for name, misses in missed.items() for miss in misses or ["none"]],
        columns=["Index", "Missed"],
    ),
    f"Where it missed our aims: {sum(map(len, missed.values()))} times, listed here.",
    "missed_aims",
    notes=[
        "We aimed for a coverage of 93 to 97% for GAM and SAM; an error no larger than the count's or "
        "PROBIT's at any size; and at n = 50, an error at most 0.85 of the count's for GAM and 0.75 "
        "for SAM."
    ],
    folded=True,
)

# %% [markdown]
# An average hides how much the sources differ. Table 11.7 gives each its own row.

# %% tags=["remove-input"]
sources = coverage_by_source(main)
numbered("Table 11.7")
show_table(
    sources.assign(index=sources["index"].str.upper()).set_axis(
        ["Index", "Source", "Surveys", "GAM", "SAM"], axis=1
    ),
    "How often the 95% interval held in each source, over samples of 25 to 200.",
    "by_source",
    dict.fromkeys(["GAM", "SAM"], lambda share: percent(share, 0)),
    data=sources,
    folded=True,
)
severe = main.query("index == 'whz' and indicator == 'sam'")
is_nigerian = severe["survey"].str.startswith("nigeria")
spread = sources.query("index == 'whz'")["sam"].sem()
worst = main.loc[main.query("indicator != 'mam'")["coverage_bayes"].idxmin()]
say(
    f"For SAM by WHZ it held {percent(severe[is_nigerian]['coverage_bayes'].mean(), 0)} of the "
    f"time in the Nigerian states, and {percent(severe[~is_nigerian]['coverage_bayes'].mean(), 0)} "
    f"in the {severe[~is_nigerian]['survey'].nunique()} other surveys. The worst case was "
    f"{percent(worst['coverage_bayes'], 0)}, for {worst['indicator'].upper()} by "
    f"{worst['index'].upper()} at n = {worst['sample_size']} in {worst['survey']}. With "
    f"{summaries['WHZ']['sources'].max()} sources, the averages are themselves uncertain: that for "
    f"SAM by WHZ has a standard error of {points(spread, 0)}."
)

# %% [markdown]
# Table 11.8 and its lettered companions repeat the test on other sets of surveys, the last of them
# [synthetic](../book/glossary.md#synthetic). Three public sources had no part in the built-in prior
# or in the estimator's form. Its interval holds in them, so they are kept as a test and not fitted.
# For SAM, plain PROBIT has the smaller error in them.
#
# <details class="algebra"><summary>The prior beside 701 other surveys</summary>
#
# The prior's SD of MUAC, 13.0 mm, lies within the 10.5 to 14.4 mm that held 95% of 701 surveys
# ([Bilukha and Kianian 2023](../book/references.md#bilukha-2023)). Its strength lets the SD stray
# about twice as far as that range, so it is a cautious prior.
#
# </details>

# %% tags=["remove-input"]
database = malnut.synthetic_surveys(100, like="dale", seed=seed)
others = {
    "MUAC in full, with the surveys that were not admitted": everyone.query("index == 'muac'"),
    "WHZ in full": everyone.query("index == 'whz'"),
    "Both indices together, admitted surveys": main,
    "MUAC in full, admitted surveys": main.query("index == 'muac'"),
    "MUAC, all surveys, with oedema ignored as in Frison's study": tests[~tests["oedema"]],
    "The built-in prior on Liberia, Burundi and a screening, which had no part in it": stored(
        "bayes_unseen"
    ),
    "Two surveys of older people, which set no constant": stored("bayes_older"),
    "MUAC in 100 synthetic surveys, 500 samples each": validate(
        database,
        "muac",
        leave_out=False,
        replicates=500,
        seed=seed,
    ),
}
numbered("Table 11.8")
for position, (title, rows) in enumerate(others.items(), start=1):
    studies.show_validation(overall(rows), f"{title}.", f"test_{position}", folded=True)

# %% [markdown]
# ## A low estimate of SAM is too low
#
# You never know the truth, only your estimate. So we sort the samples by their **estimate**, and ask
# what the truth was. In Figure 11.4 a method that you could take at its word would lie on the
# diagonal. Table 11.9 and Table 11.10 add how often the truth fell outside each limit.

# %% tags=["remove-input"]
seen = stored("calibration")
numbered("Figure 11.4", "Table 11.9", "Table 11.10")
show_figure(
    studies.calibration_panels(seen.query("sample_size == 50")),
    "The true SAM against its estimate, in samples of 50 from the admitted public surveys.",
    "Both methods lie above the diagonal at low estimates, and below it at high ones.",
)
for name, rows in seen.groupby("index"):
    with folded_tables():
        studies.show_calibration(
            rows, f"SAM by {name.upper()}, by its estimate.", f"calibration_{name}"
        )
say(*studies.low_estimates_in_words(seen))

# %% [markdown]
# A sample that looks healthy was partly lucky, and one that looks dire partly unlucky. That is true
# of both methods. But under 1% the Bayesian interval is also too short: the truth is above it far
# more often than the 2.5% that it allows. The count's upper limit holds there, and its lower limit
# fails at high estimates instead.
#
# <details class="algebra"><summary>Sorted by the truth, it looks the other way</summary>
#
# Sorted by the truth, the estimator would seem to overstate a rare SAM, as anything that leans on
# earlier surveys must. That is no guide to what your own result means.
#
# </details>
#
# **Never conclude from a small
# sample that SAM is rare.** For a caseload, pool areas and use the count with its limits.
#
# ## What it buys
#
# **A smaller sample.** A count's error falls with the square root of its size. So if this
# estimator's error is $R$ times the count's, a count needs $n/R^2$ children. Table 11.11 does this
# for the ratios of Figure 11.3.

# %% tags=["remove-input"]
worth = pd.concat(summary.assign(Index=name) for name, summary in summaries.items()).query(
    "indicator != 'mam'"
)
worth = worth.assign(
    Indicator=worth["indicator"].str.upper() + " by " + worth["Index"],
    count=worth["sample_size"] / worth["against_classic"] ** 2,
)
worth = worth.pivot(index="Indicator", columns="sample_size", values="count").rename(
    columns="In place of {}".format
)
numbered("Table 11.11")
show_table(
    worth.reset_index(),
    "The children that a count needs to match the Bayesian PROBIT.",
    "worth",
    dict.fromkeys(worth.columns, 0),
)

# %% [markdown]
# **A narrower interval for [K](../book/glossary.md#incidence-correction-factor-k), in synthetic
# programmes.** In Table 11.12 we calibrate a K known to be 10, as in [Chapter
# 17](k_calibration.ipynb), with SAM by MUAC from samples of synthetic surveys. This does not test a
# SAM under 1%, where the interval is too short. So use the count for a real K.

# %%
ks = pd.concat(k_by_estimator(database, n, seed=seed).assign(n=n) for n in (100, 200, 500))

# %% tags=["remove-input"]
numbered("Table 11.12")
show_table(
    ks.assign(method=ks["method"].map(METHOD_NAMES))[
        ["n", "method", "fold", "coverage", "no_k"]
    ].set_axis(
        ["n", "SAM from", "Upper limit over lower", "Contains the true K", "Gives no K"], axis=1
    ),
    "The interval for 1 + K in synthetic programmes; widths are medians over the samples that "
    "had a case.",
    "k",
    {"Upper limit over lower": 1, "Contains the true K": percent, "Gives no K": percent},
    folded=True,
)

# %% [markdown]
# The gain is largest in the smallest samples, and fades as the count takes over. It is well short
# of what plain PROBIT's narrow intervals promise, because those leave out the misfit.
#
# ## Where it fails
#
# - **Coverage is an average over populations.** In one whose tail is unusually far from the curve
#   it is much lower, as the worst surveys of Figure 11.2 show. A small sample cannot tell you that
#   you are in one.
# - **The evidence is thin.** It comes from a handful of sources, and the estimator's form was
#   chosen, from a few tried, with these surveys in view. Expect it to do somewhat worse elsewhere.
# - **It is [biased](../book/glossary.md#bias) towards the usual.** An emergency that widens the SD
#   or the tail is understated in a small sample, and a narrow population overstated.
# - **MAM's interval is too narrow**, slightly on average and badly in some surveys; see Table 11.4
#   and Table 11.5.
# - **The misfit includes the source surveys' chance error**, which errs towards wide intervals.
#
# ## Summary
#
# - The estimator starts from a curve with a prior SD, and leans on the count as the sample grows.
#   The count's weight is the misfit's share of the variance of the gap between them.
# - Its interval includes the curve's misfit. It comes close to 95% for GAM, and falls short for
#   SAM by WHZ.
# - An estimate of SAM under 1% is too low on average, so it should not set a caseload.
# - Use it in small samples, say that it is not peer reviewed, and give the count beside it.
#
# ## Exercises
#
# **Exercise 11.1** (think). What do equations 11.7 to 11.9 become if $\tau = 0$? And if $\tau$ is
# very large?
#
# <details class="solution"><summary>Show the solution</summary>
#
# With no misfit, $w = 0$. The estimate is the curve, and $\mathrm{SE}^2 = (A + kB)/n$ is PROBIT's
# variance with a steadier SD. With a very large misfit, $w$ and $r$ go to 1 and the misfit that is
# left goes to 0. The estimate is the count, and $\mathrm{SE}^2 = (A + B + W)/n = 1/4n$.
#
# </details>
#
# **Exercise 11.2** (compute). Equation 11.2 is an approximation. Simulate counts among 50 children,
# at prevalences from 0.5% to 30%, and draw the variance of their angles over $1/4n$. Where is it
# poor?

# %% tags=["hide-cell"]
# It is fair from about 10%, or five expected cases. With fewer it can be out by half or more.
# Figure: a ratio that peaks near 1.7 at a prevalence of 2 or 3%, and then settles towards 1.
p = np.arange(1, 61) / 200
counts = np.random.default_rng(seed).binomial(50, p, (20_000, 60)) / 50
ratio = np.arcsin(np.sqrt(counts)).var(axis=0) * 4 * 50
axes = sns.lineplot(x=100 * p, y=ratio)
axes.set(xlabel="Prevalence (%)", ylabel="Variance of the angle over 1/4n")
pd.DataFrame({"Ratio": ratio}, 100 * p).loc[[0.5, 2, 10, 30]].round(2)

# %% [markdown]
# **Exercise 11.3** (compute). Give the estimator a very large synthetic sample from a skewed
# population. For SAM, does it follow the curve or the count?

# %% tags=["hide-cell"]
# It follows the count. With 20,000 children, W/n is tiny beside the misfit, so w is nearly 1.
large = synthetic_children(800, 25, muac=Shape(141, 12.5, skewness=0.7), seed=seed)
three = malnut.estimate(malnut.read_survey(large), seed=seed)
three.loc[three["indicator"] == "sam", ["method", "estimate"]].round(4)

# %% [markdown]
# **Exercise 11.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Draw 50 of its arms at random, then 200, then all, and follow the working for GAM
# with `bayes_working`. Does the count's weight grow as in Figure 11.1?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
# from malnut.prevalence import bayes_working
#
# arms = malnut.read_survey("kabul").data[["muac"]].dropna()
# for n in (50, 200, len(arms)):
#     sample = malnut.read_survey(arms.sample(n, random_state=1))
#     gam = bayes_working(sample).loc[0]
#     print(f"n = {n}: curve {gam['curve']:.1%}, count {gam['count']:.1%},")
#     print(f"  weight {gam['weight']:.2f}, estimate {gam['estimate']:.1%}")
# ```
#
# ```text
# n = 50: curve 12.6%, count 18.0%,
#   weight 0.44, estimate 15.0%
# n = 200: curve 8.8%, count 11.0%,
#   weight 0.74, estimate 10.4%
# n = 873: curve 9.2%, count 10.9%,
#   weight 0.93, estimate 10.8%
# ```
#
# Yes. The count among these 50 is high by chance, and the curve holds it back. In the whole survey
# the curve is too low, and the count corrects it. This is no fair test, since `kabul` helped to set
# the prior.
#
# </details>
