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
# A team can measure only 50 children. If it counts the cases, the estimate is correct on average,
# but its interval is very wide. If it uses [PROBIT](../book/glossary.md#probit), the interval is
# narrower. But [Chapter 8](frison_study.ipynb) showed that PROBIT's 95% interval contains the truth
# less than 95% of the time. Can one method be more precise than the count, and still give an
# interval that we can trust?
#
# This chapter builds such a method. It is *Bayesian*, which means that it combines the new sample
# with what earlier surveys have shown. [Frison et al. (2017)](../book/references.md#frison-2017)
# and [Bulti et al. (2017)](../book/references.md#bulti-2017) both mention a Bayesian PROBIT. The
# method here, called `bayes` in the book's Python library, is **this book's own, and has not been
# peer reviewed**. For a full-size survey, you should still report the counted
# [prevalence](../book/glossary.md#prevalence).
#
# After this chapter you will be able to:
#
# - combine earlier surveys, the normal curve and the count into one estimate;
# - calculate the probability that prevalence is above a threshold;
# - say how the method was tested, and when you should not use it.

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
# ## A weighted mean of PROBIT and the count
#
# One sample gives us two estimates of prevalence. In this chapter, *the count* is the proportion of
# the children who are below the cut-off. Some tables and figures call it "Classic". *The curve* is
# PROBIT's estimate: the area of a normal curve below the cut-off. The two estimates differ for two
# reasons.
#
# - **Sampling error.** By chance, the sample has more cases or fewer cases than the population
#   would lead us to expect. This error becomes smaller as the sample grows.
# - **Model error.** A real population is never exactly normal, so its true prevalence differs from
#   the area under its normal curve. This error stays the same however large the sample is.
#
# In a small sample, most of the difference is sampling error, so the curve is the better estimate.
# In a large sample, most of the difference is model error, so the count is the better estimate. The
# Bayesian PROBIT is therefore a weighted mean of the two.
#
# Figure 11.1 shows how the weight on the count grows with the sample size. It has one line for
# [GAM](../book/glossary.md#gam) and one for [SAM](../book/glossary.md#sam), both by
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
    "The weight on the count, in synthetic samples of MUAC with a GAM near 10%.",
    "Two curves that rise from about a quarter towards nine tenths.",
)

# %% [markdown]
# ## The arcsine transformation
#
# To choose the weight, we must compare the sizes of the two errors. There is a difficulty. Write
# $p$ for the true prevalence, and $\hat p$ for the count in a sample of $n$ children. The
# [variance](../book/glossary.md#variance) of the count is $p(1-p)/n$, so it depends on the
# prevalence. We would like a scale on which the variance is the same at every prevalence.
#
# The [arcsine transformation](../book/glossary.md#arcsine-transformation) gives such a scale. Take
# the square root of the prevalence, and then the inverse sine (arcsine) of that root, in radians.
# We call the result $u$, and say that it is *on the arcsine scale*. For example, a prevalence of
# 10% becomes $\arcsin\sqrt{0.1} = 0.322$. Here are the transformation and its slope $u'$:
#
# $$
# \begin{aligned}
# u(p) &= \arcsin\sqrt{p}, \\
# u'(p) &= \frac{1}{2\sqrt{p(1-p)}} .
# \end{aligned} \tag{11.1}
# $$
#
# <details class="algebra"><summary>The slope of the arcsine transformation</summary>
#
# Solve the definition for $p$. This gives $p = \sin^2 u$, and so $1 - p = \cos^2 u$. The slope of
# $p$ against $u$ is $2 \sin u \cos u = 2\sqrt{p(1-p)}$. The slope of $u$ against $p$ is 1 divided
# by that slope.
#
# </details>
#
# By the [delta method](../book/glossary.md#delta-method) of [Chapter 3](probit.ipynb), a
# transformation multiplies a variance by the square of its slope (equation 3.2). So the variance of
# the count on the arcsine scale is
#
# $$
# \begin{aligned}
# \mathrm{Var}\,u(\hat p) &\approx \frac{1}{4p(1-p)}\cdot\frac{p(1-p)}{n} \\
# &= \frac{1}{4n} .
# \end{aligned} \tag{11.2}
# $$
#
# The prevalence cancels, and the variance depends only on the sample size. So, on this scale, one
# number can describe an error at any prevalence. To transform a value back to a prevalence, use
# $p = \sin^2 u$. Equation 11.2 is a poor approximation when fewer than about five cases are
# expected, as Exercise 11.2 shows.
#
# ## The prior: what earlier surveys show
#
# The [prior](../book/glossary.md#prior) is what we know before we see the new sample. Our prior has
# four constants, which we estimated from real [public
# surveys](../book/your_data.md#public-surveys-to-practise-on). They are stored in the library, so
# we call them the *built-in prior*.
#
# - $s_0$ is the typical [SD](../book/glossary.md#standard-deviation-sd) of the measurements in
#   earlier surveys.
# - $\nu$ (nu) is the *prior sample size*. We trust $s_0$ as much as an SD that was measured on
#   $\nu$ children.
# - $\tau$ (tau) is the SD of the model error, on the arcsine scale. It shows how far the true
#   prevalence of a population usually is from the area under that population's normal curve.
# - $h$ is a correction for SAM, also on the arcsine scale. Real populations usually have more very
#   thin children than a normal curve predicts, so we add $h$ to the curve's SAM.
#
# Table 11.1 gives these constants for MUAC and for [WHZ](../book/glossary.md#whz).

