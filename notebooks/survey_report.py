# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Survey report
#
# ## Key results

# %% tags=["parameters"]
survey = None  # your survey file; None uses a synthetic one
population = "children"  # "children" or "older"
columns = None  # unrecognised headings, like {"muac": "muac1"}
psu_population = None  # a file of psu and pop, to weight the clusters
by = None  # a column of groups, such as district
smart_flags = False  # also set aside WHZ more than 3 from the mean
seed = 1  # fixes the random numbers

# %% tags=["hide-input"]
import pandas as pd

import malnut
from malnut.display import report, say, show_estimates, start_chapter
from malnut.quality import plausibility, plausibility_by
from malnut.surveys import area_column
from malnut.teaching import survey_or_example

start_chapter()
data = survey_or_example(survey, population, columns, psu_population, counts_only=True)
indices = list(data.indices)
if len(indices) == 2:
    indices.append("either")


def by_each_index(**options):
    tables = (
        malnut.estimate(
            data, index=index, smart_flags=smart_flags and index != "muac", seed=seed, **options
        )
        for index in indices
    )
    return pd.concat(tables, ignore_index=True)


estimates = by_each_index(thresholds=[0.05, 0.1, 0.15])
quality = plausibility(data)
area = by or area_column(data)
report.show_key_results(data, estimates, quality, area)

# %% [markdown]
# ## The sample

# %% tags=["hide-input"]
report.show_sample(data)

# %% [markdown]
# ## Quality
#
# The ratings are SMART's, as documented by [Zaba](../book/references.md), and for digit
# preference those of the [NiPN toolkit](../book/references.md). A WHZ is flagged if it is more
# than 3 from the survey's mean, or impossible. Digit preference is 0 when all last digits are
# equally common, and a tape read in steps of 2 mm gives about 33. Clustering is near 1 when cases
# fall at random, and higher when they come in pockets. Skewness
# and kurtosis measure lopsidedness and heavy tails, and are 0 for a normal curve.

# %% tags=["hide-input"]
report.show_quality(quality)
for column, what in ((data.columns.get("team"), "team"), (area, "area")):
    if column:
        report.show_quality_by(plausibility_by(data, column), what)

# %% [markdown]
# ### Does PROBIT suit this survey?

# %% tags=["hide-input"]
report.show_curve_fit(data)

# %% [markdown]
# ## Prevalence
#
# GAM is global acute malnutrition, the sum of moderate (MAM) and severe (SAM). The count, or
# classic estimate, is the one to report from a full-size survey.

# %% tags=["hide-input"]
show_estimates(
    estimates.query("method == 'classic'"), "Counted prevalence.", "prevalence", data=estimates
)
show_estimates(
    estimates.query("method != 'classic'"),
    "Modelled prevalence, for comparison.",
    "modelled",
    folded=True,
)
report.show_thresholds(estimates)

# %% [markdown]
# ### By group
#
# Each group is estimated on its own. Small groups differ by chance, so compare their intervals
# and not only their estimates.

# %% tags=["hide-input"]
groups = {
    "sex": "sex" if "sex" in data.data else None,
    "age group": "age_group" if "age" in data.data else None,
    "area": area,
}
for what, column in groups.items():
    if column:
        report.show_groups(by_each_index(method="classic", by=column), what)
if not any(groups.values()):
    say("The file has no sex, age or area to group by.")

# %% [markdown]
# ## Methods

# %% tags=["hide-input"]
say(report.methods_paragraph(data, smart_flags))
settings = {"population": population, "columns": columns, "psu_population": psu_population}
report.show_provenance(data, settings | {"by": area, "smart_flags": smart_flags, "seed": seed})
