import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import public_file, read_quietly, survey_of

from malnut.published import reference
from malnut.quality.curve_fit import heaping, probit_verdict
from malnut.quality.plausibility_checks import plausibility, plausibility_by
from malnut.surveys.synthetic import Shape, synthetic_children


def checks(survey):
    return plausibility(survey).set_index("check")


@pytest.mark.parametrize("row", list(reference("quality").itertuples()), ids=lambda row: row.file)
def test_equals_nipntk(row):
    ours = checks(read_quietly(public_file(row.file)))
    for name in ("dps_muac", "dps_weight", "dps_height"):
        assert round(ours["value"][name], 2) == getattr(row, name)
    for name in ("age_ratio", "whz_skewness", "whz_kurtosis"):
        assert ours["value"][name] == pytest.approx(getattr(row, name), abs=1e-7)


def test_clustering_equals_scipys_test_of_homogeneity():
    frame = synthetic_children(icc=0.3)
    expected = stats.chi2_contingency(pd.crosstab(frame["cluster"], frame["muac"] < 125))
    row = checks(read_quietly(frame)).loc["muac_dispersion"]
    assert (row["value"], row["p"]) == pytest.approx(
        (expected.statistic / expected.dof, expected.pvalue)
    )


def test_flags_count_the_impossible_and_the_outlying():
    ours = checks(survey_of(whz=[*np.linspace(-1.7, 1.7, 94).round(2), 4, 4, -4, 7, 8, -8]))
    assert (ours["value"]["whz_flagged"], ours["rating"]["whz_flagged"]) == (
        pytest.approx(6),
        "acceptable",
    )
    assert ours["rating"]["whz_sd_unflagged"] == "excellent"


def test_the_team_that_rounds_is_found():
    frame = synthetic_children(heaping=0).assign(team=lambda f: f["cluster"] % 3)
    frame.loc[frame["team"] == 2, "muac"] = 5 * (frame["muac"] / 5).round()
    by_team = plausibility_by(read_quietly(frame), "team").query("check == 'dps_muac'")
    assert list(by_team["rating"] == "problematic") == [False, False, True]


def test_heaping_at_the_cut_offs():
    assert list(heaping(survey_of(muac=[123, 124, 125, 125, 125, 126, 140])).iloc[0]) == [
        125,
        3,
        0.75,
    ]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({}, "PROBIT suits"),
        ({"muac": Shape(140, 13, 0.8)}, "lopsided"),
        ({"heaping": 0.5}, "end in 0 or 5"),
        ({"oedema": 0.04}, "cannot see oedema"),
        ({"clusters": 400, "muac": Shape(140, 13, 0, 2)}, "the curve puts"),
    ],
)
def test_the_verdict_names_the_fault(fault, words):
    survey = read_quietly(
        synthetic_children(**{"muac": Shape(140, 13), "heaping": 0, "oedema": 0} | fault)
    )
    suits, text = probit_verdict(survey, "muac")
    assert words in text and suits == (not fault)
