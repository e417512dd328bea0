"""One list of spellings for totals, months, places and shares, run through every reader."""

import calendar

import pandas as pd
import pytest
from support import read_quietly

from malnut import InputError, estimate, forecast_caseload
from malnut.burden.figures_with_limits import as_proportion
from malnut.comparison import read_comparable, read_rounds
from malnut.planning import read_villages
from malnut.programmes import gather_areas, read_programme, read_reporting
from malnut.programmes.exports.read_export import read_returns
from malnut.publish.chapters import find_chapter
from malnut.publish.parameters import check_parameters
from malnut.surveys.design import read_psu_population

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

FIGURES = {"prevalence": "2% (1; 3)", "coverage": "50% (40; 60)"}
PLACES = ["Bay", "Gedo", "Hiran"]


def survey(places):
    rows = [(place, 110 + 3 * i + j) for j, place in enumerate(places) for i in range(12)]
    return pd.DataFrame(rows, columns=["district", "muac"])


def export(places, months=range(1, 13)):
    rows = [
        (p, 2023, m, 10 * j + i + 1) for j, p in enumerate(places) for i, m in enumerate(months)
    ]
    return pd.DataFrame(rows, columns=["district", "year", "month", "admissions"])


def areas(places):
    sizes = [10_000 + 700 * j for j in range(len(places))]
    return pd.DataFrame({"district": places, "population": sizes} | FIGURES)


def programme(places):
    return areas(places).assign(year=2023, admissions=900)


def tally(places):
    return pd.DataFrame(
        {"site": places, "red": 2, "yellow": 9, "green": range(80, 80 + len(places))}
    )


#: For each kind of table: how to make one, and how many places or people its reader finds.
READERS = {
    "survey": (survey, lambda f: len(read_quietly(f))),
    "tally": (tally, lambda f: len(read_quietly(f))),
    "rounds": (
        lambda places: survey(places).assign(round=1),
        lambda f: len(read_rounds(f, by="district").rounds),
    ),
    "villages": (
        lambda places: areas(places)[["district", "population"]].rename(
            columns={"district": "village"}
        ),
        lambda f: len(read_villages(f)),
    ),
    "PSUs": (
        lambda places: areas(places)[["district", "population"]].rename(
            columns={"district": "psu"}
        ),
        lambda f: len(read_psu_population(f)),
    ),
    "programme": (programme, lambda f: len(read_programme(f).periods)),
    "areas": (areas, lambda f: len(gather_areas(f, k=4).areas)),
    "export": (export, lambda f: len(read_returns(f).rows)),
}
TOTALS = [
    *(
        "Total",
        "TOTALS",
        "Grand Total",
        "Sub-total",
        "Subtotal",
        "Bay total",
        "Sum",
        "Overall",
        "All",
    ),
    *("All sites", "All districts", "Ensemble", "Total général", "Sous-total", "Tous", "Todos"),
]


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("label", TOTALS)
def test_every_reader_sets_a_total_aside_wherever_it_stands(reader, label):
    make, read = READERS[reader]
    for places in ([*PLACES, label], [label, *PLACES]):
        frame = make(places)
        assert read(frame) == read(frame[frame.iloc[:, 0] != label])


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("label", ["All Saints", "Totalla", "Sumbe", "Alla"])
def test_no_reader_takes_a_place_for_a_total(reader, label):
    make, read = READERS[reader]
    assert read(make([*PLACES, label])) == read(make([*PLACES, "Juba"]))


@pytest.mark.parametrize("reader", READERS)
def test_a_table_that_is_all_of_one_total_is_kept(reader):
    make, read = READERS[reader]
    assert read(make(["All"])) == read(make(["Bay"]))


def test_an_answer_of_all_or_both_is_no_total():
    frame = survey(PLACES).assign(ate=["all", "some", "both"] * 12)
    assert len(read_quietly(frame)) == len(read_quietly(frame[["ate", "muac"]])) == 36


FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.".split()  # noqa: SIM905
MONTHS = {
    "2023-01": lambda y, m: f"{y}-{m:02}",
    "202301": lambda y, m: f"{y}{m:02}",
    "1/2023": lambda y, m: f"{m}/{y}",
    "Jan 2023": lambda y, m: f"{calendar.month_abbr[m]} {y}",
    "JANUARY 2023": lambda y, m: f"{calendar.month_name[m].upper()} {y}",
    "Jan-23": lambda y, m: f"{calendar.month_abbr[m]}-{y % 100}",
    "janv. 2023": lambda y, m: f"{FRENCH[m - 1]} {y}",
    "2023M01": lambda y, m: f"{y}M{m:02}",
    "2023-01-28": lambda y, m: f"{y}-{m:02}-28",
    "01/01/2023": lambda y, m: f"01/{m:02}/{y}",
}
#: Two years from July, in an order that sorts neither way.
WHEN = sorted(((2023 + (m + 6) // 12, (m + 6) % 12 + 1) for m in range(24)), key=lambda t: t[1] % 5)


@pytest.mark.parametrize("heading", ["month", "period"])
@pytest.mark.parametrize("style", MONTHS)
def test_every_reader_puts_months_in_the_same_order(style, heading):
    truth = pd.Series([12 * y + m - 1 for y, m in WHEN])
    frame = pd.DataFrame(
        {heading: [MONTHS[style](y, m) for y, m in WHEN], "admissions": truth - 24_000}
    )
    assert read_returns(frame).rows["month"].tolist() == truth.tolist()

    across = frame.set_index(heading).T.reset_index(names="indicator")
    assert read_returns(across).rows["month"].tolist() == truth.tolist()

    years = read_programme(frame.assign(population=10_000, **FIGURES)).periods
    assert [year.period for year in years] == ["Jul 2023 to Jun 2024", "Jul 2024 to Jun 2025"]
    assert years[0].admissions.estimate == frame["admissions"].nsmallest(12).sum()

    children = frame[[heading]].assign(muac=truth - truth.min() + 120)
    rounds = read_rounds(children, heading).rounds
    assert [r.survey.data["muac"].iloc[r.rows].item() for r in rounds] == list(range(120, 144))


CALENDARS = {
    2015: "Meskerem Tikimt Hidar Tahsas Tir Yekatit Megabit Miazia Ginbot Sene Hamle Nehase",
    2079: "Baisakh Jestha Ashadh Shrawan Bhadra Ashwin Kartik Mangsir Poush Magh Falgun Chaitra",
    1402: "Hamal Sawr Jawza Saratan Asad Sunbula Mizan Aqrab Qaws Jadi Dalw Hut",
}


@pytest.mark.parametrize("year", CALENDARS)
def test_every_reader_keeps_another_calendars_months(year):
    names = CALENDARS[year].split()
    frame = export(["Bay"], names).assign(year=year).sample(frac=1, random_state=1)
    returns = read_returns(frame)
    assert f"from {names[0]} {year} to {names[-1]} {year}" in returns.reading.headline
    assert (returns.rows["month"] % 12 + 1 == returns.rows["admissions"]).all()

    (period,) = read_programme(frame.assign(population=10_000, **FIGURES)).periods
    assert period.period == f"{names[0]} {year} to {names[-1]} {year}"

    rounds = read_rounds(frame.drop(columns="admissions").assign(muac=130), "month").rounds
    assert [each.label for each in rounds] == names


SPELLINGS = ["Ségou Nord", "SEGOU NORD", "segou-nord", " Segou  Nord. ", "SégouNord"]


@pytest.mark.parametrize("other", SPELLINGS[1:])
def test_every_reader_takes_the_same_spellings_for_one_place(other):
    one = SPELLINGS[0]
    assert estimate(read_quietly(survey([one, other])), by="district")["district"].nunique() == 1
    rounds = read_rounds(survey([one, other]).assign(round=[1] * 12 + [2] * 12), by="district")
    assert {each.area for each in rounds.rounds} == {one}
    years = read_programme(programme([one, other]).assign(year=[2022, 2023])).periods
    assert {each.area for each in years} == {one}
    assert read_returns(export([one, other])).places["district"].nunique() == 1
    assert read_reporting(areas([one]), export([other])).years["reported"].item() == 78
    needs = gather_areas(
        areas([one, "Bay"])[["district", "population"]], read_quietly(survey([other, "Bay"]))
    )
    assert len(needs.areas) == 2
    with pytest.raises(InputError, match="repeats the area"):
        gather_areas(areas([one, other]))


@pytest.mark.parametrize("pair", [("Ward 1-2", "Ward 12"), ("बारा", "बरा"), ("Bay", "Bai")])
def test_different_places_stay_apart(pair):
    assert read_returns(export(pair)).places["district"].nunique() == 2
    assert len(gather_areas(areas(list(pair))).areas) == 2


@pytest.mark.parametrize(
    "text", ["2.5%", "2,5 %", "2.5 percent", "2.5 pct", "２.５％", "2,5 pour cent"]
)
def test_every_reader_takes_the_same_shares(text):
    assert (
        gather_areas(areas(["Bay"]).assign(prevalence=text)).areas[0].figures.prevalence[0] == 0.025
    )
    assert read_programme(programme(["Bay"]).assign(coverage=text)).periods[0].coverage[0] == 0.025
    assert forecast_caseload(population=1000, prevalence=text, coverage=1, k=0).estimate == 25
    given = check_parameters({"prevalence": text}, find_chapter("order"))
    assert as_proportion("prevalence", given["prevalence"], []).estimate == 0.025
    table = pd.DataFrame({"indicator": ["gam"], "estimate": text, "lower": "1%", "upper": "4%"})
    assert read_comparable(table, "children", None, None, 1)[0]["estimate"].item() == 0.025


NAMED = {
    "villages": (
        areas(PLACES)[["district", "population"]],
        ["population"],
        lambda f, c: read_villages(f, columns=c)["pop"].sum(),
    ),
    "areas": (
        areas(PLACES),
        ["population"],
        lambda f, c: gather_areas(f, columns=c).areas,
    ),
    "programme": (
        programme(PLACES),
        ["population", "admissions", "prevalence", "coverage"],
        lambda f, c: read_programme(f, c).periods,
    ),
    "export": (
        export(PLACES, range(1, 5)).assign(cured=3),
        ["admissions", "month"],
        lambda f, c: read_returns(f, c).rows.to_dict(),
    ),
}


@pytest.mark.parametrize(
    ("kind", "role"), [(kind, role) for kind in NAMED for role in NAMED[kind][1]]
)
def test_a_refusal_shows_the_option_that_answers_it(kind, role):
    frame, _, read = NAMED[kind]
    odd = frame.rename(columns={role: "xyz"})
    with pytest.raises(InputError) as refusal:
        read(odd, None)
    assert role in [remedy.role for remedy in refusal.value.note.remedies[:1]]
    assert read(odd, {role: "xyz"}) == read(frame, None)
    # What the user names beats a better heading.
    assert read(odd.assign(**{role: frame[role].iloc[0]}), {role: "xyz"}) == read(frame, None)
    with pytest.raises(InputError, match="Did you mean 'xyz'"):
        read(odd, {role: "xyy"})


def test_one_choice_of_columns_serves_both_tables_of_a_run():
    table = areas(PLACES).rename(columns={"population": "kids_2023", "district": "where"})
    rows = export(PLACES).rename(columns={"admissions": "in", "district": "unit"}).assign(out=1)
    columns = {"area": "where+unit", "population": "kids_2023", "admissions": "in", "muac": "arm"}
    assert read_reporting(table, rows, columns=columns).years["reported"].tolist() == [78, 198, 318]
    with pytest.raises(InputError, match="Unknown column 'nowhere'"):
        read_reporting(table, rows, columns=columns | {"area": "nowhere"})
