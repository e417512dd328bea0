"""Read a programme's tables and routine exports, and calculate the order for supplies."""

from malnut.moved import old_names
from malnut.programmes.exports.reporting_completeness import read_reporting
from malnut.programmes.order_and_request import plan_order
from malnut.programmes.tables.area_table import gather_areas
from malnut.programmes.tables.programme_table import read_programme

__all__ = ["gather_areas", "plan_order", "read_programme", "read_reporting"]

__getattr__ = old_names(__name__)
