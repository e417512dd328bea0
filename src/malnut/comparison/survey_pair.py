"""Two surveys side by side: both prevalences and their difference, overall and in each area."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from malnut.comparison.agreement import compare_estimates, sidak_level
from malnut.comparison.comparables import read_comparable
from malnut.comparison.two_surveys import compare
from malnut.errors import InputError, advice
from malnut.files.plain_text import plain
from malnut.files.table import Source
from malnut.prevalence.estimate import estimate
from malnut.remedies import ChangeSetting
from malnut.surveys.groups import area_column, split
from malnut.surveys.survey import Survey

_LIMITS = ["estimate", "lower", "upper"]
_SIDES = ("first", "second")
_FIGURES = [
    *(f"{name}_{side}" for side in _SIDES for name in _LIMITS),
    *("difference", "lower", "upper", "p"),
]
_ACUTE = r"^(?P<indicator>[gms]am)(?:_(?P<index>muac|whz|either))?$"


@dataclass(frozen=True)
class Side:
    """One of the two surveys. ``survey`` is None if its file is a table of estimates."""

    name: str
    estimates: pd.DataFrame
    survey: Survey | None


@dataclass(frozen=True)
class SurveyPair:
    """Two surveys compared. Every difference is the first minus the second.

    Attributes
    ----------
    first, second
        The surveys, with names that tell them apart.
    overall
        GAM, MAM and SAM by each index. It is empty if the files have only figures for groups.
    by_group
        The same for each ``group``, such as an area. ``significant_sidak`` allows for the number of
        groups.
    others
        The rows of ``compare_estimates`` for all other indicators.
    heading
        The heading of the column of groups, or "" if there are no groups.
    unmatched
        The groups that could not be compared.
    left_out
        The indicators that could not be compared.
    notes
        What the tests assumed.
    """

    first: Side
    second: Side
    overall: pd.DataFrame
    by_group: pd.DataFrame
    others: pd.DataFrame
    heading: str
    unmatched: list[str]
    left_out: list[str]
    notes: list[str]


def _from_records(first: Survey, second: Survey, index: str) -> pd.DataFrame:
    """The table of ``compare``, with the two counted prevalences that it compares."""
    table = compare(first, second, index)
    for side, survey in zip(_SIDES, (first, second), strict=True):
        counts = estimate(survey, index=index, method="classic")
        table[[f"{name}_{side}" for name in _LIMITS]] = counts[_LIMITS].to_numpy()
    table.insert(0, "index", index)
    return table


def _stacked(tables: Sequence[pd.DataFrame], *leading: str) -> pd.DataFrame:
    columns = [*leading, "index", "indicator", *_FIGURES]
    if not tables:
        return pd.DataFrame(columns=columns)
    return pd.concat([table[columns] for table in tables], ignore_index=True)


def _areas(survey: Survey) -> dict[str, Survey]:
    """Each area as a survey of its own, under a spelling that ignores case and accents."""
    column = area_column(survey)
    groups = split(survey, column) if column else {}
    return {plain(str(name)): survey.part(str(name), rows) for name, rows in groups.items()}


def _each_area(
    first: Survey, second: Survey, indices: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The comparison in each area of both surveys, and the areas where there can be none."""
    one, other = _areas(first), _areas(second)
    if not (one and other and indices):
        return _stacked([], "group"), []
    tables, unmatched = [], []
    for key, area in (other | one).items():
        try:
            found = [_from_records(one[key], other[key], index) for index in indices]
        except (KeyError, InputError):  # in one survey only, or with one cluster
            unmatched.append(area.name)
        else:
            tables += [table.assign(group=area.name) for table in found]
    return _stacked(tables, "group"), unmatched


