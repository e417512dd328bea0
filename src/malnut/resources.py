"""Where the book's sources and data are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = PACKAGE.parents[1]

ROOT = _CHECKOUT if PACKAGE.parent.name == "src" else PACKAGE / "_book"
DATA = ROOT / "data"
#: The notebooks that answer a manager's question, with a Word file, and teach nothing.
PAGES = ("survey_report", "order", "survey_plan", "ram_op_report", "comparison", "watch_list")
