import pandas as pd
import pytest

from malnut.display import show
from malnut.display.numbering import numbered, with_number
from malnut.files.output import from_json, to_csv

NASTY = "<script>alert(1)</script> $x$ a|b {x}"


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(show, "display", lambda data, **options: outputs.append(data | options))
    return outputs


def test_text_stays_text_in_prose_and_tables(shown):
    show.say(NASTY)
    show.show_table(pd.DataFrame({NASTY: [NASTY, "=1+1"]}), NASTY, "t", notes=[NASTY])
    for output in shown:
        assert "<script>" not in output["text/html"] and "&lt;script&gt;" in output["text/html"]
        assert "mathjax_ignore" in output["text/html"]
    assert "'=1+1" in to_csv(from_json(shown[1]["metadata"]["malnut"]["rows"]))


def test_the_page_is_rounded_and_the_csv_is_not(shown):
    show.show_table(pd.DataFrame({"x": [1234.5678]}), "Caption", "t", {"x": 1})
    assert ">1,234.6<" in shown[0]["text/html"]
    assert to_csv(from_json(shown[0]["metadata"]["malnut"]["rows"])) == "x\n1234.5678\n"


def test_captions_take_the_numbers_given_and_then_letters():
    numbered("Table 3.1", "Table 3.2")
    assert [with_number("Table", "A.") for _ in range(3)] == [
        "Table 3.1. A.",
        "Table 3.2. A.",
        "Table 3.2b. A.",
    ]
    assert with_number("Figure", "A.") == "A."
    numbered("Figure")
    assert [with_number("Figure", "A.") for _ in range(2)] == ["Figure 1. A.", "Figure 2. A."]
    numbered()
