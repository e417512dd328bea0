"""Tallies, whose rows count children: by value of MUAC, or by the colour of the tape."""

import numpy as np
import pandas as pd

from malnut.errors import advice
from malnut.files.find_table import free_heading
from malnut.files.match_columns import Columns, Strength
from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import plain
from malnut.files.shares import names_a_share
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.remedies import ChooseColumn
from malnut.surveys.codes import band_of
from malnut.surveys.layouts.counts import (
    expand,
    read_counts,
    sexes,
    whole_numbers,
    without_totals,
)
from malnut.surveys.layouts.layout import Chosen, Layout
from malnut.surveys.layouts.screenings import by_colour
from malnut.surveys.measurements import size_sense
from malnut.surveys.survey_roles import survey_columns

_FEWEST_VALUES = 5


def _is_serial(table: Table, heading: str) -> bool:
    numbers = per_value(table.cells[heading], to_number)
    return len(numbers) > 3 and bool((numbers.diff().iloc[1:] == 1).all())


def _is_shuffle(table: Table, heading: str) -> bool:
    """Whether a column holds the numbers from 1 up in some order, as sorted identifiers do."""
    numbers = np.sort(per_value(table.cells[heading], to_number))
    return len(numbers) > 3 and bool((numbers == np.arange(1, len(numbers) + 1)).all())


def _for_each_sex(table: Table, columns: Columns, muac: str) -> list[str]:
    """Columns of counts for boys and for girls, in a table that is not about single children."""
    found = [
        name
        for name in table.cells
        if mentions(name, "male") != mentions(name, "female")
        and not names_a_share(name)
        and whole_numbers(table, name) is not None
    ]
    has_both = all(any(mentions(name, sex) for name in found) for sex in ("male", "female"))
    is_personal = any(
        columns.candidates(role, Strength.NAMED) for role in ("sex", "weight", "height")
    )
    if not has_both or is_personal:
        return []
    groups = [
        name
        for name in table.cells
        if name not in (*found, muac)
        and (name in columns.candidates("cluster") or whole_numbers(table, name) is None)
        and not table.cells[name].is_unique
    ]
    return [] if table.cells.duplicated([muac, *groups]).any() else found


def _refuse_counts_of_oedema(table: Table, columns: Columns) -> None:
    """A count of oedema beside counts by value leaves it unknown which children had it."""
    for heading in columns.candidates("oedema"):
        if (counts := whole_numbers(table, heading)) is not None and counts.any():
            problem = (
                "the tally does not show which of its counts include these children. Give one column "
                "of counts, and rows of their own for oedema, marked y."
            )
            raise table.error(heading, problem, (counts > 0).idxmax())


def _count_column(table: Table, columns: Columns, muac: str, chosen: Chosen) -> str | None:
    """The column that says how many children each row stands for.

    A column named "n" or "children" may as well be a fact about one child. In a tally, no two rows
    are for the same MUAC in the same group, and no other column tells individuals apart.
    """
    if "count" in chosen:
        return chosen["count"]
    found = [name for name in columns.candidates("count") if whole_numbers(table, name) is not None]
    if (
        not found
        or columns.candidates("weight", Strength.NAMED)
        or columns.candidates("height", Strength.NAMED)
    ):
        return None
    if len(found) > 1 and columns.matches[found[1]].strength == columns.matches[found[0]].strength:
        return None
    heading, size = found[0], len(table.cells)
    is_plain = columns.matches[heading].strength == Strength.EXACT
    groups = [
        name
        for name in table.cells
        if name not in (heading, muac) and not names_a_share(name) and not _is_serial(table, name)
    ]
    if table.cells[muac].is_unique:
        values = size_sense(table, "muac", muac)
        in_order = (
            values is None or values.is_monotonic_increasing or values.is_monotonic_decreasing
        )
        describes_people = any(
            table.cells[name].nunique() > 1
            and (name in columns.matches or whole_numbers(table, name) is None)
            for name in groups
        )
        is_likely = (
            in_order and size >= 3 and not describes_people and not _is_shuffle(table, heading)
        )
        return heading if is_plain or is_likely else None
    if not groups or table.cells.duplicated([muac, *groups]).any():
        return None
    rows_each = size / len(table.cells[groups].drop_duplicates())
    identifies = any(table.cells[name].is_unique for name in groups)
    # Children can share a cell often only if most cells have someone in them.
    filled = rows_each / table.cells[muac].nunique()
    could_be_counts = filled >= 0.15 or read_counts(table, heading).mean() <= 1.3
    return (
        heading if could_be_counts and not identifies and (is_plain or rows_each >= 2.5) else None
    )


def _runs_through_the_tape(table: Table, muac: str) -> bool:
    """Whether the rows list MUAC's values in order, in mostly even steps."""
    if len(table.cells) < _FEWEST_VALUES or not table.cells[muac].is_unique:
        return False
    values = size_sense(table, "muac", muac)
    if values is None or values.isna().any():
        return False
    steps = values.diff().iloc[1:].round(3)
    in_order = (steps > 0).all() or (steps < 0).all()
    return bool(in_order and steps.value_counts().iloc[0] >= 0.6 * len(steps))


