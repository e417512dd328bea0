"""The order, against programmes whose future is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import FIELD_CASES, REFUSED_EXPORTS, programme_file, public_file, read_quietly
from support import monthly_export as export
from support import order_by_area as order
from support import order_warnings as warned

import malnut
from malnut import InputError, MalnutWarning
from malnut.burden import areas_to_supply, plan, supplies
from malnut.burden.admissions_forecast import Past, Tuning
from malnut.burden.choose_forecast import believed
from malnut.burden.safety_margin import TOTAL
from malnut.burden.track_record import scores, track_record
from malnut.evidence import forecast_validation
from malnut.prevalence import exact_interval
from malnut.programmes import gather_areas, plan_order, read_programme, read_reporting

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

EXPORTS = FIELD_CASES / "exports"
EXPECTED = pd.read_csv(EXPORTS / "expected.csv").set_index("file")
SEASON = np.array([2, 2, 3, 4, 5, 7, 8, 7, 4, 3, 3, 2]) * 12 / 50


def years(admissions, **figures):
    table = {"area": "A", "year": range(2020, 2020 + len(admissions)), "admissions": admissions}
    return pd.DataFrame(
        table
        | {"population": 100_000, "prevalence": "2% (1; 3)", "coverage": "50% (40; 60)"}
        | figures
    )


@pytest.mark.parametrize("name", EXPECTED.index)
def test_field_cases(name):
    case = EXPECTED.loc[name]
    if name in REFUSED_EXPORTS:
        with pytest.raises(InputError, match=case.or_refuse_saying):
            malnut.order(EXPORTS / name)
        return
    table = malnut.order(EXPORTS / name)
    assert list(table) == [
        "area",
        "basis",
        "last_12_months",
        "caseload",
        "caseload_lower",
        "caseload_upper",
        "order",
    ]
    row = table.set_index("area").loc[case.area]
    assert table["area"].iloc[-1] == TOTAL and row["last_12_months"] == case.last_12_months
    assert row["caseload_lower"] < row["caseload"] < row["order"] < row["caseload_upper"]
    assert not row["caseload"] < case.caseload_at_least and not row["order"] > case.order_at_most


@pytest.mark.parametrize("months", [1, 3, 4.5, 12, 18])
@pytest.mark.parametrize("ends", [36, 41])
def test_a_steady_season_is_forecast_exactly_from_the_month_after_the_export(months, ends):
    counts = np.resize(500 * SEASON, 72)
    whole = int(months)
    truth = counts[ends : ends + whole].sum() + (months - whole) * counts[ends + whole]
    assert order(export(A=counts[:ends]), months=months)["caseload"]["A"] == pytest.approx(truth)


def test_a_running_programme_gets_its_share_of_a_year():
    rows = years([5000, None], months=[12, 3])
    assert order(programme=rows, months=3)["caseload"]["A"] == pytest.approx(1250)
    forecast = plan(read_programme(rows).periods).iloc[0]
    assert [forecast["estimate"], forecast["by_equation"]] == pytest.approx([1250, 1250])


def test_the_order_does_not_depend_on_the_width_of_a_survey_that_cancels():
    rough, fine = (
        order(programme=years([2500] * 5, prevalence=p)).loc["A"]
        for p in ("1.5% (0.7; 3.2)", "1.5% (1.4; 1.6)")
    )
    assert rough.equals(fine) and rough["caseload"] == pytest.approx(2500) and rough["order"] < 3200
    unsteady = order(programme=years([2500, 1200, 4200, 1500, 2500])).loc["A"]
    assert unsteady["order"] / unsteady["caseload"] > 1.3 * rough["order"] / rough["caseload"]


def test_steady_growth_is_carried_forward_and_a_fall_is_not():
    rising = 100 * 1.015 ** np.arange(60)
    table = order(export(A=rising[:48].round(), B=rising[::-1][:48].round()))
    assert table["caseload"]["A"] == pytest.approx(rising[48:].sum(), rel=0.05)
    assert table["caseload"]["B"] >= table["last_12_months"]["B"]


def test_a_new_area_orders_the_90_percent_point_of_its_own_distribution():
    table = order(programme=FIELD_CASES / "51_new_area.csv")
    periods = read_programme(FIELD_CASES / "51_new_area.csv").periods
    k = malnut.pool_k(
        malnut.burden.calibrate(past) for past in periods if past.admissions
    ).prediction
    rng, scale = (
        np.random.default_rng(1),
        np.log((1 + k.upper) / (1 + k.estimate)) / stats.t.ppf(0.975, 1),
    )
    ratios = np.clip(np.log1p(k.estimate) + scale * rng.standard_t(1, 200_000), 0, np.log(53))
    surveys = rng.normal(0, np.hypot(np.log(3.4 / 2), 0.1 / 0.48) / 1.96, 200_000)
    assert table["order"]["New"] == pytest.approx(
        np.quantile(960 * np.exp(ratios + surveys), 0.9), rel=0.02
    )
    assert table["order"][TOTAL] > table["order"].iloc[:-1].max()


def test_a_borrowed_k_suffices_about_as_often_as_it_says():
    rng, enough = np.random.default_rng(1), []
    for _ in range(150):
        admitted = 5000 * rng.lognormal(0, 0.4, 5)
        rows = pd.DataFrame(
            {"area": list("ABCDE"), "year": 2024, "admissions": [*admitted[:4].round(), None]}
        )
        rows = rows.assign(population=100_000, prevalence="2% (1.9; 2.1)", coverage="50%")
        enough.append(
            supplies(areas_to_supply(read_programme(rows).periods))["order"].item() >= admitted[4]
        )
    assert 0.85 <= np.mean(enough) <= 0.97


def test_noisy_new_surveys_do_not_inflate_the_total():
    rng, totals = np.random.default_rng(1), []
    for _ in range(12):
        cases = np.maximum(rng.binomial(400, 0.015, 60), 1)
        shares = [
            "{:.4%} ({:.4%}; {:.4%})".format(*p)
            for p in np.transpose([cases / 400, *exact_interval(cases, 400)])
        ]
        rows = pd.DataFrame(
            {"area": [f"D{i}" for i in range(30)] * 2, "year": np.repeat([2024, 2025], 30)}
        )
        rows = rows.assign(
            admissions=[3750] * 30 + [None] * 30,
            population=100_000,
            prevalence=shares,
            coverage="50%",
        )
        totals.append(order(programme=rows)["caseload"][TOTAL] / (30 * 3750))
    assert np.mean(totals) == pytest.approx(1, abs=0.05)


def test_a_change_is_believed_as_bayes_rule_says():
    rng = np.random.default_rng(1)
    true = 0.3 * rng.standard_t(4, 1_000_000)
    seen = true + rng.normal(0, 0.4, len(true))
    for change in (0.3, np.log(2), 1.5):
        assert believed(change, 0.16) == pytest.approx(
            true[abs(seen - change) < 0.03].mean(), abs=0.02
        )


def test_new_figures_move_the_forecast_as_far_as_their_precision_warrants():
    def moved(old="2% (1; 3)", **new):
        return order(programme=years([3000], prevalence=old), **new)["caseload"]["A"] / 3000

    assert moved(population_size=110_000) == pytest.approx(1.1)
    assert moved(coverage="75%") == pytest.approx(1.5)
    assert moved(prevalence="2% (1; 3)") == pytest.approx(1)
    assert 1.1 < moved(prevalence="4% (2; 6)") < 1.6
    assert moved("2% (1.95; 2.05)", prevalence="4% (3.9; 4.1)") == pytest.approx(2, rel=0.01)


def test_beside_an_export_a_row_for_the_year_to_come_holds_the_new_figures():
    rows = years([None] * 3, coverage=["50%", "50%", "60%"]).drop(columns="admissions")
    row = order(export(A=[250] * 24), programme=rows).loc["A"]
    assert row["caseload"] == pytest.approx(3600) and "new figures" in row["basis"]


@pytest.mark.parametrize(
    "bad",
    [
        {"population": [30_000, 300_000]},
        {"prevalence": ["2% (1; 3)", "high"]},
        {"coverage": ["50%", "140%"]},
    ],
)
def test_one_areas_bad_figures_withhold_no_order(bad):
    table = (
        pd.read_csv(FIELD_CASES / "48_one_area.csv")
        .loc[[0, 0]]
        .assign(area=["Ambel", "Borna"], **bad)
    )
    alone = order(EXPORTS / "new_cases.csv")
    pd.testing.assert_frame_equal(order(EXPORTS / "new_cases.csv", programme=table), alone)
    said = warned(EXPORTS / "new_cases.csv", programme=table)
    assert "Borna: K is -0.47, which is impossible" in said or "row 2" in said


def test_an_area_with_nothing_to_go_by_is_named_and_left_out_of_the_total():
    rows = pd.DataFrame({"area": ["A", "B"], "population": 10_000, "prevalence": ["2% (1; 3)", ""]})
    table = order(areas=rows, coverage="50%", k=4)
    assert np.isnan(table["order"]["B"]) and table["caseload"][TOTAL] == pytest.approx(500)
    assert "no order for B" in warned(areas=rows, coverage="50%", k=4)
    stopped = export(A=[100] * 36, B=[100] * 12)
    assert order(stopped)["caseload"][TOTAL] == pytest.approx(1200) and "no order for B" in warned(
        stopped
    )


def test_with_no_past_it_is_the_equation_of_the_chapters():
    figures = {
        "prevalence": "2% (1.2; 2.8)",
        "coverage": "45% (35; 55)",
        "k": "4 (2.5; 6.2)",
        "population_size": 60_000,
    }
    ours, chapter = malnut.order(**figures).iloc[0], supplies(gather_areas(**figures).areas).iloc[0]
    shared = ["caseload", "caseload_lower", "caseload_upper", "order"]
    assert ours[shared].tolist() == chapter[shared].tolist() and not warned(**figures)


def test_the_chapter_on_k_gives_the_same_order():
    files = FIELD_CASES / "49_negative_k.csv", EXPORTS / "new_cases.csv"
    chapter = supplies(areas_to_supply(read_reporting(*files).programme.periods))
    assert chapter["order"].tolist() == pytest.approx(
        order(files[1], programme=files[0])["order"].tolist(), rel=0.005
    )


def test_every_assumption_is_warned_of():
    said = warned(prevalence="2%", population_size=10_000)
    assert all(
        words in said
        for words in ("published K of 2.6", "No coverage", "no limits for the prevalence")
    )
    with pytest.warns(MalnutWarning) as caught:
        gather_areas(prevalence="2% (1; 3)", population_size=10_000)
    assert len(caught) == 3
    said = warned(export(A=[250] * 8), coverage="70%", k=4)
    assert all(
        words in said for words in ("under a year", "coverage does not change", "K was not used")
    )
    assert not warned(export(A=[250] * 24))


def test_months_that_are_not_yet_reported_do_not_lower_the_order():
    steady = order(export(A=[250] * 30))
    for tail in ([0] * 6, [None] * 6, [None] * 40 + [3]):
        pd.testing.assert_frame_equal(order(export(A=[250] * 30 + tail)), steady)
    sites = pd.concat(
        [export(A=[200] * 29).assign(site="Large"), export(A=[50] * 30).assign(site="Small")]
    )
    assert order(sites)["caseload"]["A"] == pytest.approx(3000)


def test_missing_reports_are_filled_only_on_request():
    sites = pd.concat(
        [export(A=[200] * 24).assign(site="Large"), export(A=[100, None] * 12).assign(site="Small")]
    )
    assert order(sites)["caseload"]["A"] < 3200 and "fill_gaps=True" in warned(sites)
    assert order(sites, fill_gaps=True)["caseload"]["A"] == pytest.approx(3600, rel=0.01)


def test_mam_has_its_own_cases_product_and_pack():
    frame = (
        export(A=[100] * 24)
        .rename(columns={"admissions": "SAM admissions"})
        .assign(**{"MAM admissions": 300})
    )
    usual = order(frame, indicator="MAM").loc["A"]
    own = order(frame, indicator="mam", sachets_per_child=12, sachets_per_carton=10).loc["A"]
    assert usual["caseload"] == pytest.approx(3600) and own["order"] == pytest.approx(
        2 * usual["order"], abs=2
    )
    assert "90 sachets of RUSF" in warned(frame, indicator="mam")
    table = pd.DataFrame(
        {"area": ["A"], "population": 1000, "SAM prevalence": "2%", "MAM prevalence": "9%"}
    )
    assert order(areas=table, indicator="mam", coverage=1, k=4)["caseload"]["A"] == pytest.approx(
        450
    )


def test_the_request_allows_for_the_lead_time_losses_and_stock():
    frame = export(A=[250] * 36)
    longer = order(frame, months=15)["order"][TOTAL]
    table = order(frame, lead_time=3, losses="10%", stock="1,500")
    assert table["request"][TOTAL] == np.ceil(longer / 0.9) - 1500
    assert table["order"][TOTAL] == order(frame)["order"][TOTAL]
    assert "may run out" in warned(frame, lead_time=3, stock=700) and not warned(
        frame, lead_time=3, stock=2000
    )
    assert plan_order(frame, stock=99_000).request == 0


def test_smart_flags_are_an_option_and_both_prevalences_are_shown():
    survey = read_quietly(public_file("kabul.csv"))
    figures = {"survey": survey, "index": "whz", "population_size": 50_000, "coverage": 0.5, "k": 4}
    for flags in (False, True):
        sam = malnut.estimate(survey, index="whz", method="classic", smart_flags=flags)["estimate"][
            2
        ]
        assert order(**figures, smart_flags=flags)["caseload"].item() == pytest.approx(
            125_000 * sam
        )
        assert gather_areas(**figures, smart_flags=flags).areas[0].expected == pytest.approx(
            125_000 * sam
        )
        assert f"{sam:.2%}" in warned(**figures) and "same rule" in warned(**figures)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"admissions": None}, "nothing to order from"),
        ({"assurance": 90}, "write 90% or 0.9"),
        ({"losses": 5}, "write 5% or 0.05"),
        ({"months": 0}, "Months cannot be '0'"),
        ({"lead_time": 90}, "36 months at most"),
        ({"stock": "plenty"}, "Stock cannot be"),
        ({"indicator": "gam"}, "Choose from: sam, mam"),
        ({"population_size": 5000}, "for one area"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        malnut.order(**{"admissions": export(A=[9] * 12, B=[9] * 12)} | options)


def test_a_back_test_sees_no_later_month():
    counts = pd.DataFrame(np.random.default_rng(1).poisson(200, (3, 48)), list("ABC")).astype(float)
    changed = counts.copy()
    changed.iloc[:, 30:] *= 5
    first, second = (track_record(Past(each), 6).query("start <= 30") for each in (counts, changed))
    pd.testing.assert_frame_equal(first.drop(columns="admitted"), second.drop(columns="admitted"))


@pytest.mark.parametrize("swing", [0.1, 0.35])
def test_the_margin_follows_how_much_a_programme_really_varies(swing):
    rng, records = np.random.default_rng(1), []
    for _ in range(15):
        shocks = rng.normal(0, swing, (1, 6)) * 0.6 + rng.normal(0, swing, (8, 6)) * 0.8
        means = 300 * np.exp(shocks).repeat(12, axis=1) * np.resize(SEASON, 72)
        past = Past(pd.DataFrame(rng.poisson(means), list("ABCDEFGH")).astype(float))
        records.append(track_record(past, 12).query("start >= 48"))
    found = scores(areas := pd.concat(records).query("area != @TOTAL"))
    # Here a rise never outlasts its year, but the forecast expects it to. So the order is still
    # enough, while the admissions fall below the lower limit too often.
    assert 0.85 <= found["enough"] <= 0.99 and found["covered"] >= 0.85 and found["error"] < 1
    assert (areas["admitted"] <= areas["caseload_upper"]).mean() >= 0.95


@pytest.mark.parametrize(
    ("name", "country"), [("sudan-admissions.csv", "sudan"), ("kenya-admissions.xlsx", "kenya")]
)
def test_the_real_exports_give_every_area_an_order_and_match_the_committed_totals(name, country):
    table, totals = order(programme_file(name)), forecast_validation.monthly_admissions(country)
    assert (table["order"] > table["caseload"]).all() and (
        table["order"] < 3 * table["last_12_months"]
    ).all()
    assert table["last_12_months"].iloc[:-1].to_dict() == totals.iloc[:, -12:].sum(axis=1).to_dict()


def test_the_constants_are_those_that_the_public_programmes_give():
    programme_file("kenya-admissions.xlsx")
    assert forecast_validation.fit("Sudan", "Kenya") == Tuning()


def targets(coverages, admissions=(), **figures):
    counts = [*admissions, *[None] * (len(coverages) - len(admissions))]
    return years(counts, coverage=coverages, **figures)


def test_each_row_to_come_holds_for_its_own_months():
    rows = targets(["30%", "60%", "90%"], [1200])
    for past in ({}, {"admissions": export(A=[100] * 12)}):
        assert order(programme=rows, months=24, **past)["caseload"]["A"] == pytest.approx(6000)
    assert "begin after the 12 months ordered for: A 2022" in warned(programme=rows).replace(
        ",", ""
    )
    plan = plan_order(export(A=[100] * 9), programme=targets(["40%", "80%"]), months=3, lead_time=6)
    assert [plan.evidence.areas(n)[0].expected for n in (3, 9)] == pytest.approx([300, 1500])
    assert "targets that have not" in warned(
        export(A=[100] * 18), programme=targets(["40%", "80%"])
    )


def test_a_lower_target_never_raises_the_order():
    rows = years([400, 1000], coverage=["20%", "50%"])
    same, lower = (order(programme=rows, coverage=x)["caseload"]["A"] for x in ("50%", "49%"))
    assert lower == pytest.approx(same * 49 / 50)


def test_a_yearly_table_is_read_by_the_calendar():
    def table(*rows):
        return pd.DataFrame(rows, columns=["area", "year", "admissions"])

    renamed = table(("Bay", 2022, 1200), ("Bay", 2023, 1200), ("Baidoa", 2024, 1200))
    assert order(programme=renamed)["caseload"][TOTAL] == pytest.approx(1200)
    assert "rows stop before 2024" in warned(programme=renamed)
    apart = table(("A", 2015, 5000), ("A", 2016, 5000), ("A", 2024, 1000))
    assert order(programme=apart)["caseload"]["A"] < 1400
    slip = table(("A", 2023, 1200), ("A", 2024, "12oo"), ("B", 2024, 500))
    assert order(programme=slip)["caseload"][TOTAL] == pytest.approx(1700)
    summed = table(("A", 2024, 1010), ("B", 2024, 2300), ("C", 2024, 3050), ("Somalia", 2024, 6360))
    with pytest.raises(InputError, match="is the total of the other areas"):
        order(programme=summed)


def test_a_year_of_zeros_gives_way_to_a_survey():
    rows = pd.DataFrame(
        {"area": ["A", "B"], "population": 50_000, "prevalence": "2%", "coverage": "50%"}
    )
    zeros, absent = export(A=[0] * 24, B=[200] * 24), export(B=[200] * 24)
    assert order(zeros, areas=rows)["caseload"]["A"] == order(absent, areas=rows)["caseload"]["A"]
    assert "Nobody was admitted" in warned(zeros)


def test_a_stray_date_does_not_move_the_period_and_quarters_are_not_months():
    rows = export(A=[100] * 24, B=[200] * 24)
    assert order(rows.assign(year=rows["year"].mask(rows.index == 23, 2022)))["caseload"][
        "B"
    ] == pytest.approx(2400)
    with pytest.raises(InputError, match="every third month"):
        order(rows[::3])


def test_what_could_mislead_is_said():
    steady = export(A=[100] * 24, B=[200] * 24)
    assert "under a third of the usual in A," in warned(
        export(A=[100] * 20 + [5] * 4, B=[200] * 24)
    )
    assert "under a third" not in warned(steady)
    assert "coverage does not change" in warned(
        steady, areas=pd.DataFrame({"area": ["A", "B"], "coverage": "80%"})
    )
    assert "by -98%" in warned(programme=years([1000]), coverage="0.8%")
    new = pd.DataFrame(
        {"area": ["A", "C"], "population": 50_000, "prevalence": "2%", "coverage": ["50%", ""]}
    )
    assert "No coverage was given for C" in warned(steady, areas=new)
