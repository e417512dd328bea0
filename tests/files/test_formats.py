"""One survey, saved in every format, and files that must be refused."""

import gzip
import zipfile
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from support import counted, public_file, r_file, r_object, survey_of

from malnut import InputError, ramop_estimates, read_survey
from malnut.files import limits
from malnut.teaching.examples import example_path

ROWS = pd.read_csv(example_path("children")).head(40)
EXPECTED = read_survey(ROWS).data.reset_index(drop=True)
CODED = ROWS.assign(sex=1.0 * (ROWS["sex"] == "f"), oedema=1.0 * (ROWS["oedema"] == "n"))
LABELS = {"sex": {0: "Boy", 1: "Girl"}, "oedema": {0: "1. Yes", 1: "2. No"}}


def assert_same(survey):
    pd.testing.assert_frame_equal(survey.data[EXPECTED.columns].reset_index(drop=True), EXPECTED)


@pytest.mark.parametrize("name", ["synthetic.xls", "synthetic.ods"])
def test_older_spreadsheets_with_a_margin(name):
    survey = read_survey(Path(__file__).parent / "samples" / name)
    assert_same(survey)
    assert survey.data.index[0] == 4


@pytest.mark.parametrize("suffix", ["dta", "sav"])
def test_value_labels_outrank_the_codes_in_stata_and_spss(tmp_path, suffix):
    rows = pd.concat([CODED, CODED.head(1).assign(muac=98)])
    path, labels = tmp_path / f"s.{suffix}", LABELS | {"muac": {98: "Refused"}}
    getattr(pyreadstat, f"write_{suffix}")(rows, str(path), variable_value_labels=labels)
    survey = read_survey(path)
    assert_same(survey.part("", slice(40)))
    assert np.isnan(survey.data["muac"].iloc[-1])


def test_labels_and_dates_in_an_r_file(write):
    labels = r_object([0.0, 1.0], names=r_object(["Female", "Male"]))
    columns = {
        "sex": r_object(
            [0.0, 1.0],
            labels=labels,
            **{"class": r_object(["haven_labelled", "vctrs_vctr", "double"])},
        ),
        "dob": r_object([19000.0, float("nan")], **{"class": r_object(["Date"])}),
        "dos": r_object([19487.0, 19487.0], **{"class": r_object(["Date"])}),
        "muac": r_object([130.0, 140.0]),
    }
    data = read_survey(write(r_file(columns, 2), "s.rds")).data
    np.testing.assert_array_equal(data[["sex", "age"]], [[2, 16], [1, np.nan]])


def rec(records):
    fields = [("heading", 0, 0), ("muac", 0, 3), ("remark", 1, 70), ("dob", 11, 10), ("dos", 2, 10)]
    head = [
        f"_{name:10} {1:4}{1:4}{30:4}{9:4}{1:4}{kind:4}{width:4}{112:4} {name}"
        for name, kind, width in fields
    ]
    lines = [line for text, end in records for line in (text[:78] + "!", text[78:] + end)]
    return "\r\n".join(["5 1", *head, *lines, ""]).encode("cp1252")


RECORD = "{}" + "é".ljust(70) + "01/02/202301/02/2024"


def test_epidata_records_dates_and_deletions(write):
    records = [(RECORD.format(muac), end) for muac, end in ((120, "!"), (100, "?"), (140, "^"))]
    survey = read_survey(write(rec(records), "s.rec"))
    assert survey.data["muac"].to_dict() == {1: 120, 3: 140} and "deleted (2)" in survey.notes[0]
    assert survey.data["age"][1] == (date(2024, 1, 2) - date(2023, 2, 1)).days / 30.4375
    with pytest.raises(InputError, match="record 3 has the wrong length"):
        read_survey(write(rec(records)[:-6], "s.rec"))


def test_the_three_addis_files_agree():
    sizes = public_file("addis-ramop-psu.csv")
    first, *others = (
        ramop_estimates(
            read_survey(
                public_file(f"addis-ramop.{suffix}"), population="older", psu_population=sizes
            ),
            replicates=100,
        )
        for suffix in ("csv", "rda", "rec")
    )
    for other in others:
        pd.testing.assert_frame_equal(first, other)


