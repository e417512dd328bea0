"""The bathtub model: cases at the start, plus those that arise during the period."""

from dataclasses import replace

from malnut.errors import positive
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.settings.kinds import Count, Number, Proportion

#: The K in general use, from an untreated episode of 7.5 months and a plan for a year.
DEFAULT_K = 1.6


def k_from_duration(episode_months: float, period_months: float = 12) -> float:
    """The incidence correction factor: the planning period over the mean length of an episode.

    >>> k_from_duration(7.5)
    1.6
    """
    return positive("period_months", period_months) / positive("episode_months", episode_months)


_FIGURES = {
    "population": replace(SETTINGS["population_size"], kind=Count("60000")),
    **{
        name: replace(SETTINGS[name], kind=Proportion("2%", least=0, most=1))
        for name in ("prevalence", "coverage")
    },
    "k": replace(SETTINGS["k"], kind=Number("1.6", least=0)),
}


@takes_settings(**_FIGURES)
def burden(population: float, prevalence: float, k: float) -> float:
    """The cases present at the start of a period or arising during it: NP(1 + K)."""
    return population * prevalence * (1 + k)


@takes_settings(**_FIGURES)
def caseload(population: float, prevalence: float, coverage: float, k: float) -> float:
    """The cases that a programme will admit: CNP(1 + K).

    >>> round(caseload(3_550_827, 0.016, 0.366, 1.6))
    54063
    """
    return coverage * burden(population, prevalence, k)