# %% tags=["remove-input"]
constants = pd.DataFrame(
    [
        (index.upper(), p.sd, p.strength, p.misfit, p.tail)
        for (who, index), p in PRIORS.items()
        if who == "children"
    ],
    columns=["Index", "Typical SD", "Worth this many children", "Misfit", "Added for SAM"],
)
decimals = {"Prior sample size, ν": 1, "SD of the model error, τ": 4, "Correction for SAM, h": 5}
numbered("Table 11.1")
show_table(
    constants.set_axis(["Index", "Typical SD, s₀", *decimals], axis=1),
    "The prior for children. Each constant was calculated from the public surveys. None was "
    "adjusted to improve the result of a test.",
    "priors",
    decimals,
    data=constants,
    notes=["The typical SD is in mm for MUAC, and in z-scores for WHZ."],
)
low, high = np.sin(np.arcsin(np.sqrt(0.1)) + np.array([-1, 1]) * prior.misfit) ** 2
say(
    "To see what τ means, suppose that the normal curve of a population's MUAC gives a GAM of 10%. "
    f"If the model error is −τ, the true GAM is {percent(low)}. If the model error is +τ, the true "
    f"GAM is {percent(high)}."
)

# %% [markdown]
# ## The method, step by step
#
# We now estimate GAM by hand, from a made-up simple random sample of 25 children. Their mean MUAC
# $\bar x$ is 140 mm, and their SD $s$ is 12 mm. Four children are below 125 mm, so the count
# $\hat p$ is 16%.

# %%
muac = np.array([119, 120, 121, 124, 125, 133, 134, 135, 136, 138, 139, 139, 140])
muac = np.append(muac, [141, 142, 143, 146, 148, 148, 149, 152, 153, 153, 158, 164])
n, count = len(muac), np.mean(muac < 125)
prior = PRIORS["children", "muac"]
s0, nu, tau = prior.sd, prior.strength, prior.misfit

# %% [markdown]
# ### Step 1. Pool the SDs, and calculate the curve
#
# An SD from only 25 children is imprecise, so we combine it with the SD of the earlier surveys.
# This is called *pooling*. Treat the prior as $\nu$ extra children whose SD is $s_0$. The *pooled
# variance* $\tilde s^2$ is then a weighted mean of the sample's variance and the prior's variance:
#
# $$
# \tilde s^2 = \frac{(n-1)\,s^2 + \nu\,s_0^2}{n - 1 + \nu} . \tag{11.3}
# $$
#
# The sample's own variance has the weight $k = (n-1)/(n-1+\nu)$. In a large sample $k$ is nearly 1,
# and the prior has almost no effect.
#
# <details class="algebra"><summary>The pooled SD from Bayes' rule, and how ν is estimated</summary>
#
# Bayes' rule multiplies the prior by the [likelihood](../book/glossary.md#likelihood). For a sample
# from a normal population, the likelihood of a true SD $\sigma$ is proportional to
#
# $$
# \sigma^{-(n-1)}\,\exp\!\left(-\frac{(n-1)\,s^2}{2\sigma^2}\right) .
# $$
#
# Give the prior the same form, with $\nu$ in place of $n - 1$ and $s_0$ in place of $s$. When we
# multiply the two, the powers of $\sigma$ add, and so do the sums of squares. The product has the
# same form again, with $n - 1 + \nu$ and $\tilde s$. It is highest at $\sigma = \tilde s$.
#
# To estimate $\nu$, recall from Chapter 3 that an SD measured on $\nu$ children has the variance
# $\sigma^2/2\nu$. The logarithm has the slope $1/\sigma$. So, by equation 3.2, the logarithm of
# that SD has the variance $1/2\nu$.
#
# Now let $V$ be the variance of the logarithms of the earlier surveys' SDs. Setting $1/2\nu = V$
# gives $\nu = 1/2V$. So if the earlier surveys differ greatly from each other, the prior gets
# little weight. The library limits $\nu$ to 100, and takes $\log s_0$ as the mean of the
# logarithms.
#
# </details>
#
# Next, calculate PROBIT's estimate as in equation 3.1, but with the pooled SD $\tilde s$. We call
# this estimate $\pi$ (here a prevalence, and not the number 3.14). We use the cut-off $c'$ of
# [Chapter 10](rounding.ipynb), which allows for rounding. These measurements are in whole
# millimetres, so $c'$ is 124.5 mm. The function $\Phi$ gives the area of the standard normal curve
# below a score.
#
# $$
# \pi = \Phi\!\left(\frac{c' - \bar x}{\tilde s}\right) . \tag{11.4}
# $$

# %%
k = (n - 1) / (n - 1 + nu)
sd = np.sqrt(k * muac.var(ddof=1) + (1 - k) * s0**2)
curve = stats.norm.cdf((124.5 - muac.mean()) / sd)
print(f"Weight on the sample's own variance, k: {k:.2f}")
print(f"Pooled SD: {sd:.2f} mm")
print(f"GAM from the curve: {curve:.2%}")

