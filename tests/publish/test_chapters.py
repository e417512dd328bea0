"""The book's own chapters: their form, and that they run on every kind of survey."""

import math
import re
import shutil

import docx
import pandas as pd
import pytest
import yaml
from support import FIELD_CASES, run_cells

from malnut import InputError
from malnut.cli import main
from malnut.evidence import programme_path
from malnut.publish.chapters import all_chapters
from malnut.publish.pairs import out_of_step
from malnut.publish.parameters import share_out
from malnut.publish.run_chapter import run_chapter
from malnut.resources import ROOT
from malnut.surveys.synthetic import Shape, synthetic_children, synthetic_older
from malnut.teaching.examples import example_path

CHAPTERS = all_chapters()
SMALL_STUDY = {"survey_count": 6, "repeats": 10}
AUDIT = ["conclusions", "not_admitted", "inputs", "sensitivity", "sensitivity_in_full"]
ON_ANY_SURVEY = [
    "measurements",
    "classic",
    "probit",
    "box_cox",
    "bootstrap",
    "sample_size",
    "survey_report",
    "quality",
    "caseload",
    "rounding",
    "bayesian_probit",
]


def test_every_pair_is_in_step():
    assert out_of_step(ROOT / "notebooks") == [], "run 'make format'"


def test_an_edit_to_either_file_of_a_pair_is_noticed(tmp_path):
    folder = shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    for name in ("probit.py", "classic.ipynb"):
        (folder / name).write_text(
            (folder / name).read_text("utf-8").replace("seed = 1", "seed = 2"), "utf-8"
        )
    (folder / "bootstrap.py").unlink()
    assert out_of_step(folder) == ["bootstrap", "classic", "probit"]


def test_every_chapter_is_in_the_contents():
    parts = yaml.safe_load((ROOT / "_toc.yml").read_bytes())["parts"]
    listed = {entry["file"] for part in parts for entry in part["chapters"]}
    assert {f"notebooks/{name}" for name in CHAPTERS} <= listed


def test_a_parameter_has_one_default_throughout():
    defaults = [item for chapter in CHAPTERS.values() for item in chapter.defaults().items()]
    own = ("population", "sachets_per_child")  # these follow who is surveyed, and who is treated
    assert all(dict(defaults)[name] == value for name, value in defaults if name not in own)


def run_in_process(name, monkeypatch, **parameters):
    return run_cells(CHAPTERS[name].notebook().cells, monkeypatch, parameters)


KINDS = {
    "muac_only_no_clusters": synthetic_children(4, 10)[["muac"]],
    "whz_only": synthetic_children().drop(columns=["muac", "oedema"]),
    "one_cluster_no_cases": synthetic_children(
        1, 30, muac=Shape(175, 9), whz=Shape(1, 0.7), oedema=0
    ),
    "older": synthetic_older(),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ON_ANY_SURVEY)
def test_chapters_run_on_other_kinds_of_survey(name, kind, tmp_path, monkeypatch):
    KINDS[kind].to_csv(path := tmp_path / "mine.csv", index=False)
    population = "older" if kind == "older" else "children"
    html = run_in_process(name, monkeypatch, survey=str(path), population=population)
    assert f"mine.csv: {len(KINDS[kind])} rows read" in html
    assert not re.search(r"\bnan\b", html, re.IGNORECASE)


@pytest.mark.parametrize("admissions", [500, 5000])
def test_k_calibration_runs_on_a_single_row(admissions, write, monkeypatch):
    path = write(f"population,admissions,prevalence,coverage\n100000,{admissions},2% (1; 3),50%\n")
    html = run_in_process("k_calibration", monkeypatch, programme=str(path))
    assert ("K is negative" in html) == (admissions == 500)
    assert ("expect 5,000 (" in html) == (admissions == 5000)


