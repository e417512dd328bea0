"""A setting means the same through Python, plain papermill, ``malnut run`` and the form."""

import inspect
import json
import re
import subprocess
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import docx
import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from support import FIELD_CASES, public_file, read_quietly, run_cells

import malnut
from malnut import InputError
from malnut.cli import main
from malnut.display import show
from malnut.evidence import programme_path
from malnut.form import running
from malnut.form.user_input import Answers
from malnut.planning import read_villages
from malnut.programmes import plan_order
from malnut.publish.chapters import all_chapters, find_chapter
from malnut.publish.parameter_file import read_parameter_file
from malnut.publish.parameters import check_parameters
from malnut.publish.run_chapter import run_chapter
from malnut.settings import parameter_cells
from malnut.settings.conversion import converted
from malnut.settings.declarations import IN_CHAPTER, SETTINGS, settings_of
from malnut.teaching import example_path

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")

REFUSED = object()
SURVEY = str(example_path("children"))
#: For each kind of setting, some settings of that kind with their spellings and what each means.
SPELLINGS = {
    "switch": {
        "smart_flags": {"no": False, "False": False, "0": False, "maybe": REFUSED},
        "fill_gaps": {"false": False, "YES": True, "1": True, "2": REFUSED},
    },
    "count": {
        "stock": {"5.000": 5000, "5,000": 5000, "5 000": 5000, "-1": REFUSED},
        "seed": {"7": 7, " 12 ": 12, "1.5": REFUSED, "one": REFUSED},
    },
    "share": {
        "losses": {"0,05": 0.05, "5%": 0.05, "0.050": 0.05, "5": REFUSED},
        "assurance": {"90 %": 0.9, "0,8": 0.8, "40%": REFUSED, "nan": REFUSED},
    },
    "number": {
        "months": {"6": 6, "1,5": 1.5, "1.500": 1.5, "0": REFUSED},
        "sachets_per_child": {"136": 136, "None": None, "1.500": REFUSED, "inf": REFUSED},
    },
    "with limits": {
        "population_size": {"60.000": 60000, "60 000": 60000, "many": REFUSED},
        "coverage": {"45% (35; 55)": "45% (35; 55)", "0,45": 0.45, "45% (55; 35)": REFUSED},
        "k": {"4,5": 4.5, "4 (2,5; 6,2)": "4 (2,5; 6,2)", "-1": REFUSED},
    },
    "choice": {
        "indicator": {"MAM": "mam", " sam": "sam", "gam": REFUSED},
        "index": {"Either": "either", "none": None, "wfh": REFUSED},
    },
    "column": {"by": {"district": "district", "01": "01", "2024": "2024"}},
    "text": {"product": {"Plumpy'Sup": "Plumpy'Sup", "100": "100"}},
    "list": {"sort_by": {"a, b": ["a", "b"], "[a,b]": ["a", "b"], "2024": ["2024"]}},
    "columns": {
        "columns": {
            "muac=a b, sex=": {"muac": "a b", "sex": ""},
            '{"area": "adm2"}': {"area": "adm2"},
            "muac": REFUSED,
            "mauc=arm": REFUSED,
        }
    },
    "file": {"survey": {SURVEY: SURVEY, "null": None, "absent.csv": REFUSED}},
}


def turns():
    """The spellings in as few runs as can hold them: each run has one for each of some settings."""
    spellings = {name: own for kind in SPELLINGS.values() for name, own in kind.items()}
    for chapter in ("order", "sample_size"):
        own = {n: s for n, s in spellings.items() if (n == "sort_by") == (chapter != "order")}
        for refused in (False, True):
            lists = {
                name: [item for item in each.items() if (item[1] is REFUSED) == refused]
                for name, each in own.items()
            }
            for turn in range(max(map(len, lists.values()))):
                yield chapter, {n: items[turn] for n, items in lists.items() if turn < len(items)}


def causes(message):
    """Each line of a refusal without its remedy, which is in the terms of the way in."""
    return sorted(re.findall(r"([A-Z][^:\n]* cannot be .*?)(?: Change it .*)?$", message, re.M))


class Reached(Exception):
    """Carries the values that a chapter's kernel would have been given."""


@pytest.fixture
def stop_at_the_kernel(monkeypatch):
    def execute(chapter, parameters, *_):
        raise Reached(parameters)

    monkeypatch.setattr("malnut.publish.execute.execute", execute)
    monkeypatch.setattr("malnut.form.running.execute", execute)
    monkeypatch.setattr("malnut.publish.run_chapter.started", lambda *_, **__: nullcontext())