# %% [markdown]
# The pooled SD lies between the sample's SD and the prior's. The curve gives a lower GAM than the
# count of 16%.
#
# ### Step 2. Calculate the weight on the count
#
# How much of the difference between the count and the curve could be sampling error? To answer
# this, we need the variance of each estimate on the arcsine scale.
#
# The count has the variance $1/4n$, from equation 11.2. For the curve, multiply PROBIT's variance
# (equation 3.4) by the square of the slope in equation 11.1. The result can be written as
# $(A + B)/n$. The part $A$ comes from estimating the mean, and the part $B$ comes from estimating
# the SD. Let $z = \Phi^{-1}(p)$ be the score that has the area $p$ below it, and let $\varphi(z)$
# be the height of the normal curve there. Then
#
# $$
# A = \frac{\varphi(z)^2}{4p(1-p)}, \quad B = \frac{z^2}{2}\,A . \tag{11.5}
# $$
#
# The count and the curve come from the same children. If those children are thinner than usual by
# chance, both estimates are too high. So the count's sampling error has two parts: a part that it
# shares with the curve, and an extra part of its own. The shared part cancels when we subtract one
# estimate from the other. We find the variance of the extra part, $W/n$, by subtracting the curve's
# variance from the count's:
#
# $$
# W = \tfrac14 - A - B . \tag{11.6}
# $$
#
# <details class="algebra"><summary>Why the variances can be subtracted</summary>
#
# Write the count as the curve plus a difference. In a large sample from a normal population, no
# estimate has a smaller variance than the curve with the sample's own mean and SD.
#
# Suppose that the difference were correlated with the curve's error. We could then use the
# difference to predict part of that error, and remove that part. The result would have a smaller
# variance than the curve, which is impossible. So the difference and the curve's error are
# uncorrelated, and their variances add up to the count's variance:
#
# $$
# \frac{A + B}{n} + \frac{W}{n} = \frac{1}{4n} .
# $$
#
# The library also uses this $W$ when the curve has the pooled SD. That is an approximation.
#
# </details>
#
# We do not know the true prevalence $p$, so in this step we use the curve's estimate $\pi$ in its
# place.


# %%
def parts(p):
    z = stats.norm.ppf(p)
    A = stats.norm.pdf(z) ** 2 / (4 * p * (1 - p))
    B = A * z**2 / 2
    return A, B, 1 / 4 - A - B


A, B, W = parts(curve)
print(f"From the mean, A: {A:.4f}")
print(f"From the SD, B: {B:.4f}")
print(f"Extra in the count, W: {W:.4f}")

# %% [markdown]
# These three parts add up to 1/4.
#
# The difference between the count and the curve is the sum of two errors. The model error has the
# variance $\tau^2$, and the extra sampling error has the variance $W/n$. We would like to correct
# the curve for the model error, and to ignore the sampling error. But we can see only their sum.
#
# *Bayes' rule* is the formula that combines a prior with new data. Here it says that the error with
# the larger variance probably caused more of the difference. Each error's share of the difference
# is in proportion to its variance. So the proportion of the difference that we treat as model error
# is
#
# $$
# w = \frac{\tau^2}{\tau^2 + W/n} . \tag{11.7}
# $$
#
# <details class="algebra"><summary>The weight from Bayes' rule</summary>
#
# Call the difference $g$ and the model error $\delta$, both on the arcsine scale. The prior for
# $\delta$ is a normal distribution with a mean of 0. The likelihood is a normal distribution for
# the sampling error, $g - \delta$. Their product is proportional to
#
# $$
# \exp\!\left(-\frac{\delta^2}{2\tau^2} - \frac{(g - \delta)^2}{2W/n}\right) .
# $$
#
# This is another normal distribution for $\delta$. At its centre, the expression in brackets has a
# slope of zero. So
#
# $$
# \frac{\delta}{\tau^2} = \frac{g - \delta}{W/n} .
# $$
#
# Solving for the model error gives $\delta = w\,g$.
#
# </details>
#
# This $w$ is the weight on the count. The Bayesian estimate $\tilde p$ starts at the curve, and
# moves towards the count by the proportion $w$ of the difference. We derived the weight on the
# arcsine scale, but the library applies it directly to the prevalences:
#
# $$
# \tilde p = \pi + w\,(\hat p - \pi) . \tag{11.8}
# $$

# %%
w = tau**2 / (tau**2 + W / n)
estimate = curve + w * (count - curve)
print(f"Weight on the count, w: {w:.2f}")
print(f"Curve {curve:.2%}, count {count:.2%}, Bayesian estimate {estimate:.2%}")

