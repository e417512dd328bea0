"""The working of a plan, RAM-OP's module charts, and the margins of a difference."""

import pandas as pd
import pytest

import malnut
from malnut.planning import SurveyPlan, planning_assumptions
from malnut.reports import comparison_report, plan_report, ram_op_report


def test_the_working_of_a_plan_is_the_arithmetic_of_its_size(monkeypatch):
    saved = []
    monkeypatch.setattr(plan_report, "show_table", lambda *_, data: saved.append(data))
    assumed = planning_assumptions(None, None, 0.1, 1.5, 0.03, 30, 2000)
    plan_report.show_working(SurveyPlan(assumed, 0.03, 2000, 0.05), "working")
    expected = [0.09, 384.16, 322.395, 1.5, 483.593, 509.045, 510]
    assert saved[0]["Classic"].tolist() == pytest.approx(expected, abs=0.005)


@pytest.mark.filterwarnings("ignore::malnut.MalnutWarning")
@pytest.mark.parametrize("people", [20, 40])
def test_a_modules_table_is_folded_only_if_it_has_a_chart(people, monkeypatch):
    figures, folded = {}, {}
    monkeypatch.setattr(ram_op_report, "show_figure", lambda f, text, _: figures.update({text: f}))
    monkeypatch.setattr(
        ram_op_report, "show_table", lambda _, __, name, **how: folded.update({name: how["folded"]})
    )
    rows = pd.DataFrame({"as1": range(230, 230 + people), "f1": [2, 3] * (people // 2)})
    survey = malnut.read_survey(rows, population="older")
    ram_op_report.show_modules(malnut.ramop_estimates(survey, method="classic"))
    assert folded["meals"] == (people == 40) == bool(figures)
    if figures:
        (axes,) = figures["Meals, with 95% intervals."].axes
        assert list(axes.lines[1].get_xdata()) == [2.5]


def test_the_facing_arms_point_at_each_other():
    (axes,) = comparison_report.facing_arms((3, 1.8, 5), (0.5, 0, 2)).axes
    thick = [
        list(line.get_xdata())
        for line in axes.lines
        if line.get_label() == "The margins that face each other"
    ]
    assert thick == [[3, 1.8], [0.5, 2]]
