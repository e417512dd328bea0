"""How closely malnut agrees with independent software. Each row is the largest difference found."""

import numpy as np
import pandas as pd

from malnut.files import public_data
from malnut.prevalence.estimate import estimate
from malnut.published import reference
from malnut.ramop.estimates import ramop_estimates
from malnut.ramop.indicators import ramop_indicators
from malnut.surveys.read_survey import read_survey
from malnut.surveys.whz import weight_for_height_z

COLUMNS = ["software", "compared", "numbers", "largest_difference", "note"]
#: The indicators that oldr's three departures from the RAM-OP manual change.
OLDR_DEPARTURES = (
    "k6_score",
    "serious_distress",
    "hunger_moderate",
    "hunger_severe",
    "animal_protein",
    "any_protein",
)
_LIMITS = ["estimate", "lower", "upper"]

Row = tuple[str, str, int, float, str]


def with_anthro() -> Row:
    """WHZ on made-up edge cases. A score that only one side gives counts as an infinite gap."""
    who = reference("whz")
    ours = weight_for_height_z(
        who["sex"], who["weight_kg"], who["height_cm"], who["age_months"], who["measured"]
    )
    gaps = np.where(
        np.isnan(ours) & who["whz"].isna(), 0, np.nan_to_num(ours - who["whz"], nan=np.inf)
    )
    return (
        "WHO anthro",
        "WHZ",
        len(who),
        float(np.abs(gaps).max()),
        "including the children who get no score",
    )


def _public_estimates(file: str, index: str, method: str) -> pd.DataFrame:
    by = public_data.manifest().loc[file, "one_survey_per"] or None
    table = estimate(
        read_survey(public_data.data_folder() / file),
        index=index,
        method=method,
        by=by,
        replicates=100,
    )
    return table.assign(file=file, group=table[by] if by else "")


def _beside(name: str, method: str) -> pd.DataFrame:
    theirs = reference(name).fillna({"group": ""})
    ours = pd.concat(
        _public_estimates(file, index, method)
        for file, index in theirs.groupby(["file", "index"]).groups
    )
    keys = [key for key in ("file", "group", "index", "indicator") if key in theirs]
    return theirs.merge(ours, "left", keys, suffixes=("_r", ""))


def _largest(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[int, float]:
    gaps = np.abs(ours.to_numpy(float) - theirs.to_numpy(float))
    return gaps.size, round(float(gaps.max()), 7)


def on_public_surveys() -> pd.DataFrame:
    """The comparisons that need the public surveys."""
    classic, columns = _beside("classic", "classic"), [*_LIMITS, "deff"]
    rows: list[Row] = [
        (
            "R survey",
            "counts, limits and design effects",
            *_largest(classic[columns], classic[[f"{c}_r" for c in columns]]),
            "",
        )
    ]
    curves = _beside("probit", "probit-boxcox").query("indicator != 'mam' and index == 'muac'")
    theirs = [
        row[f"{'boxcox' if row['shapiro_p'] < 0.05 else 'probit'}_{row['indicator']}"]
        for _, row in curves.iterrows()
    ]
    rows.append(
        ("R car", "Box-Cox PROBIT for MUAC", *_largest(curves["estimate"], pd.Series(theirs)), "")
    )

    addis, sizes = (
        public_data.data_folder() / name for name in ("addis-ramop.csv", "addis-ramop-psu.csv")
    )
    totals = reference("oldr_totals").set_index("indicator")["total"].drop(list(OLDR_DEPARTURES))
    note = f"{len(OLDR_DEPARTURES)} more differ, where oldr departs from the RAM-OP manual"
    rows.append(
        (
            "oldr",
            "totals of RAM-OP indicators",
            *_largest(ramop_indicators(addis).sum()[totals.index], totals),
            note,
        )
    )

    bbw = reference("bbw").set_index("indicator")
    results = ramop_estimates(
        read_survey(addis, population="older", psu_population=sizes), replicates=10_000
    )
    widths = (bbw["upper"] - bbw["lower"]).to_numpy()[:, None]
    ours = results[results["group"] == "all"].set_index("indicator").loc[bbw.index, _LIMITS]
    note = "as a share of the interval's width; both sides have Monte Carlo error"
    rows.append(
        ("bbw", "bootstrap medians and limits", *_largest(ours / widths, bbw / widths), note)
    )
    return pd.DataFrame(rows, columns=COLUMNS)
