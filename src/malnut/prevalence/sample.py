"""The arrays that an estimator needs: measurements, weights, clusters and strata."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.errors import InputError, advice, listing
from malnut.remedies import ChangeSetting, ChooseColumn
from malnut.surveys.survey import Survey

_WITHIN_BAND = {"red": 110, "yellow": 120, "green": 130}


@dataclass(frozen=True)
class Sample:
    """One entry per person. Without clusters, each person is a cluster of one."""

    values: Array
    oedema: Array
    weights: Array
    clusters: Array
    strata: Array
    rows: Array
    clustered: bool
    populations: Array | None = None
    #: Whether only the tape's colours are known. Each value is then just somewhere in its band.
    banded: bool = False
    ages: Array | None = None

    @classmethod
    def of(cls, survey: Survey, index: str) -> "Sample":
        """Make a sample of everyone who was kept in a survey.

        Parameters
        ----------
        survey
            From :func:`read_survey`.
        index
            "muac" or "whz".

        Returns
        -------
        Sample
            Its ``values`` are MUAC in mm or WHZ in z-scores, and NaN for people who have none.
        """
        if index in survey._faults:
            raise InputError(survey._faults[index])
        if index not in survey.indices:
            absent = [role for role in ("weight", "height", "sex") if role not in survey.data]
            needed = "muac" if index == "muac" else next(iter(absent), "whz")
            spare = (
                f" Columns not used: {listing(survey._unused, most=20)}." if survey._unused else ""
            )
            raise InputError(
                advice(
                    f"{survey.name} has no usable {index.upper()}.{spare}",
                    ChangeSetting("Use the other index", "index", survey.indices[0]),
                    ChooseColumn("Or name each column that is needed, for example", needed),
                )
            )
        return cls.from_data(survey.data, index)

    @classmethod
    def from_data(cls, data: pd.DataFrame, index: str) -> "Sample":
        """Make a sample from a survey's ``data``, without checking that it has the index."""
        size = len(data)
        clustered = "cluster" in data
        strata = pd.factorize(data["stratum"], sort=True)[0] if "stratum" in data else None
        clusters = pd.factorize(data["cluster"], sort=True)[0] if clustered else np.arange(size)
        if strata is None:
            strata = np.zeros(size, dtype=int)
        banded = index == "muac" and "muac_band" in data
        values = data["muac_band"].map(_WITHIN_BAND) if banded else data[index]
        return cls(
            values.to_numpy(float),
            (data["oedema"] == 1).to_numpy() if "oedema" in data else np.zeros(size, dtype=bool),
            data["sampling_weight"].to_numpy(float) if "sampling_weight" in data else np.ones(size),
            strata * size + clusters,  # cluster numbers may start again in each stratum
            strata,
            data.index.to_numpy(),
            clustered,
            data["psu_population"].to_numpy(float) if "psu_population" in data else None,
            banded,
            data["age"].to_numpy(float) if "age" in data else None,
        )

    def __len__(self) -> int:
        return len(self.values)

    def take(self, chosen: Array) -> "Sample":
        """The people picked by a mask or by positions."""
        taken: dict[str, Any] = {
            field.name: value[chosen]
            for field in fields(self)
            if isinstance(value := getattr(self, field.name), np.ndarray)
        }
        return replace(self, **taken)

    def measured(self) -> "Sample":
        """The people who have a measurement."""
        return self.take(~np.isnan(self.values))

    def assessed(self, counts_oedema: bool = True) -> "Sample":
        """The people who can be classified: by a measurement, or by oedema if that is a case."""
        return self.take(~np.isnan(self.values) | (self.oedema & counts_oedema))

    @property
    def weighted(self) -> bool:
        """Whether the sampling weights differ."""
        return bool(np.ptp(self.weights) > 0)

    @cached_property
    def design(self) -> "Design":
        """The clusters and strata that these people fall in."""
        _, first, cluster_of = np.unique(self.clusters, return_index=True, return_inverse=True)
        _, stratum_of, sizes = np.unique(
            self.strata[first], return_inverse=True, return_counts=True
        )
        lonely = sizes == 1
        merged = int(lonely.sum()) if len(sizes) > 1 else 0
        if merged:
            # One cluster shows no variation. Pooling such strata tends to widen the interval.
            if merged == 1:
                lonely[np.argmin(np.where(lonely, np.inf, sizes))] = True
            pooled = np.where(lonely[stratum_of], -1, stratum_of)
            stratum_of = np.unique(pooled, return_inverse=True)[1]
        return Design(cluster_of, stratum_of, merged)


@dataclass(frozen=True)
class Design:
    """The cluster of each person and the stratum of each cluster, both numbered from 0."""

    cluster_of: Array
    stratum_of: Array
    merged_strata: int

    @property
    def cluster_count(self) -> int:
        """How many clusters there are."""
        return len(self.stratum_of)

    @property
    def degrees_of_freedom(self) -> int:
        """Clusters minus strata."""
        return self.cluster_count - int(self.stratum_of.max()) - 1


def kish_size(weights: Array) -> Array:
    """Kish's effective sample size for these weights, along the last axis.

    >>> float(kish_size(np.array([1, 3])))
    1.6
    """
    return weights.sum(axis=-1) ** 2 / np.vecdot(weights, weights)
