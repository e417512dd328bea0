"""How much of PROBIT's bias for GAM by MUAC, in Dale's design, is due to oedema."""

import pandas as pd

from malnut.studies.sources import ScoresBySource, jackknife

WITH, WITHOUT, EFFECT = "with oedema", "without oedema", "due to oedema"


def bias_from_oedema(study: pd.DataFrame) -> pd.DataFrame:
    """The bias with and without the children who have oedema, and the difference between the two.

    ``study`` is a table from ``dale_study`` with a ``source`` column. Each row of the result is in
    percentage points, averaged over the sample sizes, with 95% limits over the sources.
    """
    rows = study.query("index == 'muac' and indicator == 'gam' and method == 'probit'")
    scores = ScoresBySource(rows)
    included, removed = (scores.mean("bias", oedema=kept) for kept in (True, False))
    parts = {WITH: included, WITHOUT: removed, EFFECT: included - removed}
    return pd.DataFrame(
        {"part": part} | jackknife(values)._asdict() | {"surveys": rows["survey"].nunique()}
        for part, values in parts.items()
    )
