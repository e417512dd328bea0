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
# With 50 children, counting is honest but vague, and PROBIT is sharp but [too sure of
# itself](frison_study.ipynb). Can one estimator be as sharp as the data allow, and no surer?
#
# [Frison et al. (2017)](../book/references.md#frison-2017) and [Bulti et al.
# (2017)](../book/references.md#bulti-2017) both point to a Bayesian PROBIT. The one here, the
# method `bayes`, is **this book's own and has not been peer reviewed**. In a full-size survey, the
# counted prevalence remains the figure to report.
#
# After this chapter you will be able to:
#
# - follow how earlier surveys, the curve and the count are combined;
# - get the probability that prevalence exceeds a threshold;
# - say where the estimator has been tested, and where it falls short.

# %% tags=["parameters"]
# malnut run bayesian_probit -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # for WHZ: "who", or "ena" to match ENA for SMART
index = None  # "muac" or "whz"; None takes MUAC if it is there
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy.special import ndtr

import malnut
from malnut.display import (
    METHOD_NAMES,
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
    admission,
    bayes_forms,
    coverage_by_source,
    missed_aims,
    overall,
    overstatement,
    stored,
    validate,
)
from malnut.prevalence import PRIORS, angle, case_definition, fit_batch, from_angle
from malnut.surveys import Shape, synthetic_children
from malnut.teaching import k_by_estimator, survey_or_example

start_chapter()

# %% [markdown]
# ## Trust the curve, then the count
#
# Real populations are near the normal curve, but not on it. In a small sample, the gap between
# the count and the curve is mostly chance, and is best ignored. In a large one it is mostly real.
# So the estimate starts on the curve and moves to the count as the sample grows.

# %% tags=["remove-input"]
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
show_figure(
    results.lines(
        100 * pd.DataFrame(weights, sizes, ["GAM", "SAM"]), "Sample size", "Weight on the count (%)"
    ),
    "The count's weight in synthetic samples of MUAC with a GAM near 10%.",
    "Two curves that rise from about a quarter towards nine tenths.",
)

# %% [markdown]
# ## The method
#
# We write a prevalence as an **angle**, $u(p) = \arcsin\sqrt{p}$. On that scale a count among $n$
# children has the variance $1/(4n)$, whatever the prevalence.
#
# **1. The curve.** The sample has mean $\bar x$ and SD $s$. Earlier surveys have a typical SD
# $s_0$, which counts as much as $\nu$ children. With the cut-off $c'$ that [allows for
# rounding](rounding.ipynb),
#
# $$
# \tilde s^2 = \frac{\nu\,s_0^2 + (n-1)\,s^2}{\nu + n - 1}, \qquad \pi = \Phi\!\left(\frac{c' -
# \bar x}{\tilde s}\right).
# $$
#
# Real lower tails are heavier than normal, so for SAM a constant is added to $u(\pi)$.
#
# **2. The count.** A population's true angle differs from its curve's by a **misfit** with SD
# $\tau$. Chance makes the counted share $\hat p$ differ from the curve too, with the variance
# $W/n$. Weighing one against the other,
#
# $$
# w = \frac{\tau^2}{\tau^2 + W/n}, \qquad p = \pi + w\,(\hat p - \pi).
# $$
#
# Here $W = \tfrac14 - A - B$ is the count's variance less the curve's. The curve's has a part
# from the mean, $A = \varphi(z)^2 / [4p(1-p)]$, and a part from the SD, $B = A z^2/2$, where $z =
# \Phi^{-1}(p)$.
# In this step they are worked out at $p = \pi$.
#
# **3. The interval.** The error is the curve's, plus the chance let in with the count, plus the
# misfit that is left:
#
# $$
# \mathrm{SE}^2 = \frac{A + rB + w^2 W}{n} + (1-w)^2\,\tau^2 .
# $$
#
# The share of the SD's error that the prior leaves is $r = w + (1-w)\frac{n-1}{\nu+n-1}$. The
# limits are $u(p) \pm t\,\mathrm{SE}$, turned back into prevalences, with $t$ as for
# [counting](classic.ipynb).
#
# **4. The design.** Means and shares are weighted. In steps 1 and 3, $n$ is the effective sample
# size. In step 3 its design effect moves from the mean's to the count's as $w$ grows. Children
# with oedema are left out of all this, and then counted as severe cases. MAM is GAM minus SAM.
#
# Here are steps 1 and 2 for GAM, on 50 synthetic children drawn at random.

# %%
prior = PRIORS["children", "muac"]
muac = np.random.default_rng(seed).normal(141, 12.5, 50)
sd = np.sqrt((prior.strength * prior.sd**2 + 49 * muac.var(ddof=1)) / (prior.strength + 49))
z = (125 - muac.mean()) / sd  # these arms are not rounded, so the cut-off stays at 125
A = np.exp(-(z**2)) / (2 * np.pi) / (4 * ndtr(z) * ndtr(-z))
w = prior.misfit**2 / (prior.misfit**2 + (1 / 4 - A - A * z**2 / 2) / 50)
round(ndtr(z) + w * (np.mean(muac < 125) - ndtr(z)), 4)