# %% [markdown]
# With only 25 children the weight on the count is small, so the estimate is nearer to the curve.
#
# ### Step 3. Calculate the standard error and the interval
#
# The estimate has three independent errors:
#
# 1. the sampling error of the curve;
# 2. the count's extra sampling error, multiplied by $w$, because the count has the weight $w$;
# 3. the model error, multiplied by $1 - w$, because the curve has the weight $1 - w$.
#
# Multiplying an error by $w$ multiplies its variance by $w^2$. Adding the three variances gives the
# square of the [standard error](../book/glossary.md#standard-error-se), on the arcsine scale:
#
# $$
# \begin{aligned}
# \mathrm{SE}^2 = {} & \frac{A + rB + w^2\,W}{n} \\
# & + (1-w)^2\,\tau^2 ,
# \end{aligned} \tag{11.9}
# $$
#
# In this step, $A$, $B$ and $W$ are calculated again, at the estimate $\tilde p$.
#
# Remember that $B$ is the part of the variance that comes from estimating the SD. The factor $r$
# reduces $B$, because pooling makes the SD more precise. For the curve, $B$ is multiplied by the
# $k$ of step 1. The count does not use the prior, so for the count $B$ is multiplied by 1. The
# library takes the weighted mean of $k$ and 1: $r = (1-w)\,k + w$.
#
# <details class="algebra"><summary>How accurate the factor r is</summary>
#
# Imagine many populations that are like the earlier surveys. The pooled SD is based on
# $n - 1 + \nu$ children instead of $n - 1$, so its variance is $k$ times the variance of $s$. The
# pooled SD contains $k$ times the error of $s$, so the covariance of the two also has the factor
# $k$.
#
# Through the curve, the estimate receives $1 - w$ times the error of the pooled SD. Through the
# count, it receives $w$ times the error of $s$. In units of $B/n$, the sum of these has the
# variance
#
# $$
# \begin{aligned}
# & (1-w)^2\,k + 2w(1-w)\,k + w^2 \\
# & \quad = (1 - w^2)\,k + w^2 .
# \end{aligned}
# $$
#
# The library's $r$ has $w$ where this result has $w^2$. The two are equal when $w$ is 0 or 1. For
# other weights the library's factor is larger, so its interval is slightly wider than necessary.
#
# </details>
#
# We calculate the 95% limits on the arcsine scale, and then transform them back to prevalences. The
# arcsine scale goes from 0 (a prevalence of 0%) to 1.571 (100%). A limit outside this range is
# first moved to the nearer end of the range. As in [Chapter 2](classic.ipynb), Student's $t$
# replaces 1.96. Here it has $n - 1$ [degrees of freedom](../book/glossary.md#degrees-of-freedom).
# The limits are
#
# $$
# \sin^2\!\big(u(\tilde p) \pm t\,\mathrm{SE}\big) . \tag{11.10}
# $$

# %%
A, B, W = parts(estimate)
r = (1 - w) * k + w
se = np.sqrt((A + r * B + w**2 * W) / n + (1 - w) ** 2 * tau**2)
u, t = np.arcsin(np.sqrt(estimate)), stats.t.ppf(0.975, n - 1)
lower, upper = np.sin([u - t * se, u + t * se]) ** 2
print(f"Standard error on the arcsine scale: {se:.4f}")
print(f"GAM {estimate:.2%}, with 95% limits of {lower:.2%} and {upper:.2%}")

# %% [markdown]
# The interval is wide, because the sample is very small. It reaches further above the estimate than
# below it.
#
# The same standard error gives the probability that GAM is above a threshold, such as 10%.
# Transform the threshold to the arcsine scale, and find how many standard errors it is from the
# estimate. The probability is the area of the $t$ distribution above that point.

# %%
distance = (np.arcsin(np.sqrt(0.1)) - u) / se
print(f"Probability that GAM is above 10%: {stats.t.sf(distance, n - 1):.1%}")

# %% [markdown]
# So GAM is more likely to be above 10% than below it, but these 25 children leave much uncertainty.
# The library gives the same estimate, limits and probability.

# %%
small = malnut.read_survey(pd.DataFrame({"muac": muac}))
gam = malnut.estimate(small, method="bayes", thresholds=[0.1]).iloc[0]
print(f"GAM {gam.estimate:.2%}, with 95% limits of {gam.lower:.2%} and {gam.upper:.2%}")
print(f"Probability that GAM is above 10%: {gam.above_10:.1%}")

