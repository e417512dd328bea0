"""The bathtub model: cases at the start, plus those that arise during the period."""

from malnut.errors import InputError, positive

#: The K in general use, from an untreated episode of 7.5 months and a plan for a year.
DEFAULT_K = 1.6


def k_from_duration(episode_months: float, period_months: float = 12) -> float:
    """The incidence correction factor: the planning period over the mean length of an episode.

    >>> k_from_duration(7.5)
    1.6
    """
    return positive("period_months", period_months) / positive("episode_months", episode_months)


def _share(name: str, value: float) -> float:
    if positive(name, value, or_zero=True) > 1:
        raise InputError(f"{name} is a proportion, so {value:g}% is written {value / 100:g}.")
    return value


def burden(population: float, prevalence: float, k: float) -> float:
    """The cases present at the start of a period or arising during it: NP(1 + K)."""
    if not k >= 0:
        raise InputError(f"K is new cases per existing case, so it cannot be {k:g}.")
    return positive("population", population) * _share("prevalence", prevalence) * (1 + k)


def caseload(population: float, prevalence: float, coverage: float, k: float) -> float:
    """The cases that a programme will admit: CNP(1 + K).

    >>> round(caseload(3_550_827, 0.016, 0.366, 1.6))
    54063
    """
    return _share("coverage", coverage) * burden(population, prevalence, k)
