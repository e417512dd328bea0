"""The papers' conclusions, each as a test on a study's summary."""

from collections.abc import Callable, Mapping

import pandas as pd

from malnut.studies.scores import last_lead

Verdict = tuple[bool, str]
Claim = tuple[str, str, Callable[[pd.DataFrame], Verdict]]


def _mean(summary: pd.DataFrame, column: str, indicator: str, method: str) -> float:
    """A score in points, averaged over the sample sizes."""
    rows = summary[(summary["indicator"] == indicator) & (summary["method"] == method)]
    return 100 * float(rows[column].mean())


def _overestimates(summary: pd.DataFrame) -> Verdict:
    bias = _mean(summary, "bias", "gam", "probit")
    return bias > 2 * _mean(summary, "bias_mc", "gam", "probit"), f"bias {bias:+.2f}"


def _small_bias(summary: pd.DataFrame) -> Verdict:
    bias = _mean(summary, "bias", "gam", "probit")
    return abs(bias) < 0.5, f"bias {bias:+.2f}"


def _loses_its_lead(indicator: str) -> Callable[[pd.DataFrame], Verdict]:
    def test(summary: pd.DataFrame) -> Verdict:
        lead = last_lead(summary[summary["indicator"] == indicator], "agreement")
        return 0 < lead < summary[
            "sample_size"
        ].max(), f"leads to n = {lead}" if lead else "never leads"

    return test


def _transforming_changes_little(summary: pd.DataFrame) -> Verdict:
    gap = _mean(summary, "bias", "gam", "probit-boxcox") - _mean(summary, "bias", "gam", "probit")
    return abs(gap) < 0.5, f"moves bias by {gap:+.2f}"


def _unit_sd_is_worse(summary: pd.DataFrame) -> Verdict:
    fixed, own = (_mean(summary, "bias", "gam", method) for method in ("probit-median", "probit"))
    return abs(fixed) > abs(own), f"bias {fixed:+.2f}"


def _oedema_changes_little(summary: pd.DataFrame) -> Verdict:
    counted, left_out = (
        _mean(summary[summary["oedema"] == flag], "bias", "sam", "probit") for flag in (True, False)
    )
    return abs(counted - left_out) < 0.5, f"moves SAM's bias by {counted - left_out:+.2f}"


def _narrower(method: str) -> Callable[[pd.DataFrame], Verdict]:
    def test(summary: pd.DataFrame) -> Verdict:
        gam = summary[summary["indicator"] == "gam"]
        lead = last_lead(gam, "half_width", method)
        return lead == gam["sample_size"].max(), f"to n = {lead}" if lead else "never"

    return test


def _covers_better_than(method: str) -> Callable[[pd.DataFrame], Verdict]:
    def test(summary: pd.DataFrame) -> Verdict:
        smallest = summary[summary["sample_size"] == summary["sample_size"].min()]
        curve, count = (_mean(smallest, "coverage", "sam", name) for name in ("probit", method))
        return curve > count, f"{curve:.0f}% against {count:.0f}%"

    return test


def _coverage_falls(summary: pd.DataFrame) -> Verdict:
    ends = (
        summary[summary["sample_size"] == n] for n in summary["sample_size"].agg(["min", "max"])
    )
    first, last = (_mean(end, "coverage", "gam", "probit") for end in ends)
    return last < first, f"{first:.0f}% to {last:.0f}%"


def _methods_alike(summary: pd.DataFrame) -> Verdict:
    largest = summary[summary["sample_size"] == summary["sample_size"].max()]
    fixed, own = (_mean(largest, "rmse", "gam", method) for method in ("probit-fixed-sd", "probit"))
    return fixed < 1.2 * own, f"typical errors {fixed:.1f} and {own:.1f}"


def _count_is_biased(summary: pd.DataFrame) -> Verdict:
    smallest = summary[summary["sample_size"] == summary["sample_size"].min()]
    bias, error = (_mean(smallest, column, "gam", "classic") for column in ("bias", "bias_mc"))
    return bias > 3 * error, f"bias {bias:+.2f}"


#: Each claim in words, the rows that it is about, and its test.
DALE: list[Claim] = [
    ("PROBIT overestimates GAM by MUAC", "oedema and index == 'muac'", _overestimates),
    ("Its bias for GAM by WHZ is small", "oedema and index == 'whz'", _small_bias),
    (
        "For GAM by MUAC it leads only in small samples",
        "oedema and index == 'muac'",
        _loses_its_lead("gam"),
    ),
    ("For GAM by WHZ likewise", "oedema and index == 'whz'", _loses_its_lead("gam")),
    ("For SAM by WHZ likewise", "oedema and index == 'whz'", _loses_its_lead("sam")),
    ("Transforming changes little", "oedema", _transforming_changes_little),
    ("The median with an SD of 1 is worse", "oedema and index == 'whz'", _unit_sd_is_worse),
    ("Oedema changes little, by MUAC", "index == 'muac'", _oedema_changes_little),
]
FRISON: list[Claim] = [
    ("PROBIT overestimates GAM", "surveys > 0", _overestimates),
    ("Its interval is narrower than the count's at every size", "surveys > 0", _narrower("probit")),
    ("So is that of Method I", "surveys > 0", _narrower("probit-fixed-sd")),
    (
        "For SAM at the smallest size it covers better than a Wald interval",
        "surveys > 0",
        _covers_better_than("classic-wald"),
    ),
    (
        "The same, against this book's classic interval",
        "surveys > 0",
        _covers_better_than("classic"),
    ),
    ("Its coverage falls as the sample grows", "surveys > 0", _coverage_falls),
    ("Methods I and II do about as well, at the largest size", "surveys > 0", _methods_alike),
    ("Counting is biased upwards in the smallest samples", "surveys > 0", _count_is_biased),
]


def verdicts(claims: list[Claim], summaries: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Whether each claim holds in each summary, with the evidence in percentage points."""
    rows = []
    for claim, about, test in claims:
        row = {"Conclusion": claim}
        for title, summary in summaries.items():
            row[title] = "no data"
            if len(part := summary.query(about)):
                holds, evidence = test(part)
                row[title] = f"{'Yes' if holds else 'No'}: {evidence}"
        rows.append(row)
    return pd.DataFrame(rows)
