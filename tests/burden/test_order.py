"""The quantity to order, against closed forms and simulated districts with a known truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import counted, read_quietly, survey_of

import malnut
from malnut import InputError
from malnut.burden import Interval, gather_areas, supplies
from malnut.burden.calibration import KEstimate, Period
from malnut.burden.safety_margin import Area, needs_of
from malnut.prevalence import exact_interval
from malnut.surveys.synthetic import Shape, synthetic_children

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

FIGURES = {"prevalence": "2% (1.2; 2.8)", "coverage": "45% (35; 55)", "k": "4 (2.5; 6.2)"}
EXACT = {"prevalence": 0.02, "coverage": 0.5, "k": 4}


def order(areas=None, survey=None, **figures):
    return supplies(gather_areas(areas, survey, **figures).areas)


def test_exact_figures_give_the_formula():
    needs = gather_areas(population_size=60_000, months=6, **EXACT)
    row = supplies(needs.areas, sachets_per_child=100).iloc[0]
    assert row[["burden", "caseload", "cartons", "order"]].tolist() == pytest.approx(
        [3600, 1800, 1200, 1200]
    )
    assert "no limits for the prevalence or coverage or K" in needs.cautions[0]


def test_one_area_has_the_limits_of_forecast_caseload_and_a_lognormal_order():
    row = order(population_size=60_000, **FIGURES).iloc[0]
    for name, figures in (("caseload", FIGURES), ("burden", FIGURES | {"coverage": 1})):
        plan = malnut.forecast_caseload(population=60_000, **figures)
        assert row.filter(like=name).tolist() == pytest.approx(
            [plan.estimate, plan.lower, plan.upper]
        )
    sigma = np.sqrt((0.008 / 0.02) ** 2 + (0.1 / 0.45) ** 2 + np.log(7.2 / 5) ** 2) / 1.96
    assert row["order"] == pytest.approx(stats.lognorm.ppf(0.9, sigma, scale=2700), abs=2)


def test_a_shared_error_does_not_shrink_with_the_number_of_areas_and_separate_ones_do():
    table = pd.DataFrame({"area": list("ABCD"), "population": 10_000})
    figures = EXACT | {"prevalence": FIGURES["prevalence"]}
    shared = order(table, **figures)
    apart = order(table.assign(prevalence_survey=list("abcd")), **figures)
    margins = [np.log(t["caseload_upper"] / t["caseload"]) for t in (shared, apart)]
    assert margins[0][4] == pytest.approx(margins[0][0], rel=0.01)
    assert margins[1][4] == pytest.approx(margins[1][0] / 2, rel=0.03)


@pytest.mark.parametrize(("count", "n"), [(1, 600), (5, 300), (40, 100)])
def test_the_order_suffices_about_as_often_as_it_says(count, n):
    """Each district has its own small survey, some with no case. All share a coverage and a K."""
    rng, enough, covered = np.random.default_rng(count), [], []
    for _ in range(400):
        children, sam = rng.uniform(2e4, 1e5, count), rng.uniform(0.01, 0.03, count)
        truth = children @ sam * 0.45 * 5
        c, ratio = rng.binomial(100, 0.45) / 100, 5 * rng.lognormal(0, 0.2)
        coverage = Interval(c, *(c + z * np.sqrt(c * (1 - c) / 100) for z in (-1.96, 1.96)))
        k = KEstimate(*(ratio * np.exp(0.2 * np.array([0, -1.96, 1.96])) - 1))
        cases = rng.binomial(n, sam)
        found = np.transpose([cases / n, *exact_interval(cases, n)]).tolist()
        areas = [
            Area(
                Period(Interval(N, N, N), None, Interval(*p), coverage, prevalence_survey=str(i)), k
            )
            for i, (N, p) in enumerate(zip(children, found, strict=True))
        ]
        needs = needs_of(areas, 1, 0.9)
        enough.append(needs["order"] >= truth)
        covered.append(needs["caseload_lower"] <= truth <= needs["caseload_upper"])
    assert 0.87 <= np.mean(enough) <= 0.97 and np.mean(covered) >= 0.93


def test_a_survey_with_no_case_still_gives_an_order():
    needs = gather_areas(
        None, survey_of(muac=[130, 141, 152] * 50), population_size=10_000, coverage=0.5, k=4
    )
    row = supplies(needs.areas).iloc[0]
    assert row["caseload"] == 0 and row["caseload_upper"] == pytest.approx(
        25_000 * (1 - 0.025 ** (1 / 150))
    )
    assert row["order"] == pytest.approx(25_000 * (1 - 0.1 ** (1 / 150)), rel=0.01)
    assert any("No case was found" in text for text in needs.cautions)


def two_districts():
    parts = {"North": Shape(135, 13), "El Geneina": Shape(142, 13)}
    return {
        name: synthetic_children(muac=shape).assign(district=name) for name, shape in parts.items()
    }


def test_each_area_takes_its_own_sam_from_the_survey():
    parts = two_districts()
    table = pd.DataFrame(
        {"Area": ["EL-GENEINA", "north"], "Children 6-59 months": [30_000, 10_000]}
    )
    found = order(table, read_quietly(pd.concat(parts.values())), coverage=0.5, k=4)
    north, geneina = (counted(part)[2] for part in parts.values())
    expected = [75_000 * geneina, 25_000 * north]
    assert found["caseload"].tolist() == pytest.approx([*expected, sum(expected)], rel=1e-3)


def test_an_area_that_the_survey_lacks_is_refused_with_its_likely_name():
    table = pd.DataFrame({"area": ["Nort"], "population": [10_000]})
    with pytest.raises(InputError, match=r"no rows for 'Nort' \(like 'North'\)"):
        order(table, read_quietly(pd.concat(two_districts().values())))


def test_k_and_its_limits_are_read_from_columns_and_not_taken_for_those_of_coverage(write):
    path = write(
        "area,population,prevalence,coverage,K,K lower,K upper\nA,50000,2% (1; 3),50%,4,2.5,6.2\n"
    )
    (area,) = gather_areas(path).areas
    assert (area.k.estimate, area.k.lower, area.k.upper) == (4, 2.5, 6.2)
    assert area.figures.coverage == (0.5, 0.5, 0.5)


def test_sam_is_the_prevalence_and_another_programmes_coverage_is_not_used(write):
    needs = gather_areas(
        write("area,population,SAM (%),Measles coverage\nA,50000,2.5,80%\n"), k=2.6
    )
    assert needs.areas[0].expected == pytest.approx(50_000 * 0.025 * 3.6)
    assert "Not used: Measles coverage" in " ".join(needs.notes)
    assert "give 1.6" in " ".join(needs.cautions)


def test_what_is_not_given_is_said():
    needs = gather_areas(prevalence="2% (1; 3)")
    assert needs.is_a_rate and needs.areas[0].expected == pytest.approx(10_000 * 0.02 * 2.6)
    assert all(
        words in " ".join(needs.cautions) for words in ("every 10,000", "No coverage", "No K")
    )


@pytest.mark.parametrize(
    ("table", "figures", "message"),
    [
        (None, {"coverage": 0.5}, "Give a survey, or a prevalence"),
        (None, EXACT | {"prevalence": 2.0}, "write 2%"),
        (None, EXACT | {"coverage": 45.0}, "write 45%"),
        (None, EXACT | {"k": "four (1; 5)"}, "K cannot be"),
        ("area,population,coverage\nA,9000,50%\n", EXACT, "coverage is given twice"),
        ("area,population\nA,9000\na,8000\n", EXACT, "row 3 repeats"),
        ("area,population\nA,9000\nB,1000\nNation,10000\n", EXACT, "'Nation' is the total"),
        ("area,population (all ages)\nA,9000\n", EXACT, "children aged 6 to 59"),
        ("area,population,Prevalence of wasting\nA,9000,12%\n", {}, "not the prevalence of severe"),
        ("area,total population\nA,9000\n", EXACT, "children aged 6 to 59"),
        ("area,population,prevalence\nA,9000,0.5\n", {}, "could mean 0.5% or 50%"),
    ],
)
def test_doubtful_figures_are_refused(table, figures, message, write):
    with pytest.raises(InputError, match=message):
        gather_areas(table and write(table), **figures)
