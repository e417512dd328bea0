"""Exports as ministries keep them give the right totals, or say what they did."""

import calendar

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import FIELD_CASES, REFUSED_EXPORTS, programme_file

from malnut import InputError
from malnut.files.places import joined
from malnut.programmes import read_reporting
from malnut.programmes.exports.read_export import read_returns

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

EXPORTS = FIELD_CASES / "exports"
EXPECTED = pd.read_csv(EXPORTS / "expected.csv").set_index("file")


def by_area(returns):
    return returns.rows["admissions"].groupby(joined(returns.places[returns.area])).sum().to_dict()


@pytest.mark.parametrize("name", EXPECTED.index.difference(REFUSED_EXPORTS))
def test_field_cases(name):
    returns, area = read_returns(EXPORTS / name), EXPECTED["area"][name]
    rows = returns.rows[(joined(returns.places[returns.area]) == area) | (area == "All areas")]
    latest = rows["month"] > returns.rows["month"].max() - 12
    assert rows["admissions"][latest].sum() == EXPECTED["last_12_months"][name]
    doubtful = ("y_and_m.csv", "months_across.csv", "fiscal_year.csv")
    assert bool(returns.reading.warnings) == (name in doubtful)


@pytest.mark.parametrize(
    ("name", "span"),
    [
        ("ethiopian", "Meskerem 2015 to Nehase 2016"),
        ("nepali", "month 1 of 2079 to month 12 of 2080"),
    ],
)
def test_another_calendar_is_not_shown_as_ours(name, span):
    assert span in read_returns(EXPORTS / f"{name}_calendar.csv").reading.headline


def test_an_unknown_calendar_is_named_from_the_column_beside_its_numbers():
    names = [f"ወር{letter}" for letter in "ሀለሐመሠረሰቀበተኀነ"]
    frame = pd.DataFrame({"periodid": range(201501, 201513), "periodname": names, "admissions": 5})
    frame["periodname"] += " 2015"
    assert f"{names[0]} 2015 to {names[-1]} 2015" in read_returns(frame).reading.headline


