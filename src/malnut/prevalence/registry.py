"""The list of estimators. An entry here puts one in ``estimate``, the commands and the figures."""

from collections.abc import Callable
from dataclasses import dataclass

from malnut.arrays import Array
from malnut.prevalence import age_weighted, curves, methods
from malnut.prevalence.result import Result, Settings
from malnut.prevalence.sample import Sample

#: Takes values and oedema shaped (samples, clusters, people in each), and the index. Gives the
#: estimates and their two limits, shaped (3, GAM MAM and SAM, samples).
InBatches = Callable[[Array, Array, str], Array]


@dataclass(frozen=True)
class Method:
    """An estimator, with its name in prose and its colour and marker in figures.

    If ``ignores_rounding`` is True, the option ``rounding`` of ``estimate`` moves its cut-offs.
    ``in_batches`` is a version for many samples at once; giving one adds the estimator to both
    simulation studies. The studies' original methods have their own faster code there.
    """

    run: Callable[[Sample, Settings], Result]
    title: str
    colour: str
    marker: str
    ignores_rounding: bool = False
    in_batches: InBatches | None = None


METHODS = {
    "classic": Method(methods.classic, "Classic", "ink", "o"),
    "probit": Method(curves.probit, "PROBIT", "blue", "s", ignores_rounding=True),
    "probit-fixed-sd": Method(
        curves.probit_fixed_sd, "PROBIT, fixed SD", "orange", "^", ignores_rounding=True
    ),
    "probit-median": Method(
        curves.probit_median, "PROBIT, median", "purple", "v", ignores_rounding=True
    ),
    "probit-boxcox": Method(
        curves.probit_boxcox, "PROBIT, Box-Cox", "green", "D", ignores_rounding=True
    ),
    "ram": Method(methods.ram, "RAM-OP", "sky", "P", ignores_rounding=True),
    "bayes": Method(methods.bayes, "Bayesian PROBIT", "red", "*"),
    "age-weighted": Method(age_weighted.count, "Age-weighted count", "#777777", "h"),
}


def added_to_studies() -> dict[str, InBatches]:
    """The extra estimators that the simulation studies run: those that have ``in_batches``."""
    return {name: method.in_batches for name, method in METHODS.items() if method.in_batches}
