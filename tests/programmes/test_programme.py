import pandas as pd
import pytest

from malnut import InputError, MalnutWarning
from malnut.burden import areas_to_supply
from malnut.burden.calibration import calibrate
from malnut.burden.forecast_from_k import back_test, plan
from malnut.burden.shared_surveys import log_covariance
from malnut.programmes.tables.programme_table import read_programme
from malnut.teaching.examples import example_path

HEAD = "period;population;admissions;prevalence;lower;upper;coverage;lower;upper\n"
ROW = "2014;3550827;320047;1.6%;0.5%;2.71%;36.6%;32.3%;40.9%\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + ROW,
        HEAD + ROW.replace("%", ""),
        HEAD + ROW.replace(".", ",").replace("320047", "320.047"),
        HEAD + ROW.replace("%", " %").replace(".", ","),
        HEAD + "2014/15;3,550,827;320,047;0.016;0.005;0.0271;0.366;0.323;0.409\n",
        HEAD + "2014;3 550 827;320 047;1.6%;0.5;2.71;0.366;0.323;0.409\n",
        "Year\tChildren 6-59 months\tSAM admissions\tSAM prevalence (95% CI)\tCoverage\n"
        "2014\t3.550.827\t320047\t1.6% (0.5-2.71)\t36.6% (95% CI: 32.3%; 40.9%)\n",
    ],
)
def test_ways_of_writing_nigeria_2014(write, text):
    k = calibrate(read_programme(write(text)).periods[0])
    assert (k.estimate, k.lower, k.upper) == pytest.approx((14.39, 6.64, 30.02), abs=0.005)


def test_a_spreadsheet_equals_its_csv(tmp_path):
    pd.read_csv(example_path("programme")).to_excel(tmp_path / "p.xlsx", index=False, startrow=2)
    assert (
        read_programme(tmp_path / "p.xlsx").periods
        == read_programme(example_path("programme")).periods
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + ROW.replace("1.6%;0.5%;2.71%", "0.6;0.3;0.9"), "row 2: 0.6 could mean 0.6% or 60%"),
        (
            HEAD + ROW.replace("%", "") + "2015;100;10;0.02;0.01;0.03;36;30;40\n",
            "row 3: 0.02 could mean",
        ),
        (
            HEAD.replace("prevalence", "prevalence (%)") + "2015;100;10;0.02;0.01;0.03;36;30;40\n",
            "could mean",
        ),
        (HEAD + ROW.replace("0.5%;2.71%", "2.71%;0.5%"), "row 2: .*wrong order"),
        (HEAD + ROW.replace("1.6%;0.5%", "0;0"), "finds no case"),
        (HEAD + ROW.replace("36.6%;32.3%;40.9%", "120;110;130"), "cannot pass 100%"),
        (HEAD + ROW.replace("320047", "320.047"), "could be 320047"),
        (HEAD + ROW.replace("320047", "many"), "'many' is not a number"),
        (HEAD + ROW.replace("320047", ""), "no row has admissions"),
        (HEAD + ROW.replace("0.5%;2.71%", ";"), "both its 95% limits"),
        (HEAD + ROW.replace("2014", "2014-06"), "not plainly a year"),
        (HEAD + ROW + ROW[4:], "row 3: the cell is empty"),
        (HEAD + ROW + ROW, "row 3 repeats"),
        (
            HEAD.replace("coverage", "x").replace("lower;upper\n", "y;z\n") + ROW,
            "no column for coverage",
        ),
    ],
)
def test_doubtful_tables_are_refused_at_their_row(write, text, message):
    with pytest.raises(InputError, match=message):
        read_programme(write(text))


def test_an_area_is_forecast_from_its_own_past_and_a_new_one_from_all(write):
    shares = "2%;1%;3%;50%;40%;60%\n"
    rows = [
        "A;2020;12;100000;3000",
        "B;2020;12;100000;9000",
        "A;2021;6;200000;",
        "C;2021;12;100000;",
    ]
    head = "area;" + HEAD.replace("period", "period;months")
    periods = read_programme(write(head + "".join(f"{row};{shares}" for row in rows))).periods
    assert list(plan(periods)["estimate"]) == pytest.approx([3000, 1000 * 27**0.5], rel=0.005)
    assert list(back_test(periods)["error"]) == pytest.approx([2, -2 / 3])


def test_without_empty_rows_the_latest_year_is_carried_forward(write):
    (row,) = plan(
        read_programme(write(HEAD + ROW + ROW.replace("2014;3550827", "2013;3000000"))).periods
    ).itertuples()
    assert row.period == "2015"
    assert row.estimate == pytest.approx(320_047)
    assert row.by_equation == pytest.approx(320_047 * (3_550_827 / 3_000_000) ** 0.5)


def quarters(count, admissions=1500):
    head = HEAD.replace("period", "period;months")
    return head + "".join(
        f"Q{i};3;100000;{admissions};2%;1%;3%;50%;40%;60%\n" for i in range(count)
    )