@pytest.mark.parametrize(
    ("name", "areas", "years"),
    [
        (
            "kenya-admissions.xlsx",
            9,
            {2015: 23_410, 2016: 22_871, 2017: 39_852, 2018: 33_934, 2019: 36_272},
        ),
        ("sudan-admissions.csv", 18, {2016: 224_632, 2017: 227_419, 2018: 244_796, 2019: 250_568}),
    ],
)
def test_real_exports(name, areas, years):
    returns = read_returns(programme_file(name))
    totals = returns.rows["admissions"].groupby(returns.rows["month"] // 12).sum()
    assert totals[list(years)].to_dict() == years and len(by_area(returns)) == areas


def test_the_sheet_of_moderate_cases_is_read_for_mam_and_doubted_for_sam():
    path = programme_file("kenya-admissions.xlsx")
    rows = read_returns(path, care="mam").rows
    assert rows["admissions"][rows["month"] // 12 == 2015].sum() == 30_208 + 29_338
    assert "'mam_cases'" in " ".join(read_returns(f"{path}#mam_cases").reading.warnings)


def plain_export(seed=1):
    sites = [
        (area, f"{area} {side}")
        for area in ("Ambel", "Borna", "Cedra")
        for side in ("Hill", "Lake")
    ]
    rows = [
        (*site, year, month) for site in sites for year in (2022, 2023) for month in range(1, 13)
    ]
    frame = pd.DataFrame(rows, columns=["district", "site", "year", "month"])
    return frame.assign(admissions=np.random.default_rng(seed).integers(30, 90, len(frame)))


def split(frame, *headings):
    """The admissions shared among several columns."""
    shares = {
        name: frame["admissions"] // (len(headings) + i) for i, name in enumerate(headings[1:])
    }
    shares[headings[0]] = frame["admissions"] - sum(shares.values())
    return frame.drop(columns="admissions").assign(**shares)


def long(frame, name="Data", value="Value"):
    return frame.melt(["district", "site", "year", "month"], var_name=name, value_name=value)


def across(frame, heading="{name} {year}", keys=("district", "site"), values="admissions"):
    names = [
        heading.format(name=calendar.month_name[r.month], **r._asdict()) for r in frame.itertuples()
    ]
    return frame.assign(at=names).pivot(index=list(keys), columns="at", values=values).reset_index()


BY_AGE_AND_SEX = [
    f"105-NA03. New SAM cases {age}, {sex}"
    for age in ("0-28d", "29d-4y")
    for sex in ("Male", "Female")
]
FORMS = {
    "age bands": lambda f: split(
        f, "Admissions <6 months", "Admissions 6-23 months", "Admissions 24-59 months"
    ),
    "a band beside its parts": lambda f: split(f, "New cases 6-23m", "New cases 24-59m").assign(
        **{"New cases 6-59m": f["admissions"]}
    ),
    "a band beside its parts, in rows": lambda f: long(
        split(f, "<6", "6-59").assign(**{"6-23": 4, "24-59": lambda g: g["6-59"] - 4}),
        "age",
        "admissions",
    ),
    "ages and sexes": lambda f: split(f, *BY_AGE_AND_SEX),
    "programmes": lambda f: split(f, "New admissions OTP", "New admissions SC"),
    "new parts beside all admissions": lambda f: split(
        f, "New admissions M", "New admissions F"
    ).assign(**{"Total admissions": f["admissions"] + 3, "Relapses": 3}),
    "French": lambda f: split(f, "Nouveaux cas MAS garçons", "Nouveaux cas MAS filles").assign(
        **{"Nouveaux cas MAM": 200, "Taux de guérison": 0.8}
    ),
    "another illness": lambda f: f.assign(**{"New malaria cases": 400}),
    "long": lambda f: long(
        split(f, *BY_AGE_AND_SEX).assign(
            **{"SAM cured": 9, "MAM new admissions": 99, "RUTF stock": 7}
        )
    ),
    "long, with all admissions": lambda f: long(
        f.rename(columns={"admissions": "New cases"}).assign(Admissions=f["admissions"] + 2),
        "type",
        "admissions",
    ),
    "across, with a total": lambda f: across(f).assign(Total=9999, indicator="Admissions"),
    "across, with a column of years": lambda f: across(
        f, "admissions_{name}", ("district", "site", "year")
    ),
    "across, with indicators in the headings": lambda f: across(
        f, "SAM admissions {name} {year}"
    ).merge(across(f, "SAM cured {name} {year}")),
    "across, with indicators in rows": lambda f: across(
        long(f.assign(cured=4)), keys=("district", "site", "Data"), values="Value"
    ),
    "counts headed like sites": lambda f: f.assign(
        OTP=f["admissions"] - 3, transfers_to_otp=f.index % 2
    ),
    "codes for sites": lambda f: f.assign(site=pd.factorize(f["site"])[0] + 100),
    "M and F after an age": lambda f: split(f, "New admissions 6-59 M", "New admissions 6-59 F"),
    "M and F after an age, in rows": lambda f: long(
        split(f, "6-59 M", "6-59 F"), "group", "admissions"
    ),
    "months old": lambda f: long(split(f, "<1 year old", "12-59 months old"), "age", "admissions"),
    "infants": lambda f: split(
        f, "New admissions 6-59 months", "New admissions <6 months (infants)"
    ),
    "a programme's own total": lambda f: long(
        split(f, "Total new admissions OTP", "New admissions SC")
    ),
    "comments": lambda f: f.assign(
        remark=np.resize(
            ["OTP closed one week", "", "2 defaulters traced", "", "1 death", "", ""], len(f)
        )
    ),
    "partners": lambda f: f.assign(
        partner=f["district"].map({"Ambel": "ACF", "Borna": "SC", "Cedra": "Mothers Union"})
    ),
    "a date of submission": lambda f: f.rename(columns={"month": "Month of report"}).assign(
        **{"Month of report": [calendar.month_name[m] for m in f["month"]]},
        date=[f"{r.year + r.month // 12}-{r.month % 12 + 1:02}-06" for r in f.itertuples()],
    ),
    "subtotals with slips": lambda f: pd.concat(
        [
            f,
            f.groupby(["district", "year", "month"], as_index=False)["admissions"]
            .sum()
            .assign(site="", admissions=lambda g: g["admissions"] + 3 * (g["month"] < 4)),
        ],
        ignore_index=True,
    ),
    "a drought": lambda f: f.assign(phase=np.resize(["Moderate", "Severe", "Normal"], len(f))),
    "months with years, beside a financial year": lambda f: f.assign(
        month=f["year"] * 100 + f["month"], year=f["year"] + (f["month"] > 6)
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_totals_and_months(name):
    frame = plain_export()
    returns = read_returns(FORMS[name](frame))
    assert by_area(returns) == frame.groupby("district")["admissions"].sum().to_dict()
    months = returns.rows.groupby("month")["admissions"].sum()
    assert months.tolist() == frame.groupby(["year", "month"])["admissions"].sum().tolist()
    assert joined(returns.places).nunique() == 6 and not returns.reading.warnings


def three_levels(frame):
    levels = [frame.assign(site=frame["district"]), frame.assign(site="Utopia"), frame]
    return pd.concat(levels).groupby(["site", "year", "month"], as_index=False)["admissions"].sum()


def test_a_kind_of_case_called_combined_is_no_total():
    frame = plain_export()
    rows = long(split(frame, "Marasmus", "Kwashiorkor", "Combined"), "kind", "admissions")
    assert by_area(read_returns(rows)) == by_area(read_returns(frame))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda f: split(f, "Admissions with oedema", "Admissions without oedema"),
            "could each hold",
        ),
        (lambda f: split(f, "Admissions G", "Admissions F"), "could each hold"),
        (lambda f: f.assign(**{"New cases": 400}), "could each hold"),
        (lambda f: f.assign(**{"New cases": 4}), "could each hold"),
        (lambda f: long(split(f, "SAM cases treated", "Malaria admissions")), "no row is plainly"),
        (lambda f: across(f).rename(columns={"August 2022": "Agust 2022"}), "'Agust 2022'"),
        (lambda f: across(f).assign(district=lambda g: g["district"].drop_duplicates()), "Unmerge"),
        (lambda f: pd.concat([across(f), across(f).iloc[:, 2:]], axis=1), "not plainly one"),
    ],
)
def test_what_would_give_a_wrong_total_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read_returns(change(plain_export()))


@pytest.mark.parametrize(
    ("change", "caution"),
    [
        (lambda f: f.rename(columns={"admissions": "Admissions boys"}), "leave out one sex"),
        (
            lambda f: f.rename(columns={"admissions": "Admissions 6-23 months"}),
            "leave out some ages",
        ),
        (lambda f: split(f, "Admissions 6-59 months", "Admissions 5-14 years"), "over five"),
        (across, None),
        (lambda f: split(f, "New admissions MUAC", "New WHZ"), "leave out 'New WHZ'"),
        (lambda f: long(split(f, "Verified", "Claimed"), "kind", "admissions"), "'Claimed'"),
        (lambda f: f.rename(columns={"admissions": "HIV positive admissions"}), "Check that 'HIV"),
        (three_levels, "3 times its largest place"),
    ],
)
def test_counts_that_may_be_of_the_wrong_children_get_a_caution(change, caution):
    reading = read_returns(change(plain_export())).reading
    assert (caution or "taken as new admissions") in " ".join(reading.warnings)


def test_unclear_counts_are_refused_and_can_be_named():
    frame = plain_export()
    truth = by_area(read_returns(frame))
    for unclear in (
        split(frame, "Admitted by MUAC", "Admitted by WHZ"),
        long(split(frame, "Kwash", "Marasmus").assign(Cured=3)),
    ):
        with pytest.raises(InputError, match="'admissions': 'NAME'"):
            read_returns(unclear)
        names = "Kwash+Marasmus" if "Data" in unclear else ["Admitted by MUAC", "Admitted by WHZ"]
        assert by_area(read_returns(unclear, {"admissions": names})) == truth


ODD = st.text("bdfgqxz", min_size=4, max_size=7)
HARMLESS = {
    "partner": lambda f: f["district"].map({"Ambel": "X", "Borna": "Y", "Cedra": "X"}),
    "cured": lambda f: f["admissions"][::-1].to_numpy(),
    "stock_out_days": lambda f: f.index % 7 // 5,
    "rain": lambda f: np.resize(["Moderate", "None", "Heavy", "None", "None"], len(f)),
    "entry": lambda f: [f"e{number}" for number in f.index],
}


@given(
    seed=st.integers(0, 99),
    added=st.sets(st.sampled_from(sorted(HARMLESS))),
    total=st.sampled_from([None, "Total", "All sites", "Ensemble", ""]),
    renamed=st.dictionaries(st.sampled_from([*plain_export(), *HARMLESS]), ODD, max_size=4),
)
@settings(max_examples=60, phases=[Phase.generate])
def test_an_area_gets_its_own_admissions_whatever_the_headings(seed, added, total, renamed):
    frame = plain_export(seed)
    truth = frame.query("district == 'Ambel'").groupby("year")["admissions"].sum().tolist()
    if total is not None:
        sums = frame.groupby(["district", "year", "month"], as_index=False)["admissions"].sum()
        frame = pd.concat([frame, sums.assign(site=total)], ignore_index=True)
    names = {old: f"{new}{'q' * i}" for i, (old, new) in enumerate(renamed.items())}
    frame = frame.assign(**{name: HARMLESS[name] for name in sorted(added)}).rename(columns=names)
    try:
        reporting = read_reporting(FIELD_CASES / "48_one_area.csv", frame)
    except InputError as error:
        assert "admissions" in names and names["admissions"] in str(error)
    else:
        assert reporting.years["reported"].tolist() == truth