def _from_limits(comparison: pd.DataFrame, groups: list[str]) -> pd.DataFrame:
    """The rows for GAM, MAM and SAM. Of several methods, the count is taken if it is there."""
    names = comparison["indicator"].astype(str).str.extract(_ACUTE)
    table = comparison.assign(
        group=_group_names(comparison, groups),
        indicator=names["indicator"],
        index=names["index"].fillna(""),
    ).dropna(subset="indicator")
    if "method" in table:
        table = table.sort_values("method", key=lambda name: name != "classic", kind="stable")
    table = table.drop_duplicates(["group", "index", "indicator"]).sort_index()
    return _stacked([table], "group")


def _group_names(table: pd.DataFrame, groups: list[str]) -> pd.Series:
    return (
        table[groups].astype(str).agg(", ".join, axis=1) if groups else pd.Series("", table.index)
    )


def pair_up(first: Side, second: Side) -> SurveyPair:
    """Compare two surveys: from their records if both have them, and otherwise from their limits."""
    comparison = compare_estimates(first.estimates, second.estimates)
    groups = [key for key in comparison.attrs["keys"] if key not in ("indicator", "method")]
    heading, notes, compared = ", ".join(groups), [], set(comparison["indicator"])
    if first.survey and second.survey:
        indices = [index for index in first.survey.indices if index in second.survey.indices]
        tables = [_from_records(first.survey, second.survey, index) for index in indices]
        notes = list(dict.fromkeys(note for table in tables for note in table.attrs["notes"]))
        overall = _stacked(tables)
        compared |= set(overall["indicator"] + "_" + overall["index"])
        by_group, unmatched = _each_area(first.survey, second.survey, indices)
        heading = str(area_column(first.survey)) if len(by_group) or unmatched else ""
    else:
        acute = _from_limits(comparison, groups)
        overall = acute[acute["group"] == ""].drop(columns="group")
        by_group = acute[acute["group"] != ""]
        named = pd.concat(_group_names(side.estimates, groups) for side in (first, second))
        unmatched = list(named[~named.isin(_group_names(comparison, groups))].unique())
    tests = by_group.groupby(["index", "indicator"])["p"].transform("size")
    return SurveyPair(
        first,
        second,
        overall,
        by_group.assign(significant_sidak=by_group["p"] < tests.map(sidak_level)),
        comparison[~comparison["indicator"].astype(str).str.match(_ACUTE)],
        heading,
        unmatched,
        [name for name in comparison.attrs["left_out"] if name not in compared],
        notes,
    )


def read_pair(
    survey: Source | None,
    other_survey: Source | None,
    *,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    other_columns: Mapping[str, str | None] | None = None,
    psu_population: Source | None = None,
    other_psu_population: Source | None = None,
    rules: str = "who",
    seed: int,
) -> SurveyPair:
    """Read two surveys, or tables of their estimates, and compare them.

    Parameters
    ----------
    survey, other_survey
        Each is a file or a data frame, as for :func:`read_comparable`.
    population, columns, psu_population, rules
        As in :func:`read_survey`.
    other_columns, other_psu_population
        The same for the other survey. Without ``other_columns``, it is read with ``columns``.
    seed
        Fixes the bootstrap, which is used for a survey of older people with PSU populations.

    Returns
    -------
    SurveyPair
        Both surveys' prevalences as proportions, and their differences: survey minus other survey.
    """
    if other_survey is None:
        raise InputError(
            advice(
                "A comparison needs two surveys, and the second is missing.",
                ChangeSetting("Give the second survey", "other_survey"),
            )
        )
    sources = [
        (survey, columns, psu_population),
        (other_survey, columns if other_columns is None else other_columns, other_psu_population),
    ]
    names = [
        Path(source).name if isinstance(source, str | Path) else f"the {side} survey"
        for side, source in zip(_SIDES, (survey, other_survey), strict=True)
    ]
    if names[0] == names[1]:
        names = [f"the {side} {names[0]}" for side in _SIDES]
    return pair_up(
        *(
            Side(name, *read_comparable(source, population, headings, psus, seed, rules))
            for name, (source, headings, psus) in zip(names, sources, strict=True)
        )
    )
