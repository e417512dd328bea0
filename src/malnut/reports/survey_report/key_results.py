"""The first screen of a report: how many, how sure, how severe, and can the data be trusted."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from malnut.display.show import say, show_answers, show_figure, show_table
from malnut.errors import Kind, counted, listing
from malnut.quality import ipc
from malnut.quality.advice import (
    doubted_indices,
    is_untrustworthy,
    needs_age_weighting,
    teams_apart,
    too_much_oedema,
    what_to_do,
)
from malnut.quality.flagged_values import NAMES
from malnut.quality.plausibility_checks import basis, checks_for
from malnut.quality.reconcile import reconciliation
from malnut.quality.summaries import area_summary, gam_by_area, to_quote
from malnut.reports.survey_report import charts
from malnut.settings.conversion import takes_settings
from malnut.surveys.groups import pooling_cautions
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, about, chance, index_name, number, percent, prevalence

_MOST_AREAS_UNFOLDED = 12
_FLAGS_WORTH_SAYING = 0.005
_ALSO_LIKELY = 0.25


def _in_words(row: Any, label: str = "") -> str:
    if pd.isna(row["lower"]):
        return f"{percent(row['estimate'])} (no interval can be given)"
    return f"{percent(row['estimate'])} ({label}{percent(row['lower'])} to {percent(row['upper'])})"


def _verdict(survey: Survey, quality: pd.DataFrame, teams: pd.DataFrame | None) -> tuple[str, str]:
    """The answer in a word or two, and its reason."""
    name, rating = basis(quality), ""
    if name is None:
        why = "SMART's checks are for children"
        if survey.population == "children":
            why = "the checks need at least 20 measurements"
        score = f"There is no overall score, for {why}"
    else:
        total, rating = quality.set_index("check").loc["overall", ["value", "rating"]]
        kind = "ENA's plausibility score" if name == "whz" else f"The score by {NAMES[name]}"
        score = f"{kind} is {total:.0f}, which is {rating} (0 is best, and 25 fails)"
    if not is_untrustworthy(survey, quality):
        if teams_apart(teams):
            return (
                "Not yet",
                f"{score}, but the teams disagree, which can double or halve a figure.",
            )
        verdict = {"": "That cannot be scored", "acceptable": "With care"}.get(rating, "Yes")
        return verdict, f"{score}."
    if rating != "problematic":
        fault = "oedema" if too_much_oedema(survey) else "the SD or the share of flags"
        score += f", but {fault} is problematic on its own"
    return "No", f"{score}."


def _trust(survey: Survey, quality: pd.DataFrame, teams: pd.DataFrame | None) -> str:
    """One verdict for each index, and for the two combined."""
    parts = [quality]
    if len(survey.indices) == 2 and basis(quality) == "whz":
        parts = [checks_for(survey, quality, index) for index in ("whz", "muac")]
    answers, reasons = zip(*(_verdict(survey, part, teams) for part in parts), strict=True)
    why = " ".join(reasons)
    if needs_age_weighting(quality):
        why += " The ages are unbalanced, so MUAC must be weighted by age."
    if set(answers) == {"No"}:
        return (
            f"No. {why} Do not classify the area on these figures until the problems are explained."
        )
    if any(note.kind == Kind.SEVERAL_SURVEYS for note in survey.warnings):
        return (
            "Not as one figure. The file seems to hold several surveys from different times, and the "
            f"figures below pool them. {why}"
        )
    if len(set(answers)) == 1:
        return f"{answers[0]}. {why}"
    whz, muac = (answer.lower() for answer in answers)
    combined = "no" if "No" in answers else "as for the weaker"
    return f"By WHZ, {whz}. By MUAC, {muac}. By the two combined, {combined}. {why}"


def _how_many(
    survey: Survey, estimates: pd.DataFrame, population_size: int | None, doubted: Collection[str]
) -> list[str]:
    people = "children aged 6 to 59 months" if survey.population == "children" else "older people"
    sentences: list[str] = []
    for index in (index for index in ("whz", "muac", "either") if index in set(estimates["index"])):
        gam, sam = (to_quote(estimates, index, indicator) for indicator in ("gam", "sam"))
        by = f"By {index_name(index)}"
        if gam["method"] == "age-weighted":
            by += ", weighted by age"
        if index in doubted:
            by += ", at face value"
        if sentences:
            sentences.append(f"{by}: {_in_words(gam)}, and {_in_words(sam)} severely.")
        else:
            sentences.append(
                f"{by}, {_in_words(gam, '95% confidence interval ')} of {people} were acutely "
                f"malnourished, and {_in_words(sam)} severely so, of {number(gam['n'])} assessed."
            )
    if population_size is not None:
        size = round(population_size)
        cases = [
            "{} ({} to {})".format(
                *(about(size * row[part]) for part in ("estimate", "lower", "upper"))
            )
            for row in (gam, sam)
        ]
        sentences.append(
            f"Among {size:,}, that is about {cases[0]} cases by {index_name(gam['index'])} at one time, "
            f"{cases[1]} of them severe."
        )
    return sentences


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
            text += f"; {other.name} has {chance(probability)}"
    return f"{text}."


def _how_severe(
    survey: Survey, estimates: pd.DataFrame, source: str, doubted: Collection[str]
) -> str:
    if survey.population != "children":
        return "No scale of severity is agreed for older people."
    rows = [to_quote(estimates, index) for index in survey.indices[::-1]]
    if set(survey.indices) <= set(doubted):
        phase = ipc.points_to(rows[0]["index"], rows[0]["estimate"])
        return (
            f"These data cannot say. At face value they point to IPC {phase}. Poor data are no sign "
            "that all is well, so check them soon."
        )
    least = ipc.MINIMUMS[source]
    outcome = {True: "meets", False: "is below", None: "has no cluster column to check against"}
    phases = [
        f"{index_name(row['index'])} is in too much doubt to give a phase."
        if row["index"] in doubted
        else _points_to(row)
        for row in rows
    ]
    return (
        f"{' '.join(phases)} The sample {outcome[ipc.meets_minimum(survey, source)]} "
        f"the IPC's minimum for {least.name} ({least.in_words()})."
    )


def _effect_of_flags(survey: Survey, estimates: pd.DataFrame, smart_flags: bool) -> list[str]:
    if "whz" not in survey.indices:
        return []
    quoted = to_quote(estimates, "whz")["estimate"]
    kept, *_, flagged = reconciliation(survey)["gam_counted"]
    other, rule = flagged, "With SMART flags left out, as SMART recommends"
    if smart_flags:
        other, rule = kept, "With the children that SMART flags kept in"
    if pd.isna(other - quoted):
        return []
    phase, own = ipc.points_to("whz", other), ipc.points_to("whz", quoted)
    if phase == own and abs(other - quoted) < _FLAGS_WORTH_SAYING:
        return []
    change = "" if phase == own else f" and not {own}"
    return [
        f"{rule}, GAM by WHZ is {percent(other, 1 if phase == own else 2)}, in {phase}{change}. Say "
        "which you report, and look up the flagged rows, listed at the end."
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
) -> None:
    """A manager's questions answered, with the quality of the data before any figure."""
    smart_flags = estimates.attrs.get("smart_flags", False)  # as report_estimates recorded it
    doubted = doubted_indices(survey, quality)
    all_doubted = set(survey.indices) <= set(doubted)
    what = survey.name
    if "cluster" in survey.data:
        what += f", {counted(survey.cluster_count, 'cluster')}"
    if survey.name.startswith("synthetic"):
        what += ". This survey is synthetic: nobody in it is real"
    answers = {
        "Can the data be trusted?": _trust(survey, quality, teams),
        "How many, at face value?" if all_doubted else "How many?": " ".join(
            _how_many(survey, estimates, population_size, () if all_doubted else doubted)
        ),
        "How severe?": _how_severe(survey, estimates, source, doubted),
    }
    say(f"{what}.", kind="note")
    show_answers(answers, kind="caution" if doubted else "key")
    show_figure(
        charts.against_thresholds(survey, estimates, doubted),
        "GAM with its 95% interval"
        + (", on the IPC's scale for each index." if survey.population == "children" else "."),
        "A point with an interval for each index, over bands that darken with severity.",
    )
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


