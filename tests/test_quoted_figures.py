"""The figures that the README, the guides and the summaries repeat agree with their source."""

import pandas as pd
import pytest
from saved_tables import run_notebook

from malnut.burden import back_test, programme_events
from malnut.evidence import nigeria, stored
from malnut.evidence.validation import overall, source_of
from malnut.programmes import read_programme
from malnut.resources import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")


def words(name):
    return " ".join((ROOT / name).read_text("utf-8").replace("\n# ", "\n").split())


README, GUIDE = words("README.md"), words("book/which_method.md")
BAYES = stored("bayes").query("oedema and admitted")


def percent_range(shares):
    return f"{100 * shares.min():.0f} to {shares.max():.0%}"


def test_the_agreement_with_r():
    logit, default = stored("software").query("software == 'R survey'")["largest_difference"]
    assert logit < 1e-6 and "to 1e-6" in README
    assert f"by up to {100 * default:.1f} percentage points" in README


def test_the_coverage_of_bayes():
    table = pd.concat(overall(rows) for _, rows in BAYES.groupby("index"))
    gam, sam = (table[table["indicator"] == name] for name in ("gam", "sam"))
    assert f"GAM {percent_range(gam['coverage'])} of the time" in README
    assert f"SAM {percent_range(sam['coverage'])} of the time" in README
    assert f"only {sam['worst_coverage'].min():.0%} of the time" in README
    assert BAYES["survey"].map(source_of).nunique() == 12
    assert "twelve public sources" in README and "twelve public sources" in GUIDE


def test_bayes_beside_the_other_methods():
    for _, rows in BAYES.query("indicator == 'gam'").groupby("index"):
        assert (overall(rows)[["against_classic", "against_probit"]] < 1).all(axis=None)
    muac = BAYES.query("indicator == 'gam' and index == 'muac'")
    errors = muac.groupby(muac["survey"].map(source_of))[["mse_probit", "mse_bayes"]].mean()
    better = (errors["mse_probit"] < errors["mse_bayes"]).sum()
    assert f"PROBIT did better in {better} of the {len(errors)} that have it" in GUIDE


def test_a_small_estimate_of_sam():
    rows = stored("calibration").query(
        "sample_size == 50 and method == 'bayes' and band == 'under 1%'"
    )
    assert (rows["truth"] / rows["estimate"]).round().tolist() == [2, 2]
    assert "about twice as high" in README


def test_the_detection_of_a_crisis():
    tables = run_notebook("surveillance")[1]
    rows = tables["detection"].query("n == 50").set_index("method")
    bayes = rows.loc["bayes"]
    assert f"within three rounds in {bayes['seen_by_3']:.0%} of areas" in README
    assert f"in {bayes['false_alarms']:.0%} of the rounds before it" in README
    assert "both methods often miss" in words("notebooks/surveillance.py")
    assert (rows["seen_by_1"] < 0.7).all()


def test_the_record_of_the_forecast():
    table = stored("forecasts")
    year, half = (table[table["months"] == months] for months in (12, 6))
    for rows, period in ((year, "12"), (half, "6")):
        assert (
            f"{rows['error'].min():.2f} to {rows['error'].max():.2f} over {period} months" in README
        )
    sudan, kenya = (year[year["country"] == name] for name in ("Sudan", "Kenya"))
    assert f"{percent_range(sudan['enough'])} of the time for Sudan's areas" in README
    assert f"{percent_range(kenya['enough'])} for Kenya's" in README
    assert f"Kenya's total it was enough {percent_range(kenya['total_enough'])}" in README
    assert f"its areas {percent_range(kenya['drought_enough'])}" in README
    assert table["drought_enough"].max() < 0.9, "the summary of Chapter 18 says so"


def test_the_rules_for_events():
    guide = words("book/order_files.md")
    assert programme_events.MONTHS_TO_CLOSE == 6 and "the last six months or more" in guide
    assert f"stayed there for {programme_events.MONTHS_TO_LAST} months" in guide


def test_the_forecasts_of_nigerias_caseload():
    test, page = back_test(read_programme(nigeria.PROGRAMME).periods), words("book/papers.md")
    assert (test["with_default_k"] / test["admissions"]).between(0.15, 0.25).all()
    assert "about a fifth" in page and f"of 2015 by {test['error'].iloc[-1]:.0%}" in page
