"""Reading repeated rounds, and following them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import read_quietly

import malnut
from malnut import InputError, MalnutWarning
from malnut.comparison import read_rounds, track, watch_list
from malnut.comparison.surveillance import chance_alarms
from malnut.surveys.synthetic import Shape, synthetic_children
from malnut.teaching import crises, detection

RESULTS = ["estimate", "lower", "upper", "above_10"]


def one_round(seed, mean=142, sd=12.5):
    frame = synthetic_children(25, 2, muac=Shape(mean, sd), oedema=0.01, seed=seed)
    return frame[["cluster", "age", "muac", "oedema"]]


def stacked(labels, heading="round", **others):
    parts = (
        one_round(i).assign(**{heading: label}, **{name: v[i] for name, v in others.items()})
        for i, label in enumerate(labels)
    )
    return pd.concat(parts, ignore_index=True)


def labels_of(frame, heading="round", **options):
    return [each.label for each in read_rounds(frame, heading, **options).rounds]


@pytest.mark.parametrize(
    "labels",
    [
        [1, 2, 10, 11],
        ["R1", "Round 2", "Round 10"],
        ["2023-11", "2023-12", "2024-02"],
        ["11/2023", "1/2024", "10/2024"],
        ["Nov 2023", "janv. 2024", "March 2024"],
        ["Nov-23", "Jan-24", "Feb-24"],
        ["Q4 2023", "Q1 2024", "Q3 2024"],
        ["2023-12-15", "2024-01-12", "2024-03-08"],
        ["15/12/2023", "12/01/2024", "08/03/2024"],
        ["01/11/2023", "01/12/2023", "01/02/2024"],
        ["January", "Feb", "avril", "Aug", "Dec"],
    ],
    ids=lambda labels: str(labels[-1]),
)
def test_rounds_are_put_in_order_of_time_whatever_the_order_of_the_rows(labels):
    assert labels_of(stacked(labels).sample(frac=1, random_state=1)) == labels


def test_months_run_over_the_new_year_if_the_file_or_a_year_column_says_so():
    winter = ["Oct", "Nov", "Jan", "Feb"]
    assert labels_of(stacked(winter)) == winter
    assert labels_of(stacked([11, 12, 1], "month"), "month") == [11, 12, 1]
    assert labels_of(stacked(["Apr", "Feb", "Mar"])) == ["Feb", "Mar", "Apr"]  # sorted as text
    assert labels_of(stacked(winter, year=[2023, 2023, 2024, 2024])[::-1]) == winter
    with pytest.raises(InputError, match="Add a column named year"):
        labels_of(stacked(["Jan", "Feb", "Oct", "Nov"])[::-1])


@pytest.mark.parametrize("labels", [["Jan", "Jul", "Jan"], [1, 2, 1]])
def test_the_same_label_in_two_years_is_two_rounds(labels):
    table = track(read_rounds(stacked(labels, Year=[2023, 2023, 2024])))
    found = table[["Year", "round"]].drop_duplicates().to_numpy().tolist()
    assert found == [[2023, labels[0]], [2023, labels[1]], [2024, labels[2]]]


@pytest.mark.parametrize(
    "labels", [["Oct", "Jan", "Apr", "Aug"], ["W50", "W52", "W2"], ["Q3", "Q4", "Q1", "Q2"]]
)
def test_parts_of_a_year_follow_the_file_over_the_new_year(labels):
    assert labels_of(stacked(labels)) == labels


def test_years_are_never_pooled():
    assert labels_of(stacked([1, 1, 2], year=[2023, 2024, 2024])) == [1, 1, 2]
    assert labels_of(stacked([1, 2, 1], year=[23, 23, 24])) == [1, 2, 1]
    with pytest.raises(InputError, match="'203' is no calendar year"):
        labels_of(stacked([1, 2, 1], year=[203, 2023, 2024]))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"sentinel_dec_2023": None, "sentinel_jan_2024": None, "sentinel_feb_2024": None}, None),
        (
            {"2023": ["Sep", "Oct"], "2024": ["Apr", "Sep"]},
            [("", m) for m in ("Sep", "Oct", "Apr", "Sep")],
        ),
        (
            {"A": ["2024-01-10", "2024-02-10"], "B": ["2024-01-20"]},
            [("A", "2024-01-10"), ("A", "2024-02-10"), ("B", "2024-01-20")],
        ),
    ],
)
def test_the_names_of_files_give_rounds_years_or_areas(files, expected, tmp_path):
    for name, labels in files.items():
        (stacked(labels) if labels else one_round(1)).to_csv(tmp_path / f"{name}.csv", index=False)
    found = [(each.area, each.label) for each in read_rounds(tmp_path).rounds]
    assert found == (expected or [("", name) for name in files])


def test_the_alphabetical_order_of_files_is_no_order_in_time(tmp_path):
    for name in ("November", "December", "January"):
        one_round(1).to_csv(tmp_path / f"{name}.csv", index=False)
    with pytest.raises(InputError, match="may run over the new year"):
        read_rounds(tmp_path)


def test_one_name_in_two_states_is_pointed_out():
    frame = stacked([1, 1, 1], state=["X", "Y", "Y"], district=["Central", "Central", "East"])
    with pytest.warns(MalnutWarning, match="more than one 'state'.*Central"):
        read_rounds(frame, by="district")


def test_a_handful_of_children_does_not_hide_the_crisis_before_them():
    frame = pd.concat([one_round(1, 128).assign(round=1), one_round(2, 160)[:4].assign(round=2)])
    assert watch_list(track(read_rounds(frame)))[["round", "is_high"]].iloc[0].tolist() == [
        "1",
        True,
    ]


def test_a_numbered_round_that_straddles_the_new_year_stays_whole():
    assert labels_of(stacked([1, 2, 2, 3], year=[2023, 2023, 2024, 2024])) == [1, 2, 3]


def test_months_that_come_round_again_with_no_year_are_pointed_out():
    with pytest.warns(MalnutWarning, match="come round again"):
        read_rounds(stacked(["Jan", "Jul", "Jan", "Jul"]))


@pytest.mark.parametrize(
    "labels",
    [
        ["baseline", "endline"],
        ["Jan 15", "Feb 12"],
        ["24-Jan", "25-Feb"],
        ["01/02/2024", "02/01/2024"],
    ],
)
def test_an_order_that_is_not_plain_is_refused(labels):
    with pytest.raises(InputError, match=r"column 'round'.*Write"):
        labels_of(stacked(labels))


def test_days_of_one_fieldwork_are_one_round():
    rounds = read_rounds(
        stacked(["2024-01-30", "2024-02-01", "2024-03-01", "2024-03-02"], "date"), "date"
    )
    assert [each.label for each in rounds.rounds] == ["2024-01-30", "2024-03-01"]
    assert "joined 2 dates" in rounds.notes[0]


def test_rounds_headed_months_are_not_taken_for_ages():
    frame = stacked([1, 2, 3, 12], "months").drop(columns="age")
    assert sum(len(each.rows) for each in read_rounds(frame, "months").rounds) == len(frame)


def test_rows_with_no_round_are_counted():
    frame = stacked([1, 2]).astype({"round": object})
    frame.loc[[0, 5], "round"] = ""
    with pytest.warns(MalnutWarning, match=r"2 rows with no round \(1, 6\)"):
        assert sum(len(each.rows) for each in read_rounds(frame).rounds) == len(frame) - 2


def two_areas():
    return stacked(["2024-01", "2024-02"] * 2, area=["East", "East", "West", "West"])


@pytest.mark.parametrize(
    ("split", "round_column", "by"), [("round", None, "area"), ("area", "round", None)]
)
def test_a_folder_gives_what_one_file_does(split, round_column, by, tmp_path):
    for label, part in two_areas().groupby(split):
        part.drop(columns=split).to_csv(tmp_path / f"{label}.csv", index=False)
    expected = track(read_rounds(two_areas(), "round", "area"))
    pd.testing.assert_frame_equal(track(read_rounds(tmp_path, round_column, by)), expected)


def test_a_round_in_two_files_is_refused_and_an_unreadable_file_is_named(tmp_path):
    two_areas().to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "notes.txt").write_text("hello\nworld\n")
    with pytest.warns(MalnutWarning, match="left out.*notes.txt"):
        read_rounds(tmp_path, "round", "area")
    two_areas().to_csv(tmp_path / "notes.txt", index=False)
    with pytest.raises(InputError, match="each hold round 2024-01 of East"):
        read_rounds(tmp_path, "round", "area")


def test_each_round_is_what_estimate_gives_with_the_earlier_rounds_as_its_prior():
    table = track(read_rounds(stacked(range(7))))
    surveys = [read_quietly(one_round(i)) for i in range(7)]
    sds = [survey.data.query("oedema == 0")["muac"].std() for survey in surveys]
    for i, survey in enumerate(surveys):
        alone = malnut.estimate(
            survey, method=["classic", "bayes"], sd=sds[:i] or None, thresholds=[0.1]
        )
        np.testing.assert_allclose(table[table["round"] == i][RESULTS], alone[RESULTS])


def test_later_rounds_and_other_areas_change_nothing_and_the_past_mean_is_not_borrowed():
    frame = stacked([1, 2, 3]).assign(area="East")
    alone = track(read_rounds(frame, by="area"))
    wild = [one_round(9, 125, 20).assign(round=r, area=a) for r, a in ((4, "East"), (0, "West"))]
    more = track(read_rounds(pd.concat([*wild, frame]), by="area"))
    pd.testing.assert_frame_equal(more[: len(alone)], alone)
    frame.loc[frame["round"] < 3, "muac"] += 20
    fatter_past = track(read_rounds(frame, by="area"))
    np.testing.assert_allclose(fatter_past[RESULTS][-6:], alone[RESULTS][-6:])
    assert fatter_past["rise"].iloc[-3] > 0.95


def test_the_probability_of_a_rise_in_the_count_is_the_closed_form():
    arms = [120] * 4 + [140] * 46 + [120] * 9 + [140] * 41
    table = track(read_rounds(pd.DataFrame({"round": [1] * 50 + [3] * 50, "muac": arms})))
    a, b = np.arcsin(np.sqrt(np.array([4.375, 9.375]) / 50.75))
    row = table.query("round == 3").iloc[0]
    assert (row["rise"], row["since"]) == (pytest.approx(stats.t.cdf((b - a) * 101**0.5, 98)), 1)


def test_a_round_too_small_for_a_curve_is_judged_by_its_count_and_lends_nothing():
    frame = pd.concat([one_round(1)[:6].assign(round=1), one_round(2).assign(round=2)])
    table = track(read_rounds(frame))
    assert "too few" in table["note"][3] and not table["note"].str.contains("borrowed").any()
    assert watch_list(track(read_rounds(frame[:6])))["method"][0] == "classic"


def test_the_list_puts_a_crisis_first_and_marks_an_area_that_has_gone_quiet():
    means = {"calm": [147] * 3, "crisis": [147, 147, 130], "high": [130] * 3, "quiet": [150]}
    parts = [
        one_round(i, mean).assign(round=i, area=area)
        for area, series in means.items()
        for i, mean in enumerate(series)
    ]
    watch = watch_list(track(read_rounds(pd.concat(parts), by="area")))
    assert list(watch["area"][:2]) == ["crisis", "high"]
    assert list(watch["area"][watch["is_old"]]) == ["quiet"]


def test_calm_areas_raise_about_as_many_alarms_as_chance_is_said_to():
    rng, shape = np.random.default_rng(1), (60, 11, 25, 2)
    area, turn, cluster, _ = np.indices(shape).reshape(4, -1)
    muac = np.round(142 + rng.normal(0, 3, (*shape[:3], 1)) + rng.normal(0, 12, shape)).ravel()
    frame = pd.DataFrame(
        {"id": range(muac.size), "area": area, "round": turn, "cluster": cluster, "muac": muac}
    )
    rises = chance_alarms(track(read_rounds(frame, by="area"))).iloc[-1]
    assert (rises["looks"], rises["by_chance"]) == (600, pytest.approx(30))
    assert stats.binom.ppf(0.005, 600, 0.05) <= rises["raised"] <= stats.binom.ppf(0.995, 600, 0.05)


def test_the_simulation_judges_rounds_just_as_track_does():
    values = np.round(np.random.default_rng(2).normal(140, 13, (7, 1, 25, 2)))
    turn, _, cluster, _ = np.indices(values.shape).reshape(4, -1)
    frame = pd.DataFrame(
        {"id": range(350), "round": turn, "cluster": cluster, "muac": values.ravel()}
    )
    gam = track(read_rounds(frame)).query("indicator == 'gam'")[
        [*RESULTS, "rise", "above_baseline"]
    ]
    np.testing.assert_allclose(crises._watch(values, "muac", 0.1).reshape(-1, 6), gam)


@pytest.mark.parametrize(("index", "cut_off"), [("muac", 125), ("whz", -2)])
def test_the_simulated_rounds_have_the_stated_gam(index, cut_off):
    sample = crises.Sample.of(read_quietly(synthetic_children()), index).measured()
    rounds = crises._rounds(sample, index, 100, 1000, np.random.default_rng(3))
    np.testing.assert_allclose(
        [(r < cut_off).mean() for r in rounds], crises.GAM_BY_ROUND, atol=0.005
    )


def test_a_widening_crisis_keeps_the_mean_and_stretches_the_sd_as_a_normal_curve_requires():
    muac = np.round(stats.norm.ppf((np.arange(4000) + 0.5) / 4000, 145, 12))
    sample = crises.Sample.of(read_quietly(pd.DataFrame({"muac": muac})), "muac").measured()
    rounds = list(crises._rounds(sample, "muac", 100, 1000, np.random.default_rng(3), widen=True))
    np.testing.assert_allclose([(r < 125).mean() for r in rounds], crises.GAM_BY_ROUND, atol=0.005)
    calm, crisis = rounds[0], rounds[-1]
    assert crisis.mean() == pytest.approx(calm.mean(), abs=0.3)
    wanted = stats.norm.ppf(0.08) / stats.norm.ppf(0.15)
    assert crisis.std() / calm.std() == pytest.approx(wanted, abs=0.02)


def test_the_count_sees_both_kinds_of_crisis_alike_and_a_borrowed_sd_understates_a_widening():
    shapes = malnut.synthetic_surveys(20)
    table = crises.shift_and_widening(shapes, seed=1).set_index(["method", "crisis"])
    count, curve = table.loc["classic"], table.loc["bayes"]
    pd.testing.assert_series_equal(count.iloc[0], count.iloc[1], check_names=False)
    assert count["first_estimate"].iloc[0] == pytest.approx(0.15, abs=0.008)
    assert curve["first_estimate"]["wider SD"] < curve["first_estimate"]["lower mean"] - 0.01
    assert curve["seen_by_1"]["lower mean"] == detection(shapes, [50], seed=1)["seen_by_1"][1]


def test_intervals_and_alarms_hold_their_levels_and_larger_rounds_see_sooner():
    trials = detection(malnut.synthetic_surveys(20), [50, 200], seed=1).set_index(["method", "n"])
    assert trials["coverage"].between(0.93, 0.975).all()
    assert trials["false_rise"].between(0.03, 0.065).all()
    assert trials["error"]["bayes", 50] < trials["error"]["classic", 50]
    assert trials["seen_by_1"]["bayes", 200] > trials["seen_by_1"]["bayes", 50] + 0.15


def test_areas_from_formulas_with_no_saved_values_are_refused(tmp_path):
    stacked([1, 2], zone=["=A1", "=A2"]).to_excel(
        tmp_path / "rounds.xlsx", index=False, engine="openpyxl"
    )
    with pytest.raises(InputError, match="formulas have no saved values"):
        read_rounds(tmp_path / "rounds.xlsx", by="zone")
