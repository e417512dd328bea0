"""From what a programme knows, in its tables and routine exports, to the order."""

from malnut.programmes.area_table import gather_areas
from malnut.programmes.completeness import read_reporting
from malnut.programmes.programme_table import read_programme
from malnut.programmes.request import plan_order

__all__ = ["gather_areas", "plan_order", "read_programme", "read_reporting"]
