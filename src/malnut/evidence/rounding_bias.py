"""How much of PROBIT's bias is rounding: in theory, by simulation and in real surveys."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from malnut.evidence.conclusions import Claim, Measure
from malnut.evidence.inclusion_criteria import admitted
from malnut.prevalence.cases import case_definition
from malnut.prevalence.probit import mean_and_sd, probit
from malnut.prevalence.rounding import Resolution, detect_resolution
from malnut.studies.runner import samples_of
from malnut.studies.sources import SMALL, sources_of
from malnut.surveys.collection import Surveys
from malnut.surveys.synthetic import read_tape

#: Ways of reading the tape: its step in mm (0 for exact), and the share rounded to 5 mm.
HABITS = {
    "Not rounded": (0, 0.0),
    "Whole millimetres": (1, 0.0),
    "Even millimetres": (2, 0.0),
    "Whole, a fifth rounded to 5": (1, 0.2),
    "All rounded to 5": (5, 0.0),
}
_CUT_OFFS = case_definition("children", "muac").cut_offs
#: What the explanation predicts of ``survey_gaps``.
PREDICTIONS: list[Claim] = [
    (
        "At 125 mm PROBIT is above the count",
        "step >= 0",
        lambda gaps: [Measure("PROBIT is too high by", gaps.mean("at_125"), low=0)],
    ),
    (
        "At 124.5 mm PROBIT's bias is small",
        "step >= 0",
        lambda gaps: [Measure("PROBIT is too high by", gaps.mean("at_124.5"), -SMALL, SMALL)],
    ),
    (
        "At the detected cut-off PROBIT's bias is small",
        "step >= 0",
        lambda gaps: [Measure("PROBIT is too high by", gaps.mean("detected"), -SMALL, SMALL)],
    ),
]


def expected_bias(counted: float, step: float = 1, heaping: float = 0, sd: float = 12.5) -> float:
    """Calculate the bias that rounding of MUAC causes in PROBIT's GAM, in a normal population.

    Parameters
    ----------
    counted
        The GAM found by counting the recorded values below 125 mm, as a proportion.
    step
        The step to which the tape is read, in mm. Use 0 for no rounding.
    heaping
        The proportion of measurements that are rounded to the nearest 5 mm instead.
    sd
        The SD of the true MUAC, in mm.

    Returns
    -------
    float
        PROBIT's GAM minus the counted GAM, as a proportion: 0.01 is one percentage point.

    Examples
    --------
    >>> round(100 * expected_bias(0.099), 2)
    0.72
    """
    habit = Resolution(*np.array([step, 0, heaping, 0], dtype=float))
    mean = habit.cut_offs(_CUT_OFFS)[0] - sd * ndtri(counted)
    rounding_variance = ((1 - heaping) * step**2 + heaping * 25) / 12
    return float(probit(mean, np.sqrt(sd**2 + rounding_variance), _CUT_OFFS[0]) - counted)


def simulated_bias(*, seed: int, surveys: int = 20_000, n: int = 200) -> pd.DataFrame:
    """Simulate the bias in PROBIT's GAM for several ways of rounding MUAC.

    The true MUAC is normal, with a mean of 141 mm and an SD of 12.5 mm. Each way of rounding is
    applied to the same samples.

    Parameters
    ----------
    seed
        Fixes the random numbers.
    surveys
        The number of simulated surveys.
    n
        The number of children in each survey.

    Returns
    -------
    pandas.DataFrame
        A row for each way of rounding, named in ``habit``. Each bias is PROBIT minus the count, as
        a proportion. ``theory`` is from :func:`expected_bias`. ``simulated`` is the mean over the
        surveys, and ``error`` its Monte Carlo standard error. ``corrected`` is the bias that
        remains when the cut-off is moved to allow for the rounding.
    """
    rng, rows = np.random.default_rng(seed), []
    true_muac = rng.normal(141, 12.5, (surveys, n))
    for name, (step, heaping) in HABITS.items():
        values = read_tape(true_muac, rng, step, heaping).astype(float) if step else true_muac
        counted, curve = (values < _CUT_OFFS[0]).mean(axis=-1), mean_and_sd(values)
        gap = probit(*curve, _CUT_OFFS[0]) - counted
        corrected = (
            probit(*curve, detect_resolution(values, "muac").cut_offs(_CUT_OFFS)[0]) - counted
        )
        theory = expected_bias(counted.mean(), step, heaping)
        rows.append((name, theory, gap.mean(), corrected.mean(), gap.std() / np.sqrt(surveys)))
    return pd.DataFrame(rows, columns=["habit", "theory", "simulated", "corrected", "error"])


def survey_gaps(surveys: Surveys) -> pd.DataFrame:
    """Each whole survey's PROBIT GAM by MUAC minus its count, oedema aside, at three cut-offs."""
    rows = []
    for member, _, everyone in samples_of(surveys, ["muac"], {}):
        values = everyone.measured().values
        found = detect_resolution(values, "muac")
        cut_offs = np.array([125, 124.5, found.cut_offs(_CUT_OFFS)[0]])
        gaps = probit(*mean_and_sd(values), cut_offs) - np.mean(values < _CUT_OFFS[0])
        rows.append(
            (
                member.name,
                float(found.step),
                float(found.to_five + found.to_ten),
                cut_offs[2],
                *gaps,
            )
        )
    return pd.DataFrame(
        rows, columns=["survey", "step", "heaped", "cut_off", "at_125", "at_124.5", "detected"]
    )


def survey_standing(surveys: Surveys) -> pd.DataFrame:
    """The source of each survey in ``survey_gaps``, and whether its MUAC meets the criteria."""
    names = pd.Series([member.name for member, _, _ in samples_of(surveys, ["muac"], {})])
    return pd.DataFrame(
        {
            "survey": names,
            "source": names.map(sources_of(surveys)),
            "admitted": names.isin(admitted(surveys, "muac").covariates.index),
        }
    )
