"""The case definitions of acute malnutrition."""

from dataclasses import dataclass

import numpy as np

from malnut.arrays import Array
from malnut.errors import InputError, unknown
from malnut.surveys.measurements import WHZ_LIMITS
from malnut.surveys.survey import INDICES, POPULATIONS

#: Global, moderate and severe acute malnutrition, in the order of every result.
INDICATORS = ("gam", "mam", "sam")

#: The index by which a child is a case on MUAC or on WHZ. Its values are those of :func:`worse_of`.
EITHER = "either"
#: SMART flags a z-score that is further than this from its survey's mean.
SMART_FLAG = 3
_MOST_PULL_ON_THE_MEAN = 0.5


@dataclass(frozen=True)
class CaseDefinition:
    """A person is a case when their measurement is strictly below the cut-off."""

    gam: float
    sam: float
    counts_oedema: bool

    @property
    def cut_offs(self) -> Array:
        """The GAM and SAM cut-offs."""
        return np.array([self.gam, self.sam], dtype=float)

    def classify(self, values: Array, oedema: Array | bool = False) -> Array:
        """Whether each person is a case, along a new first axis of GAM, MAM and SAM."""
        swollen = np.logical_and(oedema, self.counts_oedema)
        gam, sam = (values < self.gam) | swollen, (values < self.sam) | swollen
        return np.stack([gam, gam & ~sam, sam])


_DEFINITIONS = {
    ("children", "muac"): CaseDefinition(125, 115, counts_oedema=True),
    ("children", "whz"): CaseDefinition(-2, -3, counts_oedema=True),
    ("children", EITHER): CaseDefinition(0, -1, counts_oedema=True),
    # Swollen feet in older people often have other causes, so oedema is only reported.
    ("older", "muac"): CaseDefinition(210, 185, counts_oedema=False),
}


def case_definition(population: str, index: str) -> CaseDefinition:
    """Look up the cut-offs for GAM and SAM, for a population and an index.

    Parameters
    ----------
    population
        "children" or "older".
    index
        "muac" or, for children only, "whz" or "either".

    Returns
    -------
    CaseDefinition
        ``gam`` and ``sam`` are the cut-offs, in mm for MUAC and in z-scores for WHZ. A person is a
        case when strictly below the cut-off. For "either" they apply to a grade: 0 for no case, -1
        for MAM and -2 for SAM. ``counts_oedema`` says whether oedema makes a person a severe case.

    Examples
    --------
    >>> case_definition("older", "muac").gam
    210
    """
    if population not in POPULATIONS:
        raise unknown("population", population, POPULATIONS)
    if index not in (*INDICES, EITHER):
        raise unknown("index", index, (*INDICES, EITHER))
    if (population, index) not in _DEFINITIONS:
        raise InputError("WHZ is defined for children only. For older people use the index 'muac'.")
    return _DEFINITIONS[population, index]


def smart_flagged(scores: Array) -> Array:
    """Which z-scores are more than 3 from the mean of all of them. NaN is not flagged.

    One weight typed in grams can pull that mean so far that every child would be flagged. So if
    impossible scores move it by more than half a z-score, it is taken without them.
    """
    known = scores[~np.isnan(scores)]
    possible = known[np.abs(known) <= WHZ_LIMITS[1]]
    if not len(possible):
        return ~np.isnan(scores)
    is_pulled = abs(known.mean() - possible.mean()) > _MOST_PULL_ON_THE_MEAN
    return np.abs(scores - (possible if is_pulled else known).mean()) > SMART_FLAG


def worse_of(muac: Array, whz: Array) -> Array:
    """0 for no case, -1 for MAM and -2 for SAM by the worse index; NaN if neither is known."""
    pairs = (("muac", muac), ("whz", whz))
    grades = [
        _DEFINITIONS["children", index].classify(values)[::2].sum(axis=0) for index, values in pairs
    ]
    return np.where(np.isnan(muac) & np.isnan(whz), np.nan, -np.maximum(*grades))
