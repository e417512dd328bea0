"""Read repeated small rounds, in one area or many, from a file or a folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import InputError, Note, advice, counted, listing, warn
from malnut.files.folders import several_files
from malnut.files.labels import are_whole_numbers
from malnut.files.months import YEAR
from malnut.files.places import as_places, spelling_cautions, under_several
from malnut.files.plain_text import plain
from malnut.files.table import Source, Table, text_column
from malnut.files.times import Times, read_times
from malnut.files.vocabulary import mentions, month_number, words
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.surveys.groups import NO_GROUP, area_column
from malnut.surveys.read_survey import read_grouped
from malnut.surveys.round_years import add_years
from malnut.surveys.survey import Survey
from malnut.surveys.survey_roles import area_headings

#: Dates at most this many days apart are the fieldwork of one round.
_SAME_FIELDWORK = 3


class Round(NamedTuple):
    """One round in one area: ``rows`` are its positions in the data of ``survey``."""

    area: object
    label: object
    year: object
    time: float
    survey: Survey
    rows: Array


@dataclass(frozen=True)
class Rounds:
    """Each area's rounds in order of time, and what was assumed in reading them.

    ``headings`` has the user's own for "round", and for "area" and "year" if the rounds have them.
    """

    name: str
    rounds: list[Round]
    headings: dict[str, str]
    surveys: list[Survey]
    notes: list[str]
    cautions: list[str]

    def __repr__(self) -> str:
        areas = counted(len({each.area for each in self.rounds}), "area")
        headline = f"{self.name}: {counted(len(self.rounds), 'sample')} from {areas}."
        return "\n".join([headline, *(Note(x).with_remedies() for x in self.notes + self.cautions)])

    @property
    def indices(self) -> tuple[str, ...]:
        """The indices that every file measured."""
        first = self.surveys[0].indices
        return (
            tuple(name for name in first if all(name in s.indices for s in self.surveys)) or first
        )


def _heading(survey: Survey, wanted: str | None, concept: str) -> str | None:
    names = {plain(wanted)} if wanted else words(concept)
    if wanted in survey._table.cells:
        return wanted
    return next((heading for heading in survey._table.cells if plain(heading) in names), None)


def _column(surveys: list[Survey], wanted: str | None, concept: str) -> str | None:
    """The heading of a column, which must be in every file or in none."""
    found = [_heading(survey, wanted, concept) for survey in surveys]
    if any(found) and not all(found) and (wanted or concept == "round"):
        lacking = listing(s.name for s, name in zip(surveys, found, strict=True) if not name)
        raise InputError(
            f"{lacking}: no column '{next(filter(None, found))}', which other files have. Add it."
        )
    if wanted and not any(found):
        surveys[0]._table.column(wanted)  # raises, with the nearest heading
    return found[0] if all(found) else None


def _read_files(
    source: Source, files: list[Path], read: Callable[[Source], Survey], cautions: list[str]
) -> list[Survey]:
    surveys = []
    for file in files:
        try:
            surveys.append(read(file))
        except InputError as error:
            cautions.append("A file was left out, so any rounds in it are missing. " + error.note)
    if not surveys:
        raise InputError(f"{Path(source).name} holds no survey.", *cautions[:1])
    return surveys


def _people(surveys: list[Survey], headings: Mapping[str, str]) -> pd.DataFrame:
    """A row for each person in any file, with their labels."""
    for survey, heading in product(surveys, headings.values()):
        survey._table.errors_in(survey._table.column(heading))  # refuses formulas with no values
    parts = [
        pd.DataFrame(
            {"file": number, "position": np.arange(len(survey)), "row": survey.data.index}
            | {role: survey._labels(heading).to_numpy() for role, heading in headings.items()}
        )
        for number, survey in enumerate(surveys)
    ]
    return pd.concat(parts, ignore_index=True)


def _round_codes(surveys: list[Survey], heading: str) -> tuple[list[str], dict[str, str]]:
    """Each person's round as the file stores it, and the labels of any codes."""
    codes, labels = list[str](), dict[str, str]()
    for survey in surveys:
        own = survey._table.column(heading)
        codes += list(survey._table.cells[own][survey._keys])
        labels |= survey._table.labels.get(own, {})
    return codes, labels