# %% [markdown]
# The library gives the same.

# %%
small = malnut.read_survey(pd.DataFrame({"muac": muac}))
round(malnut.estimate(small, method="bayes").loc[0, "estimate"], 4)

# %% [markdown]
# **Which parts are Bayesian?** Step 1 is the usual Bayesian update of a variance, and step 2 that
# of a normal prior for the misfit, in a large-sample approximation. There is no prior for the
# mean, so a fall in the mean is taken at face value; an emergency that widens the SD or the tail
# is still understated in a small sample. The constants are estimated from
# earlier surveys and then taken as known, which is called empirical Bayes. The design effects,
# Student's $t$ and the counting of oedema are not Bayesian. The interval and the probabilities
# are therefore approximate, and are justified by the tests below.

# %% tags=["remove-input"]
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
    {"Worth this many children": 0, "Misfit": 3, "Added for SAM": 3},
)

# %% [markdown]
# To use your own earlier surveys for the SD, give them as `sd`; with five or more, their spread
# sets $\nu$ too. For older people there is no prior for the SD, the curve is fitted to log MUAC
# because adults' arms are skewed, and $\tau$ is the children's.
#
# ## The survey

# %%
data = survey_or_example(survey, population, columns, psu_population, rules=rules)
index = index or data.indices[0]
estimates = malnut.estimate(data, index=index, thresholds=[0.1], seed=seed)

# %% tags=["remove-input"]
show_survey(data)
own = pick(estimates, "bayes")
text = (
    f"GAM by {index.upper()} is {prevalence(pick(estimates, 'classic'))} counted, and "
    f"{prevalence(own)} by the Bayesian PROBIT."
)
if pd.notna(own.above_10):
    text += f" By the latter, the probability that it exceeds 10% is {percent(own.above_10, 0)}."
say(text, kind="key")
show_estimates(estimates, f"Prevalence in {data.name}.", "estimates")

# %% [markdown]
# ## Does it hold?
#
# From each public survey we drew 2,000 samples of each size: 25 clusters in proportion to size,
# then children, both with replacement. The truth is the whole survey's count, oedema included.
# These results are stored, since the book is built without the surveys.
#
# Many surveys are parts of one **source**: 37 are states of one Nigerian survey. So **each source
# counts once**, and **the whole source under test was left out of the constants**. Error is the
# root mean squared error.

# %% tags=["remove-input"]
tests = stored("bayes")
everyone = tests[tests["oedema"]]
main = everyone[everyone["admitted"]]
say(admission.RULE)
summaries = {name.upper(): overall(rows) for name, rows in main.groupby("index")}
for name, summary in summaries.items():
    caption = (
        f"{name}, in {summary['surveys'].max()} admitted surveys from "
        f"{summary['sources'].max()} sources."
    )
    studies.show_validation(summary, caption, f"test_{name.lower()}")
say(
    "We aimed for a coverage of 93 to 97% for GAM and SAM; an error no larger than the count's or "
    "PROBIT's at any size; and at n = 50, an error at most 0.85 of the count's for GAM and 0.75 "
    "for SAM.",
    *(
        f"For {name}: "
        + (f"missed for {'; '.join(misses)}." if (misses := missed_aims(summary)) else "all met.")
        for name, summary in summaries.items()
    ),
)

# %% [markdown]
# An average hides how much the sources differ. The next table gives each its own row.

