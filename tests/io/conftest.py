import pytest

from tests.io.support import Reader


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)
