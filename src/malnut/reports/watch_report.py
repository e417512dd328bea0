"""Prose, tables and figures for repeated rounds."""

from textwrap import shorten

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from malnut.comparison.surveillance import chance_alarms, gam_rows, judged
from malnut.display import style
from malnut.display.show import save_table, say, show_figure, show_survey, show_table
from malnut.errors import counted, listing
from malnut.settings.conversion import takes_settings
from malnut.surveys.rounds import Rounds
from malnut.wording import METHOD_NAMES, MISSING, chance, number, percent, prevalence

#: The columns of the watch list that hold its alarms, with their names in a table.
ALARMS = {"is_high": "threshold", "has_risen": "rise", "is_unusual": "baseline"}
_MOST_PANELS = 24
_MOST_FILES = 3
_MOST_TICKS = 6


def show_rounds(rounds: Rounds) -> None:
    """What was read, and the order that the rounds were given."""
    for survey in rounds.surveys[:_MOST_FILES]:
        show_survey(survey)
    if others := rounds.surveys[_MOST_FILES:]:
        accounts = [" ".join(survey.summary()) for survey in others]
        show_table(pd.DataFrame({"File": accounts}), "The other files.", "files", folded=True)
        say(*(f"{s.name}: " + text for s in others for text in s.warnings), kind="caution")
    in_order = sorted(rounds.rounds, key=lambda each: each.time)
    labels = list(
        dict.fromkeys(
            f"{r.year} {r.label}" if "year" in rounds.headings else r.label for r in in_order
        )
    )
    areas = len({each.area for each in in_order})
    say(
        f"The data hold {counted(len(in_order), 'sample')} from {counted(areas, 'area')}. The median "
        f"sample has {number(np.median([len(each.rows) for each in in_order]))} people. The rounds "
        f"were put in this order: {listing(labels, most=24)}.",
        *rounds.notes,
    )
    say(*rounds.cautions, kind="caution")


def gaps_in_words(watch: pd.DataFrame) -> list[str]:
    """The areas that have no recent round, and those whose round is too small to judge."""
    sentences = []
    if len(old := watch[watch["is_old"]]):
        named = [
            f"{row.area or 'the area'} (its last was round {row.round})" for row in old.itertuples()
        ]
        sentences.append(
            f"There is no recent usable round from {listing(named)}. GAM there may have changed."
        )
    if len(unjudged := watch["area"][watch["lower"].isna()].replace("", "the area")):
        sentences.append(f"The latest round is too small to judge in {listing(unjudged)}.")
    return sentences


@takes_settings()
def alarms_in_words(
    estimates: pd.DataFrame, watch: pd.DataFrame, threshold: float, alarm_at: float
) -> list[str]:
    """The alarms of the latest rounds, and how many chance alone would raise."""
    level, counts = f"{100 * threshold:g}%", chance_alarms(estimates, alarm_at)
    high, _, _, ever, _, _ = counts.itertuples()

    def alarm(column: str) -> str:
        areas, kind = watch["area"][watch[column]].replace("", "the area"), ALARMS[column]
        if areas.empty:
            return f"There is no {kind} alarm."
        return f"There is a {kind} alarm in {listing(areas, most=12)}."

    first = next(watch.itertuples())
    return [
        f"These are the alarms in the latest round, at a probability of {100 * alarm_at:g}%. "
        + " ".join(map(alarm, ALARMS)),
        (f"{first.area} is first on the watch list. Its GAM" if len(watch) > 1 else "GAM")
        + f" is {prevalence(first)}. The probability that the true GAM is above {level} is "
        f"{chance_rounded_down(first.above)}.",
        f"In all the rounds together, we made {counted(ever.looks, 'comparison')} with a previous "
        f"round, and found {counted(ever.raised, 'rise alarm')}. If nothing had changed, chance "
        f"alone would give about {ever.by_chance:.1f} rise alarms, and a similar number of baseline "
        f"alarms. If the true GAM were exactly {level} everywhere, chance would also give about "
        f"{high.by_chance:.1f} threshold alarms in each round.",
        "A small round can miss a real rise, so GAM may have risen in an area with no alarm.",
        *gaps_in_words(watch),
    ]


def chance_rounded_down(probability: float) -> str:
    """A probability, rounded down so that one just short of an alarm does not seem to reach it."""
    if pd.isna(probability):
        return MISSING
    return chance(probability if probability > 0.99 else np.floor(100 * probability) / 100)


def _findings(rows: pd.DataFrame, threshold: float) -> dict[str, object]:
    return {
        "GAM (95% CI)": [prevalence(row) for row in rows.itertuples()],
        f"Probability\nabove {100 * threshold:g}%": rows["above"].map(chance_rounded_down),
        "Probability\nof a rise": rows["rise"].map(chance_rounded_down),
        "Probability\nabove baseline": rows["above_baseline"].map(chance_rounded_down),
    }


