"""Screenings tallied with a column of counts for each colour of the tape."""

import re
from itertools import combinations

import pandas as pd

from malnut.errors import InputError, counted, listing
from malnut.files.find_table import free_heading
from malnut.files.numbers import per_value, to_number
from malnut.files.plain_text import plain
from malnut.files.shares import names_a_share
from malnut.files.table import Table
from malnut.files.vocabulary import mentions, words
from malnut.surveys.codes import BANDS, band_of
from malnut.surveys.layouts.counts import (
    expand,
    read_counts,
    sexes,
    whole_numbers,
    without_totals,
)
from malnut.surveys.layouts.layout import Layout
from malnut.surveys.survey_roles import role_of

_OEDEMA = "oedema"
_AGES = re.compile(r"\d+\s*[-–_]\s*\d+\s*(m|months?|mois|meses)?(?![a-z])", re.IGNORECASE)
_UNDER_SIX_MONTHS = re.compile(
    r"(<\s*6|(?<![\d.,])0\s*[-–_]\s*[56])(?!\d)|\d\s*(y|ans|años|anos)", re.IGNORECASE
)
_PLAIN_CONCEPTS = (
    *BANDS,
    "orange",
    "muac",
    _OEDEMA,
    "male",
    "female",
    "total",
    "screened",
    "count",
    "colour",
)
_PLAIN_WORDS = {
    word
    for phrase in words(*_PLAIN_CONCEPTS, "children", "dressing", "filler")
    for word in re.findall("[a-z]+", phrase)
} | {"mesures", "medidos", "medidas"}


def _holds_numbers(table: Table, heading: str) -> bool:
    cells = table.cells[heading]
    return bool(per_value(cells, to_number).count() >= 0.8 * (cells != "").sum())


def _is_plain(heading: str) -> bool:
    """Whether a heading says only which children a column counts: their band, sex or age."""
    text = _AGES.sub(" ", heading)
    unknown = set(re.findall("[a-z]+", plain(text))) - _PLAIN_WORDS
    return not unknown and not _UNDER_SIX_MONTHS.search(heading)


def _kinds(table: Table) -> dict[str, str]:
    """What each column of numbers counts: a band, "oedema", a "total", or "" if unknown."""
    kinds = {}
    for heading in table.cells:
        if names_a_share(heading) or not _holds_numbers(table, heading):
            continue
        if _is_plain(heading) and (band := band_of(heading)):
            kinds[heading] = band
        elif table.has_data(heading):
            found = (kind for kind in (_OEDEMA, "total") if mentions(heading, kind))
            is_all = plain(heading).endswith(("measured", "mesures", "medidos", "medidas"))
            is_all |= mentions(heading, "screened")
            kinds[heading] = next(found, "total" if is_all else "") if _is_plain(heading) else ""
    # Beside a colour, a column for its diagnosis counts the same children again.
    for heading, kind in kinds.items():
        colours = (
            name for name in kinds if kinds[name] == kind and not mentions(name, "diagnosis")
        )
        if (
            kind in BANDS
            and mentions(heading, "diagnosis")
            and not _has_colour(heading)
            and any(map(_has_colour, colours))
        ):
            kinds[heading] = ""
    return kinds


def _has_colour(heading: str) -> bool:
    return bool(set(plain(heading).split("_")) & (words(*BANDS) - words("diagnosis")))


def _counts(table: Table, kinds: dict[str, str], kind: str) -> pd.DataFrame:
    """The columns that count one kind of child, without any that adds up the others."""
    columns = {name: read_counts(table, name) for name in kinds if kinds[name] == kind}
    counts = without_totals(pd.DataFrame(columns, table.cells.index))
    for one, other in combinations(counts.columns, 2):
        if counts[one].sum() > 20 and counts[one].equals(counts[other]):
            raise table.error(other, f"this repeats the counts of '{one}'. Keep one of the two.")
    return counts


def _check_the_total(
    table: Table, total: pd.Series | None, banded: pd.Series, oedema: pd.Series
) -> None:
    """Children with oedema can be added to the cases only if no band holds them already."""
    if total is None:
        if oedema.any():
            table.warnings.append(
                f"The {oedema.sum():,.0f} children with oedema were taken to be in no other column. "
                "If they are also counted under a colour, take them out of it."
            )
    elif oedema.any() and (total == banded)[oedema > 0].all():
        raise InputError(
            f"{table.name}, row {(oedema > 0).idxmax()}: the total shows that children with oedema "
            "are also counted under a colour, so the severe cases cannot be added up. Count each "
            "child in one column of the tally."
        )
    elif (differs := total != banded + oedema).any():
        table.warnings.append(
            f"The total is not the sum of the bands in {counted(int(differs.sum()), 'row')} "
            f"({listing(differs.index[differs])}). The bands were used; check those rows."
        )


