"""The watch list, for a manager: the areas to look at first, and why."""

from typing import Any

import pandas as pd

from malnut.comparison.surveillance import gam_rows
from malnut.display.show import save_table, say, show_answers
from malnut.errors import counted, listing
from malnut.reports.watch_report import ALARMS, chance_rounded_down, gaps_in_words
from malnut.settings.conversion import takes_settings
from malnut.surveys.rounds import Rounds
from malnut.wording import index_name, percent, prevalence

_MOST_EXPLAINED = 4


def _name(row: Any) -> str:
    return str(row.area) or "The area"


def _previous(row: Any, gam: pd.DataFrame) -> Any:
    """The round with which an area's latest round was compared."""
    own = gam[(gam["area"] == row.area) & (gam["method"] == row.method) & gam["lower"].notna()]
    return own[own["time"] < own["time"][own["round"] == row.round].max()].iloc[-1]


def _why(row: Any, gam: pd.DataFrame, level: str, alarm_at: float) -> str:
    """An area's GAM, and the reason for each of its alarms."""
    sentences = [f"{_name(row)}: GAM is {prevalence(row)} in round {row.round}."]
    above = f"The probability that GAM is above {level} is {chance_rounded_down(row.above)}"
    if row.is_high:
        sentences.append(f"{above}.")
    if row.has_risen:
        before = _previous(row, gam)
        sentences.append(
            f"GAM has risen from {percent(before['estimate'])} in round {before['round']} "
            f"(probability {chance_rounded_down(row.rise)})."
        )
    if row.is_unusual:
        sentences.append(
            "GAM is higher than the average of the area's earlier rounds "
            f"(probability {chance_rounded_down(row.above_baseline)})."
            if row.above_baseline >= alarm_at
            else "Earlier rounds were clearly higher than the area's past average, and no later "
            "round has shown a return to that average."
        )
    if row.above > 0.5 and not row.is_high:
        sentences.append(f"{above}, which alone would not raise an alarm.")
    return " ".join(sentences)


def _first_to_look_at(watch: pd.DataFrame, raised: pd.DataFrame, is_all_clear: bool) -> str:
    if len(watch) == 1:
        if len(raised):
            return "This area has an alarm, and needs a closer look."
        return "This area has no alarm" + (
            ", and needs no closer look now." if is_all_clear else "."
        )
    if raised.empty:
        return f"None of the {len(watch)} areas has an alarm" + (
            ", so no area needs a closer look now." if is_all_clear else ", but see below."
        )
    return (
        f"{listing(raised['area'], most=12)}. Of the {len(watch)} areas, {len(raised)} "
        f"{'has' if len(raised) == 1 else 'have'} an alarm."
    )


def _near_the_threshold(near: pd.DataFrame, level: str) -> str:
    named = [f"{row.area or 'this area'} ({percent(row.estimate)})" for row in near.itertuples()]
    return (
        f"Estimated GAM is above {level} in {listing(named, most=6)}. The evidence is too weak for "
        "an alarm, so measure a larger sample there."
    )


def _how_sure(watch: pd.DataFrame, has_alarms: bool, alarm_at: float) -> str:
    sentences = [f"An alarm needs a probability of {100 * alarm_at:g}%."]
    if watch["rise"].isna().all():
        sentences.append("No area has an earlier round to compare with, so no rise could be seen.")
    elif has_alarms:
        sentences.append(
            "Even so, some alarms are false. If nothing changed, about "
            f"{100 * (1 - alarm_at):.3g} in every 100 areas would still show a rise."
        )
    sentences.append(
        "A small round can miss a real rise, so an area with no alarm may still have a problem."
    )
    return " ".join(sentences)


@takes_settings()
def show_answer(
    rounds: Rounds,
    estimates: pd.DataFrame,
    watch: pd.DataFrame,
    threshold: float,
    alarm_at: float,
    example: str = "",
) -> None:
    """Show the areas that have an alarm, the reasons, and the areas that could not be judged.

    Parameters
    ----------
    rounds, estimates, watch
        From ``read_rounds``, ``track`` and ``watch_list``.
    threshold, alarm_at
        The proportions that were given to ``track`` and ``watch_list``.
    example
        A sentence that says that the rounds are an example, if they are.
    """
    gam, level = gam_rows(estimates), f"{100 * threshold:g}%"
    has_alarm = watch[list(ALARMS)].any(axis=1)
    raised = watch[has_alarm]
    near = watch[~has_alarm & watch["lower"].notna() & (watch["estimate"] > threshold)]
    gaps = gaps_in_words(watch)
    question = "Where should you look first?" if len(watch) > 1 else "Does it need attention?"
    answers: dict[str, str | list[str]] = {
        question: _first_to_look_at(watch, raised, near.empty and not gaps)
    }
    reasons = [_why(row, gam, level, alarm_at) for row in raised[:_MOST_EXPLAINED].itertuples()]
    if more := len(raised) - len(reasons):
        reasons.append(f"The table below gives the reasons for {counted(more, 'more area')}.")
    if reasons:
        answers["Why?"] = reasons
        answers["What should you do there?"] = (
            "Check the forms, ask the clinics about admissions, and measure a larger sample."
        )
    elif (known := watch[watch["lower"].notna()]).size:
        top = next(known.nlargest(1, "estimate").itertuples())
        answers["How high is GAM?"] = (
            f"The highest is {prevalence(top)}, in {top.area} in round {top.round}."
            if len(watch) > 1
            else f"It is {prevalence(top)} in round {top.round}."
        )
    if len(near):
        answers["What else should you watch?"] = _near_the_threshold(near, level)
    if gaps:
        answers["What is not known?"] = " ".join(gaps)
    answers["How sure is this?"] = _how_sure(watch, bool(len(raised)), alarm_at)
    show_answers(answers)
    say(
        f"{example} GAM is global acute malnutrition, here by {index_name(gam['index'].iloc[0])}, "
        f"with its 95% limits in brackets. The threshold for action is {level}. The latest round is "
        f"{gam['round'][gam['time'].idxmax()]}.".strip(),
        kind="note",
    )
    warnings: list[str] = [
        f"In {each.name}: " + text for each in rounds.surveys for text in each.warnings
    ]
    if len(warnings) > _MOST_EXPLAINED:
        warnings = [f"The files have {len(warnings)} warnings, which are at the end of this page."]
    if cautions := [*rounds.cautions, *warnings]:
        show_answers({"Check before you act.": cautions}, kind="caution")


def save_every_round(estimates: pd.DataFrame) -> None:
    """Put every round's estimates in the workbook. They are too many for a Word file."""
    save_table("estimates", estimates.drop(columns="time"))
    say("The workbook has GAM, MAM and SAM for every area and round.", kind="note")
