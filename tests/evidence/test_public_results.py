import pandas as pd
import pytest
from support import programme_file, public_file

from malnut import InputError
from malnut.evidence import public_results


def assert_same(fresh, stored):
    fresh = fresh.reset_index(drop=True).replace("", float("nan"))
    # Another processor's rounding can tip a single replicate over a limit.
    pd.testing.assert_frame_equal(fresh, stored, check_dtype=False, rtol=2e-3, atol=1e-5)


@pytest.mark.parametrize("name", [n for n in public_results.TABLES if n not in public_results.SLOW])
def test_the_stored_summaries_are_what_the_public_surveys_give(name):
    for file in public_results.FILES:
        public_file(file)
    if name == "forecasts":
        programme_file("kenya-admissions.xlsx")
    assert_same(public_results.TABLES[name](), public_results.stored(name))


@pytest.mark.parametrize("name", public_results.SLOW)
def test_the_slow_tables_were_written_by_this_code(name):
    fresh = public_results.SLOW[name](public_results.CHECK_SURVEYS)
    assert_same(fresh, public_results.stored(name, check=True))
    full = public_results.stored(name)
    assert len(full) == len(fresh) and full["sources"].min() > public_results.CHECK_SURVEYS


def test_one_table_is_rewritten_alone_and_a_wrong_name_writes_nothing(tmp_path, monkeypatch):
    (folder := tmp_path / "results").mkdir()
    monkeypatch.setattr(public_results, "DATA", tmp_path)
    monkeypatch.setitem(public_results.TABLES, "shapes", lambda: pd.DataFrame({"a": [1]}))
    with pytest.raises(InputError, match="shaeps"):
        public_results.rewrite(["shapes", "shaeps"])
    assert not list(folder.iterdir())
    public_results.rewrite(["shapes"])
    assert [path.name for path in folder.iterdir()] == ["shapes.csv"]
