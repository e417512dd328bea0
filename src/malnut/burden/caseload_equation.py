"""The bathtub model: cases at the start, plus those that arise during the period."""

from dataclasses import replace

from malnut.errors import positive
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import SETTINGS
from malnut.settings.kinds import Count, Number, Proportion

#: The K in general use, from an untreated episode of 7.5 months and a plan for a year.
DEFAULT_K = 1.6


def k_from_duration(episode_months: float, period_months: float = 12) -> float:
    """Calculate the incidence correction factor K from the mean length of an episode.

    Parameters
    ----------
    episode_months
        The mean length of an untreated episode of malnutrition, in months.
    period_months
        The length of the planning period, in months.

    Returns
    -------
    float
        K, the planning period divided by the length of an episode. It is the number of new cases in
        the period for each case present at the start.

    Examples
    --------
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
    """Calculate the burden, NP(1 + K): the cases at the start of a period plus the new cases.

    Parameters
    ----------
    population
        N, the number of children in the area.
    prevalence
        P, as a proportion: 0.02 for 2%.
    k
        K, the incidence correction factor for the period: the number of new cases for each case
        present at the start.

    Returns
    -------
    float
        The number of cases in the period, whether or not they are treated.
    """
    return population * prevalence * (1 + k)


@takes_settings(**_FIGURES)
def caseload(population: float, prevalence: float, coverage: float, k: float) -> float:
    """Calculate the caseload, CNP(1 + K): the cases that a programme will admit in a period.

    Parameters
    ----------
    population
        N, the number of children in the area.
    prevalence
        P, as a proportion: 0.02 for 2%.
    coverage
        C, the proportion of cases that the programme reaches.
    k
        K, the incidence correction factor for the period: the number of new cases for each case
        present at the start.

    Returns
    -------
    float
        The expected number of admissions, not rounded.

    Examples
    --------
    >>> round(caseload(3_550_827, 0.016, 0.366, 1.6))
    54063
    """
    return coverage * burden(population, prevalence, k)
