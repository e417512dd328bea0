"""Say what was added up in an export, and what may be wrong with that."""

from collections.abc import Iterator, Sequence

import pandas as pd

from malnut.errors import advice, listing
from malnut.files.labels import read_labels
from malnut.files.places import spelling_cautions
from malnut.files.table import Table
from malnut.files.vocabulary import mentions
from malnut.programmes.exports.admission_columns import Counts, holds_numbers
from malnut.programmes.exports.case_types import CARES, Cases, is_not_new, is_other_care, left_out
from malnut.programmes.exports.month_and_place_columns import Labels
from malnut.remedies import ChooseColumn

_MOST_WITHOUT_AN_AREA = 0.2


def refuse_unclear(table: Table, counts: Counts, labels: Labels, area: Sequence[str]) -> None:
    """Refuse rows that nothing shows to be admissions, and areas given only on their first rows."""
    for heading, own in labels.parts.items() if not counts.names else ():
        if not any(Cases.of(text).is_a_part for text in own.unique()):
            remedy = ChooseColumn("Name those that are", "admissions")
            raise table.error(heading, advice("some of these may not be admissions.", remedy))
    for heading, own in labels.places[list(area)].items():
        if _MOST_WITHOUT_AN_AREA < (empty := own == "").mean() < 1:
            problem = "many rows name no area. Unmerge the cells, and fill it in on every row."
            raise table.error(heading, problem, empty.idxmax())


def on_counts(table: Table, counts: Counts, labels: Labels, care: str) -> Iterator[str]:
    """Warn if the counts may include people who should be left out, or omit some who should not."""
    used = listing(map(repr, counts.names))
    is_odd = any(Cases.of(name).rest for name in counts.names)
    spare = [name for name in table.unused(counts.headings) if holds_numbers(table, name)]
    if counts.indicator:
        spare = [
            name
            for name in read_labels(table, counts.indicator).unique()
            if name not in counts.names
        ]
    rivals = [
        name
        for name in spare
        if mentions(name, "new") and not is_not_new(name) and not is_other_care(name, care)
    ]
    if not counts.names:
        yield (
            "Nothing says what the months' columns count. They were taken as new admissions for "
            f"{care.upper()}."
        )
    elif lacking := left_out(counts.names) or (is_odd and listing(map(repr, rivals))):
        yield advice(
            f"{used} seems to leave out {lacking}.",
            ChooseColumn("To add other columns, name them all, joined by +,", "admissions"),
        )
    elif is_odd and not mentions(used, CARES[care], "new"):
        yield advice(
            f"Check that {used} is the new admissions for {care.upper()}.",
            ChooseColumn("If not, name them", "admissions"),
        )
    if is_other_care(table.sheet, care):
        yield f"The sheet is called '{table.sheet}', but its admissions were taken as {care.upper()}."
    parts = {
        name: list(filter(None, own.unique()))
        for name, own in labels.parts.items()
        if name != counts.indicator
    }
    names = [*counts.names, *(label for own in parts.values() for label in own)]
    if older := [name for name in names if Cases.of(name).is_over_five]:
        yield (
            f"People over five were counted, from {listing(map(repr, older))}. If the supplies are "
            "for children under five alone, take those out."
        )
    for heading, own in parts.items():
        if len(own) > 1 and (
            odd := [
                x
                for x in own
                if Cases.of(x).rest and not Cases.of(x).is_a_part and not mentions(x, CARES[care])
            ]
        ):
            yield (
                f"Check that {listing(map(repr, odd))} in '{heading}' are new cases of "
                f"{care.upper()}, for they were added in."
            )


def on_places(table: Table, labels: Labels, rows: pd.DataFrame) -> Iterator[str]:
    """Warn of misspelt places, guessed columns of places, and mixed administrative levels."""
    for name in labels.places:
        yield from spelling_cautions(read_labels(table, name)[labels.places.index], name)
        share = rows["admissions"][labels.places[name] == ""].sum() / rows["admissions"].sum()
        if _MOST_WITHOUT_AN_AREA < share < 0.6:
            yield (
                f"Rows with no '{name}' hold {share:.0%} of the admissions, and were added in. If "
                "they are subtotals, remove them."
            )
    if labels.guessed:
        yield advice(
            f"By their values, {listing(map(repr, labels.guessed))} were taken to name places.",
            ChooseColumn("To say which are the areas, name one", "area"),
        )
    by_month = rows["admissions"].groupby([rows["month"], labels.site()]).sum().groupby("month")
    levels = (by_month.sum() / by_month.max())[by_month.max() > 0]
    is_whole = (levels == round(levels.median())).mean() > 0.8 if len(levels) > 2 else False
    if (
        is_whole
        and 2 < levels.median() < by_month.size().median() - 1
        and by_month.max().nunique() > 2
    ):
        yield (
            f"Every month adds up to {levels.median():.0f} times its largest place, as when a country, "
            "its districts and their sites share one list. If so, each child was counted that many "
            "times: export one level only."
        )


def remark(
    table: Table, by_column: pd.DataFrame, labels: Labels, notes: list[str], cautions: list[str]
) -> None:
    """Say what was added up, subtracted, missing or repeated."""
    admissions = by_column.sum(axis=1, min_count=1)
    if len(by_column.columns) > 1:
        notes.append(f"These columns were added up: {listing(map(repr, by_column), most=20)}.")
    for heading, own in labels.parts.items():
        if len(added := [label or "(empty)" for label in own.unique()]) > 1:
            notes.append(f"Rows were added up over '{heading}': {listing(added, most=12)}.")
    if (negative := admissions < 0).any():
        taken = -admissions[negative].sum()
        notes.append(
            f"Negative corrections take off {taken:,.0f} admissions: {table.where(negative)}."
        )
    if (empty := by_column.isna().any(axis=1)).any():
        notes.append(f"Empty counts, which are missing and not zero: {table.where(empty)}.")
    if (copies := table.cells.loc[admissions.index].duplicated() & (admissions > 0)).any():
        cautions.append(
            f"Repeating an earlier row in every column: {table.where(copies)}, with "
            f"{admissions[copies].sum():,.0f} admissions. They were added in; "
            "remove them if they were entered twice."
        )
    if (again := labels.report().duplicated()).any():
        notes.append(f"Added to an earlier row for the same place and month: {table.where(again)}.")
