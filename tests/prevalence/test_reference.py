"""Agreement with R on the public surveys."""

import numpy as np
import pytest
from scipy.special import ndtr
from support import public_file, read_quietly

from malnut import estimate
from malnut.files import public_data
from malnut.prevalence.boxcox import box_cox_power, box_cox_scores
from malnut.prevalence.shapiro import shapiro_wilk
from malnut.published import reference
from malnut.surveys.groups import split
from malnut.surveys.synthetic_database import SD_BETWEEN_SURVEYS

CLASSIC, PROBIT = (reference(name).fillna({"group": ""}) for name in ("classic", "probit"))


def pairs(table):
    return list(table.groupby(["file", "index"]).groups)


def ours(file, index, method):
    survey, by = (
        read_quietly(public_file(file)),
        public_data.manifest().loc[file, "one_survey_per"],
    )
    table = estimate(
        survey, index=index, method=method, by=by or None, replicates=100, interval="logit"
    )
    table["group"] = table[by] if by else ""
    groups = split(survey, by) if by else {"": slice(None)}
    values = {
        name: survey.data[index].iloc[rows].dropna().to_numpy() for name, rows in groups.items()
    }
    return table.set_index(["group", "method", "indicator"]), values


@pytest.mark.parametrize(("file", "index"), pairs(CLASSIC))
def test_classic_equals_r_survey(file, index):
    table, _ = ours(file, index, "classic")
    for _, row in CLASSIC[(CLASSIC["file"] == file) & (CLASSIC["index"] == index)].iterrows():
        columns = ["n", "cases", "estimate", "lower", "upper", "deff"]
        found = table.loc[(row["group"], "classic", row["indicator"]), columns]
        np.testing.assert_allclose(found.astype(float), row[columns].astype(float), atol=1e-6)


@pytest.mark.parametrize(("file", "index"), pairs(PROBIT))
def test_probit_shapiro_and_box_cox_equal_r(file, index):
    table, values = ours(file, index, ["probit", "probit-boxcox"])
    for row in PROBIT[(PROBIT["file"] == file) & (PROBIT["index"] == index)].itertuples(
        index=False
    ):
        found, sample = table["estimate"][row.group], values[row.group]
        plain, bent = [row.probit_gam, row.probit_sam], [row.boxcox_gam, row.boxcox_sam]
        np.testing.assert_allclose(found["probit"][["gam", "sam"]], plain, atol=1e-6)
        np.testing.assert_allclose(shapiro_wilk(sample), [row.shapiro_w, row.shapiro_p], rtol=1e-5)
        if index == "muac":
            assert box_cox_power(sample) == pytest.approx(row[-3], abs=1e-4)
            np.testing.assert_allclose(
                ndtr(box_cox_scores(sample, np.array([125, 115]))), bent, atol=1e-6
            )
            expected = bent if row.shapiro_p < 0.05 else plain
            np.testing.assert_allclose(found["probit-boxcox"][["gam", "sam"]], expected, atol=1e-6)


def test_the_assumed_spread_of_sds_is_that_of_the_public_surveys():
    sds = PROBIT.loc[PROBIT["index"] == "muac", "sd"]
    assert (len(sds), round(sds.std(), 1)) == (12, SD_BETWEEN_SURVEYS)
