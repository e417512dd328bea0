"""Read a programme's table, with one row for each area and period."""

import re
from dataclasses import dataclass

import pandas as pd

from malnut.burden.calibration import Period
from malnut.burden.periods import into_years, refuse_totals
from malnut.burden.quantities import Interval, as_count, as_proportion
from malnut.errors import InputError, listing, positive
from malnut.files.names import plain
from malnut.files.numbers import read_numbers, to_number
from malnut.files.read import read_table
from malnut.files.table import Source, Table
from malnut.surveys.codes import read_labels

_ROLES = {
    "months": "months month mois duration duree",
    "prevalence": "prevalence prev",
    "coverage": "coverage couverture cov",
    "admissions": "admissions admission admitted admis caseload",
    "population": "population pop children enfants",
    "period": "period periode year annee",
    "area": "area district region state province county zone country pays",
}
_LIMITS = {
    "lower": "lower low lcl lci min inf inferieure basse",
    "upper": "upper high ucl uci max sup superieure haute",
}
_OTHER_FIGURES = {"gam", "mam", "mag", "expected", "target", "date", "source", "type", "method"}
_WITH_LIMITS = re.compile(
    r"(.+?)\s*[(\[](?:95\s*%\s*\w*\W*\s)?(.+?)\s*(?:;|,\s|-|–|to|à)\s*(.+?)[)\]]"
)
_YEAR = re.compile(r"(?:FY ?)?((?:19|20)\d\d)(?:[-/–](?:20)?(\d\d))?", re.IGNORECASE)
_WHOLE_YEAR = "A period with no length in a months column is taken as a whole year."

# Below these, a bare number is far more believable as a proportion than as a percentage.
_SURELY_A_PROPORTION = {"prevalence": 0.1, "coverage": 1.0}


@dataclass(frozen=True)
class Programme:
    """The periods of a programme table, and what was assumed in reading it."""

    name: str
    periods: list[Period]
    notes: list[str]

    @property
    def history(self) -> list[Period]:
        """The periods that have admissions."""
        return [period for period in self.periods if period.admissions]


def _role(heading: str) -> str | None:
    """The role of a heading, such as "prevalence_lower" for "SAM prevalence, lower limit (%)"."""
    name = re.sub(r"\d+_(\d+_)?(months?|mois)", "", plain(heading))  # "children 6-59 months"
    words = set(name.split("_"))
    if words & _OTHER_FIGURES:
        return None
    role = next((role for role, names in _ROLES.items() if words & set(names.split())), None)
    limit = next((limit for limit, names in _LIMITS.items() if words & set(names.split())), None)
    return f"{role}_{limit}" if role and limit else role or limit


def _assign(table: Table) -> dict[str, str]:
    headings: dict[str, str] = {}
    figure = ""
    for heading in table.cells:
        role = _role(heading)
        if role in _LIMITS:  # a bare "lower" belongs to the figure on its left
            role = f"{figure}_{role}"
        elif role:
            figure = role.split("_")[0]
        if role in headings and role != "area":
            raise InputError(
                f"{table.name}: the columns '{headings[role]}' and '{heading}' could each be the "
                f"{role}. Remove one, or give limits in two columns, {role}_lower and {role}_upper."
            )
        if role:
            headings[role] = heading
    needed = ("population", "admissions", "prevalence", "coverage")
    if absent := [role for role in needed if role not in headings]:
        raise InputError(
            f"{table.name} has no column for {listing(absent)}. It needs one row per area and "
            f"period, under the headings area, period, {', '.join(needed)}, with prevalence_lower, "
            "prevalence_upper, coverage_lower and coverage_upper."
        )
    _check_units(table, headings)
    return headings


def _check_units(table: Table, headings: dict[str, str]) -> None:
    """Refuse a heading that says its figure is not the one that the formula needs."""
    for role, needed in (
        ("population", "the number of children aged 6 to 59 months"),
        ("admissions", "all those of the period"),
    ):
        name = plain(headings[role])
        everyone = (
            role == "population"
            and re.search("total|whole|general", name)
            and not re.search("child|enfant|59|5", name)
        )
        if everyone or re.search(
            r"thousand|millier|million|(^|_)000|monthly|mensuel|weekly|per_|average", name
        ):
            raise table.error(
                headings[role], f"{role} must be {needed}. Convert it, and name the column {role}."
            )


def _texts(table: Table, headings: dict[str, str], role: str, row: int) -> list[str]:
    """A figure's cell and its limits, whether they have columns or follow it in brackets."""
    cell = table.cells.at[row, headings[role]]
    names = [headings.get(f"{role}_{limit}") for limit in _LIMITS]
    limits = [table.cells.at[row, name] if name else "" for name in names]
    if not any(limits) and (match := _WITH_LIMITS.fullmatch(cell)):
        unit = "%" * ("%" in "".join(match.groups()))
        return [part.replace("%", "") + unit for part in match.groups()]
    if not cell or any(limits) != all(limits) or (role == "prevalence" and not any(limits)):
        problem = f"give the {role} with both its 95% limits, as {role}_lower and {role}_upper."
        raise table.error(headings[role], problem, row)
    return [cell, *limits] if all(limits) else [cell] * 3


