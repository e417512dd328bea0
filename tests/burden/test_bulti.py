"""The paper's figures: those that reproduce, and what explains those that do not."""

import numpy as np
import pytest

from malnut.burden.calibration import calibrate, with_narrower
from malnut.burden.figures_with_limits import Interval, effective_sample_size, relative_precision
from malnut.burden.pooling import pool_as_published
from malnut.evidence import nigeria
from malnut.programmes.tables.programme_table import read_programme

YEARS = read_programme(nigeria.PROGRAMME).periods


def rounded(k):
    return tuple(round(value, 2) for value in (k.estimate, k.lower, k.upper))


@pytest.fixture(scope="module")
def compared():
    return nigeria.recomputed()


def test_every_printed_number_reproduces_or_has_a_reason(compared):
    assert list(compared["agrees"]) == list(compared["reason"] == "")


def test_effective_sample_sizes():
    shares = [YEARS[0].prevalence, YEARS[1].prevalence, YEARS[0].coverage]
    assert list(map(effective_sample_size, shares)) == [495, 539, 482]


@pytest.mark.parametrize(
    ("quantity", "expected", "within"),
    [
        ("K, 2015", [11.66, 5.94, 22.09], 0.005),
        ("Caseload with pooled K, 2015", [441_612], 1),
        ("Caseload with pooled K, 2014, in the text", [291_527], 0.5),
        ("Bootstrap K, 2015", [11.87, 6.67, 26.97], 0.02),
        ("K, prevalence cut by 60%", [11.66, 8.73, 15.47], 0.005),
        ("K, coverage cut by 60%", [11.66, 6.00, 21.88], 0.02),
        ("Global burden (millions)", [224, 125, 324], 0.5),
    ],
)
def test_what_the_inputs_give_where_the_print_differs(compared, quantity, expected, within):
    ours = compared.loc[compared["quantity"] == quantity, "ours"]
    assert list(ours) == pytest.approx(expected, abs=within)


def test_the_explanations_of_the_differences():
    ks = [calibrate(year) for year in YEARS]
    assert rounded(calibrate(with_narrower(YEARS[1], prevalence=0.4))) == (11.66, 7.72, 17.37)
    assert round(100 * relative_precision(Interval(11.66, 5.94, 22.10)), 2) == 138.59
    assert [round(16 * k) for k in pool_as_published(ks)] == [208, 109, 308]
    assert round(np.hypot(*[k.upper - k.lower for k in ks]) / 4, 2) == 7.10
    assert round(100 * (291_257 / 320_047 - 1), 1) == -9.0
    mended = pool_as_published([Interval(14.72, 7.73, 40.44), Interval(11.91, 6.67, 27.08)])
    assert rounded(mended)[1:] == (6.10, 20.53)


def test_draws_with_no_cases_are_counted():
    (note,) = calibrate(YEARS[0], "bootstrap").notes
    expected = 1e6 * (1 - 0.016) ** 495
    assert int(note.split()[0]) == pytest.approx(expected, abs=4 * expected**0.5)