# %% [markdown]
# ### Step 4. Allow for the survey design, oedema and SAM
#
# **The survey design.** If the survey has [sampling weights](../book/glossary.md#sampling-weight)
# $a_j$, all the means, SDs and proportions use them. Weights and
# [clusters](../book/glossary.md#cluster) make a sample less informative than a simple random sample
# of the same size. So we replace $n$ by three [effective sample
# sizes](../book/glossary.md#effective-sample-size):
#
# - $n_a$ allows only for the sampling weights;
# - $n_x$ is for the mean, and also allows for the clusters;
# - $n_p$ is for the count, and also allows for the clusters.
#
# The last two use the standard errors of the mean and of the count, from equation 2.3:
#
# $$
# \begin{aligned}
# n_a &= \Big(\sum a_j\Big)^2 \Big/ \sum a_j^2 , \\
# n_x &= \min\!\big(n_a,\; s^2/\mathrm{SE}_{\bar x}^2\big) , \\
# n_p &= \min\!\Big(n_a,\; \frac{n_a}{n_a - 1}\,\hat p(1-\hat p)/\mathrm{SE}_{\hat p}^2\Big) .
# \end{aligned} \tag{11.11}
# $$
#
# Step 1 uses $n_x$. Step 2 uses $n_a$, which ignores the clusters. The reason is that a cluster of
# thin children raises both the curve and the count, so it has little effect on the difference
# between the two estimates.
#
# In step 3, the degrees of freedom are the number of clusters minus the number of
# [strata](../book/glossary.md#stratum). The sample size in step 3 combines $n_x$ and $n_p$:
#
# $$
# \frac{1}{n} = \frac{1-w}{n_x} + \frac{w}{n_p} . \tag{11.12}
# $$
#
# **[Oedema](../book/glossary.md#oedema).** Steps 1 to 3 leave out the children who have oedema. We
# then add those children as severe cases. If $o$ is the proportion of children with oedema, the
# final estimate is
#
# $$
# q = o + (1 - o)\,\tilde p . \tag{11.13}
# $$
#
# **SAM.** The steps for SAM are the same, with one addition. Let $\pi_s$ be the area of the normal
# curve below the cut-off for SAM. At the end of step 1, we add the correction $h$ of Table 11.1 to
# this area, on the arcsine scale:
#
# $$
# \pi = \sin^2\!\big(u(\pi_s) + h\big) . \tag{11.14}
# $$
#
# The library never lets SAM be higher than GAM. [MAM](../book/glossary.md#mam) is GAM minus SAM.
#
# <details class="algebra"><summary>Using your own earlier surveys, and surveys of older people</summary>
#
# You can give your own earlier surveys as the argument `sd`. The library then estimates $s_0$ from
# them. If you give five or more surveys, it also estimates $\nu$ from them.
#
# For older people, there is no prior for the SD and no correction for SAM, and oedema is not
# counted. The curve is fitted to the logarithm of MUAC, because the MUAC of adults is
# [skewed](../book/glossary.md#skewness). The value of $\tau$ is the same as for children.
#
# </details>
#
# <details class="algebra"><summary>The standard errors for oedema and for MAM</summary>
#
# The final estimate $q$ has the slope $1 - o$ against $\tilde p$, and the slope $1 - \tilde p$
# against $o$. Convert the SE from the arcsine scale to the scale of prevalence. Then apply equation
# 3.2 to each of the two parts. If $n_o$ is the effective sample size for oedema, the result is
#
# $$
# \begin{aligned}
# \mathrm{Var}\,q = {} & (1-o)^2\;4\tilde p(1-\tilde p)\,\mathrm{SE}^2 \\
# & + (1-\tilde p)^2\;o(1-o)/n_o .
# \end{aligned}
# $$
#
# Divide this by $4q(1-q)$ to get the squared SE of $q$ on the arcsine scale, which equation 11.10
# needs.
#
# MAM is the difference between two areas. So, in its $A$, replace $\varphi(z)$ by the difference
# between the values of $\varphi(z)$ for GAM and for SAM. In its $B$, do the same with
# $z\,\varphi(z)$. MAM uses the same weight and effective sample sizes as GAM. A child with oedema
# never has MAM. So for MAM, $q = (1 - o)\,\tilde p$, and the second term of the variance has
# $\tilde p^2$ in place of $(1-\tilde p)^2$.
#
# </details>
#
# <details class="algebra"><summary>Which parts of the method are Bayesian</summary>
#
# Steps 1 and 2 follow from Bayes' rule, with approximations that suit large samples. We estimate
# the constants from earlier surveys, and then treat them as known. This approach is called
# *empirical Bayes*.
#
# There is no prior for the mean. So if the mean MUAC falls, the estimate responds fully. But if an
# emergency increases the SD, or only the number of very thin children, a small sample will
# underestimate the change.
#
# The effective sample sizes, Student's $t$ and the counting of oedema are not Bayesian. So the
# interval and the probabilities are approximate. Our reason for trusting them is the set of tests
# later in this chapter.
#
# </details>
#
# ## Applying the method to a survey
#
# We now apply all four steps to a whole survey. Unless you give your own file, it is a
# [synthetic](../book/glossary.md#synthetic) survey.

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
        "Pooled SD (equation 11.3)": working["sd_used"].apply(number, decimals=decimals),
        "Cut-off, allowing for rounding": working["cut_off"].apply(number, decimals=decimals),
        "Curve (equation 11.4)": working["curve"].apply(percent, decimals=2),
        "Count, without oedema": working["count"].apply(percent, decimals=2),
        "Weight on the count (equation 11.7)": working["weight"].apply(number, decimals=3),
        "Oedema counted as SAM": working["oedema"].apply(percent, decimals=2),
        "Estimate (equation 11.8, with oedema)": working["estimate"].apply(percent, decimals=2),
        "Standard error, on the arcsine scale": working["error"].apply(number, decimals=4),
    }
    say(
        f"Table 11.2 shows each step for this survey. For GAM, the count gets "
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
            else "SAM's curve includes the correction h of Table 11.1.",
            "The cut-offs allow for the rounding that was found in this survey (Chapter 10), so "
            "they can differ from the cut-off in step 1.",
        ],
    )
text = (
    f"GAM by {index.upper()} is {prevalence(pick(estimates, 'classic'))} by the count, and "
    f"{prevalence(own)} by the Bayesian PROBIT."
)
if pd.notna(own.above_10):
    text += f" The Bayesian probability that GAM is above 10% is {chance(own.above_10)}."
say(text, kind="key")
say("Table 11.3 compares the Bayesian PROBIT with the count and with ordinary PROBIT.")
numbered("Table 11.3")
show_estimates(estimates, f"Prevalence in {data.name}.", "estimates", folded=survey is None)

