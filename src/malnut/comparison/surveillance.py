"""Follow each area's prevalence from round to round, and list the areas that need attention."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.comparison.levels import Level, above_usual, lasting
from malnut.errors import InputError, counted
from malnut.prevalence import methods
from malnut.prevalence.bayes import PRIORS, angle
from malnut.prevalence.cases import case_definition
from malnut.prevalence.estimate import COLUMNS, result_rows, threshold_columns
from malnut.prevalence.fixed_sd import is_plausible_sd
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.result import FEWEST_FOR_A_CURVE, Result, Settings
from malnut.prevalence.sample import Sample
from malnut.settings.conversion import takes_settings
from malnut.surveys.rounds import Round, Rounds


def _level(method: str, result: Result, sample: Sample) -> Level | None:
    if np.isnan(result.lower).any():
        return None
    used = sample.assessed()
    freedom = used.design.degrees_of_freedom
    if method == "bayes":
        return Level(angle(result.estimate), result.chance_error, freedom)
    of_weights = len(used) * np.sum(used.weights**2) / used.weights.sum() ** 2
    return Level.of_count(
        result.estimate, np.array(result.n), np.fmax(result.deff, of_weights), freedom
    )


def _sd(sample: Sample, population: str, index: str) -> float | None:
    """A round's SD, or None if it is not reliable enough to use in the prior of later rounds."""
    fitted = sample.take(~(sample.oedema & (population == "children"))).measured()
    if sample.banded or len(fitted) < FEWEST_FOR_A_CURVE:
        return None
    sd = float(mean_and_sd(fitted.values, fitted.weights)[1])
    return sd if is_plausible_sd(sd, population, index) else None


def _follow(
    series: list[tuple[Round, Sample]], population: str, index: str, threshold: float
) -> list[tuple[object, ...]]:
    """One area's rows. Each round's SD is added to the prior only for the rounds after it."""
    usual = Settings(
        index, case_definition(population, index), SEED, 0, prior=PRIORS[population, index]
    )
    assert usual.prior is not None
    found: list[tuple[Round, str, Result, Level | None]] = []
    sds: list[float] = []
    for each, sample in series:
        settings = replace(usual, prior=usual.prior.with_sds(np.array(sds))) if sds else usual
        results = {
            "classic": methods.classic(sample, settings),
            "bayes": methods.bayes(sample, settings),
        }
        if sds and not np.isnan(results["bayes"].estimate[0]):
            results["bayes"].notes.append(f"SD borrowed from {counted(len(sds), 'earlier round')}")
        found += [
            (each, method, result, _level(method, result, sample))
            for method, result in results.items()
        ]
        if (sd := _sd(sample, population, index)) is not None:
            sds.append(sd)
    return _rows(found, index, threshold)


def _rows(
    found: list[tuple[Round, str, Result, Level | None]], index: str, threshold: float
) -> list[tuple[object, ...]]:
    """Make the rows, comparing each result with the earlier rounds by the same method."""
    levels = defaultdict(list)
    for _, method, _, level in found:
        if level is not None:
            levels[method].append(level)
    against_usual = {method: iter(above_usual(own)) for method, own in levels.items()}
    rows: list[tuple[object, ...]] = []
    last: dict[str, tuple[Level, object]] = {}
    for each, method, result, level in found:
        rises, since, raised = np.full(3, np.nan), None, np.full(3, np.nan)
        if level is not None:
            if method in last:
                rises, since = level.above(last[method][0]), last[method][1]
            last[method], raised = (level, each.label), next(against_usual[method])
        labels = (each.area, each.year, each.label, index)
        rows += [
            (*labels, *row, rises[i], since, raised[i], each.time)
            for i, row in enumerate(result_rows(method, result, [threshold]))
        ]
    return rows


@takes_settings()
def track(rounds: Rounds, index: str = "muac", threshold: float = 0.1) -> pd.DataFrame:
    """Estimate GAM, MAM and SAM in each area and round, by the methods "classic" and "bayes".

    "bayes" takes its prior for the SD, and nothing else, from the area's earlier rounds. A later
    round never changes an earlier result.

    Parameters
    ----------
    rounds
        The repeated surveys, from ``read_rounds``.
    index
        "muac" or "whz".
    threshold
        The prevalence that calls for action, as a proportion.

    Returns
    -------
    pandas.DataFrame
        A row for each area, round, method and indicator, with the columns of :func:`estimate`.
        Prevalences are proportions. Three columns are probabilities: ``above_10`` (for a threshold
        of 0.1), that the prevalence is above the threshold; ``rise``, that it is higher than in the
        round named in ``since``; and ``above_baseline``, that it is above the area's baseline from
        earlier rounds. ``time`` puts the rounds in order.
    """
    (above,) = threshold_columns([threshold])
    population = rounds.surveys[0].population
    everyone = {id(survey): Sample.of(survey, index) for survey in rounds.surveys}
    rows = []
    for _, series in groupby(rounds.rounds, lambda each: each.area):
        samples = [(each, everyone[id(each.survey)].take(each.rows)) for each in series]
        rows += _follow(samples, population, index, threshold)
    results = [*COLUMNS, above, "rise", "since", "above_baseline", "time"]
    table = pd.DataFrame(rows, columns=["area", "year", "round", *results])
    if table["estimate"].isna().all():
        raise InputError(f"{rounds.name} has no round with a usable {index.upper()}.")
    table["since"] = pd.Series([row[-3] for row in rows], dtype=object)
    headings = {role: rounds.headings[role] for role in table if role in rounds.headings}
    own = {role: f"{name} ({role})" if name in results else name for role, name in headings.items()}
    table = table[[*own, *results]].astype({"cases": "Int64"}).rename(columns=own)
    table.attrs["headings"] = own
    return table


