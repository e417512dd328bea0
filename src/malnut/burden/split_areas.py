"""Find the areas that were split, merged or renamed, from their monthly admissions and names."""

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from malnut.arrays import Array
from malnut.burden.admissions_level import mean_known
from malnut.files.plain_text import plain

#: The months that are compared on each side of a split.
_MONTHS_AROUND = 6
#: A word that is in more names than this, such as "North", does not link two areas.
_MOST_NAMESAKES = 4
#: Areas with unrelated names are linked only if the new ones have admitted this many children.
_FEWEST = 20


class Split(NamedTuple):
    """From ``month``, the work of the ``old`` areas passed to their ``heirs``, in these ``shares``."""

    month: int
    old: list[int]
    heirs: list[int]
    shares: Array


def _namesakes(names: Sequence[str], new: list[int]) -> Array:
    """For each new area, mark the areas that share an uncommon word or nearly its spelling."""
    words = [set(plain(name).split("_")) for name in names]
    uses = Counter(word for own in words for word in own)
    rare = [{word for word in own if uses[word] <= _MOST_NAMESAKES and word} for own in words]

    def are_alike(first: set[str], second: set[str]) -> bool:
        return any(
            a == b or (a[:3] == b[:3] and SequenceMatcher(None, a, b).ratio() > 0.85)
            for a in first
            for b in second
        )

    return np.array([[are_alike(rare[area], other) for other in rare] for area in new])


def _split_into(
    counts: Array, month: int, new: list[int], among: Array, *, are_namesakes: bool
) -> Split | None:
    """Find the areas ``among`` these that lost as many admissions as the ``new`` areas gained.

    They stopped at that time. Only a namesake may instead have fallen and gone on.
    """
    before = counts[:, max(month - _MONTHS_AROUND, 0) : month]
    after = counts[:, month : month + _MONTHS_AROUND]
    old, now = mean_known(before, 1), mean_known(after, 1)
    stopped = among & (old > 0) & np.isfinite(before[:, -2:]).any(axis=1)
    stopped &= np.isnan(counts[:, min(month + 1, counts.shape[1] - 1) :]).all(axis=1)
    gained, lost = now[new].sum(), old[stopped].sum()
    fell = among & (np.fmax.reduce(after, 1) < np.fmin.reduce(before, 1)) & (now < 0.75 * old)
    fell &= np.abs(now + gained - old) < 0.25 * old
    if 0.6 * lost < gained < 2 * lost:
        givers, heirs = np.flatnonzero(stopped).tolist(), new
    elif are_namesakes and fell.sum() == 1:
        givers = np.flatnonzero(fell).tolist()
        heirs = givers + new
    else:
        return None
    return Split(month, givers, heirs, now[heirs] / now[heirs].sum())


def find_splits(counts: Array, names: Sequence[str]) -> Iterator[Split]:
    """Find each split in turn, earliest first. The caller may change ``counts`` between them."""
    first = np.isfinite(counts).argmax(axis=1)
    for month in np.unique(first[first >= 3]).tolist():
        new = np.flatnonzero(first == month).tolist()
        links = _namesakes(names, new) & (first < month)
        unexplained = list(new)
        for area in np.flatnonzero(links.any(axis=0)):
            rows = [row for row, each in enumerate(new) if links[row, area] and each in unexplained]
            heirs, among = [new[row] for row in rows], links[rows].any(axis=0)
            if rows and (split := _split_into(counts, month, heirs, among, are_namesakes=True)):
                unexplained = [each for each in unexplained if each not in heirs]
                yield split
        # With one month to go by, an area's report may only be late.
        if (
            month < counts.shape[1] - 1
            and np.nansum(counts[unexplained, month : month + _MONTHS_AROUND]) >= _FEWEST
            and (
                split := _split_into(counts, month, unexplained, first < month, are_namesakes=False)
            )
        ):
            yield split