# %% [markdown]
# ## Testing the method on real surveys
#
# We tested the method by simulation, as in Chapter 8. We treated each public survey as a
# population, and took its counted prevalence, including oedema, as the truth. From each survey we
# drew 2,000 samples of each size. For each sample, we drew 25 clusters with probability
# proportional to size (PPS), and then drew children from those clusters. Both draws were *with
# replacement*, which means that the same cluster or child could be drawn more than once.
#
# Three rules make the test fairer.
#
# - We use only the *admitted* surveys. These are the surveys that meet our [inclusion criteria for
#   data quality](reproduction.ipynb#which-conclusions-hold).
# - Each *source* has the same weight in the averages. A source is one file of surveys, so the 37
#   states of the Nigerian survey together count as one source.
# - When we test the method on a source, we estimate the prior without that source. This is called
#   *leave-one-out cross-validation*.
#
# The results were computed earlier and stored, so they do not change with your survey.
#
# Figure 11.2 shows the [coverage](../book/glossary.md#coverage-of-an-interval): the percentage of
# intervals that contained the truth. It should be 95%. Figure 11.3 shows the accuracy, measured by
# the [root mean squared error](../book/glossary.md#root-mean-squared-error) (RMSE). The figure
# shows two ratios: the RMSE of the Bayesian PROBIT divided by the count's RMSE, and divided by
# ordinary PROBIT's RMSE. A ratio below 1 means that the Bayesian PROBIT is more accurate.
#
# Table 11.4 and Table 11.5 give the numbers. In them, "Bias" is the mean of the estimate minus the
# truth, in percentage points. "Width" is the width of the 95% interval. "Worst coverage" is the
# lowest coverage in any one survey.
#
# We had aims for the coverage and for the RMSE. Table 11.6 states those aims, and lists the results
# that did not meet them.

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
    .add_suffix(", against the count")
    .join(rows["against_probit"].add_suffix(", against PROBIT"))
    for name, rows in wide.items()
}
numbered("Figure 11.2", "Figure 11.3", "Table 11.4", "Table 11.5", "Table 11.6")
show_figure(
    results.lines(held, "Sample size", "Coverage (%)", reference=95),
    "Coverage of the 95% interval in the admitted public surveys, on average and in the worst survey.",
    "Average coverage is near 95%, except for SAM by WHZ, which is lower. The worst surveys are "
    "far below.",
)
show_figure(
    results.lines(errors, "Sample size", "Ratio of RMSEs", reference=1),
    "The RMSE of the Bayesian PROBIT, divided by that of the count or of PROBIT in the same samples.",
    "The lines are at or below 1. Those against the count rise towards 1 as the sample grows.",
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
    f"The {sum(map(len, missed.values()))} results that did not meet our aims.",
    "missed_aims",
    notes=[
        "We had three aims for GAM and SAM. The coverage should be 93 to 97%. The RMSE should never be "
        "larger than the count's or PROBIT's. With 50 children, the RMSE should be at most 0.85 times "
        "the count's for GAM, and at most 0.75 times the count's for SAM."
    ],
    folded=True,
)

# %% [markdown]
# The average coverage can be good even when the coverage in some populations is poor. So Table 11.7
# gives the coverage in each source separately.

# %% tags=["remove-input"]
sources = coverage_by_source(main)
numbered("Table 11.7")
show_table(
    sources.assign(index=sources["index"].str.upper()).set_axis(
        ["Index", "Source", "Surveys", "GAM", "SAM"], axis=1
    ),
    "Coverage of the 95% interval in each source, averaged over samples of 25 to 200 children.",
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
    f"For SAM by WHZ, the coverage was {percent(severe[is_nigerian]['coverage_bayes'].mean(), 0)} in "
    f"the Nigerian states, and {percent(severe[~is_nigerian]['coverage_bayes'].mean(), 0)} in the "
    f"{severe[~is_nigerian]['survey'].nunique()} other surveys. The lowest coverage of GAM or SAM in "
    f"any admitted survey was {percent(worst['coverage_bayes'], 0)}. That was for "
    f"{worst['indicator'].upper()} by {worst['index'].upper()}, in samples of {worst['sample_size']} "
    f"from {worst['survey']}.",
    f"The averages are also uncertain, because WHZ has only {summaries['WHZ']['sources'].max()} "
    f"sources. The average coverage of SAM by WHZ has a standard error of {points(spread, 0)}.",
)

# %% [markdown]
# Table 11.8 and the tables after it (11.8b, 11.8c and so on) give the results for several sets of
# surveys. The last set is synthetic. Table 11.8d is the same as Table 11.4. Table 11.8b is the same
# as Table 11.5, because every survey with WHZ was admitted.
#
# The most demanding test is on three public sources: surveys from Liberia, a survey from Burundi,
# and the records of a MUAC screening. We did not use them to estimate the built-in prior or to
# design the method. They are included in the tables above, and Table 11.8f tests the built-in prior
# on them alone. Their average coverage is about 95% or higher, although it is lower in some single
# surveys. However, ordinary PROBIT has a smaller RMSE than the Bayesian PROBIT for SAM, and for MAM
# in samples of 50 or more.
#
# <details class="algebra"><summary>The prior compared with 701 other surveys</summary>
#
# In 701 surveys, 95% of the SDs of MUAC were between 10.5 and 14.4 mm ([Bilukha and Kianian
# 2023](../book/references.md#bilukha-2023)). Our prior's typical SD, 13.0 mm, is within that range.
# With our value of $\nu$, the prior expects 95% of SDs to lie in a range that is about twice as
# wide as theirs. So the prior is cautious: it has less influence than those surveys would justify.
#
# </details>

