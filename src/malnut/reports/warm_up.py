"""Load what a page needs, so that the form's kernel is ready before the user presses Run."""

import io
from importlib import import_module

from malnut.display import style

_MODULES = ("malnut.evidence", "malnut.teaching", "pygrowup", "python_calamine")


def warm_up() -> None:
    """Import the library, and draw one figure so that the fonts are loaded."""
    for name in _MODULES:
        import_module(name)
    style.apply()
    figure, (axes,) = style.panels(height=1)
    axes.set(xlabel="GAM (%)")
    figure.savefig(io.BytesIO(), format="png", dpi=160)
