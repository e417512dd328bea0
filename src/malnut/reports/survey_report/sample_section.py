"""Who is in a survey, and how its file was read."""

import pandas as pd

from malnut.display.show import say, show_figure, show_table
from malnut.quality.summaries import age_by_sex
from malnut.reports.survey_report import charts
from malnut.surveys.survey import Survey
from malnut.wording import number, percent

_MEASUREMENTS = ("age", "weight", "height", "muac", "whz")


def show_sample(survey: Survey) -> None:
    """How the file was read, and every row that was set aside or converted."""
    headline, *details = survey.summary()
    say(headline, *details[: 1 + len(survey.notes)])
    if survey.log.empty:
        say("No value was set aside or converted.")
        return
    # A birth date, or text that strayed into a column of numbers, could identify someone.
    headings = [survey.columns.get(role, role) for role in _MEASUREMENTS]
    harmless = survey.log["column"].isin(headings) & survey.log["value"].str.fullmatch(
        r"-?\d{0,4}([.,]\d*)?"
    )
    account = (
        survey.account().rename(columns={"rows": "rows in the file"}).rename(columns=str.capitalize)
    )
    log = survey.log.assign(value=survey.log["value"].where(harmless, ""))
    show_table(
        account,
        "What was set aside or converted. The saved table lists every row.",
        "rows",
        data=log,
    )


def show_age_and_sex(survey: Survey) -> None:
    """The sample by age and sex, if it has both."""
    if not {"age", "sex"} <= set(survey.data):
        return
    table = age_by_sex(survey)
    total = table[["male", "female"]].sum()
    if not total.sum():
        return
    rows = pd.concat([table, pd.DataFrame([{"age_group": "All", **total}])], ignore_index=True)
    everyone = rows["male"] + rows["female"]
    males, females = ("Boys", "Girls") if survey.population == "children" else ("Men", "Women")
    text = pd.DataFrame(
        {
            "Age": rows["age_group"],
            males: rows["male"].map(number),
            females: rows["female"].map(number),
            "Total": everyone.map(number),
            "Share": (everyone / total.sum()).map(percent),
            "Sex ratio": rows["male"] / rows["female"],
        }
    )
    lacking = len(survey) - total.sum()
    notes = [f"This leaves out {number(lacking)} with no age or no sex."] if lacking else []
    show_table(text, "The sample by age and sex.", "age_and_sex", data=table, notes=notes)
    show_figure(
        charts.ages(survey),
        "The ages. Peaks at round ages mean that ages were guessed.",
        "A bar for each age, divided by sex.",
    )
