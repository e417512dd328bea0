"""The chapters on forecasting teach what the library does, and order by one rule."""

import re

import numpy as np
import pandas as pd
import pytest
from support import run_cells

import malnut
from malnut.burden.admissions_level import USUAL_FADING
from malnut.evidence.forecast_validation import against_simple_rules, early_warnings
from malnut.evidence.public_results import stored
from malnut.files.months import month_label
from malnut.programmes import plan_order
from malnut.publish.chapters import all_chapters

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")


def variables_of(name, **parameters):
    """Run a chapter, and return its variables, with its page as ``html``."""
    found = {}
    last = {"cell_type": "code", "source": "keep(globals())", "metadata": {}}
    with pytest.MonkeyPatch.context() as patch:
        cells = [*all_chapters()[name].notebook().cells, last]
        html = run_cells(cells, patch, parameters | {"keep": found.update})
    return found | {"html": html}


@pytest.fixture(scope="module")
def chapter():
    return variables_of("forecasting")


def test_the_printed_fading_factors_are_those_of_the_library():
    text = "\n".join(cell.source for cell in all_chapters()["forecasting"].notebook().cells)
    rows = np.array(re.findall(r"\| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", text), float)
    sums = [[f, *(f * (1 - f**n) / (1 - f) for n in (6, 12))] for f in USUAL_FADING]
    assert rows == pytest.approx(np.array(sums), abs=0.005)


@pytest.mark.parametrize("months", [6, 12])
@pytest.mark.parametrize("last", [[130, 150, 170], [90, 70, 60]])
def test_the_equations_give_the_librarys_forecast_where_there_is_no_season(chapter, last, months):
    counts = [100] * 8 + last
    dates = pd.period_range("2024-01", periods=len(counts), freq="M").astype(str)
    plan = plan_order(pd.DataFrame({"month": dates, "admissions": counts}), months=months)
    by_hand = chapter["forecast"](counts, months)
    assert plan.by_month().sum().to_numpy() == pytest.approx(by_hand)
    scale = chapter["scale"](12 * by_hand.sum() / months) * (12 / months) ** 0.15
    scale *= (12 / len(counts)) ** 0.25
    assert plan.request == pytest.approx(chapter["cartons"](by_hand.sum(), scale), rel=0.01)


def test_a_rise_is_divided_into_a_widespread_and_a_local_part_as_the_chapter_says(chapter):
    counts = {"Risen": [100] * 8 + [150, 200, 250], "Steady": [300] * 11}
    dates = pd.period_range("2024-01", periods=11, freq="M").astype(str)
    export = pd.concat(
        pd.DataFrame({"district": name, "month": dates, "admissions": own})
        for name, own in counts.items()
    )
    usual, recent = (
        np.array([chapter["level"](y, a) for y in counts.values()]) for a in (0.03, 0.5)
    )
    widespread = min(recent[0], recent.sum() / usual.sum() * usual[0]) - usual[0]
    by_hand = 12 * usual[0] + 10.55 * widespread + 3.73 * (recent[0] - usual[0] - widespread)
    assert malnut.order(export)["caseload"].iloc[0] == pytest.approx(by_hand, rel=1e-3)


def test_the_real_example_by_hand_is_close_to_the_library(chapter):
    result = chapter["result"]
    assert chapter["expected"] == pytest.approx(result["caseload"], rel=0.02)
    with_own_scale = chapter["cartons"](result["caseload"], chapter["own_scale"])
    assert with_own_scale == pytest.approx(result["order"], abs=5)
    assert chapter["own_scale"] > chapter["scale"](chapter["expected"])


@pytest.mark.parametrize("stock", [0, 2000, 8000])
def test_the_equation_for_a_lead_time_gives_the_librarys_request(chapter, stock):
    request = plan_order(chapter["turkana"], lead_time=3, stock=stock).request
    assert request == pytest.approx(chapter["after"] - max(stock - chapter["before"], 0), abs=1)


def test_the_measured_warnings_are_those_that_an_order_would_have_given(chapter):
    reports = pd.read_csv(chapter["programme_path"]("kenya"))
    plan, later = chapter["april"], reports.query("month > '2017-03'").groupby("county")
    rows = early_warnings("kenya").query("start == 2017 * 12 + 3").set_index("area")
    table, monthly = plan.table.set_index("area"), plan.by_month().cumsum(axis=1)
    assert rows["warned"].nunique() == rows["short"].nunique() == 2
    for county, row in rows.iterrows():
        admitted = later.get_group(county)["admissions"].cumsum().to_numpy()
        points = monthly.loc[county] * table.at[county, "order"] / table.at[county, "caseload"]
        assert row["short"] == (admitted[11] > table.at[county, "order"])
        assert row["warned"] == (admitted[2] > points[2] or admitted[5] > points[5])


def test_the_cost_is_compared_with_last_year_plus_a_fifth():
    record = pd.DataFrame({"admitted": [100, 140], "last_year": 100, "order": [130, 135]})
    assert against_simple_rules(record) == pytest.approx(
        {"cost_plus_20": (30 + 9 * 5) / (20 + 9 * 20), "plus_20_enough": 0.5, "plus_50_enough": 1}
    )


def test_the_stored_scores_support_what_the_chapter_concludes():
    scores = stored("forecasts")
    kenya, states = scores.query("country == 'Kenya'"), scores.query("areas == 'states'")
    assert (states["cost_plus_20"] > 1).all() and (states["cost"] < 1).all()
    assert (kenya["plus_20_enough"] < 0.7).all() and (kenya["total_enough"] < 0.9).all()
    assert (kenya["drought_error"] < 1).all() and (kenya["drought_enough"] < 0.8).all()
    errors = scores.groupby("months")["error"].mean()
    assert errors[6] < errors[12] < 1


@pytest.mark.parametrize("seed", [1, 2])
def test_river_orders_from_its_admissions_for_the_months_that_the_story_names(seed):
    river = variables_of("case_study", seed=seed)
    plan = river["plan"]
    assert month_label(plan.evidence.past.counts.columns[-1]) == "Dec 2024"
    assert river["rounds"]["month"].max() == "2024-12"
    assert river["programme"]["period"].max() == 2024
    assert plan.areas[0].basis == "past admissions and new figures"
    order = malnut.order(river["export"], survey=river["december"], **river["settings"])
    assert f"please send {order['order'].iloc[-1]:,.0f} cartons" in river["html"]

    figures, k = river["area"].figures, river["k"].estimate
    cases = 70_000 * figures.prevalence.estimate * figures.coverage.estimate
    assert river["steps"].iloc[-1] == pytest.approx(cases * (1 + k / 2))
    assert river["steps"].diff().iloc[-1] == pytest.approx(cases / 2)
    assert not re.search(r"\bnan\b", river["html"], re.IGNORECASE)
