"""A problem on paper for each session of the two-day course, with its answer."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from malnut.burden.caseload_equation import DEFAULT_K
from malnut.comparison.levels import Level
from malnut.planning.size import sample_size
from malnut.planning.visits import households
from malnut.prevalence.classic import proportion_interval, ratio_and_variance
from malnut.quality.plausibility_checks import digit_preference


class Worksheet(NamedTuple):
    """One session's problem."""

    title: str
    question: str
    answer: str


def _first_day() -> list[Worksheet]:
    p, variance = ratio_and_variance(np.array([0, 1, 2, 5, 7]), np.full(5, 20))
    effect = proportion_interval(p, variance, 100, 4).deff
    digits = np.repeat(range(10), [30, 5, 5, 5, 5, 30, 5, 5, 5, 5])
    children = sample_size(prevalence=0.12, precision=0.03, design_effect=1.5, non_response=0.05)
    return [
        Worksheet(
            "Cases and clusters",
            "Five villages of 20 children have 0, 1, 2, 5 and 7 cases. Find GAM, its SE and the "
            "design effect. What are the 100 children worth?\n\nA village's surplus r is its cases "
            "less 20 p, where p is GAM. SE² = 5/4 × Σr² / 100². "
            "The design effect is SE² ÷ (p (1 − p) / 99).",
            f"The surpluses are −3, −2, −1, 2 and 4. GAM is {p:.0%}, "
            f"its SE {100 * math.sqrt(variance):.1f} points and the design effect "
            f"{effect:.2f}, so they are worth {100 / effect:.0f}.",
        ),
        Worksheet(
            "PROBIT",
            "MUAC has a mean of 140 mm and an SD of 12.5 mm. How many SDs below the mean are 125 "
            "and 115 mm? Find GAM, MAM and SAM. The shares of a normal curve that lie more than "
            "0.8, 1.2, 1.6 and 2 SDs below its mean are "
            + ", ".join(f"{ndtr(-z):.1%}" for z in (0.8, 1.2, 1.6, 2))
            + ". What is GAM if every arm shrinks by 5 mm?",
            f"1.2 and 2 SDs. GAM is {ndtr(-1.2):.1%}, MAM {ndtr(-1.2) - ndtr(-2):.1%} and SAM "
            f"{ndtr(-2):.1%}. GAM then rises to {ndtr(-0.8):.1%}.",
        ),
        Worksheet(
            "Quality",
            "Of 100 arms, 30 end in 0, 30 end in 5, and 5 end in each other digit. For each digit, "
            "square its distance from the expected 10 and divide by 10. Add these up, divide by 900, "
            "and take 100 times the square root. What does this score say about the team?",
            f"The digit preference is {digit_preference(digits, 0):.0f}, which is problematic. The "
            "team often rounds to 5 mm.",
        ),
        Worksheet(
            "Planning",
            "You expect a GAM of 12%, and want it to within 3 points. The design effect is 1.5 and "
            "non-response 5%. How many children? How many households, if each has 6 people and 18% of "
            "people are under five?\n\nn = design effect × p (1 − p) × (1.96 / e)² ÷ the share who "
            "respond. Only 0.9 of the under-fives are old enough.",
            f"1.5 × 0.12 × 0.88 × (1.96 / 0.03)² ÷ 0.95 gives {children} children. With 0.9 × 6 × 0.18 "
            f"in each, that is {households(children, 6, 0.18)} households.",
        ),
    ]


def _second_day() -> list[Worksheet]:
    before, after = (
        Level.of_count(np.array(x / 100), np.array(100), np.array(1), 99) for x in (7, 15)
    )
    distance = (after.angle - before.angle) / math.hypot(before.error, after.error)
    enrolled = 80_000 * 0.02 * 0.5
    k = 4800 / enrolled - 1
    return [
        Worksheet(
            "Watching an area",
            "Two rounds of 100 children, chosen at random, have 7 cases and then 15. Find their "
            "angles in radians, and how many SEs apart they are. An alarm takes 1.65, which chance "
            "alone gives one time in twenty. How many alarms for a rise would 40 calm areas raise in a "
            "round?\n\nThe angle is arcsin √p, and its variance is 1 / 4n. Variances add.",
            f"The angles are {before.angle:.3f} and {after.angle:.3f}, which are {distance:.2f} SEs "
            "apart, so there is an alarm. Calm areas would raise about 2.",
        ),
        Worksheet(
            "From prevalence to caseload",
            "A district has 80,000 children, a SAM of 2% and a coverage of 50%. How many are in the "
            "programme today? With a K of 1.6, how many will be treated in a year?",
            f"{enrolled:,.0f} today, and {enrolled * (1 + DEFAULT_K):,.0f} in a year.",
        ),
        Worksheet(
            "K and the order",
            "A district of 80,000 children, with a SAM of 2% and a coverage of 50%, admitted 4,800 in a "
            "year, at an even rate. Find its K. With a carton for each child, how many months would an "
            "order on a K of 1.6 have lasted?\n\nAdmissions = children × SAM × coverage × (1 + K).",
            f"K is {k:.0f}. The order lasts 12 × 2.6 / 6 = {12 * (1 + DEFAULT_K) / (1 + k):.1f} months.",
        ),
        Worksheet(
            "One district's year",
            "From January to December, 6,650 cartons must reach children, for a 90% chance of having "
            "enough. There are 1,200 in hand, and 5% of all cartons, those too, are lost on the way. "
            "How many do you request? Write the request in two sentences.",
            f"6,650 ÷ 0.95 − 1,200 = {6650 / 0.95 - 1200:,.0f} cartons. The request should give the "
            "period, and the chance of having enough.",
        ),
    ]


def worksheets() -> list[Worksheet]:
    """The eight sessions' problems, in order."""
    return [*_first_day(), *_second_day()]
