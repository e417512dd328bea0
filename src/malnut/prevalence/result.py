"""The settings and the result of every method, and checks that explain a missing figure."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from malnut.arrays import Array
from malnut.errors import counted
from malnut.prevalence import bayes as own
from malnut.prevalence.cases import CaseDefinition
from malnut.prevalence.fixed_sd import BorrowedSd
from malnut.prevalence.sample import Sample

FEWEST_FOR_A_CURVE = 10
SMALLEST_STUDIED = 25
FEW_CLUSTERS = 15


def _unknown() -> Array:
    return np.full(3, np.nan)


@dataclass
class Result:
    """GAM, MAM and SAM by one method. Any NaN estimate or limit is explained in ``notes``."""

    n: int
    notes: list[str] = field(default_factory=list)
    estimate: Array = field(default_factory=_unknown)
    lower: Array = field(default_factory=_unknown)
    upper: Array = field(default_factory=_unknown)
    cases: Array = field(default_factory=_unknown)
    deff: Array = field(default_factory=_unknown)
    #: For "bayes", the error from sampling alone, on the arcsine scale.
    chance_error: Array = field(default_factory=_unknown)
    indicator_notes: list[str] = field(default_factory=lambda: [""] * 3)
    #: The probability that each prevalence is above a threshold.
    exceeds: Callable[[float], Array] = lambda _: _unknown()

    def note(self, indicator: int) -> str:
        """Everything to be said about one indicator's row."""
        return "; ".join(filter(None, [self.indicator_notes[indicator], *self.notes]))


@dataclass(frozen=True)
class Settings:
    """What a method needs besides the sample."""

    index: str
    definition: CaseDefinition
    seed: int
    replicates: int
    sd: BorrowedSd | None = None
    prior: own.Prior | None = None
    plain_logit: bool = False


def supports_interval(sample: Sample, result: Result) -> bool:
    """Whether the design allows an interval. If it does not, the result gets a note saying why."""
    design = sample.design
    if design.degrees_of_freedom < 1:
        unit = "cluster" if sample.clustered else "person"
        result.notes.append(f"no interval: one {unit} cannot show sampling variation")
        return False
    if design.merged_strata:
        strata = counted(design.merged_strata, "stratum", "strata")
        result.notes.append(
            f"{strata} with one cluster pooled with others to calculate the interval"
        )
    return True


def start_curve(sample: Sample, settings: Settings) -> tuple[Result, bool]:
    """An empty result for a PROBIT method, and whether a curve can be fitted at all."""
    values = sample.measured().values
    result = Result(len(values))
    if sample.banded:
        result.notes.append(
            "no estimate: PROBIT needs measurements, and there are only colour bands"
        )
        return result, False
    if len(values) < FEWEST_FOR_A_CURVE:
        few = f"too few measurements ({len(values)}) for PROBIT, which needs {FEWEST_FOR_A_CURVE}"
        result.notes.append(f"no estimate: {few}")
        return result, False
    if not np.ptp(values):
        result.notes.append(f"no estimate: every value is {values[0]:g}, so the SD is zero")
        return result, False
    if (swollen := int(sample.oedema.sum())) and settings.definition.counts_oedema:
        result.notes.append(
            f"uses the measurements alone, so leaves out {counted(swollen, 'oedema case')}"
        )
    if len(values) < SMALLEST_STUDIED:
        result.notes.append(
            f"PROBIT is untested in samples of fewer than {SMALLEST_STUDIED} people"
        )
    clusters = sample.measured().design.cluster_count
    if sample.clustered and 1 < clusters < FEW_CLUSTERS:
        result.notes.append(f"with only {clusters} clusters the interval may be too narrow")
    return result, True


def fitted_replicates(result: Result, replicated: Array) -> Array | None:
    """The replicates to which a curve could be fitted, or None if too many had no spread."""
    fitted = np.isfinite(replicated.sum(axis=0))
    if failed := int((~fitted).sum()):
        lost = f"{failed:,} of {len(fitted):,} bootstrap replicates had an SD of zero"
        if failed > 0.025 * len(fitted):
            result.notes.append(f"no interval: {lost}")
            return None
        result.notes.append(f"{lost} and were left out")
    return replicated[:, fitted]


def drop_empty_intervals(result: Result, identical: Array) -> None:
    """Remove any interval that has no width, and give the cause in a note."""
    for i in np.flatnonzero(identical | (result.upper <= result.lower)):
        result.lower[i] = result.upper[i] = np.nan
        result.indicator_notes[i] = "no interval: " + (
            "every bootstrap replicate gave the same estimate"
            if identical[i]
            else "the cut-off is too many SDs from the mean"
        )
