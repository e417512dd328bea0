"""How much Method I's interval owes to the assumed spread of SDs between surveys."""

from itertools import product

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.prevalence.bootstrap import draw_counts, z_interval
from malnut.prevalence.cases import case_definition
from malnut.prevalence.fixed_sd import BorrowedSd
from malnut.prevalence.probit import cut_off_scores, probit
from malnut.studies import runner
from malnut.studies.frison_batch import bootstrap_errors
from malnut.surveys.synthetic_database import REGIONAL_SD, SD_BETWEEN_SURVEYS

REGION, MEAN = "East Africa", 141.0
SPREADS = tuple(round(SD_BETWEEN_SURVEYS * share, 1) for share in (0, 0.5, 1, 1.5))
SIZES = (50, 200)
SAMPLES = 4000


def spread_matters(seed: int = SEED) -> pd.DataFrame:
    """Method I's half-width and coverage for GAM, for each assumed and each actual spread in mm.

    Each synthetic sample is simple random, from an exactly normal population with its own SD.
    """
    sd, cut_off = REGIONAL_SD[REGION], case_definition("children", "muac").cut_offs[:1]
    lent = {mm: BorrowedSd(np.array([sd]), np.ones(1), sd, spread=mm) for mm in SPREADS}
    rows = []
    for n, actual in product(SIZES, SPREADS):
        rng = runner.stream(seed, "method one", n, actual)
        sds = lent[actual].draw(SAMPLES, rng)
        values = rng.normal(MEAN, sds[:, None], (SAMPLES, n))
        truth, counts = probit(MEAN, sds, cut_off[0]), draw_counts(n, n, 1000, rng)
        scores = cut_off_scores(values.mean(axis=-1), sd, cut_off)
        for assumed in SPREADS:
            drawn = lent[assumed].draw(len(counts), rng)
            errors = bootstrap_errors(values[..., None], cut_off, counts, drawn)[0]
            lower, upper = z_interval(scores, errors)
            covered = (lower <= truth) & (truth <= upper)
            rows.append((n, assumed, actual, np.mean(upper - lower) / 2, covered.mean()))
    return pd.DataFrame(
        rows, columns=["sample_size", "assumed", "actual", "half_width", "coverage"]
    )
