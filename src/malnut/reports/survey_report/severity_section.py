"""How a survey stands against the IPC's phases and its minimum samples."""

from collections.abc import Collection

import pandas as pd

from malnut.display.show import say, show_table
from malnut.quality import ipc
from malnut.quality.advice import doubted_indices
from malnut.quality.plausibility_checks import plausibility
from malnut.quality.summaries import to_quote
from malnut.surveys.survey import Survey
from malnut.wording import MISSING, chance, index_name, number


def show_phases(
    survey: Survey, estimates: pd.DataFrame, quality: pd.DataFrame | None = None
) -> None:
    """The probability of each phase by WHZ, and of each band by MUAC, given the survey's checks."""
    if survey.population != "children":
        say("The IPC's phases are for children, and no scale is agreed for older people.")
        return
    table = pd.concat(ipc.phases(to_quote(estimates, index)) for index in survey.indices[::-1])
    ranges = [
        f"{100 * low:g}% or more" if high == 1 else f"{100 * low:g} to {100 * high - 0.1:.1f}%"
        for low, high in zip(table["from"], table["to"], strict=True)
    ]
    text = pd.DataFrame(
        {
            "GAM by": table["index"].map(index_name).mask(table["index"].duplicated(), ""),
            "Range": ranges,
            "Points to": table["phase"],
            "Probability": table["probability"].map(chance),
        }
    )
    notes = ["The probabilities allow for sampling error alone, not for errors of measurement."]
    for index in doubted_indices(survey, plausibility(survey) if quality is None else quality):
        if index in survey.indices:
            text.loc[(table["index"] == index).to_numpy(), "Probability"] = "cannot say"
            notes.append(f"{index_name(index)} fails its quality checks, so it is given no phase.")
    if len(survey.indices) == 2:
        notes.append("The two indices combined have no scale.")
    show_table(text, "The probability of each phase or band.", "phases", data=table, notes=notes)


def show_minimum(survey: Survey) -> None:
    """Whether the sample is large enough for the IPC, as each kind of source."""
    if survey.population != "children":
        return
    table = pd.DataFrame(
        [
            (source, least.sites, least.children, ipc.meets_minimum(survey, source))
            for source, least in ipc.MINIMUMS.items()
        ],
        columns=["source", "sites", "children", "met"],
    )
    text = pd.DataFrame(
        {
            "If the data are from": [least.name for least in ipc.MINIMUMS.values()],
            "The IPC asks for": [least.in_words() for least in ipc.MINIMUMS.values()],
            "Met": table["met"].map({True: "yes", False: "no"}).fillna(MISSING),
        }
    )
    sites = (
        f"{number(survey.cluster_count)} clusters or sites"
        if survey.cluster_count
        else "no cluster column"
    )
    note = f"This file has {number(len(survey))} children, and {sites}. Each area must meet it."
    show_table(text, "The IPC's minimum samples.", "ipc_minimum", data=table, notes=[note])


def show_thresholds(estimates: pd.DataFrame, doubted: Collection[str] = ()) -> None:
    """The probability that the counted GAM is above each threshold of its own index's scale."""
    gam = estimates[(estimates["indicator"] == "gam") & (estimates["method"] == "classic")]
    gam = gam[gam["index"].isin(ipc.SCALES)]
    chances = gam.filter(like="above_").copy()
    for name in chances:
        level = float(name.removeprefix("above_")) / 100
        chances[name] = chances[name].where([level in ipc.SCALES[index] for index in gam["index"]])
    text = chances.map(chance).rename(columns=lambda name: f"Above {name.removeprefix('above_')}%")
    text.loc[gam["index"].isin(doubted)] = "cannot say"
    text.insert(0, "GAM by", gam["index"].map(index_name))
    show_table(
        text,
        "The probability that the counted GAM exceeds each threshold.",
        "thresholds",
        data=gam[["index"]].join(chances),
        folded=True,
    )
