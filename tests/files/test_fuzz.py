"""Whatever the bytes, our own parsers give a result or an InputError."""

import contextlib
import csv
import io
import math
import warnings
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from malnut import InputError, MalnutWarning, estimate, ramop_estimates, read_survey
from malnut.files import delimited, epidata
from malnut.files.dates import to_day
from malnut.files.numbers import to_number
from malnut.planning.selection import read_villages, select_by_size
from malnut.programmes.tables.programme_table import read_programme
from malnut.teaching.examples import example_path

TOKENS = [
    *b'" , ; . - / % ( ) 0 1 2 9 99 999 e9 e99 muac age Total y'.split(),
    b" ",
    b"\n",
    b"\r",
    b"\t",
    b"\0",
    b"\xff",
    "²٣".encode(),
    b"",
]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(TOKENS)), min_size=1, max_size=6
)
READERS = {
    "children": lambda path: estimate(read_survey(path), by="sex", replicates=100),
    "ramop": lambda path: ramop_estimates(read_survey(path, population="older"), replicates=100),
    "programme": read_programme,
    "villages": lambda path: select_by_size(read_villages(path), 4),
}


def damaged(content, edits):
    for where, cut, token in edits:
        at = int(where * len(content))
        content = content[:at] + token + content[at + cut :]
    return content


@pytest.mark.parametrize("name", READERS)
@given(edits=EDITS)
def test_damaged_tables(name, edits, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / f"fuzzed_{name}.csv"
    path.write_bytes(damaged(b"\n".join(example_path(name).read_bytes().splitlines()[:14]), edits))
    with contextlib.suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore", MalnutWarning)
        assert READERS[name](path) is not None


@given(EDITS)
@settings(max_examples=300)
def test_damaged_epidata(edits):
    field = "#muac" + " " * 7 + "   1   1  30  74   1   0   3 112 MUAC"
    content = damaged("\n".join(["1 1", field, "120!", "131?", "142^"]).encode(), edits)
    with contextlib.suppress(InputError):
        assert len(epidata.read_rec(content.decode("latin-1"), "s.rec").cells) <= content.count(
            b"!"
        ) + content.count(b"^")


@given(st.text("0123456789.,-+e '/:T٣²mars", max_size=14) | st.text(max_size=8))
@settings(max_examples=500)
def test_any_text_is_a_finite_value_or_nan(text):
    assert not math.isinf(to_number(text)) and not math.isinf(to_day(text, True))


@given(
    st.dates(date(1970, 1, 1), date(2060, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y"]),
)
def test_dates_survive_writing_and_reading(day, style):
    assert to_day(day.strftime(style), True) == day.toordinal()


@given(
    st.lists(
        st.lists(st.text('ab1 ,;"é', max_size=5).map(str.strip), min_size=3, max_size=3), max_size=5
    ),
    st.sampled_from(",;\t"),
)
def test_cells_survive_writing_and_reading(rows, separator):
    rows = [["x", "y", "z"], *rows]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    assert list(delimited.split(text.getvalue(), "s.csv")) == rows
