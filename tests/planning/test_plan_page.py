"""The short page that plans a survey."""

import re

import pandas as pd
import pytest
from saved_tables import CHAPTERS, run_notebook

from malnut.errors import InputError
from malnut.reports.plan_page import DEFAULTS
from malnut.surveys.synthetic import synthetic_children, synthetic_older


def run(name="survey_plan", **parameters):
    return run_notebook(name, **parameters)


@pytest.fixture
def villages(tmp_path):
    rows = pd.DataFrame({"village": [f"V{i}" for i in range(70)], "pop": range(900, 7900, 100)})
    rows.to_csv(path := tmp_path / "list.csv", index=False)
    return str(path)


def test_the_page_has_the_settings_of_its_chapter():
    defaults = CHAPTERS["survey_plan"].defaults()
    assert defaults == CHAPTERS["sample_size"].defaults() | {"title": None}
    assert DEFAULTS.items() <= defaults.items()


def test_the_page_and_the_chapter_agree(villages):
    given = {"prevalence": 0.12, "villages": villages, "household_size": 6, "under_five": 0.2}
    (html, page), (_, chapter) = run(**given), run("sample_size", **given)
    for name in ("plan", "villages"):
        pd.testing.assert_frame_equal(page[name], chapter[name])
    pd.testing.assert_frame_equal(page["villages_for_formula"], chapter["psus_by_size"])
    formula, likely = page["plan"].itertuples()
    assert formula.chance < 0.5 < 0.8 <= likely.chance
    assert formula.households == chapter["households"]["total"][0]
    assert len(page["villages"]) == likely.clusters
    assert f"These villages are for the plan of {likely.people:,} children" in html


def test_nothing_is_invented_and_every_default_is_named():
    html, tables = run(prevalence=0.15)
    assert set(tables) == {"plan", "assumptions"} and "example" not in html
    defaults = re.search("did we assume.*?</p>", html)[0]
    assert "15.0%" not in defaults
    assert all(text in defaults for text in ("2.0 percentage", "1.50", "5.0%", "30", "large"))
    assert "This is an example" in run()[0]


@pytest.mark.parametrize(("precision", "people"), [(0.03, 1000), (0.02, 1000), (0.02, 300)])
def test_a_small_camp_is_told_to_measure_everyone(villages, precision, people):
    html, tables = run(precision=precision, population_size=people, villages=villages)
    assert f"Measure all {people:,} children." in html and "without that interval" in html
    assert ("villages" in tables) == pd.notna(tables["plan"]["clusters"][1])


def test_a_village_that_cannot_fill_its_cluster_is_named(villages):
    assert "too few children" not in run(villages=villages, household_size=6, under_five=0.2)[0]
    assert "too few children" in run(villages=villages, household_size=6, under_five=0.02)[0]


def test_a_population_size_that_disagrees_with_the_list_is_a_caution(villages):
    given = {"villages": villages, "household_size": 6, "under_five": 0.2}
    everyone = pd.read_csv(villages)["pop"].sum()
    assert "list of villages implies" in run(population_size=everyone, **given)[0]
    assert "list of villages implies" not in run(population_size=everyone // 5, **given)[0]


def test_one_figure_for_households_is_refused():
    with pytest.raises(InputError, match="both their size"):
        run(household_size=6)


@pytest.mark.parametrize("population", ["children", "older"])
def test_a_plan_from_an_earlier_survey_speaks_only_of_the_count(population, tmp_path):
    rows = synthetic_children() if population == "children" else synthetic_older()
    rows.to_csv(path := tmp_path / "mine.csv", index=False)
    html, tables = run(survey=str(path), population=population, household_size=6, under_five=0.2)
    assert "PROBIT" not in html and "mine.csv" in html
    assert tables["assumptions"]["source"][0] == "The earlier survey"
    assert tables["plan"]["households"].notna().all() == (population == "children")


def test_the_survey_report_applies_no_finite_population_correction(tmp_path):
    """The plan's chances rest on this."""
    synthetic_children(20, 15).to_csv(path := tmp_path / "camp.csv", index=False)
    large, small = (
        run("survey_report", survey=str(path), population_size=size)[1] for size in (None, 400)
    )
    with_limits = [name for name, table in large.items() if "upper" in table]
    assert with_limits
    for name in with_limits:
        pd.testing.assert_series_equal(large[name]["upper"], small[name]["upper"])
