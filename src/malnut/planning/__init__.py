"""Planning a survey: its size, its clusters and its cost."""

from malnut.planning.assumptions import planning_assumptions
from malnut.planning.clustering import weighting_effect
from malnut.planning.cost import survey_costs
from malnut.planning.plans import SurveyPlan
from malnut.planning.recommendation import recommend
from malnut.planning.selection import select_by_size, select_evenly
from malnut.planning.size import METHODS, box_ss, design_effect_of, precision_for, unrounded_size
from malnut.planning.villages import read_villages
from malnut.planning.visits import households

__all__ = [
    "METHODS",
    "SurveyPlan",
    "box_ss",
    "design_effect_of",
    "households",
    "planning_assumptions",
    "precision_for",
    "read_villages",
    "recommend",
    "select_by_size",
    "select_evenly",
    "survey_costs",
    "unrounded_size",
    "weighting_effect",
]
