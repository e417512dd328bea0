# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A. What reproduces
#
# This appendix checks the numbers in the result tables and worked examples of the four papers. It
# puts each number into one of four classes.
#
# - **Reproduced.** The paper's own inputs give this number, either to the digits printed or within
#   the rounding of the inputs.
# - **Differs.** The paper's inputs give a different number. We state the reason.
# - **Compared in pattern.** The number comes from private surveys, so we ran the same study on
#   public surveys and on [synthetic](../book/glossary.md#synthetic) surveys. Our result agrees, or
#   it disagrees, or there are too few surveys to say.
# - **Cannot be checked.** We have no data with which to check the number. For these numbers we show
#   only a summary: how many there are, in which tables, and why.
#
# The first two classes are recalculated whenever the book is built. The third class uses stored
# results. The command `malnut run reproduction` saves a row for every number, including those that
# cannot be checked.
#
# Table A.1 counts each paper's numbers in each class.

# %% tags=["parameters"]
# malnut run reproduction
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy import stats

from malnut.display import (
    audit,
    folded_tables,
    numbered,
    points,
    say,
    show_patterns,
    show_scorecard,
    show_table,
    start_chapter,
    verdicts,
)
from malnut.evidence import patterns, scorecard, software, stored, tally
from malnut.studies import jackknife

start_chapter("reproduction", globals())
card = scorecard(seed)
papers = dict(
    zip(["dale", "frison", "fritsch", "bulti"], card.groupby("paper", sort=False), strict=True)
)

# %% tags=["remove-input"]
numbered("Table A.1")
show_table(tally(card, "paper"), "The printed numbers of each paper.", "scorecard", data=card)

# %% [markdown]
# ## Which conclusions hold?
#
# Dale's conclusions rest on 560 real surveys, and Frison's on 852. Those surveys are private, so we
# test the conclusions on two other sets.
#
# - **The public surveys** are real, but they are few.
# - **The synthetic surveys** are many, but they only show what follows from our own assumptions.
#   Agreement with them is not a replication.
#
# A *verdict* says whether a conclusion also applies to one of these sets. It does not say whether
# the conclusion was true of the paper's own surveys.
#
# ### Confidence limits from the jackknife
#
# Drawing more samples cannot make up for having few surveys. So a verdict needs wider limits than
# equation 7.3 gives. We calculate them by a method called the *jackknife*.
#
# Take $J$ independent sources of surveys. Calculate the result $J$ times, leaving out a different
# source each time, and call these results $\theta_j$. If they differ greatly, the result depends
# strongly on which sources we have. The standard error measures this:
#
# $$
# \mathrm{SE}^2 = \frac{J-1}{J}\sum_j (\theta_j - \bar\theta)^2 . \tag{A.1}
# $$
#
# The 95% limits are the result from all the sources, plus and minus $t$ times the SE. Here $t$ is
# Student's multiplier for $J - 1$ [degrees of freedom](../book/glossary.md#degrees-of-freedom).
#
# <details class="algebra"><summary>Where the factor (J − 1)/J comes from</summary>
#
# Let the result be the mean of $J$ values $x_j$. Leaving out one value changes the mean by
# $(\bar x - x_j)/(J-1)$. So the sum in equation A.1 is $\sum (x_j - \bar x)^2/(J-1)^2$, which is
# $s^2/(J-1)$. The factor turns that into $s^2/J$, which is the usual variance of a mean. The same
# method also works for results that have no simple formula, such as a difference in precision.
#
# </details>
#
# Take five made-up sources, with biases of −1, 0, 1, 2 and 3 points. Leaving out each in turn gives
# means of 1.5, 1.25, 1, 0.75 and 0.5, so $\mathrm{SE}^2 = 0.8 \times 0.625 = 0.5$. Here are the
# limits by hand, and then from the library.

# %%
biases = np.array([-1, 0, 1, 2, 3])
left_out = (biases.sum() - biases) / 4
margin = stats.t.ppf(0.975, 4) * np.sqrt(4 / 5 * np.sum((left_out - left_out.mean()) ** 2))
found = jackknife(np.append(biases.mean(), left_out))
print(f"95% limits by hand: {biases.mean() - margin:.2f} to {biases.mean() + margin:.2f} points")
print(f"95% limits from the library: {found.lower:.2f} to {found.upper:.2f} points")

