# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Watch list

# %% tags=["parameters"]
# malnut run watch_list -p survey my_rounds.xlsx -p round_column month -p by district
survey = None  # your file or folder of rounds; None uses a synthetic one
round_column = None  # the column of rounds: numbers, dates or months
by = None  # a column of areas or other groups, such as district
population = "children"  # the survey's age group: "children" or "older"
columns = None  # unrecognised headings, like {"muac": "arm"} or {"area": "adm2"}
rules = "who"  # how WHZ is rounded, and which scores are set aside: "who" or "ena"
index = None  # the measurement: "muac" or "whz"; None takes MUAC if it is there
threshold = 0.1  # the GAM that calls for action
alarm_at = 0.95  # the probability that raises an alarm
seed = 1  # fixes the random numbers
title = None  # a heading for the page, such as the place and the date

# %% tags=["remove-input"]
from malnut.comparison import read_rounds, track, watch_list
from malnut.display import numbered, start_chapter
from malnut.reports import watch_page, watch_report
from malnut.teaching import example_path

start_chapter("watch_list", globals())
numbered("Figure", "Table")
source = (survey, round_column, by) if survey else (example_path("rounds"), "month", "district")
rounds = read_rounds(*source, population=population, columns=columns, rules=rules)
estimates = track(rounds, index or rounds.indices[0], threshold)
watch = watch_list(estimates, alarm_at)
example = "" if survey else "This is an example, from synthetic data."
watch_page.show_answer(rounds, estimates, watch, threshold, alarm_at, example)

# %% [markdown]
# ## Each area

# %% tags=["remove-input"]
watch_report.show_watch_list(watch, threshold)

# %% [markdown]
# ## Trends

# %% tags=["remove-input"]
watch_report.show_trends(estimates, watch, threshold, alarm_at, most=12)
watch_page.save_every_round(estimates)

# %% [markdown]
# ## What an alarm means
#
# An area has an alarm when its GAM is clearly above the threshold, has clearly risen since the
# previous round, or is clearly above its baseline. After two baseline alarms in three rounds, that
# alarm stays on until a round is back at the baseline.
#
# An alarm does not show the cause. A new team, a new tape or the hungry season can each raise one.
# Also, the area that looks worst has often had an unlucky sample. Its next round will often look
# better, even if nothing is done.
#
# ## How the files were read

# %% tags=["remove-input"]
watch_report.show_rounds(rounds)

# %% [markdown]
# [Chapter 15](surveillance.ipynb) explains the method, and shows how often it misses a crisis.