@takes_settings()
def show_watch_list(watch: pd.DataFrame, threshold: float) -> None:
    """Each area's latest round, with the most likely to be above the threshold first."""
    level = f"{100 * threshold:g}%"
    alarms = [
        ", ".join(ALARMS[name] for name in ALARMS if row[name]) for _, row in watch.iterrows()
    ]
    text = {
        "Area": watch["area"].astype(str),
        "Round": watch["round"] + np.where(watch["is_old"], " (old)", ""),
        "Sample": watch["n"].map(number),
        "Counted": watch["counted"].map(percent),
        **_findings(watch, threshold),
        "Alarm": [
            f"yes: {words}" if words else "unknown" if is_old else "none"
            for words, is_old in zip(alarms, watch["is_old"], strict=True)
        ],
    }
    notes = [
        '"Counted" is the percentage of the sample who were cases. "GAM" is the estimate by Bayesian '
        "PROBIT, which also uses the mean and the SD of the measurements. That method has not been "
        "peer reviewed.",
        f"The next three columns are probabilities: that the true GAM is above {level}, that it has "
        "risen since the previous round, and that it is above the area's baseline. The baseline is "
        "the average of up to twelve of the area's earlier rounds. It leaves out periods of repeated "
        "baseline alarms.",
        "If an area's latest round has fewer than ten people, the table shows its most recent "
        "round of ten or more, if there is one.",
    ]
    if (by_count := watch["method"] == "classic").any():
        notes.append(
            f"No curve could be fitted in {counted(by_count.sum(), 'area')}, so the count is used."
        )
    show_table(
        pd.DataFrame(text),
        "Each area's latest round. The area that is most likely to be above the threshold is first.",
        "watch_list",
        data=watch,
        notes=notes,
    )


@takes_settings()
def show_every_round(estimates: pd.DataFrame, threshold: float) -> None:
    """Each round's GAM by both methods, folded. The saved table has MAM and SAM too."""
    gam = gam_rows(estimates)
    text = {
        "Area": gam["area"].astype(str),
        "Round": gam["round"],
        "Method": gam["method"].map(METHOD_NAMES),
        "Sample": gam["n"].map(number),
        **_findings(gam, threshold),
    }
    show_table(
        pd.DataFrame(text),
        "GAM in every area and round.",
        "estimates",
        data=estimates.drop(columns="time"),
        folded=True,
    )


