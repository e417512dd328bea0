import pytest

from malnut.evidence import patterns, software
from malnut.evidence.scorecard import (
    DIFFERS,
    PATTERN,
    REPRODUCED,
    disagreements,
    pattern_tally,
    scorecard,
)
from malnut.published import published
from malnut.resources import DATA
from malnut.studies.sources import AcrossSources

# The columns of each printed table that hold results; the rest are labels or inputs.
RESULTS = {
    "bulti_coverage_surveys": "printed",
    "bulti_other_studies": "lower upper",
    "bulti_programme": "",
    "bulti_results": "estimate lower upper",
    "dale_bias": "true_minus_estimate_points",
    "dale_database": "percent",
    "frison_classification": "percent",
    "frison_coverage": "coverage_percent",
    "frison_database": "printed",
    "frison_regression": "coefficient lower upper p",
    "frison_text": "points",
    "fritsch_costs": "ram_op_printed smart_printed difference_printed",
    "fritsch_means": "smart smart_lower smart_upper ram ram_lower ram_upper "
    "difference lower upper z p precision",
    "fritsch_prevalence": "smart smart_half_width ram ram_half_width",
    "fritsch_results": "estimate",
}


@pytest.fixture(scope="module")
def card():
    return scorecard()


def test_every_printed_number_is_on_the_card_once(card):
    # later_k has other authors' values, which the book uses and does not reproduce.
    assert {*RESULTS, "later_k"} == {path.stem for path in (DATA / "published").glob("*.csv")}
    printed = [
        cell
        for name, columns in RESULTS.items()
        for cell in published(name, as_text=True)[columns.split()].to_numpy().ravel()
        if cell
    ]
    assert sorted(card["printed"]) == sorted([*printed, "1.26", "681600"])
    assert not card.duplicated(["paper", "table", "quantity"]).any()


def test_no_reproduced_number_has_drifted(card):
    exact = card["reason"] == ""
    assert (card.loc[exact, "status"] == REPRODUCED).all()
    assert (exact & (card["table"] == "Table 3") & (card["paper"] == "Fritsch et al.")).sum() == 43
    assert card.loc[card["status"].isin([REPRODUCED, DIFFERS, PATTERN]), "ours"].notna().all()


def test_rounding_is_no_difference_but_a_misprint_is(card):
    status = card.set_index("quantity")["status"]
    assert status["K, 2015, upper limit"] == status["Caseload with pooled K, 2015"] == REPRODUCED
    assert status["Dietary diversity, Ethiopia, p"] == REPRODUCED  # 0.1510 for 0.15109
    assert status["Bootstrap K, 2015, lower limit"] == status["Global burden (millions)"] == DIFFERS
    assert not card.loc[card["status"] == DIFFERS, "reason"].str.contains("are rounded").any()


@pytest.mark.parametrize(
    ("ours", "result"),
    [
        (AcrossSources(0.9, 0.6, 1.2, 30), patterns.AGREES),
        (AcrossSources(-0.1, -0.4, 0.2, 30), patterns.DISAGREES),
        (AcrossSources(0.8, 0.1, 1.5, 30), patterns.UNDECIDED),
        (AcrossSources(0.8, 0.7, 0.9, 4), patterns.UNDECIDED),
    ],
)
def test_agreement_can_fail(ours, result):
    assert patterns.compare(0.8, ours, "bias") == result


def test_every_number_in_pattern_is_compared_and_every_failure_listed(card):
    results = card.filter(regex="^pattern")
    assert results.shape[1] == 3
    assert list(results.isin(patterns.RESULTS).all(axis=1)) == list(card["status"] == PATTERN)
    failures = (results == patterns.DISAGREES).sum().sum()
    assert (
        disagreements(card)["disagree"].sum() == pattern_tally(card)["Disagrees"].sum() == failures
    )


def test_a_study_that_gives_dales_own_figures_is_set_against_the_right_rows():
    printed = published("dale_bias")
    study = printed.assign(bias=-printed["true_minus_estimate_points"] / 100, oedema=True)
    ours = [found.estimate for *_, found in patterns._dale(study.iloc[::-1])]
    assert ours == pytest.approx(list(printed["true_minus_estimate_points"]))


def test_the_comparison_with_anthro():
    assert software.with_anthro()[2:4] == (432, 0)