def through_python(chapter, typed, folder, capsys):
    """The values with which the function's own code begins, which are found by tracing it."""
    code = (plan_order if chapter == "order" else inspect.unwrap(read_villages)).__code__

    def trace(frame, event, _):
        if frame.f_code is not code:
            return None
        found = vars(frame.f_locals.get("given", SimpleNamespace())) or frame.f_locals
        if found.keys() >= typed.keys():
            raise Reached({name: found[name] for name in typed})
        return trace

    usual = sys.gettrace()
    sys.settrace(trace)
    try:
        malnut.order(**typed) if chapter == "order" else read_villages(SURVEY, **typed)
    except InputError as error:
        return causes(str(error))
    finally:
        sys.settrace(usual)


def through_papermill(chapter, typed, folder, capsys):
    """The real command, on the chapter's parameters and its call to ``start_chapter``."""
    notebook = find_chapter(chapter).notebook()
    (parameters,) = (
        cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())
    )
    start = re.search(r"start_chapter\(.+\)", "\n".join(cell.source for cell in notebook.cells))[0]
    code = f"""import json
from malnut.display import start_chapter
{start}
print(json.dumps({{name: globals()[name] for name in {list(typed)}}}))"""
    notebook.cells = [parameters, nbformat.v4.new_code_cell(code)]
    nbformat.write(notebook, folder / "in.ipynb")
    flags = [word for item in typed.items() for word in ("-p", *item)]
    command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb", *flags]
    subprocess.run(command, cwd=folder, capture_output=True)
    output = nbformat.read(folder / "out.ipynb", as_version=4).cells[-1].outputs[-1]
    return causes(output.evalue) if output.output_type == "error" else json.loads(output.text)


def through_the_command(chapter, typed, folder, capsys):
    assert main(["run", chapter, *(word for item in typed.items() for word in ("-p", *item))]) == 2
    return causes(capsys.readouterr().err)


def through_a_parameter_file(chapter, typed, folder, capsys):
    """A value is quoted only where YAML needs it, so that YAML has its chance to misread the rest."""
    lines = (
        f"{name}: {text if re.fullmatch('[1-9][0-9., ]*', text) else json.dumps(text)}"
        for name, text in typed.items()
    )
    (folder / "my.yml").write_text("\n".join(lines))
    assert main(["run", chapter, "--params", "my.yml"]) == 2
    return causes(capsys.readouterr().err)


def through_the_form(chapter, typed, folder, capsys):
    """Files and columns have controls of their own, which hand on what was chosen in the same way."""
    entered = Answers(folder, chapter).parameters(typed)
    entered |= {name: text for name, text in typed.items() if name in ("survey", "columns")}
    try:
        running.outcome_of(chapter, entered, None, None)
    except InputError as error:
        return causes("\n".join(error.notes))
    except Reached as reached:
        values = find_chapter(chapter).defaults() | reached.args[0]
        return {name: values[name] for name in typed}


WAYS = [
    through_python,
    through_papermill,
    through_the_command,
    through_a_parameter_file,
    through_the_form,
]


