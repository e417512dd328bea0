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
# Here is every number in the result tables and worked examples of the four papers. Each one is in
# one of four classes. The first two are recomputed whenever the book is built; the third is set
# against stored results.
#
# - **Reproduced**: the paper's inputs give it, to the digits printed or to within their rounding.
# - **Differs**: they give something else, and the reason is stated.
# - **Compared in pattern**: it rests on private surveys, so we ran the same study on public and
#   [synthetic](../book/glossary.md#synthetic) ones. It agrees, disagrees, or there are too few
#   surveys to say.
# - **Cannot be checked**, with the reason.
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
# Dale's and Frison's conclusions rest on 560 and 852 real surveys. Ours rest on synthetic surveys,
# which can only give back what was put into them, and on a few public ones. A verdict says whether a
# conclusion carries over to those, not whether it was true of the paper's.
#
# More repeats cannot make up for few surveys, so a verdict needs wider limits than equation 7.3
# gives. They come from the *jackknife*. Take $J$ independent sources of surveys. Work out the
# result $J$ times, leaving out one source each time, and call these $\theta_j$. The more they
# differ, the more the result hangs on which sources we happened to have:
#
# $$
# \mathrm{SE}^2 = \frac{J-1}{J}\sum_j (\theta_j - \bar\theta)^2 . \tag{A.1}
# $$
#
# The limits are the result from all the sources, plus and minus $t$ times SE. Here $t$ is Student's
# multiplier for $J - 1$ [degrees of freedom](../book/glossary.md#degrees-of-freedom).
#
# <details class="algebra"><summary>Where the factor (J − 1)/J comes from</summary>
#
# Let the result be the mean of $J$ values $x_j$. Leaving one out moves it by
# $(\bar x - x_j)/(J-1)$. So the sum in equation A.1 is $\sum (x_j - \bar x)^2/(J-1)^2$, which is
# $s^2/(J-1)$. The factor turns that into $s^2/J$, the usual variance of a mean. The same recipe
# then serves for results that have no simple formula, such as a difference in precision.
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
np.array([[1 - margin, 1 + margin], [found.lower, found.upper]])

# %% [markdown]
# The limits lie on both sides of zero, so these five could not settle whether PROBIT overestimates.
# Here are the rules that the whole book follows. Table A.2 lists the surveys that fail the second.

# %% tags=["remove-input"]
numbered("Table A.2")
verdicts.show_rules(None, ["muac", "whz"])

# %% [markdown]
# "Too few surveys to say" leaves a conclusion standing on the paper's own evidence. The public surveys
# are the few that happen to be public, and their limits cannot allow for that. The rule on data
# quality was written after we had seen results without it, which is why both are shown.
#
# The limits of a synthetic verdict allow for chance, but not for a wrong input. Table A.3 lists the
# inputs.

# %% tags=["remove-input"]
numbered("Table A.3")
verdicts.show_inputs(folded=True)

# %% [markdown]
# ### Dale's conclusions
#
# Table A.4 gives the verdicts for the study of [Chapter 7](dale_study.ipynb), and Table A.5 the public
# surveys' biases. Table A.6 says which synthetic verdicts change when an input does, and Table A.7
# has the figures behind it. All are stored, from the chapter's default settings.

# %% tags=["remove-input"]
numbered("Table A.4", "Table A.5", "Table A.6", "Table A.7")
audit.show_audit("dale")

# %% [markdown]
# ### Frison's conclusions
#
# Table A.8 gives the same for [Chapter 8](frison_study.ipynb), with the public surveys' coverage in
# Table A.9, and the changes of input in Table A.10 and Table A.11.

# %% tags=["remove-input"]
numbered("Table A.8", "Table A.9", "Table A.10", "Table A.11")
audit.show_audit("frison")

# %% [markdown]
# With clusters of equal size, a count is unbiased when every sample is kept. The paper reports an
# upward bias in the smallest samples, and leaving out those that have no case, and so no logit
# interval, would give one. The samples left out all estimate zero, so if they are a fifth of the
# total, the rest must average $p/0.8$.
#
# ## Compared in pattern
#
# Other surveys cannot give the same digits, so agreement needs a margin. The margins were fixed
# before this comparison was run. Our limits are those of equation A.1.

# %% tags=["remove-input"]
say(patterns.AGREEMENT_RULE)

