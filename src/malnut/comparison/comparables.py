"""Turn a survey, or a file of published estimates, into a table that can be compared."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import InputError, advice
from malnut.files.numbers import per_value
from malnut.files.plain_text import plain
from malnut.files.shares import has_percent, to_share
from malnut.files.table import Source, Table
from malnut.prevalence.cases import INDICATORS
from malnut.prevalence.estimate import estimate
from malnut.prevalence.means import estimate_means
from malnut.prevalence.sample import Sample
from malnut.ramop.estimates import ramop_estimates
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.surveys.read_survey import open_survey, read_survey
from malnut.surveys.survey import Survey

_LIMITS = ("estimate", "lower", "upper")
_NOT_NAMES = {*_LIMITS, "n", "cases", "deff", "note"}
_CHILD_MEANS = {
    "muac": "MUAC (mm)",
    "whz": "WHZ",
    "age": "Age (months)",
    "oedema": "Oedema",
    "sex": "Girls",
}


def _named(table: pd.DataFrame) -> pd.DataFrame:
    """One spelling for each indicator, so that "GAM by MUAC" and gam, muac are both gam_muac."""
    names = table["indicator"].map(plain).str.replace("_by_", "_")
    index = table["index"].map(plain) if "index" in table else "muac" if "module" in table else ""
    joined = (names + "_" + index).str.rstrip("_").where(names.isin(INDICATORS), names)
    return table.assign(indicator=joined).drop(columns="index", errors="ignore")


def _in_proportions(frame: pd.DataFrame, bare: Array, table: Table) -> pd.DataFrame:
    """Decide whether GAM, MAM and SAM without a % sign are percentages, and convert them if so.

    Tables saved by malnut already hold proportions, and are left alone.
    """
    rows = (
        bare & frame["indicator"].str.match(r"[gms]am($|_)") & (not {"kind", "method"} & set(frame))
    )
    figures = frame.loc[rows, list(_LIMITS)]
    if (figures > 1).to_numpy().any():
        frame.loc[rows, list(_LIMITS)] = figures / 100
    elif (doubtful := figures["estimate"] > 0.1).any():
        problem = "this could be a percentage or a proportion. Write it with a % sign."
        raise table.error(table.column("estimate"), problem, doubtful.idxmax())
    return frame


def survey_estimates(survey: Survey, seed: int) -> pd.DataFrame:
    """Estimate every indicator in a survey.

    A survey of older people uses the method "ram" if it has PSU populations, and else "classic".
    """
    if survey.population == "older":
        method = "ram" if "psu_population" in survey.data else "classic"
        table = ramop_estimates(survey, method=method, seed=seed)
        return _named(table[(table["group"] == "all") & (table["n"] > 0)].drop(columns="group"))
    counted = pd.concat(estimate(survey, index=index, method="classic") for index in survey.indices)
    counted = counted.assign(
        label=counted["indicator"].str.upper() + " by " + counted["index"].str.upper(),
        indicator=counted["indicator"] + "_" + counted["index"],
        kind="proportion",
    )
    variables = survey.data.filter(_CHILD_MEANS)
    values = (variables - (variables.columns == "sex")).to_numpy(float).T
    is_share = variables.columns.isin(["oedema", "sex"])
    means = estimate_means(
        values, is_share, Sample.of(survey, survey.indices[0]), "classic", 0, seed
    )
    means = means.assign(
        indicator=variables.columns,
        label=variables.columns.map(_CHILD_MEANS),
        kind=np.where(is_share, "proportion", "mean"),
    )
    return pd.concat([counted, means], ignore_index=True)[["indicator", "label", "kind", *_LIMITS]]


def _from_table(table: Table) -> pd.DataFrame:
    names = {
        plain(name): table.cells[name].astype(str)
        for name in table.cells
        if plain(name) not in _NOT_NAMES
    }
    frame = pd.DataFrame(names, table.cells.index)
    marked = np.any(
        [per_value(table.cells[table.column(name)], has_percent, bool) for name in _LIMITS], axis=0
    )
    for name in _LIMITS:
        cells = table.cells[table.column(name)]
        values = per_value(cells, to_share).mask(
            marked, per_value(cells, partial(to_share, percent=True))
        )
        if (failed := values.isna() & (cells != "")).any():
            raise table.error(
                table.column(name), f"'{cells[failed].iloc[0]}' is not a number.", failed.idxmax()
            )
        frame[name] = values
    if "indicator" in frame:
        frame = _in_proportions(_named(frame), ~marked, table)
    if "group" in frame and (frame["group"] == "all").any():
        frame = frame[frame["group"] == "all"].drop(columns="group")
    return frame


def estimates_in(source: Source) -> pd.DataFrame | None:
    """A file's table of estimates, or None if it is not one."""
    table = open_survey(source, {}, _LIMITS)
    return _from_table(table) if set(_LIMITS) <= set(map(plain, table.cells)) else None


@takes_settings(source=SETTINGS["survey"])
def read_comparable(
    source: Source | None,
    population: str,
    columns: Mapping[str, str | None] | None,
    psu_population: Source | None,
    seed: int,
    rules: str = "who",
) -> tuple[pd.DataFrame, Survey | None]:
    """Read a survey, or a table of published estimates, as a table for ``compare_estimates``.

    Parameters
    ----------
    source
        A file or a data frame. If it has the columns ``estimate``, ``lower`` and ``upper``, it is
        read as a table of estimates; if that table has a group named "all", only this group is
        used. Anything else is read as a survey.
    population
        "children" or "older".
    columns, psu_population, rules
        As in :func:`read_survey`. They apply only to a survey.
    seed
        Fixes the bootstrap, which is used for a survey of older people with PSU populations.

    Returns
    -------
    estimates : pandas.DataFrame
        A row for each ``indicator``, with its ``estimate`` and the 95% limits ``lower`` and
        ``upper``. Prevalences are proportions, and means are in their own units.
    survey : Survey or None
        The survey that was read, or None if the source was a table of estimates.
    """
    if source is None:
        raise InputError(
            advice(
                "The other survey needs something to be compared with.",
                ChangeSetting("Give the first survey", "survey"),
            )
        )
    if (estimates := estimates_in(source)) is not None:
        return estimates, None
    survey = read_survey(
        source, population=population, columns=columns, psu_population=psu_population, rules=rules
    )
    return survey_estimates(survey, seed), survey