# %% tags=["remove-input"]
database = malnut.synthetic_surveys(100, like="dale", seed=seed)
others = {
    "MUAC in all surveys, including those that were not admitted": everyone.query(
        "index == 'muac'"
    ),
    "WHZ in all surveys": everyone.query("index == 'whz'"),
    "Both indices together, admitted surveys": main,
    "MUAC in the admitted surveys": main.query("index == 'muac'"),
    "MUAC, all surveys, with oedema ignored as in Frison's study": tests[~tests["oedema"]],
    "Liberia, Burundi and a screening, which were not used for the built-in prior": stored(
        "bayes_unseen"
    ),
    "Two surveys of older people, which were not used for the prior": stored("bayes_older"),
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
# ## Low estimates of SAM are too low
#
# In practice you know your estimate, but you never know the truth. So a useful question is: when
# the estimate is low, what is the truth on average? To answer it, we group the simulated samples by
# their **estimate** of SAM, and calculate the mean true SAM in each group. This is called checking
# the *calibration* of a method.
#
# In Figure 11.4, the points of a well-calibrated method would lie on the diagonal line. A point
# above the line means that the truth is higher than the estimate. Table 11.9 and Table 11.10 also
# show how often the truth was above or below the interval.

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
            rows,
            f"SAM by {name.upper()}, with the samples grouped by their estimate.",
            f"calibration_{name}",
        )
say(*studies.low_estimates_in_words(seen))

# %% [markdown]
# With both methods, low estimates are too low on average, and high estimates are too high. The
# reason is that an extreme estimate is partly the result of chance. This is called [regression to
# the mean](../book/glossary.md#regression-to-the-mean).
#
# The Bayesian PROBIT has a second problem. When its estimate is under 1%, its upper limit is too
# low. The truth should be above the upper limit in only 2.5% of samples, and it is above that limit
# much more often. The count's upper limit is reliable at low estimates. The count has the opposite
# problem: when its estimate is high, its lower limit is often too high.
#
# <details class="algebra"><summary>Why grouping by the truth gives the opposite result</summary>
#
# If we group the samples by the true SAM instead, the method overestimates SAM where SAM is rare.
# Every method that uses earlier surveys does this, because it moves each estimate towards the usual
# value. But this result cannot help you to interpret your own estimate, because you do not know the
# truth.
#
# </details>
#
# **Never conclude from a small sample that SAM is rare.** To estimate a caseload, combine the
# samples of several areas, and use the count with its limits.
#
# ## The gain in precision
#
# ### The equivalent sample size
#
# How many children would a count need, to be as accurate as the Bayesian PROBIT with $n$ children?
# The RMSE of a count is proportional to $1/\sqrt{n}$. So if the Bayesian RMSE is $R$ times the
# count's RMSE, the count needs $n/R^2$ children. For example, if $R$ is 0.8 with 50 children, the
# count needs $50/0.64 = 78$ children. Table 11.11 does this calculation for the ratios in Figure
# 11.3.

# %% tags=["remove-input"]
worth = pd.concat(summary.assign(Index=name) for name, summary in summaries.items()).query(
    "indicator != 'mam'"
)
worth = worth.assign(
    Indicator=worth["indicator"].str.upper() + " by " + worth["Index"],
    count=worth["sample_size"] / worth["against_classic"] ** 2,
)
worth = worth.pivot(index="Indicator", columns="sample_size", values="count")
shown = worth.rename(columns="Bayesian sample of {}".format)
numbered("Table 11.11")
show_table(
    shown.reset_index(),
    "The number of children that a count needs, to be as accurate as the Bayesian PROBIT.",
    "worth",
    dict.fromkeys(shown.columns, 0),
    data=worth.rename(columns="In place of {}".format).reset_index(),
)

# %% [markdown]
# ### The interval for the correction factor K
#
# [Chapter 17](k_calibration.ipynb) estimates the [incidence correction factor
# K](../book/glossary.md#incidence-correction-factor-k) from admissions and the prevalence of SAM. K
# is the number of new cases in a period, for each case that exists at its start. A more precise
# prevalence gives a narrower interval for K. To measure this gain, we simulate programmes whose
# true K is 10. We estimate SAM by MUAC from samples of synthetic surveys, with each method, and
# then calculate K.
#
# Table 11.12 gives the results for 1 + K, which is the number that multiplies the existing cases to
# give all the cases in the period. The table measures the width of an interval as the upper limit
# divided by the lower limit, so a smaller number is better. "Gives no K" is the percentage of
# samples whose estimate of SAM was zero or almost zero, so that K could not be calculated.
#
# This simulation does not test a SAM under 1%, where the Bayesian upper limit is too low. So use
# the count when you estimate a real K.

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
    "The interval for 1 + K in synthetic programmes. Each width is the median among the samples "
    "that had at least one case.",
    "k",
    {"Upper limit over lower": 1, "Contains the true K": percent, "Gives no K": percent},
    folded=True,
)