# %% [markdown]
# The limits include zero. So these five sources cannot show whether PROBIT overestimates.
#
# ### The rules for a verdict
#
# The whole book follows the two rules below. The first rule decides the verdict. The second decides
# which surveys are *admitted*, which means that their data are good enough to use. Table A.2 lists
# the surveys that are not admitted.

# %% tags=["remove-input"]
numbered("Table A.2")
verdicts.show_rules(None, ["muac", "whz"])

# %% [markdown]
# "Too few surveys to say" means that the conclusion still rests on the paper's own evidence. It
# does not mean that our estimate agrees with the paper, so always read the figure beside the
# verdict.
#
# The public surveys are not a random sample of all surveys, and their limits cannot allow for that.
# We wrote the inclusion criteria after we had seen the results for all the surveys. For that
# reason, we show the results both with and without the criteria.
#
# The limits of a synthetic verdict allow for chance, but they do not allow for a wrong assumption.
# Table A.3 lists the inputs that we assumed.

# %% tags=["remove-input"]
numbered("Table A.3")
verdicts.show_inputs(folded=True)

# %% [markdown]
# ### Dale's conclusions
#
# Table A.4 gives the verdicts for the study of [Chapter 7](dale_study.ipynb). Table A.5 gives the
# biases in the public surveys. Table A.6 shows which synthetic verdicts change when we change one
# input, and Table A.7 gives the figures for each change. All these results are stored, and use the
# chapter's default settings.

# %% tags=["remove-input"]
numbered("Table A.4", "Table A.5", "Table A.6", "Table A.7")
audit.show_audit("dale")

# %% [markdown]
# ### Frison's conclusions
#
# Table A.8 gives the verdicts for the study of [Chapter 8](frison_study.ipynb). Table A.9 gives the
# coverage in the public surveys. Table A.10 and Table A.11 show the effect of changing each input.

# %% tags=["remove-input"]
numbered("Table A.8", "Table A.9", "Table A.10", "Table A.11")
audit.show_audit("frison")

# %% [markdown]
# The paper reports that the count is too high in the smallest samples. With clusters of equal size,
# however, the count is unbiased if every sample is kept. One possible explanation is that samples
# with no case were left out, because they have no logit interval. All those samples have an
# estimate of zero. If they are a fifth of all the samples, the other samples must have a mean
# estimate of $p/0.8$, which is too high.
#
# ## Numbers compared in pattern
#
# Different surveys cannot give exactly the same numbers. So we need a margin within which two
# numbers count as agreeing. We fixed the margins before we ran this comparison. Our limits come
# from equation A.1. The comparison uses the same surveys and assumptions as the verdicts in Table
# A.4 and Table A.8.

# %% tags=["remove-input"]
say(patterns.AGREEMENT_RULE)

# %% [markdown]
# Suppose that a paper prints a [bias](../book/glossary.md#bias) of 0.8
# [points](../book/glossary.md#percentage-point). With a margin of 0.5, any value from 0.3 to 1.3 is
# near enough. If our limits are 0.6 to 0.9, we agree with the paper. If they are 1.4 to 1.9, we
# disagree. If they are 0.1 to 1.0, we cannot decide, although these limits contain the printed
# number.
#
# Table A.12 counts the outcomes, and Table A.13 lists every disagreement. From here on, Dale's
# biases keep the sign that the paper prints, which is the truth minus the estimate. The rest of the
# book uses the opposite sign.

# %% tags=["remove-input"]
numbered("Table A.12", "Table A.13")
with folded_tables():
    show_patterns(card)

# %% [markdown]
# A disagreement shows that our surveys, or our interpretation of a method, differ from the paper's.
# It does not show that the paper is wrong. When you read the counts, remember that:
#
# - all the sample sizes in one column use the same surveys, so they are not separate tests;
# - the synthetic figures rest on assumed inputs, such as [heaping](../book/glossary.md#heaping),
#   [oedema](../book/glossary.md#oedema) and the spread of SDs;
# - we chose our interpretations of Frison's classic interval and of Frison's Table 4 because they
#   resemble the paper's results, and this makes agreement more likely;
# - a predictive value depends on how common high prevalence is among the surveys;
# - in Dale's Table 4 the power-transformed MAM column repeats the GAM column, and is compared as
#   printed.
#
# ## Dale: PROBIT against counting
#
# [Dale et al. (2013)](../book/references.md#dale-2013) report simulations on private surveys, so we
# cannot recalculate their results. Table A.14 counts their numbers. For each paper, the second
# table summarises the numbers that cannot be checked. Open the folded tables after it to see each
# of the other numbers beside ours.