@pytest.mark.parametrize(("chapter", "spellings"), list(turns()))
def test_a_spelling_gives_the_same_value_or_the_same_refusal_by_every_way_in(
    chapter, spellings, stop_at_the_kernel, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    typed, found = {name: text for name, (text, _) in spellings.items()}, {}
    for way in WAYS:
        try:
            found[way.__name__] = way(chapter, typed, tmp_path, capsys)
        except Reached as reached:
            found[way.__name__] = reached.args[0]
    expected = {name: value for name, (_, value) in spellings.items()}
    if REFUSED in expected.values():
        expected = found["through_the_form"]
        assert len(expected) == len(typed)  # all are reported together
    assert found == dict.fromkeys(found, expected)


def test_every_kind_has_its_spellings():
    tried = {type(settings_of("order")[name].kind) for kind in SPELLINGS.values() for name in kind}
    assert tried == {type(setting.kind) for setting in SETTINGS.values()}


def test_every_default_is_a_value_of_its_setting_and_every_variant_is_used():
    for name, chapter in all_chapters().items():
        defaults = chapter.defaults()
        assert check_parameters(defaults, chapter) == defaults
        assert IN_CHAPTER.get(name, {}).keys() <= defaults.keys()


@given(st.sampled_from(sorted(SETTINGS)), st.text("0123456789.,% ;()-=yesno", max_size=8))
def test_any_text_is_refused_in_words_or_means_a_value_that_then_stays(name, text):
    try:
        once = converted({name: text}, {name: None}, SETTINGS)
    except InputError as error:
        assert error.notes[0].startswith(f"{SETTINGS[name].title} cannot be")
    else:
        assert converted(once, {name: None}, SETTINGS) == once


def test_the_word_no_does_not_switch_smart_flags_on():
    kabul = read_quietly(public_file("kabul.csv"))
    sam = [
        malnut.estimate(kabul, index="WHZ", method="classic", smart_flags=flags)["estimate"][2]
        for flags in ("no", False, "yes")
    ]
    assert sam == pytest.approx([0.015, 0.015, 0], abs=0.0005)


def test_the_word_false_fills_no_gap_and_a_stock_keeps_its_thousands():
    months = pd.period_range("2021-01", "2024-12", freq="M").astype(str)
    sites = (pd.DataFrame({"site": site, "month": months, "admissions": 500}) for site in "AB")
    export = pd.concat(sites, ignore_index=True).assign(district="Bay").drop([42, 43, 44])
    typed = malnut.order(export, fill_gaps="false", stock="5.000", losses="0,05")
    pd.testing.assert_frame_equal(typed, malnut.order(export, stock=5000, losses=0.05))
    assert malnut.order(export, fill_gaps="true")["order"][0] != typed["order"][0]


def test_a_count_that_papermills_yaml_may_have_cut_short_is_refused(monkeypatch):
    monkeypatch.setattr(
        parameter_cells, "_papermill_command", lambda: ["papermill", "-f", "my.yml"]
    )
    with pytest.raises(InputError, match="Stock could be 5 or 5000"):
        parameter_cells.convert_parameters("order", {"stock": 5.0})


def test_a_released_parameter_file_means_what_it_did(write):
    text = "stock: 1200.0\nmonths: 6.0\nlosses: 0.05\nfill_gaps: yes\nk:\ncolumns: {sex: null}\n"
    values = check_parameters(read_parameter_file(write(text, "my.yml")), find_chapter("order"))
    assert list(values.values()) == [1200, 6, 0.05, True, None, {"sex": None}]


TECHNICAL = re.compile(
    r"--[a-z]|-p [a-z]|columns=|malnut (run|estimate|check)|\(Python\)|\b(True|False|None)\b|"
    + "|".join(rf"\b{name}\b" for name in [*SETTINGS, *all_chapters()] if "_" in name)
)


def test_a_report_gives_the_cause_and_only_the_terminal_gives_the_option(tmp_path, capsys):
    rows = pd.read_csv(SURVEY).drop(columns="oedema").rename(columns={"muac": "tape"})
    rows.to_csv(path := tmp_path / "mine.csv", index=False)
    settings = {
        "survey": path,
        "smart_flags": "yes",
        "population_size": "5.000",
        "columns": "muac=tape",
    }
    flags = [str(word) for item in settings.items() for word in ("-p", *item)]
    assert main(["run", "survey_report", "-o", str(tmp_path), *flags]) == 0
    assert (
        "counted. If the file has one, name it with -p columns oedema=NAME."
        in capsys.readouterr().err
    )
    page = BeautifulSoup((tmp_path / "survey_report.html").read_bytes(), "html.parser").body.text
    word = docx.Document(tmp_path / "survey_report.docx").element.body.xpath("string()")
    for text in (page, word):
        assert "There is no oedema column" in text and not TECHNICAL.findall(text)
    assert "SMART flags: yes. Population size: 5,000. Columns: 'tape' as muac." in page


@pytest.mark.parametrize(
    ("chapter", "parameters"),
    [
        ("order", {"admissions": programme_path("sudan"), "indicator": "mam"}),
        ("order", {"survey": SURVEY, "population_size": 5000, "index": "whz"}),
        ("order", {"programme": FIELD_CASES / "51_new_area.csv"}),
        ("caseload", {"survey": SURVEY}),
        ("sample_size", {}),
    ],
)
def test_no_computed_sentence_shows_an_option_or_a_python_name(chapter, parameters, monkeypatch):
    html = run_cells(find_chapter(chapter).notebook().cells, monkeypatch, parameters)
    assert not TECHNICAL.findall(BeautifulSoup(html, "html.parser").text)


def test_a_refusal_in_a_chapter_is_put_in_the_terms_of_each_way_in(write, tmp_path, capsys):
    path = write("age,xyz\n12,x\n")
    with pytest.raises(
        InputError, match=re.escape("name it with columns={'muac': 'NAME'}.")
    ) as caught:
        run_chapter("survey_report", {"survey": path}, tmp_path / "out")
    assert [remedy.role for remedy in caught.value.note.remedies] == ["muac"]
    assert main(["estimate", str(path)]) == 2
    assert capsys.readouterr().err.endswith("name it with --column muac=NAME.\n")


def test_a_notebook_shows_its_user_the_remedy(monkeypatch):
    shown = []
    monkeypatch.setattr(show, "display", lambda data, **_: shown.append(data["text/html"]))
    show.say(*read_quietly(pd.DataFrame({"muac": [120, 140]})).notes)
    assert "columns={&#x27;oedema&#x27;: &#x27;NAME&#x27;}" in shown[0]
