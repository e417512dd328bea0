"""The SD that Frison's Method I borrows from earlier surveys."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from malnut.arrays import Array
from malnut.errors import InputError, advice, counted, listing, unknown
from malnut.files.plain_text import plain
from malnut.prevalence.classic import design_mean
from malnut.prevalence.probit import mean_and_sd
from malnut.prevalence.sample import Sample
from malnut.remedies import ChangeSetting
from malnut.surveys.survey import Survey
from malnut.surveys.synthetic_database import REGIONAL_SD, SD_BETWEEN_SURVEYS

SdSource = str | float | Survey | Sequence[float | Survey]

_PLAUSIBLE = {
    ("children", "muac"): (5, 30, " mm"),
    ("children", "whz"): (0.5, 2.5, ""),
    ("older", "muac"): (10, 80, " mm"),
}


@dataclass(frozen=True)
class BorrowedSd:
    """An SD taken from earlier surveys.

    ``value`` is the mean of ``sds``, weighted by ``shares``. For a regional SD there is only one,
    and ``spread`` is the SD of its variation between surveys.
    """

    sds: Array
    shares: Array
    value: float
    note: str = ""
    spread: float = 0.0

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """An SD for each bootstrap replicate."""
        if not self.spread:
            return rng.choice(self.sds, size, p=self.shares)
        log_variance = np.log1p((self.spread / self.value) ** 2)
        return self.value * rng.lognormal(-log_variance / 2, np.sqrt(log_variance), size)


def sd_and_effective_size(sample: Sample) -> tuple[float, float]:
    """A sample's SD, and the size of a simple random sample that gives as precise a mean."""
    _, sd = mean_and_sd(sample.values, sample.weights)
    if sample.design.degrees_of_freedom < 1:
        return float(sd), 1.0
    _, (variance,) = design_mean(sample.values[None], sample)
    return float(sd), float(sd**2 / max(variance, sd**2 / len(sample)))


def is_plausible_sd(sd: float, population: str, index: str) -> bool:
    """Whether real people's measurements could have this SD."""
    low, high, _ = _PLAUSIBLE[population, index]
    return low <= sd <= high


def borrow_sd(source: SdSource | None, population: str, index: str) -> BorrowedSd:
    """Interpret ``estimate``'s ``sd``: a region, a number, or earlier surveys or their SDs."""
    if isinstance(source, str):
        return _regional(source, population, index)
    items = list(source) if isinstance(source, Iterable) else [source]
    if source is None or not items:
        raise InputError(
            advice(
                "probit-fixed-sd needs an SD from earlier surveys. That can be a number, the "
                f"surveys themselves, or a region: {listing(REGIONAL_SD)}.",
                ChangeSetting("Give it", "sd"),
            )
        )
    if all(isinstance(item, Survey) and item.population == population for item in items):
        samples = [Sample.of(item, index).measured() for item in items]  # type: ignore[arg-type]
        if any(sample.banded for sample in samples):
            raise InputError(
                "A screening by colour band has no SD. Give surveys that have measurements."
            )
        pairs = [sd_and_effective_size(sample) for sample in samples]
        sds, sizes = np.array(pairs).T
    elif all(isinstance(item, Real) for item in items):
        sds, sizes = np.array(items, dtype=float), np.ones(len(items))
    else:
        raise InputError(
            f"sd must be one region, or numbers, or surveys of the population '{population}' "
            "from read_survey(), without mixing them."
        )
    low, high, unit = _PLAUSIBLE[population, index]
    for sd in sds:
        if not is_plausible_sd(sd, population, index):
            raise InputError(
                f"An SD of {sd:g}{unit} is not plausible for {index.upper()} in the population "
                f"'{population}'. Give one from {low} to {high}{unit}."
            )
    shares = sizes / sizes.sum()
    basis = (
        f"from {counted(len(sds), 'earlier survey')}"
        if len(sds) > 1
        else "taken as exact, so the interval does not allow for any error in it"
    )
    return BorrowedSd(sds, shares, float(sds @ shares), f"SD {sds @ shares:.3g}{unit}, {basis}")


def _regional(name: str, population: str, index: str) -> BorrowedSd:
    region = next((region for region in REGIONAL_SD if plain(region) == plain(name)), None)
    if region is None:
        raise unknown("region", name, REGIONAL_SD)
    if (population, index) != ("children", "muac"):
        raise InputError(
            advice(
                "Frison's regional SDs are for children's MUAC only.",
                ChangeSetting("Give a number or earlier surveys", "sd"),
            )
        )
    sd = REGIONAL_SD[region]
    note = (
        f"SD {sd} mm ({region}), assumed to vary by {SD_BETWEEN_SURVEYS} mm between surveys (this "
        "figure is from a few public surveys, and is not Frison's), so the interval is too wide "
        "if SDs vary less where you work and too narrow if they vary more (to measure that, give "
        "your own earlier surveys or their SDs as sd)"
    )
    return BorrowedSd(np.array([sd]), np.ones(1), sd, note, SD_BETWEEN_SURVEYS)
