"""Each file in field_cases, read with no options."""

import json

import pandas as pd
import pytest
from support import FIELD_CASES, counted, read_quietly

from malnut import read_survey
from malnut.burden.calibration import calibrate
from malnut.cli import main
from malnut.planning.selection import read_villages
from malnut.programmes.programme_table import read_programme

EXPECTED = pd.read_csv(FIELD_CASES / "expected.csv").set_index("file")


@pytest.mark.parametrize("name", EXPECTED.index)
def test_surveys(name):
    case = EXPECTED.loc[name]
    found = counted(FIELD_CASES / name, case["index"])
    assert found == pytest.approx((case.n, case.gam, case.sam), abs=2e-5)
    if pd.notna(case.clusters):
        assert read_quietly(FIELD_CASES / name).cluster_count == case.clusters


def test_rows_outside_the_ages_raise_no_warning_about_oedema():
    assert not read_survey(FIELD_CASES / "17_false_oedema_warning.csv").warnings


def ks(name):
    periods = read_programme(FIELD_CASES / name).periods
    return periods, [calibrate(period).estimate for period in periods]


def test_monthly_returns_make_one_year_for_each_area():
    periods, found = ks("19_monthly_returns.csv")
    assert [(p.label, p.admissions.estimate) for p in periods] == [
        ("North 2023", 1290),
        ("South 2023", 1410),
    ]
    assert found == pytest.approx([3.78, 4.22], abs=0.005)


@pytest.mark.parametrize("name", ["20_survey_month.csv", "21_locality.csv"])
def test_six_years_in_each_of_two_areas(name):
    periods, found = ks(name)
    assert [(p.area, p.months) for p in periods] == [("North", 12)] * 6 + [("South", 12)] * 6
    assert found[0] == pytest.approx(1200 / (30_000 * 0.02 * 0.45) - 1)


def test_the_month_of_a_survey_is_not_the_length_of_a_period():
    assert ks("20b_survey_month_one_year.csv")[1] == pytest.approx([4.0] * 10)


def test_a_running_total_is_not_the_population():
    assert read_villages(FIELD_CASES / "22_villages_cumulative.csv")["pop"].sum() == 19_493


@pytest.mark.parametrize("path", sorted(FIELD_CASES.glob("[0-9]*")), ids=lambda path: path.name)
def test_check_shows_every_file_in_every_format(path, capsys):
    shown = {}
    for style in ("table", "csv", "json"):
        assert main(["check", str(path), "--format", style]) == 0
        shown[style] = capsys.readouterr().out
    reading = json.loads(shown["json"])
    assert reading["roles"] and f"Layout: {reading['layout']}" in shown["table"]
    for role in reading["roles"]:
        assert role["column"] in shown["table"] and role["column"] in shown["csv"]


def test_check_names_units_codes_unused_columns_and_rows(capsys):
    main(["check", str(FIELD_CASES / "07_dhs_kr.dta"), "--format", "json"])
    reading = json.loads(capsys.readouterr().out)
    roles = {role["role"]: role for role in reading["roles"]}
    assert "DHS" in reading["layout"] and reading["unused"] == ["v001"]
    assert [roles[name]["unit"] for name in ("weight", "height", "whz")] == [
        "tenths of a kg",
        "mm",
        "hundredths",
    ]
    assert roles["sex"]["codes"] == "male: 1 'male'; female: 2 'female'"
    assert {"reason": "age outside 6 to 59 months", "rows": "22, 26, 34, 53"}.items() <= reading[
        "account"
    ][0].items()
