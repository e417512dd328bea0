"""Where the book's sources and data are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = PACKAGE.parents[1]

ROOT = _CHECKOUT if PACKAGE.parent.name == "src" else PACKAGE / "_book"
DATA = ROOT / "data"