def test_ram_op_runs_on_a_survey_with_few_modules(tmp_path, monkeypatch):
    synthetic_older().to_csv(path := tmp_path / "mine.csv", index=False)
    html = run_in_process("ram_op", monkeypatch, survey=str(path))
    assert "Not collected: meals" in html and "No PSU populations" in html


def test_two_surveys_of_children_are_compared(monkeypatch):
    files = {"survey": example_path("children"), "other_survey": example_path("stratified")}
    assert "GAM by WHZ" in run_in_process("comparing_surveys", monkeypatch, **files)


def test_the_books_survey_of_children_is_kept_from_the_chapter_on_older_people():
    path = str(example_path("children"))
    shares = share_out({"survey": path, "seed": 2, "probit": {"index": "whz"}}, CHAPTERS)
    assert shares["ram_op"] == {"seed": 2}
    assert shares["probit"] == {"survey": path, "seed": 2, "index": "whz"}
    assert share_out({"survey": path, "population": "older"}, CHAPTERS)["ram_op"]["survey"] == path


@pytest.mark.parametrize("dropped", ["muac", "weight"])
@pytest.mark.parametrize("name", ["dale_study", "frison_study", "bias_regression"])
def test_the_studies_run_on_a_readers_folder_with_one_index(name, dropped, tmp_path, monkeypatch):
    for seed, clusters in enumerate([30, 30, 30, 30, 30, 10]):
        synthetic_children(clusters, 10, seed=seed).drop(columns=dropped).to_csv(
            tmp_path / f"{seed}.csv", index=False
        )
    html = run_in_process(name, monkeypatch, surveys=str(tmp_path), repeats=10)
    assert "ran on 5 surveys" in html and "only 10 clusters" in html
    assert name == "bias_regression" or "conclusions, tested" in html
    assert not re.search(r"\bnan\b", html, re.IGNORECASE)


@pytest.mark.parametrize(
    ("name", "given", "tables"),
    [
        ("dale_study", SMALL_STUDY, [*AUDIT, "public_bias"]),
        ("frison_study", SMALL_STUDY, [*AUDIT, "public_coverage"]),
        ("k_calibration", {}, ["table_2", "table_3", "table_4", "text_figures"]),
    ],
)
def test_a_run_still_saves_the_tables_that_the_appendix_shows(name, given, tables, tmp_path):
    page = run_chapter(name, given, tmp_path)[0].read_text("utf-8")
    assert all(len(pd.read_csv(tmp_path / f"{name}-{table}.csv")) for table in tables)
    assert "conclusions, tested" not in page and "Recomputed" not in page
    if name != "k_calibration":
        assert page.split("<h2>Summary</h2>")[1].split("<h2>")[0].count("<li>") == 5


def test_the_books_survey_and_gam_are_kept_from_the_chapters_that_they_would_mislead():
    path = str(example_path("rounds"))
    given = {"survey": path, "by": "district", "prevalence": 0.1}
    shares = share_out(given, CHAPTERS)
    assert shares["surveillance"] == {} and "prevalence" not in shares["caseload"]
    assert (
        share_out(given | {"round_column": "month"}, CHAPTERS)["surveillance"]["by"] == "district"
    )


def test_a_plan_is_given_in_households_with_non_response_counted_once(monkeypatch):
    html = run_in_process("sample_size", monkeypatch, household_size=6, under_five=0.2)
    measured = 1.5 * 0.1 * 0.9 * (1.959964 / 0.02) ** 2
    assert f"takes {math.ceil(math.ceil(measured / 0.95) / 1.08):,} households" in html