def _panels(table: pd.DataFrame, areas: list[object], threshold: float) -> Figure:
    columns = min(len(areas), 3)
    rows = -(-len(areas) // columns)
    figure, axes = style.panels(columns, rows, 1.4 + 1.5 * rows, sharex=True, sharey=True)
    labels = table.groupby("time")["round"].first()
    ticks = labels.iloc[:: -(-len(labels) // _MOST_TICKS)]
    for place, (panel, area) in enumerate(zip(axes, areas, strict=False)):
        own = table[table["area"] == area]
        time, shares = (
            own["time"],
            100 * own[["counted", "estimate", "lower", "upper"]].astype(float),
        )
        panel.vlines(
            time, shares["lower"], shares["upper"], color=style.RED, alpha=0.3, linewidth=3
        )
        panel.plot(time, shares["estimate"], linewidth=1, **style.method_style("bayes"))
        panel.plot(
            time, shares["counted"], linestyle="none", markersize=3, **style.method_style("classic")
        )
        raised = own["has_alarm"]
        panel.plot(
            time[raised],
            shares["estimate"][raised],
            "o",
            markersize=11,
            fillstyle="none",
            color=style.BLUE,
            label="Alarm",
        )
        panel.axhline(100 * threshold, color=style.GREY, linestyle=":", label="Threshold")
        panel.set_title(shorten(str(area), 28, placeholder="…"), size=9)
        panel.set_xticks(ticks.index, ticks.str[:12], rotation=60, ha="right", size=7)
        panel.tick_params(labelbottom=place + columns >= len(areas))
    for spare in axes[len(areas) :]:
        spare.set_visible(False)
    axes[0].set_ylim(0, None)
    figure.supylabel("GAM (%)", size=10)
    figure.supxlabel("Round", size=10)
    style.legend_above(figure)
    return figure


@takes_settings()
def show_trends(
    estimates: pd.DataFrame,
    watch: pd.DataFrame,
    threshold: float,
    alarm_at: float,
    most: int = _MOST_PANELS,
) -> None:
    """A panel for each of up to ``most`` areas. Those with an alarm come first."""
    has_alarm = watch[list(ALARMS)].any(axis=1)
    areas = [*watch["area"][has_alarm], *watch["area"][~has_alarm]][:most]
    which = (
        "each area"
        if len(areas) == len(watch)
        else f"{len(areas)} of the {len(watch)} areas, starting with any that have an alarm"
    )
    show_figure(
        _panels(judged(estimates, alarm_at), areas, threshold),
        f"GAM in {which}, round by round. The bars are the 95% intervals of Bayesian PROBIT. "
        "Classic is the percentage of people in the sample who were cases.",
        "Small panels of GAM against time, with a dotted line at the threshold and a ring round "
        "each estimate that raised an alarm.",
    )
    save_table("alarms", chance_alarms(estimates, alarm_at))


def detection_curves(trials: pd.DataFrame) -> Figure:
    """The share of areas with an alarm by each round of a crisis, a panel for each size."""
    sizes = trials["n"].unique()
    figure, axes = style.panels(len(sizes), height=3, sharey=True)
    seen = 100 * trials.set_index(["n", "method"]).filter(like="seen_by")
    rounds = np.arange(1, seen.shape[1] + 1)
    for panel, n in zip(axes, sizes, strict=True):
        for method in ("classic", "bayes"):
            panel.plot(rounds, seen.loc[n, method], markersize=4, **style.method_style(method))
        by_chance = 1 - (1 - trials[trials["n"] == n]["false_alarms"].mean()) ** rounds
        panel.plot(rounds, 100 * by_chance, ":", color=style.GREY, label="Expected with no rise")
        panel.set(title=f"{n} children", xticks=rounds, ylim=(0, 102))
    axes[0].set_ylabel("Areas with an alarm so far (%)")
    figure.supxlabel("Rounds since the rise", size=10)
    style.legend_above(figure)
    return figure


def show_detection(trials: pd.DataFrame, caption: str) -> None:
    """Each method's error, coverage and alarms at each size of round."""
    text = {
        "Children": trials["n"],
        "Method": trials["method"].map(METHOD_NAMES),
        "RMSE (points)": (100 * trials["error"]).map(lambda error: number(error, 1)),
        "Coverage": trials["coverage"].map(percent),
        "Rounds with a false alarm": trials["false_alarms"].map(percent),
        "Detected in the first round": trials["seen_by_1"].map(lambda share: percent(share, 0)),
        "Detected within three rounds": trials["seen_by_3"].map(lambda share: percent(share, 0)),
    }
    show_table(pd.DataFrame(text), caption, "detection", data=trials, folded=True)


def show_courses(trials: pd.DataFrame, caption: str) -> None:
    """How often any of the three alarms is raised, in each kind of crisis."""
    shares = {
        "false_alarms": "Rounds with a false alarm",
        "seen_by_1": "Detected in the first round",
        "seen_by_3": "Within three rounds",
        "seen_by_6": "Within six rounds",
        "still_on": "Alarm in the sixth round",
    }
    text = trials[["course", *shares]].rename(columns={"course": "GAM goes from"} | shares)
    formats = dict.fromkeys(shares.values(), lambda share: percent(share, 0))
    show_table(text, caption, "courses", formats, data=trials)


def show_widening(trials: pd.DataFrame) -> None:
    """Each method's results in a crisis that lowers the mean, and in one that widens the SD."""
    shares = {
        "seen_by_1": "Detected in the first round",
        "seen_by_3": "Within three rounds",
        "first_estimate": "Mean estimate",
        "first_coverage": "Coverage",
    }
    text = trials[list(shares)].map(percent).rename(columns=shares)
    text.insert(0, "Method", trials["method"].map(METHOD_NAMES))
    text.insert(0, "Cause of the rise", trials["crisis"])
    show_table(
        text,
        "A rise from 8% to 15% in synthetic areas, from a lower mean or from a wider SD.",
        "widening",
        data=trials,
        notes=["The mean estimate of GAM and the coverage are for the first round of the crisis."],
    )
    _, shifted, count, curve = trials.itertuples()
    say(
        f"When the SD widens, Bayesian PROBIT detects the crisis in its first round in "
        f"{percent(curve.seen_by_1)} of areas. When the mean falls, the figure is "
        f"{percent(shifted.seen_by_1)}. The count detects the wider SD in "
        f"{percent(count.seen_by_1)} of areas.",
        f"In the first round with a wider SD, the true GAM is 15%. The mean estimate is "
        f"{percent(curve.first_estimate)} by Bayesian PROBIT, and {percent(count.first_estimate)} by "
        "the count.",
    )


def size_in_words(trials: pd.DataFrame, share: float = 0.8) -> str:
    """The smallest simulated round that detects the rise in ``share`` of areas, for each delay."""
    curve = trials[trials["method"] == "bayes"]

    def size(rounds: int) -> str:
        enough = curve["n"][curve[f"seen_by_{rounds}"] >= share]
        return str(enough.min()) if len(enough) else f"more than {curve['n'].max()}"

    return (
        f"Suppose that we want Bayesian PROBIT to detect this rise in {percent(share, 0)} of areas. "
        f"Of the sizes that we tried, detection in the first round needs {size(1)} children in each "
        f"round. Detection within two rounds needs {size(2)} children in each round, and detection "
        f"within four rounds needs {size(4)}."
    )
