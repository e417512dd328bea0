"""The values that the checks look at, which of them are flagged, and the rows to look up again."""

import numpy as np
import pandas as pd

from malnut.prevalence.cases import smart_flagged
from malnut.surveys.cleaning_log import ROW_SET_ASIDE
from malnut.surveys.measurements import WHZ_DECIMALS, WHZ_KEPT, WITHHELD
from malnut.surveys.survey import Survey
from malnut.surveys.whz import muac_for_age_z, rounded

#: Without ages, a child's MUAC outside this range is flagged.
RAW_MUAC_MM = (100, 200)
NAMES = {"whz": "WHZ", "mfaz": "MUAC-for-age", "muac": "MUAC"}
_FLAG_REASONS = {
    "whz": "WHZ is more than 3 from the mean",
    "mfaz": "MUAC-for-age is more than 3 from the mean",
    "muac": "MUAC is outside {} to {} mm".format(*RAW_MUAC_MM),
}
_WORTH_LOOKING_UP = (
    *(ROW_SET_ASIDE, "MUAC set aside", "WHZ set aside", WHZ_KEPT, "no MUAC", "no WHZ"),
    *("taken as missing", "converted to mm", "read as mm"),
)


def has_oedema(survey: Survey) -> pd.Series:
    """Whether each person is recorded with oedema."""
    return survey.data.reindex(columns=["oedema"])["oedema"] == 1


def as_entered(survey: Survey) -> pd.DataFrame:
    """Each child's ``whz``, ``muac`` and ``mfaz``, where known, with nothing set aside.

    WHZ is ENA's, whatever the survey's rules: three decimals, and none with oedema. MUAC-for-age
    is given if most of the children with a MUAC have an age and a sex. A column ``withheld``
    marks the scores that the file's makers flagged, and gave only as a code.
    """
    values, data = survey._as_measured.copy(), survey.data
    if "muac" in values:
        values["muac"] = values["muac"].where(values["muac"] > 0)  # 0 is written for "not measured"
    if "whz" in values:
        values["whz"] = rounded(values["whz"], WHZ_DECIMALS["ena"]).mask(
            has_oedema(survey).to_numpy()
        )
    if survey.population == "children" and {"muac", "age", "sex"} <= set(data):
        scores = muac_for_age_z(data["sex"], values["muac"], data["age"])
        if np.isfinite(scores).sum() > values["muac"].count() / 2:
            values["mfaz"] = scores
    return values


def flagged(values: pd.DataFrame) -> pd.DataFrame:
    """Mark which values from :func:`as_entered` are flagged, using MUAC-for-age if possible."""
    flags = {
        name: smart_flagged(values[name].to_numpy()) for name in values.filter(["whz", "mfaz"])
    }
    if WITHHELD in values:
        flags["whz"] = flags["whz"] | values[WITHHELD].to_numpy()
    if "muac" in values and "mfaz" not in values:
        low, high = RAW_MUAC_MM
        flags["muac"] = ((values["muac"] < low) | (values["muac"] > high)).to_numpy()
    return pd.DataFrame(flags, index=values.index)


def rows_to_check(survey: Survey) -> pd.DataFrame:
    """Each doubtful row of the file, with its team, cluster and measurements, and what is doubted."""
    values = as_entered(survey)
    people = survey.data.filter(["cluster", "age", "weight", "height"]).copy()
    for name in values.filter(["muac", "whz"]):
        people[name] = values[name].to_numpy()
    for name in people.filter(["weight", "height", "muac", "whz"]):
        # A long number that strayed into a measurement could be a telephone's.
        people[name] = people[name].where(people[name].abs() < 10_000)
    if team := survey.columns.get("team"):
        people.insert(0, "team", survey._labels(team).to_numpy())
    doubts = []
    if survey.population == "children":
        flags = flagged(values.drop(columns=WITHHELD, errors="ignore"))  # the log has those
        doubts = [(_FLAG_REASONS[name], rows) for name, rows in flags.items()]
        doubts.append(("oedema: confirm that a second person saw it", has_oedema(survey)))
    log = survey.log[survey.log["reason"] != "oedema adds weight"]
    reasons = log["reason"].where(
        log["action"] == ROW_SET_ASIDE, log["action"] + ": " + log["reason"]
    )
    logged = log["action"].isin(_WORTH_LOOKING_UP)
    found = pd.concat(
        [
            *(people[rows.to_numpy()].assign(check=reason) for reason, rows in doubts),
            pd.DataFrame({"check": reasons[logged].to_numpy()}, index=log["row"][logged]),
        ]
    )
    # Children of one household share a row number, and a log entry cannot say which of them it is.
    alone = people[~people.index.duplicated(keep=False)]
    details = found.drop(columns="check").reindex(columns=people.columns).groupby(level=0).first()
    checks = found["check"].groupby(level=0).agg(lambda each: "; ".join(dict.fromkeys(each)))
    details = alone.reindex(checks.index).combine_first(details)[list(people)]
    return details.assign(check=checks).rename_axis("row").reset_index()