# %% [markdown]
# In Table 11.11 and Table 11.12, the relative gain is largest in the smallest samples. It becomes
# smaller as the sample grows, because the count receives more of the weight. Ordinary PROBIT seems
# to give a much larger gain, because its intervals are narrow. But those intervals are too narrow,
# because they ignore the model error.
#
# ## Where it fails
#
# - **The coverage is about 95% only on average over populations.** It is much lower in a population
#   that is unusually far from a normal curve, as the worst surveys in Figure 11.2 show. A small
#   sample cannot tell you whether your population is one of these.
# - **The evidence is limited.** It comes from a small number of sources. We also tried a few
#   versions of the method on most of these surveys before we chose this version. So expect somewhat
#   worse results in other surveys.
# - **The estimate is [biased](../book/glossary.md#bias) towards a typical population.** If an
#   emergency increases the SD, or the number of very thin children, a small sample underestimates
#   the prevalence. If a population has an unusually small SD, a small sample overestimates the
#   prevalence.
# - **The intervals for MAM and SAM can be too narrow.** By WHZ they are too narrow on average. In
#   some surveys they are much too narrow, by either index. See Table 11.4 and Table 11.5.
# - **The model error is probably overestimated.** We estimated $\tau$ from the differences between
#   the count and the curve in earlier surveys. Part of each difference was sampling error, so our
#   $\tau$ is probably too large. This tends to make the intervals wider.
#
# ## Summary
#
# - The Bayesian PROBIT is a weighted mean of the curve and the count. The SD of the curve is pooled
#   with the SD of earlier surveys.
# - The weight on the count grows with the sample size, because the sampling error becomes smaller
#   and the model error does not.
# - The interval allows for the model error. In the public surveys its coverage is close to 95% for
#   GAM, but lower for SAM by WHZ.
# - An estimate of SAM under 1% is too low on average. Do not use it to calculate a caseload.
# - Use the method for small samples. Report the count beside it, and say that the method has not
#   been peer reviewed.
#
# ## Exercises
#
# **Exercise 11.1** (think). What do equations 11.7 to 11.9 become if $\tau = 0$? And if $\tau$ is
# very large?
#
# <details class="solution"><summary>Show the solution</summary>
#
# If $\tau = 0$, there is no model error, and $w = 0$. The estimate is the curve. Its variance is
# $\mathrm{SE}^2 = (A + kB)/n$, which is PROBIT's variance with a more precise SD.
#
# If $\tau$ is very large, $w$ and $r$ are both nearly 1, and the last term of equation 11.9 is
# nearly 0. The estimate is the count, and $\mathrm{SE}^2 = (A + B + W)/n = 1/4n$.
#
# </details>
#
# **Exercise 11.2** (compute). Equation 11.2 is an approximation. Simulate counts among 50 children,
# at prevalences from 0.5% to 30%. Calculate the variance of the counts on the arcsine scale, divide
# it by $1/4n$, and plot this ratio. At which prevalences is the approximation poor?

# %% tags=["hide-cell"]
# A ratio of 1 means that the approximation is exact. It is reasonable from a prevalence of about 10%,
# which is five expected cases. With fewer cases, the ratio can be 1.5 or more.
# Figure: a ratio that peaks near 1.7 at a prevalence of 2 or 3%, and then settles towards 1.
p = np.arange(1, 61) / 200
counts = np.random.default_rng(seed).binomial(50, p, (20_000, 60)) / 50
ratio = np.arcsin(np.sqrt(counts)).var(axis=0) * 4 * 50
axes = sns.lineplot(x=100 * p, y=ratio)
axes.set(xlabel="Prevalence (%)", ylabel="Simulated variance divided by 1/4n")
ratios = pd.DataFrame({"Ratio": ratio}, pd.Index(100 * p, name="Prevalence (%)"))
ratios.loc[[0.5, 2, 10, 30]].round(2)

# %% [markdown]
# **Exercise 11.3** (compute). Apply the method to a very large synthetic sample from a skewed
# population. Is its estimate of SAM nearer to the curve or to the count?

# %% tags=["hide-cell"]
# The Bayesian estimate is nearly the same as the count, which is the method "classic". With 20,000
# children, W/n is much smaller than the variance of the model error, so w is nearly 1.
large = synthetic_children(800, 25, muac=Shape(141, 12.5, skewness=0.7), seed=seed)
three = malnut.estimate(malnut.read_survey(large), seed=seed)
sam = three[three["indicator"] == "sam"].set_index("method")["estimate"]
(100 * sam).round(2).to_frame("SAM (%)")

# %% [markdown]
# **Exercise 11.4** (real survey). [Fetch](../book/your_data.md#public-surveys-to-practise-on) the
# survey `kabul`. Draw 50 of its children at random, then 200, and then take all of them. Use
# `bayes_working` to see the steps for GAM by MUAC. Does the weight on the count grow as in Figure
# 11.1?
#
# <details class="solution"><summary>Show the solution</summary>
#
# ```python
# import malnut
# from malnut.prevalence import bayes_working
#
# children = malnut.read_survey("kabul").data[["muac"]].dropna()
# for n in (50, 200, len(children)):
#     sample = malnut.read_survey(children.sample(n, random_state=1))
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
# Yes. Among these 50 children the count is high by chance, and the curve brings the estimate down.
# In the whole survey the curve is too low, and the estimate follows the count. This example is not
# an independent test, because `kabul` is one of the surveys behind the prior.
#
# </details>