def _join_fieldwork(people: pd.DataFrame, notes: list[str], cautions: list[str]) -> pd.Series:
    """Each row's time, with the days of one round's fieldwork given as the first of them."""
    days = people[["area", "time"]].drop_duplicates().sort_values(["area", "time"])
    follows = days.groupby("area")["time"].diff() <= _SAME_FIELDWORK
    if not follows.any():
        return people["time"]
    if not days[~follows]["area"].duplicated().any():
        cautions.append(
            "The dates are only days apart, and each is taken as a round. If they are one round's "
            "fieldwork, give a column that numbers the rounds."
        )
        return people["time"]
    notes.append(
        f"Dates up to {_SAME_FIELDWORK} days apart in one area are one round, named for its first "
        f"day. That joined {counted(int(follows.sum()), 'date')} to earlier ones."
    )
    days["start"] = days["time"].mask(follows).ffill()
    return people.merge(days, how="left", on=["area", "time"])["start"].set_axis(people.index)


def _as_written(labels: pd.Series) -> pd.Series:
    """Whole-number labels as integers, as ``estimate`` gives its groups."""
    return labels.astype(int) if are_whole_numbers(labels.unique()) else labels


def _recurring(people: pd.DataFrame) -> bool:
    """Whether an area's months come round again in long blocks, as two years' would."""
    for _, times in people.groupby("area")["time"]:
        blocks = times[times != times.shift()]
        if blocks.duplicated().any() and len(times) >= 20 * len(blocks) and times.nunique() > 1:
            return True
    return False


def _in_names(stems: pd.Series) -> pd.Series:
    """The files' names without the words that they all share, as "sentinel" in "sentinel_jan"."""
    found = {stem: plain(stem).split("_") for stem in stems.unique()}
    shared = set.intersection(*map(set, found.values()))
    spare = {word for word in shared if word.isalpha() and not month_number(word)}
    return stems.map(
        {stem: "-".join(w for w in each if w not in spare) or stem for stem, each in found.items()}
    )


def _times(
    name: str,
    surveys: list[Survey],
    people: pd.DataFrame,
    headings: Mapping[str, str],
    notes: list[str],
) -> Times:
    heading, year = headings.get("round", "the files' names"), headings.get("year")
    codes, labels = (
        _round_codes(surveys, heading) if "round" in headings else (_in_names(people["round"]), {})
    )
    cells = {heading: codes} | ({year: people["year"]} if year else {})
    table = Table(
        name,
        pd.DataFrame(
            {key: text_column(np.array(each, dtype=object)) for key, each in cells.items()}
        ),
        labels={heading: labels},
        origin=people["row"],
        date_order=surveys[0]._table.date_order,
    )
    if "round" not in headings:  # the order of the files is no evidence of their order in time
        table.cells = table.cells.sort_values(heading, key=lambda labels: labels.astype(str))
    return read_times(table, heading, year, notes)


def _files_overlap(people: pd.DataFrame) -> bool:
    spans = people.groupby("file")["time"].agg(["min", "max"]).sort_values("min")
    return bool((spans["min"] <= spans["max"].cummax().shift()).any())


def _area_cautions(survey: Survey, by: str | None) -> list[str]:
    """Whether places that the file tells apart are being taken as one."""
    if by is None:
        spare = area_column(survey)
        remedy = ChangeSetting("To follow each, name that column", "by", spare)
        return [advice(f"The areas in '{spare}' are taken as one.", remedy)] if spare else []
    areas, cautions = survey._labels(by), []
    for wider in (name for name in area_headings(survey._table) if mentions(name, "area")):
        if several := under_several(areas, survey._labels(wider)):
            cautions.append(
                f"Under more than one '{wider}', and taken as one: {several}. "
                "If they are different places, give them different names."
            )
    return cautions


