"""The first screen of a report: how many, how sure, how severe, and can the data be trusted."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from malnut.display.show import say, show_answers, show_figure, show_table
from malnut.errors import Kind, counted
from malnut.quality import ipc
from malnut.quality.advice import (
    doubted_indices,
    too_much_oedema,
    what_to_do,
    widened_sd,
)
from malnut.quality.area_results import AreaResults
from malnut.quality.flagged_values import NAMES
from malnut.quality.plausibility_checks import basis, checks_for
from malnut.quality.reconcile import reconciliation
from malnut.quality.summaries import indices_in, to_quote
from malnut.reports.survey_report import charts
from malnut.reports.survey_report.areas_section import worst_areas
from malnut.reports.survey_report.quality_verdict import can_be_trusted
from malnut.settings.conversion import takes_settings
from malnut.surveys.groups import pooling_cautions
from malnut.surveys.survey import Survey
from malnut.wording import about, chance, index_name, number, percent, prevalence

#: SMART flags are mentioned if they change GAM, or SAM, by this much.
_FLAGS_WORTH_SAYING = {"gam": 0.005, "sam": 0.002}
_ALSO_LIKELY = 0.25


def _in_words(row: Any, label: str = "") -> str:
    if pd.isna(row["lower"]):
        return f"{percent(row['estimate'])} (no interval can be given)"
    return f"{percent(row['estimate'])} ({label}{percent(row['lower'])} to {percent(row['upper'])})"


def _show_headline(survey: Survey, estimates: pd.DataFrame, doubted: Collection[str]) -> None:
    """GAM and SAM by each index. Where ages need weighting, every index is given both ways."""
    wanted = estimates["method"].isin(["classic", "age-weighted"]) & estimates["estimate"].notna()
    rows, saved = [], []
    for method, own in estimates[wanted].groupby("method", sort=False):
        for index in indices_in(own):
            both = own[(own["index"] == index) & (own["indicator"] != "mam")]
            gam, sam = both.itertuples(index=False)
            name = index_name(index) + ", weighted by age" * (method == "age-weighted")
            name += ", at face value" * (index in doubted)
            rows.append((name, number(gam.n), prevalence(gam), prevalence(sam)))
            saved.append(both)
    notes = ["GAM is all acute malnutrition, and SAM is the severe part of it."]
    if len(set(estimates["method"][wanted])) > 1:
        notes[0] += " The ages in the sample are unbalanced, so quote MUAC weighted by age."
        notes[0] += " Quote WHZ as it was counted." * ("whz" in survey.indices)
    show_table(
        pd.DataFrame(rows, columns=["Index", "Assessed", "GAM (95% CI)", "SAM (95% CI)"]),
        "Acute malnutrition, with 95% confidence intervals.",
        "key_results",
        data=pd.concat(saved),
        notes=notes,
    )


def _how_many(
    survey: Survey, estimates: pd.DataFrame, population_size: int | None, doubted: Collection[str]
) -> str:
    """The first index that can be trusted, in words, and the number of cases in the population."""
    people = "children aged 6 to 59 months" if survey.population == "children" else "older people"
    indices = indices_in(estimates)
    lead = next((index for index in indices if index not in doubted), indices[0])

    def by(row: pd.Series) -> str:
        weighted = ", weighted by age" * (row["method"] == "age-weighted")
        return index_name(row["index"]) + weighted + ", at face value" * (row["index"] in doubted)

    gam, sam = (to_quote(estimates, lead, indicator) for indicator in ("gam", "sam"))
    text = (
        f"By {by(gam)}, {_in_words(gam, '95% confidence interval ')} of {people} were acutely "
        f"malnourished. That includes {percent(sam['estimate'])} who were severely malnourished."
    )
    if population_size is None:
        return text
    size, rows = (
        round(population_size),
        [to_quote(estimates, indices[-1], x) for x in ("gam", "sam")],
    )
    cases = [
        "{} ({} to {})".format(
            *(about(size * row[part]) for part in ("estimate", "lower", "upper"))
        )
        for row in rows
    ]
    return (
        f"{text} Among {size:,}, there are about {cases[0]} cases at one time, and {cases[1]} of them "
        f"are severe. That is by {by(rows[0])}."
    )


def _may_be_too_high(survey: Survey, quality: pd.DataFrame, gam: pd.Series) -> str:
    """A warning to put beside a phase, if a wide SD may have raised it."""
    checks = checks_for(survey, quality, gam["index"])
    is_lowest = ipc.phase_of(gam["index"], gam["estimate"]) == ipc.phase_of(gam["index"], 0)
    if is_lowest or (sd := widened_sd(checks)) is None:
        return ""
    return (
        f" This phase may be too high, because the SD of {NAMES[basis(checks) or '']} is wide "
        f"({sd:.2f}), as it is after careless measuring."
    )


def _points_to(gam: pd.Series) -> str:
    """The phase of an estimate with its probability, and any other phase that is nearly as likely."""
    phase = ipc.phase_of(gam["index"], gam["estimate"])
    chances = dict(
        zip(ipc.SCALES[gam["index"]].values(), ipc.phases(gam)["probability"], strict=True)
    )
    text = f"GAM by {index_name(gam['index'])} points to {phase}"
    if pd.notna(own := chances.pop(phase)):
        text += f", with a probability of {chance(own)}"
    for other, probability in chances.items():
        if probability >= _ALSO_LIKELY:
            text += f"; the probability of {other.name} is {chance(probability)}"
    return f"{text}."


def _how_severe(
    survey: Survey,
    estimates: pd.DataFrame,
    quality: pd.DataFrame,
    source: str,
    doubted: Collection[str],
) -> str:
    if survey.population != "children":
        return "No scale of severity is agreed for older people."
    rows = [to_quote(estimates, index) for index in survey.indices[::-1]]
    if set(survey.indices) <= set(doubted):
        phase = ipc.points_to(rows[0]["index"], rows[0]["estimate"])
        return (
            f"These data cannot say. At face value they point to IPC {phase}."
            f"{_may_be_too_high(survey, quality, rows[0])} Poor data do not mean that all is well, so "
            "check them soon."
        )
    least = ipc.MINIMUMS[source]
    outcome = {True: "meets", False: "is below", None: "has no cluster column to check against"}
    phases = [
        f"{index_name(row['index'])} is too unreliable to give a phase."
        if row["index"] in doubted
        else _points_to(row) + _may_be_too_high(survey, quality, row)
        for row in rows
    ]
    return (
        f"{' '.join(phases)} The sample {outcome[ipc.meets_minimum(survey, source)]} "
        f"the IPC's minimum for {least.name} ({least.in_words()})."
    )


def _effect_of_flags(survey: Survey, estimates: pd.DataFrame, smart_flags: bool) -> list[str]:
    if "whz" not in survey.indices:
        return []
    table = reconciliation(survey)
    row, rule = (
        table.iloc[-1],
        (
            "The figures above include children with unlikely measurements (SMART flags). SMART "
            "recommends excluding them. Without them"
        ),
    )
    if smart_flags:
        row, rule = (
            table.iloc[0],
            "The figures above exclude children with unlikely measurements (SMART flags). With them",
        )
    quoted = {name: to_quote(estimates, "whz", name)["estimate"] for name in _FLAGS_WORTH_SAYING}
    other = {name: row[f"{name}_counted"] for name in quoted}
    if pd.isna(other["gam"] - quoted["gam"]):
        return []
    phase, own = (ipc.points_to("whz", each["gam"]) for each in (other, quoted))
    if phase == own and all(abs(other[x] - quoted[x]) < _FLAGS_WORTH_SAYING[x] for x in quoted):
        return []
    change = "" if phase == own else f" and not {own}"
    return [
        f"{rule}, GAM by WHZ is {percent(other['gam'], 1 if phase == own else 2)}, in {phase}{change}. "
        f"SAM goes from {percent(quoted['sam'])} to {percent(other['sam'])}. In your report, "
        "say whether they are included. Check their forms, using the list at the end."
    ]


@takes_settings()
def show_key_results(
    survey: Survey,
    estimates: pd.DataFrame,
    quality: pd.DataFrame,
    area: str | None,
    teams: pd.DataFrame | None = None,
    source: str = "survey",
    population_size: int | None = None,
    areas: AreaResults | None = None,
) -> None:
    """The prevalence in a small table, and a manager's questions answered."""
    smart_flags = estimates.attrs.get("smart_flags", False)  # as report_estimates recorded it
    doubted = doubted_indices(survey, quality)
    what = survey.name
    if "cluster" in survey.data:
        what += f", {counted(survey.cluster_count, 'cluster')}"
    if survey.name.startswith("synthetic"):
        what += ". This survey is synthetic: nobody in it is real"
    answers: dict[str, str | list[str]] = {
        "How many?": _how_many(survey, estimates, population_size, doubted),
        "How severe, in all the areas together?" if area else "How severe?": _how_severe(
            survey, estimates, quality, source, doubted
        ),
    }
    if areas and (worst := list(worst_areas(areas))):
        answers["Which areas are worst?"] = " ".join(worst)
    trust = {"Can the data be trusted?": can_be_trusted(survey, quality, teams)}
    is_pooled = any(note.kind == Kind.SEVERAL_SURVEYS for note in survey.warnings)
    say(f"{what}.", kind="note")
    if doubted or is_pooled:  # said before any figure
        show_answers(trust, kind="caution")
    else:
        answers |= trust
    _show_headline(survey, estimates, doubted)
    show_answers(answers)
    actions = [
        *what_to_do(survey, quality, teams),
        *_effect_of_flags(survey, estimates, smart_flags),
    ]
    actions += [
        text
        for text in survey.warnings
        if not (too_much_oedema(survey) and text.kind == Kind.MUCH_OEDEMA)
    ]
    actions += pooling_cautions(survey, area) if area else ()
    actions += [note for note in survey.notes if note.needs_action]
    show_answers(
        {
            "What needs correcting in the data?": actions
            or "No check found a serious problem. That is a verdict on the data, "
            "and not on what response is needed."
        },
        kind="caution" if actions else "key",
    )
    show_figure(
        charts.against_thresholds(survey, estimates, doubted),
        "GAM with its 95% interval"
        + (", on the IPC's scale for each index." if survey.population == "children" else "."),
        "A point with an interval for each index, over bands that darken with severity.",
    )
