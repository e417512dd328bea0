"""Routine exports, from a simulated programme whose K and seasons are known."""

import calendar

import numpy as np
import pandas as pd
import pytest
from support import FIELD_CASES

from malnut import InputError
from malnut.burden import areas_to_supply, calibrate, read_reporting, supplies
from malnut.burden.seasons import spread
from malnut.programmes.exports.read_export import read_returns

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

SEASON = np.array([2, 2, 3, 4, 5, 7, 8, 7, 4, 3, 3, 2]) / 50
SITES = {"A": ("North", 3000), "B": ("North", 2000), "C": ("South", 1000), "D": ("South", 1500)}
TRUE_K = {"North": 4, "South": 1.5}


def export(years=(2023, 2024)):
    rows = [
        (area, site, year, calendar.month_abbr[month + 1], round(total * share))
        for site, (area, total) in SITES.items()
        for year in years
        for month, share in enumerate(SEASON)
    ]
    return pd.DataFrame(rows, columns=["District", "Site", "Year", "Month", "Admissions"])


def figures(years=(2023, 2024)):
    rows = [(area, year, 100_000, "2% (1; 3)", "50% (40; 60)") for area in TRUE_K for year in years]
    return pd.DataFrame(rows, columns=["area", "year", "population", "prevalence", "coverage"])


def ks(reporting):
    return {past.label: round(calibrate(past).estimate, 3) for past in reporting.programme.history}


TRUTH = {f"{area} {year}": k for area, k in TRUE_K.items() for year in (2023, 2024)}


def by_sex(frame, *labels):
    boys = frame["Admissions"] // 2
    counts = [boys, frame["Admissions"] - boys, frame["Admissions"]]
    return pd.concat(
        frame.assign(Sex=s, Admissions=n) for s, n in zip(labels, counts, strict=False)
    )


def spelt(frame):
    number = frame["Month"].map(list(calendar.month_abbr).index)
    french = [
        "janv.",
        "févr.",
        "mars",
        "avril",
        "mai",
        "juin",
        "juil.",
        "août",
        "sept.",
        "oct.",
        "nov.",
        "déc.",
    ]
    forms = [[str(m), f"{m:02}", calendar.month_name[m].upper(), french[m - 1]] for m in number]
    return frame.assign(Month=[form[i % 7 % 4] for i, form in enumerate(forms)])


def dated(frame, style):
    when = pd.to_datetime(frame["Month"] + frame["Year"].astype(str), format="%b%Y")
    return frame.drop(columns=["Year", "Month"]).assign(Period=when.dt.strftime(style))


def with_subtotals(frame, name):
    sums = frame.groupby(["District", "Year", "Month"], as_index=False)["Admissions"].sum()
    return pd.concat([frame, sums.assign(Site=name)])


RENDERINGS = {
    "plain": lambda f: f,
    "shuffled": lambda f: f.sample(frac=1, random_state=1),
    "mixed months": spelt,
    "by sex": lambda f: by_sex(f, "M", "F"),
    "by sex with totals": lambda f: by_sex(f, "M", "F", "Total"),
    "by sex, unlabelled": lambda f: by_sex(f, "M", "F").drop(columns="Sex"),
    "a column for each sex": lambda f: f.drop(columns="Admissions").assign(
        **{"Admissions boys": f["Admissions"] - 7, "Admissions girls": 7}
    ),
    "other counts": lambda f: f.rename(columns={"Admissions": "New Admissions"}).assign(
        **{
            "Total admissions": 999,
            "Re-admissions": 5,
            "Beginning Of Month": 70,
            "Male": 3,
            "Sites": f.index % 5,
        }
    ),
    "with MAM": lambda f: pd.concat([f.assign(Programme="OTP"), f.assign(Programme="TSFP")]),
    "a correction": lambda f: pd.concat(
        [f, f[:1].assign(Admissions=40), f[1:2].assign(Admissions=-40)]
    ),
    "total rows": lambda f: pd.concat(
        [f, f[:1].assign(Month="Total"), f[:1].assign(Site="North total")]
    ),
    "other spelling": lambda f: f.assign(District=f["District"].str.upper() + " "),
    "a wider place": lambda f: f.rename(columns={"District": "Locality"}).assign(State="One"),
    **{
        f"subtotals named {name!r}": lambda f, n=name: with_subtotals(f, n)
        for name in ("", "All sites", "HQ")
    },
    "by sex with T": lambda f: by_sex(f, "M", "F", "T"),
    "with exits": lambda f: pd.concat(
        [f.assign(Indicator="New admissions"), f.assign(Indicator="Cured")]
    ),
    "a part beside the whole": lambda f: f.assign(**{"New admissions by oedema": 3}),
    "DHIS2": lambda f: dated(f, "%Y%m").set_axis(
        ["orgunitlevel3", "organisationunitname", "SAM admissions", "periodid"], axis=1
    ),
    "no sites": lambda f: f.drop(columns="Site"),
    **{
        style: lambda f, s=style: dated(f, s)
        for style in ("%Y%m", "%B %Y", "%b-%y", "%Y-%m-%d", "28/%m/%Y", "%d/%m/%Y")
    },
}


