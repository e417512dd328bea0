# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # RAM-OP report

# %% tags=["parameters"]
# malnut run ram_op_report -p survey my_survey.csv -p psu_population my_psus.csv
survey = None  # your survey file; None uses a synthetic one
population = "older"  # the survey's age group: "older"
psu_population = None  # a file of psu and pop, to weight the clusters
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
yes_no = []  # your own yes or no columns, to report too
numeric = []  # your own numeric columns, to report too
replicates = 2000  # how many times the bootstrap resamples
seed = 1  # fixes the random numbers
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
import malnut
from malnut.display import numbered, start_chapter
from malnut.reports import ram_op_page
from malnut.teaching import example_path

start_chapter("ram_op_report", globals())
numbered("Figure", "Table")
is_example = survey is None
data = malnut.read_survey(
    survey or example_path("ramop"),
    population=population,
    columns=columns,
    psu_population=psu_population or (example_path("ramop_psu") if is_example else None),
)
page = ram_op_page.prepare(data, globals())
ram_op_page.show_key_results(page, is_example)

# %% [markdown]
# ## How to read this report
#
# RAM-OP is the Rapid Assessment Method for Older People. It estimates their nutritional status and
# their needs from a small sample.
#
# The two numbers in brackets after an estimate are the limits of its 95% confidence interval. The
# true value for the population is probably between them. The intervals for men and for women are
# wider, because each rests on fewer people. With so many indicators, some differences between men and
# women will be due to chance. In the tables, n is the number of people to whom a question applies.
#
# The intervals allow only for sampling error. They do not allow for people who were missed, or for
# errors in measurements and answers.
#
# ## The sample

# %% tags=["remove-input"]
ram_op_page.show_sample(page)

# %% [markdown]
# ## Acute malnutrition

# %% tags=["remove-input"]
ram_op_page.show_malnutrition(page)

# %% [markdown]
# ## The other indicators

# %% tags=["remove-input"]
ram_op_page.show_modules(page)

# %% [markdown]
# ## Methods

# %% tags=["remove-input"]
ram_op_page.show_methods(page)

# %% [markdown]
# ## References
#
# - Fritsch P, Siling K, Guevarra E, Myatt M. *RAM-OP: a rapid assessment method for assessing the
#   nutritional status, vulnerabilities, and needs of older people in emergency and development
#   settings. Experiences from a field trial in a rural setting.*
# - Fritsch P, Guevarra E, Siling K, Myatt M (2015). *Rapid Assessment Method for Older People
#   (RAM-OP): the manual.*
#
# ## How the files were read

# %% tags=["remove-input"]
ram_op_page.show_sources(page)

# %% [markdown]
# [Chapter 13](ram_op.ipynb) explains the method.
