# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Survey plan

# %% tags=["parameters"]
# malnut run survey_plan -p prevalence 0.12 -p precision 0.03
survey = None  # an earlier survey to plan from
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
prevalence = None  # the GAM expected; None takes the earlier survey's, or 10%
design_effect = None  # the design effect; None takes the earlier survey's, or 1.5
precision = 0.02  # the margin of error wanted, at 95% confidence
population_size = None  # the number of eligible people, if it is small
non_response = 0.05  # the share who will not be measured
household_size = None  # the people in an average household
under_five = None  # the share of people under five
clusters = 30  # how many clusters to visit
villages = None  # your list of villages
sort_by = []  # columns of the list of villages
costs = None  # your own copy of the cost table
seed = 1  # fixes the random numbers
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
import malnut
from malnut.display import numbered, start_chapter
from malnut.reports import plan_page

start_chapter("survey_plan", globals())
numbered("Figure", "Table")
earlier = survey and malnut.read_survey(
    survey, population=population, columns=columns, psu_population=psu_population, rules=rules
)
page = plan_page.prepare(earlier, globals())
plan_page.show_plan(page)

# %% [markdown]
# ## The villages

# %% tags=["remove-input"]
plan_page.show_villages(page)

# %% [markdown]
# ## What the plan assumes
#
# The plan is for global acute malnutrition (GAM), estimated by counting cases in clusters of equal
# size. The precision is the margin of error, which is half the width of the 95% confidence interval.
# The estimate of severe acute malnutrition (SAM) will be much less precise in relation to its size.
#
# No sample size guarantees a precision, because the width of the interval varies from one survey to
# another. Each chance on this page is the percentage of 2,000 simulated surveys whose interval was
# narrow enough. The intervals were calculated as the survey report calculates them. If the real GAM
# or design effect is higher than assumed, the real chance is lower.

# %% tags=["remove-input"]
plan_page.show_assumptions(page)

# %% [markdown]
# ## How the files were read

# %% tags=["remove-input"]
plan_page.show_sources(page)

# %% [markdown]
# [Chapter 12](sample_size.ipynb) explains the method. It also shows how to select villages for a
# RAM-OP survey of older people.
