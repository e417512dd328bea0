import hashlib
import zipfile

import openpyxl
import pandas as pd
import pytest

import malnut
from malnut.cli import main
from malnut.publish.chapters import all_chapters
from malnut.publish.parameters import read_parameter_file, share_out
from malnut.resources import DATA
from malnut.teaching.examples import example_path

AREAS = ["<script>alert(1)</script>", "=1+1", "a|b", "{x} $y$"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    frame = pd.read_csv(example_path("children")).astype({"weight": object})
    frame = frame.assign(
        district=[AREAS[c % 4] for c in frame["cluster"]],
        team=frame["cluster"] % 3,
        child_name="Secretname",
        phone="0712345678",
    )
    frame.loc[5, "weight"] = "Secretname"
    frame.to_csv(folder / "mine.csv", index=False)
    assert (
        main(
            [
                "run",
                "survey_report",
                "-p",
                "survey",
                str(folder / "mine.csv"),
                "-o",
                str(folder / "out"),
            ]
        )
        == 0
    )
    return folder / "mine.csv", folder / "out"


def test_the_key_results_come_first_and_are_the_librarys(run):
    survey, out = run
    html = (out / "survey_report.html").read_text("utf-8")
    gam = malnut.estimate(malnut.read_survey(survey)).iloc[0]
    sentence = (
        f"By MUAC, {gam.estimate:.1%} (95% confidence interval {gam.lower:.1%} to {gam.upper:.1%})"
    )
    assert html.index(sentence) < html.index("<h2>The sample")
    assert hashlib.sha256(survey.read_bytes()).hexdigest() in html
    assert html.count('class="highlight"') == html.count('<details class="code">')
    assert pd.read_csv(out / "survey_report-prevalence.csv")["estimate"][0] == pytest.approx(
        gam.estimate
    )


def test_names_stay_text_in_the_page_and_the_spreadsheets(run):
    _, out = run
    html = (out / "survey_report.html").read_text("utf-8")
    assert "<script" not in html and "&lt;script&gt;alert(1)" in html and "{x} $y$" in html
    cells = [
        row[0]
        for row in openpyxl.load_workbook(out / "survey_report.xlsx")["by_area"].iter_rows(
            min_row=2
        )
    ]
    assert {cell.value for cell in cells} == set(AREAS) and {cell.data_type for cell in cells} == {
        "s"
    }


def test_no_identifier_or_unused_column_is_written_anywhere(run):
    _, out = run
    book = zipfile.ZipFile(out / "survey_report.xlsx")
    contents = [path.read_bytes() for path in out.glob("survey_report*")] + list(
        map(book.read, book.namelist())
    )
    assert not any(
        secret in content
        for content in contents
        for secret in (b"Secretname", b"0712345678", b"child_name")
    )


def test_every_line_of_the_example_parameter_file_is_valid(tmp_path, monkeypatch):
    text = (DATA / "examples" / "params.yml").read_text("utf-8")
    lines = [
        line[2:]
        for line in text.split("seed: 1")[1].splitlines()
        if ":" in line and not line.endswith(".")
    ]
    (tmp_path / "all.yml").write_text("\n".join(lines))
    monkeypatch.chdir(tmp_path)
    for name in (
        "my_survey.xlsx",
        "my_programme.csv",
        "my_surveys",
        "covariates.csv",
        "older_people.csv",
        "psus.csv",
        "villages.csv",
    ):
        (tmp_path / name).touch()
    shares = share_out(read_parameter_file(tmp_path / "all.yml"), all_chapters())
    assert shares["survey_report"]["by"] == "district" and shares["ram_op"]["survey"].endswith(
        "older_people.csv"
    )


def test_the_template_is_read_without_a_warning():
    assert malnut.read_survey(DATA / "examples" / "template.csv").indices == ("muac", "whz")
