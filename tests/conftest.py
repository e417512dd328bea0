import gc
import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import malnut
from malnut.teaching.examples import example_path

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spend the time on the tests: not on looking for garbage, nor on cores that others are using."""
    gc.freeze()
    gc.set_threshold(100_000)
    if "PYTEST_XDIST_WORKER" in os.environ:
        threadpool_limits(1)
        os.environ["LOKY_MAX_CPU_COUNT"] = "1"


@pytest.fixture(scope="session")
def children():
    return malnut.read_survey(example_path("children"))


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="survey.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
