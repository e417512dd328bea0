# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Order for supplies

# %% tags=["parameters"]
# malnut run order -p admissions my_export.xlsx
admissions = None  # your routine export; None uses Kenya's, if nothing else is given
programme = None  # a table of past years, with any new figures
areas = None  # each area's population, prevalence, coverage or K
survey = None  # a survey, to take the prevalence from
prevalence = None  # the prevalence, if no survey is given, like "2% (1.2; 3.1)"
population_size = None  # the children aged 6 to 59 months, for one area
coverage = None  # the share of cases that the programme reaches, like "45% (35; 55)"
k = None  # new cases in a year for each existing one, like "4 (2.5; 6.2)"
months = 12.0  # the period to order for, in months
assurance = 0.9  # the probability of having enough
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
indicator = "sam"  # which cases are treated: "sam" or "mam"
product = None  # the product's name; None takes RUTF for SAM and RUSF for MAM
sachets_per_child = None  # the sachets for one admission; None takes 150 for SAM and 90 for MAM
sachets_per_carton = 150.0  # the pack size
stock = None  # the cartons in hand or on their way
losses = 0.0  # the share that is lost or spoilt
lead_time = 0.0  # the months that a delivery takes
fill_gaps = False  # estimate the export's missing reports
index = None  # what the programme admits by: "muac", "whz" or "either"; None takes MUAC
by = None  # a column of areas or other groups, such as district
smart_flags = False  # also set aside WHZ more than 3 from the mean
seed = 1  # fixes the random numbers
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
from malnut.display import numbered, start_chapter
from malnut.evidence import programme_path
from malnut.programmes import plan_order
from malnut.reports import order_report

start_chapter("order", globals())
numbered("Figure", "Table")
figures = {
    "prevalence": prevalence,
    "population_size": population_size,
    "coverage": coverage,
    "k": k,
}
is_example = all(each is None for each in (admissions, programme, areas, survey, *figures.values()))
plan = plan_order(
    programme_path("kenya") if is_example else admissions,
    programme=programme,
    areas=areas,
    survey=survey,
    **figures,
    months=months,
    assurance=assurance,
    columns=columns,
    indicator=indicator,
    product=product,
    sachets_per_child=sachets_per_child,
    sachets_per_carton=sachets_per_carton,
    stock=stock,
    losses=losses,
    lead_time=lead_time,
    fill_gaps=fill_gaps,
    index=index,
    by=by,
    smart_flags=smart_flags,
    seed=seed,
)
example = (
    "This is an example, from SAM admissions in nine Kenyan counties (UNICEF, published by "
    "Checchi)."
)
order_report.show_request(plan, example if is_example else "")

# %% [markdown]
# ## Each area

# %% tags=["remove-input"]
order_report.show_areas(plan)

# %% [markdown]
# ## Month by month

# %% tags=["remove-input"]
order_report.show_months(plan)

# %% [markdown]
# ## How this forecast would have done

# %% tags=["remove-input"]
order_report.show_track_record(plan)

# %% [markdown]
# ## What it rests on
#
# An area with past admissions is forecast from their level, season and growth. Its margin comes from
# how far such forecasts have missed, here and in Sudan and Kenya. An area with none is forecast from
# its population, prevalence and coverage. The method is this book's own, and has not been peer
# reviewed; [Chapter 18](forecasting.ipynb) explains it.
#
# Admissions are not need. Where coverage is low or the stores ran empty, they are too few, and so is
# an order that follows them.

# %% tags=["remove-input"]
order_report.show_sources(plan)
