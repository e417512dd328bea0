"""Compare the prevalence of acute malnutrition in two surveys."""

from dataclasses import replace

import numpy as np
import pandas as pd

from malnut.comparison.difference import facing_arms_test
from malnut.comparison.uncertainty import Share
from malnut.errors import InputError, advice, counted, warn
from malnut.prevalence.cases import EITHER, INDICATORS, case_definition, worse_of
from malnut.prevalence.classic import design_mean
from malnut.prevalence.sample import Sample, kish_size
from malnut.remedies import ChooseColumn
from malnut.settings.conversion import takes_settings
from malnut.settings.declarations import ANY_INDEX
from malnut.surveys.survey import Survey


@takes_settings(index=ANY_INDEX)
def compare(survey: Survey, other: Survey, index: str = "muac") -> pd.DataFrame:
    """Test whether GAM, MAM and SAM differ between two independent surveys.

    Cases are counted as by the method "classic", with each survey's clusters, strata and weights.
    Each prevalence gets exact binomial limits for its effective sample size, and these are
    combined by the method of variance estimates recovery (MOVER) into limits for the difference.
    The test suits rare outcomes, even with no cases. It is conservative, so a large p is not
    evidence that the surveys agree.

    Parameters
    ----------
    survey, other
        From :func:`read_survey`, and of the same kind of population.
    index
        "muac", "whz" or "either", as in :func:`estimate`.

    Returns
    -------
    pandas.DataFrame
        A row for each ``indicator``. ``difference`` is **survey minus other**, as a proportion,
        so give the later survey first to see a rise as positive. ``lower`` and ``upper`` are its
        95% limits. They leave out zero just when the two-sided ``p`` is below 0.05; ``p`` is not
        corrected for the number of comparisons. ``attrs["notes"]`` says what was assumed.

    Raises
    ------
    InputError
        If the populations differ, or a survey lacks the index or has only one cluster.

    Examples
    --------
    >>> from malnut import read_survey
    >>> now = read_survey(pd.DataFrame({"muac": range(105, 165)}))
    >>> before = read_survey(pd.DataFrame({"muac": range(120, 180)}))
    >>> compare(now, before).round(3)
      indicator  difference  lower  upper      p
    0       gam       0.250  0.091  0.399  0.002
    1       mam       0.083 -0.052  0.219  0.248
    2       sam       0.167  0.061  0.289  0.002
    """
    if not isinstance(survey, Survey) or not isinstance(other, Survey):
        raise InputError("compare() takes two Surveys. Pass each file to read_survey() first.")
    if survey.population != other.population:
        raise InputError(
            f"{survey.name} was read as a survey of '{survey.population}' and {other.name} of "
            f"'{other.population}'. Their case definitions differ, so compare like with like."
        )
    (first, first_notes), (second, second_notes) = (_count(s, index) for s in (survey, other))
    table = pd.DataFrame({"indicator": INDICATORS, **facing_arms_test(first, second)})
    table.attrs["notes"] = first_notes + second_notes
    if case_definition(survey.population, index).counts_oedema:
        for one, another in ((survey, other), (other, survey)):
            if _oedema(one).any() and _oedema(another).empty:
                caution = advice(
                    f"GAM and SAM include {counted(int(_oedema(one).sum()), 'oedema case')} in "
                    f"{one.name}, but {another.name} does not record oedema.",
                    ChooseColumn("To compare like with like, read both", "oedema", ""),
                )
                table.attrs["notes"].append(caution)
                warn(caution)
    return table


def _oedema(survey: Survey) -> pd.Series:
    """The answers about oedema that were recorded."""
    return survey.data.get("oedema", pd.Series(dtype=float)).dropna()


def _count(survey: Survey, index: str) -> tuple[Share, list[str]]:
    """GAM, MAM and SAM in one survey, and what was assumed in counting them."""
    definition, notes = case_definition(survey.population, index), []
    sample = Sample.of(survey, "whz" if index == EITHER else index)
    if index == EITHER:
        muac = Sample.of(survey, "muac").values
        if one := int(np.sum((np.isnan(muac) != np.isnan(sample.values)) & ~sample.oedema)):
            notes.append(f"{counted(one, 'child', 'children')} judged on one index alone")
        sample = replace(sample, values=worse_of(muac, sample.values))
    sample = sample.assessed(definition.counts_oedema)
    if not sample.clustered:
        notes.append("no clusters, so taken as a simple random sample")
    freedom = sample.design.degrees_of_freedom
    if freedom < 1:
        unit = "cluster" if sample.clustered else "person"
        raise InputError(
            f"{survey.name}: one {unit} cannot show sampling variation, so no difference can be "
            "tested. Check how the file was read."
        )
    if merged := sample.design.merged_strata:
        notes.append(f"{counted(merged, 'stratum', 'strata')} with one cluster pooled with others")
    share, variance = design_mean(definition.classify(sample.values, sample.oedema), sample)
    kish_n = float(kish_size(sample.weights))
    return (
        Share.from_design(np.clip(share, 0, 1), variance, kish_n, freedom),
        [f"{survey.name}: {note}." for note in notes],
    )
