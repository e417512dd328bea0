"""Many surveys with their covariates: the database that a simulation study draws from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import overload

import pandas as pd

from malnut.surveys.survey import INDICES, Survey

#: Frison admitted a cluster survey only if it had this many clusters.
FEWEST_CLUSTERS = 25
#: A survey stands for a whole population in a study, which a handful of children cannot.
FEWEST_CHILDREN = 50


@dataclass(frozen=True)
class Member:
    """One survey of a collection. It is loaded on demand, so a collection can be of any size.

    ``load_data`` gives the survey's ``data`` alone, which may be much quicker than ``load``.
    """

    name: str
    covariates: Mapping[str, str]
    load: Callable[[], Survey]
    load_data: Callable[[], pd.DataFrame]

    @classmethod
    def of(cls, survey: Survey, covariates: Mapping[str, str] | None = None) -> "Member":
        """A survey that is already in memory."""
        design = "cluster" if "cluster" in survey.data else "simple"
        return cls(
            survey.name,
            {"design": design, **(covariates or {})},
            lambda: survey,
            lambda: survey.data,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Surveys(Sequence[Survey]):
    """A sequence of surveys.

    Attributes
    ----------
    excluded
        The reason for each survey that was left out, by name.
    synthetic
        Whether the surveys were generated.
    recipe
        For a whole synthetic database, all that it was made from.
    """

    _members: Sequence[Member]
    excluded: Mapping[str, str] = field(default_factory=dict)
    synthetic: bool = False
    recipe: str = ""

    def __len__(self) -> int:
        return len(self._members)

    @overload
    def __getitem__(self, position: int) -> Survey: ...
    @overload
    def __getitem__(self, position: slice) -> "Surveys": ...
    def __getitem__(self, position: int | slice) -> "Survey | Surveys":
        if isinstance(position, slice):
            return Surveys(self._members[position], self.excluded, self.synthetic)
        return self._members[position].load()

    @property
    def indices(self) -> tuple[str, ...]:
        """The indices that any of the surveys measured."""
        return tuple(
            index
            for index in INDICES
            if any(member.load_data().filter([index]).count().any() for member in self._members)
        )

    @property
    def covariates(self) -> pd.DataFrame:
        """Each survey's design, and its region and so on if known, indexed by name."""
        names = pd.Index([member.name for member in self._members], name="survey")
        return pd.DataFrame([member.covariates for member in self._members], names).fillna(
            "unknown"
        )

    def __repr__(self) -> str:
        kind = "synthetic surveys" if self.synthetic else "surveys"
        return f"<{len(self):,} {kind}, {len(self.excluded):,} excluded>"


def ineligible(survey: Survey, fewest_clusters: int, complete: bool) -> str:
    """Why a survey cannot be in a study, or "" if it can."""
    data = survey.data
    if survey.population != "children":
        return "not a survey of children"
    if "muac_band" in data and "whz" not in survey.indices:
        return "colour bands only, with no measurements"
    if (measured := data.filter(INDICES).count().max()) < FEWEST_CHILDREN:
        return f"only {measured} children measured, fewer than {FEWEST_CHILDREN}"
    if 0 < (clusters := survey.cluster_count) < fewest_clusters:
        return f"only {clusters} clusters, fewer than {fewest_clusters}"
    absent = [role for role in ("muac", "oedema", "age", "weight", "height") if role not in data]
    return f"no {', '.join(absent)}" if complete and absent else ""


def gather(
    surveys: Iterable[tuple[Survey, Mapping[str, str]]],
    excluded: Mapping[str, str] | None = None,
    fewest_clusters: int = FEWEST_CLUSTERS,
    complete: bool = False,
) -> Surveys:
    """Apply the eligibility rules to surveys with their covariates. Names are made unique."""
    members, reasons, taken = [], dict(excluded or {}), set(excluded or ())
    for position, (survey, covariates) in enumerate(surveys, start=1):
        if survey.name in taken:
            survey = survey.part(f"{survey.name} ({position})", slice(None))
        taken.add(survey.name)
        if reason := ineligible(survey, fewest_clusters, complete):
            reasons[survey.name] = reason
        else:
            members.append(Member.of(survey, covariates))
    return Surveys(members, reasons)
