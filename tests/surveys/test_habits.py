"""Columns that look like a role or a layout and are not, and ones that do not look it and are."""

import numpy as np
import pandas as pd
import pytest
from renderings import children, ena_text, truth
from support import counted, read_quietly

from malnut import InputError, MalnutWarning, read_survey
from malnut.planning.selection import read_villages

ROWS = children(4)
ARMS = ROWS[["cluster", "age", "sex", "muac", "oedema"]]
RNG, SIZE = np.random.default_rng(0), len(ROWS)
SWOLLEN = ROWS["oedema"] == "y"
CODED_SEX = ROWS["sex"].map({"m": 1, "f": 2})

SAME = {
    "prefixes": ROWS.rename(columns={n: f"ch{n}" for n in ("age", "sex", "weight", "height")}),
    "a photograph": ROWS.assign(
        **{"Oedema photo sent to supervisor?": np.where(SWOLLEN, "No", "")}
    ),
    "copies in other codes": ROWS.assign(
        sex2=CODED_SEX, muac2=ROWS["muac"] / 10, height2=ROWS["height"] / 100
    ),
    "the respondent's sex": ROWS.rename(columns={"sex": "nut_child_sex"}).assign(gender="f"),
    "codes in a heading": ROWS.assign(sex=3 - CODED_SEX).rename(
        columns={"sex": "Sex (1=female, 2=male)"}
    ),
    "an infant's years left empty": ROWS.assign(
        age_years=(ROWS["age"] // 12).where(ROWS["age"] >= 12), age=ROWS["age"] % 12
    ),
    "a day that is no unit": ROWS.rename(columns={"age": "Age (on day of survey)"}),
    "years that are no unit": ROWS.rename(columns={"age": "Age (child under five years)"}),
    "no clothes": ROWS.rename(columns={"weight": "Weight (no clothes)"}),
    "an altitude": ROWS.assign(altura=RNG.integers(1200, 2400, SIZE)),
    "no written as nothing": ROWS.assign(oedema=ROWS["oedema"].where(SWOLLEN | (ROWS.index == 0))),
    "one stray position": ROWS.assign(measure=pd.Series({7: 1})),
    "a check that was made": ROWS.assign(
        oedema_checked="yes", edema_pregnancy=RNG.random(SIZE) < 0.1
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_the_answer_is_unchanged(name):
    for index in ("muac", "whz"):
        assert counted(SAME[name], index) == truth(ROWS, index)


@pytest.mark.parametrize(
    ("added", "named"),
    [
        (
            {"age.1": RNG.integers(18, 45, SIZE), "muac.1": RNG.integers(200, 300, SIZE)},
            {"age": "age"},
        ),
        (
            {"muac_child_1": ROWS["muac"], "muac_child_2": ROWS["muac"] + 1},
            {"muac": "muac_child_1"},
        ),
        ({"freq": RNG.integers(1, 6, SIZE)}, {}),
    ],
)
def test_a_list_of_children_is_not_taken_for_another_layout(added, named):
    assert counted(ARMS.assign(**added), columns=named) == truth(ROWS, "muac")


def test_a_short_sorted_list_is_not_a_tally():
    arms = {"muac": [112, 121, 130, 138, 145, 152], "n": [4, 1, 6, 2, 5, 3]}
    assert (
        counted(pd.DataFrame(arms))[0]
        == counted(pd.DataFrame(arms).assign(name=list("abcdef")))[0]
        == 6
    )


def test_children_side_by_side_under_uneven_headings():
    parts = [ARMS[start::3].reset_index(drop=True) for start in range(3)]
    names = ("age_1 muac_1 oedema_1", "age_2 muac_2 EDEMA_2", "Age 3|MUAC_3|edema3")
    wide = pd.concat(
        [
            part[["age", "muac", "oedema"]].set_axis(
                text.split("|" if "|" in text else " "), axis=1
            )
            for part, text in zip(parts, names, strict=True)
        ],
        axis=1,
    )
    assert counted(wide) == truth(ROWS, "muac")
    with pytest.warns(MalnutWarning, match="If it is for other children"):
        read_survey(parts[0].assign(muac_second_child=parts[1]["muac"]))


SCREENING = pd.DataFrame(
    {"site": list("ABCD"), "red": [1, 2, 3, 4], "yellow": [6, 7, 8, 9], "green": [80, 100, 85, 95]}
)


@pytest.mark.parametrize(
    "heading",
    [
        "SAM referred",
        "SAM already in OTP",
        "SAM",
        "Tasa SAM",
        "PBW MAM",
        "Red (<6 months)",
        "Total households",
    ],
)
def test_other_counts_on_a_screening_sheet_are_left_out(heading):
    assert counted(SCREENING.assign(**{heading: [1, 1, 2, 4]})) == (400, 0.1, 0.025)


def test_a_screenings_denominator_is_those_screened():
    cases = SCREENING.drop(columns="green").assign(**{"Total U5 population": [900, 700, 800, 750]})
    assert counted(cases.assign(**{"Children measured": [87, 109, 96, 108]})) == (400, 0.1, 0.025)
    with pytest.raises(InputError, match="no one count of the other children"):
        read_quietly(cases)
    split = SCREENING.assign(green=SCREENING["green"] - 20, **{"At risk": 20})
    assert counted(split) == (400, 0.1, 0.025)
    with pytest.raises(InputError, match="row 5 adds up all the other rows"):
        read_quietly(
            pd.concat(
                [SCREENING, pd.DataFrame([["Province", 10, 30, 360]], columns=SCREENING.columns)]
            )
        )


@pytest.mark.parametrize(
    ("column", "message"), [("green", "no count for green in row 1, 2"), ("red", "'red' is empty")]
)
def test_empty_counts_are_named(column, message):
    with pytest.warns(MalnutWarning, match=message):
        read_survey(SCREENING.assign(**{column: None}))


VALUES = [110, 120, 130, 140, 150]


@pytest.mark.parametrize(
    "columns",
    [
        {"muac": VALUES, "Niños": [1, 3, 20, 20, 6], "Niñas": [2, 6, 25, 12, 5]},
        {"muac": VALUES, "Nº": [3, 9, 45, 32, 11], "Acumulado": [3, 12, 57, 89, 100]},
        {"muac": VALUES, "A": [3, 9, 45, 32, 11], "So far": [3, 12, 57, 89, 100]},
        {"muac": VALUES, "boys": [1, 3, 20, 20, 6], "girls": [2, 6, 25, 12, 5], "oedema": 0},
        {
            "site": list("aabbb"),
            "muac": [110, 140, 120, 133, 140],
            "boys": [1, 20, 3, 20, 6],
            "girls": [2, 25, 6, 12, 5],
        },
        {
            "id": range(6),
            "cluster": [1, 1, 1, 2, 2, 2],
            "muac": [110, 120, 140] * 2,
            "n": [1, 4, 40, 2, 5, 48],
        },
    ],
)
def test_other_tallies(columns):
    assert counted(pd.DataFrame(columns)) == (100, 0.12, 0.03)


def test_a_third_grade_of_oedema_is_not_none():
    with pytest.raises(InputError, match="worst grade"):
        read_quietly(ARMS.assign(oedema=SWOLLEN * 3))


def test_design_columns_that_ena_leaves_half_filled(write):
    lines = [line.split(b"\t") for line in ena_text(ROWS).split(b"\r\n")]
    for position, line in enumerate(lines[2 : 2 + SIZE]):
        line[17:19] = {0: b"1", 1: b"2"}.get(position, b""), b"0"
    path = write(b"\r\n".join(map(b"\t".join, lines)), "s.as")
    assert counted(path) == truth(ROWS, "muac")
    assert any("STRATA is not filled in" in text for text in read_quietly(path).warnings)


def test_measurements_in_a_repeat_inside_the_roster(tmp_path):
    index = np.arange(SIZE) + 1
    sheets = {
        "main": pd.DataFrame({"_index": range(1, 9), "cluster": range(1, 9), "age": 40}),
        "member": ROWS[["age", "sex"]].assign(
            _index=index, _parent_table_name="main", _parent_index=ROWS["cluster"]
        ),
        "anthro": ROWS.drop(columns=["cluster", "age", "sex"]).assign(
            _parent_table_name="member", _parent_index=index
        ),
    }
    with pd.ExcelWriter(tmp_path / "k.xlsx") as book:
        for title, frame in sheets.items():
            frame.rename(columns=str.upper).to_excel(book, sheet_name=title, index=False)
    assert counted(tmp_path / "k.xlsx", "whz") == truth(ROWS, "whz")


@pytest.mark.parametrize("other", ["Child population", "Size"])
def test_a_villages_whole_population(other):
    rows = pd.DataFrame(
        {"village": ["a", "b"], other: [2, 3], "Estimated population 2024": [500, 90]}
    )
    assert list(read_villages(rows)["pop"]) == [500, 90]