@pytest.mark.parametrize(
    ("name", "given"),
    [
        (
            "caseload",
            {
                "survey": example_path("children"),
                "population_size": "60000",
                "coverage": "45% (35; 55)",
                "k": "4 (2.5; 6.2)",
            },
        ),
        (
            "k_calibration",
            {"programme": example_path("districts"), "admissions": example_path("admissions")},
        ),
    ],
)
def test_one_command_goes_from_the_examples_to_an_order(name, given, tmp_path):
    assert (
        main(
            [
                "run",
                name,
                "-o",
                str(tmp_path),
                *(str(x) for item in given.items() for x in ("-p", *item)),
            ]
        )
        == 0
    )
    total = pd.read_csv(tmp_path / f"{name}-order.csv").iloc[-1]
    assert total["cartons"] < total["order"] < total["cartons_upper"]
    assert f"Order {total['order']:,.0f} cartons" in (tmp_path / f"{name}.html").read_text("utf-8")


def test_a_caseload_from_exact_figures_promises_no_probability(monkeypatch):
    html = run_in_process("caseload", monkeypatch, prevalence=0.02, population_size=5000)
    assert "caseload of 260." in html and "to have enough with" not in html
    with pytest.raises(InputError, match="belongs under the population size"):
        share_out({"caseload": {"population": 5000}}, CHAPTERS)


@pytest.mark.parametrize(
    "given",
    [
        {"population_size": 5000, "prevalence": 0.12},
        {"population": "older"},
        {"index": "whz", "by": "sex"},
        {"survey": str(example_path("children")), "by": "age_group", "population_size": 5000},
    ],
)
def test_a_parameter_file_written_for_other_chapters_still_lets_the_caseload_run(
    given, monkeypatch
):
    html = run_in_process("caseload", monkeypatch, **share_out(given, CHAPTERS)["caseload"])
    assert "expect a burden" in html and "age_group" not in html


def test_the_order_opens_with_the_request_and_lists_every_area(tmp_path):
    given = [
        "-p",
        "admissions",
        str(programme_path("sudan")),
        "-p",
        "stock",
        "20000",
        "-p",
        "losses",
        "5%",
    ]
    assert main(["run", "order", "-o", str(tmp_path), *given]) == 0
    saved = pd.read_excel(tmp_path / "order.xlsx", None, engine="openpyxl")
    *_, exact, rounded = saved["request"]["cartons"]
    assert (
        exact
        == math.ceil(saved["order"]["order"].iloc[-1] / 0.95) - 20_000
        <= rounded
        < 1.05 * exact
    )
    assert saved["by_month"]["admissions"].sum() == pytest.approx(
        saved["order"]["caseload"].iloc[-1]
    )
    word = docx.Document(tmp_path / "order.docx")
    assert word.paragraphs[1].text.startswith(
        f"Request {rounded:,.0f} cartons of RUTF, for Jan 2020 to Dec 2020"
    )
    assert "250,568" in word.paragraphs[2].text and len(word.tables[1].rows) == 1 + 18 + 1


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ({"programme": FIELD_CASES / "51_new_area.csv"}, "too few past admissions"),
        ({"programme": FIELD_CASES / "50_steady_programme.csv", "stock": 0.0}, "4 years back"),
        (
            {"admissions": FIELD_CASES / "exports" / "ethiopian_calendar.csv"},
            "Meskerem 2017 to Nehase 2017",
        ),
        (
            {"admissions": FIELD_CASES / "exports" / "july_to_june.csv", "months": 1.0},
            "for Jul 2024.",
        ),
        ({"prevalence": 0.02, "population_size": 5000, "k": 4.0, "months": 6.0}, "have no limits"),
        (
            {"survey": example_path("children"), "population_size": 5000, "indicator": "mam"},
            "of RUSF",
        ),
    ],
)
def test_the_order_runs_on_every_kind_of_evidence(given, shown, monkeypatch):
    html = run_in_process("order", monkeypatch, **given)
    assert shown in html and not re.search(
        r"\bnan\b", re.sub('base64,[^"]*', "", html), re.IGNORECASE
    )


def test_the_books_survey_is_kept_from_the_order():
    given = {
        "survey": str(example_path("older")),
        "population": "older",
        "prevalence": 0.1,
        "seed": 2,
    }
    assert share_out(given, CHAPTERS)["order"] == {"seed": 2}
