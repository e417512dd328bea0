"""The figures and the working of each session's problem on paper.

Each function returns its variables by name, for the session's text in ``data/course/sessions``.
"""

import math
from typing import Any

import numpy as np
from scipy.special import ndtr

from malnut.burden.caseload_equation import DEFAULT_K
from malnut.planning.size import sample_size, unrounded_size
from malnut.planning.visits import OVER_SIX_MONTHS, households
from malnut.quality.plausibility_checks import digit_preference
from malnut.quality.score_bands import DIGITS, RATINGS

Figures = dict[str, Any]


def _counting() -> Figures:
    cases, size = [0, 1, 2, 5, 7], 20
    m, n = len(cases), len(cases) * size
    p = sum(cases) / n
    residuals = [each - size * p for each in cases]
    squares = sum(each**2 for each in residuals)
    variance, simple = m / (m - 1) * squares / n**2, p * (1 - p) / (n - 1)
    effect = variance / simple
    return locals()


def _probit() -> Figures:
    mean, sd, fall = 140, 12.5, 5
    areas = {z: ndtr(z) for z in (-2, -1.6, -1.2, -0.8, -0.4)}
    z_gam, z_sam, z_later = (np.array([125, 115, 125 + fall]) - mean) / sd
    gam, sam, later = ndtr([z_gam, z_sam, z_later])
    return locals()


def _quality() -> Figures:
    favoured, other = 30, 5
    counts = np.array(2 * [favoured, other, other, other, other])
    n, expected = counts.sum(), counts.mean()
    terms = (counts - expected) ** 2 / expected
    chi_squared, score = terms.sum(), digit_preference(np.repeat(range(10), counts), 0)
    rating = RATINGS[DIGITS.step(score)]
    return locals()


def _planning() -> Figures:
    p, e, effect, response, household, under_five = 0.12, 0.03, 1.5, 0.95, 6, 0.18
    simple = unrounded_size(p, e)
    unrounded = simple * effect / response
    children = sample_size(
        prevalence=p, precision=e, design_effect=effect, non_response=1 - response
    )
    in_each = household * under_five * OVER_SIX_MONTHS
    visits = households(children, household, under_five)
    return locals()


def _surveillance() -> Figures:
    n, cases, areas = 100, (7, 15), 40
    before, after = np.arcsin(np.sqrt(np.array(cases) / n))
    error = math.sqrt(2 / (4 * n))
    z, false_alarms = (after - before) / error, 0.05 * areas
    return locals()


def _caseload() -> Figures:
    children, sam, coverage, k, episode = 80_000, 0.02, 0.5, DEFAULT_K, 3
    today, other_k = children * sam, 12 / episode
    burden = today * (1 + k)
    caseload, other_caseload = burden * coverage, today * (1 + other_k) * coverage
    return locals()


def _ordering() -> Figures:
    children, sam, coverage, admitted, usual_k = 80_000, 0.02, 0.5, 4800, DEFAULT_K
    new_children, new_sam, new_coverage = 30_000, 0.03, 0.4
    enrolled = children * sam * coverage
    k, ordered = admitted / enrolled - 1, enrolled * (1 + usual_k)
    months = 12 * ordered / admitted
    new_caseload = new_children * new_sam * new_coverage * (1 + k)
    return locals()


def _request() -> Figures:
    expected, cartons, stock, losses, quarter, admitted = 5000, 6650, 1200, 0.05, 1100, 1900
    request, limit = cartons / (1 - losses) - stock, quarter * cartons / expected
    return locals()


def worksheets() -> dict[str, Figures]:
    """The figures of each session's problem, by the session's name."""
    return {
        "counting": _counting(),
        "probit": _probit(),
        "quality": _quality(),
        "planning": _planning(),
        "surveillance": _surveillance(),
        "caseload": _caseload(),
        "ordering": _ordering(),
        "request": _request(),
    }