@takes_settings(source=None)
def read_rounds(
    source: Source,
    round_column: str | None = None,
    by: str | None = None,
    *,
    population: str = "children",
    columns: Mapping[str, str | None] | None = None,
    rules: str = "who",
) -> Rounds:
    """Read repeated rounds, and put each area's in order of time.

    In a folder, a file without a column of rounds is one round, and its name gives the time.
    Files that cover the same time are each an area, unless ``by`` names the areas.

    Parameters
    ----------
    source
        A file or a data frame with a column of rounds; or a folder or a zip file, with a file for
        each round, year or area.
    round_column
        The column of rounds, as numbers, dates or months, if it is not named ``round``.
    by
        The column of areas. Without it, all the rows are of one area.
    population, columns, rules
        As for :func:`malnut.read_survey`.

    Returns
    -------
    Rounds
        The rounds of each area, with notes on how their order was worked out.
    """
    notes: list[str] = []
    cautions: list[str] = []
    groups = [name for name in (round_column, by) if name]
    read = partial(
        read_grouped,
        groups=groups,
        population=population,
        columns=columns,
        rules=rules,
        is_one_survey=False,
    )
    with several_files(source) as files:
        surveys = [read(source)] if files is None else _read_files(source, files, read, cautions)
    is_folder = files is not None
    name = Path(str(source)).name if is_folder else surveys[0].name
    if is_folder and not any(_heading(survey, round_column, "round") for survey in surveys):
        headings = {}
        notes.append("The files have no column of rounds, so each is one, named for the file.")
    elif found := _column(surveys, round_column, "round"):
        headings = {"round": found}
    else:
        raise InputError(
            advice(
                f"{name} has no column named round. It has "
                f"{listing(surveys[0]._table.cells.columns, most=20)}.",
                ChangeSetting("Name the column of rounds", "round_column"),
            )
        )
    if by:
        headings["area"] = str(_column(surveys, by, "area"))
    if (year := _column(surveys, None, "year")) and year not in headings.values():
        headings["year"] = year
    if len(set(headings.values())) < len(headings):
        raise InputError(
            advice(
                f"'{by}' cannot give both the rounds and the areas.",
                ChangeSetting("Name another column of areas, or none,", "by"),
            )
        )

    people = _people(surveys, headings)
    stems = people["file"].map({i: Path(survey.name).stem for i, survey in enumerate(surveys)})
    if "round" not in headings:
        people["round"] = stems
    elif "year" not in headings and stems.str.fullmatch(YEAR).all():
        people["year"], headings["year"] = stems, "year"
    elif "year" not in headings:
        add_years(surveys, people, headings, notes, cautions)
    times = _times(name, surveys, people, headings, notes)
    people["time"] = times.values
    headings.setdefault("round", round_column or "round")
    if not times.uses_year:
        headings.pop("year", None)
    if by:
        areas = as_places(people["area"])
        cautions += spelling_cautions(people["area"], headings["area"]) if is_folder else []
        cautions += _area_cautions(surveys[0], headings["area"])
        people["area"] = areas.replace("", NO_GROUP)
        if nameless := int((areas == "").sum()):
            cautions.append(f"{counted(nameless, 'row')} with no area are grouped as {NO_GROUP}.")
    elif _files_overlap(people):
        people["area"], headings["area"] = stems, "area"
        notes.append("The files cover the same stretch of time, so each file is taken as an area.")
    else:
        people["area"] = ""
        cautions += _area_cautions(surveys[0], None)

    if (undated := people["time"].isna()).any():
        cautions.append(
            f"{counted(int(undated.sum()), 'row')} with no round "
            f"({listing(people['row'][undated].unique())}) could not be used."
        )
        people = people[~undated]
    if times.unit == "day":
        people = people.sort_values("time", kind="stable")
        people["time"] = _join_fieldwork(people, notes, cautions)
    elif people["time"].max() < 24 and times.unit == "month" and _recurring(people):
        cautions.append(
            "The same months come round again in the file, and have been pooled. If they are "
            "different years', add a column named year."
        )
    for text in cautions:
        warn(f"{name}: " + text)
    return Rounds(name, _in_order(people, surveys, times.unit), headings, surveys, notes, cautions)


def _in_order(people: pd.DataFrame, surveys: list[Survey], unit: str) -> list[Round]:
    people = people.assign(
        area=_as_written(people["area"]),
        round=_as_written(people["round"]),
        year=_as_written(people["year"]) if "year" in people else "",
    )
    if unit != "day":  # "Jan" and "January" are one round, as first written
        people["round"] = people.groupby("time")["round"].transform("first")
    files, positions, labels, years = (
        people[name].to_numpy() for name in ("file", "position", "round", "year")
    )
    rounds = []
    for (area, time), at in sorted(people.groupby(["area", "time"]).indices.items()):
        if len(holders := np.unique(files[at])) > 1:
            raise InputError(
                f"{listing(surveys[i].name for i in holders)} each hold round {labels[at[0]]}"
                f"{f' of {area}' if area else ''}. Remove any copy, or put its rows in one file."
            )
        first = at[0]
        rounds.append(
            Round(area, labels[first], years[first], time, surveys[files[first]], positions[at])
        )
    return rounds
