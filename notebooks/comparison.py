# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Comparison of two surveys

# %% tags=["parameters"]
# malnut run comparison -p survey this_year.xlsx -p other_survey last_year.xlsx
survey = None  # the later survey, or the one that you are asking about
other_survey = None  # the earlier survey, or the one to compare with
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
other_psu_population = None  # the same file for the other survey
seed = 1  # fixes the random numbers
other_columns = None  # the other survey's headings, like {"muac": "arm"} or {"area": "adm2"}
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
from malnut.comparison import read_pair
from malnut.display import numbered, start_chapter
from malnut.reports import comparison_page
from malnut.teaching import river_pair

start_chapter("comparison", globals())
numbered("Figure", "Table")
if survey is None and other_survey is None:
    pair = river_pair(seed)
    example = "This is an example. Both surveys are synthetic, and nobody in them is real."
else:
    pair = read_pair(
        survey,
        other_survey,
        population=population,
        columns=columns,
        other_columns=other_columns,
        psu_population=psu_population,
        other_psu_population=other_psu_population,
        rules=rules,
        seed=seed,
    )
    example = ""
comparison_page.show_answer(pair, example)

# %% [markdown]
# ## The two surveys side by side

# %% tags=["remove-input"]
comparison_page.show_tables(pair)

# %% [markdown]
# ## What the comparison can show
#
# Each survey measures only a sample, so two surveys differ a little even when nothing has changed.
# This page calls a difference clear when chance alone would give so large a difference less than
# one time in twenty. The test assumes that the two samples were chosen independently.
#
# If there is no clear difference, that does not prove that the prevalence is the same. The limits
# of the difference show how large a change the surveys could have missed.
#
# A clear difference does not show its cause. Check that the surveys covered the same population in
# the same season, and that the teams measured in the same way.
#
# ## How the files were read

# %% tags=["remove-input"]
comparison_page.show_sources(pair)

# %% [markdown]
# [Chapter 14](comparing_surveys.ipynb) explains the method.
