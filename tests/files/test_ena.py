"""ENA's habits, and files that are cut short or garbled."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from renderings import children, ena_text, truth
from support import counted, read_quietly

from malnut import InputError
from malnut.files.ena import read_as

ROWS = children(2)[:60]
CONTENT = ena_text(ROWS, clothes=200)


def edited(content, column, values):
    """The file with some children's cells replaced, by the child's position."""
    lines = [line.split(b"\t") for line in content.split(b"\r\n")]
    for position, value in values.items():
        lines[2 + position][column] = value.encode()
    return b"\r\n".join(b"\t".join(line) for line in lines)


@pytest.mark.parametrize("no", ["2", "n", "no", "0=No", "0- No", "0. No", ""])
@pytest.mark.parametrize("yes", ["y", "yes", "1=Yes", "1= Yes"])
def test_each_way_of_writing_oedema(write, yes, no):
    codes = {i: yes if answer == "y" else no for i, answer in enumerate(ROWS["oedema"])}
    assert counted(write(edited(CONTENT, 10, codes), "s.as")) == truth(ROWS, "muac")


@pytest.mark.parametrize(
    "content",
    [
        CONTENT.replace(b"\r\n", b"\n"),
        CONTENT.decode("cp1252").encode("utf-8-sig"),
        CONTENT.replace(
            b"\r\n\xa5Plan", b"\r\n\t\t\r\n\r\n3/4/2024\t9\t1\t2" + b"\t" * 30 + b"\r\n\xa5Plan"
        ),
        CONTENT.replace(b"WTFACTOR\t\t", b"WTFACTOR\tAge\tmuac").replace(
            b"\ty\t\t\t\t", b'\ty\t\t\t"5\t9'
        ),
        edited(CONTENT, 17, {0: "1", 1: "1"}),
    ],
    ids=["LF", "UTF-8", "empty rows", "custom columns", "a stratum half filled"],
)
def test_other_habits(write, content):
    for index in ("muac", "whz"):
        assert counted(write(content, "s.txt"), index) == truth(ROWS, index)


@pytest.mark.parametrize(
    ("order", "born", "seen"),
    [
        ("dmy", "1/2/2023", "3/4/2024"),
        ("mdy", "2/1/2023", "4/3/2024"),
        ("ymd", "23/2/1", "2024/4/3"),
    ],
)
def test_the_first_line_settles_the_order_of_dates(write, order, born, seen):
    content = edited(
        edited(edited(CONTENT, 7, {0: ""}), 6, {0: born}), 0, dict.fromkeys(range(60), seen)
    )
    survey = read_quietly(write(order.encode() + content[3:], "s.as"))
    assert survey.data["age"][3] == 427 / 30.4375


def test_clothes_come_off_only_where_the_file_says(write):
    survey = read_quietly(write(edited(CONTENT, 16, {0: "n"}), "s.as"))
    assert list(survey.data["weight"][:2]) == pytest.approx(
        [ROWS["weight"][0] + 0.2, ROWS["weight"][1]]
    )


def test_scores_pasted_as_weights_are_refused(write):
    with pytest.raises(InputError, match=r"'WTFACTOR', row 3: '-1\.2' is not a sampling weight"):
        read_quietly(write(edited(CONTENT, 18, {0: "-1.2", 1: "0.4"}), "s.as"))


@given(st.integers(0, len(CONTENT)) | st.integers(len(CONTENT) - 200, len(CONTENT)))
@settings(max_examples=150)
def test_a_file_cut_anywhere_gives_the_whole_answer_or_an_error(tmp_path_factory, end):
    path = tmp_path_factory.getbasetemp() / "cut.as"
    path.write_bytes(CONTENT[:end])
    try:
        assert counted(path, "whz") == truth(ROWS, "whz")
    except InputError as error:
        assert str(error).startswith("cut.as") and end < len(CONTENT) - 15


@given(
    st.lists(
        st.tuples(
            st.integers(0, len(CONTENT)),
            st.integers(0, 80),
            st.binary(max_size=6)
            | st.sampled_from([b"\t", b"\n", b"\n\xa5", b"\0", b"y", b"-1e99"]),
        ),
        min_size=1,
        max_size=5,
    )
)
@settings(max_examples=200)
def test_a_garbled_file_gives_a_result_or_a_clear_error(tmp_path_factory, edits):
    content, path = CONTENT, tmp_path_factory.getbasetemp() / "garbled.as"
    for at, cut, token in edits:
        content = content[:at] + token + content[at + cut :]
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert 0 < counted(path)[0] <= len(ROWS) + len(edits)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CONTENT[:900], "cut short"),
        (CONTENT[5:], "line 1: an ENA file starts with"),
        (CONTENT.replace(b"\tSEX", b"", 1), "line 2: ENA's headings"),
        (CONTENT.replace(b"\t\r\n3/4", b"\t3/4", 1), "line 2: a child is on the line"),
        (CONTENT.replace(b"\r\n3/4/2024\t2", b"3/4/2024\t2", 1), "two children are on one line"),
        (CONTENT.replace(b"\t##", b"\r\n##", 1), "line 3: this row has only 6"),
        (CONTENT.replace(b"\r\n3/4/2024\t3", b"\r\n\xa5/4/2024\t3", 1), "neither a child nor"),
    ],
    ids=range(7),
)
def test_damage_is_named_at_its_line(content, message):
    with pytest.raises(InputError, match=message):
        read_as(content, "s.as")
