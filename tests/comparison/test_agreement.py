import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

from malnut import InputError, estimate
from malnut.comparison.agreement import compare_estimates, limits_of_agreement
from malnut.comparison.comparables import read_comparable
from malnut.evidence import field_trial
from malnut.teaching.examples import example_path


def table(estimates, half=0.05):
    values = np.asarray(estimates)
    return pd.DataFrame(
        {
            "indicator": range(len(values)),
            "estimate": values,
            "lower": values - half,
            "upper": values + half,
        }
    )


def test_the_papers_worked_examples_all_reproduce():
    assert field_trial.worked_examples()["agrees"].all()


def test_table_3_follows_from_its_inputs_but_for_its_misprints():
    three = field_trial.table_3()
    odd = three[~three["consistent"] & (three["misprint"] == "")]
    assert list(zip(odd["indicator"], odd["quantity"], strict=True)) == [
        ("Age (years)", "lower"),
        ("Dietary diversity", "p"),
    ]


@pytest.mark.filterwarnings("ignore:divide by zero encountered in log1p")  # statsmodels, at p = 1
def test_false_alarms_come_one_time_in_twenty_and_corrections_equal_statsmodels():
    first, second = np.random.default_rng(1).normal(0.5, 0.05 / 1.96, (2, 4000))
    first[:20] += np.linspace(0.1, 0.25, 20)
    result = compare_estimates(table(first), table(second))
    assert (result["p_paper"][20:] < 0.05).mean() == pytest.approx(0.05, abs=0.011)
    assert 0.03 < (result["p"][20:] < 0.05).mean() <= 0.05
    for name in ("sidak", "bonferroni"):
        assert list(result[f"significant_{name}"]) == list(
            multipletests(result["p"], method=name)[0]
        )
    assert limits_of_agreement(result["difference"][20:]) == pytest.approx(
        (0, -0.0707, 0.0707), abs=0.003
    )


def test_unmatched_rows_are_named_and_doubtful_tables_refused(children):
    assert compare_estimates(table([0.1, 0.2]), table([0.1])).attrs["left_out"] == [1]
    with pytest.raises(InputError, match="percentages"):
        compare_estimates(table([0.1, 0.2]), table([10, 20], 5))
    with pytest.raises(InputError, match="several rows"):
        compare_estimates(estimate(children, by="sex"), estimate(children))
    with pytest.raises(InputError, match="Check their order"):
        compare_estimates(table([0.1], -0.05), table([0.1]))


def test_a_survey_compares_with_a_typed_table(write, children):
    typed = write("Indicator,Estimate,Lower,Upper\nGAM MUAC,12%,10,14\n")
    (first, _), (second, _) = (
        read_comparable(path, "children", None, None, 1)
        for path in (example_path("children"), typed)
    )
    assert compare_estimates(first, second)["difference"].item() == pytest.approx(
        estimate(children)["estimate"][0] - 0.12
    )


def test_typed_figures_without_a_percent_sign_are_settled_or_refused(write):
    head = "indicator,estimate,lower,upper\n"
    typed, _ = read_comparable(
        write(head + "GAM by MUAC,12,10,14\nSAM by MUAC,0.4,0.2,0.9\n"), "children", None, None, 1
    )
    assert dict(zip(typed["indicator"], typed["estimate"], strict=True)) == {
        "gam_muac": 0.12,
        "sam_muac": 0.004,
    }
    with pytest.raises(InputError, match="percentage or a proportion"):
        read_comparable(write(head + "SAM,0.4,0.2,0.9\n"), "children", None, None, 1)


def test_a_lopsided_interval_is_read_by_its_facing_arm():
    def rare(*limits):
        return pd.DataFrame([("sam", *limits)], columns=["indicator", "estimate", "lower", "upper"])

    row = compare_estimates(rare(0.026, 0.018, 0.037), rare(0, 0, 0.03)).iloc[0]
    assert row["p_paper"] < 0.05 < row["p"] and row["lower"] < 0
    below_zero = compare_estimates(rare(0.02, -0.004, 0.044), rare(0.04, 0.02, 0.06))
    assert below_zero["kind"].item() == "proportion"


def test_limits_with_no_width_are_left_out_and_a_proportion_above_one_is_refused():
    first, second = table([0.1, 0.2]), table([0.1, 0.2])
    second.loc[1, ["estimate", "lower", "upper"]] = 0
    assert compare_estimates(first, second).attrs["left_out"] == [1]
    with pytest.raises(InputError, match="should be a proportion"):
        compare_estimates(table([0.5]).assign(kind="proportion"), table([1.5]))