@takes_settings()
def show_areas(
    survey: Survey, area: str, checks: pd.DataFrame, source: str, smart_flags: bool
) -> None:
    """The same answers for each area, from its checks as ``plausibility_by`` gives them."""
    table = area_summary(survey, area, checks, source, smart_flags)
    index, weighted = survey.indices[-1], table["method"] == "age-weighted"
    text = pd.DataFrame(
        {
            "Area": table["area"].astype(str),
            "n": table["n"].map(number),
            f"GAM by {index_name(index)}": [
                prevalence(row) + ("*" if row.method == "age-weighted" else "")
                for row in table.itertuples()
            ],
        }
    )
    if survey.population == "children":
        text["Points to"] = [
            ipc.phase_of(index, gam).name if trusted and gam >= 0 else "cannot say"
            for gam, trusted in zip(table["estimate"], table["trustworthy"], strict=True)
        ]
        text["Quality"] = [
            f"{row.rating} ({row.score:.0f})" if row.rating else MISSING
            for row in table.itertuples()
        ]
        text["IPC minimum"] = (
            table["ipc_minimum"].map({True: "met", False: "not met"}).fillna(MISSING)
        )
    notes = ["* Weighted by age."] if weighted.any() else []
    if (~table["trustworthy"] & (table["rating"] != "problematic")).any():
        notes.append("No phase is given where the SD, the flags or oedema alone is problematic.")
    if index == "whz":
        other = gam_by_area(survey, area, index, not smart_flags)
        moved = [
            f"{row.area} ({ipc.phase_of(index, gam).name})"
            for row, gam in zip(table.itertuples(), other, strict=True)
            if row.trustworthy
            and gam >= 0
            and ipc.points_to(index, gam) != ipc.points_to(index, row.estimate)
        ]
        if moved:
            rule = "kept in" if smart_flags else "left out"
            notes.append(
                f"With SMART flags {rule}, the phase changes in {listing(moved, most=40)}."
            )
    folded = len(table) > _MOST_AREAS_UNFOLDED
    show_table(text, "Each area on its own.", "areas", data=table, notes=notes, folded=folded)
