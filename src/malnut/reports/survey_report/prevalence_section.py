"""The standard tables of prevalence: indicators down the side, and groups across."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from malnut.display import results
from malnut.display.show import save_table, say, show_figure, show_table
from malnut.quality import summaries
from malnut.quality.reconcile import reconciliation
from malnut.reports.survey_report import charts
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, index_name, number, percent, points, prevalence

_MOST_ACROSS = 6
_KEY = "Each cell has the cases, the prevalence and its 95% interval."


def _cell(row: Any) -> str:
    if pd.isna(row.estimate):
        return MISSING
    return f"({number(row.cases)}) " + prevalence(row).replace(" (", "\n(")


def _column(rows: pd.DataFrame) -> pd.Series:
    """One group's cells: for each index the number assessed, then GAM, MAM and SAM."""
    cells = {}
    for index in summaries.indices_in(rows):
        own = rows[rows["index"] == index]
        cells[f"Assessed by {index_name(index)}"] = number(own["n"].iloc[0])
        for row in own.itertuples(index=False):
            cells[f"{row.indicator.upper()} by {index_name(index)}"] = _cell(row)
    return pd.Series(cells)


def _across(groups: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame({name: _column(rows) for name, rows in groups.items()}).fillna(MISSING)


def _groups(grouped: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {str(name): rows for name, rows in grouped.groupby(grouped.columns[0], sort=False)}


def _with_index(table: pd.DataFrame, heading: str) -> pd.DataFrame:
    return table.rename_axis(heading).reset_index(allow_duplicates=True)


def show_prevalence(survey: Survey, estimates: pd.DataFrame, by_sex: pd.DataFrame | None) -> None:
    """GAM, MAM and SAM by each index, in all and by sex, and weighted by age if that was needed."""
    counted = estimates[estimates["method"] == "classic"]
    groups = {"All": counted}
    if by_sex is not None:
        names = ("Boys", "Girls") if survey.population == "children" else ("Men", "Women")
        sexes = _groups(by_sex)
        groups |= {
            name: sexes[sex]
            for name, sex in zip(names, ("male", "female"), strict=True)
            if sex in sexes
        }
        save_table("by_sex", by_sex)
    weighted = estimates[estimates["method"] == "age-weighted"]
    if len(weighted):
        groups["All, weighted by age"] = weighted
    notes = [_KEY]
    if "sampling_weight" in survey.data:
        notes[0] += " The prevalence is weighted, and the cases are not."
    shown = pd.concat([counted, weighted])
    for row in shown[(shown["indicator"] == "gam") & (shown["note"] != "")].itertuples(index=False):
        how = ", weighted by age" if row.method == "age-weighted" else ""
        notes.append(f"By {index_name(row[0])}{how}: {row.note}.")
    if len(weighted):
        notes.append(
            "Weighted by age: a third of the prevalence under two, and two thirds of the rest."
        )
    text = _with_index(_across(groups), "Indicator")
    show_table(text, "Counted prevalence.", "prevalence", data=estimates, notes=notes)


def show_groups(grouped: pd.DataFrame, what: str) -> None:
    """The same by group. Too many groups to go across go down, with GAM and SAM alone."""
    table = _across(_groups(grouped))
    if 2 < table.shape[1] <= 60:
        show_figure(
            results.group_intervals(grouped[grouped["indicator"] == "gam"]),
            f"Counted GAM by {what}, with 95% intervals.",
            f"A point with an interval for each {what}; the table below has the numbers.",
        )
    if table.shape[1] > _MOST_ACROSS:
        text = _with_index(table[table.index.str.match("GAM|SAM")].T, what.capitalize())
    else:
        text = _with_index(table, "Indicator")
    name = f"by_{what.replace(' ', '_')}"
    caption = f"Counted prevalence by {what}."
    show_table(text, caption, name, data=grouped, notes=[_KEY], folded=len(text) > 24)


@takes_settings()
def show_measurements(survey: Survey, estimates: pd.DataFrame, smart_flags: bool) -> None:
    """Means and SDs, the WHZ curve, oedema beside wasting, and the overlap of the two indices."""
    survey = summaries.without_smart_flags(survey) if smart_flags else survey
    table = summaries.descriptives(survey, estimates)
    if len(table):
        text = table.assign(index=table["index"].map({"muac": "MUAC (mm)", "whz": "WHZ"}))
        for name in ("mean", "sd"):
            text[name] = list(map(number, table[name], table["index"].map({"muac": 1, "whz": 2})))
        headings = ["Index", "n", "Mean", "SD", "Design effect of GAM", "Missing", "Excluded"]
        notes = (
            ["A child with oedema has no WHZ, and is among the missing."]
            if "whz" in survey.indices
            else []
        )
        caption = "The measurements in brief."
        show_table(
            text.set_axis(headings, axis=1),
            caption,
            "measurements",
            {"n": 0},
            data=table,
            notes=notes,
        )
    if "whz" not in survey.indices:
        return
    show_figure(
        charts.against_reference(survey),
        "The survey's WHZ beside WHO's reference. A curve to the left means more wasting; a flatter "
        "one may mean careless measuring.",
        "A histogram of WHZ, and the standard normal curve of WHO's reference children.",
    )
    if "oedema" in survey.data:
        table = summaries.oedema_by_whz(survey)
        text = table.set_axis(["Oedema", "WHZ below -3", "WHZ of -3 or more", "No WHZ"], axis=1)
        show_table(text, "Children by oedema and severe wasting.", "oedema", data=table)
    if "muac" in survey.indices:
        table = summaries.overlap(survey)
        text = table.assign(indicator=table["indicator"].str.upper())
        text = text.set_axis(["Cases of", "MUAC only", "Both", "WHZ only", "Oedema"], axis=1)
        gam = table.iloc[0, 1:4]
        notes = (
            [f"Both indices find {percent(gam['both'] / gam.sum(), 0)} of the wasted."]
            if gam.sum()
            else []
        )
        caption = "The overlap of cases by MUAC and by WHZ, among children who have both or oedema."
        show_table(text, caption, "overlap", data=table, notes=notes)


@takes_settings()
def show_reconciliation(survey: Survey, smart_flags: bool) -> None:
    """Prevalence by WHZ here and under each of ENA's exclusions, and why they differ."""
    if "whz" not in survey.indices:
        say("The survey has no WHZ, so there is nothing to reconcile.")
        return
    table = reconciliation(survey, smart_flags)
    text = pd.DataFrame(
        {
            "Rules": table["rules"].replace("this report", "This report"),
            "n": table["n"].map(number),
            "SD": table["sd"],
        }
    )
    for way, title in (
        ("counted", "counted"),
        ("probit", "PROBIT"),
        ("probit_sd_1", "PROBIT,\nSD of 1"),
    ):
        for indicator in ("gam", "sam"):
            text[f"{indicator.upper()}\n{title}"] = table[f"{indicator}_{way}"].map(percent)
    note = "The count includes oedema, and PROBIT does not."
    show_table(
        text, "GAM and SAM by WHZ, here and by ENA's rules.", "ena", data=table, notes=[note]
    )
    ours, every, who, smart = table.itertuples()
    rounding = "This report follows ENA's rules."
    if survey.rules == "who":
        rounding = (
            "This report follows WHO's rules, which round WHZ to two decimals and set aside scores "
            "beyond 5. ENA keeps three decimals, so that -2.004 is a case."
        )
    gap = ours.gam_counted - (smart if smart_flags else every).gam_counted
    how = (
        f"{points(gap, 2)} {'above' if gap > 0 else 'below'}" if abs(gap) > 1e-9 else "the same as"
    )
    say(
        f"{rounding} WHO flags leave out {number(who.excluded)} of the children, and SMART flags "
        f"{number(smart.excluded)}. GAM here is {how} ENA's with "
        f"{'SMART flags' if smart_flags else 'no exclusion'}."
    )
