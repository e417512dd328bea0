"""The comparison and the watch list: what they say, and that they agree with their chapters."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests
from support import public_file, read_quietly, run_cells

import malnut
from malnut import InputError
from malnut.comparison import (
    compare_estimates,
    read_comparable,
    read_pair,
    read_rounds,
    track,
    watch_list,
)
from malnut.publish.chapters import all_chapters
from malnut.reports import watch_report
from malnut.teaching import example_path

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
CHAPTERS = all_chapters()


@pytest.fixture
def page(monkeypatch):
    """Run a page, and give its answer and all its text."""

    def run(name, **parameters):
        shown = run_cells(CHAPTERS[name].notebook().cells, monkeypatch, parameters)
        answer, everything = (
            " ".join(html.unescape(re.sub("<.*?>", " ", part)).split())
            for part in (shown.split("</div>")[0], shown)
        )
        assert not re.search(r"\bnan\b|\bNone\b(?! of)", everything)
        return answer, everything

    return run


@pytest.fixture
def saved(tmp_path):
    def save(name, frame):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        frame.to_csv(path, index=False)
        return str(path)

    return save


def arms(cases, n=400, **labels):
    """A sample with a known number of cases of MAM, and otherwise a nearly normal MUAC."""
    rng = np.random.default_rng([cases, n])
    healthy = 126 + np.abs(rng.normal(17, 11, n - cases))
    return pd.DataFrame({"muac": np.r_[rng.integers(116, 125, cases), healthy].round(), **labels})


def districts(**cases):
    return pd.concat(arms(count, district=name) for name, count in cases.items())


@pytest.mark.parametrize(
    ("name", "chapter"), [("comparison", "comparing_surveys"), ("watch_list", "surveillance")]
)
def test_a_page_has_its_chapters_parameters_and_says_that_it_is_an_example(name, chapter, page):
    assert CHAPTERS[name].defaults() == CHAPTERS[chapter].defaults() | {"title": None}
    answer, everything = page(name)
    assert "River" in answer and "This is an example" in everything
    assert "Šidák" not in answer


def test_the_direction_follows_the_names_whichever_survey_is_given_first(page, saved):
    now, before = saved("now.csv", arms(80)), saved("before.csv", arms(40))
    answer, everything = page("comparison", survey=now, other_survey=before)
    assert "GAM by MUAC is clearly higher in now.csv than in before.csv." in answer
    assert re.search(r"20\.0% \(.*?\) in now.csv, and 10\.0% \(.*?\) in before.csv", answer)
    assert "10.0 percentage points higher in now.csv. Chance alone is unlikely" in answer
    assert "example" not in everything and "synthetic" not in everything
    answer, _ = page("comparison", survey=before, other_survey=now)
    assert "clearly lower in before.csv than in now.csv" in answer
    least, most = map(float, re.search(r"between (\S+) and (\S+) points", answer).groups())
    margin = 196 * np.sqrt((0.2 * 0.8 + 0.1 * 0.9) / 400)
    assert (least, most) == pytest.approx((10 - margin, 10 + margin), abs=0.4)


def test_a_small_difference_is_put_down_to_chance_and_files_of_one_name_are_told_apart(page, saved):
    files = {"survey": saved("a/x.csv", arms(44)), "other_survey": saved("b/x.csv", arms(40))}
    answer, _ = page("comparison", **files)
    assert "no clear difference in GAM by MUAC" in answer and "Chance alone could explain" in answer
    assert "1.0 percentage points higher in the first x.csv" in answer


@pytest.mark.parametrize("given", ["survey", "other_survey"])
def test_one_survey_is_refused_and_never_compared_with_an_example(given, page):
    with pytest.raises(InputError):
        page("comparison", **{given: str(example_path("children"))})


def test_the_comparison_has_the_figures_of_the_chapter():
    files = example_path("children"), example_path("stratified")
    pair = read_pair(*files, seed=1)
    (first, one), (second, other) = (read_comparable(f, "children", None, None, 1) for f in files)
    chapter = pd.concat(malnut.compare(one, other, index) for index in ("muac", "whz"))
    figures = ["difference", "lower", "upper", "p"]
    np.testing.assert_allclose(pair.overall[figures], chapter[figures])
    pd.testing.assert_frame_equal(pair.others, compare_estimates(first, second).iloc[6:])


def test_the_two_prevalences_give_the_difference_even_for_a_weighted_ram_op_survey():
    pair = read_pair(
        example_path("ramop"),
        example_path("older"),
        population="older",
        psu_population=example_path("ramop_psu"),
        seed=1,
    )
    table = pair.overall
    np.testing.assert_allclose(
        table["estimate_first"] - table["estimate_second"], table["difference"], atol=1e-12
    )


@pytest.mark.parametrize("as_estimates", [False, True])
def test_areas_are_matched_by_name_and_the_number_of_them_is_allowed_for(as_estimates, page, saved):
    frames = (
        districts(East=42, North=100, South=20, West=61, New=40),
        districts(West=40, South=70, North=40, East=40),
    )
    if as_estimates:
        frames = [malnut.estimate(read_quietly(frame), by="district") for frame in frames]
    now, before = saved("now.csv", frames[0]), saved("before.csv", frames[1])
    answer, everything = page("comparison", survey=now, other_survey=before)
    assert "higher in now.csv than in before.csv for North (25.0% against 10.0%)." in answer
    assert "lower in now.csv than in before.csv for South (5.0% against 17.5%)." in answer
    assert "There may be a difference in West, but among 4 areas" in answer
    assert "no data for them: New." in everything
    gam = read_pair(now, before, seed=1).by_group.query("indicator == 'gam'")
    assert list(gam["significant_sidak"]) == list(multipletests(gam["p"], method="sidak")[0])


def test_a_survey_is_compared_with_the_count_in_a_saved_table_of_several_methods(page, saved):
    table = saved("saved.csv", malnut.estimate(read_quietly(arms(40))))
    answer, _ = page("comparison", survey=saved("now.csv", arms(80)), other_survey=table)
    assert re.search(r"and 10\.0% \(.*?\) in saved.csv", answer)


def test_published_figures_without_acute_malnutrition_are_still_answered(page, saved):
    columns = ["indicator", "estimate", "lower", "upper"]
    one, other = (
        saved(name, pd.DataFrame([("Stunting", *limits)], columns=columns))
        for name, limits in (("a.csv", ("30%", "26%", "34%")), ("b.csv", ("40%", "36%", "44%")))
    )
    answer, _ = page("comparison", survey=one, other_survey=other)
    assert "no estimate of acute malnutrition in common" in answer
    assert "stunting is lower (30.0% against 40.0%)" in answer


def test_poor_measuring_and_a_copied_file_are_pointed_out(page):
    sudan, kabul = str(public_file("sudan.csv")), str(public_file("kabul.csv"))
    _, text = page("comparison", survey=sudan, other_survey=kabul)
    assert "WHZ in sudan.csv fail the quality checks" in text and "same survey" not in text
    assert "may be the same survey" in page("comparison", survey=kabul, other_survey=kabul)[1]


@pytest.fixture
def watched(page, saved):
    """The watch list's answer, for each area's cases among 200 children in each round."""

    def run(**cases):
        frame = pd.concat(
            arms(count, 200, district=area, round=turn)
            for area, counts in cases.items()
            for turn, count in enumerate(counts, start=1)
        )
        path = saved("rounds.csv", frame.assign(id=range(len(frame))))
        answer, everything = page("watch_list", survey=path, by="district")
        assert "example" not in everything
        return answer, malnut.watch(path, by="district").set_index("area")

    return run


def test_the_watch_list_gives_each_alarm_its_reason_with_the_figures_of_the_library(watched):
    answer, table = watched(Calm=[8, 9, 8], High=[60, 61, 60], Rising=[2, 3, 22])
    assert answer.startswith("Where should you look first? High, Rising. Of the 3 areas, 2 have")
    high, rising = answer.split("High: ")[1].split("Rising: ")
    assert high.startswith(f"GAM is {table['estimate']['High']:.1%}")
    assert "above 10%" in high and "risen" not in high
    assert re.search(r"risen from \S+ in round 2 ", rising) and "higher than the average" in rising
    assert "Calm" not in answer


def test_a_calm_list_says_that_no_area_needs_a_look(watched):
    assert "no area needs a closer look" in watched(A=[8, 9, 8], B=[7, 6, 7])[0]


def test_a_missing_round_or_a_high_estimate_is_never_called_calm(watched):
    answer, _ = watched(A=[8, 9, 8], B=[7, 6])
    assert "no recent usable round from B (its last was round 2)" in answer
    assert "no area needs" not in answer
    answer, table = watched(A=[8, 9, 8], B=[25, 26, 25])
    assert 0.5 < table["above"]["B"] < 0.95
    assert "Estimated GAM is above 10% in B" in answer and "no area needs" not in answer


def test_a_first_round_says_that_no_rise_could_be_seen(watched):
    assert "no rise could be seen" in watched(A=[8], B=[7])[0]


@pytest.mark.parametrize("n", [1, 100])
def test_one_area_is_answered_even_if_its_rounds_are_tiny(n, page, saved):
    frame = pd.concat(arms(n // 25, n, round=turn) for turn in (1, 2))
    answer, _ = page("watch_list", survey=saved("one.csv", frame.assign(id=range(2 * n))))
    assert "This area has no alarm" in answer
    assert ("too small to judge" in answer) == (n == 1) != ("needs no closer look" in answer)


def test_an_area_with_an_alarm_has_a_trend_even_if_it_is_low_on_the_list(monkeypatch):
    cases = {"Steady": (20, 20), "Rising": (0, 12)}
    frame = pd.concat(
        arms(count, 200, area=area, round=turn)
        for area, counts in cases.items()
        for turn, count in enumerate(counts, start=1)
    )
    estimates = track(read_rounds(frame.assign(id=range(800)), by="area"))
    watch, figures = watch_list(estimates), []
    monkeypatch.setattr(watch_report, "show_figure", lambda figure, *_: figures.append(figure))
    watch_report.show_trends(estimates, watch, 0.1, 0.95, most=1)
    assert list(watch["area"]) == ["Steady", "Rising"]
    assert [axes.get_title() for axes in figures[0].axes] == ["Rising"]
