"""Split a survey by one of its columns."""

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import Kind, advice
from malnut.files.labels import are_whole_numbers, near_identical
from malnut.remedies import ChooseColumn
from malnut.surveys.ages import age_groups
from malnut.surveys.survey import Survey
from malnut.surveys.survey_roles import area_headings

NO_GROUP = "(missing)"


def _heading(survey: Survey, by: str) -> str:
    is_role = by in survey.columns and by not in survey._table.cells
    return survey.columns[by] if is_role else survey._table.column(by)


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
    heading = _heading(survey, by)
    if heading == survey.columns.get("sex"):
        labels = survey.data["sex"].map({1: "male", 2: "female"}).fillna("")
    else:
        labels = survey._labels(heading)
    groups = pd.Series(np.arange(len(labels))).groupby(labels.to_numpy()).indices
    ungrouped = {NO_GROUP: groups.pop("")} if "" in groups else {}
    if are_whole_numbers(groups):
        groups = {int(label): rows for label, rows in groups.items()}
    return {label: groups[label] for label in sorted(groups)} | ungrouped


def is_team(survey: Survey, by: str) -> bool:
    """Whether ``by`` names the column of teams."""
    return by != "age_group" and _heading(survey, by) == survey.columns.get("team")


def area_column(survey: Survey) -> str | None:
    """Find the column that names a survey's areas.

    Parameters
    ----------
    survey
        From :func:`malnut.read_survey`.

    Returns
    -------
    str or None
        The heading of a column with 2 to 60 areas, or None if there is no such column.
    """
    cells = survey._table.cells
    return next(
        (name for name in area_headings(survey._table) if 1 < cells[name].nunique() <= 60), None
    )


def label_cautions(survey: Survey, by: str) -> list[str]:
    """A warning of nearly identical groups, unless reading the survey has given it already."""
    if by == "age_group" and by not in survey._table.cells:
        return []
    heading = _heading(survey, by)
    known = any((text.kind, text.column) == (Kind.SPELLING, heading) for text in survey.warnings)
    is_coded = heading in (survey.columns.get("sex"), survey.columns.get("oedema"))
    return [] if known or is_coded else near_identical(survey._labels(heading), heading)


def pooling_cautions(survey: Survey, by: str) -> list[str]:
    """What may be wrong with one estimate for all the areas of a file."""
    groups, data = split(survey, by), survey.data
    cautions = label_cautions(survey, by)
    if "sampling_weight" not in data and len(groups) > 1:
        cautions.append(
            f"The file has {len(groups)} areas and no sampling weights. If each was surveyed "
            "separately, the overall figure may be wrong, because it weights the areas by sample "
            "size and not by population. Report each area's own result."
        )
    apart = sum(survey.part("", rows).cluster_count for rows in groups.values())
    if apart > 1.2 * survey.cluster_count:
        cautions.append(
            advice(
                "Cluster numbers repeat between areas, and the overall interval takes each number "
                "as one cluster.",
                ChooseColumn("If they start again in each area, say so", "stratum", by),
            )
        )
    return cautions
