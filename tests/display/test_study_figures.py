import numpy as np
import pandas as pd

from malnut.display import regressions, studies


def test_the_papers_scores_are_dashed_in_their_own_panel_and_colour():
    summary = pd.DataFrame(
        [
            ("muac", indicator, method, n, 0.01, printed if method == "probit" else np.nan)
            for indicator, printed in (("sam", -0.1), ("gam", 0.8))
            for method in ("classic", "probit")
            for n in (50, 100)
        ],
        columns=["index", "indicator", "method", "sample_size", "bias", "printed"],
    )
    figure = studies.score_lines(summary, "bias", "Bias")
    for axes, printed in zip(figure.axes, (0.8, -0.1), strict=True):
        _, ours, theirs = axes.lines
        assert list(ours.get_ydata()) == [1, 1] and list(theirs.get_ydata()) == [printed] * 2
        assert theirs.get_linestyle() == "--" and theirs.get_color() == ours.get_color()


def test_the_intervals_that_miss_are_picked_out():
    figure = studies.interval_ladder(np.array([0.04, 0.11, 0.1]), np.array([0.12, 0.25, 0.2]), 0.1)
    covering, missing = figure.axes[0].collections
    assert [segment[0, 0] for segment in covering.get_segments()] == [1, 3]
    assert [segment[0, 0] for segment in missing.get_segments()] == [2]


def test_a_printed_coefficient_is_drawn_beside_its_own_level():
    ours = pd.DataFrame({"variable": "region", "level": ["Asia", "Elsewhere", "Caribbean"]})
    ours[["coefficient", "lower", "upper", "lower_clustered", "upper_clustered"]] = 0.0
    printed = pd.DataFrame(
        {"variable": "region", "level": ["Caribbean", "Asia"], "coefficient": [-0.8, 0.2]}
    )
    diamonds = regressions.coefficient_plot(ours, printed).axes[0].lines[-1]
    np.testing.assert_array_equal(diamonds.get_xdata(), [0.2, np.nan, -0.8])
