"""The standard report of a RAM-OP survey."""

import numpy as np
import pandas as pd
import pytest
from saved_tables import run_notebook
from scipy import stats
from support import public_file, read_quietly

from malnut.evidence.field_trial import trial_precision
from malnut.ramop.oedema import severe_signs
from malnut.ramop.questionnaire import MODULES
from malnut.reports.ram_op_text import MEANINGS


@pytest.fixture
def report(tmp_path):
    """Run the page on some rows."""

    def report(rows, **parameters):
        pd.DataFrame(rows).to_csv(path := tmp_path / "mine.csv", index=False)
        return run_notebook("ram_op_report", survey=str(path), replicates=200, **parameters)

    return report


MUAC = np.random.default_rng(1).normal(265, 30, 120).round()


def test_every_module_is_explained():
    assert set(MEANINGS) == set(MODULES)


def test_the_page_and_the_chapter_agree():
    given = {"replicates": 200, "yes_no": ["diabetes"], "numeric": ["household_size"]}
    (html, page), (_, chapter) = (
        run_notebook(name, **given) for name in ("ram_op_report", "ram_op")
    )
    for name in ("indicators", "malnutrition"):
        pd.testing.assert_frame_equal(page[name], chapter[name])
    assert "This is an example" in html


def test_oedema_is_counted_beside_sam_in_addis_ababa():
    files = {"survey": "addis-ramop.csv", "psu_population": "addis-ramop-psu.csv"}
    paths = {name: str(public_file(file)) for name, file in files.items()}
    html, tables = run_notebook("ram_op_report", replicates=200, **paths)
    rows, pop = (pd.read_csv(path) for path in paths.values())
    by_psu = ((rows["as3"] == 1) | (rows["as1"] < 185)).groupby(rows["psu"]).mean()
    expected = np.average(by_psu, weights=pop.set_index("psu")["pop"][by_psu.index])
    assert tables["oedema"]["estimate"][0] == pytest.approx(expected)
    assert f"Oedema was found in {(rows['as3'] == 1).sum()} of" in html.split("</div>")[0]
    assert "example" not in html and "Not collected: disability." in html


def test_a_person_with_oedema_and_a_low_muac_is_counted_once():
    rows = {"muac": [180, 184, 185, None, 260, 270], "oedema": list("ynnynn")}
    signs = severe_signs(read_quietly(pd.DataFrame(rows), population="older"))
    assert signs[:4] == (6, 2, 3, 0.5)


def test_a_file_with_muac_alone_says_what_it_lacks(report):
    html, tables = report({"muac": MUAC})
    assert "Oedema was not recorded" in html and "no column of clusters" in html
    assert "oedema" not in tables and "Each PSU was weighted" not in html
    counted = tables["malnutrition"].query("method == 'classic' and indicator == 'gam'")
    assert counted["estimate"].item() == pytest.approx(np.mean(MUAC < 210))


def test_a_file_with_no_spread_falls_back_on_the_count(report):
    assert "No curve could be fitted" in report({"muac": [250] * 8})[0]


def test_unequal_psus_are_a_caution_in_plain_words(report, tmp_path):
    pd.DataFrame({"psu": [1, 2, 3], "pop": [300, 500, 900]}).to_csv(tmp_path / "p.csv", index=False)
    rows = {"muac": MUAC, "psu": np.repeat([1, 2, 3], [10, 30, 80])}
    html, _ = report(rows, psu_population=str(tmp_path / "p.csv"))
    assert html.count("from 10 to 80 people") == 1 and "the method" not in html
    assert "No PSU populations" in report(rows)[0]
    assert "No PSU populations" not in report(rows | {"sampling_weight": rows["psu"]})[0]


def test_the_formula_for_the_trials_precision_matches_simulated_surveys():
    rng = np.random.default_rng(1)
    for trial in trial_precision().itertuples():
        scores = rng.standard_normal((4000, trial.n))
        shares = stats.norm.cdf(stats.norm.ppf(trial.gam), scores.mean(1), scores.std(1, ddof=1))
        assert 1.96 * shares.std() == pytest.approx(trial.predicted, rel=0.05)
