"""Each file in field_cases, read with no options."""

import json

import pandas as pd
import pytest
from support import FIELD_CASES, REFUSED_EXPORTS, counted, read_quietly

from malnut import InputError, MalnutWarning, plausibility, read_survey
from malnut.burden.calibration import calibrate
from malnut.cli import main
from malnut.comparison import read_rounds
from malnut.planning.selection import read_villages
from malnut.programmes import read_reporting
from malnut.programmes.tables.programme_table import read_programme
from malnut.quality.advice import is_untrustworthy

EXPECTED = pd.read_csv(FIELD_CASES / "expected.csv").set_index("file")
REFUSED = {
    name for name in EXPECTED.index if name[:2] in ("42", "59", "61", "63", "64", "65", "67")
}


@pytest.mark.parametrize("name", EXPECTED.index)
def test_surveys(name):
    case = EXPECTED.loc[name]
    if name in REFUSED:
        with pytest.raises(InputError, match=f"(?i){case.or_refuse_saying}"):
            counted(FIELD_CASES / name, case["index"])
        return
    if pd.notna(case.must_warn_of):
        assert case.must_warn_of in " ".join(read_quietly(FIELD_CASES / name).warnings)
    found = counted(FIELD_CASES / name, case["index"])
    assert found == pytest.approx((case.n, case.gam, case.sam), abs=2e-5)
    if pd.notna(case.clusters):
        assert read_quietly(FIELD_CASES / name).cluster_count == case.clusters


def test_rows_outside_the_ages_raise_no_warning_about_oedema():
    assert not read_survey(FIELD_CASES / "17_false_oedema_warning.csv").warnings


def test_scores_that_dhs_flagged_count_as_flagged():
    path = FIELD_CASES / "46_dhs_flagged.csv"
    rows = pd.read_csv(path).query("hv103 == 1 and 6 <= hc1 < 60")
    scores = rows["hc72"][rows["hc72"] < 9000] / 100
    by_dhs, by_smart = (rows["hc72"] == 9998).sum(), ((scores - scores.mean()).abs() > 3).sum()
    assert (by_dhs, len(rows)) == (52, 626)
    survey = read_quietly(path)
    checks = plausibility(survey)
    flagged = checks.set_index("check").loc["whz_flagged"]
    assert flagged["value"] == pytest.approx(100 * (by_dhs + by_smart) / (by_dhs + len(scores)))
    assert flagged["rating"] == "problematic" and is_untrustworthy(survey, checks)


@pytest.mark.parametrize("headings", [("adm1", "adm2"), ("Zoba", "Nus"), ("x", "y")])
def test_one_area_does_not_get_the_admissions_of_another(headings):
    export = pd.read_csv(FIELD_CASES / "exports" / "adm1.csv")
    export = export.rename(columns=dict(zip(("adm1", "adm2"), headings, strict=True)))
    with pytest.warns(MalnutWarning):
        reporting = read_reporting(FIELD_CASES / "48_one_area.csv", export)
    assert reporting.years["reported"].tolist() == [1518, 1522]
    assert any("could not be used: 'Borna'" in text for text in reporting.cautions)


def test_months_take_their_years_from_the_dates_beside_them():
    rounds = read_rounds(FIELD_CASES / "53_month_beside_dates.csv", "month")
    last = rounds.rounds[-1]
    assert (len(rounds.rounds), last.label, last.year) == (14, 8, 2023)
    assert (last.survey.data["muac"].iloc[last.rows] < 125).mean() == pytest.approx(0.15)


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


CHECKED = [
    path
    for path in sorted([*FIELD_CASES.glob("[0-9]*"), *FIELD_CASES.glob("exports/*")])
    if path.name not in {*REFUSED, *REFUSED_EXPORTS, "expected.csv"}
]


@pytest.mark.parametrize("path", CHECKED, ids=lambda path: path.name)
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
