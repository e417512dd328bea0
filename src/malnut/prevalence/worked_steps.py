"""The steps of the Bayesian PROBIT on one survey, laid out so that a reader can check them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from malnut.arrays import SEED
from malnut.errors import InputError
from malnut.prevalence import bayes
from malnut.prevalence.cases import case_definition
from malnut.prevalence.result import Settings, start_curve
from malnut.prevalence.sample import Sample
from malnut.surveys.survey import Survey


def bayes_working(survey: Survey, index: str = "muac") -> pd.DataFrame:
    """Show each step of the method "bayes" for GAM and SAM, with the built-in prior.

    Parameters
    ----------
    survey
        From :func:`read_survey`.
    index
        "muac" or "whz".

    Returns
    -------
    pandas.DataFrame
        A row for each ``indicator``. Prevalences are proportions. The mean, the SDs and the cut-off
        are in mm for MUAC or in z-scores for WHZ; for older people they are those of log MUAC.

        - ``n_mean`` is the effective sample size of the ``mean``.
        - ``sd`` is the sample's SD, and ``sd_used`` combines it with the prior's.
        - ``cut_off`` allows for rounding.
        - ``curve`` is the prevalence from the normal curve. For SAM it allows for the heavy tail.
        - ``count`` is the counted prevalence among people without ``oedema``, and ``weight`` is the
          weight that it gets in the ``estimate``.
        - ``error`` is the SE of the estimate on the arcsine scale, or NaN if there is no interval.

    Examples
    --------
    >>> from malnut import read_survey
    >>> muac = [122, 125, 131, 137, 137, 143, 143, 149, 155, 158]
    >>> steps = bayes_working(read_survey(pd.DataFrame({"muac": muac})))
    >>> steps.loc[0, ["cut_off", "count"]].tolist()
    [124.5, 0.1]
    """
    definition = case_definition(survey.population, index)
    sample = Sample.of(survey, index)
    sample = replace(sample, oedema=sample.oedema & definition.counts_oedema).assessed()
    result, fits = start_curve(sample.take(~sample.oedema), Settings(index, definition, SEED, 0))
    if not fits:
        raise InputError(
            f"{survey.name}: {result.note(0)}. Count the cases with the method 'classic'."
        )
    prior, design = bayes.PRIORS[survey.population, index], sample.design
    has_interval = design.degrees_of_freedom > 0
    evidence = bayes.summarise_sample(
        sample.values,
        sample.oedema,
        index,
        definition,
        prior,
        sample.weights,
        partial(np.bincount, design.cluster_of) if has_interval else None,
        design.stratum_of,
    )
    fit = bayes.fit(evidence, prior, design.degrees_of_freedom)
    return pd.DataFrame(
        {
            "indicator": ["gam", "sam"],
            "n_mean": float(evidence.n_mean),
            "mean": float(evidence.mean),
            "sd": float(evidence.sd),
            "sd_used": float(fit.sd),
            "cut_off": evidence.cut_offs,
            "curve": fit.curve,
            "count": evidence.shares,
            "weight": fit.on_count[::2],
            "oedema": float(evidence.oedema),
            "estimate": fit.estimate[::2],
            "error": fit.error[::2] if has_interval else np.nan,
        }
    )