# %% [markdown]
# Suppose that a paper prints a [bias](../book/glossary.md#bias) of 0.8
# [points](../book/glossary.md#percentage-point). With a margin of 0.5, anything from 0.3 to 1.3 is
# near enough. Limits of 0.6 to 0.9 would agree, and limits of 1.4 to 1.9 would disagree. Limits of
# 0.1 to 1.0 would decide nothing, although they contain the printed number.
#
# Table A.12 counts the outcomes, and Table A.13 lists every disagreement. In this appendix Dale's
# biases keep their printed sign, truth minus estimate, which is the opposite of the book's.

# %% tags=["remove-input"]
numbered("Table A.12", "Table A.13")
with folded_tables():
    show_patterns(card)

# %% [markdown]
# A disagreement shows that our surveys, or our reading of a method, differ from the paper's. It does
# not show that the paper is wrong. When reading the counts, bear in mind that:
#
# - the sample sizes of one column share their surveys, so they are not separate tests;
# - the synthetic figures rest on assumed inputs, such as [heaping](../book/glossary.md#heaping),
#   [oedema](../book/glossary.md#oedema) and the spread of SDs;
# - our readings of Frison's classic interval and of that paper's Table 4 were chosen for their
#   likeness, which favours agreement;
# - a predictive value depends on how common high prevalence is among the surveys;
# - in Dale's Table 4 the power-transformed MAM column repeats the GAM column, and is compared as
#   printed.
#
# ## Dale: PROBIT against counting
#
# [Dale et al. (2013)](../book/references.md#dale-2013) report simulations on private surveys, so none of
# their results can be recomputed. Table A.14 counts their numbers. Here and for the other papers,
# open the folded tables beneath it to see each printed number beside ours.

# %% tags=["remove-input"]
numbered("Table A.14")
show_scorecard(papers["dale"][1], "dale")

# %% [markdown]
# ## Frison: small cluster samples
#
# The same is true of [Frison et al. (2017)](../book/references.md#frison-2017), in Table A.15.
# [Chapter 8](frison_study.ipynb) reruns their simulation, and [Chapter 9](bias_regression.ipynb)
# their regression.

# %% tags=["remove-input"]
numbered("Table A.15")
show_scorecard(papers["frison"][1], "frison")

# %% [markdown]
# ## Fritsch: RAM-OP
#
# The worked examples and costs of [Fritsch et al.](../book/references.md#fritsch) follow from their
# inputs (Table A.16). The differences are in their Table 3, whose inputs are in a few
# places misprinted. Their Box SS reproduces, but understates the sample size, as
# [Chapter 12](sample_size.ipynb) shows.

# %% tags=["remove-input"]
numbered("Table A.16")
show_scorecard(papers["fritsch"][1], "fritsch")

# %% [markdown]
# ## Bulti: calibrating K
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) print all their inputs, and Table A.17 counts
# what follows from them. Beyond rounding, four things differ.
#
# - **The gain from a better prevalence survey.** The row for a cut *by* 60% in the half-width is what a
#   cut *to* 60% gives. Either way the lesson holds: improve the prevalence, not the coverage. The
#   paper measures it by [relative precision](../book/glossary.md#relative-precision).
# - **The global [burden](../book/glossary.md#burden)** multiplies by K, where the formula has 1 + K.
# - **The bootstrap for 2015**, whose row is printed as 2105, probably has 6.17 for 6.67.
# - **Two figures seem to be slips**: a caseload in the text, and one relative precision.
#
# The pooled interval reproduces, but only as the mean $\pm\,1.96\sqrt{\mathrm{SE}_1 + \mathrm{SE}_2}$,
# in which the standard errors are not squared. `pool_as_published` does the same, and
# [Chapter 17](k_calibration.ipynb) sets it beside the usual ways.

# %% tags=["remove-input"]
numbered("Table A.17")
show_scorecard(papers["bulti"][1], "bulti")

# %% [markdown]
# ## Agreement with other software
#
# Table A.18 gives the largest difference between the library's answers and those of other programs.
# Theirs were made in R, under this book's cleaning rules. The first row is computed in this build.
# The others need the public surveys, so they are stored, and a test regenerates them.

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
    notes=["Stored differences are rounded to seven decimals."],
)
