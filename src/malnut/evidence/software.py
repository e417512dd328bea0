"""How closely malnut agrees with independent software. Each row is the largest difference found."""

import numpy as np
import pandas as pd

from malnut.errors import listing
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


def _public_estimates(file: str, index: str, method: str, interval: str | None) -> pd.DataFrame:
    by = public_data.manifest().loc[file, "one_survey_per"] or None
    table = estimate(
        read_survey(public_data.data_folder() / file),
        index=index,
        method=method,
        by=by,
        replicates=100,
        interval=interval,
    )
    return table.assign(file=file, group=table[by] if by else "")


def _beside(name: str, method: str, interval: str | None = None) -> pd.DataFrame:
    theirs = reference(name).fillna({"group": ""})
    ours = pd.concat(
        _public_estimates(file, index, method, interval)
        for file, index in theirs.groupby(["file", "index"]).groups
    )
    keys = [key for key in ("file", "group", "index", "indicator") if key in theirs]
    return theirs.merge(ours, "left", keys, suffixes=("_r", ""))


def _largest(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[int, float]:
    gaps = np.abs(ours.to_numpy(float) - theirs.to_numpy(float))
    return gaps.size, round(float(gaps.max()), 7)


def _with_survey_package() -> list[Row]:
    """R's logit limits beside ours, and then beside our default limits wherever those differ."""

    def largest(table: pd.DataFrame, columns: list[str]) -> tuple[int, float]:
        return _largest(table[columns], table[[f"{column}_r" for column in columns]])

    logit, default = _beside("classic", "classic", "logit"), _beside("classic", "classic")
    limits = ["lower", "upper"]
    other = default[(default[limits] != logit[limits]).any(axis=1)]
    return [
        (
            "R survey",
            "counted prevalences, logit limits and design effects",
            *largest(logit, [*_LIMITS, "deff"]),
            "",
        ),
        (
            "R survey",
            "our default limits with unequal weights, against R's logit limits",
            *largest(other, limits),
            f"two different methods, in {len(other)} of the {len(default)} estimates, all from "
            f"{listing(list(other['file'].unique()))}",
        ),
    ]


def on_public_surveys() -> pd.DataFrame:
    """The comparisons that need the public surveys."""
    rows = _with_survey_package()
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
