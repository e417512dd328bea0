# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Survey report

# %% tags=["parameters"]
# malnut run survey_report -p survey my_survey.xlsx
survey = None  # your survey file; None uses a synthetic one
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
psu_population = None  # a file of psu and pop, to weight the clusters
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
by = None  # a column of areas or other groups, such as district
smart_flags = False  # also set aside WHZ more than 3 from the mean
source = "survey"  # sets the IPC's minimum sample: "survey", "screening" or "sentinel"
population_size = None  # how many people of the survey's ages live in the area
seed = 1  # fixes the random numbers
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
import malnut
from malnut.display import numbered, say, show_estimates, start_chapter
from malnut.quality import (
    by_each_index,
    doubted_indices,
    plausibility_by,
    report_estimates,
    results_by_area,
)
from malnut.reports import survey_report
from malnut.surveys import area_column
from malnut.teaching import survey_or_example

start_chapter("survey_report", globals())
numbered("Figure", "Table")
data = survey_or_example(survey, population, columns, psu_population, counts_only=True, rules=rules)
quality = malnut.plausibility(data)
estimates = report_estimates(data, quality, smart_flags, seed)
area, team = by or area_column(data), data.columns.get("team")
teams = plausibility_by(data, team) if team else None
areas = plausibility_by(data, area) if area else None
ranking = results_by_area(data, area, areas, source, smart_flags) if area else None

survey_report.show_key_results(
    data, estimates, quality, area, teams, source, population_size, ranking
)
if ranking:
    survey_report.show_ranking(ranking)

# %% [markdown]
# ## The sample

# %% tags=["remove-input"]
survey_report.show_sample(data)
survey_report.show_age_and_sex(data)

# %% [markdown]
# ## Quality
#
# The checks and points are those of ENA for SMART, as seen in its reports
# ([nutriverse](../book/references.md#nutriverse)); those for MUAC follow
# [Zaba](../book/references.md#zaba). A total of up to 9 is excellent, up to 14 good and up to 24
# acceptable. A z-score is flagged if it is more than 3 from the survey's mean. Digit preference is
# 0 when all last digits are equally common, and a tape read in steps of 2 mm gives about 33.
# Clustering is near 1 when cases fall at random. Skewness measures asymmetry and kurtosis
# measures heavy tails; both are 0 for a normal curve.
# The book's [Chapter 4](quality.ipynb) explains each.

# %% tags=["remove-input"]
survey_report.show_quality(quality)
if team:
    survey_report.show_quality_by(teams, "team")
if area:
    survey_report.show_quality_by(areas, "area")
survey_report.show_clusters(data, smart_flags)

# %% [markdown]
# ## Prevalence
#
# GAM is global acute malnutrition, the sum of moderate (MAM) and severe (SAM). The count is the
# estimate to report from a full-size survey. Small groups differ by chance, so compare their
# intervals and not only their estimates.


# %% tags=["remove-input"]
def counted_by(column):
    return by_each_index(data, by=column, smart_flags=smart_flags, method="classic")


survey_report.show_prevalence(data, estimates, counted_by("sex") if "sex" in data.data else None)
if "age" in data.data:
    survey_report.show_groups(counted_by("age_group"), "age group")
if area:
    survey_report.show_groups(counted_by(area), "area")
survey_report.show_measurements(data, estimates, smart_flags)

# %% [markdown]
# ## Severity
#
# The [IPC](../book/references.md#ipc) grades acute malnutrition in five phases, by WHZ. MUAC has
# bands of its own, each of which spans two phases. A working group sets the phase from all the
# evidence; one survey only points to one.

# %% tags=["remove-input"]
survey_report.show_phases(data, estimates, quality)
survey_report.show_thresholds(estimates, doubted_indices(data, quality))
survey_report.show_minimum(data)

# %% [markdown]
# ## Comparison with ENA for SMART

# %% tags=["remove-input"]
survey_report.show_reconciliation(data, smart_flags)

# %% [markdown]
# ## Does PROBIT suit this survey?
#
# PROBIT estimates prevalence as the area of a fitted normal curve below the cut-off. It is for
# small samples, and is given here for comparison.

# %% tags=["remove-input"]
survey_report.show_curve_fit(data)
modelled = estimates[estimates["method"].isin(["probit", "bayes"])]
show_estimates(modelled, "Modelled prevalence.", "modelled", folded=True)

# %% [markdown]
# ## Methods

# %% tags=["remove-input"]
say(survey_report.methods_paragraph(data, smart_flags))
settings = {"population": population, "columns": columns, "psu_population": psu_population}
settings |= {"by": area, "smart_flags": smart_flags, "seed": seed, "rules": rules, "source": source}
survey_report.show_provenance(data, settings)

# %% [markdown]
# ## Rows for the teams to check

# %% tags=["remove-input"]
survey_report.show_rows_to_check(data)
