"""Split a survey by one of its columns."""

import re

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.surveys.codes import read_labels
from malnut.surveys.survey import Survey

NO_GROUP = "(missing)"


def split(survey: Survey, by: str) -> dict[object, Array]:
    """The positions in ``survey.data`` of each group, in order, with the ungrouped rows last.

    ``by`` is a heading in the file or a role. Whole-number labels are given as integers.
    """
    table = survey._table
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
