"""Chapters 16 and 17 show the order that malnut.order gives for the same data."""

import pandas as pd
import pytest
from support import run_cells

import malnut
from malnut.publish.chapters import all_chapters
from malnut.teaching import example_path

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
FIGURES = {"prevalence": "2% (1.2; 2.8)", "coverage": "45% (35; 55)", "population_size": 60_000}


def page_that_agrees(name, monkeypatch, **given):
    html = run_cells(all_chapters()[name].notebook().cells, monkeypatch, given)
    table = malnut.order(**given)
    assert f"Order {table['order'].iloc[-1]:,.0f} cartons" in html
    assert all(f">{cartons:,.0f}</td>" in html for cartons in table["order"])
    return html, table


@pytest.mark.parametrize("k", [None, 1.6, "4 (2.5; 6.2)"])
def test_an_area_with_no_past(k, monkeypatch):
    html, _ = page_that_agrees("caseload", monkeypatch, **FIGURES, k=k)
    assert ("uses a published K" in html) == (k is None)


@pytest.mark.parametrize("has_k", [False, True])
def test_a_table_of_areas(has_k, tmp_path, monkeypatch):
    rows = pd.read_csv(example_path("areas")).assign(k=1.6)
    rows.drop(columns=[] if has_k else "k").to_csv(path := tmp_path / "areas.csv", index=False)
    html, _ = page_that_agrees("caseload", monkeypatch, areas=str(path))
    assert ("uses a published K" in html) != has_k


def test_a_last_year_that_is_too_incomplete_to_give_a_k(tmp_path, monkeypatch):
    rows = pd.read_csv(example_path("admissions"))
    lost = rows.index[(rows["District"] == "River") & (rows["Year"] == 2024)][:40]
    rows.drop(lost).to_csv(path := tmp_path / "export.csv", index=False)
    given = {"programme": str(example_path("districts")), "admissions": str(path)}
    html, table = page_that_agrees("k_calibration", monkeypatch, **given)
    assert "River 2024 (" in html
    assert f"River, 2025: expect {table.set_index('area')['caseload']['River']:,.0f} (" in html
    filled = malnut.order(**given, fill_gaps=True)["order"].iloc[-1]
    assert f"The order would be {filled:,.0f} cartons" in html
