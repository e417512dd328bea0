"""Estimate the prevalence of acute malnutrition in a survey."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.errors import InputError, MalnutWarning, counted, listing, unknown, whole_number
from malnut.prevalence.bootstrap import REPLICATES
from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.prevalence.fixed_sd import SdSource, borrow_sd
from malnut.prevalence.methods import METHODS, Result, Settings
from malnut.prevalence.sample import Sample
from malnut.surveys.groups import split
from malnut.surveys.survey import Survey

DEFAULT_METHODS = ("classic", "probit")
_NUMBERS = ("estimate", "lower", "upper", "cases", "deff")
COLUMNS = ("index", "indicator", "method", "n", *_NUMBERS, "note")


def estimate(
    survey: Survey,
    *,
    index: str = "muac",
    method: str | Sequence[str] = DEFAULT_METHODS,
    by: str | None = None,
    seed: int = SEED,
    sd: SdSource | None = None,
    replicates: int = REPLICATES,
    smart_flags: bool = False,
) -> pd.DataFrame:
    """GAM, MAM and SAM with 95% intervals, using the survey's clusters, strata and weights.

    Parameters
    ----------
    survey
        From :func:`read_survey`.
    index
        "muac" or "whz".
    method
        One or several of "classic", "probit", "probit-fixed-sd", "probit-median" (WHZ only),
        "probit-boxcox" and "ram" (RAM-OP's PROBIT with the blocked weighted bootstrap).
    by
        A column of the file. Each group is estimated as if it were a survey of its own.
    seed
        Fixes the bootstrap. It moves the limits a little, and the estimate of "ram".
    sd
        For "probit-fixed-sd": one of Frison's regions, a number, or a list of earlier surveys
        or of their SDs.
    replicates
        The number of bootstrap replicates.
    smart_flags
        Also set aside any WHZ more than 3 from its group's mean.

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
    methods = list(dict.fromkeys([method] if isinstance(method, str) else method))
    settings = Settings(
        index,
        case_definition(survey.population, index),
        whole_number("seed", seed, 0),
        whole_number("replicates", replicates, 100),
    )
    _check_choices(methods, index, sd, smart_flags)
    if "probit-fixed-sd" in methods:
        settings = replace(settings, sd=borrow_sd(sd, survey.population, index))

    everyone = Sample.of(survey, index)
    groups = {None: np.arange(len(everyone))} if by is None else split(survey, by)
    rows = []
    for label, members in groups.items():
        sample, flagged = everyone.take(members), ""
        if smart_flags:
            sample, flagged = _without_smart_flags(sample)
        for name in methods:
            result = METHODS[name](sample, settings)
            result.notes.append(flagged)
            rows += [(label, index, *row) for row in _rows(name, result)]

    group_column = "group" if by is None or by in COLUMNS else by
    table = pd.DataFrame(rows, columns=[group_column, *COLUMNS]).astype({"cases": "Int64"})
    _report_gaps(table, survey.name, None if by is None else group_column)
    return table if by is not None else table.drop(columns=group_column)


def _check_choices(methods: list[str], index: str, sd: object, smart_flags: bool) -> None:
    for name in methods or [""]:
        if name not in METHODS:
            raise unknown("method", name, METHODS)
    if "probit-median" in methods and index != "whz":
        raise InputError(
            "probit-median assumes an SD of 1, which fits WHZ only. For MUAC use probit, "
            "or probit-fixed-sd."
        )
    if sd is not None and "probit-fixed-sd" not in methods:
        raise InputError("Only the method probit-fixed-sd uses sd. Ask for it, or leave sd out.")
    if smart_flags and index != "whz":
        raise InputError("SMART flags are defined on z-scores. Use them with the index 'whz'.")


def _without_smart_flags(sample: Sample) -> tuple[Sample, str]:
    measured = sample.measured().values
    flagged = np.abs(sample.values - (measured.mean() if len(measured) else 0)) > 3
    if not flagged.any():
        return sample, ""
    rows = listing(sample.rows[flagged], most=50)
    note = f"SMART flags set aside {counted(int(flagged.sum()), 'row')} ({rows})"
    return sample.take(~flagged), note


def _rows(method: str, result: Result) -> list[tuple[object, ...]]:
    return [
        (
            indicator,
            method,
            result.n,
            *(float(getattr(result, number)[i]) for number in _NUMBERS),
            result.note(i),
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
    warnings.warn(message, MalnutWarning, stacklevel=3)
