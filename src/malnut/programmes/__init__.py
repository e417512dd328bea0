"""Read what a programme knows: its table of figures, its routine export and its areas."""

from malnut.programmes.area_table import gather_areas
from malnut.programmes.completeness import read_reporting
from malnut.programmes.programme_table import read_programme

__all__ = ["gather_areas", "read_programme", "read_reporting"]
