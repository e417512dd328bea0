"""Turn a programme table's rows into periods that can be calibrated."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.figures_with_limits import Interval
from malnut.errors import InputError, Kind, Note, advice
from malnut.files.totals import adds_up
from malnut.remedies import ChooseColumn


def refuse_totals(rows: Sequence[Period], name: str) -> None:
    """Refuse a row that is the total of the other areas, because it would count them twice."""
    by_period = defaultdict(list)
    for row in rows:
        by_period[row.period].append(row)
    for own in by_period.values():
        figures = [
            (row.population.estimate, row.admissions.estimate if row.admissions else 0)
            for row in own
        ]
        if (sums := adds_up(pd.DataFrame(figures).fillna(0))).any():
            raise InputError(
                advice(
                    f"{name}: '{own[sums.idxmax()].label}' is the total of the other areas. "
                    "Remove it.",
                    ChooseColumn("If it is a place of its own, name the column of places", "area"),
                )
            )


def _merged(parts: Sequence[Period]) -> Period:
    """Admissions add up. The other figures, and their limits, are averaged over the months."""
    months = [part.months for part in parts]

    def mean(name: str) -> Interval:
        figures = [getattr(part, name) for part in parts]
        return (
            figures[0]
            if len(set(figures)) == 1
            else Interval(*np.average(figures, 0, months).tolist())
        )

    def surveys(name: str) -> str:
        return " + ".join(dict.fromkeys(filter(None, (getattr(part, name) for part in parts))))

    admitted = [part.admissions for part in parts if part.admissions]
    return replace(
        parts[0],
        population=mean("population"),
        admissions=Interval(*np.sum(admitted, axis=0).tolist()) if admitted else None,
        prevalence=mean("prevalence"),
        coverage=mean("coverage"),
        months=12,
        period=_span(parts[0].period, parts[-1].period),
        prevalence_survey=surveys("prevalence_survey"),
        coverage_survey=surveys("coverage_survey"),
    )


def _span(first: str, last: str) -> str:
    """Name a period from its first and last parts. January to December is named by its year."""
    whole = re.fullmatch(r"(?:Jan|Q1) (\d{4}) to (?:Dec|Q4) \1", text := f"{first} to {last}")
    return whole[1] if whole else text


def into_years(rows: Sequence[Period], name: str, notes: list[str]) -> list[Period]:
    """Join an area's successive short periods into years.

    The formula counts the cases present at the start of a period. Applied to each quarter it would
    count them four times, and the K for a year would come out far too low.
    """
    periods: list[Period] = []
    for area in dict.fromkeys(row.area for row in rows):
        own = (row for row in rows if row.area == area)
        for (is_short, _), run in groupby(own, lambda row: (row.months < 12, not row.admissions)):
            parts = list(run)
            if not is_short or len(parts) == 1:
                periods += parts
                continue
            year: list[Period] = []
            for part in parts:
                year.append(part)
                if abs(sum(item.months for item in year) - 12) < 0.1:
                    periods.append(_merged(year))
                    notes.append(
                        Note(
                            f"{periods[-1].label}: {len(year)} periods were joined into a year.",
                            Kind.JOINED_INTO_A_YEAR,
                        )
                    )
                    year = []
            if year:
                raise InputError(
                    f"{name}: the periods from '{year[0].label}' on do not make up a whole year. "
                    "Give whole years, with their periods in order, or remove those rows."
                )
    return periods
