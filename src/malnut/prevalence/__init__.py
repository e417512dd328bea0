"""Estimate prevalence from a survey. The estimators take arrays with people on the last axis."""

from malnut.moved import old_names
from malnut.prevalence.bayes import PRIORS, angle, fit_batch, from_angle
from malnut.prevalence.blocked import blocked_bootstrap, percentiles
from malnut.prevalence.bootstrap import draw_counts
from malnut.prevalence.boxcox import box_cox, box_cox_power, box_cox_scores
from malnut.prevalence.cases import case_definition
from malnut.prevalence.classic import exact_interval
from malnut.prevalence.curves import probit_working
from malnut.prevalence.probit import probit
from malnut.prevalence.result import FEW_CLUSTERS
from malnut.prevalence.rounding import boundary, detect_resolution
from malnut.prevalence.sample import Sample
from malnut.prevalence.shapiro import shapiro_wilk
from malnut.prevalence.worked_steps import bayes_working

__all__ = [
    "FEW_CLUSTERS",
    "PRIORS",
    "Sample",
    "angle",
    "bayes_working",
    "blocked_bootstrap",
    "boundary",
    "box_cox",
    "box_cox_power",
    "box_cox_scores",
    "case_definition",
    "detect_resolution",
    "draw_counts",
    "exact_interval",
    "fit_batch",
    "from_angle",
    "percentiles",
    "probit",
    "probit_working",
    "shapiro_wilk",
]

__getattr__ = old_names(__name__)
