"""Follow each area from round to round, and say where to look."""

from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from malnut.arrays import SEED, Array
from malnut.errors import InputError, counted, positive, unknown
from malnut.prevalence import methods
from malnut.prevalence.bayes import PRIORS, angle
from malnut.prevalence.cases import case_definition
from malnut.prevalence.estimate import COLUMNS, result_rows, threshold_columns
from malnut.prevalence.fixed_sd import is_plausible_sd
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.result import FEWEST_FOR_A_CURVE, Result, Settings
from malnut.prevalence.sample import Sample
from malnut.surveys.rounds import Round, Rounds
from malnut.surveys.survey import INDICES


class Level(NamedTuple):
    """Prevalences as angles, with their errors from sampling alone."""

    angle: Array
    error: Array
    freedom: int

    @classmethod
    def of_count(cls, share: Array, n: Array, deff: Array, freedom: int) -> "Level":
        """Anscombe's angle, whose variance holds for few cases. No design effect is below 1."""
        size = n / np.fmax(deff, 1)
        return cls(angle((share * size + 3 / 8) / (size + 3 / 4)), (4 * size + 2) ** -0.5, freedom)

    def above(self, before: "Level") -> Array:
        """The probability that the prevalence has risen since an independent sample."""
        spread = np.hypot(self.error, before.error)
        return stdtr(self.freedom + before.freedom, (self.angle - before.angle) / spread)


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
    """A round's SD, if it is fit to lend."""
    fitted = sample.take(~(sample.oedema & (population == "children"))).measured()
    if sample.banded or len(fitted) < FEWEST_FOR_A_CURVE:
        return None
    sd = float(mean_and_sd(fitted.values, fitted.weights)[1])
    return sd if is_plausible_sd(sd, population, index) else None


def _follow(
    series: list[tuple[Round, Sample]], population: str, index: str, threshold: float
) -> list[tuple[object, ...]]:
    """One area's rows. Each round is estimated before its SD joins those that are lent."""
    usual = Settings(
        index, case_definition(population, index), SEED, 0, prior=PRIORS[population, index]
    )
    assert usual.prior is not None
    rows: list[tuple[object, ...]] = []
    sds: list[float] = []
    last: dict[str, tuple[Level, object]] = {}
    for each, sample in series:
        settings = replace(usual, prior=usual.prior.with_sds(np.array(sds))) if sds else usual
        results = {
            "classic": methods.classic(sample, settings),
            "bayes": methods.bayes(sample, settings),
        }
        if sds and not np.isnan(results["bayes"].estimate[0]):
            results["bayes"].notes.append(f"SD borrowed from {counted(len(sds), 'earlier round')}")
        for method, result in results.items():
            rises, since = np.full(3, np.nan), None
            if (level := _level(method, result, sample)) is not None:
                if method in last:
                    rises, since = level.above(last[method][0]), last[method][1]
                last[method] = (level, each.label)
            rows += [
                (each.area, each.year, each.label, index, *row, rise, since, each.time)
                for row, rise in zip(result_rows(method, result, [threshold]), rises, strict=True)
            ]
        if (sd := _sd(sample, population, index)) is not None:
            sds.append(sd)
    return rows


def track(rounds: Rounds, index: str = "muac", threshold: float = 0.1) -> pd.DataFrame:
    """GAM, MAM and SAM in each area and round, by "classic" and by "bayes".

    "bayes" borrows the SD, and nothing else, from the area's earlier rounds, so a later round never
    changes an earlier result. Beside the columns of ``estimate`` are ``rise``, the probability that
    the prevalence is higher than in the round ``since``, and ``time``, which orders the rounds.
    """
    if index not in INDICES:
        raise unknown("index", index, INDICES)
    (above,) = threshold_columns([threshold])
    population = rounds.surveys[0].population
    everyone = {id(survey): Sample.of(survey, index) for survey in rounds.surveys}
    rows = []
    for _, series in groupby(rounds.rounds, lambda each: each.area):
        samples = [(each, everyone[id(each.survey)].take(each.rows)) for each in series]
        rows += _follow(samples, population, index, threshold)
    results = [*COLUMNS, above, "rise", "since", "time"]
    table = pd.DataFrame(rows, columns=["area", "year", "round", *results])
    if table["estimate"].isna().all():
        raise InputError(f"{rounds.name} has no round with a usable {index.upper()}.")
    table["since"] = pd.Series([row[-2] for row in rows], dtype=object)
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
    results = gam.loc[:, "index":].rename(columns=lambda name: name.split("_")[0])
    return results.assign(area=gam[headings["area"]] if "area" in headings else "", round=label)


def judged(estimates: pd.DataFrame, alarm_at: float) -> pd.DataFrame:
    """A row for each area and round, by "bayes" or else by the count, with its two alarms."""
    if not 0.5 < positive("alarm_at", alarm_at) < 1:
        raise InputError(
            f"alarm_at is a probability between 0.5 and 1, such as 0.95, not {alarm_at:g}."
        )
    gam = gam_rows(estimates)
    count, curve = (
        gam[gam["method"] == name].reset_index(drop=True) for name in ("classic", "bayes")
    )
    table = curve.where(curve["lower"].notna(), count, axis=0)
    return table.assign(
        counted=count["estimate"],
        is_high=table["above"] >= alarm_at,
        has_risen=table["rise"] >= alarm_at,
    )


def _latest(table: pd.DataFrame) -> pd.DataFrame:
    is_enough = table["n"] >= FEWEST_FOR_A_CURVE
    usable = is_enough | ~is_enough.groupby(table["area"]).transform("any")
    return table[usable].groupby("area", sort=False).tail(1)


def watch_list(estimates: pd.DataFrame, alarm_at: float = 0.95) -> pd.DataFrame:
    """Each area's latest round: those with alarms first, then by the chance of being above.

    A round of under ten people is passed over if there is a larger one before it. ``is_old`` marks
    an area that is a whole round or more behind the latest.
    """
    table = judged(estimates, alarm_at)
    latest = _latest(table)
    step = table.groupby("area")["time"].diff().median()
    latest = latest.assign(
        alarms=latest["is_high"].astype(int) + latest["has_risen"],
        is_old=latest["time"] <= table["time"].max() - step,
    )
    ranked = latest.sort_values(["alarms", "above", "estimate"], ascending=False, kind="stable")
    columns = ["area", "round", "method", "n", "counted", "estimate", "lower", "upper", "above"]
    return ranked[[*columns, "rise", "is_high", "has_risen", "is_old"]].reset_index(drop=True)


def chance_alarms(estimates: pd.DataFrame, alarm_at: float = 0.95) -> pd.DataFrame:
    """The alarms raised, beside the number that chance alone would raise on average.

    For a rise, that supposes that nothing has changed. For the threshold it supposes the worst:
    every area exactly at it.
    """
    table = judged(estimates, alarm_at)
    spans = {"latest": _latest(table), "all": table}
    rows = [
        (span, alarm, part[chance].count(), part[raised].sum())
        for span, part in spans.items()
        for alarm, chance, raised in (("above", "above", "is_high"), ("rise", "rise", "has_risen"))
    ]
    counts = pd.DataFrame(rows, columns=["rounds", "alarm", "looks", "raised"])
    return counts.assign(by_chance=counts["looks"] * (1 - alarm_at))