def _shares(
    table: Table, headings: dict[str, str], role: str, notes: list[str]
) -> dict[int, Interval]:
    """A prevalence or coverage for each row. Numbers with no % sign must all be in one clear unit."""
    heading = headings[role]
    texts = {row: _texts(table, headings, role, row) for row in table.cells.index}
    bare = [to_number(text) for row in texts.values() for text in row if "%" not in text]
    words = set(plain(heading).split("_"))
    said_percent = "%" in heading or bool(words & {"percent", "pct", "percentage", "pourcentage"})
    said_proportion = "proportion" in words
    percent = not said_proportion and (said_percent or any(value > 1 for value in bare))
    if bare:
        unit = "percentages" if percent else "proportions"
        notes.append(f"Numbers without a % sign in the {role} columns were read as {unit}.")
    shares = {}
    for row, cells in texts.items():
        value = to_number(cells[0])
        looks_proportion = value <= _SURELY_A_PROPORTION[role]
        if value > 0 and looks_proportion == percent and not said_proportion:
            raise table.error(
                heading,
                f"{cells[0]} could mean {value:g}% or {100 * value:g}%. Write the {role} and its "
                "limits with a % sign, or put 'proportion' in the heading if that is what they are.",
                row,
            )
        marked = [c if "%" in c else f"{c}%" if percent else _as_percentage(c) for c in cells]
        try:
            shares[row] = as_proportion(role, marked, notes)
        except InputError as error:
            raise table.error(heading, str(error), row) from None
    return shares


def _as_percentage(text: str) -> str:
    return text if pd.isna(value := to_number(text)) else f"{100 * value:.12g}%"


def _counts(table: Table, headings: dict[str, str], role: str) -> dict[int, Interval | None]:
    names = [headings.get(name) for name in (role, f"{role}_lower", f"{role}_upper")]
    columns = {name: read_numbers(table, name, "count") for name in names if name}
    counts: dict[int, Interval | None] = {}
    for row in table.cells.index:
        cells = {name: table.cells.at[row, name] for name in columns if table.cells.at[row, name]}
        if role == "admissions" and not cells:
            counts[row] = None
            continue
        for name in cells:
            if pd.isna(columns[name][row]):
                raise table.error(name, f"'{cells[name]}' is not a number. Write only digits.", row)
        try:
            if headings[role] not in cells or len(cells) == 2:
                raise InputError(f"give the {role}, alone or with both its limits.")
            values = [float(columns[name][row]) for name in cells]
            counts[row] = as_count(role, values if len(values) == 3 else values[0])
        except InputError as error:
            raise table.error(headings[role], str(error), row) from None
    return counts


def _is_year(text: str) -> bool:
    match = _YEAR.fullmatch(text)
    return bool(match and (not match[2] or int(match[2]) == (int(match[1]) + 1) % 100))


def _months(
    table: Table, headings: dict[str, str], periods: pd.Series, notes: list[str]
) -> dict[int, float]:
    given = (
        read_numbers(table, headings["months"], "measurement", "months?|mois")
        if "months" in headings
        else None
    )
    months = {}
    for row, period in periods.items():
        if given is not None and table.cells.at[row, headings["months"]]:
            try:
                months[row] = positive("the length of the period in months", float(given[row]))
            except InputError as error:
                raise table.error(headings["months"], str(error), row) from None
        elif not period or _is_year(period):
            months[row] = 12
            notes += [_WHOLE_YEAR] * (_WHOLE_YEAR not in notes)
        else:
            problem = f"'{period}' is not plainly a year. Give its length in a column named months."
            raise table.error(headings["period"], problem, row)
    return months


def read_programme(source: Source) -> Programme:
    """Read a programme table from a CSV file, a spreadsheet or a data frame.

    A row with empty admissions is a period to forecast. Rows are put in order of period if every
    period is a year, and otherwise kept in the file's order.
    """
    table = read_table(source, lambda heading: _role(heading) is not None)
    headings, notes = _assign(table), list(table.notes)
    nothing = pd.Series("", index=table.cells.index)
    places = [read_labels(table, name) for name in table.cells if _role(name) == "area"]
    areas = pd.concat([nothing, *places], axis=1).agg(
        lambda row: ", ".join(filter(None, row)), axis=1
    )
    periods = read_labels(table, headings["period"]) if "period" in headings else nothing
    for name in (name for name in table.cells if _role(name) in ("area", "period")):
        if (empty := table.cells[name] == "").any() and not empty.all():
            problem = "the cell is empty. Fill in every row, and do not merge cells."
            raise table.error(name, problem, empty.idxmax())
    if (repeated := pd.concat([areas, periods], axis=1).duplicated()).any():
        raise InputError(
            f"{table.name}, row {repeated.idxmax()} repeats the area and period of an earlier "
            "row. Give each row its own, in columns named area and period."
        )
    if unused := [
        name for name in table.cells if not _role(name) and (table.cells[name] != "").any()
    ]:
        notes.append(f"Columns not used: {listing(unused)}.")
    population, admissions = (
        _counts(table, headings, role) for role in ("population", "admissions")
    )
    prevalence, coverage = (
        _shares(table, headings, role, notes) for role in ("prevalence", "coverage")
    )
    months = _months(table, headings, periods, notes)
    if not any(admissions.values()):
        raise table.error(
            headings["admissions"], "no row has admissions, and K needs at least one."
        )
    rows = [
        Period(
            size,
            admissions[row],
            prevalence[row],
            coverage[row],
            months[row],
            areas[row],
            periods[row],
        )
        for row, size in population.items()
        if size
    ]
    if all(_is_year(row.period) for row in rows):
        rows.sort(key=lambda row: (row.area, row.period))
    refuse_totals(rows, table.name)
    return Programme(table.name, into_years(rows, table.name, notes), notes)
