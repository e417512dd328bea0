"""Estimate the prevalence of acute malnutrition in a survey."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.arrays import SEED, Array
from malnut.errors import (
    InputError,
    counted,
    listing,
    unknown,
    warn,
)
from malnut.prevalence.bayes import PRIORS
from malnut.prevalence.blocked import uneven_caution
from malnut.prevalence.bootstrap import REPLICATES
from malnut.prevalence.cases import EITHER, INDICATORS, case_definition, smart_flagged, worse_of
from malnut.prevalence.curves import with_rounding
from malnut.prevalence.fixed_sd import SdSource, borrow_sd
from malnut.prevalence.registry import METHODS
from malnut.prevalence.result import Result, Settings
from malnut.prevalence.sample import Sample
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import ANY_INDEX
from malnut.surveys.groups import label_cautions, split
from malnut.surveys.survey import Survey

DEFAULT_METHODS = ("classic", "probit", "bayes")
_NUMBERS = ("estimate", "lower", "upper", "cases", "deff")
COLUMNS = ("index", "indicator", "method", "n", *_NUMBERS, "note")


@takes_settings(index=ANY_INDEX)
def estimate(
    survey: Survey,
    *,
    index: str = "muac",
    method: str | Sequence[str] | None = None,
    by: str | None = None,
    seed: int = SEED,
    sd: SdSource | None = None,
    replicates: int = REPLICATES,
    smart_flags: bool = False,
    thresholds: Sequence[float] = (),
    rounding: bool = False,
    interval: str | None = None,
) -> pd.DataFrame:
    """GAM, MAM and SAM with 95% intervals, using the survey's clusters, strata and weights.

    Parameters
    ----------
    survey
        From :func:`read_survey`.
    index
        "muac" or "whz"; or "either", which counts a child who is a case by one or both. A child
        who lacks one measurement is judged on the other.
    method
        One or several of "classic", "probit", "probit-fixed-sd", "probit-median" (WHZ only),
        "probit-boxcox", "ram" (RAM-OP's PROBIT with the blocked weighted bootstrap), "bayes"
        (this book's own, not peer reviewed) and "age-weighted" (the count, with a third of the
        weight on children under two). By default "classic", "probit" and "bayes".
    by
        A column of the file. Each group is estimated as if it were a survey of its own.
    seed
        Fixes the bootstrap's random numbers. Another seed changes the limits a little, and also the
        estimate of "ram".
    sd
        For "probit-fixed-sd": one of Frison's regions, a number, or a list of earlier surveys
        or of their SDs. For "bayes" the same replaces the built-in prior for the SD.
    replicates
        The number of bootstrap replicates.
    smart_flags
        Also set aside any WHZ more than 3 from its group's mean.
    thresholds
        Proportions. For 0.1, say, a column ``above_10`` gives the probability that the prevalence
        exceeds 10%. It is calculated under the same assumptions as the method's interval.
    rounding
        Move the cut-offs of the papers' PROBIT methods to allow for how the values were rounded.
        "bayes" always does.
    interval
        "logit" gives a count the logit interval of R's ``svyciprop``, to match other software. By
        default, a survey with unequal weights gets a variant of the Korn-Graubard interval, whose
        effective sample size is capped at Kish's. It is often wider than the standard Korn-Graubard
        interval, and its upper limit for a rare SAM is much less often too low.

    Returns
    -------
    pandas.DataFrame
        A row for each group, method and indicator, with prevalences as proportions. ``cases``
        and ``deff`` (the design effect) apply to "classic". ``note`` qualifies the row; it gives
        the cause of any missing estimate or limit, which also raises a :class:`MalnutWarning`.

    Raises
    ------
    InputError
        If the method does not suit the index, or no estimate at all can be made.

    Examples
    --------
    >>> from malnut import read_survey
    >>> survey = read_survey(pd.DataFrame({"muac": range(110, 170)}))
    >>> estimate(survey, method="classic")[["indicator", "cases", "estimate", "upper"]].round(2)
      indicator  cases  estimate  upper
    0       gam     15      0.25   0.38
    1       mam     10      0.17   0.29
    2       sam      5      0.08   0.19
    """
    if not isinstance(survey, Survey):
        raise InputError(
            "estimate() takes a Survey. Pass the file or frame to read_survey() first."
        )
    if method is None:
        method = "classic" if index == EITHER else DEFAULT_METHODS
    levels = threshold_columns(thresholds)
    methods = list(dict.fromkeys([method] if isinstance(method, str) else method))
    settings = Settings(
        index,
        case_definition(survey.population, index),
        seed,
        replicates,
        plain_logit=interval == "logit",
    )
    if interval not in (None, "logit"):
        raise unknown("interval", interval, ["logit"])
    _check_choices(methods, index, sd, smart_flags)
    if "age-weighted" in methods and survey.population != "children":
        raise InputError("age-weighted is for children. For older people use classic.")
    settings = _with_earlier_surveys(settings, methods, sd, survey.population)

    everyone = Sample.of(survey, "whz" if index == EITHER else index)
    muac = Sample.of(survey, "muac").values if index == EITHER else None
    groups = {None: np.arange(len(everyone))} if by is None else split(survey, by)
    for caution in label_cautions(survey, by) if by is not None else ():
        warn(f"{survey.name}: " + caution)
    uneven = uneven_caution(everyone) if "ram" in methods else ""
    if uneven:
        warn(f"{survey.name}, method 'ram': {uneven}.")
    rows = []
    for label, members in groups.items():
        sample, notes = _group(everyone, members, muac, smart_flags)
        for name in methods:
            result = _run(name, sample, settings, rounding)
            result.notes += notes
            if name == "ram":
                result.notes.append(uneven)
            rows += [(label, index, *row) for row in result_rows(name, result, levels.values())]

    group_column = "group" if by is None or by in (*COLUMNS, *levels) else by
    table = pd.DataFrame(rows, columns=[group_column, *COLUMNS, *levels]).astype({"cases": "Int64"})
    _report_gaps(table, survey.name, None if by is None else group_column)
    return table if by is not None else table.drop(columns=group_column)


def _with_earlier_surveys(
    settings: Settings, methods: list[str], sd: SdSource | None, population: str
) -> Settings:
    """The settings with the borrowed SD and the prior that the methods need."""
    borrowed = None
    if sd is not None or "probit-fixed-sd" in methods:
        borrowed = borrow_sd(sd, population, settings.index)
    if "bayes" in methods:
        prior = PRIORS[population, settings.index]
        settings = replace(settings, prior=prior.with_sds(borrowed.sds) if borrowed else prior)
    return replace(settings, sd=borrowed)


def _group(
    everyone: Sample, members: Array, muac: Array | None, smart_flags: bool
) -> tuple[Sample, list[str]]:
    """One group's sample, and notes on it. With ``muac``, it is graded by the worse index."""
    sample, notes = everyone.take(members), []
    if smart_flags:
        kept, note = _without_smart_flags(sample)
        notes.append(note)
        # By either index, a child whose WHZ is flagged is still judged on MUAC.
        emptied = replace(sample, values=np.where(kept, sample.values, np.nan))
        sample = sample.take(kept) if muac is None else emptied
    if muac is not None:
        sample, note = _by_either(sample, muac[members])
        notes.append(note)
    return sample, notes


def _run(name: str, sample: Sample, settings: Settings, rounding: bool) -> Result:
    method = METHODS[name]
    if not (rounding and method.ignores_rounding) or sample.banded:
        return method.run(sample, settings)
    moved, note = with_rounding(sample, settings)
    result = method.run(sample, moved)
    result.notes.append(note)
    return result


def _check_choices(methods: list[str], index: str, sd: object, smart_flags: bool) -> None:
    for name in methods or [""]:
        if name not in METHODS:
            raise unknown("method", name, METHODS)
    if "probit-median" in methods and index != "whz":
        raise InputError(
            "probit-median assumes an SD of 1, which fits WHZ only. For MUAC use probit, "
            "or probit-fixed-sd."
        )
    if sd is not None and not {"probit-fixed-sd", "bayes"} & set(methods):
        raise InputError(
            "Only the methods probit-fixed-sd and bayes use sd. Ask for one, or leave sd out."
        )
    if index == EITHER and not set(methods) <= {"classic", "age-weighted"}:
        raise InputError(
            "The index 'either' combines two measurements, so only classic and age-weighted can use it."
        )
    if smart_flags and index == "muac":
        raise InputError("SMART flags are defined on z-scores. Use them with the index 'whz'.")


def _by_either(whz: Sample, muac: Array) -> tuple[Sample, str]:
    """The sample graded by the worse index, and a note of those judged on one alone."""
    one = int(np.sum((np.isnan(muac) != np.isnan(whz.values)) & ~whz.oedema))
    note = f"{counted(one, 'child', 'children')} judged on one index, because the other is missing"
    return replace(whz, values=worse_of(muac, whz.values)), note if one else ""


def threshold_columns(thresholds: Sequence[float]) -> dict[str, float]:
    """Each threshold under the heading of its probability."""
    return {f"above_{100 * level:g}": level for level in thresholds}


def _without_smart_flags(sample: Sample) -> tuple[Array, str]:
    """Which people are not flagged, and a note of those who are."""
    flagged = smart_flagged(sample.values)
    if not flagged.any():
        return ~flagged, ""
    rows = listing(sample.rows[flagged], most=50)
    return ~flagged, f"SMART flags set aside {counted(int(flagged.sum()), 'row')} ({rows})"


def result_rows(
    method: str, result: Result, thresholds: Iterable[float]
) -> list[tuple[object, ...]]:
    """A row for each indicator, from the column "indicator" on."""
    chances = [
        np.where(np.isnan(result.lower), np.nan, result.exceeds(level)) for level in thresholds
    ]
    return [
        (
            indicator,
            method,
            result.n,
            *(float(getattr(result, number)[i]) for number in _NUMBERS),
            result.note(i),
            *(float(chance[i]) for chance in chances),
        )
        for i, indicator in enumerate(INDICATORS)
    ]


def _report_gaps(table: pd.DataFrame, name: str, group_column: str | None) -> None:
    gaps = table[table["lower"].isna()]
    if gaps.empty:
        return
    where = gaps["method"] + (" for " + gaps[group_column].astype(str) if group_column else "")
    message = f"{name}: " + listing((where + " (" + gaps["note"] + ")").unique(), most=4) + "."
    if table["estimate"].isna().all():
        raise InputError(f"{message} Check the data, or count the cases with the method 'classic'.")
    warn(message)
