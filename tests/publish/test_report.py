import hashlib
import io
import zipfile

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import FIELD_CASES, public_file, run_cells

import malnut
from malnut.cli import main
from malnut.publish.chapters import all_chapters
from malnut.publish.parameter_file import read_parameter_file
from malnut.publish.parameters import share_out
from malnut.publish.word import to_docx
from malnut.quality.summaries import report_estimates, to_quote
from malnut.resources import DATA
from malnut.teaching.examples import example_path
from malnut.teaching.measurement_faults import FAULTS, clean_survey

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
    frame.loc[5, "weight"], frame.loc[6, "weight"] = "Secretname", "712345678"
    frame.to_csv(folder / "mine.csv", index=False)
    assert (
        main(
            [
                "run",
                "survey_report",
                "-p",
                "survey",
                str(folder / "mine.csv"),
                "-p",
                "title",
                AREAS[1] + AREAS[0],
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
    gam = malnut.estimate(malnut.read_survey(survey), index="whz").iloc[0]
    sentence = (
        f"By WHZ, {gam.estimate:.1%} (95% confidence interval {gam.lower:.1%} to {gam.upper:.1%})"
    )
    assert html.index(sentence) < html.index("<h2>The sample")
    assert hashlib.sha256(survey.read_bytes()).hexdigest() in html
    assert html.count('class="highlight"') == html.count('<details class="code">')
    saved = pd.read_csv(out / "survey_report-prevalence.csv").query("index == 'whz'")
    assert saved["estimate"].iloc[0] == pytest.approx(gam.estimate)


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


def test_the_word_file_has_the_pages_tables_and_figures_and_names_stay_text(run):
    _, out = run
    html, document = (
        (out / "survey_report.html").read_text("utf-8"),
        docx.Document(out / "survey_report.docx"),
    )
    assert len(document.tables) == html.count("<table") > 10
    assert len(document.inline_shapes) == html.count("<img") > 4
    assert set(AREAS) <= {cell.text for table in document.tables for cell in table.columns[0].cells}
    assert "Quality" in [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert "w:fld" not in document.element.xml and "import " not in document.element.xml
    assert round(document.sections[0].page_height.mm) == 297


def test_characters_that_word_cannot_hold_are_dropped():
    assert (
        docx.Document(io.BytesIO(to_docx("<main><h1>a\x01b</h1></main>"))).paragraphs[0].text
        == "ab"
    )


ESTIMATES = "index indicator method n estimate lower upper cases deff note"
RELEASED_TABLES = {
    "prevalence": f"{ESTIMATES} above_5 above_10 above_15",
    "modelled": f"{ESTIMATES} above_5 above_10 above_15",
    "thresholds": "index above_5 above_10 above_15",
    "by_sex": f"sex {ESTIMATES}",
    "by_age_group": f"age_group {ESTIMATES}",
    "by_area": f"district {ESTIMATES}",
    "quality": "check label value p rating",
    "quality_by_team": "check label value p rating group n",
    "quality_by_area": "check label value p rating group n",
    "rows": "row column value action reason",
    "heaping": "cut_off at_cut_off nearby",
    "provenance": "Item Value",
}


@pytest.mark.parametrize("name", RELEASED_TABLES)
def test_the_released_tables_keep_their_names_and_columns(run, name):
    columns = RELEASED_TABLES[name].split()
    assert list(pd.read_csv(run[1] / f"survey_report-{name}.csv"))[: len(columns)] == columns


def test_the_page_prints_within_a4(run, chromium):
    page = chromium.new_page(viewport={"width": 658, "height": 1000})  # 174 mm
    page.goto((run[1] / "survey_report.html").as_uri())
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 658


def first_screen(fault, tmp_path, monkeypatch, **parameters):
    FAULTS[fault](clean_survey(), np.random.default_rng(1)).to_csv(tmp_path / "a.csv", index=False)
    cells = all_chapters()["survey_report"].notebook().cells[:3]
    return run_cells(cells, monkeypatch, {"survey": str(tmp_path / "a.csv"), **parameters})


def test_a_problematic_survey_says_so_before_any_figure(tmp_path, monkeypatch):
    html = first_screen("careless measuring", tmp_path, monkeypatch)
    assert html.index("By WHZ, no. ") < html.index("%") and "GAM by WHZ points" not in html
    pd.read_csv(tmp_path / "a.csv").drop(columns="muac").to_csv(tmp_path / "b.csv", index=False)
    html = report_on(tmp_path / "b.csv", monkeypatch)
    assert html.index("</strong> No. ") < html.index("%") and "These data cannot say" in html
    html = first_screen("none", tmp_path, monkeypatch, population_size=10_000)
    assert (
        "</strong> Yes. " in html
        and "GAM by WHZ points to phase" in html
        and "Among 10,000" in html
    )


def test_the_first_screen_names_a_team_and_weights_by_age(tmp_path, monkeypatch):
    assert "1 team (1) sit apart" in first_screen("one wrong board", tmp_path, monkeypatch)
    assert "MUAC or WHZ, weighted by age" in first_screen(
        "older children missed", tmp_path, monkeypatch
    )


def test_no_identifier_or_unused_column_is_written_anywhere(run):
    _, out = run
    contents = [path.read_bytes() for path in out.glob("survey_report*")]
    for name in ("survey_report.xlsx", "survey_report.docx"):
        with zipfile.ZipFile(out / name) as archive:
            contents += map(archive.read, archive.namelist())
    assert not any(
        secret in content
        for content in contents
        for secret in (b"Secretname", b"712345678", b"child_name")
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
        "my_export.xlsx",
        "my_rounds.xlsx",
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


def report_on(path, monkeypatch, **parameters):
    cells = all_chapters()["survey_report"].notebook().cells[:3]
    return run_cells(cells, monkeypatch, {"survey": str(path), **parameters})


def test_each_index_has_its_own_verdict(monkeypatch):
    html = report_on(FIELD_CASES / "47_good_whz_bad_muac.csv", monkeypatch)
    assert "By WHZ, yes. By MUAC, no. " in html
    assert "GAM by WHZ points to" in html and "GAM by MUAC points to" not in html


def test_a_doubted_index_is_given_no_probability_of_passing_a_threshold(monkeypatch):
    cells = all_chapters()["survey_report"].notebook().cells
    html = run_cells(cells, monkeypatch, {"survey": str(FIELD_CASES / "47_good_whz_bad_muac.csv")})
    rows = html.split("exceeds each threshold")[-1].split("</table>")[0].split("<tr>")[2:]
    assert [(">MUAC<" in row) == ("cannot say" in row) for row in rows] == [True, True]


@pytest.mark.parametrize("smart_flags", [False, True])
def test_one_flagged_child_who_changes_the_phase_is_mentioned(tmp_path, monkeypatch, smart_flags):
    """60 cases in 600 are 10%, and 59 in 599 are not."""
    whz = np.sort(np.random.default_rng(1).normal(0, 1, 600)).clip(-2.6, 2.6)
    whz = np.round(whz - (whz[59] + whz[60]) / 2 - 2, 2)
    whz[0], whz[59], whz[60] = -4.9, -2.01, -1.99
    pd.DataFrame({"id": range(600), "whz": whz}).to_csv(tmp_path / "a.csv", index=False)
    html = report_on(tmp_path / "a.csv", monkeypatch, smart_flags=smart_flags)
    expected = (
        "10.00%, in phase 3 (serious) and not phase 2"
        if smart_flags
        else "9.85%, in phase 2 (alert) and not phase 3"
    )
    assert expected in html and "What should be done" not in html


def test_the_workbook_opens_on_the_answer_with_percentages(run):
    survey, out = run
    book = openpyxl.load_workbook(out / "survey_report.xlsx")
    assert book.active.title == "Answer" and book.active["A1"].value.endswith(AREAS[1] + AREAS[0])
    gam = malnut.estimate(malnut.read_survey(survey), index="whz")["estimate"][0]
    assert any(f"By WHZ, {gam:.1%}" in str(cell.value) for cell in book.active["A"])
    visible = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert not any("_" in sheet.title for sheet in visible)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    shares = next(sheet for sheet in visible if "Age" in sheet.title)["E"][2:7]
    assert {cell.number_format for cell in shares} == {"#,##0.0%"}
    assert sum(cell.value for cell in shares) == pytest.approx(1, abs=0.003)


def test_the_worst_areas_are_named_and_the_table_is_ranked(monkeypatch):
    html = report_on(public_file("nigeria.csv"), monkeypatch, by="state")
    rows = pd.read_csv(public_file("nigeria.csv")).dropna(subset="whz")
    worst = (rows["whz"] < -2).groupby(rows["state"]).mean().nlargest(2).index
    sentence = html.split("Which areas are worst?")[1].split("phase 4")[0]
    table = html.split("to the lowest")[-1]
    assert all(state in sentence for state in worst) and "<details" not in html
    assert table.index(worst[0]) < table.index(worst[1]) < table.index("Abia")


def test_each_index_is_judged_in_each_area(tmp_path, monkeypatch):
    good = clean_survey().assign(district="Good")
    noise = np.random.default_rng(1).normal(0, 14, len(good)).round()
    poor = good.assign(district="Poor", muac=good["muac"] + noise, cluster=good["cluster"] + 100)
    pd.concat([good, poor]).to_csv(tmp_path / "a.csv", index=False)
    table = report_on(tmp_path / "a.csv", monkeypatch, by="district").split("to the lowest")[-1]
    counts = {
        name: table.split(name)[1].split("</tr>")[0].count("cannot say")
        for name in ("Good", "Poor")
    }
    assert counts == {"Good": 0, "Poor": 1}


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
def test_figures_side_by_side_are_on_one_footing():
    survey = malnut.read_survey(public_file("angola.csv"))
    table = report_estimates(survey, malnut.plausibility(survey), False, 1).query(
        "indicator == 'gam'"
    )
    for method in ("classic", "age-weighted"):
        gam = table[table["method"] == method].set_index("index")["estimate"]
        assert gam["either"] > max(gam["muac"], gam["whz"])
    assert to_quote(table, "either")["estimate"] > to_quote(table, "muac")["estimate"]


def test_flags_and_a_wide_sd_are_mentioned_beside_the_figures(tmp_path, monkeypatch):
    html = report_on(public_file("kabul.csv"), monkeypatch)
    assert "SAM goes from 1.5% to 0.0%" in html and "may be too high" in html
    assert "may be too high" not in first_screen("none", tmp_path, monkeypatch)


def test_a_book_on_one_survey_leaves_the_comparison_to_its_example():
    one = {"survey": example_path("children")}
    assert share_out(one, all_chapters())["comparison"] == {}
    both = share_out(one | {"other_survey": example_path("messy")}, all_chapters())
    assert set(both["comparison"]) == {"survey", "other_survey"}
