"""What Stata, SPSS, R, EpiData and workbooks know about a table beyond its cells."""

import gzip
import struct
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from support import counted, r_file, r_object, read_quietly

from malnut import InputError, MalnutWarning, read_survey
from malnut.files.labels import near_identical

MUAC = [120.0, 98.0, 130.0, 140.0]
WITHOUT_98 = (3, 0.33333, 0)


@pytest.mark.parametrize(
    "label", ["Refused", "98. Refused", "98 - NSP", "Child under 6 months", "Não medido"]
)
def test_a_labelled_code_is_no_measurement(tmp_path, label):
    labels = {"muac": {98: label, 120: "120 mm"}, "age": {0: "Newborn", 30: "30 months"}}
    rows = pd.DataFrame({"muac": [*MUAC, 100], "age": [30, 30, 30, 30, 0]})
    pyreadstat.write_sav(rows, str(tmp_path / "s.sav"), variable_value_labels=labels)
    assert counted(tmp_path / "s.sav") == WITHOUT_98


@pytest.mark.parametrize("declared", [[98], [{"lo": 90, "hi": 99}]])
def test_missing_values_declared_in_spss_are_reported(tmp_path, declared):
    path = tmp_path / "s.sav"
    pyreadstat.write_sav(pd.DataFrame({"muac": MUAC}), str(path), missing_ranges={"muac": declared})
    assert counted(path) == WITHOUT_98
    assert "declares 98 to be missing: 1 row (2)" in repr(read_survey(path))


def test_statas_lettered_missing_values(tmp_path):
    rows = pd.DataFrame({"muac": [120, "a", 130, 140]})
    pyreadstat.write_dta(rows, str(tmp_path / "s.dta"), missing_user_values={"muac": ["a"]})
    assert counted(tmp_path / "s.dta") == WITHOUT_98


@pytest.mark.parametrize(
    ("suffix", "style", "born"),
    [
        *(("dta", style, 23_000) for style in ("%td", "%-td", "%d", "%dD_m_Y", "%tdCCYY-NN-DD")),
        ("dta", "%tcDDmonCCYY_HH:MM", 23_000 * 86_400_000 + 1e7),
        *(
            ("sav", style, 160_775 * 86_400)
            for style in ("DATE11", "EDATE8", "SDATE10", "DATETIME20")
        ),
    ],
)
def test_every_date_format(tmp_path, suffix, style, born):
    rows = pd.DataFrame({"muac": [140.0], "dob": [float(born)], "dos": ["2023-12-21"]})
    path = tmp_path / f"s.{suffix}"
    getattr(pyreadstat, f"write_{suffix}")(rows, str(path), variable_format={"dob": style})
    assert read_survey(path).data["age"].item() == 365 / 30.4375


def test_a_label_rules_out_a_score_on_another_standard(tmp_path):
    rows = pd.DataFrame({"whz": [-1.0, -2.5], "z2": [-2.2, -3.1]})
    labels = ["Weight for height z-score NCHS", "Weight for height z-score WHO"]
    pyreadstat.write_sav(rows, str(tmp_path / "s.sav"), column_labels=labels)
    assert counted(tmp_path / "s.sav", "whz") == (2, 1, 0.5)


def test_a_list_of_psus_may_go_by_code_or_by_label(tmp_path):
    rows, path = pd.DataFrame({"psu": [1, 1, 2], "muac": 140}), tmp_path / "s.sav"
    pyreadstat.write_sav(rows, str(path), variable_value_labels={"psu": {1: "Hill", 2: "Bay"}})
    for names in ([1, 2], ["hill", "bay"]):
        sizes = pd.DataFrame({"psu": names, "pop": [100, 30], "cum_pop": [100, 130]})
        assert list(read_survey(path, psu_population=sizes).data["sampling_weight"]) == [50, 50, 30]


REFUSED = r_object([98.0], names=r_object(["Refused"]))
HAVEN = {"class": r_object(["haven_labelled_spss", "haven_labelled"])}


@pytest.mark.parametrize(
    ("column", "frame"),
    [
        ({"labels": REFUSED}, {}),
        ({"value.labels": REFUSED}, {}),
        ({"labels": REFUSED, "class": r_object(["labelled"])}, {}),
        (HAVEN | {"na_values": r_object([98.0])}, {}),
        (HAVEN | {"na_range": r_object([90.0, 99.0])}, {}),
        (
            {},
            {
                "val.labels": r_object(["x"]),
                "label.table": r_object([REFUSED], names=r_object(["x"])),
            },
        ),
        (
            {},
            {
                "missings": r_object(
                    [
                        r_object(
                            [r_object(["one"]), r_object([98.0])], names=r_object(["type", "value"])
                        )
                    ],
                    names=r_object(["muac"]),
                )
            },
        ),
    ],
)
def test_each_way_that_r_marks_a_missing_value(write, column, frame):
    path = write(r_file({"muac": r_object(MUAC, **column)}, 4, **frame), "s.rds")
    assert counted(path) == WITHOUT_98


