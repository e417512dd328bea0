import pytest
from hypothesis import settings

import malnut
from malnut.teaching.examples import example_path

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