# %% tags=["remove-input"]
numbered("Table A.14")
show_scorecard(papers["dale"][1], "dale")

# %% [markdown]
# ## Frison: small cluster samples
#
# [Frison et al. (2017)](../book/references.md#frison-2017) also used private surveys. Table A.15
# counts their numbers.
# [Chapter 8](frison_study.ipynb) reruns their simulation, and [Chapter 9](bias_regression.ipynb)
# their regression.

# %% tags=["remove-input"]
numbered("Table A.15")
show_scorecard(papers["frison"][1], "frison")

# %% [markdown]
# ## Fritsch: RAM-OP
#
# The worked examples and costs of [Fritsch et al.](../book/references.md#fritsch) follow from their
# inputs (Table A.16). The numbers that differ are in their Table 3, where a few inputs seem to be
# misprinted. We can reproduce the calculation in their Box SS, but it gives a sample size that is
# too small, as [Chapter 12](sample_size.ipynb) shows.

# %% tags=["remove-input"]
numbered("Table A.16")
show_scorecard(papers["fritsch"][1], "fritsch")

# %% [markdown]
# ## Bulti: calibrating K
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) print all their inputs, so we can
# recalculate their results (Table A.17). Apart from rounding, there are four differences.
#
# - **The gain from a better prevalence survey.** One row is described as reducing the half-width
#   *by* 60%. Its numbers are those that we get by reducing the half-width *to* 60%. In both cases
#   the paper's advice holds: a more precise prevalence helps more than a more precise coverage. The
#   paper measures the gain by [relative precision](../book/glossary.md#relative-precision).
# - **The global [burden](../book/glossary.md#burden).** The printed figure multiplies by K, but the
#   paper's formula has 1 + K.
# - **The bootstrap for 2015.** The lower limit is printed as 6.17, which is probably a misprint for
#   6.67. The year of that row is printed as 2105.
# - **Two other figures seem to be misprints.** One is a caseload in the text, and the other is a
#   relative precision.
#
# We can reproduce the pooled interval, but only as the mean
# $\pm\,1.96\sqrt{\mathrm{SE}_1 + \mathrm{SE}_2}$. In that formula the standard errors are not
# squared, as they usually would be. The function `pool_as_published` uses the same formula, and
# [Chapter 17](k_calibration.ipynb) compares it with the usual methods.

# %% tags=["remove-input"]
numbered("Table A.17")
show_scorecard(papers["bulti"][1], "bulti")

# %% [markdown]
# ## Agreement with other software
#
# Table A.18 gives the largest difference between the library's results and the results of other
# programs. We ran those programs in R, with this book's rules for cleaning the data. The first row
# is calculated whenever the book is built. The other rows need the public surveys, so they are
# stored, and a test recalculates them.

# %% tags=["remove-input"]
agreement = pd.concat(
    [
        pd.DataFrame([software.with_anthro()], columns=software.COLUMNS),
        stored("software").fillna({"note": ""}),
    ]
)
numbered("Table A.18")
show_table(
    agreement.set_axis(["Software", "Compared", "Numbers", "Largest difference", "Note"], axis=1),
    "malnut against independent implementations.",
    "software",
    {"Largest difference": lambda gap: f"{gap:.2g}"},
    notes=[
        "Prevalences and their limits are proportions, so 0.001 is 0.1 percentage points. The stored "
        "differences are rounded to seven decimals."
    ],
)
default_limits = agreement[agreement["compared"].str.contains("unequal weights")].iloc[0]
say(
    "There are two rows for R's survey package. The first compares the same method in both programs: "
    "the count with its logit interval. The second compares two different methods, whose limits "
    f"differ by up to {points(default_limits['largest_difference'], 2)}."
)

# %% [markdown]
# The reason for that difference is a deliberate choice. When a survey has unequal [sampling
# weights](../book/glossary.md#sampling-weight), the library does not use the logit interval by
# default. It uses a variant of Korn and Graubard's interval, which has better coverage when cases
# are rare ([Chapter 2](classic.ipynb)). The prevalences and the design effects are the same with
# both methods. To get the logit limits for a weighted survey, give `interval="logit"` to
# `malnut.estimate`.