def test_a_damaged_r_file_and_one_with_no_table(write):
    header = b"X\n" + struct.pack(">iii", 2, 0x040202, 0x020300)
    for content, message in (
        (header + r_object(MUAC), "holds no data frame"),
        (header + r_object(MUAC)[:-5], "cannot be read as a .rds file"),
    ):
        with pytest.raises(InputError, match=message):
            read_survey(write(gzip.compress(content), "s.rds"))


def test_epidatas_questions_labels_and_missing_values(write):
    fields = (("v1", 3, "Mid-upper arm circumference"), ("sex", 1, "Sex"), ("oedema", 1, ""))
    head = [
        f"#{name:10} {1:4}{1:4}{30:4}{9:4}{1:4}{0:4}{width:4}{112:4} {name} {question}"
        for name, width, question in fields
    ]
    path = write("\n".join(["3 1", *head, "12011!", " 9821!", "13011!", "14022!"]), "s.rec")
    write(
        'LABELBLOCK\n LABEL sexes\n  1 Female\n  2 "Male"\n END\nEND\n* a remark\n'
        "v1\n MISSINGVALUE 98 99\nEND\nsex\n COMMENT LEGAL USE sexes SHOW\nEND\n"
        "oedema\n COMMENT LEGAL\n  1 No\n  2 Yes\n END\nEND\n",
        "s.chk",
    )
    data = read_quietly(path).data
    np.testing.assert_array_equal(data, [[120, 2, 0], [np.nan, 1, 0], [130, 2, 0], [140, 1, 1]])


def workbook(path, *rows, hidden=False):
    book = openpyxl.Workbook()
    book.active.append(["About this survey"])
    sheet = book.create_sheet("Data")
    for number, row in enumerate(rows, start=2):
        for column, value in enumerate(row, start=2):
            sheet.cell(number, column, value)
    sheet.sheet_state = "hidden" if hidden else "visible"
    book.save(path / "s.xlsx")
    return path / "s.xlsx"


def test_error_cells(tmp_path):
    rows = [["muac", "oedema"], [120, "n"], ["#DIV/0!", "n"], [130, "n"], [140, "n"]]
    with pytest.warns(MalnutWarning, match=r"#DIV/0!, which were taken as missing \(row 4\)"):
        assert read_survey(workbook(tmp_path, *rows)).data["muac"].count() == 3
    with pytest.raises(InputError, match="'oedema', row 7: #VALUE! is a spreadsheet error"):
        read_quietly(workbook(tmp_path, *rows, [150, "#VALUE!"]))


@pytest.mark.parametrize("name", ["errors.xls", "errors.ods"])
def test_error_cells_in_older_spreadsheets(name):
    with pytest.raises(InputError, match="'oedema', row 2: #DIV/0! is a spreadsheet error"):
        read_quietly(Path(__file__).parent / "samples" / name)


@pytest.mark.parametrize("heading", ["oedema", "cluster", "age", "wtfactor"])
def test_formulas_with_no_saved_value_stop_only_if_they_are_needed(tmp_path, heading):
    rows = [[120, "=A1"], [130, "=A2"]]
    assert counted(workbook(tmp_path, ["muac", "remark"], *rows)) == (2, 0.5, 0)
    with pytest.raises(InputError, match=f"'{heading}', row 3: the formulas have no saved values"):
        read_quietly(workbook(tmp_path, ["muac", heading], *rows))


def test_a_hidden_sheet_is_read_if_it_alone_has_the_data(tmp_path):
    survey = read_survey(workbook(tmp_path, ["muac"], [120], hidden=True))
    assert "hidden sheet 'Data'" in survey.notes[0]


def test_hxl_tags_are_not_a_person(write):
    assert len(read_survey(write("district,muac\n#adm2+name,#indicator+muac\nBay,120\n"))) == 1


@pytest.mark.parametrize("slip", ["Segou", "Sé gou", "Ségouu", "Sgéou", "Ségo", "Ségou1"])
def test_a_slip_in_a_label_is_noticed(slip):
    assert near_identical(pd.Series(["Ségou", "Kayes", slip]), "area")


def test_members_of_a_series_are_not_slips():
    labels = (
        "North|South|Zone I|Zone II|Camp 1|Camp 11|Camp 2|Kano|Kono|BlockA|BlockB|1-12|11-2|A01|A02"
    )
    assert not near_identical(pd.Series(labels.split("|")), "area")