# %% tags=["remove-input"]
sources = coverage_by_source(main)
show_table(
    sources.assign(index=sources["index"].str.upper()).set_axis(
        ["Index", "Source", "Surveys", "GAM", "SAM"], axis=1
    ),
    "How often the 95% interval held in each source, over samples of 25 to 200.",
    "by_source",
    dict.fromkeys(["GAM", "SAM"], lambda share: percent(share, 0)),
    data=sources,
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
# The folded tables give every other result, with MAM and the worst survey by name.

# %% tags=["remove-input"]
database = malnut.synthetic_surveys(100, like="dale", seed=seed)
others = {
    "MUAC in full, with the surveys that were not admitted": everyone.query("index == 'muac'"),
    "WHZ in full": everyone.query("index == 'whz'"),
    "Both indices together, admitted surveys": main,
    "MUAC in full, admitted surveys": main.query("index == 'muac'"),
    "MUAC, all surveys, with oedema ignored as in Frison's study": tests[~tests["oedema"]],
    "Two surveys of older people, which set no constant": stored("bayes_older"),
    "MUAC in 100 synthetic surveys, 500 samples each": validate(
        database,
        "muac",
        leave_out=False,
        replicates=500,
        seed=seed,
    ),
}
for position, (title, rows) in enumerate(others.items(), start=1):
    studies.show_validation(overall(rows), f"{title}.", f"test_{position}", folded=True)

# %% [markdown]
# ## It overstates a rare SAM
#
# Where SAM is 0.5%, three samples of 50 in four hold no case. The estimator then leans on earlier
# surveys, most of which had more. In points the error is small. But a caseload is in proportion to
# SAM, so it is the ratio to the truth that matters.

# %% tags=["remove-input"]
ratios = overstatement(main, ["index", "sample_size"])
show_table(
    ratios.assign(index=ratios["index"].str.upper()).set_axis(
        ["Index", "n", "Where SAM is under 1%", "Where it is higher", "Surveys under 1%"], axis=1
    ),
    "The estimated SAM over the true SAM, each added up over the admitted public surveys.",
    "rare_sam",
    data=ratios,
)

# %% [markdown]
# Could another form cure it? The constant added to SAM's angle is the obvious suspect, since it
# adds most, in proportion, where there is least. We tried it as a factor on the odds, and tried
# removing each thing that pulls towards earlier surveys.

# %% tags=["remove-input"]
forms = stored("bayes_forms")
text = forms.assign(index=forms["index"].str.upper()).drop(columns="rare_surveys")
headings = ["Index", "Form", "Under 1%", "Higher", "Coverage", "Error over count's"]
show_table(
    text.set_axis(headings, axis=1),
    "SAM in samples of 50 by six forms of the estimator: its ratio to the truth, where that is "
    "under 1% and where it is higher, with its coverage and error.",
    "forms",
    {"Coverage": percent},
    data=forms,
)
cured = bayes_forms.cures(forms)
say(
    f"We looked for a ratio of at most {bayes_forms.AIM} with no loss of coverage or error. "
    + (f"These forms have it: {'; '.join(cured)}." if cured else "No form has it.")
)

# %% [markdown]
# Removing the pull towards earlier surveys lessens the overstatement, but costs accuracy and
# coverage. None of these six forms meets both aims, though another might.
# A form that is right for a rare SAM tends to understate a common one, which would order too little
# treatment where most is needed. So the estimator stays as it is, and says in its notes when SAM
# may be this rare. **For a caseload, use the count**, pooling areas if there are too few cases.
#
# ## What it buys
#
# **A smaller sample.** A count's error falls with the square root of its size, so the error
# ratios above say how many children a count would need to be as accurate.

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
show_table(
    worth.reset_index(),
    "The children that a count needs to match the Bayesian PROBIT.",
    "worth",
    dict.fromkeys(worth.columns, 0),
)

# %% [markdown]
# **A narrower interval for K, in synthetic programmes.**
# We [calibrate](k_calibration.ipynb) a K known to be 10, with SAM
# by MUAC from samples of synthetic surveys. This does not test a SAM under 1%, where the
# overstatement above would understate K. So use the count for a real K.

# %%
ks = pd.concat(k_by_estimator(database, n, seed=seed).assign(n=n) for n in (100, 200, 500))

# %% tags=["remove-input"]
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
)

# %% [markdown]
# The gain is largest in the smallest samples, and fades as the count takes over. It is well short
# of what plain PROBIT's narrow intervals promise, because those leave out the misfit.
#
# ## Where it fails
#
# - **Coverage is an average over populations.** In one whose tail is unusually far from the curve
#   it is much lower, as the worst surveys show. A small sample cannot tell you that you are in
#   one.
# - **The evidence is thin.** It comes from a handful of sources, and the estimator's form was
#   chosen, from a few tried, with these surveys in view. Expect it to do somewhat worse elsewhere.
# - **It is biased towards the usual.** Where the SD is smaller or the tail lighter than in most
#   surveys, a small sample overstates prevalence; where they are larger, it understates it.
# - **MAM's interval is too narrow**, slightly on average and badly in some surveys; see the full
#   tables.
# - **The misfit is overstated**, because it includes the chance error of the source surveys. That
#   errs towards wide intervals in a real population.
#
# ## Summary
#
# - The estimator starts from a curve with a prior SD, and leans on the count as the sample grows.
# - Its interval includes the curve's misfit. It comes close to 95% for GAM, and falls short for
#   SAM by WHZ.
# - It overstates a SAM under 1%, so it should not set a caseload.
# - Use it in small samples, say that it is not peer reviewed, and give the count beside it.
#
# ## Exercises
#
# **1.** Give it a very large sample from a skewed population. Does it follow the curve or the
# count?

# %% tags=["hide-cell"]
large = malnut.read_survey(
    synthetic_children(800, 25, muac=Shape(141, 12.5, skewness=0.7), seed=seed)
)
three = malnut.estimate(large, seed=seed)
say(
    *(
        f"SAM by {METHOD_NAMES[m]}: {percent(pick(three, m, 'sam').estimate, 2)}."
        for m in ("classic", "probit", "bayes")
    )
)

# %% [markdown]
# **2.** A misfit is an angle. What does one SD of it mean, for MUAC, where the curve says 10%?

# %% tags=["hide-cell"]
low, high = from_angle(angle(0.1) + np.array([-1, 1]) * prior.misfit)
say(f"The true prevalence would be {percent(low)} or {percent(high)}.")
