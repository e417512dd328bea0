import pandas as pd
import pytest
from support import public_file

from malnut.studies import public_results


@pytest.mark.parametrize("name", public_results.TABLES)
def test_the_stored_summaries_are_what_the_public_surveys_give(name):
    for file in public_results.FILES:
        public_file(file)
    fresh = public_results.TABLES[name]().reset_index(drop=True).replace("", float("nan"))
    # Another processor's rounding can tip a single replicate over a limit.
    pd.testing.assert_frame_equal(
        fresh, public_results.stored(name), check_dtype=False, rtol=2e-3, atol=1e-5
    )
