"""A heading is not believed against its values, and a reading is checked against the whole file."""

import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest
from renderings import children, truth
from support import FIELD_CASES, counted, read_quietly, run_cells

import malnut
from malnut import InputError, MalnutWarning, read_survey
from malnut.cli import main
from malnut.publish.chapters import find_chapter
from malnut.surveys import synthetic_children

EXPECTED = pd.read_csv(FIELD_CASES / "expected.csv").set_index("file")
ROWS = synthetic_children(12, 20, seed=4)
IS_LATE = ROWS["cluster"] > 6


def expected(name):
    return pytest.approx(tuple(EXPECTED.loc[name, ["n", "gam", "sam"]]), abs=2e-5)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("61_named_birth_date.csv", {"birth_date": "fecha_nto"}),
        ("63_nearly_empty_rival.csv", {"sex": "kid_sex (1=male, 0=female)"}),
        ("63_nearly_empty_rival.csv", {"sex": "kid_sex (boy = 1; girl = 0)"}),
        ("59_length_headed_pb.csv", {"muac": "LILA", "age": "Umur (months)"}),
    ],
)
def test_naming_columns_and_codes_gives_the_answer(name, columns):
    assert counted(FIELD_CASES / name, EXPECTED["index"][name], columns=columns) == expected(name)


@pytest.mark.parametrize("name", ["65_unknown_headings.xlsx", "67_taken_for_an_export.xlsx"])
def test_the_command_in_a_refusal_can_be_edited_and_pasted(name, capsys, monkeypatch):
    monkeypatch.chdir(FIELD_CASES)
    assert main(["check", name]) == 2
    assert "berat" in capsys.readouterr().err.lower()
    assert main(["estimate", name, "--method", "classic", "--format", "csv"]) == 2
    command = capsys.readouterr().err.splitlines()[-1].replace("L=?, P=?", "L=male, P=female")
    assert main(shlex.split(command)[1:]) == 0
    gam = capsys.readouterr().out.splitlines()[1].split(",")[4]
    assert float(gam) == pytest.approx(EXPECTED["gam"][name], abs=2e-5)


@pytest.mark.parametrize(
    ("statement", "message"),
    [("1=?, 0=?", "write what '1' means"), ("a=male, b=female", "no cell")],
)
def test_codes_that_say_nothing_of_the_column_are_refused(statement, message):
    with pytest.raises(InputError, match=message):
        read_survey(
            ROWS.assign(sex=(ROWS["sex"] == "m") * 1), columns={"sex": f"sex ({statement})"}
        )


def test_the_codes_for_position_can_be_stated_when_the_ages_do_not_show_them():
    positions = np.where(ROWS.index % 2, "l", "h")
    coded = ROWS.assign(measure=np.where(positions == "l", 1, 2))
    with pytest.raises(InputError, match=r"measure \(1=lying, 2=standing\)"):
        counted(coded, "whz")
    stated = read_survey(coded, columns={"measured": "measure (1=lying, 2=standing)"})
    assert stated.data["whz"].equals(read_survey(ROWS.assign(measure=positions)).data["whz"])


def test_a_stated_unit_beats_the_heading():
    days = ROWS.assign(age=(ROWS["age"] * 30.4375).round()).rename(columns={"age": "age_months"})
    ages = read_survey(days, columns={"age": "age_months (days)"}).data["age"]
    assert ages.to_numpy() == pytest.approx(ROWS["age"].to_numpy(), abs=0.02)


def test_children_with_no_cluster_are_told_so_and_can_be_kept():
    with pytest.warns(MalnutWarning, match="48 of 120 people have no cluster") as caught:
        read_survey(FIELD_CASES / "69_blank_clusters.csv")
    (remedy,) = caught.pop().message.note.remedies
    assert not caught
    assert (
        len(read_survey(FIELD_CASES / "69_blank_clusters.csv", columns={remedy.role: None})) == 120
    )


@pytest.mark.parametrize(
    "kept", [["survey_round", "survey_date"], ["survey_round"], ["survey_date"]]
)
def test_two_rounds_are_named_and_their_clusters_kept_apart(kept):
    rows = pd.read_csv(FIELD_CASES / "57_two_rounds.csv")
    with pytest.warns(MalnutWarning, match=f"By '{kept[0]}', .* 2 surveys"):
        survey = read_survey(rows[[*kept, "cluster", "age", "sex", "muac"]])
    assert survey.cluster_count == len(rows.groupby(["survey_round", "cluster"]))


