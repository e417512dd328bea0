"""The building blocks from which the questionnaire's indicators are defined."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from malnut.arrays import Array

Answers = Mapping[str, Array]


@dataclass(frozen=True)
class Rule:
    """A number for each person, from the answers to some questions. NaN means "does not apply"."""

    questions: frozenset[str]
    compute: Callable[[Answers], Array]
    is_share: bool = True

    def between(self, low: float, high: float) -> "Rule":
        """Whether the number is from ``low`` to ``high``, both included."""
        return _combine(lambda x: np.where(np.isnan(x), np.nan, (low <= x) & (x <= high)), self)

    def among(self, asked: "Rule") -> "Rule":
        """This rule for the people for whom ``asked`` is true, and NaN for everyone else."""
        return _combine(lambda x, kept: np.where(kept == 1, x, np.nan), self, asked)

    def __and__(self, other: "Rule") -> "Rule":
        return _combine(np.minimum, self, other)

    def __or__(self, other: "Rule") -> "Rule":
        return _combine(np.maximum, self, other)

    def __invert__(self) -> "Rule":
        return _combine(lambda x: 1 - x, self)


def _combine(how: Callable[..., Array], *rules: Rule, is_share: bool = True) -> Rule:
    questions = frozenset().union(*(rule.questions for rule in rules))
    return Rule(
        questions, lambda answers: how(*(rule.compute(answers) for rule in rules)), is_share
    )


def answered(questions: str, *codes: int) -> Rule:
    """Whether any of the questions, separated by spaces, has one of these answers."""
    names = questions.split()
    return Rule(
        frozenset(names),
        lambda answers: np.isin([answers[name] for name in names], codes).any(axis=0).astype(float),
    )


def yes(questions: str) -> Rule:
    """Whether any of the questions is answered 1. Every other answer counts as no."""
    return answered(questions, 1)


def value(question: str, *, is_share: bool = False) -> Rule:
    """The answer itself."""
    return Rule(frozenset([question]), lambda answers: answers[question], is_share)


def total(*rules: Rule) -> Rule:
    """The sum of several rules."""
    return _combine(lambda *parts: np.sum(parts, axis=0), *rules, is_share=False)


def score(questions: str, points: Mapping[int, int]) -> Rule:
    """The sum of the points for each question's answer. An answer that is not listed scores 0."""
    names = questions.split()
    return Rule(
        frozenset(names),
        lambda answers: np.sum(
            [
                (answers[name] == code) * float(worth)
                for name in names
                for code, worth in points.items()
            ],
            axis=0,
        ),
        is_share=False,
    )