def gam_rows(estimates: pd.DataFrame) -> pd.DataFrame:
    """The GAM rows of ``track``, under the fixed headings area, round and above."""
    headings = estimates.attrs["headings"]
    gam = estimates[estimates["indicator"] == "gam"]
    label = gam[headings["round"]].astype(str)
    if "year" in headings:
        label = gam[headings["year"]].astype(str) + " " + label
    results = gam.loc[:, "index":].rename(
        columns=lambda name: re.sub(r"^above_\d.*", "above", name)
    )
    return results.assign(area=gam[headings["area"]] if "area" in headings else "", round=label)


@takes_settings()
def judged(estimates: pd.DataFrame, alarm_at: float) -> pd.DataFrame:
    """GAM and its three alarms, with a row for each area and round.

    The estimate is by "bayes" where that has an interval, and otherwise by "classic".
    """
    gam = gam_rows(estimates)
    count, curve = (
        gam[gam["method"] == name].reset_index(drop=True) for name in ("classic", "bayes")
    )
    table = curve.where(curve["lower"].notna(), count, axis=0)
    is_unusual = table.groupby("area")["above_baseline"].transform(
        lambda own: lasting(own.to_numpy(float), alarm_at)
    )
    table = table.assign(
        counted=count["estimate"],
        is_high=table["above"] >= alarm_at,
        has_risen=table["rise"] >= alarm_at,
        is_unusual=is_unusual.astype(bool),
    )
    return table.assign(has_alarm=table[["is_high", "has_risen", "is_unusual"]].any(axis=1))


def _latest(table: pd.DataFrame) -> pd.DataFrame:
    is_enough = table["n"] >= FEWEST_FOR_A_CURVE
    usable = is_enough | ~is_enough.groupby(table["area"]).transform("any")
    return table[usable].groupby("area", sort=False).tail(1)


@takes_settings()
def watch_list(estimates: pd.DataFrame, alarm_at: float = 0.95) -> pd.DataFrame:
    """List each area's latest GAM and alarms, with the most likely to be above the threshold first.

    A round of fewer than ten people is skipped, unless the area has no round of ten or more.

    Parameters
    ----------
    estimates
        The table from :func:`track`.
    alarm_at
        The probability at which an alarm is raised, as a proportion.

    Returns
    -------
    pandas.DataFrame
        A row for each ``area``, with its ``round`` and sample size ``n``. ``counted`` is the
        classic GAM, and ``estimate``, ``lower`` and ``upper`` are GAM and its 95% limits by the
        ``method`` shown, all as proportions. ``above``, ``rise`` and ``above_baseline`` are the
        probabilities that GAM is above the threshold, the previous round and the baseline.
        ``is_high``, ``has_risen`` and ``is_unusual`` are their alarms. ``is_old`` marks an area
        that is a whole round or more behind the latest round.
    """
    table = judged(estimates, alarm_at)
    latest = _latest(table)
    step = table.groupby("area")["time"].diff().median()
    latest = latest.assign(
        is_old=latest["time"] <= table["time"].max() - step,
    )
    ranked = latest.sort_values(["above", "estimate"], ascending=False, kind="stable")
    columns = ["area", "round", "method", "n", "counted", "estimate", "lower", "upper", "above"]
    return ranked[
        [*columns, "rise", "is_high", "has_risen", "is_old", "above_baseline", "is_unusual"]
    ].reset_index(drop=True)


def chance_alarms(estimates: pd.DataFrame, alarm_at: float = 0.95) -> pd.DataFrame:
    """Compare the number of alarms raised with the number expected by chance alone.

    For a rise, the expected number assumes that nothing has changed. For the threshold, it assumes
    the worst case, in which every area is exactly at the threshold. The rows for "baseline" count
    only the rounds whose own probability reaches ``alarm_at``.
    """
    table = judged(estimates, alarm_at)
    spans = {"latest": _latest(table), "all": table}
    rows = [
        (span, alarm, part[chance].count(), part[raised].sum())
        for span, part in spans.items()
        for alarm, chance, raised in (("above", "above", "is_high"), ("rise", "rise", "has_risen"))
    ]
    rows += [
        (
            span,
            "baseline",
            part["above_baseline"].count(),
            (part["above_baseline"] >= alarm_at).sum(),
        )
        for span, part in spans.items()
    ]
    counts = pd.DataFrame(rows, columns=["rounds", "alarm", "looks", "raised"])
    return counts.assign(by_chance=counts["looks"] * (1 - alarm_at))
