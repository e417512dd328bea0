import numpy as np
import pytest
from support import read_quietly

from malnut.evidence.inclusion_criteria import admitted
from malnut.surveys.collection import gather
from malnut.surveys.synthetic import synthetic_children

ROWS = synthetic_children(seed=1)
EVERY_SEVENTH = np.arange(len(ROWS)) % 7 == 0


@pytest.mark.parametrize(
    ("change", "faults"),
    [
        ({}, ("", "")),
        ({"oedema": np.where(EVERY_SEVENTH, "y", "n")}, ("with oedema", "with oedema")),
        ({"muac": ROWS["muac"].mask(EVERY_SEVENTH)}, ("no usable MUAC", "")),
        ({"weight": ROWS["weight"] * np.where(EVERY_SEVENTH, 1.45, 1)}, ("", "WHZ")),
    ],
)
def test_a_survey_is_judged_index_by_index(change, faults):
    surveys = gather([(read_quietly(ROWS.assign(**change)), {})])
    for index, fault in zip(("muac", "whz"), faults, strict=True):
        kept = admitted(surveys, index)
        assert len(kept) == (0 if fault else 1)
        assert fault in "".join(kept.excluded.values())