@pytest.mark.parametrize("name", RENDERINGS)
def test_every_rendering_of_an_export_gives_the_true_k(name):
    reporting = read_reporting(figures(), RENDERINGS[name](export()).reset_index(drop=True))
    assert ks(reporting) == TRUTH and (reporting.years["completeness"] == 1).all()


def test_the_order_follows_from_the_true_k_and_is_spread_by_the_true_seasons():
    reporting = read_reporting(figures(), export())
    order = supplies(areas_to_supply(reporting.programme.periods)).set_index("area")["caseload"]
    assert order.to_dict() == pytest.approx(
        {"North 2025": 5000, "South 2025": 2500, "All areas": 7500}
    )
    np.testing.assert_allclose(
        spread(pd.Series({"North": 5000}), reporting.seasons), [5000 * SEASON]
    )


def with_gaps():
    return export().query("not (Site == 'A' and Year == 2024 and Month in ('Jul', 'Aug'))")


def test_missing_months_are_shown_and_lower_k_but_not_the_seasons():
    reporting = read_reporting(figures(), with_gaps())
    assert ks(reporting) == TRUTH | {"North 2024": 3.1}
    assert reporting.years["completeness"].tolist() == pytest.approx([1, 4100 / 5000, 1, 1])
    assert "2 are missing" in reporting.cautions[0] and "about 900" in reporting.cautions[0]
    np.testing.assert_allclose(reporting.seasons, [SEASON] * 3)


def test_gaps_are_filled_only_on_request_and_then_widen_the_interval():
    reporting = read_reporting(figures(), with_gaps(), fill_gaps=True)
    assert ks(reporting) == TRUTH and "900 admissions were filled in" in reporting.cautions[0]
    assert reporting.programme.history[1].admissions.lower == 4100


def test_with_chance_and_random_gaps_filling_recovers_k_and_leaving_them_does_not():
    rng, found = np.random.default_rng(1), {False: [], True: []}
    for _ in range(8):
        sent = export().assign(Admissions=lambda f: rng.poisson(f["Admissions"]))[
            rng.random(96) > 0.1
        ]
        for fill, ratios in found.items():
            ratios += [
                (1 + k) / (1 + TRUTH[n])
                for n, k in ks(read_reporting(figures(), sent, fill)).items()
            ]
    assert np.mean(found[True]) == pytest.approx(1, abs=0.01)
    assert np.mean(found[False]) == pytest.approx(0.9, abs=0.03)


def test_nothing_is_filled_in_for_a_misspelt_site_or_before_a_site_opened():
    frame = export()
    frame.loc[5, "Site"] = "A."
    frame.loc[6, "Site"] = "Aa"
    frame = frame.drop(frame.query("Site == 'D' and Year == 2023").index[:8])
    reporting = read_reporting(figures(), frame, fill_gaps=True)
    assert "shut in the other months: 'North, Aa', 'South, D'" in reporting.cautions[0]
    # The month that A sent under another name is the one gap.
    assert (reporting.years["due"] - reporting.years["received"]).tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize("in_columns", [False, True])
def test_a_missing_part_of_a_report_is_a_gap_that_can_be_filled(in_columns):
    frame = by_sex(export(), "boys", "girls").query(
        "not (Site == 'A' and Year == 2024 and Month == 'Jul' and Sex == 'girls')"
    )
    if in_columns:
        wide = frame.pivot(
            index=["District", "Site", "Year", "Month"], columns="Sex", values="Admissions"
        )
        frame = wide.add_prefix("Admissions ").reset_index()
    frame = frame.reset_index(drop=True)
    assert "1 are missing" in read_reporting(figures(), frame).cautions[0]
    assert ks(read_reporting(figures(), frame, fill_gaps=True)) == TRUTH


@pytest.mark.parametrize(
    ("change", "caution"),
    [
        (lambda f: f.query("Site != 'B' or Year == 2023"), "stop early"),
        (
            lambda f: f.assign(Admissions=f["Admissions"] * (f["Month"] != "Dec")),
            "zero in North Dec 2023",
        ),
        (
            lambda f: f.assign(Admissions=f["Admissions"].mask(f.index == 3, 9999)),
            "Apr 2023: 9,999",
        ),
        (
            lambda f: f.assign(Admissions=f.groupby(["Site", "Year"])["Admissions"].cumsum()),
            "running totals",
        ),
        (
            lambda f: f.assign(State=np.where(f["Site"] == "A", "One", "Two")),
            "more than one 'State'",
        ),
    ],
)
def test_a_doubtful_export_gets_a_caution_and_a_sound_one_none(change, caution):
    assert caution in " ".join(read_reporting(figures(), change(export())).cautions)
    assert read_reporting(figures(), export()).cautions == []


