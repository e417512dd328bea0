"""Estimate every indicator of a RAM-OP survey."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.errors import InputError, advice, unknown, warn
from malnut.prevalence.blocked import uneven_caution
from malnut.prevalence.bootstrap import REPLICATES
from malnut.prevalence.cases import INDICATORS, case_definition
from malnut.prevalence.means import INTERVALS, estimate_means
from malnut.prevalence.registry import METHODS
from malnut.prevalence.result import Settings
from malnut.prevalence.sample import Sample
from malnut.ramop.indicators import score_table
from malnut.remedies import ChangeSetting
from malnut.settings.conversion import takes_settings
from malnut.surveys.survey import Survey

GROUPS = {"all": None, "men": 1, "women": 2}
NOT_COLLECTED = "not collected"


@takes_settings()
def ramop_estimates(
    survey: Survey,
    *,
    method: str = "ram",
    yes_no: Sequence[str] = (),
    numeric: Sequence[str] = (),
    replicates: int = REPLICATES,
    seed: int = SEED,
) -> pd.DataFrame:
    """Every RAM-OP indicator with its 95% interval, for all, men and women.

    Parameters
    ----------
    survey
        From ``read_survey(..., population="older", psu_population=...)``.
    method
        "ram" is the blocked weighted bootstrap, with PROBIT for acute malnutrition; a group's
        indicators share their replicates. "classic" counts, with Taylor linearisation.
    yes_no, numeric
        Further columns to take as indicators.
    replicates, seed
        For the bootstrap. The paper used 400 replicates.

    Returns
    -------
    pandas.DataFrame
        ``group``, ``module``, ``indicator``, ``label``, ``kind`` (proportion or mean), ``n``,
        ``estimate``, ``lower``, ``upper`` and a ``note`` that explains any gap. ``attrs`` holds
        ``notes`` and ``cautions`` about the scoring.

    Examples
    --------
    >>> from malnut import read_survey
    >>> rows = pd.DataFrame({"psu": [1, 1, 2, 2], "as1": [250, 270, 280, 300], "d5": [1, 2, 2, 2]})
    >>> table = ramop_estimates(read_survey(rows, population="older"), method="classic")
    >>> table.set_index("indicator").loc[["lives_alone", "muac"], "estimate"].tolist()
    [0.25, 275.0]
    """
    if not isinstance(survey, Survey) or survey.population != "older":
        raise InputError(
            advice(
                "RAM-OP is for older people.",
                ChangeSetting("Read the survey", "population", "older"),
            )
        )
    if method not in INTERVALS:
        raise unknown("method", method, INTERVALS)
    settings = Settings(
        "muac",
        case_definition("older", "muac"),
        seed,
        replicates,
    )
    scored = score_table(survey._table, survey.data.set_axis(survey._keys), yes_no, numeric)
    catalogue, values = scored.catalogue, scored.values.to_numpy().T
    lacks = catalogue.pop("lacks")
    everyone = Sample.of(survey, "muac")
    if method == "ram" and (uneven := uneven_caution(everyone)):
        scored.cautions.append(f"{uneven}.")
    tables = []
    for group, sex in GROUPS.items():
        if sex and "sex" not in survey.data:
            continue
        members = np.flatnonzero(survey.data["sex"] == sex) if sex else np.arange(len(survey))
        sample = everyone.take(members)
        is_share = (catalogue["kind"] == "proportion").to_numpy()
        means = estimate_means(values[:, members], is_share, sample, method, replicates, seed)
        means.loc[lacks != "", "note"] = NOT_COLLECTED + " (no " + lacks + ")"
        table = pd.concat([_malnutrition(sample, method, settings), catalogue.join(means)])
        tables.append(table.assign(group=group))
    results = pd.concat(tables, ignore_index=True)
    results.insert(0, "group", results.pop("group"))
    for caution in scored.cautions:
        warn(caution)
    results.attrs = {"notes": scored.notes, "cautions": scored.cautions}
    return results


def _malnutrition(sample: Sample, method: str, settings: Settings) -> pd.DataFrame:
    result = METHODS[method].run(sample, settings)
    return pd.DataFrame(
        {
            "module": "Acute malnutrition",
            "indicator": INDICATORS,
            "label": [f"{name.upper()} by MUAC" for name in INDICATORS],
            "kind": "proportion",
            "n": result.n,
            "estimate": result.estimate,
            "lower": result.lower,
            "upper": result.upper,
            "note": [result.note(i) for i in range(len(INDICATORS))],
        }
    )
