# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What reproduces
#
# Here is every number in the result tables and worked examples of the four papers. Each one is in
# one of four classes. The first two are recomputed whenever the book is built; the third is set
# against stored results.
#
# - **Reproduced**: the paper's inputs give it, to the digits printed.
# - **Differs**: they give something else, and the reason is stated.
# - **Compared in pattern**: it rests on private surveys, so we ran the same study on public and
#   synthetic ones. It agrees, disagrees, or there are too few surveys to say.
# - **Cannot be checked**, with the reason.

# %% tags=["parameters"]
# malnut run reproduction
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import pandas as pd

from malnut.display import say, show_patterns, show_scorecard, show_table, start_chapter
from malnut.evidence import admission, patterns, scorecard, software, stored, tally

start_chapter()
card = scorecard(seed)
papers = dict(
    zip(["dale", "frison", "fritsch", "bulti"], card.groupby("paper", sort=False), strict=True)
)

# %% tags=["remove-input"]
show_table(tally(card, "paper"), "The printed numbers of each paper.", "scorecard", data=card)

# %% [markdown]
# ## Compared in pattern
#
# Other surveys cannot give the same digits, so agreement needs a margin. The margins were fixed before
# this comparison was run, and our limits are over sources, as in [Dale's study](dale_study.ipynb).

# %% tags=["remove-input"]
say(patterns.AGREEMENT_RULE, f"The public surveys appear with and without a rule. {admission.RULE}")
show_patterns(card)

# %% [markdown]
# A disagreement shows that our surveys, or our reading of a method, differ from the paper's. It does
# not show that the paper is wrong. When reading the counts, bear in mind that:
#
# - the sample sizes of one column share their surveys, so they are not separate tests;
# - the public surveys are the few that happen to be public, and the limits cannot allow for that;
# - the synthetic figures rest on [assumed inputs](frison_study.ipynb), such as heaping, oedema and
#   the spread of SDs;
# - our readings of Frison's classic interval and Table 4 were chosen for their likeness, which
#   favours agreement;
# - a predictive value depends on how common high prevalence is among the surveys;
# - in Dale's Table 4 the power-transformed MAM column repeats the GAM column, and is compared as
#   printed.
#
# ## Dale: PROBIT against counting
#
# [Dale et al. (2013)](../book/references.md#dale-2013) report simulations on private surveys, so none of
# their results can be recomputed. [The chapter](dale_study.ipynb) tests which of their
# conclusions hold on other data.

# %% tags=["remove-input"]
show_scorecard(papers["dale"][1], "dale")

# %% [markdown]
# ## Frison: small cluster samples
#
# The same is true of [Frison et al. (2017)](../book/references.md#frison-2017); see [their
# study](frison_study.ipynb) and [the regression](bias_regression.ipynb).

# %% tags=["remove-input"]
show_scorecard(papers["frison"][1], "frison")

# %% [markdown]
# ## Fritsch: RAM-OP
#
# The worked examples and costs of [Fritsch et al.](../book/references.md#fritsch) follow from their
# inputs. The differences are in Table 3, whose inputs are rounded and in a few places misprinted.
# Box SS reproduces, but [understates the sample size](sample_size.ipynb).

# %% tags=["remove-input"]
show_scorecard(papers["fritsch"][1], "fritsch")

# %% [markdown]
# ## Bulti: calibrating K
#
# [Bulti et al. (2017)](../book/references.md#bulti-2017) print all their inputs. Most differences
# are in a last digit. The two that matter are the gain from a better prevalence survey, and the
# global burden. The pooled interval reproduces, but only by [an unusual
# formula](k_calibration.ipynb).

# %% tags=["remove-input"]
show_scorecard(papers["bulti"][1], "bulti")

# %% [markdown]
# ## Agreement with other software
#
# The answers on the other side were made in R, under this book's cleaning rules. The first row is
# computed in this build. The others need the public surveys, so they are stored, and a test
# regenerates them.

# %% tags=["remove-input"]
agreement = pd.concat(
    [
        pd.DataFrame([software.with_anthro()], columns=software.COLUMNS),
        stored("software").fillna({"note": ""}),
    ]
)
show_table(
    agreement.set_axis(["Software", "Compared", "Numbers", "Largest difference", "Note"], axis=1),
    "malnut against independent implementations.",
    "software",
    {"Largest difference": lambda gap: f"{gap:.2g}"},
    notes=["Stored differences are rounded to seven decimals."],
)
