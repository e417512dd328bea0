"""The house style: one colour and one marker for each method, from Okabe and Ito's palette."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from malnut.prevalence.registry import METHODS
from malnut.wording import METHOD_NAMES

INK, GREY, PALE = "#222222", "#777777", "#c9ced4"
BLUE, SKY, GREEN = "#0072b2", "#56b4e9", "#009e73"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"

_COLOURS = {
    "ink": INK,
    "blue": BLUE,
    "sky": SKY,
    "green": GREEN,
    "orange": ORANGE,
    "red": RED,
    "purple": PURPLE,
}
_METHODS = {
    name: (_COLOURS.get(method.colour, method.colour), method.marker)
    for name, method in METHODS.items()
} | {"classic-wald": (GREY, "X"), "classic-logit": (PURPLE, "d")}
AXIS_LABELS = {"muac": "MUAC (mm)", "whz": "WHZ (z-score)"}


def apply() -> None:
    """Make the house style matplotlib's default."""
    dark, size = "#262626", 10.2
    settings: dict[Any, Any] = {
        "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, ORANGE, GREEN, PURPLE, SKY, RED]),
        "axes.axisbelow": True,
        "axes.linewidth": 1.25,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "font.family": "DejaVu Sans",
        "grid.color": "#cccccc",
        "legend.frameon": False,
        "lines.markersize": 5,
        "lines.solid_capstyle": "round",
        "patch.edgecolor": "white",
        "patch.force_edgecolor": True,
        "text.parse_math": False,  # a "$" in an area's name is a dollar sign
        **dict.fromkeys(["axes.edgecolor", "axes.labelcolor", "text.color"], dark),
        **dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], size),
        "legend.title_fontsize": size,
        "legend.fontsize": 9.35,
    }
    ticks = {
        "color": dark,
        "labelsize": 9.35,
        "major.size": 6,
        "major.width": 1.25,
        "minor.size": 4,
    }
    settings |= {f"{axis}tick.{name}": value for axis in "xy" for name, value in ticks.items()}
    mpl.rcParams.update(settings)


def method_style(method: str) -> dict[str, Any]:
    """Keyword arguments that draw a method the same way in every figure."""
    colour, marker = _METHODS[method]
    return {"color": colour, "marker": marker, "label": METHOD_NAMES[method]}


def panels(
    columns: int = 1, rows: int = 1, height: float = 3.4, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the page, and its axes in reading order."""
    figure = Figure(figsize=(7.2, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def legend_above(figure: Figure, columns: int = 4) -> None:
    """One legend for all the panels, clear of the data."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)
