"""Which real surveys are sound enough to test a method on.

The rule looks at the quality of the fieldwork and never at how a method performs. Its limits were
not chosen here: two are the ones at which reading a survey gives a warning, and one is SMART's.
"""

from collections.abc import Callable, Iterable

import pandas as pd

from malnut.quality.plausibility_checks import plausibility
from malnut.settings.conversion import takes_settings
from malnut.studies.sources import sources_of
from malnut.surveys.collection import Surveys
from malnut.surveys.reading_warnings import LOSS_WORTH_CHECKING
from malnut.surveys.sex_oedema_position import OEDEMA_WORTH_CHECKING
from malnut.surveys.survey import INDICES, Survey

RULE = (
    f"A survey is not admitted if over {OEDEMA_WORTH_CHECKING:.0%} of its children are recorded with "
    f"oedema, or if over {LOSS_WORTH_CHECKING:.0%} have no usable measurement of the index. For WHZ, "
    "it is also not admitted if SMART rates its percentage of flagged scores as problematic."
)


def quality_fault(survey: Survey, index: str) -> str:
    """Why a survey's values of an index are not admitted, or "" if they are."""
    data = survey.data
    swollen = data.reindex(columns=["oedema"])["oedema"] == 1
    if swollen.mean() > OEDEMA_WORTH_CHECKING:
        return f"{swollen.mean():.0%} recorded with oedema"
    if (lost := (data[index].isna() & ~swollen).mean()) > LOSS_WORTH_CHECKING:
        return f"{lost:.0%} with no usable {index.upper()}"
    if index == "whz":
        flags = plausibility(survey).query("check == 'whz_flagged' and rating == 'problematic'")
        if len(flags):
            return f"{flags['value'].item():.0f}% of WHZ flagged"
    return ""


def admitted(surveys: Surveys, index: str) -> Surveys:
    """The surveys that have the index and meet the inclusion criteria.

    Those that fail the criteria are added to ``excluded``, with the reason.
    """
    members, excluded = [], dict(surveys.excluded)
    for member in surveys._members:
        survey = member.load()
        if index not in survey.indices:
            continue
        if fault := quality_fault(survey, index):
            excluded[member.name] = fault
        else:
            members.append(member)
    return Surveys(members, excluded, surveys.synthetic)


@takes_settings(surveys=None)
def with_and_without(
    surveys: Surveys,
    study: pd.DataFrame,
    independent: bool = False,
    rerun: Callable[[Surveys], pd.DataFrame] | None = None,
) -> dict[str, pd.DataFrame]:
    """Give a study's results with and without the surveys that fail the inclusion criteria.

    Parameters
    ----------
    surveys
        The surveys on which the study was run.
    study
        The table from ``dale_study`` or ``frison_study``.
    independent
        Whether to count each survey as an independent source. By default, surveys from one file
        count as one source.
    rerun
        A function that repeats the study on the included surveys alone. Give it for a study of one
        index in which surveys borrow from each other (an SD, for example), so that the excluded
        surveys have no influence.

    Returns
    -------
    dict of pandas.DataFrame
        Under "admitted", the study's rows for the surveys that meet the criteria; under "all",
        every row. Both gain a ``source`` column. Synthetic surveys have no fieldwork to judge, so
        they give only "all".
    """
    sources = sources_of(surveys, independent)

    def sourced(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(source=table["survey"].map(sources))

    if surveys.synthetic:
        return {"all": sourced(study)}
    passes = pd.Series(False, study.index)
    for index in study["index"].unique():
        sound = admitted(surveys, index)
        passes |= (study["index"] == index) & study["survey"].isin(sound.covariates.index)
    kept = rerun(sound) if rerun and passes.any() and not passes.all() else study[passes]
    return {"admitted": sourced(kept), "all": sourced(study)}


def faults(surveys: Surveys, indices: Iterable[str] = INDICES) -> pd.DataFrame:
    """A row for each survey and index that the rule does not admit."""
    rows = [
        (name, index, reason)
        for index in indices
        for name, reason in admitted(Surveys(surveys._members), index).excluded.items()
    ]
    return pd.DataFrame(rows, columns=["survey", "index", "reason"])