@pytest.mark.parametrize("heading", ["year", "month"])
def test_a_column_of_years_or_of_many_months_is_named(heading):
    times = {
        "year": 2021 + 2 * IS_LATE,
        "month": "2024-" + ROWS["cluster"].astype(str).str.zfill(2),
    }
    with pytest.warns(MalnutWarning, match=f"By '{heading}'"):
        assert read_survey(ROWS.assign(**{heading: times[heading]})).cluster_count == 12


def test_a_report_on_two_rounds_does_not_call_them_trustworthy(monkeypatch):
    given = {"survey": FIELD_CASES / "57_two_rounds.csv"}
    html = run_cells(find_chapter("survey_report").notebook().cells, monkeypatch, given)
    assert "trusted?</strong> Not as one figure." in html


@pytest.mark.parametrize(
    "columns",
    [
        {
            "survey_date": [f"03/{day:02}/2024" for day in ROWS["cluster"]]
        },  # either order of day and month
        {"survey_date": np.where(ROWS.index < 3, "2014-03-01", "2024-03-01")},
        {
            "survey_date": np.where(IS_LATE, "2024-01-02", "2023-12-30"),
            "year": 2023 + IS_LATE,
        },
        {"score_round": ROWS["age"] // 12},
        {"year": 2024 - ROWS["age"] // 12},
        {"stratum": (ROWS["cluster"] - 1) // 4, "cluster": (ROWS["cluster"] - 1) % 4},
    ],
)
def test_one_survey_raises_no_doubt(columns):
    survey = read_survey(ROWS.assign(**columns))
    assert survey.cluster_count == 12


def test_strata_that_number_their_own_clusters_survive_any_order_of_rows():
    rows = ROWS.assign(stratum=(ROWS["cluster"] - 1) // 4, cluster=(ROWS["cluster"] - 1) % 4)
    for ordered in (rows.sample(frac=1, random_state=1), rows.sort_values(["cluster", "age"])):
        assert read_survey(ordered).cluster_count == 12


def test_a_slip_in_the_stratum_is_named():
    strata = (ROWS["cluster"] > 6).astype(int).mask(ROWS.index == 5, 1)
    with pytest.warns(MalnutWarning, match=r"In 'stratum', a few rows of 1 cluster \(1\)"):
        read_survey(ROWS.assign(stratum=strata))


def test_scores_on_another_rule_for_lying_and_standing_raise_no_warning():
    by_height = malnut.weight_for_height_z(ROWS["sex"], ROWS["weight"], ROWS["height"])
    assert not read_survey(ROWS.assign(whz=by_height.round(1))).warnings
    with pytest.warns(MalnutWarning, match="own scores, in 'whz'"):
        read_survey(ROWS.assign(whz=by_height + 0.4))


def test_a_position_in_bare_codes_is_named_with_what_they_mean():
    rows = pd.read_csv(FIELD_CASES / "58_position_unnamed.csv")
    rows["posisi"] = rows.pop("how_taken").map({"lying": 2, "standing": 1})
    with pytest.warns(MalnutWarning, match="'posisi' was not used") as caught:
        read_survey(rows)
    (remedy,) = caught[0].message.note.remedies
    found = counted(rows, "whz", columns={remedy.role: remedy.heading})
    assert found == expected("58_position_unnamed.csv")


@pytest.mark.parametrize("heading", ["muacMother", "muac_ofMother", "MUACFlag", "motherMuac"])
def test_joined_words_rule_a_column_out_as_they_do_apart(heading):
    with pytest.raises(InputError, match="no MUAC"):
        read_survey(pd.DataFrame({heading: ROWS["muac"]}))


def test_a_few_values_under_the_exact_heading_lose_to_a_full_column():
    rows = children(2)
    frame = rows.assign(muac_final=rows["muac"], muac=(rows["muac"] + 3)[:3])
    assert counted(frame) == truth(rows, "muac")


@pytest.mark.parametrize("date", ["2025-03-01", "01-Mar", "45717"])
def test_scores_that_became_dates_are_refused_in_any_form(date):
    scores = pd.Series(np.linspace(-3, 1, 40).round(2), dtype=object)
    with pytest.raises(InputError, match="is a date"):
        read_survey(pd.DataFrame({"whz": scores.mask(scores.index > 37, date)}))


def test_the_mothers_age_is_neither_offered_nor_accepted():
    rows = ROWS.drop(columns="age").assign(
        agemere=np.random.default_rng(1).integers(17, 44, len(ROWS))
    )
    assert not read_survey(rows).warnings
    with pytest.raises(InputError, match="mothers' ages"):
        read_survey(rows, columns={"age": "agemere"})


def test_rs_table_with_row_names_quotes_and_decimal_commas(write):
    lines = (f'"{n}" "North {n % 2}" {11 + n / 10:.1f} NA'.replace(".", ",") for n in range(1, 41))
    survey = read_quietly(write('"area" "muac" "age"\n' + "\n".join(lines), "r.txt"))
    assert survey.data["muac"].tolist() == list(range(111, 151))
    with pytest.raises(InputError, match="row 4 has 2 values under 3 headings"):
        read_survey(write("age sex muac\n12 1 130\n14 2 135\n16 140\n18 1 150\n", "gap.dat"))


def test_one_column_with_spaces_stays_one(write):
    assert len(read_survey(write("MUAC (cm)\n12.5 cm\n13.5 cm\n14.1 cm\n"))) == 3


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "rounds").mkdir()
    for month in (1, 2):
        synthetic_children(25, 4, seed=month).to_excel(folder / f"2024-0{month}.xlsx", index=False)
    synthetic_children(25, 4, seed=3).to_csv(folder / "2024-03.csv", index=False)
    (folder / "desktop.ini").write_text("[.ShellClassInfo]")
    return folder


def test_a_zip_file_of_surveys_is_read_as_their_folder(folder):
    with zipfile.ZipFile(zipped := folder.with_suffix(".zip"), "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"../surveys/{file.name}")
    for source in (folder, zipped):
        surveys = malnut.read_surveys(source)
        assert len(surveys) == 3 and not surveys.excluded
    pd.testing.assert_frame_equal(malnut.watch(zipped), malnut.watch(folder))
    assert sorted(path.name for path in folder.parent.iterdir()) == ["rounds", "rounds.zip"]


def test_a_zip_file_of_workbooks_is_not_called_damaged(folder):
    with zipfile.ZipFile(zipped := folder.with_suffix(".zip"), "w") as archive:
        archive.write(folder / "2024-01.xlsx", "a.xlsx")
    with pytest.raises(InputError, match=r"a zip file of a\.xlsx"):
        read_quietly(zipped)


@pytest.mark.parametrize("place", ["village", "desa"])
def test_a_village_list_on_a_second_sheet_gets_advice_that_works(place, tmp_path, capsys):
    villages = pd.DataFrame({place: [f"V{n}" for n in range(30)], "jiwa": range(300, 3300, 100)})
    with pd.ExcelWriter(path := tmp_path / "list.xlsx") as workbook:
        pd.DataFrame({"Catatan": ["Daftar 2024"]}).to_excel(workbook, sheet_name="a", index=False)
        villages.to_excel(workbook, sheet_name="b", index=False)
    assert main(["check", str(path)]) == 2
    refusal = capsys.readouterr().err
    assert "jiwa" in refusal and "--column population=NAME" in refusal
    assert place != "village" or "MUAC" not in refusal
    assert main(["check", str(path), "--column", "population=jiwa"]) == 0


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
def test_a_yearly_table_with_unknown_headings_is_led_to_its_order():
    table = pd.DataFrame(
        {"no": range(1, 7), "wilayah": list("AAABBB"), "tahun": [2021, 2022, 2023] * 2}
    )
    table["kasus"], columns = [1000] * 3 + [500] * 3, {"admissions": "kasus"}
    with pytest.raises(InputError, match="with the setting programme"):
        malnut.order(table, columns=columns)
    with pytest.raises(InputError) as caught:
        malnut.order(programme=table, columns=columns)
    remedy = caught.value.note.remedies[0]
    order = malnut.order(programme=table, columns=columns | {remedy.role: remedy.heading})
    assert order["caseload"].tolist() == pytest.approx([1000, 500, 1500])