def _count_columns(table: Table, columns: Columns, muac: str, chosen: Chosen) -> list[str]:
    """The columns of counts, if each group has its own."""
    if "count" in chosen or not _runs_through_the_tape(table, muac):
        return []
    others = [name for name in table.cells if name != muac and table.has_data(name)]
    roles = {columns.matches[name].role for name in others if name in columns.matches}
    if set(chosen.values()) & set(others) or roles - {"count", "team", "cluster", "oedema"}:
        return []
    others = [name for name in others if name not in columns.candidates("oedema")]
    found = [
        name
        for name in others
        if not names_a_share(name) and whole_numbers(table, name) is not None
    ]
    # Counts rise and fall. A round or an area's number does not.
    sums = sum((read_counts(table, name) for name in found), pd.Series(0.0, table.cells.index))
    peaks = sums.max() > 2 * min(sums.iloc[0], sums.iloc[-1]) and sums.nunique() > 3
    named = any(
        plain(name) in {"id", "code", *words("cluster", "team", "area", "survey")} for name in found
    )
    turns = (np.diff(np.sign(np.diff(sums))) != 0).sum()
    return found if peaks and not named and (turns <= 1 or sums.autocorr() > 0.2) else []


def _note_steps(table: Table, muac: str) -> None:
    values = size_sense(table, "muac", muac)
    step = (
        np.median(np.diff(np.unique(values.dropna())))
        if values is not None and values.nunique() > 2
        else 0
    )
    if step > 2.5:
        table.warnings.append(
            f"The tally's values are {step:g} mm apart, and each was taken as exact. If each is the "
            "start of a class, the count is still right, but PROBIT overstates the prevalence."
        )


def _by_value(table: Table, columns: Columns, muac: str, chosen: Chosen) -> Layout | None:
    by_sex = [] if "count" in chosen else _for_each_sex(table, columns, muac)
    if not by_sex and (heading := _count_column(table, columns, muac, chosen)):
        people = expand(table, read_counts(table, heading).to_frame(), {})
        layout = Layout(people, "a tally of MUAC", also_used={heading: "count"})
    elif headings := by_sex or _count_columns(table, columns, muac, chosen):
        _refuse_counts_of_oedema(table, columns)
        counts = without_totals(pd.DataFrame({name: read_counts(table, name) for name in headings}))
        names = list(counts.columns)
        described = {free_heading(table, "group"): names} | sexes(table, names)
        layout = Layout(
            expand(table, counts, described),
            "a tally of MUAC, with a column of counts for each group",
            also_used={name: "count" if name in names else "total" for name in headings},
        )
    else:
        if (
            _runs_through_the_tape(table, muac)
            and 10 <= len(table.cells) < 50
            and "count" not in chosen
        ):
            table.warnings.append(
                advice(
                    f"'{muac}' rises in even steps, as in a tally, but no column of counts was "
                    "found, so each row was taken as one person.",
                    ChooseColumn("Name any counts", "count"),
                )
            )
        return None
    layout.roles = {"count": None} | dict.fromkeys(
        columns.matches[name].role for name in layout.also_used if name in columns.matches
    )
    layout.is_tally = True
    _note_steps(table, muac)
    return layout


def _column_of_bands(table: Table, columns: Columns, chosen: Chosen) -> str | None:
    """The column whose cells are colours or ranges of MUAC."""
    named = chosen.get("muac")
    about_muac = [name for name in table.cells if mentions(name, "muac", "colour")]
    for heading in [named] if named else about_muac:
        cells = table.labelled(heading)
        if len(cells.cat.categories) < 200 and not mentions(heading, "other_person"):
            bands = per_value(cells, band_of, object)
            if bands.count() > (cells != "").sum() / 2:
                return heading
    return None


def tally(table: Table, chosen: Chosen, population: str) -> Layout | None:
    """A row for each person counted, if the table is a tally. Also a list of children's colours."""
    columns = survey_columns(table, chosen, population)
    named = [chosen["muac"]] if "muac" in chosen else columns.candidates("muac")
    measured = [
        name
        for name in filter(None, named)
        if size_sense(table, "muac", name) is not None
        and (name in chosen.values() or not band_of(name))
    ]
    if measured:
        return _by_value(table, columns, measured[0], chosen)
    if population != "children" or chosen.get("muac", "") is None:
        return None
    if heading := _column_of_bands(table, columns, chosen):
        layout = _by_value(table, columns, heading, chosen) or Layout(table)
        layout.bands, layout.roles["muac"] = heading, None
        return layout
    has_whz = columns.candidates("whz", Strength.NAMED) or columns.candidates(
        "height", Strength.NAMED
    )
    return None if has_whz or chosen.get("muac") else by_colour(table)
