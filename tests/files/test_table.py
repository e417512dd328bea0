import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from malnut import InputError
from malnut.files.numbers import read_numbers, to_number
from malnut.files.open_file import read_table

TEXT = "area,muac,weight\nSégou,125,7.5\nKayes,131,10.2\n"


def read(source):
    return read_table(source, {"area", "muac", "weight"}.__contains__)


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " , "),
        TEXT.replace(",", ";").replace(".", ","),
        "sep=;\n" + TEXT.replace(",", ";"),
        "Survey of 2024, round 2\n\n" + TEXT + ",,\n\nMean,128,8.85\nSource: team 2\n",
    ],
)
def test_ways_of_saving_one_table(write, content):
    table = read(write(content))
    assert list(table.cells["area"]) == ["Ségou", "Kayes"]
    assert list(read_numbers(table, "weight", "measurement")) == [7.5, 10.2]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(write, tmp_path):
    assert list(read(write("Title\n\nmuac,area\n120,a\n\n130,b\n")).cells.index) == [4, 6]
    pd.DataFrame({"muac": [120, None, 130]}).to_excel(tmp_path / "s.xlsx", startrow=2, index=False)
    assert read(tmp_path / "s.xlsx").cells["muac"].to_dict() == {4: "120", 6: "130"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("area,muac\n", "no rows of data"),
        ("area,muac\na,12,5\nb,13\n", "row 2 has 3 cells under 2 headings"),
        ('area,muac\na,120\n"b,130\nc,140\nd,150\n', "line 3: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 50, "not a text table"),
        (b"PK\x03\x04 damaged", "cannot be opened as a spreadsheet"),
    ],
)
def test_broken_files_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content))


def test_the_sheet_with_the_data_is_found_and_two_are_refused(tmp_path):
    data = pd.DataFrame({"area": ["a"], "muac": [120]})
    for name, second in (("one.xlsx", pd.DataFrame({"About": ["text"]})), ("two.xlsx", data)):
        with pd.ExcelWriter(tmp_path / name) as book:
            second.to_excel(book, sheet_name="First", index=False)
            data.to_excel(book, sheet_name="Data", index=False)
    assert "'Data'" in read(tmp_path / "one.xlsx").notes[0]
    with pytest.raises(InputError, match="First, Data"):
        read(tmp_path / "two.xlsx")


@given(
    st.integers(0, 10**9), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"])
)
def test_numbers_survive_every_local_spelling(whole, cents, marks):
    text = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{cents:02}"
    assert to_number(text) == pytest.approx(whole + cents / 100)


@pytest.mark.parametrize("text", ["1.2.3", "12 5", "inf", "1,23,4", "12-5", "1e999", "1_0"])
def test_near_numbers_are_not_numbers(text):
    assert np.isnan(to_number(text))


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["1,234", "987"], "count", 1234),
        (["1.234", "2.345.678"], "count", 1234),
        (["1,234", "2,5"], "factor", 1.234),
        (["1.234", "987"], "count", None),
        (["1,234", "987"], "factor", None),
    ],
)
def test_a_doubtful_separator_is_settled_by_the_column_or_refused(cells, kind, expected):
    table = read(pd.DataFrame({"x": cells}))
    if expected:
        assert read_numbers(table, "x", kind).iloc[0] == expected
    else:
        with pytest.raises(InputError, match="column 'x', row 1"):
            read_numbers(table, "x", kind)
