"""Describe a database, to see how close the synthetic one is to those in the papers."""

import numpy as np
import pandas as pd

from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.published import published
from malnut.quality.plausibility_checks import moments
from malnut.studies.runner import samples_of
from malnut.surveys.collection import Surveys
from malnut.surveys.survey import INDICES

STATISTICS = {
    "minimum": 0,
    "lower quartile": 0.25,
    "median": 0.5,
    "upper quartile": 0.75,
    "maximum": 1,
}


def describe(surveys: Surveys) -> pd.DataFrame:
    """A row for each survey and index: its size, shape, clustering, heaping and prevalences."""
    rows = []
    for member, index, everyone in samples_of(surveys, INDICES, {}):
        definition, sample = case_definition("children", index), everyone.measured()
        assessed = everyone.assessed()
        values, clusters = sample.values, sample.design.cluster_of
        z = (values - values.mean()) / values.std()
        within = np.sum((z - (np.bincount(clusters, z) / np.bincount(clusters))[clusters]) ** 2)
        spare = len(z) - sample.design.cluster_count
        rows.append(
            {"survey": member.name, "index": index, "n": len(z)}
            | dict(zip(("sd", "skewness", "kurtosis"), moments(values), strict=True))
            | {"icc": 1 - within / spare * (len(z) - 1) / len(z) if spare else np.nan}
            | {"on_fives": np.mean(values % 5 == 0) if index == "muac" else np.nan}
            | dict(
                zip(
                    INDICATORS,
                    definition.classify(assessed.values, assessed.oedema).mean(axis=-1),
                    strict=True,
                )
            )
            | dict(
                zip(
                    ("gam_measured", "sam_measured"),
                    definition.classify(values).mean(axis=-1)[::2],
                    strict=True,
                )
            )
            | {name: member.covariates.get(name, "unknown") for name in ("region", "design")}
        )
    return pd.DataFrame(rows)


def beside_dale(described: pd.DataFrame) -> pd.DataFrame:
    """Dale's Table 1 with this database's figure beside each, in percent."""
    table = published("dale_database")
    ours = []
    for row in table.itertuples(index=False):
        values = 100 * described.loc[described["index"] == row.index, row.indicator]
        ours.append(
            values.mean() if row.statistic == "mean" else values.quantile(STATISTICS[row.statistic])
        )
    return table.assign(ours=ours)


def beside_frison(described: pd.DataFrame) -> pd.DataFrame:
    """Frison's description of the data with this database's figure beside each."""
    muac = described[described["index"] == "muac"]
    ours = {
        "Cluster surveys": (muac["design"] == "cluster").sum(),
        "Exhaustive surveys": (muac["design"] != "cluster").sum(),
        "Children analysed": muac["n"].sum(),
        **{
            f"SD of MUAC (mm), {region}": sd
            for region, sd in muac.groupby("region")["sd"].mean().items()
        },
    }
    for name in ("gam", "sam"):
        for label, how in (("Lowest", "min"), ("Mean", "mean"), ("Highest", "max")):
            ours[f"{label} {name.upper()} (%)"] = 100 * muac[f"{name}_measured"].agg(how)
    table = published("frison_database")
    return table.assign(ours=table["quantity"].map(ours))


def shapes(described: pd.DataFrame) -> pd.DataFrame:
    """The quartiles, over surveys, of the features that the papers do not describe."""
    features = described.melt(
        "index", ["sd", "skewness", "kurtosis", "icc", "on_fives"], "feature"
    ).dropna()
    quartiles = (
        features.groupby(["index", "feature"], sort=False)["value"]
        .quantile([0.5, 0.25, 0.75])
        .unstack()
    )
    return (
        quartiles[[0.5, 0.25, 0.75]].set_axis(["estimate", "lower", "upper"], axis=1).reset_index()
    )