def test_a_sheet_can_be_named_and_true_is_not_one(tmp_path):
    with pd.ExcelWriter(tmp_path / "s.xlsx") as book:
        ROWS.tail(5).to_excel(book, sheet_name="Pilot", index=False)
        main = ROWS.assign(sex=CODED["sex"] + 1, oedema=ROWS["oedema"] == "y")
        main.assign(consent=True)[["consent", *ROWS]].to_excel(
            book, sheet_name="Main survey", index=False
        )
    with pytest.raises(InputError, match=r"s\.xlsx#Pilot"):
        read_survey(tmp_path / "s.xlsx")
    assert_same(read_survey(f"{tmp_path / 's.xlsx'}#main survey"))


@pytest.mark.parametrize(
    "headings",
    [
        "CLUSTER MONTHS SEX WEIGHT HEIGHT MUAC EDEMA",
        "N°_grappe Âge_(mois) Sexe Poids_(kg) Taille_(cm) PB_(mm) Œdèmes",
        "hh/cluster_id child/age_months child/sex anthro/weight anthro/height anthro/muac anthro/oedema",
        "hh-psu child-age child-gender m-weight_kg m-height_cm m-muac_mm m-edema",
    ],
)
def test_ena_french_kobo_and_odk_headings(headings):
    decoys = {"mother/age": 25, "weight-for-height": 0.1, "WHZ_NCHS": 0, "ID": 1}
    assert_same(
        read_survey(
            ROWS.set_axis([name.replace("N°_", "N° ") for name in headings.split()], axis=1).assign(
                **decoys
            )
        )
    )


@pytest.mark.parametrize(
    ("born", "seen"),
    [
        ("2023-03-04", "2024-03-20T10:15:00+03:00"),
        ("04/03/2023", "20/03/2024"),
        ("3/4/23", "3/20/24 10:15"),
        ("4 mars 2023", "March 20, 2024"),
        (44989, 45371),
        (20230304, date(2024, 3, 20)),
    ],
)
def test_age_from_dates(born, seen):
    survey = survey_of(muac=[140, 130], MONTHS=[None, 40], BIRTHDAT=born, SURVDATE=seen)
    assert list(survey.data["age"]) == [382 / 30.4375, 40]


@pytest.mark.parametrize(
    ("born", "message"),
    [
        (["04/03/2023"] * 4, "could have the day or the month first"),
        (["14/03/2023", "03/14/2023"] * 2, "some dates have the day first"),
        (["14/03/2023", "2023-01-02", "2023-05-03", "2022-11-12"], "some dates have the day first"),
    ],
)
def test_doubtful_dates_are_refused_only_if_they_are_needed(born, message):
    with pytest.raises(InputError, match=message):
        survey_of(muac=[140] * 4, dob=born, dos="2024-05-01")
    assert len(survey_of(muac=[140] * 4, dob=born, dos="2024-05-01", age=14)) == 4


def test_a_code_that_looks_like_a_measurement_is_refused():
    for column, code, index in (
        ("muac", 99, "muac"),
        ("muac", 98, "muac"),
        ("height", 99.9, "whz"),
    ):
        with pytest.raises(InputError, match="If it means 'not measured'"):
            counted(ROWS.assign(**{column: ROWS[column].mask(ROWS.index < 8, code)}), index)


def test_files_pasted_end_to_end(write):
    assert_same(read_survey(write(ROWS[:20].to_csv(index=False) + ROWS[20:].to_csv(index=False))))
    with pytest.raises(InputError, match="row 22 starts a table with other columns"):
        read_survey(write(ROWS[:20].to_csv(index=False) + ROWS.iloc[20:, ::-1].to_csv(index=False)))


def test_a_tiny_workbook_with_a_stray_far_cell_is_refused_unopened(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ1000000"] = "muac", 1
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(InputError, match="over the limit of 100,000,000 cells"):
        read_survey(tmp_path / "s.xlsx")


def test_each_limit(write, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    monkeypatch.setattr(limits, "MOST_ROWS", 100)
    with zipfile.ZipFile(tmp_path / "s.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2 * 10**6)
    for source, message in (
        (tmp_path / "s.xlsx", "1 MB once unpacked"),
        (write(gzip.compress(bytes(2 * 10**6)), "s.rda"), "1 MB once unpacked"),
        (write("x" * 2 * 10**6, "big.csv"), "1 MB"),
        (write("muac\n" + "140\n" * 101), "100 rows"),
        (write("muac" + "," * 10_001, "wide.csv"), "10,000 columns"),
    ):
        with pytest.raises(InputError, match=f"over the limit of {message}"):
            read_survey(source)