def test_a_year_in_quarters_gives_the_forecast_of_the_whole_year(write):
    assert plan(read_programme(write(quarters(8))).periods)["estimate"].item() == pytest.approx(
        6000
    )
    with pytest.raises(InputError, match="from 'Q4' on do not make up a whole year"):
        read_programme(write(quarters(6)))


def test_totals_and_other_units_are_refused(write):
    rows = "".join(
        f"{area};2020;{n}000;{n}00;2%;1%;3%;50%;40%;60%\n"
        for area, n in (("A", 10), ("B", 30), ("Kenya", 40))
    )
    with pytest.raises(InputError, match="'Kenya 2020' is the total"):
        read_programme(write("area;" + HEAD + rows))
    for old, new in (
        ("population", "Total population"),
        ("population", "population (thousands)"),
        ("admissions", "Monthly admissions"),
    ):
        with pytest.raises(InputError, match="Convert it"):
            read_programme(write(HEAD.replace(old, new) + ROW))


SHARES = {"population": 30_000, "prevalence": "2% (1; 3)", "coverage": "45%"}
MONTHS = {
    "numbers": list(range(1, 13)),
    "french": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.".split(),  # noqa: SIM905
    "spanish": "enero feb mar abril mayo jun jul agosto sep oct nov diciembre".split(),  # noqa: SIM905
}


def monthly(names, heading="month"):
    admitted = [0, *range(100, 111)]
    return pd.DataFrame({"year": 2023, heading: names, "admissions": admitted} | SHARES)


@pytest.mark.parametrize("heading", ["Month", "Months", "Mois", "Mes"])
@pytest.mark.parametrize("names", MONTHS)
def test_months_of_the_year_in_any_order_make_one_year(names, heading):
    (year,) = read_programme(monthly(MONTHS[names], heading).sample(frac=1, random_state=1)).periods
    assert (year.period, year.months, year.admissions.estimate) == ("2023", 12, 1155)


def test_quarters_beside_a_year():
    rows = pd.DataFrame(
        {"year": 2023, "period": ["Q1", "Q2", "Q3", "Q4"], "admissions": 300} | SHARES
    )
    assert read_programme(rows).periods[0].admissions.estimate == 1200


def test_a_missing_month_is_named_and_never_filled():
    rows = monthly(MONTHS["numbers"])
    rows = pd.concat([rows.drop(index=4), rows[:1].assign(year=2024)])
    with pytest.raises(InputError, match="no row between Apr 2023 and Jun 2023"):
        read_programme(rows)


def test_a_month_that_could_be_a_length_is_refused():
    rows = pd.DataFrame(
        {"area": ["A", "B"], "year": 2023, "month": [3, 7], "admissions": 9} | SHARES
    )
    with pytest.raises(InputError, match="length, or a month of the year"):
        read_programme(rows)


def test_admissions_alone_are_told_what_they_lack():
    with pytest.raises(InputError, match="no column for population, prevalence, coverage"):
        read_programme(monthly(MONTHS["french"]).drop(columns=list(SHARES)).assign(low=1))


@pytest.mark.parametrize(
    "headings",
    [
        "Distrito|Año|Población|Niños 6-59 meses|Ingresos|Prevalencia|Cobertura",
        "Localidade|Ano|População total|Crianças|Admissões|Prevalência|Cobertura",
        "Woreda|Year|Population|Under-5 population|SAM admissions|SAM prevalence|Coverage",
    ],
)
def test_other_languages_and_the_children_beside_everyone(headings):
    row = ["Bay", 2023, 170_000, 30_000, 1350, "2% (1; 3)", "45%"]
    (year,) = read_programme(pd.DataFrame([row], columns=headings.split("|"))).periods
    assert (year.area, calibrate(year).estimate) == ("Bay", pytest.approx(4))


def test_a_slip_in_an_areas_name_and_an_error_in_its_admissions():
    rows = pd.DataFrame(
        {"area": ["North", "North`"], "year": [2022, 2023], "admissions": 900} | SHARES
    )
    with pytest.warns(MalnutWarning, match="nearly the same"):
        assert "nearly the same" in read_programme(rows).notes[0]
    with pytest.raises(InputError, match="row 2: '#REF!' is not a number"):
        read_programme(rows.assign(area="North", admissions=[900, "#REF!"]))


@pytest.mark.parametrize("names", [None, ["one", "two"]])
def test_k_and_the_order_agree_on_which_areas_share_a_survey(names):
    rows = pd.DataFrame({"area": ["A", "B"], "year": 2023, "admissions": [900, 1200]} | SHARES)
    rows = rows.assign(prevalence=["2% (1; 3)", "3% (2; 4)"], coverage="45% (35; 55)")
    periods = read_programme(rows.assign(coverage_survey=names) if names else rows).periods
    one, other = areas_to_supply(periods)
    is_shared = not names
    assert (log_covariance(periods)[0, 1] > 0) == is_shared
    assert (one.source("coverage") == other.source("coverage")) == is_shared
