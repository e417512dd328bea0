import io
import json

import pandas as pd
import pytest

import malnut
from malnut.cli import main
from malnut.teaching.examples import example_path

EXAMPLE = str(example_path("children"))


def test_csv_is_the_librarys_table_and_notes_go_to_standard_error(capsys, children):
    assert main(["estimate", EXAMPLE, "--format", "csv", "--by", "sex", "--seed", "7"]) == 0
    out, err = capsys.readouterr()
    printed, expected = pd.read_csv(io.StringIO(out)), malnut.estimate(children, by="sex", seed=7)
    assert list(printed) == list(expected)
    pd.testing.assert_frame_equal(
        printed[["sex", "estimate", "upper"]], expected[["sex", "estimate", "upper"]]
    )
    assert "rows read" in err


def test_json_holds_proportions_and_nulls(capsys):
    main(["estimate", EXAMPLE, "--format", "json", "--index", "WHZ"])
    counted, *_, modelled = json.loads(capsys.readouterr().out)
    assert counted["estimate"] == pytest.approx(counted["cases"] / counted["n"])
    assert modelled["deff"] is None and modelled["cases"] is None


def test_the_table_holds_percentages(capsys, write):
    main(["estimate", str(write("muac\n" + "120\n" * 10 + "140\n" * 30)), "--method", "classic"])
    assert "25.0% (" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("sd", "note"),
    [
        (["asia"], "SD 12.0 mm (Asia)"),
        (["13"], "taken as exact"),
        ([EXAMPLE] * 2, "2 earlier surveys"),
    ],
)
def test_each_kind_of_sd(capsys, sd, note):
    flags = [word for value in sd for word in ("--sd", value)]
    assert main(["estimate", EXAMPLE, "--method", "probit-fixed-sd", *flags]) == 0
    assert note in capsys.readouterr().out


def test_a_group_named_like_a_formula_is_inert_in_csv(capsys, write):
    path = write("area,muac\n" + "=1+1,120\n=1+1,140\n")
    main(["estimate", str(path), "--by", "area", "--method", "classic", "--format", "csv"])
    assert capsys.readouterr().out.splitlines()[1].startswith("'=1+1,")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["estimate", "absent.csv"], "Cannot open absent.csv"),
        (["estimate", EXAMPLE, "--method", "probbit"], "Did you mean 'probit'"),
        (["estimate", EXAMPLE, "--by", "sexx"], "Did you mean 'sex'"),
        (["estimate", EXAMPLE, "--column", "muac"], "like muac=muac1"),
        (["estimate", EXAMPLE, "--column", "mauc=muac"], "Did you mean 'muac'"),
        (["estimate", EXAMPLE, "--seed", "-1"], "Seed cannot be"),
        (["run", "probt"], "Did you mean 'probit'"),
        (["run", "probit", "-p", "servey", "x"], "Did you mean 'survey'"),
        (["run", "probit", "-p", "survey", "absent.csv"], "'absent.csv'. There is no such file"),
        (["run", "probit", "-p", "seed", "one"], "Seed cannot be 'one'"),
        (["book", "--params", "absent.yml"], "Cannot open absent.yml"),
        (["fetch", "kabool"], "Did you mean 'kabul.csv'"),
    ],
)
def test_bad_input_exits_2_with_a_message(capsys, monkeypatch, tmp_path, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert not out and message in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "layout"), [("admissions", "a routine export"), ("districts", "a programme table")]
)
def test_check_knows_an_export_and_the_table_beside_it(name, layout, capsys):
    assert main(["check", str(example_path(name))]) == 0
    assert f"Layout: {layout}." in capsys.readouterr().out
