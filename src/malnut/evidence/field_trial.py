"""The figures of Fritsch et al., recomputed as far as their printed inputs allow."""

from itertools import product

import numpy as np
import pandas as pd
from scipy.special import ndtr

from malnut.comparison import agreement
from malnut.planning.cost import survey_costs
from malnut.planning.size import precision_for, size_for_mean, split_into_clusters, unrounded_size
from malnut.prevalence.probit import probit
from malnut.published import beside_printed, decimals_of, published, rounds_to

INPUTS = [f"{survey}{part}" for survey in ("smart", "ram") for part in ("", "_lower", "_upper")]
_RAM_OP_SIZES = {"Ethiopia": 320, "Tanzania": 196}  # from the paper's conclusions
_OUTPUTS = ("difference", "lower", "upper", "z", "p", "precision")


def worked_examples() -> pd.DataFrame:
    """Boxes CP, SS and ZCI and the totals of Table 4, beside the printed numbers."""
    classic = 1.5 * unrounded_size(0.05, 0.02)
    ram_op, smart = survey_costs()[["ram_op_cost", "smart_cost"]].sum()
    ours = {
        "PROBIT prevalence (%)": 100 * probit(256, 28, 210),
        "Classic sample size": classic,
        "In 30 equal clusters": split_into_clusters(round(classic), 30)[1],
        **{
            f"GAM (%) at a mean of {mean} mm": 100 * probit(mean, 40, 210)
            for mean in (270, 264.3, 276.8)
        },
        **{f"Sample size for a shift of {e} mm": size_for_mean(40, e) for e in (5.7, 6.8)},
        "Half-width (points) for any proportion": 100
        * precision_for(192, prevalence=0.5, design_effect=2),
        "Cost of RAM-OP ($)": ram_op,
        "Cost of SMART ($)": smart,
        "Difference in cost ($)": ram_op - smart,
    }
    for tests in (61, 82):
        ours |= {
            f"Chance of a false alarm, {tests} tests": agreement.chance_of_a_false_alarm(tests),
            f"Šidák level, {tests} tests": agreement.sidak_level(tests),
            f"Bonferroni level, {tests} tests": agreement.bonferroni_level(tests),
        }
    return beside_printed("fritsch_results", ours)


def table_2() -> pd.DataFrame:
    """The two methods' prevalences in percent, with the z-test that their half-widths imply."""
    table = published("fritsch_prevalence")
    smart, ram = (
        [table[name] + side * table[f"{name}_half_width"] for side in (0, -1, 1)]
        for name in ("smart", "ram")
    )
    return table.assign(**agreement.z_test(smart, ram))


def trial_precision() -> pd.DataFrame:
    """Set the precision of GAM in the two field trials beside what PROBIT's formula predicts.

    Returns
    -------
    pandas.DataFrame
        A row for each ``round``. ``n`` is the size of the RAM-OP survey and ``gam`` is its
        estimate. ``smart`` and ``achieved`` are the margins of error of the SMART and RAM-OP
        surveys, from the paper's Table 2. ``predicted`` is the margin for a simple random sample of
        ``n`` at that GAM. All four are proportions. ``ratio`` is the achieved variance over the
        predicted one.
    """
    rows = []
    for trial in published("fritsch_prevalence").query("indicator == 'GAM'").itertuples():
        n, gam, achieved = _RAM_OP_SIZES[trial.round], trial.ram / 100, trial.ram_half_width / 100
        predicted = precision_for(n, prevalence=gam, method="probit")
        smart, ratio = trial.smart_half_width / 100, (achieved / predicted) ** 2
        rows.append((trial.round, n, gam, smart, achieved, predicted, ratio))
    columns = ["round", "n", "gam", "smart", "achieved", "predicted", "ratio"]
    return pd.DataFrame(rows, columns=columns)


def table_3() -> pd.DataFrame:
    """A row for each derived number in Table 3, with what the printed means and limits give.

    Those inputs are rounded, so ``consistent`` asks whether any values that round to them give
    the printed number. ``p`` is recomputed from the printed z, which has more digits.
    """
    rows = []
    for _, entry in published("fritsch_means", as_text=True).iterrows():
        inputs = entry[INPUTS].to_numpy(float)
        slack = np.array([0.5 * 10.0 ** -decimals_of(text) for text in entry[INPUTS]])
        corners = (inputs + slack * np.array(list(product((-1, 0, 1), repeat=6)))).T
        ours, possible = (
            agreement.z_test(inputs[:3], inputs[3:]),
            agreement.z_test(corners[:3], corners[3:]),
        )
        ours["p"] = 2 * ndtr(-float(entry["z"]))
        possible["p"] = 2 * ndtr(-float(entry["z"]) + np.array([-5e-5, 5e-5]))
        for name in _OUTPUTS:
            consistent = rounds_to(
                entry[name], np.nanmin(possible[name]), np.nanmax(possible[name])
            )
            rows.append(
                (
                    entry["indicator"],
                    entry["round"],
                    name,
                    entry[name],
                    float(ours[name]),
                    consistent,
                    entry["misprint"],
                )
            )
    return pd.DataFrame(
        rows,
        columns=[
            "indicator",
            "round",
            "quantity",
            "printed",
            "ours",
            "consistent",
            "misprint",
        ],
    )
