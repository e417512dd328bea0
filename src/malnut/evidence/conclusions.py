"""The papers' conclusions, each as quantities that must lie in a range."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import starmap
from typing import NamedTuple

import numpy as np
import pandas as pd

from malnut.arrays import Array
from malnut.studies.sources import SMALL, ScoresBySource, jackknife, outcome, together
from malnut.wording import number

#: How much larger Method I's typical error may be than Method II's, in percent, and be "similar".
SIMILAR = 20
NO_DATA = "no data"
#: A measure's label says which way a positive figure goes. A negative one is told the other way.
_OPPOSITES = {
    "too high": "too low",
    "more precise": "less precise",
    "raises": "lowers",
    "rises": "falls",
    "larger": "smaller",
    "higher": "lower",
    "narrower": "wider",
}


class Measure(NamedTuple):
    """A quantity in the form for ``jackknife``, and the range that a claim puts it in."""

    label: str
    values: Array
    low: float = -np.inf
    high: float = np.inf


#: A claim in words, the rows that it is about, and its test.
Claim = tuple[str, str, Callable[[ScoresBySource], list[Measure]]]


def _bias(scores: ScoresBySource, method: str = "probit") -> Array:
    return scores.mean("bias", indicator="gam", method=method)


def _overestimates(scores: ScoresBySource) -> list[Measure]:
    return [Measure("PROBIT is too high by", _bias(scores), low=0)]


def _small_bias(scores: ScoresBySource) -> list[Measure]:
    return [Measure("PROBIT is too high by", _bias(scores), -SMALL, SMALL)]


def _loses_its_lead(indicator: str, scores: ScoresBySource) -> list[Measure]:
    def lead(n: int) -> Array:
        precision = partial(scores.agreement, indicator=indicator, sample_size=n)
        return precision(method="classic") - precision(method="probit")

    first, last = scores.sizes[0], scores.sizes[-1]
    return [
        Measure(f"with {first} children PROBIT is more precise by", lead(first), low=0),
        Measure(f"with {last} children PROBIT is more precise by", lead(last), high=0),
    ]


def _transforming_changes_little(scores: ScoresBySource) -> list[Measure]:
    return [
        Measure(
            "the transformation raises the estimate by",
            _bias(scores, "probit-boxcox") - _bias(scores),
            -SMALL,
            SMALL,
        )
    ]


def _unit_sd_is_worse(scores: ScoresBySource) -> list[Measure]:
    extra = abs(_bias(scores, "probit-median")) - abs(_bias(scores))
    return [Measure("the bias with an SD of 1 is larger by", extra, low=0)]


def _oedema_changes_little(scores: ScoresBySource) -> list[Measure]:
    bias = partial(scores.mean, "bias", indicator="sam", method="probit")
    return [
        Measure(
            "relative to the truth, oedema raises PROBIT's SAM by",
            bias(oedema=True) - bias(oedema=False),
            -SMALL,
            SMALL,
        )
    ]


def _narrower(method: str, scores: ScoresBySource) -> list[Measure]:
    width = partial(scores.mean, "half_width", indicator="gam")
    leads = {
        n: width(method="classic-logit", sample_size=n) - width(method=method, sample_size=n)
        for n in scores.sizes
    }
    least = min(leads, key=lambda n: leads[n][0])
    label = f"with {least} children (the worst size for PROBIT), its interval is narrower by"
    return [Measure(label, leads[least], low=0)]


def _covers_better_than(method: str, scores: ScoresBySource) -> list[Measure]:
    coverage = partial(scores.mean, "coverage", indicator="sam", sample_size=scores.sizes[0])
    return [
        Measure(
            "Method II's coverage is higher by",
            coverage(method="probit") - coverage(method=method),
            low=0,
        )
    ]


def _coverage_falls(scores: ScoresBySource) -> list[Measure]:
    coverage = partial(scores.mean, "coverage", indicator="gam", method="probit")
    change = coverage(sample_size=scores.sizes[-1]) - coverage(sample_size=scores.sizes[0])
    return [Measure("coverage rises by", change, high=0)]


def _methods_alike(scores: ScoresBySource) -> list[Measure]:
    error = partial(scores.rmse, indicator="gam", sample_size=scores.sizes[-1])
    extra = 100 * (error(method="probit-fixed-sd") / error(method="probit") - 1)
    return [Measure("as a percentage, Method I's error is larger by", extra, -SIMILAR, SIMILAR)]


def _count_is_biased(scores: ScoresBySource) -> list[Measure]:
    bias = scores.mean(
        "bias_with_interval", indicator="gam", method="classic-logit", sample_size=scores.sizes[0]
    )
    return [Measure("the count is too high by", bias, low=0)]


_MUAC, _WHZ = (f"oedema and index == '{index}'" for index in ("muac", "whz"))
_ALL = "sample_size > 0"
DALE: list[Claim] = [
    ("PROBIT overestimates GAM by MUAC", _MUAC, _overestimates),
    ("PROBIT's bias for GAM by WHZ is small", _WHZ, _small_bias),
    (
        "For GAM by MUAC, PROBIT is more precise only in small samples",
        _MUAC,
        partial(_loses_its_lead, "gam"),
    ),
    (
        "For GAM by WHZ, PROBIT is more precise only in small samples",
        _WHZ,
        partial(_loses_its_lead, "gam"),
    ),
    (
        "For SAM by WHZ, PROBIT is more precise only in small samples",
        _WHZ,
        partial(_loses_its_lead, "sam"),
    ),
    ("Transforming changes little, by MUAC", _MUAC, _transforming_changes_little),
    ("Transforming changes little, by WHZ", _WHZ, _transforming_changes_little),
    ("The median with an SD of 1 is worse", _WHZ, _unit_sd_is_worse),
    ("Oedema changes little, by MUAC", "index == 'muac'", _oedema_changes_little),
]
FRISON: list[Claim] = [
    ("PROBIT overestimates GAM", _ALL, _overestimates),
    (
        "Method II's interval for GAM is narrower than the count's at every size",
        _ALL,
        partial(_narrower, "probit"),
    ),
    (
        "Method I's interval for GAM is narrower than the count's at every size",
        _ALL,
        partial(_narrower, "probit-fixed-sd"),
    ),
    (
        "For SAM at the smallest size, Method II covers better than a logit interval",
        _ALL,
        partial(_covers_better_than, "classic-logit"),
    ),
    (
        "For SAM at the smallest size, Method II covers better than a Wald interval",
        _ALL,
        partial(_covers_better_than, "classic-wald"),
    ),
    (
        "Not a claim of the paper: Method II also covers better than this book's classic interval",
        _ALL,
        partial(_covers_better_than, "classic"),
    ),
    ("Method II's coverage of GAM falls as the sample grows", _ALL, _coverage_falls),
    ("Methods I and II do about as well, at the largest size", _ALL, _methods_alike),
    (
        "In the smallest samples the count is too high, if samples with no case are left out",
        _ALL,
        _count_is_biased,
    ),
]


def judge(claims: Sequence[Claim], study: pd.DataFrame) -> pd.DataFrame:
    """A row for each measure of each claim, from a study's table with a ``source`` column.

    ``outcome`` is the verdict on the whole claim. A claim with no rows to test it is left out.
    """
    parts = {about: study.query(about) for about in {about for _, about, _ in claims}}
    rows = []
    for claim, about, test in claims:
        if parts[about].empty:
            continue
        measures = test(ScoresBySource(parts[about]))
        found = [jackknife(measure.values) for measure in measures]
        verdict = together(outcome(f, m.low, m.high) for f, m in zip(found, measures, strict=True))
        surveys = parts[about]["survey"].nunique()
        rows += [
            (claim, verdict, m.label, *f, surveys) for f, m in zip(found, measures, strict=True)
        ]
    columns = "conclusion outcome measure estimate lower upper sources surveys"
    return pd.DataFrame(rows, columns=columns.split())


def measure_in_words(
    label: str, estimate: float, lower: float, upper: float, unit: str = ""
) -> str:
    """One measure, as a person would say it.

    >>> measure_in_words("the interval is narrower by", -1.96, -2.5, -1.4, " points")
    'The interval is wider by 1.96 points (1.40; 2.50).'
    """
    if estimate < 0 and (word := next((word for word in _OPPOSITES if word in label), "")):
        label, estimate, lower, upper = (
            label.replace(word, _OPPOSITES[word]),
            -estimate,
            -upper,
            -lower,
        )
    limits = "" if pd.isna(lower) else f" ({number(lower, 2)}; {number(upper, 2)})"
    return f"{label[0].upper()}{label[1:]} {number(estimate, 2)}{unit}{limits}."


def in_words(judged: pd.DataFrame) -> dict[str, str]:
    """Each conclusion's verdict with its figures, from the rows of ``judge``."""
    words = {}
    for claim, rows in judged.groupby("conclusion", sort=False):
        figures = rows[["measure", "estimate", "lower", "upper"]].itertuples(index=False)
        words[claim] = " ".join(
            [f"{rows['outcome'].iloc[0].capitalize()}.", *starmap(measure_in_words, figures)]
        )
    return words


def side_by_side(claims: Sequence[Claim], columns: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """A row for each claim, and a column for each set of verdicts in words."""
    return pd.DataFrame(
        {"Conclusion": claim} | {title: text.get(claim, NO_DATA) for title, text in columns.items()}
        for claim, _, _ in claims
    )


def verdicts(claims: list[Claim], summaries: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each claim's figures in each table from ``summarise``, in percentage points.

    A summary has lost the differences between its surveys, so it gives no verdict: use ``judge``.
    """
    columns = {}
    for title, summary in summaries.items():
        judged = judge(claims, summary.assign(survey="", source="", mse=summary["rmse"] ** 2))
        columns[title] = in_words(judged.assign(outcome="no verdict from averages alone"))
    return side_by_side(claims, columns)
