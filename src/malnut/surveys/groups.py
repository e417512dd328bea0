"""Split a survey by one of its columns."""

import re

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.surveys.ages import age_groups
from malnut.surveys.codes import read_labels
from malnut.surveys.roles import area_heading, how_to_choose
from malnut.surveys.survey import Survey

NO_GROUP = "(missing)"


def split(survey: Survey, by: str) -> dict[object, Array]:
    """The positions in ``survey.data`` of each group, in order, with the ungrouped rows last.

    ``by`` is a heading in the file, a role, or "age_group". Whole-number labels are given as integers.
    """
    table = survey._table
    if by == "age_group" and by not in table.cells and "age" in survey.data:
        bands = age_groups(survey.data["age"], survey.population)
        found = {name: np.flatnonzero(bands == name) for name in bands.cat.categories}
        found[NO_GROUP] = np.flatnonzero(bands.isna())
        return {name: rows for name, rows in found.items() if len(rows)}
    is_role = by in survey.columns and by not in table.cells
    heading = survey.columns[by] if is_role else table.column(by)
    if heading == survey.columns.get("sex"):
        labels = survey.data["sex"].map({1: "male", 2: "female"}).fillna("")
    else:
        labels = read_labels(table, heading)[survey.data.index]
    groups = pd.Series(np.arange(len(labels))).groupby(labels.to_numpy()).indices
    ungrouped = {NO_GROUP: groups.pop("")} if "" in groups else {}
    if all(re.fullmatch("0|[1-9][0-9]{0,14}", label) for label in groups):
        groups = {int(label): rows for label, rows in groups.items()}
    return {label: groups[label] for label in sorted(groups)} | ungrouped


def area_column(survey: Survey) -> str | None:
    """The heading of the survey's areas, if it seems to have any."""
    return area_heading(survey._table)


def pooling_cautions(survey: Survey, by: str) -> list[str]:
    """What may be wrong with one estimate for all the areas of a file."""
    groups, data = split(survey, by), survey.data
    cautions = []
    if "sampling_weight" not in data and len(groups) > 1:
        cautions.append(
            f"The file has {len(groups)} areas and no sampling weights. If each was surveyed "
            "separately, the overall figure counts them by sample size, not by population; quote "
            "the areas' own results."
        )
    apart = sum(survey.part("", rows).cluster_count for rows in groups.values())
    if apart > 1.2 * survey.cluster_count:
        cautions.append(
            "Cluster numbers repeat between areas, and the overall interval takes each number as "
            f"one cluster. If they start again in each area, say so {how_to_choose('stratum', by)}."
        )
    return cautions
