"""A table becomes a Survey: column roles, cleaning, z-scores, public and synthetic data."""

from malnut.moved import old_names
from malnut.surveys.groups import area_column
from malnut.surveys.synthetic import Shape, synthetic_children, synthetic_older
from malnut.surveys.synthetic_database import REGIONAL_SD, SD_BETWEEN_SURVEYS
from malnut.surveys.whz import growth_table, muac_for_age_z

__all__ = [
    "REGIONAL_SD",
    "SD_BETWEEN_SURVEYS",
    "Shape",
    "area_column",
    "growth_table",
    "muac_for_age_z",
    "synthetic_children",
    "synthetic_older",
]

__getattr__ = old_names(__name__)
