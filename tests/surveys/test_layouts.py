"""One survey gives one answer, however it is laid out."""

import numpy as np
import pandas as pd
import pytest
import renderings
from hypothesis import given, settings
from hypothesis import strategies as st
from renderings import children, in_units, translated, truth
from support import FIELD_CASES, counted, read_quietly

from malnut import InputError, MalnutWarning, estimate, read_survey, read_surveys
from malnut.files import limits

SEEDS = st.integers(0, 10_000)
ROWS = children(1)


def name_of(function):
    return function.__name__


@pytest.mark.parametrize("unit", renderings.UNITS)
@pytest.mark.parametrize("language", renderings.LANGUAGES)
@pytest.mark.parametrize("render", renderings.FREE, ids=name_of)
@given(seed=SEEDS)
@settings(max_examples=2)
def test_every_layout_language_and_unit(render, language, unit, seed, tmp_path_factory):
    rows = children(seed)
    path = render(translated(in_units(rows, unit), language), tmp_path_factory.mktemp("survey"))
    survey = read_survey(path)  # any warning would be an error
    assert survey.cluster_count == 8
    for index in ("muac", "whz"):
        table = estimate(survey, index=index, method="classic")
        found = (table["n"][0], table["estimate"][0], table["estimate"][2])
        assert found == pytest.approx(truth(rows, index), abs=1e-5)


@pytest.mark.parametrize("render", renderings.FIXED + renderings.TALLIES, ids=name_of)
@given(seed=SEEDS)
@settings(max_examples=6)
def test_standard_files_and_tallies(render, seed, tmp_path_factory):
    rows = children(seed)
    path = render(rows, tmp_path_factory.mktemp("survey"))
    for index in ("muac", "whz") if render in renderings.FIXED else ("muac",):
        assert counted(path, index) == truth(rows, index)


def test_a_tally_of_measurements_serves_every_method(tmp_path):
    tally, listed = read_survey(renderings.as_tally(ROWS, tmp_path)), read_survey(ROWS)
    pd.testing.assert_frame_equal(estimate(tally), estimate(listed))
    assert len(tally) == 94 and tally.data.index.max() < 96
    assert list(estimate(tally, by="oedema", method="classic")["n"][::3]) == [92, 2]


def test_bands_can_be_counted_and_say_why_probit_cannot_run():
    survey = read_survey(FIELD_CASES / "03_tally_colours.csv")
    assert "muac" not in survey.data and survey.indices == ("muac",)
    with pytest.warns(MalnutWarning, match="only colour bands"):
        table = estimate(survey)
    assert list(table.dropna(subset="estimate")["method"].unique()) == ["classic"]
    for method in ("probit", "probit-boxcox", "ram", "bayes"):
        with pytest.raises(InputError, match="PROBIT needs measurements"):
            estimate(survey, method=method, rounding=True)
    assert estimate(survey, by="site", method="classic")["cases"][0] == 18


@pytest.mark.parametrize(
    "columns",
    [
        {"<115": [2, 1], "115-124": [8, 9], ">=125": [40, 40]},
        {"Red (< 11.5 cm)": [2, 1], "Orange": [8, 9], "Green": [40, 40], "% red": [4, 2]},
        {"Screened": [50, 50], "MUAC red": [2, 1], "MUAC yellow": [8, 9]},
        {
            "red boys": [1, 1],
            "red girls": [1, 0],
            "red total": [2, 1],
            "yellow": [8, 9],
            "green": [40, 40],
        },
        {"MUAC": ["<110", "110-114", "115-124", "125+"], "n": [1, 2, 17, 80]},
        {"Colour": ["rojo", "amarillo", "verde"], "Total": [3, 17, 80]},
    ],
)
def test_ways_of_tallying_bands(columns):
    assert counted(pd.DataFrame(columns)) == (100, 0.2, 0.03)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"red": [2], "orange": [8], "yellow": [20], "green": [40]}, "both orange and yellow"),
        ({"red": [2], "yellow": [8]}, "no one count of the other children"),
        ({"red": [2], "yellow": [8], "green": [40], "oedema": [1], "total": [50]}, "also counted"),
        ({"muac": ["<110", "110-125", ">125"], "count": [1, 5, 40]}, "spans a cut-off"),
        ({"muac": range(110, 160, 5), "count": [1.5] + [3] * 9}, "row 1: '1.5' is not a count"),
        ({"muac": [120, 130, 140], "count": [1, 10**15, 5]}, "over the limit of 5,000,000 rows"),
        ({"red": [1], "yellow": [10**12], "green": [5]}, "over the limit of 5,000,000 rows"),
    ],
)
def test_tallies_that_cannot_be_counted(columns, message):
    with pytest.raises(InputError, match=message):
        read_quietly(pd.DataFrame(columns))


@pytest.mark.parametrize("heading", ["n", "children", "Number", "total"])
def test_a_number_about_each_child_is_not_a_count(heading):
    listed = ROWS[["cluster", "age", "muac", "oedema"]]
    for values in (np.arange(len(ROWS)) + 1, np.arange(len(ROWS)) % 4 + 1):
        assert counted(listed.assign(**{heading: values})) == truth(ROWS, "muac")


