import numpy as np
import pytest
from scipy.special import expit, logit, ndtr, stdtrit
from support import survey_of

import malnut
from malnut.prevalence.age_weighted import count
from malnut.prevalence.cases import case_definition
from malnut.prevalence.result import Settings
from malnut.prevalence.sample import Sample


def test_it_is_a_third_and_two_thirds_with_the_stratified_variance():
    muac = [120] * 60 + [140] * 240 + [120] * 5 + [140] * 95 + [110]
    survey = survey_of(muac=muac, age=[23] * 300 + [24] * 100 + [None])
    gam = malnut.estimate(survey, method="age-weighted").iloc[0]
    assert (
        gam["estimate"] == pytest.approx(0.2 / 3 + 2 * 0.05 / 3)
        and "1 child with no age" in gam["note"]
    )
    variance = (0.2 * 0.8 / 300 / 9 + 4 * 0.05 * 0.95 / 100 / 9) * 400 / 399
    assert gam["upper"] == pytest.approx(
        expit(logit(0.1) + stdtrit(399, 0.975) * variance**0.5 / 0.09)
    )


def test_the_interval_covers_in_a_clustered_screening_of_too_many_young_children():
    rng, settings = (
        np.random.default_rng(1),
        Settings("muac", case_definition("children", "muac"), 1, 100),
    )
    truth, clusters = (
        ndtr((125 - np.array([135, 145])) / 12.5) @ [1 / 3, 2 / 3],
        np.repeat(range(30), 25),
    )
    covered = []
    for _ in range(1000):
        young = rng.random(750) < 0.6
        muac = 145 - 10 * young + 3.5 * rng.normal(size=30)[clusters] + 12 * rng.normal(size=750)
        nobody = np.zeros(750, bool)
        sample = Sample(
            muac, nobody, np.ones(750), clusters, 1 * nobody, clusters, True, ages=40.0 - 28 * young
        )
        result = count(sample, settings)
        covered.append(result.lower[0] < truth < result.upper[0])
    assert 0.93 < np.mean(covered) < 0.97


@pytest.mark.parametrize("ages", [{}, {"age": [12] * 30}])
def test_it_needs_both_age_groups(ages):
    with pytest.raises(malnut.InputError, match="weighting by age needs"):
        malnut.estimate(survey_of(muac=range(120, 150), **ages), method="age-weighted")
