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
# - **Reproduced**: the paper's inputs give it, to the digits printed.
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
import pandas as pd

from malnut.display import numbered, say, show_patterns, show_scorecard, show_table, start_chapter
from malnut.evidence import admission, patterns, scorecard, software, stored, tally

start_chapter()
card = scorecard(seed)
papers = dict(
    zip(["dale", "frison", "fritsch", "bulti"], card.groupby("paper", sort=False), strict=True)
)

# %% tags=["remove-input"]
numbered("Table A.1")
show_table(tally(card, "paper"), "The printed numbers of each paper.", "scorecard", data=card)

# %% [markdown]
# ## Compared in pattern
#
# Other surveys cannot give the same digits, so agreement needs a margin. The margins were fixed
# before this comparison was run. Our limits come from leaving out one source of surveys at a time,
# as [Chapter 7](dale_study.ipynb) explains.

# %% tags=["remove-input"]
say(patterns.AGREEMENT_RULE, f"The public surveys appear with and without a rule. {admission.RULE}")

# %% [markdown]
# Suppose that a paper prints a [bias](../book/glossary.md#bias) of 0.8
# [points](../book/glossary.md#percentage-point). With a margin of 0.5, anything from 0.3 to 1.3 is
# near enough. Limits of 0.6 to 0.9 would agree, and limits of 1.4 to 1.9 would disagree. Limits of
# 0.1 to 1.0 would decide nothing, although they contain the printed number.
#
# Table A.2 counts the outcomes, and Table A.3 lists every disagreement. In this appendix Dale's
# biases keep their printed sign, truth minus estimate, which is the opposite of the book's.

# %% tags=["remove-input"]
numbered("Table A.2", "Table A.3")
show_patterns(card)

# %% [markdown]
# A disagreement shows that our surveys, or our reading of a method, differ from the paper's. It does
# not show that the paper is wrong. When reading the counts, bear in mind that:
#
# - the sample sizes of one column share their surveys, so they are not separate tests;
# - the public surveys are the few that happen to be public, and the limits cannot allow for that;
# - the synthetic figures rest on assumed inputs, such as [heaping](../book/glossary.md#heaping),
#   [oedema](../book/glossary.md#oedema) and the spread of SDs, which [Chapter 8](frison_study.ipynb)
#   lists and varies;
# - our readings of Frison's classic interval and of that paper's Table 4 were chosen for their
#   likeness, which favours agreement;
# - a predictive value depends on how common high prevalence is among the surveys;
# - in Dale's Table 4 the power-transformed MAM column repeats the GAM column, and is compared as
#   printed.
#
# ## Dale: PROBIT against counting
#
# [Dale et al. (2013)](../book/references.md#dale-2013) report simulations on private surveys, so none of
# their results can be recomputed. [Chapter 7](dale_study.ipynb) tests which of their conclusions
# hold on other data. Table A.4 counts their numbers. Here and for the other papers, open the folded
# tables beneath it to see each printed number beside ours.

# %% tags=["remove-input"]
numbered("Table A.4")
show_scorecard(papers["dale"][1], "dale")

# %% [markdown]
# ## Frison: small cluster samples
#
# The same is true of [Frison et al. (2017)](../book/references.md#frison-2017), in Table A.5.
# [Chapter 8](frison_study.ipynb) reruns their simulation, and [Chapter 9](bias_regression.ipynb)
# their regression.

# %% tags=["remove-input"]
numbered("Table A.5")
show_scorecard(papers["frison"][1], "frison")

# %% [markdown]
# ## Fritsch: RAM-OP
#
# The worked examples and costs of [Fritsch et al.](../book/references.md#fritsch) follow from their
# inputs (Table A.6). The differences are in their Table 3, whose inputs are rounded and in a few
# places misprinted. Their Box SS reproduces, but understates the sample size, as
# [Chapter 12](sample_size.ipynb) shows.

# %% tags=["remove-input"]
numbered("Table A.6")
show_scorecard(papers["fritsch"][1], "fritsch")

# %% [markdown]
# ## Bulti: calibrating K
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) print all their inputs. Most of the
# differences in Table A.7 are in a last digit. The two that matter are the gain from a better
# prevalence survey, and the global [burden](../book/glossary.md#burden). The pooled interval
# reproduces, but only by an unusual formula, which [Chapter 17](k_calibration.ipynb) sets out.

# %% tags=["remove-input"]
numbered("Table A.7")
show_scorecard(papers["bulti"][1], "bulti")

# %% [markdown]
# ## Agreement with other software
#
# Table A.8 gives the largest difference between the library's answers and those of other programs.
# Theirs were made in R, under this book's cleaning rules. The first row is computed in this build.
# The others need the public surveys, so they are stored, and a test regenerates them.

# %% tags=["remove-input"]
agreement = pd.concat(
    [
        pd.DataFrame([software.with_anthro()], columns=software.COLUMNS),
        stored("software").fillna({"note": ""}),
    ]
)
numbered("Table A.8")
show_table(
    agreement.set_axis(["Software", "Compared", "Numbers", "Largest difference", "Note"], axis=1),
    "malnut against independent implementations.",
    "software",
    {"Largest difference": lambda gap: f"{gap:.2g}"},
    notes=["Stored differences are rounded to seven decimals."],
)
