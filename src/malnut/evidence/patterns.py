"""Whether a number from the papers' private surveys agrees with ours from other surveys.

The margins are differences that would matter to someone choosing a method. They are not to be
adjusted in the light of the comparison.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from malnut.published import published
from malnut.studies.sources import (
    FEWEST_SOURCES,
    OUTCOMES,
    SMALL,
    TOO_FEW,
    AcrossSources,
    ScoresBySource,
    jackknife,
    outcome,
)

#: How far ours may be from the printed number, in percentage points.
MARGINS = {"bias": SMALL, "half_width": 1.0, "coverage": 3.0, "classification": 5.0}
AGREES, DISAGREES, UNDECIDED = RESULTS = ("agrees", "disagrees", TOO_FEW)
AGREEMENT_RULE = (
    f"The margin is {MARGINS['bias']:g} points for a bias, {MARGINS['half_width']:g} for a "
    f"half-width, {MARGINS['coverage']:g} for a coverage and {MARGINS['classification']:g} for a "
    "probability of correct classification. A printed number agrees if our 95% limits lie wholly "
    "within that margin of it, and disagrees if they lie wholly outside. Otherwise, or with fewer "
    f"than {FEWEST_SOURCES} sources, there are too few surveys to say."
)

#: The printed table, the row in it, the kind of number, and ours.
Row = tuple[str, int, str, AcrossSources]


def compare(printed: float, ours: AcrossSources, kind: str) -> str:
    """Say whether our result agrees with a printed number, as one of ``RESULTS``."""
    found = outcome(ours, printed - MARGINS[kind], printed + MARGINS[kind])
    return RESULTS[OUTCOMES.index(found)]


def _dale(study: pd.DataFrame) -> Iterator[Row]:
    by_index = {
        index: ScoresBySource(rows)
        for index, rows in study[study["oedema"]].groupby("index", observed=True)
    }
    for position, row in enumerate(published("dale_bias").to_dict("records")):
        where = {key: row[key] for key in ("indicator", "method", "sample_size")}
        # The paper's bias is truth minus estimate.
        yield (
            "dale_bias",
            position,
            "bias",
            jackknife(-by_index[row["index"]].mean("bias", **where)),
        )


def _frison(study: pd.DataFrame) -> Iterator[Row]:
    scores = ScoresBySource(study)
    for position, row in enumerate(published("frison_text").itertuples()):
        size = {} if row.sample_size == "all" else {"sample_size": int(row.sample_size)}
        ours = scores.mean(row.score, indicator="gam", method=row.method, **size)
        yield "frison_text", position, row.score, jackknife(ours)
    coverage = published("frison_coverage").replace({"method": {"classic": "classic-logit"}})
    for position, row in enumerate(coverage.itertuples()):
        ours = scores.mean(
            "coverage", indicator=row.indicator, method=row.method, sample_size=row.sample_size
        )
        yield "frison_coverage", position, "coverage", jackknife(ours)


def _predictive_values(study: pd.DataFrame) -> Iterator[Row]:
    """Only the sources with a survey at or above a threshold count towards its verdict."""
    for position, row in enumerate(published("frison_classification").itertuples()):
        gam = study[
            (study["indicator"] == "gam")
            & (study["method"] == row.method)
            & (study["sample_size"] == row.sample_size)
        ]
        called, truly = gam[f"above_{row.threshold}"], gam["truth"] >= row.threshold / 100 - 1e-12
        scores = ScoresBySource(gam.assign(called=called, rightly=called * truly))
        with np.errstate(divide="ignore", invalid="ignore"):
            ours = 100 * scores.mean("rightly") / scores.mean("called")
        found = jackknife(ours, gam.loc[truly, "source"].nunique())
        yield "frison_classification", position, "classification", found


def counterparts(dale: pd.DataFrame, frison: pd.DataFrame) -> pd.DataFrame:
    """Calculate our own value for each result that Dale and Frison print.

    ``dale`` and ``frison`` are the tables of the two studies, each with a ``source`` column.
    """
    rows = [*_dale(dale), *_frison(frison), *_predictive_values(frison)]
    return pd.DataFrame(
        [(*labels, *found) for *labels, found in rows],
        columns=["published", "row", "kind", *AcrossSources._fields],
    )