def test_an_empty_cell_is_a_missing_report_and_a_zero_is_a_report():
    frame = export().astype({"Admissions": object})
    frame.loc[[0, 1], "Admissions"] = ["", 0]
    assert read_reporting(figures(), frame).years["received"][0] == 23


@pytest.mark.parametrize(("months", "coming"), [(3, "2025"), (10, "2026")])
def test_an_unfinished_year_gives_no_k(months, coming):
    years = (2023, 2024, 2025)
    sent = export(years)
    sent = sent[(sent["Year"] < 2025) | sent["Month"].isin(calendar.month_abbr[1 : months + 1])]
    reporting = read_reporting(figures(years), sent)
    assert ks(reporting) == TRUTH
    assert [a.figures.label for a in areas_to_supply(reporting.programme.periods)] == [
        f"{area} {coming}" for area in TRUE_K
    ]


def test_a_table_without_years_serves_each_year_of_the_export():
    table = figures([2024]).drop(columns="year")
    assert ks(read_reporting(table, export())) == TRUTH
    july_to_june = export().query(
        "(Year == 2024) == (Month in ('Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun'))"
    )
    assert ks(read_reporting(table, july_to_june)) == {
        f"{a} Jul 2023 to Jun 2024": k for a, k in TRUE_K.items()
    }


def test_names_that_do_not_match_are_listed_both_ways_and_the_area_is_still_supplied():
    reporting = read_reporting(figures(), export().replace("South", "Soutth"))
    lost, absent = reporting.cautions
    assert "48 rows with 5,000 admissions" in lost and "'Soutth' (like 'South')" in lost
    assert "no monthly admissions: 'South'" in absent
    assert [a.figures.label for a in areas_to_supply(reporting.programme.periods)] == [
        "North 2025",
        "South 2025",
    ]


def test_copies_and_corrections_are_reported():
    reading = read_returns(
        pd.concat([export(), export()[:1], export()[:1].assign(Admissions=-5)], ignore_index=True)
    ).reading
    assert "take off 5 admissions: 1 row (98)" in reading.notes[0]
    assert "1 row (97), with 120 admissions" in reading.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda f: f.replace("Mar", "Mrz"), "column 'Month', row 3: 'Mrz' is not plainly a month"),
        (lambda f: f.replace(2024, 204), "column 'Year', row 13"),
        (lambda f: f.replace(120, "12O"), "row 1: '12O' is not a whole number"),
        (lambda f: f.drop(columns="Year"), "Add a column named year"),
        (lambda f: f.drop(columns="Month"), "no column named month"),
        (
            lambda f: f.rename(columns={"Admissions": "OTP admissions"}).assign(
                **{"New admissions SC": 4}
            ),
            "could each hold the admissions",
        ),
        (lambda f: f.assign(District="Elsewhere"), "No area of"),
        (lambda f: f[f["Month"] == "Jan"], "even half of its monthly reports"),
    ],
)
def test_an_export_that_cannot_be_read_surely_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read_reporting(figures(), change(export()))


def test_completeness_is_of_the_volume_and_not_of_the_forms():
    small = pd.concat(
        export().query("Site == 'B'").assign(Site=f"B{i}", Admissions=2) for i in range(9)
    )
    frame = pd.concat([export().query("Site != 'B'"), small], ignore_index=True)
    frame.loc[
        frame.query("Site == 'A' and Year == 2024 and Month != 'Jan'").index, "Admissions"
    ] = None
    year = read_reporting(figures(), frame).years.iloc[1]
    assert year["received"] / year["due"] > 0.9 and year["use"] == "left out"
    assert year["completeness"] == pytest.approx((120 + 216) / (3000 + 216), abs=0.02)


def test_july_to_june_beside_a_table_of_calendar_years_is_one_year():
    reporting = read_reporting(
        FIELD_CASES / "52_two_calendar_years.csv", FIELD_CASES / "exports" / "july_to_june.csv"
    )
    assert ks(reporting) == {"A Jul 2023 to Jun 2024": 5}
    assert supplies(areas_to_supply(reporting.programme.periods))[
        "caseload"
    ].item() == pytest.approx(6000, rel=0.05)  # in one year, a season could be a rise


def test_half_a_year_is_never_taken_for_a_whole_one():
    reporting = read_reporting(
        figures([2023]), export([2023])[lambda f: f.index % 12 < 8].assign(Admissions=100)
    )
    assert [past.admissions.estimate for past in reporting.programme.history] == [2400, 2400]
    assert "the gaps were filled" in " ".join(reporting.cautions)


def test_growth_is_not_taken_for_a_season():
    frame = export((2022, 2023, 2024))
    elapsed = frame.groupby("Site").cumcount()
    frame["Admissions"] = (100 * 1.03**elapsed).round()
    seasons = read_reporting(figures((2022, 2023, 2024)), frame).seasons
    np.testing.assert_allclose(12 * seasons, 1, atol=0.03)
