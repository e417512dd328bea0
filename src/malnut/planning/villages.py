"""Read a list of villages with their populations."""

from collections.abc import Sequence

import pandas as pd

from malnut.errors import InputError, advice, counted, listing, warn
from malnut.files.file_summary import Reading, RoleRead
from malnut.files.labels import read_labels
from malnut.files.match_columns import Columns, Role, Strength, recogniser
from malnut.files.named_columns import Choices, headings_named, named_in
from malnut.files.numbers import per_value, read_numbers
from malnut.files.open_file import read_table
from malnut.files.places import read_places, spelling_cautions
from malnut.files.table import Source, Table
from malnut.files.totals import adds_up, is_key, set_totals_aside
from malnut.remedies import ChooseColumn
from malnut.settings.conversion import takes_settings
from malnut.surveys.cleaning_log import is_no_answer
from malnut.surveys.populations import POPULATION, population_heading

_ROLES = (POPULATION, Role("village"), Role("area"), Role("small_area"))
_MOST_UNKNOWN = 0.2


@takes_settings(source=None)
def read_villages(
    source: Source, sort_by: Sequence[str] = (), columns: Choices = None
) -> pd.DataFrame:
    """Read a list of villages and their populations, from which to select clusters.

    Parameters
    ----------
    source
        A CSV file, a spreadsheet or a data frame, with a row for each village.
    sort_by
        The headings of the columns to sort by. Sorting by, say, urban or rural and then by ward
        stratifies a systematic sample (implicit stratification).
    columns
        The headings for "village" and "population", if they are not recognised, such as
        ``{"population": "residents"}``.

    Returns
    -------
    pandas.DataFrame
        A row for each village, with its ``row`` number in the file, its population ``pop`` (a
        number of people) and the file's other columns. ``attrs["notes"]`` says which rows were left
        out.
    """
    villages, reading = read_village_list(source, sort_by, columns)
    villages.attrs["notes"] = [*reading.warnings, *reading.notes]
    return villages


def _populations(table: Table, heading: str) -> tuple[pd.Series, list[str]]:
    """Each village's population. The few that have none are taken out of the table."""
    cells, errors = table.cells[heading], table.errors_in(heading)
    sizes = read_numbers(table, heading, "count")
    unknown = (cells == "") | (sizes == 0) | errors | per_value(cells, is_no_answer, bool)
    if (wrong := ~(sizes > 0) & ~(unknown & (unknown.mean() <= _MOST_UNKNOWN))).any():
        problem = "give a population above zero, even a rough one, or remove the village."
        raise table.error(heading, problem, wrong.idxmax())
    if (sums := adds_up(sizes.to_frame(), fewest=4)).any():
        raise InputError(
            f"{table.name}, row {sums.idxmax()} is the total of the others. Remove it."
        )
    cautions = []
    if unknown.any():
        cautions.append(
            f"Villages with no population in '{heading}' were set aside, and cannot be selected: "
            f"{table.where(unknown)}. If people live there, give even a rough number."
        )
    table.cells = table.cells[~unknown]
    return sizes[~unknown], cautions


def read_village_list(
    source: Source, sort_by: Sequence[str] = (), columns: Choices = None
) -> tuple[pd.DataFrame, Reading]:
    """Read a village list as :func:`read_villages` does, and report how the file was read."""
    table = read_table(source, recogniser(_ROLES, headings_named(columns)))
    found = Columns(table, _ROLES, named=named_in(table, columns, ("village", "population")))
    keys = [name for name in table.cells if name in found.matches or is_key(table.cells[name])]
    set_totals_aside(table, [table.cells.columns[0], *keys], nested=False)
    pop = population_heading(found)
    if pop is None:
        raise InputError(
            advice(
                f"{table.name} needs one column named population or pop, with each village's own, but "
                f"has {listing(table.cells.columns)}.",
                ChooseColumn("Name it", "population"),
            )
        )
    sizes, cautions = _populations(table, pop)
    others = [heading for heading in table.cells if heading != pop]
    places = [
        name for name in others if name in found.matches and name not in found.candidates("village")
    ]
    villages = pd.DataFrame(
        {name: (read_places if name in places else read_labels)(table, name) for name in others},
        sizes.index,
    )
    names = found.candidates("village", Strength.EXACT)
    for heading in names:
        if (nameless := villages[heading] == "").any() and not nameless.all():
            problem = "this row names no village. Name it, or remove it if it is a subtotal."
            raise table.error(heading, problem, nameless.idxmax())
    if others and (repeated := table.cells.duplicated()).any():
        raise InputError(
            f"{table.name}, row {repeated.idxmax()} repeats an earlier row, which doubles its "
            "chance of selection. Remove it, or give it a name of its own."
        )
    keys = [table.column(name) for name in sort_by]
    villages = villages.assign(**{pop: sizes})
    villages = villages.sort_values(keys, kind="stable", key=_natural)
    renamed = {name: f"{name} (file)" for name in ("row", "psu", "pop")} | {pop: "pop"}
    villages = villages.rename(columns=renamed).reset_index(names="row")

    areas = [*found.candidates("area", Strength.EXACT), *keys]
    cautions += [
        text
        for heading in dict.fromkeys(areas)
        if heading not in names
        for text in spelling_cautions(read_labels(table, heading), heading)
    ]
    for text in cautions:
        warn(f"{table.name}: " + text)
    notes = list(table.notes)
    if rivals := [name for name in found.candidates("population") if name != pop]:
        notes.append(f"The populations are those of '{pop}', not of {listing(map(repr, rivals))}.")
    reading = Reading(
        table.name,
        "a list of villages",
        f"{table.name}: {counted(len(villages), 'village')} read, with {sizes.sum():,.0f} people.",
        [*(RoleRead("village", name) for name in names), RoleRead("population", pop)],
        [name for name in others if name not in names],
        notes,
        cautions,
    )
    return villages, reading


def _natural(column: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(column, errors="coerce")
    return numbers if numbers.notna().all() else column.str.casefold()
