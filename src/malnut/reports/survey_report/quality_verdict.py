"""Say in a few words whether a survey's data can be trusted, and why."""

import pandas as pd

from malnut.errors import Kind
from malnut.quality.advice import is_untrustworthy, teams_apart, too_much_oedema
from malnut.quality.flagged_values import NAMES
from malnut.quality.plausibility_checks import basis, checks_for
from malnut.surveys.survey import Survey


def _verdict(survey: Survey, quality: pd.DataFrame, teams: pd.DataFrame | None) -> tuple[str, str]:
    """The answer in a word or two, and its reason."""
    name, rating = basis(quality), ""
    if name is None:
        why = "SMART's checks are for children"
        if survey.population == "children":
            why = "the checks need at least 20 measurements"
        score = f"There is no overall score, because {why}"
    else:
        total, rating = quality.set_index("check").loc["overall", ["value", "rating"]]
        kind = "ENA's plausibility score" if name == "whz" else f"The score by {NAMES[name]}"
        score = f"{kind} is {total:.0f}, which is {rating} (lower is better, and 25 or more is too poor)"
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


def can_be_trusted(survey: Survey, quality: pd.DataFrame, teams: pd.DataFrame | None) -> str:
    """A verdict on each index, with its reason."""
    parts = [quality]
    if len(survey.indices) == 2 and basis(quality) == "whz":
        parts = [checks_for(survey, quality, index) for index in ("whz", "muac")]
    answers, reasons = zip(*(_verdict(survey, part, teams) for part in parts), strict=True)
    why = " ".join(reasons)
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
    combined = "The combined figure is only as reliable as the weaker of the two."
    return f"By WHZ, {whz}. By MUAC, {muac}. {combined} {why}"
