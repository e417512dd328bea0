"""The verdicts as the reader sees them, and the figures that the pages quote from them."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from malnut import dale_study, read_survey
from malnut.display import audit, show, show_scorecard
from malnut.evidence import conclusions, published, scorecard, stored
from malnut.evidence.oedema_bias import EFFECT, WITH, WITHOUT, bias_from_oedema
from malnut.evidence.scorecard import UNCHECKED
from malnut.resources import ROOT
from malnut.surveys.synthetic import synthetic_children

pytestmark = pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")


@pytest.fixture
def shown(monkeypatch):
    """The HTML and the metadata of everything that is displayed."""
    outputs = []
    monkeypatch.setattr(
        show, "display", lambda data, raw, metadata: outputs.append((data["text/html"], metadata))
    )
    return outputs


def test_the_bias_due_to_oedema_is_that_of_the_whole_surveys():
    surveys = [read_survey(synthetic_children(seed=seed, oedema=0.04)) for seed in range(3)]

    def bias(data):
        cases = (data["muac"] < 125) | (data["oedema"] == 1)
        return 100 * (stats.norm.cdf(125, data["muac"].mean(), data["muac"].std()) - cases.mean())

    included = np.mean([bias(survey.data) for survey in surveys])
    removed = np.mean([bias(survey.data.query("oedema != 1")) for survey in surveys])
    study = dale_study(surveys, index="muac", sample_sizes=[500], workers=1)
    found = bias_from_oedema(study.assign(source=study["survey"])).set_index("part")["estimate"]
    assert included - removed < -2
    assert list(found[[WITH, WITHOUT, EFFECT]]) == pytest.approx(
        [included, removed, included - removed], abs=0.4
    )


@pytest.mark.parametrize(("points", "verdict"), [(1, "support"), (-1, "contradict")])
def test_a_finding_gives_its_evidence_and_says_when_the_sign_is_opposite(points, verdict):
    study = pd.DataFrame({"survey": range(6), "source": [0, 0, 1, 2, 3, 4]}).assign(
        bias=points * np.array([0.9, 1.1, 0.8, 1.2, 0.9, 1.1]) / 100,
        method="probit",
        indicator="gam",
        sample_size=50,
    )
    judged = conclusions.judge(conclusions.FRISON[:1], study)
    yours = audit.findings("frison", judged, synthetic=False)[0].split("The admitted public")[0]
    assert f"(6, from 5 sources) {verdict} this" in yours and f"is {points:.2f} (" in yours
    assert ("opposite sign" in yours) == (points < 0)


def test_synthetic_surveys_are_cited_only_with_their_assumptions():
    judged = stored("synthetic_verdicts").query("paper == 'dale'")
    for finding in audit.findings("dale", judged, synthetic=True):
        assert re.search(r"Under our assumptions|depends on our inputs", finding)


def test_numbers_that_cannot_be_checked_are_summarised_and_all_saved(shown):
    card = scorecard().query("paper == 'Frison et al. (2017)'")
    show_scorecard(card, "frison")
    html = "".join(html for html, _ in shown)
    unchecked = card[card["status"] == UNCHECKED]
    assert f"the {len(unchecked)} numbers that cannot be checked" in html
    assert not any(f">{quantity}<" in html for quantity in unchecked["quantity"])
    saved = {data["malnut"]["table"]: data["malnut"]["rows"] for _, data in shown}
    for table, rows in card.groupby("table"):
        text = str(saved[f"frison_{table.lower().replace(' ', '_')}"])
        assert text.count(UNCHECKED) == (rows["status"] == UNCHECKED).sum()
        assert text.count("Frison et al.") == len(rows)


def test_the_page_on_the_papers_quotes_the_stored_results():
    page = " ".join((ROOT / "book" / "papers.md").read_text("utf-8").replace("−", "-").split())
    parts = stored("oedema_bias").query("rule == 'admitted'").set_index("part")
    for row in parts.loc[[WITH, WITHOUT]].itertuples():
        assert (
            f"{row.estimate:+.1f} points (95% limits {row.lower:+.1f} to {row.upper:+.1f})" in page
        )
    assert f"about {-parts.loc[EFFECT, 'estimate']:.1f} points" in page
    dale = published("dale_bias").query("index == 'muac' and indicator == 'gam'")
    printed = -dale.query("method == 'probit'")["true_minus_estimate_points"].mean()
    assert f"Dale's {printed:+.1f}" in page
    verdicts = stored("verdicts").query("rule == 'admitted'").groupby("study").first()
    for row in verdicts.loc[["dale", "frison muac"]].itertuples():
        assert f"{row.surveys} public surveys of MUAC from {row.sources} sources" in page


def test_only_the_limits_by_another_method_differ_from_r():
    same, other = stored("software").query("software == 'R survey'").itertuples()
    assert "logit" in same.compared and same.largest_difference < 1e-6
    assert "unequal weights" in other.compared and other.numbers < same.numbers
