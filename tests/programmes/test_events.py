"""Crises, and the events in a programme's life, on synthetic exports whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from support import FIELD_CASES, programme_file
from support import monthly_export as export
from support import order_by_area as order
from support import order_warnings as warned

from malnut import InputError
from malnut.burden.admissions_forecast import Past
from malnut.burden.programme_events import Change
from malnut.burden.safety_margin import TOTAL
from malnut.burden.track_record import track_record
from malnut.evidence import programme_path
from malnut.programmes import plan_order, read_reporting

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

EXPORTS = FIELD_CASES / "exports"
SEASON = np.array([2, 2, 3, 4, 5, 7, 8, 7, 4, 3, 3, 2]) * 12 / 50


def noisy(*means, seed=1):
    return np.random.default_rng(seed).poisson(np.concatenate(means)).tolist()


def steady(mean, months):
    return np.full(months, mean)


def reported(**areas):
    """An export that has no row where a count is None."""
    return export(**areas).dropna().astype({"admissions": int})


def test_a_surge_fades_month_by_month_and_more_slowly_than_a_fall():
    def left(level):
        months = plan_order(export(A=[1000] * 48 + [level] * 6)).by_month().loc["A"].to_numpy()
        return (months - 1000) / (level - 1000)

    rise, fall = left(1600), left(625)
    assert rise[0] > 0.85 and rise[-1] > 0.6 and rise[:3].mean() > rise[3:6].mean()
    assert fall[0] > 0.4 and (fall[1:] < rise[1:] - 0.3).all()


def test_one_areas_rise_fades_sooner_than_everyones_and_raises_no_other_area():
    calm, surge = [300] * 54, [300] * 48 + [600] * 6
    others = dict.fromkeys("BCDEFG", calm)
    alone = order(export(A=surge, **others))["caseload"]
    together = order(export(A=surge, **dict.fromkeys(others, surge)))["caseload"]
    assert 3600 < alone["A"] < 0.9 * together["A"]
    assert alone["B"] == pytest.approx(3600, rel=0.02)


def test_kenyas_order_in_april_2017_says_that_a_crisis_has_begun():
    rows = pd.read_csv(programme_path("kenya"))
    plan = plan_order(rows.query("month < '2017-04'"))
    came = rows.query("'2017-04' <= month < '2018-04'")["admissions"].sum()
    total, said = plan.table.iloc[-1], " ".join(plan.cautions)
    assert "last three months had 9,685" in said and "forecasts were too low" in said
    assert total["last_12_months"] < total["caseload"] < came <= total["order"]
    latest = plan.track_record.iloc[-1]
    assert latest["months"] == 3 and latest["order"] < latest["admitted"] == 9685


def test_steady_programmes_seldom_get_a_warning_or_an_event():
    said = [
        warned(
            export(
                A=noisy(np.resize(300 * SEASON, 30 + seed), seed=seed),
                B=noisy(steady(40, 30 + seed), seed=seed),
                C=noisy(steady(8, 30 + seed), seed=seed),
            )
        )
        for seed in range(24)
    ]
    assert not any(said)


def test_an_unfinished_period_is_judged_on_its_months_so_far():
    past = Past(pd.DataFrame([[100.0] * 24 + [300.0] * 6], ["A"]))
    record = track_record(past, 12, unfinished=True).query("area == 'A'").set_index("start")
    assert record["months"].to_dict() == {12: 12, 15: 12, 18: 12, 21: 9, 24: 6, 27: 3}
    assert record.loc[24, ["admitted", "caseload"]].tolist() == pytest.approx([1800, 600])
    assert track_record(past, 12)["start"].max() == 18


def test_the_points_for_ordering_again_are_the_orders_share_of_the_season():
    plan = plan_order(export(A=np.resize(500 * SEASON, 36).round()))
    whole = plan.table["order"].iloc[-1]
    assert plan.reorder_points == pytest.approx({3: whole * 7 / 50, 6: whole * 23 / 50})
    assert list(plan_order(export(A=[500] * 36), months=6).reorder_points) == [3]


OTHER = noisy(steady(200, 48), seed=2)
#: Each export, its areas' true admissions in the next year, and the words that name the event.
EVENTS = {
    "opened": ({"A": noisy(steady(0, 36), steady(300, 12))}, {"A": 3600}, ""),
    "reopened": ({"A": noisy(steady(300, 30), steady(0, 12), steady(300, 6))}, {"A": 3600}, ""),
    "paused": ({"A": noisy(steady(300, 45), steady(0, 3))}, {"A": 3600}, "pause"),
    "closed": ({"A": noisy(steady(300, 40), steady(0, 8))}, {}, "stopped"),
    "grew": ({"A": noisy(steady(100, 30), steady(400, 18))}, {"A": 4800}, ""),
    "mistyped": ({"A": [*noisy(steady(300, 47)), 3000]}, {"A": 3600}, "3,000 in A in Dec 2023"),
    "mistyped earlier": ({"A": [*noisy(steady(300, 46)), 3000, 300]}, {"A": 3600}, "3,000 in A"),
    "unfinished": ({"A": [*noisy(steady(300, 47)), 90]}, {"A": 3600}, "A (Dec 2023)"),
    "split": (
        {"A": [300] * 42, "East": [None] * 42 + [200] * 6, "West": [None] * 42 + [100] * 6},
        {"East": 2400, "West": 1200},
        "A became East, West in Jul 2023",
    ),
    "split, with zeros": (
        {"A": [300] * 44 + [0] * 4, "East": [0] * 44 + [200] * 4, "West": [0] * 44 + [100] * 4},
        {"East": 2400, "West": 1200},
        "A became East, West",
    ),
    "split, keeping its name": (
        {"Bay": [300] * 42 + [180] * 6, "Bay West": [None] * 42 + [120] * 6},
        {"Bay": 2160, "Bay West": 1440},
        "Bay became Bay, Bay West",
    ),
    "merged": (
        {"A": [100] * 42, "C": [150] * 42, "Union": [None] * 42 + [250] * 6},
        {"Union": 3000},
        "A, C became Union",
    ),
}


@pytest.mark.parametrize("event", EVENTS)
def test_an_event_is_not_forecast_as_noise_and_widens_no_other_order(event):
    areas, truth, words = EVENTS[event]
    rows = reported(**areas, Other=OTHER)
    table = order(rows).drop(TOTAL)
    assert table["caseload"].dropna().to_dict() == pytest.approx(truth | {"Other": 2400}, rel=0.06)
    assert table["order"]["Other"] < 1.06 * order(export(Other=OTHER))["order"]["Other"]
    assert words in warned(rows)


def test_a_month_unfinished_everywhere_is_left_out_everywhere():
    rows = export(A=[300] * 35 + [180], B=[200] * 35 + [120], C=[100] * 35 + [70])
    assert order(rows)["caseload"][TOTAL] == pytest.approx(7200)
    assert "unfinished: A, B, C (Dec 2022)" in warned(rows)


def test_what_only_resembles_an_event_is_left_as_it_is():
    lean_season_only = np.resize([0, 0, 200, 200, 200, 200, 0, 0, 0, 0, 0, 0], 36).tolist()
    table = order(export(A=lean_season_only, B=[100] * 36))
    assert table["caseload"]["A"] == pytest.approx(800, rel=0.1)
    everyone_jumps = dict.fromkeys("ABC", [100] * 35 + [400])
    assert order(export(**everyone_jumps))["caseload"]["A"] > 2000
    new_and_unrelated = reported(A=[300] * 36, B=[None] * 30 + [300] * 6)
    assert order(new_and_unrelated)["caseload"][TOTAL] == pytest.approx(7200)
    drought = Past(pd.DataFrame([[100.0] * 24 + [300.0] * 12 + [120.0] * 6], ["A"]))
    assert not drought.history().events


def test_a_closed_area_with_a_survey_gets_an_order_and_a_split_one_does_not():
    def listed(*names):
        return pd.DataFrame(
            {"area": names, "population": 50_000, "prevalence": "2%", "coverage": 0.5}
        )

    closed = order(reported(**EVENTS["closed"][0], Other=OTHER), areas=listed("A", "Other"))
    assert closed["basis"]["A"] == "the other areas' K"
    rows, areas = reported(**EVENTS["split"][0]), listed("A", "East", "West")
    assert order(rows, areas=areas)["caseload"][TOTAL] == pytest.approx(3600)
    coming = read_reporting(areas.assign(prevalence="2% (1; 3)"), rows).programme.periods
    assert [period.area for period in coming if not period.admissions] == ["East", "West"]


def test_kenyas_renamed_sub_counties_are_recognised():
    past = plan_order(
        programme_file("kenya-admissions.xlsx"), columns={"area": "adm2"}
    ).evidence.past
    splits = [event for event in past.history().events if event.change is Change.SPLIT]
    ended = {past.counts.index[area] for event in splits for area in event.areas}
    assert {"Tana Delta", "Garbatula", "Banisa"} <= ended


def test_a_tiny_sites_absent_months_are_zeros_only_if_the_export_has_none():
    tiny = [1, None, None, 2, None, None] * 6
    assert order(reported(A=tiny, B=[200] * 36))["caseload"]["A"] == pytest.approx(6, abs=1.5)
    assert order(reported(A=tiny, B=[200] * 36, C=[0, 1] * 18))["caseload"]["A"] > 15


MONTHS = pd.period_range("2021-01", "2024-12", freq="M")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("heading", ["fiscal_year", "year"])
@pytest.mark.parametrize(("start", "named"), [(10, 1), (7, 1), (4, 0)])
@pytest.mark.parametrize("length", [36, 29])
def test_a_financial_year_gives_the_order_of_its_calendar_months(
    step, heading, start, named, length
):
    months = MONTHS[start - 1 : start - 1 + length]
    rows = pd.DataFrame({"month": months.astype(str), "admissions": 100 + 5 * np.arange(length)})
    label = months.year - (months.month < start) + named
    financial = rows.assign(month=months.strftime("%b"), **{heading: label})[::step]
    pd.testing.assert_frame_equal(
        plan_order(financial).evidence.past.counts, plan_order(rows).evidence.past.counts
    )
    assert "financial year" in warned(financial)


def test_a_financial_year_in_no_order_is_refused_until_it_is_named():
    rows = export(A=[100] * 24).rename(columns={"year": "FY"})
    with pytest.raises(InputError, match="fiscal year starts"):
        order(rows)
    assert order(rows, columns={"year": "FY"})["caseload"]["A"] == pytest.approx(1200)


@pytest.mark.parametrize(
    "labels", [("Target", "Achieved"), ("Planned", "Actual"), ("Cible", "Réalisé")]
)
@pytest.mark.parametrize("places", ["A", "AB"])
def test_targets_are_not_admissions(labels, places):
    rows = pd.concat(
        export(**dict.fromkeys(places, [count] * 24)).assign(kind=label)
        for count, label in zip((150, 100), labels, strict=True)
    )
    assert order(rows)["last_12_months"]["A"] == 1200


def test_admissions_of_all_causes_are_refused_beside_sam_cases():
    wide = export(A=[900] * 24).assign(**{"SAM cases": 90})
    long = wide.melt(["district", "year", "month"], var_name="Data", value_name="Value")
    for rows in (wide, long):
        with pytest.raises(InputError, match="all causes"):
            order(rows)
        assert order(rows, columns={"admissions": "SAM cases"})["last_12_months"]["A"] == 1080
    in_treatment = export(A=[100] * 24).assign(**{"SAM cases": 250})
    assert order(in_treatment)["last_12_months"]["A"] == 1200


def test_the_advice_on_quarters_works():
    with pytest.raises(InputError) as refusal:
        order(EXPORTS / "dhis2_q.csv")
    (remedy,) = refusal.value.note.remedies
    assert order(**{remedy.name: EXPORTS / "dhis2_q.csv"})["last_12_months"]["Ambel"] == 1210


def test_the_worst_area_in_a_column_of_proportions_gets_its_order():
    table = order(areas=EXPORTS / "areas_worst_dropped.csv", coverage="50%", k=4)
    assert table["caseload"]["Dovik"] == pytest.approx(26_000 * 0.106 * 0.5 * 5)


def test_a_prevalence_without_limits_moves_the_order_as_a_usual_survey_would():
    files = {
        "admissions": EXPORTS / "plain_export.csv",
        "programme": EXPORTS / "earlier_survey.csv",
    }
    bare, limited = (order(**files, prevalence=p).loc["Ambel"] for p in ("1.4%", "1.4% (0.5; 3.1)"))
    assert bare["order"] == pytest.approx(limited["order"], rel=0.02)
    assert "has no limits" in warned(**files, prevalence="1.4%")


@pytest.mark.parametrize("stock", [None, 0, 800])
def test_nothing_is_bought_for_children_who_found_an_empty_store(stock):
    rows = export(A=[300] * 36)
    plan = plan_order(rows, lead_time=6, stock=stock)
    assert plan.request == pytest.approx(plan_order(rows).request, rel=0.03)
    assert "does not fill that gap" in plan.cautions[0]


def test_a_new_programme_finds_its_existing_cases_when_the_delivery_comes():
    figures = {"population_size": 50_000, "prevalence": "2%", "coverage": "50%", "k": 4}
    assert plan_order(**figures, lead_time=6, stock=0).request == pytest.approx(2500, abs=1)


def test_a_crisis_that_the_admissions_and_a_survey_both_show_is_counted_once():
    earlier = pd.DataFrame({"area": ["A"], "year": 2023, "prevalence": "2% (1.95; 2.05)"})

    def expected(last_months, **survey):
        rows = export(A=[300] * 44 + [last_months] * 4)
        return order(rows, programme=earlier, months=6, **survey)["caseload"]["A"]

    tripled = {"prevalence": "6% (5.9; 6.1)"}
    assert expected(300, **tripled) == pytest.approx(3 * 1800, rel=0.01)
    assert 3 * 1800 <= expected(900, **tripled) < 4 * 1800
    assert expected(900, prevalence="3% (2.9; 3.1)") == pytest.approx(expected(900))
