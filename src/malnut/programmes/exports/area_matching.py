"""Find the areas of a table among the places of an export, by their names."""

from collections.abc import Collection, Iterator, Sequence
from itertools import permutations

import pandas as pd

from malnut.errors import InputError, advice, counted, listing
from malnut.files.places import joined, name_key, under_several, unmatched
from malnut.files.vocabulary import mentions
from malnut.programmes.exports.read_export import Returns
from malnut.remedies import ChooseColumn


def match_areas(
    returns: Returns, areas: Collection[str], table: str, cautions: list[str]
) -> pd.Series:
    """Each row's area as the ``table`` spells it, by whichever columns match the most areas."""
    known = {name_key(area): area for area in areas}
    places, labels = returns.places, returns.places.join(returns.others)
    choices = [list(names) for size in (1, 2, 3) for names in permutations(places.columns, size)]
    choices += [[name] for name in returns.others]
    if returns.named:
        choices = [list(returns.area)]
    distinct = places.drop_duplicates()

    def matches(headings: Sequence[str]) -> int:
        rows = (distinct if headings[0] in places else labels)[headings].drop_duplicates()
        return len(known.keys() & set(map(name_key, joined(rows))))

    best = max(filter(None, choices), key=matches, default=[])
    is_matched = bool(best) and matches(best) > 0
    if "" in known or (len(known) == 1 and not is_matched and set(places) <= set(returns.guessed)):
        if added := [
            f"'{name}' ({listing(places[name].unique())})"
            for name in returns.area
            if places[name].nunique() > 1
        ]:
            cautions.append(
                f"{table} has one area, so all the places in {listing(added)} were added up for it."
            )
        return pd.Series(next(iter(known.values())), places.index)
    if not is_matched:
        has = "; ".join(f"'{name}' has {listing(places[name].unique())}" for name in places)
        raise InputError(
            advice(
                f"No area of {table} ({listing(known.values())}) is named in {returns.name}: "
                f"{has or 'it has no column named area'}. Spell the areas alike in both.",
                ChooseColumn("If another column holds them, name it", "area"),
            )
        )
    names = joined(labels[best])
    found = names.map({name: known.get(name_key(name)) for name in names.unique()})
    if (lost := found.isna()).any():
        cautions.append(
            f"In {returns.name} but not in {table}, so {counted(int(lost.sum()), 'row')} with "
            f"{returns.rows['admissions'][lost].sum():,.0f} admissions could not be used: "
            f"{unmatched(names[lost], known.values())}."
        )
    if absent := unmatched(known.values(), names.unique()):
        cautions.append(
            f"In {table} but not in {returns.name}, so with no monthly admissions: {absent}."
        )
    cautions += namesakes(returns, found, best, f"add that column to {table}")
    return found


def namesakes(
    returns: Returns, areas: pd.Series, headings: Collection[str], remedy: str
) -> Iterator[str]:
    """Warn of area names that appear under several larger places, and may be different areas."""
    places = returns.places
    for wider in (name for name in places if name not in headings and not mentions(name, "site")):
        is_wide = mentions(wider, "area") or wider in returns.area
        if is_wide and (several := under_several(areas, places[wider])):
            yield (
                f"Under more than one '{wider}', and added together: {several}. If they are "
                f"different places, {remedy}."
            )