def _warn_of_gaps(table: Table, kinds: dict[str, str]) -> None:
    """An empty count of cases is usually a zero. A site with cases and no other child is not."""
    for heading, kind in kinds.items():
        if kind in ("red", "yellow", "orange") and not table.has_data(heading):
            table.warnings.append(f"'{heading}' is empty, and was taken as no case at all.")
    unused = [
        heading
        for heading, kind in kinds.items()
        if not kind and not role_of(heading) and whole_numbers(table, heading) is not None
    ]
    if unused:
        table.warnings.append(
            f"These columns of numbers were not counted: {listing(map(repr, unused))}. If one holds "
            "further children of 6 to 59 months, add it to its band."
        )
    green = [heading for heading, kind in kinds.items() if kind == "green"]
    if green and (empty := (table.cells[green] == "").all(axis=1)).any():
        table.warnings.append(
            f"There is no count for green in row {listing(empty.index[empty])}, which was taken as "
            "0. If the count is missing, remove the row, or the prevalence is overstated."
        )


def by_colour(table: Table) -> Layout | None:
    """A row for each child screened, if the table counts at least the red and the yellow."""
    kinds = _kinds(table)
    present = set(kinds.values())
    if len(present & {"red", "yellow", "orange", "green"}) < 2:
        return None
    if "red" not in present or not present & {"yellow", "orange"}:
        raise InputError(
            f"{table.name} is a tally by colour, but lacks a column for red or for yellow. Add it, "
            "with 0 where there was no case."
        )
    if unnamed := [
        name for name in kinds if re.fullmatch(r"column \d+", name) and name != "column 1"
    ]:
        problem = "this column of the tally has no heading. Give each column one, in a single row."
        raise table.error(unnamed[0], problem)
    bands = pd.concat(
        [_counts(table, kinds, k) for k in ("red", "orange", "yellow", "green")], axis=1
    )
    oedema = _counts(table, kinds, _OEDEMA)
    totals = pd.DataFrame({n: read_counts(table, n) for n in kinds if kinds[n] == "total"})
    # Of totals for boys, girls and all, the largest is the one for all.
    total = totals[totals.sum().idxmax()] if len(totals.columns) else None
    labels = [kinds[name] for name in bands]

    if "green" in present:
        _check_the_total(table, total, bands.sum(axis=1), oedema.sum(axis=1))
    elif total is None or (len(totals.columns) == 2 and totals.sum().min() > 0):
        raise InputError(
            f"{table.name} is a tally of cases, with no one count of the other children. Add a "
            "column for the green band, or give a single column for the total screened."
        )
    else:
        _check_the_total(table, None, bands.sum(axis=1), oedema.sum(axis=1))
        others = total - bands.sum(axis=1) - oedema.sum(axis=1)
        if (others < 0).any():
            problem = "the tally's total is below the sum of its cases. Correct it."
            raise table.error(str(total.name), problem, (others < 0).idxmax())
        bands[total.name], labels = others, [*labels, "green"]
        table.notes.append(f"The children of '{total.name}' who are not cases were taken as green.")
    named = [name for name in bands if kinds[name] != "total"]
    if all(mentions(name, "diagnosis") and not mentions(name, "muac") for name in named):
        table.warnings.append(
            f"The columns {listing(named)} were taken as counts by MUAC. Check that they are."
        )

    _warn_of_gaps(table, kinds)

    counts = pd.concat([bands, oedema], axis=1)
    band, swollen = free_heading(table, "MUAC band"), free_heading(table, "has oedema")
    described = {band: labels + [""] * oedema.shape[1]} | sexes(table, list(counts.columns))
    if oedema.shape[1]:
        described[swollen] = ["n"] * len(labels) + ["y"] * oedema.shape[1]
    return Layout(
        expand(table, counts, described),
        "a screening tallied by colour band",
        {"count": None, "muac": None, "oedema": swollen if swollen in described else None},
        {name: f"count, {kind}" for name, kind in kinds.items() if kind not in ("", "mixed")},
        bands=band,
        is_tally=True,
    )