def test_a_count_that_may_not_be_one_is_named_and_can_be_chosen():
    frame = pd.DataFrame({"muac": [120, 120, 140, 140], "count": [2, 1, 3, 4]})
    with pytest.warns(MalnutWarning, match="'count': 'count'"):
        assert len(read_survey(frame)) == 4
    assert counted(frame, columns={"count": "count"}) == (10, 0.3, 0)


@pytest.mark.parametrize(
    "style", ["{name}{slot}", "child{slot}_{name}", "child[{slot}]/{name}", "{name}.{slot}"]
)
def test_ways_of_numbering_children(style):
    first, second = (ROWS[start::2].reset_index(drop=True) for start in (0, 1))
    wide = pd.DataFrame({"sex": "f", "region1": "a", "region2": "b"}, first.index)
    for slot, part in enumerate((first, second), start=1):
        for name in ("age", "sex", "weight", "height", "muac", "oedema"):
            wide[style.format(name=name, slot=slot)] = part[name]
    for index in ("muac", "whz"):
        assert counted(wide, index) == truth(ROWS, index)
    # Naming the first child's column does not lose the second child.
    assert counted(wide, columns={"muac": style.format(name="muac", slot=1)}) == truth(ROWS, "muac")
    by_sex = estimate(read_survey(wide), by="sex", method="classic")
    assert by_sex["n"][::3].sum() == 94


def test_two_visits_are_not_two_children():
    visits = ROWS[["age", "muac"]].add_suffix("_1").assign(age_2=ROWS["age"] + 2)
    visits["muac_2"] = ROWS["muac"] + np.arange(len(ROWS)) % 5
    with pytest.raises(InputError, match="could each be the"):
        read_quietly(visits)


def test_the_limits_hold_for_children_side_by_side(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 40)
    with pytest.raises(InputError, match="over the limit of 40 rows"):
        read_survey(FIELD_CASES / "08_children_side_by_side.csv")


def kobo(path, **sheets):
    with pd.ExcelWriter(path / "k.xlsx") as book:
        for title, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=title, index=False)
    return path / "k.xlsx"


def test_a_repeat_inside_a_repeat_beside_one_for_women(tmp_path):
    path = kobo(
        tmp_path,
        form={"cluster": [7, 8], "today": "2024-03-20", "_index": [1, 2]},
        home={"_index": [1, 2, 3], "_parent_table_name": "form", "_parent_index": [2, 2, 1]},
        women={
            "age": [25],
            "wm_muac": [240],
            "_index": 1,
            "_parent_table_name": "home",
            "_parent_index": 1,
        },
        child={
            "dob": "2023-03-20",
            "muac": [120, 130, 140],
            "_parent_table_name": "home",
            "_parent_index": [3, 1, 9],
        },
    )
    with pytest.warns(MalnutWarning, match=r"no row for 1 row of the repeat group \(4\)"):
        survey = read_survey(path)
    assert survey.data["cluster"].to_dict() == {2: "7", 3: "8"}
    assert list(survey.data["age"].round()) == [12, 12]


def test_pasted_exports_join_by_the_submission_or_not_at_all(tmp_path):
    parent = {"cluster": [7, 8], "_index": 1, "_validation_status": ["", "Not Approved"]}
    child = {"muac": [120, 130], "_parent_table_name": "form", "_parent_index": 1}
    with pytest.raises(InputError, match="keys of 'form' repeat"):
        read_survey(kobo(tmp_path, form=parent, child=child))
    path = kobo(
        tmp_path,
        form=parent | {"_uuid": ["a", "b"]},
        child=child | {"_submission__uuid": ["b", "a"]},
    )
    with pytest.warns(MalnutWarning, match=r"not approved or rejected: 1 row \(2\)"):
        assert list(read_survey(path).data["cluster"]) == ["8", "7"]


def test_dhs_files_by_woman_and_nchs_scores_are_refused():
    with pytest.raises(InputError, match=r"household member \(PR\) or children's"):
        read_survey(pd.DataFrame({"v005": [1e6], "hw1_1": [20], "hw72_1": [-120]}))
    with pytest.raises(InputError, match="only on the NCHS reference"):
        read_survey(pd.DataFrame({"whz_nchs": [-1.2, 0.3]}))


def test_a_folder_of_ena_files(tmp_path):
    rows = pd.concat(
        [
            children(seed).assign(cluster=lambda f, s=seed: f["cluster"] + 8 * s)
            for seed in range(4)
        ],
        ignore_index=True,
    )
    (tmp_path / "one.as").write_bytes(renderings.ena_text(rows))
    (tmp_path / "deaths.AS").write_bytes(renderings.ena_text(rows[:0]))
    surveys = read_surveys(tmp_path)
    assert [survey.cluster_count for survey in surveys] == [32]
    assert "has no children" in surveys.excluded["deaths.AS"]
    assert "Secretville" not in repr(surveys[0]) + surveys[0]._table.cells.to_csv()
